//! The exact recurrence, over the few cuts and block lengths that a draft suggests.
//!
//! A `strc` is a shortest path whose edges are `con`s and nodes over copies of a block, and each block
//! is solved in the same way. All work is on the draft's outline, so it never follows the number of
//! displacements. Nothing here proves anything. See docs/composition.md.

mod build;
mod chain;
mod outline;
mod pace;
mod survey;
mod sweep;

use build::Built;
use outline::{Outline, Term};
use pace::{Pace, STOPS_FOR_EACH_CHECK};
use survey::{Repetition, Stretch, Survey};
use sweep::{Context, Sweep};

use crate::solve::prices::{Cost, Prices};
use crate::solve::take;
use crate::tree::{Builder, Node};

/// The longest list, so that sums of a few positions fit.
const MAX_LEN: u64 = 1 << 59;

/// The deepest nesting of blocks, which each take five of rustc's 128 frames.
const MAX_NESTING: usize = 12;

/// The fewest steps that a search takes for each term and repetition. One that can't end is not begun.
const STEPS_FOR_EACH_TERM: i64 = 50;
const STEPS_FOR_EACH_REPETITION: i64 = 120;

const MAX_BLOCKS: usize = 512;
const KEYS: usize = 127;

/// The scratch words for each term, stretch, repetition, stop and piece that there is room for.
pub(crate) const PLACE_WORDS: usize = 8 + 6 + 4 + 2 + 7 + 7;

/// A child of a `strc`, or a root: `[end, the stop where it starts, kind, the length of its block,
/// that block or -1 for a progression, stride, substride]`.
type Piece = [i64; 7];

/// A block, or `None` for a progression that is one `con` or one `vec` over it, and its cost.
type Priced = (Option<usize>, Cost);

/// The positions `start..end`, at their true displacements or moved to start at 0.
#[derive(Clone, Copy)]
struct Segment {
    start: i64,
    end: i64,
    is_shifted: bool,
}

/// The tree of a segment. Its pieces are stored from the last to the first.
#[derive(Clone, Copy)]
struct Solved {
    cost: Cost,
    is_strc: bool,
    from: usize,
    to: usize,
}

/// A segment that was searched, and that stands for all its copies.
#[derive(Clone, Copy)]
struct Block {
    segment: Segment,
    /// The distances from its first displacement to the middle one and to the last.
    spans: [i64; 2],
    /// If it is not solved, no tree was found below `cap`.
    cap: Cost,
    solved: Option<Solved>,
    built: Option<Built>,
    /// The block before with the same key.
    earlier: Option<usize>,
}

struct Search<'s, 'a> {
    outline: Outline<'a>,
    prices: &'s Prices,
    /// With fewer steps left than this, what seldom pays is left out.
    reserve: i64,
    pace: Pace<'s>,
    repetitions: &'s [Repetition],
    repetition_count: usize,
    /// The positions that the survey left out, in order.
    gaps: &'s [[i64; 2]],
    gap_count: usize,
    /// For each cut of the sweeps under way, the cheapest piece that ends there.
    stops: &'s mut [Piece],
    stop_count: usize,
    pieces: &'s mut [Piece],
    piece_count: usize,
    blocks: [Block; MAX_BLOCKS],
    block_count: usize,
    /// By key, the latest block.
    latest: [Option<usize>; KEYS],
    nesting: usize,
}

