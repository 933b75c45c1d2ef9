//! Lists whose constants depend on `Self` or on a type parameter.
//!
//! Stable Rust can't put such a value in a type, and an item can't name it. But a closure and the
//! inline constants in it can. So the tree and the plan are still static data from const evaluation,
//! and a zero-sized closure gives each. rustc evaluates a closure's constants only if it is called.
//! No type stands for the plan, so it can't be specialized, and the interpreter runs it.
//!
//! Each closure has its own copy of the user's expressions, and a macro among those may expand to
//! another number each time. So the tree is used together with the plan only if their fingerprints
//! agree. Those can be made to collide, so memory safety does not rest on them: an MPI datatype is
//! also checked against the exact bounds of the plan.

use core::fmt;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::solution;
use super::stage::{Stage, kind};

/// What a closure gives, with the fingerprint of the constants that it read.
pub struct Stamped<T> {
    value: T,
    fingerprint: u128,
}

/// The best tree found for a list, and whether it is proved to be of least cost.
pub struct SolvedTree {
    tree: Tree,
    is_optimal: bool,
}

/// A closure that gives the plan of a list.
pub trait PlanFn: Fn() -> &'static Stamped<Plan<'static>> {}

impl<F: Fn() -> &'static Stamped<Plan<'static>>> PlanFn for F {}

/// A closure that gives the tree of a list.
pub trait SolutionFn: Fn() -> &'static Stamped<SolvedTree> {}

impl<F: Fn() -> &'static Stamped<SolvedTree>> SolutionFn for F {}

impl<K, const N: usize> Stage<K, N> {
    const fn stamp<T>(&self, value: T) -> Stamped<T> {
        Stamped { value, fingerprint: self.fingerprint }
    }
}

impl<const N: usize> Stage<kind::Plan, N> {
    /// Gives the plan, or fails the build.
    #[must_use]
    #[track_caller]
    pub const fn lowered(&'static self) -> Stamped<Plan<'static>> {
        match self.words() {
            // SAFETY: `lower` wrote the words.
            Ok(words) => self.stamp(unsafe { Plan::from_words(words) }),
            Err(error) => error.raise(),
        }
    }
}

impl<const N: usize> Stage<kind::Solution, N> {
    /// Gives the tree and whether it is proved optimal, or fails the build.
    #[must_use]
    #[track_caller]
    pub const fn solved(&'static self) -> Stamped<SolvedTree> {
        match self.words() {
            Ok(words) => self.stamp(SolvedTree {
                // SAFETY: `solution::write` wrote the words.
                tree: unsafe { solution::tree(words) },
                is_optimal: solution::is_optimal(words),
            }),
            Err(error) => error.raise(),
        }
    }
}

/// The value of an expression form that names `Self` or a type parameter.
#[derive(Clone, Copy)]
pub struct Deferred<P, S> {
    plan: P,
    solution: S,
}

impl<P: PlanFn, S: SolutionFn> Deferred<P, S> {
    /// The list that two closures give.
    ///
    /// # Safety
    ///
    /// Each closure gives the same on every call, and both come from the same list.
    pub const unsafe fn new(plan: P, solution: S) -> Self {
        Self { plan, solution }
    }

    /// The best tree found for the list.
    #[must_use]
    pub fn tree(&self) -> &'static Tree {
        &(self.solution)().value.tree
    }

    /// Whether the tree is proved to be of least cost.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        (self.solution)().value.is_optimal
    }

    #[inline(always)]
    pub(crate) fn static_plan(&self) -> Plan<'static> {
        (self.plan)().value
    }

    /// The tree, for use together with the plan. Panics if the two come from different inputs.
    pub(crate) fn tree_of_plan(&self) -> &'static Tree {
        let agree = (self.solution)().fingerprint == (self.plan)().fingerprint;
        assert!(agree, "a constant in this `layout!` has another value each time it is expanded");
        self.tree()
    }
}

impl<P, S> fmt::Debug for Deferred<P, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("layout![..]")
    }
}
