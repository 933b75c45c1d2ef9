//! From a description and its constants to a sketch, in const evaluation.

use typerec_core::error::TreeError;
use typerec_core::input::list::{
    self, Cause, Description, EvalError, Inputs, Limits, PendingCopies,
};
use typerec_core::options::Options;
use typerec_core::tree::Builder;

use super::integer::{Scalar, Table};
use super::mistake::{Mistake, attempt};
use super::stage::{SMALL, Words};

/// The names in which `layout!` spells a description.
pub mod vocabulary {
    pub use typerec_core::input::list::Action::*;
    pub use typerec_core::input::list::Operator::*;
    pub use typerec_core::input::list::Sink::*;
    pub use typerec_core::input::list::{Description, END, Item, Operation};
}

/// The most entries that the tables of one list may have.
const MAX_ENTRIES: usize = 60_000;

/// A list with constants, as `layout!` emits it, without the values of those.
pub struct Listing {
    /// The list.
    pub description: Description<'static>,
    /// The text of each site of the description, a line for each.
    pub sites: &'static str,
    /// The options of the solve.
    pub options: Options,
    /// Whether a tree that is not proved optimal is an error.
    pub require_optimal: bool,
}

/// Writes the numbers of constants and of tables, the constants, where each table ends, and then the
/// entries of all. Gives the words used.
pub(super) const fn write_inputs(
    constants: &[Scalar],
    tables: &[Table],
    room: &mut [i64],
) -> Result<usize, Mistake> {
    let (mut entries, mut i) = (0, 0);
    while i < tables.len() {
        entries += tables[i].len();
        i += 1;
    }
    let (ends, start) = (2 + constants.len(), 2 + constants.len() + tables.len());
    if entries > MAX_ENTRIES || tables.len() > MAX_ENTRIES / 8 || start + entries > room.len() {
        return Err(Mistake::TOO_LARGE);
    }
    (room[0], room[1], i) = (constants.len() as i64, tables.len() as i64, 0);
    while i < constants.len() {
        room[2 + i] = attempt!(constants[i]);
        i += 1;
    }
    (entries, i) = (0, 0);
    while i < tables.len() {
        attempt!(tables[i].widen(room.split_at_mut(start + entries).1));
        entries += tables[i].len();
        room[ends + i] = entries as i64;
        i += 1;
    }
    Ok(start + entries)
}

impl Listing {
    /// Writes the sketch, given what [`write_inputs`] wrote. Gives the words used.
    pub(super) const fn write_sketch(
        &self,
        inputs: Words<'_>,
        room: &mut [i64],
    ) -> Result<usize, Mistake> {
        let (counts, inputs) = attempt!(inputs).split_at(2);
        let (constants, tables) = inputs.split_at(counts[0] as usize);
        let (ends, entries) = tables.split_at(counts[1] as usize);
        let inputs = Inputs { constants, entries, ends };
        // Few pieces are quick to set up.
        let outcome = match room.len() {
            ..=SMALL => self.evaluate(inputs, &mut [PendingCopies::UNUSED; 32], room),
            _ => self.evaluate(inputs, &mut [PendingCopies::UNUSED; 16_384], room),
        };
        Err(match outcome {
            Ok(used) => return Ok(used),
            Err(EvalError { cause: Cause::Tree(TreeError::TooLarge), .. }) => Mistake::TOO_LARGE,
            Err(EvalError { cause, site: Some(site) }) => {
                Mistake::new(cause.message(), line(self.sites, site))
            }
            Err(EvalError { cause, site: None }) => Mistake::new(cause.message(), ""),
        })
    }

    const fn evaluate(
        &self,
        inputs: Inputs<'_>,
        pieces: &mut [PendingCopies],
        room: &mut [i64],
    ) -> Result<usize, EvalError> {
        let mut builder = Builder::new(room);
        let root =
            attempt!(list::evaluate(self.description, inputs, Limits::CONST, pieces, &mut builder));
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
