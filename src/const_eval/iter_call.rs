//! Calling `.iter()` on a constant, as in `layout![for x in CELLS.iter() { x }]`.
//!
//! The `iter` of a slice is not a `const fn`, so it needs a stand-in. Any other type may have a
//! `const fn iter` of its own, which must be called, and which takes either `&self` or `self`. The
//! same goes for a `copied`, `cloned` or `enumerate` after it. The macro can't see types, so for each
//! of these calls it emits this, and lets rustc choose:
//!
//! ```text
//! choose(|| probe(&CELLS, (&CELLS).iter()).choice()).receiver(&CELLS).iter()
//! ```
//!
//! The closure is never called. Only its result type matters, so it may use [`Deref`] and traits.

use core::marker::PhantomData;
use core::ops::Deref;

use super::recording::Iterable;

/// The methods that a reference is left with if its type has none that takes `&self`.
#[allow(missing_docs, reason = "only their result type is used")]
pub trait NoMethods: Sized {
    fn iter(self) -> Owned {
        OwnMethod
    }
    fn copied(self) -> Owned {
        OwnMethod
    }
    fn cloned(self) -> Owned {
        OwnMethod
    }
    fn enumerate(self) -> Owned {
        OwnMethod
    }
}

impl<T: ?Sized> NoMethods for &T {}

/// Has the method `choice`: its own if `T` is a table, and otherwise that of [`MethodProbe`].
pub struct Probe<T: ?Sized, R>(MethodProbe<R>, PhantomData<T>);

/// Has the method `choice`: its own if the result `R` is that of [`NoMethods`], and otherwise that
/// of [`OwnMethod`].
pub struct MethodProbe<R>(PhantomData<R>);

/// The probe for a constant, and for the result of calling the method on a reference to it.
pub fn probe<T: ?Sized, R>(_: &T, _: R) -> Probe<T, R> {
    Probe(MethodProbe(PhantomData), PhantomData)
}

impl<T: Iterable + ?Sized, R> Probe<T, R> {
    /// Chooses the stand-in.
    pub fn choice(&self) -> TableType {
        TableType
    }
}

impl<T: ?Sized, R> Deref for Probe<T, R> {
    type Target = MethodProbe<R>;

    fn deref(&self) -> &MethodProbe<R> {
        &self.0
    }
}

impl MethodProbe<Owned> {
    /// Chooses the type's own method, which takes `self`.
    pub fn choice(&self) -> Owned {
        OwnMethod
    }
}

impl<R> Deref for MethodProbe<R> {
    type Target = Borrowed;

    fn deref(&self) -> &Borrowed {
        &OwnMethod
    }
}

/// Whose method is called.
pub trait Choice {
    /// The only value of the type.
    const VALUE: Self;
}

/// What the closure would return.
pub const fn choose<C: Choice>(_: impl FnOnce() -> C + Copy) -> C {
    C::VALUE
}

/// The choice for an array or a slice.
pub struct TableType;

/// The choice for a type's own method, which takes `self` or else `&self`.
pub struct OwnMethod<const TAKES_SELF: bool>;

type Owned = OwnMethod<true>;
type Borrowed = OwnMethod<false>;

impl Choice for TableType {
    const VALUE: Self = Self;
}

impl<const TAKES_SELF: bool> Choice for OwnMethod<TAKES_SELF> {
    const VALUE: Self = Self;
}

impl TableType {
    /// What the method is called on.
    ///
    /// # Safety
    ///
    /// As for the `receiver` that gives a value.
    pub const unsafe fn receiver<T: ?Sized>(self, table: &'static T) -> StandIn<T> {
        StandIn(table)
    }

    /// An item after `copied` or `cloned`, which the loop applies since the stand-in can't.
    pub const fn copied<T: Copy>(&self, item: &T) -> T {
        *item
    }

    /// The same for `enumerate`.
    pub const fn enumerated<T>(&self, position: usize, item: T) -> (usize, T) {
        (position, item)
    }
}

impl<const TAKES_SELF: bool> OwnMethod<TAKES_SELF> {
    /// The item as it is, since the method has done its work.
    pub const fn copied<T>(&self, item: T) -> T {
        item
    }

    /// The same for `enumerate`.
    pub const fn enumerated<T>(&self, _position: usize, item: T) -> T {
        item
    }
}

impl Owned {
    /// What the method is called on.
    ///
    /// # Safety
    ///
    /// Only const evaluation runs the call, where a constant may be used any number of times.
    pub const unsafe fn receiver<T>(self, constant: &'static T) -> T {
        // SAFETY: the caller vouches that the value may be used once more.
        unsafe { core::ptr::read(constant) }
    }
}

impl Borrowed {
    /// Chooses the type's own method, which takes `&self`.
    pub fn choice(&self) -> Self {
        Self
    }

    /// What the method is called on.
    ///
    /// # Safety
    ///
    /// As for the `receiver` that gives a value.
    pub const unsafe fn receiver<T: ?Sized>(self, constant: &'static T) -> &'static T {
        constant
    }
}

/// A table with the methods of an iterator. Each gives a table for the loop to go through.
pub struct StandIn<T: ?Sized + 'static>(&'static T);

#[allow(missing_docs, reason = "the type has them")]
impl<T: ?Sized> StandIn<T> {
    pub const fn iter(self) -> &'static T {
        self.0
    }
}

#[allow(missing_docs, reason = "the type has them")]
impl<T: Copy> StandIn<T> {
    pub const fn copied(self) -> T {
        *self.0
    }
    pub const fn cloned(self) -> T {
        *self.0
    }
    pub const fn enumerate(self) -> T {
        *self.0
    }
}
