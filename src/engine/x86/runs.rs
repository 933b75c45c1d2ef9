//! Copying runs by vector moves.

use core::arch::asm;
use core::arch::x86_64::_bzhi_u64;

use crate::engine::Cursor;
use crate::engine::choice::{Listed, Strided};
use crate::engine::runs::{copy_any, copy_long, copy_long_or_call};
use crate::engine::tables::for_each_bucket;

/// Copies a run of at most 64 bytes, with no branch on its length.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
unsafe fn copy_masked<const PACK: bool>(cursor: Cursor<PACK>, bytes: usize) {
    // SAFETY: the mask keeps both accesses to the run.
    unsafe {
        asm!(
            "vmovdqu8 {a} {{{mask}}} {{z}}, [{from}]", "vmovdqu8 [{to}] {{{mask}}}, {a}",
            from = in(reg) cursor.source(), to = in(reg) cursor.target(),
            mask = in(kreg) _bzhi_u64(u64::MAX, bytes as u32), a = out(zmm_reg) _,
            options(nostack, preserves_flags),
        );
    }
}

/// # Safety
///
/// The pointers make a valid cursor for the loop, whose runs have more than 64 bytes.
#[target_feature(enable = "avx2")]
pub(in crate::engine) unsafe fn strided_avx2<const PACK: bool>(
    count: usize,
    stride: isize,
    bytes: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    let (strided, cursor) = (Strided { count, stride, bytes }, Cursor::<PACK>::new(data, packed));
    // SAFETY: the runs are long enough.
    strided.for_each(cursor, |cursor| unsafe { copy_long::<32, PACK>(cursor, bytes) });
}

/// # Safety
///
/// As for [`strided_avx2`].
#[target_feature(enable = "avx512bw,bmi2")]
pub(in crate::engine) unsafe fn strided_avx512<const PACK: bool>(
    count: usize,
    stride: isize,
    bytes: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    let (strided, cursor) = (Strided { count, stride, bytes }, Cursor::<PACK>::new(data, packed));
    // SAFETY: the runs are long enough.
    strided.for_each(cursor, |cursor| unsafe { copy_long::<64, PACK>(cursor, bytes) });
}

/// # Safety
///
/// The cursor is valid for the buckets of `listed`, which are runs, and whose columns have `BITS`.
#[target_feature(enable = "avx2")]
pub(in crate::engine) unsafe fn ragged_avx2<const BITS: usize, const PACK: bool>(
    listed: &Listed<'_>,
    cursor: Cursor<PACK>,
) {
    let size = listed.bytes;
    // SAFETY: the caller vouches for each run.
    unsafe {
        for_each_bucket::<BITS, PACK>(*listed, cursor, |cursor, copies| {
            copy_any::<32, PACK>(cursor, copies * size);
        });
    }
}

/// # Safety
///
/// As for [`ragged_avx2`].
#[target_feature(enable = "avx512bw,bmi2")]
pub(in crate::engine) unsafe fn ragged_avx512<const BITS: usize, const PACK: bool>(
    listed: &Listed<'_>,
    cursor: Cursor<PACK>,
) {
    let size = listed.bytes;
    // SAFETY: the caller vouches for each run.
    unsafe {
        for_each_bucket::<BITS, PACK>(*listed, cursor, |cursor, copies| match copies * size {
            bytes @ ..=64 => copy_masked(cursor, bytes),
            bytes => copy_long_or_call::<64, PACK>(cursor, bytes),
        });
    }
}
