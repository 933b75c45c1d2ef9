//! Moving a tree that starts at 0 to the first displacement of its list.
//!
//! The shift goes where it is cheapest: into the first node with indices, into a short `vec` or
//! `vecbuc` that is rewritten with indices, or into a new root. `vec(8,100,idx(2,<0,5>,con(1)))`
//! moved by 3 is `vec(8,100,idx(2,<3,8>,con(1)))`, at no extra cost.

use crate::integers::min;
use crate::solve::copies::NodeChoice;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::{Builder, Kind, Node, NodeId};

/// The longest `vec` that becomes an `idx` to carry a shift.
const LONGEST_LISTED: u64 = 64;

/// The tree moved by `shift`, and what that adds to its cost.
pub(super) const fn shifted(
    root: NodeId,
    shift: i64,
    prices: &Prices,
    out: &mut Builder<'_>,
) -> (NodeId, Cost) {
    if shift == 0 {
        return (root, 0);
    }
    let (mut node, mut extra) = (out.node(root), prices.shift);
    loop {
        extra = min(extra, cost_to_absorb(node, prices));
        if !matches!(node.kind(), Kind::Vec | Kind::VecBuc) {
            return (rebuild(root, shift, extra, prices, out), extra);
        }
        node = node.child();
    }
}

/// The extra cost of having this node absorb the shift.
const fn cost_to_absorb(node: Node<'_>, prices: &Prices) -> Cost {
    match node.kind() {
        Kind::Idx | Kind::Strc | Kind::IdxBuc => 0,
        Kind::Vec if node.count() <= LONGEST_LISTED => {
            prices.idx + prices.lookups(node.count()) - prices.vec
        }
        Kind::VecBuc if node.count() <= LONGEST_LISTED => {
            prices.idxbuc + prices.lookups(node.count()) - prices.vecbuc
        }
        _ => NEVER,
    }
}

/// Rebuilds the tree with the shift in the topmost node that absorbs it at the cost `extra`, or in
/// a new root.
const fn rebuild(
    id: NodeId,
    shift: i64,
    extra: Cost,
    prices: &Prices,
    out: &mut Builder<'_>,
) -> NodeId {
    if extra == prices.shift {
        let choice = NodeChoice { kind: prices.shift_kind(), ..NodeChoice::NONE };
        return choice.build_shift(shift, id, out);
    }
    let node = out.node(id);
    let (kind, count, stride, substride) =
        (node.kind(), node.count(), node.stride(), node.substride());
    let (absorbs, mut child) = (cost_to_absorb(node, prices) == extra, node.child().id());
    if !absorbs {
        child = rebuild(child, shift, extra, prices, out);
    }
    let kind = match kind {
        Kind::Vec if absorbs => Kind::Idx,
        Kind::Vec => return out.vec(count, stride, child),
        Kind::VecBuc if absorbs => Kind::IdxBuc,
        other => other,
    };
    let (mark, mut i) = (out.mark(), 0);
    if matches!(out.node(id).kind(), Kind::Idx) {
        while i < count {
            out.push(out.entry(id, i as usize) + shift);
            i += 1;
        }
    }
    while i < count {
        let part = out.node(id).part(i);
        let (index, copies, own_child) = (part.index, part.copies as i64, part.child.id());
        match kind {
            Kind::Strc => out.push_child(index + shift, own_child),
            Kind::VecBuc => {}
            _ => out.push(index + shift),
        }
        if matches!(kind, Kind::VecBuc | Kind::IdxBuc) {
            out.push(copies);
        }
        i += 1;
    }
    out.close(kind, mark, [if absorbs { 0 } else { stride }, substride], child)
}
