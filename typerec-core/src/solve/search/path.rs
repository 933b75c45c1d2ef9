//! The cheapest children of a `strc`, given a cost for the block of each chain.
//!
//! Positions are visited in order. A chain waits at the end of its next copy, and carries its
//! cheapest open `idx` and `vec` along, so a pass takes one step for each copy of each chain.

use alloc::vec;
use alloc::vec::Vec;

use super::Segment;
use super::buckets::{Buckets, Copy};
use super::chains::Chain;
use crate::solve::prices::{Cost, NEVER, Prices};

const NONE: u32 = u32::MAX;

/// The cheapest way found to a position, or into a node that is still open.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub cost: Cost,
    /// The position in the segment where the node starts.
    pub from: u32,
}

impl Default for Open {
    fn default() -> Self {
        Self::NONE
    }
}

impl Open {
    pub const NONE: Self = Self { cost: NEVER, from: 0 };

    #[inline(always)]
    pub fn offer(&mut self, cost: Cost, from: u32) {
        if cost < self.cost {
            *self = Self { cost, from };
        }
    }
}

/// One child of a `strc`, by the position in the segment where it ends.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub end: u32,
    /// The chain that it is a part of; none for a `con`.
    pub chain: Option<u32>,
}

/// For each position of a segment, the cheapest children that end there.
pub(super) struct Paths {
    /// The cost of the children, with what a `strc` pays for each.
    pub cost: Vec<Cost>,
    from: Vec<u32>,
    chain: Vec<u32>,
    pub steps: usize,
}

/// A chain that the pass has entered and not yet left.
struct Entered {
    idx: Open,
    vec: Open,
    /// The step between the last two copies.
    step: i64,
}

/// The chains that wait at each position, as linked lists.
struct Queue {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Paths {
    /// Runs a pass over `list[segment]`. `blocks` holds the cost of each chain's block.
    pub fn find(
        list: &[i64],
        segment: Segment,
        chains: &[Chain],
        blocks: &[Cost],
        prices: &Prices,
    ) -> Self {
        let Segment { start, len } = segment;
        let list = &list[start..start + len];
        let (mut cost, mut from, mut by) =
            (vec![0; len + 1], vec![0; len + 1], vec![NONE; len + 1]);
        let mut queue = Queue::new(segment, chains);
        let mut open = OpenChains::new(chains.len());
        let (costs, froms, bys) = (&mut cost[..], &mut from[..], &mut by[..]);
        let (first, next) = (&mut queue.first[..], &mut queue.next[..]);
        let (mut run, mut end, mut steps) = (Open::NONE, 1, len);
        while end <= len {
            if end > 1 && list[end - 1] - list[end - 2] != 1 {
                run = Open::NONE;
            }
            run.offer(costs[end - 1], end as u32 - 1);
            let (mut best, mut best_chain) = (Open { cost: run.cost + prices.con, ..run }, NONE);
            let mut id = first[end];
            while id != NONE {
                let (chain, after) = (&chains[id as usize], next[id as usize]);
                let (block, offset) = (chain.block as usize, chain.start as usize - start);
                let is_last = end == offset + chain.copies as usize * block;
                let node = if chain.copies == 2 {
                    Open { cost: costs[offset] + prices.repeat, from: offset as u32 }
                } else {
                    let copy = Copy { list, costs, block, at: end - block };
                    open.advance(id as usize, copy, is_last, prices)
                };
                // Of equal costs the shorter block wins, which is likelier to be settled.
                let total = node.cost + blocks[id as usize];
                if total < best.cost || total == best.cost && id < best_chain && best_chain != NONE
                {
                    (best, best_chain) = (Open { cost: total, from: node.from }, id);
                }
                if !is_last {
                    next[id as usize] = first[end + block];
                    first[end + block] = id;
                }
                id = after;
                steps += 1;
            }
            (costs[end], froms[end], bys[end]) = (best.cost + prices.piece, best.from, best_chain);
            end += 1;
        }
        Self { cost, from, chain: by, steps }
    }

    /// The cheapest children that end at `end`, in order.
    pub fn edges(&self, mut end: usize) -> Vec<Edge> {
        let mut edges = Vec::new();
        while end > 0 {
            let chain = Some(self.chain[end]).filter(|&chain| chain != NONE);
            edges.push(Edge { end: end as u32, chain });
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

impl Queue {
    /// Each chain waits at the end of its second copy.
    fn new(segment: Segment, chains: &[Chain]) -> Self {
        let mut first = vec![NONE; segment.len + 1];
        let next = (0..).zip(chains).map(|(id, chain)| {
            let end = (chain.start + 2 * chain.block) as usize - segment.start;
            core::mem::replace(&mut first[end], id)
        });
        Self { next: next.collect(), first }
    }
}

/// The state of the chains that are entered, in places that are used again.
struct OpenChains {
    place: Vec<u32>,
    entered: Vec<Entered>,
    /// In the same places, for extended trees only.
    buckets: Vec<Buckets>,
    free: Vec<u32>,
}

impl OpenChains {
    fn new(chains: usize) -> Self {
        Self {
            place: vec![NONE; chains],
            entered: Vec::new(),
            buckets: Vec::new(),
            free: Vec::new(),
        }
    }

    /// Takes in one more copy, and gives the cheapest node that ends with it.
    #[inline(always)]
    fn advance(&mut self, id: usize, copy: Copy<'_>, is_last: bool, prices: &Prices) -> Open {
        let place = &mut self.place.as_mut_slice()[id];
        let is_first = *place == NONE;
        if is_first {
            *place = self.free.pop().unwrap_or_else(|| {
                self.entered.push(Entered { idx: Open::NONE, vec: Open::NONE, step: 0 });
                self.buckets.extend(prices.extended.then(Buckets::default));
                self.entered.len() as u32 - 1
            });
        }
        if is_last {
            self.free.push(*place);
        }
        let chain = &mut self.entered.as_mut_slice()[*place as usize];
        let before = copy.at - copy.block;
        let step = copy.list[copy.at] - copy.list[before];
        let last_step = if is_first { None } else { Some(chain.step) };
        if is_first || step != chain.step {
            (chain.vec, chain.step) = (Open::NONE, step);
        }
        chain.idx.cost = if is_first { NEVER } else { chain.idx.cost + prices.lookup };
        chain.idx.offer(copy.costs[before] + prices.idx + prices.piece, before as u32);
        chain.vec.offer(copy.costs[before] + prices.strided, before as u32);
        let mut best = chain.vec;
        best.offer(chain.idx.cost, chain.idx.from);
        if prices.extended {
            let buckets = &mut self.buckets[*place as usize];
            buckets.advance(copy, last_step, prices);
            best.offer(buckets.best.cost, buckets.best.from);
        }
        best
    }
}
