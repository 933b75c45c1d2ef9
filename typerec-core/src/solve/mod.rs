//! Finding the least-cost tree. docs/algorithm.md and the pages that it links argue their rules.
//!
//! `dispatch` says which solver runs when, and is the place to start reading. The solvers are:
//!
//! - `search`, which is exact on long flat lists, and needs an allocator;
//! - [`table`], which is exact on short flat lists, and gives the worst-case bound;
//! - `nest`, `runs` and `heuristic`, which take trees, and never visit each displacement of a large one;
//! - [`linear`] and `rewrite`, which prove nothing, but give a tree for any list or tree in linear time.

mod copies;
pub mod dispatch;
mod heuristic;
mod lattice;
pub mod linear;
mod nest;
mod prices;
#[cfg(feature = "alloc")]
mod rewrite;
mod runs;
#[cfg(feature = "alloc")]
pub mod search;
mod shift;
#[cfg(feature = "alloc")]
mod solution;
pub mod table;

pub use prices::{Cost, NEVER};
#[cfg(feature = "alloc")]
pub use {
    dispatch::list::{reconstruct, reconstruct_with_progress},
    dispatch::tree::normalize,
    solution::Solution,
};

use crate::integers::max;
use crate::tree::NodeId;

/// The default budget of the proc macro, which runs unoptimized.
pub const MACRO_BUDGET: u64 = 40_000_000;

/// The steps of optional work in const evaluation. With the work that every sketch takes, this
/// stays below the two million at which rustc gives up.
pub const CONST_STEPS: i64 = 500_000;

/// The longest list in a node of the nest and runs solvers. It binds only if lookups are nearly free.
const MAX_ENTRIES: u64 = 2048;

/// A tree in a builder, and what is proved about it.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// The root.
    pub root: NodeId,
    /// The cost of the tree.
    pub cost: Cost,
    /// A cost that no tree is below.
    pub lower_bound: Cost,
}

impl Found {
    /// The cheaper tree, or this one, with the higher bound.
    const fn or(self, other: Self) -> Self {
        let lower_bound = max(self.lower_bound, other.lower_bound);
        Self { lower_bound, ..if other.cost < self.cost { other } else { self } }
    }
}

/// Splits `len` words off the front of some scratch memory.
#[allow(clippy::mem_replace_with_default, reason = "`mem::take` is not const")]
const fn take<'a>(scratch: &mut &'a mut [i64], len: usize) -> &'a mut [i64] {
    let (front, rest) = core::mem::replace(scratch, &mut []).split_at_mut(len);
    *scratch = rest;
    front
}
