//! A lower bound on the cost of a `strc` for a block of a nest.
//!
//! The bound knows a piece by its level and its length, and ignores where it lies. It looks for the
//! cheapest pieces that are long enough together, which no real `strc` can beat. It has three
//! stages, and stops at the first that reaches the cost to beat:
//!
//! 1. Any `strc` of two pieces costs at least as much as one of two `con`s, which is 22 by default.
//!    That settles `vec(3,100,vec(3,4,con(1)))`, which costs 18.
//! 2. `rough` adds up the least costs of the piece of the highest level and of its siblings.
//! 3. `several` tries each level and each range of lengths for the longest piece, and bounds the
//!    remaining pieces in the same way.
//!
//! A function that takes a `cap` or a `best` returns the lesser of that and its bound. "Bounds" in
//! docs/internals/nests.md has the proofs.

use super::block_bounds::BlockBounds;
use super::{MAX_LOOPS, Nest};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, Prices};

/// The most pieces that are chosen one by one. Each takes a few of the 128 stack frames that const
/// evaluation allows.
const MAX_PIECES: u8 = 5;

/// The pieces of a `strc` that are still to be chosen.
#[derive(Clone, Copy)]
pub(super) struct Remainder {
    /// The level of the block that they are in.
    pub top: usize,
    /// Their total length is at least this.
    pub len: u64,
    /// Their true length is a multiple of this.
    pub unit: u64,
    /// No piece is longer.
    pub longest: u64,
}

/// A range `low..=high` for the iterations of a piece. A search moves it from the longest lengths
/// down, and halves it wherever it cannot rule out the whole range.
pub(super) struct LengthRange {
    pub low: u64,
    pub high: u64,
}

impl LengthRange {
    /// The first range: the upper half of `1..=high`.
    pub const fn up_to(high: u64) -> Self {
        Self { low: high / 2 + 1, high }
    }

    /// Narrows the range to its upper half. Returns false if it is a single length already.
    pub const fn halve(&mut self) -> bool {
        let can = self.low < self.high;
        self.low += (self.high - self.low).div_ceil(2);
        can
    }

    /// Moves to the lengths just below. The new range is about twice as wide, but covers at most
    /// the upper half of what is left.
    pub const fn descend(&mut self) {
        let (width, high) = (self.high - self.low + 1, self.low - 1);
        *self = Self { low: if width < high / 4 { high - 2 * width } else { high / 2 } + 1, high };
    }
}

pub(super) struct StrcBound<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub blocks: BlockBounds<'a>,
    /// For each level, a lower bound for one aligned iteration. The main loop sets it.
    pub one_iteration: [Cost; MAX_LOOPS],
    /// For each level, a lower bound for any pieces that together are as long as an iteration.
    siblings: [Cost; MAX_LOOPS],
    /// How many levels `blocks` has bounds for. They are found on demand, since most nests are
    /// proved without any.
    levels_done: usize,
    /// How many calls of `several` are under way.
    chosen: u8,
}

