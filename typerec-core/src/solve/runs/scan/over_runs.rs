//! Listing the bucket nodes over `con(1)` with a substride of 1. Each bucket is contiguous, so one
//! bucket can take a whole run of any length.
//!
//! An `idxbuc` fits any runs. A `vecbuc` starts its buckets one stride apart, and needs several for
//! a run that is longer than the stride. For example, `0..3, 10..24, 30..32` is
//! `vecbuc(4,10,1,<3,10,4,2>,con(1))`, where the middle run is a full bucket of 10 and a bucket of
//! 4.

use super::super::span::{EndLengths, MAX_PARTS, RunSpan, SpanKind};
use super::SpanScan;
use super::over_con::MAX_LISTED;
use crate::integers::{max, min};
use crate::solve::prices::{Cost, price};

impl SpanScan<'_> {
    /// Lists the bucket nodes over `con(1)` that start in run `first`.
    pub(super) const fn list_over_runs(&mut self, first: usize) {
        let (prices, mut last) = (self.prices, first + 1);
        // Two buckets around one gap fit any head and tail. Their stride is chosen when they are
        // built.
        let node = price!(prices, vecbuc(2));
        self.add_over_con(&RunSpan { node, ..RunSpan::new(first, last, SpanKind::Strided(0)) });
        let span = RunSpan { has_indices: true, ..RunSpan::new(first, last, SpanKind::Indexed) };
        while last < self.runs.count {
            let node = price!(prices, idxbuc((last - first + 1) as Cost));
            self.add(&RunSpan { last, node, ..span }, &[[node + prices.con; 2]; 2]);
            (last, self.steps) = (last + 1, self.steps - 1);
        }
        if first + 2 < self.runs.count {
            self.list_strides(first);
        }
    }

    /// Lists the `vecbuc`s that cover all of run `first + 1`. Buckets start at that run and at the
    /// next one, so the stride divides the distance between the two.
    const fn list_strides(&mut self, first: usize) {
        let (runs, prices) = (self.runs, self.prices);
        let distance = runs.first[first + 2] - runs.first[first + 1];
        let for_lookups = self.upper_bound(runs.count - first) - prices.vecbuc - prices.con;
        let most = if prices.lookup == 0 { 1 } else { min(MAX_PARTS, for_lookups / prices.lookup) };
        self.list_buckets(first, distance);
        // The last bucket of the run must start within the run, so the stride is at least the gap.
        let (least_stride, mut buckets) = (max(runs.gap[first + 1], 1), 2);
        while buckets <= most && distance / buckets >= least_stride && self.steps >= 0 {
            if distance % buckets == 0 {
                self.list_buckets(first, distance / buckets);
            }
            (buckets, self.steps) = (buckets + 1, self.steps - 2);
        }
        self.steps -= 8;
    }

    /// Lists the `vecbuc`s with this stride that start in run `first`, one for each later run that
    /// they can reach.
    const fn list_buckets(&mut self, first: usize, stride: i64) {
        let (runs, prices) = (self.runs, self.prices);
        // The last bucket of the first run starts one stride before the next run. That fixes the
        // least head, and each full bucket before it adds one stride.
        let least = stride as i128 - (runs.gap[first] as i128 - 1);
        if least < 1 || least > runs.len[first] as i128 {
            return;
        }
        let head = EndLengths::stepping(least as i64, max(stride, 0), prices.lookup);
        let span = RunSpan { head, ..RunSpan::new(first, first, SpanKind::Strided(stride)) };
        let (cap, mut last, mut buckets) =
            (self.upper_bound(runs.count - first) - prices.con, first + 2, 2);
        self.steps -= 4;
        while last < runs.count && self.spend(1) {
            // All buckets of a run but the last are full.
            let distance = runs.first[last] - runs.first[last - 1];
            let can_split = stride > 0 && distance > 0 && runs.gap[last - 1] <= stride;
            let parts = match distance == stride {
                true => 1,
                false if can_split && distance % stride == 0 => distance / stride,
                false => return,
            };
            if parts > MAX_PARTS || price!(prices, vecbuc(buckets + parts)) >= cap {
                return;
            }
            buckets += parts;
            let node = price!(prices, vecbuc(buckets));
            if buckets > MAX_LISTED {
                return self.note_untried(node + prices.con);
            }
            self.add_over_con(&RunSpan { last, node, ..span });
            last += 1;
        }
    }
}
