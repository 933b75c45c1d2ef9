//! A row for a displacement list.

use std::rc::Rc;

use typerec::{CompiledList, Options, reconstruct};

/// Adds a row, given three independent spellings of one layout over `$len` elements.
///
/// `hand` is the body of the hand loop, in which `copy(start, len)` moves one run with no checks.
/// Every bound that is known while compiling is a constant there, so short runs become plain moves
/// and long ones calls of memcpy.
macro_rules! list_row {
    (
        $suite:expr, $name:expr, [$element:ty; $len:expr],
        layout: $layout:expr,
        $(constants: $constants:expr,)?
        hand: |$copy:ident| $hand:block,
        mpi: $datatype:expr $(,)?
    ) => {
        $suite.add(&$name, &|| {
            let mut runs = Vec::new();
            let mut $copy = |start: usize, len: usize| {
                assert!(start + len <= $len, "the hand loop leaves the data");
                let size = size_of::<$element>();
                runs.push(harness::Run { start: start * size, len: len * size });
            };
            $hand;
            let pack = |data: &[$element], packed: &mut [$element]| {
                let (data, mut next) = (data.as_ptr(), packed.as_mut_ptr());
                // SAFETY: the runs were checked above, and the buffers are sized by them.
                let mut $copy = |start: usize, len: usize| unsafe {
                    crate::list_row::copy(data.add(start), next, len);
                    next = next.add(len);
                };
                $hand
            };
            let unpack = |packed: &[$element], data: &mut [$element]| {
                let (data, mut next) = (data.as_mut_ptr(), packed.as_ptr());
                // SAFETY: as for `pack`.
                let mut $copy = |start: usize, len: usize| unsafe {
                    crate::list_row::copy(next, data.add(start), len);
                    next = next.add(len);
                };
                $hand
            };
            let contenders = vec![
                // SAFETY: the elements are numbers or arrays of them.
                unsafe { harness::Contender::new(harness::Role::Hand, pack, unpack) },
                list_contender!(Typerec, $element, $layout),
                $(list_contender!(Constants, $element, $constants),)?
                #[cfg(feature = "run-time")]
                list_contender!(RunTime, $element, crate::list_row::compile::<$element>(&runs)),
            ];
            let data_len = $len * size_of::<$element>();
            harness::Row { data_len, runs, datatype: $datatype, derived: None, contenders }
        })
    };
}

/// typerec on a layout, through its checked interface.
macro_rules! list_contender {
    ($role:ident, $element:ty, $layout:expr) => {{
        let (layout, twin) = {
            let layout = $layout;
            (Clone::clone(&layout), layout)
        };
        let pack = move |data: &[$element], packed: &mut [$element]| {
            layout.pack(data, packed).unwrap();
        };
        let unpack = move |packed: &[$element], data: &mut [$element]| {
            twin.unpack(packed, data).unwrap();
        };
        // SAFETY: the elements are numbers or arrays of them.
        unsafe { harness::Contender::new(harness::Role::$role, pack, unpack) }
    }};
}

/// The columns of a square matrix.
macro_rules! transpose {
    ($suite:ident, $name:expr, $element:ty, $n:tt) => {
        list_row! {
            $suite, $name, [$element; $n * $n],
            layout: layout![for j in 0..$n { for i in 0..$n { $n * i + j } }],
            hand: |copy| {
                for j in 0..$n {
                    for i in 0..$n {
                        copy($n * i + j, 1);
                    }
                }
            },
            mpi: <$element>::datatype()
                .vector($n, 1, $n)
                .resized(size_of::<$element>())
                .contiguous($n),
        }
    };
}

/// `$n` blocks at a stride.
macro_rules! strided {
    ($suite:ident, $name:expr, $element:ty, $n:tt, block $block:tt, stride $stride:tt) => {
        list_row! {
            $suite, $name, [$element; $stride * $n],
            layout: layout![for i in 0..$n { $stride * i..$stride * i + $block }],
            hand: |copy| {
                for i in 0..$n {
                    copy($stride * i, $block);
                }
            },
            mpi: <$element>::datatype().vector($n, $block, $stride),
        }
    };
}

/// Single elements that a table picks from `$len`.
macro_rules! picked {
    ($suite:ident, $name:expr, $element:ty, $len:tt, $table:tt) => {{
        const TABLE: &[u32] = &$table;
        list_row! {
            $suite, $name, [$element; $len],
            layout: layout![$table],
            hand: |copy| {
                for &index in TABLE {
                    copy(index as usize, 1);
                }
            },
            mpi: <$element>::datatype().indexed_block(1, crate::list_row::scaled(TABLE, 1)),
        }
    }};
}

/// One run of a hand loop. A single element is an assignment, which the compiler can vectorize.
///
/// # Safety
///
/// As for [`std::ptr::copy_nonoverlapping`].
#[inline(always)]
pub unsafe fn copy<T: Copy>(from: *const T, to: *mut T, len: usize) {
    // SAFETY: the caller vouches for both sides.
    unsafe { if len == 1 { *to = *from } else { to.copy_from_nonoverlapping(from, len) } }
}

/// The numbers of a table, as MPI displacements.
pub fn scaled(table: &[u32], factor: usize) -> impl Iterator<Item = usize> {
    table.iter().map(move |&index| factor * index as usize)
}

/// The layout as a program gets it that learns its flat list of displacements at run time.
pub fn compile<T>(runs: &[harness::Run]) -> Rc<CompiledList> {
    let size = size_of::<T>();
    let elements = runs.iter().flat_map(|run| run.start / size..(run.start + run.len) / size);
    let displacements: Vec<_> = elements.map(|element| element as i64).collect();
    let solution = reconstruct(&displacements, &Options::new()).unwrap();
    Rc::new(CompiledList::new(solution.tree()).unwrap())
}
