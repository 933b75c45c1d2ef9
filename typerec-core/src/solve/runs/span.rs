//! *Spans*: the nodes over copies that start in one run and end in a later one.
//!
//! The *head* of a span is the number of displacements that it takes from its first run, and its
//! *tail* the number that it takes from its last. One [`RunSpan`] stands for all the heads and tails
//! that its node can have, so the number of spans does not depend on the lengths of the runs.
//!
//! For example, over runs of 9, 4 and 7 displacements, an `idx` over `con(4)` is one span. Its head
//! is 4, or 8 at the cost of one more lookup, and its tail is 4.

use super::MAX_RUNS;
use crate::records::{Record, record, take_records};
use crate::solve::prices::{Cost, NEVER};
use crate::solve::take;

/// The most spans of one list.
const MAX_SPANS: usize = 16384;

/// The most copies or buckets that a span takes within one run.
pub(super) const MAX_PARTS: i64 = 512;

/// The scratch words of a [`SpanTable`].
pub(super) const SPAN_WORDS: usize =
    MAX_SPANS * (SpanSummary::WORDS + SpanDetails::WORDS) + MAX_RUNS * MAX_RUNS;

/// Ends the linked list of the spans between two runs.
pub(super) const NO_SPAN: usize = MAX_SPANS;

/// The heads, or the tails, that a span can have.
#[derive(Clone, Copy)]
pub(super) struct EndLengths {
    pub least: i64,
    /// The end can grow by any multiple of this. It is 0 if the end is fixed.
    pub step: i64,
    /// What each `step` of growth adds to the cost.
    pub step_cost: Cost,
    /// Whether the end can have any length at no cost, as the last bucket over `con(1)` can.
    pub is_free: bool,
}

impl EndLengths {
    pub const FREE: Self = Self { least: 1, step: 1, step_cost: 0, is_free: true };

    pub const fn only(length: i64) -> Self {
        Self { least: length, step: 0, step_cost: 0, is_free: false }
    }

    /// `least` plus any multiple of `step`.
    pub const fn stepping(least: i64, step: i64, step_cost: Cost) -> Self {
        Self { least, step, step_cost, is_free: false }
    }

    /// What an end of this length adds to the cost, or [`NEVER`] if the span can't have it.
    pub const fn extra(&self, length: i64) -> Cost {
        let more = length - self.least;
        if more == 0 || self.is_free {
            0
        } else if more < 0 || self.step == 0 || more % self.step != 0 {
            NEVER
        } else if more / self.step < MAX_PARTS {
            more / self.step * self.step_cost
        } else {
            NEVER
        }
    }
}

/// What a span repeats.
#[derive(Clone, Copy)]
pub(super) enum SpanKind {
    /// Copies of a `con` of this length, which cover at least one inner run.
    Con(i64),
    /// `con(1)`, with each run as a bucket of an `idxbuc`. Both ends are free.
    Indexed,
    /// `con(1)`, in a `vecbuc` with this stride. The tail is free, and over one gap so is the head.
    Strided(i64),
    /// A *pair*: two copies of a `con` of any length, one on each side of a gap. The tail equals
    /// the head.
    Pair,
    /// An *uneven pair*: an `idx` of three or more copies of a `con` of any length, around one gap.
    Uneven,
    /// Copies of a block with this many gaps. Two of the copies meet at a gap, so the runs at that
    /// gap fix the head and the tail.
    Fixed(usize),
    /// An *abutting chain*: copies of a block with this many gaps, which all meet inside runs. The
    /// head is open, but head and tail add up to the length of those runs.
    Abutting(usize),
}

/// A node over copies, from run `first` to run `last`.
#[derive(Clone, Copy)]
pub(super) struct RunSpan {
    pub first: usize,
    pub last: usize,
    pub kind: SpanKind,
    /// The cost of the node without its child, for the least head and tail.
    pub node: Cost,
    /// Whether the node has indices, and so can carry a shift itself.
    pub has_indices: bool,
    /// The head and the tail mean nothing for pairs, uneven pairs and abutting chains, where one
    /// end depends on the other.
    pub head: EndLengths,
    pub tail: EndLengths,
    /// How much cheaper the span is, as a piece, than the pieces that could replace it. It is worth
    /// trying only with ends that add less than this.
    pub margin: Cost,
}

impl RunSpan {
    /// A span with free ends, whose node is still to be chosen.
    pub const fn new(first: usize, last: usize, kind: SpanKind) -> Self {
        let (head, tail) = (EndLengths::FREE, EndLengths::FREE);
        Self { first, last, kind, node: 0, has_indices: false, head, tail, margin: NEVER }
    }
}

