//! The local search: looking for a cheaper tree near the greedy tree.
//!
//! It uses the recurrence of the exact solvers. A `strc` is a shortest path whose edges are `con`s
//! and nodes over copies of a block, and each block is solved in the same way, once for all its
//! copies. But it tries only the cuts and block lengths that the loops of the greedy tree suggest.
//! So its work depends on the size of that tree, and not on the number of displacements.
//!
//! Every tree that it returns is correct. None is proved optimal, and no pruning rule here is
//! claimed to keep an optimum. docs/internals/heuristic.md has the design.
//!
//! # Example
//!
//! ```text
//! 0, 2..=11, 13..=22, 24..=32
//!
//! given   strc(3,<0,2,24>,<con(1),vec(2,11,con(10)),con(9)>)    costs 36
//! found   vec(3,11,idx(10,<0,2,3,...,10>,con(1)))               costs 28
//! ```
//!
//! 1. The given tree is indexed, so that the list can be read at any position.
//! 2. The scan takes the loop `vec(2,11,...)`, whose period is 10 displacements, and extends it
//!    both ways as far as that period holds. Here the *repetition* turns out to be the whole list.
//! 3. The sweep goes from cut to cut. At position 0 it solves the block `0, 2..=10`, and at
//!    position 1 the block `2..=11`. These are two *rotations* of the repetition's block. Three
//!    copies of the first reach the end of the list, and that `vec` is the cheapest tree.
//!
//! # Files
//!
//! | File | Job |
//! |---|---|
//! | [`index`] | Reads the greedy tree as a list, and compares parts of that list (step 1) |
//! | [`scan`] | Lists the repetitions (step 2) |
//! | [`sweep`] | Finds the shortest path through one segment (step 3) |
//! | [`chain`] | Prices the nodes over the copies of one block, for the sweep |
//! | [`early_exit`] | Predicts whether the steps will last |
//! | [`build`] | Builds the tree that was chosen |
//!
//! This file holds the entry point and the memo of solved blocks.

mod build;
mod chain;
mod early_exit;
mod index;
mod scan;
mod sweep;

use super::BuiltNode;
use early_exit::{EarlyExit, VERTICES_PER_CHECK};
use index::{IndexTerm, PositionIndex};
use scan::{Repetition, RepetitionScan, ScanCounts, ScanStretch, SkippedRange};
use sweep::{ActiveSet, Sweep};

use crate::records::{Record, record, take_records};
use crate::solve::prices::{Cost, Prices};
use crate::tree::{Builder, Node};

/// The longest list that is searched. A sum of a few positions must fit in an `i64`.
const MAX_LEN: u64 = 1 << 59;

/// The deepest nesting of blocks. Each level takes five of const evaluation's 128 stack frames.
const MAX_NESTING: usize = 12;

/// The fewest steps that a search takes for each term of the index, and for each repetition. A
/// search that could not finish even at these rates is not begun.
const STEPS_PER_TERM: i64 = 50;
const STEPS_PER_REPETITION: i64 = 120;

/// The capacity of the memo, and its number of hash values.
const MAX_BLOCKS: usize = 512;
const HASH_VALUES: usize = 127;

/// The scratch words for one record of each kind. The scratch is split into equally many of each.
/// There are two arrays of [`PathPiece`]s: the vertices, and the pieces of the solved blocks.
pub(crate) const RECORD_SET_WORDS: usize = IndexTerm::WORDS
    + ScanStretch::WORDS
    + Repetition::WORDS
    + SkippedRange::WORDS
    + 2 * PathPiece::WORDS;

record! {
    /// A child of a `strc`, or the root of a segment if it is the only piece of its path.
    struct PathPiece {
        /// The position at which it ends.
        end: i64,
        /// The vertex at which it starts, counted from the first vertex of its segment.
        from: i64,
        /// Its constructor, as `Kind as i64`.
        kind: i64,
        /// The length of the block that it repeats.
        period: i64,
        /// The index of that block in the memo, or [`PROGRESSION`].
        block: i64,
        stride: i64,
        substride: i64,
    }
}

/// Stands for a block of evenly spaced displacements, which needs no entry in the memo.
const PROGRESSION: i64 = -1;

/// A solved segment and its cost.
#[derive(Clone, Copy)]
struct PricedBlock {
    /// Its index in the memo, or `None` for a progression that is a `con` or a `vec` over `con(1)`.
    block: Option<usize>,
    cost: Cost,
}

/// The segment at the positions `start..end`. With `is_shifted`, its tree must start at its true
/// displacement instead of at 0.
#[derive(Clone, Copy)]
struct SweepSegment {
    start: i64,
    end: i64,
    is_shifted: bool,
}

/// The tree of a segment, as the range `from..to` of the search's `pieces`, in reverse order.
#[derive(Clone, Copy)]
struct BlockTree {
    cost: Cost,
    is_strc: bool,
    from: usize,
    to: usize,
}

