//! *Spans*: the repetitions that start in one run and end in a later one.

use super::MAX_RUNS;
use crate::solve::prices::{Cost, NEVER};
use crate::solve::take;

/// The most spans of one list.
const MAX_SPANS: usize = 16384;

/// The most copies or buckets that a span takes within one run.
pub(super) const MOST_PARTS: i64 = 512;

const LINK_WORDS: usize = 3;
const DETAIL_WORDS: usize = 10;

/// The scratch words of [`Spans`].
pub(super) const SPAN_WORDS: usize = MAX_SPANS * (LINK_WORDS + DETAIL_WORDS) + MAX_RUNS * MAX_RUNS;

/// Follows the last span between two runs.
pub(super) const NO_SPAN: usize = MAX_SPANS;

/// The numbers of displacements that a span can take from its first run, or from its last.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub least: i64,
    /// It can take more, so many at a time, unless this is 0.
    pub step: i64,
    /// What each step adds to the cost.
    pub each: Cost,
    /// Whether it can take any number at no cost, however great.
    pub is_free: bool,
}

impl Ends {
    pub const FREE: Self = Self { least: 1, step: 1, each: 0, is_free: true };

    pub const fn only(amount: i64) -> Self {
        Self { least: amount, step: 0, each: 0, is_free: false }
    }

    /// `least`, and any number of steps more.
    pub const fn stepping(least: i64, step: i64, each: Cost) -> Self {
        Self { least, step, each, is_free: false }
    }

    /// What it adds to take this many displacements, or [`NEVER`].
    pub const fn extra(&self, amount: i64) -> Cost {
        let more = amount - self.least;
        if more == 0 || self.is_free {
            0
        } else if more < 0 || self.step == 0 || more % self.step != 0 {
            NEVER
        } else if more / self.step < MOST_PARTS {
            more / self.step * self.each
        } else {
            NEVER
        }
    }
}

/// What a span repeats.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// A `con` of this length.
    Con(i64),
    /// `con(1)`, with each run as a bucket of an `idxbuc`. Both ends are free.
    Indexed,
    /// `con(1)`, in a `vecbuc` with this stride. The tail is free, and over one gap so is the head.
    Strided(i64),
    /// A `con` on either side of one gap, so that the tail equals the head.
    Pair,
    /// An `idx` of three or more copies of any `con`, around one gap.
    Uneven,
    /// A block with this many gaps, of which two copies meet at a gap. That fixes both ends.
    Fixed(usize),
    /// A block with this many gaps, whose copies all meet inside runs. Its ends add up to such a run.
    Abutting(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub first: usize,
    pub last: usize,
    pub form: Form,
    /// The cost of the node alone, with the least ends.
    pub node: Cost,
    /// A node with indices carries a shift itself.
    pub has_indices: bool,
    /// The ends say nothing where the tail follows from the head: in pairs and abutting chains.
    pub head: Ends,
    pub tail: Ends,
    /// As a child of a `strc`, it is of use only while its ends add less than this.
    pub margin: Cost,
}

impl Span {
    /// A span with free ends, whose node is still to be chosen.
    pub const fn new(first: usize, last: usize, form: Form) -> Self {
        let (head, tail) = (Ends::FREE, Ends::FREE);
        Self { first, last, form, node: 0, has_indices: false, head, tail, margin: NEVER }
    }
}

/// The spans of a list.
pub(super) struct Spans<'a> {
    /// What loops over many spans read: a bound for its cost with its child, its margin, and the span
    /// before it between the same runs.
    pub links: &'a mut [[i64; LINK_WORDS]],
    details: &'a mut [[i64; DETAIL_WORDS]],
    count: usize,
    /// By first and last run, the latest span, if its bit in `ends` is set.
    latest: &'a mut [[i64; MAX_RUNS]],
    /// By first run, one bit for each run that a span ends in.
    pub ends: [u64; MAX_RUNS],
}

impl<'a> Spans<'a> {
    pub const fn new(scratch: &mut &'a mut [i64]) -> Self {
        Self {
            links: take(scratch, MAX_SPANS * LINK_WORDS).as_chunks_mut().0,
            details: take(scratch, MAX_SPANS * DETAIL_WORDS).as_chunks_mut().0,
            count: 0,
            latest: take(scratch, MAX_RUNS * MAX_RUNS).as_chunks_mut().0,
            ends: [0; MAX_RUNS],
        }
    }

    /// The latest span between two runs, or [`NO_SPAN`].
    pub const fn between(&self, first: usize, last: usize) -> usize {
        if self.ends[first] & 1 << last == 0 { NO_SPAN } else { self.latest[first][last] as usize }
    }

    /// Stores a span that costs at least `bound` with its child, and tells whether there was room.
    pub const fn push(&mut self, span: &Span, bound: Cost) -> bool {
        let (id, Span { head, tail, .. }) = (self.count, *span);
        if id == MAX_SPANS {
            return false;
        }
        let (form, value) = match span.form {
            Form::Con(len) => (0, len),
            Form::Indexed => (1, 0),
            Form::Strided(stride) => (2, stride),
            Form::Pair => (3, 0),
            Form::Uneven => (4, 0),
            Form::Fixed(gaps) => (5, gaps as i64),
            Form::Abutting(gaps) => (6, gaps as i64),
        };
        let flags =
            span.has_indices as i64 | (head.is_free as i64) << 1 | (tail.is_free as i64) << 2;
        self.links[id] = [bound, span.margin, self.between(span.first, span.last) as i64];
        self.details[id] = [
            form, value, span.node, flags, head.least, head.step, head.each, tail.least, tail.step,
            tail.each,
        ];
        self.ends[span.first] |= 1 << span.last;
        (self.latest[span.first][span.last], self.count) = (id as i64, id + 1);
        true
    }

    pub const fn get(&self, id: usize, first: usize, last: usize) -> Span {
        let [form, value, node, flags, ends @ ..] = self.details[id];
        let form = match form {
            0 => Form::Con(value),
            1 => Form::Indexed,
            2 => Form::Strided(value),
            3 => Form::Pair,
            4 => Form::Uneven,
            5 => Form::Fixed(value as usize),
            _ => Form::Abutting(value as usize),
        };
        Span {
            first,
            last,
            form,
            node,
            has_indices: flags & 1 != 0,
            margin: self.links[id][1],
            head: Ends { least: ends[0], step: ends[1], each: ends[2], is_free: flags & 2 != 0 },
            tail: Ends { least: ends[3], step: ends[4], each: ends[5], is_free: flags & 4 != 0 },
        }
    }
}
