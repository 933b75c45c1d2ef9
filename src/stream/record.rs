//! Ranges and runs of slices of structs.

use core::ops::Range;
use core::slice;
#[cfg(feature = "std")]
use std::io::{IoSlice, IoSliceMut};

use typerec_core::plan::Plan;

use super::ranges::check_range;
use super::runs::{Run, UnfusedRuns, fused};
use crate::error::Error;
use crate::exec::HasPlan;
use crate::exec::records::{Record, copy_part, copy_slice};
use crate::record::Layout;
use crate::record::Selected;

/// Ranges and runs of the bytes that [`Layout::pack_slice`] writes. Every derived struct and every
/// view has these functions.
///
/// ```
/// use typerec::prelude::*;
///
/// #[derive(Layout, Clone, Default, Debug, PartialEq)]
/// struct Sample(u8, f64);
///
/// let (sent, mut received) = (vec![Sample(1, 0.5); 10], vec![Sample::default(); 10]);
/// let (len, mut packet) = (sent.len() * Sample::PACKED_SIZE, [0; 32]);
/// for start in (0..len).step_by(packet.len()) {
///     let range = start..len.min(start + packet.len());
///     Sample::pack_slice_range(&sent, range.clone(), &mut packet)?;
///     Sample::unpack_slice_range(&packet, &mut received, range)?;
/// }
/// assert_eq!(sent, received);
/// # Ok::<(), typerec::Error>(())
/// ```
pub trait LayoutStream<R = Self>: Layout<R> {
    /// Packs a range of the packed bytes of `records` into the start of `buffer`, and gives its
    /// length. The range may start and end anywhere.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] #[repr(C)] struct Pair(u8, u16);
    /// let mut piece = [0; 2];
    /// Pair::pack_slice_range(&[Pair(1, 0x0202), Pair(3, 0)], 2..4, &mut piece)?;
    /// assert_eq!(piece, [2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn pack_slice_range(
        records: &[R],
        range: Range<usize>,
        buffer: &mut [u8],
    ) -> Result<usize, Error> {
        let len = check_range(&range, stream_len::<Self, R>(records), buffer.len())?;
        let data = records.as_ptr().cast_mut();
        // SAFETY: the range was checked, and packing only reads the records.
        unsafe { copy::<Self, R, true>(data, range, buffer.as_mut_ptr()) };
        Ok(len)
    }

    /// Unpacks the start of `buffer` as a range of the packed bytes of `records`, and gives its
    /// length.
    ///
    /// The range may cut a struct or a number. It may not cut a value that must be validated, such
    /// as a `char`: that gives [`Error::SplitValue`]. An error leaves all records unchanged.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] #[repr(C)] struct Pair(u8, u16);
    /// let mut pairs = [Pair(0, 0), Pair(0, 0)];
    /// Pair::unpack_slice_range(&[2, 2, 3], &mut pairs, 1..4)?;
    /// assert_eq!((pairs[0].1, pairs[1].0), (0x0202, 3));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn unpack_slice_range(
        buffer: &[u8],
        records: &mut [R],
        range: Range<usize>,
    ) -> Result<usize, Error> {
        let len = check_range(&range, stream_len::<Self, R>(records), buffer.len())?;
        for position in [range.start, range.end] {
            if len > 0 && Selected::<Self, R>::splits_value(position) {
                return Err(Error::SplitValue { position });
            }
        }
        for cut in cuts(range.clone(), Self::PACKED_SIZE) {
            let packed = &buffer[cut.packed];
            match cut.skipped {
                None => Selected::<Self, R>::validate(packed, cut.record)?,
                Some(skipped) => Selected::<Self, R>::validate_part(packed, cut.record, skipped)?,
            }
        }
        // SAFETY: the range was checked, and unpacking only reads the buffer. Each value that it
        // writes is valid, or is a number, which any bytes are.
        unsafe { copy::<Self, R, false>(records.as_mut_ptr(), range, buffer.as_ptr().cast_mut()) };
        Ok(len)
    }

    /// The longest runs of selected bytes, lent from `records` in packed order. None holds padding.
    ///
    /// A number whose `byte_order` is not the target's is lent one byte at a time, backwards. That
    /// is correct, but packing such structs into a buffer is far faster.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # #[derive(Layout)] #[repr(C)] struct Pair(u8, u16);
    /// let runs: Vec<&[u8]> = Pair::byte_slices(&[Pair(1, 0x0202), Pair(3, 0)]).collect();
    /// assert_eq!(runs, [&[1][..], &[2, 2, 3], &[0, 0]]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn byte_slices(records: &[R]) -> impl Iterator<Item = &[u8]> {
        runs::<Self, R>(records.len()).map(|run| {
            let start = records.as_ptr().cast::<u8>().wrapping_add(run.start as usize);
            // SAFETY: selected bytes lie within the records, are initialized, and are in no cell.
            unsafe { slice::from_raw_parts(start, run.len as usize) }
        })
    }

    /// The [`byte_slices`](Self::byte_slices), for `write_vectored`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # use std::io::Write;
    /// # #[derive(Layout)] #[repr(C)] struct Pair(u8, u16);
    /// let slices: Vec<_> = Pair::io_slices(&[Pair(1, 0x0202)]).collect();
    /// let mut wire = Vec::new();
    /// assert_eq!(wire.write_vectored(&slices)?, 3);
    /// assert_eq!(wire, [1, 2, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "std")]
    fn io_slices(records: &[R]) -> impl Iterator<Item = IoSlice<'_>> {
        Self::byte_slices(records).map(IoSlice::new)
    }

    /// The [`byte_slices`](Self::byte_slices), for `read_vectored`.
    ///
    /// ```
    /// # use typerec::prelude::*;
    /// # use std::io::Read;
    /// # #[derive(Layout)] #[repr(C)] struct Pair(u8, u16);
    /// let mut pairs = [Pair(0, 0)];
    /// let mut slices: Vec<_> = Pair::io_slices_mut(&mut pairs).collect();
    /// assert_eq!((&[1, 2, 2][..]).read_vectored(&mut slices)?, 3);
    /// assert_eq!((pairs[0].0, pairs[0].1), (1, 0x0202));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// Such a read can't validate, so it does not compile for a layout with fields like `bool`:
    ///
    /// ```compile_fail,E0080
    /// # use typerec::prelude::*;
    /// #[derive(Layout)]
    /// struct Switch(bool);
    /// Switch::io_slices_mut(&mut [Switch(true)]).count();
    /// ```
    #[cfg(feature = "std")]
    fn io_slices_mut(records: &mut [R]) -> impl Iterator<Item = IoSliceMut<'_>> {
        const {
            assert!(
                !Selected::<Self, R>::IS_VALIDATED,
                "`io_slices_mut` can't validate fields like `bool`, `char` or an enum; \
                 read into a buffer and unpack it, or use a view without those fields"
            );
        }
        let (runs, data) = (runs::<Self, R>(records.len()), records.as_mut_ptr().cast::<u8>());
        runs.map(move |run| {
            let start = data.wrapping_add(run.start as usize);
            // SAFETY: selected bytes lie within the records and are initialized. Any others are
            // valid there too, and none is selected twice.
            IoSliceMut::new(unsafe { slice::from_raw_parts_mut(start, run.len as usize) })
        })
    }
}

