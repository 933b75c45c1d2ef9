//! Finding adjacent copies of a block in one scan.
//!
//! The scan reads the list as *tokens*. A token is a difference with the number of times that it
//! comes in a row, or a chain that was just found. After each token it hashes the last few, and looks
//! up where it saw the same last. The distance to that place is a guess at a block length, as in LZ77.
//! The guess is checked against the list itself, so no hash decides what the tree says.
//!
//! In 0, 3, 4, 50, 53, 54, 70, 73, 74 the differences are 3, 1, 46, 3, 1, 16, 3, 1. The token 3 recurs
//! three places on, and comparing confirms three copies of a block of three. The scan goes on at the
//! end of the chain, so what lies inside it is compared but never hashed.

use super::progressions::UnitPrices;
use crate::solve::prices::NEVER;

/// A hash is shifted by so many bits for each token, so it covers the last 32, 6 or 1 tokens. Short
/// windows find short blocks. Long ones find blocks in which every short window occurs twice.
const WINDOW_SHIFTS: [u32; 3] = [2, 11, 64];

/// The table has a row for each number of leading zeros of a hash. Each row is written half as often
/// as the one before and so remembers twice as far back, which lets a small table find long blocks.
const ROWS: usize = 20;
const COLUMNS: usize = 256;
pub(in crate::solve) const TABLE_SLOTS: usize = ROWS * COLUMNS;

/// The scan may compare this often for each number of the list, and as often again for each that it
/// has passed. Beyond that it skips guesses. One check is linear at worst, so the whole scan is.
const COMPARISONS_FOR_EACH: usize = 8;

/// A chain that is only part of the list must spare this many numbers, whatever the costs are. That
/// bounds the nodes of the tree.
const FEWEST_SPARED: usize = 8;

/// How many chains that did not pay are remembered.
const REFUSED: usize = 16;

const MULTIPLIER: u128 = 0x9e37_79b9_7f4a_7c15;

/// Scrambles a `u64`. It is a macro with a wide product, since each call is a step in const evaluation.
macro_rules! mix {
    ($word:expr) => {{
        let word: u64 = $word;
        ((word ^ word >> 32) as u128 * MULTIPLIER) as u64
    }};
}

/// The positions `start..end`, which are two or more copies of `block` numbers.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Chain {
    start: u32,
    end: u32,
    block: u32,
}

impl Chain {
    pub const NONE: Self = Self { start: 0, end: 0, block: 0 };

    pub const fn start(&self) -> usize {
        self.start as usize
    }

    pub const fn end(&self) -> usize {
        self.end as usize
    }

    pub const fn block(&self) -> usize {
        self.block as usize
    }
}

/// Where windows of tokens were seen last. A place holds 32 bits of a hash above a position.
pub(super) struct WindowTable<'a> {
    places: &'a mut [u64],
    /// The number of scans so far. It is mixed into what they store, so nothing needs clearing.
    scans: u32,
}

impl<'a> WindowTable<'a> {
    pub const fn new(places: &'a mut [u64]) -> Self {
        Self { places, scans: 0 }
    }
}

pub(super) struct Scan<'a> {
    list: &'a [i64],
    len: usize,
    unit_prices: &'a UnitPrices,
    /// The first `count` are the chains so far, in order and without overlap.
    chains: &'a mut [Chain],
    count: usize,
    comparisons: usize,
    /// By block length, the latest chains that did not pay. Within one of them, only evenly spaced
    /// copies are tried, so that the scan does not compare all of it again at every token.
    refused: [Chain; REFUSED],
}

impl<'a> Scan<'a> {
    pub const fn new(
        list: &'a [i64],
        unit_prices: &'a UnitPrices,
        chains: &'a mut [Chain],
    ) -> Self {
        Self {
            list,
            len: list.len(),
            unit_prices,
            chains,
            count: 0,
            comparisons: 0,
            refused: [Chain::NONE; REFUSED],
        }
    }

