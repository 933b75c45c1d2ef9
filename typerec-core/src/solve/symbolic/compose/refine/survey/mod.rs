//! Finding the repetitions of a list from its outline.
//!
//! One walk visits the first two periods and the last of every loop. It notes each *stretch*, which
//! is a longest progression or repetition. Where two copies of a block are adjacent, their stretches
//! correspond, so the distances between like stretches are tried as block lengths.

mod pairs;

use super::MAX_LEN;
use super::outline::{Level, Outline};
use crate::integers::max;
use crate::solve::prices::{NEVER, Prices};

/// `[start, end, period, kind]`: these positions are two or more copies of their first `period`.
pub(super) type Repetition = [i64; 4];

/// The copies are evenly spaced, a part of one more may follow, and any rotation of the block may pay.
pub(super) const FREE: i64 = 0;
/// Only this rotation may pay, since a chain of it goes on. That chain checks the copies itself.
pub(super) const ALIGNED: i64 = 1;
/// The copies are those of a table.
const TABLE: i64 = 2;

/// `[start, end, period, stride]`, and then the stretches before it in the two tables of the survey.
pub(super) type Stretch = [i64; 6];

/// The most links that a chain is followed back.
const MAX_LINKS_BACK: usize = 32;

/// An outline of more terms is long.
const MANY_TERMS: usize = 256;

const MAX_AROUND: usize = 32;
const PLACES: usize = 251;

/// A repetition that the walk is in, and the part of it that is left out.
#[derive(Clone, Copy)]
struct Around {
    start: i64,
    end: i64,
    period: i64,
    skip_from: i64,
    skip_to: i64,
}

pub(super) struct Survey<'s, 'a> {
    outline: &'s mut Outline<'a>,
    /// By start.
    repetitions: &'s mut [Repetition],
    found: usize,
    /// How many lookups cost as much as a `con` in a `strc`. Other pieces are put at three times that.
    few: i64,
    extended: bool,
    has_strc: bool,
    /// Whether the outline has so many terms that only the likeliest pairs are tried.
    is_long: bool,
    /// With fewer steps left than this, the pairs that seldom pay are left out.
    reserve: i64,
    /// The positions that were left out.
    gaps: &'s mut [[i64; 2]],
    gap_count: usize,
    /// Up to here, the loops around a position are those that were seen last.
    traced: i64,
    /// The first is not used, so that 0 can stand for none.
    stretches: &'s mut [Stretch],
    noted: usize,
    position: i64,
    around: [Around; MAX_AROUND],
    depth: usize,
    /// By hash: the latest stretch of a period and stride, and the latest of a length as well.
    alike: [usize; PLACES],
    equal: [usize; PLACES],
    /// By distance: the latest positions that were compared at it, and how far they matched.
    tried: [[i64; 3]; PLACES],
}

impl<'s, 'a> Survey<'s, 'a> {
    /// Fills the fronts of the three slices, and gives their lengths.
    pub const fn run(
        outline: &'s mut Outline<'a>,
        prices: &Prices,
        stretches: &'s mut [Stretch],
        repetitions: &'s mut [Repetition],
        gaps: &'s mut [[i64; 2]],
    ) -> [usize; 3] {
        let mut survey = Self {
            reserve: outline.steps * 3 / 4,
            is_long: outline.used > MANY_TERMS,
            outline,
            repetitions,
            found: 0,
            few: if prices.strc < NEVER {
                (prices.piece + prices.con) / max(prices.lookup, 1)
            } else {
                MAX_LEN as i64
            },
            extended: prices.extended,
            has_strc: prices.strc < NEVER,
            gaps,
            gap_count: 0,
            traced: 0,
            stretches,
            noted: 1,
            position: 0,
            around: [Around { start: 0, end: 0, period: 1, skip_from: 0, skip_to: 0 }; MAX_AROUND],
            depth: 0,
            alike: [0; PLACES],
            equal: [0; PLACES],
            tried: [[0; 3]; PLACES],
        };
        survey.stretches[0] = [0; 6];
        let (len, steps, mut paired) = (survey.outline.len, survey.outline.steps, 1);
        while survey.position + 1 < len && survey.outline.steps > 0 {
            if survey.outline.has_loops && survey.position >= survey.traced {
                survey.enter_loops();
            }
            let next = survey.outline.progression(survey.position);
            survey.note([next.start, next.end, 1, next.step, 0, 0]);
            while paired < survey.noted {
                survey.pair(paired);
                paired += 1;
            }
            survey.go_to(next.end - 1);
            // Each term is at least a stretch. Stop early if they would take most of the steps.
            let (spent, terms) = (steps - survey.outline.steps, survey.outline.used as i64);
            if spent > steps / 16
                && spent * terms > steps / 2 * survey.noted as i64
                && terms > survey.noted as i64
                && survey.position < len / 2
            {
                survey.outline.steps = -1;
            }
        }
        [survey.noted, survey.found, survey.gap_count]
    }

    /// Moves on, and past the middle of what has been seen to repeat.
    const fn go_to(&mut self, mut position: i64) {
        let (mut kept, mut i) = (0, 0);
        while i < self.depth {
            let around = self.around[i];
            if around.skip_from <= position && position < around.skip_to {
                if self.gap_count < self.gaps.len() {
                    self.gaps[self.gap_count] = [position, around.skip_to];
                    self.gap_count += 1;
                }
                position = around.skip_to;
            }
            if position < around.end {
                (self.around[kept], kept) = (around, kept + 1);
            }
            i += 1;
        }
        self.outline.steps -= 8 + i as i64;
        (self.position, self.depth) = (position, kept);
    }

