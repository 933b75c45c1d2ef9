//! The open `idxbuc` and `vecbuc` nodes of one chain, in a shortest-path pass.
//!
//! A *step* is the distance from one copy to the next, and a *stretch* is a maximal sequence of
//! copies whose steps equal the node's substride. The cost of a bucket node depends on its strides,
//! which are not known when it opens. So one open node is kept for each choice that might still
//! win.
//!
//! Take copies at `0 2 4 10 12 20`. An `idxbuc` with substride 2 has three buckets, and with any
//! other it has at least five. A `vecbuc` with substride 2 has the stretches `0 2 4`, `10 12` and
//! `20`. At the copy at 20 its second stretch has ended, and the gap from 10 to 20 gives the
//! stride. Only then is it known that the node can start at 0.
//!
//! See "Buckets" and "Chains" in docs/internals/algorithm.md.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::path::OpenNode;
use crate::solve::prices::{Cost, Prices, price};
use crate::solve::vecbuc::{Strides, VecBucWalk};

/// The next copy of a chain, which is not its first.
#[derive(Clone, Copy)]
pub(super) struct NextCopy<'a> {
    pub list: &'a [i64],
    /// The cost of the shortest path to each position. It is final up to `at`.
    pub costs: &'a [Cost],
    pub block: usize,
    /// The position of the copy.
    pub at: usize,
}

#[derive(Default)]
pub(super) struct OpenBuckets {
    /// The cheapest bucket node that ends with the latest copy.
    pub best: OpenNode,
    idxbucs: OpenIdxBucs,
    /// The position of the first of the latest evenly spaced copies.
    even_from: usize,
    /// The cheapest `vecbuc` that starts among those copies and has them in one bucket, so that
    /// their step is its substride.
    one_bucket: OpenNode,
    /// The cheapest that has a bucket for each of them, so that their step is its stride.
    single_buckets: OpenNode,
    second_stretches: Vec<SecondStretch>,
    /// The `vecbuc` nodes whose stride and substride are both decided.
    walks: Vec<(VecBucWalk, OpenNode)>,
}

/// The `vecbuc` nodes of one substride that are in their second stretch. Every start in the first
/// stretch fits some stride, so the choice of stride waits until the second ends.
#[derive(Clone, Copy)]
struct SecondStretch {
    substride: i64,
    /// The positions of the first copy of each stretch.
    first: usize,
    second: usize,
    /// The cheapest of them, with one bucket for each of the two stretches.
    cheapest: OpenNode,
}

/// The open `idxbuc` nodes, by substride.
///
/// A step adds a bucket under every substride but one. So that a step changes only one entry, each
/// cost is stored less `all_steps`, and the substride that equals the step gets a bucket's cost
/// back.
#[derive(Default)]
struct OpenIdxBucs {
    /// The cost of a bucket for each step so far.
    all_steps: Cost,
    best: OpenNode,
    /// The cheapest node that has a bucket for each copy, and so can still take any substride.
    any_substride: OpenNode,
    /// The substrides that have a cheaper node than that. Most soon fall behind and are dropped.
    recent: Vec<(i64, OpenNode)>,
    /// Substrides that were moved out of `recent` when it was full.
    older: BTreeMap<i64, OpenNode>,
}

/// The most substrides that are scanned at each step.
const RECENT: usize = 24;

impl OpenIdxBucs {
    fn restart(&mut self) {
        (self.all_steps, self.best, self.any_substride) = (0, OpenNode::NONE, OpenNode::NONE);
        self.recent.clear();
        self.older.clear();
    }

    /// Takes one step, and returns the cheapest node after it. `opening` is a new node that starts
    /// at the copy before the step, and `bucket` is the cost of a bucket.
    fn advance(&mut self, opening: OpenNode, step: i64, bucket: Cost) -> OpenNode {
        self.any_substride.offer(opening.cost - self.all_steps, opening.from);
        let (any, mut joined) = (self.any_substride, self.any_substride);
        self.recent.retain(|&(substride, open)| {
            if substride == step {
                joined.offer(open.cost, open.from);
            }
            substride != step && open.cost < any.cost
        });
        if let Some(open) = self.older.remove(&step) {
            joined.offer(open.cost, open.from);
        }
        if self.recent.len() == RECENT {
            self.older.extend(self.recent.drain(..));
        }
        (joined.cost, self.all_steps) = (joined.cost - bucket, self.all_steps + bucket);
        self.recent.push((step, joined));
        self.best.offer(joined.cost, joined.from);
        OpenNode { cost: self.best.cost + self.all_steps, ..self.best }
    }
}