impl<'a> StrcBound<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        let (blocks, none) = (BlockBounds::new(nest, prices, steps), [0; MAX_LOOPS]);
        Self {
            nest,
            prices,
            blocks,
            one_iteration: none,
            siblings: none,
            levels_done: 0,
            chosen: 0,
        }
    }

    /// Bounds a `strc` of two or more children for a block of level `top`, at least `len` long.
    pub const fn strc(&mut self, top: usize, len: u64, cap: Cost) -> Cost {
        let Prices { strc, per_piece: piece, con, .. } = *self.prices;
        // This is `Prices::least_strc`, written out because a call is a step of const evaluation.
        if strc + 2 * (piece + con) >= cap {
            return cap;
        }
        while self.levels_done <= top {
            self.levels_done += 1;
            self.bound_level(self.levels_done - 1);
        }
        let rough = self.rough(top, top, len, true, cap - strc);
        if strc + rough >= cap {
            return cap;
        }
        let rest =
            Remainder { top, len, unit: self.nest.loops[top].iteration_len, longest: u64::MAX };
        strc + max(rough, self.several(rest, cap - strc))
    }

    /// Fills in the bounds for the blocks of the next level, from the shortest on.
    const fn bound_level(&mut self, level: usize) {
        let (prices, iteration_len) = (self.prices, self.nest.loops[level].iteration_len);
        // The cheapest block of a level contains no other of that level, so its bound needs only
        // the lower levels.
        let floor = self.blocks.by_lower_levels(level, iteration_len, self.one_iteration[level]);
        let floor = self.strc(level, iteration_len, floor);
        self.blocks.start_level(level, floor);
        self.siblings[level] = self.rough(level, self.nest.depth, iteration_len, false, NEVER);
        // An aligned block costs at least as much as one iteration, unless it contains a `strc` of
        // two or more iterations.
        self.blocks.levels[level].aligned =
            self.strc(level, 2 * iteration_len, self.one_iteration[level]);

        let stretch = self.nest.longest_stretch(level, self.nest.depth);
        // With free lookups, or in a contiguous loop, one range for the level is enough.
        let ignores_length =
            prices.lookup == 0 || level == 0 && self.nest.loops[0].boundary_step == 1;
        let mut iterations = if ignores_length { stretch } else { 2 };
        while iterations < stretch && self.blocks.steps > 0 && self.blocks.has_capacity() {
            // A block is copies of a shorter block of this level, or of a lower level, or a `strc`.
            // One strided node covers any length, so the bound rises no further than that.
            let (len, strided) = (iterations.saturating_mul(iteration_len), prices.strided + floor);
            let cost = self.blocks.copies(level, level, iterations, false, strided);
            let cost = self.blocks.by_lower_levels(level, len, cost);
            let cost = self.strc(level, len, cost);
            iterations = self.blocks.add_range(level, iterations, cost);
            if cost == strided {
                break;
            }
        }
        self.blocks.end_level();
    }

    /// Bounds pieces of total length `len` by the highest level among them, which is at most
    /// `highest`. They cost at least one piece of that level, and a lookup for each stretch of that
    /// level in `len`. With `has_siblings` there are two or more pieces, and the others are
    /// together at least one iteration long.
    const fn rough(
        &mut self,
        highest: usize,
        top: usize,
        len: u64,
        has_siblings: bool,
        mut best: Cost,
    ) -> Cost {
        let mut level = highest + 1;
        while level > 0 {
            level -= 1;
            self.blocks.steps -= 5;
            let iterations = len / self.nest.loops[level].iteration_len - has_siblings as u64;
            let lookups = self.prices.lookups(iterations / self.nest.longest_stretch(level, top));
            if lookups >= best {
                break;
            }
            let siblings = if has_siblings { self.siblings[level] } else { 0 };
            best = min(best, self.least_piece(level) + lookups + siblings);
        }
        best
    }

    /// No piece of a level costs less. Above level 0, a piece is a node over a block.
    const fn least_piece(&self, level: usize) -> Cost {
        self.blocks.levels[level].floor + if level == 0 { 0 } else { self.prices.repeat }
    }

    /// Bounds one or more pieces, with what the `strc` pays for them.
    pub const fn pieces(&mut self, rest: Remainder, cap: Cost) -> Cost {
        let (per_piece, least) = (self.prices.per_piece, self.by_density(rest, cap));
        let (mut best, mut level) = (cap, if rest.len <= rest.longest { rest.top + 1 } else { 0 });
        while level > 0 && least < best {
            level -= 1;
            let iterations = (rest.len - 1) / self.nest.loops[level].iteration_len + 1;
            best = per_piece + self.blocks.piece(level, rest.top, iterations, best - per_piece);
        }
        if least < best { max(least, self.several(rest, best)) } else { least }
    }

    /// Bounds two or more pieces, with what the `strc` pays for them, by trying each level for the
    /// longest.
    pub const fn several(&mut self, rest: Remainder, cap: Cost) -> Cost {
        let least = 2 * (self.prices.per_piece + self.prices.con);
        if least >= cap || self.blocks.steps < 0 || self.chosen == MAX_PIECES {
            return min(least, cap);
        }
        self.chosen += 1;
        let (mut best, mut level) = (cap, rest.top + 1);
        while level > 0 {
            level -= 1;
            self.blocks.steps -= 1;
            if self.blocks.levels[level].floor < best {
                best = self.with_longest(rest, level, best);
            }
        }
        self.chosen -= 1;
        best
    }

    /// Bounds two or more pieces of which the longest is of `level`. For each range of lengths,
    /// that piece is priced at the shortest, and the others as if it had the longest.
    const fn with_longest(&mut self, rest: Remainder, level: usize, mut best: Cost) -> Cost {
        let (per_piece, iteration_len) =
            (self.prices.per_piece, self.nest.loops[level].iteration_len);
        let unit = if iteration_len < rest.unit { iteration_len } else { rest.unit };
        let floor = per_piece + self.least_piece(level);
        // A piece of `all` iterations covers the whole length, and stands for all longer ones.
        let (all, most) = ((rest.len - 1) / iteration_len + 1, rest.longest / iteration_len);
        let mut lengths = LengthRange::up_to(if most < all { most } else { all });
        // A lower bound for the other pieces. It can only rise as the longest gets shorter.
        let mut others = per_piece + self.prices.con;
        while lengths.high > 0 && floor + others < best {
            self.blocks.steps -= 10;
            if self.blocks.steps < 0 {
                return floor + others;
            }
            let high_len = lengths.high * iteration_len;
            let longest = if lengths.high == all { rest.longest } else { high_len };
            // If pieces this short are too dear for their length, shorter ones are too.
            if longest < rest.len && self.by_density(Remainder { longest, ..rest }, best) == best {
                break;
            }
            let least = per_piece
                + self.blocks.piece(level, rest.top, lengths.low, best - others - per_piece);
            if least + others < best {
                let len = if high_len + unit < rest.len { rest.len - high_len } else { unit };
                let rest = Remainder { top: rest.top, len, unit, longest };
                others = max(others, self.pieces(rest, best - least));
            }
            if least + others >= best || !lengths.halve() {
                best = min(best, least + others);
                lengths.descend();
            }
        }
        best
    }

    /// Bounds pieces by their total length, times the least cost per displacement of any one piece
    /// of at most `rest.longest`.
    pub const fn by_density(&mut self, rest: Remainder, cap: Cost) -> Cost {
        let (prices, len) = (self.prices, rest.len as i128);
        let longest = if rest.longest < rest.len { rest.longest as i128 } else { len };
        let run = self.nest.longest_run(rest.top) as i128;
        let run = if run < longest { run } else { longest };
        let cons = ((prices.per_piece + prices.con) as i128 * len + run - 1) / run;
        let (mut best, mut level) =
            (if cons < cap as i128 { cons as Cost } else { cap }, rest.top + 1);
        self.blocks.steps -= 6;
        while level > 0 {
            level -= 1;
            self.blocks.steps -= 3;
            let iteration_len = self.nest.loops[level].iteration_len;
            let lookups = prices
                .lookups(rest.len / iteration_len / self.nest.longest_stretch(level, rest.top));
            if lookups >= best {
                break;
            }
            // Each piece pays for a node and a block. It also pays two lookups to the `strc`, which
            // cover two of its stretches, and its node has an entry for each further stretch.
            let nodes = (prices.repeat + self.blocks.levels[level].floor) as i128 * len / longest;
            let per_piece = prices.per_piece as i128 * len / longest;
            let cost =
                nodes + if per_piece > lookups as i128 { per_piece } else { lookups as i128 };
            if iteration_len <= rest.longest / 2 && cost < best as i128 {
                best = cost as Cost;
            }
        }
        best
    }
}
