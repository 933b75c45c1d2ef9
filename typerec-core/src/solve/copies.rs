//! The node that joins the copies of one block.

use super::lattice::{Lattice, Strides};
use super::prices::{Cost, NEVER, Prices};
use crate::tree::{Builder, Kind, NodeId};

/// Adjacent segments of a list that are equal up to a shift.
#[derive(Clone, Copy)]
pub(crate) struct Copies<'a> {
    /// The list, from the first copy on.
    pub list: &'a [i64],
    /// The length of one copy.
    pub block: usize,
    pub count: usize,
}

/// A node above a block, without its lists.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    pub kind: Kind,
    pub cost: Cost,
    pub stride: i64,
    pub substride: i64,
}

impl Joint {
    pub const NONE: Self = Self { kind: Kind::Idx, cost: NEVER, stride: 0, substride: 0 };

    /// The cheapest node without indices for evenly spaced copies.
    pub const fn strided(step: i64, prices: &Prices) -> Self {
        let cost = prices.vecbuc + prices.lookup;
        Self { kind: Kind::Vec, cost: prices.vec, stride: step, substride: 0 }.or(Self {
            kind: Kind::VecBuc,
            cost,
            stride: 0,
            substride: step,
        })
    }

    /// The cheaper of two, or the first.
    pub const fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    /// Whether the node has indices, and so can carry a shift.
    pub const fn is_anchored(&self) -> bool {
        matches!(self.kind, Kind::Idx | Kind::IdxBuc | Kind::Strc)
    }

    /// Pushes what this node lists for some copies from `start` on, if the next start is `gap` after
    /// that. A `vecbuc` fills that gap with full buckets.
    pub const fn push_entry(
        self,
        start: i64,
        mut copies: i64,
        mut gap: i64,
        out: &mut Builder<'_>,
    ) {
        if !matches!(self.kind, Kind::VecBuc) {
            out.push(start);
        }
        while matches!(self.kind, Kind::VecBuc) && gap != self.stride {
            let full = self.stride / self.substride;
            out.push(full);
            (copies, gap) = (copies - full, gap - self.stride);
        }
        if !matches!(self.kind, Kind::Idx) {
            out.push(copies);
        }
    }

    /// Builds this node, which has indices, as one copy of `child` at `shift`.
    pub const fn build_shift(self, shift: i64, child: NodeId, out: &mut Builder<'_>) -> NodeId {
        Copies { list: &[shift], block: 1, count: 1 }.build(self, 0, child, out)
    }
}

/// Every `vecbuc` that fits the copies up to their second distinct step.
pub(crate) struct Lattices {
    start: i64,
    first_step: i64,
    other_step: Option<i64>,
    strides: Strides,
}

impl Lattices {
    pub const fn next(&mut self) -> Option<Lattice> {
        // The first step is within a bucket, or else it is the stride.
        match (self.strides.next(), self.other_step) {
            (Some((stride, _)), _) => Some(Lattice::new(stride, self.first_step, self.start)),
            (None, Some(substride)) => {
                self.other_step = None;
                Some(Lattice::new(self.first_step, substride, self.start))
            }
            (None, None) => None,
        }
    }
}

impl<'a> Copies<'a> {
    /// The copies of `block` displacements that make up `list[start..end]`.
    pub const fn new(list: &'a [i64], start: usize, end: usize, block: usize) -> Self {
        Self { list: list.split_at(start).1, block, count: (end - start) / block }
    }

    /// The first displacement of copy `i`.
    pub const fn start(&self, i: usize) -> i64 {
        self.list[i * self.block]
    }

    /// The distance from copy `i - 1` to copy `i`.
    pub const fn step(&self, i: usize) -> i64 {
        self.list[i * self.block] - self.list[(i - 1) * self.block]
    }

    /// How many of the first copies are evenly spaced.
    pub const fn evenly_spaced(&self) -> usize {
        if self.count < 3 {
            return self.count;
        }
        let (first, mut i) = (self.step(1), 2);
        while i < self.count && self.step(i) == first {
            i += 1;
        }
        i
    }

