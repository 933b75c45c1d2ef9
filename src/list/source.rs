//! What the rest of the crate may ask of any list.

use core::ops::Range;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::List;
use super::bounds::Bounds;
use crate::kernel::Cursor;

/// The hidden methods of [`List`], under plain names. All describe the same displacements.
///
/// It is no supertrait of `List`, since it would then show in rustdoc and in the user's errors. `List`
/// is sealed all the same:
///
/// ```compile_fail,E0046
/// struct Forged;
/// impl typerec::List for Forged {}
/// ```
pub(crate) trait Source: List {
    /// The number and range of the displacements.
    #[inline(always)]
    fn bounds(&self) -> Bounds {
        self.typerec_bounds()
    }

    /// The copy plan.
    #[inline(always)]
    fn plan(&self) -> Plan<'_> {
        self.typerec_plan()
    }

    /// The tree. For a list over constants, using this costs a solve in const evaluation.
    #[cfg_attr(not(feature = "alloc"), expect(dead_code))]
    fn solved_tree(&self) -> &Tree {
        self.typerec_tree()
    }

    /// The MPI datatypes of this value. `None` if all values of the type are the same list.
    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&CacheSlot> {
        self.typerec_datatypes()
    }

    /// Copies the selected elements of a slice of `T`.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the root step, and the gaps between elements are lent too.
    #[inline(always)]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, cursor: Cursor) {
        // SAFETY: the caller vouches for the same.
        unsafe { self.typerec_copy::<T, PACK>(cursor) }
    }

    /// Copies a range of the packed stream.
    ///
    /// # Safety
    ///
    /// As for `copy`, except that in the buffer the cursor is at the range, and is valid only for
    /// that. The list holds the range, and `T` has a size.
    #[inline(always)]
    unsafe fn copy_range<T: Copy, const PACK: bool>(&self, range: Range<u64>, cursor: Cursor) {
        // SAFETY: the caller vouches for the same.
        unsafe { self.typerec_copy_range::<T, PACK>(range, cursor) }
    }
}

impl<L: List + ?Sized> Source for L {}

/// Where the MPI bridge keeps its cache for a list, in a type that only the bridge knows.
#[cfg(feature = "mpi")]
pub type CacheSlot = std::sync::OnceLock<
    alloc::boxed::Box<
        dyn core::any::Any + Send + Sync + core::panic::UnwindSafe + core::panic::RefUnwindSafe,
    >,
>;
