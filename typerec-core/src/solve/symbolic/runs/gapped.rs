//! The children of a `strc` that repeat a block with gaps.

use super::pieces::{Path, Stop};
use super::{Chain, Search, Segment};
use crate::integers::{gcd, min};
use crate::solve::prices::{Cost, NEVER};

/// The heads of one repetition that are remembered, so as not to try them twice.
const MAX_TRIED: usize = 8;

impl Search<'_> {
    /// Tries the repetitions of blocks with gaps whose last copy ends in the run at hand.
    pub(super) const fn try_blocks(&mut self, path: &mut Path) {
        let (runs, room) = (self.runs, path.run - path.segment.first);
        let (len, mut gaps) = (self.len_in(&path.segment, path.run), 1);
        while 2 * gaps <= room {
            if *self.steps < 0 {
                self.is_exact = false;
                return;
            }
            let first = path.run - gaps;
            if 2 * gaps < room
                && runs.gap[first - 1 - gaps] == runs.gap[first]
                && runs.len[first - 1] <= len
            {
                self.try_block(
                    path,
                    Segment { first, gaps, head: runs.len[first], tail: runs.len[first - 1] },
                );
            }
            if runs.gap[first - gaps] == runs.gap[first]
                && runs.same_interior(first - gaps, first, gaps)
            {
                self.try_abutting(path, first, gaps);
            }
            *self.steps -= 2;
            gaps += 1;
        }
    }

    /// Tries the blocks whose last two copies meet inside run `last_first`, wherever that can be.
    const fn try_abutting(&mut self, path: &mut Path, last_first: usize, gaps: usize) {
        let (runs, prices, shared) = (self.runs, self.prices, self.runs.len[last_first]);
        let room = self.len_in(&path.segment, path.run);
        let least_head = if shared > room { shared - room } else { 1 };
        // Equal ends, and an end with the run, are left out of the bound below.
        let (mut heads, mut count) = ([least_head; MAX_TRIED], 1);
        if shared % 2 == 0 && shared / 2 > least_head {
            (heads[1], count) = (shared / 2, 2);
        }
        let con = prices.piece + prices.con;
        let cost_to_beat = min(self.anywhere(path), path.cap - con);
        let least_block = self.least_uneven(last_first, gaps);
        let (mut first, mut copies, mut sweep_to) = (last_first, 1, 0);
        while first >= path.segment.first + gaps
            && runs.len[first] == shared
            && runs.same_interior(first - gaps, first, gaps)
        {
            (first, copies) = (first - gaps, copies + 1);
            let child = self.basic_costs(copies, true).least() + least_block + prices.piece;
            let mut i = path.first_stop[first];
            while i < path.first_stop[first + 1] {
                let head = runs.position[first + 1] - self.stops[i].position;
                let fill = if self.stops[i].is_elastic { 0 } else { con };
                if self.stops[i].cost + fill + child < cost_to_beat && head - 1 > sweep_to {
                    sweep_to = head - 1;
                }
                let mut known = 0;
                while known < count && heads[known] != head {
                    known += 1;
                }
                if known == MAX_TRIED {
                    self.try_head(path, last_first, gaps, head);
                } else if known == count {
                    (heads[count], count) = (head, count + 1);
                }
                *self.steps -= 2 + known as i64;
                i += 1;
            }
        }
        while count > 0 {
            count -= 1;
            self.try_head(path, last_first, gaps, heads[count]);
        }
        let mut head = least_head + 1;
        while head <= sweep_to && head < shared {
            if !self.is_thorough || *self.steps < 0 {
                self.is_exact = false;
                return;
            }
            self.try_head(path, last_first, gaps, head);
            head += 1;
        }
    }

    /// A lower bound for a block from run `first` on whose ends differ and add up to that run.
    const fn least_uneven(&mut self, first: usize, gaps: usize) -> Cost {
        let (runs, prices) = (self.runs, self.prices);
        let (mut unit, mut run) = (runs.len[first], first + 1);
        while run < first + gaps {
            (unit, run) = (gcd(runs.len[run], unit), run + 1);
        }
        *self.steps -= 10 + 4 * gaps as i64;
        // The ends alone are three or more copies of any one `con`.
        let interior = (runs.position[first + gaps] - runs.position[first + 1]) / unit;
        let copies = interior + 3;
        // A bucket ends at every gap, or else at every step within a run.
        let buckets = prices.lookups(min(gaps as i64 + 1, copies - gaps as i64) as u64);
        let in_buckets = min(prices.vecbuc, prices.idxbuc + buckets) + buckets + prices.con;
        let over_con = min(prices.plain(copies as u64), in_buckets);
        let over_gapped = if gaps > 1 { prices.repeat + prices.least_gapped() } else { NEVER };
        min(min(over_con, over_gapped), prices.least_strc())
    }

    const fn try_head(&mut self, path: &mut Path, first: usize, gaps: usize, head: i64) {
        let tail = self.runs.len[first] - head;
        if tail > 0 && tail <= self.len_in(&path.segment, path.run) {
            self.try_block(path, Segment { first, gaps, head, tail });
        }
    }

    /// Tries the nodes whose last copy is `last`.
    const fn try_block(&mut self, path: &mut Path, last: Segment) {
        let mut chain = Chain::new(last);
        let mut best = Stop { position: self.positions(&last).1, cost: NEVER, ..Stop::START };
        while self.extend_back(&path.segment, &mut chain) {
            let start = self.runs.position[chain.copy.first + 1] - last.head;
            let (cost, before) = self.reach(path, chain.copy.first, start);
            let cost = cost + self.node_costs(&chain).least() + self.prices.piece;
            if cost < best.cost {
                best = Stop { cost, start, before, ..best };
            }
        }
        *self.steps -= 8;
        if chain.count == 1 {
            return;
        }
        let cap = self.cost_to_beat(path, best.position) - best.cost;
        if let Some((cost, child)) = self.solve(last, false, cap) {
            self.add_stop(path, Stop { cost: best.cost + cost, child, ..best });
        }
    }
}