    /// The lattices to try, unless all copies are evenly spaced.
    pub const fn lattices(&self) -> Option<Lattices> {
        let even = self.evenly_spaced();
        if even == self.count {
            return None;
        }
        let (start, first_step) = (self.list[0], self.step(1));
        let strides = Strides::new(self.start(even) - start, first_step, even as u64);
        Some(Lattices { start, first_step, other_step: Some(self.step(even)), strides })
    }

    /// The cheapest `vec` or `vecbuc`, for two or more copies.
    pub const fn regular(&self, prices: &Prices) -> Joint {
        let Some(mut lattices) = self.lattices() else {
            return Joint::strided(self.step(1), prices);
        };
        let mut best = Joint::NONE;
        while prices.extended
            && let Some(mut lattice) = lattices.next()
        {
            let (mut buckets, mut i) = (1, 1);
            while i < self.count
                && let Some(added) = lattice.step(self.start(i - 1), self.start(i))
            {
                buckets += added;
                i += 1;
            }
            if i == self.count {
                let Lattice { stride, substride, .. } = lattice;
                let cost = prices.vecbuc + prices.lookups(buckets);
                best = best.or(Joint { kind: Kind::VecBuc, cost, stride, substride });
            }
        }
        best
    }

    /// The cheapest node with indices. An `idxbuc` takes `substride`, best the most common step.
    pub const fn anchored(&self, prices: &Prices, substride: i64) -> Joint {
        if self.count == 1 {
            return Joint { kind: prices.shift_kind(), cost: prices.shift, ..Joint::NONE };
        }
        let idx = Joint { cost: prices.idx + prices.lookups(self.count as u64), ..Joint::NONE };
        if !prices.extended {
            return idx;
        }
        let buckets = (self.count - self.steps_of(substride)) as u64;
        let cost = prices.idxbuc + prices.lookups(2 * buckets);
        idx.or(Joint { kind: Kind::IdxBuc, cost, stride: 0, substride })
    }

    /// [`anchored`](Self::anchored) with the most common step, found in time quadratic in the copies.
    pub const fn best_anchored(&self, prices: &Prices) -> Joint {
        let (mut substride, mut most, mut i) = (0, 0, 1);
        // A step first seen at `i` can't occur more than `count - i` times.
        while prices.extended && most < self.count - i {
            let step = self.step(i);
            let found = if i > 1 && step == substride { 0 } else { self.steps_of(step) };
            if found > most {
                (substride, most) = (step, found);
            }
            i += 1;
        }
        self.anchored(prices, substride)
    }

    /// How many steps equal `step`.
    const fn steps_of(&self, step: i64) -> usize {
        let (mut found, mut at) = (0, self.block);
        while at < self.count * self.block {
            found += (self.list[at] - self.list[at - self.block] == step) as usize;
            at += self.block;
        }
        found
    }

    /// Builds `joint` over `child`. Indices count from the displacement `origin`.
    pub const fn build(
        &self,
        joint: Joint,
        origin: i64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mark = out.mark();
        match joint.kind {
            Kind::Con | Kind::Vec => return out.vec(self.count as u64, joint.stride, child),
            Kind::Strc => {
                out.push_child(self.list[0] - origin, child);
                return out.strc(mark);
            }
            Kind::Idx => {
                let (mut at, end) = (0, self.count * self.block);
                while at < end {
                    out.push(self.list[at] - origin);
                    at += self.block;
                }
            }
            Kind::VecBuc | Kind::IdxBuc => self.push_buckets(joint, origin, out),
        }
        out.close(joint.kind, mark, [joint.stride, joint.substride], child)
    }

    const fn push_buckets(&self, joint: Joint, origin: i64, out: &mut Builder<'_>) {
        let mut first = 0;
        while first < self.count {
            let mut end = first + 1;
            while end < self.count && self.step(end) == joint.substride {
                end += 1;
            }
            let start = self.start(first);
            let gap = if end < self.count { self.start(end) - start } else { joint.stride };
            joint.push_entry(start - origin, (end - first) as i64, gap, out);
            first = end;
        }
    }
}
