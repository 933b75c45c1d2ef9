//! One shortest-path pass: the cheapest pieces for a `strc`, given a cost for the block of each
//! chain.
//!
//! A chain of k copies has an edge for each pair of a first and a last copy, which would be k²
//! edges. But a node's cost is constant or linear in its copies, so the pass keeps only the
//! cheapest *open* node of each kind: one that has started and may take further copies. It visits
//! the positions in order, and each chain waits in a queue at the end of its next copy. That takes
//! one step for each copy of each chain.
//!
//! Take a chain whose copies start at the displacements `0 10 20 35`. A `vec` and an `idx` open at
//! the first copy. Each further copy adds a lookup to the `idx`, and nothing to the `vec`. At 35
//! the step changes, so that `vec` ends and a new one opens at 20, while the `idx` goes on.

use alloc::vec;
use alloc::vec::Vec;

use super::ListSegment;
use super::buckets::{NextCopy, OpenBuckets};
use super::chains::CopyChain;
use crate::solve::prices::{Cost, NEVER, Prices, price};

/// No chain, or no slot.
const NONE: u32 = u32::MAX;

/// The cheapest path found whose last piece is a given kind of node.
#[derive(Clone, Copy)]
pub(super) struct OpenNode {
    /// The cost of the pieces before, and of the node so far without its block.
    pub cost: Cost,
    /// The position in the segment where the node starts.
    pub from: u32,
}

impl Default for OpenNode {
    fn default() -> Self {
        Self::NONE
    }
}

impl OpenNode {
    pub const NONE: Self = Self { cost: NEVER, from: 0 };

    /// Keeps the cheaper of this and another.
    #[inline(always)]
    pub fn offer(&mut self, cost: Cost, from: u32) {
        if cost < self.cost {
            *self = Self { cost, from };
        }
    }
}

/// One piece of a path. It starts where the one before ends.
#[derive(Clone, Copy)]
pub(super) struct PathEdge {
    pub end: u32,
    /// The chain that it is part of, or `None` for a `con`.
    pub chain: Option<u32>,
}

/// For each position of a segment, the cheapest pieces from the start to there.
pub(super) struct Paths {
    /// The cost of the pieces, with the two lookups that a `strc` pays for each.
    pub cost: Vec<Cost>,
    /// The start and the chain of the last piece.
    from: Vec<u32>,
    chain: Vec<u32>,
    /// The steps that the pass took.
    pub steps: usize,
}

/// The open nodes of a chain that the pass is within.
struct ChainState {
    idx: OpenNode,
    /// The cheapest node for evenly spaced copies, which may also be a node of one bucket.
    vec: OpenNode,
    /// The step between the last two copies.
    step: i64,
}

/// The chains that wait at each position, as linked lists.
struct ChainQueue {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Paths {
    /// Runs a pass over `list[segment]`. `blocks` holds the cost of each chain's block.
    pub fn find(
        list: &[i64],
        segment: ListSegment,
        chains: &[CopyChain],
        blocks: &[Cost],
        prices: &Prices,
    ) -> Self {
        let ListSegment { start, len } = segment;
        let list = &list[start..start + len];
        let (mut cost, mut from, mut by) =
            (vec![0; len + 1], vec![0; len + 1], vec![NONE; len + 1]);
        let mut queue = ChainQueue::new(segment, chains);
        let mut open = OpenChains::new(chains.len());
        let (costs, froms, bys) = (&mut cost[..], &mut from[..], &mut by[..]);
        let (first, next) = (&mut queue.first[..], &mut queue.next[..]);
        // `run` is the cheapest start for a `con` within the current run.
        let (mut run, mut end, mut steps) = (OpenNode::NONE, 1, len);
        while end <= len {
            if end > 1 && list[end - 1] - list[end - 2] != 1 {
                run = OpenNode::NONE;
            }
            run.offer(costs[end - 1], end as u32 - 1);
            let (mut best, mut best_chain) =
                (OpenNode { cost: run.cost + prices.con, ..run }, NONE);
            let mut id = first[end];
            while id != NONE {
                let (chain, after) = (&chains[id as usize], next[id as usize]);
                let (block, offset) = (chain.block as usize, chain.start as usize - start);
                let is_last = end == offset + chain.copies as usize * block;
                let node = if chain.copies == 2 {
                    OpenNode { cost: costs[offset] + prices.repeat, from: offset as u32 }
                } else {
                    let copy = NextCopy { list, costs, block, at: end - block };
                    open.advance(id as usize, copy, is_last, prices)
                };
                // At equal cost a `con` wins, and then the shorter block, which is likelier to be
                // settled.
                let total = node.cost + blocks[id as usize];
                if total < best.cost || total == best.cost && id < best_chain && best_chain != NONE
                {
                    (best, best_chain) = (OpenNode { cost: total, from: node.from }, id);
                }
                if !is_last {
                    next[id as usize] = first[end + block];
                    first[end + block] = id;
                }
                id = after;
                steps += 1;
            }
            (costs[end], froms[end], bys[end]) =
                (best.cost + prices.per_piece, best.from, best_chain);
            end += 1;
        }
        Self { cost, from, chain: by, steps }
    }

