//! As much of a tree as can be read.

use typerec::{Node, Tree};

/// How much is shown.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The entries of one list.
    pub entries: usize,
    /// The leaves of the whole tree.
    pub leaves: u64,
}

/// A node, and those of its children that are shown.
pub struct Outline<'a> {
    pub node: Node<'a>,
    /// The node's notation before its children, as in `vec(2,8`.
    pub head: String,
    pub children: Vec<Outline<'a>>,
    /// The number of children that are left out.
    pub hidden: u64,
}

impl<'a> Outline<'a> {
    pub fn new(tree: &'a Tree, limits: Limits) -> Self {
        Self::of(tree.root(), limits.entries, &mut { limits.leaves })
    }

    fn of(node: Node<'a>, entries: usize, leaves_left: &mut u64) -> Self {
        let (arity, first_children) = match node {
            Node::Con { .. } => (0, Vec::new()),
            Node::Strc { count, children, .. } => (count, children.iter().take(entries).collect()),
            Node::Vec { child, .. }
            | Node::Idx { child, .. }
            | Node::VecBuc { child, .. }
            | Node::IdxBuc { child, .. } => (1, vec![child]),
        };
        let mut children = Vec::new();
        for child in first_children {
            if *leaves_left > 0 {
                children.push(Self::of(child.node(), entries, leaves_left));
            }
        }
        if children.is_empty() {
            *leaves_left = leaves_left.saturating_sub(1);
        }
        Self { node, head: head(node, entries), hidden: arity - children.len() as u64, children }
    }

    /// The node as a picture names it.
    pub fn label(&self) -> String {
        format!("{})", self.head)
    }

    /// What to write beside the edge to the `i`-th child.
    pub fn edge_label(&self, i: usize) -> String {
        match self.node {
            Node::Strc { indices, .. } => {
                indices.get(i).map_or_else(String::new, |at| format!("{at:+}"))
            }
            _ => String::new(),
        }
    }

    /// The indented notation, as `{:#}` writes it, with `…` for what is left out.
    pub fn indented(&self, level: usize) -> String {
        let line = format!("\n{:1$}", "", 2 * level + 2);
        let mut children: Vec<String> =
            self.children.iter().map(|child| line.clone() + &child.indented(level + 1)).collect();
        children.extend((self.hidden > 0).then(|| format!("{line}… {} more", self.hidden)));
        match self.node {
            Node::Con { .. } => self.label(),
            Node::Strc { .. } => format!("{},<{}>)", self.head, children.join(",")),
            _ => format!("{},{})", self.head, children.join(",")),
        }
    }
}

fn head(node: Node<'_>, entries: usize) -> String {
    match node {
        Node::Con { count } => format!("con({count}"),
        Node::Vec { count, stride, .. } => format!("vec({count},{stride}"),
        Node::Idx { count, indices, .. } => {
            format!("idx({count},{}", list(indices.iter(), entries))
        }
        Node::Strc { count, indices, .. } => {
            format!("strc({count},{}", list(indices.iter(), entries))
        }
        Node::VecBuc { count, stride, substride, sizes, .. } => {
            format!("vecbuc({count},{stride},{substride},{}", list(sizes.iter(), entries))
        }
        Node::IdxBuc { count, substride, indices, sizes, .. } => {
            let (indices, sizes) = (list(indices.iter(), entries), list(sizes.iter(), entries));
            format!("idxbuc({count},{substride},{indices},{sizes}")
        }
    }
}

/// The first `entries` of some numbers, in the notation's brackets.
fn list(mut numbers: impl Iterator<Item: ToString>, entries: usize) -> String {
    let mut shown: Vec<_> = numbers.by_ref().take(entries).map(|n| n.to_string()).collect();
    shown.extend(numbers.next().map(|_| "…".into()));
    format!("<{}>", shown.join(","))
}
