//! As much of a tree as can be read.

use typerec::Tree;
use typerec_core::tree::{Kind, Node, root};

/// How much is shown.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The entries of one list.
    pub entries: u64,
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
        Self::of(root(tree), limits.entries, &mut { limits.leaves })
    }

    fn of(node: Node<'a>, entries: u64, leaves_left: &mut u64) -> Self {
        let arity = match node.kind() {
            Kind::Con => 0,
            Kind::Strc => node.count(),
            _ => 1,
        };
        let mut children = Vec::new();
        for i in 0..arity.min(entries) {
            if *leaves_left > 0 {
                let is_strc = node.kind() == Kind::Strc;
                let child = if is_strc { node.part(i).child } else { node.child() };
                children.push(Self::of(child, entries, leaves_left));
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
        match self.node.kind() {
            Kind::Strc => format!("{:+}", self.node.part(i as u64).index),
            _ => String::new(),
        }
    }

    /// The indented notation, as `{:#}` writes it, with `…` for what is left out.
    pub fn indented(&self, level: usize) -> String {
        let line = format!("\n{:1$}", "", 2 * level + 2);
        let mut children: Vec<String> =
            self.children.iter().map(|child| line.clone() + &child.indented(level + 1)).collect();
        children.extend((self.hidden > 0).then(|| format!("{line}… {} more", self.hidden)));
        match self.node.kind() {
            Kind::Con => self.label(),
            Kind::Strc => format!("{},<{}>)", self.head, children.join(",")),
            _ => format!("{},{})", self.head, children.join(",")),
        }
    }
}

fn head(node: Node<'_>, entries: u64) -> String {
    let count = node.count();
    let list = |entry: &dyn Fn(u64) -> String| {
        let mut shown: Vec<String> = (0..count.min(entries)).map(entry).collect();
        shown.extend((count > entries).then(|| "…".into()));
        format!("<{}>", shown.join(","))
    };
    let indices = || list(&|i| node.part(i).index.to_string());
    let sizes = || list(&|i| node.part(i).copies.to_string());
    match node.kind() {
        Kind::Con => format!("con({count}"),
        Kind::Vec => format!("vec({count},{}", node.stride()),
        Kind::Idx => format!("idx({count},{}", indices()),
        Kind::Strc => format!("strc({count},{}", indices()),
        Kind::VecBuc => {
            format!("vecbuc({count},{},{},{}", node.stride(), node.substride(), sizes())
        }
        Kind::IdxBuc => format!("idxbuc({count},{},{},{}", node.substride(), indices(), sizes()),
    }
}
