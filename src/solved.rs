//! Solving in const evaluation.

use core::marker::PhantomData;

use typerec_core::error::{TreeError, message};
use typerec_core::options::Options;
use typerec_core::plan::{self, Backend, Plan};
use typerec_core::solve::dispatch::source_tree;
use typerec_core::solve::{Found, NEVER};
use typerec_core::tree::{self, Builder, Node, Tree};

use crate::exec::HasPlan;
use crate::staged::staged_slice;

/// A layout whose displacements are known only in const evaluation.
pub trait Sketched {
    /// A correct tree that follows the way the layout was written. Plans are lowered from it, so
    /// code that only packs never pays for a solve.
    const SKETCH: &'static Tree;
    /// The options of the solve.
    const OPTIONS: Options;
}

/// The plan of the source tree of `S`. rustc evaluates it only if a packer is used.
pub struct Lowered<S: ?Sized>(PhantomData<S>);

// SAFETY: lowering keeps the displacements.
unsafe impl<S: Sketched + ?Sized> HasPlan for Lowered<S> {
    // SAFETY: `write_plan` had `lower` write the words.
    const PLAN: Plan<'static> = unsafe { Plan::from_words(lowered_words::<S>()) };
}

staged_slice!(
    lowered_words<S: Sketched> -> [i64],
    write_plan,
    plan::least_capacity(tree::root(S::SKETCH)),
    message(TreeError::TooLarge)
);

const fn write_plan<S: Sketched + ?Sized>(buffer: &mut [i64]) -> Option<usize> {
    plan::lower(tree::root(S::SKETCH), Backend::Specializer, buffer)
}

/// The solved tree of `S`. rustc evaluates it only if it is used.
pub struct Solved<S: ?Sized>(PhantomData<S>);

impl<S: Sketched + ?Sized> Solved<S> {
    /// Whether the tree is proved optimal, and then its words.
    const WORDS: &'static [i64] = solved_words::<S>();
    /// The best tree found.
    // SAFETY: `fill` had a builder finish the words after the first.
    pub const TREE: &'static Tree = &unsafe { tree::from_words(Self::WORDS.split_at(1).1) };
    /// Whether the tree is proved to be of least cost.
    pub const IS_OPTIMAL: bool = Self::WORDS[0] != 0;
}

staged_slice!(
    solved_words<S: Sketched> -> [i64],
    fill,
    3 * tree::words(S::SKETCH).len(),
    message(TreeError::TooLarge)
);

const fn fill<S: Sketched + ?Sized>(room: &mut [i64]) -> Option<usize> {
    write_solved(tree::root(S::SKETCH), &S::OPTIONS, room)
}

/// Writes whether the tree is proved optimal and then the tree, and gives the words used.
pub(crate) const fn write_solved(
    sketch: Node<'_>,
    options: &Options,
    room: &mut [i64],
) -> Option<usize> {
    let (is_optimal, words) = room.split_at_mut(1);
    let mut builder = Builder::new(words);
    let found = match source_tree::scratch_words(sketch, options, source_tree::CONST_STEPS) {
        ..=SMALL_SCRATCH => solve_in::<SMALL_SCRATCH>(sketch, options, &mut builder),
        _ => solve_in::<LARGE_SCRATCH>(sketch, options, &mut builder),
    };
    is_optimal[0] = (found.cost <= found.lower_bound) as i64;
    match builder.finish(found.root) {
        Ok(used) => Some(1 + used),
        Err(TreeError::TooLarge) if found.cost >= NEVER && !source_tree::allows_strc(options) => {
            panic!("{}", WITHOUT_STRC)
        }
        Err(TreeError::TooLarge) => None,
        Err(error) => panic!("{}", message(error)),
    }
}

const WITHOUT_STRC: &str = "without `strc`, this tree needs a list that is too long for const \
    evaluation, past about 65,000 entries; drop `no_strc`, or give the layout to `typerec::normalize`";

/// The words of scratch memory for most sketches, and for any that const evaluation composes.
const SMALL_SCRATCH: usize = 3 << 17;
const LARGE_SCRATCH: usize = 1 << 20;

#[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
const fn solve_in<const WORDS: usize>(
    sketch: Node<'_>,
    options: &Options,
    out: &mut Builder<'_>,
) -> Found {
    source_tree::solve(sketch, options, source_tree::CONST_STEPS, &mut [0; WORDS], out)
}
