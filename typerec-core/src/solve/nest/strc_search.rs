//! The exact search for the least-cost `strc` of a prefix, for when the bound cannot rule one out.
//!
//! That takes unusual costs. If a `vec` is very dear, a loop of 103 iterations can be cheapest as
//! 17 × 6 + 1: one piece that is an `idx` of 17 over an `idx` of 6, and one for the last iteration.
//!
//! The search is a branch and bound over segments at their true places:
//!
//! - `piece` solves a segment as a `con`, or as a node over a block, which `tree` solves.
//! - `several` solves it as two or more pieces. It tries each level, length and place for the
//!   longest piece that [`StrcBound`] allows, and solves what lies before and after that piece.
//!
//! A function that takes a `cap` returns the lesser of that and the cost of its best tree. See "The
//! search for a `strc`" in docs/internals/nests.md.

use super::Nest;
use super::block_bounds::{bucket_node_cost, listing_node_cost};
use super::memo::{Decision, Memo, MemoEntry, MemoSlot};
use super::segment::{MAX_LISTED, StripSegment};
use super::strc_bound::{LengthRange, Remainder, StrcBound};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, Prices};

/// The steps that a search leaves for the bounds of later levels.
const RESERVE: i64 = 40_000;

/// The deepest recursion of searches. Each takes a few of the 128 stack frames that const
/// evaluation allows.
const MAX_DEPTH: u8 = 12;

/// The cap rises from the lower bound in this many rounds, since a low cap prunes far more.
const ROUNDS: Cost = 8;

pub(super) struct StrcSearch<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    pub bound: StrcBound<'a>,
    pub memo: Memo<'a>,
    /// How many more segments the memo may take.
    free_slots: usize,
    /// Whether a search was needed before [`take_slots`](Self::take_slots) was called.
    pub lacks_slots: bool,
    /// Whether every prefix that an optimal tree might use was solved so far. The bounds rest on
    /// that, so without it they prove nothing.
    pub has_all_prefixes: bool,
    /// How many searches are under way.
    depth: u8,
    /// Whether the steps, the slots or the depth have run out. No search starts after that.
    is_exhausted: bool,
    /// Whether every tree that the bounds allow was tried. Only then is a result a lower bound.
    is_complete: bool,
}

/// What is known of the `strc` trees for a prefix.
pub(super) struct StrcResult {
    /// The cost of the best that was found below the cap, or [`NEVER`].
    pub cost: Cost,
    /// No `strc` costs less. It is at most the cap.
    pub lower: Cost,
}

impl<'a> StrcSearch<'a> {
    pub const fn new(nest: &'a Nest, prices: &'a Prices, steps: i64) -> Self {
        Self {
            nest,
            prices,
            bound: StrcBound::new(nest, prices, steps),
            free_slots: 0,
            memo: Memo { nest, prices, slots: &mut [] },
            lacks_slots: false,
            has_all_prefixes: true,
            is_exhausted: false,
            depth: 0,
            is_complete: true,
        }
    }

    /// Gives the memo its hash table, of which a quarter stays free.
    pub const fn take_slots(&mut self, slots: &'a mut [MemoSlot]) {
        (self.free_slots, self.lacks_slots) = (slots.len() / 4 * 3, false);
        self.memo.slots = slots;
    }

    /// Looks for a `strc` of two or more children that costs less than `cap`.
    pub const fn find(&mut self, prefix: StripSegment, cap: Cost) -> StrcResult {
        let mut found =
            StrcResult { cost: NEVER, lower: self.bound.strc(prefix.top, prefix.len, cap) };
        if found.lower == cap {
            return found;
        }
        if self.memo.slots.is_empty() {
            self.lacks_slots = true;
            return found;
        }
        self.bound.blocks.steps -= RESERVE;
        let (strc, rise) = (self.prices.strc, (cap - found.lower) / ROUNDS + 1);
        let mut round = found.lower;
        while round < cap && found.cost == NEVER {
            round = min(cap, round + rise);
            let cost = strc + self.several(prefix, round - strc);
            debug_assert!(
                cost >= found.lower || !self.has_all_prefixes,
                "no tree is below the bound"
            );
            if cost < round {
                found.cost = cost;
            }
            if self.is_complete && !self.is_exhausted {
                found.lower = cost;
            }
        }
        self.bound.blocks.steps += RESERVE;
        found
    }

    /// Charges some steps. Returns true if the search must end.
    const fn spend(&mut self, steps: i64) -> bool {
        self.bound.blocks.steps -= steps;
        self.is_exhausted |= self.bound.blocks.steps < 0;
        self.is_exhausted
    }

