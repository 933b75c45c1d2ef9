//! Bounding a subproblem by the roots that it can have.
//!
//! A root other than `strc` makes copies of a prefix whose length divides the segment's. For
//! `0 1 10 11 20 21`, the lengths 3, 2 and 1 are tried. The halves are not copies of each other,
//! `0 1` gives a `vec`, and `0` gives an `idx`. A `strc` is one more candidate, which
//! [`strc`](super::strc) bounds.
//!
//! *Expanding* a subproblem lists these candidates, and *tightening* it works on their children.
//! Each of its bounds is the least of that bound over the candidates.

use alloc::vec::Vec;

use super::{LazySearch, ListSegment, RootCandidate, Subproblem, SubproblemId, TreeClass};
use crate::solve::copies::{Copies, NodeChoice};
use crate::solve::prices::{Cost, NEVER, Prices, price};

/// The steps charged for looking up a subproblem.
const LOOKUP_STEPS: usize = 24;

/// Memory is limited to one subproblem for so many displacements, or to one for so many steps of
/// the budget if that allows more.
const DISPLACEMENTS_PER_SUBPROBLEM: usize = 16;
const STEPS_PER_SUBPROBLEM: u64 = 1 << 13;

/// One value for the cheapest node without indices, and one for the cheapest with them. Only the
/// latter can absorb a shift.
pub(super) struct ByIndices<T> {
    /// For a `vec` or a `vecbuc`.
    pub without_indices: T,
    /// For an `idx` or an `idxbuc`, or any node that only shifts one copy.
    pub with_indices: T,
}

