//! The repetitions around the position of a sweep.

use super::super::outline::{Level, Outline};
use super::super::survey::{ALIGNED, FREE};
use super::{Search, Segment};
use crate::solve::prices::{Cost, NEVER};

const MAX_AROUND: usize = 20;

/// When steps are short, two copies of a block up to this long are passed over.
const MINOR_PERIOD: i64 = 16;

/// After every position.
pub(super) const NOWHERE: i64 = 1 << 62;

/// A repetition or a table that has two or more copies left in the segment.
#[derive(Clone, Copy)]
pub(super) struct Around {
    pub start: i64,
    pub end: i64,
    pub period: i64,
    /// Whether blocks start only a number of periods from `start`.
    pub is_aligned: bool,
    /// The first cut of the walk through one period, or [`NOWHERE`].
    pub entered: i64,
    pub rotations: Rotations,
}

/// The blocks that were tried in a repetition.
#[derive(Clone, Copy)]
pub(super) struct Rotations {
    pub count: usize,
    pub steps: i64,
    /// Of the one that is cheapest with the pieces before it: their cost, its own, and its last end.
    pub before: Cost,
    pub block: Cost,
    pub end: i64,
}

const UNUSED: Around = Around {
    start: 0,
    end: 0,
    period: 1,
    is_aligned: false,
    entered: NOWHERE,
    rotations: Rotations { count: 0, steps: 0, before: NEVER, block: 0, end: 0 },
};

#[derive(Clone, Copy)]
pub(in super::super) struct Context {
    pub(super) around: [Around; MAX_AROUND],
    pub(super) count: usize,
    /// The first repetition of the survey that starts after the position, and that start.
    pub(super) next: usize,
    pub(super) next_start: i64,
    position: i64,
    limit: i64,
}

impl Context {
    pub const START: Self = Self {
        around: [UNUSED; MAX_AROUND],
        count: 0,
        next: 0,
        next_start: 0,
        position: 0,
        limit: 0,
    };

    /// The context for a sweep of a segment that starts here.
    pub(super) const fn within(&self, segment: Segment, steps: &mut i64) -> Self {
        let mut inner = Self { count: 0, position: segment.start, limit: segment.end, ..*self };
        let mut i = 0;
        while i < self.count {
            let Around { start, end, period, is_aligned, .. } = self.around[i];
            inner.add(start, end, period, is_aligned);
            i += 1;
        }
        *steps -= 10 + 2 * i as i64;
        inner
    }

    const fn add(&mut self, start: i64, end: i64, period: i64, is_aligned: bool) {
        let end = if end < self.limit { end } else { self.limit };
        if end - self.position >= 2 * period && self.count < MAX_AROUND {
            self.around[self.count] = Around { start, end, period, is_aligned, ..UNUSED };
            self.count += 1;
        }
    }

    /// Moves on, and tells whether a repetition of any rotation starts at the new position.
    pub(super) const fn move_to(&mut self, position: i64, search: &mut Search<'_, '_>) -> bool {
        let (mut kept, mut i, mut has_begun) = (0, 0, false);
        while i < self.count {
            if self.around[i].end - position >= 2 * self.around[i].period {
                (self.around[kept], kept) = (self.around[i], kept + 1);
            }
            i += 1;
        }
        (self.position, self.count) = (position, kept);
        while self.next_start <= position {
            if self.next == search.repetition_count {
                self.next_start = NOWHERE;
                break;
            }
            let [start, end, period, kind] = search.repetitions[self.next];
            self.next_start = start;
            if start <= position {
                let is_minor = kind == ALIGNED
                    || kind == FREE && period <= MINOR_PERIOD && end - start < 3 * period;
                if end > position && !(is_minor && search.outline.steps < search.reserve) {
                    self.add(start, end, period, kind != FREE);
                    has_begun |= start == position && kind == FREE;
                }
                self.next += 1;
            }
            search.outline.steps -= 2;
        }
        has_begun
    }

    /// Adds the loops and tables around the position, for where the survey did not look.
    pub(super) const fn add_loops(&mut self, outline: &mut Outline<'_>) {
        outline.descend(self.position, 0);
        let mut level = 0;
        while level < outline.depth[0] {
            let Level { start, end, period, table, .. } = outline.levels[0][level];
            level += 1;
            if period == 1 && table == 0 || end - self.position < 2 * period {
                continue;
            }
            let (is_table, mut i) = (table != 0, 0);
            while i < self.count
                && (self.around[i].period != period || self.around[i].is_aligned != is_table)
            {
                i += 1;
            }
            outline.steps -= 2 + i as i64;
            if i == self.count {
                self.add(start, end, period, is_table);
            }
        }
        outline.steps -= 1 + level as i64;
    }

    /// The longest repetition in which each cut from here on was tried a period earlier, and can be
    /// again before the mark. Where copies of a block of length `ended` end, the walk through a period
    /// that is no longer starts afresh, since it has a new way in.
    pub(super) const fn idle_in(&mut self, position: i64, ended: i64, mark: i64) -> Option<Around> {
        let (mut idle, mut i) = (None::<Around>, 0);
        while i < self.count {
            let around = &mut self.around[i];
            if ended >= around.period {
                (around.entered, around.rotations.count) = (NOWHERE, 0);
            } else if position > around.entered + around.period
                && position + 2 * around.period <= mark
                && !matches!(idle, Some(other) if other.end >= around.end)
            {
                idle = Some(*around);
            }
            i += 1;
        }
        idle
    }
}
