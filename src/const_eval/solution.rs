//! Solving in const evaluation, and the words that hold the result.
//!
//! The first word is 1 if the tree is proved optimal, and otherwise 0. The tree's own words follow.
//! Only this file knows that format.

use typerec_core::error::{TreeError, message};
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree;
use typerec_core::solve::{Found, NEVER};
use typerec_core::tree::{self, Builder, Node, Tree};

use super::capacity::{LARGE_SOLVER_SCRATCH, SMALL_SOLVER_SCRATCH};

/// Whether the tree of a solution is proved to be of least cost.
pub(super) const fn is_optimal(solution: &[i64]) -> bool {
    solution[0] != 0
}

/// The tree of a solution.
///
/// # Safety
///
/// [`write`] wrote the words.
pub(super) const unsafe fn tree(solution: &'static [i64]) -> Tree {
    // SAFETY: `write` had a builder finish the words after the first.
    unsafe { tree::from_words(solution.split_at(1).1) }
}

/// Solves a source tree. Gives the length of the solution, or `None` if the buffer is too small.
pub(super) const fn write(
    source: Node<'_>,
    options: &Options,
    buffer: &mut [i64],
) -> Option<usize> {
    let (is_optimal, words) = buffer.split_at_mut(1);
    let mut builder = Builder::new(words);
    let found = match source_tree::scratch_words(source, options, source_tree::CONST_STEPS) {
        ..=SMALL_SOLVER_SCRATCH => solve_in::<SMALL_SOLVER_SCRATCH>(source, options, &mut builder),
        _ => solve_in::<LARGE_SOLVER_SCRATCH>(source, options, &mut builder),
    };
    is_optimal[0] = (found.cost <= found.lower_bound) as i64;
    match builder.finish(found.root) {
        Ok(used) => Some(1 + used),
        Err(TreeError::TooLarge) if found.cost >= NEVER && !source_tree::allows_strc(options) => {
            panic!("{}", WITHOUT_STRC)
        }
        Err(TreeError::TooLarge) => None,
        Err(error) => panic!("{}", message(error)),
    }
}

const WITHOUT_STRC: &str = "without `strc`, this tree needs a list that is too long for const \
    evaluation, past about 65,000 entries; drop `no_strc`, or give the layout to `typerec::normalize`";

#[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
const fn solve_in<const WORDS: usize>(
    source: Node<'_>,
    options: &Options,
    out: &mut Builder<'_>,
) -> Found {
    source_tree::solve(source, options, source_tree::CONST_STEPS, &mut [0; WORDS], out)
}
