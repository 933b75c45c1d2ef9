//! Rolling a list of items up into loops, the reverse of unrolling.
//!
//! Items repeat with a *period* `p` if each is the same step as the one `p` places before, at a
//! constant distance from it. Single elements at `0, 3, 10, 13, 20, 23` have the period 2 and the
//! distance 10, so they become a loop of three copies of the first two.

use core::ops::Range;

use super::group::MAX_UNGROUPED_RUNS;
use super::writer::{Item, Items, Writer};
use crate::integers::gcd;

/// The longest period that is tried for a whole list, or for most of it.
const MAX_WHOLE_PERIOD: usize = 256;
/// The longest period that is tried for a stretch within a list.
const MAX_STRETCH_PERIOD: usize = 8;
/// In a long list, a stretch is looked for only at items that lie this far apart.
const PROBE_DISTANCE: usize = 16;
/// The fewest items that are worth a loop of their own in a long list.
const MIN_STRETCH: usize = 32;
/// The most runs, and the longest, that are cut into blocks in search of a period.
const MAX_CUT: i64 = 1024;

/// `repetitions` copies of `period` items, from the place `start` of the stack on.
#[derive(Clone, Copy)]
struct Stretch {
    start: usize,
    period: usize,
    repetitions: usize,
}

impl Stretch {
    const fn end(self) -> usize {
        self.start + self.repetitions * self.period
    }
}

