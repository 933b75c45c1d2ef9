//! Turning constants into static trees and copy plans, in const evaluation.
//!
//! A macro sees only tokens, so it can't know the value of `N` in `layout![for y in 0..N { N * y }]`,
//! or the offsets of a struct's fields. It emits constants instead, and rustc runs this module on
//! them:
//!
//! ```text
//! program and inputs -> source tree -+-> copy plan
//!                                    +-> least-cost tree
//! ```
//!
//! Each arrow is a constant of its own. rustc limits the steps of each constant, and evaluates only
//! those that are used, so code that only packs never pays for the solver.
//!
//! | Files | Job |
//! |---|---|
//! | `integer`, `inputs`, `words` | Read the user's constants and the macro's tables |
//! | `iter_call` | Tells the `iter` of a slice from a method of the user's |
//! | `numbers` | Reads the value of a Rust expression, also for `dyn_layout!` |
//! | `recording` | Holds the values of the Rust expressions that name loop variables |
//! | `program`, `error` | Evaluate a list to its source tree, or say what is wrong with it |
//! | `stage` | Holds the result of one arrow |
//! | `typed`, `deferred` | Chain the stages, for lists that a type stands for and for those that none can |
//! | `generated` | The traits of generated code, and the plan and the tree of any source tree |
//! | `solution` | Runs the solver, and stores its result as words |
//! | `capacity`, `static_slice` | The sizes of buffers, and slices of a computed length |

pub(crate) mod capacity;
mod deferred;
mod error;
mod generated;
mod inputs;
mod integer;
pub mod iter_call;
pub(crate) mod numbers;
mod program;
pub mod recording;
mod solution;
mod stage;
pub(crate) mod static_slice;
mod typed;
mod words;

pub use deferred::{Deferred, PlanFn, SolutionFn};
pub use generated::{GeneratedList, HasSourceTree, HasTree, Lowered, Solved};

/// What generated code calls.
pub(crate) mod private {
    pub use typerec_core::input::list::Program;

    pub use super::integer::{Lifted, Table, entries, integer, probe};
    pub use super::program::vocabulary;
    pub use super::stage::Stage;
    pub use super::typed::{Anonymous, Checked, ListInputs};
    pub use super::words::from_little_endian;
    pub use super::{Deferred, GeneratedList, HasSourceTree, HasTree, Lowered, Solved};
    pub use super::{iter_call, recording};
}
