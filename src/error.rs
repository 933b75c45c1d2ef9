//! Why a pack, an unpack or a copy was refused.

use core::fmt;

/// Why a pack, an unpack or a copy was refused. Nothing was written.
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
        }
    }
}

impl core::error::Error for Error {}
