//! The public methods of a derived struct and of its views.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::slice;

use typerec_core::input::shape::Shape;
use typerec_core::options::Options;
use typerec_core::tree::Tree;

use super::from_packed::FromPacked;
use super::picks::{All, First};
use super::selected::Selected;
use crate::const_eval::Solved;
use crate::error::Error;

/// Packs some fields of structs of type `R`.
///
/// `#[derive(Layout)]` gives this trait to a struct, as a layout of itself, and to each of its
/// views. The packed format is the selected fields in declaration order (for a view, in its listed
/// order), without padding. Numbers are in native byte order unless the struct names a `byte_order`.
/// A buffer may be longer than a call needs, and a call that fails writes nothing.
///
/// ```
/// use typerec::prelude::*;
///
/// #[derive(Layout, Default)]
/// #[layout(view(Motion: position, velocity))]
/// struct Particle {
///     position: [f64; 3],
///     species: u8,
///     #[layout(skip)]
///     neighbours: Vec<u32>,
///     velocity: [f64; 3],
/// }
///
/// let particles = [Particle::default(), Particle::default()];
/// let mut bytes = [0; 128];
/// assert_eq!(Particle::pack_slice(&particles, &mut bytes)?, 2 * 49);
/// assert_eq!(Motion::pack_slice(&particles, &mut bytes)?, 2 * 48);
/// # Ok::<(), typerec::Error>(())
/// ```
///
/// # Safety
///
/// Only the derive may implement this trait. Using it needs no `unsafe`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a layout of `{R}`",
    note = "`#[derive(Layout)]` makes a struct a layout of itself, and each view a layout of it",
    note = "a view packs only slices, as with `pack_slice`; a generic struct is a layout only if \
            its selected fields can be packed"
)]
pub unsafe trait Layout<R = Self> {
    /// The selected bytes. The shape keeps, for `R`, the promises of the trait `Field`, and if
    /// `Self` is `R`, it selects every field that `FromPacked` gives no default. An impl overrides
    /// no item but the hidden constants.
    #[doc(hidden)]
    const TYPEREC_SELECTION: &'static Shape;
    /// The options of the solve.
    #[doc(hidden)]
    const TYPEREC_OPTIONS: Options = Options::new();
    /// Whether the build must fail unless the tree is proved optimal.
    #[doc(hidden)]
    const TYPEREC_REQUIRES_OPTIMAL: bool = false;

    /// The number of bytes that one struct packs to.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// assert_eq!(Pair::PACKED_SIZE, 3);
    /// ```
    const PACKED_SIZE: usize = Selected::<Self, R>::SIZE;

