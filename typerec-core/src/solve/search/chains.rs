//! Finding the adjacent copies in a segment.
//!
//! A *chain* is a maximal sequence of adjacent copies of one block, at any distances. Each node
//! that makes copies covers part of a chain. The list `0 1 3 10 11 13 50 51 53` has a chain of
//! three copies of `0 1 3`. Like every list, it is also one chain of single displacements.
//!
//! A *periodic region* is a maximal segment whose differences repeat with some period, at least
//! twice. It has a chain for each *rotation* of the period, that is for each start within the first
//! period. It also has chains of *powers*, whose blocks are several periods long. There are too
//! many of those to list, so the chain of one period stands for them. See "Chains" and "Powers" in
//! docs/internals/algorithm.md.
//!
//! The list above has the differences `1 2 7 1 2 37 1 2`, where difference `i` leads from position
//! `i` to `i + 1`. For blocks of length 3, the scan probes difference 1, and finds that the
//! differences `0..2` recur three places later. That *match* gives copies at positions 0 and 3, and
//! a comparison of whole blocks adds the copy at 6. The next probe finds the match `3..5`, which
//! belongs to the same chain and is skipped.

use alloc::vec;
use alloc::vec::Vec;

use super::differences::Differences;
use super::work::Work;
use super::{ListSegment, SubproblemId};
use crate::solve::prices::Prices;

#[derive(Clone, Copy, Debug)]
pub(super) struct CopyChain {
    /// The position of the first copy in the list.
    pub start: u32,
    /// The length of the block.
    pub block: u32,
    pub copies: u32,
    /// The subproblem of the block, once the search has asked for it.
    pub subproblem: Option<SubproblemId>,
    /// Whether the block is a `con`.
    pub is_contiguous: bool,
    /// Whether the chain also stands for the chains of its block's powers. It then has at least
    /// four copies, all in one periodic region.
    pub has_powers: bool,
}

/// Which chains to find.
#[derive(Clone, Copy)]
pub(super) struct ChainQuery {
    pub segment: ListSegment,
    pub longest_block: usize,
    /// Whether to list the chains of powers too.
    pub powers: bool,
    /// For blocks shorter than this, only the first rotation is listed. That saves memory but loses
    /// chains, so only the fallback sets it.
    pub shortest_rotated: usize,
    /// No further block length is scanned once there are more chains than this.
    pub capacity: usize,
}

/// The chains of a segment, by rising block length.
pub(super) struct ChainList {
    pub chains: Vec<CopyChain>,
    /// Whether all block lengths were reached before the budget or the capacity ran out.
    pub is_complete: bool,
}

/// Lists the chains of a segment. If the differences have no suffix array, it lists only the chain
/// of single displacements.
pub(super) fn find(
    differences: &Differences<'_>,
    query: ChainQuery,
    prices: &Prices,
    work: &mut Work,
) -> ChainList {
    let ListSegment { start, len } = query.segment;
    let (chains, listed_block, region_end) = (Vec::new(), Vec::new(), Vec::new());
    let mut finder = ChainFinder { differences, query, prices, chains, listed_block, region_end };
    finder.push(start, 1, len, false);
    if !differences.is_indexed() {
        return ChainList { chains: finder.chains, is_complete: false };
    }
    (finder.listed_block, finder.region_end) = (vec![0; len], vec![0; len]);
    let (mut block, longest) = (2, query.longest_block.min(len / 2));
    while block <= longest && work.left() > 0 && finder.chains.len() <= query.capacity {
        let steps = finder.scan(block);
        work.spend(steps);
        block += 1;
    }
    finder.chains.shrink_to_fit();
    ChainList { chains: finder.chains, is_complete: block > longest }
}

struct ChainFinder<'a> {
    differences: &'a Differences<'a>,
    query: ChainQuery,
    prices: &'a Prices,
    chains: Vec<CopyChain>,
    /// By position in the segment: the block length of the latest chain that has a copy there and was
    /// extended to the next copy. A later match that starts there would list that chain again.
    listed_block: Vec<u32>,
    /// By position in the segment: where the latest periodic region that starts there ends.
    region_end: Vec<u32>,
}

