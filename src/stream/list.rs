//! Ranges, runs and direct copies of lists.

use core::ops::Range;
use core::ptr;
#[cfg(feature = "std")]
use std::io::{IoSlice, IoSliceMut};

#[cfg(feature = "std")]
use super::io::{self, Plain};
use super::runs::{Run, UnfusedRuns, fused};
use super::{direct, ranges};
use crate::error::Error;
use crate::list::{List, Source as _};

/// What a list can do besides packing all of its elements into one buffer.
///
/// Every list has these methods, static or compiled at run time. Each that takes data checks that
/// the whole list lies within it, and one that fails writes nothing.
///
/// ```
/// use typerec::prelude::*;
///
/// let (column, grid) = (layout![(0..100).step_by(10)], [7.0; 100]);
/// let mut packet = [0.0; 4];
/// for start in (0..column.len()).step_by(packet.len()) {
///     let end = column.len().min(start + packet.len());
///     let len = column.pack_range(&grid, start..end, &mut packet)?;
///     println!("{:?}", &packet[..len]);
/// }
/// # Ok::<(), typerec::Error>(())
/// ```
pub trait ListStream: List {
    /// Packs a range of the packed stream into the start of `buffer`, and gives its length.
    ///
    /// It finds the start without walking the elements before it.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut piece = [0; 2];
    /// layout![4, 2, 0, 1].pack_range(&[10, 11, 12, 13, 14], 1..3, &mut piece)?;
    /// assert_eq!(piece, [12, 10]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn pack_range<T: Copy>(
        &self,
        data: &[T],
        range: Range<usize>,
        buffer: &mut [T],
    ) -> Result<usize, Error> {
        self.pack_range_at(data, 0, range, buffer)
    }

    /// Unpacks the start of `buffer` as a range of the packed stream, and gives its length.
    ///
    /// Ranges may come in any order, unless displacements repeat: then the last one unpacked wins.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut data = [0; 5];
    /// layout![4, 2, 0, 1].unpack_range(&[7, 8], &mut data, 1..3)?;
    /// assert_eq!(data, [8, 0, 7, 0, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn unpack_range<T: Copy>(
        &self,
        buffer: &[T],
        data: &mut [T],
        range: Range<usize>,
    ) -> Result<usize, Error> {
        self.unpack_range_at(buffer, data, 0, range)
    }

    /// Like [`pack_range`](Self::pack_range), with displacement 0 at `data[origin]`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut piece = [0; 1];
    /// layout![1, -1].pack_range_at(&[10, 11, 12], 1, 1..2, &mut piece)?;
    /// assert_eq!(piece, [10]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn pack_range_at<T: Copy>(
        &self,
        data: &[T],
        origin: usize,
        range: Range<usize>,
        buffer: &mut [T],
    ) -> Result<usize, Error> {
        let data = ptr::from_ref(data).cast_mut();
        // SAFETY: `data` is only read, and `buffer` is lent exclusively.
        unsafe { ranges::copy_list::<T, true>(self, data, origin, range, buffer) }
    }

    /// Like [`unpack_range`](Self::unpack_range), with displacement 0 at `data[origin]`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut data = [0; 3];
    /// layout![1, -1].unpack_range_at(&[7], &mut data, 1, 1..2)?;
    /// assert_eq!(data, [7, 0, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn unpack_range_at<T: Copy>(
        &self,
        buffer: &[T],
        data: &mut [T],
        origin: usize,
        range: Range<usize>,
    ) -> Result<usize, Error> {
        let buffer = ptr::from_ref(buffer).cast_mut();
        // SAFETY: `buffer` is only read, and `data` is lent exclusively.
        unsafe { ranges::copy_list::<T, false>(self, data, origin, range, buffer) }
    }

    /// The longest runs of adjacent displacements, in packed order.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let runs: Vec<_> = layout![0, 1, 2, -8, -7].runs().map(|run| (run.start, run.len)).collect();
    /// assert_eq!(runs, [(0, 3), (-8, 2)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn runs(&self) -> impl Iterator<Item = Run> + Clone {
        fused(UnfusedRuns::new(self.plan().root(), self.plan().origin()))
    }

    /// The elements of each of the [`runs`](Self::runs), lent from `data`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let words: Vec<&[u8]> = layout![4..7, 0..3].slices(b"one two")?.collect();
    /// assert_eq!(words, [b"two", b"one"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn slices<'a, T>(&self, data: &'a [T]) -> Result<impl Iterator<Item = &'a [T]>, Error> {
        self.bounds().check_data(0, data.len())?;
        Ok(self.runs().map(|run| &data[run.start as usize..][..run.len as usize]))
    }

    /// The bytes of each of the [`runs`](Self::runs), for `write_vectored`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # use std::io::Write;
    /// let slices: Vec<_> = layout![4..7, 0..3].io_slices(b"one two")?.collect();
    /// let mut wire = Vec::new();
    /// assert_eq!(wire.write_vectored(&slices)?, 6);
    /// assert_eq!(wire, b"twoone");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "std")]
    fn io_slices<'a, T: Plain>(
        &self,
        data: &'a [T],
    ) -> Result<impl Iterator<Item = IoSlice<'a>>, Error> {
        Ok(self.slices(data)?.map(io::lend))
    }

    /// The bytes of each of the [`runs`](Self::runs), for `read_vectored`.
    ///
    /// A displacement that repeats gives [`Error::Repeated`].
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # use std::io::Read;
    /// let mut data = *b"... ...";
    /// let mut slices: Vec<_> = layout![4..7, 0..3].io_slices_mut(&mut data)?.collect();
    /// assert_eq!("twoone".as_bytes().read_vectored(&mut slices)?, 6);
    /// assert_eq!(&data, b"one two");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "std")]
    fn io_slices_mut<'a, T: Plain>(
        &self,
        data: &'a mut [T],
    ) -> Result<impl Iterator<Item = IoSliceMut<'a>>, Error> {
        self.bounds().check_data(0, data.len())?;
        Ok(io::lend_all(self.runs(), data)?.into_iter())
    }

    /// Copies this list's elements of `source` to those that `to` selects in `target`, and gives
    /// their number. It does what a pack and an unpack would, with no buffer between.
    ///
    /// Lists of unequal length give [`Error::LengthMismatch`].
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut target = [0; 4];
    /// layout![0, 2].copy_to(&[10, 11, 12], &layout![3, 1], &mut target)?;
    /// assert_eq!(target, [0, 12, 0, 10]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn copy_to<T: Copy>(
        &self,
        source: &[T],
        to: &impl List,
        target: &mut [T],
    ) -> Result<usize, Error> {
        direct::across(self, (source, 0), to, (target, 0))
    }

    /// Like [`copy_to`](Self::copy_to), with each displacement 0 at the given index of its slice.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let (pair, mut target) = (layout![-1, 1], [0; 4]);
    /// pair.copy_to_at(&[10, 11, 12], 1, &pair, &mut target, 2)?;
    /// assert_eq!(target, [0, 10, 0, 12]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn copy_to_at<T: Copy>(
        &self,
        source: &[T],
        source_origin: usize,
        to: &impl List,
        target: &mut [T],
        target_origin: usize,
    ) -> Result<usize, Error> {
        direct::across(self, (source, source_origin), to, (target, target_origin))
    }

    /// Like [`copy_to`](Self::copy_to), within one slice, as periodic boundaries need.
    ///
    /// The lists may interleave, and may share elements. It gives [`Error::Overlap`] only if the
    /// copy, going in packed order, would read an element after writing another over it.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut rows = [0, 1, 2, 0, 3, 4];
    /// layout![2, 5].copy_within(&mut rows, &layout![0, 3])?;
    /// assert_eq!(rows, [2, 1, 2, 4, 3, 4]);
    /// assert!(layout![0, 1].copy_within(&mut rows, &layout![1, 0]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn copy_within<T: Copy>(&self, data: &mut [T], to: &impl List) -> Result<usize, Error> {
        direct::within(self, to, data, 0)
    }

    /// Like [`copy_within`](Self::copy_within), with displacement 0 of both at `data[origin]`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// let mut row = [0, 1, 2];
    /// layout![1].copy_within_at(&mut row, 1, &layout![-1])?;
    /// assert_eq!(row, [2, 1, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    fn copy_within_at<T: Copy>(
        &self,
        data: &mut [T],
        origin: usize,
        to: &impl List,
    ) -> Result<usize, Error> {
        direct::within(self, to, data, origin)
    }
}

impl<L: List> ListStream for L {}
