//! Listing the spans that repeat a `con`.
//!
//! Over a single gap, the `con` can have any length: these are the pairs and the uneven pairs. A
//! span that covers a whole inner run needs a `con` whose length, the *unit*, divides that run. For
//! runs of 5, 12 and 7, the units are 4, 3, 2 and 1, since 6 and 12 do not fit into the first run.
//!
//! No two copies within a run share a bucket here. A node in which they did would be no cheaper
//! than one of [`over_runs`](super::over_runs).

use super::super::bounds::{ByCoverage, IMPOSSIBLE, WHOLE};
use super::super::span::{EndLengths, MAX_PARTS, RunSpan, SpanKind};
use super::SpanScan;
use super::node_costs::{NodeCosts, VecBucFit};
use crate::integers::{gcd, min};
use crate::solve::MAX_ENTRIES;
use crate::solve::prices::{Cost, NEVER, price};

/// The most copies or buckets of a span, besides those that its ends add.
pub(super) const MAX_LISTED: i64 = MAX_ENTRIES as i64 - 2 * MAX_PARTS;

/// The runs that a chain of copies of a `con` covers wholly, between its first run and its last.
struct InnerRuns {
    /// The number of copies in all of them.
    copies: i64,
    /// The greatest common divisor of their numbers of copies.
    common: i64,
    /// How much more an `idx` pays in lookups than one `con` for each run would cost, for the
    /// suffix of these runs where that difference is greatest.
    excess: Cost,
}

