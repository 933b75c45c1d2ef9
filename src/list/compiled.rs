//! Lists that are known only at run time.

use core::fmt;

use typerec_core::error::TreeError;
use typerec_core::plan::{Plan, PlanBuf};
use typerec_core::tree::{self, Tree};

use super::bounds::Bounds;
use super::methods::{List, Source};
use crate::engine;

/// A tree that was compiled at run time, and packs like a list from `layout!`.
#[derive(Clone)]
pub struct CompiledList {
    tree: Tree,
    plan: PlanBuf,
    bounds: Bounds,
    #[cfg(feature = "mpi")]
    datatypes: alloc::sync::Arc<crate::mpi::Cache>,
}

impl CompiledList {
    /// Compiles a tree.
    ///
    /// # Errors
    ///
    /// [`TreeError::TooLarge`] if the plan is larger than the limit for a tree allows.
    pub fn new(tree: &Tree) -> Result<Self, TreeError> {
        let plan = PlanBuf::new(tree::root(tree))?;
        Ok(Self {
            tree: tree.clone(),
            bounds: Bounds::of(plan.plan()),
            plan,
            #[cfg(feature = "mpi")]
            datatypes: alloc::sync::Arc::default(),
        })
    }

    /// The tree that was compiled.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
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
        f.debug_struct("CompiledList").field("tree", &self.tree).finish_non_exhaustive()
    }
}

impl List for CompiledList {}

// SAFETY: the plan was lowered from the tree, and the bounds are the plan's.
unsafe impl Source for CompiledList {
    #[inline]
    fn bounds(&self) -> Bounds {
        self.bounds
    }

    #[inline]
    fn plan(&self) -> Plan<'_> {
        self.plan.plan()
    }

    fn solved_tree(&self) -> &Tree {
        &self.tree
    }

    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&crate::mpi::Cache> {
        Some(&self.datatypes)
    }

    #[inline]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, first: *mut T, packed: *mut T) {
        // SAFETY: the caller vouches for the same.
        unsafe {
            engine::walk::<PACK>(self.plan().root(), size_of::<T>(), first.cast(), packed.cast())
        }
    }
}
