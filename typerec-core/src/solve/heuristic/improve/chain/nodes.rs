//! The open nodes of a chain, and what a link makes of each.
//!
//! | Node | Takes a link |
//! |---|---|
//! | `vec` | Only at its own stride, for free |
//! | `idx` | Always, for one lookup a copy |
//! | `idxbuc` | For free at its substride, and otherwise for one bucket a copy |
//! | `vecbuc` | For free at its substride, and otherwise only if the copies fit its [`VecBucWalk`] |
//!
//! A bucket node starts without its strides, and forks into one node for each choice that a link
//! offers. After copies at 0, 10 and 20, a copy at 50 makes a `vecbuc` with the stride 50 and the
//! substride 10, and another with the stride 10 and the substride 30.

use super::{ChainBounds, ChainLink, MAX_OPEN, NodeStart};
use crate::solve::prices::{Cost, NEVER, price};
use crate::solve::vecbuc::{Strides, VecBucWalk};
use crate::tree::Kind;

/// The most entries of one node. It binds only if lookups are nearly free.
const MAX_ENTRIES: i64 = 1 << 16;

/// The most full buckets that a `vecbuc` starts with.
const MAX_FULL_BUCKETS: u64 = 24;

/// A node over two or more copies, from some vertex up to the chain's position. The sweep also uses
/// this for an open `con`.
#[derive(Clone, Copy)]
pub(in super::super) struct OpenNode {
    pub kind: Kind,
    /// Its cost, with its block and with the pieces before it.
    pub cost: Cost,
    /// That vertex, counted from the first of the segment.
    pub from: usize,
    /// Whether its strides are decided. Until then, an `idxbuc` has one bucket for each copy, and a
    /// `vecbuc` is a single bucket of `entries` copies from the displacement `first` on.
    has_strides: bool,
    first: i64,
    /// The number of its indices or buckets.
    entries: i64,
    /// Its stride and substride, and for a `vecbuc` the state of its last bucket.
    pub walk: VecBucWalk,
}

impl OpenNode {
    pub const NONE: Self = Self::con(NEVER, 0);

    pub const fn con(cost: Cost, from: usize) -> Self {
        let walk = VecBucWalk::new(0, 0, 0);
        Self { kind: Kind::Con, cost, from, has_strides: true, first: 0, entries: 1, walk }
    }
}

/// Collects the nodes that are open after a link.
pub(super) struct OpenNodeUpdate<'c> {
    pub open: &'c mut [OpenNode; MAX_OPEN],
    pub count: usize,
    pub bounds: &'c ChainBounds<'c>,
    pub block_cost: Cost,
    pub steps: i64,
}

