//! The repetition scan: finding where the list repeats.
//!
//! A *repetition* is a longest range of positions that holds two or more evenly spaced copies of a
//! block. The scan walks through the list from progression to progression, and finds them in two
//! ways:
//!
//! - It extends each loop of the greedy tree both ways, as far as its period holds. In
//!   `0, 2..=11, 13..=22, 24..=32`, the loop over the two middle runs extends to the whole list.
//! - It notes each progression and repetition as a *stretch*. Adjacent copies of a block have
//!   corresponding stretches, so [`pairs`] tries the distances between similar stretches as
//!   periods.
//!
//! Within a repetition, the scan visits only the first two periods and the last. The periods
//! between them would show nothing new.

mod pairs;

use super::MAX_LEN;
use super::index::{EnclosingTerm, PositionIndex};
use crate::integers::max;
use crate::records::record;
use crate::solve::prices::{NEVER, Prices, price};

record! {
    /// The positions `start..end` hold two or more copies of a block of `period` displacements.
    pub(super) struct Repetition {
        pub start: i64,
        pub end: i64,
        pub period: i64,
        /// [`ANY_ROTATION`], [`ONE_ROTATION`] or [`OPAQUE_IDX`].
        pub kind: i64,
    }
}

/// The copies are evenly spaced, and a part of one more may follow. A block may start anywhere.
pub(super) const ANY_ROTATION: i64 = 0;
/// A block may start only whole periods after `start`. The copies are thought to belong to a longer
/// chain with uneven steps. The sweep checks each of them as it follows that chain.
pub(super) const ONE_ROTATION: i64 = 1;
/// The copies are those of an opaque `idx`.
const OPAQUE_IDX: i64 = 2;

record! {
    /// A progression, whose period is 1, or a repetition, at the positions `start..end`.
    pub(super) struct ScanStretch {
        pub start: i64,
        end: i64,
        period: i64,
        stride: i64,
        /// The previous stretch in the same slot of `latest_similar` and of `latest_equal`, or 0.
        previous_similar: i64,
        previous_equal: i64,
    }
}

const NO_STRETCH: ScanStretch =
    ScanStretch { start: 0, end: 0, period: 0, stride: 0, previous_similar: 0, previous_equal: 0 };

record! {
    /// The positions `start..end` in the middle of a repetition, which the scan did not visit.
    pub(super) struct SkippedRange {
        pub start: i64,
        pub end: i64,
    }
}

/// How many records the scan wrote to the front of each slice.
pub(super) struct ScanCounts {
    pub stretch_count: usize,
    pub repetition_count: usize,
    pub skipped_count: usize,
}

/// The result of a comparison: the list at `start..end` is a copy of the list `period` later.
#[derive(Clone, Copy)]
struct MatchedRange {
    period: i64,
    start: i64,
    end: i64,
}

/// The most links that [`RepetitionScan::follow_back`] follows.
const MAX_LINKS_BACK: usize = 32;

/// An index with more terms than this counts as long.
const MANY_TERMS: usize = 256;

/// The most repetitions that the scan can be in at once.
const MAX_ENCLOSING: usize = 32;
/// The number of slots in each hash table.
const SLOTS: usize = 251;

/// A repetition that the scan is in. The scan will skip the positions `skip_from..skip_to`.
#[derive(Clone, Copy)]
struct EnclosingRepetition {
    start: i64,
    end: i64,
    period: i64,
    skip_from: i64,
    skip_to: i64,
}

/// The state of the scan.
pub(super) struct RepetitionScan<'s, 'a> {
    index: &'s mut PositionIndex<'a>,
    /// The repetitions found so far, ordered by start.
    repetitions: &'s mut [Repetition],
    repetition_count: usize,
    /// How many lookups cost as much as a `con` that is a child of a `strc`. This limits how many
    /// copies are worth listing in an `idx`. Other children are estimated at three times as much.
    lookups_per_con: i64,
    extended: bool,
    has_strc: bool,
    /// Whether the index has so many terms that only the likeliest pairs are tried.
    is_long: bool,
    /// With fewer steps left than this, the pairs that seldom pay are left out.
    throttle_below: i64,
    skipped: &'s mut [SkippedRange],
    skipped_count: usize,
    /// Before this position, the scan is still inside the loops that it entered last.
    same_loops_until: i64,
    /// The stretches noted so far. Index 0 is not used, so that 0 can stand for none.
    stretches: &'s mut [ScanStretch],
    stretch_count: usize,
    position: i64,
    /// The repetitions around `position`. The first `depth` are in use.
    enclosing: [EnclosingRepetition; MAX_ENCLOSING],
    depth: usize,
    /// By a hash of period and stride, the latest stretch.
    latest_similar: [usize; SLOTS],
    /// By a hash of period, stride and length, the latest stretch.
    latest_equal: [usize; SLOTS],
    /// By a hash of the period, the latest comparison, so that it is not made again.
    tried: [MatchedRange; SLOTS],
}

