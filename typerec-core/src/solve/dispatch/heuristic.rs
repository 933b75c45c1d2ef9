//! The order of the steps that give a good tree where the exact solvers have proved none.
//!
//! A draft comes first. If that is a loop nest or a triangle, it can be proved after all. Otherwise a
//! search refines it. Each step works in scratch words, so one that runs out of room spoils nothing.

use crate::integers::{max, min};
use crate::options::Options;
use crate::solve::heuristic::greedy::{Drafter, ITEM_WORDS};
use crate::solve::heuristic::{improve, rows};
use crate::solve::linear::{self, Buffers, Chain, Pass, Subtree};
use crate::solve::nest::{self, Nest};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{CONST_STEPS, Found, take};
use crate::tree::{Builder, Kind, Node};

/// The places in the table that makes equal subtrees one.
pub(super) const SEEN: usize = 4096;

/// The most words of a result that are worth copying node by node.
const LARGEST_COPIED: usize = 1024;

/// The words of draft trees for each item.
const DRAFT_WORDS: usize = 10;

/// The words of a refined tree for each place of the search.
const REFINED_WORDS: usize = 6;

/// The steps that a draft takes for each word of a sketch, at most.
const STEPS_FOR_EACH_WORD: i64 = 24;

/// The items that a draft has room for, besides one for each word of the sketch.
const SPARE_ITEMS: usize = 1024;

/// The same without `strc`, where whole subtrees may have to be listed.
const SPARE_ITEMS_TO_LIST: usize = 1 << 14;

/// The same for the places of the search, and the fewest steps that it spends on each.
const SPARE_PLACES: usize = 1536;
const STEPS_FOR_EACH_PLACE: i64 = 64;

/// The longest table that gets the linear pass. Its draft leaves the steps for that within rustc's limit.
const LONGEST_SCANNED: u64 = 8192;

/// How many items the draft has room for, and how many terms, repetitions and cuts the search has.
#[derive(Clone, Copy)]
pub(super) struct Room {
    items: usize,
    places: usize,
}

impl Room {
    /// The room for a sketch, unless that is too large for the steps.
    pub const fn new(sketch: Node<'_>, options: &Options, steps: i64) -> Option<Self> {
        let words = sketch.words.len();
        if words as i64 * STEPS_FOR_EACH_WORD > steps {
            return None;
        }
        let items = words + if options.strc { SPARE_ITEMS } else { SPARE_ITEMS_TO_LIST };
        let places = min((words + SPARE_PLACES) as i64, steps / STEPS_FOR_EACH_PLACE);
        Some(Self { items, places: places as usize + 1 })
    }
}

/// What a composition may use.
#[derive(Clone, Copy)]
pub(super) struct Means {
    pub room: Room,
    /// The steps of the draft, and again of the search.
    pub steps: i64,
    /// Whether there are steps for the nest solver, which can take as many as the search.
    pub may_solve_nest: bool,
}

/// The scratch words for [`solve`]. The search takes over those of the draft's items.
pub(super) const fn scratch_words(sketch: Node<'_>, options: &Options, steps: i64) -> usize {
    let Some(Room { items, places }) = Room::new(sketch, options, steps) else { return 0 };
    let search = (improve::PLACE_WORDS + REFINED_WORDS) * places;
    DRAFT_WORDS * items + max((ITEM_WORDS * items) as i64, search as i64) as usize
}

