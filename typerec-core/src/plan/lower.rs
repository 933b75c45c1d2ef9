//! From a tree to a plan.
//!
//! Each node becomes a list of items, in which adjacent runs fuse, and that list becomes one step.
//! A short step is *opened up* in its parent's list: its parts become items there. So the plan depends
//! little on where the tree happened to cut the displacements. The work follows the size of the tree,
//! and not the number of displacements.

use super::Backend;
use super::step::{Kind, Step};
use super::writer::{Item, Writer};
use crate::records::{Record, take_records};
use crate::tree::{self, Node};

/// The most parts of a step that is opened up in any list.
const MAX_OPENED: u64 = 4;
/// Steps of up to `MAX_OPENED_SHORT` parts are opened up in a list of at most `SHORT_LIST` parts, and
/// where they are used for the first time. That undoes the cuts that a solver makes to save a lookup.
const SHORT_LIST: u64 = 256;
const MAX_OPENED_SHORT: u64 = 16;
/// The most entries of a table of runs that is opened up where it is used for the first time.
const MAX_OPENED_TABLE: u64 = 1024;
/// The words of the tree and the flattened runs that together fit in the steps of const evaluation.
const CONST_FLATTENING_BUDGET: u64 = 8192;

/// Lowers a tree in const evaluation, into the start of a zeroed buffer. It gives the length of the
/// plan, or `None` if the buffer is too short.
pub const fn lower(root: Node<'_>, backend: Backend, buffer: &mut [i64]) -> Option<usize> {
    let budget = CONST_FLATTENING_BUDGET.saturating_sub(root.words.len() as u64);
    lower_with(root, backend, budget, buffer)
}

/// A length of the buffer below which [`lower`] is not worth trying.
pub const fn least_capacity(root: Node<'_>) -> usize {
    4 * root.words.len() + memo_len(root) * Item::WORDS + 128
}

/// Like [`lower`], with a limit on the runs that are flattened.
pub(super) const fn lower_with(
    root: Node<'_>,
    backend: Backend,
    budget: u64,
    buffer: &mut [i64],
) -> Option<usize> {
    let Some(free) = buffer.len().checked_sub(memo_len(root) * Item::WORDS) else { return None };
    let (words, mut scratch) = buffer.split_at_mut(free / 2);
    let memo = take_records(&mut scratch, memo_len(root));
    let stack = take_records(&mut scratch, free / 2 / Item::WORDS);
    let mut lowering = Lowering { writer: Writer::new(words, stack), memo };
    let item = lowering.node(root);
    lowering.writer.complete(item, backend, budget)
}

/// The number of places that give each inner node of a tree its own.
const fn memo_len(root: Node<'_>) -> usize {
    root.words.len() / tree::node::HEADER + 1
}

struct Lowering<'a> {
    writer: Writer<'a>,
    /// What each inner node became, or an empty item. A shared subtree is lowered only once.
    memo: &'a mut [Item],
}

