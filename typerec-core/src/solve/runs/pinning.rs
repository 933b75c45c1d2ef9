//! Finding the heads to try for an abutting chain that follows a `con`.
//!
//! Such a chain could start anywhere in its first run, since the `con` can have any length.
//! *Sliding* the chain by one displacement makes its head longer and its tail shorter, and leaves
//! the cost of its node unchanged. If every piece that touches those cuts can follow, the chain
//! slides at no cost until some `con` or bucket is empty and can be dropped. So a chain needs
//! trying only where something stops it. Its head is then *pinned*.
//!
//! For example, let the block have inner runs of 4 and 4, and let its head and tail add up to 10:
//!
//! ```text
//! head h | 4 | 4 | tail 10 - h
//! ```
//!
//! With `h = 4`, a `vec` over `con(4)` may cover the first three runs. With `h = 6`, one may cover
//! the last three. Those spans can't follow a slide, so they pin the heads 4 and 6.
//!
//! A *walk* finds the pinned heads. It starts at a cut whose position is a function of `h`, and
//! tries each span as the next piece:
//!
//! - A `con` or a free end can have any length. It pins nothing, and the walk ends.
//! - A pair or an abutting chain slides along, so the walk goes on from its other end.
//! - Any other span allows only certain lengths, and each of them pins one head. So does the end of
//!   a run.
//!
//! "Pinned heads" in docs/internals/runs.md has the full argument.

use core::ops::Range;

use super::bounds::{PART, WHOLE};
use super::heads::{Affine, CandidateHeads};
use super::memo::{Answer, Query};
use super::span::{EndLengths, MAX_PARTS, NO_SPAN, RunSpan, SpanKind, SpanSummary};
use super::{BlockRef, PricedTree, RunSegment, RunSolver};
use crate::integers::{max, min};
use crate::records::record;
use crate::solve::prices::{Cost, NEVER, price};

/// The most pinned heads that are stored, for all blocks together.
pub(super) const MAX_PINNED_HEADS: usize = 4096;

/// The most pieces that the walks under way may have passed, in a block and in those around it.
///
/// Const evaluation has 128 stack frames. Each piece takes up to four, and the searches of blocks
/// within blocks take about 65.
const MAX_WALK_DEPTH: u8 = 14;

record! {
    /// A pinned head of a block, and the least cost of the block with that head.
    pub(super) struct PinnedHead {
        pub head: i64,
        pub cost: Cost,
    }
}

/// The direction of a walk through the pieces of a `strc`, and the end that it goes towards.
#[derive(Clone, Copy)]
pub(super) struct PinWalk {
    pub is_forward: bool,
    /// The run that holds that end of the `strc`.
    pub end_run: usize,
    /// How many displacements of that run the `strc` covers.
    pub end: Affine,
}

/// The cut that a walk has come to.
#[derive(Clone, Copy)]
pub(super) struct WalkCut {
    pub run: usize,
    /// How many displacements of the run the current piece covers.
    pub length: Affine,
    /// What the rest of the walk must cost less than.
    pub cap: Cost,
    /// How much more the pairs just passed cost than one `con` for each. The next span is of use
    /// only if it saves more than that.
    pub pair_surcharge: Cost,
    /// Whether the current piece is the first of the walk, and starts at an end of the `strc`.
    pub is_first_piece: bool,
}

