//! Type trees.
//!
//! A tree is one slice of `i64` words (see [`node`]). That form needs no allocator and no pointers,
//! rustc validates it as one block, and a macro can emit it as one literal.

mod bounds;
pub mod builder;
#[cfg(feature = "alloc")]
mod check;
mod equality;
mod flatten;
pub mod fold;
pub mod node;
mod tally;
pub mod view;

#[cfg(feature = "alloc")]
use alloc::boxed::Box;

use crate::cost::CostModel;
#[cfg(feature = "alloc")]
use crate::error::TreeError;
pub use builder::{Builder, Mark};
pub use flatten::Flatten;
pub use node::{Kind, Node, NodeId, Part};
pub(crate) use tally::Tally;

/// The most levels that a tree may have.
pub const MAX_DEPTH: usize = 128;

/// The most displacements that a flat list may have.
pub const MAX_LIST_LEN: usize = 1 << 25;

/// The most words that a tree on the heap may take.
pub const MAX_WORDS: usize = 5 << 24;

/// A type tree: a concise description of a list of displacements.
///
/// `Display` writes the text notation and `FromStr` reads it. Two trees are equal when their
/// notation is.
///
/// ```
/// # use typerec_core::{cost::CostModel, tree::Tree};
/// let tree: Tree = "vec(3,-10,con(2))".parse()?;
/// assert!(tree.flatten().eq([0, 1, -10, -9, -20, -19]));
/// assert_eq!((tree.len(), tree.is_empty()), (6, false));
/// assert_eq!((tree.lowest(), tree.highest()), (Some(-20), Some(1)));
/// assert_eq!(tree.cost(&CostModel::DEFAULT), 12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    words: Words,
}

#[derive(Clone)]
enum Words {
    Static(&'static [i64]),
    #[cfg(feature = "alloc")]
    Owned(Box<Owned>),
}

/// Words that passed the check, and the node counts that the check computed.
#[cfg(feature = "alloc")]
#[derive(Clone)]
struct Owned {
    words: Box<[i64]>,
    tally: Tally,
}

impl Tree {
    /// The number of displacements.
    #[must_use]
    pub const fn len(&self) -> u64 {
        root(self).len()
    }

    /// Whether there are no displacements.
    #[must_use]
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The lowest displacement, unless the tree is empty.
    #[must_use]
    pub const fn lowest(&self) -> Option<i64> {
        if self.is_empty() { None } else { Some(root(self).lowest()) }
    }

    /// The highest displacement, unless the tree is empty.
    #[must_use]
    pub const fn highest(&self) -> Option<i64> {
        if self.is_empty() { None } else { Some(root(self).highest()) }
    }

    /// The sum of the costs of all nodes.
    #[must_use]
    pub const fn cost(&self, costs: &CostModel) -> u64 {
        self.tally().cost(costs)
    }

    /// How many nodes of each kind the tree has.
    pub(crate) const fn tally(&self) -> Tally {
        match &self.words {
            Words::Static(words) => Node::root(words).tally(),
            #[cfg(feature = "alloc")]
            Words::Owned(owned) => owned.tally,
        }
    }

    /// The displacements in order, computed as they are asked for.
    pub fn flatten(&self) -> Flatten<'_> {
        Flatten::new(root(self))
    }
}

/// The words of a tree, as [`from_words`] takes them.
pub const fn words(tree: &Tree) -> &[i64] {
    match &tree.words {
        Words::Static(words) => words,
        #[cfg(feature = "alloc")]
        Words::Owned(owned) => &owned.words,
    }
}

/// The root node of a tree.
pub const fn root(tree: &Tree) -> Node<'_> {
    Node::root(words(tree))
}

/// A tree over static words.
///
/// # Safety
///
/// The words must be those of a [`Tree`], or those that a [`Builder`] finished after it was given
/// only its own ids, its own open marks, and nodes of such words. Packers trust the bounds in them.
pub const unsafe fn from_words(words: &'static [i64]) -> Tree {
    Tree { words: Words::Static(words) }
}

/// A tree on the heap, whose root `fill` gives.
///
/// `fill` runs again with a larger builder whenever the words run out, so `expected_words` is only a hint.
///
/// The finished words are checked, so nothing that `fill` does can make a tree whose bounds are false.
#[cfg(feature = "alloc")]
pub fn build(
    expected_words: usize,
    mut fill: impl FnMut(&mut Builder<'_>) -> NodeId,
) -> Result<Tree, TreeError> {
    let mut capacity = expected_words.clamp(256, MAX_WORDS);
    loop {
        match build_in(capacity, &mut fill) {
            Err(TreeError::TooLarge) if capacity < MAX_WORDS => {
                capacity = (capacity * 4).min(MAX_WORDS)
            }
            outcome => return outcome,
        }
    }
}

/// One attempt of [`build`], in `capacity` words.
#[cfg(feature = "alloc")]
pub(crate) fn build_in(
    capacity: usize,
    fill: impl FnOnce(&mut Builder<'_>) -> NodeId,
) -> Result<Tree, TreeError> {
    let mut words = alloc::vec![0; capacity];
    let mut builder = Builder::new(&mut words);
    let root = fill(&mut builder);
    let used = builder.finish(root)?;
    words.truncate(used);
    let tally = check::check(&words).ok_or(TreeError::Malformed)?;
    let owned = Owned { words: words.into_boxed_slice(), tally };
    Ok(Tree { words: Words::Owned(Box::new(owned)) })
}
