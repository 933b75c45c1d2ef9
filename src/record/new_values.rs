//! Making new structs from packed bytes, one at a time or onto the end of a vector.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::from_packed::FromPacked;
use super::layout::Layout;
use super::selected::Selected;
use super::straight_line::StraightLine;
use crate::error::Error;
use crate::exec::records::copy_one;
#[cfg(feature = "alloc")]
use crate::exec::records::copy_slice;

impl<R: Layout + FromPacked, const NATIVE: bool> Selected<R, R, NATIVE> {
    /// Validates the start of `buffer`, and makes a struct of it.
    #[inline]
    pub(crate) fn make_one(buffer: &[u8]) -> Result<R, Error> {
        let (needed, given) = (Self::SIZE, buffer.len());
        let packed = buffer.get(..needed).ok_or(Error::BufferTooShort { needed, given })?;
        Self::validate(packed, 0)?;
        let mut record = MaybeUninit::<R>::uninit();
        // SAFETY: the bytes were checked, and they make a whole struct.
        unsafe {
            Self::make_in(record.as_mut_ptr(), packed.as_ptr());
            Ok(record.assume_init())
        }
    }

    /// Validates all of `packed`, and adds its structs to `records`. After an error or a panic,
    /// `records` holds what it held before.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn make_all(packed: &[u8], records: &mut Vec<R>) -> Result<(), Error> {
        let count = packed.len().checked_div(Self::SIZE).unwrap_or(0);
        if count * Self::SIZE != packed.len() {
            return Err(Error::PartialStruct { len: packed.len(), packed_size: Self::SIZE });
        }
        Self::validate(packed, 0)?;
        let total = records.len().checked_add(count).ok_or(Error::Overflow)?;
        core::alloc::Layout::array::<R>(total).map_err(|_| Error::Overflow)?;
        records.reserve(count);

        let mut guard = Truncate { len: records.len(), records };
        // SAFETY: the bytes are those of `count` valid structs, for which there is capacity.
        unsafe {
            let append = const {
                if R::TYPEREC_SELECTION.has_skipped_fields() {
                    Self::append_each
                } else {
                    Self::append_slice
                }
            };
            append(packed.as_ptr(), count, guard.records);
        }
        guard.len = total;
        Ok(())
    }

    /// Adds structs that have no skipped fields, by one copy of them all.
    ///
    /// # Safety
    ///
    /// `packed` points to `count` valid packed structs, and `records` has capacity for them.
    #[cfg(feature = "alloc")]
    #[inline]
    unsafe fn append_slice(packed: *const u8, count: usize, records: &mut Vec<R>) {
        // SAFETY: the caller vouches for both sides, and unpacking only reads `packed`. Kernels move
        // the padding between fields as untyped bytes, if at all, so it may be uninitialized.
        unsafe {
            let first = records.as_mut_ptr().add(records.len());
            copy_slice::<Self, false>(first.cast(), count, packed.cast_mut());
            records.set_len(records.len() + count);
        }
    }

    /// Like [`append_slice`](Self::append_slice), for any struct. Each is completed while it is in
    /// the cache. If a default panics, `records` owns those that are complete.
    #[cfg(feature = "alloc")]
    #[inline]
    unsafe fn append_each(packed: *const u8, count: usize, records: &mut Vec<R>) {
        let (len, first) = (records.len(), records.as_mut_ptr());
        for i in 0..count {
            // SAFETY: the caller vouches for both sides, and the vector gets only complete structs.
            unsafe {
                Self::make_in(first.add(len + i), packed.add(i * Self::SIZE));
                records.set_len(len + i + 1);
            }
        }
    }

    /// Makes a struct at `record`, which need not be initialized.
    ///
    /// # Safety
    ///
    /// `packed` points to a valid packed struct, and `record` may be written.
    #[inline(always)]
    unsafe fn make_in(record: *mut R, packed: *const u8) {
        let unpack = const {
            match StraightLine::<Self, false>::copier() {
                Some(copier) => copier,
                None => copy_one::<Self, false>,
            }
        };
        // SAFETY: unpacking only reads `packed`, and writes the selected fields. It moves the gaps
        // between them as untyped bytes, if at all. Completing writes all other fields.
        unsafe {
            unpack(record.cast(), packed.cast_mut());
            R::typerec_complete(record);
        }
    }
}

/// Cuts a vector back to `len` when it is dropped.
#[cfg(feature = "alloc")]
struct Truncate<'a, R> {
    records: &'a mut Vec<R>,
    len: usize,
}

#[cfg(feature = "alloc")]
impl<R> Drop for Truncate<'_, R> {
    #[inline]
    fn drop(&mut self) {
        self.records.truncate(self.len);
    }
}
