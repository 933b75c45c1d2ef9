//! Tilings that flatten short inner loops into a table of offsets.
//!
//! A loop of 1,000 cells at a stride of 19, around the body `{1, 7, 9}`, would start an inner loop
//! for every three elements. Its tile is instead the table `1, 7, 9, 20, 26, 28, …` for some dozens
//! of cells, which the kernel goes through without a branch.

use super::{Kind, Tiling, best_period};
use crate::exec::cycles;
use crate::exec::moves::{MAX_MOVES, Move, Moves, Side};
use crate::exec::nest::Nest;
use crate::exec::schedule::{Calls, Schedule};
use crate::exec::tiled::Tile;
use crate::exec::transfer::Transfer;
use crate::kernel::portable::run_table_kernel;
use crate::kernel::{Offset, Table};

/// The longest run that gains from a table. A longer one takes longer than any loop takes to start.
const MAX_BLOCK: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct TableTile {
    pub entries: usize,
    /// The bytes of each entry. Longer runs of the body are cut into several.
    block: usize,
    /// The lowest offset in the data, and the bytes from there to the end of the highest entry.
    lowest: isize,
    span: usize,
}

/// The tiling whose table has the body and as many of the innermost loops as fit.
pub(in crate::exec) const fn propose<'a>(nest: &Nest<'a>) -> Option<Tiling<'a>> {
    let (transfer, mut loops, data) = (nest.transfer, nest.loops, data_side(nest.transfer));
    let block = common_block(nest);
    let mut entries = nest.body_bytes() / block;
    if !nest.has_packed_side || block > MAX_BLOCK || entries > MAX_MOVES {
        return None;
    }
    let mut lowest = data.of(transfer.offset(nest.body.lowest(), 0));
    let mut span = transfer.bytes((nest.body.highest() - nest.body.lowest()) as u64 + 1);
    let mut i = 0;
    while i < loops.len && (i == 0 || loops.list[i - 1].period == loops.list[i - 1].count) {
        let period = best_period(loops.list[i].count, MAX_MOVES / entries, entries, 4);
        let reach = data.of(loops.list[i].stride) * (period - 1) as isize;
        (lowest, span) = (lowest + if reach < 0 { reach } else { 0 }, span + reach.unsigned_abs());
        (loops.list[i].period, entries, i) = (period, entries * period, i + 1);
    }
    if span / transfer.size > u32::MAX as usize {
        return None;
    }
    let schedule = if nest.is_disjoint {
        Schedule::for_cache(loops, Calls::EachTile)
    } else {
        Schedule::in_order(loops, Calls::EachTile)
    };
    let tile_cycles = entries as f32 * (cycles::run(block) + cycles::LOOKUP);
    // The table goes through its loops in their own order, and so meets the same cache misses.
    let cycles = schedule.cycles(tile_cycles, cycles::CALL, 0.0) + super::listed::misses(nest);
    Some(Tiling::new(
        nest,
        Kind::Table(TableTile { entries, block, lowest, span }),
        schedule,
        cycles,
    ))
}

const fn data_side(transfer: Transfer) -> Side {
    if transfer.packs { Side::Source } else { Side::Target }
}

/// The greatest length that divides those of all runs of the body.
const fn common_block(nest: &Nest<'_>) -> usize {
    if nest.body.is_run() {
        return nest.body_bytes();
    }
    let mut moves = Moves::NONE;
    moves.set(nest.body, nest.transfer);
    let (mut block, mut i) = (0, 0);
    while i < moves.len {
        let mut other = moves.list[i].bytes;
        while other != 0 {
            (block, other) = (other, block % other);
        }
        i += 1;
    }
    block
}

impl TableTile {
    pub const fn write(self, tiling: &Tiling<'_>, words: &mut [i64]) {
        let (transfer, data) = (tiling.transfer, data_side(tiling.transfer));
        let packed = if transfer.packs { Side::Target } else { Side::Source };
        let mut moves = Moves::NONE;
        moves.set(tiling.body, transfer);
        // Moves that rise in the packed buffer are in the order of the list.
        super::expand(&mut moves, tiling.schedule.loops, packed);
        let (mut entry, mut i) = (0, 0);
        while i < moves.len {
            let Move { offset, bytes } = moves.list[i];
            let (start, mut within) = ((data.of(offset) - self.lowest) as usize, 0);
            while within < bytes {
                words[entry / 2] |= (((start + within) / transfer.size) as i64) << (entry % 2 * 32);
                (entry, within) = (entry + 1, within + self.block);
            }
            i += 1;
        }
    }

    pub const fn finish(self, transfer: Transfer, words: &[i64]) -> Tile<'_> {
        let table = Table {
            start: 0,
            end: self.entries,
            offsets: words.split_at(self.entries.div_ceil(2)).0,
            scale: transfer.size,
            ends: &[],
            bytes: self.block,
            readable: if transfer.gaps_are_inert { self.span } else { 0 },
        };
        let origin = Offset::directed(self.lowest, 0, transfer.packs);
        Tile::Table { copy: run_table_kernel(self.block, transfer.packs), table, origin }
    }
}
