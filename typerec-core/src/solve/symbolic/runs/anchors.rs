//! The heads to try for a chain of abutting blocks that follows a `con`.
//!
//! Such a chain can start anywhere in its run. If nothing held it in place, it could slide until some
//! `con` or bucket is empty. So only *anchored* heads are tried: those that a span fixes, directly or
//! through spans that slide along. "Anchors" in docs/runs.md has the argument.

use super::amount::{Amount, Heads};
use super::blocks::{Content, Goal};
use super::bounds::{PART, WHOLE};
use super::span::{Ends, Form, MOST_PARTS, NO_SPAN, Span};
use super::{Child, Search, Segment};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER};

/// The most anchored heads that are kept, of all blocks together.
pub(super) const MAX_ANCHORS: usize = 4096;

/// The most children that walks have passed at one time, in a block and in those around it. Each takes
/// up to four frames, and the searches of blocks within blocks about 65. Const evaluation has 128.
const MOST_PASSED: u8 = 14;

/// A walk through the children of a `strc`, from a cut towards one end.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub is_forward: bool,
    /// The run with that end, and how much of it the `strc` holds.
    pub end_run: usize,
    pub end: Amount,
}

/// Where a walk has come to.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub run: usize,
    /// How much of the run the child at hand takes.
    pub amount: Amount,
    /// What the rest of the walk must cost less than.
    pub cap: Cost,
    /// By how much the pairs just before cost more than one `con` for each.
    pub handicap: Cost,
    /// Whether the child at hand is the first of the walk, at the other end of the `strc`.
    pub is_end: bool,
}

