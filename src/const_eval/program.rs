//! From a program and its constants to a source tree, in const evaluation.

use typerec_core::error::TreeError;
use typerec_core::input::list::{
    self, Cause, EvalError, Inputs, Limits, PendingCopies, Program, WIDE_WORDS,
};
use typerec_core::tree::Builder;

use super::capacity::{LARGE_PENDING, MAX_TABLE_ENTRIES, SMALL, SMALL_PENDING};
use super::error::{ListError, attempt};
use super::inputs::{InputWriter, write_input};
use super::integer::Table;

/// The names in which `layout!` spells a program.
pub mod vocabulary {
    pub use typerec_core::input::list::Action::*;
    pub use typerec_core::input::list::Operator::*;
    pub use typerec_core::input::list::Sink::*;
    pub use typerec_core::input::list::{END, Item, Operation};
}

/// Writes the inputs of a list as words, and gives the number of words used.
///
/// They are, in order: the number of constants, the number of tables, the constants, the position
/// at which each table ends, the entries of all tables, and the wide values. If the list has
/// recordings, their words are the last table.
pub(super) const fn write_inputs(
    constants: &[i128],
    tables: &[Table],
    buffer: &mut [i64],
) -> Result<usize, ListError> {
    let (ends, start) = (2 + constants.len(), 2 + constants.len() + tables.len());
    if tables.len() > MAX_TABLE_ENTRIES / 8 || start > buffer.len() {
        return Err(ListError::TOO_LARGE);
    }
    let (mut entries, mut recorded, mut i) = (0, 0, 0);
    while i < tables.len() {
        if let Some(outcome) = tables[i].recording {
            attempt!(outcome);
            recorded = tables[i].len();
        }
        entries += tables[i].len();
        buffer[ends + i] = entries as i64;
        i += 1;
    }
    if entries - recorded > MAX_TABLE_ENTRIES || start + entries > buffer.len() {
        return Err(ListError::TOO_LARGE);
    }
    (buffer[0], buffer[1], i) = (constants.len() as i64, tables.len() as i64, 0);
    let mut out = InputWriter { buffer, at: 2, least: 0, wide: start + entries, wide_count: 0 };
    while i < constants.len() {
        write_input!(out, constants[i], i as i64);
        i += 1;
    }
    (out.at, i) = (start, 0);
    while i < tables.len() {
        let site = if tables[i].recording.is_some() { -1 } else { (constants.len() + i) as i64 };
        tables[i].write(&mut out, site);
        i += 1;
    }
    out.finish()
}

/// Writes the source tree of a program, given what [`write_inputs`] wrote. Gives the words used.
pub(super) const fn write_source_tree(
    program: &Program<'static>,
    inputs: &[i64],
    buffer: &mut [i64],
) -> Result<usize, ListError> {
    let (counts, inputs) = inputs.split_at(2);
    let (constants, tables) = inputs.split_at(counts[0] as usize);
    let (ends, entries) = tables.split_at(counts[1] as usize);
    let (entries, wide) = entries.split_at(if let [.., end] = ends { *end as usize } else { 0 });
    let recorded = entries.split_at(if let [.., start, _] = ends { *start as usize } else { 0 }).1;
    let wide_count = (wide.len() / WIDE_WORDS) as i64;
    let inputs = Inputs { constants, entries, ends, recorded, wide, wide_count };
    // Setting up the larger array takes time, which most lists need not spend.
    let outcome = match buffer.len() {
        ..=SMALL => evaluate(program, inputs, &mut [PendingCopies::UNUSED; SMALL_PENDING], buffer),
        _ => evaluate(program, inputs, &mut [PendingCopies::UNUSED; LARGE_PENDING], buffer),
    };
    Err(match outcome {
        Ok(used) => return Ok(used),
        Err(EvalError { cause: Cause::Tree(TreeError::TooLarge), .. }) => ListError::TOO_LARGE,
        Err(EvalError { cause, site: Some(site) }) => {
            ListError::new(cause.message(), line(program.sites, site))
        }
        Err(EvalError { cause, site: None }) => ListError::new(cause.message(), ""),
    })
}

const fn evaluate(
    program: &Program<'_>,
    inputs: Inputs<'_>,
    pieces: &mut [PendingCopies],
    buffer: &mut [i64],
) -> Result<usize, EvalError> {
    let mut builder = Builder::new(buffer);
    let root = attempt!(list::evaluate(*program, inputs, Limits::CONST, pieces, &mut builder));
    match builder.finish(root) {
        Ok(used) => Ok(used),
        Err(error) => Err(EvalError { cause: Cause::Tree(error), site: None }),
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
