//! The cost model as the solvers use it, and the price of each kind of node.

use crate::integers::min;
use crate::options::Options;
use crate::tree::Kind;

/// A cost, or a difference of costs.
pub type Cost = i64;

/// Stands for infinity. It is above the cost of every tree, and low enough that a few of them can
/// be added without overflow.
pub const NEVER: Cost = 1 << 60;

/// The price of a node without its children, from [`Prices`] and the number of its entries.
///
/// It is a macro because the solvers use it in hot loops, where each call to a `const fn` would be a
/// step of const evaluation. It does not saturate, so a count that may be huge goes through
/// [`Prices::lookups`] instead.
///
/// `con_piece` is what a `con` costs as a child of a `strc`, including its entry there.
macro_rules! price {
    ($prices:expr, idx($indices:expr)) => {
        $prices.idx + $indices * $prices.lookup
    };
    ($prices:expr, vecbuc($buckets:expr)) => {
        $prices.vecbuc + $buckets * $prices.lookup
    };
    ($prices:expr, idxbuc($buckets:expr)) => {
        $prices.idxbuc + $buckets * $prices.per_indexed_bucket
    };
    ($prices:expr, strc($children:expr)) => {
        $prices.strc + $children * $prices.per_piece
    };
    ($prices:expr, con_piece) => {
        $prices.per_piece + $prices.con
    };
}
pub(crate) use price;

/// The cost of each constructor without its entries, and some costs that follow from those. A
/// constructor that the options forbid costs [`NEVER`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prices {
    pub con: Cost,
    pub vec: Cost,
    pub idx: Cost,
    pub strc: Cost,
    pub vecbuc: Cost,
    pub idxbuc: Cost,
    pub lookup: Cost,
    /// What a `strc` pays for each child: one lookup for its index and one for its subtree.
    pub per_piece: Cost,
    /// What an `idxbuc` pays for each bucket: one lookup for its index and one for its size.
    pub per_indexed_bucket: Cost,
    /// The cheapest node for any number of evenly spaced copies.
    pub strided: Cost,
    /// The cheapest node that makes two or more copies.
    pub repeat: Cost,
    /// The cheapest node that only shifts its child.
    pub shift: Cost,
    /// Whether `vecbuc` and `idxbuc` are allowed.
    pub extended: bool,
}

impl Prices {
    pub const fn new(options: &Options) -> Self {
        let costs = &options.costs;
        let (vec, idx, lookup) = (costs.vec as Cost, costs.idx as Cost, costs.lookup as Cost);
        let strc = if options.strc { costs.strc as Cost } else { NEVER };
        let vecbuc = if options.extended { costs.vecbuc as Cost } else { NEVER };
        let idxbuc = if options.extended { costs.idxbuc as Cost } else { NEVER };
        let (per_piece, per_indexed_bucket) = (2 * lookup, 2 * lookup);
        let strided = min(vec, min(vecbuc + lookup, idxbuc + per_indexed_bucket));
        Self {
            con: costs.con as Cost,
            vec,
            idx,
            strc,
            vecbuc,
            idxbuc,
            lookup,
            per_piece,
            per_indexed_bucket,
            strided,
            repeat: min(strided, idx + 2 * lookup),
            shift: min(idx + lookup, min(strc + per_piece, idxbuc + per_indexed_bucket)),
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

    /// A lower bound for any tree that has a `strc` of two or more children.
    pub const fn least_strc(&self) -> Cost {
        self.strc + 2 * (self.per_piece + self.con)
    }

    /// A lower bound for any segment that is not contiguous.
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
        idx < self.con && idx < self.vecbuc && idx < self.idxbuc + self.per_indexed_bucket
    }

    /// The constructor whose cost is [`shift`](Self::shift).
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cost::CostModel;
    use crate::solve::copies::Copies;

    #[test]
    fn prices_agree_with_the_cost_model() {
        let costs =
            CostModel { con: 2, vec: 3, idx: 5, strc: 7, vecbuc: 11, idxbuc: 13, lookup: 17 };
        let prices = Prices::new(&Options::new().costs(costs).extended(true));
        let node = |kind, count| costs.node(kind, count) as Cost;
        assert_eq!(price!(prices, idx(4)), node(Kind::Idx, 4));
        assert_eq!(price!(prices, vecbuc(4)), node(Kind::VecBuc, 4));
        assert_eq!(price!(prices, idxbuc(4)), node(Kind::IdxBuc, 4));
        assert_eq!(price!(prices, strc(4)), node(Kind::Strc, 4));
        let one_more_child = node(Kind::Strc, 5) - node(Kind::Strc, 4);
        assert_eq!(price!(prices, con_piece), one_more_child + node(Kind::Con, 9));
    }

    /// The solvers price nodes from counts, and choose them later with `Copies`.
    #[test]
    fn prices_agree_with_the_nodes_that_are_chosen() {
        // Three buckets, of 4, 3 and 4 copies, with stride 100 and substride 2.
        let list = [0, 2, 4, 6, 100, 102, 104, 200, 202, 204, 206];
        let copies = Copies::new(&list, 0, list.len(), 1);
        let (basic, extended) = (Options::new(), Options::new().extended(true));
        let (basic, extended) = (Prices::new(&basic), Prices::new(&extended));
        assert_eq!(copies.with_indices(&basic, 2).cost, price!(basic, idx(11)));
        assert_eq!(copies.with_indices(&extended, 2).cost, price!(extended, idxbuc(3)));
        assert_eq!(copies.without_indices(&extended).cost, price!(extended, vecbuc(3)));
    }
}
