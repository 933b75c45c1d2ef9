//! The exact search for basic trees over a few runs of any length.
//!
//! It never visits each displacement. A cut inside a run is tried only where a node ends, or where
//! a repetition asks for one. See "Runs" in docs/algorithm.md.

mod list;
mod pieces;

pub(super) use list::{MAX_RUNS, Runs, gcd};
use pieces::{MAX_STOPS, Stop};

use super::MAX_ENTRIES;
use crate::solve::Found;
use crate::solve::copies::Copies;
use crate::solve::prices::{Cost, NEVER, Prices, min};
use crate::tree::{Builder, NodeId};

const MAX_BLOCKS: usize = 384;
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
}

/// A child of a `strc`: `len` displacements, as one or more copies.
#[derive(Clone, Copy)]
struct Piece {
    len: i64,
    child: Child,
}

struct Search<'a> {
    runs: &'a Runs,
    prices: &'a Prices,
    steps: &'a mut i64,
    /// Whether to try every cut at which a repetition can start after a `con`.
    is_thorough: bool,
    /// Whether every tree that could be cheaper was tried.
    is_exact: bool,
    blocks: [Block; MAX_BLOCKS],
    /// The blocks that may be used again.
    first_block: usize,
    block_count: usize,
    pieces: [Piece; MAX_PIECES],
    piece_count: usize,
    stops: [Stop; MAX_STOPS],
    stop_count: usize,
}