    /// Claims the slot of a segment, and goes one search deeper. Returns false if the search must
    /// end.
    const fn enter(&mut self, slot: usize, segment: StripSegment) -> bool {
        self.is_exhausted |= self.free_slots == 0 || self.depth == MAX_DEPTH;
        if self.spend(20 + 6 * segment.top as i64) {
            return false;
        }
        self.free_slots -= (self.memo.slots[slot].segment.len == 0) as usize;
        self.memo.slots[slot].segment = segment;
        self.depth += 1;
        true
    }

    /// Solves a segment with any root.
    const fn tree(&mut self, segment: StripSegment, cap: Cost) -> Cost {
        let (strc, best) = (self.prices.strc, self.piece(segment, cap));
        strc + self.several(segment, best - strc)
    }

    /// Solves a part of a segment as any number of pieces, with what a `strc` pays for them. An
    /// empty part costs nothing.
    const fn pieces(&mut self, segment: StripSegment, at: u64, len: u64, cap: Cost) -> Cost {
        if len == 0 {
            return min(0, cap);
        }
        let (part, per_piece) = (segment.part(self.nest, at, len), self.prices.per_piece);
        let best = per_piece + self.piece(part, cap - per_piece);
        self.several(part, best)
    }

    /// Solves a segment as one piece: a `con`, or a node over copies of a block.
    const fn piece(&mut self, segment: StripSegment, cap: Cost) -> Cost {
        let slot = self.memo.slot(segment);
        let known = self.memo.slots[slot].piece;
        if !matches!(known.decision, Decision::None) {
            return min(known.cost, cap);
        }
        if max(known.cost, self.prices.con) >= cap || !self.enter(slot, segment) {
            return cap;
        }
        let mut best = MemoEntry { cost: cap, decision: Decision::None };
        if segment.runs(self.nest) == 1 {
            best = MemoEntry { cost: self.prices.con, decision: Decision::Runs };
        }
        let mut level = segment.top + 1;
        while level > 0 && self.prices.repeat + self.prices.con < best.cost {
            level -= 1;
            let iteration_len = self.nest.loops[level].iteration_len;
            if segment.len % iteration_len == 0 && segment.len > iteration_len {
                self.try_level(segment, level, &mut best);
            }
        }
        self.depth -= 1;
        self.memo.slots[slot].piece = best;
        best.cost
    }

    /// Tries the blocks of one level for a piece. Two copies must meet at each break, so the length
    /// of a block divides `breaks.unit`.
    const fn try_level(&mut self, segment: StripSegment, level: usize, best: &mut MemoEntry) {
        let (prices, iteration_len) = (self.prices, self.nest.loops[level].iteration_len);
        let iterations = segment.len / iteration_len;
        if self.bound.blocks.copies(level, segment.top, iterations, false, best.cost) == best.cost {
            return;
        }
        let Some(breaks) = segment.breaks(self.nest, level) else {
            self.is_complete = false;
            self.spend(8 * MAX_LISTED as i64);
            return;
        };
        if self.spend(8 * breaks.count as i64) || breaks.unit % iteration_len != 0 {
            return;
        }
        // A node that takes each stretch as one stride costs the same for any block. So blocks are
        // tried from the shortest, until their bound is too high.
        let node = if breaks.count == 0 {
            prices.strided
        } else {
            bucket_node_cost(prices, breaks.count + 1)
        };
        let mut block = iteration_len;
        while block <= breaks.unit
            && 2 * block <= segment.len
            && node + self.bound.blocks.block(level, block / iteration_len) < best.cost
            && !self.spend(10)
        {
            if breaks.unit % block == 0 {
                self.try_block(segment, level, block, breaks.count, best);
            }
            block += iteration_len;
        }
        // A node that lists its copies costs more for each. So these are tried from the fewest
        // copies, until the list is too dear.
        let (mut copies, floor) = (2, self.bound.blocks.levels[level].floor);
        while copies <= iterations
            && listing_node_cost(prices, copies) + floor < best.cost
            && !self.spend(4 + 5 * prices.extended as i64)
        {
            if iterations % copies == 0 && breaks.unit % (segment.len / copies) == 0 {
                self.try_block(segment, level, segment.len / copies, breaks.count, best);
            }
            copies += 1;
        }
    }

    /// Tries a piece as copies of its first `block` displacements.
    const fn try_block(
        &mut self,
        segment: StripSegment,
        level: usize,
        block: u64,
        breaks: u64,
        best: &mut MemoEntry,
    ) {
        let (prices, copies) = (self.prices, segment.len / block);
        let floor = self.bound.blocks.block(level, block / self.nest.loops[level].iteration_len);
        let strided =
            if breaks == 0 { prices.strided } else { bucket_node_cost(prices, breaks + 1) };
        let least = min(strided, listing_node_cost(prices, copies));
        if self.spend(12) || least + floor >= best.cost {
            return;
        }
        let child = self.tree(segment.block(self.nest, level, block), best.cost - least);
        if least + child >= best.cost {
            return;
        }
        let is_even = breaks == 0;
        let node = segment.node(self.nest, prices, block, is_even).cost;
        if copies > MAX_LISTED {
            // A node that is too long to list might have been cheaper.
            self.is_complete &= node == least;
        } else if prices.extended && !is_even {
            self.spend((30 + 3 * segment.top as i64) * copies as i64);
        }
        if node + child < best.cost {
            let decision = Decision::Copies { level: level as u8, is_even, block };
            *best = MemoEntry { cost: node + child, decision };
        }
    }

