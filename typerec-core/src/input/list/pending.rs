//! Fusing what a description emits, and turning it into nodes.

#![allow(clippy::redundant_pattern_matching, reason = "a call is slow in const evaluation")]

use crate::error::TreeError;
use crate::tree::{Builder, Mark, NodeId};

/// A run shorter than this joins the single displacements before it, rather than break their `idx`.
const STRAY_RUN: i64 = 4;
/// Past this many pieces, runs shorter than [`CROWDED_RUN`] are stored as single displacements,
/// which bounds the words for each displacement.
const CROWDED_PIECES: usize = 1 << 14;
const CROWDED_RUN: i64 = 32;
/// The most placements of one pass that are fused with what came before it.
const MAX_REPLAYED: usize = 16;

/// `vec(count,stride,child)`, not yet built. The stride is 0 where the count is 1.
#[derive(Clone, Copy)]
struct Shape {
    count: i64,
    stride: i64,
    child: NodeId,
}

/// Copies of one shape, waiting to become part of a node.
#[derive(Clone, Copy)]
pub struct PendingCopies {
    shape: Shape,
    /// Where the one copy lies.
    first: i64,
    /// If there are several copies, where their indices begin on the builder's stack.
    indices: Option<Mark>,
}

impl PendingCopies {
    /// What room is filled with.
    pub const UNUSED: Self = Self {
        shape: Shape { count: 0, stride: 0, child: NodeId::EMPTY },
        first: 0,
        indices: None,
    };
}

/// What [`Pieces::open`] put aside.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    outer: usize,
    indices: Mark,
}

/// The stack of pieces. Their indices lie on the builder's stack in the same order.
pub(super) struct Pieces<'a, 'w> {
    pub builder: &'a mut Builder<'w>,
    /// The steps taken, and those that building the pieces will take.
    pub steps: u64,
    room: &'a mut [PendingCopies],
    /// Where the indices of all pieces begin.
    bottom: Mark,
    len: usize,
    /// Where the pieces of the innermost open loop begin. Nothing fuses across it.
    floor: usize,
    /// The shape of one displacement.
    single: Shape,
    /// Shapes that were built lately, so that equal ones get equal ids and can fuse.
    recent: [(Shape, NodeId); 8],
}

impl<'a, 'w> Pieces<'a, 'w> {
    /// The steps that an index takes, from being pushed to being part of a node.
    pub const ENTRY_STEPS: u64 = 5;

    pub const fn new(room: &'a mut [PendingCopies], builder: &'a mut Builder<'w>) -> Self {
        let single = Shape { count: 1, stride: 0, child: builder.con(1) };
        let recent = [(PendingCopies::UNUSED.shape, NodeId::EMPTY); 8];
        Self { bottom: builder.mark(), builder, steps: 0, room, len: 0, floor: 0, single, recent }
    }

    /// How many indices are waiting to become part of a node.
    pub const fn indices(&self) -> usize {
        self.builder.pushed(self.bottom)
    }

    /// Adds `count` displacements, `stride` apart.
    pub const fn push(&mut self, first: i64, count: i64, stride: i64) {
        self.place(first, Shape { count, stride, child: self.single.child });
    }

    /// Adds the displacements of a table that is not empty.
    pub const fn push_table(&mut self, mut table: &[i64]) {
        self.open_indices(self.single);
        while let [entry, rest @ ..] = table {
            self.builder.push(*entry);
            table = rest;
        }
    }

    /// Starts a pass over a loop's body.
    pub const fn open(&mut self) -> Floor {
        let floor = Floor { outer: self.floor, indices: self.builder.mark() };
        self.floor = self.len;
        floor
    }

    /// Ends a pass, and forgets what it emitted.
    pub const fn discard(&mut self, floor: Floor) {
        self.builder.discard(floor.indices);
        (self.len, self.floor) = (self.floor, floor.outer);
    }

