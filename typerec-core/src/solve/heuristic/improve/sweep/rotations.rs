//! Choosing the blocks to solve at a cut, and starting their chains.
//!
//! A block of a repetition can start at any position of its period, and each start gives another
//! *rotation*. In `0, 2..=11, 13..=22, ...` the rotation from position 0 is `0, 2..=10`, and that
//! from position 1 is `2..=11`. They differ in cost, and in what they leave over at both ends.
//!
//! Solving a block is expensive, so only a few rotations are tried, each under a cap.

use super::active::{NOWHERE, Rotations};
use super::{
    ActiveRepetition, CutReason, LocalSearch, MAX_CHAINS, PricedBlock, Sweep, SweepSegment,
};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER, price};

/// The most rotations that are tried in one repetition. Twice as many are allowed at cuts where
/// another repetition starts, and any number at forced cuts.
const MAX_ROTATIONS: usize = 6;

/// The most pieces that choosing another rotation is expected to save.
const MAX_SAVED_PIECES: Cost = 4;

/// Copies with fewer displacements than this in all must beat an `idx` that simply lists them.
const SHORT_CHAIN: i64 = 64;

impl Sweep {
    /// Lets nodes start at this vertex, over each block that starts here and has a copy after it.
    /// `cost` is that of the pieces up to the vertex.
    pub(super) const fn open_chains(
        &mut self,
        cost: Cost,
        vertex: usize,
        cut: CutReason,
        search: &mut LocalSearch<'_, '_>,
    ) {
        let (position, mut i) = (self.position, 0);
        if search.skipped_count > 0 && !search.was_scanned(position) {
            self.active.add_loops(&mut search.index);
        }
        if !self.chains[0].is_alive {
            self.chains[0].restart(position, position + 1, search.index.at(position), 0);
        }
        while i < self.active.count {
            let repetition = self.active.repetitions[i];
            if repetition.entered == NOWHERE {
                self.active.repetitions[i].entered = position;
                self.force_cuts(&repetition, search);
            }
            if repetition.period > 1
                && !(repetition.is_aligned
                    && (position - repetition.start) % repetition.period != 0)
            {
                self.active.repetitions[i].rotations =
                    self.try_rotation(&repetition, cost, cut, search);
            }
            i += 1;
        }
        i = 0;
        while i < self.chain_count {
            if self.chains[i].position == position {
                self.chains[i].add_start(cost, vertex);
            }
            i += 1;
        }
        search.index.steps -= 3 + (2 * i + self.active.count) as i64;
    }

    /// Solves the rotation that starts here and gives it a chain, unless it has one or is not worth
    /// trying. `before` is the cost of the pieces so far. Returns the updated record of rotations.
    const fn try_rotation(
        &mut self,
        repetition: &ActiveRepetition,
        before: Cost,
        cut: CutReason,
        search: &mut LocalSearch<'_, '_>,
    ) -> Rotations {
        let (position, period, mut rotations, mut slot) =
            (self.position, repetition.period, repetition.rotations, 1);
        while slot < self.chain_count
            && (self.chains[slot].period != period || self.chains[slot].position != position)
        {
            slot += 1;
        }
        search.index.steps -= 2 + slot as i64;
        let end = repetition.end - (repetition.end - position) % period;
        if slot == self.chain_count {
            if slot == MAX_CHAINS || !is_worth_trying(repetition, end, before, cut, search) {
                return rotations;
            }
            let (cap, steps) =
                (self.block_cap(repetition, end, before, cut, search), search.index.steps);
            let segment =
                SweepSegment { start: position, end: position + period, is_shifted: false };
            let solved = search.solve(segment, cap, &self.active);
            rotations.count += 1;
            rotations.steps += steps - search.index.steps;
            let Some(PricedBlock { block, cost }) = solved else { return rotations };
            let (chain, first) = (&mut self.chains[slot], search.index.at(position));
            let stride = search.index.at(segment.end) - first;
            (chain.period, chain.block, chain.block_cost) = (period, block, cost);
            chain.restart(
                position,
                if repetition.is_aligned { segment.end } else { end },
                first,
                stride,
            );
            self.chain_count += 1;
        }
        let (block, best) = (self.chains[slot].block_cost, rotations.before + rotations.block);
        if before + block < best || before + block == best && end > rotations.end {
            rotations = Rotations { before, block, end, ..rotations };
        }
        rotations
    }

    /// What a block must cost less than, for its evenly spaced copies from here to `end` to be of
    /// use.
    const fn block_cap(
        &self,
        repetition: &ActiveRepetition,
        end: i64,
        before: Cost,
        cut: CutReason,
        search: &mut LocalSearch<'_, '_>,
    ) -> Cost {
        let (prices, period, SweepSegment { start, end: limit, .. }) =
            (search.prices, repetition.period, self.segment);
        let may_be_root = self.position == start && (limit - start) % period == 0;
        let mut cap =
            self.cap - prices.repeat - if may_be_root { 0 } else { price!(prices, strc(1)) };
        // A rotation that ends earlier than the best one so far must at least be cheaper.
        if end < repetition.rotations.end && !matches!(cut, CutReason::Forced) {
            cap = min(cap, repetition.rotations.before + repetition.rotations.block);
        }
        // A short chain that no further copy continues must beat an `idx` over `con(1)`.
        let len = end - self.position;
        if len < SHORT_CHAIN
            && !(may_be_root && end == limit)
            && (end + period > limit
                || search.index.periodic_end(end - period, period) < end + period)
        {
            let open =
                min(self.chains[0].cheapest_idx(self.position), before + prices.idx + prices.con);
            cap = min(cap, open + len * prices.lookup - prices.repeat);
            search.index.steps -= 3 + self.chains[0].count as i64;
        }
        search.index.steps -= 4;
        cap - before
    }
}

/// Whether to solve another rotation, whose copies reach `end`, after pieces that cost `before`.
const fn is_worth_trying(
    repetition: &ActiveRepetition,
    end: i64,
    before: Cost,
    cut: CutReason,
    search: &LocalSearch<'_, '_>,
) -> bool {
    let (rotations, prices, left) = (&repetition.rotations, search.prices, search.index.steps);
    // Once one rotation is solved, others are tried only while steps are plentiful.
    if rotations.before < NEVER && (rotations.steps > left / 3 || left < search.throttle_below) {
        return false;
    }
    // This rotation starts later and ends earlier than the best one, so it leaves more to cover.
    let is_hopeless = end < rotations.end
        && before - rotations.before > MAX_SAVED_PIECES * price!(prices, con_piece);
    match cut {
        CutReason::Forced => true,
        CutReason::RepetitionStart => rotations.count < 2 * MAX_ROTATIONS && !is_hopeless,
        CutReason::Other if !repetition.is_aligned && rotations.count > 0 => false,
        _ => rotations.count < MAX_ROTATIONS && !is_hopeless,
    }
}
