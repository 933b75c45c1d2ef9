//! The best children of a `strc` over a few runs: a shortest path through *stops*.
//!
//! A stop is a position where a child ends. Any later position in its run is one `con` away.

use super::{Block, Child, MAX_PIECES, MAX_RUNS, Piece, Root, Search, Segment, gcd};
use crate::solve::prices::{Cost, NEVER, min};
use crate::solve::symbolic::MAX_ENTRIES;

pub(super) const MAX_STOPS: usize = 768;
const MAX_OPEN: usize = 48;

/// The heads of one repetition that are remembered, so as not to try them twice.
const MAX_TRIED: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Stop {
    position: i64,
    /// The cost of the children so far, with the `strc` itself.
    cost: Cost,
    /// The last child. A `con` fills any room between the stop before and its start.
    start: i64,
    child: Child,
    before: usize,
}

impl Stop {
    pub const START: Self =
        Self { position: 0, cost: 0, start: 0, child: Child::Con(0), before: 0 };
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
struct Path {
    segment: Segment,
    end: i64,
    cap: Cost,
    /// The stops of run `r` are those from `first_stop[r]` to `first_stop[r + 1]`. The first is at
    /// the start of the run.
    first_stop: [usize; MAX_RUNS + 1],
    /// The run at hand, and the best way to its end.
    run: usize,
    exit: Stop,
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
        while path.run <= segment.first + segment.gaps && self.stop_count < MAX_STOPS {
            let entry = self.stop_count;
            (self.stops[entry], path.first_stop[path.run]) = (path.exit, entry);
            self.stop_count += 1;
            let position = path.exit.position + self.len_in(&segment, path.run);
            path.exit = Stop { position, cost: NEVER, ..Stop::START };
            self.offer_con(&mut path, entry);
            self.continue_open(&mut path);
            self.try_blocks(&mut path);
            if position < end {
                self.open_nodes(&mut path);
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
            to += 1 + (len > 0) as usize;
            stop = self.stops[stop.before];
        }
        (block.cost, block.root, self.piece_count) = (exit.cost, Root::Pieces { from, to }, to);
    }

    /// The cheapest way to a position in a run, and the stop that it comes from.
    const fn reach(&mut self, path: &Path, run: usize, position: i64) -> (Cost, usize) {
        let mut i = path.first_stop[run];
        let end = if run == path.run { self.stop_count } else { path.first_stop[run + 1] };
        let (con, mut best) = (self.prices.piece + self.prices.con, (NEVER, i));
        *self.steps -= 2 + (end - i) as i64;
        while i < end {
            let stop = &self.stops[i];
            let cost = if stop.position == position { stop.cost } else { stop.cost + con };
            if stop.position <= position && cost < best.0 {
                best = (cost, i);
            }
            i += 1;
        }
        best
    }

    /// The cost that a stop at a position in the run at hand must be below to be of use.
    const fn cost_to_beat(&mut self, path: &Path, position: i64) -> Cost {
        let rest = if position == path.end { 0 } else { self.prices.piece + self.prices.con };
        let known = if position == path.exit.position {
            path.exit.cost
        } else {
            self.reach(path, path.run, position).0
        };
        min(known, path.cap - rest)
    }

