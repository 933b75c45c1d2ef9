//! Finding the best children of a `strc`, in rounds.
//!
//! A round finds the shortest path with every block at its lower bound, which bounds the `strc`
//! from below. If the blocks on that path are settled, it is the best. Otherwise they are refined,
//! and so are some blocks that the next path is likely to take.

use alloc::vec::Vec;

use super::chains::{self, Chain, Wanted};
use super::path::{Edge, Paths};
use super::{Block, BlockId, Piece, Role, Search, Segment};
use crate::solve::prices::Cost;

/// The steps that a block may take at first, for each displacement in it.
const FIRST_ALLOWANCE: u64 = 64;

/// The chains that are kept for each displacement, or one for so many steps of the budget.
const CHAINS_FOR_EACH: usize = 3;
const STEPS_FOR_A_CHAIN: u64 = 128;

/// The chains of a segment under search.
pub(super) struct Graph {
    wanted: Wanted,
    pub chains: Vec<Chain>,
    /// Whether no chain is missing. If one is, a path bounds nothing from below.
    pub is_complete: bool,
    /// The first position at which a path may end.
    earliest_end: usize,
}

/// What refining a chain came to.
#[derive(PartialEq)]
enum Outcome {
    Done,
    OutOfSteps,
    /// The chains that this one stands for may be cheaper than it is.
    NeedsPowers,
}

