//! The way from the constants of a list to its source tree, its plan and its tree.
//!
//! Each stage is a constant of its own, since rustc limits the steps of each constant.

use core::marker::PhantomData;

use typerec_core::input::list::Program;
use typerec_core::options::Options;
use typerec_core::plan;
use typerec_core::tree::Node;

use super::capacity::{DEFERRED_LARGE, DEFERRED_MEDIUM, DEFERRED_SMALL, LARGE, LARGEST, SMALL};
use super::error::{ListError, attempt};
use super::integer::Table;
use super::program::{write_inputs, write_source_tree};
use super::solution;

/// What a stage gives.
pub(super) type Words<'a> = Result<&'a [i64], ListError>;

/// The result of a stage, in a buffer of `N` words.
///
/// `K` says what the words are, so that safe code can't pass off one kind as another.
pub struct Stage<K, const N: usize> {
    buffer: [i64; N],
    place: Result<Place, ListError>,
    /// A hash of the inputs that the words come from, where those are read more than once.
    pub(super) fingerprint: u128,
    kind: PhantomData<K>,
}

/// The kinds of [`Stage`].
pub mod kind {
    /// The constants and the entries of the tables.
    pub struct Inputs;
    /// A source tree.
    pub struct SourceTree;
    /// A plan.
    pub struct Plan;
    /// A tree, and whether it is proved optimal.
    pub struct Solution;
}

#[derive(Clone, Copy)]
enum Place {
    /// The first words of the buffer.
    Buffer(usize),
    /// The buffer of an earlier stage, since they did not fit in this one.
    Elsewhere(&'static [i64]),
}

impl Stage<kind::Inputs, LARGE> {
    /// The first stage of any list within the limits.
    #[must_use]
    pub const fn inputs(constants: &[i128], tables: &[Table]) -> Self {
        let mut stage = Self::read(constants, tables);
        if let Ok(words) = stage.words() {
            stage.fingerprint = fingerprint(words);
        }
        stage
    }

    /// The source tree of a list with these inputs.
    #[must_use]
    pub const fn source_tree(&self, program: &Program<'static>) -> Stage<kind::SourceTree, LARGE> {
        let mut stage = Stage::evaluate(program, self.words());
        stage.fingerprint = self.fingerprint;
        stage
    }
}

impl<const N: usize> Stage<kind::Inputs, N> {
    pub(super) const fn read(constants: &[i128], tables: &[Table]) -> Self {
        let mut stage = Self::BLANK;
        stage.place = in_buffer(write_inputs(constants, tables, &mut stage.buffer));
        stage
    }
}

impl<const N: usize> Stage<kind::SourceTree, N> {
    pub(super) const fn evaluate(program: &Program<'static>, inputs: Words<'_>) -> Self {
        let mut stage = Self::BLANK;
        stage.place = match inputs {
            Ok(inputs) => in_buffer(write_source_tree(program, inputs, &mut stage.buffer)),
            Err(error) => Err(error),
        };
        stage
    }

    /// Lowers the source tree.
    #[must_use]
    pub const fn plan(&self) -> Stage<kind::Plan, N> {
        let mut stage = self.next();
        stage.place = in_buffer(solve_or_lower(self.words(), None, &mut stage.buffer));
        stage
    }

    /// Solves the source tree.
    #[must_use]
    pub const fn solution(&self, program: &Program<'static>) -> Stage<kind::Solution, N> {
        let mut stage = self.next();
        stage.place = match solve_or_lower(self.words(), Some(&program.options), &mut stage.buffer)
        {
            Ok(_) if program.require_optimal && !solution::is_optimal(&stage.buffer) => {
                Err(ListError::UNPROVED)
            }
            used => in_buffer(used),
        };
        stage
    }
}

impl<K, const N: usize> Stage<K, N> {
    const BLANK: Self =
        Self { buffer: [0; N], place: Ok(Place::Buffer(0)), fingerprint: 0, kind: PhantomData };

    const fn next<L, const M: usize>(&self) -> Stage<L, M> {
        let mut stage = Stage::BLANK;
        stage.fingerprint = self.fingerprint;
        stage
    }

    /// The first of three steps that move the words to the smallest buffer that holds them.
    #[must_use]
    pub const fn trimmed_to_large(&'static self) -> Stage<K, DEFERRED_LARGE> {
        self.trimmed()
    }

    /// The second step.
    #[must_use]
    pub const fn trimmed_to_medium(&'static self) -> Stage<K, DEFERRED_MEDIUM> {
        self.trimmed()
    }

    /// The third step.
    #[must_use]
    pub const fn trimmed_to_small(&'static self) -> Stage<K, DEFERRED_SMALL> {
        self.trimmed()
    }

    /// Copies the words to a buffer of `M` words if they fit, so that the binary need not keep this
    /// stage's buffer.
    const fn trimmed<const M: usize>(&'static self) -> Stage<K, M> {
        let mut stage = self.next();
        stage.place = match self.words() {
            Ok(words) if words.len() > M => Ok(Place::Elsewhere(words)),
            Ok(words) => in_buffer(copy(words, &mut stage.buffer)),
            Err(error) => Err(error),
        };
        stage
    }

    pub(super) const fn words(&self) -> Words<'_> {
        Ok(match attempt!(self.place) {
            Place::Buffer(used) => self.buffer.split_at(used).0,
            Place::Elsewhere(words) => words,
        })
    }
}

/// A polynomial hash. It makes no calls, since each would count against rustc's limit on steps. The
/// prime exceeds every word, so inputs that differ in one word never collide.
const fn fingerprint(mut words: &[i64]) -> u128 {
    const PRIME: u128 = (1 << 64) + 13;
    let mut hash = 1;
    while let [word, rest @ ..] = words {
        (hash, words) = ((hash * 0x9e37_79b9_7f4a_7c15 + *word as u64 as u128) % PRIME, rest);
    }
    hash
}

const fn in_buffer(used: Result<usize, ListError>) -> Result<Place, ListError> {
    Ok(Place::Buffer(attempt!(used)))
}

const fn copy(words: &[i64], buffer: &mut [i64]) -> Result<usize, ListError> {
    let Some((buffer, _)) = buffer.split_at_mut_checked(words.len()) else {
        return Err(ListError::TOO_LARGE);
    };
    buffer.copy_from_slice(words);
    Ok(words.len())
}

/// Solves a source tree if there are options, and else lowers it. Gives the words used.
#[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
const fn solve_or_lower(
    source: Words<'_>,
    options: Option<&Options>,
    buffer: &mut [i64],
) -> Result<usize, ListError> {
    let source = attempt!(source);
    if source.len() <= SMALL
        && let Some(used) = write(source, options, buffer)
    {
        return Ok(used);
    }
    let scratch = &mut [0; LARGEST];
    match write(source, options, scratch) {
        Some(used) => copy(scratch.split_at(used).0, buffer),
        None => Err(ListError::TOO_LARGE),
    }
}

const fn write(source: &[i64], options: Option<&Options>, buffer: &mut [i64]) -> Option<usize> {
    match options {
        Some(options) => solution::write(Node::root(source), options, buffer),
        None => plan::lower(Node::root(source), plan::Backend::Interpreter, buffer),
    }
}
