//! Running a tiling: its loops, and the kernel for its tile.

use super::moves::Move;
use super::schedule::{Batch, Schedule};
use crate::kernel::portable::{RunTableKernel, StridedKernel, copy_run, strided_kernel};
use crate::kernel::shuffle::{ShuffleFunction, Window};
use crate::kernel::transpose::Matrix;
use crate::kernel::{Cursor, Loop, Offset, Table};

/// The fewest turns of the inner loop for which a shuffle aligns its stores.
const MIN_ALIGNED_TURNS: usize = 64;

/// A kernel, with the tables for one tile.
#[derive(Clone, Copy)]
pub(super) enum Tile<'a> {
    /// One run.
    Run {
        copy: StridedKernel,
        bytes: usize,
        gaps_are_inert: bool,
    },
    /// Several runs, with a pass for each.
    Runs {
        moves: &'a [Move],
    },
    /// Runs of one length, whose offsets count from `origin`.
    Table {
        copy: RunTableKernel,
        table: Table<'a>,
        origin: Offset,
    },
    /// If `alignment` is not 0, every turn keeps the target's alignment to so many bytes.
    Shuffle {
        copy: ShuffleFunction,
        windows: &'a [Window],
        alignment: usize,
    },
    Transpose {
        copy: unsafe fn(&Matrix<'_>, Cursor),
        matrix: Matrix<'a>,
    },
    Mask {
        copy: unsafe fn(&[i64], Cursor),
        mask: &'a [i64],
    },
}

impl Tile<'_> {
    /// Copies the tile at each turn of two loops.
    ///
    /// # Safety
    ///
    /// The processor has the kernel's instruction set, and the cursor is valid for all those tiles.
    unsafe fn copy(&self, inner: &Loop, middle: &Loop, cursor: Cursor) {
        #[inline(never)]
        fn for_each_tile(inner: &Loop, middle: &Loop, cursor: Cursor, copy: impl Fn(Cursor)) {
            middle.for_each_turn(cursor, |row| inner.for_each_turn(row, &copy));
        }
        // SAFETY: each kernel gets the tables that were made for it, at every turn.
        unsafe {
            match self {
                Self::Run { copy, bytes, gaps_are_inert } => {
                    copy(*bytes, *gaps_are_inert, inner, middle, cursor);
                }
                Self::Runs { moves } => {
                    for &Move { offset, bytes } in *moves {
                        strided_kernel(bytes)(bytes, false, inner, middle, cursor.at(offset));
                    }
                }
                Self::Shuffle { copy, windows, .. } => copy(windows, inner, middle, cursor),
                Self::Table { copy, table, origin } => {
                    for_each_tile(inner, middle, cursor, |at| copy(table, at.at(*origin)))
                }
                Self::Transpose { copy, matrix } => {
                    for_each_tile(inner, middle, cursor, |at| copy(matrix, at))
                }
                Self::Mask { copy, mask } => {
                    for_each_tile(inner, middle, cursor, |at| copy(mask, at))
                }
            }
        }
    }
}

/// A tiling that is ready to run.
#[derive(Clone, Copy)]
pub(super) struct Tiled<'a> {
    /// What [`copy`](Self::copy) calls. For a short list, most of the time goes into reaching the
    /// kernel, so this takes the shortest way that the tiling allows.
    entry: unsafe fn(&Tiled<'_>, Cursor),
    tile: Tile<'a>,
    /// The two innermost loops, and the others from the inside out.
    inner: Loop,
    middle: Loop,
    outer: &'a [Loop],
    batch: Batch,
    /// The greatest count of the inner loop that needs neither batches nor aligning.
    max_direct_count: usize,
    /// The place of the nest's outermost loop, from 0 for `inner`, and its least count.
    outermost: usize,
    min_count: usize,
}

impl<'a> Tiled<'a> {
    /// `outermost` is the place of the nest's outermost loop, unless that lies wholly in the tile.
    pub const fn new(
        tile: Tile<'a>,
        schedule: &Schedule,
        outer: &'a [Loop],
        outermost: Option<usize>,
        min_count: usize,
    ) -> Self {
        let (inner, middle, batch) = (schedule.get(0), schedule.get(1), schedule.batch);
        let mut max_direct_count = batch.inner;
        if matches!(tile, Tile::Shuffle { alignment: 1.., .. })
            && max_direct_count > MIN_ALIGNED_TURNS * inner.period
        {
            max_direct_count = MIN_ALIGNED_TURNS * inner.period;
        }
        let is_direct =
            outer.is_empty() && inner.count <= max_direct_count && middle.count <= batch.middle;
        let entry = match tile {
            Tile::Run { .. } if schedule.active == 0 => Self::one_run,
            Tile::Table { .. } if schedule.active == 0 => Self::one_table,
            Tile::Run { .. } | Tile::Shuffle { .. } if is_direct => Self::one_call,
            _ => Self::all_loops,
        };
        let (outermost, min_count) = match outermost {
            // A loop outside the two innermost can only get another count if it is the last.
            Some(place) if place < 2 || place + 1 == schedule.active => {
                let period = schedule.get(place).period;
                (place, if period > min_count { period } else { min_count })
            }
            // No count reaches a `min_count` of `usize::MAX`, so `copy_some` always declines.
            _ => (0, usize::MAX),
        };
        Self { entry, tile, inner, middle, outer, batch, max_direct_count, outermost, min_count }
    }
}