/// Builds the best basic tree found for one or more runs. `starts` has [`MAX_ENTRIES`] words.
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
        is_thorough: false,
        is_exact: true,
        blocks: [Block { segment, is_shifted, cost: NEVER, root: Root::None }; MAX_BLOCKS],
        first_block: 0,
        block_count: 0,
        pieces: [Piece { len: 0, child: Child::Con(0) }; MAX_PIECES],
        piece_count: 0,
        stops: [Stop::START; MAX_STOPS],
        stop_count: 0,
    };
    let Some((mut cost, mut child)) = search.solve(segment, is_shifted, NEVER) else { return None };
    if !search.is_exact && *search.steps > 0 {
        // The cost of the first tree rules out most of what the first search left out.
        (search.is_thorough, search.is_exact, search.first_block) =
            (true, true, search.block_count);
        if let Some(cheaper) = search.solve(segment, is_shifted, cost) {
            (cost, child) = cheaper;
        }
    }
    let lower_bound = if search.is_exact { cost } else { prices.con };
    Some(Found { root: search.build(child, starts, out), cost, lower_bound })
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
        let id = self.find(segment, is_shifted);
        if id < self.block_count {
            match self.blocks[id] {
                Block { cost, .. } if cost >= cap => return None,
                Block { root: Root::None, .. } => {}
                Block { cost, .. } => return Some((cost, Child::Block(id))),
            }
        }
        let mut block = Block { segment, is_shifted, cost: cap, root: Root::None };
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
        self.blocks[self.block_count] = block;
        self.block_count += 1;
        if is_found { Some((block.cost, Child::Block(self.block_count - 1))) } else { None }
    }

    /// The latest block equal to a segment, or the number of blocks.
    const fn find(&mut self, segment: Segment, is_shifted: bool) -> usize {
        let mut id = self.block_count;
        *self.steps -= 12;
        while id > self.first_block {
            id -= 1;
            *self.steps -= 1;
            let other = &self.blocks[id].segment;
            if other.head == segment.head
                && other.tail == segment.tail
                && other.gaps == segment.gaps
                && self.blocks[id].is_shifted == is_shifted
                && self.runs.same_interior(other.first, segment.first, segment.gaps)
            {
                return id;
            }
        }
        self.block_count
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
        self.try_copies(block, con, len / unit, is_strided && len / unit == whole.gaps as i64 + 1);

        let mut gaps = 1;
        while 2 * gaps <= whole.gaps {
            let mut copy = Segment { first: whole.first + whole.gaps - gaps, gaps, ..whole };
            let (mut count, mut joint, mut is_strided) = (1, 0, true);
            while let Some((first, before)) = self.copy_before(&whole, &copy) {
                is_strided &= count == 1 || before == joint;
                (copy.first, joint, count) = (first, before, count + 1);
            }
            if copy.first == whole.first && count > 1 {
                self.try_copies(block, copy, count, is_strided);
            }
            gaps += 1;
        }
        *self.steps -= 6 * whole.gaps as i64;
    }

    const fn try_copies(&mut self, block: &mut Block, copy: Segment, count: i64, is_strided: bool) {
        let mut is_anchored = !is_strided;
        loop {
            let idx = self.prices.idx + self.prices.lookups(count as u64);
            let node = if is_anchored { idx } else { self.prices.vec };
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

    /// The first run of an equal segment just before `copy`, and the difference that joins the two.
    const fn copy_before(&mut self, within: &Segment, copy: &Segment) -> Option<(usize, i64)> {
        let (runs, run) = (self.runs, copy.first);
        *self.steps -= 3;
        if run < within.first + copy.gaps {
            return None;
        }
        let (first, joint) = if runs.len[run] == copy.head + copy.tail {
            (run - copy.gaps, 1)
        } else if run > within.first + copy.gaps
            && runs.len[run] == copy.head
            && runs.len[run - 1] == copy.tail
        {
            (run - 1 - copy.gaps, runs.gap[run - 1])
        } else {
            return None;
        };
        *self.steps -= copy.gaps as i64;
        if self.len_in(within, first) >= copy.head && runs.same_interior(first, run, copy.gaps) {
            Some((first, joint))
        } else {
            None
        }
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

    const fn build(&self, child: Child, starts: &mut [i64], out: &mut Builder<'_>) -> NodeId {
        let block = match child {
            Child::Con(len) => return out.con(len as u64),
            Child::Block(id) => &self.blocks[id],
        };
        let (mut at, end) = self.positions(&block.segment);
        let origin = if block.is_shifted { 0 } else { self.displacement(at) };
        match block.root {
            Root::Copies { child, is_anchored } => {
                let node = self.build(child, starts, out);
                let copies = self.copies(at, Piece { len: end - at, child }, starts);
                let joint = if is_anchored {
                    copies.anchored(self.prices, 0)
                } else {
                    copies.regular(self.prices)
                };
                copies.build(joint, origin, node, out)
            }
            Root::Pieces { from, mut to } => {
                let mark = out.mark();
                while to > from {
                    to -= 1;
                    let (piece, first) = (self.pieces[to], self.displacement(at));
                    let mut node = self.build(piece.child, starts, out);
                    let copies = self.copies(at, piece, starts);
                    if copies.count > 1 {
                        let joint = copies.regular(self.prices).or(copies.anchored(self.prices, 0));
                        node = copies.build(joint, first, node, out);
                    }
                    out.push_child(first - origin, node);
                    at += piece.len;
                }
                out.strc(mark)
            }
            Root::None => NodeId::EMPTY,
        }
    }

    const fn displacement(&self, position: i64) -> i64 {
        let run = self.runs.run_at(position, 0);
        self.runs.first[run] + (position - self.runs.position[run])
    }

    /// Writes the first displacement of each copy in the piece at position `at`.
    const fn copies<'s>(&self, mut at: i64, piece: Piece, starts: &'s mut [i64]) -> Copies<'s> {
        let block = match piece.child {
            Child::Con(len) => len,
            Child::Block(id) => {
                let (start, end) = self.positions(&self.blocks[id].segment);
                end - start
            }
        };
        let (count, mut run, mut i) = ((piece.len / block) as usize, 0, 0);
        while i < count {
            run = self.runs.run_at(at, run);
            starts[i] = self.runs.first[run] + (at - self.runs.position[run]);
            (at, i) = (at + block, i + 1);
        }
        Copies::new(starts, 0, count, 1)
    }

    const fn node_cost(&self, count: i64, is_strided: bool) -> Cost {
        let idx = self.prices.idx + self.prices.lookup * count;
        if is_strided { min(idx, self.prices.vec) } else { idx }
    }
}
