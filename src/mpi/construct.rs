//! MPI's datatype constructors, for counts of any size. Distances are in bytes.

use alloc::vec::Vec;
use core::ffi::c_int;

use mpi::ffi::{self, MPI_Aint, MPI_Count, MPI_Datatype};
use mpi::raw::AsRaw;

use super::Error;
use super::library::{Datatype, Owned, status};

/// The size of the pieces into which a count past `i32` is split.
const PIECE: u64 = 1 << 30;

/// A datatype to build on. The borrow keeps it alive.
#[derive(Clone, Copy)]
pub(super) enum Old<'a> {
    Predefined(MPI_Datatype),
    Derived(&'a Owned),
    Committed(&'a Datatype),
}

impl Old<'_> {
    fn raw(self) -> MPI_Datatype {
        match self {
            Self::Predefined(handle) => handle,
            Self::Derived(owned) => owned.raw(),
            Self::Committed(datatype) => datatype.as_raw(),
        }
    }
}

impl<'a> From<&'a Owned> for Old<'a> {
    fn from(owned: &'a Owned) -> Self {
        Self::Derived(owned)
    }
}

/// `elements * size` as an address. Half the range is kept free, so that MPI can add two.
pub(super) fn bytes(elements: impl Into<i128>, size: MPI_Aint) -> Result<MPI_Aint, Error> {
    let bytes = elements.into() * size as i128;
    MPI_Aint::try_from(2 * bytes).map(|twice| twice / 2).map_err(|_| Error::TooLarge)
}

fn int(count: usize) -> Result<c_int, Error> {
    c_int::try_from(count).map_err(|_| Error::TooLarge)
}

/// `count` adjacent copies of `old`, whose extent is `extent`.
pub(super) fn contiguous(count: u64, old: Old<'_>, extent: MPI_Aint) -> Result<Owned, Error> {
    match c_int::try_from(count) {
        // SAFETY: the old type is live.
        Ok(count) => unsafe { Owned::new(|new| ffi::MPI_Type_contiguous(count, old.raw(), new)) },
        Err(_) => in_pieces(count, PIECE, extent, |count| contiguous(count, old, extent)),
    }
}

/// `count` copies of `old`, `stride` apart.
pub(super) fn vector(count: u64, stride: MPI_Aint, old: Old<'_>) -> Result<Owned, Error> {
    if stride == -1 && count > 1 {
        // Open MPI takes a stride of -1 to mean "the extent of the old type", and walks forwards.
        let few = |count| indexed_block(&[0, -1][..count as usize], old);
        return in_pieces(count, 2, stride, few);
    }
    match c_int::try_from(count) {
        // SAFETY: the old type is live.
        Ok(count) => unsafe {
            Owned::new(|new| ffi::MPI_Type_create_hvector(count, 1, stride, old.raw(), new))
        },
        Err(_) => in_pieces(count, PIECE, stride, |count| vector(count, stride, old)),
    }
}

/// `count` copies as whole pieces and a rest, given a constructor for up to `piece` copies.
fn in_pieces(
    count: u64,
    piece: u64,
    stride: MPI_Aint,
    few: impl Fn(u64) -> Result<Owned, Error>,
) -> Result<Owned, Error> {
    let whole = vector(count / piece, bytes(piece, stride)?, (&few(piece)?).into())?;
    match count % piece {
        0 => Ok(whole),
        rest => structure(&[0, bytes(count - rest, stride)?], &[&whole, &few(rest)?]),
    }
}

/// One copy of `old` at each offset.
pub(super) fn indexed_block(offsets: &[MPI_Aint], old: Old<'_>) -> Result<Owned, Error> {
    let (count, offsets) = (int(offsets.len())?, offsets.as_ptr());
    // SAFETY: the old type is live, and the array has `count` entries.
    unsafe {
        Owned::new(|new| ffi::MPI_Type_create_hindexed_block(count, 1, offsets, old.raw(), new))
    }
}

/// At each offset, that many adjacent copies of `old`.
pub(super) fn indexed(offsets: &[MPI_Aint], lens: &[c_int], old: Old<'_>) -> Result<Owned, Error> {
    let count = int(offsets.len().min(lens.len()))?;
    let (offsets, lens) = (offsets.as_ptr(), lens.as_ptr());
    // SAFETY: the old type is live, and both arrays have `count` entries.
    unsafe { Owned::new(|new| ffi::MPI_Type_create_hindexed(count, lens, offsets, old.raw(), new)) }
}

/// One copy of each type, at its offset.
pub(super) fn structure(offsets: &[MPI_Aint], types: &[&Owned]) -> Result<Owned, Error> {
    let count = int(offsets.len().min(types.len()))?;
    let handles: Vec<_> = types.iter().map(|old| old.raw()).collect();
    let ones = alloc::vec![1; types.len()];
    let (ones, offsets, handles) = (ones.as_ptr(), offsets.as_ptr(), handles.as_ptr());
    // SAFETY: the old types are live, and all arrays have `count` entries.
    unsafe { Owned::new(|new| ffi::MPI_Type_create_struct(count, ones, offsets, handles, new)) }
}

/// `old` with other bounds.
pub(super) fn resized(old: Old<'_>, lower: MPI_Aint, extent: MPI_Aint) -> Result<Owned, Error> {
    // SAFETY: the old type is live.
    unsafe { Owned::new(|new| ffi::MPI_Type_create_resized(old.raw(), lower, extent, new)) }
}

/// The bytes that a datatype selects, and the range in which they lie.
#[derive(Clone, Copy, Default)]
pub(super) struct Footprint {
    pub(super) size: MPI_Count,
    pub(super) start: MPI_Count,
    pub(super) len: MPI_Count,
}

/// What the library takes a datatype to cover.
pub(super) fn footprint(datatype: &Owned) -> Result<Footprint, Error> {
    let Footprint { mut size, mut start, mut len } = Footprint::default();
    // SAFETY: the type is live, and the three numbers are valid to write.
    unsafe {
        status(ffi::MPI_Type_size_x(datatype.raw(), &raw mut size))?;
        status(ffi::MPI_Type_get_true_extent_x(datatype.raw(), &raw mut start, &raw mut len))?;
    }
    Ok(Footprint { size, start, len })
}
