//! *Forced cuts*: cuts that the sweep must visit because of what comes after them.
//!
//! Take a repetition of period 10 that the sweep enters at position 3, and that ends at 100. Copies
//! from position 3 would end at 93, and leave 7 displacements to further pieces. Copies from
//! position 10 end exactly at 100. Nothing at position 10 itself suggests a cut, so one is forced
//! there.

use super::super::scan::Repetition;
use super::{ActiveRepetition, LocalSearch, Sweep};

/// The most forced cuts that can be pending. Any more are dropped.
const MAX_FORCED_CUTS: usize = 48;

/// The forced cuts that lie ahead, as a priority queue. The last is the end of the segment.
pub(super) struct ForcedCuts {
    /// The nearest.
    pub next: i64,
    /// The others, with the furthest first.
    later: [i64; MAX_FORCED_CUTS],
    count: usize,
}

impl ForcedCuts {
    pub const fn new(end: i64) -> Self {
        Self { next: end, later: [0; MAX_FORCED_CUTS], count: 0 }
    }

    /// Removes the nearest, which must not be the end of the segment.
    pub const fn pass(&mut self) {
        self.count -= 1;
        self.next = self.later[self.count];
    }

    /// Adds a cut before the end of the segment, and returns the steps taken.
    const fn add(&mut self, mut cut: i64) -> i64 {
        if self.count == MAX_FORCED_CUTS || cut == self.next {
            return 1;
        }
        if cut < self.next {
            (cut, self.next) = (self.next, cut);
        }
        let mut place = self.count;
        while place > 0 && self.later[place - 1] < cut {
            place -= 1;
        }
        if place == 0 || self.later[place - 1] != cut {
            let mut free = self.count;
            while free > place {
                self.later[free] = self.later[free - 1];
                free -= 1;
            }
            (self.later[place], self.count) = (cut, self.count + 1);
        }
        1 + 2 * (self.count - place) as i64
    }
}

impl Sweep {
    /// Forces the cuts for a repetition that the sweep has just entered. A node over its copies may
    /// have to end where the repetition does, or where a progression or a repetition starts that
    /// reaches beyond it.
    pub(super) const fn force_cuts(
        &mut self,
        repetition: &ActiveRepetition,
        search: &mut LocalSearch<'_, '_>,
    ) {
        let (end, limit) = (repetition.end, self.segment.end);
        if end - self.position == 2 * repetition.period {
            return;
        }
        self.force_start(end, repetition, search);
        if end < limit {
            // The start of the progression that crosses the end of the repetition.
            let start = end - search.index.matched(end - 1, end, -1, end);
            if self.position < start && start + 1 < end {
                self.force_end(start, repetition, search);
            }
        }
        let mut later = self.active.next;
        while later < search.repetition_count && search.repetitions[later].start < end {
            let Repetition { start, end: its_end, period, .. } = search.repetitions[later];
            let its_end = if its_end < limit { its_end } else { limit };
            if its_end > end && its_end - start >= 2 * period {
                self.force_end(start, repetition, search);
                // The other repetition may also start with the rotation that reaches its end.
                let rotated = start + (its_end - start) % period;
                if start < rotated && rotated < end {
                    self.force_end(rotated, repetition, search);
                }
            }
            later += 1;
        }
        search.index.steps -= 2 + (later - self.active.next) as i64;
    }

    /// Forces a cut at `end`, and one from which whole copies lead there.
    const fn force_end(
        &mut self,
        end: i64,
        repetition: &ActiveRepetition,
        search: &mut LocalSearch<'_, '_>,
    ) {
        search.index.steps -= 1 + self.forced_cuts.add(end);
        self.force_start(end, repetition, search);
    }

    /// Forces the first cut from which whole copies lead to `end`.
    const fn force_start(
        &mut self,
        end: i64,
        repetition: &ActiveRepetition,
        search: &mut LocalSearch<'_, '_>,
    ) {
        let ahead = (end - self.position) % repetition.period;
        search.index.steps -= 1;
        if ahead > 0 && !repetition.is_aligned {
            search.index.steps -= self.forced_cuts.add(self.position + ahead);
        }
    }
}
