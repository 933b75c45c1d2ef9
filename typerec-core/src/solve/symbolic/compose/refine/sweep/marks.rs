//! Cuts that are decided by what comes after them.

use super::{Around, Search, Sweep};

const MAX_MARKS: usize = 48;

/// Cuts that the sweep must visit.
pub(super) struct Marks {
    /// The first, or the end of the segment.
    pub next: i64,
    /// The others, from the last on.
    later: [i64; MAX_MARKS],
    count: usize,
}

impl Marks {
    pub const fn new(end: i64) -> Self {
        Self { next: end, later: [0; MAX_MARKS], count: 0 }
    }

    /// Drops the first, which is not the end of the segment.
    pub const fn pass(&mut self) {
        self.count -= 1;
        self.next = self.later[self.count];
    }

    /// Adds a cut before the end of the segment, and gives the steps that it took.
    const fn add(&mut self, mut cut: i64) -> i64 {
        if self.count == MAX_MARKS || cut == self.next {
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
    /// Marks where a node over a repetition may have to end: at its end, or where a progression or a
    /// repetition that outlasts it starts a piece.
    pub(super) const fn mark_ends(&mut self, around: &Around, search: &mut Search<'_, '_>) {
        let (end, limit) = (around.end, self.segment.end);
        if end - self.position == 2 * around.period {
            return;
        }
        self.mark_start(end, around, search);
        if end < limit {
            let start = end - search.outline.matched(end - 1, end, -1, end);
            if self.position < start && start + 1 < end {
                self.mark_end(start, around, search);
            }
        }
        let mut later = self.context.next;
        while later < search.repetition_count && search.repetitions[later][0] < end {
            let [start, its_end, period, _] = search.repetitions[later];
            let its_end = if its_end < limit { its_end } else { limit };
            if its_end > end && its_end - start >= 2 * period {
                self.mark_end(start, around, search);
                let rotated = start + (its_end - start) % period;
                if start < rotated && rotated < end {
                    self.mark_end(rotated, around, search);
                }
            }
            later += 1;
        }
        search.outline.steps -= 2 + (later - self.context.next) as i64;
    }

    const fn mark_end(&mut self, end: i64, around: &Around, search: &mut Search<'_, '_>) {
        search.outline.steps -= 1 + self.marks.add(end);
        self.mark_start(end, around, search);
    }

    /// Marks the first cut from which whole copies lead to `end`.
    const fn mark_start(&mut self, end: i64, around: &Around, search: &mut Search<'_, '_>) {
        let ahead = (end - self.position) % around.period;
        search.outline.steps -= 1;
        if ahead > 0 && !around.is_aligned {
            search.outline.steps -= self.marks.add(self.position + ahead);
        }
    }
}
