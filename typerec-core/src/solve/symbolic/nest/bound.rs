//! A lower bound for the blocks of a loop nest whose root is a `strc`.
//!
//! The bound knows a piece by its level and its length, but not by its place, and looks for the
//! cheapest pieces that are long enough together. "Bounds" in docs/nests.md has the argument.
//!
//! Each search takes a `cap`, and gives the least of that and its bound.

use super::blocks::Blocks;
use super::{MAX_LOOPS, Nest};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, Prices};

/// The most pieces that are chosen one by one. Const evaluation has room for 128 frames in all.
const MOST_PIECES: u8 = 5;

/// The pieces of a `strc` that are still to be chosen.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    /// The level of the block that they are in.
    pub top: usize,
    pub len: u64,
    /// Their true length is a multiple of this.
    pub unit: u64,
    /// No piece is longer.
    pub longest: u64,
}

/// The iterations that a piece may have, in ranges from the highest down. A range that can't be
/// ruled out as a whole is halved.
pub(super) struct Lengths {
    pub low: u64,
    pub high: u64,
}

impl Lengths {
    pub const fn up_to(high: u64) -> Self {
        Self { low: high / 2 + 1, high }
    }

    /// Keeps the upper half of the range for now, unless it is one length.
    pub const fn halve(&mut self) -> bool {
        let can = self.low < self.high;
        self.low += (self.high - self.low).div_ceil(2);
        can
    }

    pub const fn descend(&mut self) {
        let (width, high) = (self.high - self.low + 1, self.low - 1);
        *self = Self { low: if width < high / 4 { high - 2 * width } else { high / 2 } + 1, high };
    }
}

pub(super) struct Bound<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub blocks: Blocks<'a>,
    /// For each level, a cost that no tree for the first iteration is below.
    pub iterations: [Cost; MAX_LOOPS],
    /// For each level, a cost that no pieces as long as an iteration are below.
    siblings: [Cost; MAX_LOOPS],
    /// The levels that are known to `blocks`. Most nests are proved before any is needed.
    known: usize,
    chosen: u8,
}

