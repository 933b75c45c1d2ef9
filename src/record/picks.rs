//! Which structs of a slice a call is about.

use crate::engine::records::{Record, copy_one, copy_picked, copy_slice};
use crate::error::Error;

/// Some of the structs of a slice, in some order.
pub(super) trait Picks: Copy {
    /// Their number, if all are in a slice of `len`.
    fn count(self, len: usize) -> Result<usize, Error>;

    /// Makes an error that counts packed structs count those of the slice.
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
        // An index below `len` has its top bit clear, and set once `len` is subtracted. Unlike a
        // comparison of 64 bits, that vectorizes on every target. Only a slice of structs without
        // size can be too long for it, and then the search below decides.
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
