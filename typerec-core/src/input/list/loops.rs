//! Loops over ranges and tables.

use super::machine::{Machine, Progression};
use super::pending::Pieces;
use super::region::Axis;
use super::{Action, Cause, Item};
use crate::error::TreeError;
use crate::tree::MAX_LIST_LEN;

/// A region of fewer iterations than this saves nothing.
const SHORT: i128 = 4;
/// Once an evaluation has taken this many steps, the sketch is large, and loops of fewer than
/// [`CROWDED_SHORT`] iterations are not worth the nodes that they would add to it.
const CROWDED_STEPS: u64 = 1 << 22;
const CROWDED_SHORT: i128 = 16;

#[derive(Clone, Copy)]
struct Loop {
    variable: usize,
    body: usize,
    site: usize,
}

/// How a loop has fared, which decides when it next tries a region and when it gives up.
struct Pace {
    /// The steps taken before the loop.
    start: u64,
    /// The indices that were waiting before the loop.
    indices: i128,
    /// How many passes in a row have covered only a short region.
    irregular: i128,
    /// How many passes to run before the next try.
    wait: i128,
}

impl Machine<'_, '_> {
    /// Runs `body` for each value that `item` gives.
    pub(super) const fn bind(&mut self, item: &Item, variable: usize, body: usize) -> bool {
        if self.depth > self.limits.depth {
            return self.fail(Cause::TooDeep, item.site);
        }
        let this = Loop { variable, body, site: item.site };
        self.depth += 3;
        let is_fine = match item.action {
            Action::Range(start, _) => {
                self.registers[variable] = self.registers[start];
                self.sweep(this, self.range)
            }
            Action::Table(table, _) => self.visit(this, self.inputs.table(table)),
            Action::Single(register, _) | Action::Branch(register, _) => {
                self.registers[variable] = self.registers[register];
                self.run(body)
            }
        };
        self.depth -= 3;
        is_fine
    }

    /// Runs a loop over a range, a region at a time.
    ///
    /// Where remainders repeat, a pass covers a whole period of iterations, in which they are fixed.
    const fn sweep(&mut self, this: Loop, range: Progression) -> bool {
        let mut pace = self.pace();
        let (mut done, mut period) = (0, 1);
        while done < range.count {
            let left = range.count - done;
            if left < period {
                period = 1;
            }
            let first = range.first + done * range.step;
            let (passes, stride) = (left / period, range.step * period);
            let mut covered = 1;
            let floor = if pace.wait > 0 {
                pace.wait -= 1;
                None
            } else if !self.review(&mut pace, done, range.count, this.site) {
                return false;
            } else if stride as i64 as i128 == stride && self.is_worth_a_region(passes) {
                self.region.push(&mut self.registers[this.variable], stride as i64, 0, passes - 1);
                Some(self.pieces.open())
            } else {
                None
            };

            let is_fine = if period == 1 {
                self.registers[this.variable].value = first as i64;
                self.run(this.body)
            } else {
                self.depth += 1;
                let is_fine = self.sweep(this, Progression { first, count: period, ..range });
                self.depth -= 1;
                is_fine
            };
            if !is_fine || !self.spend(2, this.site) {
                return false;
            }

            if let Some(floor) = floor {
                let axis = self.region.pop(&mut self.registers[this.variable]);
                covered += axis.ahead;
                let repeats = axis.period > 1 && axis.period <= passes / 2;
                if covered < passes && repeats && self.depth < self.limits.depth {
                    self.pieces.discard(floor);
                    period *= axis.period;
                    continue;
                }
                self.pieces.repeat(floor, covered, stride_of(&axis));
                if covered >= SHORT {
                    (pace.irregular, pace.wait) = (0, 0);
                }
            }
            done += covered * period;
        }
        true
    }

    /// Runs a loop over a table: in one pass, if the body is affine from its least to its greatest
    /// entry.
    const fn visit(&mut self, this: Loop, table: &[i64]) -> bool {
        let mut pace = self.pace();
        let (count, mut done) = (table.len(), 0);
        self.registers[this.variable].moves = 0;
        self.steps += 24;
        if self.is_worth_a_region(count as i128) {
            if !self.spend(24 + count as u64, this.site) {
                return false;
            }
            let (behind, ahead) = reach(table);
            self.registers[this.variable].value = table[0];
            self.region.push(&mut self.registers[this.variable], 1, behind, ahead);
            let floor = self.pieces.open();
            if !self.run(this.body) {
                return false;
            }
            let axis = self.region.pop(&mut self.registers[this.variable]);
            if axis.behind == behind && axis.ahead == ahead {
                let is_fine = self.spend(Pieces::ENTRY_STEPS * count as u64, this.site);
                if is_fine {
                    self.pieces.scatter(floor, table, stride_of(&axis));
                }
                return is_fine;
            }
            self.pieces.repeat(floor, 1, 0);
            done = 1;
        }
        while done < count {
            if pace.wait > 0 {
                pace.wait -= 1;
            } else if !self.review(&mut pace, done as i128, count as i128, this.site) {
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

    const fn pace(&mut self) -> Pace {
        self.steps += 3;
        let (start, indices) = (self.steps + self.pieces.steps, self.pieces.indices() as i128);
        Pace { start, indices, irregular: 0, wait: 0 }
    }

    const fn is_worth_a_region(&self, passes: i128) -> bool {
        let least = if self.steps > CROWDED_STEPS { CROWDED_SHORT } else { 2 };
        passes >= least && !self.region.is_full()
    }

    /// Checks that a loop is worth going on with, and sets when to check again.
    ///
    /// The wait grows with an irregular stretch, so a long one has few tries, and a regular stretch
    /// behind it is found before a sixteenth as much again has gone by.
    const fn review(&mut self, pace: &mut Pace, done: i128, count: i128, site: usize) -> bool {
        if let Some(error) = self.pieces.builder.error() {
            return self.fail(Cause::Tree(error), site);
        }
        let spent = self.steps + self.pieces.steps - pace.start;
        if spent > self.limits.patience && done > 1 {
            if spent as i128 * count > self.limits.hopeless as i128 * done {
                return self.fail(self.limits.too_much, site);
            }
            self.steps += 2;
            let (indices, most) = (self.pieces.indices() as i128, MAX_LIST_LEN as i128);
            if indices > most / 2 && (indices - pace.indices) * count > (most - pace.indices) * done
            {
                return self.fail(Cause::Tree(TreeError::ListTooLong), site);
            }
        }
        self.steps += 14;
        pace.wait = pace.irregular / 16;
        pace.irregular += pace.wait + 1;
        true
    }
}

/// How the body's displacements move along an axis. Any stride serves for a body that emitted none.
const fn stride_of(axis: &Axis) -> i64 {
    if let Some(stride) = axis.stride { stride } else { 0 }
}

/// How far a table's entries lie below and above its first.
const fn reach(table: &[i64]) -> (i128, i128) {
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
