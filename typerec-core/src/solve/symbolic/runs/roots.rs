//! The roots that make a whole segment from copies.

use super::blocks::{Block, Content};
use super::span::{Form, NO_SPAN, Span};
use super::{Child, Search, Segment};
use crate::integers::gcd;
use crate::solve::prices::{Cost, NEVER};
use crate::solve::symbolic::MAX_ENTRIES;

impl Search<'_> {
    /// Makes the cheapest repetition the root of a block, if that is cheaper.
    pub(super) const fn try_repetitions(&mut self, block: &mut Block) {
        let Segment { first, gaps, .. } = block.segment;
        if gaps == 0 {
            return self.try_root(block, block.segment, self.prices.shift, true);
        }
        self.try_plain(block);
        let mut id = self.survey.spans.between(first, first + gaps);
        while id != NO_SPAN {
            let [bound, _, next] = self.survey.spans.links[id];
            if bound < block.cost {
                self.try_span_as_root(block, &self.survey.spans.get(id, first, first + gaps));
            }
            (id, self.survey.steps) = (next as usize, self.survey.steps - 1);
        }
    }

    /// Tries an `idx` over the longest `con` that all runs are copies of.
    const fn try_plain(&mut self, block: &mut Block) {
        let (whole, prices) = (block.segment, self.prices);
        let (start, end) = self.positions(&whole);
        let longest = if whole.head < whole.tail { whole.head } else { whole.tail };
        self.survey.steps -= 6;
        if prices.plain(((end - start) / longest) as u64) >= block.cost {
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
        self.survey.steps -= 8 + whole.gaps as i64 + 2 * (longest / unit).ilog2() as i64;
        let copies = ((end - start) / unit) as u64;
        let node = prices.idx + prices.lookups(copies);
        if copies <= MAX_ENTRIES {
            self.try_root(block, Segment::contiguous(unit), node, true);
        } else if node + prices.con < block.cost {
            self.survey.omit(node + prices.con);
        }
    }

    const fn try_span_as_root(&mut self, block: &mut Block, span: &Span) {
        let whole @ Segment { head, tail, .. } = block.segment;
        self.survey.steps -= 12;
        let copy = match span.form {
            Form::Uneven => return,
            Form::Pair if head != tail => return,
            Form::Abutting(gaps) if head + tail != self.runs.len[span.first + gaps] => return,
            Form::Pair => Segment::contiguous(head),
            Form::Con(unit) => Segment::contiguous(unit),
            Form::Indexed | Form::Strided(_) => Segment::contiguous(1),
            Form::Fixed(gaps) | Form::Abutting(gaps) => Segment { gaps, ..whole },
        };
        let abuts = matches!(span.form, Form::Abutting(_));
        let extra = if abuts { 0 } else { span.head.extra(head) + span.tail.extra(tail) };
        let before = block.cost;
        if extra < NEVER {
            self.try_root(block, copy, span.node + extra, span.has_indices);
        }
        if block.cost < before && matches!(span.form, Form::Indexed | Form::Strided(_)) {
            block.content =
                Content::Copies { child: Child::of(span), has_indices: span.has_indices };
        }
    }

    /// Tries a node over copies of a segment, which carries the shift if the node has no indices.
    const fn try_root(&mut self, block: &mut Block, copy: Segment, node: Cost, has_indices: bool) {
        let is_shifted = block.is_shifted() && !has_indices;
        if let Some((cost, child)) = self.solve(copy, is_shifted, block.cost - node) {
            (block.cost, block.content) = (node + cost, Content::Copies { child, has_indices });
        }
    }
}
