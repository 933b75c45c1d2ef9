//! From a tree to a cheaper one.

use alloc::vec;
use alloc::vec::Vec;

use super::copies::Joint;
use super::prices::Prices;
use super::reconstruct::{built, reconstruct};
use super::search::{self, LEAST_STEPS, Work};
use super::symbolic::{self, CONST_STEPS};
use super::{MAX_LIST_LEN, Solution};
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::{self, Kind, Node, Tree};

/// The most steps of the symbolic solver, whose memory grows with them.
const MOST_SYMBOLIC_STEPS: i64 = 20_000_000;

/// The periods of a long loop that are searched to bound all of it.
const PERIODS: u8 = 12;

/// Finds the least-cost tree with the displacements of a tree.
///
/// A regular tree of any length is solved from its description. Another is flattened, if the budget
/// covers its length. The result never costs more than the tree, unless that has a constructor which
/// the options forbid.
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
/// If the options forbid one of the tree's constructors, and the tree is too large without it.
pub fn normalize(tree: &Tree, options: &Options) -> Result<Solution, TreeError> {
    let given = tree.tally().is_allowed(options);
    let with_given = |best: Solution| match given && tree.cost(&options.costs) < best.cost() {
        true => best.or(Solution::new(tree.clone(), 0, options)),
        false => best,
    };
    let can_flatten = tree.len() <= MAX_LIST_LEN as u64
        && (!options.strc || tree.len() <= (options.budget / LEAST_STEPS).max(1 << 12));
    // A long description is no quicker to solve than the list that it spells out.
    let is_concise = tree.len() / 8 >= tree::words(tree).len() as u64;
    let mut best = if is_concise || !can_flatten { by_description(tree, options) } else { None };
    if let Some(looped) = best.as_ref().and_then(|best| by_period(best, options)) {
        best = best.map(|best| best.or(looped));
    }
    if can_flatten && !best.as_ref().is_some_and(Solution::is_optimal) {
        let mut list = Vec::with_capacity(tree.len() as usize);
        list.extend(tree.flatten());
        best = Some(best.into_iter().fold(reconstruct(&list, options)?, Solution::or));
    }
    match best {
        Some(best) => Ok(with_given(best)),
        None if given => Ok(Solution::new(tree.clone(), options.costs.con.into(), options)),
        None => Err(TreeError::TooLarge),
    }
}

/// Solves a tree without flattening it.
pub(super) fn by_description(tree: &Tree, options: &Options) -> Option<Solution> {
    let sketch = tree::root(tree);
    let most = i64::try_from(options.budget / 2).unwrap_or(i64::MAX).min(MOST_SYMBOLIC_STEPS);
    let words = tree::words(tree).len();
    // A small description gets what const evaluation gives it, so that both find the same tree.
    let steps = (40 * words as i64).min(most).max(CONST_STEPS);
    let mut scratch = vec![0; symbolic::scratch_words(sketch, options, steps)];
    built(options, words + 4096, |out| {
        Some(symbolic::solve(sketch, options, steps, &mut scratch, out))
    })
}

/// Solves a long loop by a few of its iterations. See "Long loops" in docs/algorithm.md.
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
        return by_description(&nest.ok()?, options);
    }
    let mut progress = |_| {};
    let mut work = Work::new(options.budget, &mut progress);
    let (block, lower_bound) = search::solve_periodic(&list, PERIODS, options, &mut work).ok()?;
    let looped = looped(tree::root(&block), count, stride, &Prices::new(options))?;
    Some(Solution::new(looped, lower_bound, options))
}

/// The least divisor of `known`, a period of the differences, that is one too.
fn shortest_period(list: &[i64], known: usize) -> usize {
    let is_period = |&period: &usize| {
        known.is_multiple_of(period)
            && (0..=known).all(|i| list[i + period] - list[i] == list[period] - list[0])
    };
    (1..known).find(is_period).unwrap_or(known)
}

/// The cheapest node for many evenly spaced copies of a block.
fn looped(block: Node<'_>, count: u64, stride: i64, prices: &Prices) -> Option<Tree> {
    let Joint { kind, .. } = Joint::strided(stride, prices);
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
