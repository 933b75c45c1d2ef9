//! The greedy tree: a first tree for a source tree, made in one pass.
//!
//! Each node of the source becomes a sequence of *items*, which are subtrees at their first
//! displacements. Items that repeat are grouped into loops, and what remains is cut into the
//! children of a `strc`. For the runs `0..4, 10..14, 20..24, 100..120`:
//!
//! ```text
//! items    con(4) at 0, con(4) at 10, con(4) at 20, con(20) at 100
//! grouped  vec(3,10,con(4)) at 0, con(20) at 100
//! cut      strc(2,<0,100>,<vec(3,10,con(4)),con(20)>)
//! ```
//!
//! - This file reads the source tree, and merges each item with the previous one if it continues
//!   it.
//! - [`group`] finds items that repeat.
//! - [`stairs`] rewrites rows that grow or shrink evenly.
//! - [`cut`] chooses the children of the `strc`.

mod cut;
mod group;
mod stairs;

use self::stairs::Halved;
use super::BuiltNode;
use crate::cost::CostModel;
use crate::error::TreeError;
use crate::options::Options;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{shift, take};
use crate::tree::{Builder, Kind, Node, NodeId};

/// The scratch words that one item on the stack needs.
pub(crate) const ITEM_WORDS: usize = 6;

/// A subtree that starts at 0. A negative value `-n` stands for `con(n)`, which needs no node yet.
/// Any other is the position of a node in the builder. Nodes are interned, so equal subtrees have
/// equal ids unless the hash table is full.
type SubtreeId = i64;

/// `con(1)`.
const SINGLE: SubtreeId = -1;

/// The longest `idx` whose copies are merged as they are appended. Each merge builds a node, so a
/// longer one is left to [`group`], which builds one node for a whole loop.
const LONGEST_MERGED: usize = 512;

/// A subtree, the displacement at which it starts, and its cost.
#[derive(Clone, Copy)]
struct GreedyItem {
    first: i64,
    subtree: SubtreeId,
    cost: Cost,
}

/// A subtree seen as evenly spaced copies of a block. One that is not a `vec` is one copy of
/// itself.
#[derive(Clone, Copy)]
struct EvenCopies {
    block: SubtreeId,
    count: i64,
    stride: i64,
}

/// The state of the pass.
pub(crate) struct GreedyPass<'a, 'b> {
    /// The steps that are left for grouping.
    steps: &'a mut i64,
    /// How many more nodes and entries of the source may be read. A shared subtree is read at each
    /// use, so the pass gives up on a source that unfolds to far more than it stores.
    visits: i64,
    costs: CostModel,
    prices: Prices,
    out: &'a mut Builder<'b>,
    /// The hash table that interns subtrees.
    seen: &'a mut [usize],
    /// A stack of items, one array for each field.
    first: &'a mut [i64],
    subtree: &'a mut [SubtreeId],
    cost: &'a mut [Cost],
    len: usize,
    capacity: usize,
    /// The indices that loops have been expanded to, because the options forbid `strc`.
    expanded: i64,
    /// The cost of the last sequence that was a long triangle of loops.
    triangle: Option<Cost>,
    /// For each item, the last piece of the cheapest cut up to it: its first item and form, and its
    /// block. See [`cut`].
    cut_from: &'a mut [i64],
    cut_block: &'a mut [SubtreeId],
    /// For the first item of each chosen piece, the first item of the next.
    cut_next: &'a mut [i64],
}

impl<'a, 'b> GreedyPass<'a, 'b> {
    pub const fn new(
        options: &Options,
        steps: &'a mut i64,
        seen: &'a mut [usize],
        mut scratch: &'a mut [i64],
        out: &'a mut Builder<'b>,
    ) -> Self {
        let (items, scratch) = (scratch.len() / ITEM_WORDS, &mut scratch);
        Self {
            visits: 0,
            steps,
            costs: options.costs,
            prices: Prices::new(options),
            out,
            seen,
            first: take(scratch, items),
            subtree: take(scratch, items),
            cost: take(scratch, items),
            len: 0,
            capacity: items,
            expanded: 0,
            triangle: None,
            cut_from: take(scratch, items),
            cut_block: take(scratch, items),
            cut_next: take(scratch, items),
        }
    }

