//! What a solve may use, and how long it may work.

use crate::cost::CostModel;

/// The settings of a solve: the cost model, the constructors allowed, and the work budget.
///
/// ```
/// # use typerec_core::options::Options;
/// let thorough = Options::new().extended(true).budget(10 * Options::DEFAULT_BUDGET);
/// assert_ne!(thorough, Options::new());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) costs: CostModel,
    pub(crate) extended: bool,
    pub(crate) strc: bool,
    pub(crate) budget: u64,
}

impl Options {
    /// The work that a solve at run time may do unless [`budget`](Self::budget) says otherwise.
    pub const DEFAULT_BUDGET: u64 = 400_000_000;

    /// Basic trees under the default cost model, with the default budget.
    #[must_use]
    pub const fn new() -> Self {
        Self {
            costs: CostModel::DEFAULT,
            extended: false,
            strc: true,
            budget: Self::DEFAULT_BUDGET,
        }
    }

    /// Sets the cost model.
    #[must_use]
    pub const fn costs(self, costs: CostModel) -> Self {
        Self { costs, ..self }
    }

    /// Allows `vecbuc` and `idxbuc` in the result.
    #[must_use]
    pub const fn extended(self, extended: bool) -> Self {
        Self { extended, ..self }
    }

    /// Allows `strc` in the result, as by default. Without it, a tree is one path from root to leaf.
    #[must_use]
    pub const fn strc(self, strc: bool) -> Self {
        Self { strc, ..self }
    }

    /// Sets how many steps the search may take before it settles for the best tree found.
    ///
    /// Steps count work, not time, so a result is the same on every machine.
    #[must_use]
    pub const fn budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
