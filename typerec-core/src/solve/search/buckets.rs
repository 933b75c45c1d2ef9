//! The open `idxbuc` and `vecbuc` nodes of one chain. See "Buckets" in docs/algorithm.md.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::path::Open;
use crate::solve::lattice::{Lattice, Strides};
use crate::solve::prices::{Cost, Prices};

/// The copy that a chain takes in, which is not its first.
#[derive(Clone, Copy)]
pub(super) struct Copy<'a> {
    pub list: &'a [i64],
    /// The cost of the children before each position, final up to `at`.
    pub costs: &'a [Cost],
    pub block: usize,
    /// The position of the copy.
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Buckets {
    /// The cheapest bucket node that ends with the latest copy.
    pub best: Open,
    indexed: Indexed,
    /// The first of the latest evenly spaced copies.
    even_from: usize,
    /// The cheapest `vecbuc` that has those copies from some one on in one bucket, or one in each.
    one_bucket: Open,
    single_buckets: Open,
    seconds: Vec<SecondStretch>,
    lattices: Vec<(Lattice, Open)>,
}

/// The `vecbuc` nodes that are in their second stretch. Any start in the first stretch fits some
/// stride, so the choice waits until the second ends.
#[derive(Clone, Copy)]
struct SecondStretch {
    substride: i64,
    /// The positions of the first copy of each stretch.
    first: usize,
    second: usize,
    cheapest: Open,
}

/// The open `idxbuc` nodes. A step starts a bucket under every substride but one, so their costs are
/// stored less what all steps so far would have cost.
#[derive(Default)]
struct Indexed {
    all_steps: Cost,
    best: Open,
    /// The cheapest if no step has been within a bucket, so that any substride will do.
    any_substride: Open,
    /// The substrides under which one is cheaper than that. Most soon fall behind and are dropped.
    recent: Vec<(i64, Open)>,
    older: BTreeMap<i64, Open>,
}

/// The substrides that are scanned at each step.
const RECENT: usize = 24;

impl Indexed {
    fn restart(&mut self) {
        (self.all_steps, self.best, self.any_substride) = (0, Open::NONE, Open::NONE);
        self.recent.clear();
        self.older.clear();
    }

    /// Takes a step, before which a node may open, and gives the cheapest after it.
    fn advance(&mut self, opening: Open, step: i64, bucket: Cost) -> Open {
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
        Open { cost: self.best.cost + self.all_steps, ..self.best }
    }
}

impl Buckets {
    /// Takes in a copy. `last_step` led to the copy before, unless that is the first of the chain.
    pub fn advance(&mut self, copy: Copy<'_>, last_step: Option<i64>, prices: &Prices) {
        let before = copy.at - copy.block;
        let step = copy.list[copy.at] - copy.list[before];
        if last_step.is_none() {
            self.indexed.restart();
            self.seconds.clear();
            self.lattices.clear();
        }
        let opening =
            Open { cost: copy.costs[before] + prices.idxbuc + prices.piece, from: before as u32 };
        self.best = self.indexed.advance(opening, step, prices.piece);

        let opening = copy.costs[before] + prices.vecbuc + prices.lookup;
        self.one_bucket.offer(opening, before as u32);
        if let Some(stride) = last_step.filter(|&last| last != step) {
            let lattice = Lattice::new(stride, step, copy.list[before]);
            self.add_lattice(lattice, self.single_buckets);
        }
        self.advance_lattices(copy, prices);
        self.advance_seconds(copy, step, prices);
        if last_step != Some(step) {
            if let Some(substride) = last_step {
                let cheapest =
                    Open { cost: self.one_bucket.cost + prices.lookup, ..self.one_bucket };
                let (first, second) = (self.even_from, copy.at);
                self.seconds.push(SecondStretch { substride, first, second, cheapest });
                self.best.offer(cheapest.cost, cheapest.from);
            }
            self.even_from = before;
            self.one_bucket = Open { cost: opening, from: before as u32 };
            self.single_buckets = Open::NONE;
        }
        self.single_buckets.offer(opening, before as u32);
        self.single_buckets.cost += prices.lookup;
    }

    fn advance_lattices(&mut self, copy: Copy<'_>, prices: &Prices) {
        let (last, next) = (copy.list[copy.at - copy.block], copy.list[copy.at]);
        let best = &mut self.best;
        self.lattices.retain_mut(|(lattice, open)| {
            let Some(buckets) = lattice.step(last, next) else { return false };
            open.cost += buckets as Cost * prices.lookup;
            best.offer(open.cost, open.from);
            true
        });
    }

    fn advance_seconds(&mut self, copy: Copy<'_>, step: i64, prices: &Prices) {
        let mut i = 0;
        while let Some(&stretch) = self.seconds.get(i) {
            if stretch.substride == step {
                self.best.offer(stretch.cheapest.cost, stretch.cheapest.from);
                i += 1;
                continue;
            }
            self.seconds.swap_remove(i);
            let next = copy.list[copy.at];
            let (gap, span) = (next - copy.list[stretch.second], copy.at - stretch.second);
            let copies = if span == copy.block { 1 } else { span / copy.block };
            let mut strides = Strides::new(gap, stretch.substride, copies as u64);
            while let Some((stride, buckets)) = strides.next() {
                let lattice = Lattice::new(stride, stretch.substride, next);
                if let Some(mut open) = stretch.cheapest_start(copy, &lattice, prices) {
                    open.cost += (buckets as Cost + 1) * prices.lookup;
                    self.best.offer(open.cost, open.from);
                    self.add_lattice(lattice, open);
                }
            }
        }
    }

    fn add_lattice(&mut self, lattice: Lattice, open: Open) {
        match self.lattices.iter_mut().find(|(other, _)| *other == lattice) {
            Some((_, other)) => other.offer(open.cost, open.from),
            None => self.lattices.push((lattice, open)),
        }
    }
}

impl SecondStretch {
    /// The cheapest `vecbuc` on `lattice` up to the end of the first stretch.
    fn cheapest_start(&self, copy: Copy<'_>, lattice: &Lattice, prices: &Prices) -> Option<Open> {
        let last = self.second - copy.block;
        let behind = lattice.stride.checked_sub(copy.list[self.second] - copy.list[last])?;
        if self.substride == 0 {
            let cost = self.cheapest.cost - prices.lookup;
            return (behind == 0).then_some(Open { cost, ..self.cheapest });
        }
        if behind.checked_rem(self.substride)? != 0 {
            return None;
        }
        let copies_behind = usize::try_from(behind / self.substride).ok()?;
        let mut start = last.checked_sub(copies_behind.checked_mul(copy.block)?);
        let full = usize::try_from(lattice.full_bucket()).unwrap_or(0).saturating_mul(copy.block);
        let (mut best, mut cost) = (None::<Open>, prices.vecbuc);
        while let Some(at) = start.filter(|&at| at >= self.first) {
            cost += prices.lookup;
            best.get_or_insert(Open::NONE).offer(copy.costs[at] + cost, at as u32);
            start = at.checked_sub(full).filter(|_| full > 0);
        }
        best
    }
}
