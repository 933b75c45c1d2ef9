//! Reads NumPy's `.npy` format, versions 1 to 3.
//!
//! After [`MAGIC`] come two bytes of version, the length of the header, the header, and the
//! elements. The header is a Python dictionary. This one announces six little-endian 4-byte
//! integers:
//!
//! ```text
//! {'descr': '<i4', 'fortran_order': False, 'shape': (2, 3), }
//! ```
//!
//! The list is what `numpy.load(file).ravel()` gives, so an array with several axes is read row by
//! row, in whichever order it is stored.

use std::boxed::Box;
use std::format;
use std::io::Read;
use std::string::String;
use std::vec::Vec;

use super::error::Cause;
use super::number::{F32_EXACT_LIMIT, F64_EXACT_LIMIT};
use super::{CHUNK_BYTES, MAX_LIST_LEN, push_entry};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

const CUT_OFF: Cause = Cause::Npy("is cut off");
const DAMAGED_HEADER: Cause = Cause::Npy("has a damaged header");

/// Reads a whole file, which starts with [`MAGIC`].
#[inline]
pub(super) fn read(reader: &mut dyn Read) -> Result<Vec<i64>, Cause> {
    let header = read_header(reader)?;
    let element = ElementType::parse(value_of(&header, "descr").ok_or(DAMAGED_HEADER)?)?;
    let shape = value_of(&header, "shape").and_then(parse_shape).ok_or(DAMAGED_HEADER)?;
    let is_column_major = match value_of(&header, "fortran_order") {
        Some(value) if value.starts_with("True") => true,
        Some(value) if value.starts_with("False") => false,
        _ => return Err(DAMAGED_HEADER),
    };
    let len = shape.iter().fold(1, |len: usize, &axis| len.saturating_mul(axis));
    if len > MAX_LIST_LEN {
        return Err(Cause::ListTooLong);
    }

    let mut list = Vec::new();
    while list.len() < len {
        let wanted = ((len - list.len()) * element.size).min(CHUNK_BYTES);
        for bytes in read_exactly(reader, wanted)?.chunks(element.size) {
            let entry = element.decode(bytes);
            let entry = entry.map_err(|cause| Cause::NpyElement(list.len(), Box::new(cause)))?;
            push_entry(&mut list, entry)?;
        }
    }
    if reader.take(1).read_to_end(&mut Vec::new()).map_err(Cause::Io)? > 0 {
        return Err(Cause::Npy("has more data after its array; save one array to a file"));
    }
    list.shrink_to_fit();
    if is_column_major { to_row_major(&list, &shape) } else { Ok(list) }
}

#[inline]
fn read_exactly(reader: &mut dyn Read, len: usize) -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    reader.take(len as u64).read_to_end(&mut bytes).map_err(Cause::Io)?;
    if bytes.len() == len { Ok(bytes) } else { Err(CUT_OFF) }
}

#[inline]
fn read_header(reader: &mut dyn Read) -> Result<String, Cause> {
    let length_bytes = match read_exactly(reader, MAGIC.len() + 2)?[MAGIC.len()..] {
        [1, 0] => 2,
        [2 | 3, 0] => 4,
        _ => return Err(Cause::Npy("has a format version other than 1.0, 2.0 and 3.0")),
    };
    let len = unsigned(&read_exactly(reader, length_bytes)?, false);
    if len > CHUNK_BYTES as u64 {
        return Err(Cause::Npy("has a header longer than the limit of 64 KiB"));
    }
    Ok(String::from_utf8_lossy(&read_exactly(reader, len as usize)?).replace('"', "'"))
}

/// The rest of the header, from the value of `key` on.
#[inline]
fn value_of<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

/// Parses a tuple such as `()`, `(8,)` or Python 2's `(2L, 3L)`.
#[inline]
fn parse_shape(value: &str) -> Option<Vec<usize>> {
    let (axes, _) = value.strip_prefix('(')?.split_once(')')?;
    let axes = axes.trim_end().split_terminator(',');
    let lengths = axes.map(|axis| axis.trim().trim_end_matches('L').parse::<u64>().ok());
    lengths.map(|len| Some(len?.try_into().unwrap_or(usize::MAX))).collect()
}

#[inline]
fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

struct ElementType {
    /// NumPy's letter: `i` for signed, `u` for unsigned and `f` for floating point.
    kind: u8,
    size: usize,
    is_big_endian: bool,
}

impl ElementType {
    /// Parses the type at the start of `value`, such as `'<i4'`.
    #[inline]
    fn parse(value: &str) -> Result<Self, Cause> {
        let Some((name, _)) = value.strip_prefix('\'').and_then(|rest| rest.split_once('\''))
        else {
            let records = Cause::Npy("holds records; save the one field that has the indices");
            return Err(if value.starts_with('[') { records } else { DAMAGED_HEADER });
        };
        match *name.as_bytes() {
            [order @ (b'<' | b'>' | b'|'), kind @ (b'i' | b'u'), size @ b'1']
            | [order @ (b'<' | b'>'), kind @ (b'i' | b'u'), size @ (b'2' | b'4' | b'8')]
            | [order @ (b'<' | b'>'), kind @ b'f', size @ (b'4' | b'8')] => {
                Ok(Self { kind, size: usize::from(size - b'0'), is_big_endian: order == b'>' })
            }
            [_, b'b', b'1'] => {
                Err(Cause::Npy("holds booleans; save numpy.flatnonzero(mask) to get the indices"))
            }
            _ => Err(Cause::NpyType(name.into())),
        }
    }

    #[inline]
    fn decode(&self, bytes: &[u8]) -> Result<i64, Cause> {
        let bits = unsigned(bytes, self.is_big_endian);
        let unused_bits = 64 - 8 * self.size;
        match (self.kind, self.size) {
            (b'i', _) => Ok((bits << unused_bits) as i64 >> unused_bits),
            (b'u', _) => {
                bits.try_into().map_err(|_| Cause::OutOfRange((*format!("{bits}")).into()))
            }
            (_, 4) => exact_integer(f32::from_bits(bits as u32).into(), F32_EXACT_LIMIT),
            _ => exact_integer(f64::from_bits(bits), F64_EXACT_LIMIT),
        }
    }
}

/// The integer that a float stands for. From `limit` on, several integers round to one float.
#[inline]
fn exact_integer(value: f64, limit: u64) -> Result<i64, Cause> {
    let cause = match value {
        _ if value.fract() != 0.0 => Cause::Fraction,
        _ if value.abs() >= limit as f64 => Cause::Rounded,
        _ => return Ok(value as i64),
    };
    Err(cause((*format!("{value:?}")).into()))
}

/// Reorders elements whose first axis varies fastest, so that the last axis does.
#[inline]
fn to_row_major(stored: &[i64], shape: &[usize]) -> Result<Vec<i64>, Cause> {
    // Axes of length 1 don't affect the order. Without them, at most 25 are left to loop over.
    let axes: Vec<usize> = shape.iter().copied().filter(|&axis| axis > 1).collect();
    let mut list = Vec::new();
    for position in 0..stored.len() {
        let (mut rest, mut offset) = (position, 0);
        for axis in axes.iter().rev() {
            (rest, offset) = (rest / axis, offset * axis + rest % axis);
        }
        push_entry(&mut list, stored[offset])?;
    }
    list.shrink_to_fit();
    Ok(list)
}
