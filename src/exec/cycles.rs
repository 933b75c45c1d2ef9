//! A rough model of the time that a copy takes, in cycles of a recent processor.
//!
//! It only has to rank the ways of copying one nest. Each vector kernel states its own cycles.

use typerec_core::plan::Step;

use crate::kernel::plain_moves;

/// Reaching a kernel through the loops of a tiling.
pub(super) const CALL: f32 = 14.0;
/// Interpreting one step of a plan.
pub(super) const DISPATCH: f32 = 30.0;
/// Starting an inner loop whose count is known only at run time.
pub(super) const LOOP_START: f32 = 4.0;
/// Loading one offset from a table.
pub(super) const LOOKUP: f32 = 0.25;
/// Branching on the length of a run, or making a mask of it.
const VARYING_LENGTH: f32 = 2.0;
/// Fetching a cache line once more, from the L2 cache and from further away.
pub(super) const L2_LINE: f32 = 2.0;
pub(super) const FAR_LINE: f32 = 8.0;
/// Storing to another cache line than the store before did.
pub(super) const SCATTERED_STORE: f32 = 1.0;
/// Copying four bytes of a number in the other byte order.
pub(super) const SWAPPED_WORD: f32 = 1.0;

/// One plain move.
const MOVE: f32 = 0.75;

/// Copying one run by plain moves, or by wider ones if it is long.
#[inline]
pub(super) const fn run(bytes: usize) -> f32 {
    if bytes <= 128 { MOVE * plain_moves(bytes) as f32 } else { bytes as f32 / 32.0 + 2.0 }
}

/// Copying the runs of a step, which packs to `bytes`, by its plain kernel.
pub(super) const fn body(step: Step<'_>, bytes: usize) -> f32 {
    let per_run = match step.lists_runs() {
        true if step.is_ragged() => VARYING_LENGTH,
        true => LOOKUP,
        false => 0.0,
    };
    step.runs() as f32 * (run(bytes.div_ceil(step.runs() as usize)) + per_run)
}
