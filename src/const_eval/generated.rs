//! The traits that generated code implements, and the plan and the tree of a source tree.

use core::marker::PhantomData;

use typerec_core::error::{TreeError, message};
use typerec_core::options::Options;
use typerec_core::plan::{self, Backend, Plan};
use typerec_core::tree::{self, Tree};

use super::solution;
use super::static_slice::static_slice;
use crate::exec::HasPlan;

/// What `layout!` implements for the type of a list.
///
/// Its members are types that stand for the plan and the tree. If they were constants, rustc would
/// evaluate both for every list without generic parameters, whether or not they are used.
///
/// # Safety
///
/// The plan and the tree have the same displacements.
pub unsafe trait GeneratedList: Copy {
    /// The copy plan.
    type Plan: HasPlan;
    /// The solved tree.
    type Solution: HasTree;
}

/// A type that stands for a solved tree.
pub trait HasTree {
    /// The best tree found.
    const TREE: &'static Tree;
    /// Whether it is proved to be of least cost.
    const IS_OPTIMAL: bool;
}

/// A layout whose displacements are known only in const evaluation.
pub trait HasSourceTree {
    /// A correct tree that follows the way the layout was written. Plans are lowered from it, so
    /// code that only packs never pays for a solve.
    const SOURCE_TREE: &'static Tree;
    /// The options of the solve.
    const OPTIONS: Options;
}

/// The plan of the source tree of `S`. rustc evaluates it only if a packer is used.
pub struct Lowered<S: ?Sized>(PhantomData<S>);

// SAFETY: lowering keeps the displacements.
unsafe impl<S: HasSourceTree + ?Sized> HasPlan for Lowered<S> {
    // SAFETY: `write_plan` had `lower` write the words.
    const PLAN: Plan<'static> = unsafe { Plan::from_words(lowered_words::<S>()) };
}

static_slice!(
    lowered_words<S: HasSourceTree> -> [i64],
    write_plan,
    plan::least_capacity(tree::root(S::SOURCE_TREE)),
    message(TreeError::TooLarge)
);

const fn write_plan<S: HasSourceTree + ?Sized>(buffer: &mut [i64]) -> Option<usize> {
    plan::lower(tree::root(S::SOURCE_TREE), Backend::Specializer, buffer)
}

/// The solved tree of `S`. rustc evaluates it only if it is used.
pub struct Solved<S: ?Sized>(PhantomData<S>);

impl<S: HasSourceTree + ?Sized> Solved<S> {
    const WORDS: &'static [i64] = solved_words::<S>();
    /// The best tree found.
    // SAFETY: `solution::write` wrote the words.
    pub const TREE: &'static Tree = &unsafe { solution::tree(Self::WORDS) };
    /// Whether the tree is proved to be of least cost.
    pub const IS_OPTIMAL: bool = solution::is_optimal(Self::WORDS);
}

impl<S: HasSourceTree + ?Sized> HasTree for Solved<S> {
    const TREE: &'static Tree = Self::TREE;
    const IS_OPTIMAL: bool = Self::IS_OPTIMAL;
}

static_slice!(
    solved_words<S: HasSourceTree> -> [i64],
    write_solution,
    3 * tree::words(S::SOURCE_TREE).len(),
    message(TreeError::TooLarge)
);

const fn write_solution<S: HasSourceTree + ?Sized>(buffer: &mut [i64]) -> Option<usize> {
    solution::write(tree::root(S::SOURCE_TREE), &S::OPTIONS, buffer)
}
