//! The NEON register, for the shuffle kernel and the transposing kernel.
//!
//! `tbl` permutes the bytes of a vector. `tbx` does the same, but leaves a byte of its result alone
//! where the control is out of range, which merges one window into the others.

use core::arch::aarch64::{uint8x16_t, vandq_u8, vcltzq_s8, vld1q_u8, vreinterpretq_s8_u8};
use core::arch::asm;
use core::mem::MaybeUninit;

use crate::kernel::shuffle::{ShuffleKernel, ShuffleVector, Window, shuffle};
use crate::kernel::transpose::{TransposeKernel, TransposeVector, transpose};

/// The cycles were not measured on Arm. They are those of SSSE3, whose vectors are as wide.
pub(super) const SHUFFLE: ShuffleKernel = ShuffleKernel {
    source_width: Neon::WIDTH,
    target_width: Neon::WIDTH,
    is_masked: false,
    window_cycles: 0.6,
    store_cycles: 0.8,
    partial_store_cycles: 1.4,
    copy: shuffle::<Neon>,
    square: None,
};

pub(super) const TRANSPOSES: &[TransposeKernel] = &[
    TransposeKernel::new::<Neon>(16, transpose::<Neon, 16>),
    TransposeKernel::new::<Neon>(8, transpose::<Neon, 8>),
    TransposeKernel::new::<Neon>(4, transpose::<Neon, 4>),
    TransposeKernel::new::<Neon>(2, transpose::<Neon, 2>),
];

#[derive(Clone, Copy)]
struct Neon(MaybeUninit<uint8x16_t>);

impl Neon {
    /// # Safety
    ///
    /// 16 bytes may be read at `source`.
    #[inline]
    unsafe fn read(source: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes, and a `MaybeUninit` holds any.
        unsafe { source.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    ///
    /// 16 bytes may be written at `target`.
    #[inline]
    unsafe fn write(self, target: *mut u8) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { target.cast::<Self>().write_unaligned(self) }
    }
}

impl ShuffleVector for Neon {
    const WIDTH: usize = 16;
    type Control = uint8x16_t;
    /// All bits are set in the bytes that keep their value.
    type Mask = uint8x16_t;

    #[inline]
    unsafe fn control(window: &Window) -> uint8x16_t {
        // SAFETY: a control has 64 bytes.
        unsafe { vld1q_u8(window.control.as_ptr()) }
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn mask(controls: &[uint8x16_t], _: u64) -> uint8x16_t {
        let all = controls.iter().fold(controls[0], |all, &control| vandq_u8(all, control));
        vcltzq_s8(vreinterpretq_s8_u8(all))
    }

    #[inline]
    unsafe fn first(source: *const u8, control: uint8x16_t) -> Self {
        let vector;
        // SAFETY: the caller vouches for the window, and the instruction only changes a register.
        unsafe {
            asm!(
                "tbl {vector:v}.16b, {{{window:v}.16b}}, {control:v}.16b",
                window = in(vreg) Self::read(source).0, control = in(vreg) control,
                vector = lateout(vreg) vector, options(pure, nomem, nostack, preserves_flags),
            );
        }
        Self(vector)
    }

    #[inline]
    unsafe fn merge(mut self, source: *const u8, control: uint8x16_t) -> Self {
        // SAFETY: as in `first`.
        unsafe {
            asm!(
                "tbx {vector:v}.16b, {{{window:v}.16b}}, {control:v}.16b",
                window = in(vreg) Self::read(source).0, control = in(vreg) control,
                vector = inout(vreg) self.0, options(pure, nomem, nostack, preserves_flags),
            );
        }
        self
    }

    #[inline]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { self.write(target) }
    }

    #[inline]
    unsafe fn store_part(mut self, target: *mut u8, kept: uint8x16_t) {
        // SAFETY: the caller vouches for the whole vector.
        unsafe {
            asm!(
                "bit {vector:v}.16b, {old:v}.16b, {kept:v}.16b",
                old = in(vreg) Self::read(target).0, kept = in(vreg) kept,
                vector = inout(vreg) self.0, options(pure, nomem, nostack, preserves_flags),
            );
            self.write(target);
        }
    }
}

impl TransposeVector for Neon {
    const LANES: usize = 1;

    #[inline]
    unsafe fn load(source: *const u8, offset: impl Fn(usize) -> isize) -> Self {
        // SAFETY: the caller vouches for the source.
        unsafe { Self::read(source.wrapping_offset(offset(0))) }
    }

    #[inline]
    unsafe fn store(self, target: *mut u8) {
        // SAFETY: the caller vouches for the target.
        unsafe { self.write(target) }
    }

    #[inline]
    unsafe fn interleave(self, other: Self, entry_bytes: usize) -> (Self, Self) {
        let (low, high);
        macro_rules! block {
            ($shape:literal) => {
                asm!(
                    concat!("zip1 {low:v}", $shape, ", {this:v}", $shape, ", {other:v}", $shape),
                    concat!("zip2 {high:v}", $shape, ", {this:v}", $shape, ", {other:v}", $shape),
                    this = in(vreg) self.0, other = in(vreg) other.0,
                    low = out(vreg) low, high = lateout(vreg) high,
                    options(pure, nomem, nostack, preserves_flags),
                )
            };
        }
        // SAFETY: the target has NEON, and the instructions only change registers.
        unsafe {
            match entry_bytes {
                1 => block!(".16b"),
                2 => block!(".8h"),
                4 => block!(".4s"),
                _ => block!(".2d"),
            }
        }
        (Self(low), Self(high))
    }
}