impl OpenNodeUpdate<'_> {
    /// Opens one node of each kind, over the copy at a vertex and the link after it.
    pub const fn open_nodes(&mut self, NodeStart { cost, from }: NodeStart, link: ChainLink) {
        let (prices, mut open) = (self.bounds.prices, OpenNode::con(0, from));
        (open.kind, open.cost) = (Kind::Idx, cost + price!(prices, idx(1)));
        self.keep(open, link.copies, true);
        self.steps += 2;
        if link.is_unread {
            return;
        }
        (open.kind, open.cost, open.walk.stride) = (Kind::Vec, cost + prices.vec, link.stride);
        self.keep(open, 0, true);
        if prices.extended {
            (open.kind, open.cost) = (Kind::IdxBuc, cost + price!(prices, idxbuc(1)));
            (open.has_strides, open.walk.stride) = (false, 0);
            self.fork_substride(open, link, true);
            (open.kind, open.cost) = (Kind::VecBuc, cost + price!(prices, vecbuc(1)));
            (open.first, open.entries, open.walk.substride) =
                (link.previous, 1 + link.copies, link.stride);
            self.keep(open, 0, false);
        }
    }

    /// Extends a node by a link, and keeps what results.
    pub const fn grow(&mut self, mut open: OpenNode, link: ChainLink) {
        let is_within_bucket = open.walk.substride == link.stride;
        match (open.kind, open.has_strides) {
            (Kind::Idx, _) => self.keep(open, link.copies, false),
            _ if link.is_unread => {}
            (Kind::IdxBuc, true) => {
                self.keep(open, if is_within_bucket { 0 } else { link.copies }, true)
            }
            (Kind::IdxBuc, false) => self.fork_substride(open, link, false),
            (Kind::VecBuc, true) => self.follow_walk(open, link, false),
            (Kind::VecBuc, false) if is_within_bucket => {
                open.entries += link.copies;
                self.keep(open, 0, false);
            }
            (Kind::VecBuc, false) => self.fork_walks(open, link),
            _ if open.walk.stride == link.stride => self.keep(open, 0, false),
            _ => {}
        }
    }

    /// Forks an `idxbuc` without a substride: it goes on without one, or takes the stride of the
    /// link.
    const fn fork_substride(&mut self, mut open: OpenNode, link: ChainLink, is_new: bool) {
        self.keep(open, link.copies, is_new);
        (open.walk.substride, open.has_strides) = (link.stride, true);
        self.keep(open, 0, true);
        self.steps += 1;
    }

    /// Forks a `vecbuc` of evenly spaced copies at the first link of another stride. The even step
    /// becomes its substride, under each stride that fits, or else it becomes its stride.
    const fn fork_walks(&mut self, open: OpenNode, link: ChainLink) {
        let (step, even) = (open.walk.substride, open.entries);
        let mut open = OpenNode { has_strides: true, entries: 1, ..open };
        let gap = link.previous + link.stride - open.first;
        let mut strides = Strides::new(gap, step, even as u64).at_most(MAX_FULL_BUCKETS);
        while let Some((stride, buckets)) = strides.next() {
            open.walk = VecBucWalk::new(stride, step, open.first);
            open.walk.extend(even as u64 - 1);
            self.follow_walk(open, link, true);
            self.steps += 4 + buckets as i64;
        }
        if even < MAX_ENTRIES {
            (open.cost, open.entries) = (open.cost + (even - 1) * self.bounds.prices.lookup, even);
            open.walk = VecBucWalk::new(step, link.stride, link.previous);
            self.follow_walk(open, link, true);
        }
        self.steps += 8;
    }

    /// Extends a `vecbuc` whose strides are decided, if the link fits them.
    const fn follow_walk(&mut self, mut open: OpenNode, link: ChainLink, is_new: bool) {
        let ChainLink { copies, stride, previous, .. } = link;
        self.steps += 3;
        if stride == open.walk.substride {
            open.walk.extend(copies as u64);
            return self.keep(open, 0, is_new);
        }
        // The first step of the link ends a bucket. Each further copy must be a bucket of its own.
        if let Some(buckets) = open.walk.step(previous, previous + stride)
            && (copies == 1 || stride == open.walk.stride)
        {
            let last = previous + copies * stride;
            open.walk = VecBucWalk::new(open.walk.stride, open.walk.substride, last);
            self.keep(open, buckets as i64 + copies - 1, true);
        }
    }

    /// Adds `entries` to a node, and keeps it unless it is dominated. That is so in two cases:
    ///
    /// - It costs more than the incumbent and a new node of its kind, which could take over here.
    /// - Another node with the same kind and strides is no dearer. This is checked only with
    ///   `may_have_twin`.
    const fn keep(&mut self, mut open: OpenNode, entries: i64, may_have_twin: bool) {
        let prices = self.bounds.prices;
        // What a new node of this kind costs, and what each entry adds.
        let (node, per_entry) = match open.kind {
            Kind::Idx => (prices.idx, prices.lookup),
            Kind::IdxBuc => (price!(prices, idxbuc(1)), prices.per_indexed_bucket),
            // A new node can't take over within a bucket, so it needs one more piece before it.
            Kind::VecBuc => (price!(prices, vecbuc(1)) + price!(prices, con_piece), prices.lookup),
            _ => (prices.vec, 0),
        };
        self.steps += 1;
        if entries > 0 {
            open.entries += entries;
            if open.entries > MAX_ENTRIES {
                return;
            }
            open.cost += entries * per_entry;
        }
        // A node from the first vertex may become the root, which saves the `strc`. For that reason
        // it is also never dropped for a twin that starts later.
        let root_saving = if open.from == 0 { price!(prices, strc(1)) } else { 0 };
        if open.cost >= self.bounds.cap
            || open.cost > self.bounds.incumbent + self.block_cost + node + root_saving
        {
            return;
        }
        let mut i = if may_have_twin { 0 } else { self.count };
        while i < self.count {
            let other = &self.open[i];
            self.steps += 1;
            if other.kind as u8 == open.kind as u8
                && other.has_strides == open.has_strides
                && other.walk.stride == open.walk.stride
                && other.walk.substride == open.walk.substride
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
