//! Which solver runs when on a tree. The [parent module](super) has the order.

use alloc::vec::Vec;

use super::heap::{as_written, by_source_tree, or_as_written};
use super::list::reconstruct;
use crate::error::TreeError;
use crate::options::Options;
use crate::solve::Solution;
use crate::solve::copies::NodeChoice;
use crate::solve::prices::Prices;
use crate::solve::rewrite::rewrite;
use crate::solve::search::{self, LEAST_STEPS, Work};
use crate::tree::{self, Kind, MAX_LIST_LEN, Node, Tree};

/// A tree with at least this many displacements for each of its words is faster to solve
/// unflattened.
const CONCISE: u64 = 8;

/// Whatever the budget, a tree is flattened if it has at most this many displacements, or this many
/// for each of its words. That is linear in the input, and lets the solvers of lists see all of it.
const ALWAYS_FLATTENED: u64 = 1 << 12;
const FLATTENED_FOR_EACH_WORD: u64 = 32;

/// How many periods of a long loop are searched to get a lower bound for the whole loop.
const PERIODS: u8 = 12;

/// Finds the least-cost tree with the displacements of a tree.
///
/// A regular tree of any length is solved without flattening it. Any other is flattened, if the
/// budget covers its length. The result never costs more than the tree, unless that has a
/// constructor which the options forbid.
///
/// ```
/// # use typerec_core::{options::Options, solve::normalize};
/// let tree = "vec(1000000,4000000,vec(1000000,4,con(1)))".parse()?;
/// let solution = normalize(&tree, &Options::new())?;
/// assert_eq!(solution.tree().to_string(), "vec(1000000000000,4,con(1))");
/// assert!(solution.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the options forbid `strc`, and the tree can't be written without it within the limits. Running
/// out of budget is no error.
pub fn normalize(tree: &Tree, options: &Options) -> Result<Solution, TreeError> {
    if tree.is_empty() {
        return Ok(or_as_written(Solution::empty(options)?, tree, options));
    }
    let (len, words) = (tree.len(), tree::words(tree).len() as u64);
    let is_listable = len <= MAX_LIST_LEN as u64;
    // Without `strc`, the search is exact at any budget.
    let is_searchable = is_listable
        && (!options.strc || len <= (options.budget / LEAST_STEPS).max(ALWAYS_FLATTENED));
    let is_proved = |best: &Option<Solution>| best.as_ref().is_some_and(Solution::is_optimal);

    let mut best = None;
    if len / CONCISE >= words || !is_searchable {
        best = by_source_tree(tree, options);
    }
    if let Some(looped) = best.as_ref().and_then(|best| by_period(best, options)) {
        best = best.map(|best| best.or(looped));
    }
    if !is_proved(&best) && (is_searchable || is_listable && len <= FLATTENED_FOR_EACH_WORD * words)
    {
        let list = Vec::from_iter(tree.flatten());
        best = Some(best.into_iter().fold(reconstruct(&list, options)?, Solution::or));
    }
    if !is_proved(&best)
        && let Ok(rewritten) = rewrite(tree, options)
    {
        let rewritten = Solution::new(rewritten, options.costs.con.into(), options);
        best = best.into_iter().chain([rewritten]).reduce(Solution::or);
    }
    let best = best.or_else(|| as_written(tree, options)).ok_or(TreeError::TooLarge)?;
    Ok(or_as_written(best, tree, options))
}

/// Solves a long loop by a few of its iterations. See "Long loops" in docs/internals/algorithm.md.
fn by_period(start: &Solution, options: &Options) -> Option<Solution> {
    let (tree, mut root) = (start.tree(), tree::root(start.tree()));
    while root.kind() != Kind::Con && root.count() == 1 && root.part(0).copies == 1 {
        root = root.part(0).child;
    }
    let periods = u64::from(PERIODS) + 1;
    if start.is_optimal() || root.kind() != Kind::Vec || root.count() < 2 * periods {
        return None;
    }
    let len = root.child().len().checked_mul(periods)?;
    if len > (MAX_LIST_LEN as u64).min(options.budget / LEAST_STEPS) {
        return None;
    }
    let mut list: Vec<i64> = tree.flatten().take(len as usize).collect();
    let period = shortest_period(&list, root.child().len() as usize);
    list.truncate(period * periods as usize);
    let (count, stride) = (tree.len() / period as u64, list[period] - list[0]);
    if period == 1 {
        // This is a nest, and may be contiguous, which the bound for periods does not allow for.
        let nest = tree::build(0, |out| {
            let leaf = out.con(1);
            let all = out.vec(count, stride, leaf);
            out.shift(list[0], all)
        });
        return by_source_tree(&nest.ok()?, options);
    }
    let mut work = Work::new(options.budget);
    let (block, lower_bound) = search::solve_periodic(&list, PERIODS, options, &mut work).ok()?;
    let looped = looped(tree::root(&block), count, stride, &Prices::new(options))?;
    Some(Solution::new(looped, lower_bound, options))
}

/// The shortest period of the differences of `list` that divides `known`, which is a period.
fn shortest_period(list: &[i64], known: usize) -> usize {
    let is_period = |&period: &usize| {
        known.is_multiple_of(period)
            && (0..=known).all(|i| list[i + period] - list[i] == list[period] - list[0])
    };
    (1..known).find(is_period).unwrap_or(known)
}

/// The cheapest node for many evenly spaced copies of a block.
fn looped(block: Node<'_>, count: u64, stride: i64, prices: &Prices) -> Option<Tree> {
    let NodeChoice { kind, .. } = NodeChoice::strided(stride, prices);
    let tree = tree::build(2 * block.words.len() + 64, |out| {
        let (child, mark) = (out.copy(block), out.mark());
        if kind == Kind::Vec {
            return out.vec(count, stride, child);
        }
        out.push(count as i64);
        out.vecbuc(mark, 0, stride, child)
    });
    tree.ok()
}
