//! Lists with constants whose type says everything about them.

use core::fmt;
use core::marker::PhantomData;

use typerec_core::options::Options;
use typerec_core::tree::{self, Builder, NodeId, Tree};

use super::integer::{Scalar, Table};
use super::listing::Listing;
use super::mistake::Mistake;
use super::stage::{LARGE, SMALL, Stage, Words, kind};
use crate::list::private::{Listed, Treed};
use crate::solved::{Lowered, Sketched, Solved};

/// What `layout!` implements for a list with constants.
pub trait Described {
    /// The list.
    const LISTING: &'static Listing;
    /// The values of its constants.
    const CONSTANTS: &'static [Scalar];
    /// Its tables.
    const TABLES: &'static [Table];
    /// Where nothing else would call [`Checked::new`], as for an item with parameters, this does.
    const CHECK: () = ();
}

/// The sketch of `D`, or the empty list if that has a mistake.
struct Sketch<D: ?Sized>(PhantomData<D>);

impl<D: Described + ?Sized> Sketch<D> {
    const SMALL_INPUTS: &'static Stage<kind::Inputs, SMALL> = &Stage::read(D::CONSTANTS, D::TABLES);
    const LARGE_INPUTS: &'static Stage<kind::Inputs, LARGE> = &Stage::read(D::CONSTANTS, D::TABLES);
    const SMALL: &'static Stage<kind::Sketch, SMALL> = &Stage::evaluate(D::LISTING, Self::inputs());
    const LARGE: &'static Stage<kind::Sketch, LARGE> = &Stage::evaluate(D::LISTING, Self::inputs());

    const fn inputs() -> Words<'static> {
        match Self::SMALL_INPUTS.words() {
            Err(Mistake { needs_room: true, .. }) => Self::large_inputs(),
            words => words,
        }
    }

    const fn words() -> Words<'static> {
        match Self::SMALL.words() {
            Err(Mistake { needs_room: true, .. }) => Self::large_words(),
            words => words,
        }
    }

    // rustc evaluates the constants that a function names only when it is called.

    const fn large_inputs() -> Words<'static> {
        Self::LARGE_INPUTS.words()
    }

    const fn large_words() -> Words<'static> {
        Self::LARGE.words()
    }

    const fn is_optimal() -> bool {
        Solved::<Self>::IS_OPTIMAL
    }
}

/// The words of the empty tree, and their number.
const EMPTY: &([i64; SMALL], usize) = &{
    let mut room = [0; SMALL];
    let Ok(used) = Builder::new(&mut room).finish(NodeId::EMPTY) else { unreachable!() };
    (room, used)
};

impl<D: Described + ?Sized> Sketched for Sketch<D> {
    const SKETCH: &'static Tree = &{
        let words = if let Ok(words) = Self::words() { words } else { EMPTY.0.split_at(EMPTY.1).0 };
        // SAFETY: a builder finished the words.
        unsafe { tree::from_words(words) }
    };
    const OPTIONS: Options = D::LISTING.options;
}

/// The sketch and the solved tree of `D`. A value shows that `D` has no mistake.
pub struct Checked<D: ?Sized>(PhantomData<D>);

impl<D: Described + ?Sized> Checked<D> {
    /// Fails the build if the list has a mistake, or lacks a proof that it requires.
    #[must_use]
    #[track_caller]
    #[allow(clippy::new_without_default, reason = "only constants call this")]
    pub const fn new() -> Self {
        if let Err(mistake) = Sketch::<D>::words() {
            mistake.raise();
        }
        if D::LISTING.require_optimal && !Sketch::<D>::is_optimal() {
            Mistake::UNPROVED.raise();
        }
        Self(PhantomData)
    }
}

impl<D: Described + ?Sized> Sketched for Checked<D> {
    const SKETCH: &'static Tree = {
        let () = D::CHECK;
        Sketch::<D>::SKETCH
    };
    const OPTIONS: Options = D::LISTING.options;
}

impl<D: Described + ?Sized> Treed for Checked<D> {
    const TREE: &'static Tree = {
        let () = D::CHECK;
        Solved::<Sketch<D>>::TREE
    };
    const IS_OPTIMAL: bool = {
        let () = D::CHECK;
        Solved::<Sketch<D>>::IS_OPTIMAL
    };
}

/// The value of the expression form. The parameters of `D` carry those of the code around it.
pub struct Anonymous<D>(PhantomData<fn() -> D>);

impl<D: Described> Anonymous<D> {
    /// The list `D`. The check finds its mistakes even if it is never used.
    #[must_use]
    pub const fn new(_: &D, _: Checked<D>) -> Self {
        Self(PhantomData)
    }
}

impl<D> Clone for Anonymous<D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Anonymous<D> {}

impl<D> fmt::Debug for Anonymous<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("layout![..]")
    }
}

// SAFETY: both come from the sketch of `D`.
unsafe impl<D: Described> Listed for Anonymous<D> {
    type Plan = Lowered<Checked<D>>;
    type Solution = Checked<D>;
}
