//! The least-cost `strc` for a cut of a loop nest, for the costs under which one might win.
//!
//! This is an exact search over segments at their true places, pruned by the [`Bound`].
//! "The search for a `strc`" in docs/nests.md has the argument.
//!
//! Each search takes a `cap`, and gives the least of that and the cost of its best tree.

use super::Nest;
use super::blocks::{buckets, listing};
use super::bound::{Bound, Lengths, Rest};
use super::plans::{Best, Plan, Plans, Slot};
use super::segment::{MOST_LISTED, Segment};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, Prices};

/// The steps that a search leaves for the bounds of later levels.
const RESERVE: i64 = 40_000;

/// The most searches within one another. Const evaluation has room for 128 frames in all.
const MOST_NESTED: u8 = 12;

/// The caps that a search rises through, since a low one prunes far more.
const ROUNDS: Cost = 8;

pub(super) struct Splitter<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub bound: Bound<'a>,
    pub plans: Plans<'a>,
    /// The segments that there is still room for.
    room: usize,
    /// Whether a search was due, with no slots for it.
    pub lacks_slots: bool,
    /// Whether every cut that can pay was tried so far. If not, the bounds are only guesses.
    pub has_all_cuts: bool,
    nested: u8,
    /// Whether steps or room have run out. No plan changes after that.
    is_over: bool,
    /// Whether no tree was left out.
    is_complete: bool,
}

/// What is known of the `strc`s for a cut.
pub(super) struct Split {
    /// The cost of the best that was found below the cap, or [`NEVER`].
    pub cost: Cost,
    pub lower: Cost,
}

