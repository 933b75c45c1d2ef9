//! Building the tree that the search chose.

use super::blocks::Content;
use super::{Child, Piece, Search};
use crate::solve::copies::{Copies, Joint};
use crate::tree::{Builder, Kind, NodeId};

impl Search<'_> {
    pub(super) const fn build(&mut self, child: Child, out: &mut Builder<'_>) -> NodeId {
        let block = match child {
            Child::Con(len) => return out.con(len as u64),
            Child::Runs(_) => return out.con(1),
            Child::Block(id) => self.blocks[id as usize],
        };
        let (mut at, end) = self.positions(&block.segment);
        let origin = if block.is_shifted() { 0 } else { self.displacement(at) };
        match block.content {
            Content::Copies { child, has_indices } => {
                let (mut node, piece) = (self.build(child, out), Piece { len: end - at, child });
                if let Child::Runs(stride) = child {
                    if block.is_shifted() && !has_indices {
                        let joint = Joint { kind: self.prices.shift_kind(), ..Joint::NONE };
                        node = joint.build_shift(self.displacement(at), node, out);
                    }
                    return self.build_runs(at, end, stride, origin, node, out);
                }
                let prices = self.prices;
                let copies = self.copies(at, piece);
                let joint =
                    if has_indices { copies.best_anchored(prices) } else { copies.regular(prices) };
                copies.build(joint, origin, node, out)
            }
            Content::Pieces { from, mut to } => {
                let mark = out.mark();
                while to > from {
                    to -= 1;
                    let node = self.build_piece(at, self.pieces[to as usize], out);
                    out.push_child(self.displacement(at) - origin, node);
                    at += self.pieces[to as usize].len;
                }
                out.strc(mark)
            }
            Content::Nothing | Content::Anchors { .. } => NodeId::EMPTY,
        }
    }

    const fn build_piece(&mut self, at: i64, piece: Piece, out: &mut Builder<'_>) -> NodeId {
        let (node, first, prices) =
            (self.build(piece.child, out), self.displacement(at), self.prices);
        if let Child::Runs(stride) = piece.child {
            return self.build_runs(at, at + piece.len, stride, first, node, out);
        }
        let copies = self.copies(at, piece);
        if copies.count == 1 {
            return node;
        }
        copies.build(copies.regular(prices).or(copies.best_anchored(prices)), first, node, out)
    }

    /// A bucket node with a substride of 1 for the positions `at..end`.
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
        let joint = match stride {
            Some(stride) => Joint { kind: Kind::VecBuc, stride, substride: 1, ..Joint::NONE },
            None => Joint { kind: Kind::IdxBuc, substride: 1, ..Joint::NONE },
        };
        while at < end {
            let next = if runs.position[run + 1] < end { runs.position[run + 1] } else { end };
            let first = runs.first[run] + (at - runs.position[run]);
            let gap = if next < end { runs.first[run + 1] - first } else { joint.stride };
            joint.push_entry(first - origin, next - at, gap, out);
            (at, run) = (next, run + 1);
        }
        out.close(joint.kind, mark, [joint.stride, joint.substride], child)
    }

    const fn displacement(&self, position: i64) -> i64 {
        let run = self.runs.run_at(position, 0);
        self.runs.first[run] + (position - self.runs.position[run])
    }

    /// Writes the first displacement of each copy in the piece at position `at`.
    const fn copies(&mut self, mut at: i64, piece: Piece) -> Copies<'_> {
        let block = match piece.child {
            Child::Con(len) => len,
            Child::Runs(_) => 1,
            Child::Block(id) => {
                let (start, end) = self.positions(&self.blocks[id as usize].segment);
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
