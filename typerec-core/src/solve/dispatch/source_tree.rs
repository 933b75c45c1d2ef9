//! Which solver runs when on a tree that is not flattened. The [parent module](super) has the order.
//!
//! Everything here is a `const fn`, and is all that const evaluation runs.

use super::heuristic;
use super::small::{self, SmallSolvers};
use crate::error::TreeError;
use crate::integers::{max, min};
use crate::options::Options;
use crate::solve::nest::{self, Nest};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{Found, take};
use crate::tree::{Builder, Node, NodeId};

pub use crate::solve::CONST_STEPS;

/// The number of scratch words that [`solve`] needs for these arguments.
pub const fn scratch_words(source: Node<'_>, options: &Options, steps: i64) -> usize {
    small::SCRATCH_WORDS + heuristic::scratch_words(source, options, steps)
}

/// Builds a tree with the displacements of `source`, in which equal subtrees are shared.
///
/// It costs no more than the source, if the options allow the source's constructors. Work that only
/// improves the tree stops after about `steps`, or after the budget of the options if that is less.
/// If no tree fits, the builder fails with `TooLarge`.
pub const fn solve(
    source: Node<'_>,
    options: &Options,
    steps: i64,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    if source.is_empty() {
        let cost = options.costs.con as Cost;
        return Found { root: out.con(0), cost, lower_bound: cost };
    }
    let best = search(source, options, steps, scratch, out);
    let tally = source.tally();
    let as_written = tally.cost(&options.costs);
    if as_written < best.cost as u64 && tally.is_allowed(options) {
        let cost = as_written as Cost;
        return Found {
            root: out.restart_as(source),
            cost,
            lower_bound: min(cost, best.lower_bound),
        };
    }
    if best.cost >= NEVER {
        out.fail(TreeError::TooLarge);
    }
    best
}

/// Runs the solvers that suit a source tree, which must not be empty, and returns their best tree.
/// Its cost is [`NEVER`] if none of them found one.
pub(super) const fn search(
    source: Node<'_>,
    options: &Options,
    mut steps: i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (prices, capacity) =
        (Prices::new(options), heuristic::Capacity::new(source, options, steps));
    if options.budget < steps as u64 {
        steps = options.budget as i64;
    }
    let (most, mut best) =
        (steps, Found { root: NodeId::EMPTY, cost: NEVER, lower_bound: prices.con });
    if let Some(nest) = Nest::of_tree(source) {
        best = nest::solve(&nest, &prices, out);
        if best.cost == best.lower_bound {
            return best;
        }
        // The nest solver has its own limit on steps, and may have reached it.
        steps /= 2;
    }
    let small_scratch = take(&mut scratch, small::SCRATCH_WORDS);
    let mut small = SmallSolvers { options, prices, steps: &mut steps, scratch: small_scratch };
    let (input, is_short) = (small.read(source), source.len() <= small::LONGEST_TABLE as u64);
    if let Some(input) = &input
        && let Some(found) =
            small.solve_shared(input, NEVER, &mut [0; heuristic::INTERN_SLOTS], out)
    {
        best = best.or(found);
        if best.cost == best.lower_bound {
            return best;
        }
    }
    let Some(capacity) = capacity else { return best };
    // An exact solver may have used up the steps without a proof. The heuristic still gets as many
    // as fit under rustc's limit. That is three fifths of the original steps after a short list,
    // and one fifth otherwise. The reason is that a step of the runs solver takes about three of
    // rustc's, and a step of the table only one, and a short list gives the runs solver only half
    // of the steps.
    let fifths = if is_short { 3 } else { 1 };
    let allowance = heuristic::Allowance {
        capacity,
        steps: max(steps, most / 5 * fifths),
        may_solve_nest: steps >= most - most / 3,
    };
    best = heuristic::solve(source, best, options, allowance, scratch, out);
    // If the runs solver had all the steps, a linear pass as well could exceed rustc's limit.
    if best.cost > best.lower_bound && (is_short || input.is_none()) {
        best = heuristic::or_linear_pass(source, best, options, scratch, out);
    }
    best
}

/// Whether the options allow a `strc`. Without one, a source tree may have no equivalent within the
/// limits.
pub const fn allows_strc(options: &Options) -> bool {
    options.strc
}