impl<'a> Bound<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        let (blocks, none) = (Blocks::new(nest, prices, steps), [0; MAX_LOOPS]);
        Self { nest, prices, blocks, iterations: none, siblings: none, known: 0, chosen: 0 }
    }

    /// Bounds a `strc` of two or more children for a block of level `top`, at least `len` long.
    pub const fn strc(&mut self, top: usize, len: u64, cap: Cost) -> Cost {
        let Prices { strc, piece, con, .. } = *self.prices;
        if strc + 2 * (piece + con) >= cap {
            return cap;
        }
        while self.known <= top {
            self.known += 1;
            self.learn(self.known - 1);
        }
        let rough = self.rough(top, top, len, true, cap - strc);
        if strc + rough >= cap {
            return cap;
        }
        let rest = Rest { top, len, unit: self.nest.loops[top].block, longest: u64::MAX };
        strc + max(rough, self.several(rest, cap - strc))
    }

    /// Bounds the blocks of the next level, from the shortest on.
    const fn learn(&mut self, level: usize) {
        let (prices, block) = (self.prices, self.nest.loops[level].block);
        // The cheapest block of a level has no other within it, so it needs lower levels only.
        let floor = self.blocks.by_lower_levels(level, block, self.iterations[level]);
        let floor = self.strc(level, block, floor);
        self.blocks.open(level, floor);
        self.siblings[level] = self.rough(level, self.nest.depth, block, false, NEVER);
        self.blocks.levels[level].aligned = self.strc(level, 2 * block, self.iterations[level]);

        let stretch = self.nest.longest_stretch(level, self.nest.depth);
        let is_flat = prices.lookup == 0 || level == 0 && self.nest.loops[0].joint == 1;
        let mut iterations = if is_flat { stretch } else { 2 };
        while iterations < stretch && self.blocks.steps > 0 && self.blocks.has_room() {
            let (len, strided) = (iterations.saturating_mul(block), prices.strided + floor);
            let cost = self.blocks.copies(level, level, iterations, false, strided);
            let cost = self.blocks.by_lower_levels(level, len, cost);
            let cost = self.strc(level, len, cost);
            iterations = self.blocks.extend(level, iterations, cost);
            if cost == strided {
                break;
            }
        }
        self.blocks.close();
    }

    /// Bounds pieces by the highest level among them, and a lookup for each stretch of that level.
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
            let iterations = len / self.nest.loops[level].block - has_siblings as u64;
            let lookups = self.prices.lookups(iterations / self.nest.longest_stretch(level, top));
            if lookups >= best {
                break;
            }
            let siblings = if has_siblings { self.siblings[level] } else { 0 };
            best = min(best, self.least_piece(level) + lookups + siblings);
        }
        best
    }

    const fn least_piece(&self, level: usize) -> Cost {
        self.blocks.levels[level].floor + if level == 0 { 0 } else { self.prices.repeat }
    }

    /// Bounds one or more pieces, with what the `strc` pays for them.
    pub const fn pieces(&mut self, rest: Rest, cap: Cost) -> Cost {
        let (paid, least) = (self.prices.piece, self.by_density(rest, cap));
        let (mut best, mut level) = (cap, if rest.len <= rest.longest { rest.top + 1 } else { 0 });
        while level > 0 && least < best {
            level -= 1;
            let iterations = (rest.len - 1) / self.nest.loops[level].block + 1;
            best = paid + self.blocks.piece(level, rest.top, iterations, best - paid);
        }
        if least < best { max(least, self.several(rest, best)) } else { least }
    }

    /// Bounds two or more pieces, by the level of the longest.
    pub const fn several(&mut self, rest: Rest, cap: Cost) -> Cost {
        let least = 2 * (self.prices.piece + self.prices.con);
        if least >= cap || self.blocks.steps < 0 || self.chosen == MOST_PIECES {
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

    /// The same for one level.
    const fn with_longest(&mut self, rest: Rest, level: usize, mut best: Cost) -> Cost {
        let (paid, block) = (self.prices.piece, self.nest.loops[level].block);
        let unit = if block < rest.unit { block } else { rest.unit };
        let floor = paid + self.least_piece(level);
        // A piece of `all` iterations stands for all longer ones.
        let (all, most) = ((rest.len - 1) / block + 1, rest.longest / block);
        let mut lengths = Lengths::up_to(if most < all { most } else { all });
        // What the other pieces cost at least. It only rises as the longest gets shorter.
        let mut others = paid + self.prices.con;
        while lengths.high > 0 && floor + others < best {
            self.blocks.steps -= 10;
            if self.blocks.steps < 0 {
                return floor + others;
            }
            let reach = lengths.high * block;
            let longest = if lengths.high == all { rest.longest } else { reach };
            if longest < rest.len && self.by_density(Rest { longest, ..rest }, best) == best {
                break;
            }
            let least =
                paid + self.blocks.piece(level, rest.top, lengths.low, best - others - paid);
            if least + others < best {
                let len = if reach + unit < rest.len { rest.len - reach } else { unit };
                let rest = Rest { top: rest.top, len, unit, longest };
                others = max(others, self.pieces(rest, best - least));
            }
            if least + others >= best || !lengths.halve() {
                best = min(best, least + others);
                lengths.descend();
            }
        }
        best
    }

    /// Bounds pieces by the least that one of them can cost for its length.
    pub const fn by_density(&mut self, rest: Rest, cap: Cost) -> Cost {
        let (prices, len) = (self.prices, rest.len as i128);
        let longest = if rest.longest < rest.len { rest.longest as i128 } else { len };
        let run = self.nest.longest_run(rest.top) as i128;
        let run = if run < longest { run } else { longest };
        let cons = ((prices.piece + prices.con) as i128 * len + run - 1) / run;
        let (mut best, mut level) =
            (if cons < cap as i128 { cons as Cost } else { cap }, rest.top + 1);
        self.blocks.steps -= 6;
        while level > 0 {
            level -= 1;
            self.blocks.steps -= 3;
            let block = self.nest.loops[level].block;
            let lookups =
                prices.lookups(rest.len / block / self.nest.longest_stretch(level, rest.top));
            if lookups >= best {
                break;
            }
            // A piece pays for two stretches of its own, and lists the others.
            let nodes = (prices.repeat + self.blocks.levels[level].floor) as i128 * len / longest;
            let paid = prices.piece as i128 * len / longest;
            let cost = nodes + if paid > lookups as i128 { paid } else { lookups as i128 };
            if block <= rest.longest / 2 && cost < best as i128 {
                best = cost as Cost;
            }
        }
        best
    }
}
