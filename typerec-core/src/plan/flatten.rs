//! Planning for the time that the interpreter takes.
//!
//! The interpreter pays for each visit of a step, about as much as for 20 entries of a table. A step
//! that copies only a few runs at each visit is therefore *flattened*: its runs join those of its
//! neighbours in one table. The columns of a small triangle, for example, are many short loops, and
//! become one table of their elements.
//!
//! A loop is only flattened as a small part of an irregular step. A nest of loops around a small body
//! is one visit, however short its loops are, so a regular list stays small at any length.

use super::step::{CHILD, Kind, MARK, Step};
use super::writer::{Items, Writer};

/// The fewest runs that a loop must copy at each visit in order not to be flattened. From here on,
/// it gains more over a table than its visit costs.
const MIN_LOOP_RUNS: u64 = 40;
/// The same for a table. Joining it with its neighbours never slows it down, so a table is kept only
/// to save memory.
const MIN_TABLE_RUNS: u64 = 768;
/// A loop around more runs than this is no faster than a table.
const MAX_REGULAR_BODY: u64 = 2;
/// The fewest runs in a bucket of short steps for which the interpreter treats it as one nest.
pub const MIN_TILED_BUCKET_RUNS: u64 = 2048;
/// The fewest elements at a visit for which a step is kept, however few its runs are.
const MIN_ELEMENTS: u64 = 2048;

pub(super) struct Flattener<'w, 'a> {
    pub writer: &'w mut Writer<'a>,
    /// The runs that may still be written out.
    pub budget: u64,
}

impl Flattener<'_, '_> {
    /// Gives a step with the same displacements, below which every visit is worth its cost.
    pub const fn flatten(&mut self, id: i64) -> i64 {
        if id <= 0 || self.writer.is_full {
            return id;
        }
        if let flattened @ 1.. = self.writer.words[id as usize + MARK] {
            return flattened;
        }
        let step = self.writer.step(id);
        let (kind, count, child) = (step.kind(), step.count(), step.child());
        let has_short_visits = match kind {
            Kind::Table if !child.is_run() => !is_worth_a_visit(child),
            Kind::Buckets if !child.is_run() => {
                !is_worth_a_visit(child) && step.runs() / count < MIN_TILED_BUCKET_RUNS
            }
            Kind::Buckets if !step.is_ragged() => {
                step.runs() / count < MIN_LOOP_RUNS && step.len() / count < MIN_ELEMENTS
            }
            _ => false,
        };
        let child = child.id;
        let flattened = if matches!(kind, Kind::Sequence) {
            self.flatten_sequence(id)
        } else if has_short_visits && self.spend(id) {
            let start = self.writer.height;
            self.push_runs(start, 0, id);
            self.group(start)
        } else {
            self.writer.words[id as usize + CHILD] = self.flatten(child);
            id
        };
        self.writer.words[id as usize + MARK] = if flattened > 0 { flattened } else { 0 };
        flattened
    }

    const fn flatten_sequence(&mut self, id: i64) -> i64 {
        let (start, count, mut i) = (self.writer.height, self.writer.step(id).count(), 0);
        if self.budget < count {
            return id;
        }
        self.budget -= count;
        while i < count {
            let part = self.writer.step(id).part(i);
            let (offset, child) = (part.offset, part.step.id);
            if !is_worth_a_visit(part.step) && self.spend(child) {
                self.push_runs(start, offset, child);
            } else {
                let child = self.flatten(child);
                self.writer.push(start, offset, child);
            }
            i += 1;
        }
        self.group(start)
    }

    /// Takes the runs of a step from the budget, if it has that many.
    const fn spend(&mut self, id: i64) -> bool {
        let runs = self.writer.step(id).runs();
        let has_enough = runs <= self.budget;
        self.budget -= if has_enough { runs } else { 0 };
        has_enough
    }

    /// Adds all runs of a step at `offset` to the list at `start`.
    const fn push_runs(&mut self, start: usize, offset: i64, id: i64) {
        if id <= 0 {
            return self.writer.push(start, offset, id);
        }
        let step = self.writer.step(id);
        let (count, stride, is_ragged, mut i) = (step.count(), step.stride(), step.is_ragged(), 0);
        while i < count && !self.writer.is_full {
            let part = self.writer.step(id).part(i);
            let (child, copies) = match is_ragged {
                true => (-(part.copies as i64), 1),
                false => (part.step.id, part.copies as i64),
            };
            let (offset, mut copy) = (offset + part.offset, 0);
            while copy < copies {
                self.push_runs(start, offset + copy * stride, child);
                copy += 1;
            }
            i += 1;
        }
    }

    /// Pops the list at `start`, and makes one step of it in which no two runs are separate parts.
    const fn group(&mut self, start: usize) -> i64 {
        let item = self.writer.group(Items { start, end: self.writer.height }, 1);
        self.writer.height = start;
        item.id
    }
}

const fn is_worth_a_visit(step: Step<'_>) -> bool {
    let is_regular =
        matches!(step.kind(), Kind::Loop) && step.inside_loops().runs() <= MAX_REGULAR_BODY;
    step.len() >= MIN_ELEMENTS
        || step.runs() >= if is_regular { MIN_LOOP_RUNS } else { MIN_TABLE_RUNS }
}
