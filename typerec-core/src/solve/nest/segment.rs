//! The parts of a nest that the search for a `strc` visits: their runs, their breaks, and the node
//! for one that is copies of a block.
//!
//! A part is described within a *strip*, which is the iterations of one level as if that loop had
//! no end. Parts that differ only by whole iterations then get the same description, and are solved
//! once. In `0 4 8 100 104 108 200 204 208`, both `8 100` and `108 200` are the segment of level 1
//! with start 2 and length 2.

use super::{Nest, NestLoop};
use crate::integers::gcd;
use crate::solve::copies::{Copies, NodeChoice};
use crate::solve::prices::{Prices, price};
use crate::tree::{Builder, Kind, NodeId};

/// The most entries that the search puts in a node: copies in an `idx`, or runs in a `strc`.
pub(super) const MAX_LISTED: u64 = 128;

/// Consecutive displacements of the strip of one level.
#[derive(Clone, Copy)]
pub(super) struct StripSegment {
    /// The level of the strip.
    pub top: usize,
    /// Where the segment starts, as a position within an iteration of that level.
    pub start: u64,
    pub len: u64,
}

/// The breaks of one level within a segment. Copies of a block of that level meet at each break.
pub(super) struct Breaks {
    pub count: u64,
    /// The greatest common divisor of the segment's length and the positions of the breaks. The
    /// length of a block must divide it.
    pub unit: u64,
}

impl StripSegment {
    /// The `len` displacements from position `at` on. A part that lies within one iteration moves
    /// to the strip of a lower level.
    pub const fn part(self, nest: &Nest, at: u64, len: u64) -> Self {
        let (mut top, mut start) =
            (self.top, (self.start + at) % nest.loops[self.top].iteration_len);
        while top > 0 && start + len <= nest.loops[top].iteration_len {
            top -= 1;
            start %= nest.loops[top].iteration_len;
        }
        Self { top, start, len }
    }

    /// The first `len` displacements, as a block of `level`. They must lie within one stretch of
    /// that level.
    pub const fn block(self, nest: &Nest, level: usize, len: u64) -> Self {
        Self { top: level, start: self.start % nest.loops[level].iteration_len, len }
            .part(nest, 0, len)
    }

    /// The displacement at position `at`, relative to the segment's first.
    pub const fn offset(self, nest: &Nest, at: u64) -> i64 {
        let NestLoop { iteration_len, stride, .. } = nest.loops[self.top];
        let position = self.start + at;
        // The result is a distance within the nest and so fits, but the terms may overflow.
        ((position / iteration_len) as i64)
            .wrapping_mul(stride)
            .wrapping_add(nest.offset(position % iteration_len))
            .wrapping_sub(nest.offset(self.start))
    }

    /// The number of runs: one, and one more for each difference other than 1.
    pub const fn runs(self, nest: &Nest) -> u64 {
        let (mut runs, mut level, mut above) = (1, self.top + 1, 0);
        while level > 0 {
            level -= 1;
            let NestLoop { iteration_len, boundary_step, .. } = nest.loops[level];
            // This counts the boundaries of the higher levels too, and `above` is their number.
            let boundaries =
                (self.start + self.len - 1) / iteration_len - self.start / iteration_len;
            if boundary_step != 1 {
                runs += boundaries - above;
            }
            above = boundaries;
        }
        runs
    }

    /// The length of the run at the start.
    pub const fn first_run(self, nest: &Nest) -> u64 {
        let step = if self.top == 0 || nest.loops[0].boundary_step != 1 {
            1
        } else {
            nest.loops[1].iteration_len
        };
        let mut end = self.start - self.start % step + step;
        while self.top > 0 && end < self.start + self.len && nest.step_before(0, self.top, end) == 1
        {
            end += step;
        }
        if self.runs(nest) == 1 { self.len } else { end - self.start }
    }

    /// The breaks of a level, or `None` if there are more than [`MAX_LISTED`].
    pub const fn breaks(self, nest: &Nest, level: usize) -> Option<Breaks> {
        let mut breaks = Breaks { count: 0, unit: self.len };
        if level == self.top {
            return Some(breaks);
        }
        let row = nest.loops[level + 1].iteration_len;
        let mut at = row - self.start % row;
        while at < self.len {
            if nest.step_before(level + 1, self.top, self.start + at)
                != nest.loops[level].boundary_step
            {
                if breaks.count == MAX_LISTED {
                    return None;
                }
                breaks.count += 1;
                breaks.unit = gcd(at as i64, breaks.unit as i64) as u64;
            }
            at += row;
        }
        Some(breaks)
    }

    /// The cheapest node with at most [`MAX_LISTED`] entries that makes this segment from copies of
    /// its first `block` displacements. `is_even` says that the copies are evenly spaced.
    pub const fn node(self, nest: &Nest, prices: &Prices, block: u64, is_even: bool) -> NodeChoice {
        let (count, mut idx) = (self.len / block, NodeChoice::NONE);
        if count <= MAX_LISTED {
            idx.cost = prices.idx + prices.lookups(count);
        }
        if is_even || count == 2 {
            let (substride, cost) = (self.offset(nest, block), price!(prices, idxbuc(1)));
            let bucket = NodeChoice { kind: Kind::IdxBuc, cost, stride: 0, substride };
            return NodeChoice::strided(substride, prices).or(idx).or(bucket);
        }
        if !prices.extended || count > MAX_LISTED {
            return idx;
        }
        let copies = Copies { list: &self.starts(nest, block), block: 1, count: count as usize };
        copies.without_indices(prices).or(copies.best_with_indices(prices))
    }

    /// Builds a [`node`](Self::node) over `child`.
    pub const fn build(
        self,
        nest: &Nest,
        node: NodeChoice,
        block: u64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (count, mark) = (self.len / block, out.mark());
        if count <= MAX_LISTED {
            let copies =
                Copies { list: &self.starts(nest, block), block: 1, count: count as usize };
            return copies.build(node, 0, child, out);
        }
        // So many copies are evenly spaced, and need at most one bucket.
        match node.kind {
            Kind::IdxBuc => out.push(0),
            Kind::VecBuc => {}
            _ => return out.vec(count, node.stride, child),
        }
        out.push(count as i64);
        out.close(node.kind, mark, [node.stride, node.substride], child)
    }

    /// The offset of each copy of a block.
    const fn starts(self, nest: &Nest, block: u64) -> [i64; MAX_LISTED as usize] {
        let (mut list, mut i) = ([0; MAX_LISTED as usize], 1);
        while i < self.len / block {
            list[i as usize] = self.offset(nest, i * block);
            i += 1;
        }
        list
    }
}
