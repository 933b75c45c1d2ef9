//! The shortest path through one segment, over the few cuts that its repetitions suggest.
//!
//! The sweep walks from progression to progression, and starts a [`Chain`] for each block that has a
//! copy after it. Once it has walked through one period of a repetition, it skips to where the chains
//! end, or to a mark.

mod blocks;
mod context;
mod marks;

use context::Around;
pub(super) use context::Context;
use marks::Marks;

use super::chain::{Chain, Market, Open};
use super::{Piece, Priced, Search, Segment, Solved};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, Prices};
use crate::tree::Kind;

const MAX_CHAINS: usize = 20;

/// Why a position is a cut.
#[derive(Clone, Copy)]
enum Cut {
    /// Whole copies lead from it to where something ends or starts.
    Marked,
    /// A repetition starts there.
    Begun,
    /// A progression starts there, or the cheapest piece ends there.
    Natural,
    Other,
}

/// The cheapest last piece up to a position.
#[derive(Clone, Copy)]
struct Arrival {
    open: Open,
    period: i64,
    block: Option<usize>,
    /// Whether the next copy of the block, if any, follows at another stride.
    is_last: bool,
}

pub(super) struct Sweep {
    segment: Segment,
    /// Only a tree that costs less is of use.
    cap: Cost,
    position: i64,
    context: Context,
    /// The first is that of single displacements, which asks for no cuts.
    chains: [Chain; MAX_CHAINS],
    chain_count: usize,
    marks: Marks,
    /// The cheapest `con` in the current run, and the end of that run.
    run: Open,
    run_end: i64,
    /// The end of the progression that the walk is in, and the next cut of the walk.
    progression_end: i64,
    walks_to: i64,
    /// The place of the segment's first stop.
    first_stop: usize,
}

impl Sweep {
    /// The cheapest tree that is found below `cap`. `outer` is the context at the segment's start.
    pub const fn run(
        search: &mut Search<'_, '_>,
        segment: Segment,
        cap: Cost,
        outer: &Context,
    ) -> Option<Solved> {
        let mut sweep = Self {
            segment,
            cap,
            position: segment.start,
            context: outer.within(segment, &mut search.outline.steps),
            chains: [Chain::NONE; MAX_CHAINS],
            chain_count: 1,
            marks: Marks::new(segment.end),
            run: Open::NONE,
            run_end: 0,
            progression_end: 0,
            walks_to: segment.start,
            first_stop: search.stop_count,
        };
        sweep.chains[0].block_cost = search.prices.con;
        let mut arrival = Arrival { open: Open::con(0, 0), period: 1, block: None, is_last: false };
        while sweep.position < segment.end && search.outline.steps >= 0 {
            sweep.leave(&arrival, search);
            arrival = sweep.arrive(search);
        }
        let solved =
            if search.outline.steps < 0 { None } else { sweep.finish(arrival, search, outer) };
        search.stop_count = sweep.first_stop;
        solved
    }

    /// Brings the chains up to the position, and gives the cheapest piece that ends there.
    const fn arrive(&mut self, search: &mut Search<'_, '_>) -> Arrival {
        let (position, mut i) = (self.position, self.chain_count);
        let mut market = self.market(self.cap, search.prices);
        let open = if position <= self.run_end { self.run } else { Open::NONE };
        let mut best = Arrival { open, period: 1, block: None, is_last: false };
        while i > 0 {
            i -= 1;
            let chain = &mut self.chains[i];
            if !chain.is_alive || (position - chain.position) % chain.period != 0 {
                continue;
            }
            market.rival = best.open.cost + market.prices.piece;
            chain.advance(position, &market, &mut search.outline);
            let (Chain { period, block, .. }, mut node) = (&*chain, 0);
            while chain.is_alive && node < chain.count {
                if chain.open[node].cost < best.open.cost {
                    let (open, is_last) = (chain.open[node], position == chain.end);
                    best = Arrival { open, period: *period, block: *block, is_last };
                }
                node += 1;
            }
            search.outline.steps -= 1 + node as i64;
        }
        search.outline.steps -= 3 + self.chain_count as i64;
        best.open.cost += market.prices.piece;
        best
    }

