//! Stairs: rows that are loops over one block, and whose counts grow or shrink evenly. See "Stairs"
//! in docs/internals/heuristic.md.
//!
//! Take rows of 13, 14 and 15 copies. Row 14 is two halves of 7 copies, and each of its neighbours
//! gives up 7 more. Those four parts are copies of one loop, so one `idx` of four indices covers
//! them. The 8 copies that remain of row 15 go with the halves of row 16. So there is one child of
//! the `strc` for every two rows.

use super::{EvenCopies, GreedyItem, GreedyPass};
use crate::solve::prices::{NEVER, price};

/// From this many rows on, a whole triangle is not worth searching.
const MANY_ROWS: usize = 256;

/// The items `from..to`, which are loops with the same block and stride. Each has `growth` more
/// copies than the one before.
#[derive(Clone, Copy)]
struct Stairs {
    from: usize,
    to: usize,
    first: EvenCopies,
    growth: i64,
}

/// The result of [`GreedyPass::halve_stairs`].
pub(super) struct Halved {
    /// The new end of the items.
    pub end: usize,
    /// Whether the items were one long triangle and nothing else.
    pub is_triangle: bool,
}

impl Stairs {
    const fn count(&self, row: usize) -> i64 {
        self.first.count + (row - self.from) as i64 * self.growth
    }
}

impl GreedyPass<'_, '_> {
    /// Halves the rows of all stairs among the items `from..to`, where that lowers the cost.
    pub(super) const fn halve_stairs(&mut self, from: usize, to: usize) -> Halved {
        let (mut at, mut read, mut written, mut is_triangle) = (from, from, from, false);
        while at + 2 < to && *self.steps >= 0 {
            if self.subtree[at] < 0 || self.subtree[at] == self.subtree[at + 1] {
                at += 1;
                continue;
            }
            let stairs = self.stairs(at, to);
            is_triangle |= self.is_long_triangle(&stairs, from, to);
            let Some([first, last]) = self.rows_to_halve(&stairs) else {
                at = if stairs.to > at + 2 { stairs.to - 1 } else { at + 1 };
                continue;
            };
            written = self.move_down(read, first, written);
            (written, read) = (self.halve(&stairs, [first, last], written), last + 1);
            at = stairs.to;
        }
        Halved { end: self.move_down(read, to, written), is_triangle }
    }

    /// The longest stairs that start at the item `from`. They may be that item alone.
    const fn stairs(&mut self, from: usize, limit: usize) -> Stairs {
        let first = self.copies_of(self.subtree[from]);
        let (mut to, mut count, mut growth) = (from + 1, first.count, 0);
        while first.count > 1 && to < limit {
            let row = self.copies_of(self.subtree[to]);
            if to == from + 1 {
                growth = row.count - count;
            }
            let is_like = row.count > 1 && row.block == first.block && row.stride == first.stride;
            if !is_like || row.count - count != growth {
                break;
            }
            (to, count) = (to + 1, row.count);
        }
        *self.steps -= 10 + 8 * (to - from) as i64;
        Stairs { from, to, first, growth }
    }

    /// Whether the items `from..to` are many rows of 1, 2, 3 and more copies, in either order.
    const fn is_long_triangle(&self, stairs: &Stairs, from: usize, to: usize) -> bool {
        if to - from < MANY_ROWS || stairs.to - stairs.from + 1 != to - from {
            return false;
        }
        let tip = if stairs.from > from { from } else { to - 1 };
        let next = if tip == from { from + 1 } else { tip - 1 };
        stairs.growth.abs() == 1
            && stairs.count(next) == 2
            && self.subtree[tip] == stairs.first.block
    }

