//! Nodes over a `con` in extended trees.
//!
//! If the copies within a run share a bucket, the node is as well one over `con(1)` with a substride
//! of 1, whose cost does not depend on the lengths of the runs. Otherwise each copy within a run costs
//! a lookup, so they are few, and are walked one by one.

use super::pieces::{MAX_STOPS, Path, Stop};
use super::{Block, Child, MAX_RUNS, Piece, Root, Search, Segment};
use crate::integers::{max, min};
use crate::solve::copies::Copies;
use crate::solve::lattice::{Lattice, Strides};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::symbolic::MAX_ENTRIES;

const MAX_ENDS: usize = 192;

/// The most copies of one chain that are walked.
const MAX_WALKED: usize = 384;

/// The children that end in a later run than the one at hand.
pub(super) struct Ahead {
    /// By run: the cheapest child with a substride of 1 that reaches into it.
    elastic: [Stop; MAX_RUNS],
    /// The cheapest `idxbuc` among those, for the run at hand.
    indexed: Stop,
    ends: [Stop; MAX_ENDS],
    end_count: usize,
}

const UNREACHED: Stop = Stop { cost: NEVER, ..Stop::START };

impl Ahead {
    pub const NONE: Self = Self {
        elastic: [UNREACHED; MAX_RUNS],
        indexed: UNREACHED,
        ends: [UNREACHED; MAX_ENDS],
        end_count: 0,
    };
}

/// A `vecbuc` with a substride of 1, on its way through the runs of a segment.
struct RunLattice {
    lattice: Lattice,
    run: usize,
    /// The displacements of that run which it holds.
    len: i64,
    buckets: u64,
}

