//! Writing the plan of some terms, and checking that their displacements fit.

use alloc::vec;
use alloc::vec::Vec;

use super::Term;
use crate::error::TreeError;
use crate::plan::step::{HEADER, Kind};
use crate::plan::writer::{Item, Writer};
use crate::plan::{Backend, PlanBuf, flattening_budget};
use crate::tree::MAX_WORDS;

/// The most runs that are searched for short loops, in a list that is used once and in the body of
/// a loop. More become a table at once, which is many times quicker.
const MAX_ROLLED_RUNS: usize = 64;
const MAX_ROLLED_RUNS_IN_LOOP: usize = 1024;

/// The plan of some whole groups. `starts` are those that the terms refer to.
pub(super) fn plan(terms: &[Term], starts: &[i64]) -> Result<PlanBuf, TreeError> {
    let listed = |term: &Term| if let Term::Runs { count, .. } = *term { count } else { 0 };
    let rolled = |term: &Term| listed(term).min(MAX_ROLLED_RUNS_IN_LOOP) + 1;
    let (listed, rolled): (usize, usize) =
        (terms.iter().map(listed).sum(), terms.iter().map(rolled).sum());
    // A table takes half a word for each start, and finishing needs the words twice over.
    let steps = terms.iter().filter(|term| !matches!(term, Term::Runs { count: 1, .. })).count();
    let headers = 2 * (HEADER + 4) * (1 + steps + listed.min(8));
    let mut words = listed + listed / 3 + 4 * terms.len() + headers;
    let mut items = 1 + 2 * rolled;
    while words <= 6 * MAX_WORDS {
        let (mut buffer, mut stack) = (vec![0; words], vec![Item::EMPTY; items]);
        let writer = Writer::new(&mut buffer, &mut stack);
        let mut planner = Planner { writer, starts, lowest: i128::MAX, highest: i128::MIN };
        let root = planner.list(terms, 0)?;
        let budget = flattening_budget(listed + 4 * terms.len(), Backend::Interpreter);
        if let Some(used) = planner.writer.complete(root, Backend::Interpreter, budget) {
            return Ok(PlanBuf::from_buffer(buffer, used));
        }
        (words, items) = (3 * words, 3 * items);
    }
    Err(TreeError::TooLarge)
}

/// The writer trusts its numbers, so everything that it is given passes [`cover`](Self::cover) first.
pub(super) struct Planner<'a> {
    pub writer: Writer<'a>,
    starts: &'a [i64],
    /// The range of all displacements so far.
    lowest: i128,
    highest: i128,
}

impl Planner<'_> {
    /// One item for some whole groups, which lie within `depth` repetitions.
    fn list(&mut self, terms: &[Term], depth: u32) -> Result<Item, TreeError> {
        if let [body @ .., Term::Repeat { terms, count, stride }] = terms
            && *terms == body.len()
        {
            // Each repetition at least doubles the length.
            let body =
                if depth < i64::BITS { self.list(body, depth + 1)? } else { return TOO_LONG };
            return self.repeat(body, *count, *stride);
        }
        let (mut groups, mut rest) = (Vec::new(), terms);
        while let Some(last) = rest.last() {
            let (before, group) = rest.split_at(rest.len() - last.group_len());
            groups.push(group);
            rest = before;
        }
        let (list, mut len) = (self.writer.height, 0);
        for group in groups.into_iter().rev() {
            self.push_group(list, group, depth, &mut len)?;
        }
        Ok(self.writer.close(list))
    }

    /// Adds a group to the list that starts at the place `list` of the stack, and has `len` elements.
    fn push_group(
        &mut self,
        list: usize,
        group: &[Term],
        depth: u32,
        len: &mut i128,
    ) -> Result<(), TreeError> {
        let mut lengthen = |by: i128| {
            *len += by;
            if *len > i64::MAX.into() { Err(TreeError::TooLong) } else { Ok(()) }
        };
        if let &[Term::Runs { at, count, len }] = group {
            lengthen(count as i128 * i128::from(len))?;
            let most = if depth == 0 { MAX_ROLLED_RUNS } else { MAX_ROLLED_RUNS_IN_LOOP };
            return self.push_runs(list, &self.starts[at..][..count], len, most);
        }
        let item = self.list(group, depth)?;
        let step = self.writer.step(item.id);
        lengthen(step.len().into())?;
        if step.kind() == Kind::Loop && step.count() == 2 {
            // Any two equal things are a loop, which would keep them out of their neighbours' table.
            let (id, stride) = (step.child().id, step.stride());
            self.push_joined(list, Item { id, ..item });
            self.push_joined(list, Item { id, offset: item.offset + stride });
        } else {
            self.push_joined(list, item);
        }
        Ok(())
    }

    fn repeat(&mut self, body: Item, count: i64, stride: i64) -> Result<Item, TreeError> {
        if self.writer.is_full {
            return Ok(Item::EMPTY);
        }
        let step = self.writer.step(body.id);
        if (step.len() as i64).checked_mul(count).is_none() {
            return TOO_LONG;
        }
        let (first, reach) = (i128::from(body.offset), i128::from(count - 1) * i128::from(stride));
        let (lowest, highest) = (i128::from(step.lowest()), i128::from(step.highest()));
        self.cover(first + lowest + reach.min(0), first + highest + reach.max(0))?;
        Ok(Item { id: self.writer.repeat(count as u64, stride, body.id), ..body })
    }

    /// Extends the range of the displacements, and checks that it fits.
    pub fn cover(&mut self, lowest: i128, highest: i128) -> Result<(), TreeError> {
        (self.lowest, self.highest) = (self.lowest.min(lowest), self.highest.max(highest));
        let numbers = [self.lowest, self.highest, self.highest.saturating_sub(self.lowest)];
        let fit = numbers.into_iter().all(|number| i64::try_from(number).is_ok());
        if fit { Ok(()) } else { Err(TreeError::Overflow) }
    }

    /// Adds an item to a list. One loop may arrive in several parts, and those are joined again.
    fn push_joined(&mut self, list: usize, mut item: Item) {
        while let Some(&last) = self.writer.stack[list..self.writer.height].last()
            && let Some(id) = self.joined(last, item)
        {
            self.writer.height -= 1;
            item = Item { id, ..last };
        }
        self.writer.push(list, item.offset, item.id);
    }

    /// The run or the loop that two items make together, if they do.
    fn joined(&mut self, first: Item, second: Item) -> Option<i64> {
        let distance = i128::from(second.offset) - i128::from(first.offset);
        if first.id < 0 && second.id < 0 {
            return (distance == (-first.id).into()).then_some(first.id + second.id);
        }
        let as_loop = |item: Item| {
            let step = self.writer.step(item.id);
            (step.kind() == Kind::Loop).then(|| (step.count(), step.stride(), step.child().id))
        };
        let mut loops = [first, second].into_iter().filter_map(as_loop);
        let (count, stride, child) = loops.find_map(|(_, stride, child)| {
            let copies = |item: Item| match as_loop(item) {
                _ if item.id == child => Some(1),
                Some((count, s, c)) if (s, c) == (stride, child) => Some(count),
                _ => None,
            };
            let (before, after) = (copies(first)?, copies(second)?);
            let continues = i128::from(before) * i128::from(stride) == distance;
            continues.then_some((before + after, stride, child))
        })?;
        Some(self.writer.repeat(count, stride, child))
    }
}

const TOO_LONG: Result<Item, TreeError> = Err(TreeError::TooLong);
