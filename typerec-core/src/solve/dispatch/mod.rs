//! The one place that says which solver runs when. Solvers never call each other, except that
//! `rewrite` uses the linear pass.
//!
//! There are three entry points that can prove. For each, the solvers below run in order until a tree is proved to
//! be of least cost. The result is the cheapest tree of any of them, with the highest lower bound.
//!
//! **[`source_tree::solve`]** works on a tree without flattening it. Const evaluation has only
//! this.
//!
//! 1. The nest solver, if the tree is a loop nest.
//! 2. The runs solver if it has few runs, and the table if it has few displacements (`small`).
//! 3. The greedy tree and the local search, if the steps cover the tree's words (`heuristic`).
//! 4. The linear pass, if the tree is one `idx` of up to 8,192 entries.
//! 5. The tree as it was written, if the options allow its constructors.
//!
//! **`reconstruct`** (`list`) takes a flat list.
//!
//! 1. The nest solver, if the list is a loop nest.
//! 2. If it is long and has few runs, a short search, and then those runs as a source tree.
//! 3. The search.
//! 4. The table, if the budget is well above the square of the length.
//! 5. The linear pass, whatever the budget.
//!
//! **`normalize`** (`tree`) takes a tree.
//!
//! 1. The solvers of a source tree, unless its list is about as short as the tree and the budget
//!    covers that list.
//! 2. The search on a few iterations, if the result so far is a long loop.
//! 3. The solvers of a flat list, if the budget covers that or it is not much longer than the
//!    tree's words.
//! 4. The tree rewritten node by node in the allowed constructors, whatever the budget.
//! 5. The tree as it was written, if the options allow its constructors.
//!
//! Any solver may run out of steps or memory, but the linear pass and the rewriting need neither a
//! budget nor scratch of a fixed size. So `reconstruct` and `normalize` always give a correct tree,
//! unless none fits the limits.
//!
//! **`tree_of_plan`** (`plan`) runs only those two, for a `CompiledList` that was made with no tree.

#[cfg(feature = "alloc")]
mod heap;
mod heuristic;
#[cfg(feature = "alloc")]
pub(super) mod list;
#[cfg(feature = "alloc")]
pub(super) mod plan;
mod small;
pub mod source_tree;
#[cfg(feature = "alloc")]
pub(super) mod tree;