/// Builds a tree with the displacements of `draft` that costs less than `cap`, if it finds one within
/// the steps. The draft has no empty part, and no shift but that of its first displacement.
pub(crate) const fn refine(
    draft: Node<'_>,
    cap: Cost,
    prices: &Prices,
    steps: &mut i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Built> {
    let (each, room) = (scratch.len() / PLACE_WORDS, &mut scratch);
    let terms: &mut [Term] = take(room, 8 * each).as_chunks_mut().0;
    let stretches: &mut [Stretch] = take(room, 6 * each).as_chunks_mut().0;
    let repetitions: &mut [Repetition] = take(room, 4 * each).as_chunks_mut().0;
    if draft.len() > MAX_LEN {
        return None;
    }
    let Some(mut outline) = Outline::new(draft, terms, *steps) else { return None };
    if outline.steps < STEPS_FOR_EACH_TERM * outline.used as i64 {
        return None;
    }
    let gaps = take(room, 2 * each).as_chunks_mut().0;
    let [stretch_count, repetition_count, gap_count] =
        Survey::run(&mut outline, prices, stretches, repetitions, gaps);
    if outline.steps < STEPS_FOR_EACH_REPETITION * repetition_count as i64 {
        return None;
    }
    let whole = Segment { start: 0, end: outline.len, is_shifted: outline.at(0) != 0 };
    let unused =
        Block { segment: whole, spans: [0; 2], cap, solved: None, built: None, earlier: None };
    let mut search = Search {
        reserve: outline.steps / 2,
        pace: Pace::new(stretches.split_at(stretch_count).0),
        outline,
        prices,
        repetitions,
        repetition_count,
        gaps,
        gap_count,
        stops: take(room, 7 * each).as_chunks_mut().0,
        stop_count: 0,
        pieces: take(room, 7 * each).as_chunks_mut().0,
        piece_count: 0,
        blocks: [unused; MAX_BLOCKS],
        block_count: 0,
        latest: [None; KEYS],
        nesting: 0,
    };
    let found = search.run(whole, cap, out);
    *steps = search.outline.steps;
    found
}

impl Search<'_, '_> {
    /// Solves and builds the whole list, unless the steps run out.
    const fn run(&mut self, whole: Segment, cap: Cost, out: &mut Builder<'_>) -> Option<Built> {
        let Some((block, _)) = self.solve(whole, cap, &Context::START) else { return None };
        let built = self.build(block, whole, out);
        if self.outline.steps < 0 { None } else { Some(built) }
    }

    /// Solves a segment, if a tree for it is found below `cap`.
    const fn solve(&mut self, segment: Segment, cap: Cost, context: &Context) -> Option<Priced> {
        let (outline, len) = (&mut self.outline, segment.end - segment.start);
        outline.steps -= 6;
        let first = outline.at(segment.start);
        let spans =
            [outline.at(segment.start + len / 2) - first, outline.at(segment.end - 1) - first];
        if len == 1
            || spans[1] % (len - 1) == 0 && outline.progression(segment.start).end >= segment.end
        {
            let step = if len == 1 { 1 } else { spans[1] / (len - 1) };
            if let Some(cost) = self.progression_cost(segment, step) {
                return if cost < cap { Some((None, cost)) } else { None };
            }
        }
        if cap <= self.prices.least_gapped() || self.nesting == MAX_NESTING {
            return None;
        }
        let Some(block) = self.block_of(segment, spans) else { return None };
        if self.blocks[block].solved.is_none() && self.blocks[block].cap < cap {
            self.nesting += 1;
            let solved = Sweep::run(self, segment, cap, context);
            self.nesting -= 1;
            self.blocks[block] = Block { segment, cap, solved, ..self.blocks[block] };
        }
        match self.blocks[block].solved {
            Some(Solved { cost, .. }) if cost < cap => Some((Some(block), cost)),
            _ => None,
        }
    }

    /// The least cost of a progression, if that is plain to see.
    const fn progression_cost(&self, segment: Segment, step: i64) -> Option<Cost> {
        let prices = self.prices;
        if step == 1 {
            return Some(prices.con + if segment.is_shifted { prices.shift } else { 0 });
        }
        let is_vec = !segment.is_shifted && prices.vec == prices.repeat;
        if is_vec { Some(prices.vec + prices.con) } else { None }
    }

    /// The block that a segment is a copy of, or a new one if there is room.
    const fn block_of(&mut self, segment: Segment, spans: [i64; 2]) -> Option<usize> {
        let len = segment.end - segment.start;
        let key = ((len ^ spans[0] ^ spans[1] << 1) as u64 % KEYS as u64) as usize;
        let mut candidate = self.latest[key];
        while let Some(block) = candidate {
            let Block { segment: other, spans: its_spans, earlier, .. } = self.blocks[block];
            self.outline.steps -= 1;
            if other.end - other.start == len
                && other.is_shifted == segment.is_shifted
                && its_spans[0] == spans[0]
                && its_spans[1] == spans[1]
                && self.outline.matched(other.start, segment.start, 1, len) == len
            {
                return candidate;
            }
            candidate = earlier;
        }
        if self.block_count == MAX_BLOCKS {
            return None;
        }
        self.blocks[self.block_count] =
            Block { segment, spans, cap: 0, solved: None, built: None, earlier: self.latest[key] };
        self.latest[key] = Some(self.block_count);
        self.block_count += 1;
        self.latest[key]
    }

    /// Whether the survey saw the loops around a position.
    const fn was_surveyed(&mut self, position: i64) -> bool {
        let (mut low, mut high) = (0, self.gap_count);
        while low < high {
            let middle = (low + high) / 2;
            if self.gaps[middle][1] <= position {
                low = middle + 1;
            } else {
                high = middle;
            }
            self.outline.steps -= 1;
        }
        low == self.gap_count || position < self.gaps[low][0]
    }

    /// Running out of room ends the search, as running out of steps does. One that is too slow turns
    /// frugal, and then ends.
    const fn push_stop(&mut self, piece: Piece) {
        if self.stop_count == self.stops.len() {
            self.outline.steps = -1;
        } else {
            self.stops[self.stop_count] = piece;
            self.stop_count += 1;
        }
        if self.nesting == 1
            && self.stop_count.is_multiple_of(STOPS_FOR_EACH_CHECK)
            && self.pace.is_too_slow(piece[0], self.outline.steps)
        {
            if self.outline.steps < self.reserve {
                self.outline.steps = -1;
            }
            self.reserve = i64::MAX;
        }
    }

    /// Stores the path that ends with `piece`.
    const fn keep_path(
        &mut self,
        mut piece: Piece,
        first_stop: usize,
        cost: Cost,
        is_strc: bool,
    ) -> Option<Solved> {
        let from = self.piece_count;
        while self.piece_count < self.pieces.len() {
            self.pieces[self.piece_count] = piece;
            self.piece_count += 1;
            self.outline.steps -= 2;
            if piece[1] == 0 {
                return Some(Solved { cost, is_strc, from, to: self.piece_count });
            }
            piece = self.stops[first_stop + piece[1] as usize];
        }
        None
    }
}
