//! What the search for a `strc` has found for each segment, and building that.

use super::Nest;
use super::segment::Segment;
use crate::solve::prices::{Cost, Prices};
use crate::tree::{Builder, NodeId};

#[derive(Clone, Copy)]
pub(super) enum Plan {
    /// No tree was found. The cost is a lower bound.
    None,
    /// One `con` for each run.
    Runs,
    /// Copies of the first `block` displacements.
    Copies { level: u8, is_even: bool, block: u64 },
    /// One piece for this part, between other pieces.
    Around { at: u64, len: u64 },
}

#[derive(Clone, Copy)]
pub(super) struct Best {
    pub cost: Cost,
    pub plan: Plan,
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// Its length is 0 if the slot is free.
    pub segment: Segment,
    /// The segment as one piece.
    pub piece: Best,
    /// The segment as several, with what a `strc` pays for them.
    pub several: Best,
}

impl Slot {
    pub const FREE: Self = {
        let none = Best { cost: 0, plan: Plan::None };
        Self { segment: Segment { top: 0, start: 0, len: 0 }, piece: none, several: none }
    };
}

/// A hash table of segments, which always has a free slot.
pub(super) struct Plans<'a> {
    pub nest: &'a Nest,
    pub prices: &'a Prices,
    pub slots: &'a mut [Slot],
}

impl Plans<'_> {
    /// The slot of a segment, or the free one for it.
    pub const fn slot(&self, segment: Segment) -> usize {
        let (Segment { top, start, len }, slots) = (segment, self.slots.len());
        let hash = (start as u128 * 0x9E37_79B9 + len as u128 * 0x85EB_CA6B + top as u128) % 65_521;
        let mut slot = hash as usize % slots;
        loop {
            let other = self.slots[slot].segment;
            if other.len == 0 || other.len == len && other.start == start && other.top == top {
                return slot;
            }
            slot = (slot + 1) % slots;
        }
    }

    /// Builds the `strc` that was found for a segment, with its first displacement at `shift`.
    pub const fn build_strc(&self, segment: Segment, shift: i64, out: &mut Builder<'_>) -> NodeId {
        let mark = out.mark();
        self.push_several(segment, shift, out);
        out.strc(mark)
    }

    /// Whether one piece is best for a segment, if it costs `extra` more than several do.
    const fn is_one_piece(&self, segment: Segment, extra: Cost) -> bool {
        let Slot { piece, several, .. } = self.slots[self.slot(segment)];
        matches!(several.plan, Plan::None)
            || !matches!(piece.plan, Plan::None) && piece.cost + extra <= several.cost
    }

    const fn push_several(&self, segment: Segment, shift: i64, out: &mut Builder<'_>) {
        let Plan::Around { at, len } = self.slots[self.slot(segment)].several.plan else {
            return self.push_runs(segment, shift, out);
        };
        let (ends, mut i) = ([0, at, at + len, segment.len], 0);
        while i < 3 {
            if ends[i] < ends[i + 1] {
                let part = segment.part(self.nest, ends[i], ends[i + 1] - ends[i]);
                let index = shift + segment.offset(self.nest, ends[i]);
                if i == 1 || self.is_one_piece(part, self.prices.piece) {
                    let child = self.build_piece(part, out);
                    out.push_child(index, child);
                } else {
                    self.push_several(part, index, out);
                }
            }
            i += 1;
        }
    }

    const fn push_runs(&self, segment: Segment, shift: i64, out: &mut Builder<'_>) {
        let mut at = 0;
        while at < segment.len {
            let run = segment.part(self.nest, at, segment.len - at).first_run(self.nest);
            let child = out.con(run);
            out.push_child(shift + segment.offset(self.nest, at), child);
            at += run;
        }
    }

    const fn build_piece(&self, segment: Segment, out: &mut Builder<'_>) -> NodeId {
        let Plan::Copies { level, is_even, block } = self.slots[self.slot(segment)].piece.plan
        else {
            return out.con(segment.len);
        };
        let first = segment.block(self.nest, level as usize, block);
        let child = if self.is_one_piece(first, -self.prices.strc) {
            self.build_piece(first, out)
        } else {
            self.build_strc(first, 0, out)
        };
        let joint = segment.node(self.nest, self.prices, block, is_even);
        segment.build(self.nest, joint, block, child, out)
    }
}