/// The distances from the first displacement of a segment to its middle one and to its last. Copies
/// have equal fingerprints, and most other segments do not.
#[derive(Clone, Copy)]
struct Fingerprint {
    middle: i64,
    last: i64,
}

/// An entry of the memo: a segment that was searched, and that stands for all its copies.
#[derive(Clone, Copy)]
struct SearchedBlock {
    segment: SweepSegment,
    fingerprint: Fingerprint,
    /// The cap of the latest search. If `solved` is `None`, that search found no tree below it.
    cap: Cost,
    solved: Option<BlockTree>,
    /// The node, once it has been built.
    built: Option<BuiltNode>,
    /// The previous entry with the same hash value.
    earlier: Option<usize>,
}

/// The state of one local search.
struct LocalSearch<'s, 'a> {
    /// The list. It also holds the steps that are left.
    index: PositionIndex<'a>,
    prices: &'s Prices,
    /// With fewer steps left than this, the search is *throttled*: it leaves out what seldom pays.
    throttle_below: i64,
    early_exit: EarlyExit<'s>,
    /// The repetitions that the scan found, ordered by start.
    repetitions: &'s [Repetition],
    repetition_count: usize,
    /// The ranges that the scan skipped, in order.
    skipped: &'s [SkippedRange],
    skipped_count: usize,
    /// A stack of the vertices of the sweeps that are under way. A vertex is a cut at which pieces
    /// may start, and is stored as the cheapest piece that ends there.
    vertices: &'s mut [PathPiece],
    vertex_count: usize,
    /// The pieces of the solved blocks.
    pieces: &'s mut [PathPiece],
    piece_count: usize,
    /// The memo, which is a hash table with chaining.
    blocks: [SearchedBlock; MAX_BLOCKS],
    block_count: usize,
    /// For each hash value, the latest entry of the memo.
    latest: [Option<usize>; HASH_VALUES],
    /// How many sweeps are under way.
    nesting: usize,
}

