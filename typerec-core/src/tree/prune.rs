//! Dropping the empty parts of a tree, which flattening would pass at every copy.

use alloc::borrow::Cow;

use super::{Builder, Kind, Node, NodeId, Part, Tree, build, root, words};

/// A tree with the same displacements, and no empty part if that can be written.
pub(crate) fn without_empty_parts(tree: &Tree) -> Cow<'_, Tree> {
    let pruned = (!tree.is_empty() && has_empty_part(root(tree)))
        .then(|| build(4 * words(tree).len(), |out| copy(root(tree), out)).ok());
    pruned.flatten().map_or(Cow::Borrowed(tree), Cow::Owned)
}

fn parts(node: Node<'_>) -> impl Iterator<Item = Part<'_>> {
    (0..node.count()).map(move |i| node.part(i))
}

fn is_empty(part: &Part<'_>) -> bool {
    part.copies == 0 || part.child.is_empty()
}

/// For a node that is not empty.
fn has_empty_part(node: Node<'_>) -> bool {
    match node.kind() {
        Kind::Con => false,
        Kind::Vec | Kind::Idx => has_empty_part(node.child()),
        Kind::Strc => parts(node).any(|part| is_empty(&part) || has_empty_part(part.child)),
        _ => parts(node).any(|part| is_empty(&part)) || has_empty_part(node.child()),
    }
}

fn copy(node: Node<'_>, out: &mut Builder<'_>) -> NodeId {
    let (kind, mark) = (node.kind(), out.mark());
    let child = match kind {
        Kind::Con => return out.con(node.count()),
        Kind::Strc => NodeId::EMPTY,
        _ => copy(node.child(), out),
    };
    if kind == Kind::Vec {
        return out.vec(node.count(), node.stride(), child);
    }
    for part in parts(node).filter(|part| !is_empty(part)) {
        if kind == Kind::Strc {
            let child = copy(part.child, out);
            out.push_child(part.index, child);
        } else {
            out.push(part.index);
            out.push(part.copies as i64);
        }
    }
    if kind == Kind::Strc { out.strc(mark) } else { out.idxbuc(mark, node.substride(), child) }
}