record! {
    /// The part of a stored span that is enough to rule it out, without decoding the rest.
    pub(super) struct SpanSummary {
        /// A lower bound for the cost of the span with its child.
        pub bound: Cost,
        /// See [`RunSpan::margin`].
        pub margin: Cost,
        /// The next span between the same runs, or [`NO_SPAN`].
        pub next: i64,
    }
}

record! {
    /// The rest of a stored [`RunSpan`].
    struct SpanDetails {
        /// The variant of [`SpanKind`], counted from 0, and the number that it holds.
        variant: i64,
        value: i64,
        node: Cost,
        /// Any of [`HAS_INDICES`], [`FREE_HEAD`] and [`FREE_TAIL`].
        flags: i64,
        head_least: i64,
        head_step: i64,
        head_step_cost: Cost,
        tail_least: i64,
        tail_step: i64,
        tail_step_cost: Cost,
    }
}

const HAS_INDICES: i64 = 1;
const FREE_HEAD: i64 = 2;
const FREE_TAIL: i64 = 4;

/// The spans of a list, as one linked list for each first and last run.
pub(super) struct SpanTable<'a> {
    pub summaries: &'a mut [SpanSummary],
    details: &'a mut [SpanDetails],
    count: usize,
    /// By first and last run, the span that was added last. The scratch is not cleared, so an entry
    /// is valid only if its bit in `last_runs` is set.
    latest: &'a mut [[i64; MAX_RUNS]],
    /// By first run, one bit for each run that a span ends in.
    pub last_runs: [u64; MAX_RUNS],
}

impl<'a> SpanTable<'a> {
    pub const fn new(scratch: &mut &'a mut [i64]) -> Self {
        Self {
            summaries: take_records(scratch, MAX_SPANS),
            details: take_records(scratch, MAX_SPANS),
            count: 0,
            latest: take(scratch, MAX_RUNS * MAX_RUNS).as_chunks_mut().0,
            last_runs: [0; MAX_RUNS],
        }
    }

    /// The first span in the linked list for two runs, or [`NO_SPAN`].
    pub const fn between(&self, first: usize, last: usize) -> usize {
        if self.last_runs[first] & 1 << last == 0 {
            NO_SPAN
        } else {
            self.latest[first][last] as usize
        }
    }

    /// Stores a span that costs at least `bound` with its child. Returns false if the table is
    /// full.
    pub const fn push(&mut self, span: &RunSpan, bound: Cost) -> bool {
        let (id, RunSpan { head, tail, .. }) = (self.count, *span);
        if id == MAX_SPANS {
            return false;
        }
        let (variant, value) = match span.kind {
            SpanKind::Con(len) => (0, len),
            SpanKind::Indexed => (1, 0),
            SpanKind::Strided(stride) => (2, stride),
            SpanKind::Pair => (3, 0),
            SpanKind::Uneven => (4, 0),
            SpanKind::Fixed(gaps) => (5, gaps as i64),
            SpanKind::Abutting(gaps) => (6, gaps as i64),
        };
        let next = self.between(span.first, span.last) as i64;
        self.summaries[id] = SpanSummary { bound, margin: span.margin, next };
        self.details[id] = SpanDetails {
            variant,
            value,
            node: span.node,
            flags: (span.has_indices as i64 * HAS_INDICES)
                | (head.is_free as i64 * FREE_HEAD)
                | (tail.is_free as i64 * FREE_TAIL),
            head_least: head.least,
            head_step: head.step,
            head_step_cost: head.step_cost,
            tail_least: tail.least,
            tail_step: tail.step,
            tail_step_cost: tail.step_cost,
        };
        self.last_runs[span.first] |= 1 << span.last;
        (self.latest[span.first][span.last], self.count) = (id as i64, id + 1);
        true
    }

    /// Decodes a span from the linked list for the runs `first` and `last`.
    pub const fn get(&self, id: usize, first: usize, last: usize) -> RunSpan {
        let stored @ SpanDetails { variant, value, node, flags, .. } = self.details[id];
        let kind = match variant {
            0 => SpanKind::Con(value),
            1 => SpanKind::Indexed,
            2 => SpanKind::Strided(value),
            3 => SpanKind::Pair,
            4 => SpanKind::Uneven,
            5 => SpanKind::Fixed(value as usize),
            _ => SpanKind::Abutting(value as usize),
        };
        RunSpan {
            first,
            last,
            kind,
            node,
            has_indices: flags & HAS_INDICES != 0,
            margin: self.summaries[id].margin,
            head: EndLengths {
                least: stored.head_least,
                step: stored.head_step,
                step_cost: stored.head_step_cost,
                is_free: flags & FREE_HEAD != 0,
            },
            tail: EndLengths {
                least: stored.tail_least,
                step: stored.tail_step,
                step_cost: stored.tail_step_cost,
                is_free: flags & FREE_TAIL != 0,
            },
        }
    }
}
