//! The best children of a `strc` over a few runs: a shortest path through *stops*.
//!
//! A stop is a position where a child ends. Any later position in its run is one `con` away.

use super::buckets::Ahead;
use super::{Block, Child, MAX_PIECES, MAX_RUNS, Piece, Root, Search, Segment};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER};
use crate::solve::symbolic::MAX_ENTRIES;

pub(super) const MAX_STOPS: usize = 768;
const MAX_OPEN: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub position: i64,
    /// The cost of the children so far, with the `strc` itself.
    pub cost: Cost,
    /// The last child. A `con` fills any room between the stop before and its start.
    pub start: i64,
    pub child: Child,
    pub before: usize,
    /// Whether the child can grow to any later position of the run, so that no `con` is needed.
    pub is_elastic: bool,
}

impl Stop {
    pub const START: Self =
        Self { position: 0, cost: 0, start: 0, child: Child::Con(0), before: 0, is_elastic: false };
}

/// A `vec` or an `idx` over a `con` that has reached the start of a run.
#[derive(Clone, Copy)]
struct Open {
    unit: i64,
    /// The gap between the copies of a `vec`.
    gap: Option<i64>,
    cost: Cost,
    from: usize,
}

/// The search of one segment.
pub(super) struct Path {
    pub segment: Segment,
    end: i64,
    pub cap: Cost,
    /// The stops of run `r` are those from `first_stop[r]` to `first_stop[r + 1]`. The first is at
    /// the start of the run.
    pub first_stop: [usize; MAX_RUNS + 1],
    /// The run at hand, and the best way to its end.
    pub run: usize,
    pub exit: Stop,
    open: [Open; MAX_OPEN],
    open_count: usize,
}

