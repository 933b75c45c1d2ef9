//! The methods that all lists share.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use typerec_core::plan::Plan;
use typerec_core::tree::Tree;

use super::bounds::{Bounds, check_buffer};
use crate::error::Error;

/// What the methods of [`List`] rest on. It can't be named outside this crate, which seals `List`.
///
/// # Safety
///
/// All four methods describe the same displacements, on every call.
pub unsafe trait Source {
    /// The number and range of the displacements.
    #[doc(hidden)]
    fn bounds(&self) -> Bounds;

    /// The copy plan.
    #[doc(hidden)]
    fn plan(&self) -> Plan<'_>;

    /// The tree. For a list over constants, using this costs a solve in const evaluation.
    #[doc(hidden)]
    fn solved_tree(&self) -> &Tree;

    /// The MPI datatypes of this value. `None` if all values of the type are the same list.
    #[cfg(feature = "mpi")]
    #[doc(hidden)]
    fn datatypes(&self) -> Option<&crate::mpi::Cache>;

    /// Copies the selected elements: to `packed` if `PACK`, else from it.
    ///
    /// # Safety
    ///
    /// `first` points to the element at the first displacement. All elements from the lowest to
    /// the highest displacement are lent for reading (`PACK`) or writing. `packed` is valid for
    /// the opposite, for the whole list, and lies apart from them.
    #[doc(hidden)]
    unsafe fn copy<T: Copy, const PACK: bool>(&self, first: *mut T, packed: *mut T);
}

/// A list of displacements that packs and unpacks slices.
pub trait List: Source {
    /// The number of displacements.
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
    #[inline]
    fn pack<T: Copy>(&self, data: &[T], buffer: &mut [T]) -> Result<usize, Error> {
        self.pack_at(data, 0, buffer)
    }

    /// Copies the start of `buffer` to the selected elements of `data`, and gives their number.
    #[inline]
    fn unpack<T: Copy>(&self, buffer: &[T], data: &mut [T]) -> Result<usize, Error> {
        self.unpack_at(buffer, data, 0)
    }

    /// Like [`pack`](Self::pack), with displacement 0 at `data[origin]`.
    #[inline]
    fn pack_at<T: Copy>(
        &self,
        data: &[T],
        origin: usize,
        buffer: &mut [T],
    ) -> Result<usize, Error> {
        let (first, len) =
            (self.bounds().check_data(origin, data.len())?, self.bounds().packed_len()?);
        check_buffer(len, buffer.len())?;
        // SAFETY: both slices were checked, and packing only reads `data`.
        unsafe { self.copy::<T, true>(data.as_ptr().add(first).cast_mut(), buffer.as_mut_ptr()) };
        Ok(len)
    }

    /// Like [`unpack`](Self::unpack), with displacement 0 at `data[origin]`.
    #[inline]
    fn unpack_at<T: Copy>(
        &self,
        buffer: &[T],
        data: &mut [T],
        origin: usize,
    ) -> Result<usize, Error> {
        let (first, len) =
            (self.bounds().check_data(origin, data.len())?, self.bounds().packed_len()?);
        check_buffer(len, buffer.len())?;
        // SAFETY: both slices were checked, and unpacking only reads `buffer`.
        unsafe { self.copy::<T, false>(data.as_mut_ptr().add(first), buffer.as_ptr().cast_mut()) };
        Ok(len)
    }

    /// Packs into a new vector.
    #[cfg(feature = "alloc")]
    fn pack_to_vec<T: Copy>(&self, data: &[T]) -> Result<Vec<T>, Error> {
        let (first, len) = (self.bounds().check_data(0, data.len())?, self.bounds().packed_len()?);
        let mut packed = Vec::with_capacity(len);
        // SAFETY: `data` was checked, and the copy fills `len` elements of the capacity.
        unsafe {
            self.copy::<T, true>(data.as_ptr().add(first).cast_mut(), packed.as_mut_ptr());
            packed.set_len(len);
        }
        Ok(packed)
    }
}
