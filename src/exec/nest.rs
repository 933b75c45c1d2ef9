//! Nests: loops around a body, with a stride in bytes on each side of the copy.
//!
//! Packing the columns of a matrix of 4 rows and 3 columns of `f32` is a run of 4 bytes within these
//! loops, the innermost first:
//!
//! | Count | Source stride | Target stride |
//! |--:|--:|--:|
//! | 4 | 12 | 4 |
//! | 3 | 4 | 16 |
//!
//! An unpack swaps the two columns. If no two runs overlap at the target, the loops may run in any
//! order, and that freedom is what a tiling uses.

use typerec_core::plan::{Kind, Step};

use super::moves::{MAX_MOVES, Moves, Side};
use super::transfer::Transfer;
use crate::kernel::{Loop, Offset};

/// The most loops in a nest. Loops outside these run as they are.
pub(super) const MAX_LOOPS: usize = 24;

/// The most bytes that a nest spans or packs, so that no sum of its offsets overflows.
const MAX_BYTES: u128 = isize::MAX as u128 / 4;

/// What loops are sorted by.
#[derive(Clone, Copy)]
pub(super) enum Key {
    /// The size of the stride on one side.
    Stride(Side),
    /// The distance from turn to turn on the side where it is less. Loops of one turn come last.
    Nearness,
}

impl Key {
    #[inline]
    const fn of(self, each: Loop) -> usize {
        match self {
            Self::Stride(side) => side.of(each.stride).unsigned_abs(),
            Self::Nearness if each.count == each.period => usize::MAX,
            Self::Nearness => {
                let Offset { source, target } = each.advance();
                let (source, target) = (source.unsigned_abs(), target.unsigned_abs());
                if source < target { source } else { target }
            }
        }
    }
}

/// Nested loops, the innermost first.
#[derive(Clone, Copy)]
pub(super) struct Loops {
    pub list: [Loop; MAX_LOOPS],
    pub len: usize,
}

impl Loops {
    const NONE: Self = Self { list: [Loop::ONCE; _], len: 0 };

    /// Adds an outer loop, and says whether it fit within [`MAX_LOOPS`].
    const fn push(&mut self, outer: Loop) -> bool {
        let fits = self.len < MAX_LOOPS;
        if fits && outer.count > 1 {
            self.list[self.len] = outer;
            self.len += 1;
        }
        fits
    }

    /// Sorts the loops by rising key, and keeps the order of equal ones.
    pub const fn sort(&mut self, key: Key) {
        let mut i = 1;
        while i < self.len {
            let (inserted, mut place) = (key.of(self.list[i]), i);
            while place > 0 && key.of(self.list[place - 1]) > inserted {
                place -= 1;
            }
            self.move_inward(i, place);
            i += 1;
        }
    }

    /// Moves the loop at `from` to the earlier place `to`.
    pub const fn move_inward(&mut self, mut from: usize, to: usize) {
        let moved = self.list[from];
        while from > to {
            self.list[from] = self.list[from - 1];
            from -= 1;
        }
        self.list[to] = moved;
    }
}

/// Loops around a body that is not a loop.
#[derive(Clone, Copy)]
pub(super) struct Nest<'a> {
    pub body: Step<'a>,
    pub loops: Loops,
    pub transfer: Transfer,
    /// Whether it is known that different repetitions of the body do not overlap at the target.
    pub is_disjoint: bool,
    /// Whether one side is a packed buffer. In a direct copy, both may have gaps.
    pub has_packed_side: bool,
}

impl<'a> Nest<'a> {
    /// The nest of a step that is not empty, within one more loop, which may be [`Loop::ONCE`].
    /// There is none if the step is better copied part by part.
    pub const fn new(step: Step<'a>, outer: Loop, transfer: Transfer) -> Option<Self> {
        let size = transfer.size as u128;
        let span = (step.highest() - step.lowest()) as u128 * size;
        let (source, target) =
            (outer.stride.source.unsigned_abs(), outer.stride.target.unsigned_abs());
        let outer_span = (outer.count as u128).saturating_mul(source as u128 + target as u128);
        if size == 0 || outer_span.saturating_add(span + step.len() as u128 * size) > MAX_BYTES {
            return None;
        }
        let mut nest = Self {
            body: step,
            loops: Loops::NONE,
            transfer,
            is_disjoint: true,
            has_packed_side: true,
        };
        if !nest.add_loops(step) || !nest.loops.push(outer) {
            return None;
        }
        if !nest.has_small_body() {
            nest.is_disjoint = transfer.packs;
            return if nest.body.lists_runs() { Some(nest) } else { None };
        }
        nest.is_disjoint = transfer.packs || nest.targets_are_disjoint();
        // Two overlapping copies of a large transpose must keep their order, but each alone may be
        // tiled. So a nest that overlaps gives way to a long step inside its outermost loop.
        let inside = if outer.count > 1 || nest.loops.len == 0 { step } else { step.child() };
        if !nest.is_disjoint && inside.runs() > MAX_MOVES as u64 { None } else { Some(nest) }
    }

