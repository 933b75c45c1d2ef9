//! The linear pass: a good tree for a flat list, in time by its length. It proves nothing.
//!
//! One scan finds `chains`, which are adjacent copies of one block, evenly spaced or not. A chain
//! is described by two shorter lists, its block and the starts of its copies, and the pass describes
//! each of those in the same way. What lies between the chains becomes `progressions` and lists of
//! indices. All of these pieces are the children of one `strc`.
//!
//! Take 7, and then 100, 103, 104 moved by each of 0, 10, 20, ..., 990. The scan finds one chain. Its
//! block is `idx(3,<0,3,4>,con(1))`, and its starts are a progression with the stride 10. The tree is
//! `strc(2,<7,100>,<con(1),vec(100,10,idx(3,<0,3,4>,con(1)))>)`.
//!
//! The two lists of a chain are together about half as long as the chain at most, so the work of all
//! levels is linear too. Nothing here uses an exact solver.

mod chains;
mod progressions;

pub(super) use chains::{Chain, TABLE_SLOTS};
use chains::{Scan, WindowTable};
use progressions::{Split, UnitPrices};

use super::prices::{Cost, NEVER, Prices, price};
use crate::options::Options;
use crate::tree::{Builder, Kind, NodeId};
#[cfg(feature = "alloc")]
use {
    crate::error::TreeError,
    crate::tree::{self, MAX_LIST_LEN, Tree},
    alloc::vec,
};

/// A tree for a list, with the loops and repeated blocks that one linear pass finds.
///
/// The tree has no buckets, and costs no more than the plain `idx`. The budget is not used.
///
/// ```
/// # use typerec_core::{options::Options, solve::linear};
/// let cells = (10..110).flat_map(|cell| [0, 3, 4].map(|field| 10 * cell + field));
/// let list: Vec<i64> = [7].into_iter().chain(cells).collect();
/// assert_eq!(
///     linear::tree_of(&list, &Options::new())?.to_string(),
///     "strc(2,<7,100>,<con(1),vec(100,10,idx(3,<0,3,4>,con(1)))>)"
/// );
/// # Ok::<(), typerec_core::error::TreeError>(())
/// ```
///
/// # Errors
///
/// If the list has more than 2²⁵ displacements, or the distance between two of them overflows `i64`.
#[cfg(feature = "alloc")]
pub fn tree_of(list: &[i64], options: &Options) -> Result<Tree, TreeError> {
    check_limits(list)?;
    if list.is_empty() {
        return tree::build(0, |out| out.con(0));
    }
    // An `idx` takes two words for each entry while it is built, and a `strc` that lost to it may be in
    // the builder too. Too few words would run the pass twice, and untouched words cost nothing.
    let words = 4 * list.len() + 256;
    let found = tree::build(words, |out| {
        let single = Subtree::con(1, options.costs.con.into(), out);
        copies_at(list, single, 0, options, out).id
    });
    // Where lookups are dear, the nodes for a very long list may not fit. The plain `idx` always does.
    found.or_else(|_| {
        tree::build(words, |out| {
            let single = out.con(1);
            indexed(list, single, 0, out)
        })
    })
}

/// Refuses a list that is past the limits of all solvers.
#[cfg(feature = "alloc")]
pub(super) fn check_limits(list: &[i64]) -> Result<(), TreeError> {
    if list.len() > MAX_LIST_LEN {
        return Err(TreeError::ListTooLong);
    }
    let Some(&first) = list.first() else { return Ok(()) };
    let (lowest, highest) =
        list.iter().fold((first, first), |(low, high), &next| (low.min(next), high.max(next)));
    highest.checked_sub(lowest).map(drop).ok_or(TreeError::Overflow)
}

