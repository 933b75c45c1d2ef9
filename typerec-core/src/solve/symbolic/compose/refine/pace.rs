//! Ending a search of a long list early, if it is not going to end within its steps.

use super::survey::Stretch;

/// The stops from one check to the next.
pub(super) const STOPS_FOR_EACH_CHECK: usize = 96;

/// Fewer stretches than this say too little about how far a sweep has come.
const FEWEST_STRETCHES: usize = 512;

/// How the sweep of the whole list has fared.
pub(super) struct Pace<'s> {
    /// In the order of the survey, which is nearly that of their starts.
    stretches: &'s [Stretch],
    /// At the last check: the stretches that were behind, and the steps that were left.
    last: Option<(i64, i64)>,
}

impl<'s> Pace<'s> {
    pub const fn new(stretches: &'s [Stretch]) -> Self {
        Self { stretches, last: None }
    }

    /// Whether the rest takes more than `steps`, at the pace since the last check.
    pub const fn is_too_slow(&mut self, position: i64, steps: i64) -> bool {
        let (all, mut behind) = (self.stretches.len(), 0);
        let mut ahead = all;
        while behind < ahead {
            let middle = (behind + ahead) / 2;
            if self.stretches[middle][0] <= position {
                behind = middle + 1;
            } else {
                ahead = middle;
            }
        }
        let Some((were_behind, were_left)) = self.last.replace((behind as i64, steps)) else {
            return false;
        };
        let (passed, rest) = (behind as i64 - were_behind, (all - behind) as i64);
        all >= FEWEST_STRETCHES && (were_left - steps) * rest > steps * passed
    }
}
