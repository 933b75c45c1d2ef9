//! Listing the spans that repeat a block with gaps.

use super::bounds::{ByShare, PART, UNKNOWN, plus};
use super::nodes::Nodes;
use super::span::{Ends, Form, NO_SPAN, Span};
use super::survey::Survey;
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER};

/// The most copies for which the bound of an `idx` around one gap looks at its length.
const MOST_TRIED_COPIES: i64 = 12;

impl Survey<'_> {
    /// Lists those that start in run `first`, after all others from there on.
    pub(super) const fn list_over_blocks(&mut self, first: usize) {
        let (runs, mut gaps) = (self.runs, 1);
        // Shorter blocks come first, since the bound of a block needs the spans within it.
        while first + 2 * gaps < runs.count && self.steps >= 0 {
            let (end, gap) = (first + gaps, runs.gap[first]);
            if runs.gap[end] == gap && runs.len[end] > 1 {
                self.list_chain(first, gaps, runs.len[end]);
            }
            if end + gaps + 1 < runs.count && runs.gap[end + 1] == gap {
                self.list_chain(first, gaps, runs.len[end] + runs.len[end + 1]);
            }
            (gaps, self.steps) = (gaps + 1, self.steps - 1);
        }
    }

    /// Lists each length of the chain whose block has a head and a tail of `ends` together.
    const fn list_chain(&mut self, first: usize, gaps: usize, ends: i64) {
        let (runs, abuts) = (self.runs, self.runs.len[first + gaps] == ends);
        // Through equal runs and gaps, a chain of single runs or of single gaps is no dearer. Only a
        // prefix may need a longer block, to carry its shift.
        let may_yield = first > 0 && self.prices.strided == self.prices.repeat;
        let yields_to = if may_yield && (gaps > 1 || !abuts) { self.even_to } else { 0 };
        self.steps -= 2;
        if yields_to + 1 == runs.count
            || !runs.same_interior(first, first + gaps + !abuts as usize, gaps)
        {
            return;
        }
        let root = if abuts { self.least_root(first, first + gaps) } else { NEVER };
        // Any one displacement of each copy gives the steps between them.
        let mut nodes = Nodes::new(self.prices, runs.first[first + 1]);
        // The tail is 0 until two copies meet at a gap.
        let (mut last, mut tail) = (first + gaps, 0);
        while self.has_steps(4) {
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
            if last <= yields_to {
                continue;
            }
            let form = if tail > 0 { Form::Fixed(gaps) } else { Form::Abutting(gaps) };
            let span = Span {
                head: Ends::only(ends - tail),
                tail: Ends::only(tail),
                ..Span::new(first, last, form)
            };
            let block = if tail > 0 {
                self.bound_fixed(&span, gaps)
            } else {
                self.bound_abutting(&span, gaps, root)
            };
            self.steps -= 14;
            self.add_nodes(&span, &nodes, block);
        }
        self.steps -= nodes.debt;
    }

    /// Stores a span with the cheapest node over some copies of a child that costs at least `child`.
    pub(super) const fn add_nodes(&mut self, span: &Span, nodes: &Nodes<'_>, child: ByShare) {
        let (regular, indexed) = (nodes.regular(), nodes.with_indices());
        if regular < indexed {
            self.add(&Span { node: regular, ..*span }, &plus(child, regular));
        }
        // Only a prefix of the list can have a shift to carry.
        if regular >= indexed || span.first == 0 {
            self.add(&Span { node: indexed, has_indices: true, ..*span }, &plus(child, indexed));
        }
        self.steps -= 5 + nodes.fit_count as i64;
    }

    /// Bounds the block of a chain with fixed ends, by its first copy and by its last.
    const fn bound_fixed(&mut self, span: &Span, gaps: usize) -> ByShare {
        let (len, first, last) = (&self.runs.len, span.first, span.last);
        let (head, tail, mut costs) = (span.head.least, span.tail.least, UNKNOWN);
        if tail <= len[last] {
            let (of_first, of_last) = ((head == len[first]) as usize, (tail == len[last]) as usize);
            let front = self.bounds.tree(first, first + gaps)[of_first];
            let back = self.bounds.tree(last - gaps, last)[(head == len[last - gaps]) as usize];
            costs[of_first][of_last] =
                max(front[(tail == len[first + gaps]) as usize], back[of_last]);
        }
        costs
    }

    /// Bounds the block of a chain whose copies abut. With a span as its root it costs at least `root`.
    const fn bound_abutting(&mut self, span: &Span, gaps: usize, root: Cost) -> ByShare {
        let (len, first, last) = (&self.runs.len, span.first, span.last);
        let (shared, mut costs) = (len[first + gaps], UNKNOWN);
        // What the two end runs have beyond the head and the tail.
        let spare = len[first] + len[last] - shared;
        let fits = [
            [spare > 1 && len[first] > 1 && len[last] > 1, spare > 0 && len[last] < shared],
            [spare > 0 && len[first] < shared, spare == 0],
        ];
        let front = self.bounds.children(first, first + gaps);
        let (back, mut i) = (self.bounds.children(last - gaps, last)[PART], 0);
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

    /// A bound for a span as the root of a block whose head and tail add up to run `last`.
    const fn least_root(&mut self, first: usize, last: usize) -> Cost {
        if self.prices.strc >= NEVER {
            return self.prices.con;
        }
        let (mut id, mut least) = (self.spans.between(first, last), NEVER);
        while id != NO_SPAN {
            let [bound, _, next] = self.spans.links[id];
            if bound < least {
                least = min(least, self.cost_as_root(&self.spans.get(id, first, last), bound));
                self.steps -= 6 + MOST_TRIED_COPIES * (last == first + 1) as i64;
            }
            (id, self.steps) = (next as usize, self.steps - 1);
        }
        least
    }

    /// A bound for a span whose ends add up to its last run. With any ends it is `bound`.
    const fn cost_as_root(&self, span: &Span, bound: Cost) -> Cost {
        let (prices, shared) = (self.prices, self.runs.len[span.last]);
        let spare = shared - span.head.least - span.tail.least;
        match span.form {
            Form::Pair if shared % 2 == 0 => bound,
            Form::Abutting(gaps) if self.runs.len[span.first + gaps] == shared => bound,
            Form::Pair | Form::Abutting(_) => NEVER,
            Form::Uneven => {
                let mut copies = 3;
                while copies < MOST_TRIED_COPIES && shared % copies != 0 {
                    copies += 1;
                }
                prices.plain(copies as u64)
            }
            _ if spare < 0 => NEVER,
            _ if spare == 0 || span.tail.is_free => bound,
            Form::Con(unit) if spare % unit == 0 && span.head.step + span.tail.step > 0 => {
                span.node + prices.lookups((spare / unit) as u64) + prices.con
            }
            _ => NEVER,
        }
    }
}
