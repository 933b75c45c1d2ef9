//! Lower bounds on the cost of a block of a nest, and of a node over copies of one.
//!
//! A block is known here only by its level and its number of iterations. Each bound also holds for
//! all longer blocks of the level, so the bounds of a level rise like a staircase, which is stored
//! as ranges of lengths. Take an inner loop with stride 4 under the default costs. One iteration is
//! a `con` and costs 6. Two or more need a node over that, and cost at least 12. The level has two
//! ranges.
//!
//! [`StrcBound`](super::strc_bound::StrcBound) fills the ranges, level by level. A function that
//! takes a `cap` or a `best` returns the lesser of that and its bound. "Bounds" in
//! docs/internals/nests.md has the proofs.

use super::{MAX_LOOPS, Nest};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, Prices};

/// The capacity for the ranges of all levels. One for each level is held in reserve.
const MAX_RANGES: usize = 384;

/// The blocks of one level that are longer than those of the range before, up to `max_iterations`.
#[derive(Clone, Copy)]
struct BoundRange {
    max_iterations: u64,
    /// No block in this range, or in a later one of its level, costs less.
    cost: Cost,
}

/// What is known of the blocks of one level.
#[derive(Clone, Copy)]
pub(super) struct LevelBounds {
    /// No block of the level costs less. It is [`NEVER`] until the level has a range.
    pub floor: Cost,
    /// No aligned block of the level costs less.
    pub aligned: Cost,
    /// The level's ranges are `first..end`.
    first: usize,
    end: usize,
}

pub(super) struct BlockBounds<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub levels: [LevelBounds; MAX_LOOPS],
    ranges: [BoundRange; MAX_RANGES],
    /// The number of ranges in use.
    count: usize,
    /// The steps that are left for all bounds and searches.
    pub steps: i64,
}

