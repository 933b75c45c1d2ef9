//! Tilings for the shuffle kernel.
//!
//! The tile takes the loops that advance least at the target, until it fills a vector or a few. Its
//! bytes are dealt into target vectors from left to right. The source bytes of each are then covered
//! by as few windows as possible, also from left to right.
//!
//! To pack RGB out of RGBA with vectors of 64 bytes, three periods are tried: 21 pixels fill a target
//! vector but need two windows, 16 pixels fill one window, and 64 pixels fill three target vectors
//! exactly.

use super::{Best, Kind, Tiling, expand};
use crate::exec::cycles;
use crate::exec::moves::{Extent, MAX_MOVES, Move, Moves, Side};
use crate::exec::nest::{Key, Loops, Nest};
use crate::exec::schedule::{Calls, Schedule};
use crate::exec::tiled::Tile;
use crate::kernel::shuffle::{
    MAX_SOURCES, MAX_WIDTH, ShuffleFunction, ShuffleKernel, UNSELECTED, Window,
};
use crate::kernel::{Loop, Offset};

/// The most windows in a tile.
pub(super) const MAX_WINDOWS: usize = 64;
/// The most target vectors that a period may take in order to fill them exactly.
const MAX_EXACT_VECTORS: usize = 8;
/// The fewest turns that repay the start of the kernel's inner loop.
pub(super) const MIN_TURNS: usize = 3;
/// The cycles to start a pass for one target vector, and to load the control of one window.
const PASS_CYCLES: f32 = 8.0;
pub(super) const CONTROL_CYCLES: f32 = 1.5;
/// The cycles to start the kernel's inner loop.
pub(super) const ROW_CYCLES: f32 = 2.0;

#[derive(Clone, Copy)]
pub(super) struct ShuffleTile {
    pub kernel: ShuffleKernel,
    pub windows: usize,
}

/// Has `best` consider the tilings by a shuffle kernel, if the runs are short and close enough for one.
pub(in crate::exec) const fn propose<'a>(
    nest: &Nest<'a>,
    kernel: ShuffleKernel,
    best: &mut Best<'a>,
) {
    if !may_suit(nest, kernel) || least_cycles(nest, kernel) >= best.cycles {
        return;
    }
    let mut moves = Moves::NONE;
    moves.set(nest.body, nest.transfer);
    let (mut loops, mut i) = (nest.loops, 0);
    loops.sort(Key::Stride(Side::Target));
    // Loops that span at most two vectors go into the tile whole.
    while i < loops.len
        && let Loop { count, stride, .. } = loops.list[i]
        && count * stride.target.unsigned_abs() <= 2 * kernel.target_width
        && count * moves.len <= MAX_MOVES
    {
        loops.list[i].period = count;
        moves.repeat(loops.list[i], Side::Target);
        i += 1;
    }
    if i == loops.len {
        return best.consider(tiling(nest, kernel, &loops, &mut moves));
    }
    let (periods, mut tried) = (periods(kernel, &moves, loops.list[i], nest.body.is_run()), 0);
    let mut repeated = Moves::NONE;
    while tried < periods.len() {
        let period = periods[tried];
        if period > 0 && (tried == 0 || period != periods[0]) && (tried < 2 || period != periods[1])
        {
            repeated.copy_from(&moves);
            loops.list[i].period = period;
            repeated.repeat(loops.list[i], Side::Target);
            best.consider(tiling(nest, kernel, &loops, &mut repeated));
        }
        tried += 1;
    }
}

/// The time that a shuffle would take if all its vectors were full on both sides.
const fn least_cycles(nest: &Nest<'_>, kernel: ShuffleKernel) -> f32 {
    let (mut bytes, mut i) = (nest.body_bytes() as f32, 0);
    while i < nest.loops.len {
        (bytes, i) = (bytes * nest.loops.list[i].count as f32, i + 1);
    }
    let windows = bytes / kernel.source_width as f32;
    let stores = bytes / kernel.target_width as f32;
    cycles::CALL + PASS_CYCLES + windows * kernel.window_cycles + stores * kernel.store_cycles
}

/// A quick test, which most nests that no shuffle suits fail.
const fn may_suit(nest: &Nest<'_>, kernel: ShuffleKernel) -> bool {
    let may_touch = kernel.is_masked || nest.transfer.gaps_are_inert;
    let (runs, bytes) = (nest.body.runs() as usize, nest.body_bytes());
    if !may_touch || !nest.is_disjoint || bytes / runs >= kernel.target_width {
        return false;
    }
    if runs > 1 {
        return bytes <= MAX_WINDOWS * kernel.source_width / 2;
    }
    // Several runs must share a vector on each side.
    let (mut shares_source, mut shares_target, mut i) = (false, false, 0);
    while i < nest.loops.len {
        let Offset { source, target } = nest.loops.list[i].stride;
        shares_source |= source.unsigned_abs() < kernel.source_width;
        shares_target |= target.unsigned_abs() < kernel.target_width;
        i += 1;
    }
    shares_source && shares_target
}