impl<L: Layout<R>, R> LayoutStream<R> for L {}

fn plan<L: Layout<R> + ?Sized, R>() -> Plan<'static> {
    <Selected<L, R> as Record>::Plan::PLAN
}

/// It can't overflow: a struct packs to no more than its size.
fn stream_len<L: Layout<R> + ?Sized, R>(records: &[R]) -> u64 {
    (records.len() * L::PACKED_SIZE) as u64
}

/// The runs of selected bytes in `count` structs.
fn runs<L: Layout<R> + ?Sized, R>(count: usize) -> impl Iterator<Item = Run> {
    let (plan, size) = (plan::<L, R>(), size_of::<R>());
    // Structs without gaps, or without bytes, need no walk.
    let is_dense = plan.root().is_run() && L::PACKED_SIZE == size;
    let walked = if is_dense || plan.is_empty() { 0 } else { count };
    let whole =
        Some(Run { start: 0, len: (count * size) as u64 }).filter(|run| is_dense && run.len > 0);
    let each = move |i: usize| UnfusedRuns::new(plan.root(), (i * size) as i64 + plan.origin());
    whole.into_iter().chain(fused((0..walked).flat_map(each)))
}

/// A stretch of a piece: part of one struct, or whole structs.
struct Cut {
    /// The first struct.
    record: usize,
    /// For part of a struct, how many of its packed bytes come before.
    skipped: Option<usize>,
    /// Its place in the buffer.
    packed: Range<usize>,
}

/// Cuts a range of a stream of structs of `size` bytes where its whole structs start and end.
fn cuts(range: Range<usize>, size: usize) -> impl Iterator<Item = Cut> {
    // Structs of no bytes have only empty ranges.
    let (Range { start, end }, size) = (range, size.max(1));
    let first = start.next_multiple_of(size).min(end);
    let last = first.max(end - end % size);
    let stretches = [(start..first, false), (first..last, true), (last..end, false)];
    stretches.into_iter().filter(|(bytes, _)| !bytes.is_empty()).map(move |(bytes, is_whole)| Cut {
        record: bytes.start / size,
        skipped: (!is_whole).then_some(bytes.start % size),
        packed: bytes.start - start..bytes.end - start,
    })
}

/// Copies a range of the packed bytes of the structs at `records`: to `buffer` if `PACK`.
///
/// # Safety
///
/// The structs that the range touches, and its length at `buffer`, may be read on the side that is
/// copied from and written on the other, and lie apart.
unsafe fn copy<L: Layout<R> + ?Sized, R, const PACK: bool>(
    records: *mut R,
    range: Range<usize>,
    buffer: *mut u8,
) {
    for Cut { record, skipped, packed } in cuts(range, L::PACKED_SIZE) {
        // SAFETY: each cut lies within the range, and the plan within each struct.
        unsafe {
            let data = records.add(record).cast::<u8>();
            let (len, packed) = (packed.len(), buffer.add(packed.start));
            match skipped {
                None => copy_slice::<Selected<L, R>, PACK>(data, len / L::PACKED_SIZE, packed),
                Some(skipped) => {
                    let part = skipped as u64..(skipped + len) as u64;
                    copy_part::<Selected<L, R>, PACK>(data, part, packed);
                }
            }
        }
    }
}
