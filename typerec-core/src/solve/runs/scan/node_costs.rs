//! The cost of each constructor over a chain of copies, kept up to date as copies are added.
//!
//! For copies at 0, 10, 20 and 50, an `idx` has four entries. An `idxbuc` takes the most common
//! step, 10, as its substride, and has two buckets. A `vec` fits only the first three copies. A
//! `vecbuc` with the stride 50 and the substride 10 fits all four.

use super::super::MAX_RUNS;
use crate::solve::prices::{Cost, NEVER, Prices, price};
use crate::solve::vecbuc::{Strides, VecBucWalk};

/// The most `vecbuc`s that can fit one chain.
///
/// At most 64 evenly spaced copies come first, so if they fill several buckets, the next stretch
/// starts fewer than 128 substrides after them. The number of buckets divides that distance, and no
/// number below 128 has more than 16 divisors. One more `vecbuc` has the first step as its stride.
const MAX_FITS: usize = 17;

/// A `vecbuc` that fits the copies.
#[derive(Clone, Copy)]
pub(super) struct VecBucFit {
    pub walk: VecBucWalk,
    /// The cost of the node.
    pub cost: Cost,
}

/// How often one step between neighbouring copies occurs.
#[derive(Clone, Copy)]
struct StepCount {
    step: i64,
    count: i64,
}

/// What is needed to price each constructor over the copies so far.
pub(super) struct NodeCosts<'a> {
    prices: &'a Prices,
    pub copies: i64,
    /// The displacements of the first copy and of the latest, and the step after the first.
    origin: i64,
    latest: i64,
    first_step: i64,
    /// Whether the copies are evenly spaced.
    pub is_even: bool,
    /// The steps that an `idxbuc` may take as its substride. The first `distinct` are in use.
    tally: [StepCount; MAX_RUNS],
    distinct: usize,
    /// The greatest count in `tally`.
    most_common: i64,
    /// Every `vecbuc` that fits the copies. There are none here while they are evenly spaced.
    pub fits: [VecBucFit; MAX_FITS],
    pub fit_count: usize,
    /// The work done here, which the caller has yet to charge to the budget.
    pub unpaid_steps: i64,
}

impl<'a> NodeCosts<'a> {
    /// The nodes over one copy at `origin`.
    pub const fn new(prices: &'a Prices, origin: i64) -> Self {
        Self {
            prices,
            copies: 1,
            origin,
            latest: origin,
            first_step: 0,
            is_even: true,
            tally: [StepCount { step: 0, count: 0 }; MAX_RUNS],
            distinct: 0,
            most_common: 0,
            fits: [VecBucFit { walk: VecBucWalk::new(0, 0, 0), cost: NEVER }; MAX_FITS],
            fit_count: 0,
            unpaid_steps: 2,
        }
    }

    pub const fn idx(&self) -> Cost {
        price!(self.prices, idx(self.copies))
    }

    pub const fn idxbuc(&self) -> Cost {
        price!(self.prices, idxbuc(self.copies - self.most_common))
    }

    /// The cost of the cheapest node with indices.
    pub const fn with_indices(&self) -> Cost {
        let (idx, idxbuc) = (self.idx(), self.idxbuc());
        if idx < idxbuc { idx } else { idxbuc }
    }

    /// The cost of the cheapest node without indices, or [`NEVER`] if none fits.
    pub const fn without_indices(&self) -> Cost {
        let (vec, one_bucket) = (self.prices.vec, price!(self.prices, vecbuc(1)));
        if self.is_even {
            return if vec < one_bucket { vec } else { one_bucket };
        }
        let (mut least, mut i) = (NEVER, 0);
        while i < self.fit_count {
            least = if self.fits[i].cost < least { self.fits[i].cost } else { least };
            i += 1;
        }
        least
    }

    /// Adds the copy at `next`.
    pub const fn push(&mut self, next: i64) {
        let step = next - self.latest;
        if self.copies == 1 {
            self.first_step = step;
        }
        if self.prices.extended {
            let mut i = 0;
            while i < self.distinct && self.tally[i].step != step {
                i += 1;
            }
            self.distinct += (i == self.distinct) as usize;
            self.tally[i] = StepCount { step, count: self.tally[i].count + 1 };
            self.most_common += (self.tally[i].count > self.most_common) as i64;
            self.unpaid_steps += i as i64;
            self.fit(next, true);
        }
        self.is_even &= step == self.first_step;
        (self.latest, self.copies) = (next, self.copies + 1);
    }

    /// Adds copies of `con(unit)` that continue a run. Their step is never taken as a substride,
    /// since the node would then be no cheaper than one over `con(1)`.
    pub const fn push_within_run(&mut self, copies: i64, unit: i64) {
        if self.prices.extended {
            self.fit(self.latest + unit, false);
        }
        (self.latest, self.copies) = (self.latest + copies * unit, self.copies + copies);
        self.is_even = false;
        let (mut i, mut kept) = (0, 0);
        while copies > 1 && i < self.fit_count {
            // Each further copy is a bucket, one stride after the one before.
            let VecBucFit { walk, cost } = self.fits[i];
            if walk.stride == unit {
                let walk = VecBucWalk::new(unit, walk.substride, self.latest);
                self.fits[kept] =
                    VecBucFit { walk, cost: cost + (copies - 1) * self.prices.lookup };
                kept += 1;
            }
            i += 1;
        }
        self.fit_count = if copies > 1 { kept } else { self.fit_count };
        self.unpaid_steps += i as i64;
    }

    /// Keeps the `vecbuc`s that also fit the copy at `next`.
    const fn fit(&mut self, next: i64, may_be_substride: bool) {
        if self.is_even && next - self.latest != self.first_step {
            return self.open_walks(next, may_be_substride);
        }
        let (mut i, mut kept) = (0, 0);
        while i < self.fit_count {
            let VecBucFit { mut walk, cost } = self.fits[i];
            if let Some(added) = walk.step(self.latest, next) {
                self.fits[kept] =
                    VecBucFit { walk, cost: cost + added as Cost * self.prices.lookup };
                kept += 1;
            }
            i += 1;
        }
        self.fit_count = kept;
        self.unpaid_steps += 1 + 4 * i as i64;
    }

    /// Finds the `vecbuc`s that fit, when the copy at `next` is the first to break the even
    /// spacing. The even step is either the substride or the stride.
    const fn open_walks(&mut self, next: i64, may_be_substride: bool) {
        let (prices, first_step) = (self.prices, self.first_step);
        let mut strides = Strides::new(next - self.origin, first_step, self.copies as u64);
        while let Some((stride, buckets)) = strides.next() {
            let cost = price!(prices, vecbuc(buckets as Cost + 1));
            self.fits[self.fit_count] =
                VecBucFit { walk: VecBucWalk::new(stride, first_step, next), cost };
            self.fit_count += 1;
        }
        if may_be_substride {
            let mut walk = VecBucWalk::new(first_step, next - self.latest, self.latest);
            walk.extend(1);
            let cost = price!(prices, vecbuc(self.copies));
            self.fits[self.fit_count] = VecBucFit { walk, cost };
            self.fit_count += 1;
        }
        self.unpaid_steps += 10 + 3 * self.fit_count as i64 + strides.tried() as i64;
    }
}
