//! Cutting a sequence of items into *pieces*, the children of a `strc`.
//!
//! This is a shortest path over the items, found in one pass. A piece is one item alone, or a node
//! that covers several items as copies of one block. For each kind of node, the pass keeps only the
//! cheapest *open* piece, which is one that may take more items.
//!
//! For `con(1) at 0, con(2) at 7, con(1) at 30, con(50) at 100`, the open `idx` over `con(1)` takes
//! the first three items for four lookups. The last is cheaper alone than as 50 more, which gives
//! `strc(2,<0,100>,<idx(4,<0,7,8,30>,con(1)),con(50)>)`.

use super::{EvenCopies, GreedyItem, GreedyPass, SINGLE, SubtreeId};
use crate::error::TreeError;
use crate::integers::gcd;
use crate::solve::prices::{Cost, NEVER, price};
use crate::tree::{Mark, NodeId};

/// The most indices that one item is expanded to, if it could be a piece of its own instead.
const MAX_EXPANDED: i64 = 64;

/// The most indices that items are expanded to if the options forbid `strc`.
const MAX_EXPANDED_WITHOUT_STRC: i64 = 1 << 16;

/// The forms of a piece: one item, an `idx` or `vec`, an `idxbuc`, and a `vecbuc`. `cut_from` holds
/// the first item of a piece times `FORMS`, plus its form.
const ALONE: i64 = 0;
const LISTED: i64 = 1;
const INDEXED_BUCKETS: i64 = 2;
const STRIDED_BUCKETS: i64 = 3;
const FORMS: i64 = 4;

/// A piece that covers the items from `from` up to the current one.
#[derive(Clone, Copy)]
struct OpenPiece {
    /// The cost of the `strc` up to the current item, with this piece.
    cost: Cost,
    from: usize,
    form: i64,
    block: SubtreeId,
    /// For an `idx`, its copies so far. For a `vec`, its stride. For buckets, their substride.
    detail: i64,
}

/// The cost of the `strc` up to the previous item, or [`NEVER`] if there is none, and up to the
/// current item. Each includes the entry for one more piece.
type Before = [Cost; 2];

const CLOSED: OpenPiece =
    OpenPiece { cost: NEVER, from: usize::MAX, form: ALONE, block: 0, detail: 0 };

impl GreedyPass<'_, '_> {
    /// Combines two or more items into one.
    pub(super) const fn cut(&mut self, from: usize, to: usize) -> GreedyItem {
        let prices = self.prices;
        let has_strc = prices.strc < NEVER;
        let longest = if has_strc { MAX_EXPANDED } else { MAX_EXPANDED_WITHOUT_STRC };
        // A piece that covers all items needs no `strc`, and saves this.
        let strc_overhead = if has_strc { prices.strc } else { 0 } + prices.per_piece;
        // In order: an `idx` over `con(1)`, a `vec`, an `idx` over another block, an `idxbuc` and a
        // `vecbuc`.
        let mut open = [CLOSED; 5];
        let (mut before, mut before_last, mut i) = (strc_overhead, NEVER, from);
        let (mut len, mut copies) = (0, EvenCopies { block: SINGLE, count: 1, stride: 0 });
        while i < to {
            let subtree = self.subtree[i];
            let repeats = i > from && self.subtree[i - 1] == subtree;
            if subtree < 0 {
                (len, copies) = (-subtree, EvenCopies { block: subtree, count: 1, stride: 0 });
            } else if !repeats {
                (len, copies) = (self.len_of(subtree), self.copies_of(subtree));
                *self.steps -= 12;
            }
            let (fresh, singles) = (before + prices.idx + prices.con, &mut open[0]);
            let bonus = if singles.from == from { strc_overhead } else { 0 };
            if singles.cost >= NEVER || fresh + bonus < singles.cost {
                *singles =
                    OpenPiece { cost: fresh, from: i, form: LISTED, block: SINGLE, detail: 0 };
            }
            singles.cost = if len > longest { NEVER } else { singles.cost + len * prices.lookup };
            open[1] = if repeats { self.stride(open[1], i, before_last) } else { CLOSED };
            let mut kinds = 2;
            if subtree == SINGLE && !prices.extended {
                open[2].cost = NEVER;
            } else {
                let bonus = if open[2].from == from { strc_overhead } else { 0 };
                open[2] = self.list(open[2], i, copies, [before_last, before], bonus);
                kinds = 3;
            }
            if prices.extended {
                let bucket = if subtree < 0 {
                    EvenCopies { block: SINGLE, count: len, stride: 1 }
                } else {
                    copies
                };
                open[3] =
                    self.add_bucket(open[3], INDEXED_BUCKETS, i, bucket, [before_last, before]);
                open[4] =
                    self.add_bucket(open[4], STRIDED_BUCKETS, i, bucket, [before_last, before]);
                kinds = 5;
            }

            let mut best = OpenPiece { cost: before + self.cost[i], from: i, ..CLOSED };
            while kinds > 0 {
                kinds -= 1;
                let is_only_child = i + 1 == to && open[kinds].from == from;
                let cost = open[kinds].cost - if is_only_child { strc_overhead } else { 0 };
                if cost < best.cost {
                    best = OpenPiece { cost, ..open[kinds] };
                }
            }
            (self.cut_from[i], self.cut_block[i]) =
                (best.from as i64 * FORMS + best.form, best.block);
            i += 1;
            let next = if has_strc { best.cost + prices.per_piece } else { NEVER };
            (before_last, before) = (before, if i == to { best.cost } else { next });
        }
        *self.steps -= if prices.extended { 18 } else { 8 } * (to - from) as i64;
        if before > NEVER / 2 {
            self.out.fail(TreeError::TooLarge);
            return self.item(from);
        }
        self.build_children(from, to)
    }

