//! Calling `.iter()` on a constant, as in `layout![for x in CELLS.iter() { x }]`.
//!
//! The `iter` of a slice is not a `const fn`, so it needs a stand-in. Any other type may have a
//! `const fn iter` of its own that gives a table, and that must be called. The macro can't see
//! types, so it emits this and lets rustc choose:
//!
//! ```text
//! choose(|| probe(&CELLS).choice()).receiver(&CELLS).iter()
//! ```
//!
//! The closure is never called. Only its result type matters, so it may use [`Deref`].

use core::marker::PhantomData;
use core::ops::Deref;

use super::recording::Iterable;

/// Has the method `choice`: its own if `T` is a table, and otherwise that of [`OtherType`].
pub struct Probe<T: ?Sized>(PhantomData<T>);

/// The probe for the type of a constant.
pub fn probe<T: ?Sized>(_: &T) -> Probe<T> {
    Probe(PhantomData)
}

impl<T: Iterable + ?Sized> Probe<T> {
    /// Chooses the stand-in.
    pub fn choice(&self) -> TableType {
        TableType
    }
}

impl<T: ?Sized> Deref for Probe<T> {
    type Target = OtherType;

    fn deref(&self) -> &OtherType {
        &OtherType
    }
}

/// Whose `iter` is called.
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

impl Choice for TableType {
    const VALUE: Self = Self;
}

impl TableType {
    /// What `iter` is called on.
    pub const fn receiver<T: ?Sized>(self, table: &'static T) -> StandIn<T> {
        StandIn(table)
    }
}

/// The choice for any other type.
pub struct OtherType;

impl Choice for OtherType {
    const VALUE: Self = Self;
}

impl OtherType {
    /// Chooses the type's own method.
    pub fn choice(&self) -> Self {
        Self
    }

    /// What `iter` is called on.
    pub const fn receiver<T: ?Sized>(self, value: &'static T) -> &'static T {
        value
    }
}

/// A table with a `const fn iter`.
pub struct StandIn<T: ?Sized + 'static>(&'static T);

impl<T: ?Sized> StandIn<T> {
    /// The borrowed table, which a loop goes through as it would through the iterator.
    pub const fn iter(self) -> &'static T {
        self.0
    }
}
