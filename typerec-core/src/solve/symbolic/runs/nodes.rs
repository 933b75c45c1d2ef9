//! The cost of each kind of node over a chain of copies, as the chain grows.

use super::MAX_RUNS;
use crate::solve::lattice::{Lattice, Strides};
use crate::solve::prices::{Cost, NEVER, Prices};

/// At most 64 evenly spaced copies come first, so the next stretch is under 128 substrides away. No
/// such number has more than 16 divisors, and one more lattice has the first step as its stride.
const MAX_LATTICES: usize = 17;

/// A `vecbuc` that fits the copies.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub lattice: Lattice,
    /// The cost of the node.
    pub cost: Cost,
}

pub(super) struct Nodes<'a> {
    prices: &'a Prices,
    pub copies: i64,
    /// Where the first copy starts and the latest, and the step after the first.
    origin: i64,
    latest: i64,
    first_step: i64,
    pub is_even: bool,
    /// Each step that an `idxbuc` may take as its substride, and how often it occurs.
    tally: [(i64, i64); MAX_RUNS],
    distinct: usize,
    most_common: i64,
    /// Every `vecbuc` for the copies, unless they are evenly spaced.
    pub fits: [Fit; MAX_LATTICES],
    pub fit_count: usize,
    /// The steps that were taken, for the owner to pay.
    pub debt: i64,
}

impl<'a> Nodes<'a> {
    /// The nodes over one copy at `origin`.
    pub const fn new(prices: &'a Prices, origin: i64) -> Self {
        Self {
            prices,
            copies: 1,
            origin,
            latest: origin,
            first_step: 0,
            is_even: true,
            tally: [(0, 0); MAX_RUNS],
            distinct: 0,
            most_common: 0,
            fits: [Fit { lattice: Lattice::new(0, 0, 0), cost: NEVER }; MAX_LATTICES],
            fit_count: 0,
            debt: 2,
        }
    }

    pub const fn idx(&self) -> Cost {
        self.prices.idx + self.prices.lookup * self.copies
    }

    pub const fn idxbuc(&self) -> Cost {
        self.prices.idxbuc + self.prices.piece * (self.copies - self.most_common)
    }

    /// The cheapest node with indices.
    pub const fn with_indices(&self) -> Cost {
        let (idx, idxbuc) = (self.idx(), self.idxbuc());
        if idx < idxbuc { idx } else { idxbuc }
    }

    /// The cheapest node without indices.
    pub const fn regular(&self) -> Cost {
        let (vec, one_bucket) = (self.prices.vec, self.prices.vecbuc + self.prices.lookup);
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
            while i < self.distinct && self.tally[i].0 != step {
                i += 1;
            }
            self.distinct += (i == self.distinct) as usize;
            self.tally[i] = (step, self.tally[i].1 + 1);
            self.most_common += (self.tally[i].1 > self.most_common) as i64;
            self.debt += i as i64;
            self.fit(next, true);
        }
        self.is_even &= step == self.first_step;
        (self.latest, self.copies) = (next, self.copies + 1);
    }

    /// Adds copies of `con(unit)` that continue a run. That step is no substride here, since the node
    /// would then be no cheaper than one over `con(1)`.
    pub const fn push_within_run(&mut self, copies: i64, unit: i64) {
        if self.prices.extended {
            self.fit(self.latest + unit, false);
        }
        (self.latest, self.copies) = (self.latest + copies * unit, self.copies + copies);
        self.is_even = false;
        let (mut i, mut kept) = (0, 0);
        while copies > 1 && i < self.fit_count {
            // Each further copy is a bucket, one stride after the one before.
            let Fit { lattice, cost } = self.fits[i];
            if lattice.stride == unit {
                let lattice = Lattice::new(unit, lattice.substride, self.latest);
                self.fits[kept] = Fit { lattice, cost: cost + (copies - 1) * self.prices.lookup };
                kept += 1;
            }
            i += 1;
        }
        self.fit_count = if copies > 1 { kept } else { self.fit_count };
        self.debt += i as i64;
    }

    /// Keeps the lattices that fit the copy at `next` too.
    const fn fit(&mut self, next: i64, may_be_substride: bool) {
        if self.is_even && next - self.latest != self.first_step {
            return self.open_lattices(next, may_be_substride);
        }
        let (mut i, mut kept) = (0, 0);
        while i < self.fit_count {
            let Fit { mut lattice, cost } = self.fits[i];
            if let Some(added) = lattice.step(self.latest, next) {
                self.fits[kept] = Fit { lattice, cost: cost + added as Cost * self.prices.lookup };
                kept += 1;
            }
            i += 1;
        }
        self.fit_count = kept;
        self.debt += 1 + 4 * i as i64;
    }

    /// Finds the lattices when the copy at `next` is the first that is not evenly spaced.
    const fn open_lattices(&mut self, next: i64, may_be_substride: bool) {
        let (prices, first_step) = (self.prices, self.first_step);
        let mut strides = Strides::new(next - self.origin, first_step, self.copies as u64);
        while let Some((stride, buckets)) = strides.next() {
            let cost = prices.vecbuc + (buckets as Cost + 1) * prices.lookup;
            self.fits[self.fit_count] =
                Fit { lattice: Lattice::new(stride, first_step, next), cost };
            self.fit_count += 1;
        }
        if may_be_substride {
            let mut lattice = Lattice::new(first_step, next - self.latest, self.latest);
            lattice.extend(1);
            let cost = prices.vecbuc + self.copies * prices.lookup;
            self.fits[self.fit_count] = Fit { lattice, cost };
            self.fit_count += 1;
        }
        self.debt += 10 + 3 * self.fit_count as i64 + strides.tried() as i64;
    }
}
