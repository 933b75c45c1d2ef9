//! The periods that pairs of stretches suggest.
//!
//! Two stretches are *similar* if they have the same period and stride, and *equal* if they also
//! have the same length. Each new stretch is paired with a few earlier ones:
//!
//! - Equal stretches may be the same part of two adjacent copies, so their distance is tried.
//! - Similar stretches of different lengths are aligned by their starts and by their ends. Rows of
//!   21 and of 20 displacements hold two copies of 20.
//! - If similar stretches meet, a common divisor of their lengths is tried, and half of the second.
//!   Rows of 13, 14 and 15 hold four adjacent copies of 7.

use super::{RepetitionScan, SLOTS, ScanStretch};
use crate::integers::{gcd, max};

/// How many earlier stretches are looked at in search of equal ones.
const PARTNERS: usize = 6;

impl RepetitionScan<'_, '_> {
    /// Enters the stretch at the index `this` in the hash tables, and pairs it with earlier ones.
    pub(super) const fn pair(&mut self, this: usize) {
        let new @ ScanStretch { start, end, period, stride, .. } = self.stretches[this];
        let shape = stride as u64 % 65_521 + 31 * (period as u64 % 65_521);
        let latest_similar = &mut self.latest_similar[shape as usize % SLOTS];
        let latest_equal = &mut self.latest_equal[(shape + (end - start) as u64) as usize % SLOTS];
        self.stretches[this] = ScanStretch {
            previous_similar: *latest_similar as i64,
            previous_equal: *latest_equal as i64,
            ..new
        };
        let (mut similar, mut twin) = (*latest_similar, *latest_equal);
        (*latest_similar, *latest_equal) = (this, this);

        let mut left = if self.index.steps < self.throttle_below { 1 } else { PARTNERS };
        while twin != 0 && left > 0 {
            let other = self.stretches[twin];
            if other.end - other.start == end - start
                && other.period == period
                && other.stride == stride
                && (!self.is_long || self.have_equal_predecessors(twin, this))
            {
                self.try_pair(other.start, start);
            }
            (twin, left) = (other.previous_equal as usize, left - 1);
            self.index.steps -= 1;
        }
        // Of the similar stretches, only the latest is used.
        left = 2;
        while similar != 0 && left > 0 {
            let other = self.stretches[similar];
            if other.period == period && other.stride == stride {
                if other.end - other.start != end - start && other.start < start && other.end < end
                {
                    self.pair_unequal(&other, &new);
                }
                break;
            }
            (similar, left) = (other.previous_similar as usize, left - 1);
        }
        self.index.steps -= 4;
    }

    /// A cheap filter for long lists: whether up to three progressions before two equal stretches
    /// are equal too.
    ///
    /// If the two are one block apart, the block has `this - twin` stretches. All but four of those
    /// lie wholly inside it, and so are equal in both copies. The last of these passes the filter,
    /// and one pair is enough to find the block.
    const fn have_equal_predecessors(&mut self, twin: usize, this: usize) -> bool {
        let mut back = 1;
        while back <= 3 && back + 4 <= this - twin && back < twin {
            let (ours, theirs) = (&self.stretches[this - back], &self.stretches[twin - back]);
            if ours.period > 1 || theirs.period > 1 {
                break;
            }
            self.index.steps -= 1;
            if theirs.stride != ours.stride || theirs.end - theirs.start != ours.end - ours.start {
                return false;
            }
            back += 1;
        }
        true
    }

    /// Tries the periods that two similar stretches of different lengths suggest.
    const fn pair_unequal(&mut self, first: &ScanStretch, second: &ScanStretch) {
        let ScanStretch { start: its_start, end: its_end, .. } = *first;
        let ScanStretch { start, end, period, stride, .. } = *second;
        if its_end < start && self.is_long {
            return;
        } else if its_end < start {
            self.try_pair(its_start, start);
            return self.try_pair(its_end - 1, end - 1);
        }
        // They meet, so the shorter one may be a block with a copy in the longer. That seldom pays
        // for long runs, since each run costs only one `con`.
        let (by_starts, by_ends) = (start - its_start, end - its_end);
        let is_run = period == 1 && stride == 1;
        if !is_run && !self.is_long || max(by_starts, by_ends) / period <= 2 * self.lookups_per_con
        {
            if by_starts < by_ends {
                self.try_pair(its_start, start);
            } else {
                self.try_pair(its_end - 1, end - 1);
            }
        }
        // Both may also be copies of a block whose length divides theirs, if those are few enough.
        let before = if by_starts % period == 0 { by_starts } else { its_end - its_start } / period;
        let after = if by_ends % period == 0 { by_ends } else { end - start } / period;
        let common = gcd(before, after);
        let longest = if self.extended {
            3
        } else if is_run {
            self.lookups_per_con
        } else {
            3 * self.lookups_per_con
        };
        if common > 1 && max(before, after) / common <= longest {
            let meeting = if by_starts % period == 0 { start } else { its_end };
            self.try_pair(meeting - common * period, meeting);
        }
        // The two halves of the second, and as much of each neighbour, make one `idx`. Where
        // buckets are allowed, they are cheaper.
        if !is_run && !self.extended && after % 2 == 0 && after > 2 && after / 2 <= before {
            self.try_pair(start - after / 2 * period, start);
        }
        self.index.steps -= 12;
    }

    /// Looks for a repetition in which the positions `a` and `b` are one period apart.
    const fn try_pair(&mut self, a: i64, b: i64) {
        let period = b - a;
        let tried = self.tried[period as usize % SLOTS];
        self.index.steps -= 1;
        let was_tried = tried.period == period && tried.start <= a && a < tried.end;
        if period < 2 || a < 0 || was_tried || self.is_known(a, b) {
            return;
        }
        // A match of a whole period extends for half a period in at least one direction, so two
        // probes rule out most pairs.
        let (index, half) = (&mut *self.index, period / 2);
        let shift = index.at(b) - index.at(a);
        if b + half < index.len && index.at(b + half) - index.at(a + half) == shift
            || a >= half && index.at(b - half) - index.at(a - half) == shift
        {
            self.record_repetition(a, b, 0);
        }
    }
}
