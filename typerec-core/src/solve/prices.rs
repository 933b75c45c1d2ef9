//! The cost model as the solvers use it.

use crate::integers::min;
use crate::options::Options;
use crate::tree::Kind;

/// A cost, or a difference of costs.
pub type Cost = i64;

/// Above the cost of every tree, and low enough that a few of them can be added.
pub const NEVER: Cost = 1 << 60;

/// The cost of each constructor, [`NEVER`] where the options forbid it, and what follows from those.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prices {
    pub con: Cost,
    pub vec: Cost,
    pub idx: Cost,
    pub strc: Cost,
    pub vecbuc: Cost,
    pub idxbuc: Cost,
    pub lookup: Cost,
    /// What a `strc` pays for each child.
    pub piece: Cost,
    /// The cheapest node for any number of evenly spaced copies.
    pub strided: Cost,
    /// The cheapest node that makes two or more copies.
    pub repeat: Cost,
    /// The cheapest node that only shifts its child.
    pub shift: Cost,
    pub extended: bool,
}

impl Prices {
    pub const fn new(options: &Options) -> Self {
        let costs = &options.costs;
        let (vec, idx, lookup) = (costs.vec as Cost, costs.idx as Cost, costs.lookup as Cost);
        let strc = if options.strc { costs.strc as Cost } else { NEVER };
        let vecbuc = if options.extended { costs.vecbuc as Cost } else { NEVER };
        let idxbuc = if options.extended { costs.idxbuc as Cost } else { NEVER };
        let piece = 2 * lookup;
        let strided = min(vec, min(vecbuc + lookup, idxbuc + piece));
        Self {
            con: costs.con as Cost,
            vec,
            idx,
            strc,
            vecbuc,
            idxbuc,
            lookup,
            piece,
            strided,
            repeat: min(strided, idx + piece),
            shift: min(idx + lookup, min(strc, idxbuc) + piece),
            extended: options.extended,
        }
    }

    /// The cost of `count` lookups, at most [`NEVER`].
    pub const fn lookups(&self, count: u64) -> Cost {
        let cost = self.lookup as u128 * count as u128;
        if cost > NEVER as u128 { NEVER } else { cost as Cost }
    }

    /// The cost of `idx(len,<...>,con(1))`, which describes any list.
    pub const fn plain(&self, len: u64) -> Cost {
        self.idx + self.lookups(len) + self.con
    }

    /// No tree with a `strc` of two or more children costs less.
    pub const fn least_strc(&self) -> Cost {
        self.strc + 2 * (self.piece + self.con)
    }

    /// No tree for a segment that is not contiguous costs less.
    pub const fn least_gapped(&self) -> Cost {
        min(self.repeat + self.con, self.least_strc())
    }

    /// Whether evenly spaced displacements, `step` apart, are never cheaper as copies of a longer
    /// block than as one `con`, or as one node over `con(1)`.
    pub const fn one_node_wins(&self, step: i64) -> bool {
        step == 1 || self.strided + self.con <= self.repeat + self.least_gapped()
    }

    /// Whether an `idx` of three copies of a `con` around one gap is cheaper, as a child of a `strc`,
    /// than two `con`s and than two buckets.
    pub const fn uneven_can_pay(&self) -> bool {
        let idx = self.idx + self.lookup;
        idx < self.con && idx < self.vecbuc && idx < self.idxbuc + self.piece
    }

    /// The constructor behind [`shift`](Self::shift).
    pub const fn shift_kind(&self) -> Kind {
        if self.shift == self.idx + self.lookup {
            Kind::Idx
        } else if self.strc <= self.idxbuc {
            Kind::Strc
        } else {
            Kind::IdxBuc
        }
    }
}
