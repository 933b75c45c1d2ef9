//! A bit mask beside a table of runs that rise and lie close together.

use super::step::{MASK, SIZE};
use super::writer::{Items, Writer};

/// The fewest runs that get a mask.
const MIN_RUNS: usize = 24;
/// The most elements in the span, for each selected one and for each run.
const MAX_SPAN_PER_ELEMENT: i64 = 8;
const MAX_SPAN_PER_RUN: i64 = 64;

impl Writer<'_> {
    /// Adds a mask to the open step at `at`, whose items are runs of `len` elements in all, if they
    /// suit one.
    pub(super) const fn add_mask(&mut self, at: usize, items: Items, len: u64) {
        let (first, last) = (self.item(items, 0), self.item(items, items.count - 1));
        let span = (last.offset - first.offset).saturating_sub(last.id);
        let is_dense = span / MAX_SPAN_PER_ELEMENT <= len as i64
            && span / MAX_SPAN_PER_RUN <= items.count as i64;
        if items.count < MIN_RUNS || span < len as i64 || !is_dense {
            return;
        }
        let (start, size) = (at + self.words[at + SIZE] as usize, (span as usize).div_ceil(64));
        if start + size > self.stack {
            self.is_full = true;
            return;
        }
        let words = &mut *self.words;
        let (mut item, bottom) = (items.top, items.top - 2 * items.count);
        let (mut covered, mut to, mut word) = (0, 0, 0_u64);
        while item > bottom {
            item -= 2;
            let mut bit = words[item] - first.offset;
            if bit < covered || bit > span + words[item + 1] {
                return;
            }
            covered = bit - words[item + 1];
            while bit < covered {
                while bit >= 64 * to + 64 {
                    words[start + to as usize] = word as i64;
                    (to, word) = (to + 1, 0);
                }
                let end = if covered < 64 * to + 64 { covered } else { 64 * to + 64 };
                word |= u64::MAX >> (64 - (end - bit)) << (bit & 63);
                bit = end;
            }
        }
        words[start + to as usize] = word as i64;
        words[at + MASK] = size as i64;
        words[at + SIZE] += size as i64;
    }
}
