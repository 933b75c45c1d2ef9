//! Tilings that permute a few whole vectors, for the square form of the shuffle kernel.
//!
//! Interleaving three planes of `f32` takes one vector of 16 pixels from each plane, and gives three
//! vectors at the target. Every target vector needs every source vector, so a shuffle that builds them
//! one by one would load each source three times. The square form loads each once.

use super::shuffle::{CONTROL_CYCLES, MIN_TURNS, ROW_CYCLES, ShuffleTile, TargetVector};
use super::{Kind, Tiling, expand};
use crate::exec::cycles;
use crate::exec::moves::{MAX_MOVES, Moves, Side};
use crate::exec::nest::{Loops, Nest};
use crate::exec::schedule::{Calls, Schedule};
use crate::kernel::Offset;
use crate::kernel::shuffle::{MAX_SQUARE, ShuffleKernel, Window};

/// The tiling, if a few turns of the nest are whole vectors on both sides.
pub(in crate::exec) const fn propose<'a>(
    nest: &Nest<'a>,
    kernel: ShuffleKernel,
) -> Option<Tiling<'a>> {
    let (width, bytes, mut loops) = (kernel.target_width, nest.body_bytes(), nest.loops);
    if kernel.square.is_none() || !nest.is_disjoint || !nest.body.is_run() || bytes >= width / 2 {
        return None;
    }
    if !fill_vectors(&mut loops, Side::Target, bytes, width)
        || !fill_vectors(&mut loops, Side::Source, bytes, width)
    {
        return None;
    }
    let (mut runs, mut i) = (1_usize, 0);
    while i < loops.len {
        (runs, i) = (runs.saturating_mul(loops.list[i].period), i + 1);
    }
    // Filling the source may have left the last vector of the target in part.
    let (vectors, rest) = (runs.saturating_mul(bytes) / width, runs.saturating_mul(bytes) % width);
    if runs > MAX_MOVES || rest != 0 || vectors < 2 || vectors > MAX_SQUARE {
        return None;
    }
    let mut moves = Moves::NONE;
    moves.set(nest.body, nest.transfer);
    expand(&mut moves, loops, Side::Target);
    if whole_vectors(&mut moves, width).is_none()
        || whole_vectors(swap_sides(&mut moves), width).is_none()
    {
        return None;
    }
    let calls = Calls::TwoLoops { passes: 1, pass_bytes: vectors * width, min_turns: MIN_TURNS };
    let (schedule, side) = (Schedule::for_cache(loops, calls), vectors as f32);
    // Loads and stores overlap with the permutations, of which one takes two sources.
    let permutations = side * (side - 1.0) * kernel.window_cycles / 2.0;
    let accesses = side * kernel.store_cycles;
    let tile_cycles = side + if permutations > accesses { permutations } else { accesses };
    let cycles =
        schedule.cycles(tile_cycles, cycles::CALL + side * side * CONTROL_CYCLES, ROW_CYCLES);
    let tile = ShuffleTile { kernel, windows: vectors * vectors };
    Some(Tiling::new(nest, Kind::Square(tile), schedule, cycles))
}

/// Raises the periods of the loops that cover adjacent bytes on one side, until those bytes are whole
/// vectors. It says whether they are.
const fn fill_vectors(loops: &mut Loops, side: Side, mut bytes: usize, width: usize) -> bool {
    let mut i = 0;
    while i < loops.len && !bytes.is_multiple_of(width) {
        let each = &mut loops.list[i];
        if side.of(each.stride).unsigned_abs() == bytes {
            let needed = width >> bytes.trailing_zeros();
            let period = if each.count < needed { each.count } else { needed };
            each.period = if period > each.period { period } else { each.period };
            (bytes, i) = (bytes * period, 0);
        } else {
            i += 1;
        }
    }
    bytes.is_multiple_of(width)
}

/// Turns the moves into those of the other direction.
const fn swap_sides(moves: &mut Moves) -> &mut Moves {
    let mut i = 0;
    while i < moves.len {
        let Offset { source, target } = moves.list[i].offset;
        moves.list[i].offset = Offset { source: target, target: source };
        i += 1;
    }
    moves
}

/// Sorts the moves by their target, and gives where its vectors start, if all are whole and none
/// overlap. The moves are shorter than a vector, and have the bytes of at most [`MAX_SQUARE`] whole ones.
const fn whole_vectors(moves: &mut Moves, width: usize) -> Option<[isize; MAX_SQUARE]> {
    if moves.sort_by_target() < 0 {
        return None;
    }
    let (mut starts, mut bytes, mut i) = ([0; MAX_SQUARE], 0, 0);
    while i < moves.len {
        let (target, vector, within) = (moves.list[i].offset.target, bytes / width, bytes % width);
        if within == 0 {
            starts[vector] = target;
        } else if target != starts[vector] + within as isize {
            return None;
        }
        if within + moves.list[i].bytes > width {
            starts[vector + 1] = starts[vector] + width as isize;
        }
        (bytes, i) = (bytes + moves.list[i].bytes, i + 1);
    }
    Some(starts)
}

/// Writes a window for each source vector of each target vector.
pub(super) const fn write(tile: ShuffleTile, tiling: &Tiling<'_>, windows: &mut [Window]) {
    let (width, vectors) = (tile.kernel.target_width, tile.windows.isqrt());
    let mut moves = Moves::NONE;
    moves.set(tiling.body, tiling.transfer);
    expand(&mut moves, tiling.schedule.loops, Side::Target);
    let sources = whole_vectors(swap_sides(&mut moves), width).unwrap();
    let (targets, extent) = (whole_vectors(swap_sides(&mut moves), width).unwrap(), moves.extent());
    let (run_bytes, mut i) = (moves.list[0].bytes, 0);
    while i < windows.len() {
        let first_move = i / vectors * width / run_bytes;
        let rest = moves.list.split_at(moves.len).0.split_at(first_move).1;
        let vector = TargetVector::new(rest, targets[i / vectors], width);
        windows[i] = vector.window(sources[i % vectors], tile.kernel, extent);
        i += 1;
    }
}
