//! The reasons to refuse an index file, and the message for each.
//!
//! For example, `Cause::Fraction("1.5".into()).at(2)` prints as ``line 2: `1.5` is not a whole
//! number``.

use core::fmt;
use std::boxed::Box;
use std::io;
use std::path::{Path, PathBuf};
use std::string::String;

use super::formats::Format;
use crate::error::TreeError;
use crate::tree::MAX_DEPTH;

/// The most characters of the file that a message quotes.
const MAX_QUOTED: usize = 40;

/// Why an index file was refused. It prints as the file, the line and the cause.
///
/// ```
/// # use typerec_core::input::index_file::read_indices_from;
/// let error = read_indices_from("0\n1.5\n".as_bytes()).unwrap_err();
/// assert_eq!(error.to_string(), "line 2: `1.5` is not a whole number");
/// ```
#[derive(Debug)]
pub struct IndexFileError {
    path: Option<PathBuf>,
    line: Option<u64>,
    cause: Cause,
}

#[derive(Debug)]
pub(super) enum Cause {
    Io(io::Error),
    FileTooLarge,
    ListTooLong,
    NotText,
    Format(&'static Format),
    /// What is wrong with a `.npy` file, as the words that follow "the .npy file".
    Npy(&'static str),
    NpyType(Quoted),
    /// The position of an element in a `.npy` file, and what is wrong with it.
    NpyElement(usize, Box<Cause>),
    NoNumbers,
    Word(Quoted),
    WordBeforeList(Quoted),
    Ellipsis,
    OverflowedField(Quoted),
    Fraction(Quoted),
    OutOfRange(Quoted),
    Rounded(Quoted),
    MissingValue,
    Grouped(Quoted),
    RowNumbers,
    Columns(usize),
    LabelledColumns(usize),
    UnlabelledRow(Quoted),
    Count(i64),
    Shape(i64, i64),
    Unclosed(char),
    Unopened(char),
    TooDeep,
    OutsideBrackets,
}

/// Text from the file, shortened and escaped for a message.
#[derive(Debug)]
pub(super) struct Quoted(String);

impl From<&str> for Quoted {
    #[inline]
    fn from(text: &str) -> Self {
        let shown = text.chars().take(MAX_QUOTED);
        let mut quoted: String = shown.flat_map(char::escape_debug).collect();
        quoted.extend(text.chars().nth(MAX_QUOTED).map(|_| '…'));
        Self(quoted)
    }
}

impl Cause {
    #[inline]
    pub fn at(self, line: u64) -> IndexFileError {
        IndexFileError { path: None, line: Some(line), cause: self }
    }
}

impl From<Cause> for IndexFileError {
    #[inline]
    fn from(cause: Cause) -> Self {
        Self { path: None, line: None, cause }
    }
}

impl IndexFileError {
    #[inline]
    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// The line of the error, counted from 1. There is none if the file could not be read, or is in
    /// a binary format.
    ///
    /// ```
    /// # use typerec_core::input::index_file::{read_indices, read_indices_from};
    /// assert_eq!(read_indices_from("0\n4\nx\n".as_bytes()).unwrap_err().line(), Some(3));
    /// assert_eq!(read_indices("no such file").unwrap_err().line(), None);
    /// ```
    #[must_use]
    #[inline]
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl fmt::Display for IndexFileError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}, line {line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        self.cause.fmt(f)
    }
}

impl core::error::Error for IndexFileError {}

impl fmt::Display for Cause {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BRACKETS: &str =
            "or put the list in one pair of brackets if every number is an index";
        match self {
            Self::Io(error) => write!(f, "can't read the file: {error}"),
            Self::FileTooLarge => f.write_str("the file is larger than the limit of 2 GiB"),
            Self::ListTooLong => TreeError::ListTooLong.fmt(f),
            Self::NotText => f.write_str("the file is not text; save the list as text or as .npy"),
            Self::Format(Format { name, advice, .. }) => write!(f, "this is {name}; {advice}"),
            Self::Npy(problem) => write!(f, "the .npy file {problem}"),
            Self::NpyType(Quoted(name)) => write!(
                f,
                "the .npy file has elements of type `{name}`; convert them with astype(\"int64\")"
            ),
            Self::NpyElement(position, cause) => {
                write!(f, "element {position} of the .npy file: {cause}")
            }
            Self::NoNumbers => {
                f.write_str("the file has text but no list; write [] for an empty one")
            }
            Self::Word(Quoted(word)) => write!(f, "`{word}` is not an integer"),
            Self::WordBeforeList(Quoted(word)) => {
                write!(f, "`{word}` is not an integer; if this line is a title, start it with #")
            }
            Self::Ellipsis => f.write_str(
                "`...` stands for entries that were left out in print; \
                 save the whole list, as numpy.savetxt does",
            ),
            Self::OverflowedField(Quoted(stars)) => write!(
                f,
                "`{stars}` is how Fortran writes a number that overflows its field; write the \
                 list with the format '(i0)', or start this line with # if it is decoration"
            ),
            Self::Fraction(Quoted(number)) => write!(f, "`{number}` is not a whole number"),
            Self::OutOfRange(Quoted(number)) => write!(f, "`{number}` does not fit in an i64"),
            Self::Rounded(Quoted(number)) => {
                write!(f, "`{number}` may have been rounded; save the list as integers")
            }
            Self::MissingValue => f.write_str("a value is missing; fill it in, or delete it"),
            Self::Grouped(Quoted(number)) => write!(
                f,
                "`{number}` is ambiguous: it may be one number with a thousands separator or a \
                 decimal comma; write plain integers, with `, ` or a line end between them"
            ),
            Self::RowNumbers => {
                write!(f, "a column counts the rows, beside the data; remove it, {BRACKETS}")
            }
            Self::Columns(columns) => write!(
                f,
                "this header stands over {columns} columns; keep only that of the indices, {BRACKETS}"
            ),
            Self::LabelledColumns(columns) => write!(
                f,
                "this header stands over {columns} columns beside the row labels; \
                 save only that of the indices"
            ),
            Self::UnlabelledRow(Quoted(row)) => {
                write!(f, "`{row}` is not a row label and one entry, as the header announces")
            }
            Self::Shape(rows, columns) => write!(
                f,
                "`{rows} {columns}` may be the shape of the array below it; remove it, {BRACKETS}"
            ),
            Self::Count(count) => {
                write!(
                    f,
                    "`{count}` may be the number of entries or rows below it; remove it, {BRACKETS}"
                )
            }
            Self::Unclosed(bracket) => {
                write!(f, "`{bracket}` is never closed; is the file cut off?")
            }
            Self::Unopened(bracket) => write!(f, "`{bracket}` has no opening bracket to match"),
            Self::TooDeep => write!(f, "brackets are nested deeper than the limit of {MAX_DEPTH}"),
            Self::OutsideBrackets => {
                f.write_str("there is data both inside and outside the list's brackets")
            }
        }
    }
}
