//! The closures of `pack_with` and `unpack_with`, as visitors.

use core::marker::PhantomData;

use crate::exec::visit::Visitor;

/// Stores what a closure makes of each selected `T` in the packed buffer.
pub(super) struct Convert<F, T>(pub F, pub PhantomData<T>);

impl<F: FnMut(&T) -> U, T, U> Visitor for Convert<F, T> {
    type Source = T;
    type Target = U;
    const PACKS: bool = true;

    #[inline(always)]
    fn visit(&mut self, selected: &T, packed: &mut U) {
        *packed = (self.0)(selected);
    }
}

/// Gives each selected `T` to a closure, with its packed `U`.
pub(super) struct Combine<F, T, U>(pub F, pub PhantomData<(T, U)>);

impl<F: FnMut(&mut T, U), T, U: Copy> Visitor for Combine<F, T, U> {
    type Source = U;
    type Target = T;
    const PACKS: bool = false;

    #[inline(always)]
    fn visit(&mut self, packed: &U, selected: &mut T) {
        (self.0)(selected, *packed);
    }
}
