//! The best pieces of a `strc`, as a shortest path.
//!
//! A *vertex* is a position at which a piece ends, and an edge is a piece. A run may have billions
//! of positions, so vertices are made only at the ends of runs and where a span ends. Every later
//! position in the same run is one `con` away from a vertex, and is left implicit.
//!
//! For `0, 2..=11, 13..=22, 24..=32`, the runs end at the positions 1, 11, 21 and 30. A `con` leads
//! from each of these to the next. The span `vec(2,11,con(10))` is an edge from 1 to 21, and is
//! cheaper than the two `con`s that it replaces.
//!
//! The search takes the runs in order. This file keeps the vertices, and [`edges`](super::edges)
//! offers it the spans that end in each run. A vertex is dropped if its cost, plus the lower bound
//! for the rest of the segment, reaches the cap. No path through it could be below the cap.

use super::bounds::{PART, WHOLE};
use super::memo::{Answer, MemoEntry};
use super::{BlockRef, MAX_PIECES, MAX_RUNS, RunPiece, RunSegment, RunSolver};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, price};

/// The most vertices of all path searches that are under way.
pub(super) const MAX_VERTICES: usize = 768;

/// A position at which a piece ends, and the cheapest known way to get there.
#[derive(Clone, Copy)]
pub(super) struct RunVertex {
    pub position: i64,
    /// The cost of the pieces so far, including the `strc` itself.
    pub cost: Cost,
    /// The position at which the last piece starts. If the previous vertex lies before that, a
    /// `con` or that vertex's free tail covers the displacements between them.
    pub start: i64,
    /// The block of the last piece.
    pub child: BlockRef,
    /// The index of the previous vertex.
    pub previous: usize,
    /// Whether the last piece can grow to any later position of the run at no cost.
    pub has_free_tail: bool,
}

impl RunVertex {
    pub const START: Self = Self {
        position: 0,
        cost: 0,
        start: 0,
        child: BlockRef::Con(0),
        previous: 0,
        has_free_tail: false,
    };
}

/// The cost of the pieces up to some position, and the last vertex on the way.
pub(super) struct Route {
    pub cost: Cost,
    pub previous: usize,
}

/// The state of the shortest-path search through one segment.
pub(super) struct PathSearch {
    pub segment: RunSegment,
    /// Only paths that cost less than this are sought.
    pub cap: Cost,
    /// The vertices of run `r` have the indices `first_vertex[r]..first_vertex[r + 1]`. The first
    /// of them is where the segment enters the run.
    pub first_vertex: [usize; MAX_RUNS + 1],
    /// By run and coverage, the least cost of the pieces before a span that starts in that run.
    /// Vertices from which the end can't be reached below the cap do not count.
    pub cheapest: [[Cost; 2]; MAX_RUNS],
    /// The current run.
    pub run: usize,
    /// The best known vertex at the end of the current run, or at the end of the segment if that
    /// comes first.
    pub exit: RunVertex,
    /// A vertex inside the current run is of use only if it costs less than this.
    pub inside_cap: Cost,
    /// The same for the vertex at `exit`.
    pub exit_cap: Cost,
}

