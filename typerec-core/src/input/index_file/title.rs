//! Finds the preamble of a text file: the titles, comments and blank lines above the list.
//!
//! A line is skipped only if it can't be the start of the list. Any other line goes to the scanner,
//! which reads it or refuses it. For example, `Halo of rank 3` is skipped, but `halo: 0 4` is not,
//! and neither is `NaN`, which is a damaged first entry.

use std::vec::Vec;

use super::number::{is_numeric, is_placeholder};
use super::row_labels::RowLabels;
use super::scan::{is_delimiter, is_error_value, is_invisible};

/// The longest title. It bounds the work on a line that is full of brackets.
const MAX_TITLE_BYTES: usize = 2048;

/// The widest field that Fortran needs for an `i64`.
const MAX_FIELD_WIDTH: usize = 20;

/// The most lines above a rule that are searched for the top of a box around the title.
const MAX_BOX_LINES: usize = 16;

/// The lines above the list.
#[derive(Clone, Copy, Default)]
pub(super) struct Preamble {
    /// Their length in bytes.
    pub len: usize,
    pub lines: u64,
    /// The last of them that has words.
    pub header: Option<Header>,
    /// The layout of the rows, if that header is a data frame's.
    pub row_labels: Option<RowLabels>,
}

/// A line that may name columns.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub line: u64,
    pub fields: usize,
    /// Whether commas, semicolons or tabs separate the fields, and not just spaces.
    pub is_delimited: bool,
}

impl Preamble {
    /// Finds the preamble in the first chunk of a file, which may be the whole file.
    #[inline]
    pub fn of(text: &str, is_whole: bool) -> Self {
        let mut preamble = Self::default();
        // Where the list starts if a line such as `""` is its damaged first entry. A title below
        // that line shows that it was only decoration.
        let mut before_damage = None;
        for line in text.split_inclusive('\n').take_while(|line| is_whole || line.ends_with('\n')) {
            let (above, below) = (&text[..preamble.len], &text[preamble.len + line.len()..]);
            let (content, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
            let may_be_title = content.len() <= MAX_TITLE_BYTES && tokens(content).next().is_some();
            if may_be_title && !opens_list(content) {
                preamble.row_labels = RowLabels::detect(content, below);
            }
            if preamble.row_labels.is_some() || may_be_title && is_title(content) {
                preamble.header = Some(header(content, preamble.lines + 1));
                before_damage = None;
            } else if !is_blank_or_rule(content) || is_error_value(comment) {
                break;
            } else if content.contains(['"', '\'']) || is_overflowed_row(content, above, below) {
                before_damage.get_or_insert(preamble);
            }
            preamble.len += line.len();
            preamble.lines += 1;
            if preamble.row_labels.is_some() {
                break;
            }
        }
        before_damage.unwrap_or(preamble)
    }
}

/// Whether a line of asterisks may be Fortran's output for numbers too wide for their fields, and
/// not a horizontal rule. `above` and `below` are the text around the line.
#[inline]
fn is_overflowed_row(line: &str, above: &str, below: &str) -> bool {
    if !line.contains('*') {
        return false;
    }
    // Fields have fixed widths, so an overflowed one ends where a number in the next row ends.
    let line = line.trim_end_matches([' ', '\t', '\n', ',', ';']);
    let next_row = below.lines().next().unwrap_or("").as_bytes();
    let is_digit = |column: usize| next_row.get(column).is_some_and(u8::is_ascii_digit);
    let is_aligned = is_digit(line.len() - 1) && !is_digit(line.len());
    // A rule underlines a phrase or a word of its own length, or closes a box around the title.
    let title = above.lines().next_back().unwrap_or("").trim();
    let follows_title = title.contains(char::is_alphabetic) && !title.starts_with('#');
    let underlines = follows_title && (title.contains(' ') || title.len() == line.len());
    let mut lines_above = above.lines().rev().take(MAX_BOX_LINES);
    let closes_box = follows_title && lines_above.any(|top| top.trim_end() == line);
    let has_narrow_fields = tokens(line).all(|field| field.len() <= MAX_FIELD_WIDTH);
    !closes_box && (below.trim_start().is_empty() || is_aligned || has_narrow_fields && !underlines)
}

#[inline]
fn tokens(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| is_invisible(c) || c.is_ascii() && is_delimiter(c as u8))
        .filter(|token| !token.is_empty())
}

/// Whether a line holds nothing but separators and horizontal rules such as `-----`.
#[inline]
fn is_blank_or_rule(line: &str) -> bool {
    let is_rule = |token: &str| token.len() > 2 && token.chars().all(|c| "-=_*".contains(c));
    !line.contains(['[', ']', '(', ')', '{', '}']) && tokens(line).all(is_rule)
}

/// Whether a line has words, and nothing that may belong to the list.
#[inline]
fn is_title(line: &str) -> bool {
    let tokens: Vec<&str> = tokens(line).collect();
    let Some(first) = tokens.first() else { return false };
    let starts_as_data = is_numeric(first)
        || tokens.iter().all(|token| is_placeholder(token) || is_numeric(token))
        || line.trim_start_matches([' ', '\t', '"', '\'']).starts_with(['[', '{', '(']);
    !starts_as_data
        && tokens.iter().any(|token| is_word(token))
        && !tokens.iter().any(|token| token.contains(char::is_control))
        && !opens_list(line)
        && !holds_data(&tokens)
}

/// Whether a token is a word, and not a damaged number such as `1O`, `$5` or `–5`.
#[inline]
fn is_word(token: &str) -> bool {
    let has_letters = token.contains(char::is_alphabetic)
        || token.matches(char::REPLACEMENT_CHARACTER).count() > 1;
    let start = token.trim_start_matches(|c: char| c.is_ascii_punctuation());
    has_letters && !start.starts_with(char::is_numeric)
}

/// Whether the list's brackets open here, as in `halo = [0, 4]` but not in `index [0-based]`.
#[inline]
fn opens_list(line: &str) -> bool {
    line.match_indices(['[', '{']).any(|(at, _)| {
        let inside = line[at + 1..].trim_start();
        inside.starts_with(']') || tokens(inside).next().is_none_or(is_numeric)
    })
}

/// Whether the numbers in a line may be entries, as in `halo: 0 4` but not in `Halo of rank 3`.
#[inline]
fn holds_data(tokens: &[&str]) -> bool {
    let is_entry = |token: &&str| token.rsplit([':', '=']).next().is_some_and(is_numeric);
    let is_time = |token: &str| token.starts_with(char::is_numeric) && token.contains(':');
    // Three numbers in a row are data. Otherwise only a number at the end of the line can be, and
    // it is part of the title if it follows two words or more, without a `:` or `=`.
    match tokens {
        _ if tokens.windows(3).any(|run| run.iter().all(is_entry)) => true,
        [.., last] if !is_entry(last) || is_time(last) => false,
        [.., _, before, last] => {
            is_entry(before) || before.ends_with([':', '=']) || !is_numeric(last)
        }
        _ => true,
    }
}

#[inline]
fn header(content: &str, line: u64) -> Header {
    const DELIMITERS: [char; 3] = [',', ';', '\t'];
    // A spreadsheet pads a title to the width of the table.
    let content = content.trim_end_matches(|c: char| c.is_whitespace() || DELIMITERS.contains(&c));
    let is_delimited = content.contains(DELIMITERS);
    let fields = if is_delimited {
        content.split(DELIMITERS).count()
    } else {
        content.split_whitespace().count()
    };
    Header { line, fields, is_delimited }
}
