//! Loops over ranges and tables.

use super::evaluator::Evaluator;
use super::pending::PendingStack;
use super::region::MIN_USEFUL_REGION;
use super::{Action, Cause, Item, Progression};
use crate::error::TreeError;
use crate::tree::MAX_LIST_LEN;

/// After this many steps the source tree is large. Loops of fewer than [`MIN_REGION_IN_LARGE_TREE`]
/// iterations are then unrolled, since their nodes would take more memory than their displacements.
const LARGE_TREE_STEPS: u64 = 1 << 22;
const MIN_REGION_IN_LARGE_TREE: i128 = 16;
/// In a loop that reads recorded words, a region is at most about this many times the one before.
const REACH_GROWTH: i128 = 8;

#[derive(Clone, Copy)]
struct Loop {
    variable: usize,
    body: usize,
    site: usize,
}

/// A loop's progress, which decides when it next tries a region and when it gives up.
struct LoopProgress {
    /// The steps taken before the loop.
    start: u64,
    /// The number of pending indices before the loop.
    indices: i128,
    /// How many passes in a row have covered only a short region.
    irregular: i128,
    /// How many passes to interpret plainly before a region is tried again.
    wait: i128,
}

impl Evaluator<'_, '_> {
    /// Runs `body` for each value that `item` gives.
    pub(super) const fn bind(&mut self, item: &Item, variable: usize, body: usize) -> bool {
        if self.depth > self.limits.depth {
            return self.fail(Cause::TooDeep, item.site);
        }
        let this = Loop { variable, body, site: item.site };
        self.depth += 3;
        let is_ok = match item.action {
            Action::Range(start, _) => {
                self.registers[variable] = self.registers[start];
                self.loop_over_range(this, self.range)
            }
            Action::Table(table, _) => self.loop_over_table(this, self.inputs.table(table)),
            Action::Single(register, _) | Action::Branch(register, _) => {
                self.registers[variable] = self.registers[register];
                self.run(body)
            }
        };
        self.depth -= 3;
        is_ok
    }

    /// Runs a loop over a range, one region at a time.
    ///
    /// A body with `i % 3` is not affine in `i`, but it is in steps of three. When a pass finds
    /// such a period, its output is discarded, and each later pass covers a whole period of
    /// iterations.
    const fn loop_over_range(&mut self, this: Loop, range: Progression) -> bool {
        let mut progress = self.progress();
        let (mut done, mut period, mut reach) = (0, 1, range.count);
        while done < range.count {
            let left = range.count - done;
            if left < period {
                period = 1;
            }
            let first = range.first + done * range.step;
            let (passes, stride) = (left / period, range.step * period);
            let (mut covered, compared) = (1, self.compared);
            let pass = if progress.wait > 0 {
                progress.wait -= 1;
                None
            } else if !self.check_progress(&mut progress, done, range.count, this.site) {
                return false;
            } else if stride as i64 as i128 == stride && self.is_worth_a_region(passes) {
                let ahead = if reach < passes { reach } else { passes - 1 };
                self.region.push(&mut self.registers[this.variable], stride as i64, 0, ahead);
                Some(self.pending.open())
            } else {
                None
            };

            let is_ok = if period == 1 {
                self.registers[this.variable].value = first as i64;
                self.run(this.body)
            } else {
                self.depth += 1;
                let is_ok =
                    self.loop_over_range(this, Progression { first, count: period, ..range });
                self.depth -= 1;
                is_ok
            };
            if !is_ok || !self.spend(2, this.site) {
                return false;
            }

            if let Some(pass) = pass {
                let axis = self.region.pop(&mut self.registers[this.variable]);
                covered += axis.ahead;
                let repeats = axis.period > 1 && axis.period <= passes / 2;
                if covered < passes && repeats && self.depth < self.limits.depth {
                    self.pending.discard(pass);
                    period *= axis.period;
                    continue;
                }
                self.pending.repeat(pass, covered, axis.stride_or_zero());
                // Recorded words are compared as far as the region reaches, even if something else
                // then cuts it short. A shorter next region keeps that work linear.
                if self.compared != compared {
                    reach = REACH_GROWTH * covered + MIN_USEFUL_REGION;
                }
                if covered >= MIN_USEFUL_REGION {
                    (progress.irregular, progress.wait) = (0, 0);
                }
            }
            done += covered * period;
        }
        true
    }

