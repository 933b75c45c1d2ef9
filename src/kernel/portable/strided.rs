//! The kernel for a loop of runs of one length, such as a face of a grid.
//!
//! For runs of 3 bytes at a source stride of 8, it packs `abc.....def.....ghi` by moves of 4 bytes.
//! Each writes one byte too many, which the next overwrites, and only the last run is copied exactly.

use crate::kernel::run::{ConstantLength, MAX_UNROLLED, RunLength, plain_moves, widened};
use crate::kernel::{Architecture, Cursor, Loop, Native, Offset};

/// Copies one run whose length is known only at run time.
///
/// # Safety
///
/// The cursor is valid for a run of `bytes`, which is not 0.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) unsafe fn copy_run(bytes: usize, cursor: Cursor) {
    // SAFETY: each way copies just the run, and has the length that it needs.
    unsafe {
        if bytes <= 64 {
            cursor.copy_any::<16>(bytes);
        } else if let Some(kernel) = Native::long_runs_kernel(bytes, 1) {
            kernel(bytes, Loop::ONCE, cursor);
        } else {
            cursor.copy(bytes);
        }
    }
}

/// Copies a loop of runs whose length is a constant.
///
/// # Safety
///
/// The cursor is valid for the loop, and `bytes` is not 0.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) unsafe fn copy_constant_runs(
    bytes: usize,
    runs: Loop,
    gaps_are_inert: bool,
    cursor: Cursor,
) {
    // SAFETY: the caller vouches for the loop, and the kernel for long runs gets long ones.
    unsafe {
        if bytes > MAX_UNROLLED
            && let Some(kernel) = Native::long_runs_kernel(bytes, runs.count)
        {
            kernel(bytes, runs, cursor);
        } else {
            copy_runs(ConstantLength(bytes), runs, gaps_are_inert, cursor);
        }
    }
}

/// Copies a loop of runs by plain moves.
///
/// # Safety
///
/// The cursor is valid for the loop.
#[inline(always)]
pub(super) unsafe fn copy_runs<L: RunLength>(
    length: L,
    runs: Loop,
    gaps_are_inert: bool,
    cursor: Cursor,
) {
    let (bytes, Offset { source, target }) = (length.bytes(), runs.stride);
    let is_gather = target == bytes as isize;
    // SAFETY: each repetition is one run. A widened move ends within the next run, on both sides.
    unsafe {
        let done = match widened(bytes) {
            Some(width) if is_gather && gaps_are_inert && source >= target && runs.count > 0 => {
                Loop { count: runs.count - 1, ..runs }.for_each(
                    cursor,
                    #[inline(always)]
                    |cursor| cursor.copy(width),
                );
                return length.copy(runs.skip(runs.count - 1, cursor).1);
            }
            _ if is_gather && L::IS_CONSTANT => Native::gather_runs(bytes, runs, cursor),
            _ => 0,
        };
        let (rest, cursor) = runs.skip(done, cursor);
        if plain_moves(bytes) > 1 && bytes <= if L::IS_CONSTANT { MAX_UNROLLED } else { 64 } {
            rest.for_each_unrolled(
                cursor,
                #[inline(always)]
                |cursor| length.copy(cursor),
            );
        } else {
            rest.for_each(
                cursor,
                #[inline(always)]
                |cursor| length.copy(cursor),
            );
        }
    }
}
