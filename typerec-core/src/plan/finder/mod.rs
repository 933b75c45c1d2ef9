//! The loop finder, which turns a stream of displacements into a plan with no tree in between.
//!
//! It sees each displacement once, and keeps only those that no loop explains. So a regular list
//! takes little memory at any length, and an irregular one goes almost straight into a table.
//!
//! New displacements are *loose*. When enough have come, they are searched for a stretch that
//! repeats. What is found becomes *terms*, in which a repetition follows what it repeats. Terms that
//! repeat in turn are folded into further repetitions. Two planes of 100 rows of 3 elements end as:
//!
//! ```text
//! Runs(0, 1, 2)   Repeat(1 term, 100 times, stride 10)   Repeat(2 terms, 2 times, stride 5000)
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `stretches` | Searches the loose displacements |
//! | `terms` | Holds the terms, and folds them |
//! | `write`, `listed` | Write the plan of the terms, and the tables of their long irregular parts |
//!
//! Differences wrap around here. They do so only in a list that spans more than an `i64`, which
//! `write` refuses.

mod listed;
mod stretches;
mod terms;
mod write;

use alloc::vec::Vec;

use super::PlanBuf;
use crate::error::TreeError;
use crate::tree::MAX_LIST_LEN;
use stretches::Search;
use terms::{Term, Terms};

/// The most runs that no loop explains, and the most terms.
const MAX_LISTED: usize = 2 * MAX_LIST_LEN;
/// The fewest displacements that come between two searches.
const SEARCH_INTERVAL: usize = 2048;
/// The displacements that `extend` takes at a time.
const BATCH: usize = 256;
/// Fewer displacements than this are listed, since a term of their own would cost more.
const MIN_TERM_LEN: i64 = 32;
/// This many loose runs of one length are worth a table of their own.
const MIN_EQUAL_RUNS: usize = 64;

/// Takes the displacements of a list in order, and gives its plan.
pub struct LoopFinder {
    terms: Terms,
    /// The first displacement of each loose run. All these runs have `run_len` elements.
    loose: Vec<i64>,
    run_len: i64,
    search: Search,
    /// How many runs must be loose for the next search.
    limit: usize,
}

/// The start of a part of the list, from [`LoopFinder::open`].
#[derive(Clone, Copy)]
pub struct Opened {
    /// The floor of the part around it.
    outer_floor: usize,
}

impl Default for LoopFinder {
    #[inline]
    fn default() -> Self {
        let (terms, search) = (Terms::default(), Search::default());
        Self { terms, loose: Vec::new(), run_len: 1, search, limit: SEARCH_INTERVAL }
    }
}

impl LoopFinder {
    /// Adds `count` displacements, `stride` apart. Each of them must fit in an `i64`.
    #[inline(always)]
    pub fn push(&mut self, first: i64, count: i64, stride: i64) -> Result<(), TreeError> {
        if count != self.run_len || stride != 1 {
            return self.push_other(first, count, stride);
        }
        self.loose.push(first);
        if self.loose.len() < self.limit { Ok(()) } else { self.search_loose() }
    }

    /// Adds the displacements that `next` gives, up to its first `None`.
    #[inline]
    pub fn extend(&mut self, mut next: impl FnMut() -> Option<i64>) -> Result<(), TreeError> {
        self.switch_to_single_elements();
        self.loose.reserve(SEARCH_INTERVAL);
        loop {
            // Filling slots that are already there lets the compiler vectorize the loop.
            let start = self.loose.len();
            self.loose.resize(start + BATCH, 0);
            let slots = self.loose[start..].iter_mut();
            let filled = slots.map_while(|slot| next().map(|it| *slot = it)).count();
            if filled < BATCH {
                self.loose.truncate(start + filled);
                return Ok(());
            }
            if self.loose.len() >= self.limit {
                self.search_loose()?;
            }
        }
    }

    /// Starts a part of the list, which stays apart from what came before until it is closed by
    /// [`repeat`](Self::repeat), [`discard`](Self::discard) or [`take`](Self::take). Parts may nest.
    pub fn open(&mut self) -> Opened {
        self.flush();
        Opened { outer_floor: core::mem::replace(&mut self.terms.floor, self.terms.list.len()) }
    }