impl SpanScan<'_> {
    /// Lists the spans over a `con` that start in run `first`.
    pub(super) const fn list_over_con(&mut self, first: usize) {
        self.list_around_gap(first);
        if first + 2 < self.runs.count {
            self.list_units(first);
        }
    }

    /// Accounts for the spans that are never listed: those with more than [`MAX_PARTS`] copies or
    /// buckets in one run, or with more than one if lookups are free.
    pub(super) const fn note_untried_long_nodes(&mut self) {
        let prices = self.prices;
        // Without `strc`, an `idx` can only be a root, and `try_idx_over_con` tries that at any
        // length.
        let idx = if prices.strc < NEVER { prices.idx } else { NEVER };
        let (node, lookups) =
            (min(idx, min(prices.vecbuc, prices.idxbuc)), MAX_PARTS * prices.lookup);
        // In a basic tree nothing is lost if splitting the `idx` around that run is no dearer.
        if prices.extended || lookups < self.split_cost() + price!(prices, con_piece) {
            self.note_untried(node + lookups + prices.con);
        }
    }

    /// The most that it costs to split an `idx` over a `con` in two, so that other pieces can go
    /// between the halves: a `strc` with two children, a second `idx` and its `con`.
    const fn split_cost(&self) -> Cost {
        price!(self.prices, strc(2)) + self.prices.idx + self.prices.con
    }

    /// Lists the pair and the uneven pair around the gap after run `first`. Any other node over one
    /// gap is no cheaper than two buckets over `con(1)`.
    const fn list_around_gap(&mut self, first: usize) {
        let (prices, last) = (self.prices, first + 1);
        let (head, tail) = (self.runs.len[first], self.runs.len[last]);
        let mut nodes = NodeCosts::new(prices, self.runs.first[first]);
        nodes.push(self.runs.first[last]);
        let fits = [[head > 1 && tail > 1, tail < head], [head < tail, head == tail]];
        self.add_nodes(
            &RunSpan::new(first, last, SpanKind::Pair),
            &nodes,
            where_fits(fits, prices.con),
        );

        let node = price!(prices, idx(3));
        let fits = [[head > 1 && tail > 1, head > 1], [tail > 1, false]];
        let mut costs = where_fits(fits, node + prices.con);
        if head != tail {
            costs[WHOLE][WHOLE] = prices.plain(((head + tail) / gcd(head, tail)) as u64);
        }
        self.add(
            &RunSpan { node, has_indices: true, ..RunSpan::new(first, last, SpanKind::Uneven) },
            &costs,
        );
        self.steps -= 40;
    }

    /// Lists the spans for each unit that divides run `first + 1` and fits into both its
    /// neighbours.
    const fn list_units(&mut self, first: usize) {
        let (prices, len) = (self.prices, &self.runs.len);
        // Each copy in that run costs a lookup, which limits how small a useful unit can be.
        let least_node = min(price!(prices, idx(1)), min(prices.vecbuc, prices.idxbuc));
        let mut for_lookups = self.upper_bound(self.runs.count - first) - least_node - prices.con;
        if !prices.extended {
            let before_split_wins =
                if prices.strc < NEVER { self.split_cost() + price!(prices, con_piece) } else { 0 };
            for_lookups = min(for_lookups, before_split_wins);
        }
        let most = if prices.lookup == 0 { 1 } else { min(MAX_PARTS, for_lookups / prices.lookup) };
        let (middle, longest) = (len[first + 1], min(len[first], len[first + 2]));
        let mut parts = (middle - 1) / longest + 1;
        self.steps -= 8;
        while (parts == 1 || parts <= most && parts <= middle) && self.steps >= 0 {
            if middle % parts == 0 {
                self.list_copies(first, middle / parts);
            }
            (parts, self.steps) = (parts + 1, self.steps - 1);
        }
    }

    /// Lists the spans over `con(unit)` that start in run `first` and cover all of the next run.
    const fn list_copies(&mut self, first: usize, unit: i64) {
        let (runs, prices, con_piece) = (self.runs, self.prices, price!(self.prices, con_piece));
        let mut nodes = NodeCosts::new(prices, runs.first[first] + (runs.len[first] - unit));
        let (cap, split_cost) =
            (self.upper_bound(runs.count - first) - prices.con, self.split_cost());
        let (mut last, mut inner) = (first + 1, InnerRuns { copies: 0, common: 0, excess: 0 });
        while last < runs.count && unit <= runs.len[last] && self.spend(8) {
            nodes.push(runs.first[last]);
            let (least, copies) =
                (min(nodes.without_indices(), nodes.with_indices()), runs.len[last] / unit);
            if least >= cap {
                break;
            }
            let margin = self.replacement_cost(first, last, &inner);
            // Where the span is a root, its replacement needs a `strc` too.
            let is_of_use = last > first + 1 && least < margin + price!(prices, strc(1));
            let (head, tail) = (EndLengths::only(unit), EndLengths::only(unit));
            let span =
                RunSpan { head, tail, margin, ..RunSpan::new(first, last, SpanKind::Con(unit)) };
            if is_of_use {
                self.add_copies(&span, &nodes);
            }
            if copies > 1 {
                // A second copy in the last run can change which `vecbuc`s fit.
                nodes.push_within_run(1, unit);
                if is_of_use && nodes.fit_count > 0 {
                    self.add_fits(&RunSpan { tail: EndLengths::only(2 * unit), ..span }, &nodes);
                }
            }
            if runs.len[last] % unit != 0 || copies > MAX_PARTS {
                break;
            }
            if copies > 2 {
                nodes.push_within_run(copies - 2, unit);
            }
            if inner.common != 1 && inner.common != copies {
                (inner.common, self.steps) = (gcd(inner.common, copies), self.steps - 8);
            }
            let excess = inner.excess + copies * prices.lookup - con_piece;
            (inner.copies, inner.excess) =
                (inner.copies + copies, if excess < 0 { 0 } else { excess });
            // From here on, two `idx`s with `con`s between them are no dearer than one `idx`.
            if !prices.extended && !nodes.is_even && inner.excess >= split_cost {
                break;
            }
            if nodes.copies > MAX_LISTED {
                self.note_untried(least + prices.con);
                break;
            }
            (last, self.steps) = (last + 1, self.steps - 5);
        }
        self.steps -= nodes.unpaid_steps + 8;
    }

    /// What the node of a span over a `con` must cost less than, to be of use as a piece. The span
    /// can be replaced by a `con` for its head, one piece for its inner runs, and a `con` for its
    /// tail.
    const fn replacement_cost(&self, first: usize, last: usize, inner: &InnerRuns) -> Cost {
        let prices = self.prices;
        let node = if last <= first + 2 {
            0
        } else if last <= self.uniform_to {
            prices.strided
        } else {
            price!(prices, idx(inner.copies / inner.common))
        };
        node + 2 * price!(prices, con_piece)
    }

    /// Stores one span for each constructor that is worth trying over these copies. `span.margin`
    /// does not include the cost of the node yet.
    const fn add_copies(&mut self, span: &RunSpan, nodes: &NodeCosts<'_>) {
        let (prices, len, unit) = (self.prices, &self.runs.len, span.head.least);
        let (idx, idxbuc, without_indices) = (nodes.idx(), nodes.idxbuc(), nodes.without_indices());
        self.steps -= 8;
        // If neither end can grow and there is no shift to carry, only the cheapest node matters.
        if span.first > 0 && len[span.first] / 2 < unit && len[span.last] / 2 < unit {
            let node = min(without_indices, min(idx, idxbuc));
            return self.add_node(&RunSpan { has_indices: node < without_indices, ..*span }, node);
        }
        let more = EndLengths::stepping(unit, unit, prices.lookup);
        self.add_node(&RunSpan { has_indices: true, head: more, tail: more, ..*span }, idx);
        if idxbuc < idx {
            let more = EndLengths { step_cost: prices.per_indexed_bucket, ..more };
            self.add_node(&RunSpan { has_indices: true, head: more, tail: more, ..*span }, idxbuc);
        }
        if !nodes.is_even {
            return self.add_fits(span, nodes);
        }
        let one_bucket = price!(prices, vecbuc(1));
        if prices.vec < min(idx, one_bucket) {
            self.add_node(span, prices.vec);
        }
        // With a stride of one unit, further copies in the head are buckets of their own.
        if one_bucket < idx {
            self.add_node(&RunSpan { head: more, ..*span }, one_bucket);
        }
    }

    /// Stores one span for each `vecbuc` that fits these copies and is cheaper than an `idx`.
    const fn add_fits(&mut self, span: &RunSpan, nodes: &NodeCosts<'_>) {
        let (unit, step_cost, mut i) = (span.head.least, self.prices.lookup, 0);
        while i < nodes.fit_count {
            // Further copies at an end are buckets of their own, so the stride must be one unit.
            let VecBucFit { walk, cost } = nodes.fits[i];
            let step = if walk.stride == unit { unit } else { 0 };
            let head = EndLengths::stepping(unit, step, step_cost);
            let tail = if span.tail.least > unit {
                EndLengths { step, step_cost, ..span.tail }
            } else {
                span.tail
            };
            if cost < nodes.idx() {
                self.add_node(&RunSpan { head, tail, ..*span }, cost);
            }
            i += 1;
        }
        self.steps -= 2 + 3 * i as i64;
    }

    /// Stores a span with a node of this cost, which is taken off its margin.
    const fn add_node(&mut self, span: &RunSpan, node: Cost) {
        self.steps -= 1;
        self.add_over_con(&RunSpan { node, margin: span.margin - node, ..*span });
    }
}

/// Gives `cost` for each coverage that is possible, and [`NEVER`] for the others.
const fn where_fits(fits: [[bool; 2]; 2], cost: Cost) -> ByCoverage {
    let (mut costs, mut i) = (IMPOSSIBLE, 0);
    while i < 4 {
        if fits[i / 2][i % 2] {
            costs[i / 2][i % 2] = cost;
        }
        i += 1;
    }
    costs
}