    /// Solves a segment as two or more pieces, with what a `strc` pays for them. Either each run is
    /// a `con`, or some piece is not a `con`.
    const fn several(&mut self, segment: StripSegment, cap: Cost) -> Cost {
        let (prices, slot) = (self.prices, self.memo.slot(segment));
        let known = self.memo.slots[slot].several;
        if !matches!(known.decision, Decision::None) {
            return min(known.cost, cap);
        }
        if max(known.cost, 2 * (prices.per_piece + prices.con)) >= cap || !self.enter(slot, segment)
        {
            return cap;
        }
        let (mut best, runs) =
            (MemoEntry { cost: cap, decision: Decision::None }, segment.runs(self.nest));
        let cost = (runs as Cost).saturating_mul(prices.per_piece + prices.con);
        if runs > 1 && cost < cap {
            if runs <= MAX_LISTED {
                best = MemoEntry { cost, decision: Decision::Runs };
            } else {
                self.is_complete = false;
            }
        }
        let mut level = if runs > 1 { segment.top + 1 } else { 0 };
        while level > 0 {
            level -= 1;
            self.with_longest(segment, level, &mut best);
        }
        self.depth -= 1;
        self.memo.slots[slot].several = best;
        best.cost
    }

    /// Tries each length for the longest piece that is not a `con`, with a block of `level`. Ranges
    /// of lengths are ruled out as in [`StrcBound`], and each single length that remains is placed.
    const fn with_longest(&mut self, segment: StripSegment, level: usize, best: &mut MemoEntry) {
        let (prices, iteration_len) = (self.prices, self.nest.loops[level].iteration_len);
        let (per_piece, top, run) =
            (prices.per_piece, segment.top, self.nest.longest_run(segment.top));
        let floor = per_piece + prices.repeat + self.bound.blocks.levels[level].floor;
        let (mut lengths, mut others) =
            (LengthRange::up_to((segment.len - 1) / iteration_len), per_piece + prices.con);
        while lengths.high > 1 && floor + others < best.cost && !self.spend(12) {
            let high_len = lengths.high * iteration_len;
            let longest = if run > high_len { run } else { high_len };
            let mut rest = Remainder { top, len: segment.len, unit: 1, longest };
            if self.bound.by_density(rest, best.cost) == best.cost {
                return;
            }
            let cap = best.cost - others - per_piece;
            let least = per_piece + self.bound.blocks.copies(level, top, lengths.low, false, cap);
            rest.len -= high_len;
            rest.unit = if segment.len % iteration_len == 0 { iteration_len } else { 1 };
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

    /// Tries each place for a piece that leaves `rest.len` displacements to the other pieces. The
    /// piece costs at least `least`, and the others at least `others`.
    const fn place(
        &mut self,
        segment: StripSegment,
        rest: Remainder,
        least: Cost,
        others: Cost,
        best: &mut MemoEntry,
    ) {
        self.try_at(segment, 0, rest.len, others, best);
        self.try_at(segment, rest.len, 0, others, best);
        let others = max(others, self.bound.several(rest, best.cost - least));
        // Places in the middle are many and seldom best. They are tried only while a proof is still
        // possible.
        self.is_complete &= least + others >= best.cost || rest.len <= self.free_slots as u64;
        let mut head = if self.is_complete { 1 } else { rest.len };
        while head < rest.len && least + others < best.cost && !self.spend(1) {
            self.try_at(segment, head, rest.len - head, others, best);
            head += 1;
        }
    }

    /// Tries one piece with `head` displacements before it and `tail` after it. Those cost at least
    /// `others` together.
    const fn try_at(
        &mut self,
        segment: StripSegment,
        head: u64,
        tail: u64,
        others: Cost,
        best: &mut MemoEntry,
    ) {
        let (len, per_piece) = (segment.len - head - tail, self.prices.per_piece);
        let part = segment.part(self.nest, head, len);
        let mut cost = per_piece + self.piece(part, best.cost - others - per_piece);
        if self.spend(24) || cost + others >= best.cost {
            return;
        }
        let least_tail = if tail == 0 { 0 } else { per_piece + self.prices.con };
        cost += self.pieces(segment, 0, head, best.cost - cost - least_tail);
        if cost + least_tail >= best.cost {
            return;
        }
        cost += self.pieces(segment, head + len, tail, best.cost - cost);
        if cost < best.cost {
            *best = MemoEntry { cost, decision: Decision::Around { at: head, len } };
        }
    }
}
