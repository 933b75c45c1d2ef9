//! Solving a tree without flattening it. This is the solver of const evaluation.
//!
//! Loop nests, short lists and lists of few runs are solved exactly. Anything else is composed: a draft
//! is refined by the exact recurrence over a few of its cuts.

mod compose;
mod exact;
mod nest;
mod runs;

use exact::Exact;
pub use nest::Nest;
pub(crate) use nest::solve as solve_nest;
#[cfg(feature = "alloc")]
pub(super) use runs::MAX_RUNS;

use super::prices::{Cost, NEVER, Prices};
use super::{Found, take};
use crate::error::TreeError;
use crate::integers::{max, min};
use crate::options::Options;
use crate::tree::{Builder, Node, NodeId};

/// The longest list in a node of an exact solver here. It binds only if lookups are nearly free.
const MAX_ENTRIES: u64 = 2048;

/// The steps of optional work in const evaluation. With the work that every sketch takes, this
/// stays below the two million at which rustc gives up.
pub const CONST_STEPS: i64 = 500_000;

/// The scratch words for [`solve`].
pub const fn scratch_words(sketch: Node<'_>, options: &Options, steps: i64) -> usize {
    exact::SCRATCH_WORDS + compose::scratch_words(sketch, options, steps)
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

/// The best tree of the solvers that suit a sketch, which costs [`NEVER`] if none does.
const fn search(
    sketch: Node<'_>,
    options: &Options,
    mut steps: i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (prices, room) = (Prices::new(options), compose::Room::new(sketch, options, steps));
    if options.budget < steps as u64 {
        steps = options.budget as i64;
    }
    let (most, mut best) =
        (steps, Found { root: NodeId::EMPTY, cost: NEVER, lower_bound: prices.con });
    if let Some(nest) = Nest::of_tree(sketch) {
        best = solve_nest(&nest, &prices, out);
        if best.cost == best.lower_bound {
            return best;
        }
        // The nest solver has steps of its own, and may have used them all.
        steps /= 2;
    }
    let its_scratch = take(&mut scratch, exact::SCRATCH_WORDS);
    let mut exact = Exact { options, prices, steps: &mut steps, scratch: its_scratch };
    if let Some(input) = exact.read(sketch)
        && let Some(found) = exact.solve_shared(&input, NEVER, &mut [0; compose::SEEN], out)
    {
        best = better(best, found);
        if best.cost == best.lower_bound {
            return best;
        }
    }
    let Some(room) = room else { return best };
    // An exact solver may have used up the steps in vain. The search over runs takes three of rustc's
    // for each, but of a short list it gets only half, and the table takes one for each.
    let fifths = if sketch.len() <= exact::LONGEST_TABLE as u64 { 3 } else { 1 };
    let means = compose::Means {
        room,
        steps: max(steps, most / 5 * fifths),
        may_solve_nest: steps >= most - most / 3,
    };
    compose::compose(sketch, best, options, means, scratch, out)
}

/// The cheaper tree, or the first, with the higher bound.
const fn better(a: Found, b: Found) -> Found {
    Found { lower_bound: max(a.lower_bound, b.lower_bound), ..if b.cost < a.cost { b } else { a } }
}

/// Whether the options allow a `strc`. Without one, a sketch may have no tree that fits.
pub const fn allows_strc(options: &Options) -> bool {
    options.strc
}
