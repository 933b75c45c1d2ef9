//! Building the tree behind a block's upper bound.

use super::roots::joints;
use super::{BlockId, Role, Root, Search};
use crate::error::TreeError;
use crate::solve::copies::Copies;
use crate::tree::{self, Builder, NodeId, Tree};

impl Search<'_, '_> {
    pub(super) fn tree(&self, root: BlockId) -> Result<Tree, TreeError> {
        // A word in a list costs a lookup, and is once on the builder's stack and once in the tree.
        let lookups = self.blocks[root].upper / self.prices.lookup.max(1);
        let words = 2 * usize::try_from(lookups).unwrap_or(usize::MAX).min(self.text.list.len());
        // The plain `idx` always fits, where the cheapest tree of a very long list may not.
        tree::build(words + 256, |out| self.build(root, out)).or_else(|_| {
            let list = &self.text.list[..self.blocks[root].segment.len];
            tree::build(2 * list.len() + 256, |out| plain(list, 0, out))
        })
    }

    fn build(&self, id: BlockId, out: &mut Builder<'_>) -> NodeId {
        let block = &self.blocks[id];
        let (start, len) = (block.segment.start, block.segment.len);
        let origin = if block.role == Role::Shifted { 0 } else { self.text.list[start] };
        if block.role == Role::Any && self.text.is_contiguous(start, len) {
            return out.con(len as u64);
        }
        let cost_of = |root: &&Root| root.cost + self.blocks[root.child].upper;
        let best = block.roots.iter().flatten().min_by_key(cost_of);
        match best.filter(|root| cost_of(root) <= block.upper).map(|root| root.child) {
            Some(child) if self.blocks[child].role == Role::Pieces => {
                self.build_pieces(child, start, origin, out)
            }
            Some(child) => {
                let copies = self.copies(start, start + len, child);
                let [regular, anchored] = joints(&copies, &self.prices);
                let joint = match (block.role, self.blocks[child].role) {
                    (_, Role::Shifted) => regular,
                    (Role::Shifted, _) => anchored,
                    _ => regular.or(anchored),
                };
                let child = self.build(child, out);
                copies.build(joint, origin, child, out)
            }
            None => plain(&self.text.list[start..start + len], origin, out),
        }
    }

    fn build_pieces(
        &self,
        id: BlockId,
        start: usize,
        origin: i64,
        out: &mut Builder<'_>,
    ) -> NodeId {
        let (list, mark, mut at) = (self.text.list, out.mark(), start);
        for piece in &self.blocks[id].pieces {
            let end = start + piece.end as usize;
            let child = match piece.block {
                None => out.con((end - at) as u64),
                Some(block) => {
                    let copies = self.copies(at, end, block);
                    let [regular, anchored] = joints(&copies, &self.prices);
                    let child = self.build(block, out);
                    copies.build(regular.or(anchored), list[at], child, out)
                }
            };
            out.push_child(list[at] - origin, child);
            at = end;
        }
        out.strc(mark)
    }

    fn copies(&self, start: usize, end: usize, block: BlockId) -> Copies<'_> {
        Copies::new(self.text.list, start, end, self.blocks[block].segment.len)
    }
}

fn plain(list: &[i64], origin: i64, out: &mut Builder<'_>) -> NodeId {
    let (leaf, mark) = (out.con(1), out.mark());
    list.iter().for_each(|displacement| out.push(displacement - origin));
    out.idx(mark, leaf)
}