    /// Runs a loop over a table. One pass is enough if the body is affine between the least and the
    /// greatest entry. Otherwise it is run for each entry.
    const fn loop_over_table(&mut self, this: Loop, table: &[i64]) -> bool {
        let mut progress = self.progress();
        let (count, mut done) = (table.len(), 0);
        self.registers[this.variable].moves = 0;
        self.steps += 24;
        if self.inputs.wide_count == 0 && self.is_worth_a_region(count as i128) {
            if !self.spend(24 + count as u64, this.site) {
                return false;
            }
            let (behind, ahead) = extremes(table);
            self.registers[this.variable].value = table[0];
            self.region.push(&mut self.registers[this.variable], 1, behind, ahead);
            let pass = self.pending.open();
            if !self.run(this.body) {
                return false;
            }
            let axis = self.region.pop(&mut self.registers[this.variable]);
            if axis.behind == behind && axis.ahead == ahead {
                let is_ok = self.spend(PendingStack::ENTRY_STEPS * count as u64, this.site);
                if is_ok {
                    self.pending.scatter(pass, table, axis.stride_or_zero());
                }
                return is_ok;
            }
            self.pending.repeat(pass, 1, 0);
            done = 1;
        }
        while done < count {
            if progress.wait > 0 {
                progress.wait -= 1;
            } else if !self.check_progress(&mut progress, done as i128, count as i128, this.site) {
                return false;
            }
            self.registers[this.variable].value = table[done];
            if !self.run(this.body) || !self.spend(2, this.site) {
                return false;
            }
            done += 1;
        }
        true
    }

    const fn progress(&mut self) -> LoopProgress {
        self.steps += 3;
        let (start, indices) =
            (self.steps + self.region.steps + self.pending.steps, self.pending.indices() as i128);
        LoopProgress { start, indices, irregular: 0, wait: 0 }
    }

    const fn is_worth_a_region(&self, passes: i128) -> bool {
        let least = if self.steps + self.region.steps > LARGE_TREE_STEPS {
            MIN_REGION_IN_LARGE_TREE
        } else {
            2
        };
        passes >= least && !self.region.is_full()
    }

    /// Fails if the loop is predicted to exceed a limit, and sets how long to wait before the next
    /// region is tried.
    ///
    /// The wait is a sixteenth of the irregular passes so far. So a long irregular part pays for
    /// few tries, and a regular part after it is still found soon.
    const fn check_progress(
        &mut self,
        progress: &mut LoopProgress,
        done: i128,
        count: i128,
        site: usize,
    ) -> bool {
        if let Some(error) = self.pending.builder.error() {
            return self.fail(Cause::Tree(error), site);
        }
        let spent = self.steps + self.region.steps + self.pending.steps - progress.start;
        if spent > self.limits.forecast_after && done > 1 {
            if spent as i128 * count > self.limits.max_forecast as i128 * done {
                return self.fail(self.limits.out_of_steps, site);
            }
            self.steps += 2;
            let (indices, most) = (self.pending.indices() as i128, MAX_LIST_LEN as i128);
            if indices > most / 2
                && (indices - progress.indices) * count > (most - progress.indices) * done
            {
                return self.fail(Cause::Tree(TreeError::ListTooLong), site);
            }
        }
        self.steps += 14;
        progress.wait = progress.irregular / 16;
        progress.irregular += progress.wait + 1;
        true
    }
}

/// How far a table's entries lie below and above its first.
const fn extremes(table: &[i64]) -> (i128, i128) {
    let (mut least, mut most, mut entries) = (table[0], table[0], table);
    while let [entry, rest @ ..] = entries {
        if *entry < least {
            least = *entry;
        } else if *entry > most {
            most = *entry;
        }
        entries = rest;
    }
    (table[0] as i128 - least as i128, most as i128 - table[0] as i128)
}
