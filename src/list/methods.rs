//! The methods that all lists share.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::bounds::{Bounds, check_buffer};
use super::source::Source;
use super::visitors::{Combine, Convert};
use crate::error::Error;
use crate::exec::Repeats;
use crate::exec::visit::{self, Visitor};
use crate::kernel::Cursor;

/// A list of displacements that packs and unpacks slices of any `T: Copy`.
///
/// `layout!` makes one at compile time, and `CompiledList` is one that is made at run time. The trait
/// is sealed: no other type can implement it. It has no `tree()`; generic code that needs one takes a
/// [`StaticList`](crate::StaticList), or calls `CompiledList::from(&list)` first.
///
/// Each method checks its slices once, before it writes anything. A buffer may be longer than the
/// list, and its rest is left alone. If a displacement is repeated, its last element wins on unpack.
///
/// ```
/// use typerec::prelude::*;
///
/// let column = layout![0, 4, 8, 12];
/// let mut grid: Vec<i32> = (0..16).collect();
/// let mut buffer = [0; 4];
///
/// assert_eq!(column.pack(&grid, &mut buffer)?, column.len());
/// assert_eq!(buffer, [0, 4, 8, 12]);
///
/// column.unpack(&[-1, -2, -3, -4], &mut grid)?;
/// assert_eq!(grid[..6], [-1, 1, 2, 3, -2, 5]);
///
/// let error = column.pack(&grid, &mut [0; 3]).unwrap_err();
/// assert_eq!(error, typerec::Error::BufferTooShort { needed: 4, given: 3 });
/// # Ok::<(), typerec::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of displacements",
    label = "not a list",
    note = "lists come from `layout!`, `dyn_layout!` and `CompiledList`, as in \
            `CompiledList::from_indices(&indices)?`"
)]
pub trait List {
    /// The number of displacements, or `usize::MAX` if there are more.
    #[must_use]
    #[inline]
    fn len(&self) -> usize {
        self.bounds().packed_len().unwrap_or(usize::MAX)
    }

    /// Whether there are no displacements.
    #[must_use]
    #[inline]
    fn is_empty(&self) -> bool {
        self.bounds().len == 0
    }

    /// Copies the selected elements of `data` to the start of `buffer`, and gives their number.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a displacement lies outside `data`, and [`Error::BufferTooShort`].
    #[inline]
    fn pack<T: Copy>(&self, data: &[T], buffer: &mut [T]) -> Result<usize, Error> {
        self.pack_at(data, 0, buffer)
    }

    /// Copies the start of `buffer` to the selected elements of `data`, and gives their number. All
    /// other elements keep their values.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack).
    #[inline]
    fn unpack<T: Copy>(&self, buffer: &[T], data: &mut [T]) -> Result<usize, Error> {
        self.unpack_at(buffer, data, 0)
    }

    /// Like [`pack`](Self::pack), with displacement 0 at `data[origin]`.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut neighbours = [0; 2];
    /// layout![-1, 1].pack_at(&[10, 20, 30, 40], 2, &mut neighbours)?;
    /// assert_eq!(neighbours, [20, 40]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline(always)]
    fn pack_at<T: Copy>(
        &self,
        data: &[T],
        origin: usize,
        buffer: &mut [T],
    ) -> Result<usize, Error> {
        let (cursor, len) = self.bounds().check::<T, true>(data, origin, ptr::from_mut(buffer))?;
        // SAFETY: both slices were checked, and the buffer is borrowed exclusively.
        unsafe { self.copy::<T, true>(cursor) };
        Ok(len)
    }

    /// Like [`unpack`](Self::unpack), with displacement 0 at `data[origin]`.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut row = [0; 4];
    /// layout![-1, 1].unpack_at(&[7, 9], &mut row, 2)?;
    /// assert_eq!(row, [0, 7, 0, 9]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline(always)]
    fn unpack_at<T: Copy>(
        &self,
        buffer: &[T],
        data: &mut [T],
        origin: usize,
    ) -> Result<usize, Error> {
        let (cursor, len) = self.bounds().check::<T, false>(ptr::from_mut(data), origin, buffer)?;
        // SAFETY: both slices were checked, and the data is borrowed exclusively.
        unsafe { self.copy::<T, false>(cursor) };
        Ok(len)
    }

