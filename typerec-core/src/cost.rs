//! The cost model.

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
}

impl Default for CostModel {
    fn default() -> Self {
        Self::DEFAULT
    }
}
