//! The runs solver: a least-cost tree for a list of at most 64 contiguous runs, of any lengths.
//!
//! The bytes of a struct are such a list. The solver never visits single displacements, so its work
//! depends on the number of runs and not on their lengths. The difficulty is that a least-cost tree
//! may cut the list *inside* a run, where there can be billions of positions to choose from.
//!
//! # Example
//!
//! ```text
//! 0, 2..=11, 13..=22, 24..=32                 four runs, of lengths 1, 10, 10 and 9
//!
//! strc(3,<0,2,24>,<con(1),vec(2,11,con(10)),con(9)>)    cuts only at gaps, and costs 36
//! vec(3,11,idx(10,<0,2,3,...,10>,con(1)))               cuts before 11 and 22, and costs 28
//! ```
//!
//! 1. The solver lists every *span*, which is a node over copies that starts in one run and ends in
//!    a later one. The `vec(2,11,con(10))` is a span from run 1 to run 2. The `vec(3,11,...)` is a
//!    span from run 0 to run 3, over a block with one gap.
//! 2. From the spans it computes a lower bound for the segments between any two runs.
//! 3. It solves the whole list as a segment. The root of a segment is a span or a `strc`, and the
//!    best children (*pieces*) of a `strc` are a shortest path whose edges are `con`s and spans.
//!    The block that a span repeats, here `0, 2..=10`, is solved in the same way.
//!
//! # Files
//!
//! | File | Job |
//! |---|---|
//! | [`list`] | Reads a source tree as runs, and compares sequences of runs |
//! | [`span`] | Defines spans, and stores them |
//! | [`scan`] | Lists the spans (step 1) |
//! | [`bounds`] | Computes the lower bounds (step 2) |
//! | [`roots`] | Tries each span as the root of a segment |
//! | [`path`] | Finds the shortest path for a `strc` |
//! | [`edges`] | Tries each span as an edge of that path |
//! | [`pinning`] | Finds the few cuts worth trying for a span that could start anywhere in a run |
//! | [`heads`] | The arithmetic on the unknown position of such a cut |
//! | [`memo`] | Remembers the result for each segment |
//! | [`build`] | Builds the tree that was chosen |
//!
//! docs/internals/runs.md argues that no pruning rule loses an optimum. Where a fixed capacity
//! leaves trees untried, [`SpanScan::note_untried`] lowers the bound that is returned. A search
//! that runs out of steps returns only the trivial bound.

mod bounds;
mod build;
mod edges;
mod heads;
mod list;
mod memo;
mod path;
mod pinning;
mod roots;
mod scan;
mod span;

use bounds::BOUND_WORDS;
pub(crate) use list::{MAX_RUNS, Runs};
use memo::{Answer, HASH_VALUES, MEMO_CAPACITY, MemoEntry, Query};
use path::{MAX_VERTICES, RunVertex};
use pinning::{MAX_PINNED_HEADS, PinnedHead};
use scan::SpanScan;
use span::{RunSpan, SPAN_WORDS, SpanKind};

use super::MAX_ENTRIES;
use crate::integers::min;
use crate::records::{Record, take_records};
use crate::solve::Found;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::Builder;

/// How many of this solver's steps make one step of the caller's budget. This solver counts every
/// call and every loop turn, as rustc does. The caller's steps count about a third of those.
const STEPS_PER_CALLER_STEP: i64 = 3;

/// The most pieces that are stored, for all solved segments together.
const MAX_PIECES: usize = 4096;

/// The scratch words for [`solve`].
pub(crate) const SCRATCH_WORDS: usize =
    MAX_ENTRIES as usize + PinnedHead::WORDS * MAX_PINNED_HEADS + SPAN_WORDS + BOUND_WORDS;

/// A segment of the list: the last `head` displacements of run `first`, then whole runs, and then
/// the first `tail` displacements of run `first + gaps`.
#[derive(Clone, Copy)]
struct RunSegment {
    first: usize,
    gaps: usize,
    head: i64,
    tail: i64,
}

impl RunSegment {
    /// A segment without gaps. All of one length are equal, so it need not say where it lies.
    const fn contiguous(len: i64) -> Self {
        Self { first: 0, gaps: 0, head: len, tail: len }
    }
}

/// The block that a root or a piece is made of.
#[derive(Clone, Copy)]
enum BlockRef {
    /// A `con` of this length.
    Con(i64),
    /// The tree in this entry of the memo.
    Memo(u16),
    /// `con(1)` under a bucket node with a substride of 1. The node is a `vecbuc` with this stride,
    /// or for `None` an `idxbuc` with one bucket for each run.
    Buckets(Option<i64>),
}

/// A child of a `strc`. It covers `len` displacements with one or more copies of a block.
#[derive(Clone, Copy)]
struct RunPiece {
    len: i64,
    child: BlockRef,
}

/// The tree of a segment, and its cost.
#[derive(Clone, Copy)]
struct PricedTree {
    cost: Cost,
    tree: BlockRef,
}

