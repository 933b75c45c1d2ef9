//! Builds the MPI datatype of a struct from its shape.
//!
//! Take `#[repr(C)] struct Sample { weight: f64, id: i32 }`, of 16 bytes. It has three datatypes,
//! one for each [`Encoding`], and all three make the same 12 bytes of a message:
//!
//! | Encoding | Type map | Extent |
//! |---|---|---|
//! | `Fields` | `MPI_DOUBLE` at 0, `MPI_INT32_T` at 8 | 16 |
//! | `PackedFields` | `MPI_DOUBLE` at 0, `MPI_INT32_T` at 8 | 12 |
//! | `Bytes` | 12 `MPI_UINT8_T` at 0 | 16 |
//!
//! Structs are sent with their fields' types and received as bytes. The reason is MPICH, which
//! sends a long message in fragments that end between two of the sender's scalars, and aborts if a
//! fragment ends inside one of the receiver's. A typed sender thus suits every receiver, and a
//! receiver of bytes suits every sender.

use alloc::vec::Vec;

use typerec_core::input::shape::{Level, Scalar, Selection, Shape};

use super::Error;
use super::construct::{self, Member, OldType, bytes};
use super::library::OwnedDatatype;

/// How a datatype describes a struct.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Encoding {
    /// The struct in memory, with each field's own type.
    Fields,
    /// The struct in the packed format, with each field's own type.
    PackedFields,
    /// The struct in memory, with every field as `MPI_UINT8_T`.
    Bytes,
}

/// The datatype of the fields that `shape` selects, all within `size` bytes. It is not resized, so
/// it has whatever extent the library infers.
pub(super) fn datatype(
    shape: &'static Shape,
    size: usize,
    encoding: Encoding,
) -> Result<OwnedDatatype, Error> {
    let datatype = TypeMap::of(shape.whole(), encoding).build()?;
    let range = 0..bytes(size as u64, 1)?;
    construct::check_footprint(&datatype, bytes(shape.packed_size() as u64, 1)?, range)?;
    Ok(datatype)
}

/// The blocks of a struct, in packed order. Nested structs are flattened, and arrays are not.
struct TypeMap {
    encoding: Encoding,
    blocks: Vec<Block>,
}

/// `count` items, of which the first is `offset` bytes into the struct.
struct Block {
    offset: usize,
    count: usize,
    item: Item,
}

enum Item {
    /// The items are adjacent scalars.
    Scalar(Scalar),
    /// The items are the elements of an array, `stride` bytes apart.
    Element { stride: usize, map: TypeMap },
}

impl TypeMap {
    fn of(selection: Selection, encoding: Encoding) -> Self {
        let mut map = Self { encoding, blocks: Vec::new() };
        map.add(selection, 0);
        map
    }

    /// Appends the blocks of a selection that starts at `offset`.
    fn add(&mut self, selection: Selection, offset: usize) {
        let (size, is_packed) = (selection.packed_size(), self.encoding == Encoding::PackedFields);
        if size == 0 {
            return;
        }
        match selection.level() {
            Level::Value(_) if self.encoding == Encoding::Bytes => {
                self.add_scalars(Scalar::U8, offset, size);
            }
            Level::Value(value) => self.add_scalars(value.scalar(), offset, size),
            Level::Repeat(array) if is_packed => {
                self.add_array(array.element, offset, array.count, size / array.count);
            }
            Level::Repeat(array) => {
                self.add_array(array.element, offset + array.offset, array.count, array.stride);
            }
            Level::Fields(members) => {
                let mut packed_offset = 0;
                for member in members {
                    let within = if is_packed { packed_offset } else { member.offset() };
                    self.add(member.selection(), offset + within);
                    packed_offset += member.selection().packed_size();
                }
            }
        }
    }

    fn add_array(&mut self, element: Selection, offset: usize, count: usize, stride: usize) {
        if count == 1 {
            return self.add(element, offset);
        }
        let map = Self::of(element, self.encoding);
        match map.as_scalars() {
            Some((scalar, _)) if element.packed_size() == stride => {
                self.add_scalars(scalar, offset, count * stride);
            }
            _ => self.blocks.push(Block { offset, count, item: Item::Element { stride, map } }),
        }
    }

    /// Appends `size` bytes of scalars. They extend the last block if they continue it.
    fn add_scalars(&mut self, scalar: Scalar, offset: usize, size: usize) {
        let count = size / scalar.size();
        match self.blocks.last_mut() {
            Some(last)
                if matches!(last.item, Item::Scalar(theirs) if theirs == scalar)
                    && last.offset + last.count * scalar.size() == offset =>
            {
                last.count += count;
            }
            _ => self.blocks.push(Block { offset, count, item: Item::Scalar(scalar) }),
        }
    }

    /// The scalar and its count, if the whole map is adjacent scalars of one kind from offset 0.
    fn as_scalars(&self) -> Option<(Scalar, usize)> {
        match self.blocks[..] {
            [Block { offset: 0, count, item: Item::Scalar(scalar) }] => Some((scalar, count)),
            [] => Some((Scalar::U8, 0)),
            _ => None,
        }
    }

    fn build(&self) -> Result<OwnedDatatype, Error> {
        if let Some((scalar, count)) = self.as_scalars() {
            return construct::scalars(count, scalar);
        }
        let members = self.blocks.iter().map(|block| {
            let (offset, count) = (bytes(block.offset as u64, 1)?, block.count as u64);
            let datatype = match &block.item {
                Item::Scalar(scalar) => match count.try_into() {
                    Ok(len) => return Ok(Member::Scalars { offset, len, scalar: *scalar }),
                    Err(_) => construct::scalars(block.count, *scalar)?,
                },
                Item::Element { stride, map } => construct::vector(
                    count,
                    bytes(*stride as u64, 1)?,
                    OldType::from(&map.build()?),
                )?,
            };
            Ok(Member::Derived { offset, datatype: datatype.into() })
        });
        construct::structure(&members.collect::<Result<Vec<_>, Error>>()?)
    }
}
