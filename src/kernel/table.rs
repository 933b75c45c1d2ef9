//! Tables of offsets, and the loops that visit their entries.

use super::cursor::{Cursor, Offset};

/// Items that lie at listed offsets in the data, and one after another in the packed buffer.
///
/// The cursor that goes with a table is at offset 0 in the data, and at the item of the entry `start`
/// in the buffer. Each column has two entries of 32 bits in a word, the first in the low half.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    /// The entries to copy are `start..end`. The columns hold at least `end` entries.
    pub start: usize,
    pub end: usize,
    /// The offset of each entry, in units of `scale` bytes.
    pub offsets: &'a [i64],
    pub scale: usize,
    /// Only a table of buckets has this column: the number of items up to the end of each bucket.
    pub ends: &'a [i64],
    /// The bytes that one item packs to.
    pub bytes: usize,
    /// The bytes from offset 0 on that a pack may read, or 0 if it may read only the selected ones.
    pub readable: usize,
}

/// The entry `i` of a column.
///
/// # Safety
///
/// The column has that entry.
#[inline(always)]
unsafe fn entry(column: &[i64], i: usize) -> usize {
    let i = if cfg!(target_endian = "big") { i ^ 1 } else { i };
    // SAFETY: the entry lies within the words.
    unsafe { column.as_ptr().cast::<u32>().add(i).read() as usize }
}

impl Table<'_> {
    /// The distance from offset 0 to the entry `i`, in the data.
    ///
    /// # Safety
    ///
    /// `i` is less than `end`.
    #[inline(always)]
    pub(super) unsafe fn offset<const PACK: bool>(&self, i: usize) -> Offset {
        // SAFETY: the column has `end` entries.
        let offset = unsafe { entry(self.offsets, i) };
        Offset::directed(offset.wrapping_mul(self.scale) as isize, 0, PACK)
    }

    /// The distance that `count` items take in the buffer.
    #[inline(always)]
    pub(super) fn items<const PACK: bool>(&self, count: usize) -> Offset {
        Offset::directed(0, count.wrapping_mul(self.bytes) as isize, PACK)
    }

    /// Calls `body` with the cursor of each entry.
    ///
    /// # Safety
    ///
    /// The column of offsets has `end` entries.
    #[inline(always)]
    pub unsafe fn for_each<const PACK: bool>(self, mut cursor: Cursor, body: impl Fn(Cursor)) {
        let mut i = self.start;
        while i < self.end {
            // SAFETY: `i` is less than `end`.
            body(cursor.at(unsafe { self.offset::<PACK>(i) }));
            (cursor, i) = (cursor.at(self.items::<PACK>(1)), i + 1);
        }
    }

    /// Calls `body` with the cursor of each bucket, and with its number of items.
    ///
    /// # Safety
    ///
    /// Both columns have `end` entries, and `start` is at most `end`.
    #[inline(always)]
    pub unsafe fn for_each_bucket<const PACK: bool>(
        self,
        mut cursor: Cursor,
        body: impl Fn(Cursor, usize),
    ) {
        // SAFETY: only entries before `end` are read.
        unsafe {
            let mut i = self.start;
            let mut before = if i == 0 { 0 } else { entry(self.ends, i - 1) };
            while i < self.end {
                let count = entry(self.ends, i) - before;
                body(cursor.at(self.offset::<PACK>(i)), count);
                (cursor, before, i) = (cursor.at(self.items::<PACK>(count)), before + count, i + 1);
            }
        }
    }
}