    /// Adds the loops at the top of a step, and makes what is left the body. It says whether all
    /// of them fit.
    const fn add_loops(&mut self, step: Step<'a>) -> bool {
        if !matches!(step.kind(), Kind::Loop) {
            self.body = step;
            return true;
        }
        self.add_loops(step.child())
            && self.loops.push(self.transfer.copies(step, step.count() as usize))
    }

    /// The nest that copies the elements of one step to those of another, if both are loops around a
    /// run and the counts of their loops divide each other. Each lies within a slice of elements
    /// that are not empty, and both have the same length, which is not 0.
    pub fn between(source: Step<'a>, target: Step<'a>, size: usize) -> Option<Self> {
        let transfer = Transfer { size, gaps_are_inert: true, packs: true };
        let (mut from, mut to) = (Axes::of(source, transfer)?, Axes::of(target, transfer)?);
        let run = from.take_common(&mut to)?.count;
        let body = Step::run(run as u64);
        let mut nest =
            Self { body, loops: Loops::NONE, transfer, is_disjoint: false, has_packed_side: false };
        while from.next < from.loops.len || from.current.count > 1 {
            nest.loops.push(from.take_common(&mut to)?).then_some(())?;
        }
        nest.is_disjoint = nest.targets_are_disjoint();
        Some(nest)
    }

    /// Whether the runs of the body can be written out.
    #[inline]
    pub const fn has_small_body(&self) -> bool {
        self.body.runs() <= MAX_MOVES as u64
    }

    /// The bytes that the body packs to.
    #[inline]
    pub const fn body_bytes(&self) -> usize {
        self.transfer.bytes(self.body.len())
    }

    /// Tests the loops by rising stride. Each must step over all that the earlier ones reach, or
    /// else fit with them into the gaps of the body, as the loop over pixels does between three planes.
    const fn targets_are_disjoint(&self) -> bool {
        let (mut span, mut longest, mut gap) = (self.body_bytes(), 0, 0);
        if !self.body.is_run() && self.loops.len > 0 {
            let mut moves = Moves::NONE;
            moves.set(self.body, self.transfer);
            gap = moves.sort_by_target();
            let extent = moves.extent();
            (span, longest) = (extent.span(Side::Target), extent.longest);
        }
        let (mut loops, mut reach, mut i) = (self.loops, 0, 0);
        loops.sort(Key::Stride(Side::Target));
        while i < loops.len {
            let stride = loops.list[i].stride.target.unsigned_abs();
            let next_reach = reach + stride * (loops.list[i].count - 1);
            let fits_in_gaps =
                longest > 0 && stride >= longest + reach && next_reach as isize <= gap;
            if gap < 0 || stride < span + reach && !fits_in_gaps {
                return false;
            }
            (reach, i) = (next_reach, i + 1);
        }
        true
    }
}

/// What is left of one side of a direct copy, from the inside out. Its run counts as a loop over
/// elements, and only the source stride of each loop is used.
struct Axes {
    current: Loop,
    loops: Loops,
    next: usize,
}

impl Axes {
    fn of(step: Step<'_>, transfer: Transfer) -> Option<Self> {
        let Nest { body, loops, .. } = Nest::new(step, Loop::ONCE, transfer)?;
        let current = Loop::new(body.len() as usize, Offset::both(transfer.size));
        body.is_run().then_some(Self { current, loops, next: 0 })
    }

    /// Takes `count` repetitions off the current loop if that divides it, and gives their stride.
    fn take(&mut self, count: usize) -> Option<isize> {
        let Loop { count: whole, stride, .. } = self.current;
        self.current = Loop::new(whole / count, stride.times(count));
        if whole == count && self.next < self.loops.len {
            (self.current, self.next) = (self.loops.list[self.next], self.next + 1);
        }
        whole.is_multiple_of(count).then_some(stride.source)
    }

    /// Takes the longest loop that both sides have in common.
    fn take_common(&mut self, target: &mut Self) -> Option<Loop> {
        let count = self.current.count.min(target.current.count);
        Some(Loop::new(count, Offset { source: self.take(count)?, target: target.take(count)? }))
    }
}
