//! The fallback, which improves the tree when the proof does not finish.
//!
//! Lower bounds make every long block look cheap, so the proof spends most of its steps on ruling
//! blocks out. The fallback prices an unsolved block at an estimate instead, and solves only the
//! blocks on the resulting shortest path. Its trees are upper bounds, and no estimate enters a
//! lower bound.
//!
//! The estimate is a little below the cheapest block of that length so far. If one block of length
//! 50 was solved and costs 100, the others of that length count as 70. After three tries with none
//! cheaper, they count as 90.

use alloc::vec::Vec;

use super::chains::{ChainQuery, CopyChain};
use super::{LazySearch, Subproblem, SubproblemId, TreeClass};
use crate::solve::prices::Cost;

/// The limits on the shortest-path rounds for one `strc`.
const FEWEST_ROUNDS: u32 = 4;
const MOST_ROUNDS: u32 = 1024;

/// A block gets this many times fewer rounds than the `strc` that it is in, since there are more
/// blocks at each level down.
const FEWER_ROUNDS_BELOW: u32 = 4;

/// How far the estimate is below the first block of a length that was solved.
const DISCOUNT_PERCENT: Cost = 30;

/// The blocks of one length that the fallback has solved.
pub(super) struct LengthSamples {
    cheapest: Cost,
    count: Cost,
}

impl LengthSamples {
    /// The estimate for another block of the length. The discount keeps one dear block from ruling
    /// out its length, and shrinks with each try.
    fn estimate(&self) -> Cost {
        self.cheapest - self.cheapest * DISCOUNT_PERCENT / 100 / self.count.max(1)
    }
}

impl LazySearch<'_> {
    /// Improves a tree with twice the rounds each time, until it is settled or the rounds or the
    /// budget run out.
    pub(super) fn run_fallback(&mut self, root: SubproblemId) {
        let mut rounds = FEWEST_ROUNDS;
        while rounds <= MOST_ROUNDS
            && self.differences.is_indexed()
            && !self.subproblems[root].is_settled()
        {
            self.improve(root, rounds);
            rounds *= 2;
        }
    }

    /// Lowers the upper bound of a subproblem through each root that might win, and records the
    /// result as a sample of its length.
    fn improve(&mut self, id: SubproblemId, rounds: u32) {
        self.expand(id);
        let problem = &mut self.subproblems[id];
        if problem.fallback_rounds >= rounds || self.work.left() == 0 {
            return;
        }
        let is_new = problem.fallback_rounds == 0;
        problem.fallback_rounds = rounds;
        if problem.class == TreeClass::Strc {
            return self.improve_strc(id, rounds);
        }
        if !problem.is_settled() {
            let roots = problem.roots.take().unwrap_or_default();
            for root in &roots {
                if root.cost + self.subproblems[root.child].lower < self.subproblems[id].upper {
                    self.improve(root.child, rounds);
                }
                let upper =
                    self.subproblems[id].upper.min(root.cost + self.subproblems[root.child].upper);
                self.subproblems[id].upper = upper;
            }
            self.update(id, roots);
        }
        let Subproblem { segment, upper, .. } = self.subproblems[id];
        if upper > self.prices.con {
            let none = LengthSamples { cheapest: upper, count: 0 };
            let samples = self.samples.entry(segment.len as u32).or_insert(none);
            samples.cheapest = upper.min(samples.cheapest);
            samples.count += Cost::from(is_new);
        }
    }

    /// Looks for a cheaper `strc`, until the estimates on the path prove right or the rounds are
    /// used up.
    fn improve_strc(&mut self, id: SubproblemId, rounds: u32) {
        let all = self.all_chains(self.subproblems[id].segment);
        let mut graph = self.graph(all);
        let mut shortest_rotated = all.segment.len / 64 + 1;
        // If the chains do not fit, the rotations of ever longer blocks are left out, from the
        // shortest on. The long blocks decide most of the cost.
        while !graph.is_complete && shortest_rotated < all.segment.len && self.work.left() > 0 {
            graph.chains = Vec::new();
            graph = self.graph(ChainQuery { shortest_rotated, ..all });
            shortest_rotated *= 2;
        }
        for _ in 0..rounds {
            let (paths, end) = self.pass(&graph, Self::estimate_of);
            let (edges, mut has_changed) = (paths.edges(end), false);
            drop(paths);
            for chain in edges.iter().filter_map(|edge| edge.chain) {
                let chain = &mut graph.chains[chain as usize];
                let (estimate, block) = (self.estimate_of(chain), self.subproblem_of(chain));
                self.improve(block, (rounds / FEWER_ROUNDS_BELOW).max(FEWEST_ROUNDS));
                has_changed |= self.subproblems[block].upper != estimate;
            }
            if !has_changed || self.work.left() == 0 {
                break;
            }
        }
        self.accept_known(id, &mut graph);
    }

    /// The cost of a chain's block if the fallback has solved it, or else an estimate.
    fn estimate_of(&self, chain: &CopyChain) -> Cost {
        let subproblem = chain.subproblem.map(|id| &self.subproblems[id]);
        if chain.is_contiguous || subproblem.is_some_and(|problem| problem.fallback_rounds > 0) {
            return self.upper_of(chain);
        }
        // A length with no sample takes the estimate of the next shorter one, so that it gets
        // tried.
        let samples = self.samples.range(..=chain.block).next_back();
        let estimate = samples.map_or(self.prices.least_gapped(), |(_, seen)| seen.estimate());
        estimate.min(self.upper_of(chain))
    }
}
