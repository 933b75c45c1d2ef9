//! Trying the roots other than `strc` for a segment.
//!
//! Such a root makes the whole segment from copies of one block. It is either a span between the
//! segment's first and last run that can have the segment's head and tail, or an `idx` over the
//! longest `con` that divides every run. For `0..4, 10..18, 30..34` the latter is
//! `idx(4,<0,10,14,30>,con(4))`.

use super::memo::{Answer, MemoEntry};
use super::span::{NO_SPAN, RunSpan, SpanKind, SpanSummary};
use super::{BlockRef, PricedTree, RunSegment, RunSolver};
use crate::integers::gcd;
use crate::solve::MAX_ENTRIES;
use crate::solve::prices::{Cost, NEVER};

impl RunSolver<'_> {
    /// Updates `entry` with the cheapest root other than `strc`, if that costs less than
    /// `entry.cost`.
    pub(super) const fn try_roots(&mut self, entry: &mut MemoEntry) {
        let RunSegment { first, gaps, .. } = entry.segment;
        if gaps == 0 {
            // A shifted run is a `con` under the cheapest node that shifts it.
            return self.try_root(entry, entry.segment, self.prices.shift, true);
        }
        self.try_idx_over_con(entry);
        let mut id = self.scan.spans.between(first, first + gaps);
        while id != NO_SPAN {
            let SpanSummary { bound, next, .. } = self.scan.spans.summaries[id];
            if bound < entry.cost {
                self.try_span_as_root(entry, &self.scan.spans.get(id, first, first + gaps));
            }
            (id, self.scan.steps) = (next as usize, self.scan.steps - 1);
        }
    }

    /// Tries an `idx` over the longest `con` whose length divides the head, the tail and all runs
    /// between them.
    const fn try_idx_over_con(&mut self, entry: &mut MemoEntry) {
        let (whole, prices) = (entry.segment, self.prices);
        let (start, end) = self.positions(&whole);
        let longest = if whole.head < whole.tail { whole.head } else { whole.tail };
        self.scan.steps -= 6;
        if prices.plain(((end - start) / longest) as u64) >= entry.cost {
            return;
        }
        let (mut unit, mut run) = (gcd(whole.head, whole.tail), whole.first + 1);
        while run < whole.first + whole.gaps && unit > 1 {
            if self.runs.len[run] % unit != 0 {
                unit = gcd(self.runs.len[run], unit);
            }
            run += 1;
        }
        // Euclid's algorithm takes fewer than two turns for each bit.
        self.scan.steps -= 8 + whole.gaps as i64 + 2 * (longest / unit).ilog2() as i64;
        let copies = ((end - start) / unit) as u64;
        let node = prices.idx + prices.lookups(copies);
        if copies <= MAX_ENTRIES {
            self.try_root(entry, RunSegment::contiguous(unit), node, true);
        } else if node + prices.con < entry.cost {
            self.scan.note_untried(node + prices.con);
        }
    }

    /// Tries a span as the root, if it can have the head and the tail of the segment.
    const fn try_span_as_root(&mut self, entry: &mut MemoEntry, span: &RunSpan) {
        let whole @ RunSegment { head, tail, .. } = entry.segment;
        self.scan.steps -= 12;
        let copy = match span.kind {
            // `try_idx_over_con` has tried the best of these.
            SpanKind::Uneven => return,
            SpanKind::Pair if head != tail => return,
            SpanKind::Abutting(gaps) if head + tail != self.runs.len[span.first + gaps] => return,
            SpanKind::Pair => RunSegment::contiguous(head),
            SpanKind::Con(unit) => RunSegment::contiguous(unit),
            SpanKind::Indexed | SpanKind::Strided(_) => RunSegment::contiguous(1),
            SpanKind::Fixed(gaps) | SpanKind::Abutting(gaps) => RunSegment { gaps, ..whole },
        };
        let abuts = matches!(span.kind, SpanKind::Abutting(_));
        let extra = if abuts { 0 } else { span.head.extra(head) + span.tail.extra(tail) };
        let before = entry.cost;
        if extra < NEVER {
            self.try_root(entry, copy, span.node + extra, span.has_indices);
        }
        if entry.cost < before && matches!(span.kind, SpanKind::Indexed | SpanKind::Strided(_)) {
            entry.answer =
                Answer::Copies { child: BlockRef::of(span), has_indices: span.has_indices };
        }
    }

    /// Tries a node that costs `node`, over copies of the segment `copy`. A node without indices
    /// can't carry a shift, so it passes the shift on to its child.
    const fn try_root(
        &mut self,
        entry: &mut MemoEntry,
        copy: RunSegment,
        node: Cost,
        has_indices: bool,
    ) {
        let is_shifted = entry.is_shifted() && !has_indices;
        if let Some(PricedTree { cost, tree: child }) =
            self.solve(copy, is_shifted, entry.cost - node)
        {
            (entry.cost, entry.answer) = (node + cost, Answer::Copies { child, has_indices });
        }
    }
}