impl Search<'_, '_> {
    /// [`refine`](Self::refine) for the roles that are shortest paths.
    pub(super) fn search_pieces(&mut self, id: BlockId, cap: Cost, deadline: u64) {
        let Block { role, segment, .. } = self.blocks[id];
        let (longest_block, earliest_end, root_cost) = match role {
            // Such a tree may be a single child, which pays neither for a `strc` nor for a place in it.
            Role::Periods(periods) => {
                let period = segment.len / (usize::from(periods) + 1);
                (period - 1, segment.len - period, -self.prices.piece)
            }
            _ => (segment.len, segment.len, self.prices.strc),
        };
        let wanted = Wanted { longest_block, ..self.all_chains(segment) };
        let mut graph = Graph { earliest_end, ..self.graph(wanted) };
        let mut allowance = FIRST_ALLOWANCE;
        while graph.is_complete {
            let (paths, end) = self.pass(&graph, Self::lower_of);
            let (edges, least) = (paths.edges(end), paths.cost[end] + root_cost);
            self.blocks[id].lower = self.blocks[id].lower.max(least);
            let slack = cap.min(self.blocks[id].upper) - least;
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
                outcomes.push(self.refine_chain(
                    &mut graph.chains[chain],
                    slack,
                    allowance,
                    deadline,
                ));
            }
            let quota = self.work.spent() - started + 2 * paths.steps as u64;
            let in_use = paths.chains_in_use(graph.chains.len());
            drop(paths);
            let until = self.work.spent().saturating_add(quota);
            for (chain, _) in graph.chains.iter_mut().zip(in_use).filter(|(_, in_use)| *in_use) {
                if self.must_stop(until) {
                    break;
                }
                self.refine_chain(chain, slack, allowance, deadline);
            }
            if self.must_stop(deadline) {
                break;
            }
            if outcomes.contains(&Outcome::NeedsPowers) {
                graph = Graph { earliest_end, ..self.graph(Wanted { powers: true, ..wanted }) };
            } else if outcomes.contains(&Outcome::OutOfSteps) {
                allowance = allowance.saturating_mul(2);
            }
        }
        // Without all chains of a segment, no amount of work proves anything about it.
        self.is_out_of_room |= !graph.is_complete;
        if role == Role::Pieces {
            self.accept_known(id, &mut graph);
        }
    }

    pub(super) fn all_chains(&self, segment: Segment) -> Wanted {
        let room = self.room(CHAINS_FOR_EACH * self.text.list.len(), STEPS_FOR_A_CHAIN);
        Wanted { segment, longest_block: segment.len, powers: false, shortest_rotated: 0, room }
    }

    pub(super) fn graph(&mut self, wanted: Wanted) -> Graph {
        let (chains, is_complete) = chains::find(&self.text, wanted, &self.prices, self.work);
        Graph { wanted, chains, is_complete, earliest_end: wanted.segment.len }
    }

    /// Keeps the best path over the trees that are known, if it is the best so far.
    pub(super) fn accept_known(&mut self, id: BlockId, graph: &mut Graph) {
        let (paths, end) = self.pass(graph, Self::upper_of);
        self.accept(id, paths.cost[end] + self.prices.strc, &paths.edges(end), graph);
    }

    /// The shortest paths with each block at `cost_of`, and the best position to end at.
    pub(super) fn pass(
        &mut self,
        graph: &Graph,
        cost_of: fn(&Self, &Chain) -> Cost,
    ) -> (Paths, usize) {
        let segment = graph.wanted.segment;
        let blocks: Vec<Cost> = graph.chains.iter().map(|chain| cost_of(self, chain)).collect();
        let paths = Paths::find(self.text.list, segment, &graph.chains, &blocks, &self.prices);
        self.work.spend(paths.steps * if self.prices.extended { 3 } else { 1 } + blocks.len());
        let end = (graph.earliest_end..=segment.len).min_by_key(|&end| paths.cost[end]);
        (paths, end.unwrap_or(segment.len))
    }

    /// Keeps a path as the upper bound, if it is the best so far.
    fn accept(&mut self, id: BlockId, cost: Cost, edges: &[Edge], graph: &mut Graph) {
        if cost >= self.blocks[id].upper {
            return;
        }
        let to_piece = |edge: &Edge| Piece {
            end: edge.end,
            block: edge.chain.map(|chain| self.block_of(&mut graph.chains[chain as usize])),
        };
        let pieces = edges.iter().map(to_piece).collect();
        let block = &mut self.blocks[id];
        (block.upper, block.pieces) = (cost, pieces);
    }

    /// Works on a chain until it is settled, or its lower bound has risen by `slack`.
    fn refine_chain(
        &mut self,
        chain: &mut Chain,
        slack: Cost,
        allowance: u64,
        latest: u64,
    ) -> Outcome {
        if self.is_settled(chain) {
            return Outcome::Done;
        }
        let (before, is_new) = (self.lower_of(chain), chain.known.is_none());
        let (cap, id) = (before + slack, self.block_of(chain));
        self.open(id);
        if is_new && self.lower_of(chain) > before {
            // What is known already may be enough to lose.
            return Outcome::Done;
        }
        let steps = allowance.saturating_mul(u64::from(chain.block));
        let deadline = latest.min(self.work.spent().saturating_add(steps)).min(u64::MAX - 1);
        let (over_block, over_periods) = self.power_margins();
        self.refine(id, cap - if chain.has_powers { over_block } else { 0 }, deadline);
        let goal = cap.min(self.blocks[id].upper);
        let mut is_final = self.blocks[id].is_settled();
        if chain.has_powers && self.lower_of(chain) < goal && !self.must_stop(deadline) {
            let periods = self.block(Role::Periods(2), periods_of(chain));
            self.refine(periods, goal - over_periods, deadline);
            let periods = &self.blocks[periods];
            is_final = periods.is_settled() && periods.lower + over_periods < goal
                || is_final && over_block < 0;
        } else {
            is_final = false;
        }
        if self.lower_of(chain) >= goal {
            Outcome::Done
        } else if is_final {
            Outcome::NeedsPowers
        } else {
            Outcome::OutOfSteps
        }
    }

    pub(super) fn block_of(&mut self, chain: &mut Chain) -> BlockId {
        let segment = Segment { start: chain.start as usize, len: chain.block as usize };
        *chain.known.get_or_insert_with(|| self.block(Role::Any, segment))
    }

    fn is_settled(&self, chain: &Chain) -> bool {
        self.lower_of(chain) >= self.upper_of(chain)
    }

    pub(super) fn upper_of(&self, chain: &Chain) -> Cost {
        match chain.known {
            _ if chain.is_contiguous => self.prices.con,
            Some(id) => self.blocks[id].upper,
            None => self.prices.plain(u64::from(chain.block)),
        }
    }

    /// A cost for the block under which the chain's edges are no dearer than any that they stand for.
    fn lower_of(&self, chain: &Chain) -> Cost {
        let block = match chain.known {
            _ if chain.is_contiguous => self.prices.con,
            Some(id) => self.blocks[id].lower,
            None => self.prices.least_gapped(),
        };
        if !chain.has_powers {
            return block;
        }
        let (over_block, over_periods) = self.power_margins();
        let mut periods = self.prices.least_gapped();
        if chain.known.is_some()
            && periods + over_periods < block + over_block
            && let Some(id) = self.blocks.find(&self.text, Role::Periods(2), periods_of(chain))
        {
            periods = self.blocks[id].lower;
        }
        Cost::min(block + over_block, periods + over_periods)
    }

    /// A node over a power of a block costs at least a strided node, and the lesser of the block and
    /// its [`Role::Periods`], each with its margin here. Neither margin is positive.
    fn power_margins(&self) -> (Cost, Cost) {
        let (repeat, strided) = (self.prices.repeat, self.prices.strided);
        ((2 * repeat - strided).min(0), repeat - strided)
    }
}

fn periods_of(chain: &Chain) -> Segment {
    Segment { start: chain.start as usize, len: 3 * chain.block as usize }
}
