//! Choosing and building the cheapest node over the copies of one block.
//!
//! `0 1 10 11 20 21 50 51` is four copies of the block `0 1`, which start at 0, 10, 20 and 50. They
//! are not evenly spaced, so no `vec` fits. The choices are an `idx` of four indices, an `idxbuc`
//! of two buckets with substride 10, and a `vecbuc` of the same buckets with stride 50.
//!
//! Nodes with indices (`idx`, `idxbuc`, `strc`) are chosen apart from those without, because only
//! they can absorb a shift.

use super::prices::{Cost, NEVER, Prices, price};
use super::vecbuc::{Strides, VecBucWalk};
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

/// The constructor, cost and strides of a node over copies. Its entries follow from the copies when
/// it is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeChoice {
    pub kind: Kind,
    pub cost: Cost,
    pub stride: i64,
    pub substride: i64,
}

impl NodeChoice {
    /// No node at all, which loses every comparison.
    pub const NONE: Self = Self { kind: Kind::Idx, cost: NEVER, stride: 0, substride: 0 };

    /// The cheapest node without indices for evenly spaced copies.
    pub const fn strided(step: i64, prices: &Prices) -> Self {
        let cost = price!(prices, vecbuc(1));
        Self { kind: Kind::Vec, cost: prices.vec, stride: step, substride: 0 }.or(Self {
            kind: Kind::VecBuc,
            cost,
            stride: 0,
            substride: step,
        })
    }

    /// The cheaper of two choices. A tie keeps `self`.
    pub const fn or(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    /// Whether the node has indices, and so can carry a shift.
    pub const fn has_indices(&self) -> bool {
        matches!(self.kind, Kind::Idx | Kind::IdxBuc | Kind::Strc)
    }

    /// Pushes the entries for a stretch of `copies` copies that begins at `start`. `gap` is the
    /// distance from there to the next stretch. If that is several strides, a `vecbuc` splits the
    /// stretch into full buckets and a last one.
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

/// An iterator over each pair of stride and substride that fits the copies up to the first change
/// of step. The later copies decide which of them fit throughout.
pub(crate) struct VecBucWalks {
    start: i64,
    first_step: i64,
    other_step: Option<i64>,
    strides: Strides,
}

impl VecBucWalks {
    pub const fn next(&mut self) -> Option<VecBucWalk> {
        // Either the first step is the substride, or it is the stride and the second is the
        // substride.
        match (self.strides.next(), self.other_step) {
            (Some((stride, _)), _) => Some(VecBucWalk::new(stride, self.first_step, self.start)),
            (None, Some(substride)) => {
                self.other_step = None;
                Some(VecBucWalk::new(self.first_step, substride, self.start))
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

    /// The `vecbuc` candidates, or `None` if all copies are evenly spaced.
    pub const fn walks(&self) -> Option<VecBucWalks> {
        let even = self.evenly_spaced();
        if even == self.count {
            return None;
        }
        let (start, first_step) = (self.list[0], self.step(1));
        let strides = Strides::new(self.start(even) - start, first_step, even as u64);
        Some(VecBucWalks { start, first_step, other_step: Some(self.step(even)), strides })
    }

    /// The cheapest `vec` or `vecbuc`, for two or more copies.
    pub const fn without_indices(&self, prices: &Prices) -> NodeChoice {
        let Some(mut walks) = self.walks() else {
            return NodeChoice::strided(self.step(1), prices);
        };
        let mut best = NodeChoice::NONE;
        while prices.extended
            && let Some(mut walk) = walks.next()
        {
            let (mut buckets, mut i) = (1, 1);
            while i < self.count
                && let Some(added) = walk.step(self.start(i - 1), self.start(i))
            {
                buckets += added;
                i += 1;
            }
            if i == self.count {
                let VecBucWalk { stride, substride, .. } = walk;
                let cost = prices.vecbuc + prices.lookups(buckets);
                best = best.or(NodeChoice { kind: Kind::VecBuc, cost, stride, substride });
            }
        }
        best
    }

    /// The cheapest node with indices. An `idxbuc` is priced with `substride`, for which the most
    /// common step is the best choice.
    pub const fn with_indices(&self, prices: &Prices, substride: i64) -> NodeChoice {
        if self.count == 1 {
            return NodeChoice {
                kind: prices.shift_kind(),
                cost: prices.shift,
                ..NodeChoice::NONE
            };
        }
        let idx =
            NodeChoice { cost: prices.idx + prices.lookups(self.count as u64), ..NodeChoice::NONE };
        if !prices.extended {
            return idx;
        }
        let buckets = (self.count - self.steps_of(substride)) as u64;
        let cost = prices.idxbuc + prices.lookups(2 * buckets);
        idx.or(NodeChoice { kind: Kind::IdxBuc, cost, stride: 0, substride })
    }

    /// [`with_indices`](Self::with_indices) for the most common step, which takes quadratic time.
    pub const fn best_with_indices(&self, prices: &Prices) -> NodeChoice {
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
        self.with_indices(prices, substride)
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

    /// Builds `choice` over `child`. Indices count from the displacement `origin`.
    pub const fn build(
        &self,
        choice: NodeChoice,
        origin: i64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mark = out.mark();
        match choice.kind {
            Kind::Con | Kind::Vec => return out.vec(self.count as u64, choice.stride, child),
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
            Kind::VecBuc | Kind::IdxBuc => self.push_buckets(choice, origin, out),
        }
        out.close(choice.kind, mark, [choice.stride, choice.substride], child)
    }

    const fn push_buckets(&self, choice: NodeChoice, origin: i64, out: &mut Builder<'_>) {
        let mut first = 0;
        while first < self.count {
            let mut end = first + 1;
            while end < self.count && self.step(end) == choice.substride {
                end += 1;
            }
            let start = self.start(first);
            let gap = if end < self.count { self.start(end) - start } else { choice.stride };
            choice.push_entry(start - origin, (end - first) as i64, gap, out);
            first = end;
        }
    }
}
