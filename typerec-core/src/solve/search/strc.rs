//! Finding the best pieces for a `strc`, in rounds.
//!
//! A round finds the shortest path with every block at its lower bound. No `strc` costs less than
//! that path. If every block on it is settled, the path is a real tree, and so the best. Otherwise
//! the round tightens those blocks, and some that the next path is likely to take.
//!
//! Say that the best known tree costs 40 and the path costs 34. The *slack* is 6. A block on the
//! path is tightened only until its lower bound has risen by 6, since no path through it can then
//! cost less than 40. See "Bounds" and "Powers" in docs/internals/algorithm.md.

use alloc::vec::Vec;

use super::chains::{self, ChainList, ChainQuery, CopyChain};
use super::path::{PathEdge, Paths};
use super::{LazySearch, ListSegment, StrcPiece, Subproblem, SubproblemId, TreeClass};
use crate::solve::prices::Cost;

/// The steps that a block may take in one round, for each of its displacements. This doubles
/// whenever a block on the path runs out.
const FIRST_ALLOWANCE: u64 = 64;

/// Memory is limited to so many chains for each displacement, or to one for so many steps of the
/// budget if that allows more.
const CHAINS_PER_DISPLACEMENT: usize = 3;
const STEPS_PER_CHAIN: u64 = 128;

/// The chains of a segment, which give the edges of its shortest-path problem.
pub(super) struct ChainGraph {
    query: ChainQuery,
    pub chains: Vec<CopyChain>,
    /// Whether no chain is missing. Otherwise a shortest path is not a lower bound.
    pub is_complete: bool,
    /// The first position at which a path may end.
    earliest_end: usize,
}

/// The result of tightening the block of a chain.
#[derive(PartialEq)]
enum ChainOutcome {
    /// Nothing more is needed before the next round.
    Done,
    OutOfSteps,
    /// The powers that this chain stands for might be cheaper than it is, and no more work on its
    /// bounds can rule that out. They must be listed.
    NeedsPowers,
}

