//! The order in which loops repeat a tile, and what that order costs.
//!
//! A cache line should be used up while it is still in the L1 cache. So the loops that advance least,
//! on either side, go innermost. If the second loop comes back to the lines that the first has
//! touched, the first is also cut into *batches*. Packing the columns of a large matrix of 16-byte
//! entries, for example, copies a few rows of every column, and then the next few.
//!
//! A tile holds one *period* of each loop, which is some of its repetitions. A *turn* of the loop
//! copies one period. [`Loop`] has an example.

use super::cycles;
use super::moves::Side;
use super::nest::{Key, Loops};
use crate::kernel::{LINE, Loop};

/// The bytes that one batch should occupy in the cache, on its wider side.
const BATCH_BYTES: usize = 8 << 10;
/// The fewest turns in a batch, which repay the start of a loop.
const MIN_BATCH_TURNS: usize = 8;
/// The bytes that stay in the L1 cache, and in the L2 cache, beside the other side of the copy.
const L1_SHARE: f32 = (32 << 10) as f32;
const L2_SHARE: f32 = (512 << 10) as f32;
/// Addresses that lie this far apart fall into the same set of the L1 cache.
const CACHE_WAY: usize = 4096;

/// How a kernel goes through the loops around its tile.
#[derive(Clone, Copy)]
pub(super) enum Calls {
    /// It is called once for each tile.
    EachTile,
    /// It runs the two innermost loops itself, once for each of `passes` parts of the tile, which
    /// have about `pass_bytes` each. A loop of fewer than `min_turns` is too short to be its innermost.
    TwoLoops { passes: usize, pass_bytes: usize, min_turns: usize },
}

impl Calls {
    /// Plain loops, whose order is given.
    pub const PLAIN: Self = Self::TwoLoops { passes: 1, pass_bytes: 0, min_turns: 0 };
}

/// The most repetitions of the innermost loop, and of the next, that one call of a kernel gets.
#[derive(Clone, Copy)]
pub(super) struct Batch {
    pub inner: usize,
    pub middle: usize,
}

impl Batch {
    pub const WHOLE: Self = Self { inner: usize::MAX, middle: usize::MAX };
}

/// The loops of a nest, with one period of each in the tile, in the order in which they run.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The first `active` have several turns. The others lie wholly in the tile.
    pub loops: Loops,
    pub active: usize,
    pub batch: Batch,
    calls: Calls,
}

impl Schedule {
    /// Keeps the order of the loops.
    pub const fn in_order(mut loops: Loops, calls: Calls) -> Self {
        let (mut active, mut i) = (0, 0);
        while i < loops.len {
            if loops.list[i].count > loops.list[i].period {
                loops.move_inward(i, active);
                active += 1;
            }
            i += 1;
        }
        Self { loops, active, batch: Batch::WHOLE, calls }
    }

    /// Orders the loops for the cache, which is only right if the nest is disjoint.
    pub const fn for_cache(mut loops: Loops, calls: Calls) -> Self {
        loops.sort(Key::Nearness);
        let mut this = Self::in_order(loops, calls);
        if let Calls::TwoLoops { passes, pass_bytes, min_turns } = calls
            && this.active > 0
        {
            this.loops.move_inward(this.best_innermost(min_turns), 0);
            this.batch = this.batch_for(passes, pass_bytes);
        }
        this
    }

    /// Makes the loop that advances least on one side the innermost.
    pub const fn follow(&mut self, side: Side) {
        if self.active > 0 {
            self.loops.move_inward(self.nearest(side, usize::MAX), 0);
        }
    }

    /// The loop at a place, or one of a single turn if there are fewer.
    #[inline]
    pub const fn get(&self, place: usize) -> Loop {
        if place < self.active { self.loops.list[place] } else { Loop::ONCE }
    }

    /// The place of the loop that advances least at the target, since scattered stores cost more than
    /// scattered loads. If that loop has fewer than `min_turns` turns, the loop that advances second
    /// least is taken instead, provided that it has enough.
    const fn best_innermost(&self, min_turns: usize) -> usize {
        let first = self.nearest(Side::Target, usize::MAX);
        let second = self.nearest(Side::Target, first);
        let is_short = self.get(first).turns() < min_turns;
        if is_short && self.get(second).turns() >= min_turns { second } else { first }
    }

