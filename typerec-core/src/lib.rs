//! Type trees, the solver and copy plans behind `typerec`.
//!
//! This crate is internal: depend on `typerec`, which re-exports what is supported. Packers trust
//! the bounds in a tree, so safe code can make one only through `tree::build`, which checks them.
//!
//! Whatever const evaluation needs is a `const fn` that works in a slice lent by its caller, so the
//! same code serves the proc macro, const evaluation and run time.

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
