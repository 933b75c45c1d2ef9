//! Bounding a block by the roots that it can have.

use alloc::vec::Vec;

use super::{Block, BlockId, Role, Root, Search, Segment};
use crate::solve::copies::{Copies, Joint};
use crate::solve::prices::{Cost, NEVER, Prices};

/// The steps that looking up a block takes.
const LOOKUP_STEPS: usize = 24;

/// One block is kept for so many displacements, or for so many steps of the budget.
const DISPLACEMENTS_FOR_A_BLOCK: usize = 16;
const STEPS_FOR_A_BLOCK: u64 = 1 << 13;

impl Search<'_, '_> {
    /// The block of a segment, with bounds that take no search if it is new.
    pub(super) fn block(&mut self, role: Role, segment: Segment) -> BlockId {
        self.work.spend(LOOKUP_STEPS);
        if let Some(id) = self.blocks.find(&self.text, role, segment) {
            return id;
        }
        let prices = &self.prices;
        let (lower, upper) = match role {
            Role::Any if self.text.is_contiguous(segment.start, segment.len) => {
                (prices.con, prices.con)
            }
            Role::Any => (prices.least_gapped(), prices.plain(segment.len as u64)),
            Role::Shifted => (prices.con, prices.plain(segment.len as u64)),
            Role::Pieces => (prices.least_strc(), NEVER),
            Role::Periods(_) => (prices.least_gapped(), NEVER),
        };
        let block =
            Block { role, segment, lower, upper, roots: None, pieces: Vec::new(), guessed: 0 };
        self.blocks.add(&self.text, block)
    }

    /// Whether the search must settle for what it has.
    pub(super) fn must_stop(&self, deadline: u64) -> bool {
        let room = self.room(self.text.list.len() / DISPLACEMENTS_FOR_A_BLOCK, STEPS_FOR_A_BLOCK);
        self.work.is_past(deadline) || self.is_out_of_room || self.blocks.all.len() > room
    }

    /// How many of some thing to keep, which bounds memory. A larger budget allows more.
    pub(super) fn room(&self, for_the_list: usize, steps_for_one: u64) -> usize {
        for_the_list.max((self.work.budget() / steps_for_one).clamp(1 << 12, 1 << 28) as usize)
    }

    /// Lists the roots of a block and of the blocks below. The upper bound is then the least cost
    /// without a `strc`, or less.
    pub(super) fn open(&mut self, id: BlockId) {
        let Block { role, segment, .. } = self.blocks[id];
        let has_roots = matches!(role, Role::Any | Role::Shifted);
        if !has_roots || self.blocks[id].roots.is_some() || self.blocks[id].is_settled() {
            return;
        }
        let mut roots = Vec::new();
        self.work.spend(segment.len.isqrt());
        for len in falling_divisors(segment.len) {
            // A root that can't beat the upper bound even over a `con` is left out for good.
            let most = self.blocks[id].upper - self.prices.con;
            let [regular, anchored] = self.joint_costs(segment, len, most);
            let choices = match role {
                Role::Shifted => [(regular, Role::Shifted), (anchored, Role::Any)],
                _ if len == segment.len => continue,
                _ => [(regular.min(anchored), Role::Any), (NEVER, Role::Any)],
            };
            for (cost, role) in choices.into_iter().filter(|&(cost, _)| cost < most) {
                let child = self.block(role, Segment { len, ..segment });
                self.open(child);
                let upper = self.blocks[id].upper.min(cost + self.blocks[child].upper);
                self.blocks[id].upper = upper;
                roots.push(Root { cost, child });
            }
        }
        if segment.len > 1 && self.prices.least_strc() < self.blocks[id].upper {
            roots.push(Root { cost: 0, child: self.block(Role::Pieces, segment) });
        }
        self.update(id, roots);
    }

