//! Writing tables and buckets, and the bit masks beside them.

use super::step::{BIAS, BITS, CHILD, HEADER, Kind, MASK, RUNS, SIZE, STRIDE, column_words};
use super::writer::{Item, Items, Writer};
use crate::integers::{max, min};

/// The fewest runs that get a mask.
const MIN_MASKED_RUNS: usize = 24;
/// The most elements in the span of a mask, for each selected element and for each run.
const MAX_SPAN_PER_ELEMENT: i64 = 8;
const MAX_SPAN_PER_RUN: i64 = 64;

impl Writer<'_> {
    /// A table of `child`. Each item is that child. If the child is a run, an item may also be a run
    /// of several times its length, and then takes several entries.
    pub(super) const fn table(&mut self, items: Items, child: i64) -> Item {
        let (mut least, mut most, mut count, mut i) = (i64::MAX, i64::MIN, 0, items.start);
        while i < items.end {
            let Item { offset, id } = self.stack[i];
            let last_entry = offset + (child - id);
            least = if offset < least { offset } else { least };
            most = if last_entry > most { last_entry } else { most };
            (count, i) = (count + id / child, i + 1);
        }
        let bits = bits_for(most - least);
        let size = column_words(count as usize, bits);
        let Some(at) = self.open(Kind::Table, count as u64, size) else { return Item::EMPTY };
        let (words, mut to, mut shift, mut word) = (&mut *self.words, at + HEADER, 0, 0);
        i = items.start;
        while i < items.end {
            let mut entry = self.stack[i].offset - least;
            let last_entry = entry + (child - self.stack[i].id);
            loop {
                word |= entry << shift;
                shift += bits;
                if shift == 64 {
                    words[to] = word;
                    (to, shift, word) = (to + 1, 0, 0);
                }
                if entry == last_entry {
                    break;
                }
                entry -= child;
            }
            i += 1;
        }
        if shift != 0 {
            words[to] = word;
        }
        let first = self.stack[items.start].offset;
        words[at + CHILD] = child;
        words[at + BIAS] = least - first;
        words[at + BITS] = bits as i64;
        let step = self.step(child);
        let (lowest, highest) = (least - first + step.lowest(), most - first + step.highest());
        let len = count as u64 * step.len();
        self.words[at + RUNS] = count * step.runs() as i64;
        if child < 0 {
            self.add_mask(at, items, len);
        }
        Item { offset: first, id: self.seal(at, len, lowest, highest) }
    }

    /// Buckets of `child`. Each item is that child, or a loop over it with this stride. For runs of
    /// varying length, all items are runs, the child is one element and the stride is 1.
    pub(super) const fn buckets(&mut self, items: Items, stride: i64, child: i64) -> Item {
        let (first, count) = (self.stack[items.start].offset, items.count());
        let (mut least, mut most, mut lowest, mut highest, mut len, mut i) = (0, 0, 0, 0, 0, 0);
        while i < count {
            let item = self.stack[items.start + i];
            let (step, offset) = (self.step(item.id), item.offset - first);
            (least, most) = (min(least, offset), max(most, offset));
            lowest = min(lowest, offset + step.lowest());
            highest = max(highest, offset + step.highest());
            len += step.len();
            i += 1;
        }
        let child_len = self.step(child).len();
        let bits = bits_for(max(most - least, (len / child_len) as i64));
        let size = column_words(count, bits);
        let Some(at) = self.open(Kind::Buckets, count as u64, 2 * size) else { return Item::EMPTY };
        let (mut end, mut i) = (0, 0);
        while i < count {
            let item = self.stack[items.start + i];
            end += self.step(item.id).len() / child_len;
            let (offsets, shift) = (at + HEADER + i / (64 / bits), i % (64 / bits) * bits);
            let ends = offsets + size;
            if shift == 0 {
                (self.words[offsets], self.words[ends]) = (0, 0);
            }
            self.words[offsets] |= (item.offset - first - least) << shift;
            self.words[ends] |= (end as i64) << shift;
            i += 1;
        }
        self.words[at + STRIDE] = stride;
        self.words[at + CHILD] = child;
        self.words[at + BIAS] = least;
        self.words[at + BITS] = bits as i64;
        self.words[at + RUNS] = (len / child_len * self.step(child).runs()) as i64;
        if stride == 1 && child == -1 {
            self.words[at + RUNS] = count as i64;
            self.add_mask(at, items, len);
        }
        Item { offset: first, id: self.seal(at, len, lowest, highest) }
    }

    /// Adds a mask to the open step at `at`, whose items are runs of `len` elements in all. It does
    /// so only if the runs rise and lie close together.
    const fn add_mask(&mut self, at: usize, items: Items, len: u64) {
        let (first, last) = (self.stack[items.start], self.stack[items.end - 1]);
        let span = (last.offset - first.offset).saturating_sub(last.id);
        let (start, size) =
            (at + self.words[at + SIZE] as usize, mask_words(span, len as i64, items.count()));
        if size == 0 {
            return;
        }
        if start + size > self.words.len() {
            self.is_full = true;
            return;
        }
        // `word` collects the bits of the word `to`, and `run_end` is the bit after the last run.
        let (words, mut run_end, mut to, mut word, mut i) =
            (&mut *self.words, 0, 0, 0_u64, items.start);
        while i < items.end {
            let (mut bit, run_len) = (self.stack[i].offset - first.offset, -self.stack[i].id);
            if bit < run_end || bit > span - run_len {
                return;
            }
            run_end = bit + run_len;
            while bit < run_end {
                while bit >= 64 * to + 64 {
                    words[start + to as usize] = word as i64;
                    (to, word) = (to + 1, 0);
                }
                let end = if run_end < 64 * to + 64 { run_end } else { 64 * to + 64 };
                word |= u64::MAX >> (64 - (end - bit)) << (bit & 63);
                bit = end;
            }
            i += 1;
        }
        words[start + to as usize] = word as i64;
        words[at + MASK] = size as i64;
        words[at + SIZE] += size as i64;
    }
}

/// The words of the mask of some rising runs, which have `len` elements within a `span`. It is 0
/// unless they are many and lie close together.
pub(super) const fn mask_words(span: i64, len: i64, runs: usize) -> usize {
    let is_dense = span / MAX_SPAN_PER_ELEMENT <= len && span / MAX_SPAN_PER_RUN <= runs as i64;
    if runs >= MIN_MASKED_RUNS && span >= len && is_dense {
        (span as usize).div_ceil(64)
    } else {
        0
    }
}

/// The width of a column that holds numbers up to `most`.
const fn bits_for(most: i64) -> usize {
    if most <= u32::MAX as i64 { 32 } else { 64 }
}