    /// The tree of the byte offsets that are packed, in their order. It is solved at compile time,
    /// and only if it is used.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// assert_eq!(Pair::TREE.len(), 3);
    /// ```
    const TREE: &'static Tree = {
        let _ = Selected::<Self, R>::SIZE;
        Solved::<Selected<Self, R>>::TREE
    };

    /// Whether [`TREE`](Self::TREE) is proved to be of least cost.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let proof = if Pair::IS_OPTIMAL { "optimal" } else { "the best found" };
    /// println!("{} is {proof}", Pair::TREE);
    /// ```
    const IS_OPTIMAL: bool = Solved::<Selected<Self, R>>::IS_OPTIMAL;

    /// Packs this struct into the start of `buffer`, and gives the number of bytes written.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut bytes = [0; 3];
    /// assert_eq!(Pair(1, 0x0202).pack(&mut bytes)?, 3);
    /// assert_eq!(bytes, [1, 2, 2]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack(&self, buffer: &mut [u8]) -> Result<usize, Error>
    where
        Self: Layout + Sized,
    {
        Selected::<Self, Self>::pack_over(slice::from_ref(self), First, buffer)
    }

    /// Sets the selected fields from the start of `buffer`, and gives the number of bytes read.
    /// Other fields keep their values.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut pair = Pair(0, 0);
    /// pair.unpack(&[1, 2, 2])?;
    /// assert_eq!((pair.0, pair.1), (1, 0x0202));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn unpack(&mut self, buffer: &[u8]) -> Result<usize, Error>
    where
        Self: Layout + Sized,
    {
        Selected::<Self, Self>::unpack(buffer, slice::from_mut(self), First)
    }

    /// Packs all `records` back to back, and gives the number of bytes written.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut bytes = [0; 6];
    /// Pair::pack_slice(&[Pair(1, 0), Pair(2, 0)], &mut bytes)?;
    /// assert_eq!(bytes, [1, 0, 0, 2, 0, 0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_slice(records: &[R], buffer: &mut [u8]) -> Result<usize, Error> {
        Selected::<Self, R>::pack_over(records, All, buffer)
    }

    /// Sets the selected fields of all `records`, and gives the number of bytes read.
    ///
    /// One invalid value gives [`Error::InvalidValue`], and leaves all of them unchanged.
    ///
    /// The slice decides how many structs are read, so an empty `Vec` stays empty. To add structs
    /// to a vector, use [`unpack_append`](Self::unpack_append).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut pairs = [Pair(0, 0), Pair(0, 0)];
    /// Pair::unpack_slice(&[1, 0, 0, 2, 0, 0], &mut pairs)?;
    /// assert_eq!(pairs[1].0, 2);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn unpack_slice(buffer: &[u8], records: &mut [R]) -> Result<usize, Error> {
        Selected::<Self, R>::unpack(buffer, records, All)
    }

    /// Like [`pack_slice`](Self::pack_slice), into memory that need not be initialized. Gives the
    /// part that it filled.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut buffer = [std::mem::MaybeUninit::uninit(); 64];
    /// assert_eq!(Pair::pack_slice_uninit(&[Pair(1, 0)], &mut buffer)?, [1, 0, 0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_slice_uninit<'a>(
        records: &[R],
        buffer: &'a mut [MaybeUninit<u8>],
    ) -> Result<&'a mut [u8], Error> {
        Selected::<Self, R>::pack(records, All, buffer)
    }

    /// Like [`pack_slice`](Self::pack_slice), onto the end of a vector. Gives the number of bytes
    /// added.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut message = vec![9];
    /// Pair::pack_slice_append(&[Pair(1, 0)], &mut message)?;
    /// assert_eq!(message, [9, 1, 0, 0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn pack_slice_append(records: &[R], buffer: &mut Vec<u8>) -> Result<usize, Error> {
        Selected::<Self, R>::append(records, All, buffer)
    }

    /// Like [`pack_slice`](Self::pack_slice), into a new vector.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// assert_eq!(Pair::pack_slice_to_vec(&[Pair(1, 0x0202)])?, [1, 2, 2]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn pack_slice_to_vec(records: &[R]) -> Result<Vec<u8>, Error> {
        let mut buffer = Vec::new();
        Selected::<Self, R>::append(records, All, &mut buffer)?;
        Ok(buffer)
    }

    /// Makes a struct from the start of `buffer`. Its skipped fields get their `Default`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// #[derive(Layout)]
    /// struct Named(u8, #[layout(skip)] String);
    ///
    /// let named = Named::from_packed(&[7])?;
    /// assert_eq!((named.0, named.1.as_str()), (7, ""));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn from_packed(buffer: &[u8]) -> Result<Self, Error>
    where
        Self: FromPacked + Layout,
    {
        Selected::<Self, Self>::make_one(buffer)
    }

    /// Like [`unpack_append`](Self::unpack_append), into a new vector.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let pairs = Pair::unpack_to_vec(&[1, 0, 0, 2, 0, 0])?;
    /// assert_eq!((pairs.len(), pairs[1].0), (2, 2));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn unpack_to_vec(buffer: &[u8]) -> Result<Vec<Self>, Error>
    where
        Self: FromPacked + Layout,
    {
        let mut records = Vec::new();
        Selected::<Self, Self>::make_all(buffer, &mut records)?;
        Ok(records)
    }

    /// Makes structs from all of `buffer`, adds them to the end of `records`, and gives the number
    /// of bytes read. Their skipped fields get their `Default`.
    ///
    /// Bytes that are not a whole number of structs give [`Error::PartialStruct`]. After an error,
    /// or a panic in a `Default`, `records` holds what it held before. Structs that pack to no
    /// bytes can't be counted, so none are added.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut pairs = vec![Pair(1, 0)];
    /// Pair::unpack_append(&[2, 0, 0], &mut pairs)?;
    /// assert_eq!((pairs[0].0, pairs[1].0), (1, 2));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn unpack_append(buffer: &[u8], records: &mut Vec<Self>) -> Result<usize, Error>
    where
        Self: FromPacked + Layout,
    {
        Selected::<Self, Self>::make_all(buffer, records)?;
        Ok(buffer.len())
    }

    /// Packs `records[i]` for each `i` of `indices`, and gives the number of bytes written.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut bytes = [0; 6];
    /// Pair::pack_indexed(&[Pair(1, 0), Pair(2, 0), Pair(3, 0)], &[2, 0], &mut bytes)?;
    /// assert_eq!(bytes, [3, 0, 0, 1, 0, 0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_indexed(records: &[R], indices: &[usize], buffer: &mut [u8]) -> Result<usize, Error> {
        Selected::<Self, R>::pack_over(records, indices, buffer)
    }

    /// Like [`pack_indexed`](Self::pack_indexed), onto the end of a vector. Gives the number of
    /// bytes added.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut message = Vec::new();
    /// Pair::pack_indexed_append(&[Pair(1, 0), Pair(2, 0)], &[1], &mut message)?;
    /// assert_eq!(message, [2, 0, 0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn pack_indexed_append(
        records: &[R],
        indices: &[usize],
        buffer: &mut Vec<u8>,
    ) -> Result<usize, Error> {
        Selected::<Self, R>::append(records, indices, buffer)
    }

    /// Unpacks into `records[i]` for each `i` of `indices`, and gives the number of bytes read.
    /// Where an index repeats, the last one wins.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] struct Pair(u8, u16);
    /// let mut pairs = [Pair(0, 0), Pair(0, 0)];
    /// Pair::unpack_indexed(&[7, 0, 0], &mut pairs, &[1])?;
    /// assert_eq!((pairs[0].0, pairs[1].0), (0, 7));
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn unpack_indexed(buffer: &[u8], records: &mut [R], indices: &[usize]) -> Result<usize, Error> {
        Selected::<Self, R>::unpack(buffer, records, indices)
    }
}
