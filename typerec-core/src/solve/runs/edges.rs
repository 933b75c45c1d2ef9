//! Trying spans as edges of the shortest path, that is, as pieces of a `strc`.
//!
//! One span stands for many edges, one for each head and tail. Few of them need trying:
//!
//! | Span | Starts | Ends |
//! |---|---|---|
//! | Over a `con`, with independent ends | At a vertex, or after a `con` with its least head | At each tail that adds less than a `con` would |
//! | A chain with fixed ends | At its one head | At its one tail |
//! | A pair or an uneven pair | At a vertex | Where its head decides |
//! | An abutting chain | At a vertex, or at a [pinned head](super::pinning) | Where its head decides |
//!
//! Take an `idx` over `con(4)` whose first run has 9 displacements, with a vertex after the first
//! of them. The `idx` can start at that vertex with a head of 8, for one more lookup. Or it can
//! keep its least head of 4 and leave the other 4 to a `con`. The cheaper way is taken.
//!
//! "The path" in docs/internals/runs.md argues that the other edges are never needed.

use core::ops::Range;

use super::heads::{Affine, CandidateHeads};
use super::path::{PathSearch, Route, RunVertex};
use super::pinning::{PinWalk, PinnedHead, WalkCut};
use super::span::{EndLengths, MAX_PARTS, NO_SPAN, RunSpan, SpanKind, SpanSummary};
use super::{BlockRef, PricedTree, RunSegment, RunSolver};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER, price};

