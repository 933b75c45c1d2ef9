//! Lists that `layout!` makes.

use core::ops::Range;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::bounds::Bounds;
use super::methods::List;
use crate::const_eval::{GeneratedList, HasTree};
use crate::exec::specialize::{OnSlice, Specialized};
use crate::exec::visit::{Visitor, visit_static};
use crate::exec::{self, HasPlan, Repeats};
use crate::kernel::Cursor;

/// A list that `layout!` made, whose tree is static data.
///
/// ```
/// use typerec::prelude::*;
///
/// layout! {
///     struct Column = [0, 4, 8, 12];
/// }
/// static TREE: &typerec::Tree = Column::TREE;
/// assert_eq!(TREE.to_string(), "vec(4,4,con(1))");
/// assert_eq!(Column.tree(), TREE);
/// assert_eq!(Column.pack(&[0.0; 16], &mut [0.0; Column::LEN]), Ok(4));
/// assert!(Column::IS_OPTIMAL && Column.is_optimal());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list whose tree is static data",
    note = "only `layout!` makes one; to take a list that is made at run time too, ask for `List`"
)]
pub trait StaticList: List + Copy {
    /// The best tree found for the list.
    const TREE: &'static Tree;
    /// Whether [`TREE`](Self::TREE) is proved to be of least cost.
    const IS_OPTIMAL: bool;
    /// The number of displacements, as a constant. It causes no solve.
    const LEN: usize;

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

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<L: GeneratedList> StaticList for L {
    const TREE: &'static Tree = L::Solution::TREE;
    const IS_OPTIMAL: bool = L::Solution::IS_OPTIMAL;
    const LEN: usize = {
        assert!(
            L::Plan::PLAN.len() <= usize::MAX as u64,
            "the length of this list overflows usize"
        );
        L::Plan::PLAN.len() as usize
    };
}

// All come from one plan, and `GeneratedList` vouches for the tree.
#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<L: GeneratedList> List for L {
    #[inline(always)]
    fn typerec_bounds(&self) -> Bounds {
        const { Bounds::of(L::Plan::PLAN) }
    }

    #[inline(always)]
    fn typerec_plan(&self) -> Plan<'_> {
        L::Plan::PLAN
    }

    fn typerec_tree(&self) -> &Tree {
        L::Solution::TREE
    }

    #[inline(always)]
    unsafe fn typerec_copy<T: Copy, const PACK: bool>(&self, cursor: Cursor) {
        // SAFETY: the caller vouches for the same.
        unsafe { Specialized::<OnSlice<L::Plan, T>, PACK>::copy_plan(cursor) }
    }

    #[inline(always)]
    unsafe fn typerec_copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor,
    ) {
        // SAFETY: the caller vouches for the same.
        unsafe { Specialized::<OnSlice<L::Plan, T>, PACK>::copy_repeats(repeats, cursor) }
    }

    #[inline]
    unsafe fn typerec_copy_range<T: Copy, const PACK: bool>(
        &self,
        range: Range<u64>,
        cursor: Cursor,
    ) {
        let executor = Specialized::<OnSlice<L::Plan, T>, PACK>::NEW;
        // SAFETY: the executor is that of this plan, and the caller vouches for the rest.
        unsafe { exec::copy_range(&executor, L::Plan::PLAN.root(), range, cursor) }
    }

    #[inline(always)]
    unsafe fn typerec_visit<V: Visitor>(
        &self,
        first: usize,
        source: &[V::Source],
        target: &mut [V::Target],
        visitor: &mut V,
    ) {
        // SAFETY: the caller vouches for the same.
        unsafe { visit_static::<L::Plan, V>(first, source, target, visitor) }
    }
}
