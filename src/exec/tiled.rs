//! Running a tiling: its loops, and the kernel for its tile.

use super::moves::Move;
use super::schedule::Batch;
use crate::kernel::portable::{RunTableKernel, StridedKernel, strided_kernel};
use crate::kernel::shuffle::Window;
use crate::kernel::transpose::Matrix;
use crate::kernel::{Cursor, Loop, Offset, Table};

/// The fewest turns of the inner loop for which a shuffle aligns its stores.
const MIN_ALIGNED_TURNS: usize = 16;
/// The most loops of a tiling whose outermost count can be changed.
const MAX_RESIZED_LOOPS: usize = 4;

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
        copy: unsafe fn(&[Window], &Loop, &Loop, Cursor),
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
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn copy(&self, inner: &Loop, middle: &Loop, cursor: Cursor) {
        // SAFETY: each kernel gets the tables that were made for it.
        unsafe {
            match self {
                Self::Run { copy, bytes, gaps_are_inert } => {
                    copy(*bytes, *gaps_are_inert, inner, middle, cursor);
                }
                Self::Shuffle { copy, windows, .. } => copy(windows, inner, middle, cursor),
                _ if inner.count == inner.period && middle.count == 1 => self.copy_once(cursor),
                _ => self.copy_in_loops(inner, middle, cursor),
            }
        }
    }

    /// Like [`copy`](Self::copy), for the tiles whose kernel does not run both loops in one call.
    unsafe fn copy_in_loops(&self, inner: &Loop, middle: &Loop, cursor: Cursor) {
        // SAFETY: the caller vouches for every turn, and each move is a run of the tile.
        unsafe {
            if let Self::Runs { moves } = self {
                for &Move { offset, bytes } in *moves {
                    strided_kernel(bytes)(bytes, false, inner, middle, cursor.at(offset));
                }
            } else {
                middle
                    .for_each_turn(cursor, |row| inner.for_each_turn(row, |at| self.copy_once(at)));
            }
        }
    }

    /// Like [`copy`](Self::copy), for one tile.
    #[inline(always)]
    unsafe fn copy_once(&self, cursor: Cursor) {
        // SAFETY: the caller vouches for the tile.
        unsafe {
            match self {
                Self::Table { copy, table, origin } => copy(table, cursor.at(*origin)),
                Self::Transpose { copy, matrix } => copy(matrix, cursor),
                Self::Mask { copy, mask } => copy(mask, cursor),
                _ => self.copy_in_loops(&Loop::ONCE, &Loop::ONCE, cursor),
            }
        }
    }
}

/// A tiling that is ready to run.
#[derive(Clone, Copy)]
pub(super) struct Tiled<'a> {
    tile: Tile<'a>,
    /// At least two, the innermost first.
    loops: &'a [Loop],
    batch: Batch,
    /// The greatest count of the inner loop that goes to the kernel in one call, as it is.
    max_direct_count: usize,
    /// The place of the nest's outermost loop, if its count can be changed, and its least count.
    outermost: Option<usize>,
    min_count: usize,
}

impl<'a> Tiled<'a> {
    pub const fn new(
        tile: Tile<'a>,
        loops: &'a [Loop],
        batch: Batch,
        outermost: Option<usize>,
        min_count: usize,
    ) -> Self {
        let mut max_direct_count = if batch.middle < loops[1].count { 0 } else { batch.inner };
        if matches!(tile, Tile::Shuffle { alignment: 1.., .. })
            && max_direct_count > MIN_ALIGNED_TURNS * loops[0].period
        {
            max_direct_count = MIN_ALIGNED_TURNS * loops[0].period;
        }
        let (outermost, min_count) = match outermost {
            Some(place) if loops.len() <= MAX_RESIZED_LOOPS => {
                let period = loops[place].period;
                (Some(place), if period > min_count { period } else { min_count })
            }
            _ => (None, usize::MAX),
        };
        Self { tile, loops, batch, max_direct_count, outermost, min_count }
    }

    /// Copies the nest.
    ///
    /// # Safety
    ///
    /// The processor has the instruction set that the tiling was chosen for, and the cursor is valid
    /// for the nest.
    #[inline(always)]
    pub unsafe fn copy(&self, cursor: Cursor) {
        // SAFETY: these are the loops of the nest.
        unsafe { self.copy_loops(self.loops, cursor) }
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
        let Some(place) = self.outermost.filter(|_| count >= self.min_count) else { return false };
        let loops: [Loop; MAX_RESIZED_LOOPS] = core::array::from_fn(|i| {
            let each = self.loops.get(i).copied().unwrap_or(Loop::ONCE);
            Loop { count: if i == place { count } else { each.count }, ..each }
        });
        // SAFETY: the count is at least a period, and the caller vouches for the repetitions.
        unsafe { self.copy_loops(&loops[..self.loops.len()], cursor) };
        true
    }

    #[inline(always)]
    unsafe fn copy_loops(&self, loops: &[Loop], cursor: Cursor) {
        // SAFETY: both ways visit every turn of the loops.
        unsafe {
            match loops {
                [inner, middle] if inner.count <= self.max_direct_count => {
                    self.tile.copy(inner, middle, cursor);
                }
                _ => self.copy_outer_loops(loops, cursor),
            }
        }
    }

    /// Like [`copy_loops`](Self::copy_loops), for more loops than one call of the kernel takes.
    unsafe fn copy_outer_loops(&self, loops: &[Loop], cursor: Cursor) {
        // SAFETY: each call gets some turns of the loops, and together they get all.
        unsafe {
            match loops {
                [inner, middle] => {
                    let (inner, cursor) = self.align(*inner, middle, cursor);
                    middle.for_each_batch(self.batch.middle, cursor, |middle, cursor| {
                        inner.for_each_batch(self.batch.inner, cursor, |inner, cursor| {
                            self.tile.copy(&inner, &middle, cursor);
                        });
                    });
                }
                [inside @ .., outer] => {
                    outer.for_each_turn(cursor, |at| self.copy_loops(inside, at))
                }
                [] => {}
            }
        }
    }

    /// A vector that is stored across two cache lines takes twice as long. If the stores of a long
    /// shuffle can be brought onto the lines, this copies its first period, and gives the rest of the
    /// inner loop, which starts again within that period.
    #[inline]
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
