//! Evaluating on the heap, as the macro does.

use alloc::vec;

use super::{Cause, Description, EvalError, Inputs, Limits, PendingCopies, evaluate};
use crate::error::TreeError;
use crate::tree::{self, MAX_LIST_LEN, NodeId, Tree};

/// The rooms of three tries. Running out of room repeats the work so far, so the second asks for
/// much, of which the system commits only what is written.
const SMALL_WORDS: usize = 1 << 16;
const LARGE_WORDS: usize = 40 << 20;
/// An index takes two words while its node is built.
const MOST_WORDS: usize = 2 * MAX_LIST_LEN + SMALL_WORDS;
const PIECES: [usize; 3] = [1 << 10, 1 << 17, 1 << 21];

/// The sketch of a description.
pub fn source_tree(description: Description<'_>, inputs: Inputs<'_>) -> Result<Tree, EvalError> {
    const TOO_LARGE: Cause = Cause::Tree(TreeError::TooLarge);
    let attempt = |words: usize, pieces: usize| {
        let (mut room, mut outcome) = (vec![PendingCopies::UNUSED; pieces], Ok(NodeId::EMPTY));
        let tree = tree::build_in(words, |builder| {
            outcome = evaluate(description, inputs, Limits::NATIVE, &mut room, builder);
            outcome.unwrap_or(NodeId::EMPTY)
        });
        outcome.and(tree.map_err(|error| EvalError { cause: Cause::Tree(error), site: None }))
    };
    let retry = |fault: EvalError, words, pieces| {
        if fault.cause == TOO_LARGE { attempt(words, pieces) } else { Err(fault) }
    };
    attempt(SMALL_WORDS, PIECES[0])
        .or_else(|fault| retry(fault, LARGE_WORDS, PIECES[1]))
        .or_else(|fault| retry(fault, MOST_WORDS, PIECES[2]))
}
