//! The heuristic: a good tree for any source tree, in time that depends on the size of that tree
//! and not on the length of its list. docs/internals/heuristic.md has the design.
//!
//! It works in two stages. For the list `0, 2..=11, 13..=22, 24..=32`:
//!
//! ```text
//! source   strc(4,<0,2,13,24>,<con(1),con(10),con(10),con(9)>)   costs 38
//! greedy   strc(3,<0,2,24>,<con(1),vec(2,11,con(10)),con(9)>)    costs 36
//! improve  vec(3,11,idx(10,<0,2,3,...,10>,con(1)))               costs 28
//! ```
//!
//! [`greedy`] makes one pass, in which what repeats becomes a loop. [`improve`] is a local search
//! near that tree, which can also cut through its nodes. Neither proves anything, but [`triangle`]
//! has a lower bound that proves the greedy tree of a triangle optimal.

pub(crate) mod greedy;
pub(crate) mod improve;
pub(crate) mod triangle;

use super::prices::Cost;
use crate::tree::NodeId;

/// A tree in a builder, and its cost.
#[derive(Clone, Copy)]
pub(crate) struct BuiltNode {
    pub node: NodeId,
    pub cost: Cost,
}
