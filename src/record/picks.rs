//! Which structs of a slice a call copies: all of them, the first, or those at some indices.

use crate::error::Error;
use crate::exec::records::{Record, copy_one, copy_picked, copy_slice};

/// Some of the structs of a slice, in some order.
pub(super) trait Picks: Copy {
    /// The number of picked structs. It fails if one lies outside a slice of `len` structs.
    fn count(self, len: usize) -> Result<usize, Error>;

    /// Changes the element number in an error from a position in the packed bytes to an index in
    /// the slice.
    fn renumber(self, error: Error) -> Error {
        error
    }

    /// Copies their selected bytes: to `packed` if `PACK`, else from it.
    ///
    /// # Safety
    ///
    /// `count(len)` succeeded. `data` is valid to read (`PACK`) or to write for `len` structs,
    /// `packed` is valid for the opposite for the picked ones, and the two lie apart.
    unsafe fn copy<R: Record, const PACK: bool>(self, data: *mut u8, len: usize, packed: *mut u8);
}

/// The whole slice.
#[derive(Clone, Copy)]
pub(super) struct All;

impl Picks for All {
    #[inline]
    fn count(self, len: usize) -> Result<usize, Error> {
        Ok(len)
    }

    #[inline]
    unsafe fn copy<R: Record, const PACK: bool>(self, data: *mut u8, len: usize, packed: *mut u8) {
        // SAFETY: the caller vouches for all structs.
        unsafe { copy_slice::<R, PACK>(data, len, packed) }
    }
}

/// The first struct, which needs no loop.
#[derive(Clone, Copy)]
pub(super) struct First;

impl Picks for First {
    #[inline]
    fn count(self, len: usize) -> Result<usize, Error> {
        if len > 0 { Ok(1) } else { Err(Error::OutOfRange { index: 0, len }) }
    }

    #[inline]
    unsafe fn copy<R: Record, const PACK: bool>(self, data: *mut u8, _: usize, packed: *mut u8) {
        // SAFETY: `count` saw that there is a struct.
        unsafe { copy_one::<R, PACK>(data, packed) }
    }
}

impl Picks for &[usize] {
    #[inline]
    fn count(self, len: usize) -> Result<usize, Error> {
        // This tests all indices without a branch. If `index < len`, the top bit is clear in
        // `index` and set in `index - len`. Unlike a comparison of 64-bit numbers, these operations
        // vectorize on every target. The test can fail wrongly for a slice longer than
        // `isize::MAX`, which only zero-sized structs allow, so the search below makes the final
        // decision.
        let below =
            self.iter().fold(usize::MAX, |all, &index| all & !index & index.wrapping_sub(len));
        if below.cast_signed() >= 0
            && let Some(&index) = self.iter().filter(|&&index| index >= len).max()
        {
            return Err(Error::OutOfRange { index: index as i128, len });
        }
        Ok(self.len())
    }

    fn renumber(self, error: Error) -> Error {
        match error {
            Error::InvalidValue { element, field, expected } => {
                Error::InvalidValue { element: self[element], field, expected }
            }
            other => other,
        }
    }

    #[inline]
    unsafe fn copy<R: Record, const PACK: bool>(self, data: *mut u8, _: usize, packed: *mut u8) {
        // SAFETY: `count` saw that every index is in the slice.
        unsafe { copy_picked::<R, PACK>(data, self, packed) }
    }
}
