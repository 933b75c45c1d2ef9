//! Reads a list that is written as text, by running the other stages in order.
//!
//! For the file `index\n0\n4\n`, the decoder yields the text, the line `index` is skipped as a
//! title, and the scanner reads 0 and 4. Only one chunk of text is held at a time.

use std::io::Read;
use std::string::String;
use std::vec::Vec;

use super::decode::Decoder;
use super::error::{Cause, IndexFileError};
use super::formats::Head;
use super::scan::Scanner;
use super::title::Preamble;

#[inline]
pub(super) fn read(reader: &mut dyn Read) -> Result<Vec<i64>, IndexFileError> {
    let mut decoder = Decoder::new(reader);
    let mut text = String::new();
    let is_last = decoder.append(&mut text)?;
    let (head, has_zero_byte) = (Head::of(&text), text.contains('\0'));
    if let Some(refusal) = head.refusal(false) {
        return Err(refusal);
    }
    match read_list(decoder, text, is_last) {
        // Raw integers look like one long comment if their first byte happens to be `#`.
        Ok(list) if list.is_empty() && has_zero_byte => Err(Cause::NotText.at(1)),
        Err(error) if error.line().is_some() => Err(head.refusal(true).unwrap_or(error)),
        result => result,
    }
}

/// Reads the list, given the first chunk of its `text`.
#[inline]
fn read_list(
    mut decoder: Decoder<'_>,
    mut text: String,
    mut is_last: bool,
) -> Result<Vec<i64>, IndexFileError> {
    let preamble = Preamble::of(&text, is_last);
    if let Some(labels) = preamble.row_labels.filter(|labels| labels.columns > 2) {
        return Err(Cause::LabelledColumns(labels.columns - 1).at(preamble.lines));
    }
    text.drain(..preamble.len);
    let mut scanner = Scanner::new(preamble.lines + 1, preamble.header);
    loop {
        let used = match preamble.row_labels {
            Some(labels) => labels.scan(&text, is_last, &mut scanner)?,
            None => scanner.scan(&text, is_last)?,
        };
        if is_last {
            return scanner.finish();
        }
        text.drain(..used);
        is_last = decoder.append(&mut text)?;
    }
}
