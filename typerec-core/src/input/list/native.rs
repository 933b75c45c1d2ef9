//! Evaluating on the heap, as the macro does.

use alloc::vec;

use super::{Cause, Description, EvalError, Inputs, Limits, PendingCopies, evaluate};
use crate::error::TreeError;
use crate::tree::{self, MAX_LIST_LEN, NodeId, Tree};

/// The builder's capacity in the first of three attempts. An attempt that runs out of memory starts
/// again, so the second asks for much more. That is cheap, because the system commits only the
/// pages that are written.
const SMALL_WORDS: usize = 1 << 16;
const LARGE_WORDS: usize = 40 << 20;
/// Enough for the longest list, since an index takes two words while its node is built.
const MOST_WORDS: usize = 2 * MAX_LIST_LEN + SMALL_WORDS;
/// The capacity of the stack of pending copies in each attempt.
const SLOTS: [usize; 3] = [1 << 10, 1 << 17, 1 << 21];

/// Evaluates a description to its source tree.
pub fn source_tree(description: Description<'_>, inputs: Inputs<'_>) -> Result<Tree, EvalError> {
    const TOO_LARGE: Cause = Cause::Tree(TreeError::TooLarge);
    let attempt = |words: usize, capacity: usize| {
        let (mut slots, mut outcome) = (vec![PendingCopies::UNUSED; capacity], Ok(NodeId::EMPTY));
        let tree = tree::build_in(words, |builder| {
            outcome = evaluate(description, inputs, Limits::NATIVE, &mut slots, builder);
            outcome.unwrap_or(NodeId::EMPTY)
        });
        outcome.and(tree.map_err(|error| EvalError { cause: Cause::Tree(error), site: None }))
    };
    let retry = |error: EvalError, words, capacity| {
        if error.cause == TOO_LARGE { attempt(words, capacity) } else { Err(error) }
    };
    attempt(SMALL_WORDS, SLOTS[0])
        .or_else(|error| retry(error, LARGE_WORDS, SLOTS[1]))
        .or_else(|error| retry(error, MOST_WORDS, SLOTS[2]))
}
