//! Type trees, the solver and copy plans behind `typerec`.
//!
//! This crate is internal: depend on `typerec`, which re-exports what is supported. Packers trust
//! the bounds in a tree, so safe code can make one only through `tree::build`, which checks them.
//!
//! Whatever const evaluation needs is a `const fn` that works in a slice lent by its caller, so the
//! same code serves the proc macro, const evaluation and run time.
//!
//! # What a first build compiles
//!
//! rustc generates code for an `#[inline]` function only in the crates that call it. So every
//! function of a part that few programs call at run time is `#[inline]`: the reader of index files
//! and the text notation. One function without it would compile all that it calls. The solvers are
//! not marked, since a program that calls them would optimize them again in each release build.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod cost;
pub mod error;
pub mod input;
mod integers;
pub mod notation;
pub mod options;
pub mod plan;
mod records;
pub mod solve;
pub mod tree;