impl Lowering<'_> {
    /// The step of a node, at the node's first displacement.
    const fn node(&mut self, node: Node<'_>) -> Item {
        let kind = node.kind();
        if matches!(kind, tree::Kind::Con) {
            return Item { offset: 0, id: -(node.count() as i64) };
        }
        if node.is_empty() || self.writer.is_full {
            return Item::EMPTY;
        }
        let place = node.at / tree::node::HEADER;
        if self.memo[place].id != 0 {
            return self.memo[place];
        }
        let item = if matches!(kind, tree::Kind::Vec) {
            let child = self.node(node.child());
            Item { offset: child.offset, id: self.repeat(node.count(), node.stride(), child.id) }
        } else {
            let list = self.writer.height;
            match kind {
                tree::Kind::Idx => self.push_indices(list, node),
                _ => self.push_parts(list, node),
            }
            self.writer.close(list)
        };
        self.memo[place] = item;
        item
    }

    /// Pushes the copies of an `idx` onto the list that starts at the place `list` of the stack.
    const fn push_indices(&mut self, list: usize, node: Node<'_>) {
        let (child, mut indices) = (self.node(node.child()), node.entries());
        let is_short = indices.len() as u64 <= MAX_OPENED;
        while let [index, rest @ ..] = indices {
            // The sum is a displacement of the node, so it fits.
            let offset = *index + child.offset;
            if is_short {
                self.push_opened(list, offset, child.id, false);
            } else {
                self.writer.push(list, offset, child.id);
            }
            indices = rest;
        }
    }

    /// Like [`push_indices`](Self::push_indices), for a `strc` or a node with buckets.
    const fn push_parts(&mut self, list: usize, node: Node<'_>) {
        let (count, substride, mut i) = (node.count(), node.substride(), 0);
        while i < count {
            let part = node.part(i);
            if part.copies != 0 {
                let used = self.writer.used;
                let child = self.node(part.child);
                let id = self.writer.repeat(part.copies, substride, child.id);
                let offset = part.index.wrapping_add(child.offset);
                let is_new = id >= used as i64;
                if id < 0 {
                    self.writer.push(list, offset, id);
                } else if is_new && count > 1 && is_short_table(self.writer.step(id)) {
                    self.push_range(list, offset, id, 0, self.writer.step(id).count());
                } else if id > 0 {
                    self.push_opened(list, offset, id, count <= SHORT_LIST || is_new);
                }
            }
            i += 1;
        }
    }

    /// Pushes the parts of a short step, and any other step whole. If `is_eager`, longer steps count
    /// as short.
    const fn push_opened(&mut self, list: usize, offset: i64, id: i64, is_eager: bool) {
        let step = self.writer.step(id);
        let opens = match step.kind() {
            Kind::Sequence if is_eager => step.count() <= MAX_OPENED_SHORT,
            Kind::Sequence => step.count() <= MAX_OPENED,
            Kind::Loop if is_eager => step.count() <= MAX_OPENED_SHORT / 2 && step.child().is_run(),
            Kind::Loop => step.count() == 2 && step.child().is_run(),
            _ => false,
        };
        if opens {
            self.push_range(list, offset, id, 0, step.count());
        } else {
            self.writer.push(list, offset, id);
        }
    }

    /// Pushes the parts `start..end` of a step that lies at `offset`. Buckets must be runs.
    const fn push_range(&mut self, list: usize, offset: i64, id: i64, mut start: u64, end: u64) {
        while start < end {
            let part = self.writer.step(id).part(start);
            self.writer.push(list, offset + part.offset, part.step.id * part.copies as i64);
            start += 1;
        }
    }

    /// A loop. Where the last run of one copy ends at the first of the next, the two are fused:
    /// `(a b z)ⁿ` becomes `a (b za)ⁿ⁻¹ b z`.
    const fn repeat(&mut self, count: u64, stride: i64, child: i64) -> i64 {
        let step = self.writer.step(child);
        // A loop of stride 0 repeats one run, which is faster if its last copy is not split off.
        let opens = match step.kind() {
            Kind::Loop => step.stride() != 0,
            kind => matches!(kind, Kind::Sequence),
        };
        if !opens || step.count() > MAX_OPENED || count == 1 {
            return self.writer.repeat(count, stride, child);
        }
        let parts = step.count();
        let (first, last) = (step.part(0).step.id, step.part(parts - 1));
        if first > 0
            || last.step.id > 0
            || last.offset as i128 - last.step.id as i128 != stride as i128
        {
            return self.writer.repeat(count, stride, child);
        }
        let list = self.writer.height;
        self.push_range(list, 0, child, 1, parts);
        self.writer.push(list, stride, first);
        let body = self.writer.close(list);
        let middle = self.writer.repeat(count - 1, stride, body.id);
        self.writer.push(list, 0, first);
        self.push_opened(list, body.offset, middle, false);
        self.push_range(list, (count - 1) as i64 * stride, child, 1, parts);
        self.writer.close(list).id
    }
}

const fn is_short_table(step: Step<'_>) -> bool {
    let has_runs = match step.kind() {
        Kind::Table => step.child().is_run(),
        _ => step.is_ragged(),
    };
    has_runs && step.count() <= MAX_OPENED_TABLE
}
