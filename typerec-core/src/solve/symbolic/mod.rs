//! The solvers that work on a tree's description, and never visit each displacement of a large one.
//!
//! `nest` and `runs` are exact, and `compose` is a heuristic. The module `dispatch` chooses among them.

pub(super) mod compose;
pub(super) mod nest;
pub(super) mod runs;

pub use nest::Nest;

// The entry points of const evaluation, under the paths by which other crates know them.
pub use super::dispatch::description::{CONST_STEPS, allows_strc, scratch_words, solve};

/// The longest list in a node of an exact solver here. It binds only if lookups are nearly free.
pub(super) const MAX_ENTRIES: u64 = 2048;