impl<'s, 'a> RepetitionScan<'s, 'a> {
    /// Scans the list, and writes what it finds to the three slices. What does not fit is dropped.
    pub const fn run(
        index: &'s mut PositionIndex<'a>,
        prices: &Prices,
        stretches: &'s mut [ScanStretch],
        repetitions: &'s mut [Repetition],
        skipped: &'s mut [SkippedRange],
    ) -> ScanCounts {
        let mut scan = Self {
            throttle_below: index.steps * 3 / 4,
            is_long: index.term_count > MANY_TERMS,
            index,
            repetitions,
            repetition_count: 0,
            lookups_per_con: if prices.strc < NEVER {
                price!(prices, con_piece) / max(prices.lookup, 1)
            } else {
                MAX_LEN as i64
            },
            extended: prices.extended,
            has_strc: prices.strc < NEVER,
            skipped,
            skipped_count: 0,
            same_loops_until: 0,
            stretches,
            stretch_count: 1,
            position: 0,
            enclosing: [EnclosingRepetition {
                start: 0,
                end: 0,
                period: 1,
                skip_from: 0,
                skip_to: 0,
            }; MAX_ENCLOSING],
            depth: 0,
            latest_similar: [0; SLOTS],
            latest_equal: [0; SLOTS],
            tried: [MatchedRange { period: 0, start: 0, end: 0 }; SLOTS],
        };
        scan.stretches[0] = NO_STRETCH;
        let (len, steps, mut paired) = (scan.index.len, scan.index.steps, 1);
        while scan.position + 1 < len && scan.index.steps > 0 {
            if scan.index.has_loops && scan.position >= scan.same_loops_until {
                scan.enter_loops();
            }
            let next = scan.index.progression(scan.position);
            scan.note(ScanStretch {
                start: next.start,
                end: next.end,
                period: 1,
                stride: next.step,
                ..NO_STRETCH
            });
            while paired < scan.stretch_count {
                scan.pair(paired);
                paired += 1;
            }
            scan.go_to(next.end - 1);
            // Expect one stretch for each term. If at the rate so far they would take more than
            // half of the steps, give up the whole search now.
            let (spent, terms) = (steps - scan.index.steps, scan.index.term_count as i64);
            if spent > steps / 16
                && spent * terms > steps / 2 * scan.stretch_count as i64
                && terms > scan.stretch_count as i64
                && scan.position < len / 2
            {
                scan.index.steps = -1;
            }
        }
        ScanCounts {
            stretch_count: scan.stretch_count,
            repetition_count: scan.repetition_count,
            skipped_count: scan.skipped_count,
        }
    }

    /// Moves to a position, or further if that lies in the middle of a known repetition.
    const fn go_to(&mut self, mut position: i64) {
        let (mut kept, mut i) = (0, 0);
        while i < self.depth {
            let enclosing = self.enclosing[i];
            if enclosing.skip_from <= position && position < enclosing.skip_to {
                if self.skipped_count < self.skipped.len() {
                    self.skipped[self.skipped_count] =
                        SkippedRange { start: position, end: enclosing.skip_to };
                    self.skipped_count += 1;
                }
                position = enclosing.skip_to;
            }
            if position < enclosing.end {
                (self.enclosing[kept], kept) = (enclosing, kept + 1);
            }
            i += 1;
        }
        self.index.steps -= 8 + i as i64;
        (self.position, self.depth) = (position, kept);
    }

    /// Whether two positions are a whole number of periods apart, in a repetition that the scan is
    /// in.
    const fn is_known(&mut self, a: i64, b: i64) -> bool {
        let mut i = 0;
        while i < self.depth {
            let enclosing = &self.enclosing[i];
            if enclosing.start <= a && b < enclosing.end && (b - a) % enclosing.period == 0 {
                break;
            }
            i += 1;
        }
        self.index.steps -= 1 + i as i64;
        i < self.depth
    }

    /// Records the repetition of each loop and opaque `idx` around the position, unless it is
    /// known. Jumps over the middle of an opaque `idx`.
    const fn enter_loops(&mut self) {
        self.index.descend(self.position, 0);
        let (trace, depth, mut i) = (self.index.traces[0], self.index.depth[0], 0);
        self.same_loops_until = trace[depth - 1].end;
        while i < depth {
            let EnclosingTerm { start, end, period, indices_at, is_plain, .. } = trace[i];
            if indices_at != 0 {
                self.same_loops_until = 0;
                self.insert(Repetition { start, end, period, kind: OPAQUE_IDX });
                if self.position >= start + 3 * period && self.position < end - 3 * period {
                    self.position = end - 3 * period;
                    return self.enter_loops();
                }
            } else if period > 1 && end - start > period && !self.is_known(start, start + period) {
                self.record_repetition(start, start + period, if is_plain { end } else { 0 });
            }
            i += 1;
        }
        self.index.steps -= 1 + depth as i64;
    }