/// The periods of a loop around `moves` that are worth a try: the least that fills target vectors
/// exactly, the most that fit into one or two target vectors, and the most that fit into whole source
/// windows. A 0 stands for none.
const fn periods(
    kernel: ShuffleKernel,
    moves: &Moves,
    repeated: Loop,
    is_one_run: bool,
) -> [usize; 3] {
    let (extent, width) = (moves.extent(), kernel.target_width);
    let (source_stride, target_stride) =
        (repeated.stride.source.unsigned_abs(), repeated.stride.target.unsigned_abs());
    let most =
        if repeated.count < MAX_MOVES / moves.len { repeated.count } else { MAX_MOVES / moves.len };
    // Without masks, vectors must lie within the tile, so a tile of one vector seldom works.
    let vectors = if kernel.is_masked { 1 } else { 2 };
    let fills_target = fitting(vectors * width, extent.span(Side::Target), target_stride, most);
    let windows = fills_target * source_stride / kernel.source_width;
    let windows = if windows < MAX_SOURCES { windows } else { MAX_SOURCES };
    let fills_source = if windows > 0 && source_stride < kernel.source_width {
        fitting(
            windows * kernel.source_width,
            extent.span(Side::Source),
            source_stride,
            fills_target,
        )
    } else {
        0
    };
    let exact = width >> (target_stride | width).trailing_zeros();
    // For a struct, a long period seldom wins, and would take most of the time of const evaluation.
    let most_vectors = if is_one_run { MAX_EXACT_VECTORS } else { 2 };
    let is_short = exact <= most && exact * target_stride <= most_vectors * width;
    [if is_short { exact } else { 0 }, fills_target, fills_source]
}

/// How many repetitions that each cover `span` fit into `bytes`, from 1 to `most`. If they
/// interleave, each counts for one stride.
const fn fitting(bytes: usize, span: usize, stride: usize, most: usize) -> usize {
    let count = bytes.saturating_sub(if span < stride { span } else { stride }) / stride + 1;
    if count < most { count } else { most }
}

/// The tiling whose tile has these moves, unless they overlap or need too many windows.
const fn tiling<'a>(
    nest: &Nest<'a>,
    kernel: ShuffleKernel,
    loops: &Loops,
    moves: &mut Moves,
) -> Option<Tiling<'a>> {
    if moves.sort_by_target() < 0 {
        return None;
    }
    let Some(Cover { windows, vectors, full_vectors }) = cover(moves, kernel, &mut []) else {
        return None;
    };
    let schedule = Schedule::for_cache(
        *loops,
        Calls::TwoLoops { passes: vectors, pass_bytes: kernel.target_width, min_turns: MIN_TURNS },
    );
    // A store that drifts across cache lines costs as much as a partial one.
    let cheap = if keeps_alignment(&schedule, kernel) { full_vectors } else { 0 };
    let tile_cycles = windows as f32 * kernel.window_cycles
        + cheap as f32 * kernel.store_cycles
        + (vectors - cheap) as f32 * kernel.partial_store_cycles
        + if vectors > 1 { vectors as f32 * cycles::SCATTERED_STORE / 2.0 } else { 0.0 };
    let call_cycles = cycles::CALL + vectors as f32 * PASS_CYCLES + windows as f32 * CONTROL_CYCLES;
    let cycles = schedule.cycles(tile_cycles, call_cycles, vectors as f32 * ROW_CYCLES);
    Some(Tiling::new(nest, Kind::Shuffle(ShuffleTile { kernel, windows }), schedule, cycles))
}

/// Whether each turn of the innermost loop moves on by whole vectors at the target.
const fn keeps_alignment(schedule: &Schedule, kernel: ShuffleKernel) -> bool {
    schedule.get(0).advance().target.unsigned_abs().is_multiple_of(kernel.target_width)
}

/// What covering a tile takes.
struct Cover {
    windows: usize,
    /// The target vectors, and those of them of which every byte is selected.
    vectors: usize,
    full_vectors: usize,
}

/// Covers moves that are sorted by their target and do not overlap there. It also writes the windows
/// to `out`, unless that is empty.
const fn cover(moves: &Moves, kernel: ShuffleKernel, out: &mut [Window]) -> Option<Cover> {
    let extent = moves.extent();
    let fits = extent.span(Side::Source) >= kernel.source_width
        && extent.span(Side::Target) >= kernel.target_width;
    if !kernel.is_masked && !fits {
        return None;
    }
    let mut cover = Cover { windows: 0, vectors: 0, full_vectors: 0 };
    let (mut rest, mut covered) = (moves.list.split_at(moves.len).0, isize::MIN);
    while let [first, ..] = rest {
        let start = if first.offset.target > covered { first.offset.target } else { covered };
        let vector = TargetVector::new(rest, start, kernel.target_width);
        let (first_window, mut floor) = (cover.windows, isize::MIN);
        while let Some(source) = vector.lowest_source(floor) {
            if cover.windows == MAX_WINDOWS || cover.windows - first_window == MAX_SOURCES {
                return None;
            }
            if !out.is_empty() {
                out[cover.windows] = vector.window(source, kernel, extent);
                out[first_window].group = (cover.windows - first_window + 1) as u64;
            }
            (floor, cover.windows) = (source + kernel.source_width as isize, cover.windows + 1);
        }
        cover.vectors += 1;
        cover.full_vectors += (vector.bytes == kernel.target_width) as usize;
        // The last move goes on in the next vector if it ends after this one.
        let last = vector.moves[vector.moves.len() - 1];
        let goes_on = last.offset.target + last.bytes as isize > vector.end;
        (rest, covered) = (rest.split_at(vector.moves.len() - goes_on as usize).1, vector.end);
    }
    Some(cover)
}

