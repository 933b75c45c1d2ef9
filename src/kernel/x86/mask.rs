//! Packing by a bit mask, with the compress and expand instructions of AVX-512.
//!
//! With the bits `1 0 1 1`, compressing the vector `abcd` gives `acd`, and expanding puts them back.

use core::arch::asm;
use core::arch::x86_64::{_bzhi_u64, _mm256_zeroupper};

use crate::kernel::{Cursor, MaskKernel, Offset};

pub(super) const AVX512: &[MaskKernel] = &[
    kernel::<1, true>(),
    kernel::<1, false>(),
    kernel::<2, true>(),
    kernel::<2, false>(),
    kernel::<4, true>(),
    kernel::<4, false>(),
];

const fn kernel<const SIZE: usize, const PACK: bool>() -> MaskKernel {
    let (cycles, copy) = (5.0 * SIZE as f32, copy_masked::<SIZE, PACK>);
    MaskKernel { element_bytes: SIZE, packs: PACK, cycles, copy }
}

/// Copies the elements of `SIZE` bytes whose bits are set, one vector of the data at a time.
///
/// # Safety
///
/// The cursor is valid for those elements, and `SIZE` is 1, 2 or 4.
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
unsafe fn copy_masked<const SIZE: usize, const PACK: bool>(mask: &[i64], mut cursor: Cursor) {
    let (lanes, mut byte) = (64 / SIZE, 0);
    while byte < 8 * mask.len() {
        // SAFETY: the mask has `lanes` bits from this byte on, in the order of the elements. The
        // vector masks keep each access to the selected elements, and to their place in the buffer.
        unsafe {
            let bits = mask.as_ptr().byte_add(byte);
            let selected = match SIZE {
                1 => bits.cast::<u64>().read(),
                2 => u64::from(bits.cast::<u32>().read()),
                _ => u64::from(bits.cast::<u16>().read()),
            };
            let count = selected.count_ones();
            let packed = _bzhi_u64(u64::MAX, count);
            let (loaded, stored) = if PACK { (selected, packed) } else { (packed, selected) };
            macro_rules! block {
                ($move:literal, $operation:literal) => {
                    asm!(
                        concat!($move, " {a} {{{loaded}}} {{z}}, [{from}]"),
                        concat!($operation, " {a} {{{selected}}}, {a}"),
                        concat!($move, " [{to}] {{{stored}}}, {a}"),
                        from = in(reg) cursor.source, to = in(reg) cursor.target,
                        selected = in(kreg) selected, loaded = in(kreg) loaded,
                        stored = in(kreg) stored, a = out(zmm_reg) _,
                        options(nostack, preserves_flags),
                    )
                };
            }
            match (SIZE, PACK) {
                (1, true) => block!("vmovdqu8", "vpcompressb"),
                (2, true) => block!("vmovdqu16", "vpcompressw"),
                (_, true) => block!("vmovdqu32", "vpcompressd"),
                (1, false) => block!("vmovdqu8", "vpexpandb"),
                (2, false) => block!("vmovdqu16", "vpexpandw"),
                (_, false) => block!("vmovdqu32", "vpexpandd"),
            }
            cursor = cursor.at(Offset::directed(64, (count as usize * SIZE) as isize, PACK));
        }
        byte += lanes / 8;
    }
    _mm256_zeroupper();
}
