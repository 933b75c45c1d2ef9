//! Scanning the list: separators, brackets, comments and numbers.

use std::vec::Vec;

use super::error::{Cause, IndexFileError};
use super::grouping::{Gap, Grouping, Within};
use super::number::{self, Flaw, Number};
use super::table::Table;
use super::title::Header;
use crate::solve::MAX_LIST_LEN;
use crate::tree::MAX_DEPTH;

/// No number is longer than this, so no more of a token is kept from one chunk to the next.
const MAX_TOKEN_BYTES: usize = 1024;

const MARKDOWN_FENCE: &str = "```";

/// A missing value in the spreadsheets of several languages. Their other errors end in `!` or `?`.
const NOT_AVAILABLE: [&str; 8] = ["#N/A", "#NV", "#N/D", "#N/B", "#I/T", "#N/V", "#YOK", "#Н/Д"];
const LONGEST_SPREADSHEET_ERROR: usize = 32;

/// Whether a comment is what a spreadsheet writes in place of a value, such as `#REF!` or `#WERT!`.
pub(super) fn is_spreadsheet_error(comment: &str) -> bool {
    let word = first_word(comment);
    let name = word.strip_prefix('#').and_then(|word| word.strip_suffix(['!', '?']));
    let is_capitals =
        |name: &str| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    NOT_AVAILABLE.contains(&word)
        || word.len() < LONGEST_SPREADSHEET_ERROR && name.is_some_and(is_capitals)
}

fn first_word(comment: &str) -> &str {
    comment.split(['\n', ',', ';', '"', ' ', '\t', ']', ')']).next().unwrap_or(comment)
}

/// Whether a byte ends a token. 0x1a is the mark at the end of a DOS file.
pub(super) fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b'\t'..=b'\r' | 0x1a | b' ' | b',' | b';' | b'"' | b'\'' | b'#')
        || matches!(byte, b'[' | b']' | b'(' | b')' | b'{' | b'}')
}

/// Spaces that may stand around a number. Within one they group its digits, so they separate nothing.
pub(super) fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

struct Bracket {
    sign: u8,
    line: u64,
}

pub(super) struct Scanner {
    indices: Vec<i64>,
    line: u64,
    gap: Gap,
    in_comment: bool,
    in_quotes: bool,
    open: Vec<Bracket>,
    /// Whether the outermost brackets have closed, after which the list is over.
    is_closed: bool,
    /// The error for a word, unless it turns out to name the list, as in `halo = array([`.
    label: Option<IndexFileError>,
    header: Option<Header>,
    grouping: Grouping,
    table: Table,
}

impl Scanner {
    pub fn new(line: u64, header: Option<Header>) -> Self {
        Self {
            indices: Vec::new(),
            line,
            gap: Gap::LINE_START,
            in_comment: false,
            in_quotes: false,
            open: Vec::new(),
            is_closed: false,
            label: None,
            header,
            grouping: Grouping::new(),
            table: Table::new(),
        }
    }

    /// Scans a chunk up to a token that may go on in the next one, and gives the bytes used.
    pub fn scan(&mut self, text: &str, is_last: bool) -> Result<usize, IndexFileError> {
        let (bytes, len) = (text.as_bytes(), text.len());
        let mut at = 0;
        while at < len {
            let start = at;
            at += 1;
            match bytes[start] {
                b'\n' => self.end_line(),
                _ if self.in_comment => at = text[start..].find('\n').map_or(len, |n| start + n),
                b'#' if !is_last && len - start < LONGEST_SPREADSHEET_ERROR => return Ok(start),
                b'#' => self.start_comment(&text[start..])?,
                b'"' if !is_last && at == len => return Ok(start),
                // This is how pandas writes a missing value in a file of one column.
                b'"' if !self.in_quotes && bytes.get(at) == Some(&b'"') => {
                    return Err(Cause::MissingValue.at(self.line));
                }
                byte if is_delimiter(byte) => self.delimiter(byte)?,
                _ => {
                    while at < len && (matches!(bytes[at], b'-'..=b'9') || !is_delimiter(bytes[at]))
                    {
                        at += 1;
                    }
                    if at - start > MAX_TOKEN_BYTES {
                        return Err(self.overlong(&text[start..at]));
                    }
                    if at == len && !is_last {
                        return Ok(start);
                    }
                    match number::parse(&bytes[start..at]) {
                        Ok(number) => self.number(number)?,
                        Err(_) => self.odd_token(&text[start..at])?,
                    }
                }
            }
        }
        Ok(len)
    }

