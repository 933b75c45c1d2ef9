//! The memo: what is known about each segment that was searched.
//!
//! Entries are found by content and not by position, so all copies of a block share one. A search
//! that fails is remembered too. If no tree was found below a cap of 30, a later search with a cap
//! of 25 fails at once, and one with a cap of 40 starts from a lower bound of 30.

use super::{BlockRef, RunSegment, RunSolver};
use crate::solve::prices::{Cost, NEVER};

pub(super) const MEMO_CAPACITY: usize = 2048;
/// The number of hash values.
pub(super) const HASH_VALUES: usize = 1021;

/// What was asked about a segment.
#[derive(Clone, Copy)]
pub(super) enum Query {
    /// Its least-cost tree, shifted to start at 0.
    Tree,
    /// Its least-cost tree at its true displacements. This is asked only about prefixes of the
    /// list.
    ShiftedTree,
    /// The pinned heads of the block of an abutting chain. In this query, the segment's `head` is
    /// the greatest head, and its `tail` is the sum of head and tail.
    PinnedHeads,
}

/// The answer to a [`Query`], which goes with the `cost` of its entry.
#[derive(Clone, Copy)]
pub(super) enum Answer {
    /// No tree was found below the cost, which is therefore a lower bound.
    Nothing,
    /// The root is a node over copies of `child`.
    Copies { child: BlockRef, has_indices: bool },
    /// The root is a `strc` of this range of the solver's `pieces`, which are in reverse order.
    Pieces { from: u16, to: u16 },
    /// This range of the solver's `pinned_heads` holds every pinned head with a tree below the
    /// cost.
    PinnedHeads { from: u16, to: u16 },
}

/// A query about a segment, and the best answer so far.
#[derive(Clone, Copy)]
pub(super) struct MemoEntry {
    pub segment: RunSegment,
    pub query: Query,
    pub cost: Cost,
    pub answer: Answer,
    /// The previous entry with the same hash value.
    earlier: Option<u16>,
}

impl MemoEntry {
    pub const fn new(segment: RunSegment, query: Query, cost: Cost) -> Self {
        Self { segment, query, cost, answer: Answer::Nothing, earlier: None }
    }

    pub const fn is_shifted(&self) -> bool {
        matches!(self.query, Query::ShiftedTree)
    }

    pub const fn has_pieces(&self) -> bool {
        matches!(self.answer, Answer::Pieces { .. })
    }
}

/// The result of a lookup: the entry if there is one, and what is needed to insert one otherwise.
#[derive(Clone, Copy)]
pub(super) struct MemoSlot {
    segment: RunSegment,
    query: Query,
    key: usize,
    pub id: Option<usize>,
}

impl RunSolver<'_> {
    /// Looks for an entry with this query, about this segment or a copy of it.
    pub(super) const fn find(&mut self, segment: RunSegment, query: Query) -> MemoSlot {
        let RunSegment { first, gaps, head, tail } = segment;
        let interior_hash = self.runs.interior_hash(first, gaps);
        let key = ((head % 10007 * 31 + tail % 10009 * 7) as usize + interior_hash) % HASH_VALUES;
        let mut next = self.latest[key];
        self.scan.steps -= 4;
        while let Some(id) = next {
            let entry = &self.memo[id as usize];
            (next, self.scan.steps) = (entry.earlier, self.scan.steps - 2);
            if entry.segment.head == head
                && entry.segment.tail == tail
                && entry.segment.gaps == gaps
                && entry.query as u8 == query as u8
                && self.runs.same_interior(entry.segment.first, first, gaps)
            {
                return MemoSlot { segment, query, key, id: Some(id as usize) };
            }
        }
        MemoSlot { segment, query, key, id: None }
    }

    /// Inserts or updates an entry, and returns its index. Returns `None` if the memo is full.
    pub(super) const fn store(
        &mut self,
        slot: MemoSlot,
        cost: Cost,
        answer: Answer,
    ) -> Option<u16> {
        let entry =
            MemoEntry { segment: slot.segment, query: slot.query, cost, answer, earlier: None };
        if let Some(id) = slot.id {
            self.memo[id] = MemoEntry { earlier: self.memo[id].earlier, ..entry };
            return Some(id as u16);
        }
        // The last entry is reserved for the whole list. Failures are cheaper to lose than trees,
        // so they are stored only while the memo is less than three quarters full.
        let is_whole = slot.segment.gaps + 1 == self.runs.count;
        let is_failure = matches!(answer, Answer::Nothing);
        let capacity =
            if is_failure { MEMO_CAPACITY / 4 * 3 } else { MEMO_CAPACITY - !is_whole as usize };
        let id = self.memo_len;
        if id >= capacity {
            let is_tree = !is_failure && !matches!(slot.query, Query::PinnedHeads);
            self.scan.note_untried(if is_tree { cost } else { NEVER });
            return None;
        }
        self.memo[id] = MemoEntry { earlier: self.latest[slot.key], ..entry };
        (self.latest[slot.key], self.memo_len) = (Some(id as u16), id + 1);
        Some(id as u16)
    }
}
