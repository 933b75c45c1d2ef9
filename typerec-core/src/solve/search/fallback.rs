//! The fallback: improving the tree where no proof is in reach.
//!
//! Lower bounds make every long block look cheap, so the exact search spends its steps ruling out
//! rivals. Here a block that is not yet solved is taken to cost a little less than the best of its
//! length, and only the blocks on the resulting path are solved. That changes no lower bound.

use alloc::vec::Vec;

use super::chains::{Chain, Wanted};
use super::{Block, BlockId, Role, Search};
use crate::solve::prices::Cost;

/// The rounds for one block. More than the most no longer find anything.
const FEWEST_ROUNDS: u32 = 4;
const MOST_ROUNDS: u32 = 1024;

/// Each level down gets this many times fewer rounds, since it has that many more blocks.
const FEWER_ROUNDS_BELOW: u32 = 4;

/// How much cheaper than the first block of a length another may well be, in percent.
const HOPE: Cost = 30;

/// The blocks of one length that were guessed at.
pub(super) struct Samples {
    cheapest: Cost,
    count: Cost,
}

impl Samples {
    /// The cost to expect of another. The hope fades with each try, so that one dear block does not
    /// rule out its length.
    fn hoped_for(&self) -> Cost {
        self.cheapest - self.cheapest * HOPE / 100 / self.count.max(1)
    }
}

impl Search<'_, '_> {
    /// Guesses with ever more rounds, until the block is settled or the budget is spent.
    pub(super) fn settle_for_a_guess(&mut self, root: BlockId) {
        let mut rounds = FEWEST_ROUNDS;
        while rounds <= MOST_ROUNDS && self.text.is_indexed() && !self.blocks[root].is_settled() {
            self.guess(root, rounds);
            rounds *= 2;
        }
    }

    fn guess(&mut self, id: BlockId, rounds: u32) {
        self.open(id);
        let block = &mut self.blocks[id];
        if block.guessed >= rounds || self.work.left() == 0 {
            return;
        }
        let is_new = block.guessed == 0;
        block.guessed = rounds;
        if block.role == Role::Pieces {
            return self.guess_pieces(id, rounds);
        }
        if !block.is_settled() {
            let roots = block.roots.take().unwrap_or_default();
            for root in &roots {
                if root.cost + self.blocks[root.child].lower < self.blocks[id].upper {
                    self.guess(root.child, rounds);
                }
                let upper = self.blocks[id].upper.min(root.cost + self.blocks[root.child].upper);
                self.blocks[id].upper = upper;
            }
            self.update(id, roots);
        }
        let Block { segment, upper, .. } = self.blocks[id];
        if upper > self.prices.con {
            let none = Samples { cheapest: upper, count: 0 };
            let samples = self.samples.entry(segment.len as u32).or_insert(none);
            samples.cheapest = upper.min(samples.cheapest);
            samples.count += Cost::from(is_new);
        }
    }

    fn guess_pieces(&mut self, id: BlockId, rounds: u32) {
        let all = self.all_chains(self.blocks[id].segment);
        let mut graph = self.graph(all);
        let mut shortest_rotated = all.segment.len / 64 + 1;
        // The long blocks decide most of the cost.
        while !graph.is_complete && shortest_rotated < all.segment.len && self.work.left() > 0 {
            graph.chains = Vec::new();
            graph = self.graph(Wanted { shortest_rotated, ..all });
            shortest_rotated *= 2;
        }
        for _ in 0..rounds {
            let (paths, end) = self.pass(&graph, Self::likely_cost_of);
            let (edges, mut is_news) = (paths.edges(end), false);
            drop(paths);
            for chain in edges.iter().filter_map(|edge| edge.chain) {
                let chain = &mut graph.chains[chain as usize];
                let (likely, block) = (self.likely_cost_of(chain), self.block_of(chain));
                self.guess(block, (rounds / FEWER_ROUNDS_BELOW).max(FEWEST_ROUNDS));
                is_news |= self.blocks[block].upper != likely;
            }
            if !is_news || self.work.left() == 0 {
                break;
            }
        }
        self.accept_known(id, &mut graph);
    }

    fn likely_cost_of(&self, chain: &Chain) -> Cost {
        let known = chain.known.map(|id| &self.blocks[id]);
        if chain.is_contiguous || known.is_some_and(|block| block.guessed > 0) {
            return self.upper_of(chain);
        }
        // A length that is new is taken to cost what the next shorter does, so that it is tried.
        let samples = self.samples.range(..=chain.block).next_back();
        let likely = samples.map_or(self.prices.least_gapped(), |(_, seen)| seen.hoped_for());
        likely.min(self.upper_of(chain))
    }
}
