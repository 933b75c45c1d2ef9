//! One view of all nodes but `con`: a row of parts, each of which is some copies of a child.

use typerec::{Node, Subtree};

/// `copies` of `child`, `substride` apart, from `index` on.
pub struct Part<'a> {
    pub index: i64,
    pub copies: u64,
    pub substride: i64,
    pub child: Subtree<'a>,
}

/// The `i`-th part of a node, if it has that many.
pub fn part(node: Node<'_>, i: u64) -> Option<Part<'_>> {
    let single = |index, child| Part { index, copies: 1, substride: 0, child };
    // An index may wrap around, if the displacements of the child wrap it back.
    let (nth, entry) = (|stride: i64| stride.wrapping_mul(i as i64), usize::try_from(i).ok());
    Some(match node {
        Node::Vec { count, stride, child } if i < count => single(nth(stride), child),
        Node::Con { .. } | Node::Vec { .. } => return None,
        Node::Idx { indices, child, .. } => single(indices.get(entry?)?, child),
        Node::Strc { indices, children, .. } => single(indices.get(entry?)?, children.get(entry?)?),
        Node::VecBuc { stride, substride, sizes, child, .. } => {
            Part { index: nth(stride), copies: sizes.get(entry?)?, substride, child }
        }
        Node::IdxBuc { substride, indices, sizes, child, .. } => {
            Part { index: indices.get(entry?)?, copies: sizes.get(entry?)?, substride, child }
        }
    })
}
