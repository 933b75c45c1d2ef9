//! Copy plans: what a packer really does.
//!
//! The cheapest tree is not the fastest code, so a tree is *lowered* to a plan. In a plan, adjacent
//! runs are fused, regular stretches are loops, and irregular ones are tables. The tree
//! `strc(2,<0,12>,<vec(2,6,con(2)),con(2)>)`, for example, becomes one loop of three runs of 2. A plan
//! counts elements, and knows nothing of their size. Like a tree, it is one slice of words.
//!
//! | File | Job |
//! |---|---|
//! | `step`, `display` | Reading and showing a plan |
//! | `writer`, `tables`, `finish` | Writing steps |
//! | `lower` | Turns each node of a tree into a list of items |
//! | `roll`, `group` | Turn a list of items into loops, and what is left into tables |
//! | `flatten` | Removes the steps that would take longer to interpret than to copy |
//! | `limits` | How much of a plan becomes code |
//! | `finder`, `to_tree` | A plan straight from displacements, and its tree afterwards |

mod display;
#[cfg(feature = "alloc")]
mod finder;
mod finish;
mod flatten;
mod group;
pub mod limits;
mod lower;
mod roll;
mod step;
mod tables;
#[cfg(feature = "alloc")]
mod to_tree;
mod writer;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(feature = "alloc")]
pub use finder::{LoopFinder, Opened};
pub use flatten::MIN_TILED_BUCKET_RUNS;
pub use lower::{least_capacity, lower};
pub use step::{Column, Kind, Part, Step};

#[cfg(feature = "alloc")]
use crate::{error::TreeError, tree::Node};

/// The word that holds the first displacement.
const ORIGIN: usize = 0;
/// The word that holds the id of the root step.
const ROOT: usize = 1;
/// The words before the first step.
const PREAMBLE: usize = 2;

/// What runs a plan.
#[derive(Clone, Copy, Debug)]
pub enum Backend {
    /// Each step becomes code with constant bounds, so a short one costs nothing to start.
    Specializer,
    /// The steps are read at run time, and each visit of one costs a dispatch.
    Interpreter,
}

/// The copies that pack a list of displacements. `Display` writes one step on each line.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    words: &'a [i64],
}

impl<'a> Plan<'a> {
    /// The plan in `words`.
    ///
    /// # Safety
    ///
    /// The words must be those that [`lower()`] wrote into a zeroed buffer, for a tree that a builder
    /// finished. Packers trust them.
    #[inline]
    pub const unsafe fn from_words(words: &'a [i64]) -> Self {
        Self { words }
    }

    /// The step that copies everything. It starts at [`origin`](Self::origin).
    #[inline]
    pub const fn root(self) -> Step<'a> {
        Step { words: self.words, id: self.words[ROOT] }
    }

    /// The first displacement; 0 for an empty plan.
    #[inline]
    pub const fn origin(self) -> i64 {
        self.words[ORIGIN]
    }

    /// The number of displacements.
    #[inline]
    pub const fn len(self) -> u64 {
        self.root().len()
    }

    /// Whether there are no displacements.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The lowest displacement of a plan that is not empty.
    #[inline]
    pub const fn lowest(self) -> i64 {
        self.origin() + self.root().lowest()
    }

    /// The highest displacement of a plan that is not empty.
    #[inline]
    pub const fn highest(self) -> i64 {
        self.origin() + self.root().highest()
    }

    /// The step with the given [`Step::number`], if there are that many.
    pub const fn step(self, number: usize) -> Option<Step<'a>> {
        let mut at = PREAMBLE;
        while at < self.words.len() {
            let step = Step { words: self.words, id: at as i64 };
            if step.number() == number {
                return Some(step);
            }
            at += step.size();
        }
        None
    }

    /// All steps but the runs, by rising [`Step::number`].
    pub fn steps(self) -> impl Iterator<Item = Step<'a>> {
        let mut at = PREAMBLE;
        core::iter::from_fn(move || {
            let step =
                (at < self.words.len()).then_some(Step { words: self.words, id: at as i64 })?;
            at += step.size();
            Some(step)
        })
    }
}

/// The runs that may be flattened in a list whose description has so many words.
///
/// Flattening must not turn a small tree into a large plan, least of all one that goes into a binary.
/// Lists of millions of runs wait on memory anyway.
#[cfg(feature = "alloc")]
fn flattening_budget(words: usize, backend: Backend) -> u64 {
    let least = if matches!(backend, Backend::Interpreter) { 1 << 17 } else { 1 << 13 };
    (16 * words as u64).clamp(least, 1 << 22)
}

/// A plan on the heap.
#[cfg(feature = "alloc")]
#[derive(Clone)]
pub struct PlanBuf {
    words: Vec<i64>,
}

#[cfg(feature = "alloc")]
impl PlanBuf {
    /// Lowers a tree.
    pub fn new(root: Node<'_>, backend: Backend) -> Result<Self, TreeError> {
        let budget = flattening_budget(root.words.len(), backend);
        let mut capacity = least_capacity(root);
        loop {
            let mut words = alloc::vec![0; capacity];
            if let Some(used) = lower::lower_with(root, backend, budget, &mut words) {
                return Ok(Self::from_buffer(words, used));
            }
            if capacity > 6 * crate::tree::MAX_WORDS {
                return Err(TreeError::TooLarge);
            }
            capacity *= 3;
        }
    }

    /// The plan in the first `used` words of a buffer.
    fn from_buffer(mut words: Vec<i64>, used: usize) -> Self {
        words.truncate(used);
        words.shrink_to_fit();
        Self { words }
    }

    /// The plan.
    #[inline]
    pub fn plan(&self) -> Plan<'_> {
        Plan { words: &self.words }
    }

    /// The words, as [`Plan::from_words`] takes them.
    pub fn words(&self) -> &[i64] {
        &self.words
    }
}
