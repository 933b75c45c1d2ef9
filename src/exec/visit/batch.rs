//! The loops that call a closure on a batch of runs.
//!
//! Each closure gets its own copy of this code, so there is little of it: a loop for runs at a
//! stride and one for runs from a table, each for the lengths 1 to 6 and for any length, and one
//! loop for runs of varying length.
//!
//! Each loop is a small function that is never inlined. LLVM vectorizes a short run only if it knows
//! that the target is apart from what the closure has captured. It learns that from a function's
//! parameters, and loses track of it in a function that uses them too often.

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

/// Stands for a length of runs that is not a constant.
const ANY: usize = 0;

/// Visits all runs of a batch.
///
/// # Safety
///
/// The batch's position is valid for it.
#[inline]
pub(super) unsafe fn visit<V: Visitor>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    batch: &Batch<'_>,
) {
    let function = match batch.runs {
        Runs::Ragged { .. } => ragged::<V>,
        Runs::Strided { len, .. } | Runs::Table { len, .. } => match len {
            1 => equal::<V, 1>,
            2 => equal::<V, 2>,
            3 => equal::<V, 3>,
            4 => equal::<V, 4>,
            5 => equal::<V, 5>,
            6 => equal::<V, 6>,
            _ => equal::<V, ANY>,
        },
    };
    // SAFETY: the caller vouches for the batch, and the function is that for its runs.
    unsafe { function(source, target, visitor, batch) }
}

impl Batch<'_> {
    /// The index in the data of the first element of each copy, plus `bias`.
    #[inline(always)]
    fn starts(&self, bias: i64) -> impl Iterator<Item = usize> {
        let (first, stride) = (self.at.plus(bias, 0).data, self.stride as usize);
        (0..self.count).map(move |i| first.wrapping_add(i.wrapping_mul(stride)))
    }
}

/// Like [`visit`], for runs that all have the length `LEN`, unless that is [`ANY`].
#[inline(never)]
unsafe fn equal<V: Visitor, const LEN: usize>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    batch: &Batch<'_>,
) {
    let mut at = batch.at;
    match batch.runs {
        Runs::Strided { count, stride, len } => {
            let len = if LEN == ANY { len } else { LEN };
            for start in batch.starts(0) {
                let mut left = count;
                at.data = start;
                // Single elements go four at a time, so that the packed side can move as a vector.
                while LEN == 1 && left >= 4 {
                    for _ in 0..4 {
                        // SAFETY: this is the next run.
                        unsafe { visit_run(source, target, visitor, 1, at) };
                        at = at.plus(stride, 1);
                    }
                    left -= 4;
                }
                for _ in 0..left {
                    // SAFETY: this is the next run.
                    unsafe { visit_run(source, target, visitor, len, at) };
                    at = at.plus(stride, len);
                }
            }
        }
        Runs::Table { offsets, bias, len } => {
            let len = if LEN == ANY { len } else { LEN };
            for lowest in batch.starts(bias) {
                for offset in offsets.iter() {
                    at.data = lowest.wrapping_add(offset as usize);
                    // SAFETY: this is the next run.
                    unsafe { visit_run(source, target, visitor, len, at) };
                    at.packed += len;
                }
            }
        }
        Runs::Ragged { .. } => unreachable!("these runs have no one length"),
    }
}

/// Like [`visit`], for runs of varying length.
#[inline(never)]
unsafe fn ragged<V: Visitor>(
    source: &[V::Source],
    target: &mut [V::Target],
    visitor: &mut V,
    batch: &Batch<'_>,
) {
    let Runs::Ragged { offsets, bias, ends } = batch.runs else {
        unreachable!("these runs have one length")
    };
    let mut at = batch.at;
    for lowest in batch.starts(bias) {
        let mut done = 0;
        for (offset, end) in offsets.iter().zip(ends.iter()) {
            let len = (end - done) as usize;
            at.data = lowest.wrapping_add(offset as usize);
            // SAFETY: this is the next run.
            unsafe { visit_run(source, target, visitor, len, at) };
            (at.packed, done) = (at.packed + len, end);
        }
    }
}
