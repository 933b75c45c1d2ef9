//! The length, range and depth of a node, which its header records and packers trust.

use super::MAX_DEPTH;
use super::node::{Kind, Node};
use crate::error::TreeError;

const MAX: i128 = i64::MAX as i128;
const MIN: i128 = i64::MIN as i128;

/// The number and range of the displacements of a node.
pub(super) struct NodeBounds {
    pub len: i128,
    pub lowest: i128,
    pub highest: i128,
    /// The levels of the deepest child.
    pub depth: usize,
    /// How many parts of a `strc` or of a node with buckets have no displacements.
    pub empty_parts: u64,
}

impl NodeBounds {
    const EMPTY: Self =
        Self { len: 0, lowest: i128::MAX, highest: i128::MIN, depth: 0, empty_parts: 0 };

    /// The limit that a node with these bounds exceeds, if any.
    pub const fn error(&self) -> Option<TreeError> {
        if self.len > MAX {
            Some(TreeError::TooLong)
        } else if self.lowest < MIN || self.highest > MAX || self.highest - self.lowest > MAX {
            Some(TreeError::Overflow)
        } else if self.depth >= MAX_DEPTH {
            Some(TreeError::TooDeep)
        } else {
            None
        }
    }

    /// Extends the bounds by `copies` copies of `child`, the first and the last of which start at
    /// `first` and `last`.
    const fn cover(&mut self, child: Node<'_>, copies: i128, first: i128, last: i128) {
        let child = child.summary();
        if child.depth > self.depth {
            self.depth = child.depth;
        }
        let len = copies * child.len as i128;
        self.empty_parts += (len == 0) as u64;
        if len == 0 || self.len > MAX {
            return;
        }
        self.len += len;
        let lowest = child.lowest as i128 + if first < last { first } else { last };
        let highest = child.highest as i128 + if first < last { last } else { first };
        if lowest < self.lowest {
            self.lowest = lowest;
        }
        if highest > self.highest {
            self.highest = highest;
        }
    }
}

/// The bounds of an inner node, from those of its children.
pub(super) const fn measure(node: Node<'_>) -> NodeBounds {
    let (kind, count) = (node.kind(), node.count());
    let mut bounds = NodeBounds::EMPTY;
    match kind {
        Kind::Con | Kind::Vec => {
            let last = (count as i128 - 1) * node.stride() as i128;
            bounds.cover(node.child(), count as i128, 0, last);
        }
        Kind::Idx => {
            let indices = node.entries();
            let (mut least, mut most, mut i) = (i64::MAX, i64::MIN, 0);
            while i < count as usize {
                let index = indices[i];
                if index < least {
                    least = index;
                }
                if index > most {
                    most = index;
                }
                i += 1;
            }
            bounds.cover(node.child(), count as i128, least as i128, most as i128);
        }
        Kind::Strc | Kind::VecBuc | Kind::IdxBuc => {
            let (stride, substride) = (node.stride() as i128, node.substride() as i128);
            bounds.depth = node.child().summary().depth;
            let mut i = 0;
            while i < count {
                let part = node.part(i);
                let copies = part.copies as i128;
                let first = match kind {
                    Kind::VecBuc => i as i128 * stride,
                    _ => part.index as i128,
                };
                bounds.cover(part.child, copies, first, first + (copies - 1) * substride);
                i += 1;
            }
        }
    }
    if bounds.len == 0 {
        (bounds.lowest, bounds.highest) = (0, 0);
    }
    bounds
}
