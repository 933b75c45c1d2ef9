//! `dyn_layout!`, and what it runs once it has recorded the values of its Rust expressions.

use alloc::vec::Vec;

use typerec_core::input::list::{self, Cause, Description, EvalError, Inputs};
use typerec_core::options::Options;
use typerec_core::solve::linear;
use typerec_core::tree::{self, MAX_LIST_LEN, Tree};

use super::CompiledList;
use crate::Error;
use crate::const_eval::recording::HeapRecorder;

/// Makes a [`CompiledList`] from a list of displacements over any values in scope.
///
/// It has the syntax of [`layout!`](crate::layout!), whose page says [what differs](crate::layout!#run-time-values), and
/// gives a `Result<CompiledList, Error>`.
///
/// ```
/// use typerec::prelude::*;
///
/// let (width, height) = (4, 3);
/// let east = dyn_layout![for y in 0..height { width - 1 + width * y }]?;
///
/// let grid: Vec<u32> = (0..12).collect();
/// assert_eq!(east.pack_to_vec(&grid)?, [3, 7, 11]);
/// # Ok::<(), typerec::Error>(())
/// ```
#[macro_export]
macro_rules! dyn_layout {
    ($($list:tt)*) => {
        $crate::layout!(@run_time $($list)*)
    };
}

/// A source tree of at most this many words is small enough as it is.
const SMALL_TREE: usize = 96;
/// A larger one is searched for loops if it has a word for this many displacements or fewer. The
/// search then costs about as much as building the tree did.
const DISPLACEMENTS_PER_WORD: u64 = 16;

/// A list as `dyn_layout!` emits it.
pub struct RunTimeProgram {
    /// The list. Its constants are the roots of the recordings.
    pub description: Description<'static>,
    /// The text of each site of the description, a line for each.
    pub sites: &'static str,
    /// The entries of its tables, which are literals and files.
    pub entries: &'static [i64],
    /// Where each table ends among the entries.
    pub ends: &'static [i64],
}

impl RunTimeProgram {
    /// Evaluates and compiles the list, unless the `outcome` of its recording is an error.
    pub fn compile<const AXES: usize>(
        &self,
        recorder: HeapRecorder,
        outcome: Result<(), Error>,
    ) -> Result<CompiledList, Error> {
        outcome?;
        let (recorded, entries, ends) = (&recorder.words[..], self.entries, self.ends);
        let inputs = Inputs { constants: &recorded[..recorder.roots], entries, ends, recorded };
        let source = list::source_tree::<AXES>(self.description, inputs);
        drop(recorder);
        let source = source.map_err(|EvalError { cause, site }| match cause {
            Cause::Tree(error) => Error::Tree(error),
            _ => {
                let expression = site.and_then(|site| self.sites.lines().nth(site));
                Error::InvalidList { expression: expression.unwrap_or(""), cause: cause.message() }
            }
        })?;
        Ok(CompiledList::of_tree(with_repeats(source))?)
    }
}

/// Finds loops and repeated blocks in a tree that was built nearly element by element.
#[inline]
fn with_repeats(source: Tree) -> Tree {
    let words = |tree: &Tree| tree::words(tree).len();
    let most = (words(&source) as u64 * DISPLACEMENTS_PER_WORD).min(MAX_LIST_LEN as u64);
    if words(&source) <= SMALL_TREE || source.len() > most {
        return source;
    }
    match linear::tree_of(&Vec::from_iter(source.flatten()), &Options::new()) {
        Ok(found) if words(&found) < words(&source) => found,
        _ => source,
    }
}
