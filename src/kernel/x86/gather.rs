//! Packing strided words with fewer stores, by SSE2.
//!
//! Four words of 4 bytes are loaded one by one, joined in a register, and stored together. The
//! compiler does that by itself for some loops, but not once it has unrolled a short one.

use core::arch::asm;

use crate::kernel::{Cursor, Loop, MAX_UNROLLED, Offset};

/// Below this many runs, or this many bytes, plain moves are as fast.
const MIN_RUNS: usize = 16;
const MIN_BYTES: usize = 128;

/// Copies the first runs of a loop if they are words, and gives their number.
///
/// # Safety
///
/// The cursor is valid for the loop, and its runs of `bytes` are adjacent at the target.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn gather_runs(bytes: usize, runs: Loop, cursor: Cursor) -> usize {
    let stride = runs.stride.source;
    let groups = |size: usize| {
        Loop::new(runs.count / size, Offset { source: stride, target: bytes as isize }.times(size))
    };
    // SAFETY: each group lies within the loop, and has runs of a length that its function takes.
    unsafe {
        match bytes {
            // The compiler loads a repeated word only once.
            _ if runs.count < MIN_RUNS || runs.count < MIN_BYTES / bytes || stride == 0 => 0,
            2 | 4 | 8 => {
                groups(4).for_each(
                    cursor,
                    #[inline(always)]
                    |cursor| gather_four(bytes, stride, cursor),
                );
                runs.count / 4 * 4
            }
            ..MAX_UNROLLED if bytes % 16 == 8 => {
                groups(2).for_each(
                    cursor,
                    #[inline(always)]
                    |cursor| gather_pair(bytes, stride, cursor),
                );
                runs.count / 2 * 2
            }
            _ => 0,
        }
    }
}

/// Packs four words by one or two stores.
///
/// # Safety
///
/// `bytes` is 2, 4 or 8, and the cursor is valid for the words, which lie `stride` apart.
#[inline(always)]
unsafe fn gather_four(bytes: usize, stride: isize, cursor: Cursor) {
    macro_rules! block {
        ($($line:literal),*; $($register:ident),*) => {
            asm!(
                $($line,)*
                from = in(reg) cursor.source, to = in(reg) cursor.target,
                one = in(reg) stride, three = in(reg) 3 * stride,
                $($register = out(xmm_reg) _,)* options(nostack, preserves_flags),
            )
        };
    }
    // SAFETY: each block copies just those words.
    unsafe {
        match bytes {
            2 => block!(
                "pxor {a}, {a}",
                "pinsrw {a}, word ptr [{from}], 0", "pinsrw {a}, word ptr [{from} + {one}], 1",
                "pinsrw {a}, word ptr [{from} + 2 * {one}], 2", "pinsrw {a}, word ptr [{from} + {three}], 3",
                "movq qword ptr [{to}], {a}"; a
            ),
            4 => block!(
                "movd {a}, dword ptr [{from}]", "movd {b}, dword ptr [{from} + {one}]", "punpckldq {a}, {b}",
                "movd {b}, dword ptr [{from} + 2 * {one}]", "movd {c}, dword ptr [{from} + {three}]",
                "punpckldq {b}, {c}", "punpcklqdq {a}, {b}", "movups [{to}], {a}"; a, b, c
            ),
            _ => block!(
                "movq {a}, qword ptr [{from}]", "movhps {a}, qword ptr [{from} + {one}]",
                "movq {b}, qword ptr [{from} + 2 * {one}]", "movhps {b}, qword ptr [{from} + {three}]",
                "movups [{to}], {a}", "movups [{to} + 16], {b}"; a, b
            ),
        }
    }
}

/// Packs two runs with stores of 16 bytes only. One store takes the last 8 bytes of the first run
/// and the first 8 of the second.
///
/// # Safety
///
/// `bytes` is one of 24, 40, … 120, and the cursor is valid for the runs, which lie `stride` apart.
#[inline(always)]
unsafe fn gather_pair(bytes: usize, stride: isize, cursor: Cursor) {
    // With the offsets in the instructions, a loop needs no registers but its two pointers.
    macro_rules! shared_store {
        ($($before:literal)*) => {
            match bytes - 8 {
                $($before => asm!(
                    "movq {a}, qword ptr [{from} + {before}]",
                    "movhps {a}, qword ptr [{from} + {stride}]",
                    "movups [{to} + {before}], {a}",
                    from = in(reg) cursor.source, to = in(reg) cursor.target, stride = in(reg) stride,
                    before = const $before, a = out(xmm_reg) _, options(nostack, preserves_flags),
                ),)*
                _ => unreachable!(),
            }
        };
    }
    let second = cursor.at(Offset { source: stride, target: bytes as isize });
    // SAFETY: the three copies make up the two runs.
    unsafe {
        cursor.copy_constant(bytes - 8);
        shared_store!(16 32 48 64 80 96 112);
        second.at(Offset::both(8)).copy_constant(bytes - 8);
    }
}