    /// Packs into uninitialized memory, and gives the part of it that is now initialized.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut buffer = [std::mem::MaybeUninit::uninit(); 64];
    /// assert_eq!(layout![2, 0].pack_uninit(&[10, 20, 30], &mut buffer)?, [30, 10]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_uninit<'b, T: Copy>(
        &self,
        data: &[T],
        buffer: &'b mut [MaybeUninit<T>],
    ) -> Result<&'b mut [T], Error> {
        let (cursor, len) =
            self.bounds().check::<T, true>(data, 0, ptr::from_mut(buffer) as *mut [T])?;
        // SAFETY: as in `pack_at`. Packing fills `len` elements, and reads the buffer only as untyped
        // bytes that it stores back.
        unsafe {
            self.copy::<T, true>(cursor);
            Ok(buffer[..len].assume_init_mut())
        }
    }

    /// Packs onto the end of a vector, and gives the number of elements that it added.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfRange`] if a displacement lies outside `data`, and [`Error::Overflow`] if the
    /// vector can't grow by that much.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let (grid, mut message) = ([10, 20, 30, 40], Vec::new());
    /// layout![0, 2].pack_append(&grid, &mut message)?;
    /// layout![3].pack_append(&grid, &mut message)?;
    /// assert_eq!(message, [10, 30, 40]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn pack_append<T: Copy>(&self, data: &[T], packed: &mut Vec<T>) -> Result<usize, Error> {
        self.bounds().check_data(0, data.len())?;
        packed.try_reserve(self.bounds().packed_len()?).map_err(|_| Error::Overflow)?;
        let len = self.pack_uninit(data, packed.spare_capacity_mut())?.len();
        // SAFETY: that many elements of the spare capacity were initialized.
        unsafe { packed.set_len(packed.len() + len) };
        Ok(len)
    }

    /// Packs into a new vector.
    ///
    /// # Errors
    ///
    /// As for [`pack_append`](Self::pack_append).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// assert_eq!(layout![(0..3).rev()].pack_to_vec(b"abcd")?, b"cba");
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[cfg(feature = "alloc")]
    #[inline]
    fn pack_to_vec<T: Copy>(&self, data: &[T]) -> Result<Vec<T>, Error> {
        let mut packed = Vec::new();
        self.pack_append(data, &mut packed)?;
        Ok(packed)
    }

    /// Packs `count` repeats of the list, each `extent` elements after the one before, like MPI's
    /// count of a resized datatype. Gives the number of elements written.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack), and [`Error::Overflow`] if a size or an index overflows.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let (rgba, mut rgb) = (*b"RGBArgba", [0; 6]);
    /// layout![0..3].pack_repeated(&rgba, rgba.len() / 4, 4, &mut rgb)?;
    /// assert_eq!(&rgb, b"RGBrgb");
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_repeated<T: Copy>(
        &self,
        data: &[T],
        count: usize,
        extent: usize,
        buffer: &mut [T],
    ) -> Result<usize, Error> {
        let repeats = Repeats { count, extent };
        let (cursor, len) =
            self.bounds().repeated(repeats)?.check::<T, true>(data, 0, ptr::from_mut(buffer))?;
        // SAFETY: as in `pack_at`, with the bounds of all repeats.
        unsafe { self.typerec_copy_repeats::<T, true>(repeats, cursor) };
        Ok(len)
    }

    /// The reverse of [`pack_repeated`](Self::pack_repeated). Where repeats overlap, the last wins.
    ///
    /// # Errors
    ///
    /// As for [`pack_repeated`](Self::pack_repeated).
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut rgba = *b"...A...a";
    /// layout![0..3].unpack_repeated(b"RGBrgb", &mut rgba, 2, 4)?;
    /// assert_eq!(&rgba, b"RGBArgba");
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn unpack_repeated<T: Copy>(
        &self,
        buffer: &[T],
        data: &mut [T],
        count: usize,
        extent: usize,
    ) -> Result<usize, Error> {
        let repeats = Repeats { count, extent };
        let (cursor, len) =
            self.bounds().repeated(repeats)?.check::<T, false>(ptr::from_mut(data), 0, buffer)?;
        // SAFETY: as in `unpack_at`, with the bounds of all repeats.
        unsafe { self.typerec_copy_repeats::<T, false>(repeats, cursor) };
        Ok(len)
    }

    /// Stores what `convert` makes of each selected element at the start of `buffer`, and gives their
    /// number. It is called once for each displacement, in packed order.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack). The closure is then never called.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// struct Atom { x: f64, name: String }
    /// let atoms = [0.5, 4.0, 9.5].map(|x| Atom { x, name: "argon".into() });
    /// let mut shifted = [0.0; 2];
    /// layout![2, 0].pack_with(&atoms, &mut shifted, |atom| atom.x - 10.0)?;
    /// assert_eq!(shifted, [-0.5, -9.5]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn pack_with<T, U>(
        &self,
        data: &[T],
        buffer: &mut [U],
        convert: impl FnMut(&T) -> U,
    ) -> Result<usize, Error> {
        let (first, len) = (self.bounds().check_data(0, data.len())?, self.bounds().packed_len()?);
        check_buffer(len, buffer.len())?;
        // SAFETY: both slices were checked.
        unsafe { self.typerec_visit(first, data, buffer, &mut Convert(convert, PhantomData)) };
        Ok(len)
    }

    /// Calls `combine` with each selected element and its value from the start of `buffer`, and gives
    /// their number.
    ///
    /// The calls are in packed order, so a repeated displacement is combined each time. If one
    /// panics, the earlier calls keep their effect and the other elements their values.
    ///
    /// # Errors
    ///
    /// As for [`pack`](Self::pack). The closure is then never called.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut forces = [1.0; 4];
    /// layout![0, 3, 0].unpack_with(&[0.5, 2.0, 0.25], &mut forces, |old, new| *old += new)?;
    /// assert_eq!(forces, [1.75, 1.0, 1.0, 3.0]);
    /// # Ok::<(), typerec::Error>(())
    /// ```
    #[inline]
    fn unpack_with<T, U: Copy>(
        &self,
        buffer: &[U],
        data: &mut [T],
        combine: impl FnMut(&mut T, U),
    ) -> Result<usize, Error> {
        let (first, len) = (self.bounds().check_data(0, data.len())?, self.bounds().packed_len()?);
        check_buffer(len, buffer.len())?;
        // SAFETY: both slices were checked.
        unsafe { self.typerec_visit(first, buffer, data, &mut Combine(combine, PhantomData)) };
        Ok(len)
    }

    // The methods above rest on those below, which must all describe the same displacements on every
    // call. Other crates can't name `Bounds`, so they can't implement the trait. The prefix keeps
    // these names apart from those of the user's traits; `Source` has them without it.

    /// See [`Source::bounds`].
    #[doc(hidden)]
    fn typerec_bounds(&self) -> Bounds;

    /// See [`Source::plan`].
    #[doc(hidden)]
    fn typerec_plan(&self) -> Plan<'_>;

    /// See [`Source::solved_tree`].
    #[doc(hidden)]
    fn typerec_tree(&self) -> &Tree;

    /// See [`Source::datatypes`].
    #[cfg(feature = "mpi")]
    #[doc(hidden)]
    fn typerec_datatypes(&self) -> Option<&super::CacheSlot> {
        None
    }

    /// See [`Source::copy`].
    #[doc(hidden)]
    unsafe fn typerec_copy<T: Copy, const PACK: bool>(&self, cursor: Cursor);

    /// See [`Source::copy_range`].
    #[doc(hidden)]
    unsafe fn typerec_copy_range<T: Copy, const PACK: bool>(
        &self,
        range: Range<u64>,
        cursor: Cursor,
    );

    /// Copies the selected elements of some repeats.
    ///
    /// # Safety
    ///
    /// As for [`Source::copy`], for all repeats.
    #[doc(hidden)]
    unsafe fn typerec_copy_repeats<T: Copy, const PACK: bool>(
        &self,
        repeats: Repeats,
        cursor: Cursor,
    );

    /// Visits all displacements, the first of which is the index `first` of the data.
    ///
    /// # Safety
    ///
    /// The data holds all displacements, and the packed buffer is at least as long as the list.
    #[doc(hidden)]
    #[inline]
    unsafe fn typerec_visit<V: Visitor>(
        &self,
        first: usize,
        source: &[V::Source],
        target: &mut [V::Target],
        visitor: &mut V,
    ) {
        // SAFETY: the caller vouches for the same.
        unsafe { visit::visit(self.plan(), first, source, target, visitor) }
    }
}
