//! The runs of a small step or of a tile, written out one by one.

use typerec_core::plan::Step;

use super::transfer::Transfer;
use crate::kernel::{Loop, Offset};

/// The most runs that are written out.
pub(super) const MAX_MOVES: usize = 256;

/// One side of a copy.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Source,
    Target,
}

impl Side {
    /// This side's part of an offset.
    #[inline]
    pub const fn of(self, offset: Offset) -> isize {
        match self {
            Self::Source => offset.source,
            Self::Target => offset.target,
        }
    }
}

/// A run of bytes, and its place on both sides.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Move {
    pub offset: Offset,
    pub bytes: usize,
}

/// A short list of moves.
pub(super) struct Moves {
    pub list: [Move; MAX_MOVES],
    pub len: usize,
}

impl Moves {
    /// No moves. They are large, and a debug build copies whatever a function returns, so they are
    /// made from this constant and filled in place.
    pub const NONE: Self = Self { list: [Move { offset: Offset::ZERO, bytes: 0 }; _], len: 0 };

    /// Makes these the runs of a step that has at most [`MAX_MOVES`], in packed order. Adjacent runs
    /// are joined, which is why [`Step::runs`] bounds their number.
    #[inline]
    pub const fn set(&mut self, step: Step<'_>, transfer: Transfer) {
        self.len = 0;
        self.add(step, Offset::ZERO, transfer);
    }

    #[inline]
    pub const fn copy_from(&mut self, other: &Self) {
        self.len = other.len;
        self.list.split_at_mut(self.len).0.copy_from_slice(other.list.split_at(self.len).0);
    }

    const fn add(&mut self, step: Step<'_>, offset: Offset, transfer: Transfer) {
        if step.is_run() {
            return self.add_run(offset, transfer.bytes(step.len()));
        }
        let (count, is_ragged, mut i) = (step.count(), step.is_ragged(), 0);
        while i < count {
            let (part, mut copy) = (step.part(i), 0);
            let mut offset = offset.plus(transfer.offset(part.offset, part.before));
            if is_ragged {
                self.add_run(offset, transfer.bytes(part.copies));
            }
            while !is_ragged && copy < part.copies {
                self.add(part.step, offset, transfer);
                offset = offset.plus(transfer.offset(step.stride(), part.step.len()));
                copy += 1;
            }
            i += 1;
        }
    }

    /// Adds a run, or extends the last one if this continues it on both sides.
    const fn add_run(&mut self, offset: Offset, bytes: usize) {
        if self.len > 0 {
            let last = &mut self.list[self.len - 1];
            let end = last.offset.plus(Offset::both(last.bytes));
            if end.source == offset.source && end.target == offset.target {
                last.bytes += bytes;
                return;
            }
        }
        self.list[self.len] = Move { offset, bytes };
        self.len += 1;
    }

    /// Repeats all moves for one period of a loop, in the order in which they rise on one side.
    pub const fn repeat(&mut self, repeated: Loop, rising: Side) {
        let (len, last) = (self.len, repeated.stride.times(repeated.period - 1));
        let mut stride = repeated.stride;
        if rising.of(stride) < 0 {
            stride = Offset { source: -stride.source, target: -stride.target };
            let mut i = 0;
            while i < len {
                self.list[i].offset = self.list[i].offset.plus(last);
                i += 1;
            }
        }
        while self.len < len * repeated.period {
            let Move { offset: Offset { source, target }, bytes } = self.list[self.len - len];
            let offset = Offset { source: source + stride.source, target: target + stride.target };
            self.list[self.len] = Move { offset, bytes };
            self.len += 1;
        }
    }

    /// Sorts the moves by their target, and gives the least gap between two of them there. It is
    /// negative if they overlap. Most lists are nearly sorted, which suits an insertion sort.
    pub const fn sort_by_target(&mut self) -> isize {
        let mut i = 1;
        while i < self.len {
            let (inserted, mut place) = (self.list[i], i);
            while place > 0 && self.list[place - 1].offset.target > inserted.offset.target {
                self.list[place] = self.list[place - 1];
                place -= 1;
            }
            self.list[place] = inserted;
            i += 1;
        }
        let (mut least_gap, mut i) = (isize::MAX, 1);
        while i < self.len {
            let before = self.list[i - 1];
            let gap = self.list[i].offset.target - before.offset.target - before.bytes as isize;
            if gap < least_gap {
                least_gap = gap;
            }
            i += 1;
        }
        least_gap
    }

    /// The bytes that the moves cover on both sides, and the longest of them.
    pub const fn extent(&self) -> Extent {
        let (mut start, mut longest, mut i) = (self.list[0].offset, 0, 0);
        let mut end = start;
        while i < self.len {
            let Move { offset: Offset { source, target }, bytes } = self.list[i];
            let (source_end, target_end) = (source + bytes as isize, target + bytes as isize);
            // Const evaluation counts each call as a step, so `min` and `max` are written out.
            start.source = if source < start.source { source } else { start.source };
            start.target = if target < start.target { target } else { start.target };
            end.source = if source_end > end.source { source_end } else { end.source };
            end.target = if target_end > end.target { target_end } else { end.target };
            longest = if bytes > longest { bytes } else { longest };
            i += 1;
        }
        Extent { start, end, longest }
    }
}

/// The bounds of some moves.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub start: Offset,
    pub end: Offset,
    /// The bytes of the longest move.
    pub longest: usize,
}

impl Extent {
    /// The bytes from the first to the last on one side.
    #[inline]
    pub const fn span(self, side: Side) -> usize {
        (side.of(self.end) - side.of(self.start)) as usize
    }
}