impl RunSolver<'_> {
    /// Finds the pinned heads of the block of an abutting chain, which starts in run `first` and
    /// has `gaps` gaps. Returns a range of `pinned_heads`, with all those that cost less than
    /// `cap`.
    pub(super) const fn find_pinned_heads(
        &mut self,
        first: usize,
        gaps: usize,
        cap: Cost,
    ) -> Range<usize> {
        let (shared, con_piece) = (self.runs.len[first + gaps], price!(self.prices, con_piece));
        let most = min(self.runs.len[first], shared - 1);
        let segment = RunSegment { first, gaps, head: most, tail: shared };
        let (slot, mut cap) = (self.find(segment, Query::PinnedHeads), cap);
        if let Some(id) = slot.id {
            match self.memo[id].answer {
                Answer::PinnedHeads { from, to } if cap <= self.memo[id].cost => {
                    return from as usize..to as usize;
                }
                // Raise the cap by a good amount, so that this search is not repeated often.
                _ => cap = max(cap, self.memo[id].cost + con_piece),
            }
        }
        let sliding = self.cost_with_free_ends(first, gaps, cap);
        let mut heads = CandidateHeads::NONE;
        let head = Affine::head(1, most);
        self.seek_in_block(&mut heads, first, gaps, head, min(cap, sliding));

        // Solving a block may store the pinned heads of other blocks. To keep those of this block
        // contiguous, they are stored afterwards.
        let (mut costs, mut kept, mut i) = (heads.found, 0, 0);
        while i < heads.count && self.scan.spend(2) {
            let head = heads.found[i];
            let block = RunSegment { head, tail: shared - head, ..segment };
            if let Some(PricedTree { cost, .. }) = self.solve(block, false, min(cap, sliding)) {
                (heads.found[kept], costs[kept], kept) = (head, cost, kept + 1);
            }
            i += 1;
        }
        let (from, mut i) = (self.pinned_count, 0);
        if heads.has_overflowed || from + kept > MAX_PINNED_HEADS {
            self.scan.note_untried(self.prices.least_strc());
        }
        while i < kept && self.pinned_count < MAX_PINNED_HEADS {
            self.pinned_heads[self.pinned_count] =
                PinnedHead { head: heads.found[i], cost: costs[i] };
            (self.pinned_count, i) = (self.pinned_count + 1, i + 1);
        }
        self.scan.steps -= 12 + kept as i64;
        let answer = Answer::PinnedHeads { from: from as u16, to: self.pinned_count as u16 };
        // If the tree with free ends was the limit, a higher cap would find no more heads.
        self.store(slot, if sliding <= cap { NEVER } else { cap }, answer);
        from..self.pinned_count
    }

    /// The cost of a block as its inner runs between two `con`s, or with each run as a bucket. It
    /// may be too high if it is not below `cap`.
    ///
    /// Such a tree fits every head, so a pinned head is of use only with a cheaper tree.
    const fn cost_with_free_ends(&mut self, first: usize, gaps: usize, cap: Cost) -> Cost {
        let (prices, len) = (self.prices, &self.runs.len);
        let ends = 2 * price!(prices, con_piece);
        let in_buckets = price!(prices, idxbuc(gaps as Cost + 1)) + prices.con;
        if gaps == 1 {
            let two_buckets = price!(prices, vecbuc(2)) + prices.con;
            return min(prices.least_strc(), min(in_buckets, two_buckets));
        }
        let (head, tail) = (len[first + 1], len[first + gaps - 1]);
        let inner = RunSegment { first: first + 1, gaps: gaps - 2, head, tail };
        let between_cons = match self.solve(inner, false, min(cap, in_buckets) - ends) {
            // If the inner runs are a `strc` already, the two `con`s join it.
            Some(PricedTree { cost, tree: BlockRef::Memo(id) })
                if self.memo[id as usize].has_pieces() =>
            {
                cost + ends
            }
            Some(PricedTree { cost, .. }) => cost + ends + price!(prices, strc(1)),
            None => NEVER,
        };
        min(between_cons, in_buckets)
    }

    /// Adds the heads that are pinned from within a block, which must cost less than `cap`.
    const fn seek_in_block(
        &mut self,
        heads: &mut CandidateHeads,
        first: usize,
        gaps: usize,
        head: Affine,
        cap: Cost,
    ) {
        let last = first + gaps;
        let tail = head.rest_of(self.runs.len[last]);
        let forward = PinWalk { is_forward: true, end_run: last, end: tail };
        let cut =
            WalkCut { run: first, length: head, cap, pair_surcharge: 0, is_first_piece: true };
        // The root is a span.
        let mut id = self.scan.spans.between(first, last);
        while id != NO_SPAN && self.scan.spend(4) {
            let SpanSummary { bound, next, .. } = self.scan.spans.summaries[id];
            let span = self.scan.spans.get(id, first, last);
            match span.kind {
                _ if bound >= cap => {}
                SpanKind::Uneven => self.seek_in_uneven_root(heads, head, self.runs.len[last], cap),
                _ => self.seek_in_span(heads, &forward, &cut, &span, bound, NEVER),
            }
            id = next as usize;
        }
        // The root is a `strc`. Walk inwards from each of its ends.
        let cut = WalkCut { cap: cap - self.prices.strc, ..cut };
        self.seek_in_next(heads, &forward, &cut);
        let backward = PinWalk { is_forward: false, end_run: first, end: head };
        self.seek_in_next(heads, &backward, &WalkCut { run: last, length: tail, ..cut });
    }

    /// Adds the heads at which a block of `len` displacements with one gap is an uneven pair that
    /// costs less than `cap`.
    const fn seek_in_uneven_root(
        &mut self,
        heads: &mut CandidateHeads,
        head: Affine,
        len: i64,
        cap: Cost,
    ) {
        let mut copies = 3;
        while copies <= min(len, MAX_PARTS)
            && self.scan.steps >= 0
            && self.prices.plain(copies as u64) < cap
        {
            if len % copies == 0 {
                // The head can be any number of copies, at the same cost.
                let unit = len / copies;
                self.seek_in_ends(heads, head, EndLengths::stepping(unit, unit, 0), 1);
            }
            (copies, self.scan.steps) = (copies + 1, self.scan.steps - 4);
        }
    }

    /// Goes on from the far end of a piece, which `cut` describes.
    pub(super) const fn seek_after(
        &mut self,
        heads: &mut CandidateHeads,
        walk: &PinWalk,
        cut: &WalkCut,
    ) {
        let len = self.runs.len[cut.run];
        self.scan.steps -= 8;
        let Some(length) = cut.length.within(len) else { return };
        if cut.run == walk.end_run {
            // A piece that reaches from end to end does not count: it is cheaper as the root.
            heads.may_get_stuck |= !cut.is_first_piece;
            return heads.add_equal(length, walk.end);
        }
        // The piece ends with its run, or else the next piece takes the rest of the run.
        heads.add(length, len);
        let Some(length) = length.rest_of(len).within(len) else { return };
        if self.walk_depth == MAX_WALK_DEPTH {
            // The stack allows no longer walk, so every head is tried.
            self.scan.steps -= heads.add_all(length);
            return;
        }
        self.walk_depth += 1;
        self.seek_in_next(heads, walk, &WalkCut { length, is_first_piece: false, ..*cut });
        self.walk_depth -= 1;
    }

    /// Tries each span as the piece that starts at `cut`.
    const fn seek_in_next(&mut self, heads: &mut CandidateHeads, walk: &PinWalk, cut: &WalkCut) {
        let (prices, mut far) = (self.prices, cut.run);
        while far != walk.end_run && self.scan.spend(2) {
            far = if walk.is_forward { far + 1 } else { far - 1 };
            let (first, last) = if walk.is_forward { (cut.run, far) } else { (far, cut.run) };
            let mut id = self.scan.spans.between(first, last);
            let rest = if id == NO_SPAN { 0 } else { self.least_rest(walk, far) };
            let cut = WalkCut { cap: cut.cap - prices.per_piece, ..*cut };
            while id != NO_SPAN && self.scan.steps >= 0 {
                let SpanSummary { bound, margin, next } = self.scan.spans.summaries[id];
                if margin > 0 && bound + rest < cut.cap {
                    let span = self.scan.spans.get(id, first, last);
                    // If its near end adds this much, a `con` or its replacement is no dearer.
                    let con_piece = price!(prices, con_piece);
                    let most =
                        if margin < con_piece { margin } else { con_piece } - cut.pair_surcharge;
                    if most > 0 || matches!(span.kind, SpanKind::Abutting(_)) {
                        self.seek_in_span(heads, walk, &cut, &span, bound, most);
                    }
                    self.scan.steps -= 1;
                }
                (id, self.scan.steps) = (next as usize, self.scan.steps - 1);
            }
        }
    }

    /// Adds the heads that one span pins, or walks past it if it slides. `bound` is its lower
    /// bound, and its near end must add less than `most` to its cost.
    const fn seek_in_span(
        &mut self,
        heads: &mut CandidateHeads,
        walk: &PinWalk,
        cut: &WalkCut,
        span: &RunSpan,
        bound: Cost,
        most: Cost,
    ) {
        let (prices, far) = (self.prices, if walk.is_forward { span.last } else { span.first });
        self.scan.steps -= 4;
        match span.kind {
            SpanKind::Pair => {
                let (cap, pair_surcharge) = (cut.cap - bound, cut.pair_surcharge + span.node);
                self.seek_after(heads, walk, &WalkCut { run: far, cap, pair_surcharge, ..*cut });
            }
            SpanKind::Uneven if prices.uneven_can_pay() => {
                self.seek_in_uneven(heads, walk, cut, span)
            }
            SpanKind::Uneven => {}
            SpanKind::Abutting(gaps) => self.seek_in_chain(heads, walk, cut, span, gaps, bound),
            _ => {
                let ends = if walk.is_forward { span.head } else { span.tail };
                if !ends.is_free {
                    let cap = cut.cap - self.least_rest(walk, far) - span.node - prices.con;
                    self.seek_in_ends(heads, cut.length, ends, min(most, cap));
                }
            }
        }
    }

    /// Adds the heads that the block of another abutting chain pins, and walks past that chain.
    const fn seek_in_chain(
        &mut self,
        heads: &mut CandidateHeads,
        walk: &PinWalk,
        cut: &WalkCut,
        span: &RunSpan,
        gaps: usize,
        bound: Cost,
    ) {
        let (prices, far) = (self.prices, if walk.is_forward { span.last } else { span.first });
        let (shared, cap) =
            (self.runs.len[span.first + gaps], cut.cap - self.least_rest(walk, far) - span.node);
        self.scan.steps -= 6;
        let Some(near) = cut.length.within(shared - 1) else { return };
        let Some(length) = near.rest_of(shared).within(self.runs.len[far]) else { return };
        let head = if walk.is_forward { length.rest_of(shared) } else { length };
        let Range { start: mut i, end } = self.find_pinned_heads(span.first, gaps, cap);
        self.scan.steps -= 2 * (end - i) as i64;
        while i < end {
            if self.pinned_heads[i].cost < cap {
                heads.add(head, self.pinned_heads[i].head);
            }
            i += 1;
        }
        // Without buckets, a block that slides has a `strc`. If it has one gap, the runs that the chain
        // passes are evenly spaced, and can be one child between two `con`s.
        // A lower bound for the chain if it slides. Without buckets, its block then needs a `strc`.
        let sliding =
            if prices.extended { bound } else { max(bound, span.node + prices.least_strc()) };
        // If that block has one gap, the inner runs of the chain are evenly spaced. One piece for
        // them, between two `con`s, may then be no dearer.
        let is_dominated =
            !prices.extended && gaps == 1 && prices.strided + prices.con <= span.node + prices.strc;
        if sliding - span.node < cap && !is_dominated {
            heads.may_get_stuck |= prices.extended;
            self.seek_after(
                heads,
                walk,
                &WalkCut { run: far, length, cap: cut.cap - sliding, pair_surcharge: 0, ..*cut },
            );
        }
    }

    /// Walks past an uneven pair, whose head and tail are in the ratio of its copies.
    const fn seek_in_uneven(
        &mut self,
        heads: &mut CandidateHeads,
        walk: &PinWalk,
        cut: &WalkCut,
        span: &RunSpan,
    ) {
        let far = if walk.is_forward { span.last } else { span.first };
        let (cap, pair_surcharge) =
            (cut.cap - span.node - self.prices.con, cut.pair_surcharge + span.node);
        // First find the pinned lengths of the far end, with that length as the unknown.
        let (mut ends, length) = (CandidateHeads::NONE, Affine::head(1, self.runs.len[far]));
        self.seek_after(
            &mut ends,
            walk,
            &WalkCut { run: far, length, cap, pair_surcharge, ..*cut },
        );
        if ends.may_get_stuck || ends.has_overflowed {
            // The pair slides only by whole copies, so it may get stuck before anything is empty.
            heads.may_get_stuck = true;
            self.scan.steps -= heads.add_all(cut.length);
            return;
        }
        // For each pinned far end and each number of copies in it, add the near ends that fit.
        let (most, mut i) = (self.most_uneven(), 0);
        while i < ends.count {
            let (end, mut copies) = (ends.found[i], 1);
            while copies < most && copies <= end && self.scan.spend(1) {
                if end % copies == 0 {
                    // Each copy is given a cost of 1, so that the cap limits the number of copies.
                    let near = EndLengths::stepping(end / copies, end / copies, 1);
                    self.seek_in_ends(heads, cut.length, near, most - copies);
                }
                copies += 1;
            }
            (i, self.scan.steps) = (i + 1, self.scan.steps - 1);
        }
    }

    /// A lower bound for the pieces from any cut in `run` to the end of the walk.
    const fn least_rest(&mut self, walk: &PinWalk, run: usize) -> Cost {
        if run == walk.end_run {
            return 0;
        }
        self.scan.steps -= 3;
        let (bounds, end) = (&mut self.scan.bounds, walk.end_run);
        let ([a, b], [c, d]) = if walk.is_forward {
            (bounds.pieces_bound(run, end)[PART], bounds.pieces_bound(run + 1, end)[WHOLE])
        } else {
            let (inside, before) =
                (bounds.pieces_bound(end, run), bounds.pieces_bound(end, run - 1));
            ([inside[PART][PART], inside[WHOLE][PART]], [before[PART][WHOLE], before[WHOLE][WHOLE]])
        };
        let (a, c) = (if a < b { a } else { b }, if c < d { c } else { d });
        if a < c { a } else { c }
    }

    /// Adds each head at which `length` is one of `ends`, and adds less than `cap` to the cost.
    const fn seek_in_ends(
        &mut self,
        heads: &mut CandidateHeads,
        length: Affine,
        ends: EndLengths,
        cap: Cost,
    ) {
        let (mut value, mut parts, most) = (ends.least, 0, length.greatest());
        while parts * ends.step_cost < cap && parts < MAX_PARTS && value <= most {
            heads.add(length, value);
            parts += 1;
            if ends.step == 0 || most - value < ends.step {
                break;
            }
            value += ends.step;
        }
        self.scan.steps -= 2 + 3 * parts;
    }
}
