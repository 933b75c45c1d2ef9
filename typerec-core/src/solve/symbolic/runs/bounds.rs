//! Lower bounds for the segments between any two runs.
//!
//! They know of a cut only its run, and whether it is inside that run or at an end. So two spans that
//! each take a part of one run are taken to meet there.

use super::MAX_RUNS;
use super::span::Span;
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::solve::take;

/// How much of a run a segment holds.
pub(super) const PART: usize = 0;
pub(super) const WHOLE: usize = 1;

/// A cost for each share of the first run, and then of the last.
pub(super) type ByShare = [[Cost; 2]; 2];

pub(super) const UNKNOWN: ByShare = [[NEVER; 2]; 2];

pub(super) const fn plus([[a, b], [c, d]]: ByShare, cost: Cost) -> ByShare {
    [[a + cost, b + cost], [c + cost, d + cost]]
}

const fn least_of([[a, b], [c, d]]: ByShare, [[e, f], [g, h]]: ByShare) -> ByShare {
    [
        [if a < e { a } else { e }, if b < f { b } else { f }],
        [if c < g { c } else { g }, if d < h { d } else { h }],
    ]
}

/// The scratch words of [`Bounds`].
pub(super) const BOUND_WORDS: usize = 4 * MAX_RUNS * MAX_RUNS;

pub(super) struct Bounds<'a> {
    prices: &'a Prices,
    /// For runs `a < b`, the cheapest span is at `[a][b]`. The cheapest children of a `strc` are at
    /// `[b][a]`, also for `a == b`.
    table: &'a mut [[ByShare; MAX_RUNS]],
    /// By first run, one bit for each run that a span of use as a child ends in.
    reaches: [u64; MAX_RUNS],
    /// By last run, for how many first runs the children are bounded.
    known: [usize; MAX_RUNS],
    /// By first run, one bit for each run that has an entry for spans.
    written: [u64; MAX_RUNS],
    /// The steps that were taken, for the owner to pay.
    pub debt: i64,
}

impl<'a> Bounds<'a> {
    pub const fn new(prices: &'a Prices, scratch: &mut &'a mut [i64]) -> Self {
        let pairs = take(scratch, BOUND_WORDS).as_chunks_mut::<2>().0;
        let table = pairs.as_chunks_mut::<2>().0.as_chunks_mut().0;
        let (reaches, written) = ([0; MAX_RUNS], [0; MAX_RUNS]);
        Self { prices, table, reaches, known: [0; MAX_RUNS], written, debt: 0 }
    }

    /// Takes in a span that costs at least `costs`, and `least` for some share.
    pub const fn add_span(&mut self, span: &Span, costs: &ByShare, least: Cost) {
        let Span { first, last, margin, .. } = *span;
        let known = &mut self.table[first][last];
        if self.written[first] & 1 << last == 0 {
            *known = *costs;
            self.written[first] |= 1 << last;
        } else {
            *known = least_of(*known, *costs);
        }
        let (piece, con) = (self.prices.piece, self.prices.con);
        if margin > 0 && least + piece < (last - first + 1) as Cost * (piece + con) {
            self.reaches[first] |= 1 << last;
        }
    }

    /// Bounds for the spans between two runs, of which there is one.
    pub const fn spans(&self, first: usize, last: usize) -> ByShare {
        self.table[first][last]
    }

    /// Bounds for any tree. Every span between the two runs has been added.
    pub const fn tree(&mut self, first: usize, last: usize) -> ByShare {
        let strc = self.prices.strc;
        if strc >= NEVER {
            // Without `strc`, not every `idx` is listed as a span.
            return [[self.prices.con; 2]; 2];
        }
        let pieces = plus(self.children(first, last), strc);
        let has_span = self.written[first] & 1 << last != 0;
        if has_span { least_of(pieces, self.table[first][last]) } else { pieces }
    }

    /// Bounds for the children of a `strc`. Every span between the two runs has been added.
    ///
    /// Within one run, the part that is left of a part may be empty.
    pub const fn children(&mut self, first: usize, last: usize) -> ByShare {
        while first + self.known[last] <= last {
            let from = last - self.known[last];
            self.table[last][from] = self.children_from(from, last);
            self.known[last] += 1;
        }
        self.table[last][first]
    }

    const fn children_from(&mut self, first: usize, last: usize) -> ByShare {
        let (piece, con) = (self.prices.piece, self.prices.piece + self.prices.con);
        if first == last {
            return [[0, con], [con, con]];
        }
        let (spans, rests) = (&self.table[first], &self.table[last]);
        let [to_part, to_whole] = rests[first + 1][WHOLE];
        let mut best = [[con + to_part, con + to_whole]; 2];
        let mut ends = self.reaches[first] & u64::MAX >> (63 - last);
        while ends != 0 {
            let end = ends.trailing_zeros() as usize;
            ends &= ends - 1;
            let inside = rests[end][PART];
            let after = if end == last { [NEVER, 0] } else { rests[end + 1][WHOLE] };
            let mut head = PART;
            while head <= WHOLE {
                let ([part, whole], [to_part, to_whole]) = (spans[end][head], &mut best[head]);
                let (a, b) = (part + inside[PART], whole + after[PART]);
                let (c, d) = (part + inside[WHOLE], whole + after[WHOLE]);
                let (a, c) = (piece + if a < b { a } else { b }, piece + if c < d { c } else { d });
                *to_part = if a < *to_part { a } else { *to_part };
                *to_whole = if c < *to_whole { c } else { *to_whole };
                head += 1;
            }
            self.debt += 6;
        }
        self.debt += 3;
        let [[a, b], [c, d]] = best;
        [[a, b], [if a + con < c { a + con } else { c }, if b + con < d { b + con } else { d }]]
    }
}