impl Writer<'_> {
    /// Pops the items from the place `start` on, and makes one item of them.
    pub(super) const fn close(&mut self, start: usize) -> Item {
        let item = self.combine(Items { start, end: self.height });
        self.height = start;
        item
    }

    /// Makes one item of many, and overwrites their places on the stack.
    const fn combine(&mut self, mut items: Items) -> Item {
        while !self.is_full {
            if let Some(stretch) = self.whole_period(items) {
                return self.roll(stretch);
            }
            let mut end = self.roll_stretches(items);
            if end == items.end {
                end = self.roll_middle(items);
            }
            if end == items.end {
                return match self.roll_blocks(items) {
                    Some(item) => item,
                    None => self.group(items, MAX_UNGROUPED_RUNS),
                };
            }
            items.end = end;
        }
        Item::EMPTY
    }

    /// All items as one stretch, if they have a period that divides their number.
    const fn whole_period(&self, items: Items) -> Option<Stretch> {
        let (count, mut period) = (items.count(), 1);
        while period <= MAX_WHOLE_PERIOD && 2 * period <= count {
            if count.is_multiple_of(period) && self.periodic_end(items, period) == items.end {
                return Some(Stretch { start: items.start, period, repetitions: count / period });
            }
            period += 1;
        }
        None
    }

    /// The place of the first item that breaks the period. There are more items than one period.
    const fn periodic_end(&self, items: Items, period: usize) -> usize {
        let (stack, mut i) = (&*self.stack, items.start + period);
        let stride = stack[i].offset - stack[i - period].offset;
        while i < items.end
            && stack[i].id == stack[i - period].id
            && stack[i].offset - stack[i - period].offset == stride
        {
            i += 1;
        }
        i
    }

    /// The stretch around the place `probe` that has the shortest period in `periods`, and is worth
    /// a loop. It starts at `floor` or later.
    const fn stretch_at(
        &self,
        items: Items,
        probe: usize,
        floor: usize,
        periods: Range<usize>,
    ) -> Option<Stretch> {
        let (stack, mut period) = (&*self.stack, periods.start);
        while period < periods.end && probe + 2 * period < items.end {
            let end = self.periodic_end(Items { start: probe, ..items }, period);
            if end > probe + 2 * period {
                let (stride, mut start) =
                    (stack[probe + period].offset - stack[probe].offset, probe);
                while start > floor
                    && stack[start - 1].id == stack[start - 1 + period].id
                    && stack[start - 1 + period].offset - stack[start - 1].offset == stride
                {
                    start -= 1;
                }
                let repetitions = (end - start) / period;
                let covered = repetitions * period;
                if repetitions >= 4 && (covered >= MIN_STRETCH || 2 * covered >= items.count()) {
                    return Some(Stretch { start, period, repetitions });
                }
            }
            period += 1;
        }
        None
    }

    /// Replaces each stretch of a short period with a loop, and gives the new end of the items.
    const fn roll_stretches(&mut self, items: Items) -> usize {
        let distance = if items.count() < 4 * PROBE_DISTANCE { 2 } else { PROBE_DISTANCE };
        // The items before `done` have been looked at, and what is left of them ends at `kept`.
        let (mut kept, mut done, mut probe) = (items.start, items.start, items.start);
        while probe + 2 < items.end {
            if let Some(stretch) = self.stretch_at(items, probe, done, 1..MAX_STRETCH_PERIOD + 1) {
                kept = self.move_down(Items { start: done, end: stretch.start }, kept);
                self.stack[kept] = self.roll(stretch);
                (kept, done) = (kept + 1, stretch.end());
                probe = done;
            } else {
                probe += distance;
            }
        }
        self.move_down(Items { start: done, end: items.end }, kept)
    }

    /// Like [`roll_stretches`](Self::roll_stretches), for one stretch with a long period that covers
    /// most of the items.
    const fn roll_middle(&mut self, items: Items) -> usize {
        let count = items.count();
        let longest = if count / 4 < MAX_WHOLE_PERIOD { count / 4 } else { MAX_WHOLE_PERIOD };
        let periods = MAX_STRETCH_PERIOD + 1..longest + 1;
        match self.stretch_at(items, items.start + count / 3, items.start, periods) {
            // Each round of `combine` then halves the items, which bounds its work.
            Some(stretch) if 2 * (stretch.end() - stretch.start) >= count => {
                self.stack[stretch.start] = self.roll(stretch);
                self.move_down(Items { start: stretch.end(), end: items.end }, stretch.start + 1)
            }
            _ => items.end,
        }
    }

    /// A loop for many short runs whose period is hidden, since the last run of each repetition was
    /// fused with the first of the next. Cutting all runs into equal blocks shows it again.
    const fn roll_blocks(&mut self, items: Items) -> Option<Item> {
        if items.count() < MIN_STRETCH || items.count() > MAX_CUT as usize {
            return None;
        }
        let (mut block, mut len, mut i) = (0, 0, items.start);
        while i < items.end {
            let run = -self.stack[i].id;
            if run < 0 || run > MAX_CUT {
                return None;
            }
            block = if run == block { block } else { gcd(block, run) };
            (len, i) = (len + run, i + 1);
        }
        let count = (len / block) as usize;
        if count == items.count() || count > items.count() + items.count() / 2 {
            return None;
        }
        let blocks = Items { start: self.height, end: self.height + count };
        if blocks.end > self.stack.len() {
            self.is_full = true;
            return None;
        }
        i = items.start;
        while i < items.end {
            let Item { mut offset, mut id } = self.stack[i];
            while id < 0 {
                self.stack[self.height] = Item { offset, id: -block };
                (offset, id, self.height) =
                    (offset.wrapping_add(block), id + block, self.height + 1);
            }
            i += 1;
        }
        let item = match self.whole_period(blocks) {
            Some(stretch) => Some(self.roll(stretch)),
            None => None,
        };
        self.height = blocks.start;
        item
    }

    /// Moves items to the place `to`, which is not after them, and gives their new end.
    pub(super) const fn move_down(&mut self, items: Items, to: usize) -> usize {
        let (distance, mut i) = (items.start - to, items.start);
        while distance > 0 && i < items.end {
            self.stack[i - distance] = self.stack[i];
            i += 1;
        }
        items.end - distance
    }

    /// The loop of a stretch.
    const fn roll(&mut self, Stretch { start, period, repetitions }: Stretch) -> Item {
        let stride = self.stack[start + period].offset - self.stack[start].offset;
        let body = self.combine(Items { start, end: start + period });
        Item { offset: body.offset, id: self.repeat(repetitions as u64, stride, body.id) }
    }
}
