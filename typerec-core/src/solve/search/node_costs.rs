//! The costs of single nodes, without their blocks, by their number of entries.
//!
//! The search prices nodes from counts, and builds them later with [`Copies`]. The two must agree.
//! These functions are always inlined, since the proc macro runs them unoptimized.
//!
//! [`Copies`]: crate::solve::copies::Copies

use crate::solve::prices::{Cost, Prices};

/// An `idx` has one lookup for each copy.
#[inline(always)]
pub(super) fn idx_cost(prices: &Prices, copies: Cost) -> Cost {
    prices.idx + prices.lookup * copies
}

/// A `vecbuc` has one lookup for each bucket, which is its size.
#[inline(always)]
pub(super) fn vecbuc_cost(prices: &Prices, buckets: Cost) -> Cost {
    prices.vecbuc + prices.lookup * buckets
}

/// An `idxbuc` has two lookups for each bucket, which are its index and its size.
#[inline(always)]
pub(super) fn idxbuc_cost(prices: &Prices, buckets: Cost) -> Cost {
    prices.idxbuc + 2 * prices.lookup * buckets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;
    use crate::solve::copies::Copies;

    #[test]
    fn formulas_agree_with_the_nodes_that_are_built() {
        // Three buckets, of 4, 3 and 4 copies, with stride 100 and substride 2.
        let list = [0, 2, 4, 6, 100, 102, 104, 200, 202, 204, 206];
        let copies = Copies::new(&list, 0, list.len(), 1);
        let (basic, extended) = (Options::new(), Options::new().extended(true));
        let (basic, extended) = (Prices::new(&basic), Prices::new(&extended));
        assert_eq!(copies.anchored(&basic, 2).cost, idx_cost(&basic, 11));
        assert_eq!(copies.anchored(&extended, 2).cost, idxbuc_cost(&extended, 3));
        assert_eq!(copies.regular(&extended).cost, vecbuc_cost(&extended, 3));
    }
}
