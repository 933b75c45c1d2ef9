//! Trying the spans that end in a run as children of a `strc`.

use super::amount::{Amount, Heads};
use super::anchors::{Cut, Walk};
use super::path::{Path, Stop};
use super::span::{Ends, Form, MOST_PARTS, NO_SPAN, Span};
use super::{Child, Search, Segment};
use crate::integers::{max, min};
use crate::solve::prices::{Cost, NEVER};

impl Search<'_> {
    /// Tries the spans that end in the run at hand.
    pub(super) const fn try_spans(&mut self, path: &mut Path) {
        let (last, mut first) = (path.run, path.segment.first);
        let is_cut = path.exit.position < self.runs.position[last + 1];
        while first < last && self.survey.steps >= 0 {
            let [part, whole] = path.cheapest[first];
            if part < NEVER && self.survey.spans.ends[first] & 1 << last != 0 {
                let (known, inside) = (path.exit.cost, path.inside_cap - self.prices.piece);
                let exit =
                    if known < path.exit_cap { known } else { path.exit_cap } - self.prices.piece;
                // What the span and all before it must cost less than, by its share of the last run.
                let (to_part, to_whole) = if is_cut {
                    (if inside < exit { exit } else { inside }, 0)
                } else {
                    (inside, exit)
                };
                let [[a, b], [c, d]] = self.survey.bounds.spans(first, last);
                let (from_part, from_whole) =
                    ([to_part - part, to_whole - part], [to_part - whole, to_whole - whole]);
                let mut cap = if a < from_part[0] { from_part[0] } else { 0 };
                cap = if b < from_part[1] && cap < from_part[1] { from_part[1] } else { cap };
                cap = if c < from_whole[0] && cap < from_whole[0] { from_whole[0] } else { cap };
                cap = if d < from_whole[1] && cap < from_whole[1] { from_whole[1] } else { cap };
                if cap > 0 {
                    self.try_spans_from(path, first, cap);
                }
                self.survey.steps -= 1;
            }
            (first, self.survey.steps) = (first + 1, self.survey.steps - 1);
        }
        self.survey.has_steps(0);
    }

    /// Tries the spans from run `first` to the one at hand that may cost less than `cap`.
    const fn try_spans_from(&mut self, path: &mut Path, first: usize, cap: Cost) {
        let mut id = self.survey.spans.between(first, path.run);
        self.survey.steps -= 2;
        while id != NO_SPAN && self.survey.steps >= 0 {
            let [bound, margin, next] = self.survey.spans.links[id];
            if bound < cap && margin > 0 {
                let span = &self.survey.spans.get(id, first, path.run);
                match span.form {
                    Form::Con(_) | Form::Indexed | Form::Strided(_) => {
                        self.try_over_con(path, span)
                    }
                    Form::Fixed(gaps) => {
                        let (head, tail) = (span.head.least, span.tail.least);
                        self.try_block(path, span, bound, Segment { first, gaps, head, tail });
                    }
                    Form::Pair | Form::Uneven | Form::Abutting(_) => {
                        self.try_sliding(path, span, bound)
                    }
                }
                self.survey.steps -= 2;
            }
            (id, self.survey.steps) = (next as usize, self.survey.steps - 1);
        }
    }

    /// Tries a span over a `con` of a known length, from its best start to each of its ends.
    const fn try_over_con(&mut self, path: &mut Path, span: &Span) {
        let (entry, exit) = (self.runs.position[path.run], path.exit.position);
        let (room, Ends { least: mut tail, step, each, is_free }) = (exit - entry, span.tail);
        if tail > room {
            return;
        }
        let (mut best, margin) = self.best_start(path, span);
        if best.cost < path.exit.cost && best.cost < path.exit_cap {
            self.offer(
                path,
                Stop { position: exit, cost: best.cost + span.tail.extra(room), ..best },
            );
        }
        best.is_elastic = is_free;
        // Past that, a `con` from the least tail is no dearer.
        let con = self.prices.piece + self.prices.con;
        let (cap, mut parts) = (best.cost + if margin < con { margin } else { con }, 0);
        while tail < room && (parts == 0 || best.cost < cap) && best.cost < path.inside_cap {
            self.offer(path, Stop { position: entry + tail, ..best });
            (parts, self.survey.steps) = (parts + 1, self.survey.steps - 1);
            if best.is_elastic
                || step == 0
                || room - tail < step
                || parts == MOST_PARTS
                || self.survey.steps < 0
            {
                return;
            }
            (tail, best.cost) = (tail + step, best.cost + each);
        }
    }

    /// The cheapest way through a span over a `con` with its least tail, and the margin that is left.
    const fn best_start(&mut self, path: &Path, span: &Span) -> (Stop, Cost) {
        let (con, Ends { least, step, each, is_free }) =
            (self.prices.piece + self.prices.con, span.head);
        let latest = self.runs.position[span.first + 1] - least;
        let (mut i, end) = (path.first_stop[span.first], path.first_stop[span.first + 1]);
        let (mut best, mut margin) =
            (Stop { cost: NEVER, child: Child::of(span), ..Stop::START }, 0);
        self.survey.steps -= 3 + (end - i) as i64;
        while i < end {
            let Stop { position, cost, is_elastic, .. } = self.stops[i];
            let (room, fill) = (latest - position, if is_elastic { 0 } else { con });
            let extra = match room {
                0 => 0,
                1.. if is_free => 0,
                1.. if step > 0 && room % step == 0 && room / step < MOST_PARTS => {
                    room / step * each
                }
                _ => NEVER,
            };
            // The span takes the room before its least head itself, or leaves that to a `con`.
            let takes_room = extra <= fill && extra < span.margin;
            let cost = cost + if takes_room { extra } else { fill } + span.node + con;
            if room >= 0 && cost < best.cost {
                (best.cost, best.before) = (cost, i);
                (best.start, margin) = if takes_room {
                    (position, span.margin - extra)
                } else {
                    (latest, span.margin)
                };
            }
            i += 1;
        }
        (best, margin)
    }

    /// Tries a span whose tail follows from its head, from each stop and at each anchor.
    const fn try_sliding(&mut self, path: &mut Path, span: &Span, bound: Cost) {
        if matches!(span.form, Form::Uneven) && !self.prices.uneven_can_pay() {
            return;
        }
        let cap = if path.inside_cap < path.exit_cap { path.exit_cap } else { path.inside_cap };
        let (mut before, con) = (path.first_stop[span.first], self.prices.piece + self.prices.con);
        // The least cost of the way to any position that is no stop.
        let mut anywhere = NEVER;
        while before < path.first_stop[span.first + 1] && self.survey.steps >= 0 {
            let Stop { position, cost, is_elastic, .. } = self.stops[before];
            let (head, filled) = (
                self.runs.position[span.first + 1] - position,
                cost + if is_elastic { 0 } else { con },
            );
            match span.form {
                _ if cost + self.prices.piece + bound >= cap => {}
                Form::Abutting(gaps) => self.try_head(path, span, bound, gaps, head),
                _ => self.try_around_gap(path, span, before, head),
            }
            anywhere = if filled < anywhere { filled } else { anywhere };
            (before, self.survey.steps) = (before + 1, self.survey.steps - 2);
        }
        let (spent, known) = (anywhere + self.prices.piece, path.exit.cost);
        let exit_cap = if known < path.exit_cap { known } else { path.exit_cap };
        let cap = if path.inside_cap < exit_cap { exit_cap } else { path.inside_cap } - spent;
        if let Form::Abutting(gaps) = span.form
            && bound < cap
        {
            self.try_anchors(path, span, gaps, cap);
            if self.prices.extended {
                self.try_anchors_after(path, span, gaps, bound, path.cap - spent - bound);
            }
        }
    }

    /// Tries the copies of a `con` that start at a stop, `head` before the gap to the run at hand.
    const fn try_around_gap(&mut self, path: &mut Path, span: &Span, before: usize, head: i64) {
        let (prices, Stop { position: start, cost, .. }) = (self.prices, self.stops[before]);
        let (entry, cost) = (start + head, cost + prices.piece + prices.con);
        let (from, room) = (
            Stop { start, before, child: Child::Con(head), ..Stop::START },
            path.exit.position - entry,
        );
        if let Form::Pair = span.form {
            if head <= room {
                self.offer(path, Stop { position: entry + head, cost: cost + span.node, ..from });
            }
            return;
        }
        let (most, mut front) = (self.most_uneven(), 1);
        while front <= head && front < most && self.survey.has_steps(2) {
            let (unit, mut back) = (head / front, 1);
            while head % front == 0
                && back <= room / unit
                && front + back <= most
                && self.survey.has_steps(1)
            {
                let (position, child) = (entry + back * unit, Child::Con(unit));
                let cost = cost + prices.idx + (front + back) * prices.lookup;
                self.offer(path, Stop { position, cost, child, ..from });
                back += 1;
            }
            front += 1;
        }
    }

    /// The most copies at which an `idx` around a gap is cheaper than two `con`s.
    pub(super) const fn most_uneven(&self) -> i64 {
        let prices = self.prices;
        let room = prices.con + prices.piece - prices.idx - 1;
        if room >= MOST_PARTS * prices.lookup { MOST_PARTS } else { room / prices.lookup }
    }

    /// The heads that a chain of abutting blocks can have after a child that ends in its first run.
    const fn heads_of(&self, path: &Path, span: &Span, gaps: usize) -> (i64, i64) {
        let (segment, len, shared) =
            (&path.segment, &self.runs.len, self.runs.len[span.first + gaps]);
        let front = if span.first == segment.first { segment.head } else { len[span.first] };
        let back = path.exit.position - self.runs.position[path.run];
        (max(1, shared - back), min(front, shared) - 1)
    }

    /// Tries the heads of a chain that are anchored in its block. It must cost less than `cap`.
    const fn try_anchors(&mut self, path: &mut Path, span: &Span, gaps: usize, cap: Cost) {
        let (least, most) = self.heads_of(path, span, gaps);
        self.survey.steps -= 5;
        if least > most {
            return;
        }
        let (mut i, end) = self.anchors_of(span.first, gaps, cap - span.node);
        while i < end && self.survey.steps >= 0 {
            let [head, cost] = self.anchors[i];
            if span.node + cost < cap && least <= head && head <= most {
                self.try_head(path, span, span.node + cost, gaps, head);
            }
            (i, self.survey.steps) = (i + 1, self.survey.steps - 1);
        }
    }

    /// Tries the heads of a chain that the children after it anchor. Those must cost less than `cap`.
    const fn try_anchors_after(
        &mut self,
        path: &mut Path,
        span: &Span,
        gaps: usize,
        bound: Cost,
        cap: Cost,
    ) {
        let ((least, most), segment) = (self.heads_of(path, span, gaps), path.segment);
        let amount = Amount::head(least, most).rest_of(self.runs.len[span.first + gaps]);
        let (end_run, end) = (segment.first + segment.gaps, Amount::fixed(segment.tail));
        let (mut heads, mut i) = (Heads::NONE, 0);
        let cut = Cut { run: path.run, amount, cap, handicap: 0, is_end: false };
        self.seek_after(&mut heads, &Walk { is_forward: true, end_run, end }, &cut);
        self.survey.steps -= 8;
        while i < heads.count && self.survey.has_steps(1) {
            self.try_head(path, span, bound, gaps, heads.found[i]);
            i += 1;
        }
        if heads.is_full {
            self.survey.omit(self.prices.least_strc());
        }
    }

    const fn try_head(
        &mut self,
        path: &mut Path,
        span: &Span,
        bound: Cost,
        gaps: usize,
        head: i64,
    ) {
        let tail = self.runs.len[span.first + gaps] - head;
        self.survey.steps -= 1;
        if tail > 0 {
            self.try_block(path, span, bound, Segment { first: span.first, gaps, head, tail });
        }
    }

    /// Tries a span with this first copy. With its block it costs at least `bound`.
    const fn try_block(&mut self, path: &mut Path, span: &Span, bound: Cost, copy: Segment) {
        let entry = self.runs.position[path.run];
        self.survey.steps -= 2;
        if copy.tail > path.exit.position - entry {
            return;
        }
        let (start, position) = (self.runs.position[span.first + 1] - copy.head, entry + copy.tail);
        let (cost, before) = self.reach(path, span.first, start);
        let cap = self.cost_to_beat(path, position) - cost - self.prices.piece;
        if bound < cap
            && let Some((of_block, child)) = self.solve(copy, false, cap - span.node)
        {
            let cost = cost + self.prices.piece + span.node + of_block;
            self.add_stop(path, Stop { position, cost, start, child, before, is_elastic: false });
        }
    }
}
