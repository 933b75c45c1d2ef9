//! The kernels of x86-64, for SSSE3, AVX2 and AVX-512.
//!
//! The compiler does not clear the upper halves of registers that only `asm!` blocks have used. A
//! kernel with such registers clears them itself, since the caller's SSE code would otherwise stall.

mod detect;
mod gather;
mod mask;
mod runs;
mod shuffle;
mod transpose;

use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

pub use detect::InstructionSet;

use super::architecture::{Architecture, LongRunsKernel, VectorKernels};
use super::run::{MAX_UNROLLED, max_inline};
use super::{Cursor, Loop, Table};

impl InstructionSet {
    pub(crate) const fn kernels(self) -> VectorKernels {
        let (shuffle, transposes, masks): (_, &[_], &[_]) = match self {
            Self::Portable => return VectorKernels::NONE,
            Self::Ssse3 => (shuffle::SSSE3, transpose::SSE2, &[]),
            Self::Avx2 => (shuffle::AVX2, transpose::AVX2, &[]),
            Self::Avx512 => (shuffle::AVX512, transpose::AVX2, mask::AVX512),
        };
        VectorKernels { shuffle: Some(shuffle), transposes, masks }
    }
}

pub(crate) struct Native;

impl Architecture for Native {
    #[inline(always)]
    fn prefetch(address: *const u8) {
        // SAFETY: the target has SSE, and a prefetch accesses nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }

    #[inline(always)]
    unsafe fn gather_runs(bytes: usize, runs: Loop, cursor: Cursor) -> usize {
        // SAFETY: the caller vouches for the same.
        unsafe { gather::gather_runs(bytes, runs, cursor) }
    }

    #[inline(always)]
    fn long_runs_kernel(bytes: usize, count: usize) -> Option<LongRunsKernel> {
        let repays_call = bytes > MAX_UNROLLED || count.saturating_mul(bytes) >= 512;
        if !repays_call || bytes > max_inline(64) {
            return None;
        }
        match InstructionSet::current() {
            InstructionSet::Avx512 if bytes > 128 => Some(runs::long_runs_avx512),
            InstructionSet::Avx512 | InstructionSet::Avx2 if bytes <= max_inline(32) => {
                Some(runs::long_runs_avx2)
            }
            _ => None,
        }
    }

    #[inline(always)]
    unsafe fn copy_ragged<const PACK: bool>(buckets: &Table<'_>, cursor: Cursor) -> bool {
        // SAFETY: the processor has the instruction set, and the caller vouches for the buckets.
        unsafe {
            match InstructionSet::current() {
                InstructionSet::Avx512 => runs::ragged_avx512::<PACK>(buckets, cursor),
                InstructionSet::Avx2 => runs::ragged_avx2::<PACK>(buckets, cursor),
                _ => return false,
            }
        }
        true
    }
}
