//! Packing in native byte order, whatever order a struct names.
//!
//! An MPI message must be the same whether MPI reads the structs through a datatype or we pack
//! them, and MPI reads them as they lie in memory. So the packed route uses the functions here in
//! place of the methods of [`Layout`].

use alloc::vec::Vec;
use core::mem::MaybeUninit;

use super::from_packed::FromPacked;
use super::layout::Layout;
use super::picks::All;
use super::selected::Selected;
use crate::error::Error;

/// One function of [`Selected`], for native order. Where the layout swaps nothing, it is the
/// function that the methods of [`Layout`] use, so that rustc makes no second plan.
macro_rules! in_native_order {
    ($layout:ty, $function:ident as $signature:ty) => {
        const {
            let function: $signature = if <$layout>::TYPEREC_SELECTION.is_swapped() {
                Selected::<$layout, R, true>::$function
            } else {
                Selected::<$layout, R>::$function
            };
            function
        }
    };
}

type Pack<R> = for<'a> fn(&[R], All, &'a mut [MaybeUninit<u8>]) -> Result<&'a mut [u8], Error>;

/// Like [`Layout::pack_slice_uninit`].
#[inline]
pub(crate) fn pack<'a, L: Layout<R> + ?Sized, R>(
    records: &[R],
    buffer: &'a mut [MaybeUninit<u8>],
) -> Result<&'a mut [u8], Error> {
    in_native_order!(L, pack as Pack<R>)(records, All, buffer)
}

/// Like [`Layout::unpack_slice`].
#[inline]
pub(crate) fn unpack<L: Layout<R> + ?Sized, R>(
    buffer: &[u8],
    records: &mut [R],
) -> Result<usize, Error> {
    in_native_order!(L, unpack as fn(&[u8], &mut [R], All) -> _)(buffer, records, All)
}

/// Like [`Layout::from_packed`].
#[inline]
pub(crate) fn from_packed<R: Layout + FromPacked>(buffer: &[u8]) -> Result<R, Error> {
    in_native_order!(R, make_one as fn(&[u8]) -> _)(buffer)
}

/// Like [`Layout::unpack_append`].
#[inline]
pub(crate) fn unpack_append<R: Layout + FromPacked>(
    buffer: &[u8],
    records: &mut Vec<R>,
) -> Result<(), Error> {
    in_native_order!(R, make_all as fn(&[u8], &mut Vec<R>) -> _)(buffer, records)
}

/// Checks whole packed structs.
#[inline]
pub(crate) fn validate<R: Layout>(packed: &[u8]) -> Result<(), Error> {
    in_native_order!(R, validate as fn(&[u8], usize) -> _)(packed, 0)
}
