//! A *chain*: adjacent copies of one block, and the nodes over them that can still grow.
//!
//! A chain is read one *link* at a time, which is all the copies that follow at one stride. The
//! cost of a node is constant or linear in its copies, so a link of any length takes constant time.
//! For copies at 0, 10, 20, 50, 60, the links and the *open* nodes from the first copy are:
//!
//! | Link | The cheapest open nodes afterwards |
//! |---|---|
//! | 10, 20 | A `vec`, an `idx` of 3 entries, and bucket nodes of 1 bucket |
//! | 50 | An `idx` of 4 entries, and bucket nodes of 2 buckets |
//! | 60 | An `idx` of 5 entries, and bucket nodes of 2 buckets |
//!
//! A node can start at any vertex of the sweep that lies between two copies. [`nodes`] says what a
//! link makes of each open node, and which of them are kept.

mod nodes;

pub(super) use nodes::OpenNode;
use nodes::OpenNodeUpdate;

use super::index::PositionIndex;
use crate::solve::prices::{Cost, NEVER, Prices, price};
use crate::tree::Kind;

/// The most open nodes of one chain. Any more are dropped.
const MAX_OPEN: usize = 16;

/// A vertex at which nodes may start. They are opened once they have two copies.
#[derive(Clone, Copy)]
struct NodeStart {
    /// The cost of the pieces up to the vertex, and of the block.
    cost: Cost,
    /// The vertex, counted from the first of the segment.
    from: usize,
}

/// Some copies, each `stride` after the one before.
#[derive(Clone, Copy)]
struct ChainLink {
    copies: i64,
    stride: i64,
    /// The displacement of the copy before the first of them.
    previous: i64,
    /// Whether their steps were not read, as in an opaque `idx`. Only an `idx` can take such
    /// copies.
    is_unread: bool,
}

/// The prices, and the bounds by which a chain drops its nodes.
pub(super) struct ChainBounds<'p> {
    pub prices: &'p Prices,
    /// The cost of the best known pieces up to the position that the chain is advancing to.
    pub incumbent: Cost,
    /// Only a node that costs less is of use.
    pub cap: Cost,
    /// The end of the segment.
    pub limit: i64,
}

/// A chain that the sweep is following.
#[derive(Clone, Copy)]
pub(super) struct ChainState {
    /// The length of the block.
    pub period: i64,
    /// The block's index in the memo, or `None` for a progression.
    pub block: Option<usize>,
    pub block_cost: Cost,
    /// The end of the copies that the open nodes have taken.
    pub position: i64,
    /// The end of the current link.
    pub end: i64,
    /// The stride of the current link, or `None` if its steps were not read.
    stride: Option<i64>,
    /// The first displacement of the copy at `position`, if the stride is known.
    next: i64,
    /// A vertex at `position`, whose nodes have no copy yet.
    start_here: Option<NodeStart>,
    /// A vertex one copy before `position`, whose nodes have one.
    start_before: Option<NodeStart>,
    pub open: [OpenNode; MAX_OPEN],
    pub count: usize,
    /// Whether there is an open node, or a vertex from which one may open.
    pub is_alive: bool,
}

impl ChainState {
    pub const NONE: Self = Self {
        period: 1,
        block: None,
        block_cost: 0,
        position: 0,
        end: 0,
        stride: None,
        next: 0,
        start_here: None,
        start_before: None,
        open: [OpenNode::NONE; MAX_OPEN],
        count: 0,
        is_alive: false,
    };

    /// Drops all nodes, and makes the positions `start..end` the current link. Its first copy is at
    /// the displacement `first`.
    pub const fn restart(&mut self, start: i64, end: i64, first: i64, stride: i64) {
        (self.position, self.end, self.count) = (start, end, 0);
        (self.start_here, self.start_before) = (None, None);
        (self.stride, self.next) = (Some(stride), first);
    }

    /// Lets nodes start at the chain's position, which is the vertex `from`, after pieces that cost
    /// `before`.
    pub const fn add_start(&mut self, before: Cost, from: usize) {
        (self.start_here, self.is_alive) =
            (Some(NodeStart { cost: before + self.block_cost, from }), true);
    }

