//! The public view of a tree's nodes, which hides how they are stored.

use core::fmt;
use core::marker::PhantomData;

use super::{Kind, Tree, node, root};

/// One node of a [`Tree`], with the arguments that it has in the text notation.
///
/// Walking a tree needs no allocator, and works in const evaluation.
///
/// ```
/// # use typerec_core::tree::{Tree, view::Node};
/// const fn depth(node: Node<'_>) -> u32 {
///     1 + match node {
///         Node::Con { .. } => 0,
///         Node::Vec { child, .. } | Node::Idx { child, .. } => depth(child.node()),
///         Node::VecBuc { child, .. } | Node::IdxBuc { child, .. } => depth(child.node()),
///         Node::Strc { children, .. } => {
///             let (mut deepest, mut i) = (0, 0);
///             while let Some(child) = children.get(i) {
///                 let depth = depth(child.node());
///                 (deepest, i) = (if depth > deepest { depth } else { deepest }, i + 1);
///             }
///             deepest
///         }
///     }
/// }
///
/// let tree: Tree = "strc(2,<0,9>,<con(4),vec(3,10,con(2))>)".parse()?;
/// assert_eq!(depth(tree.root()), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Node<'a> {
    /// The displacements `0..count`.
    Con { count: u64 },
    /// `count` copies of `child`, `stride` apart.
    Vec { count: u64, stride: i64, child: Subtree<'a> },
    /// A copy of `child` at each of `count` indices.
    Idx { count: u64, indices: Entries<'a, i64>, child: Subtree<'a> },
    /// Each of `count` children at its index.
    Strc { count: u64, indices: Entries<'a, i64>, children: Entries<'a, Subtree<'a>> },
    /// `count` buckets, `stride` apart. Each has its size of copies of `child`, `substride` apart.
    VecBuc { count: u64, stride: i64, substride: i64, sizes: Entries<'a, u64>, child: Subtree<'a> },
    /// Like `VecBuc`, with a bucket at each index.
    IdxBuc {
        count: u64,
        substride: i64,
        indices: Entries<'a, i64>,
        sizes: Entries<'a, u64>,
        child: Subtree<'a>,
    },
}

impl Tree {
    /// The top node, from which the tree can be walked.
    #[must_use]
    #[inline]
    pub const fn root(&self) -> Node<'_> {
        Subtree(root(self)).node()
    }
}

/// The child of a [`Node`], with all that is below it.
#[derive(Clone, Copy)]
pub struct Subtree<'a>(node::Node<'a>);

impl<'a> Subtree<'a> {
    /// Its top node.
    #[must_use]
    #[inline]
    pub const fn node(self) -> Node<'a> {
        let (node, count) = (self.0, self.0.count());
        let (indices, sizes) = (Entries(node, PhantomData), Entries(node, PhantomData));
        match node.kind() {
            Kind::Con => Node::Con { count },
            Kind::Vec => Node::Vec { count, stride: node.stride(), child: Self(node.child()) },
            Kind::Idx => Node::Idx { count, indices, child: Self(node.child()) },
            Kind::Strc => Node::Strc { count, indices, children: Entries(node, PhantomData) },
            Kind::VecBuc => {
                let (stride, substride) = (node.stride(), node.substride());
                Node::VecBuc { count, stride, substride, sizes, child: Self(node.child()) }
            }
            Kind::IdxBuc => {
                let substride = node.substride();
                Node::IdxBuc { count, substride, indices, sizes, child: Self(node.child()) }
            }
        }
    }

    /// The number of its displacements.
    #[must_use]
    #[inline]
    pub const fn len(self) -> u64 {
        self.0.len()
    }

    /// Whether it has no displacements.
    #[must_use]
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// A key under which a walk can remember its result. Within one tree, subtrees with the same key
    /// are equal.
    ///
    /// A tree may store a subtree once and use it many times, as after [`Tree::fold`]. A walk that
    /// visits every use can then take exponential time.
    #[must_use]
    #[inline]
    pub const fn id(self) -> usize {
        self.0.id().position()
    }
}

/// Shows only the length, since a subtree may be huge.
impl fmt::Debug for Subtree<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Subtree").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The indices, the bucket sizes or the children of a [`Node`]. There are as many as its `count`.
#[derive(Clone, Copy)]
pub struct Entries<'a, T>(node::Node<'a>, PhantomData<T>);

/// A `const fn` can't call a trait, so each type of entry has its own methods.
macro_rules! entries {
    ($a:lifetime, $entry:ty, |$part:ident| $value:expr) => {
        impl<$a> Entries<$a, $entry> {
            /// The `i`-th entry, counted from 0, if there are that many.
            #[must_use]
            #[inline]
            pub const fn get(self, i: usize) -> Option<$entry> {
                if i as u64 >= self.0.count() {
                    return None;
                }
                let $part = self.0.part(i as u64);
                Some($value)
            }

            /// All entries, in order.
            #[inline]
            pub fn iter(
                self,
            ) -> impl DoubleEndedIterator<Item = $entry> + ExactSizeIterator + Clone {
                (0..self.0.count() as usize).map(move |i| {
                    let $part = self.0.part(i as u64);
                    $value
                })
            }
        }

        impl<$a> fmt::Debug for Entries<$a, $entry> {
            #[inline]
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }
    };
}

entries!('a, i64, |part| part.index);
entries!('a, u64, |part| part.copies);
entries!('a, Subtree<'a>, |part| Subtree(part.child));
