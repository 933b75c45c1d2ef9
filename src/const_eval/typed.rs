//! Lists with constants that a type stands for.
//!
//! Their stages are associated constants of that type, so their plans can be specialized.

use core::fmt;
use core::marker::PhantomData;

use typerec_core::input::list::Program;
use typerec_core::options::Options;
use typerec_core::tree::{self, Builder, NodeId, Tree};

use super::capacity::{LARGE, SMALL};
use super::error::ListError;
use super::generated::{GeneratedList, HasSourceTree, HasTree, Lowered, Solved};
use super::integer::Table;
use super::stage::{Stage, Words, kind};

/// What `layout!` implements for a list with constants.
pub trait ListInputs {
    /// The list.
    const PROGRAM: &'static Program<'static>;
    /// The values of its constants.
    const CONSTANTS: &'static [i128];
    /// Its tables.
    const TABLES: &'static [Table];
    /// Calls [`Checked::new`] for an item with generic parameters, for which nothing else would.
    const CHECK: () = ();
}

/// The source tree of `D`, or the empty list if that has an error.
struct SourceTree<D: ?Sized>(PhantomData<D>);

impl<D: ListInputs + ?Sized> SourceTree<D> {
    const SMALL_INPUTS: &'static Stage<kind::Inputs, SMALL> = &Stage::read(D::CONSTANTS, D::TABLES);
    const LARGE_INPUTS: &'static Stage<kind::Inputs, LARGE> = &Stage::read(D::CONSTANTS, D::TABLES);
    const SMALL: &'static Stage<kind::SourceTree, SMALL> =
        &Stage::evaluate(D::PROGRAM, Self::inputs());
    const LARGE: &'static Stage<kind::SourceTree, LARGE> =
        &Stage::evaluate(D::PROGRAM, Self::inputs());

    const fn inputs() -> Words<'static> {
        match Self::SMALL_INPUTS.words() {
            Err(ListError { needs_capacity: true, .. }) => Self::large_inputs(),
            words => words,
        }
    }

    const fn words() -> Words<'static> {
        match Self::SMALL.words() {
            Err(ListError { needs_capacity: true, .. }) => Self::large_words(),
            words => words,
        }
    }

    // rustc evaluates the constants that a function names only when it is called. Each costly
    // constant therefore has a function of its own.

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
    let mut buffer = [0; SMALL];
    let Ok(used) = Builder::new(&mut buffer).finish(NodeId::EMPTY) else { unreachable!() };
    (buffer, used)
};

impl<D: ListInputs + ?Sized> HasSourceTree for SourceTree<D> {
    const SOURCE_TREE: &'static Tree = &{
        let words = if let Ok(words) = Self::words() { words } else { EMPTY.0.split_at(EMPTY.1).0 };
        // SAFETY: a builder finished the words.
        unsafe { tree::from_words(words) }
    };
    const OPTIONS: Options = D::PROGRAM.options;
}

/// The source tree and the solved tree of `D`. A value of this type exists only if `D` has no error.
pub struct Checked<D: ?Sized>(PhantomData<D>);

impl<D: ListInputs + ?Sized> Checked<D> {
    /// Fails the build if the list has an error, or lacks a proof that it requires.
    #[must_use]
    #[track_caller]
    #[allow(clippy::new_without_default, reason = "only constants call this")]
    pub const fn new() -> Self {
        if let Err(error) = SourceTree::<D>::words() {
            error.raise();
        }
        if D::PROGRAM.require_optimal && !SourceTree::<D>::is_optimal() {
            ListError::UNPROVED.raise();
        }
        Self(PhantomData)
    }
}

impl<D: ListInputs + ?Sized> HasSourceTree for Checked<D> {
    const SOURCE_TREE: &'static Tree = {
        let () = D::CHECK;
        SourceTree::<D>::SOURCE_TREE
    };
    const OPTIONS: Options = D::PROGRAM.options;
}

impl<D: ListInputs + ?Sized> HasTree for Checked<D> {
    const TREE: &'static Tree = {
        let () = D::CHECK;
        Solved::<SourceTree<D>>::TREE
    };
    const IS_OPTIMAL: bool = {
        let () = D::CHECK;
        Solved::<SourceTree<D>>::IS_OPTIMAL
    };
}

/// The value of the expression form. The parameters of `D` carry those of the code around it.
pub struct Anonymous<D>(PhantomData<fn() -> D>);

impl<D: ListInputs> Anonymous<D> {
    /// The list `D`. The check finds its errors even if it is never used.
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

// SAFETY: both come from the source tree of `D`.
unsafe impl<D: ListInputs> GeneratedList for Anonymous<D> {
    type Plan = Lowered<Checked<D>>;
    type Solution = Checked<D>;
}
