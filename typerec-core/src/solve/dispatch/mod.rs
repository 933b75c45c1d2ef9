//! The one place that says which solver runs when. Solvers never call each other.
//!
//! There are three kinds of input. For each, the solvers below run in order until a tree is proved to
//! be of least cost. The result is the cheapest tree of any of them, with the highest lower bound.
//!
//! **A description** ([`source_tree`]) is a tree that is not flattened. Const evaluation has only this.
//!
//! 1. The nest solver, if the tree is a loop nest.
//! 2. The search over runs and the table, if it has few runs or few displacements ([`exact`]).
//! 3. A draft and its refinement, if the steps cover the tree's words ([`heuristic`]).
//! 4. The linear pass, if the tree is one table of up to a few thousand entries.
//! 5. The tree as it was written, if the options allow its constructors.
//!
//! **A flat list** (`list`) is what `reconstruct` takes.
//!
//! 1. The nest solver, if the list is a loop nest.
//! 2. If it has few runs, a short search, and then those runs as a description.
//! 3. The search.
//! 4. The table, if the budget covers the square of the length.
//! 5. The linear pass, whatever the budget.
//!
//! **A tree** (`tree`) is what `normalize` takes.
//!
//! 1. The tree as a description, unless its list is about as short and the budget covers that.
//! 2. The search on a few iterations, if the result so far is a long loop.
//! 3. Its flat list, if the budget covers that or it is not much longer than the tree's words.
//! 4. The tree rewritten node by node in the allowed constructors, whatever the budget.
//! 5. The tree as it was written, if the options allow its constructors.
//!
//! Any solver may run out of steps or room, but the linear pass and the rewriting need neither budget
//! nor scratch of a fixed size. So a list or a tree always gets a correct result, unless it can't be
//! written within the limits at all.

mod exact;
#[cfg(feature = "alloc")]
mod heap;
mod heuristic;
#[cfg(feature = "alloc")]
pub(super) mod list;
pub mod source_tree;
#[cfg(feature = "alloc")]
pub(super) mod tree;
