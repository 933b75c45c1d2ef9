//! The nodes that make one cut of a loop nest from copies of a lower one.
//!
//! "One node" in docs/nests.md argues that no other is cheaper.

use super::{Loop, Nest};
use crate::integers::{gcd, min};
use crate::solve::copies::Joint;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::symbolic::MAX_ENTRIES;
use crate::tree::{Builder, Kind, NodeId};

/// The first `len` displacements of a nest, as two or more copies of the first `block`.
#[derive(Clone, Copy)]
pub(super) struct Repetition<'a> {
    pub nest: &'a Nest,
    /// The level of the block.
    pub level: usize,
    pub block: u64,
    pub len: u64,
}

/// The cheapest node without indices, and the cheapest with them.
pub(super) struct Nodes {
    pub real: [Joint; 2],
    /// The same, if lists could have any length.
    pub lower: [Cost; 2],
}

impl Repetition<'_> {
    /// How many copies are evenly spaced from the first on, and their stride.
    const fn row(&self) -> (u64, i64) {
        let Loop { block, count, stride, .. } = self.nest.loops[self.level];
        let row = if self.len < block * count { self.len } else { block * count };
        (row / self.block, (self.block / block) as i64 * stride)
    }

    pub const fn nodes(&self, prices: &Prices) -> Nodes {
        let (count, (row, substride)) = (self.len / self.block, self.row());
        let mut nodes = Nodes { real: [Joint::NONE; 2], lower: [NEVER; 2] };
        if count == row {
            let vec = Joint { kind: Kind::Vec, cost: prices.vec, stride: substride, substride: 0 };
            nodes.offer(vec, 0);
        }
        nodes.offer(Joint { cost: prices.idx + prices.lookups(count), ..Joint::NONE }, count);
        if !prices.extended {
            return nodes;
        }
        let stretches = self.stretches();
        let cost = prices.idxbuc + 2 * prices.lookups(stretches);
        nodes.offer(Joint { kind: Kind::IdxBuc, cost, stride: 0, substride }, stretches);
        if let Some((stride, buckets)) = self.lattice(stretches) {
            let cost = prices.vecbuc + prices.lookups(buckets);
            nodes.offer(Joint { kind: Kind::VecBuc, cost, stride, substride }, buckets);
        }
        nodes
    }

    /// The number of rows, where two that a tied joint links count as one.
    const fn stretches(&self) -> u64 {
        let (inner, depth) = (self.nest.loops[self.level].joint, self.nest.depth);
        let (mut stretches, mut level) = (1, self.level + 1);
        while level < depth && self.nest.loops[level].block < self.len {
            let Loop { block, count, joint, .. } = self.nest.loops[level];
            if joint != inner {
                stretches += self.len / block - self.len.div_ceil(block * count);
            }
            level += 1;
        }
        stretches
    }

    /// The stride and the buckets of the `vecbuc` with the fewest, if one fits.
    const fn lattice(&self, stretches: u64) -> Option<(i64, u64)> {
        if stretches == 1 {
            return Some((0, 1));
        }
        let (inner, (row, substride)) = (self.nest.loops[self.level].joint, self.row());
        let next = self.nest.loops[self.level + 1];
        // The gaps from the start of one stretch to the next, and how far one outgrows its stretch.
        let (mut stride, mut excess, mut is_even) = (next.stride, i128::MIN, true);
        let mut level = self.level + 1;
        while level < self.nest.depth && self.nest.loops[level].block < self.len {
            let joint = self.nest.loops[level].joint;
            let (gap, copies) = if joint == inner {
                (next.stride as i128 + row as i128 * substride as i128, 2 * row)
            } else {
                (next.stride as i128 + joint as i128 - next.joint as i128, row)
            };
            is_even &= gap == next.stride as i128;
            if substride != 0 && gap % substride as i128 == 0 && gap / substride as i128 > 0 {
                let over = gap / substride as i128 - copies as i128;
                (stride, excess) =
                    (gcd(stride, gap as i64), if over > excess { over } else { excess });
            } else if is_even {
                excess = i128::MAX;
            } else {
                return None;
            }
            level += 1;
        }
        if is_even {
            return Some((next.stride, stretches));
        }
        let full = (stride / substride).abs();
        if excess >= full as i128 {
            return None;
        }
        let last = self.nest.offset(self.len - row * self.block);
        Some((full * substride, (last / (full * substride)) as u64 + 1))
    }

    /// Builds one of the [`nodes`](Self::nodes) over `child`. Indices start at `shift`.
    pub const fn build(
        &self,
        joint: Joint,
        shift: i64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (mark, (row, substride)) = (out.mark(), self.row());
        if matches!(joint.kind, Kind::Vec) {
            return out.vec(row, joint.stride, child);
        }
        let (level, top) = (self.level, self.nest.depth - 1);
        let (inner, is_idx) = (self.nest.loops[level].joint, matches!(joint.kind, Kind::Idx));
        let (least, mut start, mut at) = (if is_idx { 1 } else { row }, shift, 0);
        while at < self.len {
            // An entry is for one copy, or for a stretch of one row or two.
            let (mut copies, mut between) = (0, inner);
            while at < self.len && between == inner && !(is_idx && copies == 1) {
                (copies, at) = (copies + least as i64, at + least * self.block);
                between = self.nest.joint(level, top, at);
            }
            let gap = copies as i128 * substride as i128 + between as i128 - inner as i128;
            let gap = if at < self.len { gap as i64 } else { joint.stride };
            joint.push_entry(start, copies, gap, out);
            start = start.wrapping_add(gap);
        }
        out.close(joint.kind, mark, [joint.stride, joint.substride], child)
    }
}

impl Nodes {
    const fn offer(&mut self, joint: Joint, entries: u64) {
        let anchored = joint.is_anchored() as usize;
        self.lower[anchored] = min(self.lower[anchored], joint.cost);
        if entries <= MAX_ENTRIES && joint.cost < self.real[anchored].cost {
            self.real[anchored] = joint;
        }
    }
}
