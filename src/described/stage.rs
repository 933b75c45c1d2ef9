//! The way from the constants of a list to its sketch, its plan and its tree.
//!
//! Each stage is a constant of its own, since rustc limits the steps of each constant.

use core::marker::PhantomData;

use typerec_core::options::Options;
use typerec_core::plan;
use typerec_core::tree::Node;

use super::integer::{Scalar, Table};
use super::listing::{Listing, write_inputs};
use super::mistake::{Mistake, attempt};
use crate::solved::write_solved;

/// The words of room for most lists, and for any within the limits.
pub(super) const SMALL: usize = 512;
pub(super) const LARGE: usize = 1 << 17;
/// The words in which the plan or the tree of a sketch is worked out.
const SCRATCH: usize = 1 << 20;

/// What a stage gives.
pub(super) type Words<'a> = Result<&'a [i64], Mistake>;

/// The outcome of a stage, in room for `N` words. An array's length can't depend on a generic
/// constant, so the room is chosen beforehand, and trimmed afterwards. `K` says what the words are,
/// so that safe code can't pass off one kind as another.
pub struct Stage<K, const N: usize> {
    room: [i64; N],
    place: Result<Place, Mistake>,
    /// A hash of the inputs that the words come from, where those are read more than once.
    pub(super) fingerprint: u128,
    kind: PhantomData<K>,
}

/// The kinds of [`Stage`].
pub mod kind {
    /// The constants and the entries of the tables.
    pub struct Inputs;
    /// A sketch.
    pub struct Sketch;
    /// A plan.
    pub struct Plan;
    /// Whether a tree is proved optimal, and then the tree.
    pub struct Solution;
}

#[derive(Clone, Copy)]
enum Place {
    /// The first words of the room.
    Room(usize),
    Elsewhere(&'static [i64]),
}

impl Stage<kind::Inputs, LARGE> {
    /// The first stage of any list within the limits.
    #[must_use]
    pub const fn inputs(constants: &[Scalar], tables: &[Table]) -> Self {
        let mut stage = Self::read(constants, tables);
        if let Ok(words) = stage.words() {
            stage.fingerprint = fingerprint(words);
        }
        stage
    }

    /// The sketch of a list with these inputs.
    #[must_use]
    pub const fn sketch(&self, listing: &Listing) -> Stage<kind::Sketch, LARGE> {
        let mut stage = Stage::evaluate(listing, self.words());
        stage.fingerprint = self.fingerprint;
        stage
    }
}

impl<const N: usize> Stage<kind::Inputs, N> {
    pub(super) const fn read(constants: &[Scalar], tables: &[Table]) -> Self {
        let mut stage = Self::BLANK;
        stage.place = in_room(write_inputs(constants, tables, &mut stage.room));
        stage
    }
}

impl<const N: usize> Stage<kind::Sketch, N> {
    pub(super) const fn evaluate(listing: &Listing, inputs: Words<'_>) -> Self {
        let mut stage = Self::BLANK;
        stage.place = in_room(listing.write_sketch(inputs, &mut stage.room));
        stage
    }

    /// Lowers the sketch.
    #[must_use]
    pub const fn plan(&self) -> Stage<kind::Plan, N> {
        let mut stage = self.next();
        stage.place = in_room(derive(self.words(), None, &mut stage.room));
        stage
    }

    /// Solves the sketch.
    #[must_use]
    pub const fn solution(&self, listing: &Listing) -> Stage<kind::Solution, N> {
        let mut stage = self.next();
        stage.place = match derive(self.words(), Some(&listing.options), &mut stage.room) {
            Ok(_) if listing.require_optimal && stage.room[0] == 0 => Err(Mistake::UNPROVED),
            used => in_room(used),
        };
        stage
    }
}

impl<K, const N: usize> Stage<K, N> {
    const BLANK: Self =
        Self { room: [0; N], place: Ok(Place::Room(0)), fingerprint: 0, kind: PhantomData };

    const fn next<L, const M: usize>(&self) -> Stage<L, M> {
        let mut stage = Stage::BLANK;
        stage.fingerprint = self.fingerprint;
        stage
    }

    /// The same words, in room for `M` if they fit, so that the binary does not keep this room.
    #[must_use]
    pub const fn trimmed<const M: usize>(&'static self) -> Stage<K, M> {
        let mut stage = self.next();
        stage.place = match self.words() {
            Ok(words) if words.len() > M => Ok(Place::Elsewhere(words)),
            Ok(words) => in_room(copy(words, &mut stage.room)),
            Err(mistake) => Err(mistake),
        };
        stage
    }

    pub(super) const fn words(&self) -> Words<'_> {
        Ok(match attempt!(self.place) {
            Place::Room(used) => self.room.split_at(used).0,
            Place::Elsewhere(words) => words,
        })
    }
}

/// A polynomial hash, with no calls, since those are steps. The prime exceeds every word, so inputs
/// that differ in one word never collide.
const fn fingerprint(mut words: &[i64]) -> u128 {
    const PRIME: u128 = (1 << 64) + 13;
    let mut hash = 1;
    while let [word, rest @ ..] = words {
        (hash, words) = ((hash * 0x9e37_79b9_7f4a_7c15 + *word as u64 as u128) % PRIME, rest);
    }
    hash
}

const fn in_room(used: Result<usize, Mistake>) -> Result<Place, Mistake> {
    Ok(Place::Room(attempt!(used)))
}

const fn copy(words: &[i64], room: &mut [i64]) -> Result<usize, Mistake> {
    let Some((room, _)) = room.split_at_mut_checked(words.len()) else {
        return Err(Mistake::TOO_LARGE);
    };
    room.copy_from_slice(words);
    Ok(words.len())
}

/// Solves a sketch if there are options, and else lowers it. Gives the words used.
#[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
const fn derive(
    sketch: Words<'_>,
    options: Option<&Options>,
    room: &mut [i64],
) -> Result<usize, Mistake> {
    let sketch = attempt!(sketch);
    if sketch.len() <= SMALL
        && let Some(used) = write(sketch, options, room)
    {
        return Ok(used);
    }
    let scratch = &mut [0; SCRATCH];
    match write(sketch, options, scratch) {
        Some(used) => copy(scratch.split_at(used).0, room),
        None => Err(Mistake::TOO_LARGE),
    }
}

const fn write(sketch: &[i64], options: Option<&Options>, room: &mut [i64]) -> Option<usize> {
    match options {
        Some(options) => write_solved(Node::root(sketch), options, room),
        None => plan::lower(Node::root(sketch), plan::Backend::Interpreter, room),
    }
}