    /// Whether two positions are a number of periods apart within a known repetition.
    const fn is_known(&mut self, a: i64, b: i64) -> bool {
        let mut i = 0;
        while i < self.depth {
            let around = &self.around[i];
            if around.start <= a && b < around.end && (b - a) % around.period == 0 {
                break;
            }
            i += 1;
        }
        self.outline.steps -= 1 + i as i64;
        i < self.depth
    }

    /// Notes the loops around the position that are new.
    const fn enter_loops(&mut self) {
        self.outline.descend(self.position, 0);
        let (levels, depth, mut i) = (self.outline.levels[0], self.outline.depth[0], 0);
        self.traced = levels[depth - 1].end;
        while i < depth {
            let Level { start, end, period, table, is_plain, .. } = levels[i];
            if table != 0 {
                self.traced = 0;
                self.insert([start, end, period, TABLE]);
                if self.position >= start + 3 * period && self.position < end - 3 * period {
                    self.position = end - 3 * period;
                    return self.enter_loops();
                }
            } else if period > 1 && end - start > period && !self.is_known(start, start + period) {
                self.compare(start, start + period, if is_plain { end } else { 0 });
            }
            i += 1;
        }
        self.outline.steps -= 1 + depth as i64;
    }

    const fn note(&mut self, stretch: Stretch) {
        if self.noted < self.stretches.len() {
            self.stretches[self.noted] = stretch;
            self.noted += 1;
        }
    }

    /// Keeps the longest repetition in which `a` and `b` are one period apart, if there is one. Where it
    /// ends with a plain nest, at `plain_end`, one period shows all that there is to see.
    const fn compare(&mut self, a: i64, b: i64, plain_end: i64) {
        let period = b - a;
        let start = a + 1 - self.outline.matched(a, b, -1, a + 1);
        let end = self.outline.periodic_end(a, period);
        self.tried[period as usize % PLACES] = [period, start, end - period];
        if end - start < 2 * period || !self.insert([start, end, period, FREE]) {
            return;
        }
        if self.depth < MAX_AROUND {
            let entered = max(start, self.position - period);
            let (skip_from, skip_to) = if end == plain_end {
                (entered + period, end - 2)
            } else {
                (entered + 2 * period, end - period - 1)
            };
            self.around[self.depth] = Around { start, end, period, skip_from, skip_to };
            self.depth += 1;
        }
        let first = self.outline.at(start);
        let stride = self.outline.at(start + period) - first;
        self.note([start, end, period, stride, 0, 0]);
        if !self.has_strc {
            // Every block then starts the list. Its chain will tell whether it goes through.
            if self.outline.len % period == 0 && (start + period - 1) / period + 2 <= end / period {
                self.insert([0, 2 * period, period, ALIGNED]);
            }
            return;
        }
        // An `idx` pays for each copy, and buckets pay only if the block has a stride of its own.
        // Copies of a run are cheap to list even where there are buckets.
        let longest = match self.extended {
            true if end - start >= 3 * period => i64::MAX,

            _ if self.outline.at(start + period - 1) - first == period - 1 => self.few,
            true => 2,
            false => 3 * self.few,
        };
        self.follow_back(start, period, longest);
    }

    /// Keeps the copies before the one at `start`. They can lie within a stretch of a shorter period,
    /// where no pair finds them.
    const fn follow_back(&mut self, mut start: i64, period: i64, longest: i64) {
        let (mut links, mut gap) = (0, self.gap_count);
        while start >= period && links < MAX_LINKS_BACK && self.outline.steps >= self.reserve {
            while gap > 0 && start <= self.gaps[gap - 1][0] {
                gap -= 1;
                self.outline.steps -= 1;
            }
            if gap > 0
                && let [from, to] = self.gaps[gap - 1]
                && start + period < to
                && (to - from) / period > 6 * self.few
            {
                return;
            }
            let last = start + period - 1;
            let before = self.outline.matched(start - 1, last, -1, start) / period * period;
            if before == 0
                || before / period > longest
                || !self.insert([start - before, last + 1, period, ALIGNED])
            {
                return;
            }
            (start, links) = (start - before, links + 1);
        }
    }

    /// Keeps a repetition, and tells whether it is new.
    const fn insert(&mut self, repetition: Repetition) -> bool {
        let ([start, _, period, kind], mut place) = (repetition, self.found);
        while place > 0 && self.repetitions[place - 1][0] > start {
            place -= 1;
        }
        let mut same = place;
        self.outline.steps -= 8 + 2 * (self.found - place) as i64;
        while same > 0 && self.repetitions[same - 1][0] == start {
            same -= 1;
            let [_, _, its_period, its_kind] = self.repetitions[same];
            if its_period == period && (its_kind == TABLE) == (kind == TABLE) {
                if kind < its_kind {
                    self.repetitions[same] = repetition;
                }
                return kind < its_kind;
            }
        }
        if self.found == self.repetitions.len() {
            return true;
        }
        let mut free = self.found;
        while free > place {
            self.repetitions[free] = self.repetitions[free - 1];
            free -= 1;
        }
        (self.repetitions[place], self.found) = (repetition, self.found + 1);
        true
    }
}