impl LazySearch<'_> {
    /// [`tighten`](Self::tighten) for the classes that are shortest paths, which are `Strc` and
    /// `Local`.
    pub(super) fn tighten_path(&mut self, id: SubproblemId, cap: Cost, deadline: u64) {
        let Subproblem { class, segment, .. } = self.subproblems[id];
        let (longest_block, earliest_end, root_cost) = match class {
            // A local tree is bounded by a path that ends anywhere in the last period. The tree may
            // be a single piece, which pays neither for a `strc` nor for the lookups of a child.
            TreeClass::Local(periods) => {
                let period = segment.len / (usize::from(periods) + 1);
                (period - 1, segment.len - period, -self.prices.per_piece)
            }
            _ => (segment.len, segment.len, self.prices.strc),
        };
        let query = ChainQuery { longest_block, ..self.all_chains(segment) };
        let mut graph = ChainGraph { earliest_end, ..self.graph(query) };
        let mut allowance = FIRST_ALLOWANCE;
        while graph.is_complete {
            let (paths, end) = self.pass(&graph, Self::lower_of);
            let (edges, least) = (paths.edges(end), paths.cost[end] + root_cost);
            self.subproblems[id].lower = self.subproblems[id].lower.max(least);
            let slack = cap.min(self.subproblems[id].upper) - least;
            if slack <= 0 {
                return;
            }
            let on_path: Vec<usize> =
                edges.iter().filter_map(|e| Some(e.chain? as usize)).collect();
            if on_path.iter().all(|&chain| self.is_settled(&graph.chains[chain])) {
                return self.accept(id, least, &edges, &mut graph);
            }
            if self.must_stop(u64::MAX) {
                break;
            }

            let (started, mut outcomes) = (self.work.spent(), Vec::new());
            for chain in on_path {
                outcomes.push(self.tighten_chain(
                    &mut graph.chains[chain],
                    slack,
                    allowance,
                    deadline,
                ));
            }
            // A pass is costly, so about as much work again goes to the chains that are the best
            // way to any position. The next path is likely to use those.
            let quota = self.work.spent() - started + 2 * paths.steps as u64;
            let in_use = paths.chains_in_use(graph.chains.len());
            drop(paths);
            let until = self.work.spent().saturating_add(quota);
            for (chain, _) in graph.chains.iter_mut().zip(in_use).filter(|(_, in_use)| *in_use) {
                if self.must_stop(until) {
                    break;
                }
                self.tighten_chain(chain, slack, allowance, deadline);
            }
            if self.must_stop(deadline) {
                break;
            }
            if outcomes.contains(&ChainOutcome::NeedsPowers) {
                graph =
                    ChainGraph { earliest_end, ..self.graph(ChainQuery { powers: true, ..query }) };
            } else if outcomes.contains(&ChainOutcome::OutOfSteps) {
                allowance = allowance.saturating_mul(2);
            }
        }
        // Without all chains of a segment, no amount of work proves anything about it.
        self.is_over_capacity |= !graph.is_complete;
        if class == TreeClass::Strc {
            self.accept_known(id, &mut graph);
        }
    }

    /// The query for all chains of a segment, without powers.
    pub(super) fn all_chains(&self, segment: ListSegment) -> ChainQuery {
        let capacity =
            self.capacity(CHAINS_PER_DISPLACEMENT * self.differences.list.len(), STEPS_PER_CHAIN);
        ChainQuery {
            segment,
            longest_block: segment.len,
            powers: false,
            shortest_rotated: 0,
            capacity,
        }
    }

    pub(super) fn graph(&mut self, query: ChainQuery) -> ChainGraph {
        let ChainList { chains, is_complete } =
            chains::find(&self.differences, query, &self.prices, self.work);
        ChainGraph { query, chains, is_complete, earliest_end: query.segment.len }
    }

    /// Finds the shortest path with each block at its upper bound, and keeps it if it is the best
    /// tree so far.
    pub(super) fn accept_known(&mut self, id: SubproblemId, graph: &mut ChainGraph) {
        let (paths, end) = self.pass(graph, Self::upper_of);
        self.accept(id, paths.cost[end] + self.prices.strc, &paths.edges(end), graph);
    }

    /// Returns the shortest paths with each block priced by `cost_of`, and the best position to end
    /// at.
    pub(super) fn pass(
        &mut self,
        graph: &ChainGraph,
        cost_of: fn(&Self, &CopyChain) -> Cost,
    ) -> (Paths, usize) {
        let segment = graph.query.segment;
        let blocks: Vec<Cost> = graph.chains.iter().map(|chain| cost_of(self, chain)).collect();
        let paths =
            Paths::find(self.differences.list, segment, &graph.chains, &blocks, &self.prices);
        self.work.spend(paths.steps * if self.prices.extended { 3 } else { 1 } + blocks.len());
        let end = (graph.earliest_end..=segment.len).min_by_key(|&end| paths.cost[end]);
        (paths, end.unwrap_or(segment.len))
    }

    /// Keeps a path as the upper bound, if it is the best so far.
    fn accept(&mut self, id: SubproblemId, cost: Cost, edges: &[PathEdge], graph: &mut ChainGraph) {
        if cost >= self.subproblems[id].upper {
            return;
        }
        let to_piece = |edge: &PathEdge| StrcPiece {
            end: edge.end,
            block: edge.chain.map(|chain| self.subproblem_of(&mut graph.chains[chain as usize])),
        };
        let pieces = edges.iter().map(to_piece).collect();
        let problem = &mut self.subproblems[id];
        (problem.upper, problem.pieces) = (cost, pieces);
    }

    /// Works on the block of a chain until it is settled, or until its lower bound has risen by
    /// `slack`. It may take `allowance` steps for each displacement, and stops at the step count
    /// `latest`.
    fn tighten_chain(
        &mut self,
        chain: &mut CopyChain,
        slack: Cost,
        allowance: u64,
        latest: u64,
    ) -> ChainOutcome {
        if self.is_settled(chain) {
            return ChainOutcome::Done;
        }
        let (before, is_new) = (self.lower_of(chain), chain.subproblem.is_none());
        let (cap, id) = (before + slack, self.subproblem_of(chain));
        self.expand(id);
        if is_new && self.lower_of(chain) > before {
            // Expanding, or the work on an equal segment, has raised the bound. That may already
            // take the chain off the path.
            return ChainOutcome::Done;
        }
        let steps = allowance.saturating_mul(u64::from(chain.block));
        // `u64::MAX` would mean the top of the search, which ignores the budget for its first pass.
        let deadline = latest.min(self.work.spent().saturating_add(steps)).min(u64::MAX - 1);
        let (block_margin, local_margin) = self.power_margins();
        self.tighten(id, cap - if chain.has_powers { block_margin } else { 0 }, deadline);
        let goal = cap.min(self.subproblems[id].upper);
        // If the powers keep the chain's bound below the goal, the bound on local trees is raised
        // too. `is_final` says that more work cannot close the gap.
        let mut is_final = self.subproblems[id].is_settled();
        if chain.has_powers && self.lower_of(chain) < goal && !self.must_stop(deadline) {
            let periods = self.subproblem(TreeClass::Local(2), three_periods(chain));
            self.tighten(periods, goal - local_margin, deadline);
            let periods = &self.subproblems[periods];
            is_final = periods.is_settled() && periods.lower + local_margin < goal
                || is_final && block_margin < 0;
        } else {
            is_final = false;
        }
        if self.lower_of(chain) >= goal {
            ChainOutcome::Done
        } else if is_final {
            ChainOutcome::NeedsPowers
        } else {
            ChainOutcome::OutOfSteps
        }
    }

    /// The subproblem of a chain's block, which is looked up only once.
    pub(super) fn subproblem_of(&mut self, chain: &mut CopyChain) -> SubproblemId {
        let segment = ListSegment { start: chain.start as usize, len: chain.block as usize };
        *chain.subproblem.get_or_insert_with(|| self.subproblem(TreeClass::Any, segment))
    }

    fn is_settled(&self, chain: &CopyChain) -> bool {
        self.lower_of(chain) >= self.upper_of(chain)
    }

    /// The cost of the best known tree for a chain's block.
    pub(super) fn upper_of(&self, chain: &CopyChain) -> Cost {
        match chain.subproblem {
            _ if chain.is_contiguous => self.prices.con,
            Some(id) => self.subproblems[id].upper,
            None => self.prices.plain(u64::from(chain.block)),
        }
    }

    /// A lower bound for a chain's block. If the chain stands for powers, it is lowered until no
    /// edge of the chain costs more than an edge of a power over the same segment.
    fn lower_of(&self, chain: &CopyChain) -> Cost {
        let block = match chain.subproblem {
            _ if chain.is_contiguous => self.prices.con,
            Some(id) => self.subproblems[id].lower,
            None => self.prices.least_gapped(),
        };
        if !chain.has_powers {
            return block;
        }
        let (block_margin, local_margin) = self.power_margins();
        let mut periods = self.prices.least_gapped();
        if chain.subproblem.is_some()
            && periods + local_margin < block + block_margin
            && let Some(id) =
                self.subproblems.find(&self.differences, TreeClass::Local(2), three_periods(chain))
        {
            periods = self.subproblems[id].lower;
        }
        Cost::min(block + block_margin, periods + local_margin)
    }

    /// What [`lower_of`](Self::lower_of) adds to the bound of a block, and to that of its local
    /// trees. These are min(0, 2ν − σ) and ν − σ in "Powers" in docs/internals/algorithm.md. Both
    /// are 0 with the default costs, and neither is ever positive.
    fn power_margins(&self) -> (Cost, Cost) {
        let (repeat, strided) = (self.prices.repeat, self.prices.strided);
        ((2 * repeat - strided).min(0), repeat - strided)
    }
}

/// The segment on which the local trees of two or more periods are bounded.
fn three_periods(chain: &CopyChain) -> ListSegment {
    ListSegment { start: chain.start as usize, len: 3 * chain.block as usize }
}
