//! The loops that call a closure on a batch of runs.
//!
//! Each closure gets its own copy of this code, so there is little of it: a loop for runs at a
//! stride and one for runs from a table, each for the lengths 1 to 4 and for any length, and one
//! loop for runs of varying length.

use typerec_core::plan::Column;

use super::{Position, Visitor, visit_run};

/// `count` copies of some runs, `stride` elements apart.
pub(super) struct Batch<'a> {
    pub at: Position,
    pub count: usize,
    pub stride: i64,
    pub runs: Runs<'a>,
}

/// The runs in one copy of a [`Batch`].
#[derive(Clone, Copy)]
pub(super) enum Runs<'a> {
    /// `count` runs of `len` elements, `stride` apart.
    Strided { count: usize, stride: i64, len: usize },
    /// Runs of `len` elements, each at `bias` plus an offset.
    Table { offsets: Entries<'a>, bias: i64, len: usize },
    /// Runs at `bias` plus an offset. `ends` counts the elements up to the end of each.
    Ragged { offsets: Entries<'a>, bias: i64, ends: Entries<'a> },
}

/// Numbers of 32 bits, in the order of a plan's columns.
#[derive(Clone, Copy)]
pub(super) struct Entries<'a> {
    halves: &'a [u32],
    count: usize,
}

impl<'a> Entries<'a> {
    /// Where the `i`-th entry is stored. A column fills each word from its low end, which is the
    /// word's second half on a big-endian target.
    #[inline(always)]
    pub const fn place(i: usize) -> usize {
        i ^ cfg!(target_endian = "big") as usize
    }

    /// The first `count` entries, of which the `i`-th is at `place(i)`.
    #[inline]
    pub const fn new(halves: &'a [u32], count: usize) -> Self {
        assert!(count.next_multiple_of(2) <= halves.len());
        Self { halves, count }
    }

    /// The first `count` entries of a column of 32 bits.
    #[inline]
    pub const fn of(Column { words, bits }: Column<'a>, count: usize) -> Self {
        assert!(bits == 32);
        // SAFETY: each word is two valid and aligned numbers of 32 bits.
        Self::new(
            unsafe { core::slice::from_raw_parts(words.as_ptr().cast(), 2 * words.len()) },
            count,
        )
    }

    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = u32> {
        // SAFETY: `new` checked that the places of all entries exist.
        (0..self.count).map(move |i| unsafe { *self.halves.get_unchecked(Self::place(i)) })
    }
}

/// Visits all runs of a batch. It is never inlined, so that its slices stay known to be apart.
///
/// # Safety
///
/// The batch's position is valid for it.
#[inline(never)]
pub(super) unsafe fn visit<V: Visitor>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    batch: &Batch<'_>,
) {
    let Batch { at: Position { data, mut packed }, count: copies, stride: step, runs } = *batch;
    // Runs `$body` for each copy, with `$first` as the index of its first element.
    macro_rules! each_copy {
        (|$first:ident| $body:block) => {{
            let mut $first = data;
            for _ in 0..copies {
                $body
                $first = $first.wrapping_add(step as usize);
            }
        }};
    }
    // Runs `$body` with `$len` as a constant, if that is so short that a loop would cost more than it.
    macro_rules! with_length {
        ($len:ident, $body:expr) => {
            match $len {
                1 => {
                    let $len = 1;
                    $body
                }
                2 => {
                    let $len = 2;
                    $body
                }
                3 => {
                    let $len = 3;
                    $body
                }
                4 => {
                    let $len = 4;
                    $body
                }
                _ => $body,
            }
        };
    }
    macro_rules! run {
        ($data:expr, $len:expr) => {{
            let (at, len) = (Position { data: $data, packed }, $len);
            // SAFETY: the run is one of the batch.
            unsafe { visit_run(source, target, visitor, len, at) };
            packed += len;
        }};
    }
    match runs {
        Runs::Strided { count, stride, len } => with_length!(
            len,
            each_copy!(|first| {
                let mut start = first;
                for _ in 0..count {
                    run!(start, len);
                    start = start.wrapping_add(stride as usize);
                }
            })
        ),
        Runs::Table { offsets, bias, len } => with_length!(
            len,
            each_copy!(|first| {
                let lowest = first.wrapping_add(bias as usize);
                for offset in offsets.iter() {
                    run!(lowest.wrapping_add(offset as usize), len);
                }
            })
        ),
        Runs::Ragged { offsets, bias, ends } => each_copy!(|first| {
            let (lowest, mut done) = (first.wrapping_add(bias as usize), 0);
            for (offset, end) in offsets.iter().zip(ends.iter()) {
                run!(lowest.wrapping_add(offset as usize), (end - done) as usize);
                done = end;
            }
        }),
    }
}
