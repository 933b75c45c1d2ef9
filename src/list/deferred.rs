//! Lists from `layout!` that no type stands for. The interpreter runs their static plans.

use core::ops::Range;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::bounds::Bounds;
use super::{List, Source};
use crate::const_eval::{Deferred, PlanFn, SolutionFn};
use crate::exec::{self, Executor, Interpreter, Repeats, Transfer};
use crate::kernel::Cursor;

// The bounds and the copies come from one plan, and the caller of `Deferred::new` vouches
// for the tree.
#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<P: PlanFn, S: SolutionFn> List for Deferred<P, S> {
    #[inline(always)]
    fn typerec_bounds(&self) -> Bounds {
        Bounds::of(self.plan())
    }

    #[inline(always)]
    fn typerec_plan(&self) -> Plan<'_> {
        self.static_plan()
    }

    fn typerec_tree(&self) -> &Tree {
        self.tree_of_plan()
    }

    #[inline]
    unsafe fn typerec_copy<T: Copy, const PACK: bool>(&self, cursor: Cursor) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the cursor.
            unsafe { Interpreter::new(Transfer::of::<T>(PACK)).copy(self.plan().root(), cursor) }
        }
    }

    #[inline]
    unsafe fn typerec_copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor,
    ) {
        let interpreter = Interpreter::new(Transfer::of::<T>(PACK));
        // SAFETY: the caller vouches for the cursor.
        unsafe { interpreter.copy_repeats(self.plan().root(), repeats, cursor) }
    }

    #[inline]
    unsafe fn typerec_copy_range<T: Copy, const PACK: bool>(
        &self,
        range: Range<u64>,
        cursor: Cursor,
    ) {
        let interpreter = Interpreter::new(Transfer::of::<T>(PACK));
        // SAFETY: the caller vouches for the range and the cursor.
        unsafe { exec::copy_range(&interpreter, self.plan().root(), range, cursor) }
    }
}
