//! Pricing and building the node that makes a prefix from copies of a shorter prefix.
//!
//! The copies are never listed to price a node: its entries are counted from the loops. Take
//! `0 4 8 100 104 108` as copies of `0`. They form two *rows* of three copies with step 4, one for
//! each pass through the inner loop. No `vec` fits. An `idx` has six entries, and an `idxbuc` or a
//! `vecbuc` has two buckets with substride 4.
//!
//! "One node" in docs/internals/nests.md shows that no other node is cheaper than those tried here.

use super::{Nest, NestLoop};
use crate::integers::{gcd, min};
use crate::solve::MAX_ENTRIES;
use crate::solve::copies::NodeChoice;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::{Builder, Kind, NodeId};

/// The copies that one pass through the block's own loop makes. They are evenly spaced.
struct FirstRow {
    copies: u64,
    step: i64,
}

/// A `vecbuc` that fits some copies.
struct VecBucFit {
    stride: i64,
    buckets: u64,
}

/// The first `len` displacements of a nest, as two or more copies of the first `block`.
#[derive(Clone, Copy)]
pub(super) struct PrefixCopies<'a> {
    pub nest: &'a Nest,
    /// The level of the block.
    pub level: usize,
    pub block: u64,
    pub len: u64,
}

/// The cheapest node without indices, and the cheapest with them.
pub(super) struct CheapestNodes {
    /// A `vec` or a `vecbuc`.
    pub without_indices: CheapestNode,
    /// An `idx` or an `idxbuc`, which can absorb a shift.
    pub with_indices: CheapestNode,
}

/// The cheapest of some kinds of node.
#[derive(Clone, Copy)]
pub(super) struct CheapestNode {
    /// The cheapest that has at most [`MAX_ENTRIES`] entries, and so can be built.
    pub node: NodeChoice,
    /// The least cost with any number of entries.
    pub lower: Cost,
}

