//! Counting the nodes of a tree, which decides its cost under any model.

use super::node::{CON, Kind, Node};
use crate::cost::CostModel;
use crate::options::Options;

/// The size of the cache of `strc` tallies. It holds all of them for a tree of up to 1,152 words,
/// and the latest ones for a larger tree.
const REMEMBERED: usize = 128;

/// The nodes of each [`Kind`] and the lookups in a subtree. A shared node counts as often as it is
/// used. Counts saturate at `u64::MAX`.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    nodes: [u64; 6],
    lookups: u64,
}

/// A sum that saturates at `u64::MAX`. It is a macro, since each call is a step in const evaluation.
macro_rules! add {
    ($sum:expr, $more:expr) => {
        $sum = if $more > u64::MAX - $sum { u64::MAX } else { $sum + $more }
    };
}

impl Tally {
    pub(super) const CON: Self = Self::of_one(Kind::Con, 0);

    /// One node, without its children.
    pub(super) const fn of_one(kind: Kind, count: u64) -> Self {
        let mut nodes = [0; 6];
        nodes[kind as usize] = 1;
        Self { nodes, lookups: count * kind.entry_words() as u64 }
    }

    pub(super) const fn add(&mut self, other: &Self) {
        add!(self.nodes[0], other.nodes[0]);
        add!(self.nodes[1], other.nodes[1]);
        add!(self.nodes[2], other.nodes[2]);
        add!(self.nodes[3], other.nodes[3]);
        add!(self.nodes[4], other.nodes[4]);
        add!(self.nodes[5], other.nodes[5]);
        add!(self.lookups, other.lookups);
    }

    /// The sum of the costs of the nodes, or `u64::MAX` if it is more.
    pub const fn cost(&self, costs: &CostModel) -> u64 {
        let prices = [costs.con, costs.vec, costs.idx, costs.strc, costs.vecbuc, costs.idxbuc];
        let (mut cost, mut kind) = (self.lookups as u128 * costs.lookup as u128, 0);
        while kind < prices.len() {
            cost += self.nodes[kind] as u128 * prices[kind] as u128;
            kind += 1;
        }
        if cost > u64::MAX as u128 { u64::MAX } else { cost as u64 }
    }

    /// Whether the options allow every constructor that was counted.
    pub const fn is_allowed(&self, options: &Options) -> bool {
        let has_buckets =
            self.nodes[Kind::VecBuc as usize] > 0 || self.nodes[Kind::IdxBuc as usize] > 0;
        (options.extended || !has_buckets) && (options.strc || self.nodes[Kind::Strc as usize] == 0)
    }
}

impl CostModel {
    /// The cost of one node, without its children.
    pub(crate) const fn node(&self, kind: Kind, count: u64) -> u64 {
        let fixed = match kind {
            Kind::Con => self.con,
            Kind::Vec => self.vec,
            Kind::Idx => self.idx,
            Kind::Strc => self.strc,
            Kind::VecBuc => self.vecbuc,
            Kind::IdxBuc => self.idxbuc,
        };
        let for_each_entry = kind.entry_words() as u64 * self.lookup as u64;
        count.saturating_mul(for_each_entry).saturating_add(fixed as u64)
    }
}

/// The position of a `strc`, or 0 for none, and its tally.
#[derive(Clone, Copy)]
struct CachedTally {
    at: usize,
    tally: Tally,
}

impl Node<'_> {
    /// The cost of this node and of all below it, shared ones as often as they are used.
    pub const fn cost(self, costs: &CostModel) -> u64 {
        self.tally().cost(costs)
    }

    /// Counts this node and all below it, without an allocator. A [`Tree`](super::Tree) on the heap
    /// knows its tally already.
    pub(crate) const fn tally(self) -> Tally {
        self.tally_with(&mut [CachedTally { at: 0, tally: Tally::CON }; REMEMBERED])
    }

    /// Only a `strc` has several children, so only it can make a walk meet a node again.
    const fn tally_with(self, known: &mut [CachedTally; REMEMBERED]) -> Tally {
        if self.words[self.at] == CON {
            return Tally::CON;
        }
        let (kind, count) = (self.kind(), self.count());
        let mut tally = Tally::of_one(kind, count);
        if !matches!(kind, Kind::Strc) {
            tally.add(&self.child().tally_with(known));
            return tally;
        }
        let slot = self.slot() % REMEMBERED;
        if known[slot].at == self.at {
            return known[slot].tally;
        }
        let mut entries = self.entries();
        while let [_, child, rest @ ..] = entries {
            tally.add(&Self { at: *child as usize, ..self }.tally_with(known));
            entries = rest;
        }
        known[slot] = CachedTally { at: self.at, tally };
        tally
    }
}
