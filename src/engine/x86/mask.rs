//! Compressing and expanding by a bit mask.

use core::arch::asm;
use core::arch::x86_64::{_bzhi_u64, _mm256_zeroupper};

/// Copies the elements of `SIZE` bytes whose bits are set, one vector of the data at a time.
///
/// # Safety
///
/// The pointers make a valid cursor for those elements, and `SIZE` is 1, 2 or 4.
#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
pub(in crate::engine) unsafe fn avx512<const SIZE: usize, const PACK: bool>(
    mask: &[i64],
    mut data: *mut u8,
    mut packed: *mut u8,
) {
    macro_rules! block {
        ($move:literal, $operation:literal, $chosen:ident, ($from:ident, $loaded:ident), ($to:ident, $stored:ident)) => {
            asm!(
                concat!($move, " {a} {{{loaded}}} {{z}}, [{from}]"),
                concat!($operation, " {a} {{{chosen}}}, {a}"),
                concat!($move, " [{to}] {{{stored}}}, {a}"),
                from = in(reg) $from, to = in(reg) $to, chosen = in(kreg) $chosen,
                loaded = in(kreg) $loaded, stored = in(kreg) $stored, a = out(zmm_reg) _,
                options(nostack, preserves_flags),
            )
        };
    }
    let (lanes, mut at) = (64 / SIZE, 0);
    while at < 8 * mask.len() {
        // SAFETY: the mask has `lanes` bits from this byte on, in the order of the elements. The
        // vector masks keep each access to the selected elements, and to their place in the buffer.
        unsafe {
            let bits = mask.as_ptr().byte_add(at);
            let chosen = match SIZE {
                1 => bits.cast::<u64>().read(),
                2 => u64::from(bits.cast::<u32>().read()),
                _ => u64::from(bits.cast::<u16>().read()),
            };
            let count = chosen.count_ones();
            let dense = _bzhi_u64(u64::MAX, count);
            match (SIZE, PACK) {
                (1, true) => {
                    block!("vmovdqu8", "vpcompressb", chosen, (data, chosen), (packed, dense))
                }
                (2, true) => {
                    block!("vmovdqu16", "vpcompressw", chosen, (data, chosen), (packed, dense))
                }
                (_, true) => {
                    block!("vmovdqu32", "vpcompressd", chosen, (data, chosen), (packed, dense))
                }
                (1, false) => {
                    block!("vmovdqu8", "vpexpandb", chosen, (packed, dense), (data, chosen))
                }
                (2, false) => {
                    block!("vmovdqu16", "vpexpandw", chosen, (packed, dense), (data, chosen))
                }
                (_, false) => {
                    block!("vmovdqu32", "vpexpandd", chosen, (packed, dense), (data, chosen))
                }
            }
            (data, packed) = (data.wrapping_add(64), packed.add(count as usize * SIZE));
        }
        at += lanes / 8;
    }
    _mm256_zeroupper();
}