    /// Adds a stop that is of use.
    const fn add_stop(&mut self, path: &mut Path, stop: Stop) {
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
            path.exit = Stop { position, cost, start, child: Child::Con(position - start), before };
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
                if cost < self.cost_to_beat(path, position) {
                    if ((position - start) / open.unit) as u64 > MAX_ENTRIES || *self.steps < 0 {
                        self.is_exact = false;
                        break;
                    }
                    self.add_stop(path, Stop { position, cost, start, child, before: open.from });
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
            *self.steps -= 4 + 3 * copies;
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
                if *self.steps < 0 && copies > 1 {
                    self.is_exact = false;
                    break;
                }
                if len % copies == 0 && len / copies <= next_len {
                    let cost = cost + prices.idx + copies * prices.lookup;
                    self.add_open(path, Open { unit: len / copies, gap: None, cost, from });
                }
                *self.steps -= 1;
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

    /// Tries the repetitions of blocks with gaps whose last copy ends in the run at hand.
    const fn try_blocks(&mut self, path: &mut Path) {
        let (runs, room) = (self.runs, path.run - path.segment.first);
        let (len, mut gaps) = (self.len_in(&path.segment, path.run), 1);
        while 2 * gaps <= room {
            if *self.steps < 0 {
                self.is_exact = false;
                return;
            }
            let first = path.run - gaps;
            if 2 * gaps < room
                && runs.gap[first - 1 - gaps] == runs.gap[first]
                && runs.len[first - 1] <= len
            {
                self.try_block(
                    path,
                    Segment { first, gaps, head: runs.len[first], tail: runs.len[first - 1] },
                );
            }
            if runs.gap[first - gaps] == runs.gap[first]
                && runs.same_interior(first - gaps, first, gaps)
            {
                self.try_abutting(path, first, gaps);
            }
            *self.steps -= 2;
            gaps += 1;
        }
    }

    /// Tries the blocks whose last two copies meet inside run `last_first`, wherever that can be.
    const fn try_abutting(&mut self, path: &mut Path, last_first: usize, gaps: usize) {
        let (runs, prices, shared) = (self.runs, self.prices, self.runs.len[last_first]);
        let room = self.len_in(&path.segment, path.run);
        let least_head = if shared > room { shared - room } else { 1 };
        // Equal ends, and an end with the run, are left out of the bound below.
        let (mut heads, mut count) = ([least_head; MAX_TRIED], 1);
        if shared % 2 == 0 && shared / 2 > least_head {
            (heads[1], count) = (shared / 2, 2);
        }
        let con = prices.piece + prices.con;
        let cost_to_beat = min(self.stops[path.first_stop[path.run]].cost + con, path.cap - con);
        let least_block = self.least_uneven(last_first, gaps);
        let (mut first, mut copies, mut sweep_to) = (last_first, 1, 0);
        while first >= path.segment.first + gaps
            && runs.len[first] == shared
            && runs.same_interior(first - gaps, first, gaps)
        {
            (first, copies) = (first - gaps, copies + 1);
            let child = self.node_cost(copies, true) + least_block + prices.piece;
            let mut i = path.first_stop[first];
            while i < path.first_stop[first + 1] {
                let head = runs.position[first + 1] - self.stops[i].position;
                if self.stops[i].cost + con + child < cost_to_beat && head - 1 > sweep_to {
                    sweep_to = head - 1;
                }
                let mut known = 0;
                while known < count && heads[known] != head {
                    known += 1;
                }
                if known == MAX_TRIED {
                    self.try_head(path, last_first, gaps, head);
                } else if known == count {
                    (heads[count], count) = (head, count + 1);
                }
                *self.steps -= 2 + known as i64;
                i += 1;
            }
        }
        while count > 0 {
            count -= 1;
            self.try_head(path, last_first, gaps, heads[count]);
        }
        let mut head = least_head + 1;
        while head <= sweep_to && head < shared {
            if !self.is_thorough || *self.steps < 0 {
                self.is_exact = false;
                return;
            }
            self.try_head(path, last_first, gaps, head);
            head += 1;
        }
    }

    /// A lower bound for a block from run `first` on whose ends differ and add up to that run.
    const fn least_uneven(&mut self, first: usize, gaps: usize) -> Cost {
        let (runs, prices) = (self.runs, self.prices);
        let (mut unit, mut run) = (runs.len[first], first + 1);
        while run < first + gaps {
            (unit, run) = (gcd(runs.len[run], unit), run + 1);
        }
        *self.steps -= 10 + 4 * gaps as i64;
        // The ends alone are three or more copies of any one `con`.
        let interior = (runs.position[first + gaps] - runs.position[first + 1]) / unit;
        let over_con = prices.plain(interior as u64 + 3);
        let over_gapped = if gaps > 1 { prices.repeat + prices.least_gapped() } else { NEVER };
        min(min(over_con, over_gapped), prices.least_strc())
    }

    const fn try_head(&mut self, path: &mut Path, first: usize, gaps: usize, head: i64) {
        let tail = self.runs.len[first] - head;
        if tail > 0 && tail <= self.len_in(&path.segment, path.run) {
            self.try_block(path, Segment { first, gaps, head, tail });
        }
    }

    /// Tries the nodes whose last copy is `last`.
    const fn try_block(&mut self, path: &mut Path, last: Segment) {
        let (mut copy, mut count, mut joint, mut is_strided) = (last, 1, 0, true);
        let mut best = Stop { position: self.positions(&last).1, cost: NEVER, ..Stop::START };
        while let Some((first, before)) = self.copy_before(&path.segment, &copy) {
            is_strided &= count == 1 || before == joint;
            (copy.first, joint, count) = (first, before, count + 1);
            let start = self.runs.position[first + 1] - copy.head;
            let (cost, before) = self.reach(path, first, start);
            let cost = cost + self.node_cost(count, is_strided) + self.prices.piece;
            if cost < best.cost {
                best = Stop { cost, start, before, ..best };
            }
        }
        *self.steps -= 8;
        if count == 1 {
            return;
        }
        let cap = self.cost_to_beat(path, best.position) - best.cost;
        if let Some((cost, child)) = self.solve(last, false, cap) {
            self.add_stop(path, Stop { cost: best.cost + cost, child, ..best });
        }
    }
}