    /// Ends a pass, and keeps `count` copies of what it emitted, `stride` apart.
    pub const fn repeat(&mut self, floor: Floor, count: i128, stride: i64) {
        if count == 1 || self.len == self.floor {
            return self.keep(floor);
        }
        let PendingCopies { first, shape, .. } = self.close();
        self.floor = floor.outer;
        let (total, inner) = (count * shape.count as i128, shape.count as i128);
        if total > i64::MAX as i128 {
            self.builder.fail(TreeError::TooLong);
        } else if inner > 1 && inner * shape.stride as i128 == stride as i128 {
            self.place(first, Shape { count: total as i64, ..shape });
        } else {
            let child = self.node(shape);
            self.place(first, Shape { count: count as i64, stride, child });
        }
    }

    /// Ends a pass for the first entry of `table`, and keeps a copy of what it emitted for each
    /// entry, moved by `slope` times the difference.
    pub const fn scatter(&mut self, floor: Floor, mut table: &[i64], slope: i64) {
        if self.len == self.floor {
            return self.keep(floor);
        }
        let PendingCopies { first, shape, .. } = self.close();
        self.floor = floor.outer;
        self.open_indices(shape);
        let origin = first as i128 - table[0] as i128 * slope as i128;
        while let [entry, rest @ ..] = table {
            let index = origin + *entry as i128 * slope as i128;
            if index as i64 as i128 != index {
                self.builder.fail(TreeError::Overflow);
                return;
            }
            self.builder.push(index as i64);
            table = rest;
        }
    }

    /// The root of everything emitted.
    pub const fn finish(&mut self) -> NodeId {
        if self.len == 0 {
            return NodeId::EMPTY;
        }
        let PendingCopies { first, shape, .. } = self.close();
        let node = self.node(shape);
        self.builder.shift(first, node)
    }

    /// Ends a pass that stands for itself alone. If it emitted little, that is placed afresh, to
    /// fuse as if there had been no floor.
    const fn keep(&mut self, floor: Floor) {
        let (from, to) = (self.floor, self.len);
        self.floor = floor.outer;
        if from == to || to - from + self.builder.pushed(floor.indices) > MAX_REPLAYED {
            return;
        }
        let (mut replayed, mut count) = ([PendingCopies::UNUSED; MAX_REPLAYED], 0);
        while self.len > from {
            self.len -= 1;
            let piece = self.room[self.len];
            let Some(mark) = piece.indices else {
                self.steps -= PIECE_STEPS;
                (replayed[count], count) = (piece, count + 1);
                continue;
            };
            let mut left = self.builder.pushed(mark);
            while left > 0 {
                left -= 1;
                let first = self.builder.peek(mark, left);
                (replayed[count], count) = (PendingCopies { first, ..piece }, count + 1);
            }
            self.builder.discard(mark);
        }
        self.steps += 4 + 3 * count as u64;
        while count > 0 {
            count -= 1;
            self.place(replayed[count].first, replayed[count].shape);
        }
    }

    /// Adds one copy of a shape, as more of the last piece if it continues that.
    const fn place(&mut self, first: i64, shape: Shape) {
        self.steps += 5;
        if self.len > self.floor {
            let last = &mut self.room[self.len - 1];
            let stride = match (last.shape.count, shape.count) {
                (1, 1) => 1,
                (1, _) => shape.stride,
                _ => last.shape.stride,
            };
            let count = last.shape.count as i128;
            if matches!(last.indices, None)
                && last.first as i128 + count * stride as i128 == first as i128
                && last.shape.child.0 == shape.child.0
                && (shape.count == 1 || shape.stride == stride)
                && count + shape.count as i128 <= i64::MAX as i128
            {
                last.shape = Shape { count: last.shape.count + shape.count, stride, ..shape };
                return;
            }
            self.settle();
        }
        self.append(PendingCopies { shape, first, indices: None });
    }

    const fn append(&mut self, piece: PendingCopies) {
        if self.len == self.room.len() {
            self.builder.fail(TreeError::TooLarge);
        } else {
            self.room[self.len] = piece;
            self.len += 1;
            self.steps += PIECE_STEPS;
        }
    }

