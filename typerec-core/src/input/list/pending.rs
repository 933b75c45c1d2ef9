//! Merges the displacements that a program emits, and builds nodes from them.
//!
//! What is emitted waits on a stack, so that what follows can extend it. `0..4, 4..8` becomes one
//! `con(8)`. `0..2, 10..12, 50..52` becomes three copies of one block, and so an `idx` over
//! `con(2)`. Whatever remains apart at the end of a loop body or of the list becomes the children
//! of a `strc`.

#![allow(clippy::redundant_pattern_matching, reason = "a call is slow in const evaluation")]

use crate::error::TreeError;
use crate::tree::{Builder, Mark, NodeId};

/// A shorter run joins the single displacements before it, so that it does not split their `idx`.
const MIN_SEPARATE_RUN: i64 = 4;
/// With more entries than this on the stack, runs shorter than [`MIN_RUN_IN_LARGE_STACK`] are
/// stored as single displacements. That bounds the words that a displacement can take.
const LARGE_STACK: usize = 1 << 14;
const MIN_RUN_IN_LARGE_STACK: i64 = 32;
/// The most copies from one pass that are placed again, to merge with what came before the pass.
const MAX_REPLAYED: usize = 16;
/// The most displacements, and the longest run, that [`PendingStack::join_short_runs`] takes.
const MAX_JOINED: usize = 64;
const MAX_JOINED_RUN: i64 = 8;

/// A block `vec(count,stride,child)` whose node is not built yet. The stride is 0 if the count is
/// 1.
#[derive(Clone, Copy)]
struct Strided {
    count: i64,
    stride: i64,
    child: NodeId,
}

/// One or more copies of a block that are not part of a node yet.
#[derive(Clone, Copy)]
pub struct PendingCopies {
    block: Strided,
    /// The displacement of the copy, if there is only one.
    first: i64,
    /// If there are several copies, where their indices begin on the builder's stack.
    indices: Option<Mark>,
}

impl PendingCopies {
    /// A value to initialize the slots with.
    pub const UNUSED: Self = Self {
        block: Strided { count: 0, stride: 0, child: NodeId::EMPTY },
        first: 0,
        indices: None,
    };
}

/// The state of the stack at the start of a pass, from [`PendingStack::open`].
#[derive(Clone, Copy)]
pub(super) struct PassStart {
    /// The floor of the enclosing pass.
    outer: usize,
    indices: Mark,
}

/// The stack of pending copies. Their indices are on the builder's stack, in the same order.
pub(super) struct PendingStack<'a, 'w> {
    pub builder: &'a mut Builder<'w>,
    /// The steps taken so far, plus those that building the pending nodes will take.
    pub steps: u64,
    /// Whether recorded values have been read, so that short runs may be accidents of a table.
    pub has_recorded: bool,
    slots: &'a mut [PendingCopies],
    /// Where the pending indices begin on the builder's stack.
    bottom: Mark,
    len: usize,
    capacity: usize,
    /// Where the entries of the current pass begin. They do not merge with those below.
    floor: usize,
    /// The block of one displacement.
    single: Strided,
    /// A cache of recently built blocks, so that equal blocks get equal ids and can merge.
    recent: [(Strided, NodeId); 8],
}

impl<'a, 'w> PendingStack<'a, 'w> {
    /// The steps that an index takes, from being pushed to being part of a node.
    pub const ENTRY_STEPS: u64 = 5;

    pub const fn new(slots: &'a mut [PendingCopies], builder: &'a mut Builder<'w>) -> Self {
        let single = Strided { count: 1, stride: 0, child: builder.con(1) };
        let recent = [(PendingCopies::UNUSED.block, NodeId::EMPTY); 8];
        Self {
            bottom: builder.mark(),
            builder,
            steps: 0,
            has_recorded: false,
            capacity: slots.len(),
            slots,
            len: 0,
            floor: 0,
            single,
            recent,
        }
    }

    /// How many indices are waiting to become part of a node.
    pub const fn indices(&self) -> usize {
        self.builder.pushed(self.bottom)
    }

