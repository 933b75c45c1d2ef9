//! Building the tree whose cost is a subproblem's upper bound.
//!
//! The search keeps only costs and block lengths. The strides and lists of each node are worked out
//! again here, from the displacements.

use super::roots::{ByIndices, cheapest_nodes};
use super::{LazySearch, RootCandidate, SubproblemId, TreeClass};
use crate::error::TreeError;
use crate::solve::copies::Copies;
use crate::tree::{self, Builder, NodeId, Tree};

impl LazySearch<'_> {
    pub(super) fn tree(&self, root: SubproblemId) -> Result<Tree, TreeError> {
        // This estimates the size of the buffer. Each word of a list costs a lookup, and is once on
        // the builder's stack and once in the tree.
        let lookups = self.subproblems[root].upper / self.prices.lookup.max(1);
        let words =
            2 * usize::try_from(lookups).unwrap_or(usize::MAX).min(self.differences.list.len());
        // The cheapest tree of a very long list may be too large to store. The plain `idx` always
        // fits.
        tree::build(words + 256, |out| self.build(root, out)).or_else(|_| {
            let list = &self.differences.list[..self.subproblems[root].segment.len];
            tree::build(2 * list.len() + 256, |out| plain(list, 0, out))
        })
    }

    fn build(&self, id: SubproblemId, out: &mut Builder<'_>) -> NodeId {
        let problem = &self.subproblems[id];
        let (start, len) = (problem.segment.start, problem.segment.len);
        let origin =
            if problem.class == TreeClass::Shifted { 0 } else { self.differences.list[start] };
        if problem.class == TreeClass::Any && self.differences.is_contiguous(start, len) {
            return out.con(len as u64);
        }
        let cost_of = |root: &&RootCandidate| root.cost + self.subproblems[root.child].upper;
        let best = problem.roots.iter().flatten().min_by_key(cost_of);
        match best.filter(|root| cost_of(root) <= problem.upper).map(|root| root.child) {
            Some(child) if self.subproblems[child].class == TreeClass::Strc => {
                self.build_strc(child, start, origin, out)
            }
            Some(child) => {
                let copies = self.copies(start, start + len, child);
                let ByIndices { without_indices, with_indices } =
                    cheapest_nodes(&copies, &self.prices);
                let node = match (problem.class, self.subproblems[child].class) {
                    (_, TreeClass::Shifted) => without_indices,
                    (TreeClass::Shifted, _) => with_indices,
                    _ => without_indices.or(with_indices),
                };
                let child = self.build(child, out);
                copies.build(node, origin, child, out)
            }
            None => plain(&self.differences.list[start..start + len], origin, out),
        }
    }

    /// Builds the pieces of a `strc` for the segment at `start`. The subproblem may have been
    /// solved on an equal segment elsewhere. Indices count from the displacement `origin`.
    fn build_strc(
        &self,
        id: SubproblemId,
        start: usize,
        origin: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (list, mark, mut at) = (self.differences.list, out.mark(), start);
        for piece in &self.subproblems[id].pieces {
            let end = start + piece.end as usize;
            let child = match piece.block {
                None => out.con((end - at) as u64),
                Some(block) => {
                    let copies = self.copies(at, end, block);
                    let ByIndices { without_indices, with_indices } =
                        cheapest_nodes(&copies, &self.prices);
                    let child = self.build(block, out);
                    copies.build(without_indices.or(with_indices), list[at], child, out)
                }
            };
            out.push_child(list[at] - origin, child);
            at = end;
        }
        out.strc(mark)
    }

    fn copies(&self, start: usize, end: usize, block: SubproblemId) -> Copies<'_> {
        Copies::new(self.differences.list, start, end, self.subproblems[block].segment.len)
    }
}

/// Builds an `idx` of all displacements over `con(1)`, with indices that count from `origin`.
fn plain(list: &[i64], origin: i64, out: &mut Builder<'_>) -> NodeId {
    let (leaf, mark) = (out.con(1), out.mark());
    list.iter().for_each(|displacement| out.push(displacement - origin));
    out.idx(mark, leaf)
}
