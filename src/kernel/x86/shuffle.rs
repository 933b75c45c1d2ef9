//! The registers of the shuffle kernel.
//!
//! `pshufb` gives 0 for a control byte whose top bit is set, so SSSE3 and AVX2 join windows by `or`.
//! It can't cross the halves of an AVX2 register, so a window of 16 bytes is loaded into both.

use core::arch::asm;
use core::arch::x86_64::{
    __m128i, __m256i, __m512i, _mm_and_si128, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_setzero_si128,
    _mm256_and_si256, _mm256_loadu_si256, _mm512_loadu_si512, _mm512_mask_add_epi8, _mm512_set1_epi8,
};
use core::mem::MaybeUninit;

use crate::kernel::shuffle::{ShuffleKernel, ShuffleVector, SquareVector, Window, shuffle, square};
use crate::kernel::{Cursor, Loop};

pub(super) const SSSE3: ShuffleKernel = ShuffleKernel {
    source_width: 16,
    target_width: Ssse3::WIDTH,
    is_masked: false,
    window_cycles: 0.6,
    store_cycles: 0.8,
    partial_store_cycles: 1.4,
    copy: shuffle_ssse3,
    square: None,
};

pub(super) const AVX2: ShuffleKernel = ShuffleKernel {
    source_width: 16,
    target_width: Avx2::WIDTH,
    is_masked: false,
    window_cycles: 0.6,
    store_cycles: 1.2,
    partial_store_cycles: 2.0,
    copy: shuffle_avx2,
    square: None,
};

pub(super) const AVX512: ShuffleKernel = ShuffleKernel {
    source_width: 64,
    target_width: Avx512::WIDTH,
    is_masked: true,
    window_cycles: 2.0,
    store_cycles: 2.0,
    partial_store_cycles: 2.5,
    copy: shuffle_avx512,
    square: Some(square_avx512),
};

/// Defines the instance of a kernel for one register. It needs what that kernel needs.
macro_rules! instance {
    ($name:ident, $kernel:ident, $vector:ident, $features:literal) => {
        #[target_feature(enable = $features)]
        unsafe fn $name(windows: &[Window], inner: &Loop, outer: &Loop, cursor: Cursor) {
            // SAFETY: the caller vouches for the same.
            unsafe { $kernel::<$vector>(windows, inner, outer, cursor) }
        }
    };
}

instance!(shuffle_ssse3, shuffle, Ssse3, "ssse3");
instance!(shuffle_avx2, shuffle, Avx2, "avx2");
instance!(shuffle_avx512, shuffle, Avx512, "avx512bw,avx512vbmi");
instance!(square_avx512, square, Avx512, "avx512bw,avx512vbmi");

#[derive(Clone, Copy)]
struct Ssse3(MaybeUninit<__m128i>);

impl ShuffleVector for Ssse3 {
    const WIDTH: usize = 16;
    type Control = __m128i;
    /// All bits are set in the bytes that keep their value.
    type Mask = __m128i;

