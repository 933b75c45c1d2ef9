//! A lower bound for the trees of a loop nest that have a `strc`.
//!
//! The bound follows such a tree from its root, always into the longest child, and asks how cheaply
//! nodes can bring the length down to a `con`. "Loop nests" in docs/algorithm.md has the argument.

use super::Nest;
use crate::integers::min;
use crate::solve::prices::{Cost, Prices};

const MAX_DESCENTS: usize = 128;

/// The most children or buckets that are tried for one node. More cost at least as much as that.
const MOST_PARTS: u64 = 64;

/// Some nodes from the root down, and the least length that they can leave.
#[derive(Clone, Copy)]
struct Descent {
    /// Their cost, with that of a `con` for each child that was passed by.
    cost: Cost,
    len: u64,
    has_strc: bool,
}

/// The descents that are still to be followed, of which none is as good as another in all respects.
struct Frontier<'a> {
    prices: &'a Prices,
    open: [Descent; MAX_DESCENTS],
    count: usize,
    longest_run: u64,
    bound: Cost,
}

/// No tree of the nest with a `strc` of two or more children costs less, or less than `cap`.
pub(super) const fn least_with_strc(nest: &Nest, prices: &Prices, cap: Cost) -> Cost {
    if prices.least_strc() >= cap {
        return cap;
    }
    let root = Descent { cost: 0, len: nest.len, has_strc: false };
    let (open, longest_run) = ([root; MAX_DESCENTS], longest_run(nest));
    let mut frontier = Frontier { prices, open, count: 1, longest_run, bound: cap };
    // The shortest length that a cheaper descent has left, without a `strc` and with one.
    let mut shortest = [u64::MAX; 2];
    let mut followed = 0;
    while let Some(descent) = frontier.take_cheapest() {
        if descent.len >= shortest[descent.has_strc as usize] {
            continue;
        }
        shortest[descent.has_strc as usize] = descent.len;
        followed += 1;
        if followed > MAX_DESCENTS {
            return min(frontier.bound, descent.cost + prices.con);
        }
        frontier.follow(descent, nest);
    }
    frontier.bound
}

impl Frontier<'_> {
    const fn follow(&mut self, from: Descent, nest: &Nest) {
        let prices = self.prices;
        self.add(Descent {
            cost: from.cost + prices.strided,
            len: least_block(nest, from.len),
            ..from
        });
        let mut parts = 2;
        while parts <= MOST_PARTS && from.cost + prices.lookups(parts) < self.bound {
            let len = if parts == MOST_PARTS { 1 } else { from.len.div_ceil(parts) };
            let lookups = prices.lookups(parts);
            let strc = prices.strc + 2 * lookups + (parts - 1) as Cost * prices.con;
            self.add(Descent { cost: from.cost + strc, len, has_strc: true });
            self.add(Descent { cost: from.cost + prices.idx + lookups, len, ..from });
            if prices.extended {
                // The longest bucket is evenly spaced copies.
                let cost = from.cost + min(prices.vecbuc, prices.idxbuc + lookups) + lookups;
                self.add(Descent { cost, len: least_block(nest, len), ..from });
            }
            if len == 1 {
                return;
            }
            parts += 1;
        }
    }

    const fn add(&mut self, new: Descent) {
        let prices = self.prices;
        let least = new.cost + if new.has_strc { prices.con } else { prices.least_strc() };
        if least >= self.bound {
            return;
        }
        let (mut i, mut kept) = (0, 0);
        while i < self.count {
            let old = self.open[i];
            if old.has_strc == new.has_strc && old.cost <= new.cost && old.len <= new.len {
                // Nothing was dropped, as it would have been no better than this one either.
                return;
            }
            if old.has_strc != new.has_strc || old.cost < new.cost || old.len < new.len {
                self.open[kept] = old;
                kept += 1;
            }
            i += 1;
        }
        self.count = kept;
        if kept == MAX_DESCENTS || new.len <= self.longest_run {
            self.bound = least;
        } else {
            self.open[kept] = new;
            self.count += 1;
        }
    }

    const fn take_cheapest(&mut self) -> Option<Descent> {
        if self.count == 0 {
            return None;
        }
        let (mut best, mut i) = (0, 1);
        while i < self.count {
            if self.open[i].cost < self.open[best].cost {
                best = i;
            }
            i += 1;
        }
        let cheapest = self.open[best];
        self.count -= 1;
        self.open[best] = self.open[self.count];
        Some(cheapest)
    }
}

/// If a segment of at least `len` displacements is evenly spaced copies, no copy is shorter.
const fn least_block(nest: &Nest, len: u64) -> u64 {
    let mut level = nest.depth;
    while level > 1 {
        level -= 1;
        let block = nest.loops[level].block;
        if len > block && (len > 2 * block || !recurs_above(nest, level - 1)) {
            return if len < 2 * block { len.div_ceil(2) } else { block };
        }
    }
    1
}

/// Whether a loop further out has the same joint as this one.
const fn recurs_above(nest: &Nest, level: usize) -> bool {
    let mut outer = level + 1;
    while outer < nest.depth && nest.loops[outer].joint != nest.loops[level].joint {
        outer += 1;
    }
    outer < nest.depth
}

/// No `con` in a tree of the nest is longer.
const fn longest_run(nest: &Nest) -> u64 {
    let inner = if nest.loops[0].joint == 1 { nest.loops[0].count } else { 1 };
    let mut level = 1;
    while level < nest.depth {
        if nest.loops[level].joint == 1 {
            return 2 * inner;
        }
        level += 1;
    }
    inner
}
