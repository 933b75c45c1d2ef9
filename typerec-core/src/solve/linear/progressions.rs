//! Describing a stretch of a list in which no block repeats.
//!
//! Such a stretch is a sequence of *progressions*, which are evenly spaced numbers. Each is either a
//! child of a `strc` by itself, or is listed in an `idx` with its neighbours. By the default costs,
//! 5, 9, 2 and then the run 100..140 are an `idx` of three and a `con(40)`.

use crate::solve::prices::{Cost, Prices};
use crate::tree::{Kind, Node};

/// Whether a list is one progression.
pub(super) const fn is_even(list: &[i64]) -> bool {
    let (len, mut i) = (list.len(), 2);
    while i < len && list[i] - list[i - 1] == list[1] - list[0] {
        i += 1;
    }
    i >= len
}

/// What the ways to write copies of one unit add to the cost of a `strc`.
pub(super) struct Weights {
    /// One copy in an `idx`.
    lookup: Cost,
    /// One more node above the unit.
    pub node: Cost,
    /// A child that is an `idx` of the unit, before its lookups.
    pub opening: Cost,
    /// A child that is the unit, or a longer `con`.
    alone: Cost,
    /// A child that is a `vec` of the unit.
    strided: Cost,
    /// The length of the unit if it is a `con`, and else 0. Copies at this stride are one `con`.
    run: i64,
}

/// From some position on, numbers that are best listed in one `idx`, and then progressions that are
/// best written one by one. Either part may be empty.
pub(super) struct Split {
    pub listed_end: usize,
    pub end: usize,
}

impl Weights {
    pub const fn new(prices: &Prices, unit_cost: Cost, unit: Node<'_>) -> Self {
        let alone = prices.per_piece + unit_cost;
        Self {
            lookup: prices.lookup,
            node: prices.idx,
            opening: alone + prices.idx,
            alone,
            strided: alone + prices.vec,
            run: if matches!(unit.kind(), Kind::Con) { unit.len() as i64 } else { 0 },
        }
    }

    /// The length and the stride of the progression from `at` on, which ends by `end`.
    pub const fn progression(&self, list: &[i64], at: usize, end: usize) -> (usize, i64) {
        if at + 1 == end {
            return (1, 0);
        }
        let (stride, mut next) = (list[at + 1] - list[at], at + 2);
        while next < end && list[next] - list[next - 1] == stride {
            next += 1;
        }
        // Any two numbers are evenly spaced, and the second may well start a longer progression.
        let is_run = self.run > 0 && stride == self.run;
        if next == at + 2 && !is_run { (1, 0) } else { (next - at, stride) }
    }

    /// The cost of a progression as a child by itself.
    const fn by_itself(&self, len: usize, stride: i64) -> Cost {
        if len == 1 || self.run > 0 && stride == self.run { self.alone } else { self.strided }
    }

    /// About what `list[at..end]` costs without a chain. It stops counting once that is above `most`.
    pub const fn estimate(&self, list: &[i64], mut at: usize, end: usize, most: Cost) -> Cost {
        let mut cost = 0;
        while at < end && cost <= most {
            let (len, stride) = self.progression(list, at, end);
            let (listed, by_itself) = (len as Cost * self.lookup, self.by_itself(len, stride));
            cost += if listed < by_itself { listed } else { by_itself };
            at += len;
        }
        cost
    }

    /// About what it costs to place the copies of `block` numbers that make up `list[at..end]`.
    pub const fn of_starts(&self, list: &[i64], mut at: usize, end: usize, block: usize) -> Cost {
        let (start, mut cost) = (at, 0);
        while at + block < end {
            let (stride, mut copies) = (list[at + block] - list[at], 0);
            while at + block < end && list[at + block] - list[at] == stride {
                (at, copies) = (at + block, copies + 1);
            }
            if at - copies * block == start && at + block == end {
                // One loop places them all.
                return 0;
            }
            let listed = copies as Cost * self.lookup;
            cost += if listed < self.strided { listed } else { self.strided };
        }
        cost
    }

    /// The cheapest way to go on from `at`, up to the next point at which no `idx` is open.
    ///
    /// This is a shortest path with two states: an `idx` is open, or none is. `lead` is how much dearer
    /// the best path to the first state is. At 0 or below, all paths that matter have listed the
    /// progressions so far. At the cost of opening an `idx` or above, none has listed the latest ones.
    pub const fn split(&self, list: &[i64], mut at: usize) -> Split {
        let (end, mut listed_end, mut lead) = (list.len(), at, self.opening);
        while at < end {
            let (len, stride) = self.progression(list, at, end);
            lead += len as Cost * self.lookup - self.by_itself(len, stride);
            at += len;
            if lead <= 0 {
                (listed_end, lead) = (at, 0);
            } else if lead >= self.opening {
                break;
            }
        }
        Split { listed_end, end: at }
    }
}
