//! Writing a tree into a lent slice of words.

use super::bounds::measure;
use super::node::{
    CHILD, COUNT, DEPTH, DEPTH_BITS, HEADER, HIGHEST, KIND, Kind, LEAF, LEN, LOWEST, Node, NodeId,
    STRIDE, SUBSTRIDE,
};
use crate::error::TreeError;

/// A node stores the numbers of its nonempty parts if the empty ones outnumber them by more than
/// this.
const TOLERATED_EMPTY_PARTS: u64 = 8;

/// Builds a tree from the leaves up, and checks that its numbers fit.
///
/// Nodes fill the slice from the front. The entries of unfinished nodes wait on a stack at the
/// back: take a [`mark`](Self::mark), [`push`](Self::push) the entries (children may be built in
/// between), and close the node. A `const fn` has no `?`, so the first error is kept. After it,
/// constructors give `con(0)`, and [`finish`](Self::finish) reports it.
///
/// A [`NodeId`] or a [`Mark`] means something only to the builder that gave it. With one of another
/// builder, a method may panic or write words that are no tree. [`build`](super::build) refuses those.
pub struct Builder<'a> {
    words: &'a mut [i64],
    used: usize,
    stack: usize,
    error: Option<TreeError>,
    /// The same as `error.is_some()`. Reading a field saves a step in const evaluation.
    has_failed: bool,
}

