//! Splits the text of a list into numbers, and checks its brackets, quotes and comments.
//!
//! For example, in `halo = [0, 4] # east` the words `halo` and `=` name the list, 0 and 4 are its
//! entries, and the rest is a comment. Each number is also shown to `grouping` and `table`, which
//! refuse the file at its end if it has a second plausible reading.
//!
//! The macro runs this code unoptimized, which is why the inner loops index bytes by hand.

use std::vec::Vec;

use super::error::{Cause, IndexFileError};
use super::grouping::{Enclosure, Gap, Grouping};
use super::number::{self, Number, NumberError};
use super::table::Table;
use super::title::Header;
use super::{formats, push_entry};
use crate::tree::MAX_DEPTH;

/// The longest token. It bounds the text that is carried over from one chunk to the next.
const MAX_TOKEN_BYTES: usize = 1024;

pub(super) const MARKDOWN_FENCE: &str = "```";

/// A missing value in the spreadsheets of several languages. Their other errors end in `!` or `?`.
const NOT_AVAILABLE: [&str; 8] = ["#N/A", "#NV", "#N/D", "#N/B", "#I/T", "#N/V", "#YOK", "#Н/Д"];
/// The ends of `1.#INF` and the like, which older Windows C libraries print for non-finite floats.
const NOT_FINITE: [&str; 4] = ["#INF", "#IND", "#QNAN", "#SNAN"];

/// How many bytes from a `#` on are needed to tell whether it starts an ordinary comment.
const COMMENT_LOOKAHEAD: usize = 32;

/// Whether a comment is really an error in place of a value, such as `#REF!` or `#WERT!`.
#[inline]
pub(super) fn is_error_value(comment: &str) -> bool {
    let word = first_word(comment);
    let name = word.strip_prefix('#').and_then(|word| word.strip_suffix(['!', '?']));
    let is_capitals =
        |name: &str| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    NOT_AVAILABLE.contains(&word)
        || NOT_FINITE.contains(&word.trim_end_matches('0'))
        || word.len() < COMMENT_LOOKAHEAD && name.is_some_and(is_capitals)
}

#[inline]
fn first_word(comment: &str) -> &str {
    comment.split(['\n', ',', ';', '"', ' ', '\t', ']', ')']).next().unwrap_or(comment)
}

/// Whether a byte ends a token. 0x1a is the mark at the end of a DOS file.
#[inline]
pub(super) fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b'\t'..=b'\r' | 0x1a | b' ' | b',' | b';' | b'"' | b'\'' | b'#')
        || matches!(byte, b'[' | b']' | b'(' | b')' | b'{' | b'}')
}

