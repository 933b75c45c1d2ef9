//! Which solver runs when on a tree that is not flattened. The [parent module](super) has the order.
//!
//! Everything here is a `const fn`, and is all that const evaluation runs.

use super::exact::{self, Exact};
use super::heuristic;
use crate::error::TreeError;
use crate::integers::{max, min};
use crate::options::Options;
use crate::solve::nest::{self, Nest};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{Found, take};
use crate::tree::{Builder, Node, NodeId};

pub use crate::solve::CONST_STEPS;

/// The scratch words for [`solve`].
pub const fn scratch_words(sketch: Node<'_>, options: &Options, steps: i64) -> usize {
    exact::SCRATCH_WORDS + heuristic::scratch_words(sketch, options, steps)
}

/// Builds a tree with the displacements of `sketch`, with equal subtrees shared.
///
/// It costs no more than the sketch, if the options allow that. Work that only improves the tree
/// stops after about `steps`, or the budget of the options if that is less.
/// If the scratch is too small, the builder fails with `TooLarge`.
pub const fn solve(
    sketch: Node<'_>,
    options: &Options,
    steps: i64,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    if sketch.is_empty() {
        let cost = options.costs.con as Cost;
        return Found { root: out.con(0), cost, lower_bound: cost };
    }
    let best = search(sketch, options, steps, scratch, out);
    let tally = sketch.tally();
    let as_written = tally.cost(&options.costs);
    if as_written < best.cost as u64 && tally.is_allowed(options) {
        let cost = as_written as Cost;
        return Found {
            root: out.restart_as(sketch),
            cost,
            lower_bound: min(cost, best.lower_bound),
        };
    }
    if best.cost >= NEVER {
        out.fail(TreeError::TooLarge);
    }
    best
}

/// The best tree of the solvers that suit a sketch that is not empty. It costs [`NEVER`] if none does.
pub(super) const fn search(
    sketch: Node<'_>,
    options: &Options,
    mut steps: i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (prices, room) = (Prices::new(options), heuristic::Room::new(sketch, options, steps));
    if options.budget < steps as u64 {
        steps = options.budget as i64;
    }
    let (most, mut best) =
        (steps, Found { root: NodeId::EMPTY, cost: NEVER, lower_bound: prices.con });
    if let Some(nest) = Nest::of_tree(sketch) {
        best = nest::solve(&nest, &prices, out);
        if best.cost == best.lower_bound {
            return best;
        }
        // The nest solver has steps of its own, and may have used them all.
        steps /= 2;
    }
    let its_scratch = take(&mut scratch, exact::SCRATCH_WORDS);
    let mut exact = Exact { options, prices, steps: &mut steps, scratch: its_scratch };
    let (input, is_short) = (exact.read(sketch), sketch.len() <= exact::LONGEST_TABLE as u64);
    if let Some(input) = &input
        && let Some(found) = exact.solve_shared(input, NEVER, &mut [0; heuristic::SEEN], out)
    {
        best = best.or(found);
        if best.cost == best.lower_bound {
            return best;
        }
    }
    let Some(room) = room else { return best };
    // An exact solver may have used up the steps in vain. The heuristic still gets a share, as large as
    // rustc's limit leaves room for. A step of the search over runs is three of rustc's, and a step of
    // the table is one. On a short list the table had half of the steps, so more of the limit is left.
    let fifths = if is_short { 3 } else { 1 };
    let means = heuristic::Means {
        room,
        steps: max(steps, most / 5 * fifths),
        may_solve_nest: steps >= most - most / 3,
    };
    best = heuristic::solve(sketch, best, options, means, scratch, out);
    // After the search over runs, there may not be enough of rustc's steps for a pass over a long table.
    if best.cost > best.lower_bound && (is_short || input.is_none()) {
        best = heuristic::or_linear_pass(sketch, best, options, scratch, out);
    }
    best
}

/// Whether the options allow a `strc`. Without one, a sketch may have no tree that fits.
pub const fn allows_strc(options: &Options) -> bool {
    options.strc
}