/// Where the entries of one unfinished node begin.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<'a> Builder<'a> {
    /// A builder in `words`, which must hold at least two.
    pub const fn new(words: &'a mut [i64]) -> Self {
        words[KIND] = Kind::Con as i64;
        words[COUNT] = 0;
        Self { used: LEAF, stack: words.len(), words, error: None, has_failed: false }
    }

    /// The first error so far.
    pub const fn error(&self) -> Option<TreeError> {
        self.error
    }

    /// Whether there was an error.
    pub const fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Records an error, unless there is one already.
    pub const fn fail(&mut self, error: TreeError) -> NodeId {
        if !self.has_failed {
            (self.error, self.has_failed) = (Some(error), true);
        }
        NodeId::EMPTY
    }

    /// Drops all nodes and any error.
    #[cfg(feature = "alloc")]
    pub(crate) const fn give_up(&mut self) -> NodeId {
        (self.used, self.stack) = (LEAF, self.words.len());
        (self.error, self.has_failed) = (None, false);
        NodeId::EMPTY
    }

    /// A node that was built here.
    pub const fn node(&self, id: NodeId) -> Node<'_> {
        Node { words: self.words, at: id.0 }
    }

    /// The `i`-th word of the entries of a node that was built here.
    pub(crate) const fn entry(&self, id: NodeId, i: usize) -> i64 {
        self.words[id.0 + HEADER + i]
    }

    /// Starts the entries of a node.
    pub const fn mark(&self) -> Mark {
        Mark(self.stack)
    }

    /// The number of words pushed since `mark`.
    pub const fn pushed(&self, mark: Mark) -> usize {
        mark.0 - self.stack
    }

    /// The `i`-th word pushed since `mark`.
    pub const fn peek(&self, mark: Mark, i: usize) -> i64 {
        self.words[mark.0 - 1 - i]
    }

    /// Drops the words pushed since `mark`.
    pub const fn discard(&mut self, mark: Mark) {
        self.stack = mark.0;
    }

    /// Adds an index or a bucket size. An entry of an `idxbuc` is its index, then its size.
    pub const fn push(&mut self, word: i64) {
        if self.stack == self.used {
            self.fail(TreeError::TooLarge);
        } else {
            self.stack -= 1;
            self.words[self.stack] = word;
        }
    }

    /// Adds an entry of a `strc`.
    pub const fn push_child(&mut self, index: i64, child: NodeId) {
        self.push(index);
        self.push(child.0 as i64);
    }

    /// `con(count)`.
    pub const fn con(&mut self, count: u64) -> NodeId {
        if count > i64::MAX as u64 {
            return self.fail(TreeError::TooLong);
        }
        if self.stack - self.used < LEAF {
            return self.fail(TreeError::TooLarge);
        }
        let at = self.used;
        self.words[at + KIND] = Kind::Con as i64;
        self.words[at + COUNT] = count as i64;
        self.used += LEAF;
        NodeId(at)
    }

    /// `vec(count,stride,child)`.
    pub const fn vec(&mut self, count: u64, stride: i64, child: NodeId) -> NodeId {
        if count > i64::MAX as u64 {
            return self.fail(TreeError::TooLong);
        }
        self.inner(Kind::Vec, count, self.mark(), [stride, 0], child)
    }

    /// An `idx` of the indices pushed since `mark`.
    pub const fn idx(&mut self, mark: Mark, child: NodeId) -> NodeId {
        self.close(Kind::Idx, mark, [0, 0], child)
    }

    /// A `strc` of the children pushed since `mark`.
    pub const fn strc(&mut self, mark: Mark) -> NodeId {
        self.close(Kind::Strc, mark, [0, 0], NodeId::EMPTY)
    }

    /// A `vecbuc` of the bucket sizes pushed since `mark`, none of them negative.
    pub const fn vecbuc(
        &mut self,
        mark: Mark,
        stride: i64,
        substride: i64,
        child: NodeId,
    ) -> NodeId {
        self.close(Kind::VecBuc, mark, [stride, substride], child)
    }

    /// An `idxbuc` of the indices and bucket sizes pushed since `mark`, no size being negative.
    pub const fn idxbuc(&mut self, mark: Mark, substride: i64, child: NodeId) -> NodeId {
        self.close(Kind::IdxBuc, mark, [0, substride], child)
    }

    /// `idx(1,<shift>,child)`, or the child itself for a shift of 0.
    pub const fn shift(&mut self, shift: i64, child: NodeId) -> NodeId {
        if shift == 0 {
            return child;
        }
        let mark = self.mark();
        self.push(shift);
        self.idx(mark, child)
    }

    /// A copy of a node of another tree.
    pub const fn copy(&mut self, node: Node<'_>) -> NodeId {
        self.copy_sharing(node, &mut [])
    }

    /// Replaces all nodes by those of a finished tree, with one block copy.
    pub(crate) const fn restart_as(&mut self, root: Node<'_>) -> NodeId {
        if root.words.len() > self.stack {
            return self.fail(TreeError::TooLarge);
        }
        self.words.split_at_mut(root.words.len()).0.copy_from_slice(root.words);
        self.used = root.words.len() - 1;
        root.id()
    }

    /// Ends the tree at `root`, and gives the number of words that it takes.
    pub const fn finish(self, root: NodeId) -> Result<usize, TreeError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        if self.used == self.words.len() {
            return Err(TreeError::TooLarge);
        }
        self.words[self.used] = root.0 as i64;
        Ok(self.used + 1)
    }

    /// Splits the words before `id`, which must be the node that was built last, from those of that
    /// node.
    pub(super) const fn split_last(&self, id: NodeId) -> (&[i64], &[i64]) {
        self.words.split_at(self.used).0.split_at(id.0)
    }

    /// Drops the node that was built last, which is `id`.
    pub(super) const fn drop_last(&mut self, id: NodeId) {
        self.used = id.0;
    }

    /// A node with entries, given its `[stride, substride]`.
    pub(crate) const fn close(
        &mut self,
        kind: Kind,
        mark: Mark,
        strides: [i64; 2],
        child: NodeId,
    ) -> NodeId {
        let count = self.pushed(mark) / kind.entry_words();
        self.inner(kind, count as u64, mark, strides, child)
    }

    const fn inner(
        &mut self,
        kind: Kind,
        count: u64,
        mark: Mark,
        strides: [i64; 2],
        child: NodeId,
    ) -> NodeId {
        let (at, entries) = (self.used, self.pushed(mark));
        let fits = self.stack - at >= HEADER + entries;
        self.stack = mark.0;
        if !fits || self.has_failed {
            return self.fail(TreeError::TooLarge);
        }
        let words = &mut *self.words;
        let (mut from, mut to, end) = (mark.0, at + HEADER, at + HEADER + entries);
        while to < end {
            from -= 1;
            words[to] = words[from];
            to += 1;
        }
        words[at + KIND] = kind as i64;
        words[at + COUNT] = count as i64;
        words[at + CHILD] = child.0 as i64;
        words[at + STRIDE] = strides[0];
        words[at + SUBSTRIDE] = strides[1];

        let bounds = measure(Node { words, at });
        if let Some(error) = bounds.error() {
            return self.fail(error);
        }
        words[at + LEN] = bounds.len as i64;
        words[at + LOWEST] = bounds.lowest as i64;
        words[at + HIGHEST] = bounds.highest as i64;
        words[at + DEPTH] = bounds.depth as i64 + 1;
        self.used = end;
        if bounds.len > 0 && bounds.empty_parts > count - bounds.empty_parts + TOLERATED_EMPTY_PARTS
        {
            self.list_parts(at);
        }
        NodeId(at)
    }

    /// Appends the numbers of the parts that are not empty to the node that was built last. They
    /// fit, since they are fewer than the entries that have just left the stack.
    const fn list_parts(&mut self, at: usize) {
        let (count, mut i) = (self.node(NodeId(at)).count(), 0);
        while i < count {
            if !self.node(NodeId(at)).part(i).is_empty() {
                self.words[self.used] = i as i64;
                self.words[at + DEPTH] += 1 << DEPTH_BITS;
                self.used += 1;
            }
            i += 1;
        }
    }
}
