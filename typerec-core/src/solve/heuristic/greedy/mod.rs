//! A first tree for a sketch, in one greedy pass.
//!
//! Each node becomes a sequence of *items*, which are subtrees at their first displacement.
//! Repeated items are grouped, level by level, and what is left is cut into the children of a
//! `strc`.

mod cut;
mod group;
mod stairs;

use crate::cost::CostModel;
use crate::error::TreeError;
use crate::options::Options;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::{shift, take};
use crate::tree::{Builder, Kind, Node, NodeId};

/// The scratch words for each item that may be held at once.
pub(crate) const ITEM_WORDS: usize = 6;

/// A subtree that starts at 0. It is `con(-n)` for a negative `n`, and else the position of a node.
/// Equal subtrees are nearly always the same number.
type Subtree = i64;

const SINGLE: Subtree = -1;

/// In a longer table, loops that continue each other are left to [`group`], which builds one node for
/// all of them instead of one for each.
const LONGEST_MERGED: usize = 512;

#[derive(Clone, Copy)]
struct Item {
    first: i64,
    subtree: Subtree,
    cost: Cost,
}

/// A subtree as evenly spaced copies of a smaller one, or as one copy of itself.
#[derive(Clone, Copy)]
struct Strided {
    unit: Subtree,
    count: i64,
    stride: i64,
}

pub(crate) struct Drafter<'a, 'b> {
    /// The steps that are left for grouping.
    steps: &'a mut i64,
    /// How many more nodes and entries of the sketch may be read. A shared subtree is read at each
    /// use, so the draft gives up on a sketch that unfolds to far more than it stores.
    visits: i64,
    costs: CostModel,
    prices: Prices,
    out: &'a mut Builder<'b>,
    seen: &'a mut [usize],
    /// A stack of items, one array for each field.
    first: &'a mut [i64],
    subtree: &'a mut [Subtree],
    cost: &'a mut [Cost],
    len: usize,
    room: usize,
    /// The entries that loops were spelled out as, for want of a `strc`.
    spelled: i64,
    /// The cost of the last sequence that was a long triangle of loops.
    triangle: Option<Cost>,
    /// By item: the best child of a `strc` that ends with it. See [`cut`].
    cut_from: &'a mut [i64],
    cut_unit: &'a mut [Subtree],
    cut_next: &'a mut [i64],
}

impl<'a, 'b> Drafter<'a, 'b> {
    pub const fn new(
        options: &Options,
        steps: &'a mut i64,
        seen: &'a mut [usize],
        mut scratch: &'a mut [i64],
        out: &'a mut Builder<'b>,
    ) -> Self {
        let (items, room) = (scratch.len() / ITEM_WORDS, &mut scratch);
        Self {
            visits: 0,
            steps,
            costs: options.costs,
            prices: Prices::new(options),
            out,
            seen,
            first: take(room, items),
            subtree: take(room, items),
            cost: take(room, items),
            len: 0,
            room: items,
            spelled: 0,
            triangle: None,
            cut_from: take(room, items),
            cut_unit: take(room, items),
            cut_next: take(room, items),
        }
    }

    /// Builds a tree for a sketch that is not empty, and gives its cost.
    pub const fn draft(&mut self, sketch: Node<'_>) -> (NodeId, Cost) {
        self.visits = sketch.words.len() as i64 + *self.steps;
        self.append_node(sketch, 0, 0);
        let item = self.pop(0);
        let node = self.node(item.subtree);
        let (root, extra) = shift::shifted(node, item.first, &self.prices, self.out);
        (root, item.cost + extra)
    }

    /// Whether a draft of this cost is a long triangle of loops, below at most a loop and a shift.
    pub const fn is_triangle(&self, cost: Cost) -> bool {
        matches!(self.triangle, Some(own) if cost <= own + self.prices.vec + self.prices.shift)
    }

    /// Takes the sequence that starts at `bottom` off the stack, as one item.
    const fn pop(&mut self, bottom: usize) -> Item {
        let item =
            if self.len == bottom + 1 { self.item(bottom) } else { self.join(bottom, self.len) };
        self.len = bottom;
        item
    }

