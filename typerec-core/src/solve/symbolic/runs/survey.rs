//! Listing the spans of a list, from its last run to its first, and bounding its segments by them.

use super::bounds::{Bounds, ByShare, PART, WHOLE};
use super::list::Runs;
use super::span::{Form, Span, Spans};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, Prices};

pub(super) struct Survey<'a> {
    pub runs: &'a Runs,
    pub prices: &'a Prices,
    pub spans: Spans<'a>,
    pub bounds: Bounds<'a>,
    /// The steps that are left.
    pub steps: i64,
    /// No tree that is left untried for want of steps or room costs less.
    pub floor: Cost,
    /// The last run up to which all gaps from the run at hand are equal, and all runs between them.
    pub even_to: usize,
}

impl<'a> Survey<'a> {
    pub const fn new(
        runs: &'a Runs,
        prices: &'a Prices,
        steps: i64,
        mut scratch: &'a mut [i64],
    ) -> Self {
        let (spans, bounds) = (Spans::new(&mut scratch), Bounds::new(prices, &mut scratch));
        let mut survey = Self { runs, prices, spans, bounds, steps, floor: NEVER, even_to: 0 };
        survey.omit_long_lists();
        let mut first = runs.count - 1;
        while first > 0 && survey.has_steps(4) {
            first -= 1;
            if first + 2 == runs.count || runs.gap[first] != runs.gap[first + 1] {
                survey.even_to = first + 1;
            } else if survey.even_to > first + 2 && runs.len[first + 1] != runs.len[first + 2] {
                survey.even_to = first + 2;
            }
            survey.list_over_con(first);
            if prices.extended {
                survey.list_over_runs(first);
            }
            survey.list_over_blocks(first);
        }
        survey
    }

    /// Spends some steps, and tells whether the work may go on.
    pub const fn has_steps(&mut self, spent: i64) -> bool {
        (self.steps, self.bounds.debt) = (self.steps - spent - self.bounds.debt - 1, 0);
        self.steps >= 0
    }

    /// Notes that trees which cost at least this much are left untried.
    pub const fn omit(&mut self, cost: Cost) {
        self.floor = min(self.floor, cost);
    }

    /// What any segment of so many runs costs at most, as a `strc` of `con`s or as an `idxbuc`.
    pub const fn ceiling(&self, runs: usize) -> Cost {
        let (prices, runs) = (self.prices, runs as Cost);
        let (strc, idxbuc) = (prices.strc + runs * prices.con, prices.idxbuc + prices.con);
        runs * prices.piece + if strc < idxbuc { strc } else { idxbuc }
    }

    /// Stores a span that costs at least `costs` with its child, unless it can be of no use.
    pub const fn add(&mut self, span: &Span, costs: &ByShare) {
        let [[a, b], [c, d]] = *costs;
        let (a, c) = (if a < b { a } else { b }, if c < d { c } else { d });
        let (least, ceiling) =
            (if a < c { a } else { c }, self.ceiling(span.last - span.first + 1));
        self.steps -= 5;
        if least > ceiling || least == ceiling && !matches!(span.form, Form::Indexed) {
            return;
        }
        self.bounds.add_span(span, costs, least);
        if !self.spans.push(span, least) {
            self.omit(least);
        }
    }

    /// Stores a span over a `con` whose ends don't depend on each other.
    pub const fn add_over_con(&mut self, span: &Span) {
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
