//! The kernels for [`Words`](crate::engine::words::Words). Each block goes from memory to memory.

use core::arch::asm;

use crate::engine::Cursor;

/// Packs four words of 2, 4 or 8 bytes by one or two stores.
///
/// # Safety
///
/// `PACK` holds, `word` is one of those sizes, and the cursor is valid for the words, which lie `stride` apart.
#[inline(always)]
pub(in crate::engine) unsafe fn pack_four<const PACK: bool>(
    cursor: Cursor<PACK>,
    stride: isize,
    word: usize,
) {
    macro_rules! block {
        ($($line:literal),*; $($register:ident),*) => {
            asm!(
                $($line,)*
                from = in(reg) cursor.data, to = in(reg) cursor.packed,
                one = in(reg) stride, three = in(reg) 3 * stride,
                $($register = out(xmm_reg) _,)* options(nostack, preserves_flags),
            )
        };
    }
    // SAFETY: each block copies just those words.
    unsafe {
        match word {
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

/// Packs two runs of `bytes`, which is one of 24, 40, … 120. One store takes the end of the
/// first and the start of the second.
///
/// # Safety
///
/// `PACK` holds, and the cursor is valid for the runs, which lie `stride` apart.
#[inline(always)]
pub(in crate::engine) unsafe fn pack_pair<const PACK: bool>(
    cursor: Cursor<PACK>,
    stride: isize,
    bytes: usize,
) {
    // With the offsets in the instructions, a loop needs no registers but its two pointers.
    macro_rules! seam {
        ($($whole:literal)*) => {
            match bytes - 8 {
                $($whole => asm!(
                    "movq {a}, qword ptr [{from} + {whole}]",
                    "movhps {a}, qword ptr [{from} + {stride}]",
                    "movups [{to} + {whole}], {a}",
                    from = in(reg) cursor.data, to = in(reg) cursor.packed, stride = in(reg) stride,
                    whole = const $whole, a = out(xmm_reg) _, options(nostack, preserves_flags),
                ),)*
                _ => unreachable!(),
            }
        };
    }
    // SAFETY: the three pieces make up the two runs.
    unsafe {
        cursor.copy_fixed(bytes - 8);
        seam!(16 32 48 64 80 96 112);
        cursor.at(stride, bytes).at(8, 8).copy_fixed(bytes - 8);
    }
}

/// Packs every other word of 4 bytes, eight in all.
///
/// # Safety
///
/// The cursor is valid for those words, and the bytes between them may be read.
#[inline(always)]
pub(in crate::engine) unsafe fn pack_eight_alternate<const PACK: bool>(cursor: Cursor<PACK>) {
    // SAFETY: each load starts or ends at a selected word, and none passes the last.
    unsafe {
        asm!(
            "movups {a}, [{from}]",
            "movups {b}, [{from} + 12]",
            "shufps {a}, {b}, 0xd8",
            "movups [{to}], {a}",
            "movups {a}, [{from} + 32]",
            "movups {b}, [{from} + 44]",
            "shufps {a}, {b}, 0xd8",
            "movups [{to} + 16], {a}",
            from = in(reg) cursor.source(),
            to = in(reg) cursor.target(),
            a = out(xmm_reg) _,
            b = out(xmm_reg) _,
            options(nostack, preserves_flags),
        );
    }
}

/// Defines a function that reverses the words of some vectors. The vector at the byte `$data` of the
/// words in the data is the one at `$packed` in the buffer. They are copied in packed order, since
/// stores are slow unless they keep to one direction.
macro_rules! reverse {
    ($(#[$doc:meta])* $name:ident, $bytes:literal, $($data:literal => $packed:literal),*) => {
        $(#[$doc])*
        ///
        /// # Safety
        ///
        /// The cursor is valid for those words, which fall in the data, and `word` is 4 or 8.
        #[inline(always)]
        pub(in crate::engine) unsafe fn $name<const PACK: bool>(cursor: Cursor<PACK>, word: usize) {
            let lowest = cursor.at(word as isize - $bytes, 0);
            macro_rules! block {
                ($order:literal) => {
                    asm!(
                        $(
                            concat!("movups {a}, [{from} + {pack} * ", $data, " + {unpack} * ", $packed, "]"),
                            concat!("shufps {a}, {a}, ", $order),
                            concat!("movups [{to} + {pack} * ", $packed, " + {unpack} * ", $data, "], {a}"),
                        )*
                        from = in(reg) lowest.source(), to = in(reg) lowest.target(),
                        pack = const PACK as u8, unpack = const !PACK as u8,
                        a = out(xmm_reg) _, options(nostack, preserves_flags),
                    )
                };
            }
            // SAFETY: on both sides, the vectors are just the selected words.
            unsafe { if word == 4 { block!("0x1b") } else { block!("0x4e") } }
        }
    };
}

reverse! {
    /// Copies 16 bytes of adjacent words in reverse.
    reverse_one, 16, 0 => 0
}

reverse! {
    /// Copies 64 bytes of adjacent words in reverse.
    reverse_four, 64, 48 => 0, 32 => 16, 16 => 32, 0 => 48
}
