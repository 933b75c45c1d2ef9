//! The portable kernels for tables and buckets. Like those for loops, they are inlined.

use typerec_core::plan::Column;

use super::Cursor;
use super::choice::{Element, Listed};
use super::cursor::{Mover, keep_order};
use super::loops::prefetch;

/// How many entries ahead a table is prefetched.
const AHEAD: usize = 8;

/// The `i`-th entry of a column of `BITS`.
///
/// # Safety
///
/// The column has that entry, and that width.
#[inline(always)]
pub(super) unsafe fn entry<const BITS: usize>(column: Column<'_>, i: usize) -> usize {
    let i = if cfg!(target_endian = "big") { i ^ (64 / BITS - 1) } else { i };
    let words = column.words.as_ptr();
    // SAFETY: the entry lies within the words.
    unsafe {
        match BITS {
            16 => usize::from(words.cast::<u16>().add(i).read()),
            32 => words.cast::<u32>().add(i).read() as usize,
            _ => words.add(i).read() as usize,
        }
    }
}

/// Calls `$kernel::<BITS, PACK>` with the width of the columns of `$listed`.
macro_rules! by_width {
    ($listed:expr, $kernel:ident($($argument:expr),*)) => {
        match $listed.offsets.bits {
            16 => $kernel::<16, PACK>($($argument),*),
            32 => $kernel::<32, PACK>($($argument),*),
            _ => $kernel::<64, PACK>($($argument),*),
        }
    };
}
pub(super) use by_width;

/// Visits the entries of a table. `cursor.packed` is the place of the first of them.
///
/// # Safety
///
/// The columns have `BITS`, and the entries of `listed`.
#[inline(always)]
pub(super) unsafe fn for_each_listed<const BITS: usize, const PACK: bool>(
    mut listed: Listed<'_>,
    mut cursor: Cursor<PACK>,
    body: impl Fn(Cursor<PACK>),
) {
    // SAFETY: the caller vouches for the same.
    unsafe {
        visit_first::<BITS, PACK>(
            &mut listed,
            0,
            &mut cursor,
            #[inline(always)]
            |at, _| body(at),
        )
    }
}

/// Visits all entries of a table but the last `spared`, each with its index, and leaves `listed` and
/// the cursor at those.
///
/// # Safety
///
/// As for [`for_each_listed`], and there are that many entries.
#[inline(always)]
unsafe fn visit_first<const BITS: usize, const PACK: bool>(
    listed: &mut Listed<'_>,
    spared: usize,
    cursor: &mut Cursor<PACK>,
    body: impl Fn(Cursor<PACK>, usize),
) {
    while listed.start < listed.end - spared {
        // SAFETY: `start` is an entry.
        let offset = unsafe { entry::<BITS>(listed.offsets, listed.start) } * listed.size;
        body(cursor.at(listed.bias, 0).at(offset as isize, 0), listed.start);
        *cursor = cursor.at(0, listed.bytes);
        listed.start += 1;
    }
}

/// Copies a table of the runs of `mover`.
///
/// # Safety
///
/// As for [`for_each_listed`], and the cursor is valid for the entries.
#[inline(always)]
pub(super) unsafe fn copy_listed_runs<const BITS: usize, const PACK: bool>(
    listed: Listed<'_>,
    mover: impl Mover,
    element: Element,
    mut cursor: Cursor<PACK>,
) {
    let mut listed = Listed { bytes: mover.bytes(), ..listed };
    let (count, end) =
        (listed.end - listed.start, cursor.data.addr().wrapping_add_signed(listed.reach));
    // SAFETY: each way leaves the entries that it spares. A wide move ends within the next run in
    // the buffer, and before the end of the lent data.
    unsafe {
        if let Some(width) = element.widened(listed.bytes)
            && PACK
            && count > 0
            && cursor.readable_end.saturating_sub(end) >= width - listed.bytes
        {
            visit_first::<BITS, PACK>(
                &mut listed,
                1,
                &mut cursor,
                #[inline(always)]
                |at, _| at.copy(width),
            );
        } else if !PACK && listed.is_scattered && count > AHEAD {
            copy_prefetched::<BITS, PACK>(&mut listed, mover, &mut cursor);
        } else if !PACK {
            copy_fours::<BITS, PACK>(&mut listed, mover, &mut cursor);
        }
        for_each_listed::<BITS, PACK>(
            listed,
            cursor,
            #[inline(always)]
            |at| mover.copy(at),
        );
    }
}

