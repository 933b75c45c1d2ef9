//! Building the tree from a filled table, with the shift in its cheapest place.
//!
//! The table keeps the edges of all starts but only one row, so the row of each block is filled
//! again when the block is built.
//!
//! A list that does not start at 0 needs one node with indices to hold the shift, and the root is
//! not always the best place. For `3 8 103 108 ... 703 708` it is the inner node of
//! `vec(8,100,idx(2,<3,8>,con(1)))`. All nodes above that one cover prefixes of the list, so only
//! prefixes are priced at their true position. See "Shifts" in docs/internals/algorithm.md.

use super::{CON_ROOT, CostTable, STRC_ROOT};
use crate::solve::copies::{Copies, NodeChoice};
use crate::solve::prices::{Cost, NEVER};
use crate::tree::{Builder, NodeId};

/// The root for a prefix at its true position.
struct ShiftedRoot {
    node: NodeChoice,
    /// The cost of the whole tree.
    cost: Cost,
}

impl CostTable<'_> {
    /// Fills `shifted` for each prefix whose length divides the list's. The current row must be
    /// that of start 0.
    pub(super) const fn price_shifted_prefixes(&mut self) {
        let mut len = 1;
        while len <= self.len {
            if self.len.is_multiple_of(len) {
                (self.shifted[len], self.shifted_block[len]) =
                    (self.path[len] + self.prices.strc, STRC_ROOT);
                let mut block = len;
                while block > 0 {
                    if len.is_multiple_of(block) && self.repeats(len, block) {
                        let cost = self.shifted_root(len, block).cost;
                        if cost <= self.shifted[len] {
                            self.shifted[len] = cost;
                            self.shifted_block[len] = block as i64;
                        }
                    }
                    block -= 1;
                }
            }
            len += 1;
        }
    }

    /// Whether the first `len` displacements are copies of the first `block`.
    const fn repeats(&self, len: usize, block: usize) -> bool {
        let mut at = block;
        while at < len && self.matched[at] + 1 >= block as i64 {
            at += block;
        }
        at == len
    }

    /// The best root over a block for a prefix at its true position. A node with indices absorbs
    /// the shift, and one without leaves it to its child.
    const fn shifted_root(&self, len: usize, block: usize) -> ShiftedRoot {
        let copies = Copies::new(self.list, 0, len, block);
        let with_indices = copies.best_with_indices(&self.prices);
        if block < len {
            let without_indices = copies.without_indices(&self.prices);
            if without_indices.cost + self.shifted[block] < with_indices.cost + self.least[block] {
                return ShiftedRoot {
                    node: without_indices,
                    cost: without_indices.cost + self.shifted[block],
                };
            }
        }
        ShiftedRoot { node: with_indices, cost: with_indices.cost + self.least[block] }
    }

    /// Builds a prefix at its true position.
    pub(super) const fn build_shifted(&mut self, len: usize, out: &mut Builder<'_>) -> NodeId {
        if self.shifted_block[len] == STRC_ROOT {
            return self.build_strc(0, len, 0, out);
        }
        let block = self.shifted_block[len] as usize;
        let node = self.shifted_root(len, block).node;
        let child = if node.has_indices() {
            self.build(0, block, out)
        } else {
            self.build_shifted(block, out)
        };
        Copies::new(self.list, 0, len, block).build(node, 0, child, out)
    }

    /// Builds a segment, moved to start at 0. This overwrites the row within the segment only.
    pub(super) const fn build(
        &mut self,
        start: usize,
        end: usize,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mut at = start + 1;
        while at <= end {
            self.single[at] = NEVER;
            at += 1;
        }
        let (mut edge, last) = (self.edges_end[start + 1] as usize, self.edges_end[start] as usize);
        while edge < last && self.edges.end[edge] as usize <= end {
            self.offer(
                self.edges.end[edge] as usize,
                self.edges.cost[edge],
                self.edges.block[edge] as usize,
            );
            edge += 1;
        }
        // The row must run to its end even if the steps run out, but it is still charged.
        let steps = core::mem::replace(self.steps, NEVER);
        self.fill_row(start, end, false);
        *self.steps = steps - (NEVER - *self.steps);
        if self.least[end] < self.single[end] {
            self.build_strc(start, end, self.list[start], out)
        } else {
            self.build_piece(start, end, self.single_block[end], out)
        }
    }

    /// Builds the `strc` of the current row's path to `end`. Its indices count from the
    /// displacement `origin`.
    const fn build_strc(
        &mut self,
        start: usize,
        end: usize,
        origin: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mut at = end;
        while at > start {
            self.next[self.from[at] as usize] = at as i64;
            at = self.from[at] as usize;
        }
        // Building a piece overwrites the row only within its first copy, so the entries at the
        // ends of the pieces stay valid.
        let mark = out.mark();
        while at < end {
            let next = self.next[at] as usize;
            let child = self.build_piece(at, next, self.from_block[next], out);
            out.push_child(self.list[at] - origin, child);
            at = next;
        }
        out.strc(mark)
    }

    /// Builds a segment as a `con`, or as the cheapest node over copies of a block.
    const fn build_piece(
        &mut self,
        start: usize,
        end: usize,
        block: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        if block == CON_ROOT || end - start == 1 {
            return out.con((end - start) as u64);
        }
        let copies = Copies::new(self.list, start, end, block as usize);
        let node = copies.without_indices(&self.prices).or(copies.best_with_indices(&self.prices));
        let child = self.build(start, start + block as usize, out);
        copies.build(node, self.list[start], child, out)
    }
}