/// [`LinearPass::describe`], with buffers from the heap.
#[cfg(feature = "alloc")]
pub(super) fn copies_at(
    list: &[i64],
    unit: Subtree,
    origin: i64,
    options: &Options,
    out: &mut Builder<'_>,
) -> Subtree {
    let (mut table, mut starts) = (vec![0; TABLE_SLOTS], vec![0; list.len()]);
    let mut chains = vec![Chain::NONE; list.len() / 16 + 64];
    let buffers = Buffers { chains: &mut chains, starts: &mut starts };
    LinearPass::new(options, &mut table, out).describe(list, unit, origin, buffers)
}

/// A copy of `child` at each of `list`, counted from `origin`, as one `idx`.
pub(super) const fn indexed(
    mut list: &[i64],
    child: NodeId,
    origin: i64,
    out: &mut Builder<'_>,
) -> NodeId {
    let mark = out.mark();
    while let [index, rest @ ..] = list {
        out.push(*index - origin);
        list = rest;
    }
    out.idx(mark, child)
}

/// A node in the builder, and the cost of it with all below it.
#[derive(Clone, Copy)]
pub(super) struct Subtree {
    pub id: NodeId,
    pub cost: Cost,
}

impl Subtree {
    pub const fn con(len: u64, cost: Cost, out: &mut Builder<'_>) -> Self {
        Self { id: out.con(len), cost }
    }

    /// `count` copies, `stride` apart. A `con` or a `vec` that the copies continue just gets longer.
    pub const fn repeated(
        self,
        count: u64,
        stride: i64,
        prices: &Prices,
        out: &mut Builder<'_>,
    ) -> Self {
        if count == 1 {
            return self;
        }
        let node = out.node(self.id);
        let (own, total) = (node.count() as i128, node.count().saturating_mul(count));
        match node.kind() {
            Kind::Con if own == stride as i128 => Self::con(total, self.cost, out),
            Kind::Vec if own * node.stride() as i128 == stride as i128 => {
                let (stride, child) = (node.stride(), node.child().id());
                Self { id: out.vec(total, stride, child), ..self }
            }
            _ => Self { id: out.vec(count, stride, self.id), cost: self.cost + prices.vec },
        }
    }
}

/// Two stacks. Each level of the pass takes from their fronts, and lends the rest to the levels below.
pub(super) struct Buffers<'a> {
    /// Chains that do not fit are left out, which only makes the tree dearer.
    pub chains: &'a mut [Chain],
    /// For the starts of copies. It is at least as long as the list.
    pub starts: &'a mut [i64],
}

pub(super) struct LinearPass<'a, 'w> {
    prices: Prices,
    table: WindowTable<'a>,
    out: &'a mut Builder<'w>,
}

impl<'a, 'w> LinearPass<'a, 'w> {
    /// A pass that builds in `out`. The table has [`TABLE_SLOTS`] zeros.
    pub const fn new(options: &Options, table: &'a mut [u64], out: &'a mut Builder<'w>) -> Self {
        Self { prices: Prices::new(options), table: WindowTable::new(table), out }
    }

    /// Builds a copy of `unit` at each of `list`, counted from `origin`.
    ///
    /// The list is not empty, and the distance between any two of its numbers fits in an `i64`. The
    /// origin is 0 or the first of them.
    pub const fn describe(
        &mut self,
        list: &[i64],
        unit: Subtree,
        origin: i64,
        Buffers { chains, starts }: Buffers<'_>,
    ) -> Subtree {
        let unit_prices = UnitPrices::new(&self.prices, unit.cost, self.out.node(unit.id));
        let found = if progressions::is_even(list) {
            Some(self.progression(list, unit, origin))
        } else {
            let count = Scan::new(list, &unit_prices, chains).run(&mut self.table);
            let (found, chains) = chains.split_at_mut(count);
            let buffers = Buffers { chains, starts };
            if count == 1 && found[0].start() == 0 && found[0].end() == list.len() {
                Some(self.chain(list, found[0].block(), unit, origin, buffers))
            } else if self.prices.strc < NEVER {
                self.pieces(list, found, unit, origin, buffers)
            } else {
                None
            }
        };
        let plain = self.prices.idx + self.prices.lookups(list.len() as u64) + unit.cost;
        match found {
            Some(found) if found.cost <= plain => found,
            _ => Subtree { id: indexed(list, unit.id, origin, self.out), cost: plain },
        }
    }

