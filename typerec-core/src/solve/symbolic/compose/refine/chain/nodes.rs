//! The nodes that are open over a chain, and what a link makes of each.

use super::{Link, MAX_OPEN, Market, Seed};
use crate::solve::lattice::{Lattice, Strides};
use crate::solve::prices::{Cost, NEVER};
use crate::tree::Kind;

/// The most entries of one node. It binds only if lookups are nearly free.
const MAX_ENTRIES: i64 = 1 << 16;

/// The most full buckets that a `vecbuc` starts with.
const MAX_FULL_BUCKETS: u64 = 24;

/// A node over two or more copies, from some stop up to the chain's position.
#[derive(Clone, Copy)]
pub(in super::super) struct Open {
    pub kind: Kind,
    /// With the block and with the pieces before.
    pub cost: Cost,
    /// The stop, counted from the start of the segment.
    pub from: usize,
    /// Whether the strides are decided. Until then each copy is a bucket of an `idxbuc`, and a
    /// `vecbuc` is one bucket of `entries` copies from `first` on.
    is_settled: bool,
    first: i64,
    entries: i64,
    pub lattice: Lattice,
}

impl Open {
    pub const NONE: Self = Self::con(NEVER, 0);

    pub const fn con(cost: Cost, from: usize) -> Self {
        let lattice = Lattice::new(0, 0, 0);
        Self { kind: Kind::Con, cost, from, is_settled: true, first: 0, entries: 1, lattice }
    }
}

/// The nodes of a chain, while a link is added to them.
pub(super) struct Nodes<'c> {
    pub open: &'c mut [Open; MAX_OPEN],
    pub count: usize,
    pub market: &'c Market<'c>,
    pub block_cost: Cost,
    pub steps: i64,
}

impl Nodes<'_> {
    /// Keeps each kind of node over one copy and a link.
    pub const fn sprout(&mut self, Seed { cost, from }: Seed, link: Link) {
        let (prices, mut open) = (self.market.prices, Open::con(0, from));
        (open.kind, open.cost) = (Kind::Idx, cost + prices.idx + prices.lookup);
        self.keep(open, link.copies, true);
        self.steps += 2;
        if link.is_table {
            return;
        }
        (open.kind, open.cost, open.lattice.stride) = (Kind::Vec, cost + prices.vec, link.stride);
        self.keep(open, 0, true);
        if prices.extended {
            (open.kind, open.cost) = (Kind::IdxBuc, cost + prices.idxbuc + prices.piece);
            (open.is_settled, open.lattice.stride) = (false, 0);
            self.fork_substride(open, link, true);
            (open.kind, open.cost) = (Kind::VecBuc, cost + prices.vecbuc + prices.lookup);
            (open.first, open.entries, open.lattice.substride) =
                (link.previous, 1 + link.copies, link.stride);
            self.keep(open, 0, false);
        }
    }

    /// Keeps what becomes of a node with a link.
    pub const fn grow(&mut self, mut open: Open, link: Link) {
        let is_within_bucket = open.lattice.substride == link.stride;
        match (open.kind, open.is_settled) {
            (Kind::Idx, _) => self.keep(open, link.copies, false),
            _ if link.is_table => {}
            (Kind::IdxBuc, true) => {
                self.keep(open, if is_within_bucket { 0 } else { link.copies }, true)
            }
            (Kind::IdxBuc, false) => self.fork_substride(open, link, false),
            (Kind::VecBuc, true) => self.follow_lattice(open, link, false),
            (Kind::VecBuc, false) if is_within_bucket => {
                open.entries += link.copies;
                self.keep(open, 0, false);
            }
            (Kind::VecBuc, false) => self.fork_lattices(open, link),
            _ if open.lattice.stride == link.stride => self.keep(open, 0, false),
            _ => {}
        }
    }

    /// An `idxbuc` without a substride takes that of a link, or goes on without.
    const fn fork_substride(&mut self, mut open: Open, link: Link, is_new: bool) {
        self.keep(open, link.copies, is_new);
        (open.lattice.substride, open.is_settled) = (link.stride, true);
        self.keep(open, 0, true);
        self.steps += 1;
    }

    /// Keeps each `vecbuc` that fits evenly spaced copies and then a link of another stride.
    const fn fork_lattices(&mut self, open: Open, link: Link) {
        let (step, even) = (open.lattice.substride, open.entries);
        let mut open = Open { is_settled: true, entries: 1, ..open };
        let gap = link.previous + link.stride - open.first;
        let mut strides = Strides::new(gap, step, even as u64).at_most(MAX_FULL_BUCKETS);
        while let Some((stride, buckets)) = strides.next() {
            open.lattice = Lattice::new(stride, step, open.first);
            open.lattice.extend(even as u64 - 1);
            self.follow_lattice(open, link, true);
            self.steps += 4 + buckets as i64;
        }
        if even < MAX_ENTRIES {
            (open.cost, open.entries) = (open.cost + (even - 1) * self.market.prices.lookup, even);
            open.lattice = Lattice::new(step, link.stride, link.previous);
            self.follow_lattice(open, link, true);
        }
        self.steps += 8;
    }

    const fn follow_lattice(&mut self, mut open: Open, link: Link, is_new: bool) {
        let Link { copies, stride, previous, .. } = link;
        self.steps += 3;
        if stride == open.lattice.substride {
            open.lattice.extend(copies as u64);
            return self.keep(open, 0, is_new);
        }
        // After the first step, which ends a bucket, each copy must be a bucket of its own.
        if let Some(buckets) = open.lattice.step(previous, previous + stride)
            && (copies == 1 || stride == open.lattice.stride)
        {
            let last = previous + copies * stride;
            open.lattice = Lattice::new(open.lattice.stride, open.lattice.substride, last);
            self.keep(open, buckets as i64 + copies - 1, true);
        }
    }

    /// Keeps a node with more entries, unless the rival and a new node after it cost no more. With
    /// `may_have_twin`, it is compared to the nodes that have the same future.
    const fn keep(&mut self, mut open: Open, entries: i64, may_have_twin: bool) {
        let prices = self.market.prices;
        let (node, each) = match open.kind {
            Kind::Idx => (prices.idx, prices.lookup),
            Kind::IdxBuc => (prices.idxbuc + prices.piece, prices.piece),
            // A new node can't start within a bucket.
            Kind::VecBuc => {
                (prices.vecbuc + prices.lookup + prices.piece + prices.con, prices.lookup)
            }
            _ => (prices.vec, 0),
        };
        self.steps += 1;
        if entries > 0 {
            open.entries += entries;
            if open.entries > MAX_ENTRIES {
                return;
            }
            open.cost += entries * each;
        }
        // A node from the start may become the root, and save the `strc`.
        let frame = if open.from == 0 { prices.strc + prices.piece } else { 0 };
        if open.cost >= self.market.cap
            || open.cost > self.market.rival + self.block_cost + node + frame
        {
            return;
        }
        let mut i = if may_have_twin { 0 } else { self.count };
        while i < self.count {
            let other = &self.open[i];
            self.steps += 1;
            if other.kind as u8 == open.kind as u8
                && other.is_settled == open.is_settled
                && other.lattice.stride == open.lattice.stride
                && other.lattice.substride == open.lattice.substride
            {
                if other.cost <= open.cost && (other.from == 0 || open.from > 0) {
                    return;
                }
                if open.cost <= other.cost && (open.from == 0 || other.from > 0) {
                    self.open[i] = open;
                    return;
                }
            }
            i += 1;
        }
        if i < MAX_OPEN {
            (self.open[i], self.count) = (open, i + 1);
        }
    }
}
