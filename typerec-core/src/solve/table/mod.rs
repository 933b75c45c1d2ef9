//! The exact table search: O(n³) time and O(n²) space, for any options.
//!
//! Starts are taken from last to first. The *edges* of a start are the segments there that have a
//! root other than `strc`. One shortest-path row over the edges of later starts gives the cost of
//! every block at this start, and those give its edges. A row goes only as far as the longest block
//! that a copy follows. See docs/algorithm.md.

mod build;

use super::copies::Copies;
use super::prices::{Cost, NEVER, Prices};
use super::{Found, take};
use crate::integers::min;
use crate::options::Options;
use crate::tree::Builder;

/// The arrays of `len + 1` words in a [`Table`].
const ARRAYS: usize = 13;
/// The words of an edge: its end, its cost and its block.
const EDGE: usize = 3;
/// The block of a segment whose root is a `con`.
const CONTIGUOUS: i64 = 0;
/// The block of a segment whose root is a `strc`.
const PIECES: i64 = -1;

/// The scratch words that are enough for any list of this length.
pub const fn scratch_words(len: usize) -> usize {
    (len + 1) * (ARRAYS + EDGE * len.div_ceil(2))
}

/// Builds a least-cost tree for a list that is not empty, or gives up when `steps` fall below zero
/// or the scratch is full.
///
/// The scratch has at least 13 words for each displacement and one more. The distance between any two displacements must fit in an `i64`.
pub const fn solve(
    list: &[i64],
    options: &Options,
    steps: &mut i64,
    mut scratch: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Found> {
    let (len, room) = (list.len(), &mut scratch);
    let mut table = Table {
        list,
        len,
        prices: Prices::new(options),
        steps,
        differences: take(room, len + 1),
        matched: take(room, len + 1),
        tally: take(room, len + 1),
        whole: take(room, len + 1),
        whole_block: take(room, len + 1),
        path: take(room, len + 1),
        from: take(room, len + 1),
        from_block: take(room, len + 1),
        least: take(room, len + 1),
        shifted: take(room, len + 1),
        shifted_block: take(room, len + 1),
        next: take(room, len + 1),
        edges_end: take(room, len + 1),
        edges: scratch,
    };
    table.name_differences();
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

/// Arrays are indexed by a position in the list, unless they say otherwise.
struct Table<'a> {
    list: &'a [i64],
    len: usize,
    prices: Prices,
    steps: &'a mut i64,
    /// For each difference, the first position with an equal one.
    differences: &'a mut [i64],
    /// By distance: how many differences from the current start on recur at that distance.
    matched: &'a mut [i64],
    /// By name of a difference: how often it joins the copies at hand.
    tally: &'a mut [i64],
    /// The cheapest root other than `strc` from the current start to here, and its block.
    whole: &'a mut [Cost],
    whole_block: &'a mut [i64],
    /// The cheapest children of a `strc` from the current start to here, and the last of them.
    path: &'a mut [Cost],
    from: &'a mut [i64],
    from_block: &'a mut [i64],
    /// The least cost from the current start to here.
    least: &'a mut [Cost],
    /// The least cost of the prefix at its true position, and the block of its root.
    shifted: &'a mut [Cost],
    shifted_block: &'a mut [i64],
    /// Where the child that starts here ends.
    next: &'a mut [i64],
    /// The edges of a start lie between its successor's entry and its own.
    edges_end: &'a mut [i64],
    edges: &'a mut [i64],
}

impl Table<'_> {
    const fn name_differences(&mut self) {
        let (list, mut i) = (self.list, 0);
        while i + 1 < list.len() {
            let (difference, mut first) = (list[i + 1] - list[i], 0);
            while list[first + 1] - list[first] != difference {
                first += 1;
            }
            *self.steps -= first as i64;
            (self.differences[i], self.tally[i]) = (first as i64, 0);
            i += 1;
        }
    }

    /// Finds and stores the edges of `start`, given those of all later starts. Tells if they fit.
    const fn add_edges(&mut self, start: usize) -> bool {
        let (len, prices) = (self.len, self.prices);
        let left = len - start;
        let (mut longest_block, mut distance) = (1, 1);
        (self.matched[left - 1], self.matched[left]) = (0, 0);
        while distance <= left {
            if distance + 1 < left {
                let same = self.differences[start] == self.differences[start + distance];
                self.matched[distance] = if same { self.matched[distance] + 1 } else { 0 };
                if self.matched[distance] + 1 >= distance as i64 && self.can_pay(start, distance) {
                    longest_block = distance;
                }
            }
            self.whole[start + distance] = NEVER;
            distance += 1;
        }
        self.row(start, if start == 0 { len } else { start + longest_block }, true);

        let (mut used, room) = (self.edges_end[start + 1] as usize, self.edges.len());
        let (mut end, mut plain) = (start + 1, prices.plain(1));
        while end <= len {
            if self.whole[end] < plain && self.whole_block[end] != CONTIGUOUS {
                if used + EDGE > room {
                    return false;
                }
                self.edges[used] = end as i64;
                self.edges[used + 1] = self.whole[end];
                self.edges[used + 2] = self.whole_block[end];
                used += EDGE;
            }
            (end, plain) = (end + 1, plain + prices.lookup);
        }
        self.edges_end[start] = used as i64;
        *self.steps -= 2 * left as i64 + self.matched[1];
        true
    }

    /// Whether a node over a block that matches the next one can be the cheapest root of a segment.
    ///
    /// It can't if all copies lie within evenly spaced displacements, where one node does as well.
    const fn can_pay(&self, start: usize, block: usize) -> bool {
        let (prices, even) = (&self.prices, self.matched[1] as usize + 2);
        start + 2 * block <= self.len
            && (2 * block > even
                || even % block == 0
                || !prices.one_node_wins(self.list[start + 1] - self.list[start]))
    }

    /// Fills `path` and `least` from `start` to `limit`, where `whole` holds the edges of `start`.
    /// With `discover`, it holds none at first, and each block adds its own.
    const fn row(&mut self, start: usize, limit: usize, discover: bool) {
        let prices = self.prices;
        let mut end = start + 1;
        while end <= limit {
            self.path[end] = NEVER;
            end += 1;
        }
        // A `con` and a plain `idx` are not stored as edges. They are carried along as open nodes.
        let (mut run, mut run_from, mut is_run) = (0, start, true);
        let opening = prices.piece + prices.plain(0);
        let (mut open, mut open_from, mut plain) = (opening, start, prices.plain(0));
        let mut end = start + 1;
        while end <= limit && *self.steps >= 0 {
            (open, plain) = (open + prices.lookup, plain + prices.lookup);
            if end > start + 1 && self.list[end - 1] - self.list[end - 2] != 1 {
                (run, run_from, is_run) = (self.path[end - 1], end - 1, false);
            }
            if is_run {
                (self.whole[end], self.whole_block[end]) = (prices.con, CONTIGUOUS);
            } else if plain < self.whole[end] {
                (self.whole[end], self.whole_block[end]) = (plain, 1);
            }
            if run + prices.piece + prices.con < self.path[end] {
                self.path[end] = run + prices.piece + prices.con;
                (self.from[end], self.from_block[end]) = (run_from as i64, CONTIGUOUS);
            }
            if self.whole[end] + prices.piece <= self.path[end] {
                self.path[end] = self.whole[end] + prices.piece;
                (self.from[end], self.from_block[end]) = (start as i64, self.whole_block[end]);
            }
            if open < self.path[end] {
                (self.path[end], self.from[end], self.from_block[end]) =
                    (open, open_from as i64, 1);
            }
            if self.path[end] + opening < open {
                (open, open_from) = (self.path[end] + opening, end);
            }
            if self.path[end] < run {
                (run, run_from) = (self.path[end], end);
            }
            let pieces = self.path[end] + prices.strc;
            self.least[end] = if pieces < self.whole[end] { pieces } else { self.whole[end] };
            if end < limit && self.edges_end[end] > self.edges_end[end + 1] {
                self.relax_edges(end, limit);
            }
            let block = end - start;
            if discover && self.matched[block] + 1 >= block as i64 && self.can_pay(start, block) {
                self.add_repetitions(start, block);
            }
            end += 1;
        }
        *self.steps -= 3 * (limit - start) as i64;
    }

    const fn relax_edges(&mut self, from: usize, limit: usize) {
        let (first, last) = (self.edges_end[from + 1] as usize, self.edges_end[from] as usize);
        let (edges, path) = (&*self.edges, &mut *self.path);
        let (before, mut edge) = (path[from] + self.prices.piece, first);
        while edge < last && edges[edge] as usize <= limit {
            let (end, cost) = (edges[edge] as usize, before + edges[edge + 1]);
            if cost < path[end] {
                (path[end], self.from[end], self.from_block[end]) =
                    (cost, from as i64, edges[edge + 2]);
            }
            edge += EDGE;
        }
        *self.steps -= ((edge - first) / EDGE) as i64;
    }

    /// Offers a root for every number of copies of the block at `start`.
    const fn add_repetitions(&mut self, start: usize, block: usize) {
        let (len, prices) = (self.len, self.prices);
        let child = self.least[start + block];
        let first_joint = self.differences[start + block - 1];
        let (mut count, mut most_common, mut is_strided) = (1, 0, true);
        while start + (count + 1) * block <= len && self.matched[count * block] + 1 >= block as i64
        {
            let joint = self.differences[start + count * block - 1];
            is_strided &= joint == first_joint;
            count += 1;
            if !is_strided && block == 1 && !prices.extended {
                break;
            }
            let mut cost = prices.idx + prices.lookup * count as Cost;
            if is_strided && prices.strided < cost {
                cost = prices.strided;
            }
            if prices.extended {
                self.tally[joint as usize] += 1;
                if self.tally[joint as usize] > most_common {
                    most_common += 1;
                }
                cost = min(cost, prices.idxbuc + prices.piece * (count as Cost - most_common));
            }
            self.offer(start + count * block, cost + child, block);
        }
        *self.steps -= 3 * count as i64;
        if prices.extended {
            self.add_lattices(start, block, count);
            while count > 1 {
                count -= 1;
                self.tally[self.differences[start + count * block - 1] as usize] = 0;
            }
        }
    }

    const fn add_lattices(&mut self, start: usize, block: usize, count: usize) {
        let copies = Copies::new(self.list, start, start + count * block, block);
        *self.steps -= 5 * count as i64;
        let Some(mut lattices) = copies.lattices() else { return };
        while let Some(mut lattice) = lattices.next() {
            let mut cost = self.least[start + block] + self.prices.vecbuc + self.prices.lookup;
            let mut i = 1;
            while i < count
                && let Some(added) = lattice.step(copies.start(i - 1), copies.start(i))
            {
                cost += self.prices.lookup * added as Cost;
                i += 1;
                self.offer(start + i * block, cost, block);
            }
            *self.steps -= 5 * i as i64;
        }
    }

    const fn offer(&mut self, end: usize, cost: Cost, block: usize) {
        if cost < self.whole[end] {
            (self.whole[end], self.whole_block[end]) = (cost, block as i64);
        }
    }
}
