//! From a filled table to a tree, with the shift in its cheapest place.

use super::{CONTIGUOUS, EDGE, PIECES, Table};
use crate::solve::copies::{Copies, Joint};
use crate::solve::prices::{Cost, NEVER};
use crate::tree::{Builder, NodeId};

impl Table<'_> {
    /// Fills `shifted` for the prefixes that the list is made of. The row must be that of start 0.
    pub(super) const fn price_shifted_prefixes(&mut self) {
        let mut len = 1;
        while len <= self.len {
            if self.len.is_multiple_of(len) {
                (self.shifted[len], self.shifted_block[len]) =
                    (self.path[len] + self.prices.strc, PIECES);
                let mut block = len;
                while block > 0 {
                    if len.is_multiple_of(block) && self.repeats(len, block) {
                        let (joint, child) = self.shifted_joint(len, block);
                        if joint.cost + child <= self.shifted[len] {
                            self.shifted[len] = joint.cost + child;
                            self.shifted_block[len] = block as i64;
                        }
                    }
                    block -= 1;
                }
            }
            len += 1;
        }
    }

    const fn repeats(&self, len: usize, block: usize) -> bool {
        let mut at = block;
        while at < len && self.matched[at] + 1 >= block as i64 {
            at += block;
        }
        at == len
    }

    /// The best root for a prefix at its true position, and the cost of its child.
    const fn shifted_joint(&self, len: usize, block: usize) -> (Joint, Cost) {
        let copies = Copies::new(self.list, 0, len, block);
        let anchored = copies.best_anchored(&self.prices);
        if block < len {
            let regular = copies.regular(&self.prices);
            if regular.cost + self.shifted[block] < anchored.cost + self.least[block] {
                return (regular, self.shifted[block]);
            }
        }
        (anchored, self.least[block])
    }

    pub(super) const fn build_shifted(&mut self, len: usize, out: &mut Builder<'_>) -> NodeId {
        if self.shifted_block[len] == PIECES {
            return self.build_pieces(0, len, 0, out);
        }
        let block = self.shifted_block[len] as usize;
        let (joint, _) = self.shifted_joint(len, block);
        let child = if joint.is_anchored() {
            self.build(0, block, out)
        } else {
            self.build_shifted(block, out)
        };
        Copies::new(self.list, 0, len, block).build(joint, 0, child, out)
    }

    /// Builds a segment, shifted to start at 0. Its row is found again, within its own positions.
    pub(super) const fn build(
        &mut self,
        start: usize,
        end: usize,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let mut at = start + 1;
        while at <= end {
            self.whole[at] = NEVER;
            at += 1;
        }
        let (mut edge, last) = (self.edges_end[start + 1] as usize, self.edges_end[start] as usize);
        while edge < last && self.edges[edge] as usize <= end {
            self.offer(
                self.edges[edge] as usize,
                self.edges[edge + 1],
                self.edges[edge + 2] as usize,
            );
            edge += EDGE;
        }
        let steps = core::mem::replace(self.steps, NEVER);
        self.row(start, end, false);
        *self.steps = steps - (NEVER - *self.steps);
        if self.least[end] < self.whole[end] {
            self.build_pieces(start, end, self.list[start], out)
        } else {
            self.build_edge(start, end, self.whole_block[end], out)
        }
    }

    const fn build_pieces(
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
        // A child's row reaches no further than the middle of its piece.
        let mark = out.mark();
        while at < end {
            let next = self.next[at] as usize;
            let child = self.build_edge(at, next, self.from_block[next], out);
            out.push_child(self.list[at] - origin, child);
            at = next;
        }
        out.strc(mark)
    }

    const fn build_edge(
        &mut self,
        start: usize,
        end: usize,
        block: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        if block == CONTIGUOUS || end - start == 1 {
            return out.con((end - start) as u64);
        }
        let copies = Copies::new(self.list, start, end, block as usize);
        let joint = copies.regular(&self.prices).or(copies.best_anchored(&self.prices));
        let child = self.build(start, start + block as usize, out);
        copies.build(joint, self.list[start], child, out)
    }
}
