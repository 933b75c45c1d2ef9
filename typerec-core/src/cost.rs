//! The cost model.

use crate::tree::Kind;

/// What each node of a tree costs. A tree's cost is the sum over its nodes.
///
/// The default is the paper's: 6 for each node, and 1 for each entry of a list.
///
/// ```
/// # use typerec_core::cost::CostModel;
/// let slow_tables = CostModel { lookup: 4, ..CostModel::default() };
/// assert_eq!(slow_tables.idx, 6);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CostModel {
    /// The cost of `con(c)`.
    pub con: u32,
    /// The cost of `vec(c,d,C)`.
    pub vec: u32,
    /// The cost of an `idx`, before its `c` lookups.
    pub idx: u32,
    /// The cost of a `strc`, before its `2c` lookups.
    pub strc: u32,
    /// The cost of a `vecbuc`, before its `c` lookups.
    pub vecbuc: u32,
    /// The cost of an `idxbuc`, before its `2c` lookups.
    pub idxbuc: u32,
    /// The cost of one entry in a list of indices, children or bucket sizes.
    pub lookup: u32,
}

impl CostModel {
    /// The default model, for use in constants.
    pub const DEFAULT: Self =
        Self { con: 6, vec: 6, idx: 6, strc: 6, vecbuc: 6, idxbuc: 6, lookup: 1 };

    /// The cost of one node, without its children.
    pub(crate) const fn node(&self, kind: Kind, count: u64) -> u64 {
        let fixed = match kind {
            Kind::Con => self.con,
            Kind::Vec => self.vec,
            Kind::Idx => self.idx,
            Kind::Strc => self.strc,
            Kind::VecBuc => self.vecbuc,
            Kind::IdxBuc => self.idxbuc,
        };
        let for_each_entry = kind.entry_words() as u64 * self.lookup as u64;
        count.saturating_mul(for_each_entry).saturating_add(fixed as u64)
    }
}

impl Default for CostModel {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// The price of a node without its children, from a [`CostModel`] or the solvers' `Prices`.
///
/// It is a macro because the solvers use it in hot loops, where each call to a `const fn` would be a
/// step of const evaluation. It does not saturate, so the caller keeps its counts small.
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
        $prices.idxbuc + $buckets * 2 * $prices.lookup
    };
    ($prices:expr, strc($children:expr)) => {
        $prices.strc + $children * 2 * $prices.lookup
    };
    ($prices:expr, con_piece) => {
        2 * $prices.lookup + $prices.con
    };
}
pub(crate) use price;

#[cfg(test)]
mod tests {
    use super::{CostModel, Kind};

    #[test]
    fn prices_agree_with_the_cost_of_nodes() {
        let costs =
            CostModel { con: 2, vec: 3, idx: 5, strc: 7, vecbuc: 11, idxbuc: 13, lookup: 17 };
        let node = |kind, count| costs.node(kind, count) as u32;
        assert_eq!(price!(costs, idx(4)), node(Kind::Idx, 4));
        assert_eq!(price!(costs, vecbuc(4)), node(Kind::VecBuc, 4));
        assert_eq!(price!(costs, idxbuc(4)), node(Kind::IdxBuc, 4));
        assert_eq!(price!(costs, strc(4)), node(Kind::Strc, 4));
        let one_more_child = node(Kind::Strc, 5) - node(Kind::Strc, 4);
        assert_eq!(price!(costs, con_piece), one_more_child + node(Kind::Con, 9));
    }
}
