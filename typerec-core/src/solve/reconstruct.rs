//! From a flat list to a tree.

use alloc::vec;

use super::prices::Prices;
use super::search::{self, Work};
use super::symbolic::{Nest, solve_nest};
use super::{Found, MAX_LIST_LEN, Solution, table};
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::{self, Builder};

/// How many steps of the table, which are simple, count as one of the budget.
const TABLE_STEPS: u64 = 4;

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
    reconstruct_with_progress(displacements, options, &mut |_| {})
}

/// Like [`reconstruct`], and now and then tells `progress` how much of the budget is spent.
pub fn reconstruct_with_progress(
    list: &[i64],
    options: &Options,
    progress: &mut dyn FnMut(u64),
) -> Result<Solution, TreeError> {
    if list.len() > MAX_LIST_LEN {
        return Err(TreeError::ListTooLong);
    }
    let (Some(lowest), Some(highest)) = (list.iter().min(), list.iter().max()) else {
        return Ok(Solution::new(
            tree::build(0, |out| out.con(0))?,
            options.costs.con.into(),
            options,
        ));
    };
    highest.checked_sub(*lowest).ok_or(TreeError::Overflow)?;
    let nest = Nest::of_list(list).and_then(|nest| {
        built(options, 0, |out| Some(solve_nest(&nest, &Prices::new(options), out)))
    });
    if let Some(nest) = nest.as_ref().filter(|nest| nest.is_optimal()) {
        return Ok(nest.clone());
    }

    // Where the table fits the budget, the search gets no more than that. This bounds the worst case.
    let table_steps = (list.len() as u64).saturating_pow(3) / (6 * TABLE_STEPS) + (1 << 16);
    let table_fits = table_steps <= options.budget / 2;
    let mut work = Work::new(if table_fits { table_steps } else { options.budget }, progress);
    let (tree, lower_bound) = search::solve(list, options, &mut work)?;
    let mut best = nest.into_iter().fold(Solution::new(tree, lower_bound, options), Solution::or);
    if table_fits && !best.is_optimal() {
        let steps = options.budget.saturating_sub(work.spent()).saturating_mul(TABLE_STEPS);
        let mut scratch = vec![0; table::scratch_words(list.len())];
        let exact = built(options, 32 * list.len(), |out| {
            table::solve(
                list,
                options,
                &mut i64::try_from(steps).unwrap_or(i64::MAX),
                &mut scratch,
                out,
            )
        });
        best = exact.into_iter().fold(best, Solution::or);
    }
    Ok(best)
}

/// What a solver that writes to a builder finds, unless it gives up.
pub(super) fn built(
    options: &Options,
    expected_words: usize,
    mut solve: impl FnMut(&mut Builder<'_>) -> Option<Found>,
) -> Option<Solution> {
    let mut found = None;
    let tree = tree::build(expected_words, |out| {
        found = solve(out).filter(|found| found.cost < super::prices::NEVER);
        // A solver that gives up may leave the builder full, which must not ask for more room.
        found.map_or_else(|| out.give_up(), |found| found.root)
    });
    Some(Solution::new(tree.ok()?, found?.lower_bound, options))
}
