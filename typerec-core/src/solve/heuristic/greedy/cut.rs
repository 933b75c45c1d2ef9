//! Cutting a sequence of items into the children of a `strc`.
//!
//! One pass carries a few open nodes along. Each lists the items that it takes as copies of a unit.

use super::{Drafter, Item, SINGLE, Strided, Subtree};
use crate::error::TreeError;
use crate::integers::gcd;
use crate::solve::prices::{Cost, NEVER};
use crate::tree::{Mark, NodeId};

/// The most copies that one item is spelled out as, if it can be a child of its own.
const LONGEST_SPELLING: i64 = 64;

/// The same, if it can't.
const LONGEST_FORCED_SPELLING: i64 = 1 << 16;

/// The ways to write a child. `cut_from` holds the first item times `WAYS`, plus the way.
const ALONE: i64 = 0;
const LISTED: i64 = 1;
const INDEXED_BUCKETS: i64 = 2;
const STRIDED_BUCKETS: i64 = 3;
const WAYS: i64 = 4;

#[derive(Clone, Copy)]
struct Open {
    /// The cost of all children up to here, with the `strc`.
    cost: Cost,
    from: usize,
    way: i64,
    unit: Subtree,
    /// The copies so far of an `idx`, the stride of a `vec`, or the substride of buckets.
    detail: i64,
}

/// The cost of the children before the last item, or [`NEVER`] if there is none, and before this one.
type Before = [Cost; 2];

const CLOSED: Open = Open { cost: NEVER, from: usize::MAX, way: ALONE, unit: 0, detail: 0 };

impl Drafter<'_, '_> {
    /// One item for two or more.
    pub(super) const fn cut(&mut self, from: usize, to: usize) -> Item {
        let prices = self.prices;
        let has_strc = prices.strc < NEVER;
        let longest = if has_strc { LONGEST_SPELLING } else { LONGEST_FORCED_SPELLING };
        // What a node saves by being the only child.
        let frame = if has_strc { prices.strc } else { 0 } + prices.piece;
        // An `idx` over `con(1)`, a `vec`, an `idx` over another unit, an `idxbuc` and a `vecbuc`.
        let mut open = [CLOSED; 5];
        let (mut before, mut before_last, mut i) = (frame, NEVER, from);
        let (mut len, mut copies) = (0, Strided { unit: SINGLE, count: 1, stride: 0 });
        while i < to {
            let subtree = self.subtree[i];
            let repeats = i > from && self.subtree[i - 1] == subtree;
            if subtree < 0 {
                (len, copies) = (-subtree, Strided { unit: subtree, count: 1, stride: 0 });
            } else if !repeats {
                (len, copies) = (self.len_of(subtree), self.vec_of(subtree));
                *self.steps -= 12;
            }
            let (fresh, singles) = (before + prices.idx + prices.con, &mut open[0]);
            let bonus = if singles.from == from { frame } else { 0 };
            if singles.cost >= NEVER || fresh + bonus < singles.cost {
                *singles = Open { cost: fresh, from: i, way: LISTED, unit: SINGLE, detail: 0 };
            }
            singles.cost = if len > longest { NEVER } else { singles.cost + len * prices.lookup };
            open[1] = if repeats { self.stride(open[1], i, before_last) } else { CLOSED };
            let mut kinds = 2;
            if subtree == SINGLE && !prices.extended {
                open[2].cost = NEVER;
            } else {
                let bonus = if open[2].from == from { frame } else { 0 };
                open[2] = self.list(open[2], i, copies, [before_last, before], bonus);
                kinds = 3;
            }
            if prices.extended {
                let bucket = if subtree < 0 {
                    Strided { unit: SINGLE, count: len, stride: 1 }
                } else {
                    copies
                };
                open[3] =
                    self.add_bucket(open[3], INDEXED_BUCKETS, i, bucket, [before_last, before]);
                open[4] =
                    self.add_bucket(open[4], STRIDED_BUCKETS, i, bucket, [before_last, before]);
                kinds = 5;
            }

            let mut best = Open { cost: before + self.cost[i], from: i, ..CLOSED };
            while kinds > 0 {
                kinds -= 1;
                let is_only_child = i + 1 == to && open[kinds].from == from;
                let cost = open[kinds].cost - if is_only_child { frame } else { 0 };
                if cost < best.cost {
                    best = Open { cost, ..open[kinds] };
                }
            }
            (self.cut_from[i], self.cut_unit[i]) = (best.from as i64 * WAYS + best.way, best.unit);
            i += 1;
            let next = if has_strc { best.cost + prices.piece } else { NEVER };
            (before_last, before) = (before, if i == to { best.cost } else { next });
        }
        *self.steps -= if prices.extended { 18 } else { 8 } * (to - from) as i64;
        if before > NEVER / 2 {
            self.out.fail(TreeError::TooLarge);
            return self.item(from);
        }
        self.build_children(from, to)
    }

