//! From a plan back to a tree, for a list that was planned without one.

use alloc::vec;

use super::{Kind, Plan, Step};
use crate::error::TreeError;
use crate::tree::{self, Builder, NodeId, Tree};

impl Plan<'_> {
    /// Whether [`to_tree`](Self::to_tree) can't fail. A word of a plan takes at most four while the
    /// tree is built, and every second level of a plan at least doubles its length.
    #[inline]
    pub fn surely_has_tree(self) -> bool {
        self.words.len() <= tree::MAX_WORDS / 5 && self.len() < 1 << 56
    }

    /// The tree that has a node for each step. It may have buckets.
    pub fn to_tree(self) -> Result<Tree, TreeError> {
        tree::build(4 * self.words.len(), |out| {
            let root = node(self.root(), &mut vec![None; self.steps().count()], out);
            out.shift(self.origin(), root)
        })
    }
}

/// The node of a step. `built` has those of the steps so far, by their numbers.
fn node(step: Step<'_>, built: &mut [Option<NodeId>], out: &mut Builder<'_>) -> NodeId {
    if step.is_run() {
        return out.con(step.len());
    }
    if let Some(id) = built[step.number()] {
        return id;
    }
    let (kind, parts) = (step.kind(), (0..step.count()).map(|i| step.part(i)));
    let child = if kind == Kind::Sequence { NodeId::EMPTY } else { node(step.child(), built, out) };
    let mark = out.mark();
    let id = match kind {
        Kind::Run | Kind::Loop => out.vec(step.count(), step.stride(), child),
        Kind::Table => {
            parts.for_each(|part| out.push(part.offset));
            out.idx(mark, child)
        }
        Kind::Buckets => {
            parts
                .flat_map(|part| [part.offset, part.copies as i64])
                .for_each(|word| out.push(word));
            out.idxbuc(mark, step.stride(), child)
        }
        Kind::Sequence => {
            for part in parts {
                let child = node(part.step, built, out);
                out.push_child(part.offset, child);
            }
            out.strc(mark)
        }
    };
    *built[step.number()].insert(id)
}