/// The cheaper of `best` and a composed tree.
pub(super) const fn solve(
    sketch: Node<'_>,
    mut best: Found,
    options: &Options,
    Means { room, mut steps, mut may_solve_nest }: Means,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (prices, mut for_search) = (Prices::new(options), steps);
    let words = take(&mut scratch, DRAFT_WORDS * room.items);
    let items = scratch.split_at_mut(ITEM_WORDS * room.items).0;
    let (mut drafted, is_triangle) = draft_in(sketch, options, &mut steps, items, words);
    if is_triangle && options.strc {
        return with_tree(best, drafted, out);
    }
    // What the draft overspent is lost to the search.
    for_search += min(steps, 0);
    if may_solve_nest
        && let Some((draft, _)) = drafted
        && let Some(nest) = Nest::of_tree(draft)
    {
        best = best.or(nest::solve(&nest, &prices, out));
        if best.cost == best.lower_bound {
            return best;
        }
        (may_solve_nest, for_search) = (false, for_search / 4);
    }
    if let Some((draft, cost)) = drafted
        && let Some(bound) = rows::lower_bound(draft, &prices)
    {
        best.lower_bound = max(best.lower_bound, bound);
        if cost == bound {
            return with_tree(best, drafted, out);
        }
    }
    if !options.strc {
        // That draft spells loops out, so the search needs one that keeps them.
        best = with_tree(best, drafted, out);
        if steps / 2 < sketch.words.len() as i64 * STEPS_FOR_EACH_WORD {
            return best;
        }
        for_search = min(for_search, steps);
        let guide = draft_in(sketch, &options.strc(true), &mut steps, items, words).0;
        drafted = if let Some((guide, _)) = guide { Some((guide, NEVER)) } else { None };
    }
    let Some((draft, cost)) = drafted else { return best };

    let words = take(&mut scratch, REFINED_WORDS * room.places);
    let places = take(&mut scratch, improve::PLACE_WORDS * room.places);
    let (cap, mut steps, mut refined) = (min(cost, best.cost), for_search, Builder::new(words));
    if let Some((root, cost)) =
        improve::refine(draft, cap, &prices, &mut steps, places, &mut refined)
        && let Ok(used) = refined.finish(root)
    {
        let node = Node::root(words.split_at(used).0);
        if may_solve_nest
            && steps > for_search / 2
            && let Some(nest) = Nest::of_tree(node)
        {
            best = best.or(nest::solve(&nest, &prices, out));
        }
        return with_tree(best, Some((node, cost)), out);
    }
    with_tree(best, drafted, out)
}

/// The cheaper of `best` and the tree of the linear pass, if the sketch is a table. The draft of a table
/// sees copies at irregular places only where they make up all of it.
#[allow(clippy::large_stack_arrays, reason = "const evaluation has no heap")]
pub(super) const fn or_linear_pass(
    sketch: Node<'_>,
    best: Found,
    options: &Options,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let is_table = matches!(sketch.kind(), Kind::Idx) && matches!(sketch.child().kind(), Kind::Con);
    if !is_table || sketch.count() > LONGEST_SCANNED {
        return best;
    }
    let list = sketch.entries();
    let (starts, words) = scratch.split_at_mut(list.len());
    let buffers = Buffers { chains: &mut [Chain::NONE; LONGEST_SCANNED as usize / 16], starts };
    let (mut builder, mut table) = (Builder::new(words), [0; linear::TABLE_PLACES]);
    let unit = Subtree::con(sketch.child().len(), options.costs.con as Cost, &mut builder);
    let found = Pass::new(options, &mut table, &mut builder).describe(list, unit, 0, buffers);
    let Ok(used) = builder.finish(found.id) else { return best };
    with_tree(best, Some((Node::root(words.split_at(used).0), found.cost)), out)
}

/// A draft in `words` and its cost, if it fits, and whether it is a long triangle of loops.
const fn draft_in<'w>(
    sketch: Node<'_>,
    options: &Options,
    steps: &mut i64,
    items: &mut [i64],
    words: &'w mut [i64],
) -> (Option<(Node<'w>, Cost)>, bool) {
    // Even under a small budget, what repeats becomes a loop.
    let given = max(*steps, CONST_STEPS / 4);
    let (mut left, mut out, mut seen) = (given, Builder::new(words), [0; SEEN]);
    let mut drafter = Drafter::new(options, &mut left, &mut seen, items, &mut out);
    let (root, cost) = drafter.draft(sketch);
    let is_triangle = drafter.is_triangle(cost);
    *steps -= given - left;
    match out.finish(root) {
        Ok(used) => (Some((Node::root(words.split_at(used).0), cost)), is_triangle),
        Err(_) => (None, false),
    }
}

/// The cheaper of `best` and a tree with its cost.
const fn with_tree(best: Found, tree: Option<(Node<'_>, Cost)>, out: &mut Builder<'_>) -> Found {
    let Some((node, cost)) = tree else { return best };
    if cost >= best.cost {
        return best;
    }
    // A large tree shares its blocks already. A copy only drops the nodes that are not used.
    let root = if node.words.len() > LARGEST_COPIED {
        out.restart_as(node)
    } else {
        out.copy_sharing(node, &mut [0; SEEN])
    };
    Found { root, cost, ..best }
}
