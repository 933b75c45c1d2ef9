//! Walking the displacements of a tree.

use core::fmt;
use core::iter::FusedIterator;

use super::MAX_DEPTH;
use super::node::{Kind, Node};

/// The displacements of a tree, in order. Made by [`Tree::flatten`](super::Tree::flatten).
///
/// ```
/// # use typerec_core::tree::Tree;
/// let tree: Tree = "vec(1000000000000,3,con(1))".parse()?;
/// assert!(tree.flatten().take(3).eq([0, 3, 6]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use = "iterators are lazy"]
pub struct Flatten<'a> {
    words: &'a [i64],
    /// The inner nodes on the way from the root to the current leaf.
    path: [Visit; MAX_DEPTH],
    depth: usize,
    next: i64,
    left_in_leaf: u64,
    left: u64,
}

/// An inner node, and the copy of a child that comes next.
#[derive(Clone, Copy, Default)]
struct Visit {
    at: usize,
    base: i64,
    /// Counts the parts that are visited. See [`Node::visited_part`].
    part: u64,
    copy: u64,
}

// Sums wrap on purpose: the builder has checked that every displacement fits, while a base on the
// way to it need not.
impl<'a> Flatten<'a> {
    pub(crate) fn new(root: Node<'a>) -> Self {
        let mut flatten = Self {
            words: root.words,
            path: [Visit::default(); MAX_DEPTH],
            depth: 0,
            next: 0,
            left_in_leaf: 0,
            left: root.len(),
        };
        flatten.enter(root, 0);
        flatten
    }

    fn enter(&mut self, node: Node<'a>, base: i64) {
        if node.kind() == Kind::Con {
            (self.next, self.left_in_leaf) = (base, node.count());
        } else {
            self.path[self.depth] = Visit { at: node.at, base, part: 0, copy: 0 };
            self.depth += 1;
        }
    }

    /// Takes one step towards the next leaf, of which there must be one.
    fn advance(&mut self) {
        let visit = &mut self.path[self.depth - 1];
        let node = Node { words: self.words, at: visit.at };
        let number = node.visited_part(visit.part);
        if number == node.count() {
            self.depth -= 1;
            return;
        }
        let part = node.part(number);
        if part.is_empty() {
            (visit.part, visit.copy) = (visit.part + 1, 0);
            return;
        }
        let within = node.substride().wrapping_mul(visit.copy as i64);
        let base = visit.base.wrapping_add(part.index).wrapping_add(within);
        visit.copy += 1;
        if visit.copy == part.copies {
            (visit.part, visit.copy) = (visit.part + 1, 0);
        }
        self.enter(part.child, base);
    }
}

impl Iterator for Flatten<'_> {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        if self.left == 0 {
            return None;
        }
        while self.left_in_leaf == 0 {
            self.advance();
        }
        let displacement = self.next;
        self.next = displacement.wrapping_add(1);
        self.left_in_leaf -= 1;
        self.left -= 1;
        Some(displacement)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.left).ok();
        (left.unwrap_or(usize::MAX), left)
    }
}

impl FusedIterator for Flatten<'_> {}

impl fmt::Debug for Flatten<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flatten").field("left", &self.left).finish_non_exhaustive()
    }
}
