//! Listing the spans that repeat a block with gaps.
//!
//! Copies of a block have equal interiors, so they are found by comparing runs. Two neighbouring
//! copies meet either at a gap or inside a run. With `|` between the copies:
//!
//! ```text
//! 0..2, 5..8 | 20..22, 25..28      They meet at a gap, so the head is 2 and the tail is 3.
//! 0..4, 6..9 | 9..13, 15..18       They abut in the run 6..13, so head and tail add up to 7.
//! ```
//!
//! The block is not solved here. Each span gets only a lower bound for it.

use super::super::bounds::{ByCoverage, IMPOSSIBLE, PART, plus};
use super::super::span::{EndLengths, NO_SPAN, RunSpan, SpanKind, SpanSummary};
use super::SpanScan;
use super::node_costs::NodeCosts;
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER};

/// To bound an uneven pair, divisors of its length are sought up to this number of copies.
const MAX_TRIED_COPIES: i64 = 12;

impl SpanScan<'_> {
    /// Lists the spans over blocks with gaps that start in run `first`. The spans over a `con` from
    /// that run, and all spans from later runs, must be listed already.
    pub(super) const fn list_over_blocks(&mut self, first: usize) {
        let (runs, mut gaps) = (self.runs, 1);
        // Shorter blocks come first, since the bound of a block needs the spans within it.
        while first + 2 * gaps < runs.count && self.steps >= 0 {
            let (end, gap) = (first + gaps, runs.gap[first]);
            // The second copy starts inside run `end`, or else at the run after it.
            if runs.gap[end] == gap && runs.len[end] > 1 {
                self.list_chain(first, gaps, runs.len[end]);
            }
            if end + gaps + 1 < runs.count && runs.gap[end + 1] == gap {
                self.list_chain(first, gaps, runs.len[end] + runs.len[end + 1]);
            }
            (gaps, self.steps) = (gaps + 1, self.steps - 1);
        }
    }

    /// Follows the copies of the block that starts in run `first`, has `gaps` gaps, and whose head
    /// and tail add up to `ends`. Lists one span for each number of copies.
    const fn list_chain(&mut self, first: usize, gaps: usize, ends: i64) {
        let (runs, abuts) = (self.runs, self.runs.len[first + gaps] == ends);
        // Where the list is uniform, a node over single runs or over blocks of one gap is no
        // dearer, so chains that end by `dominated_to` are left out. A prefix is exempt, since it
        // may need the longer block to carry its shift.
        let may_be_dominated = first > 0 && self.prices.strided == self.prices.repeat;
        let dominated_to =
            if may_be_dominated && (gaps > 1 || !abuts) { self.uniform_to } else { 0 };
        self.steps -= 2;
        if dominated_to + 1 == runs.count
            || !runs.same_interior(first, first + gaps + !abuts as usize, gaps)
        {
            return;
        }
        let root = if abuts { self.least_root(first, first + gaps) } else { NEVER };
        // The node depends only on the steps between copies, so the start of each copy's second run
        // can stand for the copy.
        let mut nodes = NodeCosts::new(self.prices, runs.first[first + 1]);
        // The tail is 0 until two copies meet at a gap.
        let (mut last, mut tail) = (first + gaps, 0);
        while self.spend(4) {
            // The run in which the next copy starts.
            let copy = last + (runs.len[last] != ends) as usize;
            if copy + gaps >= runs.count || !runs.same_interior(first, copy, gaps) {
                break;
            }
            if copy > last {
                let fits =
                    (tail == 0 || tail == runs.len[last]) && runs.len[copy] <= runs.len[first];
                if !fits || runs.len[last] + runs.len[copy] != ends {
                    break;
                }
                tail = runs.len[last];
            }
            nodes.push(runs.first[copy + 1]);
            last = copy + gaps;
            if last <= dominated_to {
                continue;
            }
            let kind = if tail > 0 { SpanKind::Fixed(gaps) } else { SpanKind::Abutting(gaps) };
            let span = RunSpan {
                head: EndLengths::only(ends - tail),
                tail: EndLengths::only(tail),
                ..RunSpan::new(first, last, kind)
            };
            let block = if tail > 0 {
                self.bound_fixed(&span, gaps)
            } else {
                self.bound_abutting(&span, gaps, root)
            };
            self.steps -= 14;
            self.add_nodes(&span, &nodes, block);
        }
        self.steps -= nodes.unpaid_steps;
    }

    /// Stores a span with the cheapest node over these copies. `child` bounds the cost of the
    /// block.
    pub(super) const fn add_nodes(
        &mut self,
        span: &RunSpan,
        nodes: &NodeCosts<'_>,
        child: ByCoverage,
    ) {
        let (without_indices, indexed) = (nodes.without_indices(), nodes.with_indices());
        if without_indices < indexed {
            self.add(&RunSpan { node: without_indices, ..*span }, &plus(child, without_indices));
        }
        // A dearer node with indices is of use only to carry the shift of a prefix.
        if without_indices >= indexed || span.first == 0 {
            self.add(&RunSpan { node: indexed, has_indices: true, ..*span }, &plus(child, indexed));
        }
        self.steps -= 5 + nodes.fit_count as i64;
    }

    /// Lower bounds for the block of a chain with fixed ends. Its first and its last copy each give
    /// one, and the higher holds.
    const fn bound_fixed(&mut self, span: &RunSpan, gaps: usize) -> ByCoverage {
        let (len, first, last) = (&self.runs.len, span.first, span.last);
        let (head, tail, mut costs) = (span.head.least, span.tail.least, IMPOSSIBLE);
        if tail <= len[last] {
            let (of_first, of_last) = ((head == len[first]) as usize, (tail == len[last]) as usize);
            let front = self.bounds.tree(first, first + gaps)[of_first];
            let back = self.bounds.tree(last - gaps, last)[(head == len[last - gaps]) as usize];
            costs[of_first][of_last] =
                max(front[(tail == len[first + gaps]) as usize], back[of_last]);
        }
        costs
    }

    /// Lower bounds for the block of an abutting chain. Its root is a span, which costs at least
    /// `root`, or a `strc`, which is bounded by the first and by the last copy.
    const fn bound_abutting(&mut self, span: &RunSpan, gaps: usize, root: Cost) -> ByCoverage {
        let (len, first, last) = (&self.runs.len, span.first, span.last);
        let (shared, mut costs) = (len[first + gaps], IMPOSSIBLE);
        // The displacements of the first and the last run that the chain leaves uncovered.
        let spare = len[first] + len[last] - shared;
        let fits = [
            [spare > 1 && len[first] > 1 && len[last] > 1, spare > 0 && len[last] < shared],
            [spare > 0 && len[first] < shared, spare == 0],
        ];
        let front = self.bounds.pieces_bound(first, first + gaps);
        let (back, mut i) = (self.bounds.pieces_bound(last - gaps, last)[PART], 0);
        while i < 4 {
            let (head, tail) = (i / 2, i % 2);
            if fits[head][tail] {
                costs[head][tail] =
                    min(root, self.prices.strc + max(front[head][PART], back[tail]));
                self.steps -= 2;
            }
            i += 1;
        }
        costs
    }

    /// A lower bound for any span as the root of a block from run `first` to run `last`, whose head
    /// and tail add up to the length of run `last`.
    const fn least_root(&mut self, first: usize, last: usize) -> Cost {
        if self.prices.strc >= NEVER {
            // Without `strc`, not every `idx` is listed as a span.
            return self.prices.con;
        }
        let (mut id, mut least) = (self.spans.between(first, last), NEVER);
        while id != NO_SPAN {
            let SpanSummary { bound, next, .. } = self.spans.summaries[id];
            if bound < least {
                least = min(least, self.cost_as_root(&self.spans.get(id, first, last), bound));
                self.steps -= 6 + MAX_TRIED_COPIES * (last == first + 1) as i64;
            }
            (id, self.steps) = (next as usize, self.steps - 1);
        }
        least
    }

    /// A lower bound for a span whose head and tail add up to the length of its last run. `bound`
    /// is its lower bound for any ends.
    const fn cost_as_root(&self, span: &RunSpan, bound: Cost) -> Cost {
        let (prices, shared) = (self.prices, self.runs.len[span.last]);
        let spare = shared - span.head.least - span.tail.least;
        match span.kind {
            SpanKind::Pair if shared % 2 == 0 => bound,
            SpanKind::Abutting(gaps) if self.runs.len[span.first + gaps] == shared => bound,
            SpanKind::Pair | SpanKind::Abutting(_) => NEVER,
            SpanKind::Uneven => {
                let mut copies = 3;
                while copies < MAX_TRIED_COPIES && shared % copies != 0 {
                    copies += 1;
                }
                prices.plain(copies as u64)
            }
            _ if spare < 0 => NEVER,
            _ if spare == 0 || span.tail.is_free => bound,
            SpanKind::Con(unit) if spare % unit == 0 && span.head.step + span.tail.step > 0 => {
                span.node + prices.lookups((spare / unit) as u64) + prices.con
            }
            _ => NEVER,
        }
    }
}
