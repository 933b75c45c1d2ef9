//! The result of a solve.

use super::Cost;
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::fold::folded;
use crate::tree::{self, Tree};

/// The most words of a tree whose equal subtrees are shared. A larger tree consists mostly of index
/// lists, so folding would save little, and its copy would double the memory in use.
const LARGEST_FOLDED: usize = 1 << 22;

/// A tree for a list, with what is proved about its cost.
///
/// ```
/// # use typerec_core::{options::Options, solve::reconstruct};
/// let solution = reconstruct(&[0, 4, 8, 12], &Options::new())?;
/// assert_eq!(solution.tree().to_string(), "vec(4,4,con(1))");
/// assert_eq!((solution.cost(), solution.lower_bound()), (12, 12));
/// assert!(solution.is_optimal());
/// assert_eq!(solution.into_tree().len(), 4);
/// # Ok::<(), typerec_core::error::TreeError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    tree: Tree,
    cost: u64,
    lower_bound: u64,
}

impl Solution {
    pub(super) fn new(mut tree: Tree, lower_bound: Cost, options: &Options) -> Self {
        if tree::words(&tree).len() <= LARGEST_FOLDED {
            tree = folded(&tree);
        }
        let cost = tree.cost(&options.costs);
        debug_assert!(lower_bound.unsigned_abs() <= cost, "a bound is above the cost of a tree");
        Self { tree, cost, lower_bound: cost.min(lower_bound.unsigned_abs()) }
    }

    /// The solution for no displacements.
    pub(super) fn empty(options: &Options) -> Result<Self, TreeError> {
        Ok(Self::new(tree::build(0, |out| out.con(0))?, options.costs.con.into(), options))
    }

    /// The cheaper of two trees, with the higher of their bounds. A tie keeps `self`.
    pub(super) fn or(self, other: Self) -> Self {
        let lower_bound = self.lower_bound.max(other.lower_bound);
        let best = if other.cost < self.cost { other } else { self };
        Self { lower_bound: lower_bound.min(best.cost), ..best }
    }

    /// The best tree found.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The best tree found, by value.
    #[must_use]
    pub fn into_tree(self) -> Tree {
        self.tree
    }

    /// The tree's cost under the model that it was solved for.
    #[must_use]
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// A proved lower bound on the cost of any tree for this list that uses the allowed
    /// constructors and has no empty bucket.
    #[must_use]
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// Whether the tree is proved to be of least cost: its cost equals the lower bound.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }
}