    /// Closes a part, and keeps `count` copies of it, `stride` apart. The count is at least 1.
    pub fn repeat(&mut self, part: Opened, count: i128, stride: i64) -> Result<(), TreeError> {
        if count > 1 {
            self.flush();
        }
        let start = core::mem::replace(&mut self.terms.floor, part.outer_floor);
        if count > 1 && start < self.terms.list.len() {
            self.terms.repeat(start, i64::try_from(count).or(Err(TreeError::TooLong))?, stride);
        }
        if !self.search.is_in_stretch() {
            self.terms.fold();
        }
        self.check_size()
    }

    /// Closes a part, and forgets it.
    pub fn discard(&mut self, part: Opened) {
        self.terms.truncate(self.terms.floor);
        self.loose.clear();
        (self.terms.floor, self.search) = (part.outer_floor, Search::default());
    }

    /// Closes a part, and gives its plan instead of keeping it.
    pub fn take(&mut self, part: Opened) -> Result<PlanBuf, TreeError> {
        let plan = self.finish();
        self.discard(part);
        plan
    }

    /// The plan of the innermost open part, or of the whole list if none is open.
    pub fn finish(&mut self) -> Result<PlanBuf, TreeError> {
        self.flush();
        self.check_size()?;
        write::plan(&self.terms.list[self.terms.floor..], &self.terms.starts)
    }

    /// Like [`push`](Self::push), for anything but one more run like the loose ones.
    fn push_other(&mut self, first: i64, count: i64, stride: i64) -> Result<(), TreeError> {
        if count == 0 {
            return Ok(());
        }
        let is_run = stride == 1 || count == 1;
        let are_short = count < MIN_TERM_LEN && self.run_len < MIN_TERM_LEN;
        let ends_table = self.run_len > 1 && self.loose.len() >= MIN_EQUAL_RUNS;
        if is_run && count == self.run_len {
            self.loose.push(first);
        } else if is_run && (self.loose.is_empty() || !are_short || ends_table) {
            self.flush();
            self.run_len = count;
            self.loose.push(first);
        } else if count < MIN_TERM_LEN {
            self.switch_to_single_elements();
            self.loose.extend((0..count).map(|i| first.wrapping_add(i.wrapping_mul(stride))));
        } else {
            let part = self.open();
            self.terms.push_runs(&[first], 1);
            return self.repeat(part, count.into(), stride);
        }
        if self.loose.len() < self.limit { self.check_size() } else { self.search_loose() }
    }

    /// Makes the length of the loose runs 1, by listing their elements if they are few.
    #[inline]
    fn switch_to_single_elements(&mut self) {
        let len = self.run_len;
        if len >= MIN_TERM_LEN
            || len > 1 && (self.loose.len() >= MIN_EQUAL_RUNS || self.search.is_in_stretch())
        {
            self.flush();
        } else if len > 1 {
            let elements = |&first: &i64| (0..len).map(move |i| first + i);
            self.loose = self.loose.iter().flat_map(elements).collect();
        }
        self.run_len = 1;
    }

    #[inline(never)]
    fn search_loose(&mut self) -> Result<(), TreeError> {
        let needed = self.search.run(&mut self.loose, self.run_len, &mut self.terms, false);
        self.limit = needed.min(MAX_LISTED + 1).max(self.loose.len() + SEARCH_INTERVAL);
        self.check_size()
    }

    /// Turns all loose runs into terms.
    fn flush(&mut self) {
        if self.loose.is_empty() {
            return;
        }
        self.search.run(&mut self.loose, self.run_len, &mut self.terms, true);
        self.terms.take_runs(&mut self.loose, self.run_len);
        self.terms.fold();
        (self.search, self.limit) = (Search::default(), SEARCH_INTERVAL);
    }

    #[inline]
    fn check_size(&self) -> Result<(), TreeError> {
        if self.terms.starts.len() + self.loose.len() > MAX_LISTED {
            Err(TreeError::ListTooLong)
        } else if self.terms.list.len() > MAX_LISTED {
            Err(TreeError::TooLarge)
        } else {
            Ok(())
        }
    }
}
