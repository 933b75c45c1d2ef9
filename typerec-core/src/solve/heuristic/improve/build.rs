//! Building the tree that the search chose.
//!
//! A [`PathPiece`] records only its constructor, its block and its strides. Its indices and bucket
//! sizes are read from the list again here. Each block is built once, and shared by all its uses.

use super::{BlockTree, LocalSearch, PROGRESSION, PathPiece, SweepSegment};
use crate::integers::min;
use crate::solve::copies::NodeChoice;
use crate::solve::heuristic::BuiltNode;
use crate::solve::vecbuc::VecBucWalk;
use crate::tree::{Builder, Kind};

/// The steps that a node takes to build, without its entries.
const NODE_STEPS: i64 = 30;

/// Decodes [`PathPiece::kind`].
const KINDS: [Kind; 6] = [Kind::Con, Kind::Vec, Kind::Idx, Kind::Strc, Kind::VecBuc, Kind::IdxBuc];

impl LocalSearch<'_, '_> {
    /// Builds an entry of the memo, unless it is built already. For `None`, builds the progression
    /// that `segment` is.
    ///
    /// The cost in the result is the true one. That can be less than the sweep's price, if a chain
    /// had no capacity for a cheaper node over the same copies.
    pub(super) const fn build(
        &mut self,
        block: Option<usize>,
        segment: SweepSegment,
        out: &mut Builder<'_>,
    ) -> BuiltNode {
        let Some(block) = block else {
            return self.build_progression(segment, out);
        };
        let (None, Some(solved)) = (self.blocks[block].built, self.blocks[block].solved) else {
            return self.blocks[block].built.expect("only solved blocks are term_count");
        };
        let node = self.build_solved(solved, self.blocks[block].segment, out);
        self.blocks[block].built = Some(node);
        node
    }

    const fn build_progression(
        &mut self,
        segment: SweepSegment,
        out: &mut Builder<'_>,
    ) -> BuiltNode {
        let (len, first, prices) =
            (segment.end - segment.start, self.index.at(segment.start), self.prices);
        let step = if len == 1 { 1 } else { self.index.at(segment.start + 1) - first };
        self.index.steps -= if step == 1 { 3 } else { NODE_STEPS };
        if step != 1 {
            let single = out.con(1);
            return BuiltNode {
                node: out.vec(len as u64, step, single),
                cost: prices.vec + prices.con,
            };
        }
        let run = out.con(len as u64);
        if !segment.is_shifted {
            return BuiltNode { node: run, cost: prices.con };
        }
        let choice = NodeChoice { kind: prices.shift_kind(), ..NodeChoice::NONE };
        BuiltNode { node: choice.build_shift(first, run, out), cost: prices.con + prices.shift }
    }

    const fn build_solved(
        &mut self,
        solved: BlockTree,
        segment: SweepSegment,
        out: &mut Builder<'_>,
    ) -> BuiltNode {
        if !solved.is_strc {
            return self.build_piece(self.pieces[solved.from], segment, out);
        }
        let origin = if segment.is_shifted { 0 } else { self.index.at(segment.start) };
        let (mark, mut start, mut i) = (out.mark(), segment.start, solved.to);
        let mut cost = self.prices.strc;
        while i > solved.from && self.index.steps >= 0 {
            i -= 1;
            let (piece, offset) = (self.pieces[i], self.index.at(start) - origin);
            let child = self.build_piece(
                piece,
                SweepSegment { start, end: piece.end, is_shifted: false },
                out,
            );
            out.push_child(offset, child.node);
            (start, cost) = (piece.end, cost + self.prices.per_piece + child.cost);
            self.index.steps -= 14;
        }
        self.index.steps -= NODE_STEPS;
        BuiltNode { node: out.strc(mark), cost }
    }

    /// Builds a piece that covers `segment`. A node without indices passes a shift on to its block.
    const fn build_piece(
        &mut self,
        piece: PathPiece,
        segment: SweepSegment,
        out: &mut Builder<'_>,
    ) -> BuiltNode {
        let PathPiece { kind, period, block, stride, substride, .. } = piece;
        let kind = KINDS[kind as usize];
        if matches!(kind, Kind::Con) {
            return self.build(None, segment, out);
        }
        let has_indices = matches!(kind, Kind::Idx | Kind::IdxBuc);
        let (start, is_shifted) = (segment.start, segment.is_shifted && !has_indices);
        let block = if block == PROGRESSION { None } else { Some(block as usize) };
        let BuiltNode { node: child, cost } =
            self.build(block, SweepSegment { start, end: start + period, is_shifted }, out);
        self.index.steps -= NODE_STEPS;
        if matches!(kind, Kind::Vec) {
            let count = (segment.end - start) / period;
            let node = out.vec(count as u64, stride, child);
            return BuiltNode { node, cost: cost + self.prices.vec };
        }
        let origin = if segment.is_shifted { 0 } else { self.index.at(start) };
        let (mark, mut position) = (out.mark(), start);
        let full = VecBucWalk::new(stride, substride, 0).full_bucket() as i64;
        while position < segment.end && self.index.steps >= 0 {
            let first = self.index.at(position);
            if has_indices {
                out.push(first - origin);
            }
            self.index.steps -= 4;
            if matches!(kind, Kind::Idx) {
                position += period;
                continue;
            }
            let mut size = self.bucket(position, segment.end, period, substride);
            position += size * period;
            // A `vecbuc` starts a bucket at every stride, so it splits these copies into full
            // buckets and a rest.
            if !has_indices && position < segment.end {
                let mut gap = self.index.at(position) - first;
                while gap != stride && self.index.steps >= 0 {
                    out.push(full);
                    (size, gap) = (size - full, gap - stride);
                    self.index.steps -= 10;
                }
            }
            out.push(size);
            self.index.steps -= 10;
        }
        let node = match kind {
            Kind::Idx => self.prices.idx,
            Kind::IdxBuc => self.prices.idxbuc,
            _ => self.prices.vecbuc,
        };
        let cost = cost + node + self.prices.lookups(out.pushed(mark) as u64);
        BuiltNode { node: out.close(kind, mark, [stride, substride], child), cost }
    }

    /// The number of copies, from the position `start` up to at most `end`, that are `substride`
    /// apart.
    const fn bucket(&mut self, start: i64, end: i64, period: i64, substride: i64) -> i64 {
        let (index, next) = (&mut self.index, start + period);
        if next == end || index.at(next) - index.at(start) != substride {
            1
        } else if period == 1 {
            min(index.progression(start).end, end) - start
        } else {
            1 + index.matched(start, next, 1, end - next) / period
        }
    }
}