    /// Builds the greedy tree of a source tree that is not empty.
    pub const fn build(&mut self, source: Node<'_>) -> BuiltNode {
        self.visits = source.words.len() as i64 + *self.steps;
        self.append_node(source, 0, 0);
        let item = self.pop(0);
        let node = self.node(item.subtree);
        let (root, extra) = shift::shifted(node, item.first, &self.prices, self.out);
        BuiltNode { node: root, cost: item.cost + extra }
    }

    /// Whether the tree that was built, which has this cost, is a long triangle of loops with at
    /// most a loop and a shift above it.
    pub const fn is_triangle(&self, cost: Cost) -> bool {
        matches!(self.triangle, Some(own) if cost <= own + self.prices.vec + self.prices.shift)
    }

    /// Takes the sequence that starts at `bottom` off the stack, as one item.
    const fn pop(&mut self, bottom: usize) -> GreedyItem {
        let item =
            if self.len == bottom + 1 { self.item(bottom) } else { self.join(bottom, self.len) };
        self.len = bottom;
        item
    }

    /// Appends the items of a node at `base` to the sequence that starts at `bottom`. It calls
    /// itself directly, so that a level of the source takes only one of const evaluation's 128
    /// stack frames.
    const fn append_node(&mut self, node: Node<'_>, base: i64, bottom: usize) {
        let (kind, count, top) = (node.kind(), node.count(), self.len);
        *self.steps -= 12;
        self.visits -= if matches!(kind, Kind::Con | Kind::Vec) { 1 } else { 1 + count as i64 };
        if self.visits < 0 {
            self.out.fail(TreeError::TooLarge);
        }
        if node.is_empty() || self.out.has_failed() {
            return;
        }
        match kind {
            Kind::Con => self.append(self.con(base, count as i64), bottom),
            Kind::Vec | Kind::Idx if count == 1 => {
                self.append_node(node.child(), base.wrapping_add(node.part(0).index), bottom);
            }
            Kind::Vec => {
                self.append_node(node.child(), base, top);
                let iteration = self.pop(top);
                let all = self.repeat(iteration, count as i64, node.stride());
                self.append(all, bottom);
            }
            Kind::Strc => {
                let mut i = 0;
                while i < count && self.visits >= 0 {
                    let part = node.part(i);
                    self.append_node(part.child, base.wrapping_add(part.index), bottom);
                    i += 1;
                }
            }
            Kind::Idx | Kind::VecBuc | Kind::IdxBuc => {
                self.append_node(node.child(), 0, top);
                let child = self.pop(top);
                let child = GreedyItem { first: base.wrapping_add(child.first), ..child };
                if matches!(kind, Kind::Idx) {
                    self.append_table(node.entries(), child, bottom);
                } else {
                    self.append_buckets(node, child, bottom);
                }
            }
        }
    }

    /// Appends a copy of an item for each index.
    const fn append_table(&mut self, mut indices: &[i64], child: GreedyItem, bottom: usize) {
        let merges = child.subtree < 0 || indices.len() <= LONGEST_MERGED;
        *self.steps -= 3 * indices.len() as i64;
        while let [index, rest @ ..] = indices {
            let first = (child.first as i128 + *index as i128) as i64;
            self.append(GreedyItem { first, ..child }, if merges { bottom } else { self.len });
            indices = rest;
        }
    }

    /// Appends a loop over an item for each bucket of a node.
    const fn append_buckets(&mut self, node: Node<'_>, child: GreedyItem, bottom: usize) {
        let mut i = 0;
        while i < node.count() {
            let part = node.part(i);
            if part.copies > 0 {
                let bucket = self.repeat(child, part.copies as i64, node.substride());
                self.append(
                    GreedyItem { first: child.first.wrapping_add(part.index), ..bucket },
                    bottom,
                );
            }
            i += 1;
        }
    }

    /// Pushes an item, or merges it into the previous item if it continues that.
    const fn append(&mut self, item: GreedyItem, bottom: usize) {
        if self.out.has_failed() {
            return;
        }
        if self.len > bottom {
            let (top, last) = (self.len - 1, self.subtree[self.len - 1]);
            let step = item.first - self.first[top];
            if last < 0 && item.subtree < 0 {
                if step == -last {
                    self.subtree[top] += item.subtree;
                    return;
                }
            } else if *self.steps >= 0
                && let Some(both) = self.continued(self.item(top), item.subtree, step)
            {
                return self.set(top, both);
            }
        }
        if self.len == self.capacity {
            self.out.fail(TreeError::TooLarge);
            return;
        }
        let top = self.len;
        (self.first[top], self.subtree[top], self.cost[top]) =
            (item.first, item.subtree, item.cost);
        self.len += 1;
    }