    /// The better of an open `vec` with item `i` added, and a new one from the equal item before.
    const fn stride(&self, open: Open, i: usize, before_last: Cost) -> Open {
        let (step, cost) =
            (self.first[i] - self.first[i - 1], before_last + self.prices.vec + self.cost[i]);
        if open.detail == step && open.cost <= cost {
            return open;
        }
        Open { cost, from: i - 1, way: LISTED, unit: self.subtree[i], detail: step }
    }

    /// The better of an open `idx` with item `i` added, and a new one of that item or of its unit.
    const fn list(
        &self,
        mut open: Open,
        i: usize,
        copies: Strided,
        before: Before,
        bonus: Cost,
    ) -> Open {
        let (prices, item) = (&self.prices, self.item(i));
        let added = if open.cost >= NEVER {
            0
        } else if item.subtree == open.unit {
            1
        } else if copies.unit < 0 && open.unit < 0 {
            let unit = gcd(-copies.unit, -open.unit);
            let finer = open.detail.saturating_mul(-open.unit / unit - 1);
            open.cost += prices.lookups(finer as u64);
            (open.unit, open.detail) = (-unit, open.detail.saturating_add(finer));
            copies.count * (-copies.unit / unit)
        } else if copies.unit == open.unit {
            copies.count
        } else {
            0
        };
        let goes_on =
            added > 0 && open.detail + added <= LONGEST_SPELLING * (i + 1 - open.from) as i64;
        let mut fresh =
            Open { cost: item.cost, from: i, way: LISTED, unit: item.subtree, detail: 1 };
        let next = if i + 1 < self.room { self.subtree[i + 1] } else { item.subtree };
        if copies.count > 1 && copies.count <= LONGEST_SPELLING && next != item.subtree {
            (fresh.cost, fresh.unit, fresh.detail) =
                (item.cost - prices.vec, copies.unit, copies.count);
        }
        fresh.cost += prices.idx + fresh.detail * prices.lookup;
        self.start(&mut fresh, before, prices.lookup);
        fresh.detail += (i - fresh.from) as i64;
        if !goes_on {
            return fresh;
        }
        (open.cost, open.detail) = (open.cost + added * prices.lookup, open.detail + added);
        if fresh.cost + bonus < open.cost { fresh } else { open }
    }

    /// Puts a new node after the children before it. If the last item is its unit, it may take that too,
    /// for `each`.
    const fn start(&self, fresh: &mut Open, [before_last, before]: Before, each: Cost) {
        if before_last + each < before && self.subtree[fresh.from - 1] == fresh.unit {
            (fresh.cost, fresh.from) = (fresh.cost + before_last + each, fresh.from - 1);
        } else {
            fresh.cost += before;
        }
    }

    /// An item as one bucket.
    const fn bucket_of(&self, subtree: Subtree) -> Strided {
        if subtree < 0 {
            Strided { unit: SINGLE, count: -subtree, stride: 1 }
        } else {
            self.vec_of(subtree)
        }
    }

    /// The better of an open bucket node with item `i` added, and a new one.
    const fn add_bucket(
        &self,
        mut open: Open,
        way: i64,
        i: usize,
        bucket: Strided,
        before: Before,
    ) -> Open {
        let (prices, item) = (&self.prices, self.item(i));
        let (node, each) = if way == STRIDED_BUCKETS {
            (prices.vecbuc, prices.lookup)
        } else {
            (prices.idxbuc, prices.piece)
        };
        let unit_cost =
            if item.subtree >= 0 && bucket.count > 1 { item.cost - prices.vec } else { item.cost };
        let mut fresh = Open {
            cost: node + each + unit_cost,
            from: i,
            way,
            unit: bucket.unit,
            detail: bucket.stride,
        };
        self.start(&mut fresh, before, each);
        if open.cost >= NEVER {
            return fresh;
        }
        let is_on_stride = way == INDEXED_BUCKETS
            || i == open.from + 1
            || item.first - self.first[i - 1] == self.first[i - 1] - self.first[i - 2];
        let fits =
            item.subtree == open.unit || bucket.unit == open.unit && bucket.stride == open.detail;
        open.cost += each;
        if is_on_stride && fits && open.cost <= fresh.cost { open } else { fresh }
    }

    const fn build_children(&mut self, from: usize, to: usize) -> Item {
        let mut at = to;
        while at > from {
            let start = (self.cut_from[at - 1] / WAYS) as usize;
            (self.cut_next[start], at) = (at as i64, start);
        }
        if self.cut_next[from] as usize == to {
            return self.build_child(from, to);
        }
        let (mark, first, mut cost) = (self.out.mark(), self.first[from], self.prices.strc);
        while at < to {
            let next = self.cut_next[at] as usize;
            let child = self.build_child(at, next);
            let node = self.node(child.subtree);
            self.out.push_child(child.first - first, node);
            (cost, at) = (cost + child.cost + self.prices.piece, next);
            *self.steps -= 40;
        }
        let strc = self.out.strc(mark);
        Item { first, subtree: self.intern(strc), cost }
    }

