//! Copying a range of the packed stream.
//!
//! A range cuts at most two parts of each step on its way down. Those two are entered, and all that
//! lies between them goes to the kernels whole. In a face with rows of 100 elements, the range
//! `150..420` is the second half of row 1, the rows 2 and 3, and the start of row 4.

use core::ops::Range;

use typerec_core::plan::{Kind, Step};

use super::executor::Executor;
use crate::kernel::Cursor;
use crate::kernel::Loop;
use crate::kernel::portable::{copy_run, strided_kernel};

/// Copies a range of the elements of a step.
///
/// # Safety
///
/// The step belongs to the executor's plan, and holds the range. In the data, the cursor is at the
/// first element of the step, and is valid for all of it. In the packed buffer, it is at the start
/// of the range, and is valid for the range. Elements are not empty.
pub(crate) unsafe fn copy_range(
    executor: &impl Executor,
    step: Step<'_>,
    Range { start, end }: Range<u64>,
    cursor: Cursor,
) {
    let transfer = executor.transfer();
    // SAFETY: each call gets whole parts, or a range of one part, at its place in the buffer.
    unsafe {
        if start == end {
            return;
        } else if step.is_run() {
            return copy_run(
                transfer.bytes(end - start),
                cursor.at(transfer.offset(start as i64, 0)),
            );
        } else if end - start == step.len() {
            return executor.copy(step, cursor);
        }
        let (first, last) = (step.locate(start), step.locate(end - 1));
        let (head, tail) = (step.part(first), step.part(last));
        let head_end = head.before + head.copies * head.step.len();
        if first == last {
            return copy_range_of_part(executor, step, first, start..end, cursor);
        }
        let (cuts_head, cuts_tail) =
            (start > head.before, end < tail.before + tail.copies * tail.step.len());
        let whole =
            (first + u64::from(cuts_head)) as usize..(last + u64::from(!cuts_tail)) as usize;
        if cuts_head {
            copy_range_of_part(executor, step, first, start..head_end, cursor);
        }
        if !whole.is_empty() {
            let skipped = if cuts_head { head_end - start } else { 0 };
            executor.copy_parts(step, whole, cursor.at(transfer.offset(0, skipped)));
        }
        if cuts_tail {
            let cursor = cursor.at(transfer.offset(0, tail.before - start));
            copy_range_of_part(executor, step, last, tail.before..end, cursor);
        }
    }
}

/// Like [`copy_range`], for a range that lies within the part `i` of the step.
#[inline]
unsafe fn copy_range_of_part(
    executor: &impl Executor,
    step: Step<'_>,
    i: u64,
    range: Range<u64>,
    cursor: Cursor,
) {
    let (transfer, part) = (executor.transfer(), step.part(i));
    let (mut start, end) = (range.start - part.before, range.end - part.before);
    let mut cursor = cursor.at(transfer.offset(part.offset, 0));
    // SAFETY: each call gets what the range holds of one copy, or of several that are runs.
    unsafe {
        if step.kind() != Kind::Buckets {
            return copy_range(executor, part.step, start..end, cursor);
        } else if step.is_ragged() {
            return copy_range(executor, Step::run(part.copies), start..end, cursor);
        }
        let len = part.step.len();
        while start < end {
            let (copy, within) = (start / len, start % len);
            let at = cursor.at(transfer.offset(copy as i64 * step.stride(), 0));
            let mut done = (len - within).min(end - start);
            if part.step.is_run() && done == len {
                let (runs, bytes) =
                    (transfer.copies(step, ((end - start) / len) as usize), transfer.bytes(len));
                strided_kernel(bytes)(bytes, transfer.gaps_are_inert, &runs, &Loop::ONCE, at);
                done = runs.count as u64 * len;
            } else {
                copy_range(executor, part.step, within..within + done, at);
            }
            (start, cursor) = (start + done, cursor.at(transfer.offset(0, done)));
        }
    }
}
