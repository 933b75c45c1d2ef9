//! Transposing small matrices in registers, each from memory to memory in one `asm!` block.
//!
//! Interleaving row `i` with row `i + n/2`, then with row `i + n/4`, and so on, transposes a square
//! of `n` rows. AVX2 does that for two squares at once, one in each half of its registers. Bytes are
//! first paired up with those of the next row, and then transposed as 16-bit words.

use core::arch::asm;

use crate::engine::InstructionSet;
use crate::engine::tiles::Matrix;

/// The instructions that load register `$r` with the next row, or, for bytes, the next two.
#[rustfmt::skip]
macro_rules! load {
    (sse, bytes, $r:literal) => { concat!(
        "movq xmm", $r, ", qword ptr [{from}]\n movq xmm8, qword ptr [{from} + {from_pitch}]\n",
        "punpcklbw xmm", $r, ", xmm8\n lea {from}, [{from} + 2 * {from_pitch}]\n",
    ) };
    (sse, words, $r:literal) => { concat!("movdqu xmm", $r, ", [{from}]\n add {from}, {from_pitch}\n") };
    (avx, words, $r:literal) => { concat!("vmovdqu xmm", $r, ", [{from}]\n add {from}, {from_pitch}\n") };
}

/// The instructions that load the upper half of register `$r` with the next row.
#[rustfmt::skip]
macro_rules! load_upper {
    (sse, $r:literal) => { "" };
    (avx, $r:literal) => {
        concat!("vinserti128 ymm", $r, ", ymm", $r, ", [{from}], 1\n add {from}, {from_pitch}\n")
    };
}

/// The instructions that interleave two registers by `$unit`: low halves to `$a`, high ones to `$b`.
#[rustfmt::skip]
macro_rules! interleave {
    (sse, $unit:literal, $a:literal, $b:literal) => { concat!(
        "movdqa xmm8, xmm", $a, "\n punpckl", $unit, " xmm", $a, ", xmm", $b, "\n",
        "punpckh", $unit, " xmm8, xmm", $b, "\n movdqa xmm", $b, ", xmm8\n",
    ) };
    (avx, $unit:literal, $a:literal, $b:literal) => { concat!(
        "vpunpckh", $unit, " ymm8, ymm", $a, ", ymm", $b, "\n",
        "vpunpckl", $unit, " ymm", $a, ", ymm", $a, ", ymm", $b, "\n vmovdqa ymm", $b, ", ymm8\n",
    ) };
}

/// The instructions that store register `$r` as the next row.
#[rustfmt::skip]
macro_rules! store {
    (sse, $r:literal) => { concat!("movdqu [{to}], xmm", $r, "\n add {to}, {to_pitch}\n") };
    (avx, $r:literal) => { concat!("vmovdqu [{to}], ymm", $r, "\n add {to}, {to_pitch}\n") };
}

/// What a kernel does before it returns.
macro_rules! leave {
    (sse) => {};
    (avx) => {
        core::arch::x86_64::_mm256_zeroupper()
    };
}

/// Defines a function that transposes a matrix of runs of `$bytes`, in pieces of `$piece`. A piece is
/// one block, or a few side by side.
macro_rules! kernel {
    ($name:ident, $feature:literal, $set:ident, $loads:ident, $bytes:literal, $piece:expr, $unit:literal, 2) => {
        kernel!($name, $feature, $set, $loads, $bytes, $piece, $unit, [0 1], [0 1]);
    };
    ($name:ident, $feature:literal, $set:ident, $loads:ident, $bytes:literal, $piece:expr, $unit:literal, 4) => {
        kernel!($name, $feature, $set, $loads, $bytes, $piece, $unit, [0 1 2 3], [0 2, 1 3, 0 1, 2 3]);
    };
    ($name:ident, $feature:literal, $set:ident, $loads:ident, $bytes:literal, $piece:expr, $unit:literal, 8) => {
        kernel!($name, $feature, $set, $loads, $bytes, $piece, $unit, [0 1 2 3 4 5 6 7],
            [0 4, 1 5, 2 6, 3 7, 0 2, 1 3, 4 6, 5 7, 0 1, 2 3, 4 5, 6 7]);
    };
    ($name:ident, $feature:literal, $set:ident, $loads:ident, $bytes:literal, $piece:expr, $unit:literal,
     [$($r:literal)*], [$($a:literal $b:literal),*]) => {
        /// # Safety
        ///
        /// As for [`transpose`].
        #[target_feature(enable = $feature)]
        #[inline]
        unsafe fn $name(matrix: &Matrix) -> bool {
            let (from_pitch, to_pitch) = (matrix.written.source, matrix.read.target);
            // SAFETY: the block copies runs of one piece, which lies within the matrix.
            let block = |from: *const u8, to: *mut u8| unsafe {
                asm!(
                    $(load!($set, $loads, $r),)* $(load_upper!($set, $r),)*
                    $(interleave!($set, $unit, $a, $b),)* $(store!($set, $r),)*
                    from = inout(reg) from => _, to = inout(reg) to => _,
                    from_pitch = in(reg) from_pitch, to_pitch = in(reg) to_pitch,
                    out("ymm0") _, out("ymm1") _, out("ymm2") _, out("ymm3") _, out("ymm4") _,
                    out("ymm5") _, out("ymm6") _, out("ymm7") _, out("ymm8") _,
                    options(nostack),
                );
            };
            let (across, along): (usize, usize) = $piece;
            let is_done = matrix.for_each_piece($bytes, (across, along), |from, to| {
                let rows = [$($r),*].len();
                let mut i = 0;
                while i < across {
                    block(from.wrapping_add(i * $bytes), to.wrapping_offset(i as isize * to_pitch));
                    i += rows;
                }
            });
            leave!($set);
            is_done
        }
    };
}

kernel!(sse_1, "sse2", sse, bytes, 1, (8, 16), "wd", 8);
kernel!(sse_2, "sse2", sse, words, 2, (8, 8), "wd", 8);
kernel!(sse_4, "sse2", sse, words, 4, (4, 4), "dq", 4);
kernel!(sse_8, "sse2", sse, words, 8, (2, 2), "qdq", 2);
kernel!(avx_2, "avx2", avx, words, 2, (8, 16), "wd", 8);
kernel!(avx_4, "avx2", avx, words, 4, (8, 8), "dq", 4);
kernel!(avx_8, "avx2", avx, words, 8, (8, 4), "qdq", 2);

/// Copies a matrix of runs of `bytes`, if there is a kernel for its size.
///
/// # Safety
///
/// All runs of the matrix may be copied. They are adjacent in the source along `read`, and in the
/// target along `written`.
#[inline(always)]
pub(in crate::engine) unsafe fn transpose(matrix: &Matrix, bytes: usize) -> bool {
    let set = InstructionSet::current();
    let has_avx = set >= InstructionSet::Avx2;
    // SAFETY: the processor has the set of the kernel that runs.
    unsafe {
        match bytes {
            _ if set == InstructionSet::Portable => false,
            1 => sse_1(matrix),
            2 => has_avx && avx_2(matrix) || sse_2(matrix),
            4 => has_avx && avx_4(matrix) || sse_4(matrix),
            8 => has_avx && avx_8(matrix) || sse_8(matrix),
            _ => false,
        }
    }
}
