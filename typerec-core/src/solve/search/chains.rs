//! Finding the blocks that a copy of themselves follows.
//!
//! A *chain* is a maximal sequence of adjacent copies of one block. Every `vec`, `idx` or bucket
//! node covers a part of a chain. A *periodic stretch* is a maximal segment whose differences repeat
//! at least twice with some period. See "Chains" in docs/algorithm.md.

use alloc::vec;
use alloc::vec::Vec;

use super::text::Text;
use super::work::Work;
use super::{BlockId, Segment};
use crate::solve::prices::Prices;

#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    /// The position of the first copy in the list.
    pub start: u32,
    /// The length of the block.
    pub block: u32,
    pub copies: u32,
    /// What is known of the block, once the search has asked.
    pub known: Option<BlockId>,
    pub is_contiguous: bool,
    /// Whether the chain also stands for the chains of its block's powers. It then has at least
    /// four copies, all in one periodic stretch.
    pub has_powers: bool,
}

/// Which chains to find.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub segment: Segment,
    pub longest_block: usize,
    /// Whether to list the chains within a periodic stretch whose block is several periods long.
    pub powers: bool,
    /// Below this block length, a periodic stretch gives only the chain at its start.
    pub shortest_rotated: usize,
    /// The most chains to list in all.
    pub room: usize,
}

/// The chains of a segment by rising block length, and whether all lengths were reached.
pub(super) fn find(
    text: &Text<'_>,
    wanted: Wanted,
    prices: &Prices,
    work: &mut Work<'_>,
) -> (Vec<Chain>, bool) {
    let Segment { start, len } = wanted.segment;
    let (chains, claimed, stretch_end) = (Vec::new(), Vec::new(), Vec::new());
    let mut finder = Finder { text, wanted, prices, chains, claimed, stretch_end };
    finder.push(start, 1, len, false);
    if !text.is_indexed() {
        return (finder.chains, false);
    }
    (finder.claimed, finder.stretch_end) = (vec![0; len], vec![0; len]);
    let (mut block, longest) = (2, wanted.longest_block.min(len / 2));
    while block <= longest && work.left() > 0 && finder.chains.len() <= wanted.room {
        let steps = finder.scan(block);
        work.spend(steps);
        block += 1;
    }
    finder.chains.shrink_to_fit();
    (finder.chains, block > longest)
}

struct Finder<'a> {
    text: &'a Text<'a>,
    wanted: Wanted,
    prices: &'a Prices,
    chains: Vec<Chain>,
    /// By position in the segment: the block length of the latest chain with a copy there.
    claimed: Vec<u32>,
    /// By position in the segment: where the latest periodic stretch that starts there ends.
    stretch_end: Vec<u32>,
}

impl Finder<'_> {
    /// Finds the chains of one block length, and gives the steps that it took.
    ///
    /// A block and its copy need `block - 1` differences in a row to recur at distance `block`, so
    /// it is enough to probe that far apart.
    fn scan(&mut self, block: usize) -> usize {
        let (text, list, width) = (self.text, self.text.list, block - 1);
        let Segment { start, len } = self.wanted.segment;
        let end = start + len - 1 - block;
        let (mut at, mut steps) = (start + width - 1, 1);
        while at < end {
            steps += 1;
            if list[at + 1] - list[at] == list[at + block + 1] - list[at + block] {
                let last = at + text.common(at, at + block, end - at);
                let first = last.min(at + width) - width;
                steps += 3;
                if text.common(first, first + block, at - first) == at - first {
                    let first = self.extend_back(first, at + 1 - width, block);
                    steps += self.add_matches(first, last, block);
                }
                at = last;
            }
            at += width;
        }
        steps
    }

    /// The lowest position, down to `floor`, from which all differences up to `known` recur.
    fn extend_back(&self, mut known: usize, mut floor: usize, block: usize) -> usize {
        let mut probe = known.wrapping_sub(1);
        while floor < known {
            if self.text.common(probe, probe + block, known - probe) == known - probe {
                known = probe;
            } else {
                floor = probe + 1;
            }
            probe = floor + (known - floor) / 2;
        }
        known
    }

    /// Adds the chains through the differences `first..last`, which recur at distance `block`.
    fn add_matches(&mut self, first: usize, last: usize, block: usize) -> usize {
        let offset = self.wanted.segment.start;
        let last_start = last + 1 - block;
        let mut lists_powers = self.wanted.powers;
        if first < last_start {
            // A stretch with the same extent was seen before exactly if it has a smaller period.
            let stretch_end = &mut self.stretch_end[first - offset];
            let is_power = *stretch_end as usize == last + block;
            *stretch_end = (last + block) as u32;
            let list = self.text.list;
            let is_dropped = if self.text.common(first, first + 1, block) == block {
                lists_powers = true;
                self.prices.one_node_wins(list[first + 1] - list[first])
            } else {
                is_power && !lists_powers
            };
            if is_dropped {
                return 1;
            }
        }
        let rotations = if block < self.wanted.shortest_rotated { 1 } else { block };
        let mut steps = 0;
        for seed in first..=last_start.min(first + rotations - 1) {
            let copies = (last_start - seed) / block + 2;
            let has_powers = !lists_powers && copies >= 4;
            if self.claimed[seed - offset] as usize != block {
                let whole = self.extend(seed, copies, block);
                steps += 4 + 2 * (whole.1 - copies);
                if !has_powers || whole.1 > copies {
                    self.push(whole.0, block, whole.1, false);
                }
            }
            if has_powers {
                self.push(seed, block, copies, true);
            }
        }
        steps
    }

    /// The start and the number of copies of the chain that holds `copies` from `seed` on.
    fn extend(&mut self, seed: usize, copies: usize, block: usize) -> (usize, usize) {
        let Segment { start, len } = self.wanted.segment;
        let (mut first, mut last) = (seed, seed + (copies - 1) * block);
        while first >= start + block && self.text.same(first - block, seed, block) {
            first -= block;
        }
        while last + 2 * block <= start + len && self.text.same(last + block, seed, block) {
            self.claimed[last - start] = block as u32;
            last += block;
        }
        (first, (last - first) / block + 1)
    }

    fn push(&mut self, start: usize, block: usize, copies: usize, has_powers: bool) {
        if self.chains.len() == self.chains.capacity() {
            // Doubling would set the peak of memory.
            self.chains.reserve_exact(self.chains.len() / 4 + 16);
        }
        self.chains.push(Chain {
            start: start as u32,
            block: block as u32,
            copies: copies as u32,
            known: None,
            is_contiguous: self.text.is_contiguous(start, block),
            has_powers,
        });
    }
}
