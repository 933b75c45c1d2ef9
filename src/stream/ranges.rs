//! The checks before a range of the packed stream is copied.

use core::ops::Range;

use crate::error::Error;
use crate::kernel::Cursor;
use crate::list::bounds::check_buffer;
use crate::list::{List, Source as _};

/// Checks that `range` lies within a stream of `len` and fits in a buffer, and gives its length.
#[inline]
pub(super) fn check_range(range: &Range<usize>, len: u64, buffer: usize) -> Result<usize, Error> {
    let Range { start, end } = *range;
    if start > end || end as u64 > len {
        let len = usize::try_from(len).unwrap_or(usize::MAX);
        return Err(Error::InvalidRange { start, end, len });
    }
    check_buffer(end - start, buffer)?;
    Ok(end - start)
}

/// Copies a range of a list, after all checks: to `buffer` if `PACK`, else from it.
///
/// # Safety
///
/// The side that is copied from may be read, the other may be written, and they lie apart.
#[inline]
pub(super) unsafe fn copy_list<T: Copy, const PACK: bool>(
    list: &(impl List + ?Sized),
    data: *mut [T],
    origin: usize,
    range: Range<usize>,
    buffer: *mut [T],
) -> Result<usize, Error> {
    let first = list.bounds().check_data(origin, data.len())?;
    let len = check_range(&range, list.bounds().len, buffer.len())?;
    let cursor = Cursor::new::<PACK>(data.cast::<T>().wrapping_add(first).cast(), buffer.cast());
    if size_of::<T>() != 0 {
        // SAFETY: the list lies within `data`, and the range within the list and the buffer.
        unsafe { list.copy_range::<T, PACK>(range.start as u64..range.end as u64, cursor) };
    }
    Ok(len)
}
