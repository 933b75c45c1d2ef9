//! Lower bounds for the segments between any two runs.
//!
//! The bounds come from a relaxed shortest path, which knows only two things about a cut: its run,
//! and whether it lies inside that run or at an end. Suppose that one span ends with 3
//! displacements of a run of 10, and another starts with 4 of them. In truth a `con` must cover the
//! 3 between them, but the relaxation lets the two spans meet. Every true path is also a relaxed
//! one, at no higher cost, so a bound is never too high.
//!
//! Minima are written out with `if` here, since a call to `min` is a step of const evaluation.

use super::MAX_RUNS;
use super::span::RunSpan;
use crate::solve::prices::{Cost, NEVER, Prices, price};
use crate::solve::take;

/// The *coverage* of a run: whether a segment holds a part of it or all of it. These index a
/// [`ByCoverage`], and so does `is_whole as usize`.
pub(super) const PART: usize = 0;
pub(super) const WHOLE: usize = 1;

/// Four costs, indexed by the coverage of the first run and then by that of the last.
pub(super) type ByCoverage = [[Cost; 2]; 2];

pub(super) const IMPOSSIBLE: ByCoverage = [[NEVER; 2]; 2];

/// Adds `cost` for every coverage.
pub(super) const fn plus([[a, b], [c, d]]: ByCoverage, cost: Cost) -> ByCoverage {
    [[a + cost, b + cost], [c + cost, d + cost]]
}

/// The lesser cost for each coverage.
const fn least_of([[a, b], [c, d]]: ByCoverage, [[e, f], [g, h]]: ByCoverage) -> ByCoverage {
    [
        [if a < e { a } else { e }, if b < f { b } else { f }],
        [if c < g { c } else { g }, if d < h { d } else { h }],
    ]
}

/// The scratch words of [`LowerBounds`].
pub(super) const BOUND_WORDS: usize = 4 * MAX_RUNS * MAX_RUNS;

pub(super) struct LowerBounds<'a> {
    prices: &'a Prices,
    /// Two triangular tables in one square. For runs `a < b`, `[a][b]` bounds a single span from
    /// `a` to `b`. For `a <= b`, `[b][a]` bounds a sequence of pieces from `a` to `b`.
    table: &'a mut [[ByCoverage; MAX_RUNS]],
    /// By first run, one bit for each run in which a span ends that is of use as a piece.
    reaches: [u64; MAX_RUNS],
    /// By last run, how many bounds for pieces have been computed. That is done on demand, from the
    /// last run backwards.
    known: [usize; MAX_RUNS],
    /// By first run, one bit for each last run whose bound for spans has been written.
    written: [u64; MAX_RUNS],
    /// The work done here, which the scan has yet to charge to the budget.
    pub unpaid_steps: i64,
}

impl<'a> LowerBounds<'a> {
    pub const fn new(prices: &'a Prices, scratch: &mut &'a mut [i64]) -> Self {
        let pairs = take(scratch, BOUND_WORDS).as_chunks_mut::<2>().0;
        let table = pairs.as_chunks_mut::<2>().0.as_chunks_mut().0;
        let (reaches, written) = ([0; MAX_RUNS], [0; MAX_RUNS]);
        Self { prices, table, reaches, known: [0; MAX_RUNS], written, unpaid_steps: 0 }
    }

    /// Takes a span into account. It costs at least `costs`, of which `least` is the minimum.
    pub const fn add_span(&mut self, span: &RunSpan, costs: &ByCoverage, least: Cost) {
        let RunSpan { first, last, margin, .. } = *span;
        let known = &mut self.table[first][last];
        if self.written[first] & 1 << last == 0 {
            *known = *costs;
            self.written[first] |= 1 << last;
        } else {
            *known = least_of(*known, *costs);
        }
        let (piece, con) = (self.prices.per_piece, self.prices.con);
        // As a piece, the span must beat its replacement, and also one `con` for each run.
        if margin > 0 && least + piece < (last - first + 1) as Cost * (piece + con) {
            self.reaches[first] |= 1 << last;
        }
    }

    /// Bounds for a single span between two runs. At least one such span must have been added.
    pub const fn spans(&self, first: usize, last: usize) -> ByCoverage {
        self.table[first][last]
    }

    /// Bounds for any tree from run `first` to run `last`. All spans within those runs must have
    /// been added.
    pub const fn tree(&mut self, first: usize, last: usize) -> ByCoverage {
        let strc = self.prices.strc;
        if strc >= NEVER {
            // Without `strc`, not every `idx` is listed as a span.
            return [[self.prices.con; 2]; 2];
        }
        let pieces = plus(self.pieces_bound(first, last), strc);
        let has_span = self.written[first] & 1 << last != 0;
        if has_span { least_of(pieces, self.table[first][last]) } else { pieces }
    }

    /// Bounds for the pieces of a `strc` from run `first` to run `last`, without the `strc` itself.
    /// All spans within those runs must have been added.
    pub const fn pieces_bound(&mut self, first: usize, last: usize) -> ByCoverage {
        while first + self.known[last] <= last {
            let from = last - self.known[last];
            self.table[last][from] = self.compute_pieces_bound(from, last);
            self.known[last] += 1;
        }
        self.table[last][first]
    }

    /// Computes one bound for pieces, given those from all later first runs.
    const fn compute_pieces_bound(&mut self, first: usize, last: usize) -> ByCoverage {
        let (piece, con_piece) = (self.prices.per_piece, price!(self.prices, con_piece));
        if first == last {
            // Between two cuts inside one run, there may be nothing left to cover.
            return [[0, con_piece], [con_piece, con_piece]];
        }
        let (spans, rests) = (&self.table[first], &self.table[last]);
        // The first piece is a `con` to the end of the run, or one of the spans from this run.
        let [to_part, to_whole] = rests[first + 1][WHOLE];
        let mut best = [[con_piece + to_part, con_piece + to_whole]; 2];
        let mut ends = self.reaches[first] & u64::MAX >> (63 - last);
        while ends != 0 {
            let end = ends.trailing_zeros() as usize;
            ends &= ends - 1;
            // The rest starts inside the span's last run, or at the run after it.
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
            self.unpaid_steps += 6;
        }
        self.unpaid_steps += 3;
        // A whole first run can also start with a `con`, which leaves a part of the run.
        let [[a, b], [c, d]] = best;
        [
            [a, b],
            [
                if a + con_piece < c { a + con_piece } else { c },
                if b + con_piece < d { b + con_piece } else { d },
            ],
        ]
    }
}
