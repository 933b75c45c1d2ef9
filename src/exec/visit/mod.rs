//! Calling a closure for each displacement of a plan, in packed order.
//!
//! The copy kernels can't do this, since they reorder their moves and let them overlap. Here the
//! plan's loops run as they are, with the closure inlined into the innermost, so that the compiler
//! can vectorize a run.
//!
//! | File | Job |
//! |---|---|
//! | `specialize` | Turns a small static plan into loops with constant bounds |
//! | `walk` | Cuts any other plan into batches of runs. It is compiled once, for all closures |
//! | `batch` | The loops for one batch, which are compiled for each closure |
//!
//! The two slices are passed down as references, and positions in them as indices. That tells the
//! compiler that writing the target changes neither the source nor what the closure has captured.

mod batch;
mod specialize;
mod walk;

use typerec_core::plan::{Plan, Step};

pub(crate) use specialize::visit_static;

/// What is done with each pair of a selected and a packed element.
pub trait Visitor {
    /// The elements that are read.
    type Source;
    /// The elements that are written.
    type Target;
    /// Whether the source is the data and the target the packed buffer, or the other way round.
    const PACKS: bool;

    /// Visits one pair.
    fn visit(&mut self, source: &Self::Source, target: &mut Self::Target);
}

/// An index into the data, and one into the packed buffer.
///
/// It is *valid* for a step if the packed buffer holds the step's elements from `packed` on, and the
/// data holds all of the step's offsets from `data`.
#[derive(Clone, Copy)]
struct Position {
    data: usize,
    packed: usize,
}

impl Position {
    /// Moves on. The position after the last copy of a loop may wrap around, but is never used.
    #[inline(always)]
    const fn plus(self, data: i64, packed: usize) -> Self {
        Self { data: self.data.wrapping_add(data as usize), packed: self.packed + packed }
    }
}

/// Visits all displacements of a plan, the first of which is the index `first` of the data.
///
/// # Safety
///
/// The data holds all displacements, and the packed buffer is at least as long as the plan.
#[inline]
pub(crate) unsafe fn visit<V: Visitor>(
    plan: Plan<'_>,
    first: usize,
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
) {
    let at = Position { data: first, packed: 0 };
    // SAFETY: the caller vouches for the position.
    unsafe { visit_step(source, target, visitor, plan.root(), at) }
}

/// Visits a step that is read at run time.
///
/// # Safety
///
/// The position is valid for the step.
#[inline]
unsafe fn visit_step<V: Visitor>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    step: Step<'_>,
    at: Position,
) {
    // SAFETY: the batches have just the displacements of the step.
    walk::step(step, at, &mut |batch| unsafe { batch::visit(source, target, visitor, batch) });
}

/// Visits `len` adjacent elements.
///
/// # Safety
///
/// The position is valid for them.
#[inline(always)]
unsafe fn visit_run<V: Visitor>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    len: usize,
    at: Position,
) {
    let (from, to) = if V::PACKS { (at.data, at.packed) } else { (at.packed, at.data) };
    // SAFETY: the run lies within both slices.
    unsafe {
        let (source, target) = (source.as_ptr().add(from), target.as_mut_ptr().add(to));
        let mut i = 0;
        while i < len {
            visitor.visit(&*source.add(i), &mut *target.add(i));
            i += 1;
        }
    }
}
