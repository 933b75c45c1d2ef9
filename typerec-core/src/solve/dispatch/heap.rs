//! Running the solvers of const evaluation with buffers from the heap.

use alloc::vec;

use super::source_tree::{self, CONST_STEPS};
use crate::options::Options;
use crate::solve::prices::NEVER;
use crate::solve::{Found, Solution};
use crate::tree::{self, Builder, Tree};

/// The most steps for a source tree. The scratch memory grows with the steps.
const MOST_STEPS: i64 = 20_000_000;

/// The steps that a large source tree gets for each of its words.
const STEPS_FOR_EACH_WORD: i64 = 40;

/// Solves a tree that is not empty, without flattening it. Returns `None` if the solvers run out of
/// steps or memory, and the options forbid the tree as it was written.
pub(super) fn by_source_tree(tree: &Tree, options: &Options) -> Option<Solution> {
    let (source, words) = (tree::root(tree), tree::words(tree).len());
    let most = i64::try_from(options.budget / 2).unwrap_or(i64::MAX).min(MOST_STEPS);
    // A small tree gets the same steps as in const evaluation, so that both give the same result.
    let steps = (STEPS_FOR_EACH_WORD * words as i64).min(most).max(CONST_STEPS);
    let mut scratch = vec![0; source_tree::scratch_words(source, options, steps)];
    let found = built(options, words + 4096, |out| {
        Some(source_tree::search(source, options, steps, &mut scratch, out))
    });
    found.map(|found| or_as_written(found, tree, options)).or_else(|| as_written(tree, options))
}

/// A tree as its own solution, if the options allow all its constructors.
pub(super) fn as_written(tree: &Tree, options: &Options) -> Option<Solution> {
    let is_allowed = tree.tally().is_allowed(options);
    is_allowed.then(|| Solution::new(tree.clone(), options.costs.con.into(), options))
}

/// The cheaper of a solution and the original tree, if the options allow that tree.
pub(super) fn or_as_written(best: Solution, tree: &Tree, options: &Options) -> Solution {
    match tree.tally().is_allowed(options) && tree.cost(&options.costs) < best.cost() {
        true => best.or(Solution::new(tree.clone(), 0, options)),
        false => best,
    }
}

/// Runs a solver that writes to a builder, with a builder on the heap. Returns `None` if the solver
/// gives up.
pub(super) fn built(
    options: &Options,
    expected_words: usize,
    mut solve: impl FnMut(&mut Builder<'_>) -> Option<Found>,
) -> Option<Solution> {
    let mut found = None;
    let tree = tree::build(expected_words, |out| {
        found = solve(out).filter(|found| found.cost < NEVER);
        // A solver that gives up may leave the builder full. Clearing it keeps `tree::build` from
        // trying again with more words.
        found.map_or_else(|| out.give_up(), |found| found.root)
    });
    Some(Solution::new(tree.ok()?, found?.lower_bound, options))
}
