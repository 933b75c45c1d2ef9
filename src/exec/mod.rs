//! Running a copy plan: choosing a kernel for each step, and calling it.
//!
//! A plan counts elements. Once their size and the direction are known (a [`Transfer`]), `select`
//! chooses how to copy each step. Every step has a *plain* kernel, which copies its runs in order.
//! A nest of loops may instead get a *tiling*: a small tile of it is copied by one kernel, such as a
//! shuffle, and the remaining loops repeat that tile in an order that suits the cache.
//!
//! | Files | Job |
//! |---|---|
//! | `transfer`, `nest`, `moves` | A step, restated in bytes for source and target |
//! | `tile`, `schedule`, `cycles` | The candidate tilings, and an estimate of their time |
//! | `select` | The one place that chooses |
//! | `tiled` | Runs a tiling |
//! | `specialize`, `constant`, `records` | Static plans: choose in const evaluation, and inline the kernels |
//! | `interpret`, `compiled`, `kept` | Other plans: walk the steps, and keep their tilings |
//! | `executor`, `ranges` | What both kinds share: copying a part of a step |
//! | `visit` | Calls a closure for each displacement, instead of copying it |

#[cfg(feature = "alloc")]
mod compiled;
mod constant;
mod cycles;
mod executor;
mod interpret;
#[cfg(feature = "std")]
mod kept;
mod moves;
mod nest;
mod ranges;
pub(crate) mod records;
mod schedule;
mod select;
pub(crate) mod specialize;
mod tile;
mod tiled;
mod transfer;
pub(crate) mod visit;

#[cfg(feature = "alloc")]
pub(crate) use compiled::CompiledPlan;
pub(crate) use executor::Executor;
pub(crate) use interpret::{Interpreter, copy_between};
pub(crate) use ranges::copy_range;
pub use specialize::HasPlan;
pub use transfer::Repeats;
pub(crate) use transfer::Transfer;