    const fn build_child(&mut self, from: usize, to: usize) -> Item {
        let (way, unit) = (self.cut_from[to - 1] % WAYS, self.cut_unit[to - 1]);
        if way == ALONE {
            return self.item(from);
        }
        if way == LISTED && self.prices.strc >= NEVER && !self.may_list(from, to, unit) {
            self.out.fail(TreeError::TooLarge);
            return self.item(from);
        }
        let (child, mark, first) = (self.node(unit), self.out.mark(), self.first[from]);
        let mut i = from;
        while i < to {
            let (subtree, index) = (self.subtree[i], self.first[i] - first);
            if way != STRIDED_BUCKETS && (way == INDEXED_BUCKETS || subtree == unit) {
                self.out.push(index);
            }
            if way != LISTED {
                self.out.push(if subtree == unit { 1 } else { self.bucket_of(subtree).count });
            } else if subtree != unit {
                self.spell(subtree, index, unit);
            }
            i += 1;
        }
        *self.steps -= 6 * self.out.pushed(mark) as i64;
        // The first item is the unit or a loop over it, unless the unit is a `con`.
        let around = if self.subtree[from] == unit { 0 } else { self.prices.vec };
        let unit_cost = if unit < 0 { self.prices.con } else { self.cost[from] - around };
        let is_second = self.subtree[from] == unit && to - from > 1;
        let substride = self.bucket_of(self.subtree[from + is_second as usize]).stride;
        let stride = if to - from > 1 { self.first[from + 1] - first } else { 0 };
        let node = match way {
            LISTED => match self.even_step(mark) {
                Some(step) => {
                    let count = self.out.pushed(mark) as i64;
                    self.out.discard(mark);
                    return self.repeat(
                        Item { first, subtree: unit, cost: unit_cost },
                        count,
                        step,
                    );
                }
                None => self.out.idx(mark, child),
            },
            INDEXED_BUCKETS => self.out.idxbuc(mark, substride, child),
            _ => self.out.vecbuc(mark, stride, substride, child),
        };
        let built = self.out.node(node);
        let cost = self.costs.node(built.kind(), built.count()) as Cost + unit_cost;
        Item { first, subtree: self.intern(node), cost }
    }

    /// Whether the copies of `unit` in some items are few enough to list, with those listed before.
    const fn may_list(&mut self, from: usize, to: usize, unit: Subtree) -> bool {
        let (unit_len, mut i) = (self.len_of(unit), from);
        while i < to && self.spelled <= LONGEST_FORCED_SPELLING {
            let subtree = self.subtree[i];
            self.spelled += if subtree == unit { 0 } else { self.len_of(subtree) / unit_len };
            i += 1;
        }
        self.spelled <= LONGEST_FORCED_SPELLING
    }

    /// The step between the pushed indices, if it is always the same and a `vec` is cheaper.
    const fn even_step(&self, mark: Mark) -> Option<i64> {
        let (count, mut i) = (self.out.pushed(mark), 2);
        if count < 2 || self.prices.idx + self.prices.lookups(count as u64) < self.prices.vec {
            return None;
        }
        let step = self.out.peek(mark, 1);
        while i < count && self.out.peek(mark, i) - self.out.peek(mark, i - 1) == step {
            i += 1;
        }
        if i == count { Some(step) } else { None }
    }

    /// Pushes the index of each copy of `unit` in a subtree at `base`.
    const fn spell(&mut self, subtree: Subtree, base: i64, unit: Subtree) {
        if subtree == unit {
            return self.out.push(base);
        }
        if subtree < 0 {
            let mut at = 0;
            while at < -subtree {
                self.out.push(base + at);
                at -= unit;
            }
            return;
        }
        let (id, mut i) = (NodeId(subtree as usize), 0);
        let (count, substride) = (self.out.node(id).count(), self.out.node(id).substride());
        // The child that was spelled last, with its base and its entries, which its copies repeat.
        let (mut last, mut origin, mut mark, mut entries) = (0, 0, self.out.mark(), 0);
        while i < count && !self.out.has_failed() {
            let part = self.out.node(id).part(i);
            let (index, copies, child) = (base + part.index, part.copies as i64, part.child);
            let (position, mut copy) = (child.at, 0);
            if position != last {
                let child = super::subtree_of(child);
                (last, origin, mark, copy) = (position, index, self.out.mark(), 1);
                self.spell(child, index, unit);
                entries = self.out.pushed(mark);
            }
            while copy < copies {
                let (shift, mut entry) = (index + copy * substride - origin, 0);
                while entry < entries {
                    self.out.push(self.out.peek(mark, entry) + shift);
                    entry += 1;
                }
                copy += 1;
            }
            i += 1;
        }
    }
}
