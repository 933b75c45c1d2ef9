//! Copying a range of the packed stream.
//!
//! A range cuts at most two parts of each step on its way down. Those two are entered, and all that
//! lies between them goes to the kernels whole. In a face with rows of 100 elements, the range
//! `150..420` is the second half of row 1, the rows 2 and 3, and the start of row 4.

use core::ops::Range;

use typerec_core::plan::{Kind, Part, Step};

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
#[inline(always)]
pub(crate) unsafe fn copy_range(
    executor: &impl Executor,
    step: Step<'_>,
    range: Range<u64>,
    cursor: Cursor,
) {
    let transfer = executor.transfer();
    // SAFETY: each way copies the range.
    unsafe {
        if range.is_empty() {
        } else if step.is_run() {
            let first = cursor.at(transfer.offset(range.start as i64, 0));
            copy_run(transfer.bytes(range.end - range.start), first);
        } else {
            copy_range_of_parts(executor, &step, range, cursor);
        }
    }
}

/// Like [`copy_range`], for a range that is not empty and a step that is not a run.
unsafe fn copy_range_of_parts(
    executor: &impl Executor,
    step: &Step<'_>,
    Range { start, end }: Range<u64>,
    cursor: Cursor,
) {
    let (transfer, step) = (executor.transfer(), *step);
    let (first, last) = (step.locate(start), step.locate(end - 1));
    let (head, tail) = (step.part(first), step.part(last));
    let cuts_head = start > head.before;
    let cuts_tail = end < tail.end() && (last > first || !cuts_head);
    let whole =
        (first + u64::from(cuts_head)) as usize..(last + u64::from(end == tail.end())) as usize;
    // SAFETY: each call gets whole parts, or a range of one part, at its place in the buffer.
    unsafe {
        if cuts_head {
            copy_range_of_part(executor, step, head, start..end.min(head.end()), cursor);
        }
        if whole.start < whole.end {
            let skipped = if cuts_head { head.end() - start } else { 0 };
            executor.copy_parts(step, whole, cursor.at(transfer.offset(0, skipped)));
        }
        if cuts_tail {
            let cursor = cursor.at(transfer.offset(0, tail.before - start));
            copy_range_of_part(executor, step, tail, tail.before..end, cursor);
        }
    }
}

/// Like [`copy_range`], for a range that lies within one part of the step.
#[inline(always)]
unsafe fn copy_range_of_part(
    executor: &impl Executor,
    step: Step<'_>,
    part: Part<'_>,
    range: Range<u64>,
    cursor: Cursor,
) {
    let range = range.start - part.before..range.end - part.before;
    let cursor = cursor.at(executor.transfer().offset(part.offset, 0));
    // SAFETY: the cursor is at the part, and the range counts from there.
    unsafe {
        if step.kind() != Kind::Buckets || step.is_ragged() {
            let whole = if step.is_ragged() { Step::run(part.copies) } else { part.step };
            copy_range(executor, whole, range, cursor);
        } else {
            copy_range_of_bucket(executor, &step, range, cursor);
        }
    }
}

/// Like [`copy_range`], for a range of the bucket at the cursor.
unsafe fn copy_range_of_bucket(
    executor: &impl Executor,
    buckets: &Step<'_>,
    Range { mut start, end }: Range<u64>,
    mut cursor: Cursor,
) {
    let (transfer, child) = (executor.transfer(), buckets.child());
    while start < end {
        let (copy, within) = (start / child.len(), start % child.len());
        let at = cursor.at(transfer.offset(copy as i64 * buckets.stride(), 0));
        let mut done = (child.len() - within).min(end - start);
        // SAFETY: each call gets what the range holds of one copy, or several whole runs.
        unsafe {
            if child.is_run() && done == child.len() {
                let runs = transfer.copies(*buckets, ((end - start) / done) as usize);
                let bytes = transfer.bytes(done);
                strided_kernel(bytes)(bytes, transfer.gaps_are_inert, &runs, &Loop::ONCE, at);
                done *= runs.count as u64;
            } else {
                copy_range(executor, child, within..within + done, at);
            }
        }
        (start, cursor) = (start + done, cursor.at(transfer.offset(0, done)));
    }
}
