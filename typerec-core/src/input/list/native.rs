//! Evaluating on the heap, as the macro and `dyn_layout!` do.

use alloc::vec;

use super::{Cause, Description, EvalError, Inputs, Limits, PendingCopies, evaluate};
use crate::error::TreeError;
use crate::tree::{self, MAX_LIST_LEN, NodeId, Tree};

/// The memory of one attempt at evaluation.
struct Capacity {
    words: usize,
    pending_copies: usize,
}

/// An attempt that runs out of memory starts again with the next of these. The first is quick to set
/// up. The large ones are cheap too, because the system commits only the pages that are written. The
/// last holds the longest list, since an index takes two words while its node is built.
const ATTEMPTS: [Capacity; 4] = [
    Capacity { words: 120, pending_copies: 12 },
    Capacity { words: 1 << 16, pending_copies: 1 << 10 },
    Capacity { words: 40 << 20, pending_copies: 1 << 17 },
    Capacity { words: 2 * MAX_LIST_LEN + (1 << 16), pending_copies: 1 << 21 },
];

/// Evaluates a description to its source tree.
pub fn source_tree<const AXES: usize>(
    description: Description<'_>,
    inputs: Inputs<'_>,
) -> Result<Tree, EvalError> {
    let mut too_large = EvalError { cause: Cause::Tree(TreeError::TooLarge), site: None };
    for Capacity { words, pending_copies } in ATTEMPTS {
        let mut slots = vec![PendingCopies::UNUSED; pending_copies];
        let mut outcome = Ok(NodeId::EMPTY);
        let tree = tree::build_in(words, |builder| {
            outcome = evaluate::<AXES>(description, inputs, Limits::NATIVE, &mut slots, builder);
            outcome.unwrap_or(NodeId::EMPTY)
        });
        let tree = tree.map_err(|error| EvalError { cause: Cause::Tree(error), site: None });
        match outcome.and(tree) {
            Err(error) if error.cause == too_large.cause => too_large = error,
            finished => return finished,
        }
    }
    Err(too_large)
}