impl<'a> BlockBounds<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        let levels = [LevelBounds { floor: NEVER, aligned: NEVER, first: 0, end: 0 }; MAX_LOOPS];
        let ranges = [BoundRange { max_iterations: 0, cost: 0 }; MAX_RANGES];
        Self { nest, prices, levels, ranges, count: 0, steps }
    }

    /// Starts a level with its blocks of one iteration.
    pub const fn start_level(&mut self, level: usize, floor: Cost) {
        let first = self.count;
        self.ranges[first] = BoundRange { max_iterations: 1, cost: floor };
        self.count += 1;
        self.levels[level] = LevelBounds { floor, aligned: floor, first, end: self.count };
    }

    pub const fn has_capacity(&self) -> bool {
        self.count + self.nest.depth < MAX_RANGES
    }

    /// Records that blocks of `iterations` or more cost at least `cost`. Returns the number of
    /// iterations to bound next.
    pub const fn add_range(&mut self, level: usize, iterations: u64, cost: Cost) -> u64 {
        let Prices { idx, lookup, .. } = *self.prices;
        // The bound holds for all longer blocks, so the range may end anywhere. It ends where the
        // bound is likely to rise: after the longest block that an `idx` over an earlier range
        // makes for this cost.
        let (mut max_iterations, mut i) = (iterations + iterations / 16, self.levels[level].first);
        while i < self.count && self.ranges[i].cost + idx + 2 * lookup <= cost {
            let copies = (cost - self.ranges[i].cost - idx) / lookup;
            let listed = self.ranges[i].max_iterations as u128 * copies as u128;
            if listed > max_iterations as u128 {
                max_iterations =
                    if listed < i64::MAX as u128 { listed as u64 } else { i64::MAX as u64 };
            }
            self.steps -= 2;
            i += 1;
        }
        if cost > self.ranges[self.count - 1].cost {
            self.ranges[self.count].cost = cost;
            self.count += 1;
            self.levels[level].end = self.count;
        }
        self.ranges[self.count - 1].max_iterations = max_iterations;
        max_iterations + 1
    }

    /// Lets the last range of the latest level stand for all longer blocks.
    pub const fn end_level(&mut self) {
        self.ranges[self.count - 1].max_iterations = u64::MAX;
    }

    /// Bounds a block of so many iterations.
    pub const fn block(&self, level: usize, iterations: u64) -> Cost {
        self.ranges[self.range_of(level, iterations)].cost
    }

    /// Finds the range of a block by binary search.
    const fn range_of(&self, level: usize, iterations: u64) -> usize {
        let (mut low, mut high) = (self.levels[level].first, self.levels[level].end - 1);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.ranges[middle].max_iterations < iterations {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        low
    }

    /// Bounds a piece of so many iterations of `level`, within a block of level `top`. A `con`
    /// counts as a piece of level 0.
    pub const fn piece(&mut self, level: usize, top: usize, iterations: u64, cap: Cost) -> Cost {
        if level == 0 && iterations <= self.nest.longest_run(top) {
            return min(self.prices.con, cap);
        }
        self.copies(level, top, iterations, false, cap)
    }

    /// Bounds a block of level `top` and length `len` that is a `con`, or copies of a block of a
    /// lower level. Such a lower block is always aligned.
    pub const fn by_lower_levels(&mut self, top: usize, len: u64, mut best: Cost) -> Cost {
        if top > 0 && len <= self.nest.longest_run(top) {
            return min(self.prices.con, best);
        }
        let mut level = top;
        while level > 0 {
            level -= 1;
            let iterations = len / self.nest.loops[level].iteration_len;
            // A node needs an entry for each stretch, and lower levels have more stretches still.
            if self.prices.lookups(iterations / self.nest.longest_stretch(level, top) / 2) >= best {
                break;
            }
            best = self.copies(level, top, iterations, true, best);
        }
        best
    }

    /// Bounds a node and its block, for two or more copies of a block of `level` that have so many
    /// iterations in all, within a block of level `top`.
    pub const fn copies(
        &mut self,
        level: usize,
        top: usize,
        iterations: u64,
        is_aligned: bool,
        cap: Cost,
    ) -> Cost {
        let (prices, stretch) = (self.prices, self.nest.longest_stretch(level, top));
        let LevelBounds { floor, aligned, first, .. } = self.levels[level];
        // If there is a break between the copies, the block is aligned.
        let floor = if is_aligned || iterations > stretch { aligned } else { floor };
        self.steps -= 6;
        if prices.repeat + floor >= cap {
            return cap;
        }
        // Either the node takes each stretch as one stride, and costs the same for any block.
        let stretches = (iterations - 1) / stretch + 1;
        let node =
            if stretches == 1 { prices.strided } else { bucket_node_cost(prices, stretches) };
        let mut best = min(cap, node + floor);
        // Or it lists the copies. Then a longer block costs more but has fewer copies, so each
        // range is tried at its longest, until the list alone is too dear.
        let longest = if iterations < stretch { iterations } else { stretch - 1 };
        let half = iterations - iterations / 2;
        let mut range = self.range_of(level, if half < longest { half } else { longest }) + 1;
        while range > first {
            range -= 1;
            self.steps -= 3 + 5 * prices.extended as i64;
            let BoundRange { max_iterations, cost } = self.ranges[range];
            let copies = (iterations - 1)
                / if max_iterations < longest { max_iterations } else { longest }
                + 1;
            let node = listing_node_cost(prices, copies);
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

/// The cost of the cheaper of a `vecbuc` and an `idxbuc` with so many buckets.
pub(super) const fn bucket_node_cost(prices: &Prices, count: u64) -> Cost {
    if !prices.extended {
        return NEVER;
    }
    let lookups = prices.lookups(count);
    min(prices.vecbuc, prices.idxbuc + lookups) + lookups
}

/// The least cost of a node that lists its copies: an `idx`, or buckets of at most two copies.
pub(super) const fn listing_node_cost(prices: &Prices, copies: u64) -> Cost {
    if copies <= 2 {
        return prices.repeat;
    }
    let idx = prices.idx + prices.lookups(copies);
    if prices.extended { min(idx, bucket_node_cost(prices, copies - copies / 2)) } else { idx }
}