impl RunSolver<'_> {
    /// Tries the spans that end in the current run. The bounds rule out most first runs, without a
    /// look at their spans.
    pub(super) const fn try_spans(&mut self, path: &mut PathSearch) {
        let (last, mut first) = (path.run, path.segment.first);
        let ends_inside_run = path.exit.position < self.runs.position[last + 1];
        while first < last && self.scan.steps >= 0 {
            let [part, whole] = path.cheapest[first];
            if part < NEVER && self.scan.spans.last_runs[first] & 1 << last != 0 {
                let (known, inside) = (path.exit.cost, path.inside_cap - self.prices.per_piece);
                let exit = if known < path.exit_cap { known } else { path.exit_cap }
                    - self.prices.per_piece;
                // What the span and the pieces before it must cost less than, by its coverage of
                // the last run.
                let (to_part, to_whole) = if ends_inside_run {
                    (if inside < exit { exit } else { inside }, 0)
                } else {
                    (inside, exit)
                };
                // The cap is the greatest allowance among the four coverages whose bound is below
                // theirs.
                let [[a, b], [c, d]] = self.scan.bounds.spans(first, last);
                let (from_part, from_whole) =
                    ([to_part - part, to_whole - part], [to_part - whole, to_whole - whole]);
                let mut cap = if a < from_part[0] { from_part[0] } else { 0 };
                cap = if b < from_part[1] && cap < from_part[1] { from_part[1] } else { cap };
                cap = if c < from_whole[0] && cap < from_whole[0] { from_whole[0] } else { cap };
                cap = if d < from_whole[1] && cap < from_whole[1] { from_whole[1] } else { cap };
                if cap > 0 {
                    self.try_spans_from(path, first, cap);
                }
                self.scan.steps -= 1;
            }
            (first, self.scan.steps) = (first + 1, self.scan.steps - 1);
        }
        self.scan.spend(0);
    }

    /// Tries the spans from run `first` to the current run whose lower bounds are below `cap`.
    const fn try_spans_from(&mut self, path: &mut PathSearch, first: usize, cap: Cost) {
        let mut id = self.scan.spans.between(first, path.run);
        self.scan.steps -= 2;
        while id != NO_SPAN && self.scan.steps >= 0 {
            let SpanSummary { bound, margin, next } = self.scan.spans.summaries[id];
            if bound < cap && margin > 0 {
                let span = &self.scan.spans.get(id, first, path.run);
                match span.kind {
                    SpanKind::Con(_) | SpanKind::Indexed | SpanKind::Strided(_) => {
                        self.try_over_con(path, span)
                    }
                    SpanKind::Fixed(gaps) => {
                        let (head, tail) = (span.head.least, span.tail.least);
                        self.try_block(path, span, bound, RunSegment { first, gaps, head, tail });
                    }
                    SpanKind::Pair | SpanKind::Uneven | SpanKind::Abutting(_) => {
                        self.try_sliding(path, span, bound)
                    }
                }
                self.scan.steps -= 2;
            }
            (id, self.scan.steps) = (next as usize, self.scan.steps - 1);
        }
    }

    /// Tries a span over a `con` of a known length, from its best start to each useful tail.
    const fn try_over_con(&mut self, path: &mut PathSearch, span: &RunSpan) {
        let (run_start, exit) = (self.runs.position[path.run], path.exit.position);
        let (available, EndLengths { least: mut tail, step, step_cost, is_free }) =
            (exit - run_start, span.tail);
        if tail > available {
            return;
        }
        let (mut best, margin) = self.best_start(path, span);
        if best.cost < path.exit.cost && best.cost < path.exit_cap {
            self.offer(
                path,
                RunVertex { position: exit, cost: best.cost + span.tail.extra(available), ..best },
            );
        }
        best.has_free_tail = is_free;
        // Once a longer tail adds as much as a `con`, the least tail and a `con` are no dearer.
        // Once it adds the margin, the span's replacement is no dearer.
        let con_piece = price!(self.prices, con_piece);
        let (cap, mut parts) = (best.cost + if margin < con_piece { margin } else { con_piece }, 0);
        while tail < available && (parts == 0 || best.cost < cap) && best.cost < path.inside_cap {
            self.offer(path, RunVertex { position: run_start + tail, ..best });
            (parts, self.scan.steps) = (parts + 1, self.scan.steps - 1);
            if best.has_free_tail
                || step == 0
                || available - tail < step
                || parts == MAX_PARTS
                || self.scan.steps < 0
            {
                return;
            }
            (tail, best.cost) = (tail + step, best.cost + step_cost);
        }
    }

    /// Finds the cheapest start for a span over a `con`. Returns the vertex after the span, priced
    /// for its least tail and without a position, and the margin that its head leaves.
    const fn best_start(&mut self, path: &PathSearch, span: &RunSpan) -> (RunVertex, Cost) {
        let (con_piece, EndLengths { least, step, step_cost, is_free }) =
            (price!(self.prices, con_piece), span.head);
        let latest = self.runs.position[span.first + 1] - least;
        let (mut i, end) = (path.first_vertex[span.first], path.first_vertex[span.first + 1]);
        let (mut best, mut margin) =
            (RunVertex { cost: NEVER, child: BlockRef::of(span), ..RunVertex::START }, 0);
        self.scan.steps -= 3 + (end - i) as i64;
        while i < end {
            let RunVertex { position, cost, has_free_tail, .. } = self.vertices[i];
            let (available, fill) = (latest - position, if has_free_tail { 0 } else { con_piece });
            let extra = match available {
                0 => 0,
                1.. if is_free => 0,
                1.. if step > 0 && available % step == 0 && available / step < MAX_PARTS => {
                    available / step * step_cost
                }
                _ => NEVER,
            };
            // Either the head grows back to the vertex, or a `con` or a free tail fills the
            // distance.
            let head_grows = extra <= fill && extra < span.margin;
            let cost = cost + if head_grows { extra } else { fill } + span.node + con_piece;
            if available >= 0 && cost < best.cost {
                (best.cost, best.previous) = (cost, i);
                (best.start, margin) = if head_grows {
                    (position, span.margin - extra)
                } else {
                    (latest, span.margin)
                };
            }
            i += 1;
        }
        (best, margin)
    }

    /// Tries a span whose tail depends on its head. It can start at each vertex of its first run,
    /// and an abutting chain also at each pinned head.
    const fn try_sliding(&mut self, path: &mut PathSearch, span: &RunSpan, bound: Cost) {
        if matches!(span.kind, SpanKind::Uneven) && !self.prices.uneven_can_pay() {
            return;
        }
        let cap = if path.inside_cap < path.exit_cap { path.exit_cap } else { path.inside_cap };
        let (mut previous, con_piece) =
            (path.first_vertex[span.first], price!(self.prices, con_piece));
        // The least cost of reaching a position in the first run that is not a vertex.
        let mut anywhere = NEVER;
        while previous < path.first_vertex[span.first + 1] && self.scan.steps >= 0 {
            let RunVertex { position, cost, has_free_tail, .. } = self.vertices[previous];
            let (head, filled) = (
                self.runs.position[span.first + 1] - position,
                cost + if has_free_tail { 0 } else { con_piece },
            );
            match span.kind {
                _ if cost + self.prices.per_piece + bound >= cap => {}
                SpanKind::Abutting(gaps) => self.try_head(path, span, bound, gaps, head),
                _ => self.try_around_gap(path, span, previous, head),
            }
            anywhere = if filled < anywhere { filled } else { anywhere };
            (previous, self.scan.steps) = (previous + 1, self.scan.steps - 2);
        }
        let (spent, known) = (anywhere + self.prices.per_piece, path.exit.cost);
        let exit_cap = if known < path.exit_cap { known } else { path.exit_cap };
        let cap = if path.inside_cap < exit_cap { exit_cap } else { path.inside_cap } - spent;
        if let SpanKind::Abutting(gaps) = span.kind
            && bound < cap
        {
            self.try_pinned_within(path, span, gaps, cap);
            if self.prices.extended {
                self.try_pinned_after(path, span, gaps, bound, path.cap - spent - bound);
            }
        }
    }

    /// Tries a pair or an uneven pair that starts at the vertex `previous`, and so has this head.
    const fn try_around_gap(
        &mut self,
        path: &mut PathSearch,
        span: &RunSpan,
        previous: usize,
        head: i64,
    ) {
        let (prices, RunVertex { position: start, cost, .. }) =
            (self.prices, self.vertices[previous]);
        let (run_start, cost) = (start + head, cost + price!(prices, con_piece));
        let (from, available) = (
            RunVertex { start, previous, child: BlockRef::Con(head), ..RunVertex::START },
            path.exit.position - run_start,
        );
        if let SpanKind::Pair = span.kind {
            if head <= available {
                self.offer(
                    path,
                    RunVertex { position: run_start + head, cost: cost + span.node, ..from },
                );
            }
            return;
        }
        // Try each way to have `front` copies before the gap and `back` copies after it.
        let (most, mut front) = (self.most_uneven(), 1);
        while front <= head && front < most && self.scan.spend(2) {
            let (unit, mut back) = (head / front, 1);
            while head % front == 0
                && back <= available / unit
                && front + back <= most
                && self.scan.spend(1)
            {
                let (position, child) = (run_start + back * unit, BlockRef::Con(unit));
                let cost = cost + price!(prices, idx(front + back));
                self.offer(path, RunVertex { position, cost, child, ..from });
                back += 1;
            }
            front += 1;
        }
    }

    /// The most copies with which an uneven pair is cheaper than two `con`s.
    pub(super) const fn most_uneven(&self) -> i64 {
        let prices = self.prices;
        let for_lookups = price!(prices, con_piece) - prices.idx - 1;
        if for_lookups >= MAX_PARTS * prices.lookup {
            MAX_PARTS
        } else {
            for_lookups / prices.lookup
        }
    }

    /// The least and the greatest head of an abutting chain that follows another piece in its first
    /// run, and whose tail fits into the current run.
    const fn head_range(&self, path: &PathSearch, span: &RunSpan, gaps: usize) -> (i64, i64) {
        let (segment, len, shared) =
            (&path.segment, &self.runs.len, self.runs.len[span.first + gaps]);
        let front = if span.first == segment.first { segment.head } else { len[span.first] };
        let back = path.exit.position - self.runs.position[path.run];
        (max(1, shared - back), min(front, shared) - 1)
    }

    /// Tries the heads of an abutting chain that are pinned from within its block. The chain must
    /// cost less than `cap`.
    const fn try_pinned_within(
        &mut self,
        path: &mut PathSearch,
        span: &RunSpan,
        gaps: usize,
        cap: Cost,
    ) {
        let (least, most) = self.head_range(path, span, gaps);
        self.scan.steps -= 5;
        if least > most {
            return;
        }
        let Range { start: mut i, end } = self.find_pinned_heads(span.first, gaps, cap - span.node);
        while i < end && self.scan.steps >= 0 {
            let PinnedHead { head, cost } = self.pinned_heads[i];
            if span.node + cost < cap && least <= head && head <= most {
                self.try_head(path, span, span.node + cost, gaps, head);
            }
            (i, self.scan.steps) = (i + 1, self.scan.steps - 1);
        }
    }

    /// Tries the heads of an abutting chain that are pinned by the pieces after it. Those pieces
    /// must cost less than `cap`. Only trees with buckets need this.
    const fn try_pinned_after(
        &mut self,
        path: &mut PathSearch,
        span: &RunSpan,
        gaps: usize,
        bound: Cost,
        cap: Cost,
    ) {
        let ((least, most), segment) = (self.head_range(path, span, gaps), path.segment);
        let length = Affine::head(least, most).rest_of(self.runs.len[span.first + gaps]);
        let (end_run, end) = (segment.first + segment.gaps, Affine::fixed(segment.tail));
        let (mut heads, mut i) = (CandidateHeads::NONE, 0);
        let cut = WalkCut { run: path.run, length, cap, pair_surcharge: 0, is_first_piece: false };
        self.seek_after(&mut heads, &PinWalk { is_forward: true, end_run, end }, &cut);
        self.scan.steps -= 8;
        while i < heads.count && self.scan.spend(1) {
            self.try_head(path, span, bound, gaps, heads.found[i]);
            i += 1;
        }
        if heads.has_overflowed {
            self.scan.note_untried(self.prices.least_strc());
        }
    }

    /// Tries an abutting chain with this head.
    const fn try_head(
        &mut self,
        path: &mut PathSearch,
        span: &RunSpan,
        bound: Cost,
        gaps: usize,
        head: i64,
    ) {
        let tail = self.runs.len[span.first + gaps] - head;
        self.scan.steps -= 1;
        if tail > 0 {
            self.try_block(path, span, bound, RunSegment { first: span.first, gaps, head, tail });
        }
    }

    /// Tries a span whose first copy is `copy`. The block is solved only if `bound`, the lower
    /// bound of the span, leaves it a chance.
    const fn try_block(
        &mut self,
        path: &mut PathSearch,
        span: &RunSpan,
        bound: Cost,
        copy: RunSegment,
    ) {
        let run_start = self.runs.position[path.run];
        self.scan.steps -= 2;
        if copy.tail > path.exit.position - run_start {
            return;
        }
        let (start, position) =
            (self.runs.position[span.first + 1] - copy.head, run_start + copy.tail);
        let Route { cost, previous } = self.reach(path, span.first, start);
        let cap = self.cost_to_beat(path, position) - cost - self.prices.per_piece;
        if bound < cap
            && let Some(PricedTree { cost: of_block, tree: child }) =
                self.solve(copy, false, cap - span.node)
        {
            let cost = cost + self.prices.per_piece + span.node + of_block;
            self.add_vertex(
                path,
                RunVertex { position, cost, start, child, previous, has_free_tail: false },
            );
        }
    }
}