/// The bytes `start..end` of the target, and the moves that have bytes there.
pub(super) struct TargetVector<'a> {
    moves: &'a [Move],
    start: isize,
    end: isize,
    /// How many of the bytes are selected.
    bytes: usize,
}

/// The part of a move that lies in a target vector: `source..source_end` goes to `target` and on.
struct Clipped {
    source: isize,
    source_end: isize,
    target: isize,
}

impl<'a> TargetVector<'a> {
    /// The vector at `start`. No move ends at or before that.
    pub const fn new(moves: &'a [Move], start: isize, width: usize) -> Self {
        let (mut this, mut count) =
            (Self { moves, start, end: start + width as isize, bytes: 0 }, 0);
        while count < moves.len() && moves[count].offset.target < this.end {
            let Clipped { source, source_end, .. } = this.clip(count);
            (this.bytes, count) = (this.bytes + (source_end - source) as usize, count + 1);
        }
        Self { moves: moves.split_at(count).0, ..this }
    }

    #[inline]
    const fn clip(&self, i: usize) -> Clipped {
        let Move { offset: Offset { source, target }, bytes } = self.moves[i];
        let before = if target < self.start { self.start - target } else { 0 };
        let len =
            if target + bytes as isize > self.end { self.end - target } else { bytes as isize };
        Clipped { source: source + before, source_end: source + len, target: target + before }
    }

    /// The lowest byte of the source, from `floor` on, that this vector needs.
    const fn lowest_source(&self, floor: isize) -> Option<isize> {
        let (mut lowest, mut i) = (isize::MAX, 0);
        while i < self.moves.len() {
            let Move { offset: Offset { mut source, .. }, bytes } = self.moves[i];
            let mut source_end = source + bytes as isize;
            // Only the first and the last move can reach outside the vector.
            if i == 0 || i + 1 == self.moves.len() {
                Clipped { source, source_end, .. } = self.clip(i);
            }
            if source_end > floor && source < lowest {
                lowest = if source > floor { source } else { floor };
            }
            i += 1;
        }
        if lowest == isize::MAX { None } else { Some(lowest) }
    }

    /// The window with the needed bytes from `lowest` on. Without masks, a vector that would reach
    /// past the tile starts earlier.
    pub const fn window(&self, lowest: isize, kernel: ShuffleKernel, tile: Extent) -> Window {
        let last_source = tile.end.source - kernel.source_width as isize;
        let last_target = tile.end.target - kernel.target_width as isize;
        let mut window = Window {
            control: [UNSELECTED; MAX_WIDTH],
            loaded: 0,
            placed: 0,
            source: if kernel.is_masked || lowest < last_source { lowest } else { last_source },
            target: if kernel.is_masked || self.start < last_target {
                self.start
            } else {
                last_target
            },
            group: 0,
        };
        let (highest, mut i) = (lowest + kernel.source_width as isize, 0);
        while i < self.moves.len() {
            let Clipped { source, source_end, target } = self.clip(i);
            let mut byte = if source > lowest { source } else { lowest };
            while byte < source_end && byte < highest {
                let (from, to) = (byte - window.source, target + (byte - source) - window.target);
                window.control[to as usize] = from as u8;
                window.loaded |= 1 << from;
                window.placed |= 1 << to;
                byte += 1;
            }
            i += 1;
        }
        window
    }
}

impl ShuffleTile {
    pub const fn write(self, tiling: &Tiling<'_>, windows: &mut [Window]) {
        let mut moves = Moves::NONE;
        moves.set(tiling.body, tiling.transfer);
        expand(&mut moves, tiling.schedule.loops, Side::Target);
        moves.sort_by_target();
        let cover = cover(&moves, self.kernel, windows);
        assert!(matches!(cover, Some(cover) if cover.windows == self.windows));
    }

    pub const fn finish<'a>(
        self,
        copy: ShuffleFunction,
        schedule: &Schedule,
        windows: &'a [Window],
    ) -> Tile<'a> {
        let width = self.kernel.target_width;
        let can_align = keeps_alignment(schedule, self.kernel)
            && schedule.get(0).stride.target > 0
            && schedule.get(1).stride.target.unsigned_abs().is_multiple_of(width);
        Tile::Shuffle { copy, windows, alignment: if can_align { width } else { 0 } }
    }
}
