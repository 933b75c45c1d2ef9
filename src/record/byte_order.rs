//! Finding the byte order of a struct that a view's path passes through.
//!
//! For `view(Id: header.id)` the derive takes the offset from `offset_of!`, and never sees the type
//! of `header`, which need not derive `Layout`. If that type names a byte order, it must still hold
//! for `id`. So the derive writes
//!
//! ```text
//! order_of(|outer: &Outer| Passed(&raw const outer.header).typerec_order())
//! ```
//!
//! rustc prefers the inherent method, which exists if the type is [`NamesOrder`], to that of the
//! trait [`NamesNoOrder`]. The closure is never called, but its return type tells which one it chose.

use core::marker::PhantomData;

use typerec_core::input::shape::ByteOrder;

/// A type with the option `byte_order`.
pub trait NamesOrder {
    /// The order that it names.
    const TYPEREC_BYTE_ORDER: ByteOrder;
}

impl NamesOrder for () {
    const TYPEREC_BYTE_ORDER: ByteOrder = ByteOrder::Inherited;
}

/// A field on the path of a view.
pub struct Passed<T: ?Sized>(pub *const T);

impl<T: NamesOrder + ?Sized> Passed<T> {
    /// Names the field's type.
    pub fn typerec_order(self) -> PhantomData<T> {
        PhantomData
    }
}

/// The answer for every other type.
pub trait NamesNoOrder: Sized {
    /// Names `()`, whose order is inherited.
    fn typerec_order(self) -> PhantomData<()> {
        PhantomData
    }
}

impl<T: ?Sized> NamesNoOrder for Passed<T> {}

/// The order of the type that a function's result names.
pub const fn order_of<R: ?Sized, T: NamesOrder + ?Sized>(_: fn(&R) -> PhantomData<T>) -> ByteOrder {
    T::TYPEREC_BYTE_ORDER
}