impl Search<'_> {
    /// The range of `anchors` with the anchored heads of the first block of a chain, and their costs.
    /// It has all that cost less than `cap`.
    pub(super) const fn anchors_of(
        &mut self,
        first: usize,
        gaps: usize,
        cap: Cost,
    ) -> (usize, usize) {
        let (shared, con) = (self.runs.len[first + gaps], self.prices.piece + self.prices.con);
        let most = min(self.runs.len[first], shared - 1);
        let segment = Segment { first, gaps, head: most, tail: shared };
        let (place, mut cap) = (self.find(segment, Goal::Anchors), cap);
        if let Some(id) = place.id {
            match self.blocks[id].content {
                Content::Anchors { from, to } if cap <= self.blocks[id].cost => {
                    return (from as usize, to as usize);
                }
                // A cap that rises by little would have this search repeated often.
                _ => cap = max(cap, self.blocks[id].cost + con),
            }
        }
        let sliding = self.cost_with_free_ends(first, gaps, cap);
        let mut heads = Heads::NONE;
        let head = Amount::head(1, most);
        self.seek_in_block(&mut heads, first, gaps, head, min(cap, sliding));

        // Searching a block may list the anchors of others, so those of this one are stored afterwards.
        let (mut costs, mut kept, mut i) = (heads.found, 0, 0);
        while i < heads.count && self.survey.has_steps(2) {
            let head = heads.found[i];
            let block = Segment { head, tail: shared - head, ..segment };
            if let Some((cost, _)) = self.solve(block, false, min(cap, sliding)) {
                (heads.found[kept], costs[kept], kept) = (head, cost, kept + 1);
            }
            i += 1;
        }
        let (from, mut i) = (self.anchor_count, 0);
        if heads.is_full || from + kept > MAX_ANCHORS {
            self.survey.omit(self.prices.least_strc());
        }
        while i < kept && self.anchor_count < MAX_ANCHORS {
            self.anchors[self.anchor_count] = [heads.found[i], costs[i]];
            (self.anchor_count, i) = (self.anchor_count + 1, i + 1);
        }
        self.survey.steps -= 12 + kept as i64;
        let content = Content::Anchors { from: from as u16, to: self.anchor_count as u16 };
        self.store(place, if sliding <= cap { NEVER } else { cap }, content);
        (from, self.anchor_count)
    }

    /// What a block costs between two `con`s or as buckets, if that is below `cap`. Such a tree fits
    /// every head and slides, so an anchor is of use only in one that is cheaper.
    const fn cost_with_free_ends(&mut self, first: usize, gaps: usize, cap: Cost) -> Cost {
        let (prices, len) = (self.prices, &self.runs.len);
        let ends = 2 * (prices.piece + prices.con);
        let in_buckets = prices.idxbuc + (gaps as Cost + 1) * prices.piece + prices.con;
        if gaps == 1 {
            let two_buckets = prices.vecbuc + 2 * prices.lookup + prices.con;
            return min(prices.least_strc(), min(in_buckets, two_buckets));
        }
        let (head, tail) = (len[first + 1], len[first + gaps - 1]);
        let inner = Segment { first: first + 1, gaps: gaps - 2, head, tail };
        let between_cons = match self.solve(inner, false, min(cap, in_buckets) - ends) {
            Some((cost, Child::Block(id))) if self.blocks[id as usize].has_pieces() => cost + ends,
            Some((cost, _)) => cost + ends + prices.strc + prices.piece,
            None => NEVER,
        };
        min(between_cons, in_buckets)
    }

    /// Seeks the anchors within a block that must cost less than `cap`.
    const fn seek_in_block(
        &mut self,
        heads: &mut Heads,
        first: usize,
        gaps: usize,
        head: Amount,
        cap: Cost,
    ) {
        let last = first + gaps;
        let tail = head.rest_of(self.runs.len[last]);
        let forward = Walk { is_forward: true, end_run: last, end: tail };
        let cut = Cut { run: first, amount: head, cap, handicap: 0, is_end: true };
        let mut id = self.survey.spans.between(first, last);
        while id != NO_SPAN && self.survey.has_steps(4) {
            let [bound, _, next] = self.survey.spans.links[id];
            let span = self.survey.spans.get(id, first, last);
            match span.form {
                _ if bound >= cap => {}
                Form::Uneven => self.seek_in_parts(heads, head, self.runs.len[last], cap),
                _ => self.seek_in_span(heads, &forward, &cut, &span, bound, NEVER),
            }
            id = next as usize;
        }
        let cut = Cut { cap: cap - self.prices.strc, ..cut };
        self.seek_in_next(heads, &forward, &cut);
        let backward = Walk { is_forward: false, end_run: first, end: head };
        self.seek_in_next(heads, &backward, &Cut { run: last, amount: tail, ..cut });
    }

    /// Seeks the heads at which a block with one gap and `len` displacements is an `idx` below `cap`.
    const fn seek_in_parts(&mut self, heads: &mut Heads, head: Amount, len: i64, cap: Cost) {
        let mut copies = 3;
        while copies <= min(len, MOST_PARTS)
            && self.survey.steps >= 0
            && self.prices.plain(copies as u64) < cap
        {
            if len % copies == 0 {
                // The head can be any number of copies, at the same cost.
                let unit = len / copies;
                self.seek_in_ends(heads, head, Ends::stepping(unit, unit, 0), 1);
            }
            (copies, self.survey.steps) = (copies + 1, self.survey.steps - 4);
        }
    }

    /// Seeks anchors past the end of a child.
    pub(super) const fn seek_after(&mut self, heads: &mut Heads, walk: &Walk, cut: &Cut) {
        let len = self.runs.len[cut.run];
        self.survey.steps -= 8;
        let Some(amount) = cut.amount.within(len) else { return };
        if cut.run == walk.end_run {
            // The only child of a `strc` is cheaper as the root.
            heads.may_slide |= !cut.is_end;
            return heads.add_equal(amount, walk.end);
        }
        heads.add(amount, len);
        let Some(amount) = amount.rest_of(len).within(len) else { return };
        if self.passed == MOST_PASSED {
            self.survey.steps -= heads.add_all(amount);
            return;
        }
        self.passed += 1;
        self.seek_in_next(heads, walk, &Cut { amount, is_end: false, ..*cut });
        self.passed -= 1;
    }

    /// Seeks anchors in each span that can be the next child.
    const fn seek_in_next(&mut self, heads: &mut Heads, walk: &Walk, cut: &Cut) {
        let (prices, mut far) = (self.prices, cut.run);
        while far != walk.end_run && self.survey.has_steps(2) {
            far = if walk.is_forward { far + 1 } else { far - 1 };
            let (first, last) = if walk.is_forward { (cut.run, far) } else { (far, cut.run) };
            let mut id = self.survey.spans.between(first, last);
            let rest = if id == NO_SPAN { 0 } else { self.least_rest(walk, far) };
            let cut = Cut { cap: cut.cap - prices.piece, ..*cut };
            while id != NO_SPAN && self.survey.steps >= 0 {
                let [bound, margin, next] = self.survey.spans.links[id];
                if margin > 0 && bound + rest < cut.cap {
                    let span = self.survey.spans.get(id, first, last);
                    // Past that, a `con` takes the further copies for less.
                    let con = prices.piece + prices.con;
                    let most = if margin < con { margin } else { con } - cut.handicap;
                    if most > 0 || matches!(span.form, Form::Abutting(_)) {
                        self.seek_in_span(heads, walk, &cut, &span, bound, most);
                    }
                    self.survey.steps -= 1;
                }
                (id, self.survey.steps) = (next as usize, self.survey.steps - 1);
            }
        }
    }

    /// Seeks anchors in a span, and past it if it can slide. Its near end must add less than `most`.
    const fn seek_in_span(
        &mut self,
        heads: &mut Heads,
        walk: &Walk,
        cut: &Cut,
        span: &Span,
        bound: Cost,
        most: Cost,
    ) {
        let (prices, far) = (self.prices, if walk.is_forward { span.last } else { span.first });
        self.survey.steps -= 4;
        match span.form {
            Form::Pair => {
                let (cap, handicap) = (cut.cap - bound, cut.handicap + span.node);
                self.seek_after(heads, walk, &Cut { run: far, cap, handicap, ..*cut });
            }
            Form::Uneven if prices.uneven_can_pay() => self.seek_in_uneven(heads, walk, cut, span),
            Form::Uneven => {}
            Form::Abutting(gaps) => self.seek_in_chain(heads, walk, cut, span, gaps, bound),
            _ => {
                let ends = if walk.is_forward { span.head } else { span.tail };
                if !ends.is_free {
                    let cap = cut.cap - self.least_rest(walk, far) - span.node - prices.con;
                    self.seek_in_ends(heads, cut.amount, ends, min(most, cap));
                }
            }
        }
    }

    /// Seeks anchors in the block of a chain whose copies abut, and past the chain.
    const fn seek_in_chain(
        &mut self,
        heads: &mut Heads,
        walk: &Walk,
        cut: &Cut,
        span: &Span,
        gaps: usize,
        bound: Cost,
    ) {
        let (prices, far) = (self.prices, if walk.is_forward { span.last } else { span.first });
        let (shared, cap) =
            (self.runs.len[span.first + gaps], cut.cap - self.least_rest(walk, far) - span.node);
        self.survey.steps -= 6;
        let Some(near) = cut.amount.within(shared - 1) else { return };
        let Some(amount) = near.rest_of(shared).within(self.runs.len[far]) else { return };
        let head = if walk.is_forward { amount.rest_of(shared) } else { amount };
        let (mut i, end) = self.anchors_of(span.first, gaps, cap);
        self.survey.steps -= 2 * (end - i) as i64;
        while i < end {
            if self.anchors[i][1] < cap {
                heads.add(head, self.anchors[i][0]);
            }
            i += 1;
        }
        // Without buckets, a block that slides has a `strc`. If it has one gap, the runs that the chain
        // passes are evenly spaced, and can be one child between two `con`s.
        let sliding =
            if prices.extended { bound } else { max(bound, span.node + prices.least_strc()) };
        let yields =
            !prices.extended && gaps == 1 && prices.strided + prices.con <= span.node + prices.strc;
        if sliding - span.node < cap && !yields {
            heads.may_slide |= prices.extended;
            self.seek_after(
                heads,
                walk,
                &Cut { run: far, amount, cap: cut.cap - sliding, handicap: 0, ..*cut },
            );
        }
    }

    /// Seeks anchors past an `idx` around a gap, whose ends are in the ratio of its copies.
    const fn seek_in_uneven(&mut self, heads: &mut Heads, walk: &Walk, cut: &Cut, span: &Span) {
        let far = if walk.is_forward { span.last } else { span.first };
        let (cap, handicap) = (cut.cap - span.node - self.prices.con, cut.handicap + span.node);
        // The walk goes on with the far end as its unknown, in place of the head.
        let (mut ends, amount) = (Heads::NONE, Amount::head(1, self.runs.len[far]));
        self.seek_after(&mut ends, walk, &Cut { run: far, amount, cap, handicap, ..*cut });
        if ends.may_slide || ends.is_full {
            // It slides only in steps of whole copies, and so may stop before anything is empty.
            heads.may_slide = true;
            self.survey.steps -= heads.add_all(cut.amount);
            return;
        }
        let (most, mut i) = (self.most_uneven(), 0);
        while i < ends.count {
            let (end, mut copies) = (ends.found[i], 1);
            while copies < most && copies <= end && self.survey.has_steps(1) {
                if end % copies == 0 {
                    // Here each copy counts 1, against the most that the `idx` may have.
                    let near = Ends::stepping(end / copies, end / copies, 1);
                    self.seek_in_ends(heads, cut.amount, near, most - copies);
                }
                copies += 1;
            }
            (i, self.survey.steps) = (i + 1, self.survey.steps - 1);
        }
    }

    /// A bound for the children from a cut in a run to the end of a walk.
    const fn least_rest(&mut self, walk: &Walk, run: usize) -> Cost {
        if run == walk.end_run {
            return 0;
        }
        self.survey.steps -= 3;
        let (bounds, end) = (&mut self.survey.bounds, walk.end_run);
        let ([a, b], [c, d]) = if walk.is_forward {
            (bounds.children(run, end)[PART], bounds.children(run + 1, end)[WHOLE])
        } else {
            let (inside, before) = (bounds.children(end, run), bounds.children(end, run - 1));
            ([inside[PART][PART], inside[WHOLE][PART]], [before[PART][WHOLE], before[WHOLE][WHOLE]])
        };
        let (a, c) = (if a < b { a } else { b }, if c < d { c } else { d });
        if a < c { a } else { c }
    }

    /// Adds the head for each of some ends that adds less than `cap`.
    const fn seek_in_ends(&mut self, heads: &mut Heads, amount: Amount, ends: Ends, cap: Cost) {
        let (mut value, mut parts, most) = (ends.least, 0, amount.greatest());
        while parts * ends.each < cap && parts < MOST_PARTS && value <= most {
            heads.add(amount, value);
            parts += 1;
            if ends.step == 0 || most - value < ends.step {
                break;
            }
            value += ends.step;
        }
        self.survey.steps -= 2 + 3 * parts;
    }
}