impl<'a> Splitter<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        Self {
            nest,
            prices,
            bound: Bound::new(nest, prices, steps),
            room: 0,
            plans: Plans { nest, prices, slots: &mut [] },
            lacks_slots: false,
            has_all_cuts: true,
            is_over: false,
            nested: 0,
            is_complete: true,
        }
    }

    pub const fn take_slots(&mut self, slots: &'a mut [Slot]) {
        (self.room, self.lacks_slots) = (slots.len() / 4 * 3, false);
        self.plans.slots = slots;
    }

    /// Looks for a `strc` of two or more children that costs less than `cap`.
    pub const fn split(&mut self, cut: Segment, cap: Cost) -> Split {
        let mut split = Split { cost: NEVER, lower: self.bound.strc(cut.top, cut.len, cap) };
        if split.lower == cap {
            return split;
        }
        if self.plans.slots.is_empty() {
            self.lacks_slots = true;
            return split;
        }
        self.bound.blocks.steps -= RESERVE;
        let (strc, rise) = (self.prices.strc, (cap - split.lower) / ROUNDS + 1);
        let mut round = split.lower;
        while round < cap && split.cost == NEVER {
            round = min(cap, round + rise);
            let cost = strc + self.several(cut, round - strc);
            debug_assert!(cost >= split.lower || !self.has_all_cuts, "no tree is below the bound");
            if cost < round {
                split.cost = cost;
            }
            if self.is_complete && !self.is_over {
                split.lower = cost;
            }
        }
        self.bound.blocks.steps += RESERVE;
        split
    }

    /// Takes some steps, and tells whether the search must end.
    const fn is_spent(&mut self, steps: i64) -> bool {
        self.bound.blocks.steps -= steps;
        self.is_over |= self.bound.blocks.steps < 0;
        self.is_over
    }

    /// Starts a search for a segment, if there is room.
    const fn enter(&mut self, slot: usize, segment: Segment) -> bool {
        self.is_over |= self.room == 0 || self.nested == MOST_NESTED;
        if self.is_spent(20 + 6 * segment.top as i64) {
            return false;
        }
        self.room -= (self.plans.slots[slot].segment.len == 0) as usize;
        self.plans.slots[slot].segment = segment;
        self.nested += 1;
        true
    }

    /// Any tree for a segment.
    const fn tree(&mut self, segment: Segment, cap: Cost) -> Cost {
        let (strc, best) = (self.prices.strc, self.piece(segment, cap));
        strc + self.several(segment, best - strc)
    }

    /// No, one or more pieces for a part of a segment.
    const fn pieces(&mut self, segment: Segment, at: u64, len: u64, cap: Cost) -> Cost {
        if len == 0 {
            return min(0, cap);
        }
        let (part, paid) = (segment.part(self.nest, at, len), self.prices.piece);
        let best = paid + self.piece(part, cap - paid);
        self.several(part, best)
    }

    /// A `con`, or copies of a block.
    const fn piece(&mut self, segment: Segment, cap: Cost) -> Cost {
        let slot = self.plans.slot(segment);
        let known = self.plans.slots[slot].piece;
        if !matches!(known.plan, Plan::None) {
            return min(known.cost, cap);
        }
        if max(known.cost, self.prices.con) >= cap || !self.enter(slot, segment) {
            return cap;
        }
        let mut best = Best { cost: cap, plan: Plan::None };
        if segment.runs(self.nest) == 1 {
            best = Best { cost: self.prices.con, plan: Plan::Runs };
        }
        let mut level = segment.top + 1;
        while level > 0 && self.prices.repeat + self.prices.con < best.cost {
            level -= 1;
            let block = self.nest.loops[level].block;
            if segment.len % block == 0 && segment.len > block {
                self.try_level(segment, level, &mut best);
            }
        }
        self.nested -= 1;
        self.plans.slots[slot].piece = best;
        best.cost
    }

    /// Tries the blocks of one level.
    const fn try_level(&mut self, segment: Segment, level: usize, best: &mut Best) {
        let (prices, iteration) = (self.prices, self.nest.loops[level].block);
        let iterations = segment.len / iteration;
        if self.bound.blocks.copies(level, segment.top, iterations, false, best.cost) == best.cost {
            return;
        }
        let Some(breaks) = segment.breaks(self.nest, level) else {
            self.is_complete = false;
            self.is_spent(8 * MOST_LISTED as i64);
            return;
        };
        if self.is_spent(8 * breaks.count as i64) || breaks.unit % iteration != 0 {
            return;
        }
        // A node that takes each stretch as one stride costs the same for any block.
        let node =
            if breaks.count == 0 { prices.strided } else { buckets(prices, breaks.count + 1) };
        let mut block = iteration;
        while block <= breaks.unit
            && 2 * block <= segment.len
            && node + self.bound.blocks.block(level, block / iteration) < best.cost
            && !self.is_spent(10)
        {
            if breaks.unit % block == 0 {
                self.try_block(segment, level, block, breaks.count, best);
            }
            block += iteration;
        }
        let (mut copies, floor) = (2, self.bound.blocks.levels[level].floor);
        while copies <= iterations
            && listing(prices, copies) + floor < best.cost
            && !self.is_spent(4 + 5 * prices.extended as i64)
        {
            if iterations % copies == 0 && breaks.unit % (segment.len / copies) == 0 {
                self.try_block(segment, level, segment.len / copies, breaks.count, best);
            }
            copies += 1;
        }
    }

    const fn try_block(
        &mut self,
        segment: Segment,
        level: usize,
        block: u64,
        breaks: u64,
        best: &mut Best,
    ) {
        let (prices, copies) = (self.prices, segment.len / block);
        let floor = self.bound.blocks.block(level, block / self.nest.loops[level].block);
        let strided = if breaks == 0 { prices.strided } else { buckets(prices, breaks + 1) };
        let least = min(strided, listing(prices, copies));
        if self.is_spent(12) || least + floor >= best.cost {
            return;
        }
        let child = self.tree(segment.block(self.nest, level, block), best.cost - least);
        if least + child >= best.cost {
            return;
        }
        let is_even = breaks == 0;
        let node = segment.node(self.nest, prices, block, is_even).cost;
        if copies > MOST_LISTED {
            self.is_complete &= node == least;
        } else if prices.extended && !is_even {
            self.is_spent((30 + 3 * segment.top as i64) * copies as i64);
        }
        if node + child < best.cost {
            let plan = Plan::Copies { level: level as u8, is_even, block };
            *best = Best { cost: node + child, plan };
        }
    }

    /// Two or more pieces, with what a `strc` pays for them.
    const fn several(&mut self, segment: Segment, cap: Cost) -> Cost {
        let (prices, slot) = (self.prices, self.plans.slot(segment));
        let known = self.plans.slots[slot].several;
        if !matches!(known.plan, Plan::None) {
            return min(known.cost, cap);
        }
        if max(known.cost, 2 * (prices.piece + prices.con)) >= cap || !self.enter(slot, segment) {
            return cap;
        }
        let (mut best, runs) = (Best { cost: cap, plan: Plan::None }, segment.runs(self.nest));
        let cost = (runs as Cost).saturating_mul(prices.piece + prices.con);
        if runs > 1 && cost < cap {
            if runs <= MOST_LISTED {
                best = Best { cost, plan: Plan::Runs };
            } else {
                self.is_complete = false;
            }
        }
        let mut level = if runs > 1 { segment.top + 1 } else { 0 };
        while level > 0 {
            level -= 1;
            self.with_longest(segment, level, &mut best);
        }
        self.nested -= 1;
        self.plans.slots[slot].several = best;
        best.cost
    }

    /// Tries each length for the longest piece that is no `con`, if its block is of `level`.
    const fn with_longest(&mut self, segment: Segment, level: usize, best: &mut Best) {
        let (prices, block) = (self.prices, self.nest.loops[level].block);
        let (paid, top, run) = (prices.piece, segment.top, self.nest.longest_run(segment.top));
        let floor = paid + prices.repeat + self.bound.blocks.levels[level].floor;
        let (mut lengths, mut others) =
            (Lengths::up_to((segment.len - 1) / block), paid + prices.con);
        while lengths.high > 1 && floor + others < best.cost && !self.is_spent(12) {
            let reach = lengths.high * block;
            let longest = if run > reach { run } else { reach };
            let mut rest = Rest { top, len: segment.len, unit: 1, longest };
            if self.bound.by_density(rest, best.cost) == best.cost {
                return;
            }
            let cap = best.cost - others - paid;
            let least = paid + self.bound.blocks.copies(level, top, lengths.low, false, cap);
            rest.len -= reach;
            rest.unit = if segment.len % block == 0 { block } else { 1 };
            if least + others < best.cost {
                others = max(others, self.bound.pieces(rest, best.cost - least));
            }
            if least + others < best.cost {
                if lengths.halve() {
                    continue;
                }
                self.place(segment, rest, least, others, best);
            }
            lengths.descend();
        }
    }

    /// Tries each place for a piece that leaves `rest`. It costs at least `least`, and they `others`.
    const fn place(
        &mut self,
        segment: Segment,
        rest: Rest,
        least: Cost,
        others: Cost,
        best: &mut Best,
    ) {
        self.try_at(segment, 0, rest.len, others, best);
        self.try_at(segment, rest.len, 0, others, best);
        let others = max(others, self.bound.several(rest, best.cost - least));
        // These places are many and seldom best, so they are only tried for a proof.
        self.is_complete &= least + others >= best.cost || rest.len <= self.room as u64;
        let mut head = if self.is_complete { 1 } else { rest.len };
        while head < rest.len && least + others < best.cost && !self.is_spent(1) {
            self.try_at(segment, head, rest.len - head, others, best);
            head += 1;
        }
    }

    /// Tries one piece between a head and a tail, which cost at least `others`.
    const fn try_at(
        &mut self,
        segment: Segment,
        head: u64,
        tail: u64,
        others: Cost,
        best: &mut Best,
    ) {
        let (len, paid) = (segment.len - head - tail, self.prices.piece);
        let part = segment.part(self.nest, head, len);
        let mut cost = paid + self.piece(part, best.cost - others - paid);
        if self.is_spent(24) || cost + others >= best.cost {
            return;
        }
        let least_tail = if tail == 0 { 0 } else { paid + self.prices.con };
        cost += self.pieces(segment, 0, head, best.cost - cost - least_tail);
        if cost + least_tail >= best.cost {
            return;
        }
        cost += self.pieces(segment, head + len, tail, best.cost - cost);
        if cost < best.cost {
            *best = Best { cost, plan: Plan::Around { at: head, len } };
        }
    }
}
