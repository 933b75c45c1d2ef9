//! Building the tree that the solver chose.
//!
//! The memo records only the block that each root or piece repeats, and how far it reaches. The
//! node itself is worked out again here, from the displacements at which the copies start. For
//! copies of `con(10)` at 2 and 13, that gives `vec(2,11,con(10))`.

use super::memo::Answer;
use super::{BlockRef, RunPiece, RunSolver};
use crate::solve::copies::{Copies, NodeChoice};
use crate::tree::{Builder, Kind, NodeId};

impl RunSolver<'_> {
    /// Builds one block.
    pub(super) const fn build(&mut self, child: BlockRef, out: &mut Builder<'_>) -> NodeId {
        let entry = match child {
            BlockRef::Con(len) => return out.con(len as u64),
            BlockRef::Buckets(_) => return out.con(1),
            BlockRef::Memo(id) => self.memo[id as usize],
        };
        let (mut at, end) = self.positions(&entry.segment);
        let origin = if entry.is_shifted() { 0 } else { self.displacement(at) };
        match entry.answer {
            Answer::Copies { child, has_indices } => {
                let (mut node, piece) = (self.build(child, out), RunPiece { len: end - at, child });
                if let BlockRef::Buckets(stride) = child {
                    if entry.is_shifted() && !has_indices {
                        let choice =
                            NodeChoice { kind: self.prices.shift_kind(), ..NodeChoice::NONE };
                        node = choice.build_shift(self.displacement(at), node, out);
                    }
                    return self.build_runs(at, end, stride, origin, node, out);
                }
                let prices = self.prices;
                let copies = self.copies(at, piece);
                let choice = if has_indices {
                    copies.best_with_indices(prices)
                } else {
                    copies.without_indices(prices)
                };
                copies.build(choice, origin, node, out)
            }
            Answer::Pieces { from, mut to } => {
                let mark = out.mark();
                while to > from {
                    to -= 1;
                    let node = self.build_piece(at, self.pieces[to as usize], out);
                    out.push_child(self.displacement(at) - origin, node);
                    at += self.pieces[to as usize].len;
                }
                out.strc(mark)
            }
            Answer::Nothing | Answer::PinnedHeads { .. } => NodeId::EMPTY,
        }
    }

    /// Builds the piece that starts at the position `at`, shifted to start at 0.
    const fn build_piece(&mut self, at: i64, piece: RunPiece, out: &mut Builder<'_>) -> NodeId {
        let (node, first, prices) =
            (self.build(piece.child, out), self.displacement(at), self.prices);
        if let BlockRef::Buckets(stride) = piece.child {
            return self.build_runs(at, at + piece.len, stride, first, node, out);
        }
        let copies = self.copies(at, piece);
        if copies.count == 1 {
            return node;
        }
        copies.build(
            copies.without_indices(prices).or(copies.best_with_indices(prices)),
            first,
            node,
            out,
        )
    }

    /// Builds a bucket node with a substride of 1 for the positions `at..end`. It is a `vecbuc` if
    /// there is a stride, and otherwise an `idxbuc` whose indices count from `origin`.
    const fn build_runs(
        &self,
        mut at: i64,
        end: i64,
        mut stride: Option<i64>,
        origin: i64,
        child: NodeId,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (runs, mark, mut run) = (self.runs, out.mark(), self.runs.run_at(at, 0));
        // Two buckets fit any stride, so the head decides it.
        if stride.is_some() && end <= runs.position[run + 2] {
            stride = Some(runs.first[run + 1] - self.displacement(at));
        }
        let choice = match stride {
            Some(stride) => {
                NodeChoice { kind: Kind::VecBuc, stride, substride: 1, ..NodeChoice::NONE }
            }
            None => NodeChoice { kind: Kind::IdxBuc, substride: 1, ..NodeChoice::NONE },
        };
        while at < end {
            let next = if runs.position[run + 1] < end { runs.position[run + 1] } else { end };
            let first = runs.first[run] + (at - runs.position[run]);
            let gap = if next < end { runs.first[run + 1] - first } else { choice.stride };
            choice.push_entry(first - origin, next - at, gap, out);
            (at, run) = (next, run + 1);
        }
        out.close(choice.kind, mark, [choice.stride, choice.substride], child)
    }

    /// The displacement at a position of the list.
    const fn displacement(&self, position: i64) -> i64 {
        let run = self.runs.run_at(position, 0);
        self.runs.first[run] + (position - self.runs.position[run])
    }

    /// Lists the first displacement of each copy in the piece that starts at the position `at`.
    const fn copies(&mut self, mut at: i64, piece: RunPiece) -> Copies<'_> {
        let block = match piece.child {
            BlockRef::Con(len) => len,
            BlockRef::Buckets(_) => 1,
            BlockRef::Memo(id) => {
                let (start, end) = self.positions(&self.memo[id as usize].segment);
                end - start
            }
        };
        let (count, mut run, mut i) = ((piece.len / block) as usize, 0, 0);
        while i < count {
            run = self.runs.run_at(at, run);
            self.starts[i] = self.runs.first[run] + (at - self.runs.position[run]);
            (at, i) = (at + block, i + 1);
        }
        Copies::new(self.starts, 0, count, 1)
    }
}