    /// The place of the loop that advances least on one side, but for the one at `excluded`.
    const fn nearest(&self, side: Side, excluded: usize) -> usize {
        let (mut nearest, mut least, mut i) = (usize::MAX, usize::MAX, 0);
        while i < self.active {
            let advance = side.of(self.loops.list[i].advance()).unsigned_abs();
            if i != excluded && advance < least {
                (nearest, least) = (i, advance);
            }
            i += 1;
        }
        nearest
    }

    const fn batch_for(&self, passes: usize, pass_bytes: usize) -> Batch {
        let (inner, middle) = (self.get(0), self.get(1));
        let revisits = self.revisits(1, Side::Source) || self.revisits(1, Side::Target);
        if passes == 1 && !revisits {
            return Batch::WHOLE;
        }
        let (source, target) = (occupied(inner, Side::Source), occupied(inner, Side::Target));
        let wider = if source > target { source } else { target };
        let turns =
            BATCH_BYTES / if wider > passes * pass_bytes { wider } else { passes * pass_bytes };
        let turns = if turns > MIN_BATCH_TURNS { turns } else { MIN_BATCH_TURNS };
        let middle_turns = turns.div_ceil(inner.turns());
        Batch {
            inner: turns * inner.period,
            middle: if revisits { usize::MAX } else { middle_turns * middle.period },
        }
    }

    /// Whether the loop at a place comes back to cache lines that the innermost loop has left.
    const fn revisits(&self, place: usize, side: Side) -> bool {
        let advance = side.of(self.get(place).advance()).unsigned_abs();
        place < self.active
            && advance < LINE
            && advance < side.of(self.get(0).advance()).unsigned_abs()
    }

    /// The time of the whole nest. One tile takes `tile_cycles`, one call of the kernel takes
    /// `call_cycles`, and one start of its inner loop `loop_cycles`.
    pub const fn cycles(&self, tile_cycles: f32, call_cycles: f32, loop_cycles: f32) -> f32 {
        let (mut tiles, mut i) = (1.0, 0);
        while i < self.active {
            tiles *= self.loops.list[i].turns() as f32;
            i += 1;
        }
        if matches!(self.calls, Calls::EachTile) {
            return tiles * (tile_cycles + call_cycles);
        }
        let rows = tiles / batch_turns(self.get(0), self.batch.inner);
        let calls = rows / batch_turns(self.get(1), self.batch.middle);
        let misses = self.miss_cycles(Side::Source) + self.miss_cycles(Side::Target);
        tiles * (tile_cycles + misses) + rows * loop_cycles + calls * call_cycles
    }

    /// What each tile loses on one side because the loops come back to its cache lines too late.
    const fn miss_cycles(&self, side: Side) -> f32 {
        let (inner, mut place) = (self.get(0), 1);
        let mut footprint = batch_turns(inner, self.batch.inner) * occupied(inner, side) as f32;
        while place < self.active && !self.revisits(place, side) {
            footprint = occupied(inner, side) as f32 * inner.turns() as f32;
            let mut i = 1;
            while i <= place {
                footprint *= self.loops.list[i].turns() as f32;
                i += 1;
            }
            place += 1;
        }
        if place >= self.active {
            return 0.0;
        }
        let advance = side.of(inner.advance()).unsigned_abs();
        let lines = if advance < LINE { advance as f32 / LINE as f32 } else { 1.0 };
        let store = if matches!(side, Side::Target) { cycles::SCATTERED_STORE } else { 0.0 };
        let fetch = match footprint {
            ..=L1_SHARE => 0.0,
            ..=L2_SHARE => cycles::L2_LINE,
            _ => cycles::FAR_LINE,
        };
        lines * (store + fetch)
    }
}

/// The turns of a loop that one batch has.
const fn batch_turns(each: Loop, batch: usize) -> f32 {
    Loop { count: if batch < each.count { batch } else { each.count }, ..each }.turns() as f32
}

/// The bytes of the cache that one turn of a loop uses up on one side. A stride with many factors of
/// two reaches only a few sets of the cache, so each of its lines counts for more.
const fn occupied(each: Loop, side: Side) -> usize {
    let advance = side.of(each.advance()).unsigned_abs();
    let alignment = 1 << (advance | CACHE_WAY).trailing_zeros();
    match advance {
        0 => 1,
        1..=LINE => advance,
        _ if alignment > LINE => alignment,
        _ => LINE,
    }
}
