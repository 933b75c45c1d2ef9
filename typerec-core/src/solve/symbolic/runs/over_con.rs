//! Listing the spans that repeat a `con`, where no two copies within a run share a bucket.

use super::bounds::{ByShare, UNKNOWN, WHOLE};
use super::nodes::{Fit, Nodes};
use super::span::{Ends, Form, MOST_PARTS, Span};
use super::survey::Survey;
use crate::integers::{gcd, min};
use crate::solve::prices::{Cost, NEVER};
use crate::solve::symbolic::MAX_ENTRIES;

/// The most copies or buckets of a span, besides those that its ends add.
pub(super) const MOST_LISTED: i64 = MAX_ENTRIES as i64 - 2 * MOST_PARTS;

/// The runs that a chain of copies of a `con` has passed.
struct Passed {
    copies: i64,
    /// The most copies that each of them is a multiple of.
    common: i64,
    /// The most by which an `idx` pays more than `con`s would for the latest few of them.
    excess: Cost,
}

impl Survey<'_> {
    /// Lists those that start in run `first`.
    pub(super) const fn list_over_con(&mut self, first: usize) {
        self.list_around_gap(first);
        if first + 2 < self.runs.count {
            self.list_units(first);
        }
    }

    /// Notes that no span takes more than [`MOST_PARTS`] copies or buckets of one run, or more than one
    /// if lookups are free.
    pub(super) const fn omit_long_lists(&mut self) {
        let prices = self.prices;
        // As the root of a segment, an `idx` is tried at any length.
        let idx = if prices.strc < NEVER { prices.idx } else { NEVER };
        let (node, lookups) =
            (min(idx, min(prices.vecbuc, prices.idxbuc)), MOST_PARTS * prices.lookup);
        if prices.extended || lookups < self.split() + prices.con + prices.piece {
            self.omit(node + lookups + prices.con);
        }
    }

    /// What it costs at most to put `con`s in the middle of an `idx` over a `con`, besides those.
    const fn split(&self) -> Cost {
        self.prices.strc + self.prices.idx + self.prices.con + 2 * self.prices.piece
    }

    /// Lists the spans over one gap. Any other node there is no cheaper than two buckets over `con(1)`.
    const fn list_around_gap(&mut self, first: usize) {
        let (prices, last) = (self.prices, first + 1);
        let (head, tail) = (self.runs.len[first], self.runs.len[last]);
        let mut nodes = Nodes::new(prices, self.runs.first[first]);
        nodes.push(self.runs.first[last]);
        let fits = [[head > 1 && tail > 1, tail < head], [head < tail, head == tail]];
        self.add_nodes(&Span::new(first, last, Form::Pair), &nodes, where_fits(fits, prices.con));

        let node = prices.idx + 3 * prices.lookup;
        let fits = [[head > 1 && tail > 1, head > 1], [tail > 1, false]];
        let mut costs = where_fits(fits, node + prices.con);
        if head != tail {
            costs[WHOLE][WHOLE] = prices.plain(((head + tail) / gcd(head, tail)) as u64);
        }
        self.add(&Span { node, has_indices: true, ..Span::new(first, last, Form::Uneven) }, &costs);
        self.steps -= 40;
    }

    /// Lists the spans over each `con` that the run after `first` is copies of.
    const fn list_units(&mut self, first: usize) {
        let (prices, len) = (self.prices, &self.runs.len);
        let least_node = min(prices.idx + prices.lookup, min(prices.vecbuc, prices.idxbuc));
        let mut room = self.ceiling(self.runs.count - first) - least_node - prices.con;
        if !prices.extended {
            let of_use =
                if prices.strc < NEVER { self.split() + prices.con + prices.piece } else { 0 };
            room = min(room, of_use);
        }
        let most = if prices.lookup == 0 { 1 } else { min(MOST_PARTS, room / prices.lookup) };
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

    /// Lists the spans over `con(unit)` that pass the run after `first`.
    const fn list_copies(&mut self, first: usize, unit: i64) {
        let (runs, prices, con) = (self.runs, self.prices, self.prices.piece + self.prices.con);
        let mut nodes = Nodes::new(prices, runs.first[first] + (runs.len[first] - unit));
        let (cap, split) = (self.ceiling(runs.count - first) - prices.con, self.split());
        let (mut last, mut passed) = (first + 1, Passed { copies: 0, common: 0, excess: 0 });
        while last < runs.count && unit <= runs.len[last] && self.has_steps(8) {
            nodes.push(runs.first[last]);
            let (least, copies) =
                (min(nodes.regular(), nodes.with_indices()), runs.len[last] / unit);
            if least >= cap {
                break;
            }
            let margin = self.rival(first, last, &passed);
            let is_of_use = last > first + 1 && least < margin + prices.strc + prices.piece;
            let (head, tail) = (Ends::only(unit), Ends::only(unit));
            let span = Span { head, tail, margin, ..Span::new(first, last, Form::Con(unit)) };
            if is_of_use {
                self.add_copies(&span, &nodes);
            }
            if copies > 1 {
                nodes.push_within_run(1, unit);
                if is_of_use && nodes.fit_count > 0 {
                    self.add_fits(&Span { tail: Ends::only(2 * unit), ..span }, &nodes);
                }
            }
            if runs.len[last] % unit != 0 || copies > MOST_PARTS {
                break;
            }
            if copies > 2 {
                nodes.push_within_run(copies - 2, unit);
            }
            if passed.common != 1 && passed.common != copies {
                (passed.common, self.steps) = (gcd(passed.common, copies), self.steps - 8);
            }
            let excess = passed.excess + copies * prices.lookup - con;
            (passed.copies, passed.excess) =
                (passed.copies + copies, if excess < 0 { 0 } else { excess });
            if !prices.extended && !nodes.is_even && passed.excess >= split {
                break;
            }
            if nodes.copies > MOST_LISTED {
                self.omit(least + prices.con);
                break;
            }
            (last, self.steps) = (last + 1, self.steps - 5);
        }
        self.steps -= nodes.debt + 8;
    }

    /// What a node over a `con` must cost less than, as a child of a `strc`. The runs that it passes
    /// can be one child between two `con`s.
    const fn rival(&self, first: usize, last: usize, passed: &Passed) -> Cost {
        let prices = self.prices;
        let node = if last <= first + 2 {
            0
        } else if last <= self.even_to {
            prices.strided
        } else {
            prices.idx + passed.copies / passed.common * prices.lookup
        };
        node + 2 * (prices.piece + prices.con)
    }

    /// Stores a span with each node over some copies. Its margin is that for a node that is free.
    const fn add_copies(&mut self, span: &Span, nodes: &Nodes<'_>) {
        let (prices, len, unit) = (self.prices, &self.runs.len, span.head.least);
        let (idx, idxbuc, regular) = (nodes.idx(), nodes.idxbuc(), nodes.regular());
        self.steps -= 8;
        if span.first > 0 && len[span.first] / 2 < unit && len[span.last] / 2 < unit {
            let node = min(regular, min(idx, idxbuc));
            return self.add_node(&Span { has_indices: node < regular, ..*span }, node);
        }
        let more = Ends::stepping(unit, unit, prices.lookup);
        self.add_node(&Span { has_indices: true, head: more, tail: more, ..*span }, idx);
        if idxbuc < idx {
            let more = Ends { each: prices.piece, ..more };
            self.add_node(&Span { has_indices: true, head: more, tail: more, ..*span }, idxbuc);
        }
        if !nodes.is_even {
            return self.add_fits(span, nodes);
        }
        let one_bucket = prices.vecbuc + prices.lookup;
        if prices.vec < min(idx, one_bucket) {
            self.add_node(span, prices.vec);
        }
        if one_bucket < idx {
            self.add_node(&Span { head: more, ..*span }, one_bucket);
        }
    }

    /// Stores a span with each `vecbuc` that fits some copies.
    const fn add_fits(&mut self, span: &Span, nodes: &Nodes<'_>) {
        let (unit, each, mut i) = (span.head.least, self.prices.lookup, 0);
        while i < nodes.fit_count {
            // More copies at an end are buckets of their own, which needs a stride of one copy.
            let Fit { lattice, cost } = nodes.fits[i];
            let step = if lattice.stride == unit { unit } else { 0 };
            let head = Ends::stepping(unit, step, each);
            let tail =
                if span.tail.least > unit { Ends { step, each, ..span.tail } } else { span.tail };
            if cost < nodes.idx() {
                self.add_node(&Span { head, tail, ..*span }, cost);
            }
            i += 1;
        }
        self.steps -= 2 + 3 * i as i64;
    }

    const fn add_node(&mut self, span: &Span, node: Cost) {
        self.steps -= 1;
        self.add_over_con(&Span { node, margin: span.margin - node, ..*span });
    }
}

/// One cost for the shares that fit.
const fn where_fits(fits: [[bool; 2]; 2], cost: Cost) -> ByShare {
    let (mut costs, mut i) = (UNKNOWN, 0);
    while i < 4 {
        if fits[i / 2][i % 2] {
            costs[i / 2][i % 2] = cost;
        }
        i += 1;
    }
    costs
}
