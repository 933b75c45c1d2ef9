//! Which solver runs when on a flat list. The [parent module](super) has the order.

use alloc::vec;

use super::heap::{built, by_source_tree};
use crate::error::TreeError;
use crate::options::Options;
use crate::solve::nest::{self, Nest};
use crate::solve::prices::Prices;
use crate::solve::runs::MAX_RUNS;
use crate::solve::search::{self, Work};
use crate::solve::{Solution, linear, table};
use crate::tree::{self, Tree};

/// Steps of the table are cheap, so this many of them count as one step of the budget.
const TABLE_STEPS: u64 = 4;

/// The runs solver takes over a list of at least this length if the search has not proved it within
/// [`STEPS_BEFORE_RUNS`]. Long runs in a pattern give the search many trees of nearly equal cost.
const SHORTEST_FOR_RUNS: usize = 512;
const STEPS_BEFORE_RUNS: u64 = 1 << 23;

/// Finds the least-cost tree for a list of displacements.
///
/// The list may be shifted, negative, unordered, repeated or empty. If the budget of the options
/// runs out first, the result is the best tree found, and [`Solution::is_optimal`] is false.
///
/// ```
/// # use typerec_core::{options::Options, solve::reconstruct};
/// let pairs: Vec<i64> = (0..8).flat_map(|row| [100 * row + 3, 100 * row + 8]).collect();
/// let solution = reconstruct(&pairs, &Options::new())?;
/// assert_eq!(solution.tree().to_string(), "vec(8,100,idx(2,<3,8>,con(1)))");
/// assert!(solution.is_optimal());
/// # Ok::<(), typerec_core::error::TreeError>(())
/// ```
///
/// # Errors
///
/// If the list has more than 2²⁵ displacements, or the distance between two of them overflows `i64`.
pub fn reconstruct(displacements: &[i64], options: &Options) -> Result<Solution, TreeError> {
    linear::check_limits(displacements)?;
    if displacements.is_empty() {
        return Solution::empty(options);
    }
    let best = by_exact_solvers(displacements, options)?;
    if best.is_optimal() {
        return Ok(best);
    }
    // On a list that is too long for the budget, the search has not looked for repeated blocks.
    Ok(best.or(Solution::new(linear::tree_of(displacements, options)?, 0, options)))
}

/// The best that the exact solvers find within the budget, for a list that is not empty.
fn by_exact_solvers(list: &[i64], options: &Options) -> Result<Solution, TreeError> {
    let nest = Nest::of_list(list).and_then(|nest| {
        built(options, 0, |out| Some(nest::solve(&nest, &Prices::new(options), out)))
    });
    if let Some(nest) = nest.as_ref().filter(|nest| nest.is_optimal()) {
        return Ok(nest.clone());
    }

    // If the budget can pay for the table, the search gets only about n² steps. That bounds the
    // worst case, and the table is faster on lists with many trees of nearly equal cost.
    let square = (list.len() as u64).pow(2) + (1 << 16);
    let has_table = square <= options.budget / 8;
    let mut work = Work::new(if has_table { square } else { options.budget });
    let by_runs = by_runs(list, options, &mut work)?;
    if let Some(by_runs) = by_runs.as_ref().filter(|by_runs| by_runs.is_optimal()) {
        return Ok(by_runs.clone());
    }
    let (tree, lower_bound) = search::solve(list, options, &mut work)?;
    let searched = Solution::new(tree, lower_bound, options);
    let best = nest.into_iter().chain(by_runs).fold(searched, Solution::or);
    if !has_table || best.is_optimal() {
        return Ok(best);
    }
    let left = options.budget.saturating_sub(work.spent());
    Ok(by_table(list, options, left).into_iter().fold(best, Solution::or))
}

/// Solves a long list of few runs. A short search goes first, since it needs less memory.
fn by_runs(
    list: &[i64],
    options: &Options,
    work: &mut Work,
) -> Result<Option<Solution>, TreeError> {
    let Some(runs) = few_runs(list) else { return Ok(None) };
    let steps = STEPS_BEFORE_RUNS.min(work.left() / 4);
    let (tree, lower_bound) = search::solve(list, options, &mut Work::new(steps))?;
    let searched = Solution::new(tree, lower_bound, options);
    work.spend(steps as usize);
    let from_runs = if searched.is_optimal() { None } else { by_source_tree(&runs, options) };
    Ok(Some(from_runs.into_iter().fold(searched, Solution::or)))
}

/// A long list as a `strc` of its runs, if they are few enough for the runs solver.
fn few_runs(list: &[i64]) -> Option<Tree> {
    let runs = || list.chunk_by(|a, b| b - a == 1);
    if list.len() < SHORTEST_FOR_RUNS || runs().nth(MAX_RUNS).is_some() {
        return None;
    }
    let tree = tree::build(0, |out| {
        let mark = out.mark();
        for run in runs() {
            let con = out.con(run.len() as u64);
            out.push_child(run[0], con);
        }
        out.strc(mark)
    });
    tree.ok()
}

/// Runs the table. Most lists have few edges, so it starts with little memory for them, and tries
/// again with more.
fn by_table(list: &[i64], options: &Options, budget: u64) -> Option<Solution> {
    let mut steps = i64::try_from(budget.saturating_mul(TABLE_STEPS)).unwrap_or(i64::MAX);
    let mut words = 64 * (list.len() + 1);
    while steps > 0 {
        let (mut scratch, before) = (vec![0; words], steps);
        let solution = built(options, 8 * list.len(), |out| {
            steps = before;
            table::solve(list, options, &mut steps, &mut scratch, out)
        });
        if solution.is_some() || words >= table::scratch_words(list.len()) {
            return solution;
        }
        words *= 4;
    }
    None
}
