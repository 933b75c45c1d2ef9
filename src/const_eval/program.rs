//! From a description and its constants to a source tree, in const evaluation.

use typerec_core::error::TreeError;
use typerec_core::input::list::{
    self, Cause, Description, EvalError, Inputs, Limits, MAX_AXES, PendingCopies,
};
use typerec_core::options::Options;
use typerec_core::tree::Builder;

use super::capacity::{LARGE_PENDING, MAX_TABLE_ENTRIES, SMALL, SMALL_PENDING};
use super::error::{ListError, attempt};
use super::integer::{Scalar, Table};
use super::stage::Words;

/// The names in which `layout!` spells a description.
pub mod vocabulary {
    pub use typerec_core::input::list::Action::*;
    pub use typerec_core::input::list::Operator::*;
    pub use typerec_core::input::list::Sink::*;
    pub use typerec_core::input::list::{Description, END, Item, Operation};
}

/// A list with constants, as `layout!` emits it. The values of the constants are its inputs.
pub struct ListProgram {
    /// The list.
    pub description: Description<'static>,
    /// The text of each site of the description, a line for each.
    pub sites: &'static str,
    /// The options of the solve.
    pub options: Options,
    /// Whether a tree that is not proved optimal is an error.
    pub require_optimal: bool,
}

/// Writes the inputs of a list as words, and gives the number of words used.
///
/// They are, in order: the number of constants, the number of tables, the constants, the position
/// at which each table ends, and the entries of all tables. If the list has recordings, their
/// words are the last table.
pub(super) const fn write_inputs(
    constants: &[Scalar],
    tables: &[Table],
    buffer: &mut [i64],
) -> Result<usize, ListError> {
    let (mut entries, mut recorded, mut i) = (0, 0, 0);
    while i < tables.len() {
        if let Some(outcome) = tables[i].recording {
            attempt!(outcome);
            recorded = tables[i].len();
        }
        entries += tables[i].len();
        i += 1;
    }
    let (ends, start) = (2 + constants.len(), 2 + constants.len() + tables.len());
    if entries - recorded > MAX_TABLE_ENTRIES
        || tables.len() > MAX_TABLE_ENTRIES / 8
        || start + entries > buffer.len()
    {
        return Err(ListError::TOO_LARGE);
    }
    (buffer[0], buffer[1], i) = (constants.len() as i64, tables.len() as i64, 0);
    while i < constants.len() {
        buffer[2 + i] = attempt!(constants[i]);
        i += 1;
    }
    (entries, i) = (0, 0);
    while i < tables.len() {
        attempt!(tables[i].widen(buffer.split_at_mut(start + entries).1));
        entries += tables[i].len();
        buffer[ends + i] = entries as i64;
        i += 1;
    }
    Ok(start + entries)
}

impl ListProgram {
    /// Writes the source tree, given what [`write_inputs`] wrote. Gives the words used.
    pub(super) const fn write_source_tree(
        &self,
        inputs: Words<'_>,
        buffer: &mut [i64],
    ) -> Result<usize, ListError> {
        let (counts, inputs) = attempt!(inputs).split_at(2);
        let (constants, tables) = inputs.split_at(counts[0] as usize);
        let (ends, entries) = tables.split_at(counts[1] as usize);
        let last_table = if let [.., start, _] = ends { *start as usize } else { 0 };
        let inputs = Inputs { constants, entries, ends, recorded: entries.split_at(last_table).1 };
        // Setting up the larger array takes time, which most lists need not spend.
        let outcome = match buffer.len() {
            ..=SMALL => self.evaluate(inputs, &mut [PendingCopies::UNUSED; SMALL_PENDING], buffer),
            _ => self.evaluate(inputs, &mut [PendingCopies::UNUSED; LARGE_PENDING], buffer),
        };
        Err(match outcome {
            Ok(used) => return Ok(used),
            Err(EvalError { cause: Cause::Tree(TreeError::TooLarge), .. }) => ListError::TOO_LARGE,
            Err(EvalError { cause, site: Some(site) }) => {
                ListError::new(cause.message(), line(self.sites, site))
            }
            Err(EvalError { cause, site: None }) => ListError::new(cause.message(), ""),
        })
    }

    const fn evaluate(
        &self,
        inputs: Inputs<'_>,
        pieces: &mut [PendingCopies],
        buffer: &mut [i64],
    ) -> Result<usize, EvalError> {
        let mut builder = Builder::new(buffer);
        let root = attempt!(list::evaluate::<MAX_AXES>(
            self.description,
            inputs,
            Limits::CONST,
            pieces,
            &mut builder
        ));
        match builder.finish(root) {
            Ok(used) => Ok(used),
            Err(error) => Err(EvalError { cause: Cause::Tree(error), site: None }),
        }
    }
}

/// A line of `text`, or nothing if finding it would take too many steps.
const fn line(text: &str, mut number: usize) -> &str {
    let (bytes, mut start, mut at) = (text.as_bytes(), 0, 0);
    let end = if bytes.len() < 50_000 { bytes.len() } else { 50_000 };
    while at < end {
        if bytes[at] == b'\n' {
            if number == 0 {
                return text.split_at(at).0.split_at(start).1;
            }
            (number, start) = (number - 1, at + 1);
        }
        at += 1;
    }
    ""
}