    /// Finds the chains, and gives their number.
    pub const fn run(mut self, table: &mut WindowTable<'_>) -> usize {
        let (list, len) = (self.list, self.len);
        let (mut at, mut hashes, mut passed) = (0, [0_u64; 3], None::<Chain>);
        table.scans += 1;
        while at + 1 < len {
            let token = if let Some(chain) = passed {
                !((chain.block as u64) << 32 | (chain.end - chain.start) as u64)
            } else {
                let (from, difference) = (at, list[at + 1] - list[at]);
                at += 1;
                while at + 1 < len && list[at + 1] - list[at] == difference {
                    at += 1;
                }
                difference as u64 ^ ((at - from) as u64) << 38
            };
            let (token, mut window) = (mix!(mix!(token)), 0);
            passed = None;
            while window < 3 {
                hashes[window] = ((hashes[window] as u128) << WINDOW_SHIFTS[window]) as u64 ^ token;
                let hash = mix!(hashes[window] ^ window as u64);
                let row = (hash | 1 << (64 - ROWS)).leading_zeros() as usize;
                let place = &mut table.places[row * COLUMNS + (hash >> 32) as usize % COLUMNS];
                let (seen, key) = (*place, hash as u32 ^ table.scans);
                *place = (key as u64) << 32 | at as u64;
                let earlier = seen as u32 as usize;
                if (seen >> 32) as u32 == key && earlier + 1 < at && passed.is_none() {
                    passed = self.try_block(earlier, at);
                }
                window += 1;
            }
            match passed {
                Some(chain) if chain.end as usize > at + 1 => at = chain.end as usize - 1,
                _ => passed = None,
            }
        }
        self.count
    }

    /// Keeps the chain in whose copies two positions correspond, if there is one and it pays.
    const fn try_block(&mut self, earlier: usize, at: usize) -> Option<Chain> {
        let (list, block) = (self.list, at - earlier);
        // Two copies agree for at least half a block on one side of these positions.
        let half = (block - 1) / 2;
        let offset = list[at] - list[earlier];
        let may_agree = earlier >= half && list[at - half] - list[earlier - half] == offset
            || at + half < self.len && list[at + half] - list[earlier + half] == offset;
        if !may_agree || self.comparisons > COMPARISONS_FOR_EACH * (at + self.len) {
            return None;
        }
        let last = if self.count > 0 { self.chains[self.count - 1] } else { Chain::NONE };
        if last.block as usize == block && at < last.end as usize + block {
            // This is the start of one more copy, which is known to be incomplete.
            return None;
        }
        let mut start = earlier;
        while start > 0 && list[start - 1 + block] - list[start - 1] == offset {
            start -= 1;
        }
        self.comparisons += earlier - start;
        let refused = self.refused[block % REFUSED];
        let is_strict = refused.block as usize == block && at < refused.end as usize;
        let mut end = start + block;
        while end + block <= self.len
            && (!is_strict || list[end] - list[end - block] == offset)
            && self.is_copy(end - block, block)
        {
            end += block;
        }
        if end == start + block || end < last.end as usize {
            return None;
        }
        while !is_strict && start >= block && self.is_copy(start - block, block) {
            start -= block;
        }
        // Earlier chains give way, unless their block is longer.
        let mut kept = self.count;
        while kept > 0 && self.chains[kept - 1].end as usize > start {
            let other = self.chains[kept - 1];
            if other.block as usize > block {
                start += (other.end as usize - start).next_multiple_of(block);
            } else if other.start as usize + 2 * other.block as usize > start {
                kept -= 1;
            } else {
                break;
            }
        }
        if start + 2 * block > end || kept == self.chains.len() {
            return None;
        }
        let chain = Chain { start: start as u32, end: end as u32, block: block as u32 };
        if !self.pays(start, end, block) {
            if !is_strict {
                self.refused[block % REFUSED] = chain;
            }
            return None;
        }
        if kept > 0 && self.chains[kept - 1].end as usize > start {
            let other = &mut self.chains[kept - 1];
            other.end = start as u32 - (start as u32 - other.start) % other.block;
        }
        (self.chains[kept], self.count) = (chain, kept + 1);
        Some(chain)
    }

    /// Whether the `block` numbers from `start` on are followed by a copy of them.
    const fn is_copy(&mut self, start: usize, block: usize) -> bool {
        let (list, mut i) = (self.list, start + 1);
        let offset = list[start + block] - list[start];
        while i < start + block && list[i + block] - list[i] == offset {
            i += 1;
        }
        self.comparisons += i - start;
        i == start + block
    }

    /// Whether a chain is likely to cost less than its numbers do as progressions.
    const fn pays(&mut self, start: usize, end: usize, block: usize) -> bool {
        let (list, unit_prices) = (self.list, self.unit_prices);
        let is_whole = end - start == self.len;
        if !is_whole && end - start - block < FEWEST_SPARED {
            return false;
        }
        self.comparisons += end - start;
        // As a child of a `strc`, a chain has nodes of its own, and may cut an `idx` in two.
        let nodes = if is_whole { unit_prices.extra_node } else { 2 * unit_prices.new_idx };
        let cost = nodes
            + unit_prices.estimate_starts(list, start, end, block)
            + unit_prices.estimate(list, start, start + block, NEVER);
        unit_prices.estimate(list, start, end, cost) > cost
    }
}
