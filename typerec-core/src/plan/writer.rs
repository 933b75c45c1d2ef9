//! Writing steps into lent room.
//!
//! Steps fill the room from the front. Items, which are steps with a place, wait on a stack at the
//! back until they become one step. Loops over items index the words themselves, since a call costs
//! as much as several statements in const evaluation.

use super::step::{
    BIAS, BITS, CHILD, COUNT, ENTRY, HEADER, HIGHEST, KIND, Kind, LEN, LOWEST, NUMBER, RUNS, SIZE,
    STRIDE, Step, column_words,
};
use super::{ORIGIN, PREAMBLE, ROOT};
use crate::integers::{max, min};

/// The places in the table that finds equal steps.
const PLACES: usize = 509;

/// A step, and the displacement of its first element.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub offset: i64,
    pub id: i64,
}

impl Item {
    pub const EMPTY: Self = Self { offset: 0, id: 0 };
}

/// `count` items on the stack. The offset of the `i`-th is the word at `top - 2 * i - 2`, and its id
/// is the word after that.
#[derive(Clone, Copy)]
pub(super) struct Items {
    pub top: usize,
    pub count: usize,
}

impl Items {
    pub const fn slice(self, start: usize, end: usize) -> Self {
        Self { top: self.top - 2 * start, count: end - start }
    }
}

/// Once the room is full, every new step is empty, and `finish` reports it.
pub(super) struct Writer<'a> {
    pub words: &'a mut [i64],
    pub used: usize,
    pub stack: usize,
    pub is_full: bool,
    seen: [usize; PLACES],
}

impl<'a> Writer<'a> {
    pub const fn new(words: &'a mut [i64]) -> Self {
        let is_full = words.len() < PREAMBLE;
        Self { used: PREAMBLE, stack: words.len(), words, is_full, seen: [0; PLACES] }
    }

