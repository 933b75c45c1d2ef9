//! Why a text is not a tree.

use alloc::string::String;
use core::fmt;

use crate::error::TreeError;

/// The most characters of the text that a message quotes.
const MAX_QUOTED: usize = 24;

/// Why a text is not a tree, and where.
///
/// ```
/// # use typerec_core::tree::Tree;
/// let error = "vec(2;8,con(1))".parse::<Tree>().unwrap_err();
/// assert_eq!((error.line(), error.column()), (1, 6));
/// assert_eq!(error.to_string(), "line 1, column 6: expected `,`, found `;`");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseTreeError {
    line: usize,
    column: usize,
    /// The token at that place; empty at the end of the text.
    found: String,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Expected(&'static str),
    ExpectedSign(char),
    OutOfRange,
    Negative(&'static str),
    WrongCount { list: &'static str, count: u64, given: u64 },
    Tree(TreeError),
}

/// A cause at a byte offset.
#[derive(Clone, Copy)]
pub(super) struct ErrorAt {
    pub at: usize,
    pub cause: Cause,
}

impl ParseTreeError {
    #[inline]
    pub(super) fn new(text: &str, error: ErrorAt) -> Self {
        let (before, after) = text.split_at(error.at);
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        Self {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            found: quote(after),
            cause: error.cause,
        }
    }

    /// The line of the error, counted from 1.
    ///
    /// ```
    /// # use typerec_core::tree::Tree;
    /// assert_eq!("vec(2,8,\n  cone(1))".parse::<Tree>().unwrap_err().line(), 2);
    /// ```
    #[must_use]
    #[inline]
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the error in characters, counted from 1.
    ///
    /// ```
    /// # use typerec_core::tree::Tree;
    /// assert_eq!("con(-1)".parse::<Tree>().unwrap_err().column(), 5);
    /// ```
    #[must_use]
    #[inline]
    pub fn column(&self) -> usize {
        self.column
    }
}

/// The first token of `text`, cut short if it is long.
#[inline]
fn quote(text: &str) -> String {
    let word = text.find(|c: char| !c.is_alphanumeric() && !"_-+.".contains(c));
    let token = match word {
        Some(0) => &text[..text.ceil_char_boundary(1)],
        Some(end) => &text[..end],
        None => text,
    };
    let mut quoted: String = token.chars().take(MAX_QUOTED).flat_map(char::escape_debug).collect();
    if token.chars().nth(MAX_QUOTED).is_some() {
        quoted.push('…');
    }
    quoted
}

impl fmt::Display for ParseTreeError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = &self.found;
        write!(f, "line {}, column {}: ", self.line, self.column)?;
        match self.cause {
            Cause::Expected(what) => write!(f, "expected {what}")?,
            Cause::ExpectedSign(sign) => write!(f, "expected `{sign}`")?,
            Cause::OutOfRange => return write!(f, "`{found}` does not fit in an i64"),
            Cause::Negative(what) => return write!(f, "{what} can't be negative, found `{found}`"),
            Cause::WrongCount { list, count, given } => {
                return write!(f, "the count is {count}, but the list of {list} has {given}");
            }
            Cause::Tree(error) => return error.fmt(f),
        }
        if found.is_empty() {
            f.write_str(", found the end of the text")
        } else {
            write!(f, ", found `{found}`")
        }
    }
}

impl core::error::Error for ParseTreeError {}
