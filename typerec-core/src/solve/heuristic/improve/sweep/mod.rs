//! The sweep: the shortest path through one segment, over the cuts that its repetitions suggest.
//!
//! The sweep moves from cut to cut, and does two things at each:
//!
//! 1. It *arrives*: it finds the cheapest piece that ends there, which is a `con` or a node of a
//!    [`ChainState`].
//! 2. It *leaves*: it makes the cut a vertex, opens a `con` there, and lets nodes start over each
//!    block that has a copy after it.
//!
//! The next cut is the start of a progression or of a repetition, the end of some copies, or a
//! [forced cut](forced_cuts). After one period of a repetition, the cuts would only recur. So in
//! 1,000 rows of two runs each, the sweep visits the runs of the first row, and then skips to the
//! ends of the chains that it has started.
//!
//! | File | Job |
//! |---|---|
//! | [`active`] | Tracks the repetitions around the sweep's position |
//! | [`rotations`] | Chooses the blocks to solve at a cut, and starts their chains |
//! | [`forced_cuts`] | Finds the cuts that are needed because of what comes later |

mod active;
mod forced_cuts;
mod rotations;

use active::ActiveRepetition;
pub(super) use active::ActiveSet;
use forced_cuts::ForcedCuts;

use super::chain::{ChainBounds, ChainState, OpenNode};
use super::{BlockTree, LocalSearch, PROGRESSION, PathPiece, PricedBlock, SweepSegment};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, Prices, price};
use crate::tree::Kind;

/// The most chains that one sweep follows at a time.
const MAX_CHAINS: usize = 20;

/// Why a position is a cut.
#[derive(Clone, Copy)]
enum CutReason {
    /// It is a forced cut.
    Forced,
    /// A repetition starts there.
    RepetitionStart,
    /// A progression starts there, or the cheapest piece ends there with the last copy of a link.
    Natural,
    /// Some other chain has a copy that ends there.
    Other,
}

/// The cheapest piece that ends at a cut.
#[derive(Clone, Copy)]
struct Arrival {
    /// Its node. Its cost is that of all pieces up to the cut, without the `strc` itself.
    open: OpenNode,
    /// The length of its block, and that block in the memo.
    period: i64,
    block: Option<usize>,
    /// Whether its link ends here, so that any next copy follows at another stride.
    is_last: bool,
}

/// The state of the sweep of one segment.
pub(super) struct Sweep {
    segment: SweepSegment,
    /// Only a tree that costs less is of use.
    cap: Cost,
    position: i64,
    active: ActiveSet,
    /// The first chain is always that of `con(1)`. It never causes a cut.
    chains: [ChainState; MAX_CHAINS],
    chain_count: usize,
    forced_cuts: ForcedCuts,
    /// The cheapest `con` that is open in the current run, and the end of that run.
    run: OpenNode,
    run_end: i64,
    /// The end of the progression that the sweep entered last.
    progression_end: i64,
    /// The cut at which the next progression starts.
    next_progression: i64,
    /// The index of the segment's first vertex on the search's stack.
    first_vertex: usize,
}

impl Sweep {
    /// Returns the cheapest tree that is found below `cap`. `outer` holds the repetitions around
    /// the segment's start.
    pub const fn run(
        search: &mut LocalSearch<'_, '_>,
        segment: SweepSegment,
        cap: Cost,
        outer: &ActiveSet,
    ) -> Option<BlockTree> {
        let mut sweep = Self {
            segment,
            cap,
            position: segment.start,
            active: outer.within(segment, &mut search.index.steps),
            chains: [ChainState::NONE; MAX_CHAINS],
            chain_count: 1,
            forced_cuts: ForcedCuts::new(segment.end),
            run: OpenNode::NONE,
            run_end: 0,
            progression_end: 0,
            next_progression: segment.start,
            first_vertex: search.vertex_count,
        };
        sweep.chains[0].block_cost = search.prices.con;
        let mut arrival =
            Arrival { open: OpenNode::con(0, 0), period: 1, block: None, is_last: false };
        while sweep.position < segment.end && search.index.steps >= 0 {
            sweep.leave(&arrival, search);
            arrival = sweep.arrive(search);
        }
        let solved =
            if search.index.steps < 0 { None } else { sweep.finish(arrival, search, outer) };
        search.vertex_count = sweep.first_vertex;
        solved
    }