impl Search<'_> {
    /// Tries the bucket nodes over a `con` as the root. `unit` divides the length of every run.
    pub(super) const fn try_bucket_roots(&mut self, block: &mut Block, unit: i64) {
        let (prices, whole) = (self.prices, block.segment);
        let cost = prices.idxbuc + prices.piece * (whole.gaps as Cost + 1) + prices.con;
        if cost < block.cost {
            (block.cost, block.root) =
                (cost, Root::Copies { child: Child::Runs(None), is_anchored: true });
        }
        let below = prices.vecbuc + prices.con + if block.is_shifted { prices.shift } else { 0 };
        let mut strides = self.strides(whole.first, whole.head, block.cost - below);
        while let Some((stride, _)) = strides.next() {
            let mut walk = self.run_lattice(stride, whole.first, whole.head);
            while self.take_run(&whole, &mut walk) {}
            let cost = below + prices.lookups(walk.buckets);
            if walk.run == whole.first + whole.gaps && cost < block.cost {
                let child = Child::Runs(Some(stride));
                (block.cost, block.root) = (cost, Root::Copies { child, is_anchored: false });
            }
        }

        let ((start, end), mut parts) = (self.positions(&whole), 1);
        while parts <= unit {
            let count = (end - start) / unit * parts;
            let buckets = prices.lookups((count - whole.gaps as i64) as u64);
            if min(prices.vecbuc, prices.idxbuc + buckets) + buckets + prices.con >= block.cost {
                return;
            }
            if count > MAX_WALKED as i64 || *self.steps < 0 {
                self.is_exact = false;
                return;
            }
            if unit % parts == 0 {
                let (len, child) = (unit / parts, Child::Con(unit / parts));
                self.copies(start, Piece { len: end - start, child });
                let node = self.costs_of_starts(0, count as usize);
                self.try_copies(
                    block,
                    Segment { gaps: 0, head: len, tail: len, ..whole },
                    count,
                    node,
                );
            }
            *self.steps -= 6;
            parts += 1;
        }
    }

    /// The strides for the last `len` displacements of a run, at less than `room` for its buckets.
    const fn strides(&mut self, run: usize, len: i64, room: Cost) -> Strides {
        let most =
            if self.prices.lookup == 0 { len } else { min(len, max(room / self.prices.lookup, 0)) };
        let walked = min(most, MAX_WALKED as i64);
        // With free lookups an `idxbuc` has no more to pay than the node itself.
        self.is_exact &=
            walked == most || self.prices.lookup == 0 && self.prices.idxbuc <= self.prices.vecbuc;
        *self.steps -= 10 + 2 * walked;
        Strides::new(self.runs.gap[run] + (len - 1), 1, len as u64).at_most(walked as u64)
    }

    const fn run_lattice(&self, stride: i64, run: usize, len: i64) -> RunLattice {
        let first = self.runs.first[run] + (self.runs.len[run] - len);
        RunLattice { lattice: Lattice::new(stride, 1, first), run, len, buckets: 1 }
    }

    /// Moves on to the next run, if there is one and it starts on the lattice.
    const fn take_run(&mut self, within: &Segment, walk: &mut RunLattice) -> bool {
        if walk.run == within.first + within.gaps {
            return false;
        }
        *self.steps -= 6;
        let next = self.runs.first[walk.run + 1];
        walk.lattice.extend(walk.len as u64 - 1);
        let Some(added) = walk.lattice.step(next - self.runs.gap[walk.run], next) else {
            return false;
        };
        if walk.buckets + added > MAX_ENTRIES {
            let prices = self.prices;
            let indexed = prices.idxbuc + prices.piece * MAX_RUNS as Cost;
            self.is_exact &= indexed <= prices.vecbuc + prices.lookups(MAX_ENTRIES);
            return false;
        }
        (walk.run, walk.buckets) = (walk.run + 1, walk.buckets + added);
        walk.len = self.runs.len[walk.run];
        true
    }

    /// Makes stops of the children that end in the run at hand.
    pub(super) const fn arrive(&mut self, path: &mut Path, ahead: &mut Ahead) {
        let (elastic, entry) = (ahead.elastic[path.run], self.stops[path.first_stop[path.run]]);
        if elastic.cost < path.exit.cost && self.stop_count < MAX_STOPS {
            path.exit = Stop { position: path.exit.position, ..elastic };
            self.stops[self.stop_count] =
                Stop { position: entry.position, is_elastic: true, ..elastic };
            self.stop_count += 1;
        }
        let (mut i, mut kept) = (0, 0);
        while i < ahead.end_count {
            let stop = ahead.ends[i];
            if stop.position > path.exit.position {
                ahead.ends[kept] = stop;
                kept += 1;
            } else if stop.cost < self.cost_to_beat(path, stop.position) {
                self.add_stop(path, stop);
            }
            i += 1;
        }
        *self.steps -= 4 + i as i64;
        ahead.end_count = kept;
    }

    /// Follows the nodes over a `con` that start in the run at hand and leave it.
    pub(super) const fn look_ahead(&mut self, path: &Path, ahead: &mut Ahead) {
        let (prices, run) = (self.prices, path.run);
        let (con, next_len) = (prices.piece + prices.con, self.len_in(&path.segment, run + 1));
        let mut before = path.first_stop[run];
        while before < self.stop_count {
            let Stop { position: start, cost, .. } = self.stops[before];
            let cost = cost + con + prices.idxbuc + prices.piece;
            if cost < ahead.indexed.cost {
                ahead.indexed =
                    Stop { cost, start, child: Child::Runs(None), before, ..Stop::START };
            }
            before += 1;
        }
        ahead.indexed.cost += prices.piece;
        if ahead.indexed.cost < ahead.elastic[run + 1].cost {
            ahead.elastic[run + 1] = ahead.indexed;
        }

        let mut before = path.first_stop[run];
        while before < self.stop_count {
            let Stop { position: start, cost, is_elastic, .. } = self.stops[before];
            let (len, mut copies) = (path.exit.position - start, 1);
            let from = Stop { cost: cost + con, start, before, ..Stop::START };
            if !is_elastic {
                self.follow_lattices(path, ahead, from);
            }
            // A `con` could take all first copies but the last, which may share a bucket with the next.
            while !is_elastic
                && copies <= len
                && (copies == 1 || (copies - 1) * prices.lookup < con)
            {
                if len % copies == 0 && len / copies <= next_len {
                    self.follow_copies(path, ahead, from, len / copies);
                }
                if !self.has_steps() {
                    return;
                }
                copies += 1;
            }
            before += 1;
        }
        self.follow_last_copies(path, ahead);
    }

    /// Follows the nodes that start after a `con`, with one copy that ends the run at hand.
    const fn follow_last_copies(&mut self, path: &Path, ahead: &mut Ahead) {
        let (run, con) = (path.run, self.prices.piece + self.prices.con);
        let (len, next_len) = (self.len_in(&path.segment, run), self.runs.len[run + 1]);
        let mut copies = 1;
        // Only one that passes the whole of the next run can pay.
        while run + 1 < path.segment.first + path.segment.gaps
            && copies <= next_len
            && self.may_pass(copies)
        {
            if next_len % copies == 0 && next_len / copies < len {
                let start = path.exit.position - next_len / copies;
                let (cost, before) = self.reach(path, run, start);
                let from = Stop { cost: cost + con, start, before, ..Stop::START };
                self.follow_copies(path, ahead, from, next_len / copies);
            }
            if !self.has_steps() {
                return;
            }
            copies += 1;
        }
    }

    /// Whether so many copies within one run can be cheaper than two nodes with a `con` between them.
    const fn may_pass(&self, copies: i64) -> bool {
        let prices = self.prices;
        let split =
            max(prices.idx, max(prices.vecbuc, prices.idxbuc)) + 2 * (prices.piece + prices.con);
        copies <= 2 || prices.lookups(copies as u64 - 2) < split
    }

    const fn follow_lattices(&mut self, path: &Path, ahead: &mut Ahead, from: Stop) {
        let (prices, len) = (self.prices, path.exit.position - from.start);
        let node = from.cost + prices.vecbuc;
        let mut strides = self.strides(path.run, len, path.cap - node);
        while let Some((stride, _)) = strides.next() {
            let mut walk = self.run_lattice(stride, path.run, len);
            while self.take_run(&path.segment, &mut walk) {
                let cost = node + prices.lookups(walk.buckets);
                if cost < ahead.elastic[walk.run].cost {
                    ahead.elastic[walk.run] =
                        Stop { cost, child: Child::Runs(Some(stride)), ..from };
                }
            }
        }
    }

    /// Offers an end at each copy of `con(unit)` in the chain that starts as `from` says.
    const fn follow_copies(&mut self, path: &Path, ahead: &mut Ahead, from: Stop, unit: i64) {
        let (prices, from) = (self.prices, Stop { child: Child::Con(unit), ..from });
        let count = self.list_copies(path, ahead, from, unit);
        // Past the copies, `starts` holds the cost of the node that ends with each, and its run.
        let (starts, rest) = self.starts.split_at_mut(MAX_WALKED);
        let (costs, run_of) = rest.split_at_mut(MAX_WALKED);
        *self.steps -= price_prefixes(&Copies::new(starts, 0, count, 1), prices, costs);

        let mut i = 1;
        while i < count {
            let (run, cost) = (run_of[i] as usize, from.cost + costs[i]);
            let stop = Stop { position: from.start + (i as i64 + 1) * unit, cost, ..from };
            let indexed = ahead.indexed.cost + prices.piece * (run as Cost - path.run as Cost - 1);
            if run > path.run && cost < min(path.cap, min(indexed, ahead.elastic[run].cost)) {
                self.is_exact &= ahead.keep(stop, self.steps);
            }
            i += 1;
        }
    }

    /// Writes the copies of a chain for as long as it can pay, and gives their number.
    const fn list_copies(&mut self, path: &Path, ahead: &Ahead, from: Stop, unit: i64) -> usize {
        let (runs, prices, last) = (self.runs, self.prices, path.segment.first + path.segment.gaps);
        let (mut run, mut at, mut count) = (path.run, from.start, 0);
        let mut least =
            from.cost + min(prices.repeat - prices.piece, min(prices.vecbuc, prices.idxbuc));
        loop {
            let end = if run == path.run {
                path.exit.position
            } else {
                runs.position[run] + self.len_in(&path.segment, run)
            };
            let mut in_run = 0;
            while at + unit <= end && self.may_pass(in_run + 1) {
                if count == MAX_WALKED {
                    self.is_exact = false;
                    return count;
                }
                self.starts[count] = runs.first[run] + (at - runs.position[run]);
                self.starts[2 * MAX_WALKED + count] = run as i64;
                (at, count, in_run) = (at + unit, count + 1, in_run + 1);
            }
            *self.steps -= 4 + 5 * in_run;
            // Each run that is left can cost the `idxbuc` over the runs no more than two lookups.
            least += prices.lookup * max(in_run - 1, 0);
            let indexed = ahead.indexed.cost + prices.piece * (last - path.run - 1) as Cost;
            if at < end || run == last || least >= min(path.cap, indexed) {
                return count;
            }
            run += 1;
        }
    }
}