    pub fn finish(mut self) -> Result<Vec<i64>, IndexFileError> {
        self.end_line();
        if let Some(error) = self.label {
            return Err(error);
        }
        if let Some(bracket) = self.open.last() {
            return Err(Cause::Unclosed(bracket.sign.into()).at(bracket.line));
        }
        if let (Some(header), [], false) = (self.header, &*self.indices, self.is_closed) {
            return Err(Cause::NoNumbers.at(header.line));
        }
        if self.is_closed {
            self.table.check_bracketed()?;
        } else {
            self.table.check_bare(self.header, &self.indices)?;
        }
        self.grouping.finish()?;
        self.indices.shrink_to_fit();
        Ok(self.indices)
    }

    fn end_line(&mut self) {
        if self.open.is_empty() {
            self.table.end_row();
        }
        self.line += 1;
        (self.in_comment, self.in_quotes) = (false, false);
        self.gap.end_line();
    }

    fn start_comment(&mut self, comment: &str) -> Result<(), IndexFileError> {
        self.in_comment = true;
        if is_spreadsheet_error(comment) {
            return Err(Cause::Word(first_word(comment).into()).at(self.line));
        }
        Ok(())
    }

    fn delimiter(&mut self, byte: u8) -> Result<(), IndexFileError> {
        self.gap.add(byte);
        match byte {
            b'"' | b'\'' => self.in_quotes = !self.in_quotes,
            b'[' | b'(' | b'{' => return self.open_bracket(byte),
            b']' => return self.close_bracket(b'[', byte),
            b')' => return self.close_bracket(b'(', byte),
            b'}' => return self.close_bracket(b'{', byte),
            _ => {}
        }
        Ok(())
    }

    fn open_bracket(&mut self, sign: u8) -> Result<(), IndexFileError> {
        if self.open.len() == MAX_DEPTH {
            return Err(Cause::TooDeep.at(self.line));
        }
        if self.open.is_empty() && (self.is_closed || !self.indices.is_empty()) {
            return Err(Cause::OutsideBrackets.at(self.line));
        }
        // A name before a round bracket is a call such as `range(0, 8)`, not a list.
        if sign != b'(' {
            self.label = None;
        }
        self.open.push(Bracket { sign, line: self.line });
        Ok(())
    }

    fn close_bracket(&mut self, opening: u8, sign: u8) -> Result<(), IndexFileError> {
        if let Some(error) = self.label.take() {
            return Err(error);
        }
        if self.open.pop().is_none_or(|bracket| bracket.sign != opening) {
            return Err(Cause::Unopened(sign.into()).at(self.line));
        }
        self.is_closed = self.open.is_empty();
        self.table.end_row();
        Ok(())
    }

    fn number(&mut self, number: Number) -> Result<(), IndexFileError> {
        if self.label.is_some() {
            return self.label.take().map_or(Ok(()), Err);
        }
        if self.is_closed {
            return Err(Cause::OutsideBrackets.at(self.line));
        }
        if self.indices.len() == MAX_LIST_LEN {
            return Err(Cause::ListTooLong.at(self.line));
        }
        let within = Within { quotes: self.in_quotes, brackets: !self.open.is_empty() };
        self.grouping.add(number, &self.gap, within, self.line)?;
        self.table.add(number.value, self.gap.has_separator(), self.line);
        if self.indices.len() == self.indices.capacity() {
            // Doubling a long list could pass a cap on memory before the limit is reached.
            let more = self.indices.len() / 8 + 256;
            let full = |_| Cause::Io(std::io::ErrorKind::OutOfMemory.into()).at(self.line);
            self.indices.try_reserve_exact(more).map_err(full)?;
        }
        self.indices.push(number.value);
        self.gap = Gap::NONE;
        Ok(())
    }

    /// A token that is not plainly a number.
    fn odd_token(&mut self, token: &str) -> Result<(), IndexFileError> {
        let token = token.trim_matches(is_invisible);
        if token.is_empty()
            || token == MARKDOWN_FENCE
            || !self.open.is_empty() && is_numpy_type(token)
        {
            return Ok(());
        }
        let cause = match number::parse(token.as_bytes()) {
            Ok(number) => return self.number(number),
            Err(flaw) => flaw.of(token),
        };
        let may_be_label = self.indices.is_empty()
            && !self.is_closed
            && self.open.iter().all(|bracket| bracket.sign != b'[');
        match cause {
            Cause::Word(word) if may_be_label => {
                self.label.get_or_insert(Cause::WordBeforeList(word).at(self.line));
                Ok(())
            }
            cause => Err(self.label.take().unwrap_or(cause.at(self.line))),
        }
    }

    fn overlong(&self, token: &str) -> IndexFileError {
        let is_digits = token.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        if is_digits { Flaw::OutOfRange } else { Flaw::Word }.of(token).at(self.line)
    }
}

/// Whether a word is `dtype=int32` or the `np.int64` of `np.int64(3)`.
fn is_numpy_type(word: &str) -> bool {
    let scalar = word.strip_prefix("np.").map(|name| name.trim_end_matches(char::is_numeric));
    word.starts_with("dtype=") || matches!(scalar, Some("int" | "uint" | "float"))
}
