//! Cutting a plan into batches of runs, in packed order.
//!
//! Each batch costs an indirect call, and each of its inner loops a few cycles to start. A nest whose
//! inner loops are short is therefore written out as a table first. For example, `loop 1000 times,
//! stride 1: loop 3 times, stride 1000: copy 1` becomes a table of the 255 offsets of 85 turns. One
//! batch repeats that table 11 times, and a second visits the 195 offsets that are left.

use typerec_core::plan::{Kind, Step};

use super::Position;
use super::batch::{Batch, Entries, Runs};

/// The most offsets in a [`Tile`].
const MAX_TILE: usize = 256;
/// The most elements of a step that is written out in a tile.
const MAX_TILED_STEP: u64 = 64;
/// Runs with a greater mean length are faster as they are than element by element.
const MAX_TILED_RUN: u64 = 4;
/// A loop over at least this many runs is as fast as a table of them.
const LONG_LOOP: u64 = 8;
/// A nest of two loops with fewer elements is over before a tile could repay its writing.
const MIN_TILED_NEST: u64 = 512;
/// A tile is used at least this often, so that writing it takes a small part of the time.
const MIN_TILE_USES: u64 = 4;

type Sink<'s> = dyn FnMut(&Batch<'_>) + 's;

/// Gives the batches of a step to `sink`.
#[inline]
pub(super) fn step(step: Step<'_>, at: Position, sink: &mut Sink<'_>) {
    if let Some(runs) = runs_of(step) {
        return sink(&Batch { at, count: 1, stride: 0, runs });
    }
    if step.kind() == Kind::Loop {
        return Copies::of(step).walk_nest(at, sink);
    }
    for part in (0..step.count()).map(|i| step.part(i)) {
        let at = at.plus(part.offset, part.before as usize);
        match part.copies {
            1 => self::step(part.step, at, sink),
            count => Copies { count, stride: step.stride(), child: part.step }.walk_nest(at, sink),
        }
    }
}

/// The runs of a step, if one copy of a batch can hold them.
#[inline(always)]
fn runs_of(step: Step<'_>) -> Option<Runs<'_>> {
    let kind = step.kind();
    if kind == Kind::Run {
        return Some(Runs::Strided { count: 1, stride: 0, len: step.len() as usize });
    }
    if kind == Kind::Sequence || !step.child().is_run() {
        return None;
    }
    let (count, len) = (step.count() as usize, step.child().len() as usize);
    if kind == Kind::Loop {
        return Some(Runs::Strided { count, stride: step.stride(), len });
    }
    if step.has_wide_columns() {
        return None;
    }
    let (offsets, bias) = (Entries::of(step.offsets(), count), step.bias());
    if kind == Kind::Table {
        return Some(Runs::Table { offsets, bias, len });
    }
    step.is_ragged().then(|| Runs::Ragged { offsets, bias, ends: Entries::of(step.ends(), count) })
}

/// A loop or a bucket: `count` copies of `child`, `stride` apart.
#[derive(Clone, Copy)]
struct Copies<'a> {
    count: u64,
    stride: i64,
    child: Step<'a>,
}

impl<'a> Copies<'a> {
    #[inline]
    fn of(step: Step<'a>) -> Self {
        Self { count: step.count(), stride: step.stride(), child: step.child() }
    }

    /// Walks the outermost loop of a nest, with one tile for the whole nest if that pays.
    #[inline]
    fn walk_nest(self, at: Position, sink: &mut Sink<'_>) {
        let mut inner = self;
        while inner.child.len() > MAX_TILED_STEP && inner.child.kind() == Kind::Loop {
            inner = Self::of(inner.child);
        }
        match inner.turns_in_tile(self.count * self.child.len()) {
            0 => self.walk(at, None, sink),
            turns => {
                let mut offsets = [0; MAX_TILE];
                let tile = Tile::new(Self { count: turns, ..inner }, &mut offsets);
                self.walk(at, Some(&tile), sink);
            }
        }
    }

