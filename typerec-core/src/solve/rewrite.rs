//! Rewriting a tree node by node, with only the constructors that the options allow.
//!
//! This is the last resort, for a tree that exceeds the steps or the memory of every solver. It reads
//! each stored node once, and proves nothing. Empty parts are dropped, and each list of indices goes
//! through the [linear pass](super::linear). Where buckets are not allowed,
//! `idxbuc(2,3,<0,500>,<40,70>,con(1))` becomes `strc(2,<0,500>,<vec(40,3,con(1)),vec(70,3,con(1))>)`.

use alloc::vec;
use alloc::vec::Vec;

use super::linear::{self, Subtree};
use super::prices::{Cost, Prices};
use super::shift::shifted;
use crate::error::TreeError;
use crate::integers::gcd;
use crate::options::Options;
use crate::tree::fold::folded;
use crate::tree::{self, Builder, Flatten, Kind, MAX_LIST_LEN, Node, Part, Tree};

/// Costs only guide choices here. They are capped at this, so that sums over a long list cannot
/// overflow.
const DEAREST: Cost = 1 << 35;

/// Where a `strc` is allowed, buckets are expanded to an `idx` only if that gives at most this many
/// indices for each bucket.
const MOST_LISTED_FOR_A_BUCKET: u64 = 64;

/// A list of indices that is shorter than this is not worth a linear pass.
const SHORTEST_SCANNED: usize = 16;

/// Rewrites a tree that is not empty. If the result exceeds a limit, a second attempt saves depth
/// and words instead of cost.
pub(super) fn rewrite(tree: &Tree, options: &Options) -> Result<Tree, TreeError> {
    // Once folded, equal subtrees are the same node.
    let tree = folded(tree);
    let (root, prices) = (tree::root(&tree), Prices::new(options));
    let attempt = |is_shallow| {
        tree::build(2 * tree::words(&tree).len() + 256, |out| {
            let done = vec![None; root.slots()];
            let all = Rewriter { options, prices, is_shallow, done, out }.node(root);
            if is_shallow {
                return out.shift(all.first, all.subtree.id);
            }
            shifted(all.subtree.id, all.first, &prices, out).0
        })
    };
    attempt(false).or_else(|_| attempt(true))
}

/// A subtree that starts at 0, and where its first displacement belongs.
#[derive(Clone, Copy)]
struct Placed {
    first: i64,
    subtree: Subtree,
}

/// Evenly spaced copies of a block.
struct Bucket {
    first: i64,
    copies: u64,
}

struct Rewriter<'a, 'w> {
    options: &'a Options,
    prices: Prices,
    /// Whether to save levels and words rather than cost. Then no `strc` is the child of another, and
    /// every other inner node at least doubles the length, so any tree fits in 128 levels.
    is_shallow: bool,
    /// The inner nodes that are rewritten already, by their slots.
    done: Vec<Option<Placed>>,
    out: &'a mut Builder<'w>,
}

impl Rewriter<'_, '_> {
    /// Rewrites a node that is not empty.
    fn node(&mut self, node: Node<'_>) -> Placed {
        if node.kind() == Kind::Con || self.out.has_failed() {
            return Placed { first: 0, subtree: self.con(node.len()) };
        }
        if let Some(done) = self.done[node.slot()] {
            return done;
        }
        let mut placed = if node.kind() == Kind::Vec {
            let child = self.node(node.child());
            Placed { subtree: self.repeated(child.subtree, node.count(), node.stride()), ..child }
        } else {
            self.parts(node)
        };
        placed.subtree.cost = placed.subtree.cost.min(DEAREST);
        self.done[node.slot()] = Some(placed);
        placed
    }

