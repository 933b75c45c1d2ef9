//! What the specializer and the interpreter have in common.

use core::ops::Range;

use typerec_core::plan::Step;

use super::transfer::Transfer;
use crate::kernel::Cursor;
use crate::kernel::portable::copy_run;

/// Copies the steps of one plan, for one size of an element and one direction.
pub(crate) trait Executor {
    fn transfer(&self) -> Transfer;

    /// Copies some adjacent parts of a step that is not a run.
    ///
    /// # Safety
    ///
    /// The step belongs to this executor's plan, and has the parts, which are at least one. In the
    /// data, the cursor is at the first element of the step, and is valid for all of it. In the
    /// packed buffer, it is at the first of the parts, and is valid for them. Elements are not empty.
    unsafe fn copy_parts(&self, step: Step<'_>, parts: Range<usize>, cursor: Cursor);

    /// Copies a whole step.
    ///
    /// # Safety
    ///
    /// The step belongs to this executor's plan, the cursor is valid for it, and elements are not
    /// empty.
    #[inline(always)]
    unsafe fn copy(&self, step: Step<'_>, cursor: Cursor) {
        // SAFETY: a run that is not empty has bytes, and any other step has parts.
        unsafe {
            if !step.is_run() {
                self.copy_parts(step, 0..step.count() as usize, cursor);
            } else if !step.is_empty() {
                copy_run(self.transfer().bytes(step.len()), cursor);
            }
        }
    }

    /// Like [`copy_parts`](Self::copy_parts), by one call of [`copy`](Self::copy) for each copy of
    /// each part. That works for any step.
    ///
    /// # Safety
    ///
    /// As for `copy_parts`.
    #[inline]
    unsafe fn copy_each_part(&self, step: Step<'_>, parts: Range<usize>, mut cursor: Cursor) {
        let (transfer, stride, is_ragged) = (self.transfer(), step.stride(), step.is_ragged());
        for i in parts {
            let part = step.part(i as u64);
            let (child, copies) =
                if is_ragged { (Step::run(part.copies), 1) } else { (part.step, part.copies) };
            for copy in 0..copies as i64 {
                // SAFETY: the copy lies there.
                unsafe {
                    self.copy(child, cursor.at(transfer.offset(part.offset + copy * stride, 0)))
                };
                cursor = cursor.at(transfer.offset(0, child.len()));
            }
        }
    }
}