impl ChainFinder<'_> {
    /// Finds the chains of one block length, and returns the steps that it took.
    ///
    /// A block has a copy after it exactly where `block - 1` differences in a row recur at distance
    /// `block`. So it is enough to probe one difference in every `block - 1`.
    fn scan(&mut self, block: usize) -> usize {
        let (differences, list, width) = (self.differences, self.differences.list, block - 1);
        let ListSegment { start, len } = self.query.segment;
        let end = start + len - 1 - block;
        let (mut at, mut steps) = (start + width - 1, 1);
        while at < end {
            steps += 1;
            if list[at + 1] - list[at] == list[at + block + 1] - list[at + block] {
                // The match ends before the difference `match_end`. It is long enough only if it
                // covers the `width` differences from `first` on, which include the probe.
                let match_end = at + differences.common(at, at + block, end - at);
                let first = match_end.min(at + width) - width;
                steps += 3;
                if differences.common(first, first + block, at - first) == at - first {
                    let first = self.extend_back(first, at + 1 - width, block);
                    steps += self.add_matches(first, match_end, block);
                }
                at = match_end;
            }
            at += width;
        }
        steps
    }

    /// The lowest position, down to `lowest`, from which all differences up to `known` recur at
    /// distance `block`. This is a binary search that first tries one position back.
    fn extend_back(&self, mut known: usize, mut lowest: usize, block: usize) -> usize {
        let mut probe = known.wrapping_sub(1);
        while lowest < known {
            if self.differences.common(probe, probe + block, known - probe) == known - probe {
                known = probe;
            } else {
                lowest = probe + 1;
            }
            probe = lowest + (known - lowest) / 2;
        }
        known
    }

    /// Adds the chains through the differences `first..end`, which recur at distance `block`.
    /// Returns the steps that it took.
    fn add_matches(&mut self, first: usize, end: usize, block: usize) -> usize {
        let offset = self.query.segment.start;
        // The last position at which a block starts that has a copy after it within the match.
        let last_start = end + 1 - block;
        let mut lists_powers = self.query.powers;
        if first < last_start {
            // The match covers a whole period, so this is a periodic region. Block lengths rise, so
            // a region with the same two ends was seen before exactly if it has a shorter period.
            let region_end = &mut self.region_end[first - offset];
            let is_power = *region_end as usize == end + block;
            *region_end = (end + block) as u32;
            let list = self.differences.list;
            // Among evenly spaced displacements, a longer block is listed only under costs where it
            // might beat a single node. Elsewhere, a power is left to the chain of its period.
            let is_dropped = if self.differences.common(first, first + 1, block) == block {
                lists_powers = true;
                self.prices.one_node_wins(list[first + 1] - list[first])
            } else {
                is_power && !lists_powers
            };
            if is_dropped {
                return 1;
            }
        }
        let rotations = if block < self.query.shortest_rotated { 1 } else { block };
        let mut steps = 0;
        // Each rotation has `copies` evenly spaced copies within the match, from `seed` on.
        for seed in first..=last_start.min(first + rotations - 1) {
            let copies = (last_start - seed) / block + 2;
            let has_powers = !lists_powers && copies >= 4;
            if self.listed_block[seed - offset] as usize != block {
                let (chain_start, chain_copies) = self.extend(seed, copies, block);
                steps += 4 + 2 * (chain_copies - copies);
                if !has_powers || chain_copies > copies {
                    self.push(chain_start, block, chain_copies, false);
                }
            }
            if has_powers {
                self.push(seed, block, copies, true);
            }
        }
        steps
    }

    /// Extends `copies` copies from `seed` on in both directions, across differences that break the
    /// period. Returns the start of the whole chain and its number of copies.
    fn extend(&mut self, seed: usize, copies: usize, block: usize) -> (usize, usize) {
        let ListSegment { start, len } = self.query.segment;
        let (mut first, mut last) = (seed, seed + (copies - 1) * block);
        while first >= start + block && self.differences.same(first - block, seed, block) {
            first -= block;
        }
        while last + 2 * block <= start + len && self.differences.same(last + block, seed, block) {
            self.listed_block[last - start] = block as u32;
            last += block;
        }
        (first, (last - first) / block + 1)
    }

    fn push(&mut self, start: usize, block: usize, copies: usize, has_powers: bool) {
        if self.chains.len() == self.chains.capacity() {
            // The chains take most of the search's memory, so they grow by a quarter and do not
            // double.
            self.chains.reserve_exact(self.chains.len() / 4 + 16);
        }
        self.chains.push(CopyChain {
            start: start as u32,
            block: block as u32,
            copies: copies as u32,
            subproblem: None,
            is_contiguous: self.differences.is_contiguous(start, block),
            has_powers,
        });
    }
}