    /// Adds `count` displacements, `stride` apart.
    pub const fn push(&mut self, first: i64, count: i64, stride: i64) {
        self.place(first, Strided { count, stride, child: self.single.child });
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
    pub const fn open(&mut self) -> PassStart {
        let pass = PassStart { outer: self.floor, indices: self.builder.mark() };
        self.floor = self.len;
        pass
    }

    /// Ends a pass, and forgets what it emitted.
    pub const fn discard(&mut self, pass: PassStart) {
        self.builder.discard(pass.indices);
        (self.len, self.floor) = (self.floor, pass.outer);
    }

    /// Ends a pass, and keeps `count` copies of what it emitted, `stride` apart.
    pub const fn repeat(&mut self, pass: PassStart, count: i128, stride: i64) {
        if count == 1 || self.len == self.floor {
            return self.keep(pass);
        }
        let PendingCopies { first, block, .. } = self.close();
        self.floor = pass.outer;
        let (total, inner) = (count * block.count as i128, block.count as i128);
        if total > i64::MAX as i128 {
            self.builder.fail(TreeError::TooLong);
        } else if inner > 1 && inner * block.stride as i128 == stride as i128 {
            self.place(first, Strided { count: total as i64, ..block });
        } else {
            let child = self.node(block);
            self.place(first, Strided { count: count as i64, stride, child });
        }
    }

    /// Ends a pass for the first entry of `table`, and keeps a copy of what it emitted for each
    /// entry, moved by `slope` times the difference.
    pub const fn scatter(&mut self, pass: PassStart, mut table: &[i64], slope: i64) {
        if self.len == self.floor {
            return self.keep(pass);
        }
        let PendingCopies { first, block, .. } = self.close();
        self.floor = pass.outer;
        self.open_indices(block);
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
        let PendingCopies { first, block, .. } = self.close();
        let node = self.node(block);
        self.builder.shift(first, node)
    }

    /// Ends a pass that covers only one iteration. If it emitted little, that is placed again, so
    /// that it can merge with what the earlier iterations emitted.
    const fn keep(&mut self, pass: PassStart) {
        let (from, to) = (self.floor, self.len);
        self.floor = pass.outer;
        if from == to || to - from + self.builder.pushed(pass.indices) > MAX_REPLAYED {
            return;
        }
        let (mut replayed, mut count) = ([PendingCopies::UNUSED; MAX_REPLAYED], 0);
        while self.len > from {
            self.len -= 1;
            let copies = self.slots[self.len];
            let Some(mark) = copies.indices else {
                self.steps -= CHILD_STEPS;
                (replayed[count], count) = (copies, count + 1);
                continue;
            };
            let mut left = self.builder.pushed(mark);
            while left > 0 {
                left -= 1;
                let first = self.builder.peek(mark, left);
                (replayed[count], count) = (PendingCopies { first, ..copies }, count + 1);
            }
            self.builder.discard(mark);
        }
        self.steps += 4 + 3 * count as u64;
        while count > 0 {
            count -= 1;
            self.place(replayed[count].first, replayed[count].block);
        }
    }

    /// Adds one copy of a block. If it continues the top entry at the same stride, that entry grows
    /// instead.
    const fn place(&mut self, first: i64, block: Strided) {
        self.steps += 5;
        if self.len > self.floor {
            let last = &mut self.slots[self.len - 1];
            let stride = match (last.block.count, block.count) {
                (1, 1) => 1,
                (1, _) => block.stride,
                _ => last.block.stride,
            };
            let count = last.block.count as i128;
            if matches!(last.indices, None)
                && last.first as i128 + count * stride as i128 == first as i128
                && last.block.child.0 == block.child.0
                && (block.count == 1 || block.stride == stride)
                && count + block.count as i128 <= i64::MAX as i128
            {
                last.block = Strided { count: last.block.count + block.count, stride, ..block };
                return;
            }
            self.merge_last();
        }
        self.append(PendingCopies { block, first, indices: None });
    }

    const fn append(&mut self, copies: PendingCopies) {
        if self.len == self.capacity {
            self.builder.fail(TreeError::TooLarge);
        } else {
            self.slots[self.len] = copies;
            self.len += 1;
            self.steps += CHILD_STEPS;
        }
    }

    /// Merges the top entry, which is complete, into the one below it. That is done if both are
    /// copies of the same block, or if the top one is a short run among single displacements.
    const fn merge_last(&mut self) {
        if self.len < self.floor + 2 {
            return;
        }
        let PendingCopies { block, first, indices: None } = self.slots[self.len - 1] else {
            return;
        };
        let before = &self.slots[self.len - 2];
        let is_run = block.child.0 == self.single.child.0;
        let follows_singles = matches!(before.indices, Some(_))
            && before.block.count == 1
            && before.block.child.0 == block.child.0;
        let (part, mut count) = if same(&before.block, &block) {
            (block, 1)
        } else if is_run && follows_singles && block.count < MIN_SEPARATE_RUN
            || is_run && self.len > LARGE_STACK && block.count < MIN_RUN_IN_LARGE_STACK
        {
            (self.single, block.count)
        } else {
            return;
        };
        self.len -= 1;
        self.steps = self.steps - CHILD_STEPS + 2 + Self::ENTRY_STEPS * count as u64;
        self.extend_or_start(part);
        let mut index = first as i128;
        while count > 0 {
            self.builder.push(index as i64);
            index += block.stride as i128;
            count -= 1;
        }
    }

    /// Prepares the top entry, so that the indices which are pushed next are copies of `block`.
    const fn open_indices(&mut self, block: Strided) {
        self.merge_last();
        self.extend_or_start(block);
    }

    const fn extend_or_start(&mut self, block: Strided) {
        if self.len == self.floor || !same(&self.slots[self.len - 1].block, &block) {
            self.steps += NODE_STEPS;
            return self.append(PendingCopies {
                block,
                first: 0,
                indices: Some(self.builder.mark()),
            });
        }
        let last = &mut self.slots[self.len - 1];
        if let None = last.indices {
            self.steps += NODE_STEPS;
            last.indices = Some(self.builder.mark());
            self.builder.push(last.first);
        }
    }

    /// Pops the entries of the current pass, and returns them as one copy of a block. There must be
    /// at least one.
    const fn close(&mut self) -> PendingCopies {
        self.merge_last();
        if self.has_recorded && self.len > self.floor + 1 {
            self.join_short_runs();
        }
        let (from, to) = (self.floor, self.len);
        self.len = from;
        let mut at = to;
        while at > from {
            at -= 1;
            if let PendingCopies { block, indices: Some(mark), .. } = self.slots[at] {
                let child = self.node(block);
                let block = Strided { child: self.builder.idx(mark, child), ..self.single };
                self.slots[at] = PendingCopies { block, first: 0, indices: None };
            }
        }
        if to - from == 1 {
            self.steps -= CHILD_STEPS - 4;
            return self.slots[from];
        }
        self.steps += NODE_STEPS;
        let mark = self.builder.mark();
        while at < to {
            let child = self.node(self.slots[at].block);
            self.builder.push_child(self.slots[at].first, child);
            at += 1;
        }
        let block = Strided { child: self.builder.strc(mark), ..self.single };
        PendingCopies { block, first: 0, indices: None }
    }

    /// Turns the entries of the current pass into one list of indices, if they are a few short runs.
    ///
    /// Recorded values such as 1, 7, 9, 11, 13 arrive as runs. As one `idx` they are what a constant
    /// table gives, and the loops around them remain a plain nest.
    #[inline]
    const fn join_short_runs(&mut self) {
        let (mut joined, mut free) = ([0; MAX_JOINED], MAX_JOINED);
        let (mut at, mut lowest_mark, mut read) = (self.len, None, 0);
        while at > self.floor {
            at -= 1;
            let PendingCopies { block, first, indices } = self.slots[at];
            let copies =
                if let Some(mark) = indices { self.builder.pushed(mark) - read } else { 1 };
            self.steps += 2;
            if block.child.0 != self.single.child.0
                || block.count > MAX_JOINED_RUN
                || copies * block.count as usize > free
            {
                return;
            }
            let mut left = copies * block.count as usize;
            self.steps += (4 + Self::ENTRY_STEPS) * left as u64;
            while left > 0 {
                (left, free) = (left - 1, free - 1);
                let (copy, step) = (left / block.count as usize, left % block.count as usize);
                let start =
                    if let Some(mark) = indices { self.builder.peek(mark, copy) } else { first };
                joined[free] = (start as i128 + step as i128 * block.stride as i128) as i64;
            }
            if let Some(_) = indices {
                (lowest_mark, read) = (indices, read + copies);
            }
        }
        if let Some(mark) = lowest_mark {
            self.builder.discard(mark);
        }
        self.len = self.floor;
        self.push_table(joined.split_at(free).1);
    }

    /// The node of a block, from the cache if it is there.
    const fn node(&mut self, block: Strided) -> NodeId {
        if block.count == 1 {
            return block.child;
        }
        let recent = &mut self.recent[(block.count as usize ^ block.child.0) % 8];
        if !same(&recent.0, &block) {
            let node = if block.stride == 1 && block.child.0 == self.single.child.0 {
                self.builder.con(block.count as u64)
            } else {
                self.steps += NODE_STEPS / 2;
                self.builder.vec(block.count as u64, block.stride, block.child)
            };
            *recent = (block, node);
        }
        recent.1
    }
}

/// The steps that an entry takes to become a child of a `strc`.
const CHILD_STEPS: u64 = 44;
/// The steps that an inner node takes, without its entries.
const NODE_STEPS: u64 = 40;

const fn same(a: &Strided, b: &Strided) -> bool {
    a.count == b.count && a.stride == b.stride && a.child.0 == b.child.0
}
