//! Listing the spans of a list.
//!
//! The scan takes the runs from the last to the first, and lists the spans that start in each. In
//! that order, all spans within a block are known by the time that a span over the block needs a
//! lower bound for it. "Spans" in docs/internals/runs.md argues that the list is complete, and that
//! the spans which are left out are never needed.
//!
//! | File | Job |
//! |---|---|
//! | [`over_con`] | Lists nodes over copies of a `con` |
//! | [`over_runs`] | Lists bucket nodes over `con(1)`, whose buckets take whole runs |
//! | [`over_blocks`] | Lists nodes over copies of a block with gaps |
//! | [`node_costs`] | Prices each constructor over a growing chain of copies |

mod node_costs;
mod over_blocks;
mod over_con;
mod over_runs;

use super::bounds::{ByCoverage, LowerBounds, PART, WHOLE};
use super::list::Runs;
use super::span::{RunSpan, SpanKind, SpanTable};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, Prices, price};

/// The spans of a list, the lower bounds that follow from them, and the budget of the solve.
pub(super) struct SpanScan<'a> {
    runs: &'a Runs,
    prices: &'a Prices,
    pub spans: SpanTable<'a>,
    pub bounds: LowerBounds<'a>,
    /// The steps that are left.
    pub steps: i64,
    /// A lower bound for every tree that was left untried because of a fixed capacity.
    pub untried_bound: Cost,
    /// The last run up to which the list is uniform, seen from the run that is being scanned: all
    /// gaps are equal, and so are the runs between them.
    uniform_to: usize,
}

impl<'a> SpanScan<'a> {
    /// Lists all spans, or as many as the steps allow.
    pub const fn new(
        runs: &'a Runs,
        prices: &'a Prices,
        steps: i64,
        mut scratch: &'a mut [i64],
    ) -> Self {
        let (spans, bounds) =
            (SpanTable::new(&mut scratch), LowerBounds::new(prices, &mut scratch));
        let mut scan =
            Self { runs, prices, spans, bounds, steps, untried_bound: NEVER, uniform_to: 0 };
        scan.note_untried_long_nodes();
        let mut first = runs.count - 1;
        while first > 0 && scan.spend(4) {
            first -= 1;
            if first + 2 == runs.count || runs.gap[first] != runs.gap[first + 1] {
                scan.uniform_to = first + 1;
            } else if scan.uniform_to > first + 2 && runs.len[first + 1] != runs.len[first + 2] {
                scan.uniform_to = first + 2;
            }
            scan.list_over_con(first);
            if prices.extended {
                scan.list_over_runs(first);
            }
            scan.list_over_blocks(first);
        }
        scan
    }

    /// Charges `spent` steps, one for this call, and those that the bounds have taken. Returns
    /// whether the work may go on.
    pub const fn spend(&mut self, spent: i64) -> bool {
        (self.steps, self.bounds.unpaid_steps) =
            (self.steps - spent - self.bounds.unpaid_steps - 1, 0);
        self.steps >= 0
    }

    /// Notes that some trees, which cost at least `cost`, are left untried. A result that costs
    /// more than that is not proved.
    pub const fn note_untried(&mut self, cost: Cost) {
        self.untried_bound = min(self.untried_bound, cost);
    }

    /// An upper bound for any segment of so many runs: the cost of a `strc` with one `con` for each
    /// run, or of an `idxbuc` with one bucket for each.
    const fn upper_bound(&self, runs: usize) -> Cost {
        let (prices, runs) = (self.prices, runs as Cost);
        let strc = price!(prices, strc(runs)) + runs * prices.con;
        let idxbuc = price!(prices, idxbuc(runs)) + prices.con;
        if strc < idxbuc { strc } else { idxbuc }
    }

    /// Stores a span whose lower bounds with its child are `costs`, unless the upper bound for its
    /// runs is no higher.
    const fn add(&mut self, span: &RunSpan, costs: &ByCoverage) {
        let [[a, b], [c, d]] = *costs;
        let (a, c) = (if a < b { a } else { b }, if c < d { c } else { d });
        let (least, upper_bound) =
            (if a < c { a } else { c }, self.upper_bound(span.last - span.first + 1));
        self.steps -= 5;
        // The `idxbuc` of the runs may be what attains the upper bound, so it stays on a tie.
        if least > upper_bound || least == upper_bound && !matches!(span.kind, SpanKind::Indexed) {
            return;
        }
        self.bounds.add_span(span, costs, least);
        if !self.spans.push(span, least) {
            self.note_untried(least);
        }
    }

    /// Stores a span over a `con` whose head and tail do not depend on each other.
    const fn add_over_con(&mut self, span: &RunSpan) {
        let (head, tail) = (self.runs.len[span.first], self.runs.len[span.last]);
        let cost = span.node + self.prices.con;
        let heads =
            [if span.head.least < head { cost } else { NEVER }, cost + span.head.extra(head)];
        let tails = [if span.tail.least < tail { 0 } else { NEVER }, span.tail.extra(tail)];
        let costs = [
            [heads[PART] + tails[PART], heads[PART] + tails[WHOLE]],
            [heads[WHOLE] + tails[PART], heads[WHOLE] + tails[WHOLE]],
        ];
        self.steps -= 3;
        self.add(span, &costs);
    }
}
