//! Predicting whether the sweep of a long list will finish within its steps.
//!
//! Progress is measured in the stretches that the scan noted, since the work follows those and not
//! the positions. If the last 100 stretches took 20,000 steps and 900 are still ahead, the rest is
//! expected to take 180,000.

use super::scan::ScanStretch;

/// The number of vertices from one check to the next.
pub(super) const VERTICES_PER_CHECK: usize = 96;

/// With fewer stretches than this, the prediction is too unreliable to act on.
const FEWEST_STRETCHES: usize = 512;

/// The state of the sweep at a check.
#[derive(Clone, Copy)]
struct Checkpoint {
    stretches_behind: i64,
    steps_left: i64,
}

/// The progress of the sweep of the whole list.
pub(super) struct EarlyExit<'s> {
    /// In the order of the scan, which is nearly the order of their starts.
    stretches: &'s [ScanStretch],
    last: Option<Checkpoint>,
}

impl<'s> EarlyExit<'s> {
    pub const fn new(stretches: &'s [ScanStretch]) -> Self {
        Self { stretches, last: None }
    }

    /// Whether the list after `position` would take more than `steps`, at the rate since the last
    /// check.
    pub const fn is_too_slow(&mut self, position: i64, steps: i64) -> bool {
        let (all, mut behind) = (self.stretches.len(), 0);
        let mut ahead = all;
        while behind < ahead {
            let middle = (behind + ahead) / 2;
            if self.stretches[middle].start <= position {
                behind = middle + 1;
            } else {
                ahead = middle;
            }
        }
        let now = Checkpoint { stretches_behind: behind as i64, steps_left: steps };
        let Some(last) = self.last.replace(now) else { return false };
        let (passed, rest) = (behind as i64 - last.stretches_behind, (all - behind) as i64);
        all >= FEWEST_STRETCHES && (last.steps_left - steps) * rest > steps * passed
    }
}