    #[inline]
    unsafe fn control(window: &Window) -> __m128i {
        // SAFETY: a control has 64 bytes.
        unsafe { _mm_loadu_si128(window.control.as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "ssse3")]
    unsafe fn mask(controls: &[__m128i], _: u64) -> __m128i {
        let all = controls.iter().fold(controls[0], |all, &control| _mm_and_si128(all, control));
        _mm_cmpgt_epi8(_mm_setzero_si128(), all)
    }

    #[inline]
    #[target_feature(enable = "ssse3")]
    unsafe fn first(source: *const u8, control: __m128i) -> Self {
        let vector;
        // SAFETY: the caller vouches for the window.
        unsafe {
            asm!(
                "movdqu {vector}, [{source}]", "pshufb {vector}, {control}",
                source = in(reg) source, control = in(xmm_reg) control, vector = out(xmm_reg) vector,
                options(readonly, nostack, preserves_flags),
            );
        }
        Self(vector)
    }

    #[inline]
    #[target_feature(enable = "ssse3")]
    unsafe fn merge(mut self, source: *const u8, control: __m128i) -> Self {
        // SAFETY: the caller vouches for the window.
        unsafe {
            asm!(
                "por {vector}, {other}",
                other = in(xmm_reg) Self::first(source, control).0, vector = inout(xmm_reg) self.0,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        self
    }

    #[inline]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    #[inline]
    unsafe fn store_part(self, target: *mut u8, kept: __m128i) {
        // SAFETY: the caller vouches for the whole vector. The bytes that are kept are 0 in `self`.
        unsafe {
            asm!(
                "movdqu {old}, [{target}]", "pand {old}, {kept}", "por {old}, {vector}",
                "movdqu [{target}], {old}",
                target = in(reg) target, kept = in(xmm_reg) kept, vector = in(xmm_reg) self.0,
                old = out(xmm_reg) _, options(nostack, preserves_flags),
            );
        }
    }
}

#[derive(Clone, Copy)]
struct Avx2(MaybeUninit<__m256i>);

impl ShuffleVector for Avx2 {
    const WIDTH: usize = 32;
    type Control = __m256i;
    /// The top bit is set in the bytes that keep their value.
    type Mask = __m256i;

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn control(window: &Window) -> __m256i {
        // SAFETY: a control has 64 bytes.
        unsafe { _mm256_loadu_si256(window.control.as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn mask(controls: &[__m256i], _: u64) -> __m256i {
        controls.iter().fold(controls[0], |all, &control| _mm256_and_si256(all, control))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn first(source: *const u8, control: __m256i) -> Self {
        let vector;
        // SAFETY: the caller vouches for the window.
        unsafe {
            asm!(
                "vbroadcasti128 {vector}, [{source}]", "vpshufb {vector}, {vector}, {control}",
                source = in(reg) source, control = in(ymm_reg) control, vector = out(ymm_reg) vector,
                options(readonly, nostack, preserves_flags),
            );
        }
        Self(vector)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn merge(mut self, source: *const u8, control: __m256i) -> Self {
        // SAFETY: the caller vouches for the window.
        unsafe {
            asm!(
                "vpor {vector}, {vector}, {other}",
                other = in(ymm_reg) Self::first(source, control).0, vector = inout(ymm_reg) self.0,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        self
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn store_part(self, target: *mut u8, kept: __m256i) {
        // SAFETY: the caller vouches for the whole vector.
        unsafe {
            asm!(
                "vpblendvb {vector}, {vector}, [{target}], {kept}", "vmovdqu [{target}], {vector}",
                target = in(reg) target, kept = in(ymm_reg) kept, vector = inout(ymm_reg) self.0 => _,
                options(nostack, preserves_flags),
            );
        }
    }
}

#[derive(Clone, Copy)]
struct Avx512(MaybeUninit<__m512i>);

#[derive(Clone, Copy)]
struct Avx512Control {
    indices: __m512i,
    loaded: u64,
    placed: u64,
}

/// Gives `bits` back in a mask register. The compiler would otherwise keep them in a general one,
/// and move them over in each turn of a loop.
#[inline]
#[target_feature(enable = "avx512bw")]
fn in_mask_register(mut bits: u64) -> u64 {
    // SAFETY: the block is empty.
    unsafe { asm!("/* {0} */", inout(kreg) bits, options(pure, nomem, nostack, preserves_flags)) };
    bits
}

impl ShuffleVector for Avx512 {
    const WIDTH: usize = 64;
    type Control = Avx512Control;
    /// A bit is set for each byte that is stored.
    type Mask = u64;

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn control(window: &Window) -> Avx512Control {
        // SAFETY: a control has 64 bytes.
        let indices = unsafe { _mm512_loadu_si512(window.control.as_ptr().cast()) };
        Avx512Control { indices, loaded: in_mask_register(window.loaded), placed: in_mask_register(window.placed) }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn mask(_: &[Avx512Control], placed: u64) -> u64 {
        in_mask_register(placed)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn first(source: *const u8, control: Avx512Control) -> Self {
        let vector;
        // SAFETY: the caller vouches for the bytes in the mask, and no others are accessed.
        unsafe {
            asm!(
                "vmovdqu8 {vector} {{{loaded}}} {{z}}, [{source}]",
                "vpermb {vector}, {indices}, {vector}",
                source = in(reg) source, indices = in(zmm_reg) control.indices,
                loaded = in(kreg) control.loaded, vector = out(zmm_reg) vector,
                options(readonly, nostack, preserves_flags),
            );
        }
        Self(vector)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn merge(mut self, source: *const u8, control: Avx512Control) -> Self {
        // SAFETY: as in `first`.
        unsafe {
            asm!(
                "vmovdqu8 {other} {{{loaded}}} {{z}}, [{source}]",
                "vpermb {vector} {{{placed}}}, {indices}, {other}",
                source = in(reg) source, indices = in(zmm_reg) control.indices,
                loaded = in(kreg) control.loaded, placed = in(kreg) control.placed,
                other = out(zmm_reg) _, vector = inout(zmm_reg) self.0,
                options(readonly, nostack, preserves_flags),
            );
        }
        self
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn store_part(self, target: *mut u8, stored: u64) {
        // SAFETY: the caller vouches for the bytes in the mask, and no others are accessed.
        unsafe {
            asm!(
                "vmovdqu8 [{target}] {{{stored}}}, {vector}",
                target = in(reg) target, stored = in(kreg) stored, vector = in(zmm_reg) self.0,
                options(nostack, preserves_flags),
            );
        }
    }
}

/// `vpermt2b` takes each byte from one of two vectors: the second if bit 6 of its index is set.
impl SquareVector for Avx512 {
    type Indices = __m512i;

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn pair_indices(first: &Window, second: &Window) -> __m512i {
        with_second_source(&first.control, second)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn add_indices(window: &Window) -> __m512i {
        const IN_PLACE: [u8; 64] = {
            let (mut indices, mut i) = ([0; 64], 0);
            while i < 64 {
                (indices[i], i) = (i as u8, i + 1);
            }
            indices
        };
        with_second_source(&IN_PLACE, window)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn load(source: *const u8) -> Self {
        // SAFETY: the caller vouches for the source.
        unsafe { source.cast::<Self>().read_unaligned() }
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn add(mut self, window: Self, indices: __m512i) -> Self {
        // SAFETY: the instruction only changes a register.
        unsafe {
            asm!(
                "vpermt2b {vector}, {indices}, {window}",
                vector = inout(zmm_reg) self.0, indices = in(zmm_reg) indices,
                window = in(zmm_reg) window.0, options(pure, nomem, nostack, preserves_flags),
            );
        }
        self
    }
}

/// The indices that take the bytes which a window places from the second vector, and all others from
/// the first.
#[inline]
#[target_feature(enable = "avx512bw")]
fn with_second_source(first: &[u8; 64], second: &Window) -> __m512i {
    // SAFETY: both have 64 bytes.
    let (first, control) =
        unsafe { (_mm512_loadu_si512(first.as_ptr().cast()), _mm512_loadu_si512(second.control.as_ptr().cast())) };
    _mm512_mask_add_epi8(first, second.placed, control, _mm512_set1_epi8(64))
}