impl RunSolver<'_> {
    /// Updates `entry` with the best `strc`, if that costs less than `entry.cost`. `least` is a
    /// known lower bound.
    ///
    /// The closer the cap is to the least cost, the more the bounds rule out. So this is iterative
    /// deepening: the cap starts just above the lower bound, and rises until a path is found.
    pub(super) const fn try_strc(&mut self, entry: &mut MemoEntry, least: Cost) {
        let (RunSegment { first, gaps, head, tail }, prices) = (entry.segment, self.prices);
        let bounds = self.scan.bounds.pieces_bound(first, first + gaps);
        let (len, con_piece) = (&self.runs.len, price!(prices, con_piece));
        let bound = bounds[(head == len[first]) as usize][(tail == len[first + gaps]) as usize];
        let mut least = max(least, prices.strc + bound);
        // A block inside another search has been given a close cap, so it starts with a larger
        // rise.
        let mut rise = if self.vertex_count == 0 { 1 } else { 2 * con_piece + 1 };
        while least < entry.cost {
            let has_steps = self.scan.spend(8);
            let cap = if has_steps { min(least + rise, entry.cost) } else { entry.cost };
            self.search_path(entry, cap);
            (least, rise) = (cap, max(2 * rise, con_piece));
        }
    }

    /// Searches once, and updates `entry` if there is a path below `cap`.
    const fn search_path(&mut self, entry: &mut MemoEntry, cap: Cost) {
        let (segment, base) = (entry.segment, self.vertex_count);
        let (start, end) = self.positions(&segment);
        let mut path = PathSearch {
            segment,
            cap,
            first_vertex: [0; MAX_RUNS + 1],
            cheapest: [[NEVER; 2]; MAX_RUNS],
            run: segment.first,
            exit: RunVertex { position: start, cost: self.prices.strc, start, ..RunVertex::START },
            inside_cap: cap,
            exit_cap: cap,
        };
        while path.run <= segment.first + segment.gaps && self.vertex_count < MAX_VERTICES {
            self.enter_run(&mut path);
            self.try_spans(&mut path);
            path.run += 1;
        }
        if path.exit.position < end {
            // The search ran out of vertices before it reached the end.
            self.scan.note_untried(self.prices.least_strc());
        } else if path.exit.cost < cap {
            self.keep_pieces(entry, path.exit, start);
        }
        self.vertex_count = base;
    }

    /// Starts on the current run. The exit of the previous run becomes its first vertex, and a
    /// `con` from there is the first way to its own exit.
    const fn enter_run(&mut self, path: &mut PathSearch) {
        let (segment, run, entrance, runs) = (path.segment, path.run, path.exit, self.runs);
        let (last, con_piece) = (segment.first + segment.gaps, price!(self.prices, con_piece));
        (self.vertices[self.vertex_count], path.first_vertex[run]) = (entrance, self.vertex_count);
        if entrance.cost < path.exit_cap {
            let is_whole = entrance.position == runs.position[run];
            path.cheapest[run] = if is_whole {
                [entrance.cost + con_piece, entrance.cost]
            } else {
                [entrance.cost, NEVER]
            };
        }
        let (position, from_inside, from_exit) = if run == last {
            (runs.position[run] + segment.tail, con_piece, 0)
        } else {
            let (bounds, to) = (&mut self.scan.bounds, (segment.tail == runs.len[last]) as usize);
            let from_inside = bounds.pieces_bound(run, last)[PART][to];
            (runs.position[run + 1], from_inside, bounds.pieces_bound(run + 1, last)[WHOLE][to])
        };
        let (by_con, inside) = (entrance.cost + con_piece, path.cap - from_inside);
        path.inside_cap = if by_con < inside { by_con } else { inside };
        path.exit_cap = path.cap - from_exit;
        path.exit = RunVertex { position, cost: NEVER, ..RunVertex::START };
        self.offer_con(path, self.vertex_count);
        (self.vertex_count, self.scan.steps) = (self.vertex_count + 1, self.scan.steps - 6);
    }

    /// Follows the path back from `exit` to the position `start`, and stores its pieces for
    /// `entry`.
    const fn keep_pieces(&mut self, entry: &mut MemoEntry, exit: RunVertex, start: i64) {
        let (from, mut to, mut vertex) = (self.piece_count, self.piece_count, exit);
        while vertex.position > start {
            // Some capacity is reserved for the pieces of the whole list.
            let spare = if entry.segment.gaps + 1 == self.runs.count { 0 } else { 3 * MAX_RUNS };
            if to + 2 + spare > MAX_PIECES {
                return self.scan.note_untried(exit.cost);
            }
            self.pieces[to] = RunPiece { len: vertex.position - vertex.start, child: vertex.child };
            let len = vertex.start - self.vertices[vertex.previous].position;
            self.pieces[to + 1] = RunPiece { len, child: BlockRef::Con(len) };
            let previous = self.vertices[vertex.previous];
            to += 1 + (len > 0 && !previous.has_free_tail) as usize;
            vertex = if previous.has_free_tail {
                RunVertex { position: vertex.start, ..previous }
            } else {
                previous
            };
        }
        self.scan.steps -= 1 + (to - from) as i64;
        let answer = Answer::Pieces { from: from as u16, to: to as u16 };
        (entry.cost, entry.answer, self.piece_count) = (exit.cost, answer, to);
    }

    /// The cheapest route to a position in a run.
    pub(super) const fn reach(&mut self, path: &PathSearch, run: usize, position: i64) -> Route {
        let mut i = path.first_vertex[run];
        let end = if run == path.run { self.vertex_count } else { path.first_vertex[run + 1] };
        let con_piece = price!(self.prices, con_piece);
        let mut best = Route { cost: NEVER, previous: i };
        self.scan.steps -= 1 + (end - i) as i64;
        while i < end {
            let vertex = &self.vertices[i];
            let needs_con = vertex.position < position && !vertex.has_free_tail;
            let cost = if needs_con { vertex.cost + con_piece } else { vertex.cost };
            if vertex.position <= position && cost < best.cost {
                best = Route { cost, previous: i };
            }
            i += 1;
        }
        best
    }

    /// What a new vertex at this position in the current run must cost less than, to be of use.
    pub(super) const fn cost_to_beat(&mut self, path: &PathSearch, position: i64) -> Cost {
        self.scan.steps -= 1;
        let (known, cap) = if position == path.exit.position {
            (path.exit.cost, path.exit_cap)
        } else {
            (self.reach(path, path.run, position).cost, path.inside_cap)
        };
        if known < cap { known } else { cap }
    }

    /// Adds a vertex if it is of use.
    pub(super) const fn offer(&mut self, path: &mut PathSearch, vertex: RunVertex) {
        self.scan.steps -= 2;
        // A vertex with a free tail may be of use further on, even if it is not at its own
        // position.
        let cap = if vertex.has_free_tail {
            path.inside_cap
        } else {
            self.cost_to_beat(path, vertex.position)
        };
        if vertex.cost < cap {
            self.add_vertex(path, vertex);
        }
    }

    /// Adds a vertex that is known to be of use, in place of any dearer one like it.
    pub(super) const fn add_vertex(&mut self, path: &mut PathSearch, vertex: RunVertex) {
        self.scan.steps -= 4;
        if vertex.position == path.exit.position {
            path.exit = vertex;
            return;
        }
        // Each run that is still to come needs one vertex.
        if self.vertex_count + MAX_RUNS >= MAX_VERTICES {
            return self.scan.note_untried(vertex.cost);
        }
        let (entrance, mut i) = (path.first_vertex[path.run], path.first_vertex[path.run] + 1);
        while i < self.vertex_count
            && (self.vertices[i].position != vertex.position
                || self.vertices[i].has_free_tail != vertex.has_free_tail)
        {
            i += 1;
        }
        self.scan.steps -= (i - entrance) as i64;
        self.vertices[i] = vertex;
        self.vertex_count += (i == self.vertex_count) as usize;
        path.cheapest[path.run][PART] = min(path.cheapest[path.run][PART], vertex.cost);
        if vertex.has_free_tail {
            // It lies right after the start of the run, so it reaches every position inside at this
            // cost.
            path.inside_cap = vertex.cost;
        } else {
            self.offer_con(path, i);
        }
    }

    /// Tries a `con` from the vertex `previous` to the exit of the current run.
    const fn offer_con(&mut self, path: &mut PathSearch, previous: usize) {
        let RunVertex { position: start, cost, .. } = self.vertices[previous];
        let (position, cost) = (path.exit.position, cost + price!(self.prices, con_piece));
        if cost < path.exit.cost {
            let child = BlockRef::Con(position - start);
            path.exit = RunVertex { position, cost, start, child, previous, has_free_tail: false };
        }
    }
}
