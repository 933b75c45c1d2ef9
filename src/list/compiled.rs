//! Lists that are known only at run time.

use core::fmt;
use core::ops::Range;

use typerec_core::error::TreeError;
use typerec_core::plan::{Backend, Plan, PlanBuf};
use typerec_core::solve::tree_of_plan;
use typerec_core::tree::{self, Tree};

use super::bounds::Bounds;
use super::{List, Source};
use crate::exec::{self, CompiledPlan, Repeats, Transfer};
use crate::kernel::Cursor;

/// Holds the tree of a list. With `std`, it stays empty until the tree is needed.
#[cfg(feature = "std")]
type TreeSlot = std::sync::OnceLock<Tree>;
#[cfg(not(feature = "std"))]
type TreeSlot = Tree;

/// A list that was made at run time, and packs like a list from `layout!`.
///
/// It has all methods of [`List`], on the same kernels, and can be shared between threads. Its first
/// pack and first unpack for each size of element choose its kernels, and allocate their tables.
///
/// ```
/// use typerec::prelude::*;
/// use typerec::CompiledList;
///
/// let boundary = vec![7, 2, 3, 4]; // known only after partitioning
/// let halo = CompiledList::from_indices(&boundary)?;
///
/// let nodes: Vec<f64> = (0..8).map(f64::from).collect();
/// assert_eq!(halo.pack_to_vec(&nodes)?, [7.0, 2.0, 3.0, 4.0]);
/// assert!(halo.tree().flatten().eq(boundary));
/// # Ok::<(), typerec::Error>(())
/// ```
#[derive(Clone)]
pub struct CompiledList {
    tree: TreeSlot,
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    was_flat: bool,
    plan: CompiledPlan,
    bounds: Bounds,
    #[cfg(feature = "mpi")]
    datatypes: alloc::sync::Arc<super::CacheSlot>,
}

impl CompiledList {
    /// Compiles a tree.
    ///
    /// # Errors
    ///
    /// [`TreeError::TooLarge`] if the plan is larger than the limit for a tree allows.
    pub fn new(tree: &Tree) -> Result<Self, TreeError> {
        let plan = PlanBuf::new(tree::root(tree), Backend::Interpreter)?;
        Ok(Self::with_tree(tree.clone(), plan))
    }

    /// The list of a plan. `was_flat` says that its displacements came one by one.
    #[inline]
    pub(crate) fn of_plan(plan: PlanBuf, was_flat: bool) -> Result<Self, TreeError> {
        #[cfg(feature = "std")]
        if plan.plan().surely_has_tree() {
            return Ok(Self { was_flat, ..Self::with_tree(TreeSlot::new(), plan) });
        }
        Ok(Self::with_tree(tree_of_plan(plan.plan(), was_flat)?, plan))
    }

    #[inline]
    fn with_tree(tree: impl Into<TreeSlot>, plan: PlanBuf) -> Self {
        Self {
            tree: tree.into(),
            was_flat: false,
            bounds: Bounds::of(plan.plan()),
            plan: CompiledPlan::new(plan),
            #[cfg(feature = "mpi")]
            datatypes: alloc::sync::Arc::default(),
        }
    }

    /// The tree that was compiled, or else a good tree for the displacements.
    ///
    /// A list that was not made from a tree works one out at the first call, and keeps it. That takes
    /// far longer than a pack, and may run the solver on a thread of its own. Without `std`, it is done
    /// when the list is made, and with no solver.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        core::cfg_select! {
            feature = "std" => {
                self.tree.get_or_init(|| super::lazy_tree::work_out(self.plan.plan(), self.was_flat))
            }
            _ => { &self.tree }
        }
    }
}

/// Writes the copy plan, with one step on each line. The wording may change.
impl fmt::Display for CompiledList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.plan.plan().fmt(f)
    }
}

impl fmt::Debug for CompiledList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompiledList").field("tree", self.tree()).finish_non_exhaustive()
    }
}

// The plan and the tree were made one from the other, and the bounds are the plan's.
impl List for CompiledList {
    #[inline]
    fn typerec_bounds(&self) -> Bounds {
        self.bounds
    }

    #[inline]
    fn typerec_plan(&self) -> Plan<'_> {
        self.plan.plan()
    }

    fn typerec_tree(&self) -> &Tree {
        self.tree()
    }

    #[cfg(feature = "mpi")]
    fn typerec_datatypes(&self) -> Option<&super::CacheSlot> {
        Some(&self.datatypes)
    }

    #[inline(always)]
    unsafe fn typerec_copy<T: Copy, const PACK: bool>(&self, cursor: Cursor) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the cursor.
            unsafe { self.plan.copy(Transfer::of::<T>(PACK), cursor) }
        }
    }

    #[inline]
    unsafe fn typerec_copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor,
    ) {
        let interpreter = self.plan.interpreter(Transfer::of::<T>(PACK));
        // SAFETY: the interpreter is that of this plan, and the caller vouches for the cursor.
        unsafe { interpreter.copy_repeats(self.plan().root(), repeats, cursor) }
    }

    #[inline]
    unsafe fn typerec_copy_range<T: Copy, const PACK: bool>(
        &self,
        range: Range<u64>,
        cursor: Cursor,
    ) {
        let interpreter = self.plan.interpreter(Transfer::of::<T>(PACK));
        // SAFETY: as in `copy_repeats`.
        unsafe { exec::copy_range(&interpreter, self.plan().root(), range, cursor) }
    }
}
