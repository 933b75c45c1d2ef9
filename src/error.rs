//! Why a list could not be made, or a pack, an unpack or a copy was refused.

#[cfg(feature = "alloc")]
use alloc::{format, string::ToString};
use core::fmt;

use typerec_core::error::TreeError;
#[cfg(feature = "std")]
use typerec_core::input::index_file::IndexFileError;
#[cfg(feature = "alloc")]
use typerec_core::{input::datatype::DatatypeError, notation::ParseTreeError};

/// Why a list could not be made, or a pack, an unpack or a copy was refused. Nothing was written.
///
/// `?` turns each of the crate's other errors of making a list into this one.
///
/// Sizes count elements for a list, and bytes for a struct.
///
/// ```
/// use typerec::{Error, prelude::*};
///
/// let refused = layout![0, 2, 4].pack(&[1.0; 5], &mut [0.0; 2]);
/// assert_eq!(refused, Err(Error::BufferTooShort { needed: 3, given: 2 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The packed buffer is too short.
    BufferTooShort {
        /// The length that the call needs.
        needed: usize,
        /// The length of the buffer.
        given: usize,
    },
    /// The layout reaches outside the data.
    OutOfRange {
        /// The lowest or highest index that it reaches, counted from the start of the data.
        index: i128,
        /// The length of the data.
        len: usize,
    },
    /// A size does not fit in a `usize`.
    Overflow,
    /// The packed bytes hold no valid value for a field.
    InvalidValue {
        /// The position of the struct in its slice.
        element: usize,
        /// The field, as it is written in the struct or view.
        field: &'static str,
        /// The type that the bytes are not a value of.
        expected: &'static str,
    },
    /// Two sides that must have the same length do not.
    LengthMismatch {
        /// The length of the side that is read.
        source: usize,
        /// The length of the side that is written.
        destination: usize,
    },
    /// A range is not within the packed stream.
    InvalidRange {
        /// The start of the range.
        start: usize,
        /// The end of the range.
        end: usize,
        /// The length of the packed stream.
        len: usize,
    },
    /// A copy within one slice would overwrite an element that it has yet to read.
    Overlap {
        /// The index of that element.
        index: usize,
    },
    /// The layout selects an element more than once, where each may be lent only once.
    Repeated {
        /// The index of that element.
        index: usize,
    },
    /// A piece of the packed stream starts or ends inside a value that must be validated whole.
    SplitValue {
        /// The position of the cut in the packed stream.
        position: usize,
    },
    /// The packed bytes are not a whole number of structs.
    PartialStruct {
        /// The number of bytes.
        len: usize,
        /// The bytes that one struct packs to.
        packed_size: usize,
    },
    /// A list is past a limit of trees, or one of its displacements does not fit in an `i64`.
    Tree(TreeError),
    /// The values that describe a list make no sense, as with a step of zero.
    InvalidList {
        /// The expression or the argument at fault. It is empty if the whole list is.
        expression: &'static str,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// A constructor of [`Datatype`](crate::Datatype) refused its arguments.
    #[cfg(feature = "alloc")]
    Datatype(DatatypeError),
    /// A tree in text notation, or an index file, could not be read.
    #[cfg(feature = "alloc")]
    Unreadable(Message),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::BufferTooShort { needed, given } => {
                write!(f, "the buffer is too short: {needed} needed, {given} given")
            }
            Self::OutOfRange { index, len } if index < 0 => write!(
                f,
                "the layout reaches index {index}, before the start of the data ({len} given); \
                 move its origin up by {}",
                index.unsigned_abs()
            ),
            Self::OutOfRange { index, len } => write!(
                f,
                "the data is too short for index {index}: {} needed, {len} given",
                index.saturating_add(1)
            ),
            Self::Overflow => f.write_str("the size of the packed data overflows usize"),
            Self::InvalidValue { element, field, expected } => {
                write!(f, "element {element}, field `{field}`: not a valid `{expected}`")
            }
            Self::LengthMismatch { source, destination } => {
                write!(f, "the source has length {source}, but the destination {destination}")
            }
            Self::InvalidRange { start, end, len } => {
                write!(f, "the range {start}..{end} is not within the packed length of {len}")
            }
            Self::Overlap { index } => {
                write!(f, "the copy would overwrite element {index} before it reads it")
            }
            Self::Repeated { index } => write!(
                f,
                "the layout selects element {index} more than once, so it can't be lent for writing"
            ),
            Self::SplitValue { position } => write!(
                f,
                "the piece is cut at byte {position}, inside a value that must be validated whole; \
                 cut the stream at a multiple of PACKED_SIZE"
            ),
            Self::PartialStruct { len, packed_size } => write!(
                f,
                "{len} bytes are not a whole number of structs that pack to {packed_size} bytes each"
            ),
            Self::Tree(error) => error.fmt(f),
            Self::InvalidList { expression: "", cause } => f.write_str(cause),
            Self::InvalidList { expression, cause } => write!(f, "at `{expression}`: {cause}"),
            #[cfg(feature = "alloc")]
            Self::Datatype(error) => error.fmt(f),
            #[cfg(feature = "alloc")]
            Self::Unreadable(message) => message.fmt(f),
        }
    }
}

impl core::error::Error for Error {}

impl From<TreeError> for Error {
    fn from(error: TreeError) -> Self {
        Self::Tree(error)
    }
}

#[cfg(feature = "alloc")]
impl From<DatatypeError> for Error {
    fn from(error: DatatypeError) -> Self {
        Self::Datatype(error)
    }
}

#[cfg(feature = "alloc")]
impl From<ParseTreeError> for Error {
    fn from(error: ParseTreeError) -> Self {
        Self::Unreadable(Message::new(&error.to_string()))
    }
}

#[cfg(feature = "std")]
impl From<IndexFileError> for Error {
    fn from(error: IndexFileError) -> Self {
        Self::Unreadable(Message::new(&error.to_string()))
    }
}

/// The message of another error, as [`Error::Unreadable`] keeps it.
///
/// `Error` is `Copy`, so it holds at most 110 bytes of text. A longer message loses its closing
/// advice first, and then its start, which is the path of the file. `…` marks each cut.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Message {
    bytes: [u8; Self::CAPACITY],
    len: u8,
}

#[cfg(feature = "alloc")]
impl Message {
    /// The most that keeps `Error` under 128 bytes, from which Clippy warns about a `Result`.
    const CAPACITY: usize = 110;

    fn new(message: &str) -> Self {
        let mut text = match message.rsplit_once("; ") {
            Some((cause, _advice)) if message.len() > Self::CAPACITY => format!("{cause}…"),
            _ => message.to_string(),
        };
        if text.len() > Self::CAPACITY {
            let cut = text.ceil_char_boundary(text.len() - Self::CAPACITY + "…".len());
            text.replace_range(..cut, "…");
        }
        let mut bytes = [0; Self::CAPACITY];
        bytes[..text.len()].copy_from_slice(text.as_bytes());
        Self { bytes, len: text.len() as u8 }
    }

    fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..usize::from(self.len)]).expect("`new` copies a whole string")
    }
}

#[cfg(feature = "alloc")]
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[cfg(feature = "alloc")]
impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