    /// Merges the last piece, which will grow no more, into the one before it where that pays.
    const fn settle(&mut self) {
        if self.len < self.floor + 2 {
            return;
        }
        let PendingCopies { shape, first, indices: None } = self.room[self.len - 1] else { return };
        let before = &self.room[self.len - 2];
        let is_run = shape.child.0 == self.single.child.0;
        let follows_singles = matches!(before.indices, Some(_))
            && before.shape.count == 1
            && before.shape.child.0 == shape.child.0;
        let (part, mut count) = if same(&before.shape, &shape) {
            (shape, 1)
        } else if is_run && follows_singles && shape.count < STRAY_RUN
            || is_run && self.len > CROWDED_PIECES && shape.count < CROWDED_RUN
        {
            (self.single, shape.count)
        } else {
            return;
        };
        self.len -= 1;
        self.steps = self.steps - PIECE_STEPS + 2 + Self::ENTRY_STEPS * count as u64;
        self.extend_or_start(part);
        let mut index = first as i128;
        while count > 0 {
            self.builder.push(index as i64);
            index += shape.stride as i128;
            count -= 1;
        }
    }

    /// Makes the indices that are pushed next copies of `shape`.
    const fn open_indices(&mut self, shape: Shape) {
        self.settle();
        self.extend_or_start(shape);
    }

    const fn extend_or_start(&mut self, shape: Shape) {
        if self.len == self.floor || !same(&self.room[self.len - 1].shape, &shape) {
            self.steps += NODE_STEPS;
            return self.append(PendingCopies {
                shape,
                first: 0,
                indices: Some(self.builder.mark()),
            });
        }
        let last = &mut self.room[self.len - 1];
        if let None = last.indices {
            self.steps += NODE_STEPS;
            last.indices = Some(self.builder.mark());
            self.builder.push(last.first);
        }
    }

    /// Takes off the pieces above the floor, of which there must be some, as one copy of a shape.
    const fn close(&mut self) -> PendingCopies {
        self.settle();
        let (from, to) = (self.floor, self.len);
        self.len = from;
        let mut at = to;
        while at > from {
            at -= 1;
            if let PendingCopies { shape, indices: Some(mark), .. } = self.room[at] {
                let child = self.node(shape);
                let shape = Shape { child: self.builder.idx(mark, child), ..self.single };
                self.room[at] = PendingCopies { shape, first: 0, indices: None };
            }
        }
        if to - from == 1 {
            self.steps -= PIECE_STEPS - 4;
            return self.room[from];
        }
        self.steps += NODE_STEPS;
        let mark = self.builder.mark();
        while at < to {
            let child = self.node(self.room[at].shape);
            self.builder.push_child(self.room[at].first, child);
            at += 1;
        }
        let shape = Shape { child: self.builder.strc(mark), ..self.single };
        PendingCopies { shape, first: 0, indices: None }
    }

    const fn node(&mut self, shape: Shape) -> NodeId {
        if shape.count == 1 {
            return shape.child;
        }
        let recent = &mut self.recent[(shape.count as usize ^ shape.child.0) % 8];
        if !same(&recent.0, &shape) {
            let node = if shape.stride == 1 && shape.child.0 == self.single.child.0 {
                self.builder.con(shape.count as u64)
            } else {
                self.steps += NODE_STEPS / 2;
                self.builder.vec(shape.count as u64, shape.stride, shape.child)
            };
            *recent = (shape, node);
        }
        recent.1
    }
}

/// The steps that a piece takes to become a child of a `strc`.
const PIECE_STEPS: u64 = 44;
/// The steps that an inner node takes, without its entries.
const NODE_STEPS: u64 = 40;

const fn same(a: &Shape, b: &Shape) -> bool {
    a.count == b.count && a.stride == b.stride && a.child.0 == b.child.0
}
