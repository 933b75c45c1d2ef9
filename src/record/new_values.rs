//! Making new structs from packed bytes, one at a time or onto the end of a vector.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::from_packed::FromPacked;
use super::layout::Layout;
use super::selected::Selected;
use crate::error::Error;
use crate::exec::records::copy_one;

/// The bytes of the structs that are copied together and then completed, few enough to stay in the
/// first cache level between the two.
#[cfg(feature = "alloc")]
const BATCH_BYTES: usize = 16 << 10;

impl<R: Layout + FromPacked, const NATIVE: bool> Selected<R, R, NATIVE> {
    /// Validates the start of `buffer`, and makes a struct of it.
    #[inline]
    pub(crate) fn make_one(buffer: &[u8]) -> Result<R, Error> {
        let (needed, given) = (Self::SIZE, buffer.len());
        let packed = buffer.get(..needed).ok_or(Error::BufferTooShort { needed, given })?;
        Self::validate(packed, 0)?;
        let mut record = MaybeUninit::<R>::uninit();
        // SAFETY: the buffer was checked, and unpacking only reads it. Kernels move the gaps between
        // fields as untyped bytes, if at all, so those may be uninitialized. The selected values are
        // valid, and completing writes all other fields.
        unsafe {
            copy_one::<Self, false>(record.as_mut_ptr().cast(), packed.as_ptr().cast_mut());
            R::typerec_complete(record.as_mut_ptr());
            Ok(record.assume_init())
        }
    }

    /// Validates all of `packed`, and adds its structs to `records`. After an error or a panic,
    /// `records` holds what it held before.
    #[cfg(feature = "alloc")]
    #[inline]
    pub(crate) fn make_all(packed: &[u8], records: &mut Vec<R>) -> Result<(), Error> {
        use super::from_packed::complete_each;
        use crate::exec::records::copy_slice;

        let count = packed.len().checked_div(Self::SIZE).unwrap_or(0);
        if count * Self::SIZE != packed.len() {
            return Err(Error::PartialStruct { len: packed.len(), packed_size: Self::SIZE });
        }
        Self::validate(packed, 0)?;
        let total = records.len().checked_add(count).ok_or(Error::Overflow)?;
        core::alloc::Layout::array::<R>(total).map_err(|_| Error::Overflow)?;
        records.reserve(count);

        let has_skipped = const { R::TYPEREC_SELECTION.has_skipped_fields() };
        let batch = if has_skipped { BATCH_BYTES.div_ceil(size_of::<R>().max(1)) } else { count };
        let (mut guard, mut rest) = (Truncate { len: records.len(), records }, packed);
        while guard.records.len() < total {
            let len = guard.records.len();
            let added = batch.min(total - len);
            // SAFETY: there is room for `total` structs, and `rest` has the bytes of those that are
            // missing. Each is made as in `make_one`, and is complete before the vector owns it.
            unsafe {
                let first = guard.records.as_mut_ptr().add(len);
                copy_slice::<Self, false>(first.cast(), added, rest.as_ptr().cast_mut());
                if has_skipped {
                    complete_each(first, added);
                }
                guard.records.set_len(len + added);
            }
            rest = &rest[added * Self::SIZE..];
        }
        guard.len = total;
        Ok(())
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