    /// Merges an item and the subtree that starts `step` after it into one loop, if one of them is
    /// a loop that the other continues.
    const fn continued(
        &mut self,
        item: GreedyItem,
        next: SubtreeId,
        step: i64,
    ) -> Option<GreedyItem> {
        let (mut a, mut b) = (self.copies_of(item.subtree), self.copies_of(next));
        let mut cost = item.cost - self.prices.vec;
        *self.steps -= 20;
        if a.block == next {
            b = EvenCopies { count: 1, ..a };
        } else if b.block == item.subtree {
            (a, cost) = (EvenCopies { count: 1, ..b }, item.cost);
        }
        let continues = a.count + b.count > 2
            && a.block == b.block
            && a.stride == b.stride
            && a.count as i128 * a.stride as i128 == step as i128;
        if !continues {
            return None;
        }
        Some(self.repeat(
            GreedyItem { subtree: a.block, cost, ..item },
            a.count + b.count,
            a.stride,
        ))
    }

    const fn item(&self, i: usize) -> GreedyItem {
        GreedyItem { first: self.first[i], subtree: self.subtree[i], cost: self.cost[i] }
    }

    const fn set(&mut self, i: usize, item: GreedyItem) {
        (self.first[i], self.subtree[i], self.cost[i]) = (item.first, item.subtree, item.cost);
    }

    const fn con(&self, first: i64, len: i64) -> GreedyItem {
        GreedyItem { first, subtree: -len, cost: self.prices.con }
    }

    /// `count` copies of an item, `stride` apart, as a `con` or a `vec`.
    const fn repeat(
        &mut self,
        mut item: GreedyItem,
        mut count: i64,
        mut stride: i64,
    ) -> GreedyItem {
        if count == 1 {
            return item;
        }
        if item.subtree < 0 && stride == -item.subtree {
            return self.con(item.first, count * stride);
        }
        let inner = self.copies_of(item.subtree);
        if inner.count > 1 && inner.count as i128 * inner.stride as i128 == stride as i128 {
            (item.subtree, item.cost) = (inner.block, item.cost - self.prices.vec);
            (count, stride) = (count * inner.count, inner.stride);
        }
        let child = self.node(item.subtree);
        let vec = self.out.vec(count as u64, stride, child);
        GreedyItem { subtree: self.intern(vec), cost: item.cost + self.prices.vec, ..item }
    }

    /// A subtree as copies of a block.
    const fn copies_of(&self, subtree: SubtreeId) -> EvenCopies {
        if subtree >= 0 {
            let node = self.out.node(NodeId(subtree as usize));
            if matches!(node.kind(), Kind::Vec) {
                let (block, count) = (subtree_of(node.child()), node.count() as i64);
                return EvenCopies { block, count, stride: node.stride() };
            }
        }
        EvenCopies { block: subtree, count: 1, stride: 0 }
    }

    const fn len_of(&self, subtree: SubtreeId) -> i64 {
        if subtree < 0 { -subtree } else { self.out.node(NodeId(subtree as usize)).len() as i64 }
    }

    const fn node(&mut self, subtree: SubtreeId) -> NodeId {
        if subtree >= 0 {
            return NodeId(subtree as usize);
        }
        let con = self.out.con(-subtree as u64);
        self.out.share(con, self.seen)
    }

    /// The id of the node that was built last, or of an equal earlier node.
    const fn intern(&mut self, node: NodeId) -> SubtreeId {
        *self.steps -= 50;
        self.out.share(node, self.seen).0 as SubtreeId
    }

    /// Combines the items `from..to` into one. It may overwrite them.
    const fn join(&mut self, from: usize, to: usize) -> GreedyItem {
        let end = self.group(from, to);
        let Halved { end, is_triangle } = if end - from < 3 || self.out.has_failed() {
            Halved { end, is_triangle: false }
        } else {
            self.halve_stairs(from, end)
        };
        if self.out.has_failed() {
            return GreedyItem { cost: NEVER, ..self.con(0, 1) };
        }
        let item = if end - from == 1 { self.item(from) } else { self.cut(from, end) };
        if is_triangle {
            self.triangle = Some(item.cost);
        }
        item
    }
}

const fn subtree_of(node: Node<'_>) -> SubtreeId {
    if matches!(node.kind(), Kind::Con) { -(node.count() as i64) } else { node.at as SubtreeId }
}
