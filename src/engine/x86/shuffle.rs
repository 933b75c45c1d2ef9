//! Running a [`Shuffle`].
//!
//! Each window is one `asm!` block from memory to memory, which acts as an untyped copy of the
//! selected bytes. Only the controls, which are plain numbers, pass through Rust's vector types.

use core::arch::asm;
use core::arch::x86_64::{
    __m128i, __m256i, __m512i, _mm_cmpgt_epi8, _mm_loadu_si128, _mm_setzero_si128,
    _mm256_adds_epu8, _mm256_loadu_si256, _mm256_set1_epi8, _mm256_sub_epi8, _mm512_loadu_si512,
};

use crate::engine::shuffle::{Shuffle, Window};

// A window in registers: where its source and its target start, and then its masks and controls.
type Ssse3Window = (isize, isize, __m128i, __m128i);
type Avx2Window = (isize, isize, __m256i, __m256i, __m256i);
type Avx512Window = (isize, isize, u64, u64, __m512i);

/// Runs `window` on each period that starts before the repetition `end`, and gives the repetition
/// after them. With `clamps`, a last period follows, which starts at `end`.
#[inline(always)]
fn for_each_period<W: Copy>(
    shuffle: &Shuffle,
    (end, clamps): (usize, bool),
    (source, target): (*const u8, *mut u8),
    prepare: impl Fn(&Window) -> W,
    window: impl Fn(W, *const u8, *mut u8),
) -> usize {
    let Shuffle { period, source_step, target_step, source_stride, target_stride, .. } = *shuffle;
    macro_rules! with_windows {
        ($windows:expr, $each:ident => $prepared:expr) => {{
            let (mut from, mut to, mut done) = (source, target, 0);
            while done < end {
                for $each in $windows {
                    window($prepared, from, to);
                }
                (from, to) = (from.wrapping_offset(source_step), to.wrapping_offset(target_step));
                done += period;
            }
            if clamps {
                let from = source.wrapping_offset(end as isize * source_stride);
                let to = target.wrapping_offset(end as isize * target_stride);
                for $each in $windows {
                    window($prepared, from, to);
                }
            }
            done
        }};
    }
    // The windows of a short period stay in registers.
    match shuffle.windows() {
        [a] => {
            let windows = [prepare(a)];
            with_windows!(&windows, each => *each)
        }
        [a, b] => {
            let windows = [prepare(a), prepare(b)];
            with_windows!(&windows, each => *each)
        }
        [a, b, c] => {
            let windows = [prepare(a), prepare(b), prepare(c)];
            with_windows!(&windows, each => *each)
        }
        windows => with_windows!(windows, each => prepare(each)),
    }
}

/// Copies the periods that start before the repetition `end`, and gives the repetition after them.
///
/// # Safety
///
/// For each window of each period, 16 bytes may be read at its source, and written (and read,
/// unless `PACK`) at its target. If `PACK`, the bytes after the selected ones are left undefined.
#[target_feature(enable = "ssse3")]
pub(in crate::engine) unsafe fn ssse3<const PACK: bool>(
    shuffle: &Shuffle,
    end: usize,
    source: *const u8,
    target: *mut u8,
) -> usize {
    let prepare = |window: &Window| {
        // SAFETY: a control has 64 bytes.
        let control = unsafe { _mm_loadu_si128(window.control.as_ptr().cast()) };
        (window.source, window.target, control, _mm_cmpgt_epi8(_mm_setzero_si128(), control))
    };
    // SAFETY: the caller vouches for the windows.
    let window = |(from, to, control, kept): Ssse3Window, source: *const u8, target: *mut u8| unsafe {
        let (from, to) = (source.offset(from), target.offset(to));
        if PACK {
            asm!(
                "movdqu {a}, [{from}]", "pshufb {a}, {control}", "movdqu [{to}], {a}",
                from = in(reg) from, to = in(reg) to, control = in(xmm_reg) control,
                a = out(xmm_reg) _, options(nostack, preserves_flags),
            );
        } else {
            asm!(
                "movdqu {a}, [{from}]", "movdqu {old}, [{to}]", "pshufb {a}, {control}",
                "pand {old}, {kept}", "por {a}, {old}", "movdqu [{to}], {a}",
                from = in(reg) from, to = in(reg) to, control = in(xmm_reg) control,
                kept = in(xmm_reg) kept, a = out(xmm_reg) _, old = out(xmm_reg) _,
                options(nostack, preserves_flags),
            );
        }
    };
    for_each_period(shuffle, (end, false), (source, target), prepare, window)
}

