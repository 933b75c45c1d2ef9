//! Counting work against the budget.

/// How often progress is told, in steps.
const REPORT_EVERY: u64 = 1 << 22;

/// The steps spent so far. One step is about one visit to a position of the list.
pub struct Work<'a> {
    spent: u64,
    /// The part of the budget that may be spent for now.
    limit: u64,
    budget: u64,
    progress: &'a mut dyn FnMut(u64),
}

impl<'a> Work<'a> {
    /// A count that ends at `limit`, and now and then tells `progress` where it stands.
    pub fn new(limit: u64, progress: &'a mut dyn FnMut(u64)) -> Self {
        Self { spent: 0, limit, budget: limit, progress }
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn budget(&self) -> u64 {
        self.budget
    }

    /// Holds back some steps of the budget, in place of those held back before.
    pub(super) fn hold_back(&mut self, steps: u64) {
        self.limit = self.budget - steps;
    }

    /// The steps that are left.
    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub(crate) fn spend(&mut self, steps: usize) {
        let before = self.spent;
        self.spent += steps as u64;
        if before / REPORT_EVERY != self.spent / REPORT_EVERY {
            (self.progress)(self.spent);
        }
    }

    /// Whether the count has reached `deadline` or its limit.
    pub(super) fn is_past(&self, deadline: u64) -> bool {
        self.spent >= deadline || self.spent >= self.limit
    }
}