/// The state of one solve.
struct RunSolver<'a> {
    runs: &'a Runs,
    prices: &'a Prices,
    /// The spans and the lower bounds. It also holds the steps that are left.
    scan: SpanScan<'a>,
    /// A buffer for the first displacement of each copy, while a node is built.
    starts: &'a mut [i64],
    /// The memo, which is a hash table with chaining.
    memo: [MemoEntry; MEMO_CAPACITY],
    /// For each hash value, the latest entry of the memo.
    latest: [Option<u16>; HASH_VALUES],
    memo_len: usize,
    /// The pieces of the `strc`s in the memo.
    pieces: [RunPiece; MAX_PIECES],
    piece_count: usize,
    /// The pinned heads of the blocks in the memo.
    pinned_heads: &'a mut [PinnedHead],
    pinned_count: usize,
    /// How many pieces the walks of [`pinning`] that are under way have passed.
    walk_depth: u8,
    /// A stack of the vertices of the path searches that are under way. A block is solved in the
    /// middle of the search around it, and its vertices lie on top.
    vertices: [RunVertex; MAX_VERTICES],
    vertex_count: usize,
}

/// Builds the best tree found for one or more runs, and subtracts the work from `steps`.
pub(crate) const fn solve(
    runs: &Runs,
    prices: &Prices,
    steps: &mut i64,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Found> {
    let mut runs = *runs;
    let budget = steps.saturating_mul(STEPS_PER_CALLER_STEP) - runs.find_recurrences();
    let (runs, gaps) = (&runs, runs.count - 1);
    let segment = RunSegment { first: 0, gaps, head: runs.len[0], tail: runs.len[gaps] };
    let is_shifted = runs.first[0] != 0;
    let (starts, mut scratch) = scratch.split_at_mut(MAX_ENTRIES as usize);
    let pinned_heads = take_records(&mut scratch, MAX_PINNED_HEADS);
    let mut solver = RunSolver {
        runs,
        prices,
        scan: SpanScan::new(runs, prices, budget, scratch),
        starts,
        memo: [MemoEntry::new(segment, Query::Tree, NEVER); MEMO_CAPACITY],
        latest: [None; HASH_VALUES],
        memo_len: 0,
        pieces: [RunPiece { len: 0, child: BlockRef::Con(0) }; MAX_PIECES],
        piece_count: 0,
        pinned_heads,
        pinned_count: 0,
        walk_depth: 0,
        vertices: [RunVertex::START; MAX_VERTICES],
        vertex_count: 0,
    };
    let best = solver.solve(segment, is_shifted, NEVER);
    let lower_bound = if solver.scan.steps < 0 { prices.con } else { solver.scan.untried_bound };
    *steps = solver.scan.steps.div_euclid(STEPS_PER_CALLER_STEP);
    let Some(PricedTree { cost, tree }) = best else { return None };
    Some(Found { root: solver.build(tree, out), cost, lower_bound: min(cost, lower_bound) })
}

impl RunSolver<'_> {
    /// The least cost of a segment and its tree, if that cost is below `cap`.
    ///
    /// With `is_shifted`, the tree must start at the segment's true displacement instead of at 0.
    const fn solve(
        &mut self,
        segment: RunSegment,
        is_shifted: bool,
        cap: Cost,
    ) -> Option<PricedTree> {
        if segment.gaps == 0 && !is_shifted {
            let con = PricedTree { cost: self.prices.con, tree: BlockRef::Con(segment.head) };
            return if con.cost < cap { Some(con) } else { None };
        }
        let query = if is_shifted { Query::ShiftedTree } else { Query::Tree };
        let (slot, mut least) = (self.find(segment, query), 0);
        if let Some(id) = slot.id {
            match self.memo[id] {
                MemoEntry { cost, .. } if cost >= cap => return None,
                // An earlier search with a lower cap failed, so that cap is a lower bound.
                MemoEntry { cost, answer: Answer::Nothing, .. } => least = cost,
                MemoEntry { cost, .. } => {
                    return Some(PricedTree { cost, tree: BlockRef::Memo(id as u16) });
                }
            }
        }
        // Once the steps have run out, inner blocks with gaps are given up. The whole list is still
        // solved, so that there is some tree to return.
        if segment.gaps + 1 < self.runs.count && segment.gaps > 0 && self.scan.steps < 0 {
            return None;
        }
        let mut entry = MemoEntry::new(segment, query, cap);
        self.try_roots(&mut entry);
        if segment.gaps > 0 && self.prices.least_strc() < entry.cost {
            self.try_strc(&mut entry, least);
        }
        self.scan.steps -= 6;
        match (self.store(slot, entry.cost, entry.answer), entry.answer) {
            (None, _) | (_, Answer::Nothing) => None,
            (Some(id), _) => Some(PricedTree { cost: entry.cost, tree: BlockRef::Memo(id) }),
        }
    }

    /// The positions in the list where a segment starts and ends.
    const fn positions(&self, segment: &RunSegment) -> (i64, i64) {
        let position = &self.runs.position;
        if segment.gaps == 0 {
            // A segment without gaps is in the memo only if it is shifted, and so is a prefix.
            return (0, segment.head);
        }
        (
            position[segment.first + 1] - segment.head,
            position[segment.first + segment.gaps] + segment.tail,
        )
    }
}

impl BlockRef {
    /// The block of a span that repeats a `con` of a known length.
    const fn of(span: &RunSpan) -> Self {
        match span.kind {
            SpanKind::Con(unit) => Self::Con(unit),
            SpanKind::Strided(stride) => Self::Buckets(Some(stride)),
            _ => Self::Buckets(None),
        }
    }
}
