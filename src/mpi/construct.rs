//! MPI's datatype constructors, for counts of any size. Distances are in bytes.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::ffi::c_int;
use core::ops::Range;

use mpi::ffi::{self, MPI_Aint, MPI_Count, MPI_Datatype};
use mpi::traits::{AsRaw, Equivalence};
use typerec_core::input::shape::Scalar;

use super::Error;
use super::library::{Datatype, OwnedDatatype, status};

/// The size of the chunks into which a count past `i32` is split.
const CHUNK: u64 = 1 << 30;

/// The predefined datatype of a scalar.
pub(super) fn predefined(scalar: Scalar) -> MPI_Datatype {
    let datatype = match scalar {
        Scalar::Bool => bool::equivalent_datatype(),
        Scalar::U8 => u8::equivalent_datatype(),
        Scalar::U16 => u16::equivalent_datatype(),
        Scalar::U32 => u32::equivalent_datatype(),
        Scalar::U64 => u64::equivalent_datatype(),
        Scalar::I8 => i8::equivalent_datatype(),
        Scalar::I16 => i16::equivalent_datatype(),
        Scalar::I32 => i32::equivalent_datatype(),
        Scalar::I64 => i64::equivalent_datatype(),
        Scalar::F32 => f32::equivalent_datatype(),
        Scalar::F64 => f64::equivalent_datatype(),
    };
    datatype.as_raw()
}

/// A datatype to build on, which MPI calls the old type. The borrow keeps it alive.
#[derive(Clone, Copy)]
pub(super) enum OldType<'a> {
    Predefined(Scalar),
    Derived(&'a OwnedDatatype),
    Committed(&'a Datatype),
}

impl OldType<'_> {
    pub(super) fn raw(self) -> MPI_Datatype {
        match self {
            Self::Predefined(scalar) => predefined(scalar),
            Self::Derived(owned) => owned.raw(),
            Self::Committed(datatype) => datatype.as_raw(),
        }
    }
}

impl<'a> From<&'a OwnedDatatype> for OldType<'a> {
    fn from(owned: &'a OwnedDatatype) -> Self {
        Self::Derived(owned)
    }
}

/// `elements * size` as an MPI address. It must fit in half the range of an address, so that the
/// library can add two such numbers without overflow.
pub(super) fn bytes(elements: impl Into<i128>, size: MPI_Aint) -> Result<MPI_Aint, Error> {
    let twice = elements.into().checked_mul(2 * size as i128).ok_or(Error::TooLarge)?;
    MPI_Aint::try_from(twice).map(|twice| twice / 2).map_err(|_| Error::TooLarge)
}

fn int(count: usize) -> Result<c_int, Error> {
    c_int::try_from(count).map_err(|_| Error::TooLarge)
}

/// `count` adjacent copies of `old`, whose extent is `extent`.
pub(super) fn contiguous(
    count: u64,
    old: OldType<'_>,
    extent: MPI_Aint,
) -> Result<OwnedDatatype, Error> {
    match c_int::try_from(count) {
        // SAFETY: the old type is live.
        Ok(count) => unsafe {
            OwnedDatatype::new(|new| ffi::MPI_Type_contiguous(count, old.raw(), new))
        },
        Err(_) => in_chunks(count, CHUNK, extent, |count| contiguous(count, old, extent)),
    }
}

/// `count` adjacent scalars.
pub(super) fn scalars(count: usize, scalar: Scalar) -> Result<OwnedDatatype, Error> {
    contiguous(count as u64, OldType::Predefined(scalar), bytes(scalar.size() as u64, 1)?)
}

/// `count` copies of `old`, `stride` apart.
pub(super) fn vector(
    count: u64,
    stride: MPI_Aint,
    old: OldType<'_>,
) -> Result<OwnedDatatype, Error> {
    if stride == -1 && count > 1 {
        // Open MPI takes a stride of -1 to mean "the extent of the old type", and walks forwards.
        let build_chunk = |count| indexed_block(&[0, -1][..count as usize], old);
        return in_chunks(count, 2, stride, build_chunk);
    }
    match c_int::try_from(count) {
        // SAFETY: the old type is live.
        Ok(count) => unsafe {
            OwnedDatatype::new(|new| ffi::MPI_Type_create_hvector(count, 1, stride, old.raw(), new))
        },
        Err(_) => in_chunks(count, CHUNK, stride, |count| vector(count, stride, old)),
    }
}

/// `count` copies, `stride` apart, as a vector of whole chunks followed by the remaining copies.
/// `build_chunk` builds any number of copies up to `chunk`.
fn in_chunks(
    count: u64,
    chunk: u64,
    stride: MPI_Aint,
    build_chunk: impl Fn(u64) -> Result<OwnedDatatype, Error>,
) -> Result<OwnedDatatype, Error> {
    let whole = vector(count / chunk, bytes(chunk, stride)?, (&build_chunk(chunk)?).into())?;
    match count % chunk {
        0 => Ok(whole),
        rest => structure(&[
            Member::Derived { offset: 0, datatype: whole.into() },
            Member::Derived {
                offset: bytes(count - rest, stride)?,
                datatype: build_chunk(rest)?.into(),
            },
        ]),
    }
}

