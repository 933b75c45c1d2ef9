//! Grouping repeated items into loops.
//!
//! Items repeat with period p if each has the same subtree as the item p places later, and the same
//! step to its successor. With A and B for two subtrees, `A at 0, B at 5, A at 20, B at 25, A at
//! 40, B at 45` has period 2, and becomes a `vec` of three copies of `A at 0, B at 5`. Short
//! periods are tried first, and after each success the search starts again, which finds the outer
//! loops.

use super::{GreedyItem, GreedyPass};
use crate::integers::min;
use crate::solve::prices::Cost;

/// In a sequence longer than this, periods are not tried one by one, but found by hashing.
const LONGEST_TRIED: usize = 512;

/// How many consecutive items are hashed together. The long window is tried first. It finds outer
/// loops, so their inner loops have to be built only once.
const WINDOWS: [usize; 2] = [192, 12];

const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The state of a pass that shortens the items `from..to` in place. Those before `read` have been
/// replaced by those before `written`.
struct Compaction {
    from: usize,
    to: usize,
    read: usize,
    written: usize,
}

impl GreedyPass<'_, '_> {
    /// Replaces repeated items among `from..to` by loops, and returns the new end.
    pub(super) const fn group(&mut self, from: usize, mut to: usize) -> usize {
        let mut period = 1;
        while 2 * period <= to - from && *self.steps >= 0 {
            let is_long = to - from > LONGEST_TRIED;
            let mut end = if is_long { self.group_by_hash(from, to, WINDOWS[0]) } else { to };
            if end == to {
                end = self.group_stretches(from, to, period);
            }
            if end == to && period == 1 {
                end = self.group_copies(from, to);
            }
            if end == to && is_long {
                end = self.group_by_hash(from, to, WINDOWS[1]);
                if end == to {
                    break;
                }
            }
            (period, to) = (if end < to { 1 } else { period + 1 }, end);
        }
        to
    }

    /// Whether item `i` recurs `distance` later, and so does the step to the item after it.
    const fn recurs(&self, i: usize, distance: usize) -> bool {
        let (first, j) = (&*self.first, i + distance);
        first[i + 1] - first[i] == first[j + 1] - first[j]
            && self.subtree[i] == self.subtree[j]
            && self.subtree[i + 1] == self.subtree[j + 1]
    }

    /// Makes a loop of each range of items with this period, where that lowers the cost.
    const fn group_stretches(&mut self, from: usize, to: usize, period: usize) -> usize {
        if period == 1 && to - from == 2 && self.subtree[from] == self.subtree[from + 1] {
            let both = self.repeat(self.item(from), 2, self.first[from + 1] - self.first[from]);
            self.set(from, both);
            return from + 1;
        }
        let (mut pass, mut at) = (Compaction { from, to, read: from, written: from }, from);
        while at + period + 1 < to {
            let (first, next) = (&*self.first, at + period);
            if first[at + 1] - first[at] == first[next + 1] - first[next] && self.recurs(at, period)
            {
                at = self.group_around(at, period, &mut pass);
            } else {
                at += period;
            }
        }
        *self.steps -= 4 + ((to - from) / period) as i64;
        self.move_down(pass.read, to, pass.written)
    }

    /// Finds periods with a rolling hash. Where a window of items has the same hash as an earlier
    /// one, their distance is tried as a period.
    const fn group_by_hash(&mut self, from: usize, to: usize, window: usize) -> usize {
        let mut pass = Compaction { from, to, read: from, written: from };
        let (len, weight) = (to - from, MULTIPLIER.wrapping_pow(window as u32) as u128);
        let (mut start, mut at, mut hash) = (from, from, 0_u64);
        while at + 1 < to {
            // The wide products stand in for `wrapping_mul`, since a call is slow in const evaluation.
            let (first, subtree) = (&*self.first, &*self.subtree);
            let newest = ((first[at + 1] - first[at]) ^ subtree[at] << 32) as u64 as u128;
            hash = (hash as u128 * MULTIPLIER as u128 + newest) as u64;
            if at >= start + window {
                let gone = at - window;
                let oldest = ((first[gone + 1] - first[gone]) ^ subtree[gone] << 32) as u64 as u128;
                hash = (hash as i128 - (oldest * weight) as u64 as i128) as u64;
                // The hash table borrows the arrays of `cut`, which are not in use yet. They may
                // hold stale values, so each match is verified.
                let place = from + (hash >> 24) as usize % len;
                let (earlier, is_same) =
                    (self.cut_from[place] as usize, self.cut_block[place] == hash as i64);
                (self.cut_from[place], self.cut_block[place]) = (at as i64, hash as i64);
                if is_same
                    && pass.read <= earlier
                    && earlier < at
                    && self.recurs(earlier, at - earlier)
                {
                    let next = self.group_around(earlier, at - earlier, &mut pass);
                    // If no loop was made, the matching items end one period after `next`.
                    start = if next == pass.read { next } else { next + (at - earlier) - 1 };
                    (at, hash) = (start, 0);
                    continue;
                }
            }
            at += 1;
        }
        *self.steps -= 20 + 2 * len as i64;
        self.move_down(pass.read, to, pass.written)
    }

