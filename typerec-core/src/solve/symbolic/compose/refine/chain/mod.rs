//! Adjacent copies of one block, and the nodes over them that may still grow.
//!
//! The cost of a node is constant or linear in its copies. So a chain is read a *link* at a time, which
//! is as many copies as follow at one stride, and carries the cheapest node for each way to go on.

mod nodes;

use nodes::Nodes;
pub(super) use nodes::Open;

use super::outline::Outline;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::Kind;

const MAX_OPEN: usize = 16;

/// A stop at which a node may start, with the cost of the pieces before and of the block.
#[derive(Clone, Copy)]
struct Seed {
    cost: Cost,
    from: usize,
}

/// Some copies, each `stride` after the one before, which for the first is at `previous`.
#[derive(Clone, Copy)]
struct Link {
    copies: i64,
    stride: i64,
    previous: i64,
    /// Whether they are of a table, and have no one stride.
    is_table: bool,
}

/// What the nodes of a chain are priced by.
pub(super) struct Market<'p> {
    pub prices: &'p Prices,
    /// The cost of some pieces up to where the chain is going.
    pub rival: Cost,
    /// Only a node that costs less is of use.
    pub cap: Cost,
    /// The end of the segment.
    pub limit: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub period: i64,
    /// The solved block, or `None` for a progression.
    pub block: Option<usize>,
    pub block_cost: Cost,
    /// The end of the copies that the open nodes hold.
    pub position: i64,
    /// The end of the copies after those that are known, and their stride. A table has none.
    pub end: i64,
    stride: Option<i64>,
    /// The first displacement of the copy at `position`, where the stride is known.
    next: i64,
    /// The stops at `position`, and one copy before it.
    seeds: [Option<Seed>; 2],
    pub open: [Open; MAX_OPEN],
    pub count: usize,
    /// Whether there is an open node or a seed.
    pub is_alive: bool,
}

impl Chain {
    pub const NONE: Self = Self {
        period: 1,
        block: None,
        block_cost: 0,
        position: 0,
        end: 0,
        stride: None,
        next: 0,
        seeds: [None; 2],
        open: [Open::NONE; MAX_OPEN],
        count: 0,
        is_alive: false,
    };

    /// Starts afresh with copies from the displacement `first` on, at the positions `start..end`.
    pub const fn restart(&mut self, start: i64, end: i64, first: i64, stride: i64) {
        (self.position, self.end, self.count, self.seeds) = (start, end, 0, [None; 2]);
        (self.stride, self.next) = (Some(stride), first);
    }

    /// Lets nodes start at the chain's position, after pieces that cost `before`.
    pub const fn sow(&mut self, before: Cost, from: usize) {
        (self.seeds[0], self.is_alive) =
            (Some(Seed { cost: before + self.block_cost, from }), true);
    }

    /// Finds the next copies, which end by `limit`, and tells whether there are any.
    pub const fn look_ahead(&mut self, limit: i64, outline: &mut Outline<'_>) -> bool {
        let (period, position) = (self.period, self.position);
        let (last, room) = (position - period, limit - position);
        outline.steps -= 1;
        if room < period || outline.steps < 0 {
            self.is_alive = false;
            return false;
        }
        if outline.has_tables
            && let Some(end) = outline.table_end(position, period)
        {
            let len = if end < limit { end - position } else { room / period * period };
            (self.end, self.stride) = (position + len, None);
        } else if period == 1 {
            let next = outline.progression(last);
            self.end = if next.end < limit { next.end } else { limit };
            (self.stride, self.next) = (Some(next.step), next.first + next.step);
        } else {
            let end = outline.periodic_end(last, period);
            self.end += (if end < limit { end } else { limit } - position) / period * period;
            if self.end > position {
                self.next = outline.at(position);
                self.stride = Some(self.next - outline.at(last));
            }
        }
        self.is_alive &= self.end > position;
        self.end > position
    }

    /// Takes the copies that end by `target`, as long as a node is left.
    pub const fn advance(&mut self, target: i64, market: &Market<'_>, outline: &mut Outline<'_>) {
        while self.is_alive && self.position + self.period <= target {
            if self.position == self.end {
                // An `idx` of single displacements takes any, so the way to it needs no reading.
                let only_lists = self.period == 1 && !market.prices.extended;
                if only_lists && target - self.position > 1 && matches!(self.seeds, [None, None]) {
                    (self.end, self.stride) = (target, None);
                } else if !self.look_ahead(market.limit, outline) {
                    return;
                }
            }
            let end = if self.end < target { self.end } else { target };
            let copies = (end - self.position) / self.period;
            let mut link = Link { copies, stride: 0, previous: 0, is_table: true };
            if let Some(stride) = self.stride {
                // This wraps only before the first copy of all, where it is not used.
                let previous = (self.next as i128 - stride as i128) as i64;
                link = Link { copies, stride, previous, is_table: false };
            }
            outline.steps -= 2 + self.take(link, market);
            self.position += copies * self.period;
            if self.position < self.end {
                self.next += copies * link.stride;
            }
        }
    }

    /// The cost of the cheapest `idx` that is open at a position.
    pub const fn least_list(&self, position: i64) -> Cost {
        let (mut least, mut i) = (NEVER, 0);
        while self.is_alive && self.position == position && i < self.count {
            if matches!(self.open[i].kind, Kind::Idx) && self.open[i].cost < least {
                least = self.open[i].cost;
            }
            i += 1;
        }
        least
    }

    /// Ends the chain if all its nodes are too dear with at least `entries` more.
    pub const fn charge(&mut self, entries: i64, market: &Market<'_>) {
        let (prices, mut i) = (market.prices, 0);
        let toll = prices.lookups(entries as u64);
        let ceiling =
            market.rival + self.block_cost + 2 * (prices.repeat + prices.piece + prices.con);
        while i < self.count && self.open[i].cost + toll > ceiling {
            i += 1;
        }
        let has_seed =
            matches!(self.seeds, [Some(seed), _] | [_, Some(seed)] if seed.cost + toll <= ceiling);
        self.is_alive &= i < self.count || has_seed;
    }

    /// Adds a link to each node, and gives the steps that it took.
    const fn take(&mut self, link: Link, market: &Market<'_>) -> i64 {
        let (open, count, [fresh, single]) = (self.open, self.count, self.seeds);
        let mut nodes =
            Nodes { open: &mut self.open, count: 0, market, block_cost: self.block_cost, steps: 0 };
        let mut i = 0;
        while i < count {
            nodes.grow(open[i], link);
            i += 1;
        }
        if let Some(seed) = single {
            nodes.sprout(seed, link);
        }
        self.seeds = [None, if link.copies == 1 { fresh } else { None }];
        if let (Some(seed), 2..) = (fresh, link.copies) {
            nodes.sprout(seed, Link { copies: link.copies - 1, previous: self.next, ..link });
        }
        (self.count, self.is_alive) =
            (nodes.count, nodes.count > 0 || matches!(self.seeds, [_, Some(_)]));
        nodes.steps + 2 * count as i64
    }
}
