//! From a tree to a plan.
//!
//! Each node becomes a list of items, in which adjacent runs fuse, and that list becomes one step
//! (see `roll` and `group`). Short steps are opened up again in their parent's list, so the plan
//! depends little on where the tree happened to cut the displacements. The work follows the size
//! of the tree, never the number of displacements.

use super::step::{Kind, Step};
use super::writer::{Item, Writer};
use crate::tree::{self, Node};

/// The most parts of a step that is opened up in any list.
const MAX_OPENED: u64 = 4;
/// In a list of at most `SHORT_LIST` parts, and wherever they are used for the first time, steps of
/// up to `MAX_OPENED_SHORT` parts are opened up. A solver cuts a list wherever that saves a lookup.
const SHORT_LIST: u64 = 256;
const MAX_OPENED_SHORT: u64 = 16;
/// The most entries of a table of runs that is opened up, where it is used for the first time.
const MAX_OPENED_TABLE: u64 = 1024;

/// The places in the table of lowered nodes, which spares lowering a shared subtree again.
const PLACES: usize = 251;

/// Lowers a tree into `room`, and gives the length of the plan, or `None` if it needs more room.
pub const fn lower(root: Node<'_>, room: &mut [i64]) -> Option<usize> {
    let mut lowering = Lowering { writer: Writer::new(room), known: [(0, Item::EMPTY); PLACES] };
    let item = lowering.node(root);
    lowering.writer.finish(item)
}

/// A length of room below which [`lower`] is not worth trying.
pub const fn least_room(root: Node<'_>) -> usize {
    3 * root.words.len()
}

struct Lowering<'a> {
    writer: Writer<'a>,
    known: [(usize, Item); PLACES],
}

impl Lowering<'_> {
    const fn node(&mut self, node: Node<'_>) -> Item {
        let kind = node.kind();
        if matches!(kind, tree::Kind::Con) {
            return Item { offset: 0, id: -(node.count() as i64) };
        }
        if node.is_empty() || self.writer.is_full {
            return Item::EMPTY;
        }
        let place = node.at % PLACES;
        if self.known[place].0 == node.at {
            return self.known[place].1;
        }
        let item = if matches!(kind, tree::Kind::Vec) {
            let child = self.node(node.child());
            Item { offset: child.offset, id: self.repeat(node.count(), node.stride(), child.id) }
        } else {
            let top = self.writer.stack;
            match kind {
                tree::Kind::Idx => self.push_indices(top, node),
                _ => self.push_parts(top, node),
            }
            self.writer.close(top)
        };
        self.known[place] = (node.at, item);
        item
    }

    const fn push_indices(&mut self, top: usize, node: Node<'_>) {
        let (child, mut indices) = (self.node(node.child()), node.entries());
        let is_short = indices.len() as u64 <= MAX_OPENED;
        while let [index, rest @ ..] = indices {
            if is_short {
                self.push_opened(top, *index + child.offset, child.id, false);
            } else {
                self.writer.push(top, *index + child.offset, child.id);
            }
            indices = rest;
        }
    }

    const fn push_parts(&mut self, top: usize, node: Node<'_>) {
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
                    self.writer.push(top, offset, id);
                } else if is_new && count > 1 && is_short_table(self.writer.step(id)) {
                    self.push_range(top, offset, id, 0, self.writer.step(id).count());
                } else if id > 0 {
                    self.push_opened(top, offset, id, count <= SHORT_LIST || is_new);
                }
            }
            i += 1;
        }
    }

    /// Pushes the parts of a short step, and any other step whole.
    const fn push_opened(&mut self, top: usize, offset: i64, id: i64, is_eager: bool) {
        let step = self.writer.step(id);
        let opens = match step.kind() {
            Kind::Sequence if is_eager => step.count() <= MAX_OPENED_SHORT,
            Kind::Sequence => step.count() <= MAX_OPENED,
            Kind::Loop if is_eager => step.count() <= MAX_OPENED_SHORT / 2 && step.child().is_run(),
            Kind::Loop => step.count() == 2 && step.child().is_run(),
            _ => false,
        };
        if opens {
            self.push_range(top, offset, id, 0, step.count());
        } else {
            self.writer.push(top, offset, id);
        }
    }

    /// Pushes the parts `start..end` of a step that lies at `offset`. Buckets must be runs.
    const fn push_range(&mut self, top: usize, offset: i64, id: i64, mut start: u64, end: u64) {
        while start < end {
            let part = self.writer.step(id).part(start);
            self.writer.push(top, offset + part.offset, part.step.id * part.copies as i64);
            start += 1;
        }
    }

    /// A loop. Where the last run of one copy ends at the first of the next, the two are fused:
    /// `(a b z)ⁿ` becomes `a (b za)ⁿ⁻¹ b z`.
    const fn repeat(&mut self, count: u64, stride: i64, child: i64) -> i64 {
        let step = self.writer.step(child);
        // The copies of a repeated run are quicker together than with their last one split off.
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
        let top = self.writer.stack;
        self.push_range(top, 0, child, 1, parts);
        self.writer.push(top, stride, first);
        let body = self.writer.close(top);
        let middle = self.writer.repeat(count - 1, stride, body.id);
        self.writer.push(top, 0, first);
        self.push_opened(top, body.offset, middle, false);
        self.push_range(top, (count - 1) as i64 * stride, child, 1, parts);
        self.writer.close(top).id
    }
}

const fn is_short_table(step: Step<'_>) -> bool {
    let has_runs = match step.kind() {
        Kind::Table => step.child().is_run(),
        Kind::Buckets => step.stride() == 1 && step.child().len() == 1,
        _ => false,
    };
    has_runs && step.count() <= MAX_OPENED_TABLE
}
