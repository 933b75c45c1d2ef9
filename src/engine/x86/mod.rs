//! The vector kernels of x86-64.

pub(super) mod detect;
pub(super) mod mask;
pub(super) mod runs;
pub(super) mod shuffle;
pub(super) mod transpose;