    /// Rewrites a node with entries.
    fn parts(&mut self, node: Node<'_>) -> Placed {
        let parts = || (0..node.count()).map(|i| node.part(i)).filter(|part| !part.is_empty());
        let child = parts().next().map_or(node.child(), |part| part.child);
        if parts().all(|part| part.child.id() == child.id()) {
            let block = self.node(child);
            // An index may wrap where the child makes up for it.
            let bucket = |part: Part<'_>| Bucket {
                first: part.index.wrapping_add(block.first),
                copies: part.copies,
            };
            self.buckets(&Vec::from_iter(parts().map(bucket)), block.subtree, node.substride())
        } else if parts().all(|part| part.child.kind() == Kind::Con) {
            let run = |part: Part<'_>| Bucket { first: part.index, copies: part.child.len() };
            let single = self.con(1);
            self.buckets(&Vec::from_iter(parts().map(run)), single, 1)
        } else if self.options.strc {
            let place = |part: Part<'_>| {
                let child = self.node(part.child);
                Placed { first: part.index.wrapping_add(child.first), ..child }
            };
            let children = Vec::from_iter(parts().map(place));
            self.strc(&children)
        } else {
            let single = self.con(1);
            self.listed(node.len(), Flatten::new(node), single)
        }
    }

    /// The cheapest of an `idx`, an `idxbuc` and a `strc` for buckets whose copies are `stride` apart.
    fn buckets(&mut self, buckets: &[Bucket], block: Subtree, stride: i64) -> Placed {
        let (prices, count, first) = (self.prices, buckets.len() as u64, buckets[0].first);
        // An `idx` lists groups of copies, of the largest size that divides every bucket.
        let group = buckets.iter().fold(0, |group, bucket| gcd(group, bucket.copies as i64)) as u64;
        let groups: u64 = buckets.iter().map(|bucket| bucket.copies / group).sum();

        let is_run = self.out.node(block.id).kind() == Kind::Con
            && self.out.node(block.id).len() as i64 == stride;
        let child = prices.per_piece + block.cost + if is_run { 0 } else { prices.vec };
        let as_strc = prices.strc.saturating_add(child.saturating_mul(count as Cost));
        let as_idxbuc = prices.idxbuc + prices.lookups(2 * count) + block.cost;
        let as_idx = prices.idx + prices.lookups(groups) + block.cost;
        let may_list = !self.is_shallow
            && groups <= (MOST_LISTED_FOR_A_BUCKET * count).min(MAX_LIST_LEN as u64);
        let must_list = !self.options.strc && !self.options.extended;

        if groups == count || must_list || may_list && as_idx < as_strc.min(as_idxbuc) {
            let starts = buckets.iter().flat_map(|bucket| {
                let copies = (0..bucket.copies / group).map(|i| (i * group) as i64);
                copies.map(|copy| bucket.first + copy * stride)
            });
            let block = self.repeated(block, group, stride);
            self.listed(groups, starts, block)
        } else if self.options.extended && (as_idxbuc <= as_strc || !self.options.strc) {
            let mark = self.out.mark();
            for bucket in buckets {
                self.out.push(bucket.first - first);
                self.out.push(bucket.copies as i64);
            }
            let id = self.out.idxbuc(mark, stride, block.id);
            Placed { first, subtree: Subtree { id, cost: as_idxbuc } }
        } else {
            // Buckets of one size share a subtree.
            let mut sizes = Vec::from_iter(buckets.iter().map(|bucket| bucket.copies as i64));
            sizes.sort_unstable();
            sizes.dedup();
            let mut by_size = vec![None; sizes.len()];
            let place = |&Bucket { first, copies }: &Bucket| {
                let built = &mut by_size[sizes.partition_point(|&size| size < copies as i64)];
                let subtree = *built.get_or_insert_with(|| self.repeated(block, copies, stride));
                Placed { first, subtree }
            };
            let children = Vec::from_iter(buckets.iter().map(place));
            self.strc(&children)
        }
    }

    /// A copy of `block` at each of `count` starts, if those are few enough to list.
    fn listed(&mut self, count: u64, starts: impl Iterator<Item = i64>, block: Subtree) -> Placed {
        if count > MAX_LIST_LEN as u64 || self.out.has_failed() {
            let id = self.out.fail(TreeError::ListTooLong);
            return Placed { first: 0, subtree: Subtree { id, ..block } };
        }
        let list = Vec::from_iter(starts);
        let subtree = if count == 1 {
            block
        } else if self.is_shallow || list.len() < SHORTEST_SCANNED {
            let cost = self.prices.idx + self.prices.lookups(count) + block.cost;
            Subtree { id: linear::indexed(&list, block.id, list[0], self.out), cost }
        } else {
            linear::copies_at(&list, block, list[0], self.options, self.out)
        };
        Placed { first: list[0], subtree }
    }

    fn strc(&mut self, children: &[Placed]) -> Placed {
        let (mark, first, mut cost) = (self.out.mark(), children[0].first, self.prices.strc);
        if self.out.has_failed() {
            return children[0];
        }
        for child in children {
            let (index, id) = (child.first - first, child.subtree.id);
            if self.is_shallow && self.out.node(id).kind() == Kind::Strc {
                for i in 0..self.out.node(id).count() {
                    let part = self.out.node(id).part(i);
                    let (index, grandchild) = (index + part.index, part.child.id());
                    self.out.push_child(index, grandchild);
                }
            } else {
                self.out.push_child(index, id);
            }
            if self.out.has_failed() {
                break;
            }
            cost += self.prices.per_piece + child.subtree.cost;
        }
        Placed { first, subtree: Subtree { id: self.out.strc(mark), cost } }
    }

    fn con(&mut self, len: u64) -> Subtree {
        Subtree::con(len, self.prices.con, self.out)
    }

    fn repeated(&mut self, block: Subtree, count: u64, stride: i64) -> Subtree {
        block.repeated(count, stride, &self.prices, self.out)
    }
}
