//! Copying long runs, and runs of varying length, by moves of 32 or 64 bytes.

use core::arch::asm;
use core::arch::x86_64::_bzhi_u64;

use crate::kernel::{Cursor, Loop, Table};

/// # Safety
///
/// The cursor is valid for the loop, whose runs have more than 64 bytes.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn long_runs_avx2(bytes: usize, runs: Loop, cursor: Cursor) {
    // SAFETY: the runs are long enough.
    runs.for_each(cursor, |cursor| unsafe { cursor.copy_long::<32>(bytes) });
}

/// # Safety
///
/// As for [`long_runs_avx2`].
#[target_feature(enable = "avx512bw")]
pub(super) unsafe fn long_runs_avx512(bytes: usize, runs: Loop, cursor: Cursor) {
    // SAFETY: the runs are long enough.
    runs.for_each(cursor, |cursor| unsafe { cursor.copy_long::<64>(bytes) });
}

/// # Safety
///
/// The table has its buckets, which are runs and are not empty, and the cursor is valid for them.
#[target_feature(enable = "avx2")]
pub(super) unsafe fn ragged_avx2<const PACK: bool>(buckets: &Table<'_>, cursor: Cursor) {
    let bytes = buckets.bytes;
    // SAFETY: the caller vouches for each run.
    unsafe { buckets.for_each_bucket::<PACK>(cursor, |run, count| run.copy_any::<32>(count * bytes)) }
}

/// # Safety
///
/// As for [`ragged_avx2`].
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) unsafe fn ragged_avx512<const PACK: bool>(buckets: &Table<'_>, cursor: Cursor) {
    let item_bytes = buckets.bytes;
    // SAFETY: the caller vouches for each run, and each way gets a length that it takes.
    unsafe {
        buckets.for_each_bucket::<PACK>(cursor, |run, count| match count * item_bytes {
            bytes @ ..=64 => copy_short(bytes, run),
            bytes => run.copy_long_or_call::<64>(bytes),
        });
    }
}

/// Copies a run of at most 64 bytes, with no branch on its length.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
unsafe fn copy_short(bytes: usize, cursor: Cursor) {
    // SAFETY: the mask keeps both accesses to the run.
    unsafe {
        asm!(
            "vmovdqu8 {a} {{{mask}}} {{z}}, [{from}]", "vmovdqu8 [{to}] {{{mask}}}, {a}",
            from = in(reg) cursor.source, to = in(reg) cursor.target,
            mask = in(kreg) _bzhi_u64(u64::MAX, bytes as u32), a = out(zmm_reg) _,
            options(nostack, preserves_flags),
        );
    }
}
