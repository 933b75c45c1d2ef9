//! Tilings for the transposing kernel.
//!
//! The *rows* of the tile come from loops that together cover adjacent bytes at the target, and its
//! *columns* from other loops that do so at the source. For a matrix, each is one period of one loop.
//! For the bit reversal of 1,024 elements, which is ten loops of two, each is five whole loops.

use super::{Kind, Tiling, best_period, expand};
use crate::exec::cycles;
use crate::exec::moves::{Moves, Side};
use crate::exec::nest::{Loops, Nest};
use crate::exec::schedule::{Calls, Schedule};
use crate::exec::tiled::Tile;
use crate::kernel::transpose::{Matrix, TransposeKernel};
use crate::kernel::{LINE, Loop};

/// The most rows, and the most columns, in a tile.
const MAX_SIDE: usize = 64;
/// The most rows in a flat tile, unless its columns are then shorter than a cache line.
const FLAT_ROWS: usize = 16;
/// The largest matrix that stays in the L2 cache together with its copy.
const MAX_CACHED_BYTES: usize = 512 << 10;
/// The entries that a tile should have, unless its rows are then shorter than a cache line.
const AREA: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct TransposeTile {
    kernel: TransposeKernel,
    pub rows: usize,
    pub columns: usize,
}

/// Loops that cover adjacent entries on one side.
struct Chain {
    side: Side,
    /// The entries that it covers so far.
    len: usize,
    can_grow: bool,
}

impl Chain {
    /// Takes one period of the free loop that continues the chain, up to `most` entries in all.
    const fn grow(&mut self, loops: &mut Loops, entry_bytes: usize, most: usize, block: usize) {
        let mut i = 0;
        while i < loops.len && most >= 2 * self.len {
            let each = &mut loops.list[i];
            if each.period == 1
                && self.side.of(each.stride).unsigned_abs() == entry_bytes * self.len
            {
                each.period = best_period(each.count, most / self.len, self.len, block);
                (self.len, self.can_grow) = (self.len * each.period, each.period == each.count);
                return;
            }
            i += 1;
        }
        self.can_grow = false;
    }
}

/// The tiling by one kernel, if the nest transposes entries of its size.
pub(in crate::exec) const fn propose<'a>(
    nest: &Nest<'a>,
    kernel: TransposeKernel,
) -> Option<Tiling<'a>> {
    let entry_bytes = kernel.entry_bytes;
    if !nest.is_disjoint || !nest.body.is_run() || nest.body_bytes() != entry_bytes {
        return None;
    }
    let (mut loops, is_tall) = (nest.loops, suits_tall_tile(nest, entry_bytes));
    let mut rows = Chain { side: Side::Target, len: 1, can_grow: true };
    let mut columns = Chain { side: Side::Source, len: 1, can_grow: true };
    // A loop may continue both chains, so the shorter one chooses first.
    while rows.can_grow || columns.can_grow {
        if rows.can_grow && (rows.len <= columns.len || !columns.can_grow) {
            let most = if is_tall { most_beside(columns.len) } else { FLAT_ROWS };
            rows.grow(&mut loops, entry_bytes, at_least_a_line(most, entry_bytes), kernel.rows);
        } else {
            let most = at_least_a_line(most_beside(rows.len), entry_bytes);
            columns.grow(&mut loops, entry_bytes, most, kernel.columns);
        }
    }
    let (rows, columns) = (rows.len, columns.len);
    if rows < kernel.rows || columns < kernel.columns {
        return None;
    }
    let mut schedule = Schedule::for_cache(loops, Calls::EachTile);
    if !is_tall {
        schedule.follow(Side::Source);
    }
    let strips = rows.div_ceil(kernel.rows) as f32;
    let strip_cycles = columns.div_ceil(kernel.columns) as f32 * kernel.cycles + cycles::LOOP_START;
    let cycles = schedule.cycles(strips * strip_cycles, cycles::CALL, 0.0);
    Some(Tiling::new(
        nest,
        Kind::Transpose(TransposeTile { kernel, rows, columns }),
        schedule,
        cycles,
    ))
}

/// Whether a tile should be tall, with many rows, so that it writes whole cache lines.
///
/// A large matrix is faster with flat tiles, each beside the last in the source. The processor then
/// reads a few rows straight through, and prefetches them. That leaves a line of each column half
/// written until the next rows come. Those lines are lost if the columns lie a multiple of a large
/// power of two apart, since they then compete for a few sets of the cache.
const fn suits_tall_tile(nest: &Nest<'_>, entry_bytes: usize) -> bool {
    let (mut bytes, mut is_crowded, mut i) = (entry_bytes, false, 0);
    while i < nest.loops.len {
        let Loop { count, stride, .. } = nest.loops.list[i];
        is_crowded |= stride.source.unsigned_abs() == entry_bytes && stride.target % 1024 == 0;
        (bytes, i) = (bytes.saturating_mul(count), i + 1);
    }
    is_crowded || bytes <= MAX_CACHED_BYTES
}

/// The most entries on one side of a tile, if the other side has `len`.
const fn most_beside(len: usize) -> usize {
    if len > AREA / MAX_SIDE { AREA / len } else { MAX_SIDE }
}

const fn at_least_a_line(entries: usize, entry_bytes: usize) -> usize {
    if entries * entry_bytes < LINE { LINE / entry_bytes } else { entries }
}

impl TransposeTile {
    /// Writes the offsets of the rows, and then those of the columns.
    pub const fn write(self, tiling: &Tiling<'_>, offsets: &mut [isize]) {
        let (mut row_loops, mut column_loops) = (tiling.schedule.loops, tiling.schedule.loops);
        let mut i = 0;
        while i < row_loops.len {
            // The nest is disjoint, so only the loops of the rows have strides this short.
            if row_loops.list[i].stride.target.unsigned_abs() < self.rows * self.kernel.entry_bytes
            {
                column_loops.list[i].period = 1;
            } else {
                row_loops.list[i].period = 1;
            }
            i += 1;
        }
        let mut rows = Moves::NONE;
        rows.set(tiling.body, tiling.transfer);
        let mut columns = Moves::NONE;
        columns.copy_from(&rows);
        expand(&mut rows, row_loops, Side::Target);
        expand(&mut columns, column_loops, Side::Source);
        assert!(rows.len == self.rows && columns.len == self.columns);
        let mut i = 0;
        while i < offsets.len() {
            offsets[i] = if i < self.rows {
                rows.list[i].offset.source + columns.list[0].offset.source
            } else {
                columns.list[i - self.rows].offset.target + rows.list[0].offset.target
            };
            i += 1;
        }
    }

    pub const fn finish(self, offsets: &[isize]) -> Tile<'_> {
        let (rows, columns) = offsets.split_at(self.rows);
        Tile::Transpose { copy: self.kernel.copy, matrix: Matrix { rows, columns } }
    }
}
