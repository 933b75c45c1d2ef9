//! Lists with constants whose type says everything about them.

use core::fmt;
use core::marker::PhantomData;

use typerec_core::describe::Cause;
use typerec_core::options::Options;
use typerec_core::tree::{self, Tree};

use super::listing::Listing;
use crate::engine::Lowered;
use crate::list::private::{Listed, Treed};
use crate::solved::{Sketched, Solved};
use crate::staged::staged_slice;

/// What `layout!` implements for a list with constants.
pub trait Described {
    /// The list.
    const LISTING: Listing;
}

/// The sketch of `D`.
struct Sketch<D: ?Sized>(PhantomData<D>);

impl<D: Described + ?Sized> Sketch<D> {
    const TABLES: &'static [i64] =
        if D::LISTING.tables.is_empty() { &[] } else { table_words::<D>() };
}

impl<D: Described + ?Sized> Sketched for Sketch<D> {
    // SAFETY: `write_sketch` had a builder finish the words.
    const SKETCH: &'static Tree = &unsafe { tree::from_words(sketch_words::<D>()) };
    const OPTIONS: Options = D::LISTING.options;
}

staged_slice!(table_words<S: Described> -> [i64], write_tables, 0, Cause::TooMuchConstWork.message());
staged_slice!(sketch_words<S: Described> -> [i64], write_sketch, 0, Cause::TooMuchConstWork.message());

const fn write_tables<D: Described + ?Sized>(room: &mut [i64]) -> Option<usize> {
    D::LISTING.write_tables(room)
}

const fn write_sketch<D: Described + ?Sized>(room: &mut [i64]) -> Option<usize> {
    D::LISTING.write_sketch(Sketch::<D>::TABLES, room)
}

/// The sketch and the solved tree of `D`, once `require_optimal` is seen to hold.
pub struct Checked<D: ?Sized>(PhantomData<D>);

impl<D: Described + ?Sized> Checked<D> {
    /// Naming this fails the build if the list has a mistake.
    pub const PASSED: Self = {
        let _ = Self::SKETCH;
        Self(PhantomData)
    };

    /// rustc evaluates the constants that a function names only when it is called.
    const fn solve_for_proof() {
        D::LISTING.check_proof(Solved::<Sketch<D>>::IS_OPTIMAL);
    }
}

impl<D: Described + ?Sized> Sketched for Checked<D> {
    const SKETCH: &'static Tree = {
        if D::LISTING.require_optimal {
            Self::solve_for_proof();
        }
        Sketch::<D>::SKETCH
    };
    const OPTIONS: Options = D::LISTING.options;
}

impl<D: Described + ?Sized> Treed for Checked<D> {
    const TREE: &'static Tree = {
        let _ = Self::PASSED;
        Solved::<Sketch<D>>::TREE
    };
    const IS_OPTIMAL: bool = {
        let _ = Self::PASSED;
        Solved::<Sketch<D>>::IS_OPTIMAL
    };
}

/// The value of the expression form. The parameters of `D` carry those of the code around it.
pub struct Anonymous<D>(PhantomData<fn() -> D>);

impl<D: Described> Anonymous<D> {
    /// The list `D`. Naming [`Checked::PASSED`] finds its mistakes even if it is never used.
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
