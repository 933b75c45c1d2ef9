//! Questions about a field's type that must not fail the build when the answer is no.
//!
//! The derive writes `Probe::<T>::IS_COPY`, for example. If `T` is `Copy`, rustc finds the inherent
//! constant, which is `true`. Otherwise it falls back to the constant of the trait [`Unknown`],
//! which is `false`.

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
    /// Names the type itself if no generic arguments could make it a [`Field`], and else `()`. The
    /// derive passes it to [`screen`].
    const SUSPECT: PhantomData<()> = PhantomData;
}

impl<T: ?Sized> Unknown for Probe<T> {}

impl<T: Copy> Probe<T> {
    /// See [`Unknown::IS_COPY`].
    pub const IS_COPY: bool = true;
}

impl<T: KnownInertness> Probe<T> {
    /// See [`Unknown::IS_INERT`].
    pub const IS_INERT: bool = T::IS_INERT;
}

impl<T: NeverField> Probe<T> {
    /// See [`Unknown::SUSPECT`].
    pub const SUSPECT: PhantomData<T> = PhantomData;
}

/// A type of which we know whether its own bytes hold an `UnsafeCell`.
pub trait KnownInertness {
    /// Whether its bytes are known to hold no `UnsafeCell`.
    const IS_INERT: bool = true;
}

impl<T: Field> KnownInertness for T {
    const IS_INERT: bool = T::TYPEREC_SHAPE.is_inert();
}

#[cfg(feature = "alloc")]
impl<T> KnownInertness for Vec<T> {}
#[cfg(feature = "alloc")]
impl<T> KnownInertness for Box<[T]> {}
#[cfg(feature = "alloc")]
impl KnownInertness for String {}

/// A type that is not a [`Field`], whatever its arguments are.
pub trait NeverField {}

macro_rules! never_field {
    ($($ty:ty),*) => {$(impl<T: ?Sized> NeverField for $ty {})*};
}

never_field!(&T, &mut T, *const T, *mut T, NonNull<T>, Cell<T>, RefCell<T>, UnsafeCell<T>);
#[cfg(feature = "alloc")]
never_field!(Box<T>, Rc<T>);
#[cfg(feature = "std")]
never_field!(Arc<T>, Mutex<T>, RwLock<T>);
impl<T> NeverField for OnceCell<T> {}
#[cfg(feature = "alloc")]
impl NeverField for String {}
#[cfg(feature = "alloc")]
impl<T> NeverField for Vec<T> {}
#[cfg(feature = "alloc")]
impl<T> NeverField for VecDeque<T> {}
#[cfg(feature = "alloc")]
impl<K, V> NeverField for BTreeMap<K, V> {}
#[cfg(feature = "std")]
impl<K, V, S> NeverField for std::collections::HashMap<K, V, S> {}
impl<T: NeverField> NeverField for Option<T> {}
impl<T: NeverField, const N: usize> NeverField for [T; N] {}

/// The bound of [`screen`], which only `()` meets. `Field` can't be that bound: the derived impl
/// around the call assumes that each field is a `Field`, so the check would always pass.
#[diagnostic::on_unimplemented(
    message = "`{Self}` can't be packed",
    label = "leave this field out with `#[layout(skip)]`",
    note = "references, pointers, collections and cells can't be packed"
)]
pub trait Cleared {}

#[diagnostic::do_not_recommend]
impl Cleared for () {}

/// Fails the build if a field of a generic struct, such as `Vec<T>`, could never be packed.
pub const fn screen<T: Cleared>(_: PhantomData<T>) {}