/// `vpshufb` can't cross the halves of a register, so each half of the source is loaded into both.
///
/// # Safety
///
/// As for [`ssse3`], with 32 bytes.
#[target_feature(enable = "avx2")]
pub(in crate::engine) unsafe fn avx2<const PACK: bool>(
    shuffle: &Shuffle,
    end: usize,
    source: *const u8,
    target: *mut u8,
) -> usize {
    let prepare = |window: &Window| {
        // SAFETY: a control has 64 bytes.
        let control = unsafe { _mm256_loadu_si256(window.control.as_ptr().cast()) };
        // An index into the other half gets its top bit set, which selects zero.
        let low = _mm256_adds_epu8(control, _mm256_set1_epi8(0x70));
        let high = _mm256_sub_epi8(control, _mm256_set1_epi8(16));
        (window.source, window.target, low, high, control)
    };
    // SAFETY: the caller vouches for the windows.
    let window = |(from, to, low, high, kept): Avx2Window, source: *const u8, target: *mut u8| unsafe {
        let (from, to) = (source.offset(from), target.offset(to));
        macro_rules! permute_then {
            ($($blend:literal, $kept:ident)?) => {
                asm!(
                    "vbroadcasti128 {a}, [{from}]", "vbroadcasti128 {b}, [{from} + 16]",
                    "vpshufb {a}, {a}, {low}", "vpshufb {b}, {b}, {high}", "vpor {a}, {a}, {b}",
                    $($blend,)? "vmovdqu [{to}], {a}",
                    from = in(reg) from, to = in(reg) to, low = in(ymm_reg) low,
                    high = in(ymm_reg) high, $(kept = in(ymm_reg) $kept,)?
                    a = out(ymm_reg) _, b = out(ymm_reg) _, options(nostack, preserves_flags),
                )
            };
        }
        if PACK {
            permute_then!()
        } else {
            permute_then!("vpblendvb {a}, {a}, [{to}], {kept}", kept)
        }
    };
    for_each_period(shuffle, (end, false), (source, target), prepare, window)
}

/// Masks keep both sides to the selected bytes. The last period ends with the last of `count`
/// repetitions, and so may go over some a second time, which changes nothing.
///
/// # Safety
///
/// The selected bytes of `count` repetitions, which are at least a period, may be read at `source`
/// and written at `target`.
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub(in crate::engine) unsafe fn avx512(
    shuffle: &Shuffle,
    count: usize,
    source: *const u8,
    target: *mut u8,
) {
    let prepare = |window: &Window| {
        // SAFETY: a control has 64 bytes.
        let control = unsafe { _mm512_loadu_si512(window.control.as_ptr().cast()) };
        (window.source, window.target, window.loaded, window.stored, control)
    };
    // SAFETY: the caller vouches for the bytes in the masks, and no others are accessed.
    let window = |(from, to, loaded, stored, control): Avx512Window,
                  source: *const u8,
                  target: *mut u8| unsafe {
        asm!(
            "vmovdqu8 {a} {{{loaded}}} {{z}}, [{from}]", "vpermb {a}, {control}, {a}",
            "vmovdqu8 [{to}] {{{stored}}}, {a}",
            from = in(reg) source.offset(from), to = in(reg) target.offset(to),
            loaded = in(kreg) loaded, stored = in(kreg) stored, control = in(zmm_reg) control,
            a = out(zmm_reg) _, options(nostack, preserves_flags),
        );
    };
    // A store across two cache lines takes twice as long. Where the stores can be brought onto the
    // lines, the first period runs alone, and the rest start again within it.
    let gap = target.addr().wrapping_add_signed(shuffle.windows()[0].target).wrapping_neg() % 64;
    let skipped = gap >> shuffle.target_stride.trailing_zeros().min(6);
    let aligns = shuffle.target_step == 64 && skipped > 0 && count >= 8 * shuffle.period;
    let (mut source, mut target, mut count) = (source, target, count);
    if aligns {
        for each in shuffle.windows() {
            window(prepare(each), source, target);
        }
        source = source.wrapping_offset(skipped as isize * shuffle.source_stride);
        target = target.wrapping_offset(skipped as isize * shuffle.target_stride);
        count -= skipped;
    }
    for_each_period(shuffle, (count - shuffle.period, true), (source, target), prepare, window);
}
