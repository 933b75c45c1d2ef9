//! Grouping repeated items.

use super::{Drafter, Item};
use crate::integers::min;
use crate::solve::prices::Cost;

/// In a sequence longer than this, periodic stretches are probed for only every `PROBE` items.
const PROBED_LEN: usize = 512;
const PROBE: usize = 24;

impl Drafter<'_, '_> {
    /// Replaces repeated items among `from..to` by single ones, and gives the new end.
    pub(super) const fn group(&mut self, from: usize, mut to: usize) -> usize {
        let mut period = 1;
        while 2 * period <= to - from && *self.steps >= 0 {
            let mut end = self.group_stretches(from, to, period);
            if end == to && period == 1 {
                end = self.group_copies(from, to);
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

    /// Makes a loop of each stretch with this period, where that pays.
    const fn group_stretches(&mut self, from: usize, to: usize, period: usize) -> usize {
        let probe =
            if to - from > PROBED_LEN && period < PROBE && period > 1 { PROBE } else { period };
        let (mut read, mut written, mut at) = (from, from, from);
        if period == 1 && to - from == 2 && self.subtree[from] == self.subtree[from + 1] {
            let both = self.repeat(self.item(from), 2, self.first[from + 1] - self.first[from]);
            self.set(from, both);
            return from + 1;
        }
        while at + period + 1 < to {
            let (first, next) = (&*self.first, at + period);
            if first[at + 1] - first[at] != first[next + 1] - first[next]
                || !self.recurs(at, period)
            {
                at += probe;
                continue;
            }
            let (mut start, mut end) = (at, at + 1);
            while start > read && self.recurs(start - 1, period) {
                start -= 1;
            }
            while end + period + 1 < to && self.recurs(end, period) {
                end += 1;
            }
            *self.steps -= 6 + 2 * (end - start) as i64;
            let copies = (end + period + 1 - start) / period;
            at = end + 1;
            if copies * period == to - from || copies > 1 && self.pays(start, period, copies) {
                written = self.move_down(read, start, written);
                let stride = self.first[start + period] - self.first[start];
                let block = self.join(start, start + period);
                if self.out.has_failed() {
                    return to;
                }
                let all = self.repeat(block, copies as i64, stride);
                self.set(written, all);
                (read, written) = (start + copies * period, written + 1);
                at = read;
            }
        }
        *self.steps -= 4 + ((to - from) / probe) as i64;
        self.move_down(read, to, written)
    }

    /// Whether a loop over a block is cheaper than listing its copies, by a child of a `strc`.
    const fn pays(&self, start: usize, period: usize, copies: usize) -> bool {
        let (prices, mut listed, mut i) = (&self.prices, 0, start);
        while i < start + period {
            let next = self.subtree[if i + 1 < start + period { i + 1 } else { start }];
            let spelled = prices.lookups(self.len_of(self.subtree[i]) as u64);
            listed += if next == self.subtree[i] {
                prices.lookup
            } else {
                min(spelled, self.cost[i] + prices.piece)
            };
            i += 1;
        }
        let child = prices.vec + prices.piece + prices.con;
        (copies as Cost - 1).saturating_mul(listed) >= if period == 1 { child } else { 2 * child }
    }

    const fn move_down(&mut self, mut from: usize, to: usize, mut written: usize) -> usize {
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
                    self.set(from + copy, Item { first, ..item });
                    copy += 1;
                }
                *self.steps -= 2 * copy as i64;
                return from + copy;
            }
            // Past the square root, only the divisors' partners are left.
            block = if block * block < len { block + 1 } else { len / (len / block - 1) };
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
