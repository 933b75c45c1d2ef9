//! Plans that are known at compile time.

use core::marker::PhantomData;

use typerec_core::error::{TreeError, message};
use typerec_core::plan::{self, Plan};
use typerec_core::tree;

use crate::solved::Sketched;
use crate::staged::staged_slice;

/// A type that stands for a static plan.
///
/// # Safety
///
/// The plan is that of the layout which names this type. Packers of structs trust it to select
/// only fields.
pub unsafe trait Planned {
    /// The plan.
    const PLAN: Plan<'static>;
}

/// The plan of the sketch of `S`. rustc evaluates it only if a packer is used.
pub struct Lowered<S: ?Sized>(PhantomData<S>);

// SAFETY: lowering keeps the displacements.
unsafe impl<S: Sketched + ?Sized> Planned for Lowered<S> {
    // SAFETY: `fill` had `lower` write the words.
    const PLAN: Plan<'static> = unsafe { Plan::from_words(lowered_words::<S>()) };
}

staged_slice!(
    lowered_words<S: Sketched> -> [i64],
    fill,
    plan::least_room(tree::root(S::SKETCH)),
    message(TreeError::TooLarge)
);

const fn fill<S: Sketched + ?Sized>(room: &mut [i64]) -> Option<usize> {
    plan::lower(tree::root(S::SKETCH), room)
}
