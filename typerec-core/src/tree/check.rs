//! Checking that words are a tree.
//!
//! Packers trust the length and the range in a tree's root. A builder works those out correctly only
//! if it is given its own ids and marks, and to check that at every call would cost const evaluation
//! too many steps. So words that safe code turns into a [`Tree`](super::Tree) are checked once, when
//! they are finished. The check recomputes every header, and takes linear time.

use alloc::vec;

use super::Tally;
use super::bounds::measure;
use super::node::{CON, COUNT, DEPTH, DEPTH_BITS, HEADER, KIND, Kind, LEAF, Node};

/// The tally of the root, if the words are a tree whose headers are all correct.
pub(super) fn check(words: &[i64]) -> Option<Tally> {
    let (&root, nodes) = words.split_last()?;
    if !nodes.starts_with(&[CON, 0]) {
        return None;
    }
    // One bit for each position, which is set where a checked node starts.
    let mut starts = vec![0_u64; nodes.len().div_ceil(64)];
    let is_start = |starts: &[u64], at: usize| {
        starts.get(at / 64).is_some_and(|bits| bits >> (at % 64) & 1 == 1)
    };
    // The inner nodes in order, by their positions.
    let mut tallies: vec::Vec<(usize, Tally)> = vec![];
    let tally_of = |tallies: &[(usize, Tally)], at: usize| {
        if nodes[at] == CON {
            return Tally::CON;
        }
        tallies[tallies.partition_point(|&(position, _)| position < at)].1
    };

    let mut at = 0;
    while at < nodes.len() {
        let node = node_at(nodes, at)?;
        if node.kind() != Kind::Con {
            let mut tally = Tally::of_one(node.kind(), node.count());
            let is_strc = node.kind() == Kind::Strc;
            for i in 0..if is_strc { node.count() } else { 1 } {
                let child = if is_strc { node.part(i).child } else { node.child() };
                if !is_start(&starts, child.at) {
                    return None;
                }
                tally.add(&tally_of(&tallies, child.at));
            }
            if (is_strc && node.child().at != 0) || !has_correct_header(node) {
                return None;
            }
            tallies.push((at, tally));
        }
        starts[at / 64] |= 1 << (at % 64);
        at += node.size();
    }
    let root = usize::try_from(root).ok()?;
    is_start(&starts, root).then(|| tally_of(&tallies, root))
}

/// The node at a position, if it has a kind and a count, and ends within the words.
fn node_at(words: &[i64], at: usize) -> Option<Node<'_>> {
    let (node, own) = (Node { words, at }, &words[at..]);
    if own.len() < LEAF || !(CON..=Kind::IdxBuc as i64).contains(&own[KIND]) || own[COUNT] < 0 {
        return None;
    }
    if own[KIND] == CON {
        return Some(node);
    }
    let listed = u128::try_from(*own.get(DEPTH)? >> DEPTH_BITS).ok()?;
    let entries = u128::from(node.count()) * node.kind().entry_words() as u128;
    (HEADER as u128 + entries + listed <= own.len() as u128).then_some(node)
}

/// Whether an inner node, whose children are checked, is within the limits and has a correct header.
fn has_correct_header(node: Node<'_>) -> bool {
    // A `vec` may have any count, but other nodes have a word for each part.
    let (kind, parts) = (node.kind(), 0..node.count());
    let has_buckets = matches!(kind, Kind::VecBuc | Kind::IdxBuc);
    if has_buckets && parts.clone().any(|i| node.part(i).copies > i64::MAX as u64) {
        return false;
    }
    let listed = node.listed_parts().iter().map(|&i| i as u64);
    let may_list = has_buckets || kind == Kind::Strc;
    if listed.len() > 0 && !(may_list && listed.eq(parts.filter(|&i| !node.part(i).is_empty()))) {
        return false;
    }
    let (bounds, header) = (measure(node), node.summary());
    bounds.error().is_none()
        && bounds.len == header.len.into()
        && bounds.lowest == header.lowest.into()
        && bounds.highest == header.highest.into()
        && bounds.depth + 1 == header.depth
}