    /// The cheaper of the open `vec` extended by item `i`, and a new `vec` of items `i - 1` and
    /// `i`, which are equal.
    const fn stride(&self, open: OpenPiece, i: usize, before_last: Cost) -> OpenPiece {
        let (step, cost) =
            (self.first[i] - self.first[i - 1], before_last + self.prices.vec + self.cost[i]);
        if open.detail == step && open.cost <= cost {
            return open;
        }
        OpenPiece { cost, from: i - 1, form: LISTED, block: self.subtree[i], detail: step }
    }

    /// The cheaper of the open `idx` extended by item `i`, and a new `idx` over that item or over
    /// its block. `bonus` is what the open one saves if it turns out to be the only piece.
    const fn list(
        &self,
        mut open: OpenPiece,
        i: usize,
        copies: EvenCopies,
        before: Before,
        bonus: Cost,
    ) -> OpenPiece {
        let (prices, item) = (&self.prices, self.item(i));
        let added = if open.cost >= NEVER {
            0
        } else if item.subtree == open.block {
            1
        } else if copies.block < 0 && open.block < 0 {
            // Both blocks are `con`s, so the `idx` changes to their greatest common divisor.
            let block = gcd(-copies.block, -open.block);
            let finer = open.detail.saturating_mul(-open.block / block - 1);
            open.cost += prices.lookups(finer as u64);
            (open.block, open.detail) = (-block, open.detail.saturating_add(finer));
            copies.count * (-copies.block / block)
        } else if copies.block == open.block {
            copies.count
        } else {
            0
        };
        let can_extend =
            added > 0 && open.detail + added <= MAX_EXPANDED * (i + 1 - open.from) as i64;
        let mut fresh =
            OpenPiece { cost: item.cost, from: i, form: LISTED, block: item.subtree, detail: 1 };
        let next = if i + 1 < self.capacity { self.subtree[i + 1] } else { item.subtree };
        if copies.count > 1 && copies.count <= MAX_EXPANDED && next != item.subtree {
            (fresh.cost, fresh.block, fresh.detail) =
                (item.cost - prices.vec, copies.block, copies.count);
        }
        fresh.cost += price!(prices, idx(fresh.detail));
        self.start(&mut fresh, before, prices.lookup);
        fresh.detail += (i - fresh.from) as i64;
        if !can_extend {
            return fresh;
        }
        (open.cost, open.detail) = (open.cost + added * prices.lookup, open.detail + added);
        if fresh.cost + bonus < open.cost { fresh } else { open }
    }

    /// Adds the cost of the earlier pieces to a new piece. If the previous item is a copy of its
    /// block, and it is cheaper to take that too at the cost `each`, the piece starts there.
    const fn start(&self, fresh: &mut OpenPiece, [before_last, before]: Before, each: Cost) {
        if before_last + each < before && self.subtree[fresh.from - 1] == fresh.block {
            (fresh.cost, fresh.from) = (fresh.cost + before_last + each, fresh.from - 1);
        } else {
            fresh.cost += before;
        }
    }

    /// An item as one bucket.
    const fn bucket_of(&self, subtree: SubtreeId) -> EvenCopies {
        if subtree < 0 {
            EvenCopies { block: SINGLE, count: -subtree, stride: 1 }
        } else {
            self.copies_of(subtree)
        }
    }

