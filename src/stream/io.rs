//! The runs of a list as bytes, for vectored I/O.

use std::io::{IoSlice, IoSliceMut};
use std::vec::Vec;

use super::runs::Run;
use crate::error::Error;

/// Elements that are nothing but bytes: the integers, the floats, and arrays of them.
///
/// For other types, cast what [`slices`](super::list::ListStream::slices) gives, as with `bytemuck`.
///
/// ```
/// use typerec::{Plain, prelude::*};
///
/// fn bytes_to_send<T: Plain>(data: &[T]) -> Result<usize, typerec::Error> {
///     Ok(layout![0, 2].io_slices(data)?.map(|slice| slice.len()).sum())
/// }
/// assert_eq!(bytes_to_send(&[[0.0_f32; 3]; 4])?, 24);
/// # Ok::<(), typerec::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` may have padding or invalid values, so it can't be lent as bytes",
    note = "use `slices` and cast each slice, or derive `Layout` for the struct"
)]
pub trait Plain: Copy + Sealed {}

/// Keeps [`Plain`] to types with no padding, no cell and no invalid value.
pub trait Sealed {}

macro_rules! plain {
    ($($number:ty)*) => {$(
        impl Sealed for $number {}
        impl Plain for $number {}
    )*};
}
plain!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64);

impl<T: Plain, const N: usize> Sealed for [T; N] {}
impl<T: Plain, const N: usize> Plain for [T; N] {}

pub(super) fn lend<T: Plain>(run: &[T]) -> IoSlice<'_> {
    // SAFETY: all bytes of a `Plain` are initialized.
    IoSlice::new(unsafe { core::slice::from_raw_parts(run.as_ptr().cast(), size_of_val(run)) })
}

fn lend_mut<T: Plain>(run: &mut [T]) -> IoSliceMut<'_> {
    let (start, len) = (run.as_mut_ptr().cast(), size_of_val(run));
    // SAFETY: all bytes of a `Plain` are initialized, and any others make one too.
    IoSliceMut::new(unsafe { core::slice::from_raw_parts_mut(start, len) })
}

/// Splits `data` into its `runs`, which lie within it, unless two of them overlap.
pub(super) fn lend_all<T: Plain>(
    runs: impl Iterator<Item = Run>,
    mut data: &mut [T],
) -> Result<Vec<IoSliceMut<'_>>, Error> {
    // Runs with more elements than the data has must overlap, so the rest need not be collected.
    let (mut lent, data_len) = (0, data.len() as u64);
    let enough = runs.take_while(|run| {
        let before = lent;
        lent += run.len;
        before <= data_len
    });
    let mut runs: Vec<(usize, Run)> = enough.enumerate().collect();
    runs.sort_by_key(|(_, run)| run.start);

    let mut slices: Vec<_> = runs.iter().map(|_| IoSliceMut::new(&mut [])).collect();
    let mut passed = 0;
    for (place, run) in runs {
        let (index, len) = (run.start as usize, run.len as usize);
        let gap = index.checked_sub(passed).ok_or(Error::Repeated { index })?;
        let (slice, rest) = data[gap..].split_at_mut(len);
        (slices[place], data, passed) = (lend_mut(slice), rest, index + len);
    }
    Ok(slices)
}