    pub const fn step(&self, id: i64) -> Step<'_> {
        Step { words: self.words, id }
    }

    /// The items pushed since the stack was at `top`.
    pub const fn since(&self, top: usize) -> Items {
        Items { top, count: (top - self.stack) / 2 }
    }

    pub const fn item(&self, items: Items, i: usize) -> Item {
        let at = items.top - 2 * i - 2;
        Item { offset: self.words[at], id: self.words[at + 1] }
    }

    pub const fn set_item(&mut self, items: Items, i: usize, item: Item) {
        let at = items.top - 2 * i - 2;
        self.words[at] = item.offset;
        self.words[at + 1] = item.id;
    }

    /// Adds an item to those above `top`. A run is fused with one that ends where it starts.
    pub const fn push(&mut self, top: usize, offset: i64, id: i64) {
        let last = self.stack;
        if id < 0 && last < top {
            let last_id = self.words[last + 1];
            if last_id < 0 && self.words[last] - offset == last_id {
                self.words[last + 1] = last_id + id;
                return;
            }
        }
        if last < self.used + 2 {
            self.is_full = true;
        } else if id != 0 {
            self.stack = last - 2;
            self.words[last - 2] = offset;
            self.words[last - 1] = id;
        }
    }

    /// Makes room for a step with zeroed entries, which [`seal`](Self::seal) completes.
    const fn open(&mut self, kind: Kind, count: u64, entry_words: usize) -> Option<usize> {
        let (at, size) = (self.used, HEADER + entry_words);
        if self.is_full || self.stack - at < size {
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

    /// Keeps the step at `at`, or gives the id of an equal one.
    const fn seal(&mut self, at: usize, len: u64, lowest: i64, highest: i64) -> i64 {
        let words = &mut *self.words;
        words[at + LEN] = len as i64;
        words[at + LOWEST] = lowest;
        words[at + HIGHEST] = highest;
        let size = words[at + SIZE] as usize;
        let hash = (len as i128 * 31 + highest as i128) * 61
            + lowest as i128 * 7
            + words[at + CHILD] as i128 * 131
            + words[at + size - 1] as i128;
        let place = (hash as u128 % PLACES as u128) as usize;
        let (other, mut i) = (self.seen[place], 0);
        while other != 0 && i < size && words[other + i] == words[at + i] {
            i += 1;
        }
        if i == size {
            return other as i64;
        }
        self.seen[place] = at;
        self.used = at + size;
        at as i64
    }

    /// A loop of at least one copy. One that continues its child is merged with it.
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
        if items.count <= 1 {
            return if items.count == 0 { Item::EMPTY } else { self.item(items, 0) };
        }
        let Some(at) = self.open(Kind::Sequence, items.count as u64, ENTRY * items.count) else {
            return Item::EMPTY;
        };
        let first = self.item(items, 0).offset;
        let (mut len, mut lowest, mut highest, mut i) = (0, 0, 0, 0);
        while i < items.count {
            let (item, entry) = (self.item(items, i), at + HEADER + ENTRY * i);
            let offset = item.offset - first;
            self.words[entry] = offset;
            self.words[entry + 1] = item.id;
            self.words[entry + 2] = len as i64;
            let step = self.step(item.id);
            len += step.len();
            lowest = min(lowest, offset + step.lowest());
            highest = max(highest, offset + step.highest());
            self.words[at + RUNS] += step.runs() as i64;
            i += 1;
        }
        Item { offset: first, id: self.seal(at, len, lowest, highest) }
    }

    /// A table of `child`. Each item is that child, or, where it is a run, a multiple of it.
    pub const fn table(&mut self, items: Items, child: i64) -> Item {
        let (end, mut at) = (items.top - 2 * items.count, items.top);
        let (mut least, mut most, mut count) = (i64::MAX, i64::MIN, 0);
        while at > end {
            at -= 2;
            let (offset, id) = (self.words[at], self.words[at + 1]);
            let last = offset + (child - id);
            count += id / child;
            if offset < least {
                least = offset;
            }
            if last > most {
                most = last;
            }
        }
        let bits = bits_for(most - least);
        let size = column_words(count as usize, bits);
        let Some(table) = self.open(Kind::Table, count as u64, size) else { return Item::EMPTY };
        let (words, mut to, mut shift, mut word) = (&mut *self.words, table + HEADER, 0, 0);
        at = items.top;
        while at > end {
            at -= 2;
            let mut entry = words[at] - least;
            let last = entry + (child - words[at + 1]);
            loop {
                word |= entry << shift;
                shift += bits;
                if shift == 64 {
                    words[to] = word;
                    (to, shift, word) = (to + 1, 0, 0);
                }
                if entry == last {
                    break;
                }
                entry -= child;
            }
        }
        if shift != 0 {
            words[to] = word;
        }
        let first = words[items.top - 2];
        words[table + CHILD] = child;
        words[table + BIAS] = least - first;
        words[table + BITS] = bits as i64;
        let step = self.step(child);
        let (lowest, highest) = (least - first + step.lowest(), most - first + step.highest());
        let len = count as u64 * step.len();
        self.words[table + RUNS] = count * step.runs() as i64;
        if child < 0 {
            self.add_mask(table, items, len);
        }
        Item { offset: first, id: self.seal(table, len, lowest, highest) }
    }

    /// Buckets of `child`. Each item is that child or a loop over it with this stride; or all are
    /// runs, the child is one element and the stride is 1.
    pub const fn buckets(&mut self, items: Items, stride: i64, child: i64) -> Item {
        let first = self.item(items, 0).offset;
        let (mut least, mut most, mut lowest, mut highest, mut len, mut i) = (0, 0, 0, 0, 0, 0);
        while i < items.count {
            let item = self.item(items, i);
            let (step, offset) = (self.step(item.id), item.offset - first);
            (least, most) = (min(least, offset), max(most, offset));
            lowest = min(lowest, offset + step.lowest());
            highest = max(highest, offset + step.highest());
            len += step.len();
            i += 1;
        }
        let child_len = self.step(child).len();
        let bits = bits_for(max(most - least, (len / child_len) as i64));
        let size = column_words(items.count, bits);
        let Some(at) = self.open(Kind::Buckets, items.count as u64, 2 * size) else {
            return Item::EMPTY;
        };
        let (mut end, mut i) = (0, 0);
        while i < items.count {
            let item = self.item(items, i);
            end += self.step(item.id).len() / child_len;
            let (to, shift) = (at + HEADER + i * bits / 64, i * bits % 64);
            if shift == 0 {
                (self.words[to], self.words[to + size]) = (0, 0);
            }
            self.words[to] |= (item.offset - first - least) << shift;
            self.words[to + size] |= (end as i64) << shift;
            i += 1;
        }
        self.words[at + STRIDE] = stride;
        self.words[at + CHILD] = child;
        self.words[at + BIAS] = least;
        self.words[at + BITS] = bits as i64;
        self.words[at + RUNS] = (len / child_len * self.step(child).runs()) as i64;
        if stride == 1 && child == -1 {
            self.words[at + RUNS] = items.count as i64;
            self.add_mask(at, items, len);
        }
        Item { offset: first, id: self.seal(at, len, lowest, highest) }
    }

    /// Keeps only the steps that `root` uses, numbers them, and gives the length of the plan.
    pub const fn finish(self, root: Item) -> Option<usize> {
        if self.is_full || self.words.len() < 2 * self.used {
            return None;
        }
        let (old, new) = self.words.split_at_mut(self.used);
        let mut mover = Mover { old, new, used: PREAMBLE, steps: 0 };
        let id = mover.keep(root.id);
        let used = mover.used;
        new[ORIGIN] = root.offset;
        new[ROOT] = id;
        old.split_at_mut(used).0.copy_from_slice(new.split_at(used).0);
        Some(used)
    }
}

/// Copies the steps that are in use, parents first.
struct Mover<'a> {
    old: &'a mut [i64],
    new: &'a mut [i64],
    used: usize,
    steps: i64,
}

impl Mover<'_> {
    const fn keep(&mut self, id: i64) -> i64 {
        if id <= 0 {
            return id;
        }
        let (from, to) = (id as usize, self.used);
        if self.old[from + NUMBER] != 0 {
            return self.old[from + NUMBER];
        }
        let size = self.old[from + SIZE] as usize;
        let words = self.old.split_at(from).1.split_at(size).0;
        self.new.split_at_mut(to).1.split_at_mut(size).0.copy_from_slice(words);
        self.old[from + NUMBER] = to as i64;
        self.new[to + NUMBER] = self.steps;
        (self.used, self.steps) = (to + size, self.steps + 1);
        self.new[to + CHILD] = self.keep(self.new[to + CHILD]);
        if self.new[to + KIND] == Kind::Sequence as i64 {
            let mut at = to + HEADER + 1;
            while at < to + size {
                self.new[at] = self.keep(self.new[at]);
                at += ENTRY;
            }
        }
        to as i64
    }
}

/// The narrowest entry that holds `most`.
const fn bits_for(most: i64) -> usize {
    if most <= u16::MAX as i64 {
        16
    } else if most <= u32::MAX as i64 {
        32
    } else {
        64
    }
}
