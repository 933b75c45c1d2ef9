//! The registers of the transposing kernel.

use core::arch::asm;
use core::arch::x86_64::{__m128i, __m256i, _mm256_zeroupper};
use core::mem::MaybeUninit;

use crate::kernel::Cursor;
use crate::kernel::transpose::{Matrix, TransposeKernel, TransposeVector, transpose};

pub(super) const SSE2: &[TransposeKernel] = &[sse2::<16>(), sse2::<8>(), sse2::<4>(), sse2::<2>()];

/// The narrower blocks of SSE2 serve matrices with few rows. For bytes they are the only ones, since
/// a block of 16 vectors already fills the registers.
pub(super) const AVX2: &[TransposeKernel] =
    &[avx2::<8>(), avx2::<4>(), avx2::<2>(), SSE2[0], SSE2[1], SSE2[2], SSE2[3]];

const fn sse2<const COLUMNS: usize>() -> TransposeKernel {
    TransposeKernel::new::<Sse2>(COLUMNS, transpose::<Sse2, COLUMNS>)
}

const fn avx2<const COLUMNS: usize>() -> TransposeKernel {
    TransposeKernel::new::<Avx2>(COLUMNS, transpose_avx2::<COLUMNS>)
}

/// # Safety
///
/// As for [`transpose`].
#[target_feature(enable = "avx2")]
unsafe fn transpose_avx2<const COLUMNS: usize>(matrix: &Matrix<'_>, cursor: Cursor) {
    // SAFETY: the caller vouches for the same.
    unsafe { transpose::<Avx2, COLUMNS>(matrix, cursor) };
    _mm256_zeroupper();
}

/// Calls a macro with the suffix of the unpack instructions for entries of some size.
macro_rules! by_suffix {
    ($entry_bytes:expr, $block:ident) => {
        match $entry_bytes {
            1 => $block!("bw"),
            2 => $block!("wd"),
            4 => $block!("dq"),
            _ => $block!("qdq"),
        }
    };
}

#[derive(Clone, Copy)]
struct Sse2(MaybeUninit<__m128i>);

impl TransposeVector for Sse2 {
    const LANES: usize = 1;

    #[inline]
    unsafe fn load(source: *const u8, offset: impl Fn(usize) -> isize) -> Self {
        // SAFETY: the caller vouches for the source.
        unsafe { source.wrapping_offset(offset(0)).cast::<Self>().read_unaligned() }
    }

    #[inline]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    #[inline]
    unsafe fn interleave(self, other: Self, entry_bytes: usize) -> (Self, Self) {
        let (mut low, mut high) = (self.0, self.0);
        macro_rules! block {
            ($suffix:literal) => {
                asm!(
                    concat!("punpckl", $suffix, " {low}, {other}"),
                    concat!("punpckh", $suffix, " {high}, {other}"),
                    low = inout(xmm_reg) low, high = inout(xmm_reg) high, other = in(xmm_reg) other.0,
                    options(pure, nomem, nostack, preserves_flags),
                )
            };
        }
        // SAFETY: every x86-64 processor has these instructions, which only change registers.
        unsafe { by_suffix!(entry_bytes, block) };
        (Self(low), Self(high))
    }
}

#[derive(Clone, Copy)]
struct Avx2(MaybeUninit<__m256i>);

impl TransposeVector for Avx2 {
    const LANES: usize = 2;

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn load(source: *const u8, offset: impl Fn(usize) -> isize) -> Self {
        let vector;
        // SAFETY: the caller vouches for both sources.
        unsafe {
            asm!(
                "vmovdqu {vector:x}, [{source} + {low}]", "vinserti128 {vector}, {vector}, [{source} + {high}], 1",
                source = in(reg) source, low = in(reg) offset(0), high = in(reg) offset(1),
                vector = out(ymm_reg) vector,
                options(readonly, nostack, preserves_flags),
            );
        }
        Self(vector)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn interleave(self, other: Self, entry_bytes: usize) -> (Self, Self) {
        let (low, high);
        macro_rules! block {
            ($suffix:literal) => {
                asm!(
                    concat!("vpunpckl", $suffix, " {low}, {this}, {other}"),
                    concat!("vpunpckh", $suffix, " {high}, {this}, {other}"),
                    this = in(ymm_reg) self.0, other = in(ymm_reg) other.0,
                    low = out(ymm_reg) low, high = lateout(ymm_reg) high,
                    options(pure, nomem, nostack, preserves_flags),
                )
            };
        }
        // SAFETY: the caller vouches for AVX2, and the instructions only change registers.
        unsafe { by_suffix!(entry_bytes, block) };
        (Self(low), Self(high))
    }
}
