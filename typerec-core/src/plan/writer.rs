//! Writing loops and sequences into lent words.
//!
//! An *item* is a step at a displacement. Items wait on a stack until they are combined into one
//! step. Hot loops index the slices themselves, since each call is a step of const evaluation.

use super::PREAMBLE;
use super::step::{
    CHILD, COUNT, ENTRY, ENTRY_BEFORE, ENTRY_ID, ENTRY_OFFSET, HEADER, HIGHEST, KIND, Kind, LEN,
    LOWEST, RUNS, SIZE, STRIDE, Step,
};
use crate::integers::{max, min};
use crate::records::record;

/// The slots of the hash table that finds equal steps.
const SLOTS: usize = 509;

record! {
    /// A step, and the displacement of its first element.
    pub(super) struct Item {
        pub offset: i64,
        pub id: i64,
    }
}

impl Item {
    pub const EMPTY: Self = Self { offset: 0, id: 0 };
}

/// The items at the places `start..end` of the stack.
#[derive(Clone, Copy)]
pub(super) struct Items {
    pub start: usize,
    pub end: usize,
}

impl Items {
    pub const fn count(self) -> usize {
        self.end - self.start
    }
}

/// Once the words or the stack are full, every new step is empty, and `finish` reports it.
pub(super) struct Writer<'a> {
    pub words: &'a mut [i64],
    pub used: usize,
    pub stack: &'a mut [Item],
    /// The number of items on the stack.
    pub height: usize,
    pub is_full: bool,
    /// The id of a step for each value of a hash, or 0.
    pub seen: [u32; SLOTS],
}

impl<'a> Writer<'a> {
    pub const fn new(words: &'a mut [i64], stack: &'a mut [Item]) -> Self {
        let is_full = words.len() < PREAMBLE;
        Self { words, used: PREAMBLE, stack, height: 0, is_full, seen: [0; SLOTS] }
    }

    pub const fn step(&self, id: i64) -> Step<'_> {
        Step { words: self.words, id }
    }

    /// Adds an item to the list that starts at the place `start` of the stack. A run is fused with
    /// the last item if that is a run which ends where it starts.
    pub const fn push(&mut self, start: usize, offset: i64, id: i64) {
        if id < 0 && self.height > start {
            let last = &mut self.stack[self.height - 1];
            if last.id < 0 && last.offset - offset == last.id {
                last.id += id;
                return;
            }
        }
        if self.height == self.stack.len() {
            self.is_full = true;
        } else if id != 0 {
            self.stack[self.height] = Item { offset, id };
            self.height += 1;
        }
    }

    /// Starts a step, reserves the words of its entries, and gives its place.
    /// [`seal`](Self::seal) completes it.
    pub const fn open(&mut self, kind: Kind, count: u64, entry_words: usize) -> Option<usize> {
        let (at, size) = (self.used, HEADER + entry_words);
        if self.is_full || self.words.len() - at < size {
            self.is_full = true;
            return None;
        }
        let header = self.words.split_at_mut(at).1.split_at_mut(HEADER).0;
        header.copy_from_slice(&[0; HEADER]);
        header[KIND] = kind as i64;
        header[SIZE] = size as i64;
        header[COUNT] = count as i64;
        Some(at)
    }

    /// Completes the step at `at` and gives its id, or that of an equal step that was written before.
    pub const fn seal(&mut self, at: usize, len: u64, lowest: i64, highest: i64) -> i64 {
        let words = &mut *self.words;
        words[at + LEN] = len as i64;
        words[at + LOWEST] = lowest;
        words[at + HIGHEST] = highest;
        let size = words[at + SIZE] as usize;
        let hash = (len as i128 * 31 + highest as i128) * 61
            + lowest as i128 * 7
            + words[at + CHILD] as i128 * 131
            + words[at + size - 1] as i128;
        let slot = (hash as u64 % SLOTS as u64) as usize;
        let (other, mut i) = (self.seen[slot] as usize, 0);
        while other != 0 && i < size && words[other + i] == words[at + i] {
            i += 1;
        }
        if i == size {
            return other as i64;
        }
        self.seen[slot] = at as u32;
        self.used = at + size;
        at as i64
    }

    /// A loop of at least one copy. If it continues its child, the two become one run or one loop.
    pub const fn repeat(&mut self, count: u64, stride: i64, child: i64) -> i64 {
        if count == 1 || child == 0 {
            return child;
        }
        if child < 0 && stride == -child {
            return child * count as i64;
        }
        let step = self.step(child);
        if matches!(step.kind(), Kind::Loop)
            && step.count() as i128 * step.stride() as i128 == stride as i128
        {
            return self.repeat(count * step.count(), step.stride(), step.child().id);
        }
        let (len, lowest, highest) = (step.len(), step.lowest(), step.highest());
        let runs = count * step.runs();
        let Some(at) = self.open(Kind::Loop, count, 0) else { return 0 };
        self.words[at + RUNS] = runs as i64;
        self.words[at + STRIDE] = stride;
        self.words[at + CHILD] = child;
        let last = (count - 1) as i64 * stride;
        let (below, above) = if last < 0 { (last, 0) } else { (0, last) };
        self.seal(at, count * len, lowest + below, highest + above)
    }

    /// A sequence of the items, or the item itself if there is only one.
    pub const fn sequence(&mut self, items: Items) -> Item {
        let count = items.count();
        if count <= 1 {
            return if count == 0 { Item::EMPTY } else { self.stack[items.start] };
        }
        let Some(at) = self.open(Kind::Sequence, count as u64, ENTRY * count) else {
            return Item::EMPTY;
        };
        let first = self.stack[items.start].offset;
        let (mut len, mut lowest, mut highest, mut i) = (0, 0, 0, 0);
        while i < count {
            let (item, entry) = (self.stack[items.start + i], at + HEADER + ENTRY * i);
            let offset = item.offset - first;
            self.words[entry + ENTRY_OFFSET] = offset;
            self.words[entry + ENTRY_ID] = item.id;
            self.words[entry + ENTRY_BEFORE] = len as i64;
            let step = self.step(item.id);
            len += step.len();
            lowest = min(lowest, offset + step.lowest());
            highest = max(highest, offset + step.highest());
            self.words[at + RUNS] += step.runs() as i64;
            i += 1;
        }
        Item { offset: first, id: self.seal(at, len, lowest, highest) }
    }
}
