//! What a block of a loop nest costs at least, and so what its copies do.
//!
//! Lengths are lower limits: a bound holds for all longer segments too. "Bounds" in docs/nests.md
//! has the argument.

use super::{MAX_LOOPS, Nest};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, Prices};

/// The ranges of all levels. Each level keeps one in reserve.
const MAX_RANGES: usize = 384;

/// Blocks of one level that are longer than those of the range before.
#[derive(Clone, Copy)]
struct Range {
    /// The iterations of the longest.
    reach: u64,
    /// No block in this range or a later one costs less.
    cost: Cost,
}

#[derive(Clone, Copy)]
pub(super) struct Level {
    /// No block costs less. It is [`NEVER`] until the level has a range.
    pub floor: Cost,
    /// The same for blocks that start with an iteration.
    pub aligned: Cost,
    first: usize,
    end: usize,
}

pub(super) struct Blocks<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub levels: [Level; MAX_LOOPS],
    ranges: [Range; MAX_RANGES],
    count: usize,
    /// The steps that are left for all bounds and searches.
    pub steps: i64,
}

impl<'a> Blocks<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        let levels = [Level { floor: NEVER, aligned: NEVER, first: 0, end: 0 }; MAX_LOOPS];
        let ranges = [Range { reach: 0, cost: 0 }; MAX_RANGES];
        Self { nest, prices, levels, ranges, count: 0, steps }
    }

    /// Starts a level with its blocks of one iteration.
    pub const fn open(&mut self, level: usize, floor: Cost) {
        let first = self.count;
        self.ranges[first] = Range { reach: 1, cost: floor };
        self.count += 1;
        self.levels[level] = Level { floor, aligned: floor, first, end: self.count };
    }

    pub const fn has_room(&self) -> bool {
        self.count + self.nest.depth < MAX_RANGES
    }

    /// Notes the `cost` of all blocks from `iterations` on, and gives the next length to ask about.
    pub const fn extend(&mut self, level: usize, iterations: u64, cost: Cost) -> u64 {
        let Prices { idx, lookup, .. } = *self.prices;
        // Any reach is true. The longest `idx` of that cost is where the next rise is likely.
        let (mut reach, mut i) = (iterations + iterations / 16, self.levels[level].first);
        while i < self.count && self.ranges[i].cost + idx + 2 * lookup <= cost {
            let copies = (cost - self.ranges[i].cost - idx) / lookup;
            let listed = self.ranges[i].reach as u128 * copies as u128;
            if listed > reach as u128 {
                reach = if listed < i64::MAX as u128 { listed as u64 } else { i64::MAX as u64 };
            }
            self.steps -= 2;
            i += 1;
        }
        if cost > self.ranges[self.count - 1].cost {
            self.ranges[self.count].cost = cost;
            self.count += 1;
            self.levels[level].end = self.count;
        }
        self.ranges[self.count - 1].reach = reach;
        reach + 1
    }

    /// Lets the last range of the latest level stand for all longer blocks.
    pub const fn close(&mut self) {
        self.ranges[self.count - 1].reach = u64::MAX;
    }

    /// Bounds a block of so many iterations.
    pub const fn block(&self, level: usize, iterations: u64) -> Cost {
        self.ranges[self.range_of(level, iterations)].cost
    }

    const fn range_of(&self, level: usize, iterations: u64) -> usize {
        let (mut low, mut high) = (self.levels[level].first, self.levels[level].end - 1);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.ranges[middle].reach < iterations {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        low
    }

    /// Bounds a piece of so many iterations of `level`, in a block of level `top`. A `con` is of level 0.
    pub const fn piece(&mut self, level: usize, top: usize, iterations: u64, cap: Cost) -> Cost {
        if level == 0 && iterations <= self.nest.longest_run(top) {
            return min(self.prices.con, cap);
        }
        self.copies(level, top, iterations, false, cap)
    }

    /// Bounds a block of level `top` that is a piece of a lower level.
    pub const fn by_lower_levels(&mut self, top: usize, len: u64, mut best: Cost) -> Cost {
        if top > 0 && len <= self.nest.longest_run(top) {
            return min(self.prices.con, best);
        }
        let mut level = top;
        while level > 0 {
            level -= 1;
            let iterations = len / self.nest.loops[level].block;
            if self.prices.lookups(iterations / self.nest.longest_stretch(level, top) / 2) >= best {
                break;
            }
            best = self.copies(level, top, iterations, true, best);
        }
        best
    }

    /// Bounds two or more copies of a block of `level`, of so many iterations in all.
    pub const fn copies(
        &mut self,
        level: usize,
        top: usize,
        iterations: u64,
        is_aligned: bool,
        cap: Cost,
    ) -> Cost {
        let (prices, stretch) = (self.prices, self.nest.longest_stretch(level, top));
        let Level { floor, aligned, first, .. } = self.levels[level];
        let floor = if is_aligned || iterations > stretch { aligned } else { floor };
        self.steps -= 6;
        if prices.repeat + floor >= cap {
            return cap;
        }
        let stretches = (iterations - 1) / stretch + 1;
        let node = if stretches == 1 { prices.strided } else { buckets(prices, stretches) };
        let mut best = min(cap, node + floor);
        let longest = if iterations < stretch { iterations } else { stretch - 1 };
        let half = iterations - iterations / 2;
        let mut range = self.range_of(level, if half < longest { half } else { longest }) + 1;
        while range > first {
            range -= 1;
            self.steps -= 3 + 5 * prices.extended as i64;
            let Range { reach, cost } = self.ranges[range];
            let copies = (iterations - 1) / if reach < longest { reach } else { longest } + 1;
            let node = listing(prices, copies);
            if node + floor >= best {
                break;
            }
            let cost = node + if cost < floor { floor } else { cost };
            if cost < best {
                best = cost;
            }
        }
        self.steps -= 10;
        best
    }
}

/// The cheapest node of so many buckets.
pub(super) const fn buckets(prices: &Prices, count: u64) -> Cost {
    if !prices.extended {
        return NEVER;
    }
    let lookups = prices.lookups(count);
    min(prices.vecbuc, prices.idxbuc + lookups) + lookups
}

/// The cheapest node for so many copies that has at most two of them to a stride.
pub(super) const fn listing(prices: &Prices, copies: u64) -> Cost {
    if copies <= 2 {
        return prices.repeat;
    }
    let idx = prices.idx + prices.lookups(copies);
    if prices.extended { min(idx, buckets(prices, copies - copies / 2)) } else { idx }
}
