//! Solving a tree without flattening it. This is the solver of const evaluation.
//!
//! Loop nests, short lists and lists of few runs are solved exactly. Anything else is composed from
//! its parts, and is not proved.

mod compose;
mod exact;
mod nest;
mod runs;

use compose::{Composer, ITEM_WORDS, SEEN};
use exact::Exact;
pub use nest::Nest;
pub(crate) use nest::solve as solve_nest;

use super::prices::{Cost, NEVER, Prices};
use super::{Found, take};
use crate::error::TreeError;
use crate::integers::{max, min};
use crate::options::Options;
use crate::tree::{Builder, Kind, Node, NodeId};

/// The longest list in a node of an exact solver here. It binds only if lookups are nearly free.
const MAX_ENTRIES: u64 = 2048;

/// The steps of optional work in const evaluation. With the work that every sketch takes, this
/// stays below the two million at which rustc gives up.
pub const CONST_STEPS: i64 = 500_000;

/// The most words of drafts that are worth copying node by node.
const LARGEST_COPIED: usize = 1024;

/// The words of draft trees for each item.
const DRAFT_WORDS: usize = 10;

/// The steps that composing takes for each word of a sketch, at most.
const STEPS_FOR_EACH_WORD: i64 = 24;

/// The items that a composition has room for, besides one for each word of the sketch.
const SPARE_ITEMS: usize = 1024;

/// The same without `strc`, where whole subtrees may have to be listed.
const SPARE_ITEMS_TO_LIST: usize = 1 << 14;

/// The scratch words for [`solve`].
pub const fn scratch_words(sketch: Node<'_>, options: &Options, steps: i64) -> usize {
    let spare = if options.strc { SPARE_ITEMS } else { SPARE_ITEMS_TO_LIST };
    let items = if can_compose(sketch, steps) { sketch.words.len() + spare } else { 0 };
    exact::SCRATCH_WORDS + (ITEM_WORDS + DRAFT_WORDS) * items
}

const fn can_compose(sketch: Node<'_>, steps: i64) -> bool {
    sketch.words.len() as i64 * STEPS_FOR_EACH_WORD <= steps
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
    let as_written = sketch.cost(&options.costs);
    if as_written < best.cost as u64 && is_allowed(sketch, options) {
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
    let prices = Prices::new(options);
    let composes = can_compose(sketch, steps);
    if options.budget < steps as u64 {
        steps = options.budget as i64;
    }
    let mut best = Found { root: NodeId::EMPTY, cost: NEVER, lower_bound: prices.con };
    if let Some(nest) = Nest::of_tree(sketch) {
        best = solve_nest(&nest, &prices, out);
        if best.cost == best.lower_bound {
            return best;
        }
    }
    let room = take(&mut scratch, exact::SCRATCH_WORDS);
    let mut exact = Exact { options, prices, steps: &mut steps, scratch: room };
    let mut seen = [0; SEEN];
    if let Some(input) = exact.read(sketch)
        && let Some(found) = exact.solve_shared(&input, NEVER, &mut seen, out)
    {
        best = better(best, found);
        if best.cost == best.lower_bound {
            return best;
        }
    }
    if composes {
        // Grouping goes on even if an exact solver has used up the steps in vain.
        *exact.steps = max(*exact.steps, CONST_STEPS / 4);
        best = compose(sketch, best, &mut exact, scratch, out);
    }
    best
}

/// The cheaper of `best` and a composed tree.
const fn compose(
    sketch: Node<'_>,
    mut best: Found,
    exact: &mut Exact<'_>,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (items, words) =
        scratch.split_at_mut(scratch.len() / (ITEM_WORDS + DRAFT_WORDS) * ITEM_WORDS);
    let (mut drafts, mut seen) = (Builder::new(words), [0; SEEN]);
    let mut composer = Composer::new(exact, &mut seen, items, &mut drafts);
    let mut draft = composer.compose(sketch, None);
    if composer.should_regroup() {
        draft = better(draft, composer.compose(sketch, Some(draft.cost)));
    }
    let Ok(used) = drafts.finish(draft.root) else { return best };
    let node = Node::root(words.split_at(used).0);
    if let Some(nest) = Nest::of_tree(node) {
        best = better(best, solve_nest(&nest, &exact.prices, out));
    }
    if draft.cost < best.cost {
        // The drafts share their subtrees already. A copy only drops those that are not used.
        let root = if used > LARGEST_COPIED {
            out.restart_as(node)
        } else {
            out.copy_sharing(node, &mut [0; SEEN])
        };
        best = Found { root, cost: draft.cost, ..best };
    }
    best
}

/// The cheaper tree, or the first, with the higher bound.
const fn better(a: Found, b: Found) -> Found {
    Found { lower_bound: max(a.lower_bound, b.lower_bound), ..if b.cost < a.cost { b } else { a } }
}

/// Whether the options allow a `strc`. Without one, a sketch may have no tree that fits.
pub const fn allows_strc(options: &Options) -> bool {
    options.strc
}

/// Whether the options allow every constructor in a tree.
pub(crate) const fn is_allowed(node: Node<'_>, options: &Options) -> bool {
    match node.kind() {
        Kind::Con => true,
        Kind::Strc => {
            let mut i = 0;
            while options.strc && i < node.count() && is_allowed(node.part(i).child, options) {
                i += 1;
            }
            options.strc && i == node.count()
        }
        Kind::VecBuc | Kind::IdxBuc if !options.extended => false,
        _ => is_allowed(node.child(), options),
    }
}