    /// Works on a block until its least cost is known or is shown to be `cap` or more, or until the
    /// work reaches `deadline`.
    pub(super) fn refine(&mut self, id: BlockId, cap: Cost, deadline: u64) {
        self.open(id);
        if self.blocks[id].lower >= cap.min(self.blocks[id].upper) {
            return;
        }
        let Some(roots) = self.blocks[id].roots.take() else {
            return self.search_pieces(id, cap, deadline);
        };
        // Short blocks first, since longer ones are made of them.
        let (strc, repetitions): (Vec<&Root>, Vec<&Root>) =
            roots.iter().partition(|root| self.blocks[root.child].role == Role::Pieces);
        for root in repetitions.into_iter().rev().chain(strc) {
            let cap = cap.min(self.blocks[id].upper) - root.cost;
            let is_first_try = self.blocks[root.child].upper == NEVER && deadline == u64::MAX;
            if is_first_try || !self.must_stop(deadline) {
                self.refine(root.child, cap, deadline);
            }
            let upper = self.blocks[id].upper.min(root.cost + self.blocks[root.child].upper);
            self.blocks[id].upper = upper;
        }
        self.work.spend(roots.len());
        self.update(id, roots);
    }

    /// Sets the lower bound from the roots, and drops those that can't be the best.
    pub(super) fn update(&mut self, id: BlockId, mut roots: Vec<Root>) {
        let upper = self.blocks[id].upper;
        let lower_of = |root: &Root| {
            let child = &self.blocks[root.child];
            root.cost + child.lower.min(child.upper)
        };
        roots.retain(|root| lower_of(root) <= upper);
        roots.shrink_to_fit();
        let lower = roots.iter().map(lower_of).fold(upper, Cost::min);
        let block = &mut self.blocks[id];
        (block.lower, block.roots) = (block.lower.max(lower), Some(roots));
    }

    /// The costs of the cheapest node without indices and with them, for a segment as copies of
    /// `block` displacements. A cost of `most` or more may be given as [`NEVER`].
    fn joint_costs(&mut self, segment: Segment, block: usize, most: Cost) -> [Cost; 2] {
        let (prices, count) = (self.prices, segment.len / block);
        if count == 1 {
            return [NEVER, prices.shift];
        }
        let idx = prices.idx + prices.lookups(count as u64);
        // Each group of evenly spaced copies takes a lookup, and every other one starts a bucket.
        let least_node = if idx < most { 0 } else { prices.vecbuc.min(prices.idxbuc) };
        let (mut at, mut groups, end) = (segment.start, 0, segment.start + segment.len);
        while at + block < end {
            groups += 1;
            let too_many =
                groups > 1 && idx >= most && least_node + prices.lookups(groups / 2) >= most;
            let common =
                if too_many { 0 } else { self.text.common(at, at + block, end - at - block - 1) };
            self.work.spend(if self.text.is_indexed() { 3 } else { 0 });
            if too_many || common + 1 < block {
                return [NEVER, NEVER];
            }
            at += (common + 1) / block * block;
            if block == 1 && groups > 1 && !prices.extended {
                break;
            }
        }
        if groups == 1 {
            let regular = prices.vec.min(prices.vecbuc + prices.lookup);
            return [regular, idx.min(prices.idxbuc + prices.piece)];
        }
        if !prices.extended {
            return [NEVER, idx];
        }
        self.work.spend(if self.text.is_indexed() { 4 * count } else { 0 });
        joints(&Copies::new(self.text.list, segment.start, end, block), &prices).map(|j| j.cost)
    }
}

/// The cheapest node without indices, and the cheapest with them.
pub(super) fn joints(copies: &Copies<'_>, prices: &Prices) -> [Joint; 2] {
    let mut substride = 0;
    if prices.extended {
        let mut steps: Vec<i64> = (1..copies.count).map(|i| copies.step(i)).collect();
        steps.sort_unstable();
        let most_common = steps.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
        substride = most_common.map_or(0, |equal| equal[0]);
    }
    let regular = if copies.count > 1 { copies.regular(prices) } else { Joint::NONE };
    [regular, copies.anchored(prices, substride)]
}

fn falling_divisors(len: usize) -> Vec<usize> {
    let small: Vec<usize> = (1..=len.isqrt()).filter(|&d| len.is_multiple_of(d)).collect();
    let mut all: Vec<usize> =
        small.iter().map(|d| len / d).chain(small.iter().rev().copied()).collect();
    all.dedup();
    all
}
