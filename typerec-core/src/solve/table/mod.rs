//! The table solver: dynamic programming over the segments of a short list. It is exact for any
//! list and any options, takes O(n³) time and O(n²) space, and runs in const evaluation.
//!
//! The best `strc` for a segment is a shortest path. The vertices are the positions in the list,
//! and an *edge* is a segment as one *piece*, or child of the `strc`: a `con`, or a node over
//! copies of a *block*. Starts are visited from the last to the first. For each, one shortest-path
//! pass (a *row*) over the edges of later starts gives the least cost of each block that begins
//! there. Those blocks then give the edges of this start.
//!
//! Take `0 1 2 10 11 12 20 21 22 50 51 ... 59`, with the default costs. At start 0, the row finds
//! that the block `0 1 2` is a `con` and costs 6. Two copies follow it, so there are edges of cost
//! 12 to positions 6 and 9. The shortest path to the end takes the edge to 9 and then a `con`. That
//! gives `strc(2,<0,50>,<vec(3,10,con(3)),con(10)>)`, which costs 28, where one `idx` of all 19
//! displacements costs 31.
//!
//! This file fills the table, and `build.rs` turns it into a tree. See "Rules for all solvers" in
//! docs/internals/algorithm.md.

mod build;

use super::copies::Copies;
use super::prices::{Cost, NEVER, Prices, price};
use super::{Found, take};
use crate::integers::min;
use crate::options::Options;
use crate::tree::Builder;

/// The arrays of `len + 1` words in a [`CostTable`].
const ARRAYS: usize = 13;
/// The arrays of [`Edges`].
const EDGE_ARRAYS: usize = 3;
/// In place of a block length, this says that the root is a `con`.
const CON_ROOT: i64 = 0;
/// In place of a block length, this says that the root is a `strc`.
const STRC_ROOT: i64 = -1;

/// The scratch words that are enough for any list of this length.
pub const fn scratch_words(len: usize) -> usize {
    (len + 1) * (ARRAYS + EDGE_ARRAYS * len.div_ceil(2))
}

/// Builds a least-cost tree for a list. Returns `None` if `steps` falls below zero, or if the edges
/// do not fit in the scratch buffer.
///
/// The list must not be empty, and the distance between any two displacements must fit in an `i64`.
/// The buffer must have at least `13 * (list.len() + 1)` words, and the rest of it holds the edges.
pub const fn solve(
    list: &[i64],
    options: &Options,
    steps: &mut i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Found> {
    let (len, buffer) = (list.len(), &mut scratch);
    let capacity = (buffer.len() - ARRAYS * (len + 1)) / EDGE_ARRAYS;
    let mut table = CostTable {
        list,
        len,
        prices: Prices::new(options),
        steps,
        difference_ids: take(buffer, len + 1),
        matched: take(buffer, len + 1),
        tally: take(buffer, len + 1),
        single: take(buffer, len + 1),
        single_block: take(buffer, len + 1),
        path: take(buffer, len + 1),
        from: take(buffer, len + 1),
        from_block: take(buffer, len + 1),
        least: take(buffer, len + 1),
        shifted: take(buffer, len + 1),
        shifted_block: take(buffer, len + 1),
        next: take(buffer, len + 1),
        edges_end: take(buffer, len + 1),
        edges: Edges {
            end: take(buffer, capacity),
            cost: take(buffer, capacity),
            block: take(buffer, capacity),
            capacity,
        },
    };
    table.number_differences();
    table.edges_end[len] = 0;
    let mut start = len;
    while start > 0 {
        start -= 1;
        if !table.add_edges(start) || *table.steps < 0 {
            return None;
        }
    }
    let (root, cost) = if list[0] == 0 {
        let cost = table.least[len];
        (table.build(0, len, out), cost)
    } else {
        table.price_shifted_prefixes();
        (table.build_shifted(len, out), table.shifted[len])
    };
    Some(Found { root, cost, lower_bound: cost })
}

/// The state of the solver. An array is indexed by a position in the list unless it says otherwise,
/// and "the segment" is the one from the current start to that position.
struct CostTable<'a> {
    list: &'a [i64],
    len: usize,
    prices: Prices,
    /// The steps that are left.
    steps: &'a mut i64,
    /// A number for each difference, which is the first position that has an equal one.
    difference_ids: &'a mut [i64],
    /// By distance: how many differences in a row, from the current start on, recur at that
    /// distance. A block of length `q` has a copy at distance `d` if `matched[d] >= q - 1`.
    matched: &'a mut [i64],
    /// By the number of a difference: how often it lies between two copies of the current block.
    tally: &'a mut [i64],
    /// The least cost of the segment as a single piece, and the block length of that root.
    single: &'a mut [Cost],
    single_block: &'a mut [i64],
    /// The least cost of the segment as pieces, with the two lookups that a `strc` pays for each.
    path: &'a mut [Cost],
    /// The start and the block length of the last of those pieces.
    from: &'a mut [i64],
    from_block: &'a mut [i64],
    /// The least cost of the segment with any root.
    least: &'a mut [Cost],
    /// The least cost of the list's prefix at its true position, and the block length of its root.
    shifted: &'a mut [Cost],
    shifted_block: &'a mut [i64],
    /// While a `strc` is built: where the piece that starts here ends.
    next: &'a mut [i64],
    /// The edges of `start` are `edges_end[start + 1]..edges_end[start]`.
    edges_end: &'a mut [i64],
    edges: Edges<'a>,
}

