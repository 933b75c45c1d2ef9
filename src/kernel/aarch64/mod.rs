//! The kernels of 64-bit Arm, for NEON.

mod neon;

use core::sync::atomic::{AtomicBool, Ordering};

use super::architecture::{Architecture, VectorKernels};

pub(crate) struct Native;

impl Architecture for Native {}

/// The instruction sets that there are kernels for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InstructionSet {
    /// Plain Rust.
    Portable,
    /// NEON, which the target has enabled.
    Neon,
}

static USES_NEON: AtomicBool = AtomicBool::new(true);

impl InstructionSet {
    /// All sets, in the order of their declaration. Each includes those before it.
    pub const ALL: [Self; 2] = [Self::Portable, Self::Neon];

    /// The set that the kernels use.
    #[inline(always)]
    pub fn current() -> Self {
        if USES_NEON.load(Ordering::Relaxed) { Self::Neon } else { Self::Portable }
    }

    /// For tests and benchmarks: keeps all threads to this set or a lesser one, and gives the set
    /// that is then in use.
    pub fn limit(self) -> Self {
        USES_NEON.store(self == Self::Neon, Ordering::Relaxed);
        self
    }

    pub(crate) const fn kernels(self) -> VectorKernels {
        match self {
            Self::Portable => VectorKernels::NONE,
            Self::Neon => VectorKernels {
                shuffle: Some(neon::SHUFFLE),
                transposes: neon::TRANSPOSES,
                masks: &[],
            },
        }
    }
}
