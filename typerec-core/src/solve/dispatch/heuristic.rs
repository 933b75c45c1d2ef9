//! The order of the stages that give a good tree where the exact solvers have proved none.
//!
//! The greedy tree comes first. If it is a loop nest or a triangle, it can be proved optimal after
//! all. Otherwise the local search tries to improve it. Each stage builds in scratch words, so one
//! that runs out of them leaves the best tree so far intact.

use crate::integers::{max, min};
use crate::options::Options;
use crate::solve::heuristic::greedy::{GreedyPass, ITEM_WORDS};
use crate::solve::heuristic::{BuiltNode, improve, triangle};
use crate::solve::linear::{self, Buffers, Chain, LinearPass, Subtree};
use crate::solve::nest::{self, Nest};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{CONST_STEPS, Found, take};
use crate::tree::{Builder, Kind, Node};

/// The size of the hash table through which equal subtrees are shared.
pub(super) const INTERN_SLOTS: usize = 4096;

/// The most words of a result that are worth copying node by node.
const LARGEST_COPIED: usize = 1024;

/// The words of the greedy tree's builder, for each item.
const GREEDY_WORDS: usize = 10;

/// The words of the local search's builder, for each of its records.
const IMPROVED_WORDS: usize = 6;

/// The most steps that the greedy pass takes for each word of a source tree.
const STEPS_FOR_EACH_WORD: i64 = 24;

/// The greedy pass can hold one item for each word of the source tree, and this many more.
const SPARE_ITEMS: usize = 1024;

/// The spare items if the options forbid `strc`, where whole subtrees may have to be listed.
const SPARE_ITEMS_TO_LIST: usize = 1 << 14;

/// The local search can hold one record of each kind for each word of the source tree, and this
/// many more.
const SPARE_RECORDS: usize = 1536;
/// The fewest steps that the local search spends on a record. So the steps bound how many it can
/// use.
const STEPS_FOR_EACH_RECORD: i64 = 64;

/// The longest `idx` that gets the linear pass. Up to here, both it and the greedy pass fit within
/// rustc's limit on steps.
const LONGEST_SCANNED: u64 = 8192;

/// How many items the greedy pass can hold, and how many records of each kind the local search can.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    items: usize,
    records: usize,
}

impl Capacity {
    /// The capacity for a source tree, or `None` if the steps are too few to read it.
    pub const fn new(source: Node<'_>, options: &Options, steps: i64) -> Option<Self> {
        let words = source.words.len();
        if words as i64 * STEPS_FOR_EACH_WORD > steps {
            return None;
        }
        let items = words + if options.strc { SPARE_ITEMS } else { SPARE_ITEMS_TO_LIST };
        let records = min((words + SPARE_RECORDS) as i64, steps / STEPS_FOR_EACH_RECORD);
        Some(Self { items, records: records as usize + 1 })
    }
}

/// The memory and the steps that the heuristic may use.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub capacity: Capacity,
    /// The steps for the greedy pass. The local search gets as many again.
    pub steps: i64,
    /// Whether enough steps are left for the nest solver, which can take as many as the local
    /// search.
    pub may_solve_nest: bool,
}

/// A finished tree in scratch words, and its cost.
#[derive(Clone, Copy)]
struct Candidate<'w> {
    root: Node<'w>,
    cost: Cost,
}

/// The result of the greedy pass.
struct GreedyTree<'w> {
    /// The tree, unless it did not fit.
    tree: Option<Candidate<'w>>,
    /// Whether it is a long triangle of loops, which the local search is not expected to improve.
    is_triangle: bool,
}

/// The scratch words for [`solve`]. The local search reuses the words of the greedy pass's items.
pub(super) const fn scratch_words(source: Node<'_>, options: &Options, steps: i64) -> usize {
    let Some(Capacity { items, records }) = Capacity::new(source, options, steps) else { return 0 };
    let search = (improve::RECORD_SET_WORDS + IMPROVED_WORDS) * records;
    GREEDY_WORDS * items + max((ITEM_WORDS * items) as i64, search as i64) as usize
}