/// One copy of `old` at each offset.
pub(super) fn indexed_block(
    offsets: &[MPI_Aint],
    old: OldType<'_>,
) -> Result<OwnedDatatype, Error> {
    let (count, offsets) = (int(offsets.len())?, offsets.as_ptr());
    // SAFETY: the old type is live, and the array has `count` entries.
    unsafe {
        OwnedDatatype::new(|new| {
            ffi::MPI_Type_create_hindexed_block(count, 1, offsets, old.raw(), new)
        })
    }
}

/// At each offset, that many adjacent copies of `old`.
pub(super) fn indexed(
    offsets: &[MPI_Aint],
    lens: &[c_int],
    old: OldType<'_>,
) -> Result<OwnedDatatype, Error> {
    let count = int(offsets.len().min(lens.len()))?;
    let (offsets, lens) = (offsets.as_ptr(), lens.as_ptr());
    // SAFETY: the old type is live, and both arrays have `count` entries.
    unsafe {
        OwnedDatatype::new(|new| {
            ffi::MPI_Type_create_hindexed(count, lens, offsets, old.raw(), new)
        })
    }
}

/// One block of a [`structure`].
pub(super) enum Member {
    /// `len` adjacent scalars.
    Scalars { offset: MPI_Aint, len: c_int, scalar: Scalar },
    /// One copy of a datatype.
    Derived { offset: MPI_Aint, datatype: Rc<OwnedDatatype> },
}

/// The members, one after another.
pub(super) fn structure(members: &[Member]) -> Result<OwnedDatatype, Error> {
    let (offsets, lens, types): (Vec<_>, Vec<_>, Vec<_>) = members
        .iter()
        .map(|member| match *member {
            Member::Scalars { offset, len, scalar } => (offset, len, predefined(scalar)),
            Member::Derived { offset, ref datatype } => (offset, 1, datatype.raw()),
        })
        .collect();
    let count = int(members.len())?;
    let (offsets, lens, types) = (offsets.as_ptr(), lens.as_ptr(), types.as_ptr());
    // SAFETY: the old types are live, and all arrays have `count` entries.
    unsafe {
        OwnedDatatype::new(|new| ffi::MPI_Type_create_struct(count, lens, offsets, types, new))
    }
}

/// `old` with a lower bound of 0 and the given extent.
///
/// There is no parameter for the lower bound because of ROMIO, which is the MPI-IO layer of MPICH
/// and one of Open MPI's two. It adds a resized type's lower bound to every displacement. It also
/// misreads many types that have resized members, so only a whole datatype should be resized.
pub(super) fn resized(old: OldType<'_>, extent: MPI_Aint) -> Result<OwnedDatatype, Error> {
    // SAFETY: the old type is live.
    unsafe { OwnedDatatype::new(|new| ffi::MPI_Type_create_resized(old.raw(), 0, extent, new)) }
}

/// The bounds of a datatype, as `MPI_Type_get_extent` gives them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bounds {
    pub(super) lower: MPI_Aint,
    pub(super) extent: MPI_Aint,
}

impl Bounds {
    pub(super) fn of(datatype: OldType<'_>) -> Result<Self, Error> {
        let Self { mut lower, mut extent } = Self::default();
        // SAFETY: the type is live, and both numbers are valid to write.
        status(unsafe {
            ffi::MPI_Type_get_extent(datatype.raw(), &raw mut lower, &raw mut extent)
        })?;
        Ok(Self { lower, extent })
    }
}

/// A datatype that has bounds and selects nothing.
pub(super) fn empty(Bounds { lower, extent }: Bounds) -> Result<OwnedDatatype, Error> {
    let nothing = scalars(0, Scalar::U8)?;
    // SAFETY: the old type is live.
    unsafe {
        OwnedDatatype::new(|new| ffi::MPI_Type_create_resized(nothing.raw(), lower, extent, new))
    }
}

/// `old` with `offset` added to its displacements and bounds.
pub(super) fn shifted(old: OwnedDatatype, offset: MPI_Aint) -> Result<OwnedDatatype, Error> {
    if offset == 0 { Ok(old) } else { indexed_block(&[offset], (&old).into()) }
}

/// Checks that the library takes `datatype` to select `size` bytes, all of them in `range`.
///
/// The data was checked against a tree or a shape, but the library reads and writes by the
/// datatype. Memory safety thus needs the two to agree.
pub(super) fn check_footprint(
    datatype: &OwnedDatatype,
    size: MPI_Aint,
    range: Range<MPI_Aint>,
) -> Result<(), Error> {
    let (mut found_size, mut start, mut len): (MPI_Count, MPI_Count, MPI_Count) = (0, 0, 0);
    // SAFETY: the type is live, and the three numbers are valid to write.
    unsafe {
        status(ffi::MPI_Type_size_x(datatype.raw(), &raw mut found_size))?;
        status(ffi::MPI_Type_get_true_extent_x(datatype.raw(), &raw mut start, &raw mut len))?;
    }
    let is_within =
        start >= range.start as MPI_Count && start.saturating_add(len) <= range.end as MPI_Count;
    let is_right = found_size == size as MPI_Count && (size == 0 || is_within);
    if is_right { Ok(()) } else { Err(Error::WrongDatatype) }
}
