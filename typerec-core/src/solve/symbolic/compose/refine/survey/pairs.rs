//! The block lengths that pairs of like stretches suggest.

use super::{PLACES, Survey};
use crate::integers::{gcd, max};

/// How many earlier stretches of the same shape and length each one is paired with.
const PARTNERS: usize = 6;

impl Survey<'_, '_> {
    /// Tries the distances from some earlier stretches to this one.
    pub(super) const fn pair(&mut self, this: usize) {
        let [start, end, period, stride, ..] = self.stretches[this];
        let shape = stride as u64 % 65_521 + 31 * (period as u64 % 65_521);
        let alike = &mut self.alike[shape as usize % PLACES];
        let equal = &mut self.equal[(shape + (end - start) as u64) as usize % PLACES];
        self.stretches[this] = [start, end, period, stride, *alike as i64, *equal as i64];
        let (mut like, mut twin) = (*alike, *equal);
        (*alike, *equal) = (this, this);

        let mut left = if self.outline.steps < self.reserve { 1 } else { PARTNERS };
        while twin != 0 && left > 0 {
            let [its_start, its_end, its_period, its_stride, _, before] = self.stretches[twin];
            if its_end - its_start == end - start
                && its_period == period
                && its_stride == stride
                && (!self.is_long || self.follow_alike(twin, this))
            {
                self.try_pair(its_start, start);
            }
            (twin, left) = (before as usize, left - 1);
            self.outline.steps -= 1;
        }
        left = 2;
        while like != 0 && left > 0 {
            let [its_start, its_end, its_period, its_stride, before, _] = self.stretches[like];
            if its_period == period && its_stride == stride {
                if its_end - its_start != end - start && its_start < start && its_end < end {
                    self.pair_unequal([its_start, its_end], [start, end], period, stride);
                }
                break;
            }
            (like, left) = (before as usize, left - 1);
        }
        self.outline.steps -= 4;
    }

    /// Whether the progressions before two stretches are equal, as far as they must be. All but four
    /// of those in a block lie wholly within it, so only the last of them needs to pass.
    const fn follow_alike(&mut self, twin: usize, this: usize) -> bool {
        let mut back = 1;
        while back <= 3 && back + 4 <= this - twin && back < twin {
            let [start, end, period, stride, ..] = self.stretches[this - back];
            let [its_start, its_end, its_period, its_stride, ..] = self.stretches[twin - back];
            if period > 1 || its_period > 1 {
                break;
            }
            self.outline.steps -= 1;
            if its_stride != stride || its_end - its_start != end - start {
                return false;
            }
            back += 1;
        }
        true
    }

    /// Tries the blocks that start or end within one of two like stretches.
    const fn pair_unequal(&mut self, first: [i64; 2], second: [i64; 2], period: i64, stride: i64) {
        let ([its_start, its_end], [start, end]) = (first, second);
        if its_end < start && self.is_long {
            return;
        } else if its_end < start {
            self.try_pair(its_start, start);
            return self.try_pair(its_end - 1, end - 1);
        }
        // They meet, so a block can be some of their periods. That seldom pays for long runs, of
        // which each costs only a `con`.
        let (by_starts, by_ends) = (start - its_start, end - its_end);
        let is_run = period == 1 && stride == 1;
        if !is_run && !self.is_long || max(by_starts, by_ends) / period <= 2 * self.few {
            if by_starts < by_ends {
                self.try_pair(its_start, start);
            } else {
                self.try_pair(its_end - 1, end - 1);
            }
        }
        let before = if by_starts % period == 0 { by_starts } else { its_end - its_start } / period;
        let after = if by_ends % period == 0 { by_ends } else { end - start } / period;
        let common = gcd(before, after);
        let longest = if self.extended {
            3
        } else if is_run {
            self.few
        } else {
            3 * self.few
        };
        if common > 1 && max(before, after) / common <= longest {
            let meeting = if by_starts % period == 0 { start } else { its_end };
            self.try_pair(meeting - common * period, meeting);
        }
        // Two halves, and as much of each neighbour, are one `idx`. Buckets would be cheaper.
        if !is_run && !self.extended && after % 2 == 0 && after > 2 && after / 2 <= before {
            self.try_pair(start - after / 2 * period, start);
        }
        self.outline.steps -= 12;
    }

    /// Looks for a repetition in which the positions `a` and `b` are one period apart.
    const fn try_pair(&mut self, a: i64, b: i64) {
        let period = b - a;
        let [tried, from, to] = self.tried[period as usize % PLACES];
        self.outline.steps -= 1;
        if period < 2 || a < 0 || tried == period && from <= a && a < to || self.is_known(a, b) {
            return;
        }
        // A match of a whole period reaches half of it in one direction.
        let (outline, half) = (&mut *self.outline, period / 2);
        let shift = outline.at(b) - outline.at(a);
        if b + half < outline.len && outline.at(b + half) - outline.at(a + half) == shift
            || a >= half && outline.at(b - half) - outline.at(a - half) == shift
        {
            self.compare(a, b, 0);
        }
    }
}
