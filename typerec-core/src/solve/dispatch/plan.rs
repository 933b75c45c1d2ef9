//! The tree of a list that was planned without one.

use alloc::vec::Vec;

use crate::error::TreeError;
use crate::options::Options;
use crate::plan::Plan;
use crate::solve::linear;
use crate::solve::rewrite::rewrite;
use crate::tree::{self, MAX_LIST_LEN, Tree};

/// A list is flattened if it has at most this many displacements, and this many more for each word
/// of its tree. That costs about as much as building the tree does.
const SHORT_LIST: u64 = 4096;
const DISPLACEMENTS_PER_WORD: u64 = 16;

/// A good tree for the displacements of a plan. It proves nothing.
///
/// The time follows the size of the plan, unless `was_flat` says that the list came as a flat one.
/// It fails only where [`Plan::to_tree`] does.
pub fn tree_of_plan(plan: Plan<'_>, was_flat: bool) -> Result<Tree, TreeError> {
    let (steps, options) = (plan.to_tree()?, Options::new());
    if steps.is_empty() {
        return Ok(steps);
    }
    let short = SHORT_LIST + DISPLACEMENTS_PER_WORD * tree::words(&steps).len() as u64;
    let may_flatten = steps.len() <= MAX_LIST_LEN as u64 && (was_flat || steps.len() <= short);
    let rewritten = (!was_flat).then(|| rewrite(&steps, &options));
    let scanned = may_flatten.then(|| linear::tree_of(&Vec::from_iter(steps.flatten()), &options));
    let found = [rewritten, scanned].into_iter().flatten().flatten();
    Ok(found.min_by_key(|tree| tree.cost(&options.costs)).unwrap_or(steps))
}