/// The stored edges of all starts, with one array for each field. The edges of one start are
/// adjacent, by rising end.
struct Edges<'a> {
    end: &'a mut [i64],
    /// The cost of the segment's cheapest tree whose root is not a `strc`.
    cost: &'a mut [Cost],
    /// The block length of that root.
    block: &'a mut [i64],
    capacity: usize,
}

impl CostTable<'_> {
    /// Fills `difference_ids`, and clears `tally`.
    const fn number_differences(&mut self) {
        let (list, mut i) = (self.list, 0);
        while i + 1 < list.len() {
            let (difference, mut first) = (list[i + 1] - list[i], 0);
            while list[first + 1] - list[first] != difference {
                first += 1;
            }
            *self.steps -= first as i64;
            (self.difference_ids[i], self.tally[i]) = (first as i64, 0);
            i += 1;
        }
    }

    /// Finds and stores the edges of `start`, given those of all later starts. Returns false if
    /// they do not fit.
    const fn add_edges(&mut self, start: usize) -> bool {
        let (len, prices) = (self.len, self.prices);
        let left = len - start;
        let (mut longest_block, mut distance) = (1, 1);
        (self.matched[left - 1], self.matched[left]) = (0, 0);
        while distance <= left {
            if distance + 1 < left {
                let same = self.difference_ids[start] == self.difference_ids[start + distance];
                self.matched[distance] = if same { self.matched[distance] + 1 } else { 0 };
                if self.matched[distance] + 1 >= distance as i64
                    && self.block_might_win(start, distance)
                {
                    longest_block = distance;
                }
            }
            self.single[start + distance] = NEVER;
            distance += 1;
        }
        // Least costs are needed only for blocks that a copy follows, and for the whole list.
        self.fill_row(start, if start == 0 { len } else { start + longest_block }, true);

        // Every row finds `con`s and plain `idx` nodes itself, so only the other edges are stored.
        let mut used = self.edges_end[start + 1] as usize;
        let (mut end, mut plain) = (start + 1, prices.plain(1));
        while end <= len {
            if self.single[end] < plain && self.single_block[end] != CON_ROOT {
                if used == self.edges.capacity {
                    return false;
                }
                self.edges.end[used] = end as i64;
                self.edges.cost[used] = self.single[end];
                self.edges.block[used] = self.single_block[end];
                used += 1;
            }
            (end, plain) = (end + 1, plain + prices.lookup);
        }
        self.edges_end[start] = used as i64;
        *self.steps -= 2 * left as i64 + self.matched[1];
        true
    }

    /// Whether a node over a block that matches the next one might be the cheapest root of a
    /// segment.
    ///
    /// Say that the first `even` displacements are evenly spaced and hold two copies. Unless a copy
    /// ends exactly where they do, all copies lie among them, and there one node over single
    /// displacements usually does as well. See "Evenly spaced displacements" in
    /// docs/internals/algorithm.md.
    const fn block_might_win(&self, start: usize, block: usize) -> bool {
        let (prices, even) = (&self.prices, self.matched[1] as usize + 2);
        start + 2 * block <= self.len
            && (2 * block > even
                || even % block == 0
                || !prices.one_node_wins(self.list[start + 1] - self.list[start]))
    }

    /// Fills `path` and `least` from `start` to `limit`.
    ///
    /// With `discover`, `single` starts empty, and each block adds its edges as soon as its cost is
    /// known. Without it, `single` must hold the stored edges of `start`.
    const fn fill_row(&mut self, start: usize, limit: usize, discover: bool) {
        let prices = self.prices;
        let mut end = start + 1;
        while end <= limit {
            self.path[end] = NEVER;
            end += 1;
        }
        // A `con` and a plain `idx` (one over `con(1)`) can start anywhere, so the pass keeps only
        // the best start for each. `before_con` is the cheapest path to a position in the current
        // run, and `open_idx` is the cheapest path whose last piece is an `idx` that goes on.
        let (mut before_con, mut con_from, mut is_contiguous) = (0, start, true);
        let opening = prices.per_piece + prices.plain(0);
        let (mut open_idx, mut idx_from, mut plain) = (opening, start, prices.plain(0));
        let mut end = start + 1;
        while end <= limit && *self.steps >= 0 {
            (open_idx, plain) = (open_idx + prices.lookup, plain + prices.lookup);
            if end > start + 1 && self.list[end - 1] - self.list[end - 2] != 1 {
                (before_con, con_from, is_contiguous) = (self.path[end - 1], end - 1, false);
            }
            // The whole segment as one `con`, or as one plain `idx`.
            if is_contiguous {
                (self.single[end], self.single_block[end]) = (prices.con, CON_ROOT);
            } else if plain < self.single[end] {
                (self.single[end], self.single_block[end]) = (plain, 1);
            }
            // The last piece is a `con`, the whole segment or an `idx`, unless a stored edge has
            // already offered a cheaper one.
            if before_con + prices.per_piece + prices.con < self.path[end] {
                self.path[end] = before_con + prices.per_piece + prices.con;
                (self.from[end], self.from_block[end]) = (con_from as i64, CON_ROOT);
            }
            if self.single[end] + prices.per_piece <= self.path[end] {
                self.path[end] = self.single[end] + prices.per_piece;
                (self.from[end], self.from_block[end]) = (start as i64, self.single_block[end]);
            }
            if open_idx < self.path[end] {
                (self.path[end], self.from[end], self.from_block[end]) =
                    (open_idx, idx_from as i64, 1);
            }
            // The path to here is final, and later pieces may start from it.
            if self.path[end] + opening < open_idx {
                (open_idx, idx_from) = (self.path[end] + opening, end);
            }
            if self.path[end] < before_con {
                (before_con, con_from) = (self.path[end], end);
            }
            let pieces = self.path[end] + prices.strc;
            self.least[end] = if pieces < self.single[end] { pieces } else { self.single[end] };
            if end < limit && self.edges_end[end] > self.edges_end[end + 1] {
                self.relax_edges(end, limit);
            }
            let block = end - start;
            if discover
                && self.matched[block] + 1 >= block as i64
                && self.block_might_win(start, block)
            {
                self.add_repetitions(start, block);
            }
            end += 1;
        }
        *self.steps -= 3 * (limit - start) as i64;
    }

    /// Extends the path to `from` by each stored edge that starts there and ends by `limit`.
    const fn relax_edges(&mut self, from: usize, limit: usize) {
        let (first, last) = (self.edges_end[from + 1] as usize, self.edges_end[from] as usize);
        let (edges, path) = (&self.edges, &mut *self.path);
        let (before, mut edge) = (path[from] + self.prices.per_piece, first);
        while edge < last && edges.end[edge] as usize <= limit {
            let (end, cost) = (edges.end[edge] as usize, before + edges.cost[edge]);
            if cost < path[end] {
                (path[end], self.from[end], self.from_block[end]) =
                    (cost, from as i64, edges.block[edge]);
            }
            edge += 1;
        }
        *self.steps -= (edge - first) as i64;
    }

    /// Offers the cheapest node for each number of copies of the block at `start`. The costs of
    /// nodes are written out, because a call is a step of const evaluation.
    const fn add_repetitions(&mut self, start: usize, block: usize) {
        let (len, prices) = (self.len, self.prices);
        let child = self.least[start + block];
        let first_boundary = self.difference_ids[start + block - 1];
        let (mut count, mut most_common, mut is_strided) = (1, 0, true);
        while start + (count + 1) * block <= len && self.matched[count * block] + 1 >= block as i64
        {
            let boundary = self.difference_ids[start + count * block - 1];
            is_strided &= boundary == first_boundary;
            count += 1;
            // Only a plain `idx` is left, and the row has that already.
            if !is_strided && block == 1 && !prices.extended {
                break;
            }
            let mut cost = price!(prices, idx(count as Cost));
            if is_strided && prices.strided < cost {
                cost = prices.strided;
            }
            if prices.extended {
                // An `idxbuc` starts a bucket at each step but the most common one.
                self.tally[boundary as usize] += 1;
                if self.tally[boundary as usize] > most_common {
                    most_common += 1;
                }
                let buckets = count as Cost - most_common;
                cost = min(cost, price!(prices, idxbuc(buckets)));
            }
            self.offer(start + count * block, cost + child, block);
        }
        *self.steps -= 3 * count as i64;
        if prices.extended {
            self.add_vecbucs(start, block, count);
            while count > 1 {
                count -= 1;
                self.tally[self.difference_ids[start + count * block - 1] as usize] = 0;
            }
        }
    }

    /// Offers each `vecbuc` that fits the first copies, for as many of the `count` as it fits.
    const fn add_vecbucs(&mut self, start: usize, block: usize, count: usize) {
        let copies = Copies::new(self.list, start, start + count * block, block);
        *self.steps -= 5 * count as i64;
        let Some(mut walks) = copies.walks() else { return };
        while let Some(mut walk) = walks.next() {
            let mut cost = self.least[start + block] + price!(self.prices, vecbuc(1));
            let mut i = 1;
            while i < count
                && let Some(added) = walk.step(copies.start(i - 1), copies.start(i))
            {
                cost += self.prices.lookup * added as Cost;
                i += 1;
                self.offer(start + i * block, cost, block);
            }
            *self.steps -= 5 * i as i64;
        }
    }

    /// Keeps a root for the segment up to `end`, if it is the cheapest single piece so far.
    const fn offer(&mut self, end: usize, cost: Cost, block: usize) {
        if cost < self.single[end] {
            (self.single[end], self.single_block[end]) = (cost, block as i64);
        }
    }
}
