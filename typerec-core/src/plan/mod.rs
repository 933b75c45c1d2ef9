//! Copy plans: what a packer really does.
//!
//! The cheapest tree is not the fastest code, so a tree is lowered to a plan, in which adjacent
//! runs are fused, regular stretches are loops and tables are narrow. A plan counts elements, and
//! knows nothing of their size. Like a tree it is one slice of words (see [`step`]).

mod display;
mod group;
mod lower;
mod mask;
mod roll;
pub mod step;
mod writer;

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

pub use lower::{least_room, lower};
pub use step::{Column, Kind, Part, Step};

#[cfg(feature = "alloc")]
use crate::{error::TreeError, tree::Node};

/// The word that holds the first displacement.
const ORIGIN: usize = 0;
/// The word that holds the id of the root step.
const ROOT: usize = 1;
/// The words before the first step.
const PREAMBLE: usize = 2;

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
    /// The words must be those that [`lower()`] wrote. Packers trust them.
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

/// A plan on the heap.
#[cfg(feature = "alloc")]
#[derive(Clone)]
pub struct PlanBuf {
    words: Vec<i64>,
}

#[cfg(feature = "alloc")]
impl PlanBuf {
    /// Lowers a tree.
    pub fn new(root: Node<'_>) -> Result<Self, TreeError> {
        let mut room = least_room(root).max(1024);
        loop {
            let mut words = alloc::vec![0; room];
            if let Some(used) = lower(root, &mut words) {
                return Ok(Self { words: words[..used].to_vec() });
            }
            if room > 4 * crate::tree::MAX_WORDS {
                return Err(TreeError::TooLarge);
            }
            room *= 3;
        }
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
