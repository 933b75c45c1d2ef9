//! Writing the notation.

use core::fmt;

use crate::tree::{Kind, Node, Tree, root};

impl fmt::Display for Tree {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_node(f, root(self), 0)
    }
}

impl fmt::Debug for Tree {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// With `{:#}`, each node below the root starts a line, indented by its level.
#[inline]
fn write_node(f: &mut fmt::Formatter<'_>, node: Node<'_>, level: usize) -> fmt::Result {
    if f.alternate() && level > 0 {
        write!(f, "\n{:1$}", "", 2 * level)?;
    }
    let (kind, count) = (node.kind(), node.count());
    match kind {
        Kind::Con => return write!(f, "con({count})"),
        Kind::Vec => write!(f, "vec({count},{},", node.stride())?,
        Kind::Idx => write!(f, "idx({count},")?,
        Kind::Strc => write!(f, "strc({count},")?,
        Kind::VecBuc => write!(f, "vecbuc({count},{},{},", node.stride(), node.substride())?,
        Kind::IdxBuc => write!(f, "idxbuc({count},{},", node.substride())?,
    }
    if matches!(kind, Kind::Idx | Kind::Strc | Kind::IdxBuc) {
        write_list(f, count, |f, i| write!(f, "{}", node.part(i).index))?;
        f.write_str(",")?;
    }
    if matches!(kind, Kind::VecBuc | Kind::IdxBuc) {
        write_list(f, count, |f, i| write!(f, "{}", node.part(i).copies))?;
        f.write_str(",")?;
    }
    if kind == Kind::Strc {
        write_list(f, count, |f, i| write_node(f, node.part(i).child, level + 1))?;
    } else {
        write_node(f, node.child(), level + 1)?;
    }
    f.write_str(")")
}

#[inline]
fn write_list(
    f: &mut fmt::Formatter<'_>,
    count: u64,
    mut item: impl FnMut(&mut fmt::Formatter<'_>, u64) -> fmt::Result,
) -> fmt::Result {
    f.write_str("<")?;
    for i in 0..count {
        if i > 0 {
            f.write_str(",")?;
        }
        item(f, i)?;
    }
    f.write_str(">")
}
