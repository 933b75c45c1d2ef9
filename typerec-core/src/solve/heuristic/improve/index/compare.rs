//! Comparing parts of the list with each other. No hash decides a match, so every match is true.
//!
//! A comparison goes from progression to progression, and not from displacement to displacement. If
//! it does not end soon, it looks at the enclosing terms, which can settle much more at once. To
//! compare `vec(1000,11,C)` with itself one copy of `C` later, it is enough to see that both
//! positions are at the same offset in the same loop. They then match until the loop ends.

use super::{CACHE_SLOTS, PeriodicEnd, PositionIndex, Progression};

/// How many turns of a comparison look only at the innermost terms. Most comparisons end within
/// those.
const SHALLOW_TURNS: u32 = 2;

impl PositionIndex<'_> {
    /// The longest progression that starts at `start`, which must not be the last position.
    pub const fn progression(&mut self, start: i64) -> Progression {
        let slot = start as usize % CACHE_SLOTS;
        self.steps -= 1;
        if self.progressions[slot].start == start {
            return self.progressions[slot];
        }
        let first = self.at(start);
        let (step, mut end) = (self.at(start + 1) - first, start + 1);
        loop {
            end = if self.leaf.step == step { self.leaf.end } else { end + 1 };
            let last = first + (end - 1 - start) * step;
            self.steps -= 1;
            if end == self.len || self.steps < 0 || self.at(end) - last != step {
                self.progressions[slot] = Progression { start, end, first, step };
                return self.progressions[slot];
            }
        }
    }

    /// The position up to which the list, from `start` on, repeats every `period` positions at one
    /// stride. It is at least `start + period`.
    pub const fn periodic_end(&mut self, start: i64, period: i64) -> i64 {
        let slot = (start + 7 * period) as usize % CACHE_SLOTS;
        let (known, next) = (self.periodic_ends[slot], start + period);
        let mut end = known.end;
        self.steps -= 1;
        if known.start != start || known.period != period {
            end = next + self.matched(start, next, 1, self.len - next);
            self.periodic_ends[slot] = PeriodicEnd { start, period, end };
        }
        end
    }

    /// For how many displacements, up to `limit`, the list from position `a` on is a shifted copy
    /// of the list from position `b` on. Both are read forwards if `direction` is 1, and backwards
    /// if it is -1.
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
            // Two progressions with equal steps match until one of them ends.
            let mut sure = if ahead < their_ahead { ahead } else { their_ahead };
            if sure > 1 && ours.step != theirs.step {
                return matched + 1;
            }
            if steps >= SHALLOW_TURNS && matched + sure < limit {
                sure = self.sure_to_match(a, b, direction, matched, sure);
            }
            (matched, shift, steps) = (matched + sure, distance, steps + 1);
            self.steps -= 1;
        }
        if matched < limit { matched } else { limit }
    }

    /// How many displacements from `a` and `b` on are sure to match, judging by the terms around
    /// them. The `matched` before them have matched, and the result is at least `sure`.
    ///
    /// Two rules apply. Equal bodies match from equal offsets. And two loops that have matched for
    /// the sum of their periods have a common period, by the theorem of Fine and Wilf, so they
    /// match until one of them ends. If their periods are equal, one period is enough.
    const fn sure_to_match(
        &mut self,
        a: i64,
        b: i64,
        direction: i64,
        matched: i64,
        mut sure: i64,
    ) -> i64 {
        self.descend(a, 0);
        self.descend(b, 1);
        let (mut i, mut j) = (0, 0);
        while i < self.depth[0] && j < self.depth[1] {
            let (ours, theirs) = (&self.traces[0][i], &self.traces[1][j]);
            let (behind, ahead, their_behind, their_ahead) = if direction > 0 {
                (a - ours.start, ours.end - a, b - theirs.start, theirs.end - b)
            } else {
                (ours.end - 1 - a, a - ours.start + 1, theirs.end - 1 - b, b - theirs.start + 1)
            };
            let (period, mut reach) = (ours.period, 0);
            let needed = if period == theirs.period { period } else { period + theirs.period };
            let are_loops = ours.indices_at == 0 && theirs.indices_at == 0;
            if are_loops && matched >= needed && behind >= needed && their_behind >= needed {
                reach = ahead;
            } else if period == theirs.period
                && (period == 1 || ours.body == theirs.body)
                && behind % period == their_behind % period
            {
                let is_same = if are_loops {
                    ours.stride == theirs.stride
                } else {
                    ours.indices_at == theirs.indices_at && behind == their_behind
                };
                reach = if is_same { ahead } else { period - behind % period };
            }
            if reach > their_ahead {
                reach = their_ahead;
            }
            if reach > sure {
                sure = reach;
            }
            // Go inwards on the side with the longer period. On a tie, prefer to leave a term of
            // one copy, which may correspond to one copy of the other side's loop.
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
