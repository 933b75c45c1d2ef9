//! The lazy search: a branch and bound that proves least costs for lists of millions of
//! displacements. It needs an allocator, so it runs in the macro and at run time.
//!
//! A tree's root is a `con`, a node over copies of a *block*, or a `strc` of *pieces*. The best
//! `strc` is a shortest path whose edges are pieces, and the cost of a piece depends on the cost of
//! its block. Solving every block would take far too long. So each segment that the search asks
//! about is a `Subproblem` with a lower and an upper bound, which all equal segments share, and
//! its bounds are tightened only while the lower one says that it might be part of the best tree.
//!
//! Take ten copies of `0 1 3` at stride 10, followed by `200 201 ... 219`, with the default costs:
//!
//! 1. The whole list is not copies of a longer block, so the best tree without a `strc` is an `idx`
//!    of all 50 displacements. It costs 62, which is the upper bound.
//! 2. The shortest path is a `vec` over `0 1 3` and then a `con`. That block is not solved yet, and
//!    counts as 12, the least for anything with a gap. So no `strc` costs less than 34.
//! 3. The block is solved, and costs 15. The shortest path stays the same, and now costs 37. All
//!    its blocks are solved, so it is optimal.
//!
//! | File | Job |
//! |---|---|
//! | This one | The entry points, and the store of subproblems |
//! | `roots.rs` | Bounds a subproblem by each root that it can have |
//! | `strc.rs` | Bounds a `strc` in rounds, as in steps 2 and 3 |
//! | `chains.rs` | Finds the adjacent copies, from which the edges come |
//! | `path.rs`, `buckets.rs` | One shortest-path pass |
//! | `node_costs.rs` | The cost of one node, by its entries |
//! | `differences.rs`, `suffixes.rs` | Compare two segments in constant time |
//! | `fallback.rs` | Improves the tree if the proof does not finish |
//! | `build.rs` | Builds the tree of an upper bound |
//! | `work.rs` | Counts steps against the budget |
//!
//! "The search" in docs/internals/algorithm.md has the argument for each pruning rule.

mod buckets;
mod build;
mod chains;
mod differences;
mod fallback;
mod path;
mod roots;
mod strc;
mod suffixes;
mod work;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

use super::prices::{Cost, NEVER, Prices};
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::Tree;
use differences::Differences;
use fallback::LengthSamples;
pub use work::Work;

/// The steps charged for each displacement when the suffix index is built.
const INDEX_STEPS: usize = 24;

/// With a budget of fewer steps than this for each displacement, building the index does not pay.
pub(super) const LEAST_STEPS: u64 = 64;

/// Returns the best tree found for a list, and a lower bound on the least cost.
///
/// The list must not be empty, and the distance between any two displacements must fit in an `i64`.
/// Whatever the budget, the search tries every tree without a `strc`, and makes one shortest-path
/// pass with blocks of a single displacement.
pub fn solve(list: &[i64], options: &Options, work: &mut Work) -> Result<(Tree, Cost), TreeError> {
    let mut search = LazySearch::new(list, options, work);
    let root = search.solve_prefix(list.len());
    Ok((search.tree(root)?, search.subproblems[root].lower))
}

/// Solves a long loop from a few of its periods. Returns the best tree found for one period, and a
/// lower bound for any `periods` or more of them.
///
/// The list must be `periods + 1` evenly spaced copies of a block of two or more displacements, and
/// must have no shorter period. See "Long loops" in docs/internals/algorithm.md.
pub(super) fn solve_periodic(
    list: &[i64],
    periods: u8,
    options: &Options,
    work: &mut Work,
) -> Result<(Tree, Cost), TreeError> {
    let mut search = LazySearch::new(list, options, work);
    let (period, prices) = (list.len() / (usize::from(periods) + 1), search.prices);
    let root = search.solve_prefix(period);
    search.index();
    let mut lower_of = |class, len, cap| {
        let problem = search.subproblem(class, ListSegment { start: 0, len });
        search.tighten(problem, cap, u64::MAX);
        search.subproblems[problem].lower
    };
    // A tree for the loop is a node over whole periods, which cost at least `some`, or else it is
    // local, and costs at least `all`.
    let one = lower_of(TreeClass::Any, period, NEVER);
    let some = one.min(lower_of(TreeClass::Local(2), 3 * period, one));
    let all = lower_of(TreeClass::Local(periods), list.len(), prices.repeat + some);
    Ok((search.tree(root)?, all.min(prices.repeat + some)))
}

struct LazySearch<'a> {
    differences: Differences<'a>,
    prices: Prices,
    work: &'a mut Work,
    subproblems: Subproblems,
    /// Whether the chains of some segment could not all be listed. The proof then stops.
    is_over_capacity: bool,
    /// By length, the costs that the fallback has found for blocks with gaps.
    samples: BTreeMap<u32, LengthSamples>,
}

impl<'a> LazySearch<'a> {
    fn new(list: &'a [i64], options: &Options, work: &'a mut Work) -> Self {
        Self {
            differences: Differences::new(list),
            prices: Prices::new(options),
            work,
            subproblems: Subproblems::default(),
            is_over_capacity: false,
            samples: BTreeMap::new(),
        }
    }