    const fn note(&mut self, stretch: ScanStretch) {
        if self.stretch_count < self.stretches.len() {
            self.stretches[self.stretch_count] = stretch;
            self.stretch_count += 1;
        }
    }

    /// Records the longest repetition in which the positions `a` and `b` are one period apart, if
    /// there is one.
    ///
    /// `plain_end` is the end of the plain loop nest that suggested it, or else 0. If the
    /// repetition ends there too, the scan needs to visit only one period of it.
    const fn record_repetition(&mut self, a: i64, b: i64, plain_end: i64) {
        let period = b - a;
        let start = a + 1 - self.index.matched(a, b, -1, a + 1);
        let end = self.index.periodic_end(a, period);
        self.tried[period as usize % SLOTS] = MatchedRange { period, start, end: end - period };
        if end - start < 2 * period
            || !self.insert(Repetition { start, end, period, kind: ANY_ROTATION })
        {
            return;
        }
        if self.depth < MAX_ENCLOSING {
            let entered = max(start, self.position - period);
            let (skip_from, skip_to) = if end == plain_end {
                (entered + period, end - 2)
            } else {
                (entered + 2 * period, end - period - 1)
            };
            self.enclosing[self.depth] =
                EnclosingRepetition { start, end, period, skip_from, skip_to };
            self.depth += 1;
        }
        let first = self.index.at(start);
        let stride = self.index.at(start + period) - first;
        self.note(ScanStretch { start, end, period, stride, ..NO_STRETCH });
        if !self.has_strc {
            // Without `strc`, every block is a prefix of the list. Offer the prefix of this length,
            // and let the sweep find out whether its copies reach the end.
            if self.index.len % period == 0 && (start + period - 1) / period + 2 <= end / period {
                self.insert(Repetition { start: 0, end: 2 * period, period, kind: ONE_ROTATION });
            }
            return;
        }
        // How many earlier copies at one stride are worth joining to these. Buckets take any
        // number, but pay only if this repetition is long. Otherwise an `idx` pays a lookup for
        // each copy, which must be cheaper than a piece of their own.
        let longest = match self.extended {
            true if end - start >= 3 * period => i64::MAX,
            _ if self.index.at(start + period - 1) - first == period - 1 => self.lookups_per_con,
            true => 2,
            false => 3 * self.lookups_per_con,
        };
        self.follow_back(start, period, longest);
    }

    /// Records the copies that directly precede the block at `start`, one link at a time. A link is
    /// the copies at one stride, and may have at most `longest`.
    ///
    /// Such copies can lie within a stretch of a shorter period, where no pair of stretches would
    /// find them.
    const fn follow_back(&mut self, mut start: i64, period: i64, longest: i64) {
        let (mut links, mut range) = (0, self.skipped_count);
        while start >= period && links < MAX_LINKS_BACK && self.index.steps >= self.throttle_below {
            while range > 0 && start <= self.skipped[range - 1].start {
                range -= 1;
                self.index.steps -= 1;
            }
            // Stop inside a skipped range that holds too many copies to list.
            if range > 0
                && let SkippedRange { start: from, end: to } = self.skipped[range - 1]
                && start + period < to
                && (to - from) / period > 6 * self.lookups_per_con
            {
                return;
            }
            let last = start + period - 1;
            let before = self.index.matched(start - 1, last, -1, start) / period * period;
            if before == 0
                || before / period > longest
                || !self.insert(Repetition {
                    start: start - before,
                    end: last + 1,
                    period,
                    kind: ONE_ROTATION,
                })
            {
                return;
            }
            (start, links) = (start - before, links + 1);
        }
    }

    /// Inserts a repetition in order, and returns whether it is new. Of two with the same start and
    /// period, the one that allows any rotation is kept.
    const fn insert(&mut self, repetition: Repetition) -> bool {
        let (Repetition { start, period, kind, .. }, mut place) =
            (repetition, self.repetition_count);
        while place > 0 && self.repetitions[place - 1].start > start {
            place -= 1;
        }
        let mut same = place;
        self.index.steps -= 8 + 2 * (self.repetition_count - place) as i64;
        while same > 0 && self.repetitions[same - 1].start == start {
            same -= 1;
            let Repetition { period: its_period, kind: its_kind, .. } = self.repetitions[same];
            if its_period == period && (its_kind == OPAQUE_IDX) == (kind == OPAQUE_IDX) {
                // The kinds are numbered so that the lower one allows more.
                if kind < its_kind {
                    self.repetitions[same] = repetition;
                }
                return kind < its_kind;
            }
        }
        if self.repetition_count == self.repetitions.len() {
            return true;
        }
        let mut free = self.repetition_count;
        while free > place {
            self.repetitions[free] = self.repetitions[free - 1];
            free -= 1;
        }
        (self.repetitions[place], self.repetition_count) = (repetition, self.repetition_count + 1);
        true
    }
}
