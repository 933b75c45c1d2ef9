//! A layout at one size, and those who compete on it.

use std::fmt::Display;
use std::hint::black_box;
use std::rc::Rc;
use std::slice;

use crate::Datatype;

/// A layout at one size.
pub struct Row {
    /// The bytes of data that the layout lies in.
    pub data_len: usize,
    pub element_sizes: ElementSizes,
    /// The selected bytes in packed order, against which every result is checked.
    pub runs: Vec<Run>,
    /// What a competent MPI user would write. A row without one has no MPI columns.
    pub datatype: Option<Datatype>,
    /// The datatype from the `mpi` crate's derive, where it can express the row.
    pub derived: Option<Datatype>,
    /// All but memcpy and MPI, which the suite adds.
    pub contenders: Vec<Contender>,
    /// Struct rows have none.
    pub run_time_list: Option<RunTimeList>,
}

/// The bytes of one element in each of a row's buffers.
#[derive(Clone, Copy)]
pub struct ElementSizes {
    pub data: usize,
    pub packed: usize,
}

/// What the report says about the list that a row compiles at run time.
pub struct RunTimeList {
    pub plan: Rc<dyn Display>,
    /// Whether the solver proved that the list's tree has the least cost.
    pub is_optimal: bool,
}

/// Rows that are summarized together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// The lists of applications, meshes, everyday shapes and element sizes.
    Classic,
    Fields,
    Nests,
    Trees,
    Structs,
}

impl Group {
    pub(crate) const ALL: [Self; 5] =
        [Self::Classic, Self::Fields, Self::Nests, Self::Trees, Self::Structs];
}

/// Contiguous bytes of the data.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: usize,
    pub len: usize,
}

/// The column that a contender is reported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// typerec, from literals or the derive.
    Typerec,
    /// typerec, from the same layout spelled with constants.
    Constants,
    /// typerec, from a tree compiled at run time.
    RunTime,
    /// The list of `Typerec`, moved in pieces.
    Pieces,
    /// The list of `RunTime`, moved in pieces.
    RunTimePieces,
    /// The list of `Typerec`, through `pack_with` and `unpack_with`.
    With,
    /// The list of `RunTime`, through the same.
    RunTimeWith,
    Hand,
    /// The hand loop, with the arithmetic of those closures.
    HandWith,
    /// An unchecked table of `u32` indices that is known only at run time.
    IndexTable,
    /// The index table, with the arithmetic of the closures.
    IndexTableWith,
    /// A call of memcpy for each run, from a table that is known only at run time.
    RunTable,
    Memcpy,
    OpenMpi,
    Mpich,
    /// The `mpi` crate's derive. Of two libraries, the faster is reported.
    MpiDerive,
    Wincode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Pack,
    Unpack,
}

impl Direction {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Pack => "pack",
            Self::Unpack => "unpack",
        }
    }
}

/// Moves between the data and the packed buffer, a given number of times.
type Repeat = dyn Fn(Direction, &mut [u8], &mut [u8], u64);

/// One way to pack and unpack a row.
pub struct Contender {
    pub(crate) role: Role,
    pub(crate) repeat: Box<Repeat>,
}

impl Contender {
    /// A contender that packs `D`s into `P`s.
    ///
    /// # Safety
    ///
    /// Any bytes must be a valid `D` and a valid `P`, and the alignment of each must divide both
    /// 64 and the row's element size for that buffer.
    pub unsafe fn new<D: 'static, P: 'static>(
        role: Role,
        pack: impl Fn(&[D], &mut [P]) + 'static,
        unpack: impl Fn(&[P], &mut [D]) + 'static,
    ) -> Self {
        let repeat = move |direction, data: &mut [u8], packed: &mut [u8], repeats| {
            // SAFETY: the buffers start whole elements after a multiple of 64, and the caller
            // vouches for the types.
            let (data, packed) = unsafe { (cast::<D>(data), cast::<P>(packed)) };
            match direction {
                Direction::Pack => repeat(&pack, data, packed, repeats),
                Direction::Unpack => repeat(&unpack, packed, data, repeats),
            }
        };
        Self { role, repeat: Box::new(repeat) }
    }

    /// A contiguous copy of as many bytes as are packed.
    pub(crate) fn memcpy() -> Self {
        let pack = |data: &[u8], packed: &mut [u8]| packed.copy_from_slice(&data[..packed.len()]);
        let unpack = |packed: &[u8], data: &mut [u8]| data[..packed.len()].copy_from_slice(packed);
        // SAFETY: both types are bytes.
        unsafe { Self::new(Role::Memcpy, pack, unpack) }
    }
}

/// All contenders go through this one loop and one indirect call, so none is hoisted out of it.
#[inline(never)]
fn repeat<S, T>(call: &dyn Fn(&[S], &mut [T]), from: &[S], to: &mut [T], repeats: u64) {
    let call = black_box(call);
    for _ in 0..repeats {
        call(from, to);
    }
}

unsafe fn cast<T>(bytes: &mut [u8]) -> &mut [T] {
    // SAFETY: the caller vouches for alignment and validity.
    unsafe { slice::from_raw_parts_mut(bytes.as_mut_ptr().cast(), bytes.len() / size_of::<T>()) }
}