impl Search<'_> {
    /// Makes a `strc` the root of the block, if that is cheaper.
    pub(super) const fn try_pieces(&mut self, block: &mut Block) {
        let (segment, base) = (block.segment, self.stop_count);
        let (start, end) = self.positions(&segment);
        let mut path = Path {
            segment,
            end,
            cap: block.cost,
            first_stop: [0; MAX_RUNS + 1],
            run: segment.first,
            exit: Stop { position: start, cost: self.prices.strc, start, ..Stop::START },
            open: [Open { unit: 0, gap: None, cost: 0, from: 0 }; MAX_OPEN],
            open_count: 0,
        };
        let mut ahead = if self.prices.extended { Some(Ahead::NONE) } else { None };
        while path.run <= segment.first + segment.gaps && self.stop_count < MAX_STOPS {
            let entry = self.stop_count;
            (self.stops[entry], path.first_stop[path.run]) = (path.exit, entry);
            self.stop_count += 1;
            let position = path.exit.position + self.len_in(&segment, path.run);
            path.exit = Stop { position, cost: NEVER, ..Stop::START };
            self.offer_con(&mut path, entry);
            match &mut ahead {
                Some(ahead) => self.arrive(&mut path, ahead),
                None => self.continue_open(&mut path),
            }
            self.try_blocks(&mut path);
            match &mut ahead {
                _ if position == end => {}
                Some(ahead) => self.look_ahead(&path, ahead),
                None => self.open_nodes(&mut path),
            }
            *self.steps -= 12;
            path.run += 1;
        }
        if path.exit.position < end {
            self.is_exact = false;
        } else if path.exit.cost < block.cost {
            self.keep_pieces(block, path.exit, start);
        }
        self.stop_count = base;
    }

    const fn keep_pieces(&mut self, block: &mut Block, exit: Stop, start: i64) {
        let (from, mut to, mut stop) = (self.piece_count, self.piece_count, exit);
        while stop.position > start {
            if to + 2 > MAX_PIECES {
                self.is_exact = false;
                return;
            }
            self.pieces[to] = Piece { len: stop.position - stop.start, child: stop.child };
            let len = stop.start - self.stops[stop.before].position;
            self.pieces[to + 1] = Piece { len, child: Child::Con(len) };
            let before = self.stops[stop.before];
            to += 1 + (len > 0 && !before.is_elastic) as usize;
            stop = if before.is_elastic { Stop { position: stop.start, ..before } } else { before };
        }
        (block.cost, block.root, self.piece_count) = (exit.cost, Root::Pieces { from, to }, to);
    }

    /// The cheapest way to a position in a run, and the stop that it comes from.
    pub(super) const fn reach(&mut self, path: &Path, run: usize, position: i64) -> (Cost, usize) {
        let mut i = path.first_stop[run];
        let end = if run == path.run { self.stop_count } else { path.first_stop[run + 1] };
        let (con, mut best) = (self.prices.piece + self.prices.con, (NEVER, i));
        *self.steps -= 2 + (end - i) as i64;
        while i < end {
            let stop = &self.stops[i];
            let cost = if stop.position == position || stop.is_elastic {
                stop.cost
            } else {
                stop.cost + con
            };
            if stop.position <= position && cost < best.0 {
                best = (cost, i);
            }
            i += 1;
        }
        best
    }

    /// A cost at which every position of the run at hand is reached.
    pub(super) const fn anywhere(&self, path: &Path) -> Cost {
        let entry = path.first_stop[path.run];
        let by_con = self.stops[entry].cost + self.prices.piece + self.prices.con;
        let is_elastic = entry + 1 < self.stop_count && self.stops[entry + 1].is_elastic;
        if is_elastic { min(by_con, self.stops[entry + 1].cost) } else { by_con }
    }

    /// The cost that a stop at a position in the run at hand must be below to be of use.
    pub(super) const fn cost_to_beat(&mut self, path: &Path, position: i64) -> Cost {
        let rest = if position == path.end { 0 } else { self.prices.piece + self.prices.con };
        let known = if position == path.exit.position {
            path.exit.cost
        } else {
            self.reach(path, path.run, position).0
        };
        min(known, path.cap - rest)
    }

    /// Adds a stop that is of use.
    pub(super) const fn add_stop(&mut self, path: &mut Path, stop: Stop) {
        if stop.position == path.exit.position {
            path.exit = stop;
            return;
        }
        let mut i = path.first_stop[path.run];
        while i < self.stop_count && self.stops[i].position != stop.position {
            i += 1;
        }
        // The runs that are still to come need a stop each.
        if i + MAX_RUNS >= MAX_STOPS {
            self.is_exact = false;
            return;
        }
        self.stops[i] = stop;
        self.stop_count += (i == self.stop_count) as usize;
        self.offer_con(path, i);
    }

    /// Offers a `con` from a stop to the end of its run.
    const fn offer_con(&mut self, path: &mut Path, before: usize) {
        let Stop { position: start, cost, .. } = self.stops[before];
        let (position, cost) = (path.exit.position, cost + self.prices.piece + self.prices.con);
        if cost < path.exit.cost {
            path.exit = Stop {
                position,
                cost,
                start,
                child: Child::Con(position - start),
                before,
                is_elastic: false,
            };
        }
    }

    /// Ends each open node at each of its copies in the run at hand, and keeps those that go on.
    const fn continue_open(&mut self, path: &mut Path) {
        let (prices, len) = (self.prices, self.len_in(&path.segment, path.run));
        let entry = path.exit.position - len;
        let (mut i, mut kept) = (0, 0);
        while i < path.open_count {
            let mut open = path.open[i];
            let (start, child) = (self.stops[open.from].position, Child::Con(open.unit));
            let (mut copies, each) = (1, if open.gap.is_some() { 0 } else { prices.lookup });
            // With more copies than that, a `con` is no dearer than they are.
            while copies <= len / open.unit
                && (copies == 1 || open.gap.is_none() && copies * each < prices.piece + prices.con)
            {
                let (position, cost) = (entry + copies * open.unit, open.cost + copies * each);
                if cost >= min(path.cap, self.anywhere(path)) || !self.has_steps() {
                    break;
                }
                if cost < self.cost_to_beat(path, position) {
                    if ((position - start) / open.unit) as u64 > MAX_ENTRIES {
                        self.is_exact = false;
                        break;
                    }
                    self.add_stop(
                        path,
                        Stop { position, cost, start, child, before: open.from, is_elastic: false },
                    );
                } else if each == 0 {
                    break;
                }
                copies += 1;
            }
            let goes_on = match open.gap {
                Some(gap) => len == open.unit && gap == self.runs.gap[path.run],
                None => len % open.unit == 0,
            };
            if goes_on {
                open.cost += if each == 0 { 0 } else { prices.lookups((len / open.unit) as u64) };
                // A node that opens in the next run is as good, if this one is that far behind.
                if open.cost
                    < min(
                        path.cap,
                        path.exit.cost + prices.piece + prices.con + prices.idx + prices.vec,
                    )
                {
                    path.open[kept] = open;
                    kept += 1;
                }
            }
            *self.steps -= 4 + copies;
            i += 1;
        }
        path.open_count = kept;
    }

    /// Opens the nodes over a `con` that start at a stop of the run at hand and leave the run.
    const fn open_nodes(&mut self, path: &mut Path) {
        let (prices, mut from) = (self.prices, path.first_stop[path.run]);
        let (con, next_len) = (prices.piece + prices.con, self.len_in(&path.segment, path.run + 1));
        while from < self.stop_count {
            let Stop { position, cost, .. } = self.stops[from];
            let (len, cost) = (path.exit.position - position, cost + con);
            if len <= next_len {
                let gap = Some(self.runs.gap[path.run]);
                self.add_open(path, Open { unit: len, gap, cost: cost + prices.vec, from });
            }
            let mut copies = 1;
            while copies <= len && (copies == 1 || copies * prices.lookup < con) {
                if copies > 1 && !self.has_steps() {
                    break;
                }
                if len % copies == 0 && len / copies <= next_len {
                    let cost = cost + prices.idx + copies * prices.lookup;
                    self.add_open(path, Open { unit: len / copies, gap: None, cost, from });
                }
                copies += 1;
            }
            from += 1;
        }
    }

    const fn add_open(&mut self, path: &mut Path, open: Open) {
        if open.cost >= path.cap {
            return;
        }
        let mut i = 0;
        while i < path.open_count
            && (path.open[i].unit != open.unit || path.open[i].gap.is_some() != open.gap.is_some())
        {
            i += 1;
        }
        *self.steps -= 2 + i as i64;
        if i == MAX_OPEN {
            self.is_exact = false;
        } else if i == path.open_count || open.cost < path.open[i].cost {
            path.open[i] = open;
            path.open_count += (i == path.open_count) as usize;
        }
    }
}
