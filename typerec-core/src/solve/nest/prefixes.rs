//! The main loop of the nest solver: the best tree for each prefix, from the shortest on.
//!
//! A *prefix* here is one that the nest is copies of: some inner loops in full, and `m` iterations
//! of the next loop, where `m` divides its count. For an inner loop of 6 and an outer loop of 4,
//! the lengths are 1, 2, 3, 6, 12 and 24. The block of a prefix is always a shorter prefix, so a
//! tree is a path through prefixes, from the whole nest down to a `con` or a `strc`.
//!
//! Each prefix keeps the best tree found and a lower bound. The result is proved optimal if the two
//! meet for the whole nest. "Trees without a `strc`" in docs/internals/nests.md has the proofs.

use super::memo::MemoSlot;
use super::nodes::{CheapestNode, PrefixCopies};
use super::segment::StripSegment;
use super::strc_search::StrcSearch;
use super::{Nest, NestLoop};
use crate::solve::Found;
use crate::solve::copies::NodeChoice;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::{Builder, NodeId};

/// The steps of const evaluation for finding and solving the prefixes that end within a loop.
const PREFIX_STEPS: i64 = 120_000;

/// The steps for bounding a `strc`, and for searching for one.
const STRC_STEPS: i64 = 300_000;

/// The capacity for prefixes. A nest that needs more is not proved.
const MAX_PREFIXES: usize = 256;

/// The size of the hash table of the search for a `strc`.
const SLOTS: usize = 1024;

/// The loops below `level` in full, and one or more iterations of that level.
#[derive(Clone, Copy)]
struct Prefix {
    level: usize,
    len: u64,
    /// The prefix, moved to start at displacement 0.
    at_zero: PrefixBest,
    /// The prefix at its true position. Only a shifted nest uses this.
    shifted: PrefixBest,
}

impl Prefix {
    const NONE: Self =
        Self { level: 0, len: 1, at_zero: PrefixBest::NONE, shifted: PrefixBest::NONE };
}

/// The best tree found for a prefix, by its cost and its root.
#[derive(Clone, Copy)]
struct PrefixBest {
    cost: Cost,
    root: PrefixRoot,
    /// No tree for the prefix costs less.
    lower: Cost,
}

impl PrefixBest {
    const NONE: Self = Self { cost: NEVER, root: PrefixRoot::Con, lower: NEVER };

    /// Takes account of one kind of root, whose best known tree costs `cost`, and none of whose
    /// trees costs less than `lower`.
    const fn offer(&mut self, root: PrefixRoot, cost: Cost, lower: Cost) {
        if cost < self.cost {
            (self.cost, self.root) = (cost, root);
        }
        if lower < self.lower {
            self.lower = lower;
        }
    }

    /// Offers a node over the prefix with the index `child`.
    const fn offer_node(&mut self, over: &CheapestNode, child: usize, of_child: &Self) {
        let (cost, lower) = (over.node.cost + of_child.cost, over.lower + of_child.lower);
        self.offer(PrefixRoot::Over { node: over.node, child }, cost, lower);
    }
}

#[derive(Clone, Copy)]
enum PrefixRoot {
    Con,
    Strc,
    /// A node over the prefix with the index `child`. If that is the prefix itself, the node only
    /// shifts the prefix's tree from 0 to the true position.
    Over {
        node: NodeChoice,
        child: usize,
    },
}

struct PrefixSolver<'a> {
    nest: &'a Nest,
    prices: &'a Prices,
    strc_search: StrcSearch<'a>,
    /// Whether the first displacement is other than 0.
    is_shifted: bool,
    /// The first `count` are the prefixes solved so far, by rising length.
    all: [Prefix; MAX_PREFIXES],
    count: usize,
    /// What is left of [`PREFIX_STEPS`].
    steps: i64,
}

/// Builds the best tree found for a nest, and bounds all trees from below.
pub(crate) const fn solve(nest: &Nest, prices: &Prices, out: &mut Builder<'_>) -> Found {
    let mut solver = PrefixSolver {
        nest,
        prices,
        strc_search: StrcSearch::new(nest, prices, STRC_STEPS),
        is_shifted: nest.shift != 0,
        all: [Prefix::NONE; MAX_PREFIXES],
        count: 0,
        steps: PREFIX_STEPS,
    };
    solver.add(0, 1);
    if solver.add_loops() { solver.finish(out) } else { finish_with_slots(solver, out) }
}

/// Goes on with a hash table for the search for a `strc`. Few nests need the table, so it is in a
/// function of its own, and the others do not pay for setting it up.
#[inline(never)]
const fn finish_with_slots(solver: PrefixSolver<'_>, out: &mut Builder<'_>) -> Found {
    let (slots, mut solver) = (&mut [MemoSlot::FREE; SLOTS], solver);
    solver.strc_search.take_slots(slots);
    solver.add_loops();
    solver.finish(out)
}

