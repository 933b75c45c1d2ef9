//! A lower bound for lists like the rows of a triangle. "Triangles" in docs/internals/heuristic.md
//! has the proof.
//!
//! Take `0, 10 11, 20 21 22, 30 31 32 33`. Its gaps are 10, 9 and 8. No gap occurs twice, so a
//! block that is repeated cannot contain one, and must be a `con`. Neighbouring runs have coprime
//! lengths, so a node over two whole runs can only have `con(1)` as its block. That leaves few
//! kinds of tree, and one pass over the runs bounds them all. Here the bound is 22, which a plain
//! `idx` attains.

use crate::integers::{gcd, min};
use crate::solve::prices::{Cost, NEVER, Prices, price};
use crate::tree::{Kind, Node};

/// With fewer runs, a root may have a block other than `con(1)`.
const FEWEST_RUNS: i64 = 4;

/// A lower bound for the list of a greedy tree. There is one only if the gaps between its runs grow
/// throughout or shrink throughout, and neighbouring runs have coprime lengths.
pub(crate) const fn lower_bound(greedy: Node<'_>, prices: &Prices) -> Option<Cost> {
    let mut scan = RunScan {
        prices,
        visits: 2 * greedy.words.len(),
        count: 0,
        first: 0,
        len: 0,
        is_shifted: false,
        gaps: [0; 2],
        len_before: 0,
        start: [NEVER, 0],
        inside: [NEVER; 2],
        listed: NEVER,
    };
    if !scan.read(greedy, 0) || !scan.end_run() || scan.count < FEWEST_RUNS {
        return None;
    }
    let (count, plain) = (scan.count as u64, prices.plain(greedy.len()));
    if !prices.extended {
        return Some(min(plain, prices.strc + scan.start[1]));
    }
    // One gap can be the substride, which saves a bucket only if every run is one displacement.
    let buckets = prices.lookups(count - (count == greedy.len()) as u64);
    let strided = prices.vecbuc + buckets + if scan.is_shifted { prices.shift } else { 0 };
    let root = prices.con + min(strided, prices.idxbuc + 2 * buckets);
    let pieces = prices.least_strc() + (scan.count - 2) * min(prices.lookup, prices.vec);
    Some(min(plain, min(root, pieces)))
}

/// A pass over the runs, which computes a relaxed shortest path for the pieces of a basic `strc`.
struct RunScan<'p> {
    prices: &'p Prices,
    /// The nodes that may still be visited.
    visits: usize,
    /// The number of runs that have ended.
    count: i64,
    /// The first displacement of the current run, and its length so far.
    first: i64,
    len: i64,
    is_shifted: bool,
    /// The last two gaps, the older one first.
    gaps: [i64; 2],
    /// The length of the previous run.
    len_before: i64,
    /// Lower bounds for pieces that end at the start of the previous run, and of the current one.
    start: [Cost; 2],
    /// Lower bounds for pieces that end strictly inside each of the two previous runs.
    inside: [Cost; 2],
    /// A lower bound up to the start of the current run, where the last piece is an `idx` over
    /// `con(1)` that may take more displacements.
    listed: Cost,
}

impl RunScan<'_> {
    /// Adds the runs of a node at `base`. Returns `false` if the bound does not apply to them.
    const fn read(&mut self, node: Node<'_>, base: i64) -> bool {
        let (count, mut i) = (node.count(), 0);
        if matches!(node.kind(), Kind::Con) {
            return self.add(base, count as i64);
        }
        while i < count && self.visits > 0 {
            let part = node.part(i);
            let is_ok = if part.copies == 1 {
                self.read(part.child, base + part.index)
            } else {
                let is_run = matches!(part.child.kind(), Kind::Con)
                    && node.substride() == part.child.len() as i64;
                let first = base + part.index;
                is_run && self.add(first, part.copies as i64 * node.substride())
            };
            if !is_ok {
                return false;
            }
            (self.visits, i) = (self.visits.saturating_sub(1), i + 1);
        }
        i == count
    }

    /// Adds `len` contiguous displacements, which extend the current run or start the next.
    const fn add(&mut self, first: i64, len: i64) -> bool {
        if self.len == 0 {
            (self.first, self.len, self.is_shifted) = (first, len, first != 0);
            return true;
        }
        let (gap, [older, old]) = (first - (self.first + (self.len - 1)), self.gaps);
        if gap == 1 {
            self.len += len;
            return true;
        }
        let is_monotonic =
            self.count == 0 || gap != old && (self.count == 1 || (gap > old) == (old > older));
        let is_ok = is_monotonic && self.end_run();
        (self.first, self.len, self.gaps) = (first, len, [old, gap]);
        is_ok
    }

    /// Bounds the pieces that end inside the current run or at its end. Returns whether its length
    /// is coprime to that of the previous run.
    const fn end_run(&mut self) -> bool {
        let (prices, len, before) = (self.prices, self.len, self.len_before);
        let ([start_before, start], [inside_earlier, inside_before]) = (self.start, self.inside);
        let con = price!(prices, con_piece);
        // The least that a piece costs with two copies of a `con`, and with three at uneven steps.
        let (two, three) = (con + prices.repeat, con + price!(prices, idx(3)));
        let all = prices.lookups(len as u64);

        let mut inside = NEVER;
        if len > 1 {
            inside = min(start + con, self.listed + prices.lookup);
            inside = min(inside, min(inside_before + two, inside_earlier + three));
            inside = min(inside, start_before + if before < len { two } else { three });
        }
        let mut end = min(min(start, inside) + con, self.listed + all);
        end = min(end, inside_before + if len < before { two } else { three });
        if len == before {
            end = min(end, start_before + two);
        }
        let fresh = con + prices.idx + min(start + all, inside + prices.lookup);
        self.listed = min(NEVER, min(self.listed + all, fresh));
        (self.start, self.inside) = ([start, end], [inside_before, inside]);
        (self.len_before, self.count) = (len, self.count + 1);
        before == 0 || gcd(before, len) == 1
    }
}
