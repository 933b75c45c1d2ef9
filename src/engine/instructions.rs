//! Which vector instructions the kernels may use.

use super::if_x86;

/// The sets of instructions that there are kernels for. Each holds those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum InstructionSet {
    /// Plain Rust, on any target.
    Portable,
    /// SSSE3.
    Ssse3,
    /// AVX2.
    Avx2,
    /// AVX-512 with BW, VL, VBMI and VBMI2. No processor that has these slows down much for them.
    Avx512,
}

impl InstructionSet {
    /// All sets, from the least.
    pub const ALL: [Self; 4] = [Self::Portable, Self::Ssse3, Self::Avx2, Self::Avx512];

    /// The set that the kernels use.
    #[inline(always)]
    pub fn current() -> Self {
        if_x86!({ super::x86::detect::current() } else { Self::Portable })
    }

    /// For tests and benchmarks: keeps all threads to this set or a lesser one, and gives the set
    /// that is then in use. A set that is enabled at compile time stays in use.
    pub fn limit(self) -> Self {
        if_x86!({ super::x86::detect::limit(self) } else {});
        Self::current()
    }
}
