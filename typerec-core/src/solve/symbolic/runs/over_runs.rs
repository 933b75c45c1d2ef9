//! Listing the bucket nodes over `con(1)` with a substride of 1, which take whole runs at a time.

use super::over_con::MOST_LISTED;
use super::span::{Ends, Form, MOST_PARTS, Span};
use super::survey::Survey;
use crate::integers::{max, min};
use crate::solve::prices::Cost;

impl Survey<'_> {
    /// Lists those that start in run `first`.
    pub(super) const fn list_over_runs(&mut self, first: usize) {
        let (prices, mut last) = (self.prices, first + 1);
        let node = prices.vecbuc + 2 * prices.lookup;
        self.add_over_con(&Span { node, ..Span::new(first, last, Form::Strided(0)) });
        let span = Span { has_indices: true, ..Span::new(first, last, Form::Indexed) };
        while last < self.runs.count {
            let node = prices.idxbuc + prices.piece * (last - first + 1) as Cost;
            self.add(&Span { last, node, ..span }, &[[node + prices.con; 2]; 2]);
            (last, self.steps) = (last + 1, self.steps - 1);
        }
        if first + 2 < self.runs.count {
            self.list_strides(first);
        }
    }

    /// Lists the spans with a `vecbuc`, for each stride that fits the run after `first`.
    const fn list_strides(&mut self, first: usize) {
        let (runs, prices) = (self.runs, self.prices);
        let distance = runs.first[first + 2] - runs.first[first + 1];
        let room = self.ceiling(runs.count - first) - prices.vecbuc - prices.con;
        let most = if prices.lookup == 0 { 1 } else { min(MOST_PARTS, room / prices.lookup) };
        self.list_buckets(first, distance);
        // The last bucket of the run must start within it.
        let (least_stride, mut buckets) = (max(runs.gap[first + 1], 1), 2);
        while buckets <= most && distance / buckets >= least_stride && self.steps >= 0 {
            if distance % buckets == 0 {
                self.list_buckets(first, distance / buckets);
            }
            (buckets, self.steps) = (buckets + 1, self.steps - 2);
        }
        self.steps -= 8;
    }

    const fn list_buckets(&mut self, first: usize, stride: i64) {
        let (runs, prices) = (self.runs, self.prices);
        let least = stride as i128 - (runs.gap[first] as i128 - 1);
        if least < 1 || least > runs.len[first] as i128 {
            return;
        }
        let head = Ends::stepping(least as i64, max(stride, 0), prices.lookup);
        let span = Span { head, ..Span::new(first, first, Form::Strided(stride)) };
        let (cap, mut last, mut buckets) =
            (self.ceiling(runs.count - first) - prices.con, first + 2, 2);
        self.steps -= 4;
        while last < runs.count && self.has_steps(1) {
            // All buckets of a run but the last are full.
            let distance = runs.first[last] - runs.first[last - 1];
            let can_split = stride > 0 && distance > 0 && runs.gap[last - 1] <= stride;
            let parts = match distance == stride {
                true => 1,
                false if can_split && distance % stride == 0 => distance / stride,
                false => return,
            };
            if parts > MOST_PARTS || prices.vecbuc + (buckets + parts) * prices.lookup >= cap {
                return;
            }
            buckets += parts;
            let node = prices.vecbuc + buckets * prices.lookup;
            if buckets > MOST_LISTED {
                return self.omit(node + prices.con);
            }
            self.add_over_con(&Span { last, node, ..span });
            last += 1;
        }
    }
}