    /// Reads the next link, up to at most the position `limit`. Returns whether there is one.
    pub const fn look_ahead(&mut self, limit: i64, index: &mut PositionIndex<'_>) -> bool {
        let (period, position) = (self.period, self.position);
        let (last, remaining) = (position - period, limit - position);
        index.steps -= 1;
        if remaining < period || index.steps < 0 {
            self.is_alive = false;
            return false;
        }
        if index.has_opaque_idx
            && let Some(end) = index.opaque_end(position, period)
        {
            let len = if end < limit { end - position } else { remaining / period * period };
            (self.end, self.stride) = (position + len, None);
        } else if period == 1 {
            let next = index.progression(last);
            self.end = if next.end < limit { next.end } else { limit };
            (self.stride, self.next) = (Some(next.step), next.first + next.step);
        } else {
            let end = index.periodic_end(last, period);
            self.end += (if end < limit { end } else { limit } - position) / period * period;
            if self.end > position {
                self.next = index.at(position);
                self.stride = Some(self.next - index.at(last));
            }
        }
        self.is_alive &= self.end > position;
        self.end > position
    }

    /// Takes the copies that end by the position `target`, for as long as the chain is alive.
    pub const fn advance(
        &mut self,
        target: i64,
        bounds: &ChainBounds<'_>,
        index: &mut PositionIndex<'_>,
    ) {
        while self.is_alive && self.position + self.period <= target {
            if self.position == self.end {
                // Without buckets, only an `idx` survives a change of stride. Over `con(1)` it
                // takes any displacements, so they need not be read.
                let only_idx = self.period == 1 && !bounds.prices.extended;
                let has_no_start = matches!((self.start_here, self.start_before), (None, None));
                if only_idx && target - self.position > 1 && has_no_start {
                    (self.end, self.stride) = (target, None);
                } else if !self.look_ahead(bounds.limit, index) {
                    return;
                }
            }
            let end = if self.end < target { self.end } else { target };
            let copies = (end - self.position) / self.period;
            let mut link = ChainLink { copies, stride: 0, previous: 0, is_unread: true };
            if let Some(stride) = self.stride {
                // This can wrap only for the chain's first copy, where it is not used.
                let previous = (self.next as i128 - stride as i128) as i64;
                link = ChainLink { copies, stride, previous, is_unread: false };
            }
            index.steps -= 2 + self.take(link, bounds);
            self.position += copies * self.period;
            if self.position < self.end {
                self.next += copies * link.stride;
            }
        }
    }

    /// The cost of the cheapest open `idx`, if the chain is at this position, or else [`NEVER`].
    pub const fn cheapest_idx(&self, position: i64) -> Cost {
        let (mut least, mut i) = (NEVER, 0);
        while self.is_alive && self.position == position && i < self.count {
            if matches!(self.open[i].kind, Kind::Idx) && self.open[i].cost < least {
                least = self.open[i].cost;
            }
            i += 1;
        }
        least
    }

    /// Ends the chain if, with `entries` more lookups, each of its nodes would cost more than the
    /// incumbent, its block, and an allowance of two more pieces.
    pub const fn end_if_too_dear(&mut self, entries: i64, bounds: &ChainBounds<'_>) {
        let (prices, mut i) = (bounds.prices, 0);
        let lookups = prices.lookups(entries as u64);
        let most =
            bounds.incumbent + self.block_cost + 2 * (prices.repeat + price!(prices, con_piece));
        while i < self.count && self.open[i].cost + lookups > most {
            i += 1;
        }
        let has_start = matches!(self.start_here, Some(start) if start.cost + lookups <= most)
            || matches!(self.start_before, Some(start) if start.cost + lookups <= most);
        self.is_alive &= i < self.count || has_start;
    }

    /// Adds a link to each open node, and opens the nodes that now have two copies. Returns the
    /// steps taken.
    const fn take(&mut self, link: ChainLink, bounds: &ChainBounds<'_>) -> i64 {
        let (open, count, fresh) = (self.open, self.count, self.start_here);
        let mut nodes = OpenNodeUpdate {
            open: &mut self.open,
            count: 0,
            bounds,
            block_cost: self.block_cost,
            steps: 0,
        };
        let mut i = 0;
        while i < count {
            nodes.grow(open[i], link);
            i += 1;
        }
        if let Some(start) = self.start_before {
            nodes.open_nodes(start, link);
        }
        self.start_here = None;
        self.start_before = if link.copies == 1 { fresh } else { None };
        if let (Some(start), 2..) = (fresh, link.copies) {
            nodes.open_nodes(
                start,
                ChainLink { copies: link.copies - 1, previous: self.next, ..link },
            );
        }
        self.count = nodes.count;
        self.is_alive = nodes.count > 0 || matches!(self.start_before, Some(NodeStart { .. }));
        nodes.steps + 2 * count as i64
    }
}
