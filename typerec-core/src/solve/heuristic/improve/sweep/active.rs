//! The *active* repetitions: those that have two or more copies left at the sweep's position.
//!
//! They decide which blocks can start at a cut. A repetition of period 10 at the positions `0..30`
//! is active up to position 10. The sweep of a block inherits the active repetitions that fit twice
//! into that block, since the scan's list is read only once from front to back.

use super::super::index::{EnclosingTerm, PositionIndex};
use super::super::scan::{ANY_ROTATION, ONE_ROTATION, Repetition};
use super::{LocalSearch, SweepSegment};
use crate::solve::prices::{Cost, NEVER};

/// The most repetitions that are active at once. Any more are ignored.
const MAX_ACTIVE: usize = 20;

/// A throttled search ignores repetitions of only two copies whose period is at most this.
const MINOR_PERIOD: i64 = 16;

/// A position after the end of every list.
pub(super) const NOWHERE: i64 = 1 << 62;

/// A repetition or an opaque `idx` that has two or more copies left in the segment.
#[derive(Clone, Copy)]
pub(super) struct ActiveRepetition {
    pub start: i64,
    pub end: i64,
    pub period: i64,
    /// Whether blocks may start only a whole number of periods after `start`.
    pub is_aligned: bool,
    /// The vertex position at which the sweep began to visit one period of it, or [`NOWHERE`].
    pub entered: i64,
    pub rotations: Rotations,
}

/// The rotations that were tried in one repetition.
#[derive(Clone, Copy)]
pub(super) struct Rotations {
    /// How many were tried, and the steps that they took.
    pub count: usize,
    pub steps: i64,
    /// The best rotation is the one with the least `before + block`. This is the cost of the pieces
    /// before it, or [`NEVER`] if no rotation is solved yet.
    pub before: Cost,
    /// The cost of the best rotation's block.
    pub block: Cost,
    /// The position at which its last copy ends.
    pub end: i64,
}

const UNUSED: ActiveRepetition = ActiveRepetition {
    start: 0,
    end: 0,
    period: 1,
    is_aligned: false,
    entered: NOWHERE,
    rotations: Rotations { count: 0, steps: 0, before: NEVER, block: 0, end: 0 },
};

/// The active repetitions of one sweep, and how far it has read the scan's list.
#[derive(Clone, Copy)]
pub(in super::super) struct ActiveSet {
    pub(super) repetitions: [ActiveRepetition; MAX_ACTIVE],
    pub(super) count: usize,
    /// The index of the first repetition that starts after the position, and its start.
    pub(super) next: usize,
    pub(super) next_start: i64,
    position: i64,
    /// The end of the segment.
    limit: i64,
}

impl ActiveSet {
    pub const START: Self = Self {
        repetitions: [UNUSED; MAX_ACTIVE],
        count: 0,
        next: 0,
        next_start: 0,
        position: 0,
        limit: 0,
    };

    /// The active repetitions for the sweep of a segment that starts at this position.
    pub(super) const fn within(&self, segment: SweepSegment, steps: &mut i64) -> Self {
        let mut inner = Self { count: 0, position: segment.start, limit: segment.end, ..*self };
        let mut i = 0;
        while i < self.count {
            let ActiveRepetition { start, end, period, is_aligned, .. } = self.repetitions[i];
            inner.add(start, end, period, is_aligned);
            i += 1;
        }
        *steps -= 10 + 2 * i as i64;
        inner
    }

    const fn add(&mut self, start: i64, end: i64, period: i64, is_aligned: bool) {
        let end = if end < self.limit { end } else { self.limit };
        if end - self.position >= 2 * period && self.count < MAX_ACTIVE {
            self.repetitions[self.count] =
                ActiveRepetition { start, end, period, is_aligned, ..UNUSED };
            self.count += 1;
        }
    }

    /// Moves to a position, dropping the repetitions that end and adding those that have started.
    /// Returns whether one that allows any rotation starts exactly there.
    pub(super) const fn move_to(
        &mut self,
        position: i64,
        search: &mut LocalSearch<'_, '_>,
    ) -> bool {
        let (mut kept, mut i, mut starts_repetition) = (0, 0, false);
        while i < self.count {
            if self.repetitions[i].end - position >= 2 * self.repetitions[i].period {
                (self.repetitions[kept], kept) = (self.repetitions[i], kept + 1);
            }
            i += 1;
        }
        (self.position, self.count) = (position, kept);
        while self.next_start <= position {
            if self.next == search.repetition_count {
                self.next_start = NOWHERE;
                break;
            }
            let Repetition { start, end, period, kind } = search.repetitions[self.next];
            self.next_start = start;
            if start <= position {
                let is_minor = kind == ONE_ROTATION
                    || kind == ANY_ROTATION && period <= MINOR_PERIOD && end - start < 3 * period;
                if end > position && !(is_minor && search.index.steps < search.throttle_below) {
                    self.add(start, end, period, kind != ANY_ROTATION);
                    starts_repetition |= start == position && kind == ANY_ROTATION;
                }
                self.next += 1;
            }
            search.index.steps -= 2;
        }
        starts_repetition
    }

    /// Adds the loops and opaque `idx`s around the position. This stands in for the scan in the
    /// ranges that it skipped.
    pub(super) const fn add_loops(&mut self, index: &mut PositionIndex<'_>) {
        index.descend(self.position, 0);
        let mut level = 0;
        while level < index.depth[0] {
            let EnclosingTerm { start, end, period, indices_at, .. } = index.traces[0][level];
            level += 1;
            if period == 1 && indices_at == 0 || end - self.position < 2 * period {
                continue;
            }
            let (is_opaque, mut i) = (indices_at != 0, 0);
            while i < self.count
                && (self.repetitions[i].period != period
                    || self.repetitions[i].is_aligned != is_opaque)
            {
                i += 1;
            }
            index.steps -= 2 + i as i64;
            if i == self.count {
                self.add(start, end, period, is_opaque);
            }
        }
        index.steps -= 1 + level as i64;
    }

    /// Finds a repetition whose cuts can be skipped: the sweep has visited a whole period of it,
    /// and two more periods remain before the cut `forced`. Of several, it returns the one that
    /// ends last.
    ///
    /// `ended` is the block length of the cheapest piece if its link ends here, or else 0. That
    /// piece is a new way into each repetition whose period is no longer, so one period of those is
    /// visited again.
    pub(super) const fn skippable(
        &mut self,
        position: i64,
        ended: i64,
        forced: i64,
    ) -> Option<ActiveRepetition> {
        let (mut skippable, mut i) = (None::<ActiveRepetition>, 0);
        while i < self.count {
            let repetition = &mut self.repetitions[i];
            if ended >= repetition.period {
                (repetition.entered, repetition.rotations.count) = (NOWHERE, 0);
            } else if position > repetition.entered + repetition.period
                && position + 2 * repetition.period <= forced
                && !matches!(skippable, Some(other) if other.end >= repetition.end)
            {
                skippable = Some(*repetition);
            }
            i += 1;
        }
        skippable
    }
}
