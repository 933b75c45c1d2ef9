//! A lower bound for the rows of a triangle. See "Triangles" in docs/composition.md.

use crate::integers::{gcd, min};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::{Kind, Node};

/// With fewer runs, a root may have a block other than `con(1)`.
const FEWEST_RUNS: i64 = 4;

/// A cost that no tree is below, if the gaps between the runs of a draft only grow or only shrink, and
/// neighbouring runs have coprime lengths.
pub(crate) const fn lower_bound(draft: Node<'_>, prices: &Prices) -> Option<Cost> {
    let mut rows = Rows {
        prices,
        visits: 2 * draft.words.len(),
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
    if !rows.read(draft, 0) || !rows.end_run() || rows.count < FEWEST_RUNS {
        return None;
    }
    let (count, plain) = (rows.count as u64, prices.plain(draft.len()));
    if !prices.extended {
        return Some(min(plain, prices.strc + rows.start[1]));
    }
    // One gap can be the substride, which saves a bucket only if every run is one displacement.
    let buckets = prices.lookups(count - (count == draft.len()) as u64);
    let strided = prices.vecbuc + buckets + if rows.is_shifted { prices.shift } else { 0 };
    let root = prices.con + min(strided, prices.idxbuc + 2 * buckets);
    let pieces = prices.least_strc() + (rows.count - 2) * min(prices.lookup, prices.vec);
    Some(min(plain, min(root, pieces)))
}

struct Rows<'p> {
    prices: &'p Prices,
    /// The nodes that may still be visited.
    visits: usize,
    /// The runs that have ended, and the one at hand.
    count: i64,
    first: i64,
    len: i64,
    is_shifted: bool,
    /// The last two gaps, and the length of the run before.
    gaps: [i64; 2],
    len_before: i64,
    /// No basic pieces cost less up to the start of the run before, and of this one.
    start: [Cost; 2],
    /// The same up to somewhere inside each of the two runs before.
    inside: [Cost; 2],
    /// The same up to the start of this run, if the last is an `idx` over `con(1)` that goes on.
    listed: Cost,
}

impl Rows<'_> {
    /// Adds the runs of a node at `base`, and tells whether they are as the bound needs them.
    const fn read(&mut self, node: Node<'_>, base: i64) -> bool {
        let (count, mut i) = (node.count(), 0);
        if matches!(node.kind(), Kind::Con) {
            return self.add(base, count as i64);
        }
        while i < count && self.visits > 0 {
            let part = node.part(i);
            let is_fine = if part.copies == 1 {
                self.read(part.child, base + part.index)
            } else {
                let is_run = matches!(part.child.kind(), Kind::Con)
                    && node.substride() == part.child.len() as i64;
                let first = base + part.index;
                is_run && self.add(first, part.copies as i64 * node.substride())
            };
            if !is_fine {
                return false;
            }
            (self.visits, i) = (self.visits.saturating_sub(1), i + 1);
        }
        i == count
    }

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
        let is_fine = is_monotonic && self.end_run();
        (self.first, self.len, self.gaps) = (first, len, [old, gap]);
        is_fine
    }

    /// Bounds the pieces that end within the run at hand, or with it.
    const fn end_run(&mut self) -> bool {
        let (prices, len, before) = (self.prices, self.len, self.len_before);
        let ([start_before, start], [inside_earlier, inside_before]) = (self.start, self.inside);
        let con = prices.piece + prices.con;
        let (two, three) = (con + prices.repeat, con + prices.idx + 3 * prices.lookup);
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