    const fn market<'p>(&self, rival: Cost, prices: &'p Prices) -> Market<'p> {
        Market { prices, rival, cap: self.cap, limit: self.segment.end }
    }

    /// Starts the pieces that are worth starting at the position, and moves to the next cut.
    const fn leave(&mut self, arrival: &Arrival, search: &mut Search<'_, '_>) {
        let (position, prices, cost) = (self.position, search.prices, arrival.open.cost);
        let is_marked = self.marks.next == position;
        if is_marked {
            self.marks.pass();
        }
        let has_begun = self.context.move_to(position, search);
        self.drop_ended(search);
        let ended = if arrival.is_last { arrival.period } else { 0 };
        let idle = self.context.idle_in(position, ended, self.marks.next);
        let (mut next, mut quiet) = (self.marks.next, position);
        if let (Some(Around { end, period, .. }), false) = (idle, is_marked) {
            next = self.end_of_longer(period, min(next, end));
            quiet = max(position, next - period);
            self.skip(quiet, period, search);
        } else if position == self.segment.start
            || cost + prices.strc + prices.piece + prices.con < self.cap
        {
            let cut = match (is_marked, has_begun, position == self.walks_to || ended > 1) {
                (true, ..) => Cut::Marked,
                (_, true, _) => Cut::Begun,
                (.., true) => Cut::Natural,
                _ => Cut::Other,
            };
            let stop = search.stop_count - self.first_stop;
            search.push_stop(self.piece(arrival));
            self.open_chains(cost, stop, cut, search);
            next = min(self.walk(cost, stop, search), self.marks.next);
        }
        self.position = self.next_cut(next, quiet);
        search.outline.steps -= 12 + (2 * self.context.count + self.chain_count) as i64;
    }

    /// Opens a `con`, and gives the next cut of the walk.
    const fn walk(&mut self, cost: Cost, stop: usize, search: &mut Search<'_, '_>) -> i64 {
        let (position, limit, cost) = (self.position, self.segment.end, cost + search.prices.con);
        let (mut next, mut run_end) = (position + 1, position + 1);
        if next < limit {
            let here = search.outline.progression(position);
            if here.step == 1 {
                run_end = here.end;
            }
            // Any two displacements are a progression, which says nothing.
            if (here.step == 1 || here.end - position > 2) && self.progression_end != next {
                (next, self.progression_end) = (here.end, here.end);
                // The last displacement may as well start the next progression.
                if here.end < limit {
                    let after = search.outline.progression(here.end - 1);
                    next -= (after.step == 1 || after.end - after.start > 2) as i64;
                }
            }
        }
        if position >= self.run_end || cost < self.run.cost {
            (self.run, self.run_end) = (Open::con(cost, stop), run_end);
        }
        self.walks_to = next;
        if next < self.context.next_start { next } else { self.context.next_start }
    }

    /// Drops the chains that have no node or no copy left.
    const fn drop_ended(&mut self, search: &mut Search<'_, '_>) {
        let (limit, mut i) = (self.segment.end, self.chain_count);
        search.outline.steps -= i as i64;
        while i > 1 {
            i -= 1;
            let chain = &mut self.chains[i];
            if !chain.is_alive
                || chain.position == chain.end && !chain.look_ahead(limit, &mut search.outline)
            {
                self.chain_count -= 1;
                self.chains[i] = self.chains[self.chain_count];
            }
        }
    }

    /// The first end before `limit` of a chain whose block is longer than `period`.
    const fn end_of_longer(&self, period: i64, mut limit: i64) -> i64 {
        let mut i = 1;
        while i < self.chain_count {
            if self.chains[i].period > period && self.chains[i].end < limit {
                limit = self.chains[i].end;
            }
            i += 1;
        }
        limit
    }

    /// Takes the chains past `quiet` in a repetition of this period. No cut up to there is of use.
    const fn skip(&mut self, quiet: i64, period: i64, search: &mut Search<'_, '_>) {
        let market = self.market(self.rival(quiet, search), search.prices);
        let (outline, mut i) = (&mut search.outline, 0);
        while i < self.chain_count {
            let chain = &mut self.chains[i];
            if chain.end <= quiet && chain.period < period {
                // Its stride changes in each period, unless its next link leads through them all.
                chain.advance(chain.end, &market, outline);
                if chain.is_alive && chain.look_ahead(market.limit, outline) && chain.end <= quiet {
                    chain.charge((quiet - chain.end) / period, &market);
                }
            }
            if chain.end <= quiet && i > 0 {
                chain.advance(quiet, &market, outline);
                if chain.end <= quiet {
                    chain.advance(chain.end, &market, outline);
                }
            }
            i += 1;
        }
        outline.steps -= 9 * i as i64;
        self.drop_ended(search);
    }

    /// The cost of some pieces that lead past `quiet`.
    const fn rival(&self, quiet: i64, search: &mut Search<'_, '_>) -> Cost {
        let (mut rival, mut i) = (self.cap, 1);
        while i < self.chain_count {
            let (chain, mut node) = (&self.chains[i], 0);
            while chain.end > quiet && node < chain.count {
                if matches!(chain.open[node].kind, Kind::Vec) {
                    rival = min(rival, chain.open[node].cost + search.prices.piece);
                }
                node += 1;
            }
            search.outline.steps -= 2 + node as i64;
            i += 1;
        }
        rival
    }

    /// The first cut after `quiet` where a chain ends or last passes before a mark, or else `next`.
    const fn next_cut(&self, mut next: i64, quiet: i64) -> i64 {
        let (mark, mut i) = (self.marks.next, 1);
        while i < self.chain_count {
            let chain = &self.chains[i];
            let before_mark = mark - (mark - chain.position) % chain.period;
            let cut = if mark < chain.end && before_mark > quiet { before_mark } else { chain.end };
            if quiet < cut && cut < next {
                next = cut;
            }
            i += 1;
        }
        next
    }

    const fn piece(&self, &Arrival { open, period, block, .. }: &Arrival) -> Piece {
        let block = if let Some(block) = block { block as i64 } else { -1 };
        let (stride, substride) = (open.lattice.stride, open.lattice.substride);
        [self.position, open.from as i64, open.kind as i64, period, block, stride, substride]
    }

    /// The best of a `strc` that ends with `last`, and of the nodes over the whole segment.
    const fn finish(
        &self,
        mut last: Arrival,
        search: &mut Search<'_, '_>,
        outer: &Context,
    ) -> Option<Solved> {
        let (mut best, mut is_strc) = (min(self.cap, last.open.cost + search.prices.strc), true);
        let mut i = 0;
        while i < self.chain_count {
            let (chain, mut node) = (&self.chains[i], 0);
            while chain.is_alive && chain.position == self.segment.end && node < chain.count {
                let open = chain.open[node];
                if open.from == 0
                    && open.cost <= best
                    && let Some((block, cost)) = self.as_root(open, chain, best, search, outer)
                {
                    (best, is_strc) = (cost, false);
                    last = Arrival { open, period: chain.period, block, is_last: true };
                }
                node += 1;
            }
            search.outline.steps -= 1 + 2 * node as i64;
            i += 1;
        }
        if best >= self.cap {
            return None;
        }
        search.keep_path(self.piece(&last), self.first_stop, best, is_strc)
    }

    /// The block and the cost of a node as the root. One without indices leaves a shift to its block.
    const fn as_root(
        &self,
        open: Open,
        chain: &Chain,
        cap: Cost,
        search: &mut Search<'_, '_>,
        outer: &Context,
    ) -> Option<Priced> {
        if !self.segment.is_shifted || matches!(open.kind, Kind::Idx | Kind::IdxBuc) {
            return Some((chain.block, open.cost));
        }
        let first = Segment { end: self.segment.start + chain.period, ..self.segment };
        let node = open.cost - chain.block_cost;
        match search.solve(first, cap - node, outer) {
            Some((block, cost)) => Some((block, node + cost)),
            None => None,
        }
    }
}
