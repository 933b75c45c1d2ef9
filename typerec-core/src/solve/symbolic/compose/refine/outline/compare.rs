//! Comparing an outline with itself. No hash is used, so every match is a true one.

use super::{Outline, Progression, REMEMBERED};

/// The steps of a comparison that look at the innermost terms only. Most end within those.
const SHALLOW_STEPS: u32 = 2;

impl Outline<'_> {
    /// The longest progression from `start`, which is not the last position.
    pub const fn progression(&mut self, start: i64) -> Progression {
        let place = start as usize % REMEMBERED;
        self.steps -= 1;
        if self.progressions[place].start == start {
            return self.progressions[place];
        }
        let first = self.at(start);
        let (step, mut end) = (self.at(start + 1) - first, start + 1);
        loop {
            end = if self.leaf.step == step { self.leaf.end } else { end + 1 };
            let last = first + (end - 1 - start) * step;
            self.steps -= 1;
            if end == self.len || self.steps < 0 || self.at(end) - last != step {
                self.progressions[place] = Progression { start, end, first, step };
                return self.progressions[place];
            }
        }
    }

    /// The end of the stretch from `start` on that has this period. It is past the first period.
    pub const fn periodic_end(&mut self, start: i64, period: i64) -> i64 {
        let place = (start + 7 * period) as usize % REMEMBERED;
        let ([known, its_period, mut end], next) = (self.periodic_ends[place], start + period);
        self.steps -= 1;
        if known != start || its_period != period {
            end = next + self.matched(start, next, 1, self.len - next);
            self.periodic_ends[place] = [start, period, end];
        }
        end
    }

    /// For how many displacements, up to `limit`, the list from `a` on is a copy of that from `b` on.
    /// Both are read forwards for a `direction` of 1, and backwards for -1.
    pub const fn matched(&mut self, a: i64, b: i64, direction: i64, limit: i64) -> i64 {
        let (mut matched, mut shift, mut steps) = (0, 0, 0);
        while matched < limit && self.steps >= 0 {
            let (a, b) = (a + direction * matched, b + direction * matched);
            let (from, ours) = (self.at(a), self.leaf);
            let (distance, theirs) = (self.at(b) - from, self.leaf);
            if matched > 0 && distance != shift {
                return matched;
            }
            let (ahead, their_ahead) = if direction > 0 {
                (ours.end - a, theirs.end - b)
            } else {
                (a - ours.start + 1, b - theirs.start + 1)
            };
            let mut sure = if ahead < their_ahead { ahead } else { their_ahead };
            if sure > 1 && ours.step != theirs.step {
                return matched + 1;
            }
            if steps >= SHALLOW_STEPS && matched + sure < limit {
                sure = self.sure_to_match([a, b], direction, matched, sure);
            }
            (matched, shift, steps) = (matched + sure, distance, steps + 1);
            self.steps -= 1;
        }
        if matched < limit { matched } else { limit }
    }

    /// How far the terms around two positions show a match to go on, after `matched` so far.
    ///
    /// Equal bodies match from equal offsets. Two loops that have shared as many differences as their
    /// periods add up to have a common period, by the theorem of Fine and Wilf, and so match until one
    /// ends. For equal periods, one period is enough.
    const fn sure_to_match(
        &mut self,
        [a, b]: [i64; 2],
        direction: i64,
        matched: i64,
        mut sure: i64,
    ) -> i64 {
        self.descend(a, 0);
        self.descend(b, 1);
        let (mut i, mut j) = (0, 0);
        while i < self.depth[0] && j < self.depth[1] {
            let (ours, theirs) = (&self.levels[0][i], &self.levels[1][j]);
            let (behind, ahead, their_behind, their_ahead) = if direction > 0 {
                (a - ours.start, ours.end - a, b - theirs.start, theirs.end - b)
            } else {
                (ours.end - 1 - a, a - ours.start + 1, theirs.end - 1 - b, b - theirs.start + 1)
            };
            let (period, mut reach) = (ours.period, 0);
            let needed = if period == theirs.period { period } else { period + theirs.period };
            let are_loops = ours.table == 0 && theirs.table == 0;
            if are_loops && matched >= needed && behind >= needed && their_behind >= needed {
                reach = ahead;
            } else if period == theirs.period
                && (period == 1 || ours.body == theirs.body)
                && behind % period == their_behind % period
            {
                let is_same = if are_loops {
                    ours.stride == theirs.stride
                } else {
                    ours.table == theirs.table && behind == their_behind
                };
                reach = if is_same { ahead } else { period - behind % period };
            }
            if reach > their_ahead {
                reach = their_ahead;
            }
            if reach > sure {
                sure = reach;
            }
            // A term of one copy may lie within a loop of the same period.
            if period > theirs.period
                || period == theirs.period
                    && i + 1 < self.depth[0]
                    && ours.end - ours.start == period
            {
                i += 1;
            } else {
                j += 1;
            }
        }
        self.steps -= 2 + (i + j) as i64;
        sure
    }
}