/// Whether two or more nested `idx` nodes, each listing a factor of `count`, might cost less than
/// one strided node for the whole loop. See "Prefixes within a loop" in docs/internals/nests.md.
const fn listing_might_win(count: u64, prices: &Prices) -> bool {
    // `spare` is what the lookups may cost in all, if this many factors are still to win.
    let (mut factors, mut spare) = (2, prices.strided - 1);
    while prices.lookup > 0 && spare >= factors * prices.lookup && count >> factors > 0 {
        // For a given number of lookups, equal factors have the highest product.
        let lookups = spare / prices.lookup;
        let (each, more) = ((lookups / factors) as u64 + 1, (lookups % factors) as u32);
        let product = each.saturating_pow(factors as u32 - more);
        if product.saturating_mul((each + 1).saturating_pow(more)) >= count {
            return true;
        }
        (factors, spare) = (factors + 1, spare - prices.idx - prices.lookup);
    }
    false
}

impl PrefixSolver<'_> {
    /// Solves the prefixes of all remaining loops. If a loop needs the hash table and there is
    /// none, this drops that loop's prefixes and returns false, so that a later call can redo it.
    const fn add_loops(&mut self) -> bool {
        let mut level = self.all[self.count - 1].level;
        while level < self.nest.depth {
            let (NestLoop { iteration_len, count, .. }, known) =
                (self.nest.loops[level], self.count);
            self.strc_search.has_all_prefixes &= self.add_within_loop(level);
            level += 1;
            self.add(level, iteration_len * count);
            if self.strc_search.lacks_slots {
                self.count = known;
                return false;
            }
        }
        true
    }

    /// Builds the tree of the last prefix, which is the whole nest.
    const fn finish(&self, out: &mut Builder<'_>) -> Found {
        let whole = self.count - 1;
        let best = if self.is_shifted { self.all[whole].shifted } else { self.all[whole].at_zero };
        let lower_bound =
            if self.strc_search.has_all_prefixes { best.lower } else { self.prices.con };
        Found { root: self.build(whole, self.nest.shift, out), cost: best.cost, lower_bound }
    }

    /// Solves those prefixes that end within a loop and that an optimal tree might use. Returns
    /// false if the steps or the capacity ran out first.
    const fn add_within_loop(&mut self, level: usize) -> bool {
        let NestLoop { count, stride, iteration_len, .. } = self.nest.loops[level];
        let Prefix { at_zero, shifted, .. } = self.all[self.count - 1];
        self.strc_search.bound.one_iteration[level] = at_zero.lower;
        // One `con` covers any part of a contiguous inner loop, so dividing it saves nothing.
        if level == 0 && stride == 1 {
            return true;
        }
        // Prefixes of fewer than `end` iterations are tried. At first that is all or none.
        let mut end = if count < 4 || listing_might_win(count, self.prices) { count } else { 2 };
        // A prefix also matters if a `strc` for it might beat one strided node over an iteration.
        // The bound holds for all longer prefixes too, so `end` doubles until the bound rules that
        // out.
        let strided =
            self.prices.strided + if self.is_shifted { shifted.lower } else { at_zero.lower };
        while 2 * end <= count
            && self.strc_search.bound.strc(level, end * iteration_len, strided) < strided
        {
            end *= 2;
        }
        let mut divisor = 1;
        while divisor + 1 < end && !self.strc_search.lacks_slots {
            let Some(next) = next_divisor(count, divisor, end, &mut self.steps) else {
                return false;
            };
            if next >= end {
                break;
            }
            if self.count + self.nest.depth - level >= MAX_PREFIXES {
                return false;
            }
            // If a `strc` might win here, a node over it might win at any longer prefix.
            if self.add(level, next * iteration_len) {
                end = count;
            }
            divisor = next;
        }
        true
    }

    /// Solves the prefix of length `len`. Returns whether a `strc` might be its best root.
    const fn add(&mut self, level: usize, len: u64) -> bool {
        let (inner, prices) = (self.nest.loops[0], self.prices);
        let mut prefix = Prefix { level, len, ..Prefix::NONE };
        if len == 1 || inner.stride == 1 && len == inner.count {
            (prefix.at_zero.cost, prefix.at_zero.lower) = (prices.con, prices.con);
        }
        let mut below = self.count;
        while below > 0 {
            below -= 1;
            if len % self.all[below].len == 0 && !self.try_child(&mut prefix, below) {
                break;
            }
        }
        self.steps -= (self.count - below) as i64;
        // A node of one copy can also shift the tree that starts at 0.
        let (cost, lower) =
            (prefix.at_zero.cost + prices.shift, prefix.at_zero.lower + prices.shift);
        if cost <= prefix.shifted.cost {
            let node =
                NodeChoice { kind: prices.shift_kind(), cost: prices.shift, ..NodeChoice::NONE };
            (prefix.shifted.cost, prefix.shifted.root) =
                (cost, PrefixRoot::Over { node, child: self.count });
        }
        if lower < prefix.shifted.lower {
            prefix.shifted.lower = lower;
        }

        self.all[self.count] = prefix;
        self.count += 1;
        len > 1 && self.try_strc(self.count - 1)
    }

    /// Offers the best `strc` to a prefix. Returns whether one might be cheaper than every other
    /// root.
    const fn try_strc(&mut self, index: usize) -> bool {
        let Prefix { at_zero, shifted, .. } = self.all[index];
        let cap = if self.is_shifted { shifted.lower } else { at_zero.lower };
        let found = self.strc_search.find(self.segment(index), cap);
        if found.lower < cap {
            // A `strc` has indices, so it costs the same with a shift and without.
            self.all[index].at_zero.offer(PrefixRoot::Strc, found.cost, found.lower);
            self.all[index].shifted.offer(PrefixRoot::Strc, found.cost, found.lower);
        }
        found.lower < cap
    }

    /// A prefix other than the first, as two or more iterations of the highest level that has so
    /// many in it.
    const fn segment(&self, prefix: usize) -> StripSegment {
        StripSegment { top: self.all[prefix - 1].level, start: 0, len: self.all[prefix].len }
    }

    /// Offers the nodes over the shorter prefix `below`. Returns false if they list too many
    /// entries to win. Still shorter prefixes are then ruled out by the same count.
    const fn try_child(&mut self, prefix: &mut Prefix, below: usize) -> bool {
        let (child, prices) = (&self.all[below], self.prices);
        let NestLoop { iteration_len, count, .. } = self.nest.loops[child.level];
        // An entry of a node covers at most one stretch, which is at most two passes through the
        // child's loop.
        let least = prices.lookups(prefix.len / (iteration_len * count) / 2) + prices.con;
        if least > if self.is_shifted { prefix.shifted.cost } else { prefix.at_zero.cost } {
            return false;
        }
        let levels = if prices.extended { prefix.level - child.level } else { 0 };
        self.steps -= 20 + 3 * levels as i64;
        let nodes = self.copies_of(below, prefix.len).nodes(self.prices);
        prefix.at_zero.offer_node(&nodes.without_indices, below, &child.at_zero);
        prefix.at_zero.offer_node(&nodes.with_indices, below, &child.at_zero);
        if self.is_shifted {
            // A node with indices absorbs the shift. One without leaves it to its child.
            prefix.shifted.offer_node(&nodes.without_indices, below, &child.shifted);
            prefix.shifted.offer_node(&nodes.with_indices, below, &child.at_zero);
        }
        true
    }

    const fn copies_of(&self, below: usize, len: u64) -> PrefixCopies<'_> {
        let child = &self.all[below];
        PrefixCopies { nest: self.nest, level: child.level, block: child.len, len }
    }

    /// Builds the best tree of a prefix, with its first displacement at `shift`.
    const fn build(&self, prefix: usize, shift: i64, out: &mut Builder<'_>) -> NodeId {
        let Prefix { len, at_zero, shifted, .. } = self.all[prefix];
        let best = if shift == 0 { at_zero } else { shifted };
        let (node, below) = match best.root {
            PrefixRoot::Con => return out.con(len),
            PrefixRoot::Strc => {
                return self.strc_search.memo.build_strc(self.segment(prefix), shift, out);
            }
            PrefixRoot::Over { node, child } => (node, child),
        };
        let child = self.build(below, if node.has_indices() { 0 } else { shift }, out);
        if below == prefix {
            return node.build_shift(shift, child, out);
        }
        self.copies_of(below, len).build(node, shift, child, out)
    }
}

/// The least divisor of `count` above `last`, or `end` if there is none below `end`. Returns `None`
/// if the steps run out.
const fn next_divisor(count: u64, last: u64, end: u64, steps: &mut i64) -> Option<u64> {
    let mut trial = last + 1;
    while trial < end {
        *steps -= 1;
        if *steps < 0 {
            return None;
        }
        if count % trial == 0 {
            return Some(trial);
        }
        // Past the square root, skip to the next number that gives a smaller quotient.
        let quotient = count / trial;
        trial = if trial < quotient {
            trial + 1
        } else {
            count / quotient + (count % quotient != 0) as u64
        };
    }
    Some(end)
}
