//! Choosing the blocks that are worth solving at a cut.

use super::context::{NOWHERE, Rotations};
use super::{Around, Cut, MAX_CHAINS, Search, Segment, Sweep};
use crate::integers::min;
use crate::solve::prices::{Cost, NEVER};

/// The most rotations of one block that are tried, besides those that a mark asks for. As many
/// more may start where a repetition does.
const MAX_ROTATIONS: usize = 6;

/// The most pieces that a rotation is expected to save.
const MOST_SAVED: Cost = 4;

/// A chain of fewer displacements than this is weighed against a list of them.
const SHORT_CHAIN: i64 = 64;

impl Sweep {
    /// Lets nodes start at this stop, over each block that starts here and has a copy after it.
    pub(super) const fn open_chains(
        &mut self,
        cost: Cost,
        stop: usize,
        cut: Cut,
        search: &mut Search<'_, '_>,
    ) {
        let (position, mut i) = (self.position, 0);
        if search.gap_count > 0 && !search.was_surveyed(position) {
            self.context.add_loops(&mut search.outline);
        }
        if !self.chains[0].is_alive {
            self.chains[0].restart(position, position + 1, search.outline.at(position), 0);
        }
        while i < self.context.count {
            let around = self.context.around[i];
            if around.entered == NOWHERE {
                self.context.around[i].entered = position;
                self.mark_ends(&around, search);
            }
            if around.period > 1
                && !(around.is_aligned && (position - around.start) % around.period != 0)
            {
                self.context.around[i].rotations = self.rotate(&around, cost, cut, search);
            }
            i += 1;
        }
        i = 0;
        while i < self.chain_count {
            if self.chains[i].position == position {
                self.chains[i].sow(cost, stop);
            }
            i += 1;
        }
        search.outline.steps -= 3 + (2 * i + self.context.count) as i64;
    }

    /// Tries the block that starts here in a repetition, after pieces that cost `before`.
    const fn rotate(
        &mut self,
        around: &Around,
        before: Cost,
        cut: Cut,
        search: &mut Search<'_, '_>,
    ) -> Rotations {
        let (position, period, mut rotations, mut place) =
            (self.position, around.period, around.rotations, 1);
        while place < self.chain_count
            && (self.chains[place].period != period || self.chains[place].position != position)
        {
            place += 1;
        }
        search.outline.steps -= 2 + place as i64;
        let end = around.end - (around.end - position) % period;
        if place == self.chain_count {
            if place == MAX_CHAINS || !is_worth_trying(around, end, before, cut, search) {
                return rotations;
            }
            let (cap, steps) =
                (self.block_cap(around, end, before, cut, search), search.outline.steps);
            let segment = Segment { start: position, end: position + period, is_shifted: false };
            let solved = search.solve(segment, cap, &self.context);
            rotations.count += 1;
            rotations.steps += steps - search.outline.steps;
            let Some((block, cost)) = solved else { return rotations };
            let (chain, first) = (&mut self.chains[place], search.outline.at(position));
            let stride = search.outline.at(segment.end) - first;
            (chain.period, chain.block, chain.block_cost) = (period, block, cost);
            chain.restart(
                position,
                if around.is_aligned { segment.end } else { end },
                first,
                stride,
            );
            self.chain_count += 1;
        }
        let (block, best) = (self.chains[place].block_cost, rotations.before + rotations.block);
        if before + block < best || before + block == best && end > rotations.end {
            rotations = Rotations { before, block, end, ..rotations };
        }
        rotations
    }

    /// What a block must cost less than, if its evenly spaced copies from here to `end` are to pay.
    const fn block_cap(
        &self,
        around: &Around,
        end: i64,
        before: Cost,
        cut: Cut,
        search: &mut Search<'_, '_>,
    ) -> Cost {
        let (prices, period, Segment { start, end: limit, .. }) =
            (search.prices, around.period, self.segment);
        let may_be_root = self.position == start && (limit - start) % period == 0;
        let mut cap =
            self.cap - prices.repeat - if may_be_root { 0 } else { prices.strc + prices.piece };
        if end < around.rotations.end && !matches!(cut, Cut::Marked) {
            cap = min(cap, around.rotations.before + around.rotations.block);
        }
        let len = end - self.position;
        if len < SHORT_CHAIN
            && !(may_be_root && end == limit)
            && (end + period > limit
                || search.outline.periodic_end(end - period, period) < end + period)
        {
            let open =
                min(self.chains[0].least_list(self.position), before + prices.idx + prices.con);
            cap = min(cap, open + len * prices.lookup - prices.repeat);
            search.outline.steps -= 3 + self.chains[0].count as i64;
        }
        search.outline.steps -= 4;
        cap - before
    }
}

const fn is_worth_trying(
    around: &Around,
    end: i64,
    before: Cost,
    cut: Cut,
    search: &Search<'_, '_>,
) -> bool {
    let (rotations, prices, left) = (&around.rotations, search.prices, search.outline.steps);
    if rotations.before < NEVER && (rotations.steps > left / 3 || left < search.reserve) {
        return false;
    }
    // A rotation that ends earlier leaves more before it and more behind.
    let is_hopeless =
        end < rotations.end && before - rotations.before > MOST_SAVED * (prices.piece + prices.con);
    match cut {
        Cut::Marked => true,
        Cut::Begun => rotations.count < 2 * MAX_ROTATIONS && !is_hopeless,
        Cut::Other if !around.is_aligned && rotations.count > 0 => false,
        _ => rotations.count < MAX_ROTATIONS && !is_hopeless,
    }
}