impl PrefixCopies<'_> {
    const fn row(&self) -> FirstRow {
        let NestLoop { iteration_len, count, stride, .. } = self.nest.loops[self.level];
        let row = if self.len < iteration_len * count { self.len } else { iteration_len * count };
        FirstRow { copies: row / self.block, step: (self.block / iteration_len) as i64 * stride }
    }

    /// Prices each kind of node that fits the copies.
    pub const fn nodes(&self, prices: &Prices) -> CheapestNodes {
        let (count, FirstRow { copies: row, step: substride }) =
            (self.len / self.block, self.row());
        let none = CheapestNode { node: NodeChoice::NONE, lower: NEVER };
        let mut nodes = CheapestNodes { without_indices: none, with_indices: none };
        if count == row {
            let vec =
                NodeChoice { kind: Kind::Vec, cost: prices.vec, stride: substride, substride: 0 };
            nodes.offer(vec, 0);
        }
        nodes.offer(
            NodeChoice { cost: prices.idx + prices.lookups(count), ..NodeChoice::NONE },
            count,
        );
        if !prices.extended {
            return nodes;
        }
        let stretches = self.stretches();
        let cost = prices.idxbuc + 2 * prices.lookups(stretches);
        nodes.offer(NodeChoice { kind: Kind::IdxBuc, cost, stride: 0, substride }, stretches);
        if let Some(VecBucFit { stride, buckets }) = self.fit_vecbuc(stretches) {
            let cost = prices.vecbuc + prices.lookups(buckets);
            nodes.offer(NodeChoice { kind: Kind::VecBuc, cost, stride, substride }, buckets);
        }
        nodes
    }

    /// The number of stretches. Each boundary of an outer level starts one, unless that level is
    /// tied with the block's.
    const fn stretches(&self) -> u64 {
        let (inner, depth) = (self.nest.loops[self.level].boundary_step, self.nest.depth);
        let (mut stretches, mut level) = (1, self.level + 1);
        while level < depth && self.nest.loops[level].iteration_len < self.len {
            let NestLoop { iteration_len, count, boundary_step, .. } = self.nest.loops[level];
            if boundary_step != inner {
                stretches += self.len / iteration_len - self.len.div_ceil(iteration_len * count);
            }
            level += 1;
        }
        stretches
    }

    /// The `vecbuc` with the fewest buckets, if one fits.
    ///
    /// Each outer level gives one gap from the start of a stretch to the start of the next. If the
    /// gaps are equal, that is the stride. Otherwise the stride is their greatest common divisor,
    /// and a stretch must fill all buckets up to the last one before the next stretch.
    const fn fit_vecbuc(&self, stretches: u64) -> Option<VecBucFit> {
        if stretches == 1 {
            return Some(VecBucFit { stride: 0, buckets: 1 });
        }
        let (inner, FirstRow { copies: row, step: substride }) =
            (self.nest.loops[self.level].boundary_step, self.row());
        let next = self.nest.loops[self.level + 1];
        // `excess` is the most by which a gap, in substrides, exceeds the copies of its stretch. It
        // must be less than a full bucket.
        let (mut stride, mut excess, mut is_even) = (next.stride, i128::MIN, true);
        let mut level = self.level + 1;
        while level < self.nest.depth && self.nest.loops[level].iteration_len < self.len {
            let boundary_step = self.nest.loops[level].boundary_step;
            let (gap, copies) = if boundary_step == inner {
                (next.stride as i128 + row as i128 * substride as i128, 2 * row)
            } else {
                (next.stride as i128 + boundary_step as i128 - next.boundary_step as i128, row)
            };
            is_even &= gap == next.stride as i128;
            if substride != 0 && gap % substride as i128 == 0 && gap / substride as i128 > 0 {
                let over = gap / substride as i128 - copies as i128;
                (stride, excess) =
                    (gcd(stride, gap as i64), if over > excess { over } else { excess });
            } else if is_even {
                // Full buckets cannot bridge this gap, so only equal gaps can fit.
                excess = i128::MAX;
            } else {
                return None;
            }
            level += 1;
        }
        if is_even {
            return Some(VecBucFit { stride: next.stride, buckets: stretches });
        }
        let full = (stride / substride).abs();
        if excess >= full as i128 {
            return None;
        }
        let last = self.nest.offset(self.len - row * self.block);
        let stride = full * substride;
        Some(VecBucFit { stride, buckets: (last / stride) as u64 + 1 })
    }

    /// Builds one of the [`nodes`](Self::nodes) over `child`. Indices start at `shift`.
    pub const fn build(
        &self,
        node: NodeChoice,
        shift: i64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (mark, FirstRow { copies: row, step: substride }) = (out.mark(), self.row());
        if matches!(node.kind, Kind::Vec) {
            return out.vec(row, node.stride, child);
        }
        let (level, top) = (self.level, self.nest.depth - 1);
        let (inner, is_idx) =
            (self.nest.loops[level].boundary_step, matches!(node.kind, Kind::Idx));
        let (least, mut start, mut at) = (if is_idx { 1 } else { row }, shift, 0);
        while at < self.len {
            // An entry of an `idx` is one copy. A bucket is a stretch, of one row or two.
            let (mut copies, mut between) = (0, inner);
            while at < self.len && between == inner && !(is_idx && copies == 1) {
                (copies, at) = (copies + least as i64, at + least * self.block);
                between = self.nest.step_before(level, top, at);
            }
            let gap = copies as i128 * substride as i128 + between as i128 - inner as i128;
            let gap = if at < self.len { gap as i64 } else { node.stride };
            node.push_entry(start, copies, gap, out);
            start = start.wrapping_add(gap);
        }
        out.close(node.kind, mark, [node.stride, node.substride], child)
    }
}

impl CheapestNodes {
    /// Takes account of a node with so many entries.
    const fn offer(&mut self, node: NodeChoice, entries: u64) {
        let best =
            if node.has_indices() { &mut self.with_indices } else { &mut self.without_indices };
        best.lower = min(best.lower, node.cost);
        if entries <= MAX_ENTRIES && node.cost < best.node.cost {
            best.node = node;
        }
    }
}