    /// Advances each chain that has a copy ending at the position, and returns the cheapest piece
    /// that ends there.
    const fn arrive(&mut self, search: &mut LocalSearch<'_, '_>) -> Arrival {
        let (position, mut i) = (self.position, self.chain_count);
        let mut bounds = self.bounds(self.cap, search.prices);
        let open = if position <= self.run_end { self.run } else { OpenNode::NONE };
        let mut best = Arrival { open, period: 1, block: None, is_last: false };
        while i > 0 {
            i -= 1;
            let chain = &mut self.chains[i];
            if !chain.is_alive || (position - chain.position) % chain.period != 0 {
                continue;
            }
            bounds.incumbent = best.open.cost + bounds.prices.per_piece;
            chain.advance(position, &bounds, &mut search.index);
            let (ChainState { period, block, .. }, mut node) = (&*chain, 0);
            while chain.is_alive && node < chain.count {
                if chain.open[node].cost < best.open.cost {
                    let (open, is_last) = (chain.open[node], position == chain.end);
                    best = Arrival { open, period: *period, block: *block, is_last };
                }
                node += 1;
            }
            search.index.steps -= 1 + node as i64;
        }
        search.index.steps -= 3 + self.chain_count as i64;
        best.open.cost += bounds.prices.per_piece;
        best
    }