/// The cheaper of `best` and the heuristic's tree.
pub(super) const fn solve(
    source: Node<'_>,
    mut best: Found,
    options: &Options,
    Allowance { capacity, mut steps, mut may_solve_nest }: Allowance,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let (prices, mut for_search) = (Prices::new(options), steps);
    let words = take(&mut scratch, GREEDY_WORDS * capacity.items);
    let items = scratch.split_at_mut(ITEM_WORDS * capacity.items).0;
    let GreedyTree { tree: mut greedy, is_triangle } =
        greedy_in(source, options, &mut steps, items, words);
    if is_triangle && options.strc {
        return with_tree(best, greedy, out);
    }
    // Any steps that the greedy pass took beyond its own are taken from the local search.
    for_search += min(steps, 0);
    if may_solve_nest
        && let Some(Candidate { root: tree, .. }) = greedy
        && let Some(nest) = Nest::of_tree(tree)
    {
        best = best.or(nest::solve(&nest, &prices, out));
        if best.cost == best.lower_bound {
            return best;
        }
        (may_solve_nest, for_search) = (false, for_search / 4);
    }
    if let Some(Candidate { root: tree, cost }) = greedy
        && let Some(bound) = triangle::lower_bound(tree, &prices)
    {
        best.lower_bound = max(best.lower_bound, bound);
        if cost == bound {
            return with_tree(best, greedy, out);
        }
    }
    if !options.strc {
        // Without `strc`, the greedy tree expands its loops to indices. The local search needs to
        // see the loops, so it is guided by a second greedy tree that may use `strc`.
        best = with_tree(best, greedy, out);
        if steps / 2 < source.words.len() as i64 * STEPS_FOR_EACH_WORD {
            return best;
        }
        for_search = min(for_search, steps);
        let guide = greedy_in(source, &options.strc(true), &mut steps, items, words).tree;
        greedy =
            if let Some(guide) = guide { Some(Candidate { cost: NEVER, ..guide }) } else { None };
    }
    let Some(Candidate { root: tree, cost }) = greedy else { return best };

    let words = take(&mut scratch, IMPROVED_WORDS * capacity.records);
    let records = take(&mut scratch, improve::RECORD_SET_WORDS * capacity.records);
    let (cap, mut steps, mut improved) = (min(cost, best.cost), for_search, Builder::new(words));
    if let Some(BuiltNode { node: root, cost }) =
        improve::search(tree, cap, &prices, &mut steps, records, &mut improved)
        && let Ok(used) = improved.finish(root)
    {
        let node = Node::root(words.split_at(used).0);
        if may_solve_nest
            && steps > for_search / 2
            && let Some(nest) = Nest::of_tree(node)
        {
            best = best.or(nest::solve(&nest, &prices, out));
        }
        return with_tree(best, Some(Candidate { root: node, cost }), out);
    }
    with_tree(best, greedy, out)
}

/// The cheaper of `best` and the tree of the linear pass, if the source is one `idx` over a `con`.
/// The linear pass finds unevenly spaced copies anywhere in it, which the greedy pass finds only if
/// they make up the whole list.
#[allow(clippy::large_stack_arrays, reason = "const evaluation has no heap")]
pub(super) const fn or_linear_pass(
    source: Node<'_>,
    best: Found,
    options: &Options,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Found {
    let is_table = matches!(source.kind(), Kind::Idx) && matches!(source.child().kind(), Kind::Con);
    if !is_table || source.count() > LONGEST_SCANNED {
        return best;
    }
    let list = source.entries();
    let (starts, words) = scratch.split_at_mut(list.len());
    let buffers = Buffers { chains: &mut [Chain::NONE; LONGEST_SCANNED as usize / 16], starts };
    let (mut builder, mut table) = (Builder::new(words), [0; linear::TABLE_SLOTS]);
    let unit = Subtree::con(source.child().len(), options.costs.con as Cost, &mut builder);
    let found = LinearPass::new(options, &mut table, &mut builder).describe(list, unit, 0, buffers);
    let Ok(used) = builder.finish(found.id) else { return best };
    let root = Node::root(words.split_at(used).0);
    with_tree(best, Some(Candidate { root, cost: found.cost }), out)
}

/// Builds the greedy tree in `words`.
const fn greedy_in<'w>(
    source: Node<'_>,
    options: &Options,
    steps: &mut i64,
    items: &mut [i64],
    words: &'w mut [i64],
) -> GreedyTree<'w> {
    // The pass gets some steps under any budget, so that repeats always become loops.
    let given = max(*steps, CONST_STEPS / 4);
    let (mut left, mut out, mut seen) = (given, Builder::new(words), [0; INTERN_SLOTS]);
    let mut pass = GreedyPass::new(options, &mut left, &mut seen, items, &mut out);
    let BuiltNode { node: root, cost } = pass.build(source);
    let is_triangle = pass.is_triangle(cost);
    *steps -= given - left;
    match out.finish(root) {
        Ok(used) => {
            let root = Node::root(words.split_at(used).0);
            GreedyTree { tree: Some(Candidate { root, cost }), is_triangle }
        }
        Err(_) => GreedyTree { tree: None, is_triangle: false },
    }
}

/// The cheaper of `best` and a candidate, which is then copied to `out`.
const fn with_tree(best: Found, tree: Option<Candidate<'_>>, out: &mut Builder<'_>) -> Found {
    let Some(Candidate { root: node, cost }) = tree else { return best };
    if cost >= best.cost {
        return best;
    }
    // A large tree shares its blocks already, so it is moved as a whole. Copying it node by node
    // would only drop the unused nodes.
    let root = if node.words.len() > LARGEST_COPIED {
        out.restart_as(node)
    } else {
        out.copy_sharing(node, &mut [0; INTERN_SLOTS])
    };
    Found { root, cost, ..best }
}
