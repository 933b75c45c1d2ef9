//! Finding loops in a list of items.

use core::ops::Range;

use super::writer::{Item, Items, Writer};
use crate::integers::gcd;

/// The longest period that is tried for a whole list, or for most of it.
const MAX_WHOLE_PERIOD: usize = 256;
/// The longest period that is tried for a stretch within a list.
const MAX_PERIOD: usize = 8;
/// The distance between the items at which a stretch is looked for.
const PROBE_DISTANCE: usize = 16;
/// The fewest items that are worth a loop of their own in a long list.
const MIN_STRETCH: usize = 32;

/// The most runs, and the longest, that are cut into blocks in search of a period.
const MAX_CUT: i64 = 1024;

/// `repetitions` copies of `period` items, from the item `start` on.
#[derive(Clone, Copy)]
struct Stretch {
    start: usize,
    period: usize,
    repetitions: usize,
}

impl Writer<'_> {
    /// Pops the items above `top`, and makes one of them.
    pub(super) const fn close(&mut self, top: usize) -> Item {
        let item = self.combine(self.since(top));
        self.stack = top;
        item
    }

    /// Makes one item of many, and leaves their places on the stack in disorder.
    const fn combine(&mut self, mut items: Items) -> Item {
        while !self.is_full {
            if let Some(stretch) = self.whole_period(items) {
                return self.roll(items, stretch);
            }
            let mut count = self.roll_stretches(items);
            if count == items.count {
                count = self.roll_middle(items);
            }
            if count == items.count {
                return match self.roll_blocks(items) {
                    Some(item) => item,
                    None => self.group(items),
                };
            }
            items.count = count;
        }
        Item::EMPTY
    }

    const fn whole_period(&self, items: Items) -> Option<Stretch> {
        let mut period = 1;
        while period <= MAX_WHOLE_PERIOD && 2 * period <= items.count {
            if items.count.is_multiple_of(period) && self.end_of(items, 0, period) == items.count {
                return Some(Stretch { start: 0, period, repetitions: items.count / period });
            }
            period += 1;
        }
        None
    }

    /// The end of the items from `start` on that repeat with `period` at a constant stride.
    const fn end_of(&self, items: Items, start: usize, period: usize) -> usize {
        let (words, gap) = (&*self.words, 2 * period);
        let (mut at, bottom) = (items.top - 2 * start - 2 - gap, items.top - 2 * items.count);
        let stride = words[at] - words[at + gap];
        while words[at + 1] == words[at + gap + 1] && words[at] - words[at + gap] == stride {
            if at == bottom {
                return items.count;
            }
            at -= 2;
        }
        (items.top - at - 2) / 2
    }

    /// The stretch with the shortest period in `periods` around `probe` that is worth a loop, and
    /// starts at `floor` or later.
    const fn stretch_at(
        &self,
        items: Items,
        probe: usize,
        floor: usize,
        periods: Range<usize>,
    ) -> Option<Stretch> {
        let mut period = periods.start;
        while period < periods.end && probe + 2 * period < items.count {
            let end = self.end_of(items, probe, period);
            if end > probe + 2 * period {
                let stride =
                    self.item(items, probe + period).offset - self.item(items, probe).offset;
                let mut start = probe;
                while start > floor {
                    let (item, next) =
                        (self.item(items, start - 1), self.item(items, start - 1 + period));
                    if item.id != next.id || next.offset - item.offset != stride {
                        break;
                    }
                    start -= 1;
                }
                let repetitions = (end - start) / period;
                let covered = repetitions * period;
                if repetitions >= 4 && (covered >= MIN_STRETCH || 2 * covered >= items.count) {
                    return Some(Stretch { start, period, repetitions });
                }
            }
            period += 1;
        }
        None
    }

    /// Replaces each regular stretch with a loop, and gives the number of items that are left.
    const fn roll_stretches(&mut self, items: Items) -> usize {
        let distance = if items.count < 4 * PROBE_DISTANCE { 2 } else { PROBE_DISTANCE };
        let (mut kept, mut done, mut probe) = (0, 0, 0);
        while probe + 2 < items.count {
            if let Some(stretch) = self.stretch_at(items, probe, done, 1..MAX_PERIOD + 1) {
                kept = self.keep(items, kept, done, stretch.start);
                let item = self.roll(items, stretch);
                self.set_item(items, kept, item);
                kept += 1;
                done = stretch.start + stretch.repetitions * stretch.period;
                probe = done;
            } else {
                probe += distance;
            }
        }
        self.keep(items, kept, done, items.count)
    }

    /// Like [`roll_stretches`](Self::roll_stretches), for one stretch with a long period.
    const fn roll_middle(&mut self, items: Items) -> usize {
        let longest =
            if items.count / 4 < MAX_WHOLE_PERIOD { items.count / 4 } else { MAX_WHOLE_PERIOD };
        let Some(stretch) = self.stretch_at(items, items.count / 3, 0, MAX_PERIOD + 1..longest + 1)
        else {
            return items.count;
        };
        let covered = stretch.repetitions * stretch.period;
        // Each round of `combine` then halves the items, which bounds its work.
        if 2 * covered < items.count {
            return items.count;
        }
        let item = self.roll(items, stretch);
        self.set_item(items, stretch.start, item);
        self.keep(items, stretch.start + 1, stretch.start + covered, items.count)
    }

    /// A loop for many short runs whose period is hidden, since some were fused across its ends.
    const fn roll_blocks(&mut self, items: Items) -> Option<Item> {
        if items.count < MIN_STRETCH {
            return None;
        }
        let (mut block, mut len, mut i) = (0, 0, 0);
        while i < items.count {
            let run = -self.words[items.top - 2 * i - 1];
            if run < 0 || run > MAX_CUT || i as i64 == MAX_CUT {
                return None;
            }
            (block, len, i) =
                (if run == block { block } else { gcd(block, run) }, len + run, i + 1);
        }
        let (top, count) = (self.stack, (len / block) as usize);
        if count == items.count || count > items.count + items.count / 2 {
            return None;
        }
        if top < self.used + 2 * count {
            self.is_full = true;
            return None;
        }
        (self.stack, i) = (top - 2 * count, 0);
        let (blocks, mut filled) = (self.since(top), 0);
        while i < items.count {
            let Item { mut offset, mut id } = self.item(items, i);
            while id < 0 {
                self.set_item(blocks, filled, Item { offset, id: -block });
                (offset, id, filled) = (offset.wrapping_add(block), id + block, filled + 1);
            }
            i += 1;
        }
        let item = match self.whole_period(blocks) {
            Some(stretch) => Some(self.roll(blocks, stretch)),
            None => None,
        };
        self.stack = top;
        item
    }

    /// Moves the items `start..end` to `to`, which is not after them, and gives their new end.
    pub(super) const fn keep(
        &mut self,
        items: Items,
        to: usize,
        start: usize,
        end: usize,
    ) -> usize {
        if to != start {
            let (mut at, distance) = (items.top - 2 * start, 2 * (start - to));
            let bottom = items.top - 2 * end;
            while at > bottom {
                at -= 2;
                self.words[at + distance] = self.words[at];
                self.words[at + distance + 1] = self.words[at + 1];
            }
        }
        to + (end - start)
    }

    const fn roll(&mut self, items: Items, stretch: Stretch) -> Item {
        let Stretch { start, period, repetitions } = stretch;
        let stride = self.item(items, start + period).offset - self.item(items, start).offset;
        let body = self.combine(items.slice(start, start + period));
        Item { offset: body.offset, id: self.repeat(repetitions as u64, stride, body.id) }
    }
}