/// Whether a character is a space of any kind. Those outside ASCII are trimmed from a number but
/// don't end it, because some locales put them between groups of digits.
#[inline]
pub(super) fn is_invisible(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

struct Bracket {
    symbol: u8,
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
    /// The error for a word before the first entry. It is dropped if a bracket follows, because
    /// the word then names the list, as in `halo = array([`.
    pending_error: Option<IndexFileError>,
    header: Option<Header>,
    grouping: Grouping,
    table: Table,
}

impl Scanner {
    #[inline]
    pub fn new(line: u64, header: Option<Header>) -> Self {
        Self {
            indices: Vec::new(),
            line,
            gap: Gap::LINE_START,
            in_comment: false,
            in_quotes: false,
            open: Vec::new(),
            is_closed: false,
            pending_error: None,
            header,
            grouping: Grouping::new(),
            table: Table::new(),
        }
    }

    #[inline]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Reads a cell of a data frame, which must be exactly one number.
    #[inline]
    pub fn cell(&mut self, cell: &str) -> Result<(), IndexFileError> {
        let cell = cell.trim_matches(is_invisible);
        match number::parse(cell.as_bytes()) {
            Ok(number) => self.number(number),
            Err(error) => Err(error.cause(cell).at(self.line)),
        }
    }

    /// Scans a chunk, and returns the bytes used. A token that may continue in the next chunk is
    /// left unused.
    #[inline]
    pub fn scan(&mut self, text: &str, is_last: bool) -> Result<usize, IndexFileError> {
        let (bytes, len) = (text.as_bytes(), text.len());
        let mut at = 0;
        while at < len {
            let start = at;
            at += 1;
            match bytes[start] {
                b'\n' => self.end_line(),
                _ if self.in_comment => at = text[start..].find('\n').map_or(len, |n| start + n),
                b'#' if !is_last && len - start < COMMENT_LOOKAHEAD => return Ok(start),
                b'#' => self.start_comment(&text[start..])?,
                b'"' | b'\'' if !is_last && at == len => return Ok(start),
                // This is how pandas writes a missing value in a file of one column.
                quote @ (b'"' | b'\'') if !self.in_quotes && bytes.get(at) == Some(&quote) => {
                    return Err(Cause::MissingValue.at(self.line));
                }
                byte if is_delimiter(byte) => self.delimiter(byte)?,
                _ => {
                    while at < len && (matches!(bytes[at], b'-'..=b'9') || !is_delimiter(bytes[at]))
                    {
                        at += 1;
                    }
                    if at - start > MAX_TOKEN_BYTES {
                        return Err(self.token_too_long(&text[start..at]));
                    }
                    if at == len && !is_last {
                        return Ok(start);
                    }
                    match number::parse(&bytes[start..at]) {
                        Ok(number) => self.number(number)?,
                        Err(_) => self.other_token(&text[start..at])?,
                    }
                }
            }
        }
        Ok(len)
    }

    #[inline]
    pub fn finish(mut self) -> Result<Vec<i64>, IndexFileError> {
        self.end_line();
        if let Some(error) = self.pending_error {
            return Err(error);
        }
        if let Some(bracket) = self.open.last() {
            return Err(Cause::Unclosed(bracket.symbol.into()).at(bracket.line));
        }
        if let (Some(header), [], false) = (self.header, &*self.indices, self.is_closed) {
            return Err(Cause::NoNumbers.at(header.line));
        }
        if self.is_closed {
            self.table.check_bracketed()?;
        } else {
            self.table.check_unbracketed(self.header, &self.indices)?;
        }
        self.grouping.finish()?;
        self.indices.shrink_to_fit();
        Ok(self.indices)
    }

    #[inline]
    pub fn end_line(&mut self) {
        if self.open.is_empty() {
            self.table.end_row();
        }
        self.line += 1;
        (self.in_comment, self.in_quotes) = (false, false);
        self.gap.end_line();
    }

    #[inline]
    fn start_comment(&mut self, comment: &str) -> Result<(), IndexFileError> {
        self.in_comment = true;
        if is_error_value(comment) {
            return Err(Cause::Word(first_word(comment).into()).at(self.line));
        }
        if !self.indices.is_empty() && formats::opens_octave_variable(comment) {
            return Err(Cause::Format(&formats::OCTAVE).at(self.line));
        }
        Ok(())
    }

    #[inline]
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

    #[inline]
    fn open_bracket(&mut self, symbol: u8) -> Result<(), IndexFileError> {
        if self.open.len() == MAX_DEPTH {
            return Err(Cause::TooDeep.at(self.line));
        }
        if self.open.is_empty() && (self.is_closed || !self.indices.is_empty()) {
            return Err(Cause::OutsideBrackets.at(self.line));
        }
        // A name before a round bracket is a call such as `range(0, 8)`, not a list.
        if symbol != b'(' {
            self.pending_error = None;
        }
        self.open.push(Bracket { symbol, line: self.line });
        Ok(())
    }

    #[inline]
    fn close_bracket(&mut self, opening: u8, symbol: u8) -> Result<(), IndexFileError> {
        if let Some(error) = self.pending_error.take() {
            return Err(error);
        }
        if self.open.pop().is_none_or(|bracket| bracket.symbol != opening) {
            return Err(Cause::Unopened(symbol.into()).at(self.line));
        }
        self.is_closed = self.open.is_empty();
        self.table.end_row();
        Ok(())
    }

    #[inline]
    fn number(&mut self, number: Number) -> Result<(), IndexFileError> {
        if self.pending_error.is_some() {
            return self.pending_error.take().map_or(Ok(()), Err);
        }
        if self.is_closed {
            return Err(Cause::OutsideBrackets.at(self.line));
        }
        let enclosure = Enclosure { quotes: self.in_quotes, brackets: !self.open.is_empty() };
        self.grouping.add(number, &self.gap, enclosure, self.line)?;
        self.table.add(number.value, self.gap.has_separator(), self.line);
        push_entry(&mut self.indices, number.value).map_err(|cause| cause.at(self.line))?;
        self.gap = Gap::NONE;
        Ok(())
    }

    /// Handles a token that did not parse as it stands. It may be a number in unusual spaces,
    /// decoration, the name of the list, or an error.
    #[inline]
    fn other_token(&mut self, token: &str) -> Result<(), IndexFileError> {
        let token = token.trim_matches(is_invisible);
        if token.is_empty()
            || token == MARKDOWN_FENCE
            || !self.open.is_empty() && is_numpy_type(token)
        {
            return Ok(());
        }
        let cause = match number::parse(token.as_bytes()) {
            Ok(number) => return self.number(number),
            Err(error) => error.cause(token),
        };
        let may_be_name = self.indices.is_empty()
            && !self.is_closed
            && self.open.iter().all(|bracket| bracket.symbol != b'[');
        match cause {
            Cause::Word(word) if may_be_name => {
                let is_entry = number::is_placeholder(token);
                let cause = if is_entry { Cause::Word(word) } else { Cause::WordBeforeList(word) };
                self.pending_error.get_or_insert(cause.at(self.line));
                Ok(())
            }
            cause => Err(self.pending_error.take().unwrap_or(cause.at(self.line))),
        }
    }

    #[inline]
    fn token_too_long(&self, token: &str) -> IndexFileError {
        let is_digits = token.bytes().skip(1).all(|byte| byte.is_ascii_digit());
        if is_digits { NumberError::OutOfRange } else { NumberError::Word }
            .cause(token)
            .at(self.line)
    }
}

/// Whether a word is `dtype=int32` or the `np.int64` of `np.int64(3)`.
#[inline]
fn is_numpy_type(word: &str) -> bool {
    let scalar = word.strip_prefix("np.").map(|name| name.trim_end_matches(char::is_numeric));
    word.starts_with("dtype=") || matches!(scalar, Some("int" | "uint" | "float"))
}