/// Copies all runs of a table but the last [`AHEAD`], and leaves `listed` and the cursor at those.
/// Stores reach the cache in order, so without a prefetch their misses would not overlap.
///
/// # Safety
///
/// As for [`copy_listed_runs`], and there are that many entries.
#[inline(always)]
unsafe fn copy_prefetched<const BITS: usize, const PACK: bool>(
    listed: &mut Listed<'_>,
    mover: impl Mover,
    cursor: &mut Cursor<PACK>,
) {
    let Listed { offsets, size, bias, bytes, .. } = *listed;
    let base = cursor.data.wrapping_offset(bias);
    // SAFETY: `AHEAD` more entries follow each.
    unsafe {
        visit_first::<BITS, PACK>(
            listed,
            AHEAD,
            cursor,
            #[inline(always)]
            |at, i| {
                let ahead = base.wrapping_add(entry::<BITS>(offsets, i + AHEAD) * size);
                prefetch(ahead);
                if bytes > 16 {
                    prefetch(ahead.wrapping_add(bytes - 1));
                }
                mover.copy(at);
            },
        );
    }
}

/// Copies the runs of a table in fours, and leaves `listed` and the cursor at the rest. Where the
/// processor lets no load pass a store to an unknown address, offsets that were loaded one by one
/// would each wait for the one before.
///
/// # Safety
///
/// As for [`copy_listed_runs`].
#[inline(always)]
unsafe fn copy_fours<const BITS: usize, const PACK: bool>(
    listed: &mut Listed<'_>,
    mover: impl Mover,
    cursor: &mut Cursor<PACK>,
) {
    let Listed { offsets, size, bias, bytes, .. } = *listed;
    while listed.end - listed.start >= 4 {
        let (i, base) = (listed.start, cursor.at(bias, 0));
        // SAFETY: there are four more entries.
        unsafe {
            let (a, b) = (entry::<BITS>(offsets, i), entry::<BITS>(offsets, i + 1));
            let (c, d) = (entry::<BITS>(offsets, i + 2), entry::<BITS>(offsets, i + 3));
            keep_order();
            mover.copy(base.at((a * size) as isize, 0));
            mover.copy(base.at((b * size) as isize, bytes));
            mover.copy(base.at((c * size) as isize, 2 * bytes));
            mover.copy(base.at((d * size) as isize, 3 * bytes));
        }
        (*cursor, listed.start) = (cursor.at(0, 4 * bytes), i + 4);
    }
}

/// Visits buckets, each with its number of copies. `cursor.packed` is the place of the first.
///
/// # Safety
///
/// As for [`for_each_listed`].
#[inline(always)]
pub(super) unsafe fn for_each_bucket<const BITS: usize, const PACK: bool>(
    listed: Listed<'_>,
    cursor: Cursor<PACK>,
    body: impl Fn(Cursor<PACK>, usize),
) {
    let (mut cursor, mut i) = (cursor.at(listed.bias, 0), listed.start);
    // SAFETY: only entries before `listed.end` are read.
    unsafe {
        let mut before = if i == 0 { 0 } else { entry::<BITS>(listed.ends, i - 1) };
        while i < listed.end {
            let (offset, end) = (entry::<BITS>(listed.offsets, i), entry::<BITS>(listed.ends, i));
            body(cursor.at((offset * listed.size) as isize, 0), end - before);
            cursor = cursor.at(0, (end - before) * listed.bytes);
            (before, i) = (end, i + 1);
        }
    }
}
