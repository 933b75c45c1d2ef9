//! Evaluating on the heap, as the macro does for a list of literals.

use alloc::vec;

use super::{Cause, EvalError, Inputs, Limits, PendingCopies, Program, evaluate};
use crate::error::TreeError;
use crate::tree::{self, MAX_LIST_LEN, NodeId, Tree};

/// The words that hold the longest list, since an index takes two while its node is built.
const MOST_WORDS: usize = 2 * MAX_LIST_LEN + (1 << 16);

/// Evaluates a program to its source tree. Whenever the memory runs out, it starts again with more.
pub fn source_tree(program: Program<'_>, inputs: Inputs<'_>) -> Result<Tree, EvalError> {
    let mut words = (1 << 16) + 2 * inputs.entries.len();
    loop {
        let mut slots = vec![PendingCopies::UNUSED; words / 32];
        let mut outcome = Ok(NodeId::EMPTY);
        let tree = tree::build_in(words, |builder| {
            outcome = evaluate(program, inputs, Limits::NATIVE, &mut slots, builder);
            outcome.unwrap_or(NodeId::EMPTY)
        });
        let tree = tree.map_err(|error| EvalError { cause: Cause::Tree(error), site: None });
        match outcome.and(tree) {
            Err(error) if error.cause == Cause::Tree(TreeError::TooLarge) && words < MOST_WORDS => {
                words = MOST_WORDS.min(16 * words);
            }
            finished => return finished,
        }
    }
}
