//! The kernels that every target has. They copy run by run, with plain moves.
//!
//! Each is generic over the length of its runs. A static list inlines it with a constant length.
//! For a length that is known only at run time, `lengths` has one instance for each class of lengths.

mod lengths;
mod strided;
mod tables;

pub(crate) use lengths::{RunTableKernel, StridedKernel, run_table_kernel, strided_kernel};
pub(crate) use strided::{copy_constant_runs, copy_run};
pub(crate) use tables::{copy_ragged, copy_run_table};
