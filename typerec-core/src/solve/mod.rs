//! Finding the least-cost tree. docs/algorithm.md and the pages that it links argue their rules.
//!
//! - `search` takes long flat lists, and needs an allocator.
//! - [`table`] takes short flat lists, and gives the worst-case bound.
//! - [`symbolic`] takes trees, and never visits each displacement of a large one.

mod copies;
mod lattice;
#[cfg(feature = "alloc")]
mod normalize;
mod prices;
#[cfg(feature = "alloc")]
mod reconstruct;
#[cfg(feature = "alloc")]
pub mod search;
#[cfg(feature = "alloc")]
mod solution;
pub mod symbolic;
pub mod table;

pub use prices::{Cost, NEVER};
#[cfg(feature = "alloc")]
pub use {
    normalize::normalize,
    reconstruct::{reconstruct, reconstruct_with_progress},
    solution::Solution,
};

pub use crate::tree::MAX_LIST_LEN;
use crate::tree::NodeId;

/// The default budget of the proc macro, which runs unoptimized.
pub const MACRO_BUDGET: u64 = 40_000_000;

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

/// Splits `len` words off the front of some scratch memory.
#[allow(clippy::mem_replace_with_default, reason = "`mem::take` is not const")]
const fn take<'a>(scratch: &mut &'a mut [i64], len: usize) -> &'a mut [i64] {
    let (front, rest) = core::mem::replace(scratch, &mut []).split_at_mut(len);
    *scratch = rest;
    front
}
