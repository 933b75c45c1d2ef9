//! Copying a range of the packed stream.
//!
//! A range cuts at most two parts of each step on its way down. Those are entered, and all that
//! lies between them goes to the kernels whole.

use core::ops::Range;

use typerec_core::plan::{Kind, Step};

use crate::engine;
use crate::error::Error;
use crate::list::List;
use crate::list::bounds::check_buffer;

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
    let (first, range) =
        (data.cast::<T>().wrapping_add(first), range.start as u64..range.end as u64);
    // SAFETY: the list lies within `data`, and the range within the list and the buffer.
    unsafe { copy::<PACK>(list.plan().root(), range, size_of::<T>(), first.cast(), buffer.cast()) };
    Ok(len)
}

/// Copies a range of the elements of `step`, of `size` bytes each, and touches no others.
///
/// # Safety
///
/// As for [`engine::walk`], but that `packed` is the place of the range, which is within the step.
pub(super) unsafe fn copy<const PACK: bool>(
    step: Step<'_>,
    range: Range<u64>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size != 0 {
        // SAFETY: the caller vouches for the same.
        unsafe { Piece::<PACK> { size, packed }.step(step, range, data) }
    }
}

/// A copy under way. Its methods need `data` to be the first element of their step, a range within
/// that step, and room for the range at `packed`, which they move on.
struct Piece<const PACK: bool> {
    size: usize,
    packed: *mut u8,
}

impl<const PACK: bool> Piece<PACK> {
    unsafe fn step(&mut self, step: Step<'_>, range: Range<u64>, data: *mut u8) {
        if range.is_empty() {
            return;
        }
        // SAFETY: each call gets a range of one part, or whole parts, in the order of the stream.
        unsafe {
            if step.is_run() {
                return self.run(self.at(data, range.start as i64), range.end - range.start);
            }
            let (first, last) = (step.locate(range.start), step.locate(range.end - 1));
            if first == last {
                return self.part(step, first, range, data);
            }
            let start_of = |i| if i == step.count() { step.len() } else { step.part(i).before };
            let whole = first + u64::from(start_of(first) < range.start)
                ..last + u64::from(start_of(last + 1) == range.end);
            let inner = start_of(whole.start)..start_of(whole.end);
            self.part(step, first, range.start..inner.start, data);
            let packed = self.take(inner.end - inner.start);
            engine::walk_parts::<PACK>(step, whole, self.size, data, packed);
            self.part(step, last, inner.end..range.end, data);
        }
    }

    /// Copies a range of `step` that lies within its `i`-th part.
    unsafe fn part(&mut self, step: Step<'_>, i: u64, range: Range<u64>, data: *mut u8) {
        if range.is_empty() {
            return;
        }
        let part = step.part(i);
        let (data, len) = (self.at(data, part.offset), part.step.len());
        let (start, end) = (range.start - part.before, range.end - part.before);
        let stride = if step.kind() == Kind::Buckets { step.stride() } else { 0 };
        // SAFETY: each call gets what the range holds of one copy, or of copies that make one run.
        unsafe {
            if part.step.is_run() && (part.copies == 1 || stride == len as i64) {
                return self.run(self.at(data, start as i64), end - start);
            }
            for copy in start / len..end.div_ceil(len) {
                let within = start.saturating_sub(copy * len)..len.min(end - copy * len);
                self.step(part.step, within, self.at(data, copy as i64 * stride));
            }
        }
    }

    unsafe fn run(&mut self, data: *mut u8, len: u64) {
        let cursor = engine::Cursor::<PACK>::new(data, self.take(len));
        // SAFETY: the run is part of the range.
        unsafe { cursor.copy(len as usize * self.size) }
    }

    fn at(&self, data: *mut u8, offset: i64) -> *mut u8 {
        data.wrapping_offset(offset as isize * self.size as isize)
    }

    /// The place of the next `len` elements.
    fn take(&mut self, len: u64) -> *mut u8 {
        let next = self.packed.wrapping_add(len as usize * self.size);
        core::mem::replace(&mut self.packed, next)
    }
}
