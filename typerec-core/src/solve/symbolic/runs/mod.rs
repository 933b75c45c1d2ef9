//! The exact search over a few runs of any length.
//!
//! It never visits each displacement. It lists the repetitions as *spans*, bounds every segment by
//! those, and then tries only the cuts that a span fixes. docs/runs.md has the arguments.

mod amount;
mod anchors;
mod blocks;
mod bounds;
mod build;
mod list;
mod nodes;
mod over_blocks;
mod over_con;
mod over_runs;
mod path;
mod pieces;
mod roots;
mod span;
mod survey;

use anchors::MAX_ANCHORS;
use blocks::{Block, Content, Goal, KEYS, MAX_BLOCKS};
use bounds::BOUND_WORDS;
pub(crate) use list::{MAX_RUNS, Runs};
use path::{MAX_STOPS, Stop};
use span::{Form, SPAN_WORDS, Span};
use survey::Survey;

use super::MAX_ENTRIES;
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{Found, take};
use crate::tree::Builder;

/// The steps here for each of the caller's. These count every call and turn of a loop, as rustc does,
/// and the caller's only about a third of them.
const STEPS_FOR_EACH: i64 = 3;

const MAX_PIECES: usize = 4096;

/// The scratch words for [`solve`].
pub(crate) const SCRATCH_WORDS: usize =
    MAX_ENTRIES as usize + 2 * MAX_ANCHORS + SPAN_WORDS + BOUND_WORDS;

/// The last `head` displacements of run `first`, up to the first `tail` of run `first + gaps`.
#[derive(Clone, Copy)]
struct Segment {
    first: usize,
    gaps: usize,
    head: i64,
    tail: i64,
}

impl Segment {
    const fn contiguous(len: i64) -> Self {
        Self { first: 0, gaps: 0, head: len, tail: len }
    }
}

#[derive(Clone, Copy)]
enum Child {
    Con(i64),
    Block(u16),
    /// `con(1)`, with each run as a bucket of an `idxbuc`, or as buckets of a `vecbuc` with this stride.
    Runs(Option<i64>),
}

/// A child of a `strc`: `len` displacements, as one or more copies.
#[derive(Clone, Copy)]
struct Piece {
    len: i64,
    child: Child,
}

struct Search<'a> {
    runs: &'a Runs,
    prices: &'a Prices,
    survey: Survey<'a>,
    /// Room for the first displacements of some copies.
    starts: &'a mut [i64],
    blocks: [Block; MAX_BLOCKS],
    /// By key, the latest block.
    latest: [Option<u16>; KEYS],
    block_count: usize,
    pieces: [Piece; MAX_PIECES],
    piece_count: usize,
    /// The anchored heads of blocks, and what the block costs with each.
    anchors: &'a mut [[i64; 2]],
    anchor_count: usize,
    /// The children that the walks under way have passed.
    passed: u8,
    stops: [Stop; MAX_STOPS],
    stop_count: usize,
}

/// Builds the best tree found for one or more runs.
pub(crate) const fn solve(
    runs: &Runs,
    prices: &Prices,
    steps: &mut i64,
    scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Found> {
    let mut runs = *runs;
    let budget = steps.saturating_mul(STEPS_FOR_EACH) - runs.compare();
    let (runs, gaps) = (&runs, runs.count - 1);
    let segment = Segment { first: 0, gaps, head: runs.len[0], tail: runs.len[gaps] };
    let is_shifted = runs.first[0] != 0;
    let (starts, mut scratch) = scratch.split_at_mut(MAX_ENTRIES as usize);
    let anchors = take(&mut scratch, 2 * MAX_ANCHORS).as_chunks_mut().0;
    let mut search = Search {
        runs,
        prices,
        survey: Survey::new(runs, prices, budget, scratch),
        starts,
        blocks: [Block::new(segment, Goal::Tree, NEVER); MAX_BLOCKS],
        latest: [None; KEYS],
        block_count: 0,
        pieces: [Piece { len: 0, child: Child::Con(0) }; MAX_PIECES],
        piece_count: 0,
        anchors,
        anchor_count: 0,
        passed: 0,
        stops: [Stop::START; MAX_STOPS],
        stop_count: 0,
    };
    let best = search.solve(segment, is_shifted, NEVER);
    let floor = if search.survey.steps < 0 { prices.con } else { search.survey.floor };
    *steps = search.survey.steps.div_euclid(STEPS_FOR_EACH);
    let Some((cost, child)) = best else { return None };
    Some(Found { root: search.build(child, out), cost, lower_bound: min(cost, floor) })
}

impl Search<'_> {
    /// The least cost of a segment and its tree, if that is below `cap`.
    const fn solve(
        &mut self,
        segment: Segment,
        is_shifted: bool,
        cap: Cost,
    ) -> Option<(Cost, Child)> {
        if segment.gaps == 0 && !is_shifted {
            let con = self.prices.con;
            return if con < cap { Some((con, Child::Con(segment.head))) } else { None };
        }
        let goal = if is_shifted { Goal::ShiftedTree } else { Goal::Tree };
        let (place, mut least) = (self.find(segment, goal), 0);
        if let Some(id) = place.id {
            match self.blocks[id] {
                Block { cost, .. } if cost >= cap => return None,
                Block { cost, content: Content::Nothing, .. } => least = cost,
                Block { cost, .. } => return Some((cost, Child::Block(id as u16))),
            }
        }
        // The whole list gets some tree even so.
        if segment.gaps + 1 < self.runs.count && segment.gaps > 0 && self.survey.steps < 0 {
            return None;
        }
        let mut block = Block::new(segment, goal, cap);
        self.try_repetitions(&mut block);
        if segment.gaps > 0 && self.prices.least_strc() < block.cost {
            self.try_pieces(&mut block, least);
        }
        self.survey.steps -= 6;
        match (self.store(place, block.cost, block.content), block.content) {
            (None, _) | (_, Content::Nothing) => None,
            (Some(id), _) => Some((block.cost, Child::Block(id))),
        }
    }

    /// The positions in the list where a segment starts and ends.
    const fn positions(&self, segment: &Segment) -> (i64, i64) {
        let position = &self.runs.position;
        if segment.gaps == 0 {
            // Only a prefix of the list is ever a block without gaps.
            return (0, segment.head);
        }
        (
            position[segment.first + 1] - segment.head,
            position[segment.first + segment.gaps] + segment.tail,
        )
    }
}

impl Child {
    /// The child of a span that repeats a `con` of a known length.
    const fn of(span: &Span) -> Self {
        match span.form {
            Form::Con(unit) => Self::Con(unit),
            Form::Strided(stride) => Self::Runs(Some(stride)),
            _ => Self::Runs(None),
        }
    }
}
