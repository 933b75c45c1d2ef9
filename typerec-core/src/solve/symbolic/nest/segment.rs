//! Segments of a loop nest: where their joints lie, and the node for one that repeats.

use super::{Loop, Nest};
use crate::integers::gcd;
use crate::solve::copies::{Copies, Joint};
use crate::solve::prices::Prices;
use crate::tree::{Builder, Kind, NodeId};

/// The most copies that a node within a `strc` lists, and the most runs of a `strc`.
pub(super) const MOST_LISTED: u64 = 128;

/// Part of a *strip*: the iterations of one level, as if there were no end to them.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// The level of the strip.
    pub top: usize,
    /// A position in the first iteration.
    pub start: u64,
    pub len: u64,
}

/// The joints within a segment at which the stretches of a level end.
pub(super) struct Breaks {
    pub count: u64,
    /// The greatest length that divides the segment, and its parts between them.
    pub unit: u64,
}

impl Segment {
    /// A part of this segment, in the lowest strip that is known to hold it.
    pub const fn part(self, nest: &Nest, at: u64, len: u64) -> Self {
        let (mut top, mut start) = (self.top, (self.start + at) % nest.loops[self.top].block);
        while top > 0 && start + len <= nest.loops[top].block {
            top -= 1;
            start %= nest.loops[top].block;
        }
        Self { top, start, len }
    }

    /// The first `len` displacements, which lie within a stretch of `level`.
    pub const fn block(self, nest: &Nest, level: usize, len: u64) -> Self {
        Self { top: level, start: self.start % nest.loops[level].block, len }.part(nest, 0, len)
    }

    /// The displacement at a position, counted from the first.
    pub const fn offset(self, nest: &Nest, at: u64) -> i64 {
        let Loop { block, stride, .. } = nest.loops[self.top];
        let position = self.start + at;
        // The sum is a distance within the nest, even where its terms are not.
        ((position / block) as i64)
            .wrapping_mul(stride)
            .wrapping_add(nest.offset(position % block))
            .wrapping_sub(nest.offset(self.start))
    }

    /// The number of runs.
    pub const fn runs(self, nest: &Nest) -> u64 {
        let (mut runs, mut level, mut above) = (1, self.top + 1, 0);
        while level > 0 {
            level -= 1;
            let Loop { block, joint, .. } = nest.loops[level];
            let joints = (self.start + self.len - 1) / block - self.start / block;
            if joint != 1 {
                runs += joints - above;
            }
            above = joints;
        }
        runs
    }

    /// The length of the run at the start.
    pub const fn first_run(self, nest: &Nest) -> u64 {
        let step = if self.top == 0 || nest.loops[0].joint != 1 { 1 } else { nest.loops[1].block };
        let mut end = self.start - self.start % step + step;
        while self.top > 0 && end < self.start + self.len && nest.joint(0, self.top, end) == 1 {
            end += step;
        }
        if self.runs(nest) == 1 { self.len } else { end - self.start }
    }

    /// The breaks of a level, unless there are too many to list.
    pub const fn breaks(self, nest: &Nest, level: usize) -> Option<Breaks> {
        let mut breaks = Breaks { count: 0, unit: self.len };
        if level == self.top {
            return Some(breaks);
        }
        let row = nest.loops[level + 1].block;
        let mut at = row - self.start % row;
        while at < self.len {
            if nest.joint(level + 1, self.top, self.start + at) != nest.loops[level].joint {
                if breaks.count == MOST_LISTED {
                    return None;
                }
                breaks.count += 1;
                breaks.unit = gcd(at as i64, breaks.unit as i64) as u64;
            }
            at += row;
        }
        Some(breaks)
    }

    /// The cheapest node for the copies of a block, of those that have no long list.
    pub const fn node(self, nest: &Nest, prices: &Prices, block: u64, is_even: bool) -> Joint {
        let (count, mut idx) = (self.len / block, Joint::NONE);
        if count <= MOST_LISTED {
            idx.cost = prices.idx + prices.lookups(count);
        }
        if is_even || count == 2 {
            let (substride, cost) = (self.offset(nest, block), prices.idxbuc + prices.piece);
            let bucket = Joint { kind: Kind::IdxBuc, cost, stride: 0, substride };
            return Joint::strided(substride, prices).or(idx).or(bucket);
        }
        if !prices.extended || count > MOST_LISTED {
            return idx;
        }
        let copies = Copies { list: &self.starts(nest, block), block: 1, count: count as usize };
        copies.regular(prices).or(copies.best_anchored(prices))
    }

    /// Builds a [`node`](Self::node) over `child`.
    pub const fn build(
        self,
        nest: &Nest,
        joint: Joint,
        block: u64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (count, mark) = (self.len / block, out.mark());
        if count <= MOST_LISTED {
            let copies =
                Copies { list: &self.starts(nest, block), block: 1, count: count as usize };
            return copies.build(joint, 0, child, out);
        }
        match joint.kind {
            Kind::IdxBuc => out.push(0),
            Kind::VecBuc => {}
            _ => return out.vec(count, joint.stride, child),
        }
        out.push(count as i64);
        out.close(joint.kind, mark, [joint.stride, joint.substride], child)
    }

    const fn starts(self, nest: &Nest, block: u64) -> [i64; MOST_LISTED as usize] {
        let (mut list, mut i) = ([0; MOST_LISTED as usize], 1);
        while i < self.len / block {
            list[i as usize] = self.offset(nest, i * block);
            i += 1;
        }
        list
    }
}
