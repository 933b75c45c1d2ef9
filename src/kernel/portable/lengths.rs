//! The portable kernels for runs whose length is known only at run time.
//!
//! Lengths fall into a few classes, within which all runs take the same moves. Runs of 9 to 15 bytes,
//! for example, take one move of their first 8 bytes and one of their last 8. Each kernel has an
//! instance for each class, so its loop has no branch on the length.

use super::strided::{copy_run, copy_runs};
use super::tables::copy_run_table;
use crate::kernel::run::RunLength;
use crate::kernel::{Architecture, Cursor, Loop, Native, Table};

/// Copies runs of `bytes` in two nested loops, whose periods are 1. The cursor must be valid for them.
pub(crate) type StridedKernel =
    unsafe fn(bytes: usize, gaps_are_inert: bool, inner: &Loop, outer: &Loop, Cursor);

/// Copies a table of runs. It needs what [`copy_run_table`] needs.
pub(crate) type RunTableKernel = unsafe fn(&Table<'_>, Cursor);

/// The instance of a kernel for the class of a length, which is not 0.
macro_rules! by_class {
    ($bytes:expr, $kernel:ident $(, $argument:expr)*) => {
        match $bytes {
            1 => $kernel::<1, 1 $(, $argument)*>,
            2 => $kernel::<2, 2 $(, $argument)*>,
            3 => $kernel::<3, 3 $(, $argument)*>,
            4 => $kernel::<4, 4 $(, $argument)*>,
            5..=7 => $kernel::<5, 7 $(, $argument)*>,
            8 => $kernel::<8, 8 $(, $argument)*>,
            9..=15 => $kernel::<9, 15 $(, $argument)*>,
            16 => $kernel::<16, 16 $(, $argument)*>,
            17..=32 => $kernel::<17, 32 $(, $argument)*>,
            33..=48 => $kernel::<33, 48 $(, $argument)*>,
            49..=64 => $kernel::<49, 64 $(, $argument)*>,
            _ => $kernel::<65, { usize::MAX } $(, $argument)*>,
        }
    };
}

/// The kernel for loops of runs of `bytes`.
pub(crate) const fn strided_kernel(bytes: usize) -> StridedKernel {
    by_class!(bytes, strided)
}

/// The kernel for tables of runs of `bytes`, in one direction.
pub(crate) const fn run_table_kernel(bytes: usize, packs: bool) -> RunTableKernel {
    if packs { by_class!(bytes, run_table, true) } else { by_class!(bytes, run_table, false) }
}

/// A length in `MIN..=MAX`.
#[derive(Clone, Copy)]
struct Class<const MIN: usize, const MAX: usize>(usize);

impl<const MIN: usize, const MAX: usize> RunLength for Class<MIN, MAX> {
    const IS_CONSTANT: bool = MIN == MAX;

    /// Clamping changes nothing, but tells the compiler the range.
    #[inline(always)]
    fn bytes(self) -> usize {
        self.0.clamp(MIN, MAX)
    }

    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn copy(self, cursor: Cursor) {
        // SAFETY: the moves of each class cover its lengths, and stay within the shortest.
        unsafe {
            match MAX {
                _ if MIN == MAX => cursor.copy_constant(MAX),
                7 => cursor.copy_ends::<4>(self.0),
                15 => cursor.copy_ends::<8>(self.0),
                32 | 48 | 64 => {
                    cursor.copy_constant(MAX - 16);
                    cursor.copy_part(self.0 - 16, 16);
                }
                _ => cursor.copy_long_or_call::<16>(self.0),
            }
        }
    }
}

/// # Safety
///
/// As for [`StridedKernel`], and `bytes` is in `MIN..=MAX`.
unsafe fn strided<const MIN: usize, const MAX: usize>(
    bytes: usize,
    gaps_are_inert: bool,
    inner: &Loop,
    outer: &Loop,
    cursor: Cursor,
) {
    let inner = *inner;
    // SAFETY: each repetition of the outer loop is the inner one.
    unsafe {
        if MIN > 64
            && let Some(kernel) = Native::long_runs_kernel(bytes, inner.count)
        {
            return outer.for_each(cursor, |cursor| kernel(bytes, inner, cursor));
        }
        outer.for_each(
            cursor,
            #[inline(always)]
            |cursor| copy_runs(Class::<MIN, MAX>(bytes), inner, gaps_are_inert, cursor),
        );
    }
}

/// # Safety
///
/// As for [`RunTableKernel`], and the length of the runs is in `MIN..=MAX`.
unsafe fn run_table<const MIN: usize, const MAX: usize, const PACK: bool>(
    table: &Table<'_>,
    cursor: Cursor,
) {
    let length = Class::<MIN, MAX>(table.bytes);
    // SAFETY: the table is the same. A constant scale only spares a multiplication for each entry.
    unsafe {
        if MIN > 64 {
            table.for_each::<PACK>(cursor, |cursor| copy_run(table.bytes, cursor));
        } else if const { MAX <= 8 && MAX.is_power_of_two() } && table.scale == MAX {
            copy_run_table::<PACK>(length, Table { scale: MAX, ..*table }, cursor);
        } else {
            copy_run_table::<PACK>(length, *table, cursor);
        }
    }
}