    /// How many turns of this loop to write out, in a nest of `total` elements. It may be 0.
    #[inline]
    fn turns_in_tile(self, total: u64) -> u64 {
        let (child, len) = (self.child, self.child.len());
        if child.is_run()
            || len > MAX_TILED_STEP.min(MAX_TILED_RUN.saturating_mul(child.runs()))
            || (child.runs() >= LONG_LOOP || total < MIN_TILED_NEST) && runs_of(child).is_some()
        {
            return 0;
        }
        let turns = self.count.min((total / MIN_TILE_USES).min(MAX_TILE as u64) / len);
        let span = turns.saturating_sub(1) * self.stride.unsigned_abs()
            + child.highest().abs_diff(child.lowest());
        if u32::try_from(span).is_ok() { turns } else { 0 }
    }

    /// `tile` is that of the first loop, from this one inwards, whose child is short enough for one.
    #[inline]
    fn walk(self, mut at: Position, tile: Option<&Tile<'_>>, sink: &mut Sink<'_>) {
        let Self { count, stride, child } = self;
        let (count, len) = (count as usize, child.len() as usize);
        if child.is_run() {
            let runs = Runs::Strided { count, stride, len };
            return sink(&Batch { at, count: 1, stride: 0, runs });
        }
        match (tile, runs_of(child)) {
            (Some(tile), _) if child.len() <= MAX_TILED_STEP => tile.walk(self, at, sink),
            (None, Some(runs)) => sink(&Batch { at, count, stride, runs }),
            _ => {
                for _ in 0..count {
                    match child.kind() {
                        Kind::Loop => Self::of(child).walk(at, tile, sink),
                        _ => step(child, at, sink),
                    }
                    at = at.plus(stride, len);
                }
            }
        }
    }

    /// Writes the offsets of all copies, plus `first`, from the entry `start` on.
    #[inline]
    fn write_offsets(self, first: u32, offsets: &mut [u32; MAX_TILE], start: usize) {
        let (child, len) = (self.child, self.child.len() as usize);
        if child.is_run() {
            (0..len).for_each(|i| offsets[Entries::place(start + i)] = first + i as u32);
        } else if child.kind() == Kind::Loop {
            Self::of(child).write_offsets(first, offsets, start);
        } else {
            for part in (0..child.count()).map(|i| child.part(i)) {
                let copies = Self { count: part.copies, stride: child.stride(), child: part.step };
                let first = first.wrapping_add(part.offset as u32);
                copies.write_offsets(first, offsets, start + part.before as usize);
            }
        }
        for turn in 1..self.count as usize {
            let shift = (turn as i64 * self.stride) as u32;
            for i in start..start + len {
                offsets[Entries::place(i + turn * len)] =
                    offsets[Entries::place(i)].wrapping_add(shift);
            }
        }
    }
}

/// The offsets of the elements of the first few turns of a loop.
struct Tile<'a> {
    offsets: &'a [u32],
    /// The lowest offset, which is subtracted from all.
    bias: i64,
    turns: usize,
}

impl<'a> Tile<'a> {
    #[inline]
    fn new(turns: Copies<'_>, offsets: &'a mut [u32; MAX_TILE]) -> Self {
        let bias = turns.child.lowest() + ((turns.count - 1) as i64 * turns.stride).min(0);
        turns.write_offsets(-bias as u32, offsets, 0);
        Self { offsets, bias, turns: turns.count as usize }
    }

    /// Walks the whole loop, as some whole tiles and then the start of one.
    #[inline]
    fn walk(&self, whole: Copies<'_>, at: Position, sink: &mut Sink<'_>) {
        let (turns, len) = (whole.count as usize, whole.child.len() as usize);
        let runs_of_turns = |turns: usize| Runs::Table {
            offsets: Entries::new(self.offsets, turns * len),
            bias: self.bias,
            len: 1,
        };
        let (count, left) = (turns / self.turns, turns % self.turns);
        let stride = whole.stride.wrapping_mul(self.turns as i64);
        sink(&Batch { at, count, stride, runs: runs_of_turns(self.turns) });
        if left > 0 {
            let at = at.plus(stride * count as i64, (turns - left) * len);
            sink(&Batch { at, count: 1, stride: 0, runs: runs_of_turns(left) });
        }
    }
}
