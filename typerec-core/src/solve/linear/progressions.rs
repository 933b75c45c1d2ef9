//! Describing a segment of a list in which no block repeats.
//!
//! Such a segment is a sequence of *progressions*, which are evenly spaced numbers. Each is either a
//! child of a `strc` by itself, or is listed in an `idx` with its neighbours. By the default costs,
//! 5, 9, 2 and then the run 100..140 are an `idx` of three and a `con(40)`.
//!
//! Each number places one copy of a subtree, the *unit*. That is `con(1)` if the numbers are
//! displacements, and the tree of a chain's block if they are the starts of its copies.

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

/// What each way to write copies of one unit adds to the cost of a `strc`.
pub(super) struct UnitPrices {
    /// One copy in an `idx`.
    lookup: Cost,
    /// One more node above the unit, priced as an `idx` without lookups.
    pub extra_node: Cost,
    /// A child that is an `idx` of the unit, before its lookups.
    pub new_idx: Cost,
    /// A child that is the unit, or a longer `con`.
    alone: Cost,
    /// A child that is a `vec` of the unit.
    strided: Cost,
    /// The length of the unit if it is a `con`, and else 0. Copies at this stride are one `con`.
    con_len: i64,
}

/// How to write the numbers from some position on. Either of the two parts may be empty.
pub(super) struct Split {
    /// The numbers up to here go into one `idx`.
    pub listed_end: usize,
    /// Each progression from `listed_end` up to here becomes a child by itself.
    pub end: usize,
}

impl UnitPrices {
    pub const fn new(prices: &Prices, unit_cost: Cost, unit: Node<'_>) -> Self {
        let alone = prices.per_piece + unit_cost;
        Self {
            lookup: prices.lookup,
            extra_node: prices.idx,
            new_idx: alone + prices.idx,
            alone,
            strided: alone + prices.vec,
            con_len: if matches!(unit.kind(), Kind::Con) { unit.len() as i64 } else { 0 },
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
        // So the first is taken alone, unless the two copies make one `con`.
        let is_run = self.con_len > 0 && stride == self.con_len;
        if next == at + 2 && !is_run { (1, 0) } else { (next - at, stride) }
    }

    /// The cost of a progression as a child by itself.
    const fn by_itself(&self, len: usize, stride: i64) -> Cost {
        if len == 1 || self.con_len > 0 && stride == self.con_len {
            self.alone
        } else {
            self.strided
        }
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

    /// About what the starts of a chain cost. The chain is `list[at..end]`, and each of its copies
    /// has `block` numbers.
    pub const fn estimate_starts(
        &self,
        list: &[i64],
        mut at: usize,
        end: usize,
        block: usize,
    ) -> Cost {
        let (start, mut cost) = (at, 0);
        while at + block < end {
            let (stride, mut copies) = (list[at + block] - list[at], 0);
            while at + block < end && list[at + block] - list[at] == stride {
                (at, copies) = (at + block, copies + 1);
            }
            if at - copies * block == start && at + block == end {
                // One `vec` places them all, and the caller has counted that node.
                return 0;
            }
            let listed = copies as Cost * self.lookup;
            cost += if listed < self.strided { listed } else { self.strided };
        }
        cost
    }

    /// The cheapest way to write the numbers from `at` on, up to where it has no `idx` open.
    ///
    /// This is a shortest path with two states: an `idx` is open, or none is. `surcharge` is how
    /// much dearer the best path with an open `idx` is than the best without. If it falls to 0, it is
    /// best to list everything so far. If it reaches the cost of a new `idx`, it is best to close the
    /// `idx` at `listed_end`, and the call ends.
    ///
    /// In the example at the top, a new `idx` costs 14 and a `con` by itself 8. Listing 5 and 9 saves 7
    /// each, so the surcharge falls to 0, and 2 is listed too. Listing the run would raise it to 32.
    pub const fn split(&self, list: &[i64], mut at: usize) -> Split {
        let (end, mut listed_end, mut surcharge) = (list.len(), at, self.new_idx);
        while at < end {
            let (len, stride) = self.progression(list, at, end);
            surcharge += len as Cost * self.lookup - self.by_itself(len, stride);
            at += len;
            if surcharge <= 0 {
                (listed_end, surcharge) = (at, 0);
            } else if surcharge >= self.new_idx {
                break;
            }
        }
        Split { listed_end, end: at }
    }
}