    /// Appends the items of a node at `base` to the sequence that starts at `bottom`. A level of the
    /// sketch takes only one of rustc's 128 frames.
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
                let child = Item { first: base.wrapping_add(child.first), ..child };
                if matches!(kind, Kind::Idx) {
                    self.append_table(node.entries(), child, bottom);
                } else {
                    self.append_buckets(node, child, bottom);
                }
            }
        }
    }

    /// Appends a copy of an item for each index.
    const fn append_table(&mut self, mut indices: &[i64], child: Item, bottom: usize) {
        let merges = child.subtree < 0 || indices.len() <= LONGEST_MERGED;
        *self.steps -= 3 * indices.len() as i64;
        while let [index, rest @ ..] = indices {
            let first = (child.first as i128 + *index as i128) as i64;
            self.append(Item { first, ..child }, if merges { bottom } else { self.len });
            indices = rest;
        }
    }

    /// Appends a loop over an item for each bucket of a node.
    const fn append_buckets(&mut self, node: Node<'_>, child: Item, bottom: usize) {
        let mut i = 0;
        while i < node.count() {
            let part = node.part(i);
            if part.copies > 0 {
                let bucket = self.repeat(child, part.copies as i64, node.substride());
                self.append(Item { first: child.first.wrapping_add(part.index), ..bucket }, bottom);
            }
            i += 1;
        }
    }

    /// Pushes an item, or makes it one with the item before if it continues that.
    const fn append(&mut self, item: Item, bottom: usize) {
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
        if self.len == self.room {
            self.out.fail(TreeError::TooLarge);
            return;
        }
        let top = self.len;
        (self.first[top], self.subtree[top], self.cost[top]) =
            (item.first, item.subtree, item.cost);
        self.len += 1;
    }

    /// One loop for an item and the subtree `step` after it, if one of them is a loop that the other
    /// continues.
    const fn continued(&mut self, item: Item, next: Subtree, step: i64) -> Option<Item> {
        let (mut a, mut b) = (self.vec_of(item.subtree), self.vec_of(next));
        let mut cost = item.cost - self.prices.vec;
        *self.steps -= 20;
        if a.unit == next {
            b = Strided { count: 1, ..a };
        } else if b.unit == item.subtree {
            (a, cost) = (Strided { count: 1, ..b }, item.cost);
        }
        let continues = a.count + b.count > 2
            && a.unit == b.unit
            && a.stride == b.stride
            && a.count as i128 * a.stride as i128 == step as i128;
        if !continues {
            return None;
        }
        Some(self.repeat(Item { subtree: a.unit, cost, ..item }, a.count + b.count, a.stride))
    }

    const fn item(&self, i: usize) -> Item {
        Item { first: self.first[i], subtree: self.subtree[i], cost: self.cost[i] }
    }

    const fn set(&mut self, i: usize, item: Item) {
        (self.first[i], self.subtree[i], self.cost[i]) = (item.first, item.subtree, item.cost);
    }

    const fn con(&self, first: i64, len: i64) -> Item {
        Item { first, subtree: -len, cost: self.prices.con }
    }

    /// `count` copies of an item, `stride` apart, as a `con` or a `vec`.
    const fn repeat(&mut self, mut item: Item, mut count: i64, mut stride: i64) -> Item {
        if count == 1 {
            return item;
        }
        if item.subtree < 0 && stride == -item.subtree {
            return self.con(item.first, count * stride);
        }
        let inner = self.vec_of(item.subtree);
        if inner.count > 1 && inner.count as i128 * inner.stride as i128 == stride as i128 {
            (item.subtree, item.cost) = (inner.unit, item.cost - self.prices.vec);
            (count, stride) = (count * inner.count, inner.stride);
        }
        let child = self.node(item.subtree);
        let vec = self.out.vec(count as u64, stride, child);
        Item { subtree: self.intern(vec), cost: item.cost + self.prices.vec, ..item }
    }

    /// The copies of a subtree whose root is a `vec`.
    const fn vec_of(&self, subtree: Subtree) -> Strided {
        if subtree >= 0 {
            let node = self.out.node(NodeId(subtree as usize));
            if matches!(node.kind(), Kind::Vec) {
                let (unit, count) = (subtree_of(node.child()), node.count() as i64);
                return Strided { unit, count, stride: node.stride() };
            }
        }
        Strided { unit: subtree, count: 1, stride: 0 }
    }

    const fn len_of(&self, subtree: Subtree) -> i64 {
        if subtree < 0 { -subtree } else { self.out.node(NodeId(subtree as usize)).len() as i64 }
    }

    const fn node(&mut self, subtree: Subtree) -> NodeId {
        if subtree >= 0 {
            return NodeId(subtree as usize);
        }
        let con = self.out.con(-subtree as u64);
        self.out.share(con, self.seen)
    }

    /// The subtree for the node that was built last.
    const fn intern(&mut self, node: NodeId) -> Subtree {
        *self.steps -= 50;
        self.out.share(node, self.seen).0 as Subtree
    }

    /// One item for the items `from..to`, which it may overwrite.
    const fn join(&mut self, from: usize, to: usize) -> Item {
        let end = self.group(from, to);
        let (end, is_triangle) = if end - from < 3 || self.out.has_failed() {
            (end, false)
        } else {
            self.halve_stairs(from, end)
        };
        if self.out.has_failed() {
            return Item { cost: NEVER, ..self.con(0, 1) };
        }
        let item = if end - from == 1 { self.item(from) } else { self.cut(from, end) };
        if is_triangle {
            self.triangle = Some(item.cost);
        }
        item
    }
}

const fn subtree_of(node: Node<'_>) -> Subtree {
    if matches!(node.kind(), Kind::Con) { -(node.count() as i64) } else { node.at as Subtree }
}
