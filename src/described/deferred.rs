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
use core::ops::Range;

use typerec_core::plan::Plan;
use typerec_core::tree::{self, Tree};

use super::stage::{Stage, kind};
use crate::exec::{self, Executor, Interpreter, Repeats, Transfer};
use crate::kernel::Cursor;
use crate::list::bounds::Bounds;
use crate::list::{List, Source};

/// What a closure gives, with the fingerprint of the constants that it read.
pub struct Stamped<T> {
    value: T,
    fingerprint: u128,
}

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
            Err(mistake) => mistake.raise(),
        }
    }
}

impl<const N: usize> Stage<kind::Solution, N> {
    /// Gives the tree and whether it is proved optimal, or fails the build.
    #[must_use]
    #[track_caller]
    pub const fn solved(&'static self) -> Stamped<(Tree, bool)> {
        match self.words() {
            Ok(words) => {
                // SAFETY: a builder finished the words after the first.
                self.stamp((unsafe { tree::from_words(words.split_at(1).1) }, words[0] != 0))
            }
            Err(mistake) => mistake.raise(),
        }
    }
}

/// The value of an expression form that names `Self` or a type parameter.
#[derive(Clone, Copy)]
pub struct Deferred<P, S> {
    plan: P,
    solution: S,
}

impl<P: Fn() -> &'static Stamped<Plan<'static>>, S: Fn() -> &'static Stamped<(Tree, bool)>>
    Deferred<P, S>
{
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
        &(self.solution)().value.0
    }

    /// Whether the tree is proved to be of least cost.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        (self.solution)().value.1
    }
}

impl<P, S> fmt::Debug for Deferred<P, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("layout![..]")
    }
}

impl<P: Fn() -> &'static Stamped<Plan<'static>>, S: Fn() -> &'static Stamped<(Tree, bool)>> List
    for Deferred<P, S>
{
}

// SAFETY: the bounds and the copies come from one plan. The caller of `new` vouches for the tree, and
// the module's docs say what guards its constants.
unsafe impl<P: Fn() -> &'static Stamped<Plan<'static>>, S: Fn() -> &'static Stamped<(Tree, bool)>>
    Source for Deferred<P, S>
{
    #[inline(always)]
    fn bounds(&self) -> Bounds {
        Bounds::of(self.plan())
    }

    #[inline(always)]
    fn plan(&self) -> Plan<'_> {
        (self.plan)().value
    }

    fn solved_tree(&self) -> &Tree {
        let agree = (self.solution)().fingerprint == (self.plan)().fingerprint;
        assert!(agree, "a constant in this `layout!` has another value each time it is expanded");
        self.tree()
    }

    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&crate::mpi::Cache> {
        None
    }

    #[inline]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, cursor: Cursor) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the cursor.
            unsafe { Interpreter::new(Transfer::of::<T>(PACK)).copy(self.plan().root(), cursor) }
        }
    }

    #[inline]
    unsafe fn copy_repeats<T: Copy, const PACK: bool>(&self, repeats: Repeats, cursor: Cursor) {
        let interpreter = Interpreter::new(Transfer::of::<T>(PACK));
        // SAFETY: the caller vouches for the cursor.
        unsafe { interpreter.copy_repeats(self.plan().root(), repeats, cursor) }
    }

    #[inline]
    unsafe fn copy_range<T: Copy, const PACK: bool>(&self, range: Range<u64>, cursor: Cursor) {
        let interpreter = Interpreter::new(Transfer::of::<T>(PACK));
        // SAFETY: the caller vouches for the range and the cursor.
        unsafe { exec::copy_range(&interpreter, self.plan().root(), range, cursor) }
    }
}
