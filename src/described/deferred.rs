//! Lists whose constants depend on `Self` or on a type parameter.
//!
//! Stable Rust can't put such a value in a type, and an item can't name it. But a closure and the
//! inline constants in it can. So the tree and the plan are still static data from const evaluation,
//! a zero-sized closure gives each, and the packers take the plan as an argument.

use core::fmt;

use typerec_core::describe::Cause;
use typerec_core::plan::{self, Plan};
use typerec_core::tree::{self, Node, Tree};

use super::listing::{Listing, fail};
use crate::engine::{Cursor, Element, Repeats, Walker};
use crate::list::List;
use crate::list::Source;
use crate::list::bounds::Bounds;
use crate::solved::write_solved;

/// What a stage writes, from the words of the phase before it.
#[derive(Clone, Copy)]
pub enum Phase {
    /// The entries of the tables.
    Tables,
    /// The sketch, from the tables.
    Sketch,
    /// The plan, from the sketch.
    Plan,
    /// Whether the tree is proved optimal, and the tree, from the sketch.
    Solve,
}

/// One try at a phase, in room for `N` words. `layout!` chains these by rising size, each in an
/// inline constant of its own, since the length of an array can't depend on a generic constant.
pub struct Stage<const N: usize> {
    /// Dropped with the last phase, so that the binary does not keep what it points to.
    listing: Option<Listing>,
    /// The last phase that is complete, and its words unless they are in `room`.
    done: Option<Phase>,
    words: &'static [i64],
    room: [i64; N],
    used: Option<usize>,
}

impl Stage<0> {
    /// The stage before all phases.
    #[must_use]
    pub const fn start(listing: Listing) -> Self {
        Self { listing: Some(listing), done: None, words: &[], room: [], used: None }
    }
}

impl<const N: usize> Stage<N> {
    /// Tries `phase` in room for `M` words, unless it is complete.
    #[must_use]
    pub const fn then<const M: usize>(&'static self, phase: Phase) -> Stage<M> {
        let words = self.words();
        let mut next =
            Stage { listing: self.listing, done: self.done, words, room: [0; M], used: None };
        let Some(listing) = &self.listing else { return next };
        next.used = match (self.done, phase) {
            (None, Phase::Tables) => listing.write_tables(&mut next.room),
            (Some(Phase::Tables), Phase::Sketch) => listing.write_sketch(words, &mut next.room),
            (Some(Phase::Sketch), Phase::Plan) if plan::least_room(Node::root(words)) <= M => {
                plan::lower(Node::root(words), &mut next.room)
            }
            (Some(Phase::Sketch), Phase::Solve) => {
                write_solved(Node::root(words), &listing.options, &mut next.room)
            }
            _ => None,
        };
        if next.used.is_some() {
            (next.done, next.words) = (Some(phase), &[]);
            if let Phase::Solve = phase {
                listing.check_proof(next.room[0] != 0);
            }
            if let Phase::Plan | Phase::Solve = phase {
                next.listing = None;
            }
        }
        next
    }

    /// The plan, after the last try at it.
    #[must_use]
    pub const fn plan(&'static self) -> Plan<'static> {
        let Some(Phase::Plan) = self.done else { fail(Cause::TooMuchConstWork.message(), "") };
        // SAFETY: `lower` wrote the words.
        unsafe { Plan::from_words(self.words()) }
    }

    /// The tree, and whether it is proved optimal, after the last try at them.
    #[must_use]
    pub const fn solution(&'static self) -> (Tree, bool) {
        let (Some(Phase::Solve), [is_optimal, words @ ..]) = (self.done, self.words()) else {
            fail(Cause::TooMuchConstWork.message(), "")
        };
        // SAFETY: a builder finished the words after the first.
        (unsafe { tree::from_words(words) }, *is_optimal != 0)
    }

    const fn words(&'static self) -> &'static [i64] {
        if let Some(used) = self.used { self.room.split_at(used).0 } else { self.words }
    }
}

/// The value of an expression form that names `Self` or a type parameter.
#[derive(Clone, Copy)]
pub struct Deferred<P, S> {
    plan: P,
    solution: S,
}

impl<P: Fn() -> Plan<'static>, S: Fn() -> &'static (Tree, bool)> Deferred<P, S> {
    /// The list that two closures give.
    ///
    /// # Safety
    ///
    /// Each closure gives the same on every call, and both are of the same displacements.
    pub const unsafe fn new(plan: P, solution: S) -> Self {
        Self { plan, solution }
    }

    /// The best tree found for the list.
    #[must_use]
    pub fn tree(&self) -> &'static Tree {
        &(self.solution)().0
    }

    /// Whether the tree is proved to be of least cost.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        (self.solution)().1
    }
}

impl<P, S> fmt::Debug for Deferred<P, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("layout![..]")
    }
}

impl<P: Fn() -> Plan<'static>, S: Fn() -> &'static (Tree, bool)> List for Deferred<P, S> {}

// SAFETY: the caller of `new` vouches that the closures agree.
unsafe impl<P: Fn() -> Plan<'static>, S: Fn() -> &'static (Tree, bool)> Source for Deferred<P, S> {
    #[inline(always)]
    fn bounds(&self) -> Bounds {
        Bounds::of((self.plan)())
    }

    #[inline(always)]
    fn plan(&self) -> Plan<'_> {
        (self.plan)()
    }

    fn solved_tree(&self) -> &Tree {
        self.tree()
    }

    #[cfg(feature = "mpi")]
    fn datatypes(&self) -> Option<&crate::mpi::Cache> {
        None
    }

    #[inline(always)]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, cursor: Cursor<PACK>) {
        if size_of::<T>() != 0 {
            // SAFETY: the caller vouches for the same.
            unsafe { Walker::new(Element::of::<T>()).copy_inline(self.plan().root(), cursor) }
        }
    }

    #[inline(always)]
    unsafe fn copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: the caller vouches for the same.
        unsafe { Walker::new(Element::of::<T>()).copy_repeats(self.plan().root(), repeats, cursor) }
    }
}
