//! The best children of a `strc` over a few runs: a shortest path through *stops*.
//!
//! A stop is a position where a child ends. Any later position in its run is one `con` away.

use super::blocks::{Block, Content};
use super::bounds::{PART, WHOLE};
use super::{Child, MAX_PIECES, MAX_RUNS, Piece, Search, Segment};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER};

pub(super) const MAX_STOPS: usize = 768;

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

/// The search of one segment.
pub(super) struct Path {
    pub segment: Segment,
    pub cap: Cost,
    /// The stops of run `r` are those from `first_stop[r]` to `first_stop[r + 1]`. The first is at
    /// the start of the run.
    pub first_stop: [usize; MAX_RUNS + 1],
    /// By run and by the share of it that a child takes, the least cost before that child. Stops from
    /// which the end can't be reached within the cap don't count.
    pub cheapest: [[Cost; 2]; MAX_RUNS],
    /// The run at hand, and the best way to its end.
    pub run: usize,
    pub exit: Stop,
    /// What a stop must cost less than to be of use: inside that run, and at its end.
    pub inside_cap: Cost,
    pub exit_cap: Cost,
}

impl Search<'_> {
    /// Makes a `strc` the root of the block, if that is cheaper. It costs at least `least`.
    ///
    /// The closer the cap is to the least cost, the more the bounds rule out. So the cap starts just
    /// above the bound, and rises until a tree is found.
    pub(super) const fn try_pieces(&mut self, block: &mut Block, least: Cost) {
        let (Segment { first, gaps, head, tail }, prices) = (block.segment, self.prices);
        let bounds = self.survey.bounds.children(first, first + gaps);
        let (len, con) = (&self.runs.len, prices.piece + prices.con);
        let bound = bounds[(head == len[first]) as usize][(tail == len[first + gaps]) as usize];
        let mut least = max(least, prices.strc + bound);
        // A block within another has a close cap already.
        let mut rise = if self.stop_count == 0 { 1 } else { 2 * con + 1 };
        while least < block.cost {
            let has_steps = self.survey.has_steps(8);
            let cap = if has_steps { min(least + rise, block.cost) } else { block.cost };
            self.search_path(block, cap);
            (least, rise) = (cap, max(2 * rise, con));
        }
    }

    const fn search_path(&mut self, block: &mut Block, cap: Cost) {
        let (segment, base) = (block.segment, self.stop_count);
        let (start, end) = self.positions(&segment);
        let mut path = Path {
            segment,
            cap,
            first_stop: [0; MAX_RUNS + 1],
            cheapest: [[NEVER; 2]; MAX_RUNS],
            run: segment.first,
            exit: Stop { position: start, cost: self.prices.strc, start, ..Stop::START },
            inside_cap: cap,
            exit_cap: cap,
        };
        while path.run <= segment.first + segment.gaps && self.stop_count < MAX_STOPS {
            self.enter_run(&mut path);
            self.try_spans(&mut path);
            path.run += 1;
        }
        if path.exit.position < end {
            self.survey.omit(self.prices.least_strc());
        } else if path.exit.cost < cap {
            self.keep_pieces(block, path.exit, start);
        }
        self.stop_count = base;
    }

    /// Makes the exit of the run before the first stop of the run at hand.
    const fn enter_run(&mut self, path: &mut Path) {
        let (segment, run, entry, runs) = (path.segment, path.run, path.exit, self.runs);
        let (last, con) = (segment.first + segment.gaps, self.prices.piece + self.prices.con);
        (self.stops[self.stop_count], path.first_stop[run]) = (entry, self.stop_count);
        if entry.cost < path.exit_cap {
            let is_whole = entry.position == runs.position[run];
            path.cheapest[run] =
                if is_whole { [entry.cost + con, entry.cost] } else { [entry.cost, NEVER] };
        }
        let (position, from_inside, from_exit) = if run == last {
            (runs.position[run] + segment.tail, con, 0)
        } else {
            let (bounds, to) = (&mut self.survey.bounds, (segment.tail == runs.len[last]) as usize);
            let from_inside = bounds.children(run, last)[PART][to];
            (runs.position[run + 1], from_inside, bounds.children(run + 1, last)[WHOLE][to])
        };
        let (by_con, inside) = (entry.cost + con, path.cap - from_inside);
        path.inside_cap = if by_con < inside { by_con } else { inside };
        path.exit_cap = path.cap - from_exit;
        path.exit = Stop { position, cost: NEVER, ..Stop::START };
        self.offer_con(path, self.stop_count);
        (self.stop_count, self.survey.steps) = (self.stop_count + 1, self.survey.steps - 6);
    }

    const fn keep_pieces(&mut self, block: &mut Block, exit: Stop, start: i64) {
        let (from, mut to, mut stop) = (self.piece_count, self.piece_count, exit);
        while stop.position > start {
            // The last places are for the whole list.
            let spare = if block.segment.gaps + 1 == self.runs.count { 0 } else { 3 * MAX_RUNS };
            if to + 2 + spare > MAX_PIECES {
                return self.survey.omit(exit.cost);
            }
            self.pieces[to] = Piece { len: stop.position - stop.start, child: stop.child };
            let len = stop.start - self.stops[stop.before].position;
            self.pieces[to + 1] = Piece { len, child: Child::Con(len) };
            let before = self.stops[stop.before];
            to += 1 + (len > 0 && !before.is_elastic) as usize;
            stop = if before.is_elastic { Stop { position: stop.start, ..before } } else { before };
        }
        self.survey.steps -= 1 + (to - from) as i64;
        let content = Content::Pieces { from: from as u16, to: to as u16 };
        (block.cost, block.content, self.piece_count) = (exit.cost, content, to);
    }

    /// The cheapest way to a position in a run, and the stop that it comes from.
    pub(super) const fn reach(&mut self, path: &Path, run: usize, position: i64) -> (Cost, usize) {
        let mut i = path.first_stop[run];
        let end = if run == path.run { self.stop_count } else { path.first_stop[run + 1] };
        let (con, mut best) = (self.prices.piece + self.prices.con, (NEVER, i));
        self.survey.steps -= 1 + (end - i) as i64;
        while i < end {
            let stop = &self.stops[i];
            let needs_con = stop.position < position && !stop.is_elastic;
            let cost = if needs_con { stop.cost + con } else { stop.cost };
            if stop.position <= position && cost < best.0 {
                best = (cost, i);
            }
            i += 1;
        }
        best
    }

    /// The cost that a stop at a position in the run at hand must be below to be of use.
    pub(super) const fn cost_to_beat(&mut self, path: &Path, position: i64) -> Cost {
        self.survey.steps -= 1;
        let (known, cap) = if position == path.exit.position {
            (path.exit.cost, path.exit_cap)
        } else {
            (self.reach(path, path.run, position).0, path.inside_cap)
        };
        if known < cap { known } else { cap }
    }

    /// Adds a stop if it is of use.
    pub(super) const fn offer(&mut self, path: &mut Path, stop: Stop) {
        self.survey.steps -= 2;
        // An elastic one may be of use only further on.
        let cap =
            if stop.is_elastic { path.inside_cap } else { self.cost_to_beat(path, stop.position) };
        if stop.cost < cap {
            self.add_stop(path, stop);
        }
    }

    /// Adds a stop that is of use. An elastic one is right after the start of the run.
    pub(super) const fn add_stop(&mut self, path: &mut Path, stop: Stop) {
        self.survey.steps -= 4;
        if stop.position == path.exit.position {
            path.exit = stop;
            return;
        }
        // The runs that are still to come need a stop each.
        if self.stop_count + MAX_RUNS >= MAX_STOPS {
            return self.survey.omit(stop.cost);
        }
        let (entry, mut i) = (path.first_stop[path.run], path.first_stop[path.run] + 1);
        while i < self.stop_count
            && (self.stops[i].position != stop.position
                || self.stops[i].is_elastic != stop.is_elastic)
        {
            i += 1;
        }
        self.survey.steps -= (i - entry) as i64;
        self.stops[i] = stop;
        self.stop_count += (i == self.stop_count) as usize;
        path.cheapest[path.run][PART] = min(path.cheapest[path.run][PART], stop.cost);
        if stop.is_elastic {
            path.inside_cap = stop.cost;
        } else {
            self.offer_con(path, i);
        }
    }

    /// Offers a `con` from a stop to the end of its run.
    const fn offer_con(&mut self, path: &mut Path, before: usize) {
        let Stop { position: start, cost, .. } = self.stops[before];
        let (position, cost) = (path.exit.position, cost + self.prices.piece + self.prices.con);
        if cost < path.exit.cost {
            let child = Child::Con(position - start);
            path.exit = Stop { position, cost, start, child, before, is_elastic: false };
        }
    }
}
