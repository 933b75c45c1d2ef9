//! Finding the least-cost tree. docs/internals/algorithm.md and the pages that it links have the
//! proofs.
//!
//! [`dispatch`] says which solver runs when, and is the place to start reading. Each solver's
//! `mod.rs` works through an example.
//!
//! | Solver | Input | Exact | In const evaluation |
//! |---|---|---|---|
//! | [`table`] | A short flat list | Yes | Yes |
//! | `search` | A flat list of any length | Yes | No |
//! | `nest` | A rectangular loop nest | Yes | Yes |
//! | `runs` | A few contiguous runs | Yes | Yes |
//! | `heuristic` | Any source tree | No | Yes |
//! | [`linear`] | Any flat list, whatever the budget | No | Yes |
//! | `rewrite` | Any tree, whatever the budget | No | No |
//!
//! The solvers share `prices` (what nodes cost), `copies` and `vecbuc` (the best node over copies
//! of a block) and `shift` (moving a tree to its first displacement).

mod copies;
pub mod dispatch;
mod heuristic;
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
mod vecbuc;

#[cfg(feature = "alloc")]
pub use dispatch::plan::tree_of_plan;
pub use prices::{Cost, NEVER};
#[cfg(feature = "alloc")]
pub use {dispatch::list::reconstruct, dispatch::tree::normalize, solution::Solution};

use crate::integers::max;
use crate::tree::NodeId;

/// The default budget of the proc macro, which runs unoptimized.
pub const MACRO_BUDGET: u64 = 40_000_000;

/// The steps that const evaluation may spend on improving a tree. Together with the work that every
/// source tree needs, this stays below the two million steps at which rustc gives up.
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
    /// A proved lower bound on the cost of any tree for the same list.
    pub lower_bound: Cost,
}

impl Found {
    /// The cheaper of two trees, with the higher of their bounds. A tie keeps `self`.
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
