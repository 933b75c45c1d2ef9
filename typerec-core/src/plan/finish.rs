//! Finishing a plan: dropping the steps that are not used, and numbering the others.

use super::flatten::Flattener;
use super::limits::is_all_specialized;
use super::step::{CHILD, ENTRY, ENTRY_ID, HEADER, KIND, Kind, MARK, NUMBER, SIZE};
use super::writer::{Item, Writer};
use super::{Backend, ORIGIN, PREAMBLE, Plan, ROOT};

impl Writer<'_> {
    /// Finishes the plan of `root`, and flattens up to `budget` runs if it will be interpreted. It
    /// gives the length of the plan, or `None` if there were too few words.
    pub(super) const fn complete(
        &mut self,
        root: Item,
        backend: Backend,
        budget: u64,
    ) -> Option<usize> {
        let Some(root) = self.finish(root) else { return None };
        let plan = Plan { words: self.words.split_at(self.used).0 };
        let body = plan.root().inside_loops();
        let is_one_visit = body.is_run() || body.lists_runs();
        if is_one_visit || matches!(backend, Backend::Specializer) && is_all_specialized(plan) {
            return Some(self.used);
        }
        // Finishing moved the steps, so the ids that were seen mean nothing any more.
        self.seen = [0; _];
        let id = Flattener { writer: self, budget }.flatten(root.id);
        if self.finish(Item { id, ..root }).is_some() { Some(self.used) } else { None }
    }

    /// Leaves the plan of `root` in the words that are used, and gives its new root. It gives `None`
    /// if there were too few words.
    const fn finish(&mut self, root: Item) -> Option<Item> {
        if self.is_full {
            return None;
        }
        // A lone step may be a table of any size, and is already in its place.
        if root.id > 0 && PREAMBLE + self.words[root.id as usize + SIZE] as usize == self.used {
            (self.words[PREAMBLE + NUMBER], self.words[PREAMBLE + MARK]) = (0, 0);
            (self.words[ORIGIN], self.words[ROOT]) = (root.offset, root.id);
            return Some(root);
        }
        if self.words.len() < 2 * self.used {
            return None;
        }
        let (old, new) = self.words.split_at_mut(self.used);
        let mut collector = Collector { old, new, used: PREAMBLE, steps: 0 };
        let id = collector.keep(root.id);
        let used = collector.used;
        new[ORIGIN] = root.offset;
        new[ROOT] = id;
        old.split_at_mut(used).0.copy_from_slice(new.split_at(used).0);
        self.used = used;
        Some(Item { offset: root.offset, id })
    }
}

/// Copies the steps that are in use, parents first, as a copying garbage collector does.
struct Collector<'a> {
    old: &'a mut [i64],
    new: &'a mut [i64],
    used: usize,
    steps: i64,
}

impl Collector<'_> {
    /// Copies a step and those below it, and gives its new id.
    const fn keep(&mut self, id: i64) -> i64 {
        if id <= 0 {
            return id;
        }
        let (from, to) = (id as usize, self.used);
        if self.old[from + MARK] < 0 {
            return -self.old[from + MARK];
        }
        let size = self.old[from + SIZE] as usize;
        let words = self.old.split_at(from).1.split_at(size).0;
        self.new.split_at_mut(to).1.split_at_mut(size).0.copy_from_slice(words);
        self.old[from + MARK] = -(to as i64);
        (self.new[to + NUMBER], self.new[to + MARK]) = (self.steps, 0);
        (self.used, self.steps) = (to + size, self.steps + 1);
        self.new[to + CHILD] = self.keep(self.new[to + CHILD]);
        if self.new[to + KIND] == Kind::Sequence as i64 {
            let mut entry = to + HEADER;
            while entry < to + size {
                self.new[entry + ENTRY_ID] = self.keep(self.new[entry + ENTRY_ID]);
                entry += ENTRY;
            }
        }
        to as i64
    }
}
