//! Comparing the notation of two trees, however each shares its subtrees.
//!
//! This is Hopcroft and Karp's test for automata. Two nodes are put into one class when their
//! comparison starts, and nodes of one class are not compared again. If the two differ after all,
//! the whole comparison ends there. So there are fewer comparisons than stored nodes.

use super::node::{Kind, Node};
use super::{Tree, root};

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (root(self), root(other));
        // Without an allocator, all trees are static ones, and only their first nodes get a class.
        #[cfg(not(feature = "alloc"))]
        let parents = &mut [0; 1024];
        #[cfg(feature = "alloc")]
        let parents = &mut alloc::vec![0; 2 * ours.slots().max(theirs.slots())];
        Classes { parents }.same(ours, theirs)
    }
}

impl Eq for Tree {}

/// A union-find forest, with the inner nodes of one tree at even indices and those of the other at
/// odd ones. An entry holds its parent plus one, or 0 at the root of a class.
struct Classes<'a> {
    parents: &'a mut [usize],
}

impl Classes<'_> {
    fn same(&mut self, ours: Node<'_>, theirs: Node<'_>) -> bool {
        let (kind, count) = (ours.kind(), ours.count());
        if kind != theirs.kind() || count != theirs.count() {
            return false;
        }
        if kind == Kind::Con || !self.unite(2 * ours.slot(), 2 * theirs.slot() + 1) {
            return true;
        }
        if kind == Kind::Strc {
            let mut parts = (0..count).map(|i| (ours.part(i), theirs.part(i)));
            return parts.all(|(a, b)| a.index == b.index && self.same(a.child, b.child));
        }
        (ours.stride(), ours.substride()) == (theirs.stride(), theirs.substride())
            && ours.entries() == theirs.entries()
            && self.same(ours.child(), theirs.child())
    }

    /// Joins the classes of two nodes, and tells whether they were different ones.
    fn unite(&mut self, a: usize, b: usize) -> bool {
        if a.max(b) >= self.parents.len() {
            return true;
        }
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            self.parents[a] = b + 1;
        }
        a != b
    }

    /// The root of a class, found with path splitting.
    fn find(&mut self, mut slot: usize) -> usize {
        while let Some(parent) = self.parents[slot].checked_sub(1) {
            if self.parents[parent] != 0 {
                self.parents[slot] = self.parents[parent];
            }
            slot = parent;
        }
        slot
    }
}