/// Writes at `costs[i]` the cheapest node for copies `0..=i` of a `con`, and gives the steps taken.
const fn price_prefixes(copies: &Copies<'_>, prices: &Prices, costs: &mut [Cost]) -> i64 {
    let (starts, count, even) = (copies.list, copies.count, copies.evenly_spaced());
    // Each distinct step and how often it occurs: one for each gap, and the one within runs.
    let (mut tally, mut distinct, mut most_common) = ([(0, 0); MAX_RUNS], 0, 0);
    let (mut steps, mut i) = (30, 1);
    while i < count {
        let (step, mut j) = (starts[i] - starts[i - 1], 0);
        while j < distinct && tally[j].0 != step {
            j += 1;
        }
        distinct += (j == distinct) as usize;
        tally[j] = (step, tally[j].1 + 1);
        most_common += (tally[j].1 > most_common) as Cost;
        let idx = prices.idx + prices.lookup * (i as Cost + 1);
        let idxbuc = prices.idxbuc + prices.piece * (i as Cost + 1 - most_common);
        costs[i] = min(if i < even { min(idx, prices.strided) } else { idx }, idxbuc);
        (steps, i) = (steps + 7 + j as i64, i + 1);
    }
    let Some(mut lattices) = copies.lattices() else { return steps };
    while let Some(mut lattice) = lattices.next() {
        let (mut cost, mut i) = (prices.vecbuc + prices.lookup, 1);
        while i < count
            && let Some(added) = lattice.step(starts[i - 1], starts[i])
        {
            cost += prices.lookups(added);
            costs[i] = min(costs[i], cost);
            i += 1;
        }
        steps += 8 + 5 * i as i64;
    }
    steps
}

const _: () = assert!(3 * MAX_WALKED <= MAX_ENTRIES as usize);

impl Ahead {
    /// Keeps the cheapest child that ends at each position, and tells whether there was room.
    const fn keep(&mut self, stop: Stop, steps: &mut i64) -> bool {
        let mut i = 0;
        while i < self.end_count && self.ends[i].position != stop.position {
            i += 1;
        }
        *steps -= 2 + i as i64;
        if i == MAX_ENDS {
            return false;
        }
        if i == self.end_count || stop.cost < self.ends[i].cost {
            self.ends[i] = stop;
            self.end_count += (i == self.end_count) as usize;
        }
        true
    }
}
