//! The exact search over a few runs of any length.
//!
//! It never visits each displacement. A cut inside a run is tried only where a node ends, or where
//! a repetition asks for one. See "Runs" in docs/algorithm.md.

mod buckets;
mod build;
mod gapped;
mod list;
mod pieces;

pub(super) use list::{MAX_RUNS, Runs};
use pieces::{MAX_STOPS, Stop};

use super::MAX_ENTRIES;
use crate::integers::{gcd, min};
use crate::solve::Found;
use crate::solve::copies::{Copies, Joint};
use crate::solve::prices::{Cost, NEVER, Prices};
use crate::tree::Builder;

const MAX_BLOCKS: usize = 384;
const KEYS: usize = 127;
const MAX_PIECES: usize = 768;

/// The last `head` displacements of run `first`, up to the first `tail` of run `first + gaps`.
#[derive(Clone, Copy)]
struct Segment {
    first: usize,
    gaps: usize,
    head: i64,
    tail: i64,
}

#[derive(Clone, Copy)]
enum Child {
    Con(i64),
    Block(usize),
    /// `con(1)`, with each run as a bucket of an `idxbuc`, or as buckets of a `vecbuc` with this stride.
    Runs(Option<i64>),
}

#[derive(Clone, Copy)]
enum Root {
    /// Nothing was found below the block's cost, which is only a lower bound.
    None,
    /// Copies of a child, under a node with indices or without.
    Copies { child: Child, is_anchored: bool },
    /// A range of the stored pieces, which run from the last to the first.
    Pieces { from: usize, to: usize },
}

/// A segment that was searched.
#[derive(Clone, Copy)]
struct Block {
    segment: Segment,
    is_shifted: bool,
    cost: Cost,
    root: Root,
    /// The block before with the same key.
    earlier: Option<usize>,
}

/// A child of a `strc`: `len` displacements, as one or more copies.
#[derive(Clone, Copy)]
struct Piece {
    len: i64,
    child: Child,
}

/// Adjacent copies of a block with gaps, found from the last one back.
struct Chain {
    /// The first of them.
    copy: Segment,
    count: usize,
    /// The difference between the first two, and whether it is that between all.
    joint: i64,
    is_strided: bool,
}

impl Chain {
    const fn new(last: Segment) -> Self {
        Self { copy: last, count: 1, joint: 0, is_strided: true }
    }
}

/// The cheapest node over some copies: without indices, and with them.
#[derive(Clone, Copy)]
struct NodeCosts {
    regular: Cost,
    anchored: Cost,
}

impl NodeCosts {
    const fn least(self) -> Cost {
        min(self.regular, self.anchored)
    }
}

struct Search<'a> {
    runs: &'a Runs,
    prices: &'a Prices,
    steps: &'a mut i64,
    /// Room for the first displacements of some copies.
    starts: &'a mut [i64],
    /// Whether to try every cut at which a repetition can start after a `con`.
    is_thorough: bool,
    /// Whether every tree that could be cheaper was tried.
    is_exact: bool,
    blocks: [Block; MAX_BLOCKS],
    /// By key, the latest block that may be used again.
    latest: [Option<usize>; KEYS],
    block_count: usize,
    pieces: [Piece; MAX_PIECES],
    piece_count: usize,
    stops: [Stop; MAX_STOPS],
    stop_count: usize,
}

/// Builds the best tree found for one or more runs. `starts` has [`MAX_ENTRIES`] words.
pub(super) const fn solve(
    runs: &Runs,
    prices: &Prices,
    steps: &mut i64,
    starts: &mut [i64],
    out: &mut Builder<'_>,
) -> Option<Found> {
    let gaps = runs.count - 1;
    let segment = Segment { first: 0, gaps, head: runs.len[0], tail: runs.len[gaps] };
    let is_shifted = runs.first[0] != 0;
    let mut search = Search {
        runs,
        prices,
        steps,
        starts,
        is_thorough: false,
        is_exact: true,
        blocks: [Block { segment, is_shifted, cost: NEVER, root: Root::None, earlier: None };
            MAX_BLOCKS],
        latest: [None; KEYS],
        block_count: 0,
        pieces: [Piece { len: 0, child: Child::Con(0) }; MAX_PIECES],
        piece_count: 0,
        stops: [Stop::START; MAX_STOPS],
        stop_count: 0,
    };
    let Some((mut cost, mut child)) = search.solve(segment, is_shifted, NEVER) else { return None };
    if !search.is_exact && *search.steps > 0 {
        // The cost of the first tree rules out most of what the first search left out.
        (search.is_thorough, search.is_exact, search.latest) = (true, true, [None; KEYS]);
        if let Some(cheaper) = search.solve(segment, is_shifted, cost) {
            (cost, child) = cheaper;
        }
    }
    let lower_bound = if search.is_exact { cost } else { prices.con };
    Some(Found { root: search.build(child, out), cost, lower_bound })
}

