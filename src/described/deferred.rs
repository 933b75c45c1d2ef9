//! Lists whose constants depend on `Self` or on a type parameter.
//!
//! Stable Rust can't put such a value in a type, and an item can't name it. But a closure and the
//! inline constants in it can. So the tree and the plan are still static data from const evaluation,
//! and a zero-sized closure gives each. rustc evaluates a closure's constants only if it is called.
//!
//! Each closure has its own copy of the user's expressions, and a macro among those may expand to another
//! number each time. So what two closures give is used together only if its fingerprints agree.
//! Those can be made to collide, so memory safety does not rest on them: a shuffle and an MPI datatype
//! are each also checked against the exact bounds of the plan.

use core::fmt;

use typerec_core::plan::Plan;
use typerec_core::tree::{self, Tree};

use super::stage::{Stage, kind};
use crate::engine::{Cursor, Elements, Linked, Pool, Prepared, Repeats};
use crate::list::List;
use crate::list::Source;
use crate::list::bounds::Bounds;

/// What a closure gives, with the fingerprint of the constants that it read.
pub struct Stamped<T> {
    value: T,
    fingerprint: u128,
}

impl Stamped<Pool> {
    /// What the binary keeps of the shuffles.
    #[must_use]
    pub const fn prepared(&'static self) -> Stamped<Prepared> {
        Stamped { value: Prepared::new(&self.value), fingerprint: self.fingerprint }
    }
}

impl<K, const N: usize> Stage<K, N> {
    const fn stamp<T>(&self, value: T) -> Stamped<T> {
        Stamped { value, fingerprint: self.fingerprint }
    }
}

impl<const N: usize> Stage<kind::Plan, N> {
    /// Links the plan, or fails the build.
    #[must_use]
    #[track_caller]
    pub const fn linked(&'static self) -> Stamped<Linked> {
        match self.words() {
            // SAFETY: `lower` wrote the words.
            Ok(words) => self.stamp(Linked::new(unsafe { Plan::from_words(words) })),
            Err(mistake) => mistake.raise(),
        }
    }

    /// The shuffles for elements of `size` bytes. A mistake is left to [`linked`](Self::linked), so
    /// that it is reported once.
    #[must_use]
    pub const fn shuffles(&self, size: usize) -> Stamped<Pool> {
        self.stamp(match self.words() {
            // SAFETY: `lower` wrote the words.
            Ok(words) => Pool::new(unsafe { Plan::from_words(words) }, size),
            Err(_) => Pool::EMPTY,
        })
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

/// Closures that give the shuffles of a plan, one for each size of an element that can have any.
///
/// A closure can't be generic, so this is the only way to evaluate a constant for one size.
pub trait BySize {
    /// The shuffles for elements of `T`. No other closure is instantiated.
    fn prepared<T>(&self) -> Option<&'static Stamped<Prepared>>;
}

/// The end of a chain of [`ForSize`].
impl BySize for () {
    #[inline(always)]
    fn prepared<T>(&self) -> Option<&'static Stamped<Prepared>> {
        None
    }
}

/// The closure for elements of `SIZE` bytes, and those for other sizes.
#[derive(Clone, Copy)]
pub struct ForSize<const SIZE: usize, F, R>(pub F, pub R);

impl<const SIZE: usize, F: Fn() -> &'static Stamped<Prepared>, R: BySize> BySize
    for ForSize<SIZE, F, R>
{
    #[inline(always)]
    fn prepared<T>(&self) -> Option<&'static Stamped<Prepared>> {
        #[inline(always)]
        fn own<F: Fn() -> &'static Stamped<Prepared>, R>(
            own: &F,
            _: &R,
        ) -> Option<&'static Stamped<Prepared>> {
            Some(own())
        }
        #[inline(always)]
        fn other<F, R: BySize, T>(_: &F, rest: &R) -> Option<&'static Stamped<Prepared>> {
            rest.prepared::<T>()
        }
        (const { if size_of::<T>() == SIZE { own::<F, R> } else { other::<F, R, T> } })(
            &self.0, &self.1,
        )
    }
}

/// The value of an expression form that names `Self` or a type parameter.
#[derive(Clone, Copy)]
pub struct Deferred<L, S, B> {
    linked: L,
    solution: S,
    shuffles: B,
}

impl<L: Fn() -> &'static Stamped<Linked>, S: Fn() -> &'static Stamped<(Tree, bool)>, B: BySize>
    Deferred<L, S, B>
{
    /// The list that some closures give.
    ///
    /// # Safety
    ///
    /// Each closure gives the same on every call, and all come from the same `Listing`. That of a
    /// [`ForSize`] gives shuffles that were made for its size.
    pub const unsafe fn new(linked: L, solution: S, shuffles: B) -> Self {
        Self { linked, solution, shuffles }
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

    #[inline(always)]
    fn elements<T>(&self) -> Elements {
        let prepared = match self.shuffles.prepared::<T>() {
            Some(made) if made.fingerprint == (self.linked)().fingerprint => Some(&made.value),
            _ => None,
        };
        Elements { size: size_of::<T>(), prepared }
    }
}

impl<L, S, B> fmt::Debug for Deferred<L, S, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("layout![..]")
    }
}

impl<L: Fn() -> &'static Stamped<Linked>, S: Fn() -> &'static Stamped<(Tree, bool)>, B: BySize> List
    for Deferred<L, S, B>
{
}

// SAFETY: the bounds and the copies come from one plan. The caller of `new` vouches for the listing of
// the tree and the shuffles, and the module's docs say what guards their constants.
unsafe impl<
    L: Fn() -> &'static Stamped<Linked>,
    S: Fn() -> &'static Stamped<(Tree, bool)>,
    B: BySize,
> Source for Deferred<L, S, B>
{
    #[inline(always)]
    fn bounds(&self) -> Bounds {
        Bounds::of(self.plan())
    }

    #[inline(always)]
    fn plan(&self) -> Plan<'_> {
        (self.linked)().value.plan
    }

    fn solved_tree(&self) -> &Tree {
        let agree = (self.solution)().fingerprint == (self.linked)().fingerprint;
        assert!(agree, "a constant in this `layout!` has another value each time it is expanded");
        self.tree()
    }

    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&crate::mpi::Cache> {
        None
    }

    #[inline]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, cursor: Cursor<PACK>) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the same.
            unsafe { (self.linked)().value.copy(self.elements::<T>(), cursor) }
        }
    }

    #[inline]
    unsafe fn copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor<PACK>,
    ) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the same.
            unsafe { (self.linked)().value.copy_repeats(self.elements::<T>(), repeats, cursor) }
        }
    }
}
