//! The kernels for runs at listed offsets, such as the nodes on the boundary of a mesh.
//!
//! With the offsets `[4, 0, 6]` and runs of one byte, a pack of `abcdefg` gives `eag`.

use crate::kernel::run::{RunLength, widened};
use crate::kernel::{Architecture, Cursor, Native, Table, keep_order};

/// Copies a table of runs of one length.
///
/// # Safety
///
/// The table has its entries, the cursor is valid for them, and a pack may read the `readable` bytes.
#[inline(always)]
pub(crate) unsafe fn copy_run_table<const PACK: bool>(
    length: impl RunLength,
    table: Table<'_>,
    cursor: Cursor,
) {
    let table = Table { bytes: length.bytes(), ..table };
    // SAFETY: the caller vouches for the same, and the entries that are left follow the others.
    unsafe {
        let start = match widened(table.bytes) {
            Some(width) if PACK => pack_widened(length, width, table, cursor),
            _ if PACK => table.start,
            _ => unpack_fours(length, table, cursor),
        };
        Table { start, ..table }.for_each::<PACK>(
            cursor.at(table.items::<PACK>(start - table.start)),
            #[inline(always)]
            |cursor| length.copy(cursor),
        );
    }
}

/// Packs all runs but the last by one move of `width` each, and gives the entry after them.
///
/// # Safety
///
/// As for [`copy_run_table`].
#[inline(always)]
unsafe fn pack_widened(
    length: impl RunLength,
    width: usize,
    table: Table<'_>,
    cursor: Cursor,
) -> usize {
    let end = table.end.saturating_sub(1).max(table.start);
    let limit = cursor.source.addr().wrapping_add(table.readable).saturating_sub(width);
    // SAFETY: a widened move reads only readable bytes, and ends within the next packed run.
    unsafe {
        Table { end, ..table }.for_each::<true>(
            cursor,
            #[inline(always)]
            |cursor| {
                if cursor.source.addr() < limit { cursor.copy(width) } else { length.copy(cursor) }
            },
        );
    }
    end
}

/// Unpacks runs four at a time, and gives the entry after them. The four offsets are loaded first,
/// since some processors let no load pass a store whose address is not yet known.
///
/// # Safety
///
/// As for [`copy_run_table`].
#[inline(always)]
unsafe fn unpack_fours(length: impl RunLength, table: Table<'_>, mut cursor: Cursor) -> usize {
    let (mut i, item) = (table.start, table.items::<false>(1));
    let end = i + (table.end - i) / 4 * 4;
    while i != end {
        // SAFETY: these are four entries of the table.
        unsafe {
            let (a, b) = (table.offset::<false>(i), table.offset::<false>(i + 1));
            let (c, d) = (table.offset::<false>(i + 2), table.offset::<false>(i + 3));
            keep_order();
            length.copy(cursor.at(a));
            length.copy(cursor.at(b.plus(item)));
            length.copy(cursor.at(c.plus(item.times(2))));
            length.copy(cursor.at(d.plus(item.times(3))));
        }
        (cursor, i) = (cursor.at(item.times(4)), i + 4);
    }
    end
}

/// Copies runs of varying length, which are buckets of adjacent items.
///
/// # Safety
///
/// The table has its buckets, none is empty, and the cursor is valid for them.
#[inline]
pub(crate) unsafe fn copy_ragged<const PACK: bool>(buckets: &Table<'_>, cursor: Cursor) {
    let bytes = buckets.bytes;
    // SAFETY: the caller vouches for each bucket, which is one run.
    unsafe {
        if !Native::copy_ragged::<PACK>(buckets, cursor) {
            buckets.for_each_bucket::<PACK>(cursor, |run, count| run.copy_any::<16>(count * bytes));
        }
    }
}
