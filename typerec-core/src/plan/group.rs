//! Turning the irregular items of a list into tables and buckets.
//!
//! Many runs become a table if their lengths are small multiples of one *block*. Runs of 3, 6 and 3
//! elements, for example, are four entries of 3. Otherwise they become runs of varying length, which
//! cost a branch each. Many copies of one step become a table of it, and loops that differ only in
//! their counts become buckets. Whatever is left is a sequence.

use super::step::Kind;
use super::writer::{Item, Items, Writer};
use crate::integers::gcd;

/// The most runs in a row that stay parts of a sequence, where the specializer unrolls them.
pub(super) const MAX_UNGROUPED_RUNS: usize = 16;
/// The fewest runs that are worth a table of their own among other runs.
const MIN_TABLE: usize = 32;
/// The fewest steps other than runs that are worth a table, and that are worth buckets.
const MIN_ALIKE: usize = 5;
const MIN_BUCKETS: usize = 9;
/// The most blocks that one run, and the mean run, may be cut into for a table.
const MAX_BLOCKS: i64 = 32;
pub(super) const MAX_MEAN_BLOCKS: i64 = 3;

/// The runs before the place `end`, whose lengths are all multiples of `block`.
struct Blocks {
    end: usize,
    block: i64,
    suits_table: bool,
}

/// What became of the items before the place `end`: one item, or `None` if they stay as they are.
struct Group {
    end: usize,
    item: Option<Item>,
}

impl Writer<'_> {
    /// Makes one item of a list that has no loops left to find. Up to `max_ungrouped` runs in a row
    /// stay parts of a sequence.
    pub(super) const fn group(&mut self, items: Items, max_ungrouped: usize) -> Item {
        let (mut kept, mut rest) = (items.start, items);
        while rest.start < rest.end && !self.is_full {
            let Group { end, item } = if self.stack[rest.start].id < 0 {
                self.group_runs(rest, max_ungrouped)
            } else {
                self.group_steps(rest)
            };
            kept = if let Some(item) = item {
                self.stack[kept] = item;
                kept + 1
            } else {
                self.move_down(Items { start: rest.start, end }, kept)
            };
            rest.start = end;
        }
        self.sequence(Items { start: items.start, end: kept })
    }

    /// Groups some of the runs that `items` starts with.
    const fn group_runs(&mut self, items: Items, max_ungrouped: usize) -> Group {
        let mut end = items.start;
        while end < items.end && self.stack[end].id < 0 {
            let blocks = self.blocks(Items { start: end, ..items });
            let is_last = blocks.end == items.end || self.stack[blocks.end].id > 0;
            let is_all = end == items.start && is_last && blocks.end - end > max_ungrouped;
            if blocks.suits_table && (is_all || blocks.end - end >= MIN_TABLE) {
                if end > items.start {
                    break;
                }
                let table = self.table(Items { end: blocks.end, ..items }, -blocks.block);
                return Group { end: blocks.end, item: Some(table) };
            }
            end = blocks.end;
        }
        let runs = Items { end, ..items };
        Group {
            end,
            item: if runs.count() > max_ungrouped { Some(self.buckets(runs, 1, -1)) } else { None },
        }
    }

    /// The first runs that share a block. Once they are enough for a table, a run that would make
    /// the block shorter ends them.
    const fn blocks(&self, items: Items) -> Blocks {
        let mut block = -self.stack[items.start].id;
        let (mut end, mut longest, mut total) = (items.start, block, 0);
        while end < items.end {
            let len = -self.stack[end].id;
            if len != block {
                if len < 0 {
                    break;
                }
                let common = if len % block == 0 { block } else { gcd(block, len) };
                longest = if len > longest { len } else { longest };
                if longest / common > MAX_BLOCKS || common < block && end - items.start >= MIN_TABLE
                {
                    break;
                }
                block = common;
            }
            (total, end) = (total + len, end + 1);
        }
        let suits_table = total / block <= MAX_MEAN_BLOCKS * (end - items.start) as i64;
        Blocks { end, block, suits_table }
    }

    /// Groups the first item, which is not a run, with those like it that follow.
    const fn group_steps(&mut self, items: Items) -> Group {
        let (id, mut same) = (self.stack[items.start].id, Items { end: items.start + 1, ..items });
        while same.end < items.end && self.stack[same.end].id == id {
            same.end += 1;
        }
        let step = self.step(id);
        if matches!(step.kind(), Kind::Loop) && same.count() < MIN_TABLE {
            let (stride, child, mut end) = (step.stride(), step.child().id, same.end);
            while end < items.end && self.is_bucket(self.stack[end].id, stride, child) {
                end += 1;
            }
            if end > same.end && end - items.start >= MIN_BUCKETS {
                let buckets = self.rejoin(Items { end, ..items }, stride, child);
                return Group { end, item: Some(self.buckets(buckets, stride, child)) };
            }
        }
        Group {
            end: same.end,
            item: if same.count() >= MIN_ALIKE { Some(self.table(same, id)) } else { None },
        }
    }

    /// Makes loops again of the short buckets that lowering opened up into single copies of `child`.
    const fn rejoin(&mut self, items: Items, stride: i64, child: i64) -> Items {
        let (mut kept, mut start) = (items.start, items.start);
        while start < items.end {
            let (mut item, mut end) = (self.stack[start], start + 1);
            while item.id == child
                && end < items.end
                && self.stack[end].id == child
                && self.stack[end].offset - self.stack[end - 1].offset == stride
            {
                end += 1;
            }
            if end > start + 1 {
                item.id = self.repeat((end - start) as u64, stride, child);
            }
            self.stack[kept] = item;
            (kept, start) = (kept + 1, end);
        }
        Items { end: kept, ..items }
    }

    /// Whether a step is `child`, or a loop over it with this stride.
    const fn is_bucket(&self, id: i64, stride: i64, child: i64) -> bool {
        let step = self.step(id);
        id == child
            || matches!(step.kind(), Kind::Loop)
                && step.stride() == stride
                && step.child().id == child
    }
}
