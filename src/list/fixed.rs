//! Lists that `layout!` makes.

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::bounds::Bounds;
use super::methods::{List, Source};
use crate::engine::{self, Planned};
use crate::solved::{Sketched, Solved};

/// What `layout!` implements. It names types and not constants, since rustc evaluates the constants
/// that an impl without generics mentions, used or not.
///
/// # Safety
///
/// The plan and the tree have the same displacements.
pub unsafe trait Listed: Copy {
    /// The copy plan.
    type Plan: Planned;
    /// The solved tree.
    type Solution: Treed;
}

/// A type that stands for a solved tree.
pub trait Treed {
    /// The best tree found.
    const TREE: &'static Tree;
    /// Whether it is proved to be of least cost.
    const IS_OPTIMAL: bool;
}

impl<S: Sketched + ?Sized> Treed for Solved<S> {
    const TREE: &'static Tree = Self::TREE;
    const IS_OPTIMAL: bool = Self::IS_OPTIMAL;
}

/// A list that `layout!` made, whose tree is static data.
pub trait StaticList: List + Copy {
    /// The best tree found for the list.
    const TREE: &'static Tree;
    /// Whether [`TREE`](Self::TREE) is proved to be of least cost.
    const IS_OPTIMAL: bool;

    /// [`TREE`](Self::TREE), for a list whose type has no name.
    #[must_use]
    fn tree(&self) -> &'static Tree {
        Self::TREE
    }

    /// [`IS_OPTIMAL`](Self::IS_OPTIMAL), for a list whose type has no name.
    #[must_use]
    fn is_optimal(&self) -> bool {
        Self::IS_OPTIMAL
    }
}

impl<L: Listed> StaticList for L {
    const TREE: &'static Tree = L::Solution::TREE;
    const IS_OPTIMAL: bool = L::Solution::IS_OPTIMAL;
}

impl<L: Listed> List for L {}

// SAFETY: all come from one plan, and `Listed` vouches for the tree.
unsafe impl<L: Listed> Source for L {
    #[inline(always)]
    fn bounds(&self) -> Bounds {
        const { Bounds::of(L::Plan::PLAN) }
    }

    #[inline(always)]
    fn plan(&self) -> Plan<'_> {
        L::Plan::PLAN
    }

    fn solved_tree(&self) -> &Tree {
        L::Solution::TREE
    }

    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&crate::mpi::Cache> {
        None
    }

    #[inline(always)]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, first: *mut T, packed: *mut T) {
        // SAFETY: the caller vouches for the same.
        unsafe {
            engine::walk::<PACK>(L::Plan::PLAN.root(), size_of::<T>(), first.cast(), packed.cast())
        }
    }
}
