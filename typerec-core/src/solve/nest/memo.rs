//! The results of the search for a `strc`, kept by segment, and the building of their trees.
//!
//! A result holds only the top decision for its segment, such as "copies of the first 6
//! displacements". Building follows the decisions down, and looks up each part in turn.

use super::Nest;
use super::segment::StripSegment;
use crate::solve::prices::{Cost, Prices};
use crate::tree::{Builder, NodeId};

/// How the best tree found divides a segment.
#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// No tree was found below the cap. The entry's cost is that cap.
    None,
    /// One `con` for each run.
    Runs,
    /// A node over copies of the first `block` displacements, evenly spaced if `is_even`.
    Copies { level: u8, is_even: bool, block: u64 },
    /// One piece for the `len` displacements from `at` on, and other pieces before or after it.
    Around { at: u64, len: u64 },
}

/// The result of one search.
#[derive(Clone, Copy)]
pub(super) struct MemoEntry {
    pub cost: Cost,
    pub decision: Decision,
}

#[derive(Clone, Copy)]
pub(super) struct MemoSlot {
    /// The key. Its length is 0 if the slot is free.
    pub segment: StripSegment,
    /// The segment as one piece.
    pub piece: MemoEntry,
    /// The segment as two or more pieces, with what a `strc` pays for them.
    pub several: MemoEntry,
}

impl MemoSlot {
    pub const FREE: Self = {
        let none = MemoEntry { cost: 0, decision: Decision::None };
        Self { segment: StripSegment { top: 0, start: 0, len: 0 }, piece: none, several: none }
    };
}

/// A hash table of segments with linear probing. It always has a free slot.
pub(super) struct Memo<'a> {
    pub nest: &'a Nest,
    pub prices: &'a Prices,
    pub slots: &'a mut [MemoSlot],
}

impl Memo<'_> {
    /// The slot that holds a segment, or else the free slot where it belongs.
    pub const fn slot(&self, segment: StripSegment) -> usize {
        let (StripSegment { top, start, len }, slots) = (segment, self.slots.len());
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
    pub const fn build_strc(
        &self,
        segment: StripSegment,
        shift: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mark = out.mark();
        self.push_several(segment, shift, out);
        out.strc(mark)
    }

    /// Whether a segment is best as one piece, once `extra` is added to the cost of that piece.
    const fn is_one_piece(&self, segment: StripSegment, extra: Cost) -> bool {
        let MemoSlot { piece, several, .. } = self.slots[self.slot(segment)];
        matches!(several.decision, Decision::None)
            || !matches!(piece.decision, Decision::None) && piece.cost + extra <= several.cost
    }

    /// Pushes the pieces of a segment as children of the `strc` that is being built.
    const fn push_several(&self, segment: StripSegment, shift: i64, out: &mut Builder<'_>) {
        let Decision::Around { at, len } = self.slots[self.slot(segment)].several.decision else {
            return self.push_runs(segment, shift, out);
        };
        // The three parts are the head, the chosen piece and the tail.
        let (ends, mut i) = ([0, at, at + len, segment.len], 0);
        while i < 3 {
            if ends[i] < ends[i + 1] {
                let part = segment.part(self.nest, ends[i], ends[i + 1] - ends[i]);
                let index = shift + segment.offset(self.nest, ends[i]);
                if i == 1 || self.is_one_piece(part, self.prices.per_piece) {
                    let child = self.build_piece(part, out);
                    out.push_child(index, child);
                } else {
                    self.push_several(part, index, out);
                }
            }
            i += 1;
        }
    }

    const fn push_runs(&self, segment: StripSegment, shift: i64, out: &mut Builder<'_>) {
        let mut at = 0;
        while at < segment.len {
            let run = segment.part(self.nest, at, segment.len - at).first_run(self.nest);
            let child = out.con(run);
            out.push_child(shift + segment.offset(self.nest, at), child);
            at += run;
        }
    }

    const fn build_piece(&self, segment: StripSegment, out: &mut Builder<'_>) -> NodeId {
        let Decision::Copies { level, is_even, block } =
            self.slots[self.slot(segment)].piece.decision
        else {
            return out.con(segment.len);
        };
        let first = segment.block(self.nest, level as usize, block);
        let child = if self.is_one_piece(first, -self.prices.strc) {
            self.build_piece(first, out)
        } else {
            self.build_strc(first, 0, out)
        };
        let node = segment.node(self.nest, self.prices, block, is_even);
        segment.build(self.nest, node, block, child, out)
    }
}