/// Looks for a tree with the displacements of `greedy` that costs less than `cap`. If it finds one
/// within the steps, it builds it and returns its root and its cost.
///
/// The greedy tree must have no empty part. Its only shift may be that of the whole list, so every
/// other subtree starts at 0.
pub(crate) const fn search(
    greedy: Node<'_>,
    cap: Cost,
    prices: &Prices,
    steps: &mut i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<BuiltNode> {
    let (capacity, scratch) = (scratch.len() / RECORD_SET_WORDS, &mut scratch);
    let terms = take_records(scratch, capacity);
    let stretches = take_records(scratch, capacity);
    let repetitions = take_records(scratch, capacity);
    if greedy.len() > MAX_LEN {
        return None;
    }
    let Some(mut index) = PositionIndex::new(greedy, terms, *steps) else { return None };
    if index.steps < STEPS_PER_TERM * index.term_count as i64 {
        return None;
    }
    let skipped = take_records(scratch, capacity);
    let ScanCounts { stretch_count, repetition_count, skipped_count } =
        RepetitionScan::run(&mut index, prices, stretches, repetitions, skipped);
    if index.steps < STEPS_PER_REPETITION * repetition_count as i64 {
        return None;
    }
    let whole = SweepSegment { start: 0, end: index.len, is_shifted: index.at(0) != 0 };
    let unused = SearchedBlock {
        segment: whole,
        fingerprint: Fingerprint { middle: 0, last: 0 },
        cap,
        solved: None,
        built: None,
        earlier: None,
    };
    let mut search = LocalSearch {
        throttle_below: index.steps / 2,
        early_exit: EarlyExit::new(stretches.split_at(stretch_count).0),
        index,
        prices,
        repetitions,
        repetition_count,
        skipped,
        skipped_count,
        vertices: take_records(scratch, capacity),
        vertex_count: 0,
        pieces: take_records(scratch, capacity),
        piece_count: 0,
        blocks: [unused; MAX_BLOCKS],
        block_count: 0,
        latest: [None; HASH_VALUES],
        nesting: 0,
    };
    let found = search.run(whole, cap, out);
    *steps = search.index.steps;
    found
}

impl LocalSearch<'_, '_> {
    /// Solves and builds the whole list, unless the steps run out.
    const fn run(
        &mut self,
        whole: SweepSegment,
        cap: Cost,
        out: &mut Builder<'_>,
    ) -> Option<BuiltNode> {
        let Some(PricedBlock { block, .. }) = self.solve(whole, cap, &ActiveSet::START) else {
            return None;
        };
        let built = self.build(block, whole, out);
        if self.index.steps < 0 { None } else { Some(built) }
    }

    /// Solves a segment, if a tree for it is found below `cap`. `active` holds the repetitions
    /// around the segment's start.
    const fn solve(
        &mut self,
        segment: SweepSegment,
        cap: Cost,
        active: &ActiveSet,
    ) -> Option<PricedBlock> {
        let (index, len) = (&mut self.index, segment.end - segment.start);
        index.steps -= 6;
        let first = index.at(segment.start);
        let fingerprint = Fingerprint {
            middle: index.at(segment.start + len / 2) - first,
            last: index.at(segment.end - 1) - first,
        };
        if len == 1
            || fingerprint.last % (len - 1) == 0
                && index.progression(segment.start).end >= segment.end
        {
            let step = if len == 1 { 1 } else { fingerprint.last / (len - 1) };
            if let Some(cost) = self.progression_cost(segment, step) {
                return if cost < cap { Some(PricedBlock { block: None, cost }) } else { None };
            }
        }
        if cap <= self.prices.least_gapped() || self.nesting == MAX_NESTING {
            return None;
        }
        let Some(block) = self.block_of(segment, fingerprint) else { return None };
        if self.blocks[block].solved.is_none() && self.blocks[block].cap < cap {
            self.nesting += 1;
            let solved = Sweep::run(self, segment, cap, active);
            self.nesting -= 1;
            self.blocks[block] = SearchedBlock { segment, cap, solved, ..self.blocks[block] };
        }
        match self.blocks[block].solved {
            Some(BlockTree { cost, .. }) if cost < cap => {
                Some(PricedBlock { block: Some(block), cost })
            }
            _ => None,
        }
    }

    /// The cost of a progression, if its best tree is plainly a `con` or a `vec` over `con(1)`.
    const fn progression_cost(&self, segment: SweepSegment, step: i64) -> Option<Cost> {
        let prices = self.prices;
        if step == 1 {
            return Some(prices.con + if segment.is_shifted { prices.shift } else { 0 });
        }
        let is_vec = !segment.is_shifted && prices.vec == prices.repeat;
        if is_vec { Some(prices.vec + prices.con) } else { None }
    }

    /// The entry of the memo that a segment is a copy of, or else a new one. Returns `None` if the
    /// memo is full.
    const fn block_of(&mut self, segment: SweepSegment, fingerprint: Fingerprint) -> Option<usize> {
        let len = segment.end - segment.start;
        let key = ((len ^ fingerprint.middle ^ fingerprint.last << 1) as u64 % HASH_VALUES as u64)
            as usize;
        let mut candidate = self.latest[key];
        while let Some(block) = candidate {
            let SearchedBlock { segment: other, fingerprint: its_fingerprint, earlier, .. } =
                self.blocks[block];
            self.index.steps -= 1;
            if other.end - other.start == len
                && other.is_shifted == segment.is_shifted
                && its_fingerprint.middle == fingerprint.middle
                && its_fingerprint.last == fingerprint.last
                && self.index.matched(other.start, segment.start, 1, len) == len
            {
                return candidate;
            }
            candidate = earlier;
        }
        if self.block_count == MAX_BLOCKS {
            return None;
        }
        self.blocks[self.block_count] = SearchedBlock {
            segment,
            fingerprint,
            cap: 0,
            solved: None,
            built: None,
            earlier: self.latest[key],
        };
        self.latest[key] = Some(self.block_count);
        self.block_count += 1;
        self.latest[key]
    }

    /// Whether the scan visited a position, and so has listed the loops around it.
    const fn was_scanned(&mut self, position: i64) -> bool {
        let (mut low, mut high) = (0, self.skipped_count);
        while low < high {
            let middle = (low + high) / 2;
            if self.skipped[middle].end <= position {
                low = middle + 1;
            } else {
                high = middle;
            }
            self.index.steps -= 1;
        }
        low == self.skipped_count || position < self.skipped[low].start
    }

    /// Adds a vertex. If there is no capacity for it, the search ends as if it had run out of
    /// steps.
    ///
    /// The sweep of the whole list also checks its progress here. If it is too slow to finish, the
    /// search is throttled. If it is throttled already, it ends.
    const fn push_vertex(&mut self, piece: PathPiece) {
        if self.vertex_count == self.vertices.len() {
            self.index.steps = -1;
        } else {
            self.vertices[self.vertex_count] = piece;
            self.vertex_count += 1;
        }
        if self.nesting == 1
            && self.vertex_count.is_multiple_of(VERTICES_PER_CHECK)
            && self.early_exit.is_too_slow(piece.end, self.index.steps)
        {
            if self.index.steps < self.throttle_below {
                self.index.steps = -1;
            }
            self.throttle_below = i64::MAX;
        }
    }

    /// Follows the path back from its last piece, and stores its pieces. Returns `None` if they do
    /// not fit.
    const fn keep_path(
        &mut self,
        mut piece: PathPiece,
        first_vertex: usize,
        cost: Cost,
        is_strc: bool,
    ) -> Option<BlockTree> {
        let from = self.piece_count;
        while self.piece_count < self.pieces.len() {
            self.pieces[self.piece_count] = piece;
            self.piece_count += 1;
            self.index.steps -= 2;
            if piece.from == 0 {
                return Some(BlockTree { cost, is_strc, from, to: self.piece_count });
            }
            piece = self.vertices[first_vertex + piece.from as usize];
        }
        None
    }
}