    /// The better of an open bucket node with item `i` added, and a new one.
    const fn add_bucket(
        &self,
        mut open: OpenPiece,
        form: i64,
        i: usize,
        bucket: EvenCopies,
        before: Before,
    ) -> OpenPiece {
        let (prices, item) = (&self.prices, self.item(i));
        let (node, each) = if form == STRIDED_BUCKETS {
            (prices.vecbuc, prices.lookup)
        } else {
            (prices.idxbuc, prices.per_indexed_bucket)
        };
        let block_cost =
            if item.subtree >= 0 && bucket.count > 1 { item.cost - prices.vec } else { item.cost };
        let mut fresh = OpenPiece {
            cost: node + each + block_cost,
            from: i,
            form,
            block: bucket.block,
            detail: bucket.stride,
        };
        self.start(&mut fresh, before, each);
        if open.cost >= NEVER {
            return fresh;
        }
        let is_on_stride = form == INDEXED_BUCKETS
            || i == open.from + 1
            || item.first - self.first[i - 1] == self.first[i - 1] - self.first[i - 2];
        let fits = item.subtree == open.block
            || bucket.block == open.block && bucket.stride == open.detail;
        open.cost += each;
        if is_on_stride && fits && open.cost <= fresh.cost { open } else { fresh }
    }

    /// Follows the cheapest cut back from the last item, and builds its pieces.
    const fn build_children(&mut self, from: usize, to: usize) -> GreedyItem {
        let mut at = to;
        while at > from {
            let start = (self.cut_from[at - 1] / FORMS) as usize;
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
            (cost, at) = (cost + child.cost + self.prices.per_piece, next);
            *self.steps -= 40;
        }
        let strc = self.out.strc(mark);
        GreedyItem { first, subtree: self.intern(strc), cost }
    }

    /// Builds the piece that was chosen for the items `from..to`.
    const fn build_child(&mut self, from: usize, to: usize) -> GreedyItem {
        let (form, block) = (self.cut_from[to - 1] % FORMS, self.cut_block[to - 1]);
        if form == ALONE {
            return self.item(from);
        }
        if form == LISTED && self.prices.strc >= NEVER && !self.may_list(from, to, block) {
            self.out.fail(TreeError::TooLarge);
            return self.item(from);
        }
        let (child, mark, first) = (self.node(block), self.out.mark(), self.first[from]);
        let mut i = from;
        while i < to {
            let (subtree, index) = (self.subtree[i], self.first[i] - first);
            if form != STRIDED_BUCKETS && (form == INDEXED_BUCKETS || subtree == block) {
                self.out.push(index);
            }
            if form != LISTED {
                self.out.push(if subtree == block { 1 } else { self.bucket_of(subtree).count });
            } else if subtree != block {
                self.expand(subtree, index, block);
            }
            i += 1;
        }
        *self.steps -= 6 * self.out.pushed(mark) as i64;
        // The first item is the block or a loop over it, unless the block is a `con`.
        let around = if self.subtree[from] == block { 0 } else { self.prices.vec };
        let block_cost = if block < 0 { self.prices.con } else { self.cost[from] - around };
        let is_second = self.subtree[from] == block && to - from > 1;
        let substride = self.bucket_of(self.subtree[from + is_second as usize]).stride;
        let stride = if to - from > 1 { self.first[from + 1] - first } else { 0 };
        let node = match form {
            LISTED => match self.even_step(mark) {
                Some(step) => {
                    let count = self.out.pushed(mark) as i64;
                    self.out.discard(mark);
                    return self.repeat(
                        GreedyItem { first, subtree: block, cost: block_cost },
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
        let cost = self.costs.node(built.kind(), built.count()) as Cost + block_cost;
        GreedyItem { first, subtree: self.intern(node), cost }
    }

    /// Whether the copies of `block` in some items are few enough to list, with those listed before.
    const fn may_list(&mut self, from: usize, to: usize, block: SubtreeId) -> bool {
        let (block_len, mut i) = (self.len_of(block), from);
        while i < to && self.expanded <= MAX_EXPANDED_WITHOUT_STRC {
            let subtree = self.subtree[i];
            self.expanded += if subtree == block { 0 } else { self.len_of(subtree) / block_len };
            i += 1;
        }
        self.expanded <= MAX_EXPANDED_WITHOUT_STRC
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

    /// Pushes the index of each copy of `block` in a subtree at `base`.
    const fn expand(&mut self, subtree: SubtreeId, base: i64, block: SubtreeId) {
        if subtree == block {
            return self.out.push(base);
        }
        if subtree < 0 {
            let mut at = 0;
            while at < -subtree {
                self.out.push(base + at);
                at -= block;
            }
            return;
        }
        let (id, mut i) = (NodeId(subtree as usize), 0);
        let (count, substride) = (self.out.node(id).count(), self.out.node(id).substride());
        // The child that was expanded last, with its position and its indices. Further copies of it
        // repeat those indices with a shift.
        let (mut last, mut origin, mut mark, mut entries) = (0, 0, self.out.mark(), 0);
        while i < count && !self.out.has_failed() {
            let part = self.out.node(id).part(i);
            let (index, copies, child) = (base + part.index, part.copies as i64, part.child);
            let (position, mut copy) = (child.at, 0);
            if position != last {
                let child = super::subtree_of(child);
                (last, origin, mark, copy) = (position, index, self.out.mark(), 1);
                self.expand(child, index, block);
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
