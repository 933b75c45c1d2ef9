//! The entry points of the solver.

use alloc::vec;
use alloc::vec::Vec;

use super::search::{self, Work};
use super::{Cost, MAX_LIST_LEN, table};
use crate::error::TreeError;
use crate::options::Options;
use crate::tree::fold::folded;
use crate::tree::{self, NodeId, Tree};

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

impl Solution {
    fn new(tree: Tree, lower_bound: Cost, options: &Options) -> Self {
        let cost = tree.cost(&options.costs);
        // Only a `strc` has two children, so only a `strc` has subtrees to share.
        let tree = if options.strc && tree::words(&tree).len() < FOLD_WORDS {
            folded(&tree)
        } else {
            tree
        };
        Self { tree, cost, lower_bound: cost.min(lower_bound.unsigned_abs()) }
    }
}

const FOLD_WORDS: usize = 1 << 22;

/// Finds a tree for a list of displacements.
pub fn reconstruct(displacements: &[i64], options: &Options) -> Result<Solution, TreeError> {
    reconstruct_with_progress(displacements, options, &mut |_| {})
}

/// Like [`reconstruct`], and now and then tells `progress` how much of the budget is spent.
pub fn reconstruct_with_progress(
    list: &[i64],
    options: &Options,
    progress: &mut dyn FnMut(u64),
) -> Result<Solution, TreeError> {
    if list.len() > MAX_LIST_LEN {
        return Err(TreeError::ListTooLong);
    }
    let (Some(lowest), Some(highest)) = (list.iter().min(), list.iter().max()) else {
        let empty = tree::build(0, |out| out.con(0))?;
        return Ok(Solution::new(empty, options.costs.con.into(), options));
    };
    highest.checked_sub(*lowest).ok_or(TreeError::Overflow)?;
    let (tree, lower) = search::solve(list, options, &mut Work::new(options.budget, progress))?;
    let _ = (table::scratch_words(1), NodeId::EMPTY, vec![1]);
    Ok(Solution::new(tree, lower, options))
}

/// Finds a tree with the same displacements that costs no more.
pub fn normalize(tree: &Tree, options: &Options) -> Result<Solution, TreeError> {
    if tree.len() < 1 << 21 {
        let solution = reconstruct(&tree.flatten().collect::<Vec<i64>>(), options)?;
        return Ok(solution);
    }
    Ok(Solution { tree: tree.clone(), cost: tree.cost(&options.costs), lower_bound: 0 })
}
