//! The contenders that any displacement list has: typerec's lists, and the two tables.

use std::rc::Rc;

use harness::{Contender, ElementSizes, Role, Row, Run, RunTimeList};
use typerec::prelude::*;
use typerec::{CompiledList, Options, reconstruct};

use crate::closures::{self, Arithmetic};

const PIECE_BYTES: usize = 8 << 10;
/// Shorter lists are not timed in pieces.
const LEAST_BYTES_FOR_PIECES: usize = 32 << 10;

/// The solver gets these steps and some for each displacement, so that solving a row takes less
/// time than measuring it. The report names the rows whose tree is not proved within them.
const BASE_BUDGET: u64 = 20_000_000;
const BUDGET_PER_DISPLACEMENT: u64 = 100;

/// An element of a list row.
///
/// # Safety
///
/// Any bytes must be a valid value, and the alignment must be at most 64.
pub unsafe trait Number: Arithmetic + 'static {}

macro_rules! numbers {
    ($($number:ty)*) => {$(
        // SAFETY: any bytes are a primitive number.
        unsafe impl Number for $number {}
    )*};
}
numbers!(u8 u16 i16 u32 i32 u64 f32 f64);
// SAFETY: an array has no padding, and the alignment of its elements.
unsafe impl<T: Number, const N: usize> Number for [T; N] {}

/// A row that selects `indices` of `len` elements, with the contenders that learn them at run time.
pub fn row<T: Number>(len: usize, indices: &[u32]) -> Row {
    assert!(indices.iter().all(|&index| (index as usize) < len), "the list leaves the data");
    let spans = spans(indices);
    let size = size_of::<T>();
    let in_bytes =
        |span: &Span| Run { start: span.start as usize * size, len: span.len as usize * size };
    let runs = spans.iter().map(in_bytes).collect();
    let (list, is_optimal) = compile(indices);
    let mut contenders = vec![
        index_table::<T>(indices.into()),
        run_table::<T>(spans),
        whole::<T>(Role::RunTime, list.clone()),
    ];
    contenders.extend(pieces::<T>(Role::RunTimePieces, list.clone()));
    #[cfg(feature = "closures")]
    contenders.extend([
        closures::of_list::<T>(Role::RunTimeWith, list.clone()),
        // SAFETY: the indices were checked above.
        unsafe { closures::index_table::<T>(indices.into()) },
    ]);
    Row {
        data_len: len * size,
        element_sizes: ElementSizes { data: size, packed: size },
        runs,
        datatype: None,
        derived: None,
        contenders,
        run_time_list: Some(RunTimeList { plan: list, is_optimal }),
    }
}

/// Adds the contenders of a list from `layout!`.
pub fn add_static<T: Number>(row: &mut Row, list: impl List + 'static) {
    let list = Rc::new(list);
    #[cfg(feature = "pieces")]
    row.contenders.extend(pieces::<T>(Role::Pieces, list.clone()));
    #[cfg(feature = "closures")]
    row.contenders.push(closures::of_list::<T>(Role::With, list.clone()));
    #[cfg(feature = "static")]
    row.contenders.push(whole::<T>(Role::Typerec, list));
}

/// The list as a program gets it that learns its flat displacements at run time, and whether its
/// tree is proved to have the least cost.
fn compile(indices: &[u32]) -> (Rc<CompiledList>, bool) {
    let displacements: Vec<_> = indices.iter().map(|&index| i64::from(index)).collect();
    let budget = BASE_BUDGET + BUDGET_PER_DISPLACEMENT * indices.len() as u64;
    let solution = reconstruct(&displacements, &Options::new().budget(budget)).unwrap();
    (Rc::new(CompiledList::new(solution.tree()).unwrap()), solution.is_optimal())
}

pub fn contender<T: Number>(
    role: Role,
    pack: impl Fn(&[T], &mut [T]) + 'static,
    unpack: impl Fn(&[T], &mut [T]) + 'static,
) -> Contender {
    // SAFETY: `Number` vouches for the type, whose size is the row's element size.
    unsafe { Contender::new(role, pack, unpack) }
}

/// typerec on a whole list, through its checked interface.
pub fn whole<T: Number>(role: Role, list: Rc<impl List + 'static>) -> Contender {
    let twin = list.clone();
    let pack = move |data: &[T], packed: &mut [T]| {
        list.pack(data, packed).unwrap();
    };
    let unpack = move |packed: &[T], data: &mut [T]| {
        twin.unpack(packed, data).unwrap();
    };
    contender(role, pack, unpack)
}

/// typerec on one piece of a list after another, each at its own place in the packed buffer.
fn pieces<T: Number>(role: Role, list: Rc<impl List + 'static>) -> Option<Contender> {
    if list.len() * size_of::<T>() < LEAST_BYTES_FOR_PIECES {
        return None;
    }
    let (twin, step) = (list.clone(), PIECE_BYTES / size_of::<T>());
    let pack = move |data: &[T], packed: &mut [T]| {
        for (i, piece) in packed.chunks_mut(step).enumerate() {
            list.pack_range(data, i * step..i * step + piece.len(), piece).unwrap();
        }
    };
    let unpack = move |packed: &[T], data: &mut [T]| {
        for (i, piece) in packed.chunks(step).enumerate() {
            twin.unpack_range(piece, data, i * step..i * step + piece.len()).unwrap();
        }
    };
    Some(contender(role, pack, unpack))
}

fn index_table<T: Number>(table: Rc<[u32]>) -> Contender {
    let twin = table.clone();
    let pack = move |data: &[T], packed: &mut [T]| {
        for (value, &index) in packed.iter_mut().zip(&*table) {
            // SAFETY: `row` checked the indices against the length of the data.
            *value = unsafe { *data.get_unchecked(index as usize) };
        }
    };
    let unpack = move |packed: &[T], data: &mut [T]| {
        for (value, &index) in packed.iter().zip(&*twin) {
            // SAFETY: as for `pack`.
            unsafe { *data.get_unchecked_mut(index as usize) = *value };
        }
    };
    contender(Role::IndexTable, pack, unpack)
}

/// A run of consecutive indices.
struct Span {
    start: u32,
    len: u32,
}

/// Splits `indices` into runs that are as long as they can be.
fn spans(indices: &[u32]) -> Rc<[Span]> {
    let runs = indices.chunk_by(|a, b| a + 1 == *b);
    runs.map(|run| Span { start: run[0], len: run.len() as u32 }).collect()
}

fn run_table<T: Number>(table: Rc<[Span]>) -> Contender {
    let twin = table.clone();
    let pack = move |data: &[T], packed: &mut [T]| {
        let mut next = packed.as_mut_ptr();
        for &Span { start, len } in &*table {
            // SAFETY: `row` checked the runs against the data, and they size the packed buffer.
            unsafe {
                next.copy_from_nonoverlapping(data.as_ptr().add(start as usize), len as usize);
                next = next.add(len as usize);
            }
        }
    };
    let unpack = move |packed: &[T], data: &mut [T]| {
        let mut next = packed.as_ptr();
        for &Span { start, len } in &*twin {
            // SAFETY: as for `pack`.
            unsafe {
                next.copy_to_nonoverlapping(data.as_mut_ptr().add(start as usize), len as usize);
                next = next.add(len as usize);
            }
        }
    };
    contender(Role::RunTable, pack, unpack)
}