impl LazySearch<'_> {
    /// The subproblem of a segment. A new one starts with bounds that need no search.
    pub(super) fn subproblem(&mut self, class: TreeClass, segment: ListSegment) -> SubproblemId {
        self.work.spend(LOOKUP_STEPS);
        if let Some(id) = self.subproblems.find(&self.differences, class, segment) {
            return id;
        }
        let prices = &self.prices;
        let (lower, upper) = match class {
            TreeClass::Any if self.differences.is_contiguous(segment.start, segment.len) => {
                (prices.con, prices.con)
            }
            TreeClass::Any => (prices.least_gapped(), prices.plain(segment.len as u64)),
            TreeClass::Shifted => (prices.con, prices.plain(segment.len as u64)),
            TreeClass::Strc => (prices.least_strc(), NEVER),
            TreeClass::Local(_) => (prices.least_gapped(), NEVER),
        };
        let problem = Subproblem {
            class,
            segment,
            lower,
            upper,
            roots: None,
            pieces: Vec::new(),
            fallback_rounds: 0,
        };
        self.subproblems.add(&self.differences, problem)
    }

    /// Whether the proof must stop, because the step count has reached `deadline` or its limit, or
    /// because a limit on memory is reached.
    pub(super) fn must_stop(&self, deadline: u64) -> bool {
        let capacity = self.capacity(
            self.differences.list.len() / DISPLACEMENTS_PER_SUBPROBLEM,
            STEPS_PER_SUBPROBLEM,
        );
        self.work.is_past(deadline)
            || self.is_over_capacity
            || self.subproblems.all.len() > capacity
    }

    /// How many items of some kind may be kept: one for every `steps_per_item` of the budget,
    /// within fixed limits, or `at_least` if that is more.
    pub(super) fn capacity(&self, at_least: usize, steps_per_item: u64) -> usize {
        at_least.max((self.work.budget() / steps_per_item).clamp(1 << 12, 1 << 28) as usize)
    }

    /// Lists the candidate roots of a subproblem, and expands their children. Its upper bound is
    /// then at most the least cost without a `strc`.
    pub(super) fn expand(&mut self, id: SubproblemId) {
        let Subproblem { class, segment, .. } = self.subproblems[id];
        let has_roots = matches!(class, TreeClass::Any | TreeClass::Shifted);
        if !has_roots || self.subproblems[id].roots.is_some() || self.subproblems[id].is_settled() {
            return;
        }
        let mut roots = Vec::new();
        self.work.spend(segment.len.isqrt());
        for len in falling_divisors(segment.len) {
            // Every child costs at least a `con`, so a node of this cost or more cannot win.
            let most = self.subproblems[id].upper - self.prices.con;
            let ByIndices { without_indices, with_indices } = self.root_costs(segment, len, most);
            // A node with indices absorbs the shift, and one without leaves it to its child. With
            // no shift, a node of one copy is of no use.
            let choices = match class {
                TreeClass::Shifted => {
                    [(without_indices, TreeClass::Shifted), (with_indices, TreeClass::Any)]
                }
                _ if len == segment.len => continue,
                _ => [(without_indices.min(with_indices), TreeClass::Any), (NEVER, TreeClass::Any)],
            };
            for (cost, class) in choices.into_iter().filter(|&(cost, _)| cost < most) {
                let child = self.subproblem(class, ListSegment { len, ..segment });
                self.expand(child);
                let upper = self.subproblems[id].upper.min(cost + self.subproblems[child].upper);
                self.subproblems[id].upper = upper;
                roots.push(RootCandidate { cost, child });
            }
        }
        if segment.len > 1 && self.prices.least_strc() < self.subproblems[id].upper {
            roots.push(RootCandidate { cost: 0, child: self.subproblem(TreeClass::Strc, segment) });
        }
        self.update(id, roots);
    }

    /// Works on a subproblem until its least cost is known or is shown to be at least `cap`, or
    /// until the step count reaches `deadline`.
    pub(super) fn tighten(&mut self, id: SubproblemId, cap: Cost, deadline: u64) {
        self.expand(id);
        if self.subproblems[id].lower >= cap.min(self.subproblems[id].upper) {
            return;
        }
        let Some(roots) = self.subproblems[id].roots.take() else {
            return self.tighten_path(id, cap, deadline);
        };
        // Short blocks go first, since longer ones are made of them. The `strc` goes last, when the
        // upper bound that it must beat is lowest.
        let (strc, repetitions): (Vec<&RootCandidate>, Vec<&RootCandidate>) =
            roots.iter().partition(|root| self.subproblems[root.child].class == TreeClass::Strc);
        for root in repetitions.into_iter().rev().chain(strc) {
            let cap = cap.min(self.subproblems[id].upper) - root.cost;
            // The first pass for a `strc` at the top of the search runs whatever the budget.
            let is_first_try = self.subproblems[root.child].upper == NEVER && deadline == u64::MAX;
            if is_first_try || !self.must_stop(deadline) {
                self.tighten(root.child, cap, deadline);
            }
            let upper =
                self.subproblems[id].upper.min(root.cost + self.subproblems[root.child].upper);
            self.subproblems[id].upper = upper;
        }
        self.work.spend(roots.len());
        self.update(id, roots);
    }

    /// Stores the roots that might still be the best, and raises the lower bound to the least of
    /// theirs.
    pub(super) fn update(&mut self, id: SubproblemId, mut roots: Vec<RootCandidate>) {
        let upper = self.subproblems[id].upper;
        let lower_of = |root: &RootCandidate| {
            let child = &self.subproblems[root.child];
            root.cost + child.lower.min(child.upper)
        };
        roots.retain(|root| lower_of(root) <= upper);
        roots.shrink_to_fit();
        let lower = roots.iter().map(lower_of).fold(upper, Cost::min);
        let problem = &mut self.subproblems[id];
        (problem.lower, problem.roots) = (problem.lower.max(lower), Some(roots));
    }

    /// The costs of the nodes that make a segment from copies of its first `block` displacements.
    /// They are [`NEVER`] if it is not such copies, and may be so if they are `most` or more.
    fn root_costs(&mut self, segment: ListSegment, block: usize, most: Cost) -> ByIndices<Cost> {
        let (prices, count) = (self.prices, segment.len / block);
        if count == 1 {
            return ByIndices { without_indices: NEVER, with_indices: prices.shift };
        }
        let idx = price!(prices, idx(count as Cost));
        // Each turn of the loop skips a group of evenly spaced copies. A bucket node has at least
        // one bucket for every two groups, so the loop ends early once that is too dear, if an
        // `idx` is too dear as well.
        let least_node = if idx < most { 0 } else { prices.vecbuc.min(prices.idxbuc) };
        let (mut at, mut groups, end) = (segment.start, 0, segment.start + segment.len);
        while at + block < end {
            groups += 1;
            let too_many =
                groups > 1 && idx >= most && least_node + prices.lookups(groups / 2) >= most;
            let common = if too_many {
                0
            } else {
                self.differences.common(at, at + block, end - at - block - 1)
            };
            self.work.spend(if self.differences.is_indexed() { 3 } else { 0 });
            if too_many || common + 1 < block {
                return ByIndices { without_indices: NEVER, with_indices: NEVER };
            }
            at += (common + 1) / block * block;
            // Single displacements are always copies, and only an `idx` is left for them.
            if block == 1 && groups > 1 && !prices.extended {
                break;
            }
        }
        if groups == 1 {
            let without_indices = prices.vec.min(price!(prices, vecbuc(1)));
            return ByIndices { without_indices, with_indices: idx.min(price!(prices, idxbuc(1))) };
        }
        if !prices.extended {
            return ByIndices { without_indices: NEVER, with_indices: idx };
        }
        self.work.spend(if self.differences.is_indexed() { 4 * count } else { 0 });
        let nodes =
            cheapest_nodes(&Copies::new(self.differences.list, segment.start, end, block), &prices);
        ByIndices {
            without_indices: nodes.without_indices.cost,
            with_indices: nodes.with_indices.cost,
        }
    }
}

/// The cheapest nodes for some copies. An `idxbuc` takes the most common step as its substride.
pub(super) fn cheapest_nodes(copies: &Copies<'_>, prices: &Prices) -> ByIndices<NodeChoice> {
    let mut substride = 0;
    if prices.extended {
        let mut steps: Vec<i64> = (1..copies.count).map(|i| copies.step(i)).collect();
        steps.sort_unstable();
        let most_common = steps.chunk_by(|a, b| a == b).max_by_key(|equal| equal.len());
        substride = most_common.map_or(0, |equal| equal[0]);
    }
    let without_indices =
        if copies.count > 1 { copies.without_indices(prices) } else { NodeChoice::NONE };
    ByIndices { without_indices, with_indices: copies.with_indices(prices, substride) }
}

/// The divisors of `len`, from the greatest down.
fn falling_divisors(len: usize) -> Vec<usize> {
    let small: Vec<usize> = (1..=len.isqrt()).filter(|&d| len.is_multiple_of(d)).collect();
    let mut all: Vec<usize> =
        small.iter().map(|d| len / d).chain(small.iter().rev().copied()).collect();
    all.dedup();
    all
}
