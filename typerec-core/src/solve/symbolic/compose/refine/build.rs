//! From solved blocks to a tree.

use super::{Piece, Search, Segment, Solved};
use crate::integers::min;
use crate::solve::copies::Joint;
use crate::solve::lattice::Lattice;
use crate::solve::prices::Cost;
use crate::tree::{Builder, Kind, NodeId};

/// The steps that a node takes to build, without its entries.
const NODE_STEPS: i64 = 30;

/// By `Kind as usize`.
const KINDS: [Kind; 6] = [Kind::Con, Kind::Vec, Kind::Idx, Kind::Strc, Kind::VecBuc, Kind::IdxBuc];

/// A node and its cost, which is less than it was priced at if a cheaper twin had found no room.
pub(super) type Built = (NodeId, Cost);

impl Search<'_, '_> {
    /// Builds a block once, or the progression that `segment` is.
    pub(super) const fn build(
        &mut self,
        block: Option<usize>,
        segment: Segment,
        out: &mut Builder<'_>,
    ) -> Built {
        let Some(block) = block else {
            return self.build_progression(segment, out);
        };
        let (None, Some(solved)) = (self.blocks[block].built, self.blocks[block].solved) else {
            return self.blocks[block].built.expect("only solved blocks are used");
        };
        let node = self.build_solved(solved, self.blocks[block].segment, out);
        self.blocks[block].built = Some(node);
        node
    }

    const fn build_progression(&mut self, segment: Segment, out: &mut Builder<'_>) -> Built {
        let (len, first, prices) =
            (segment.end - segment.start, self.outline.at(segment.start), self.prices);
        let step = if len == 1 { 1 } else { self.outline.at(segment.start + 1) - first };
        self.outline.steps -= if step == 1 { 3 } else { NODE_STEPS };
        if step != 1 {
            let single = out.con(1);
            return (out.vec(len as u64, step, single), prices.vec + prices.con);
        }
        let run = out.con(len as u64);
        if !segment.is_shifted {
            return (run, prices.con);
        }
        let joint = Joint { kind: prices.shift_kind(), ..Joint::NONE };
        (joint.build_shift(first, run, out), prices.con + prices.shift)
    }

    const fn build_solved(
        &mut self,
        solved: Solved,
        segment: Segment,
        out: &mut Builder<'_>,
    ) -> Built {
        if !solved.is_strc {
            return self.build_piece(self.pieces[solved.from], segment, out);
        }
        let origin = if segment.is_shifted { 0 } else { self.outline.at(segment.start) };
        let (mark, mut start, mut i) = (out.mark(), segment.start, solved.to);
        let mut cost = self.prices.strc;
        while i > solved.from && self.outline.steps >= 0 {
            i -= 1;
            let (piece, index) = (self.pieces[i], self.outline.at(start) - origin);
            let child =
                self.build_piece(piece, Segment { start, end: piece[0], is_shifted: false }, out);
            out.push_child(index, child.0);
            (start, cost) = (piece[0], cost + self.prices.piece + child.1);
            self.outline.steps -= 14;
        }
        self.outline.steps -= NODE_STEPS;
        (out.strc(mark), cost)
    }

    const fn build_piece(
        &mut self,
        piece: Piece,
        segment: Segment,
        out: &mut Builder<'_>,
    ) -> Built {
        let [_, _, kind, period, block, stride, substride] = piece;
        let kind = KINDS[kind as usize];
        if matches!(kind, Kind::Con) {
            return self.build(None, segment, out);
        }
        let is_anchored = matches!(kind, Kind::Idx | Kind::IdxBuc);
        let (start, is_shifted) = (segment.start, segment.is_shifted && !is_anchored);
        let block = if block < 0 { None } else { Some(block as usize) };
        let (child, cost) =
            self.build(block, Segment { start, end: start + period, is_shifted }, out);
        self.outline.steps -= NODE_STEPS;
        if matches!(kind, Kind::Vec) {
            let count = (segment.end - start) / period;
            return (out.vec(count as u64, stride, child), cost + self.prices.vec);
        }
        let origin = if segment.is_shifted { 0 } else { self.outline.at(start) };
        let (mark, mut position) = (out.mark(), start);
        let full = Lattice::new(stride, substride, 0).full_bucket() as i64;
        while position < segment.end && self.outline.steps >= 0 {
            let first = self.outline.at(position);
            if is_anchored {
                out.push(first - origin);
            }
            self.outline.steps -= 4;
            if matches!(kind, Kind::Idx) {
                position += period;
                continue;
            }
            let mut size = self.bucket(position, segment.end, period, substride);
            position += size * period;
            if !is_anchored && position < segment.end {
                let mut gap = self.outline.at(position) - first;
                while gap != stride && self.outline.steps >= 0 {
                    out.push(full);
                    (size, gap) = (size - full, gap - stride);
                    self.outline.steps -= 10;
                }
            }
            out.push(size);
            self.outline.steps -= 10;
        }
        let node = match kind {
            Kind::Idx => self.prices.idx,
            Kind::IdxBuc => self.prices.idxbuc,
            _ => self.prices.vecbuc,
        };
        let cost = cost + node + self.prices.lookups(out.pushed(mark) as u64);
        (out.close(kind, mark, [stride, substride], child), cost)
    }

    /// How many copies from `start` on, up to `end`, are each `substride` after the one before.
    const fn bucket(&mut self, start: i64, end: i64, period: i64, substride: i64) -> i64 {
        let (outline, next) = (&mut self.outline, start + period);
        if next == end || outline.at(next) - outline.at(start) != substride {
            1
        } else if period == 1 {
            min(outline.progression(start).end, end) - start
        } else {
            1 + outline.matched(start, next, 1, end - next) / period
        }
    }
}
