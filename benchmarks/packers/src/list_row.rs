//! The macros that spell a row for a displacement list.

/// Adds a row, given independent spellings of one layout over `$len` elements.
///
/// `hand` is the body of the hand loop, as [`hand_loop!`] takes it. It also gives the list that all
/// other contenders are checked against.
macro_rules! list_row {
    (
        $suite:expr, $name:expr, [$element:ty; $len:expr],
        layout: $layout:expr,
        $(constants: $constants:expr,)?
        hand: |$copy:ident| $hand:block,
        $(mpi: $datatype:expr $(,)?)?
    ) => {
        $suite.add(&$name, &|| {
            let hand = hand_loop!([$element; $len], |$copy| $hand);
            let mut row = crate::contenders::row::<$element>($len, &hand.indices);
            row.contenders.extend(hand.contenders);
            #[cfg(any(feature = "static", feature = "closures"))]
            {
                use typerec::layout;
                crate::contenders::add_static::<$element>(&mut row, $layout);
                $(#[cfg(feature = "static")]
                row.contenders.push(crate::contenders::whole::<$element>(
                    harness::Role::Constants,
                    std::rc::Rc::new($constants),
                ));)?
            }
            $(row.datatype = Some($datatype);)?
            row
        })
    };
}

/// A [`HandLoop`] over `$len` elements, in whose body `copy(start, len)` moves one run unchecked.
///
/// Every bound that is known while compiling is a constant there, so short runs become plain moves
/// and long ones calls of memcpy.
macro_rules! hand_loop {
    ([$element:ty; $len:expr], |$copy:ident| $hand:block) => {{
        let mut indices = Vec::new();
        let mut $copy = |start: usize, len: usize| {
            assert!(start + len <= $len, "the hand loop leaves the data");
            crate::list_row::note_run(&mut indices, start, len);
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
        // SAFETY: the elements are numbers or arrays of them.
        let contender = unsafe { harness::Contender::new(harness::Role::Hand, pack, unpack) };
        let contenders = vec![
            contender,
            #[cfg(feature = "closures")]
            hand_loop_with!($element, |$copy| $hand),
        ];
        crate::list_row::HandLoop { indices, contenders }
    }};
}

/// A hand loop, and the indices that it visits.
pub struct HandLoop {
    pub indices: Vec<u32>,
    /// The copy, and with the feature `closures` the sum.
    pub contenders: Vec<harness::Contender>,
}

/// Appends the indices of a run. It is not inlined, so that the loops around it compile quickly.
#[inline(never)]
pub fn note_run(indices: &mut Vec<u32>, start: usize, len: usize) {
    indices.extend(start as u32..(start + len) as u32);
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