impl Tiled<'_> {
    /// Copies the nest.
    ///
    /// # Safety
    ///
    /// The processor has the instruction set that the tiling was chosen for, and the cursor is valid
    /// for the nest. The private functions below need the same, for the loops that they run.
    #[inline(always)]
    pub unsafe fn copy(&self, cursor: Cursor) {
        // SAFETY: `new` chose an entry that suits this tiling.
        unsafe { (self.entry)(self, cursor) }
    }

    /// Copies `count` repetitions of the nest's outermost loop, if the tiling can and gains by it,
    /// and says whether it did.
    ///
    /// # Safety
    ///
    /// As for [`copy`](Self::copy), with that count. If it is more than the nest's own, the
    /// repetitions do not overlap at the target.
    #[inline(always)]
    pub unsafe fn copy_some(&self, count: usize, cursor: Cursor) -> bool {
        let gains = count >= self.min_count;
        if gains {
            // SAFETY: the count is at least a period, and the caller vouches for the repetitions.
            unsafe { self.copy_with_count(count, cursor) };
        }
        gains
    }

    unsafe fn copy_with_count(&self, count: usize, cursor: Cursor) {
        let (inner, middle) = (&self.inner, &self.middle);
        // SAFETY: these are the loops of the nest, of which the outermost has the count.
        unsafe {
            match (self.outermost, self.outer) {
                (2.., [outer @ .., last]) => Loop { count, ..*last }
                    .for_each_turn(cursor, |cursor| self.copy_loops(inner, middle, outer, cursor)),
                (0, outer) => self.copy_loops(&Loop { count, ..*inner }, middle, outer, cursor),
                (_, outer) => self.copy_loops(inner, &Loop { count, ..*middle }, outer, cursor),
            }
        }
    }

    unsafe fn one_run(this: &Tiled<'_>, cursor: Cursor) {
        if let Tile::Run { bytes, .. } = this.tile {
            // SAFETY: the nest is this run.
            unsafe { copy_run(bytes, cursor) }
        }
    }

    unsafe fn one_table(this: &Tiled<'_>, cursor: Cursor) {
        if let Tile::Table { copy, table, origin } = &this.tile {
            // SAFETY: the nest is this table.
            unsafe { copy(table, cursor.at(*origin)) }
        }
    }

    unsafe fn one_call(this: &Tiled<'_>, cursor: Cursor) {
        let (inner, middle) = (&this.inner, &this.middle);
        // SAFETY: the nest is the tile in these two loops.
        unsafe {
            match this.tile {
                Tile::Run { copy, bytes, gaps_are_inert } => {
                    copy(bytes, gaps_are_inert, inner, middle, cursor)
                }
                Tile::Shuffle { copy, windows, .. } => copy(windows, inner, middle, cursor),
                _ => this.tile.copy(inner, middle, cursor),
            }
        }
    }

    unsafe fn all_loops(this: &Tiled<'_>, cursor: Cursor) {
        // SAFETY: these are the loops of the nest.
        unsafe { this.copy_loops(&this.inner, &this.middle, this.outer, cursor) }
    }

    #[inline]
    unsafe fn copy_loops(&self, inner: &Loop, middle: &Loop, outer: &[Loop], cursor: Cursor) {
        // SAFETY: each way visits every turn of the loops.
        unsafe {
            if let [outer @ .., last] = outer {
                self.copy_outer_loop(inner, middle, outer, last, cursor);
            } else if inner.count <= self.max_direct_count && middle.count <= self.batch.middle {
                self.tile.copy(inner, middle, cursor);
            } else {
                self.copy_batches(inner, middle, cursor);
            }
        }
    }

    #[inline(never)]
    unsafe fn copy_outer_loop(
        &self,
        inner: &Loop,
        middle: &Loop,
        outer: &[Loop],
        last: &Loop,
        cursor: Cursor,
    ) {
        // SAFETY: each turn is the loops inside.
        last.for_each_turn(cursor, |cursor| unsafe {
            self.copy_loops(inner, middle, outer, cursor)
        });
    }

    #[inline(never)]
    unsafe fn copy_batches(&self, inner: &Loop, middle: &Loop, cursor: Cursor) {
        // SAFETY: each call gets some turns of the loops, and together they get all.
        unsafe {
            let (inner, cursor) = self.align(*inner, middle, cursor);
            middle.for_each_batch(self.batch.middle, cursor, |middle, cursor| {
                inner.for_each_batch(self.batch.inner, cursor, |inner, cursor| {
                    self.tile.copy(&inner, &middle, cursor);
                });
            });
        }
    }

    /// A vector that is stored across two cache lines takes twice as long. If the stores of a long
    /// shuffle can be brought onto the lines, this copies its first period, and gives the rest of the
    /// inner loop, which starts again within that period.
    #[inline(always)]
    unsafe fn align(&self, inner: Loop, middle: &Loop, cursor: Cursor) -> (Loop, Cursor) {
        if let Tile::Shuffle { copy, windows: windows @ [first, ..], alignment: width @ 1.. } =
            self.tile
            && inner.count >= MIN_ALIGNED_TURNS * inner.period
        {
            let address = cursor.target.addr().wrapping_add_signed(first.target);
            let (mut gap, stride) =
                (address.wrapping_neg() & (width - 1), inner.stride.target as usize);
            while gap != 0 && gap < stride * inner.period && gap <= 8 * width {
                if gap.is_multiple_of(stride) {
                    // SAFETY: these are the first turns of the inner loop.
                    unsafe {
                        copy(windows, &Loop { count: inner.period, ..inner }, middle, cursor)
                    };
                    return inner.skip(gap / stride, cursor);
                }
                gap += width;
            }
        }
        (inner, cursor)
    }
}
