//! From a description and its constants to a sketch, in const evaluation.

use typerec_core::describe::{self, Cause, Description, Fault, Inputs, Limits, Piece};
use typerec_core::error::TreeError;
use typerec_core::options::Options;
use typerec_core::tree::Builder;

use super::integer::Table;

/// The names in which `layout!` spells a description.
pub mod vocabulary {
    pub use typerec_core::describe::Action::*;
    pub use typerec_core::describe::Operator::*;
    pub use typerec_core::describe::Sink::*;
    pub use typerec_core::describe::{Description, END, Item, Operation};
}

/// The most entries that the tables of one list may have.
const MAX_ENTRIES: usize = 60_000;
/// Rooms up to this size are tried with few pieces, which are quick to set up.
const SMALL_ROOM: usize = 512;
/// A sketch that outgrows a small room goes straight to one of this size: a try that fails late
/// wastes far more time than a large room takes to clear.
const LARGE_ROOM: usize = 1 << 17;

/// A list with constants, as `layout!` emits it.
#[derive(Clone, Copy)]
pub struct Listing {
    /// The list.
    pub description: Description<'static>,
    /// The values of its constants.
    pub constants: &'static [i64],
    /// Its tables.
    pub tables: &'static [Table],
    /// The text of each site of the description, a line for each.
    pub sites: &'static str,
    /// The options of the solve.
    pub options: Options,
    /// Whether a tree that is not proved optimal is an error.
    pub require_optimal: bool,
}

impl Listing {
    /// Writes where each table ends, and then the entries of all. Gives the words used.
    pub(super) const fn write_tables(&self, room: &mut [i64]) -> Option<usize> {
        let (count, mut entries, mut i) = (self.tables.len(), 0, 0);
        while i < count {
            entries += self.tables[i].len();
            i += 1;
        }
        if entries > MAX_ENTRIES || count > MAX_ENTRIES / 8 {
            fail(Cause::TooMuchConstWork.message(), "");
        }
        if count + entries > room.len() {
            return None;
        }
        (entries, i) = (0, 0);
        while i < count {
            self.tables[i].widen(room.split_at_mut(count + entries).1);
            entries += self.tables[i].len();
            room[i] = entries as i64;
            i += 1;
        }
        Some(count + entries)
    }

    /// Writes the sketch, given what [`write_tables`](Self::write_tables) wrote.
    pub(super) const fn write_sketch(&self, tables: &[i64], room: &mut [i64]) -> Option<usize> {
        let outcome = match room.len() {
            ..=SMALL_ROOM => self.evaluate(tables, &mut [Piece::UNUSED; 32], room),
            LARGE_ROOM.. => self.evaluate(tables, &mut [Piece::UNUSED; 16_384], room),
            _ => return None,
        };
        match outcome {
            Ok(used) => Some(used),
            Err(Fault { cause: Cause::Tree(TreeError::TooLarge), .. })
                if room.len() < LARGE_ROOM =>
            {
                None
            }
            Err(Fault { cause: Cause::Tree(TreeError::TooLarge), .. }) => {
                fail(Cause::TooMuchConstWork.message(), "")
            }
            Err(Fault { cause, site: Some(site) }) => fail(cause.message(), line(self.sites, site)),
            Err(Fault { cause, site: None }) => fail(cause.message(), ""),
        }
    }

    /// Fails the build if the list requires a proof that the solve did not find.
    pub(super) const fn check_proof(&self, is_optimal: bool) {
        if self.require_optimal && !is_optimal {
            let cause = "`require_optimal`: the tree is not proved optimal within the steps of const \
                         evaluation; spell the numbers as literals, so that the macro solves the \
                         list, or remove `require_optimal`";
            fail(cause, "");
        }
    }

    const fn evaluate(
        &self,
        tables: &[i64],
        pieces: &mut [Piece],
        room: &mut [i64],
    ) -> Result<usize, Fault> {
        let (ends, entries) = tables.split_at(self.tables.len());
        let inputs = Inputs { constants: self.constants, entries, ends };
        let mut builder = Builder::new(room);
        match describe::evaluate(self.description, inputs, Limits::CONST, pieces, &mut builder) {
            Ok(root) => match builder.finish(root) {
                Ok(used) => Ok(used),
                Err(error) => Err(Fault { cause: Cause::Tree(error), site: None }),
            },
            Err(fault) => Err(fault),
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

/// Fails the build with a cause, and with the user's text at which it arose unless that is empty.
pub(super) const fn fail(cause: &str, text: &str) -> ! {
    let parts: &[&str] = if text.is_empty() {
        &["in `layout!`: ", cause]
    } else {
        &["in `layout!`, at `", text, "`: ", cause]
    };
    let (mut message, mut len, mut i) = ([0; 1024], 0, 0);
    while i < parts.len() {
        let part = parts[i].as_bytes();
        message.split_at_mut(len).1.split_at_mut(part.len()).0.copy_from_slice(part);
        (len, i) = (len + part.len(), i + 1);
    }
    match str::from_utf8(message.split_at(len).0) {
        Ok(message) => panic!("{}", message),
        Err(_) => panic!("{}", cause),
    }
}