    /// The pieces of the shortest path to `end`, in order.
    pub fn edges(&self, mut end: usize) -> Vec<PathEdge> {
        let mut edges = Vec::new();
        while end > 0 {
            let chain = Some(self.chain[end]).filter(|&chain| chain != NONE);
            edges.push(PathEdge { end: end as u32, chain });
            end = self.from[end] as usize;
        }
        edges.reverse();
        edges
    }

    /// For each of `count` chains, whether it is the cheapest way to some position.
    pub fn chains_in_use(&self, count: usize) -> Vec<bool> {
        let mut in_use = vec![false; count];
        for &chain in self.chain.iter().filter(|&&chain| chain != NONE) {
            in_use[chain as usize] = true;
        }
        in_use
    }
}

impl ChainQueue {
    /// Each chain waits at the end of its second copy.
    fn new(segment: ListSegment, chains: &[CopyChain]) -> Self {
        let mut first = vec![NONE; segment.len + 1];
        let next = (0..).zip(chains).map(|(id, chain)| {
            let end = (chain.start + 2 * chain.block) as usize - segment.start;
            core::mem::replace(&mut first[end], id)
        });
        Self { next: next.collect(), first }
    }
}

/// The state of the chains that the pass is within. They are few at any one time, so a chain takes
/// a slot at its second copy and frees it at its last.
struct OpenChains {
    /// By chain: its slot in `states`.
    slot: Vec<u32>,
    states: Vec<ChainState>,
    /// By slot, if bucket nodes are allowed.
    buckets: Vec<OpenBuckets>,
    free: Vec<u32>,
}

impl OpenChains {
    fn new(chains: usize) -> Self {
        Self { slot: vec![NONE; chains], states: Vec::new(), buckets: Vec::new(), free: Vec::new() }
    }

    /// Takes one more copy of a chain, and returns the cheapest node that ends with it.
    #[inline(always)]
    fn advance(
        &mut self,
        id: usize,
        copy: NextCopy<'_>,
        is_last: bool,
        prices: &Prices,
    ) -> OpenNode {
        let slot = &mut self.slot.as_mut_slice()[id];
        let is_first = *slot == NONE;
        if is_first {
            *slot = self.free.pop().unwrap_or_else(|| {
                self.states.push(ChainState { idx: OpenNode::NONE, vec: OpenNode::NONE, step: 0 });
                self.buckets.extend(prices.extended.then(OpenBuckets::default));
                self.states.len() as u32 - 1
            });
        }
        if is_last {
            self.free.push(*slot);
        }
        let chain = &mut self.states.as_mut_slice()[*slot as usize];
        let before = copy.at - copy.block;
        let step = copy.list[copy.at] - copy.list[before];
        let last_step = if is_first { None } else { Some(chain.step) };
        if is_first || step != chain.step {
            (chain.vec, chain.step) = (OpenNode::NONE, step);
        }
        // Each node either goes on, or opens at the copy before and so has two copies.
        chain.idx.cost = if is_first { NEVER } else { chain.idx.cost + prices.lookup };
        chain.idx.offer(copy.costs[before] + price!(prices, idx(2)), before as u32);
        chain.vec.offer(copy.costs[before] + prices.strided, before as u32);
        let mut best = chain.vec;
        best.offer(chain.idx.cost, chain.idx.from);
        if prices.extended {
            let buckets = &mut self.buckets[*slot as usize];
            buckets.advance(copy, last_step, prices);
            best.offer(buckets.best.cost, buckets.best.from);
        }
        best
    }
}
