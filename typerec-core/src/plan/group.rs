//! Turning the irregular items of a list into tables and buckets.

use super::step::Kind;
use super::writer::{Item, Items, Writer};
use crate::integers::gcd;

/// The most runs that stay a sequence, for which a packer has straight-line code.
const MAX_STRAIGHT: usize = 16;
/// The fewest runs that are worth a table of their own among other runs.
const MIN_TABLE: usize = 32;
/// The fewest steps other than runs that are worth a table or buckets.
const MIN_ALIKE: usize = 5;
/// The most blocks that one run may be cut into for a table.
const MAX_BLOCKS: i64 = 32;
/// The most blocks in the mean run of a table. It has no branch on a length, which buckets have.
const MAX_MEAN_BLOCKS: i64 = 3;

/// The runs before `end`, which are all a few times `block` long.
struct Blocks {
    end: usize,
    block: i64,
    suits_table: bool,
}

impl Writer<'_> {
    /// Makes one item of a list without regular stretches.
    pub(super) const fn group(&mut self, items: Items) -> Item {
        let (mut kept, mut start) = (0, 0);
        while start < items.count && !self.is_full {
            let rest = items.slice(start, items.count);
            let (taken, item) = if self.item(rest, 0).id < 0 {
                self.group_runs(rest)
            } else {
                self.group_steps(rest)
            };
            kept = if let Some(item) = item {
                self.set_item(items, kept, item);
                kept + 1
            } else {
                self.keep(items, kept, start, start + taken)
            };
            start += taken;
        }
        self.sequence(items.slice(0, kept))
    }

    /// Takes some of the runs that `items` starts with, and joins them unless they are few.
    const fn group_runs(&mut self, items: Items) -> (usize, Option<Item>) {
        let mut end = 0;
        while end < items.count && self.item(items, end).id < 0 {
            let blocks = self.blocks(items, end);
            let is_last = blocks.end == items.count || self.item(items, blocks.end).id > 0;
            let is_all = end == 0 && is_last && blocks.end > MAX_STRAIGHT;
            if blocks.suits_table && (is_all || blocks.end - end >= MIN_TABLE) {
                if end > 0 {
                    break;
                }
                return (blocks.end, Some(self.table(items.slice(0, blocks.end), -blocks.block)));
            }
            end = blocks.end;
        }
        (
            end,
            if end > MAX_STRAIGHT { Some(self.buckets(items.slice(0, end), 1, -1)) } else { None },
        )
    }

    /// The runs from `start` on that share a block length. A long streak is not given up for a
    /// shorter block.
    const fn blocks(&self, items: Items, start: usize) -> Blocks {
        let (top, bottom) = (items.top - 2 * start, items.top - 2 * items.count);
        let mut block = -self.words[top - 1];
        let (mut at, mut longest, mut total) = (top, block, 0);
        while at > bottom {
            let len = -self.words[at - 1];
            if len != block {
                if len < 0 {
                    break;
                }
                let common = if len % block == 0 { block } else { gcd(block, len) };
                if len > longest {
                    longest = len;
                }
                if longest / common > MAX_BLOCKS || (common < block && top - at >= 2 * MIN_TABLE) {
                    break;
                }
                block = common;
            }
            total += len;
            at -= 2;
        }
        let count = (top - at) / 2;
        let suits_table = total / block <= MAX_MEAN_BLOCKS * count as i64;
        Blocks { end: start + count, block, suits_table }
    }

    /// Takes the first item, which is no run, and joins it with those like it if there are enough.
    const fn group_steps(&mut self, items: Items) -> (usize, Option<Item>) {
        let (id, mut same) = (self.item(items, 0).id, 1);
        while same < items.count && self.words[items.top - 2 * same - 1] == id {
            same += 1;
        }
        let step = self.step(id);
        if matches!(step.kind(), Kind::Loop) && same < MIN_TABLE {
            let (stride, child, mut end) = (step.stride(), step.child().id, same);
            while end < items.count && self.is_bucket(self.item(items, end).id, stride, child) {
                end += 1;
            }
            if end > same && end > MAX_STRAIGHT / 2 {
                let buckets = self.rejoin(items.slice(0, end), stride, child);
                return (end, Some(self.buckets(buckets, stride, child)));
            }
        }
        (same, if same >= MIN_ALIKE { Some(self.table(items.slice(0, same), id)) } else { None })
    }

    /// Makes loops again of the short buckets that were opened up into single copies of `child`.
    const fn rejoin(&mut self, items: Items, stride: i64, child: i64) -> Items {
        let (mut kept, mut start) = (0, 0);
        while start < items.count {
            let (mut item, mut end) = (self.item(items, start), start + 1);
            while item.id == child && end < items.count {
                let (last, next) = (self.item(items, end - 1), self.item(items, end));
                if next.id != child || next.offset - last.offset != stride {
                    break;
                }
                end += 1;
            }
            if end > start + 1 {
                item.id = self.repeat((end - start) as u64, stride, child);
            }
            self.set_item(items, kept, item);
            (kept, start) = (kept + 1, end);
        }
        items.slice(0, kept)
    }

    const fn is_bucket(&self, id: i64, stride: i64, child: i64) -> bool {
        let step = self.step(id);
        id == child
            || matches!(step.kind(), Kind::Loop)
                && step.stride() == stride
                && step.child().id == child
    }
}
