//! What MPI needs to know about the elements of a slice, and their datatypes.

use core::any::TypeId;

use typerec_core::input::shape::{Scalar, Shape};

use super::cache::{self, Key};
use super::fields::{self, Encoding};
use super::library::{Datatype, OwnedDatatype};
use super::{Error, construct};
use crate::record::{Layout, Selected};

/// A description of an element type, as a value.
#[derive(Clone, Copy)]
pub struct ElementType {
    /// The `size_of` an element.
    pub(super) size: usize,
    pub(super) contents: Contents,
}

#[derive(Clone, Copy)]
pub(super) enum Contents {
    /// Adjacent scalars of one kind, as in a number or an array of numbers.
    Scalars(Scalar),
    /// The selected fields of a struct. `layout` identifies the struct or its view in the cache.
    Struct { shape: &'static Shape, layout: fn() -> TypeId },
}

impl ElementType {
    /// The fields that the layout `L` selects from the struct `R`.
    pub(super) const fn of_struct<L: Layout<R> + ?Sized, R>() -> Self {
        // Reading the size fails the build if the layout breaks its `require_optimal`.
        let _ = L::PACKED_SIZE;
        let layout = typeid::of::<Selected<L, R>>;
        Self {
            size: size_of::<R>(),
            contents: Contents::Struct { shape: L::TYPEREC_SELECTION, layout },
        }
    }

    /// The bytes that one element adds to a message.
    pub(super) const fn packed_size(self) -> usize {
        match self.contents {
            Contents::Scalars(_) => self.size,
            Contents::Struct { shape, .. } => shape.packed_size(),
        }
    }

    /// The encoding to receive with. [`fields`] explains why it is bytes for a struct.
    pub(super) fn receive_encoding(self) -> Encoding {
        match self.contents {
            Contents::Scalars(_) => Encoding::Fields,
            Contents::Struct { .. } => Encoding::Bytes,
        }
    }

    /// The bytes from one element to the next.
    fn extent(self, encoding: Encoding) -> usize {
        if encoding == Encoding::PackedFields { self.packed_size() } else { self.size }
    }

    /// Builds the datatype of one element, with whatever extent the library infers.
    pub(super) fn build(self, encoding: Encoding) -> Result<OwnedDatatype, Error> {
        match self.contents {
            Contents::Scalars(scalar) => construct::scalars(self.size / scalar.size(), scalar),
            Contents::Struct { shape, .. } => {
                fields::datatype(shape, self.extent(encoding), encoding)
            }
        }
    }

    /// The committed datatype of one struct, which is built on first use.
    ///
    /// # Panics
    ///
    /// If the element is not a struct.
    pub(super) fn struct_datatype(self, encoding: Encoding) -> Result<Datatype, Error> {
        let Contents::Struct { layout, .. } = self.contents else {
            unreachable!("scalars use their predefined datatype");
        };
        let key = Key { types: layout(), encoding, origin: 0, extent: None };
        let extent = construct::bytes(self.extent(encoding) as u64, 1)?;
        let build = || construct::resized((&self.build(encoding)?).into(), extent);
        Ok(cache::GLOBAL.get(key, &build)?.datatype)
    }
}
