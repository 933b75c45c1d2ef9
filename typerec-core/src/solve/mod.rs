//! Finding the least-cost tree.

#[cfg(feature = "alloc")]
mod solution;
pub mod symbolic;

#[cfg(feature = "alloc")]
pub use solution::{Solution, normalize, reconstruct, reconstruct_with_progress};

/// The most displacements that a flat list may have.
pub const MAX_LIST_LEN: usize = 1 << 25;

/// The default budget of the proc macro, which runs unoptimized.
pub const MACRO_BUDGET: u64 = 40_000_000;