    /// The first and the last row to halve. Shorter ones are cheaper as entries of an `idx`.
    const fn rows_to_halve(&self, stairs: &Stairs) -> Option<[usize; 2]> {
        let (prices, Stairs { from, to, growth, .. }) = (&self.prices, *stairs);
        // Where buckets are allowed, one bucket for each row is cheaper than halving.
        if prices.extended || prices.strc >= NEVER || to - from < 3 {
            return None;
        }
        let (row, node) = (prices.per_piece + self.cost[from], price!(prices, idx(4)));
        // If all rows are even, the longest is halved.
        let is_odd = if growth % 2 == 0 && growth > 0 {
            (to - 1 - from) % 2 == 1
        } else {
            stairs.first.count % 2 == 1
        };
        let mut first = from + is_odd as usize;
        let mut last = to - 1 - (to - 1 - first) % 2;
        while first < last && 2 * prices.lookups(stairs.count(first) as u64) <= row + node {
            first += 2;
        }
        while first < last && 2 * prices.lookups(stairs.count(last) as u64) <= row + node {
            last -= 2;
        }
        let saved = ((last - first) / 2) as i128 * (row - node) as i128;
        let pays = saved > (node - 2 * prices.lookup) as i128;
        if pays && stairs.count(first) % 2 == 0 { Some([first, last]) } else { None }
    }

    /// How many half rows of `row` are taken from `neighbour`, which has `beyond` more rows on its
    /// other side. An inner neighbour gives one. The outermost row gives two if that leaves a
    /// single copy, which needs no loop, and otherwise none.
    const fn halves_taken(
        &self,
        stairs: &Stairs,
        row: usize,
        neighbour: usize,
        beyond: usize,
    ) -> i64 {
        if beyond > 0 {
            return 1;
        }
        let leaves_one = stairs.count(neighbour) == stairs.count(row) + 1;
        if leaves_one && self.prices.vec > 2 * self.prices.lookup { 2 } else { 0 }
    }

    /// Writes an `idx` for every other row of `first..=last`, from `written` on, and returns the
    /// new end. The rows just outside that range keep the copies that were not taken from them.
    const fn halve(
        &mut self,
        stairs: &Stairs,
        [first, last]: [usize; 2],
        mut written: usize,
    ) -> usize {
        let Stairs { from, to, first: EvenCopies { block, stride, .. }, .. } = *stairs;
        let block =
            GreedyItem { first: 0, subtree: block, cost: self.cost[first] - self.prices.vec };
        let mut row = first;
        while row <= last && !self.out.has_failed() {
            let half = stairs.count(row) / 2;
            let before = if row > from {
                self.halves_taken(stairs, row, row - 1, row - 1 - from)
            } else {
                0
            };
            let after = if row + 1 < to {
                self.halves_taken(stairs, row, row + 1, to - row - 2)
            } else {
                0
            };
            let mut start = self.first[row];
            if before > 0 {
                let rest = stairs.count(row - 1) - before * half;
                start = self.first[row - 1] + rest * stride;
                if row == first {
                    let kept = self.repeat(
                        GreedyItem { first: self.first[row - 1], ..block },
                        rest,
                        stride,
                    );
                    self.set(written - 1, kept);
                }
            }
            let half_row = self.repeat(block, half, stride);
            let (child, mark) = (self.node(half_row.subtree), self.out.mark());
            self.push_halves(0, before, half * stride);
            self.push_halves(self.first[row] - start, 2, half * stride);
            if after > 0 {
                self.push_halves(self.first[row + 1] - start, after, half * stride);
            }
            let idx = self.out.idx(mark, child);
            let cost = half_row.cost + price!(self.prices, idx(before + 2 + after));
            let subtree = self.intern(idx);
            self.set(written, GreedyItem { first: start, subtree, cost });
            if after > 0 && row == last {
                let rest =
                    GreedyItem { first: self.first[row + 1] + after * half * stride, ..block };
                let kept = self.repeat(rest, stairs.count(row + 1) - after * half, stride);
                self.set(row + 1, kept);
            }
            (row, written) = (row + 2, written + 1);
            *self.steps -= 40;
        }
        written
    }

    const fn push_halves(&mut self, index: i64, count: i64, distance: i64) {
        if count > 0 {
            self.out.push(index);
        }
        if count > 1 {
            self.out.push(index + distance);
        }
    }
}