    /// Extends a match at item `at` both ways, and makes a loop of it if that lowers the cost.
    /// Returns the first item after the loop, or else after the items that recur.
    const fn group_around(&mut self, at: usize, period: usize, pass: &mut Compaction) -> usize {
        let (mut start, mut end) = (at, at + 1);
        while start > pass.read && self.recurs(start - 1, period) {
            start -= 1;
        }
        while end + period + 1 < pass.to && self.recurs(end, period) {
            end += 1;
        }
        *self.steps -= 6 + 2 * (end - start) as i64;
        let copies = (end + period + 1 - start) / period;
        if copies * period != pass.to - pass.from
            && !(copies > 1 && self.loop_pays(start, period, copies))
        {
            return end + 1;
        }
        let written = self.move_down(pass.read, start, pass.written);
        let stride = self.first[start + period] - self.first[start];
        let block = self.join(start, start + period);
        if self.out.has_failed() {
            return pass.to;
        }
        let all = self.repeat(block, copies as i64, stride);
        self.set(written, all);
        (pass.read, pass.written) = (start + copies * period, written + 1);
        pass.read
    }

    /// Estimates whether a loop over a block, as a child of a `strc`, is cheaper than listing its
    /// copies.
    const fn loop_pays(&self, start: usize, period: usize, copies: usize) -> bool {
        let (prices, mut listed, mut i) = (&self.prices, 0, start);
        while i < start + period {
            let next = self.subtree[if i + 1 < start + period { i + 1 } else { start }];
            let expanded = prices.lookups(self.len_of(self.subtree[i]) as u64);
            listed += if next == self.subtree[i] {
                prices.lookup
            } else {
                min(expanded, self.cost[i] + prices.per_piece)
            };
            i += 1;
        }
        let child = prices.vec + prices.per_piece + prices.con;
        (copies as Cost - 1).saturating_mul(listed) >= if period == 1 { child } else { 2 * child }
    }

    /// Moves the items `from..to` down to `written`, and returns their new end.
    pub(super) const fn move_down(
        &mut self,
        mut from: usize,
        to: usize,
        mut written: usize,
    ) -> usize {
        if from == written {
            return to;
        }
        *self.steps -= (to - from) as i64;
        while from < to {
            self.first[written] = self.first[from];
            self.subtree[written] = self.subtree[from];
            self.cost[written] = self.cost[from];
            (from, written) = (from + 1, written + 1);
        }
        written
    }

    /// If the whole sequence is copies of a block of several items, makes each copy one item.
    const fn group_copies(&mut self, from: usize, to: usize) -> usize {
        let (len, mut block) = (to - from, 2);
        while 2 * block <= len {
            if len % block == 0 && self.is_copies(from, to, block) {
                let (item, mut copy) = (self.join(from, from + block), 0);
                while copy * block < len {
                    let first =
                        if copy == 0 { item.first } else { self.first[from + copy * block] };
                    self.set(from + copy, GreedyItem { first, ..item });
                    copy += 1;
                }
                *self.steps -= 2 * copy as i64;
                return from + copy;
            }
            // Skips to the next length that could divide `len`, so about 2√len lengths are tried.
            block = len / (len / (block + 1));
        }
        to
    }

    const fn is_copies(&mut self, from: usize, to: usize, block: usize) -> bool {
        let mut i = from;
        while i + block + 1 < to && ((i - from) % block == block - 1 || self.recurs(i, block)) {
            i += 1;
        }
        *self.steps -= 2 * (i - from) as i64;
        i + block + 1 == to
    }
}