    /// Solves the first `len` displacements at their true position. The proof may take half of the
    /// budget, and the fallback gets the rest.
    fn solve_prefix(&mut self, len: usize) -> SubproblemId {
        let class = if self.differences.list[0] == 0 { TreeClass::Any } else { TreeClass::Shifted };
        let root = self.subproblem(class, ListSegment { start: 0, len });
        self.expand(root);
        if !self.subproblems[root].is_settled() {
            self.index();
            self.work.hold_back(self.work.left() / 2);
            self.tighten(root, NEVER, u64::MAX);
            self.work.hold_back(0);
            self.run_fallback(root);
        }
        root
    }

    /// Builds the suffix index, if that leaves enough of the budget to use it.
    fn index(&mut self) {
        let len = self.differences.list.len();
        if !self.differences.is_indexed() && self.work.left() >= len as u64 * LEAST_STEPS {
            self.work.spend(INDEX_STEPS * len);
            self.differences.build_index();
            self.subproblems.key_by_content(&self.differences);
        }
    }
}

/// The `len` consecutive displacements of the list from position `start` on.
#[derive(Clone, Copy, Debug)]
struct ListSegment {
    start: usize,
    len: usize,
}

/// Which trees of a segment a subproblem is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum TreeClass {
    /// All trees of the segment, moved to start at 0.
    Any,
    /// All trees of a prefix, at its true position.
    Shifted,
    /// The trees whose root is a `strc`. Its indices absorb any shift, so the position is
    /// irrelevant.
    Strc,
    /// The *local* trees for this many periods or more of a periodic list: those in which no block
    /// is a whole number of periods long. The segment has one period more. Only the lower bound is
    /// used. See "Powers" in docs/internals/algorithm.md.
    Local(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct SubproblemId(NonZeroU32);

/// What is known of the least cost of a segment, among one class of trees.
struct Subproblem {
    class: TreeClass,
    segment: ListSegment,
    /// No tree of the class costs less.
    lower: Cost,
    /// The cost of a tree that can be built.
    upper: Cost,
    /// The roots that might still be the best. It is `None` until the subproblem is expanded.
    roots: Option<Vec<RootCandidate>>,
    /// For [`TreeClass::Strc`], the pieces of the tree that costs `upper`.
    pieces: Vec<StrcPiece>,
    /// The most rounds that the fallback has given this subproblem.
    fallback_rounds: u32,
}

/// A possible root: a node of this cost over copies of `child`. For a `strc` the cost is 0, and the
/// child is the same segment in [`TreeClass::Strc`].
#[derive(Clone, Copy)]
struct RootCandidate {
    cost: Cost,
    child: SubproblemId,
}

/// A child of a `strc`.
#[derive(Clone, Copy)]
struct StrcPiece {
    /// Where it ends, as a position in the segment of the `strc`.
    end: u32,
    /// The block that it makes copies of, or `None` for a `con`.
    block: Option<SubproblemId>,
}

impl Subproblem {
    /// Whether the least cost is known.
    fn is_settled(&self) -> bool {
        self.lower >= self.upper
    }
}

/// All subproblems. Segments that are equal up to a shift share one.
#[derive(Default)]
struct Subproblems {
    all: Vec<Subproblem>,
    by_content: BTreeMap<ContentKey, SubproblemId>,
}

/// Orders subproblems so that, if one equal to a given segment exists, it is next to that segment's
/// key. Equal segments start suffixes that are adjacent in sorted order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ContentKey {
    class: TreeClass,
    len: u32,
    rank: u32,
}

impl Subproblems {
    fn key(differences: &Differences<'_>, class: TreeClass, segment: ListSegment) -> ContentKey {
        ContentKey { class, len: segment.len as u32, rank: differences.rank(segment.start) }
    }

    /// Renews the keys after the index is built, since that changes the ranks.
    fn key_by_content(&mut self, differences: &Differences<'_>) {
        let ids = core::mem::take(&mut self.by_content).into_values();
        // `collect` would compile a sorting algorithm for this one use.
        for id in ids {
            self.by_content.insert(Self::key(differences, self[id].class, self[id].segment), id);
        }
    }

    /// The subproblem of this segment or of an equal one, if there is one yet.
    fn find(
        &self,
        differences: &Differences<'_>,
        class: TreeClass,
        segment: ListSegment,
    ) -> Option<SubproblemId> {
        let key = Self::key(differences, class, segment);
        let is_equal = |&(other, &id): &(&ContentKey, &SubproblemId)| {
            (other.class, other.len) == (key.class, key.len)
                && differences.same(self[id].segment.start, segment.start, segment.len)
        };
        let above = self.by_content.range(key..).next().filter(is_equal);
        above
            .or_else(|| self.by_content.range(..key).next_back().filter(is_equal))
            .map(|(_, &id)| id)
    }

    fn add(&mut self, differences: &Differences<'_>, problem: Subproblem) -> SubproblemId {
        let id = SubproblemId(NonZeroU32::MIN.saturating_add(self.all.len() as u32));
        self.by_content.insert(Self::key(differences, problem.class, problem.segment), id);
        self.all.push(problem);
        id
    }
}

impl Index<SubproblemId> for Subproblems {
    type Output = Subproblem;

    fn index(&self, id: SubproblemId) -> &Subproblem {
        &self.all[id.0.get() as usize - 1]
    }
}

impl IndexMut<SubproblemId> for Subproblems {
    fn index_mut(&mut self, id: SubproblemId) -> &mut Subproblem {
        &mut self.all[id.0.get() as usize - 1]
    }
}
