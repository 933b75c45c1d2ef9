//! Counting the search's steps against its budget. Steps count work and not time, so a result is
//! the same on every machine.

/// The steps spent so far. One step is about one visit to a position of the list.
pub struct Work {
    spent: u64,
    /// The budget, less the steps that are held back.
    limit: u64,
    budget: u64,
}

impl Work {
    /// Starts a count with a budget of `limit`.
    pub fn new(limit: u64) -> Self {
        Self { spent: 0, limit, budget: limit }
    }

    /// The steps spent so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn budget(&self) -> u64 {
        self.budget
    }

    /// Keeps the last `steps` of the budget for later. Each call replaces the one before.
    pub(super) fn hold_back(&mut self, steps: u64) {
        self.limit = self.budget - steps;
    }

    /// The steps that are left, without those held back.
    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub(crate) fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    /// Whether the count has reached `deadline` or its limit.
    pub(super) fn is_past(&self, deadline: u64) -> bool {
        self.spent >= deadline || self.spent >= self.limit
    }
}