impl OpenBuckets {
    /// Takes the next copy. `last_step` is the step to the copy before, unless that is the first of
    /// the chain.
    pub fn advance(&mut self, copy: NextCopy<'_>, last_step: Option<i64>, prices: &Prices) {
        let before = copy.at - copy.block;
        let step = copy.list[copy.at] - copy.list[before];
        if last_step.is_none() {
            self.idxbucs.restart();
            self.second_stretches.clear();
            self.walks.clear();
        }
        let opening =
            OpenNode { cost: copy.costs[before] + price!(prices, idxbuc(1)), from: before as u32 };
        self.best = self.idxbucs.advance(opening, step, 2 * prices.lookup);

        let opening = copy.costs[before] + price!(prices, vecbuc(1));
        self.one_bucket.offer(opening, before as u32);
        // The step has changed. Either the old step was the stride, and the new one is the
        // substride.
        if let Some(stride) = last_step.filter(|&last| last != step) {
            let walk = VecBucWalk::new(stride, step, copy.list[before]);
            self.add_walk(walk, self.single_buckets);
        }
        self.advance_walks(copy, prices);
        self.advance_second_stretches(copy, step, prices);
        if last_step != Some(step) {
            // Or the old step was the substride, and this copy starts the second stretch.
            if let Some(substride) = last_step {
                let cheapest =
                    OpenNode { cost: self.one_bucket.cost + prices.lookup, ..self.one_bucket };
                let (first, second) = (self.even_from, copy.at);
                self.second_stretches.push(SecondStretch { substride, first, second, cheapest });
                self.best.offer(cheapest.cost, cheapest.from);
            }
            self.even_from = before;
            self.one_bucket = OpenNode { cost: opening, from: before as u32 };
            self.single_buckets = OpenNode::NONE;
        }
        self.single_buckets.offer(opening, before as u32);
        self.single_buckets.cost += prices.lookup;
    }

    /// Extends each decided `vecbuc` by the copy, and drops those that it does not fit.
    fn advance_walks(&mut self, copy: NextCopy<'_>, prices: &Prices) {
        let (last, next) = (copy.list[copy.at - copy.block], copy.list[copy.at]);
        let best = &mut self.best;
        self.walks.retain_mut(|(walk, open)| {
            let Some(buckets) = walk.step(last, next) else { return false };
            open.cost += buckets as Cost * prices.lookup;
            best.offer(open.cost, open.from);
            true
        });
    }

    /// Extends each second stretch by the copy. If the stretch ends, each stride that fits the gap
    /// to this copy gives a decided `vecbuc`.
    fn advance_second_stretches(&mut self, copy: NextCopy<'_>, step: i64, prices: &Prices) {
        let mut i = 0;
        while let Some(&stretch) = self.second_stretches.get(i) {
            if stretch.substride == step {
                self.best.offer(stretch.cheapest.cost, stretch.cheapest.from);
                i += 1;
                continue;
            }
            self.second_stretches.swap_remove(i);
            let next = copy.list[copy.at];
            let (gap, span) = (next - copy.list[stretch.second], copy.at - stretch.second);
            let copies = if span == copy.block { 1 } else { span / copy.block };
            let mut strides = Strides::new(gap, stretch.substride, copies as u64);
            while let Some((stride, buckets)) = strides.next() {
                let walk = VecBucWalk::new(stride, stretch.substride, next);
                if let Some(mut open) = stretch.cheapest_start(copy, &walk, prices) {
                    open.cost += (buckets as Cost + 1) * prices.lookup;
                    self.best.offer(open.cost, open.from);
                    self.add_walk(walk, open);
                }
            }
        }
    }

    /// Keeps a decided `vecbuc`. Two with equal walks have the same future, so the cheaper
    /// stays.
    fn add_walk(&mut self, walk: VecBucWalk, open: OpenNode) {
        match self.walks.iter_mut().find(|(other, _)| *other == walk) {
            Some((_, other)) => other.offer(open.cost, open.from),
            None => self.walks.push((walk, open)),
        }
    }
}

impl SecondStretch {
    /// The cheapest `vecbuc` with the strides of `walk`, up to the end of the first stretch, if
    /// one fits.
    ///
    /// The last bucket of that stretch must start one stride before the second stretch. The node
    /// starts with that bucket, or any number of full buckets earlier.
    fn cheapest_start(
        &self,
        copy: NextCopy<'_>,
        walk: &VecBucWalk,
        prices: &Prices,
    ) -> Option<OpenNode> {
        let last = self.second - copy.block;
        let behind = walk.stride.checked_sub(copy.list[self.second] - copy.list[last])?;
        if self.substride == 0 {
            let cost = self.cheapest.cost - prices.lookup;
            return (behind == 0).then_some(OpenNode { cost, ..self.cheapest });
        }
        if behind.checked_rem(self.substride)? != 0 {
            return None;
        }
        let copies_behind = usize::try_from(behind / self.substride).ok()?;
        let mut start = last.checked_sub(copies_behind.checked_mul(copy.block)?);
        let full = usize::try_from(walk.full_bucket()).unwrap_or(0).saturating_mul(copy.block);
        let (mut best, mut cost) = (None::<OpenNode>, prices.vecbuc);
        while let Some(at) = start.filter(|&at| at >= self.first) {
            cost += prices.lookup;
            best.get_or_insert(OpenNode::NONE).offer(copy.costs[at] + cost, at as u32);
            start = at.checked_sub(full).filter(|_| full > 0);
        }
        best
    }
}