    /// Describes a list that is evenly spaced.
    const fn progression(&mut self, list: &[i64], unit: Subtree, origin: i64) -> Subtree {
        let stride = if let [first, second, ..] = list { *second - *first } else { 0 };
        let all = unit.repeated(list.len() as u64, stride, &self.prices, self.out);
        if list[0] == origin {
            return all;
        }
        let cost = all.cost + price!(self.prices, idx(1));
        Subtree { id: self.out.shift(list[0] - origin, all.id), cost }
    }

    /// Describes a list that is copies of its first `block` numbers.
    const fn chain(
        &mut self,
        list: &[i64],
        block: usize,
        unit: Subtree,
        origin: i64,
        Buffers { chains, starts }: Buffers<'_>,
    ) -> Subtree {
        let (count, mut copy) = (list.len() / block, 0);
        while copy < count {
            starts[copy] = list[copy * block];
            copy += 1;
        }
        // A node with indices absorbs the shift at no cost, but a `vec` has no indices. So if the
        // starts become a `vec`, the shift goes into the block.
        let is_loop = progressions::is_even(starts.split_at(count).0);
        let (inner, outer) = if is_loop { (origin, list[0]) } else { (list[0], origin) };
        // The block and the starts are each at most half of the list, so the buffer holds both.
        let (own, starts) = starts.split_at_mut(count);
        let block = self.describe(list.split_at(block).0, unit, inner, Buffers { chains, starts });
        self.describe(own, block, outer, Buffers { chains, starts })
    }

    /// Describes a list as a `strc` of its chains and of what lies between them. It builds nothing if
    /// that would be only one `idx`.
    const fn pieces(
        &mut self,
        list: &[i64],
        mut found: &[Chain],
        unit: Subtree,
        origin: i64,
        Buffers { chains, starts }: Buffers<'_>,
    ) -> Option<Subtree> {
        let unit_prices = UnitPrices::new(&self.prices, unit.cost, self.out.node(unit.id));
        let (mark, mut cost, mut at) = (self.out.mark(), self.prices.strc, 0);
        while at < list.len() && !self.out.has_failed() {
            let next_chain = if let [chain, ..] = found { chain.start() } else { list.len() };
            if let [chain, rest @ ..] = found
                && at == next_chain
            {
                let copies = list.split_at(chain.end()).0.split_at(at).1;
                let buffers = Buffers { chains, starts };
                let piece = self.chain(copies, chain.block(), unit, copies[0], buffers);
                cost += self.push(piece, copies[0] - origin);
                (at, found) = (chain.end(), rest);
                continue;
            }
            let before = list.split_at(next_chain).0;
            let Split { listed_end, end } = unit_prices.split(before, at);
            if listed_end - at == list.len() {
                return None;
            }
            if listed_end > at {
                let indices = list.split_at(listed_end).0.split_at(at).1;
                let id = indexed(indices, unit.id, list[at], self.out);
                let own = self.prices.idx + self.prices.lookups(indices.len() as u64);
                cost += self.push(Subtree { id, cost: own + unit.cost }, list[at] - origin);
                at = listed_end;
            }
            while at < end {
                let (len, stride) = unit_prices.progression(before, at, next_chain);
                let piece = unit.repeated(len as u64, stride, &self.prices, self.out);
                cost += self.push(piece, list[at] - origin);
                at += len;
            }
        }
        Some(Subtree { id: self.out.strc(mark), cost })
    }

    /// Adds a child to the open `strc`, and gives what that adds to its cost.
    const fn push(&mut self, child: Subtree, index: i64) -> Cost {
        self.out.push_child(index, child.id);
        self.prices.per_piece + child.cost
    }
}
