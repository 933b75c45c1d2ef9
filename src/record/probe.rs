//! Questions about a field's type that must not fail the build when the answer is no.
//!
//! rustc prefers an inherent constant of [`Probe`] where the bounds of its impl hold, and otherwise
//! takes the one of [`Unknown`].

#[cfg(feature = "alloc")]
use alloc::{
    boxed::Box,
    collections::{BTreeMap, VecDeque},
    rc::Rc,
    string::String,
    vec::Vec,
};
use core::cell::{Cell, OnceCell, RefCell, UnsafeCell};
use core::marker::PhantomData;
use core::ptr::NonNull;
#[cfg(feature = "std")]
use std::sync::{Arc, Mutex, RwLock};

use super::field::Field;

/// The questions about `T`.
pub struct Probe<T: ?Sized>(PhantomData<T>);

/// The answers for a type of which nothing is known.
pub trait Unknown {
    /// Whether the type is `Copy`, and so holds no `UnsafeCell`.
    const IS_COPY: bool = false;
    /// Whether the type is known in another way to hold no `UnsafeCell`.
    const IS_INERT: bool = false;
    /// The type itself if no arguments could make it a [`Field`], and else `()`.
    const SUSPECT: PhantomData<()> = PhantomData;
}

impl<T: ?Sized> Unknown for Probe<T> {}

impl<T: Copy> Probe<T> {
    /// See [`Unknown::IS_COPY`].
    pub const IS_COPY: bool = true;
}

impl<T: Inspected> Probe<T> {
    /// See [`Unknown::IS_INERT`].
    pub const IS_INERT: bool = T::IS_INERT;
}

impl<T: Hopeless> Probe<T> {
    /// See [`Unknown::SUSPECT`].
    pub const SUSPECT: PhantomData<T> = PhantomData;
}

/// A type of which we know whether its own bytes hold an `UnsafeCell`.
pub trait Inspected {
    /// Whether they are known not to.
    const IS_INERT: bool = true;
}

impl<T: Field> Inspected for T {
    const IS_INERT: bool = T::TYPEREC_SHAPE.is_inert();
}

#[cfg(feature = "alloc")]
impl<T> Inspected for Vec<T> {}
#[cfg(feature = "alloc")]
impl<T> Inspected for Box<[T]> {}
#[cfg(feature = "alloc")]
impl Inspected for String {}

/// A type that is not a [`Field`], whatever its arguments are.
pub trait Hopeless {}

macro_rules! hopeless {
    ($($ty:ty),*) => {$(impl<T: ?Sized> Hopeless for $ty {})*};
}

hopeless!(&T, &mut T, *const T, *mut T, NonNull<T>, Cell<T>, RefCell<T>, UnsafeCell<T>);
#[cfg(feature = "alloc")]
hopeless!(Box<T>, Rc<T>);
#[cfg(feature = "std")]
hopeless!(Arc<T>, Mutex<T>, RwLock<T>);
impl<T> Hopeless for OnceCell<T> {}
#[cfg(feature = "alloc")]
impl Hopeless for String {}
#[cfg(feature = "alloc")]
impl<T> Hopeless for Vec<T> {}
#[cfg(feature = "alloc")]
impl<T> Hopeless for VecDeque<T> {}
#[cfg(feature = "alloc")]
impl<K, V> Hopeless for BTreeMap<K, V> {}
#[cfg(feature = "std")]
impl<K, V, S> Hopeless for std::collections::HashMap<K, V, S> {}
impl<T: Hopeless> Hopeless for Option<T> {}
impl<T: Hopeless, const N: usize> Hopeless for [T; N] {}

/// What [`screen`] lets through. `Field` won't do, since the impl around the call assumes it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be packed",
    label = "leave this field out with `#[layout(skip)]`",
    note = "references, pointers, collections and cells can't be packed"
)]
pub trait Cleared {}

#[diagnostic::do_not_recommend]
impl Cleared for () {}

/// Fails the build for a [`Probe::SUSPECT`].
pub const fn screen<T: Cleared>(_: PhantomData<T>) {}
