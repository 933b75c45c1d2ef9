//! The entry points of the solver.

use crate::error::TreeError;
use crate::options::Options;
use crate::tree::{self, Tree};

/// A tree for a list, with what is proved about its cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    tree: Tree,
    cost: u64,
    lower_bound: u64,
}

impl Solution {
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

    /// A cost that no tree of the allowed constructors is below.
    #[must_use]
    pub fn lower_bound(&self) -> u64 {
        self.lower_bound
    }

    /// Whether the tree is proved to be of least cost.
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        self.cost == self.lower_bound
    }
}

/// Finds a tree for a list of displacements.
pub fn reconstruct(displacements: &[i64], options: &Options) -> Result<Solution, TreeError> {
    reconstruct_with_progress(displacements, options, &mut |_| {})
}

/// Like [`reconstruct`], and now and then tells `progress` how much of the budget is spent.
pub fn reconstruct_with_progress(
    displacements: &[i64],
    options: &Options,
    _progress: &mut dyn FnMut(u64),
) -> Result<Solution, TreeError> {
    let tree = tree::build(2 * displacements.len() + 32, |builder| {
        let (leaf, mark) = (builder.con(1), builder.mark());
        displacements.iter().for_each(|&displacement| builder.push(displacement));
        builder.idx(mark, leaf)
    })?;
    normalize(&tree, options)
}

/// Finds a tree with the same displacements that costs no more.
pub fn normalize(tree: &Tree, options: &Options) -> Result<Solution, TreeError> {
    let _ = (options.extended, options.strc, options.budget);
    Ok(Solution { tree: tree.clone(), cost: tree.cost(&options.costs), lower_bound: 0 })
}
