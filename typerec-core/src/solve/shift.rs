//! Moving a tree that starts at 0 to its true position.

use crate::integers::min;
use crate::solve::copies::Joint;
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
        extra = min(extra, to_carry(node, prices));
        if !matches!(node.kind(), Kind::Vec | Kind::VecBuc) {
            return (rebuild(root, shift, extra, prices, out), extra);
        }
        node = node.child();
    }
}

/// What it adds to the cost if this node takes the shift into its indices.
const fn to_carry(node: Node<'_>, prices: &Prices) -> Cost {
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

/// Puts the shift in the first node from `id` down that carries it for `extra`, or above them all.
const fn rebuild(
    id: NodeId,
    shift: i64,
    extra: Cost,
    prices: &Prices,
    out: &mut Builder<'_>,
) -> NodeId {
    if extra == prices.shift {
        let joint = Joint { kind: prices.shift_kind(), ..Joint::NONE };
        return joint.build_shift(shift, id, out);
    }
    let node = out.node(id);
    let (kind, count, stride, substride) =
        (node.kind(), node.count(), node.stride(), node.substride());
    let (carries, mut child) = (to_carry(node, prices) == extra, node.child().id());
    if !carries {
        child = rebuild(child, shift, extra, prices, out);
    }
    let kind = match kind {
        Kind::Vec if carries => Kind::Idx,
        Kind::Vec => return out.vec(count, stride, child),
        Kind::VecBuc if carries => Kind::IdxBuc,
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
    out.close(kind, mark, [if carries { 0 } else { stride }, substride], child)
}
