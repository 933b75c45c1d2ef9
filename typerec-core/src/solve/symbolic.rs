//! Solving a tree without flattening it.

use crate::options::Options;
use crate::tree::{Builder, Node, NodeId};

/// A tree in a builder, and what is proved about it.
#[derive(Clone, Copy)]
pub struct Found {
    /// The root.
    pub root: NodeId,
    /// Whether no tree costs less.
    pub is_optimal: bool,
}

/// Builds a tree with the displacements of `sketch`, within the steps that const evaluation allows.
pub const fn solve(sketch: Node<'_>, _options: &Options, out: &mut Builder<'_>) -> Found {
    Found { root: out.copy(sketch), is_optimal: false }
}
