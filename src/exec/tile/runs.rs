//! Tilings for the strided kernel, whose tile is just the body.
//!
//! If the body has several runs, the kernel makes one pass over a batch of repetitions for each. The
//! body `{0, 5..9}` in a loop is thus copied as a column of single elements and a column of fours.

use super::{Kind, Tiling};
use crate::exec::cycles;
use crate::exec::moves::{Move, Moves};
use crate::exec::nest::Nest;
use crate::exec::schedule::{Calls, Schedule};
use crate::exec::tiled::Tile;
use crate::exec::transfer::Transfer;
use crate::kernel::Offset;
use crate::kernel::portable::strided_kernel;

/// The most runs in the body.
const MAX_PASSES: usize = 32;
/// The fewest turns that repay the start of the kernel's inner loop.
const MIN_TURNS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct RunsTile {
    pub moves: usize,
}

/// The loops in their own order, if the body is one run.
pub(in crate::exec) const fn in_order<'a>(nest: &Nest<'a>) -> Option<Tiling<'a>> {
    if !nest.body.is_run() {
        return None;
    }
    let schedule = Schedule::in_order(nest.loops, Calls::PLAIN);
    Some(tiling(nest, schedule, 1, cycles::run(nest.body_bytes())))
}

/// The loops in the order that suits the cache.
pub(in crate::exec) const fn reordered<'a>(nest: &Nest<'a>) -> Option<Tiling<'a>> {
    let least_loops = if nest.body.is_run() { 2 } else { 0 };
    if !nest.is_disjoint || nest.loops.len < least_loops || nest.body.runs() > MAX_PASSES as u64 {
        return None;
    }
    let (mut passes, mut body_cycles) = (1, cycles::run(nest.body_bytes()));
    if !nest.body.is_run() {
        let mut moves = Moves::NONE;
        moves.set(nest.body, nest.transfer);
        (passes, body_cycles) = (0, 0.0);
        while passes < moves.len {
            // The stores of one pass are never adjacent.
            body_cycles += cycles::run(moves.list[passes].bytes) + cycles::SCATTERED_STORE / 2.0;
            passes += 1;
        }
    }
    let schedule = Schedule::for_cache(
        nest.loops,
        Calls::TwoLoops { passes, pass_bytes: nest.body_bytes() / passes, min_turns: MIN_TURNS },
    );
    Some(tiling(nest, schedule, passes, body_cycles))
}

const fn tiling<'a>(
    nest: &Nest<'a>,
    schedule: Schedule,
    moves: usize,
    body_cycles: f32,
) -> Tiling<'a> {
    let passes = moves as f32;
    let cycles = schedule.cycles(body_cycles, passes * cycles::CALL, passes * cycles::LOOP_START);
    Tiling::new(nest, Kind::Runs(RunsTile { moves }), schedule, cycles)
}

impl RunsTile {
    pub const fn write(self, tiling: &Tiling<'_>, moves: &mut [Move]) {
        if tiling.body.is_run() {
            moves[0] =
                Move { offset: Offset::ZERO, bytes: tiling.transfer.bytes(tiling.body.len()) };
        } else {
            let mut all = Moves::NONE;
            all.set(tiling.body, tiling.transfer);
            moves.copy_from_slice(all.list.split_at(self.moves).0);
        }
    }

    pub const fn finish(self, transfer: Transfer, moves: &[Move]) -> Tile<'_> {
        let gaps_are_inert = transfer.gaps_are_inert;
        match moves {
            &[Move { bytes, .. }] => {
                Tile::Run { copy: strided_kernel(bytes), bytes, gaps_are_inert }
            }
            _ => Tile::Runs { moves },
        }
    }
}