impl Search<'_> {
    /// The least cost of a segment and its tree, if that is below `cap`.
    const fn solve(
        &mut self,
        segment: Segment,
        is_shifted: bool,
        cap: Cost,
    ) -> Option<(Cost, Child)> {
        let prices = self.prices;
        if segment.gaps == 0 && !is_shifted {
            return if prices.con < cap {
                Some((prices.con, Child::Con(segment.head)))
            } else {
                None
            };
        }
        if segment.gaps > 0 && cap <= prices.least_gapped() {
            return None;
        }
        let key = (segment.head % 1009 * 31 + segment.tail % 1009 * 7) as usize + segment.gaps;
        if let Some(id) = self.find(self.latest[key % KEYS], segment, is_shifted) {
            match self.blocks[id] {
                Block { cost, .. } if cost >= cap => return None,
                Block { root: Root::None, .. } => {}
                Block { cost, .. } => return Some((cost, Child::Block(id))),
            }
        }
        let mut block = Block { segment, is_shifted, cost: cap, root: Root::None, earlier: None };
        self.try_repetitions(&mut block);
        if segment.gaps > 0 && prices.least_strc() < block.cost {
            self.try_pieces(&mut block);
        }
        let is_found = !matches!(block.root, Root::None);
        // Failures are kept only while there is plenty of room.
        if self.block_count >= if is_found { MAX_BLOCKS } else { MAX_BLOCKS / 2 } {
            self.is_exact &= !is_found;
            return None;
        }
        self.blocks[self.block_count] = Block { earlier: self.latest[key % KEYS], ..block };
        self.latest[key % KEYS] = Some(self.block_count);
        self.block_count += 1;
        if is_found { Some((block.cost, Child::Block(self.block_count - 1))) } else { None }
    }

    /// The first block equal to a segment, from `next` on through the earlier ones.
    const fn find(
        &mut self,
        mut next: Option<usize>,
        segment: Segment,
        is_shifted: bool,
    ) -> Option<usize> {
        *self.steps -= 12;
        while let Some(id) = next {
            next = self.blocks[id].earlier;
            *self.steps -= 1;
            let other = &self.blocks[id].segment;
            if other.head == segment.head
                && other.tail == segment.tail
                && other.gaps == segment.gaps
                && self.blocks[id].is_shifted == is_shifted
                && self.runs.same_interior(other.first, segment.first, segment.gaps)
            {
                return Some(id);
            }
        }
        None
    }

    /// Tries every root that makes the whole segment from copies.
    const fn try_repetitions(&mut self, block: &mut Block) {
        let (whole, runs) = (block.segment, self.runs);
        if whole.gaps == 0 {
            let cost = self.prices.shift + self.prices.con;
            if cost < block.cost {
                let root = Root::Copies { child: Child::Con(whole.head), is_anchored: true };
                (block.cost, block.root) = (cost, root);
            }
            return;
        }
        let (mut unit, mut len) = (gcd(whole.head, whole.tail), whole.head + whole.tail);
        let (mut is_strided, mut run) = (true, whole.first + 1);
        while run < whole.first + whole.gaps {
            (unit, len) = (gcd(runs.len[run], unit), len + runs.len[run]);
            is_strided &= runs.gap[run] == runs.gap[whole.first];
            run += 1;
        }
        let con = Segment { gaps: 0, head: unit, tail: unit, ..whole };
        let count = len / unit;
        let node = self.basic_costs(count, is_strided && count == whole.gaps as i64 + 1);
        self.try_copies(block, con, count, node);
        if self.prices.extended {
            self.try_bucket_roots(block, unit);
        }

        let mut gaps = 1;
        while 2 * gaps <= whole.gaps {
            let copy = Segment { first: whole.first + whole.gaps - gaps, gaps, ..whole };
            let mut chain = Chain::new(copy);
            while self.extend_back(&whole, &mut chain) {}
            if chain.copy.first == whole.first && chain.count > 1 {
                let node = self.node_costs(&chain);
                self.try_copies(block, chain.copy, chain.count as i64, node);
            }
            gaps += 1;
        }
        *self.steps -= 6 * whole.gaps as i64;
    }

    const fn try_copies(&mut self, block: &mut Block, copy: Segment, count: i64, node: NodeCosts) {
        let mut is_anchored = node.regular >= NEVER;
        loop {
            let node = if is_anchored { node.anchored } else { node.regular };
            if let Some((cost, child)) =
                self.solve(copy, block.is_shifted && !is_anchored, block.cost - node)
            {
                if count as u64 > MAX_ENTRIES {
                    self.is_exact = false;
                } else {
                    (block.cost, block.root) = (node + cost, Root::Copies { child, is_anchored });
                }
            }
            if is_anchored {
                return;
            }
            is_anchored = true;
        }
    }

    /// The costs of the nodes that need to know only whether the copies are evenly spaced.
    const fn basic_costs(&self, count: i64, is_strided: bool) -> NodeCosts {
        let prices = self.prices;
        let idx = prices.idx + prices.lookups(count as u64);
        if !is_strided {
            return NodeCosts { regular: NEVER, anchored: idx };
        }
        NodeCosts {
            regular: Joint::strided(0, prices).cost,
            anchored: min(idx, prices.idxbuc + prices.piece),
        }
    }

    const fn node_costs(&mut self, chain: &Chain) -> NodeCosts {
        if chain.is_strided || !self.prices.extended {
            return self.basic_costs(chain.count as i64, chain.is_strided);
        }
        self.costs_of_starts(MAX_RUNS - chain.count, MAX_RUNS)
    }

    /// The costs of the nodes over the copies at `starts[from..to]`.
    const fn costs_of_starts(&mut self, from: usize, to: usize) -> NodeCosts {
        let copies = Copies::new(self.starts, from, to, 1);
        *self.steps -= (30 + 10 * copies.count + copies.count * copies.count / 2) as i64;
        NodeCosts {
            regular: copies.regular(self.prices).cost,
            anchored: copies.best_anchored(self.prices).cost,
        }
    }

    /// Spends the steps of one turn of a loop, and tells whether the loop may go on.
    const fn has_steps(&mut self) -> bool {
        *self.steps -= 3;
        self.is_exact &= *self.steps >= 0;
        *self.steps >= 0
    }

    /// How much of a run is in a segment.
    const fn len_in(&self, within: &Segment, run: usize) -> i64 {
        if run == within.first {
            within.head
        } else if run == within.first + within.gaps {
            within.tail
        } else {
            self.runs.len[run]
        }
    }

    /// Adds the copy just before a chain, if there is one. The last of `starts[..MAX_RUNS]` then hold
    /// the chain's copies.
    const fn extend_back(&mut self, within: &Segment, chain: &mut Chain) -> bool {
        let (runs, copy, run) = (self.runs, chain.copy, chain.copy.first);
        *self.steps -= 3;
        if run < within.first + copy.gaps {
            return false;
        }
        let (first, joint) = if runs.len[run] == copy.head + copy.tail {
            (run - copy.gaps, 1)
        } else if run > within.first + copy.gaps
            && runs.len[run] == copy.head
            && runs.len[run - 1] == copy.tail
        {
            (run - 1 - copy.gaps, runs.gap[run - 1])
        } else {
            return false;
        };
        *self.steps -= copy.gaps as i64;
        if self.len_in(within, first) < copy.head || !runs.same_interior(first, run, copy.gaps) {
            return false;
        }
        self.starts[MAX_RUNS - chain.count] = runs.first[run] + (runs.len[run] - copy.head);
        chain.is_strided &= chain.count == 1 || joint == chain.joint;
        (chain.copy.first, chain.joint, chain.count) = (first, joint, chain.count + 1);
        self.starts[MAX_RUNS - chain.count] = runs.first[first] + (runs.len[first] - copy.head);
        true
    }

    /// The positions in the list where a segment starts and ends.
    const fn positions(&self, segment: &Segment) -> (i64, i64) {
        let position = &self.runs.position;
        if segment.gaps == 0 {
            // Only a prefix of the list is ever a block without gaps.
            return (0, segment.head);
        }
        (
            position[segment.first + 1] - segment.head,
            position[segment.first + segment.gaps] + segment.tail,
        )
    }
}
