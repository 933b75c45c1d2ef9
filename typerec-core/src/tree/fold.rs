//! Storing equal subtrees once, by hash consing.
//!
//! A node is looked up in a hash table just after it is built. Its children are shared already, so
//! an equal subtree has exactly the same words. If one is found, the new node is dropped.

use super::builder::Builder;
#[cfg(feature = "alloc")]
use super::node::{HEADER, LEAF};
use super::node::{Kind, Node, NodeId};
#[cfg(feature = "alloc")]
use super::{Tree, root, words};
#[cfg(feature = "alloc")]
use crate::cost::CostModel;

/// How many slots of the hash table are tried for one node. It is reached only if the table is too
/// small.
const MAX_PROBES: usize = 128;

/// The size of the cache of copied nodes where there is no allocator. It holds every node of a tree
/// of up to 1,152 words, and the latest ones of a larger tree.
const REMEMBERED_COPIES: usize = 128;

/// The position of an inner node in the original tree, and its copy.
#[derive(Clone, Copy)]
struct Copied {
    from: usize,
    to: NodeId,
}

impl Copied {
    /// No inner node is at position 0.
    const NONE: Self = Self { from: 0, to: NodeId::EMPTY };
}

impl Builder<'_> {
    /// A copy of a node of another tree, in which equal subtrees are stored once.
    ///
    /// `seen` is a hash table that starts as zeros. With fewer slots than nodes, some subtrees
    /// stay unshared.
    pub const fn copy_sharing(&mut self, node: Node<'_>, seen: &mut [usize]) -> NodeId {
        self.copy_once(node, seen, &mut [Copied::NONE; REMEMBERED_COPIES])
    }

    /// Copies a node, unless it is in the cache `copied`. If that has an entry for each of the
    /// original's [slots](Node::slots), every stored node is copied once.
    const fn copy_once(
        &mut self,
        node: Node<'_>,
        seen: &mut [usize],
        copied: &mut [Copied],
    ) -> NodeId {
        let (kind, count) = (node.kind(), node.count());
        if matches!(kind, Kind::Con) {
            let con = self.con(count);
            return self.share(con, seen);
        }
        let (slot, mark) = (node.slot() % copied.len(), self.mark());
        if copied[slot].from == node.at {
            return copied[slot].to;
        }
        let id = match kind {
            Kind::Con | Kind::Vec => {
                let child = self.copy_once(node.child(), seen, copied);
                self.vec(count, node.stride(), child)
            }
            Kind::Strc => {
                let mut i = 0;
                while i < count && !self.has_failed() {
                    let part = node.part(i);
                    let child = self.copy_once(part.child, seen, copied);
                    self.push_child(part.index, child);
                    i += 1;
                }
                self.strc(mark)
            }
            Kind::Idx | Kind::VecBuc | Kind::IdxBuc => {
                let child = self.copy_once(node.child(), seen, copied);
                let mut entries = node.entries();
                while let [entry, rest @ ..] = entries {
                    self.push(*entry);
                    entries = rest;
                }
                self.close(kind, mark, [node.stride(), node.substride()], child)
            }
        };
        let id = self.share(id, seen);
        copied[slot] = Copied { from: node.at, to: id };
        id
    }

    /// Returns an earlier node that equals `id`, the node built last, and drops `id`. If there is
    /// none, it adds `id` to the hash table and returns it.
    pub(crate) const fn share(&mut self, id: NodeId, seen: &mut [usize]) -> NodeId {
        if matches!(seen, []) || self.has_failed() {
            return id;
        }
        let (earlier, node) = self.split_last(id);
        let (len, slot_count) = (node.len(), seen.len());
        let (mut slot, mut probes) = ((hash(node) % slot_count as u128) as usize, 0);
        while probes < MAX_PROBES {
            let other = seen[slot];
            if other == 0 {
                seen[slot] = id.0;
                break;
            }
            // Nodes that agree in their kind and count have the same length.
            let mut i = 0;
            while i < len && earlier[other + i] == node[i] {
                i += 1;
            }
            if i == len {
                self.drop_last(id);
                return NodeId(other);
            }
            (slot, probes) = ((slot + 1) % slot_count, probes + 1);
        }
        id
    }
}

/// Mixes up to 64 evenly spaced words. The wide product stands in for `wrapping_mul`, since a call is
/// slow in const evaluation.
const fn hash(words: &[i64]) -> u128 {
    let (len, mut hash, mut i) = (words.len(), 0_u128, 0);
    while i < len {
        let product = (hash ^ words[i] as u64 as u128) * 0x9e37_79b9_7f4a_7c15;
        hash = (product >> 32) as u64 as u128;
        i += 1 + len / 64;
    }
    hash
}

/// A tree whose equal subtrees are stored once, made by [`Tree::fold`].
///
/// Folding a least-cost tree need not give a least-cost DAG, and none is claimed.
///
/// ```
/// # use typerec_core::{cost::CostModel, tree::Tree};
/// let tree: Tree = "strc(3,<0,20,50>,<con(4),con(9),con(4)>)".parse()?;
/// let dag = tree.fold();
/// assert_eq!((dag.node_count(), dag.cost(&CostModel::DEFAULT)), (3, 24));
/// assert_eq!(dag.tree(), &tree);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[cfg(feature = "alloc")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dag {
    tree: Tree,
}

#[cfg(feature = "alloc")]
impl Tree {
    /// Folds equal subtrees into one.
    #[must_use]
    pub fn fold(&self) -> Dag {
        Dag { tree: folded(self) }
    }
}

/// The same tree, with equal subtrees shared and nothing else stored.
#[cfg(feature = "alloc")]
pub fn folded(tree: &Tree) -> Tree {
    let size = words(tree).len();
    let slot_count = 2 * stored(tree).count() + 1;
    super::build(2 * size + HEADER, |builder| {
        let mut copied = alloc::vec![Copied::NONE; root(tree).slots()];
        builder.copy_once(root(tree), &mut alloc::vec![0; slot_count], &mut copied)
    })
    .unwrap_or_else(|_| tree.clone())
}

/// Every stored node, children first, without the builder's own `con(0)`.
#[cfg(feature = "alloc")]
fn stored(tree: &Tree) -> impl Iterator<Item = Node<'_>> {
    let words = words(tree);
    let mut at = LEAF;
    core::iter::from_fn(move || {
        let node = (at + 1 < words.len()).then_some(Node { words, at })?;
        at += node.size();
        Some(node)
    })
}

#[cfg(feature = "alloc")]
impl Dag {
    /// The sum of the costs of the nodes, each counted once.
    #[must_use]
    pub fn cost(&self, costs: &CostModel) -> u64 {
        stored(&self.tree).map(|node| costs.node(node.kind(), node.count())).sum()
    }

    /// The number of distinct nodes.
    #[must_use]
    pub fn node_count(&self) -> usize {
        stored(&self.tree).count()
    }

    /// The tree that this unfolds to. It shares the storage of the DAG.
    #[must_use]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }
}
