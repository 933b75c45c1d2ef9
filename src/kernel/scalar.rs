//! The architecture of all targets that have no vector kernels.

use super::architecture::{Architecture, VectorKernels};

pub(crate) struct Native;

impl Architecture for Native {}

/// The instruction sets that there are kernels for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstructionSet {
    /// Plain Rust.
    Portable,
}

impl InstructionSet {
    /// All sets, in the order of their declaration. Each includes those before it.
    pub const ALL: [Self; 1] = [Self::Portable];

    /// The set that the kernels use.
    #[inline(always)]
    pub fn current() -> Self {
        Self::Portable
    }

    /// For tests and benchmarks: keeps all threads to this set or a lesser one, and gives the set
    /// that is then in use.
    pub fn limit(self) -> Self {
        self
    }

    pub(crate) const fn kernels(self) -> VectorKernels {
        VectorKernels::NONE
    }
}
