//! Telling titles and headers from data.
//!
//! A line above the list is skipped only if it can't be the start of the list. Any other line goes
//! to the scanner, which reads it or refuses it.

use std::vec::Vec;

use super::number::is_numeric;
use super::scan::{is_delimiter, is_invisible, is_spreadsheet_error};

/// The longest title. It bounds the work on a line that is full of brackets.
const MAX_TITLE_BYTES: usize = 2048;

/// What programs write in place of a number.
const VALUE_WORDS: [&str; 12] = [
    "nan", "inf", "infinity", "na", "n/a", "<na>", "null", "none", "nil", "missing", "true",
    "false",
];

/// The lines above the list.
pub(super) struct Top {
    /// Their length in bytes.
    pub len: usize,
    pub lines: u64,
    /// The last of them that has words.
    pub header: Option<Header>,
}

/// A line that may name columns.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub line: u64,
    pub fields: usize,
    /// Whether commas, semicolons or tabs separate the fields, and not just spaces.
    pub is_delimited: bool,
}

/// Finds the comments, blank lines and titles that `text` starts with.
pub(super) fn skip(text: &str, is_whole: bool) -> Top {
    let mut top = Top { len: 0, lines: 0, header: None };
    for line in text.split_inclusive('\n').take_while(|line| is_whole || line.ends_with('\n')) {
        let (content, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
        if content.len() <= MAX_TITLE_BYTES && is_title(content) {
            top.header = Some(header(content, top.lines + 1));
        } else if !is_blank_or_rule(content) || is_spreadsheet_error(comment) {
            break;
        }
        top.len += line.len();
        top.lines += 1;
    }
    top
}

fn tokens(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| is_invisible(c) || c.is_ascii() && is_delimiter(c as u8))
        .filter(|token| !token.is_empty())
}

fn is_blank_or_rule(line: &str) -> bool {
    let is_rule = |token: &str| token.len() > 2 && token.chars().all(|c| "-=_*".contains(c));
    !line.contains(['[', ']', '(', ')', '{', '}']) && tokens(line).all(is_rule)
}

fn is_title(line: &str) -> bool {
    let tokens: Vec<&str> = tokens(line).collect();
    let Some(first) = tokens.first() else { return false };
    let starts_as_data = is_numeric(first)
        || is_value_word(first)
        || line.trim_start_matches([' ', '\t', '"', '\'']).starts_with(['[', '{', '(']);
    !starts_as_data
        && tokens.iter().any(|token| is_name(token))
        && !tokens.iter().any(|token| token.contains(char::is_control))
        && !opens_list(line)
        && !holds_data(&tokens)
}

fn is_value_word(token: &str) -> bool {
    VALUE_WORDS.iter().any(|word| word.eq_ignore_ascii_case(token.trim_start_matches(['-', '+'])))
}

/// Whether a token is a word, and not a damaged number such as `1O`, `$5` or `–5`.
fn is_name(token: &str) -> bool {
    let has_letters = token.contains(char::is_alphabetic)
        || token.matches(char::REPLACEMENT_CHARACTER).count() > 1;
    let start = token.trim_start_matches(|c: char| c.is_ascii_punctuation());
    has_letters && !start.starts_with(char::is_numeric)
}

/// Whether the list's brackets open here, as in `halo = [0, 4]` but not in `index [0-based]`.
fn opens_list(line: &str) -> bool {
    line.match_indices(['[', '{']).any(|(at, _)| {
        let inside = line[at + 1..].trim_start();
        inside.starts_with(']') || tokens(inside).next().is_none_or(is_numeric)
    })
}

/// Whether the numbers in a line may be entries, as in `halo: 0 4` but not in `Halo of rank 3`.
fn holds_data(tokens: &[&str]) -> bool {
    let is_entry = |token: &&str| token.rsplit([':', '=']).next().is_some_and(is_numeric);
    let is_time = |token: &str| token.starts_with(char::is_numeric) && token.contains(':');
    match tokens {
        _ if tokens.windows(3).any(|run| run.iter().all(is_entry)) => true,
        [.., last] if !is_entry(last) || is_time(last) => false,
        [.., _, before, last] => {
            is_entry(before) || before.ends_with([':', '=']) || !is_numeric(last)
        }
        _ => true,
    }
}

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