    const fn bounds<'p>(&self, incumbent: Cost, prices: &'p Prices) -> ChainBounds<'p> {
        ChainBounds { prices, incumbent, cap: self.cap, limit: self.segment.end }
    }

    /// Starts the pieces that are worth starting at the position, and moves on to the next cut.
    const fn leave(&mut self, arrival: &Arrival, search: &mut LocalSearch<'_, '_>) {
        let (position, prices, cost) = (self.position, search.prices, arrival.open.cost);
        let is_forced = self.forced_cuts.next == position;
        if is_forced {
            self.forced_cuts.pass();
        }
        let starts_repetition = self.active.move_to(position, search);
        self.drop_ended(search);
        let ended = if arrival.is_last { arrival.period } else { 0 };
        let skippable = self.active.skippable(position, ended, self.forced_cuts.next);
        // No cut up to `skip_to` is visited.
        let (mut next, mut skip_to) = (self.forced_cuts.next, position);
        if let (Some(ActiveRepetition { end, period, .. }), false) = (skippable, is_forced) {
            next = self.end_of_longer(period, min(next, end));
            skip_to = max(position, next - period);
            self.skip(skip_to, period, search);
        } else if position == self.segment.start
            || cost + prices.strc + price!(prices, con_piece) < self.cap
        {
            // One more piece could stay below the cap, so this cut becomes a vertex.
            let cut = match (
                is_forced,
                starts_repetition,
                position == self.next_progression || ended > 1,
            ) {
                (true, ..) => CutReason::Forced,
                (_, true, _) => CutReason::RepetitionStart,
                (.., true) => CutReason::Natural,
                _ => CutReason::Other,
            };
            let vertex = search.vertex_count - self.first_vertex;
            search.push_vertex(self.piece(arrival));
            self.open_chains(cost, vertex, cut, search);
            next = min(self.open_con(cost, vertex, search), self.forced_cuts.next);
        }
        self.position = self.next_cut(next, skip_to);
        search.index.steps -= 12 + (2 * self.active.count + self.chain_count) as i64;
    }

    /// Opens a `con` at this vertex, and returns where the next progression or repetition starts.
    const fn open_con(
        &mut self,
        cost: Cost,
        vertex: usize,
        search: &mut LocalSearch<'_, '_>,
    ) -> i64 {
        let (position, limit, cost) = (self.position, self.segment.end, cost + search.prices.con);
        let (mut next, mut run_end) = (position + 1, position + 1);
        if next < limit {
            let here = search.index.progression(position);
            if here.step == 1 {
                run_end = here.end;
            }
            // Any two displacements are a progression, so one counts only if it is a run or has
            // three or more.
            if (here.step == 1 || here.end - position > 2) && self.progression_end != next {
                (next, self.progression_end) = (here.end, here.end);
                // If its last displacement also starts a progression, cut before that one first.
                if here.end < limit {
                    let after = search.index.progression(here.end - 1);
                    next -= (after.step == 1 || after.end - after.start > 2) as i64;
                }
            }
        }
        if position >= self.run_end || cost < self.run.cost {
            (self.run, self.run_end) = (OpenNode::con(cost, vertex), run_end);
        }
        self.next_progression = next;
        if next < self.active.next_start { next } else { self.active.next_start }
    }

    /// Drops the chains that have no node or no copy left.
    const fn drop_ended(&mut self, search: &mut LocalSearch<'_, '_>) {
        let (limit, mut i) = (self.segment.end, self.chain_count);
        search.index.steps -= i as i64;
        while i > 1 {
            i -= 1;
            let chain = &mut self.chains[i];
            if !chain.is_alive
                || chain.position == chain.end && !chain.look_ahead(limit, &mut search.index)
            {
                self.chain_count -= 1;
                self.chains[i] = self.chains[self.chain_count];
            }
        }
    }

    /// The first position at which a link ends in a chain whose block is longer than `period`, or
    /// `limit` if that comes first.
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

    /// Advances the chains whose links end by `skip_to`, in a repetition of this period whose cuts
    /// are being skipped.
    const fn skip(&mut self, skip_to: i64, period: i64, search: &mut LocalSearch<'_, '_>) {
        let bounds = self.bounds(self.incumbent(skip_to, search), search.prices);
        let (index, mut i) = (&mut search.index, 0);
        while i < self.chain_count {
            let chain = &mut self.chains[i];
            if chain.end <= skip_to && chain.period < period {
                // Unless its next link leads through all periods, its stride changes in each of
                // them. Each change costs its nodes an entry.
                chain.advance(chain.end, &bounds, index);
                if chain.is_alive && chain.look_ahead(bounds.limit, index) && chain.end <= skip_to {
                    chain.end_if_too_dear((skip_to - chain.end) / period, &bounds);
                }
            }
            if chain.end <= skip_to && i > 0 {
                chain.advance(skip_to, &bounds, index);
                if chain.end <= skip_to {
                    chain.advance(chain.end, &bounds, index);
                }
            }
            i += 1;
        }
        index.steps -= 9 * i as i64;
        self.drop_ended(search);
    }

    /// The cost of the cheapest known pieces that end with a `vec` reaching past `skip_to`, or else
    /// the cap.
    const fn incumbent(&self, skip_to: i64, search: &mut LocalSearch<'_, '_>) -> Cost {
        let (mut incumbent, mut i) = (self.cap, 1);
        while i < self.chain_count {
            let (chain, mut node) = (&self.chains[i], 0);
            while chain.end > skip_to && node < chain.count {
                if matches!(chain.open[node].kind, Kind::Vec) {
                    incumbent = min(incumbent, chain.open[node].cost + search.prices.per_piece);
                }
                node += 1;
            }
            search.index.steps -= 2 + node as i64;
            i += 1;
        }
        incumbent
    }

    /// The first cut after `skip_to` that a chain asks for, or `next` if that comes first. A chain
    /// asks for the end of its link, or for the end of its last copy before the next forced cut.
    const fn next_cut(&self, mut next: i64, skip_to: i64) -> i64 {
        let (forced, mut i) = (self.forced_cuts.next, 1);
        while i < self.chain_count {
            let chain = &self.chains[i];
            let before_mark = forced - (forced - chain.position) % chain.period;
            let cut =
                if forced < chain.end && before_mark > skip_to { before_mark } else { chain.end };
            if skip_to < cut && cut < next {
                next = cut;
            }
            i += 1;
        }
        next
    }

    /// The stored form of the piece that arrives at the position.
    const fn piece(&self, &Arrival { open, period, block, .. }: &Arrival) -> PathPiece {
        let block = if let Some(block) = block { block as i64 } else { PROGRESSION };
        let (stride, substride) = (open.walk.stride, open.walk.substride);
        let (end, from, kind) = (self.position, open.from as i64, open.kind as i64);
        PathPiece { end, from, kind, period, block, stride, substride }
    }

    /// Chooses the root and stores the tree. The root is a `strc` whose last piece is `last`, or a
    /// node that covers the whole segment.
    const fn finish(
        &self,
        mut last: Arrival,
        search: &mut LocalSearch<'_, '_>,
        outer: &ActiveSet,
    ) -> Option<BlockTree> {
        let (mut best, mut is_strc) = (min(self.cap, last.open.cost + search.prices.strc), true);
        let mut i = 0;
        while i < self.chain_count {
            let (chain, mut node) = (&self.chains[i], 0);
            while chain.is_alive && chain.position == self.segment.end && node < chain.count {
                let open = chain.open[node];
                if open.from == 0
                    && open.cost <= best
                    && let Some(PricedBlock { block, cost }) =
                        self.as_root(open, chain, best, search, outer)
                {
                    (best, is_strc) = (cost, false);
                    last = Arrival { open, period: chain.period, block, is_last: true };
                }
                node += 1;
            }
            search.index.steps -= 1 + 2 * node as i64;
            i += 1;
        }
        if best >= self.cap {
            return None;
        }
        search.keep_path(self.piece(&last), self.first_vertex, best, is_strc)
    }

    /// The block and the cost of a node as the root. A node without indices can't carry a shift, so
    /// its first block is solved again at its true displacements.
    const fn as_root(
        &self,
        open: OpenNode,
        chain: &ChainState,
        cap: Cost,
        search: &mut LocalSearch<'_, '_>,
        outer: &ActiveSet,
    ) -> Option<PricedBlock> {
        if !self.segment.is_shifted || matches!(open.kind, Kind::Idx | Kind::IdxBuc) {
            return Some(PricedBlock { block: chain.block, cost: open.cost });
        }
        let first = SweepSegment { end: self.segment.start + chain.period, ..self.segment };
        let node = open.cost - chain.block_cost;
        match search.solve(first, cap - node, outer) {
            Some(PricedBlock { block, cost }) => Some(PricedBlock { block, cost: node + cost }),
            None => None,
        }
    }
}
