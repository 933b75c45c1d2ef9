//! The terms of a list, and the folding of those that repeat.
//!
//! A *group* is a `Runs` alone, or a `Repeat` with the terms that it repeats. Whenever a group is
//! complete, the last few groups are compared with the terms before them. If they are one more copy
//! of what a `Repeat` has, it counts them. If they are a second copy of anything else, a `Repeat` of
//! two takes their place.

use alloc::vec::Vec;

/// The most groups in a copy that folding finds.
const MAX_GROUPS: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Term {
    /// `count` runs of `len` elements. Their starts are in [`Terms::starts`], from `at` on.
    Runs { at: usize, count: usize, len: i64 },
    /// The `terms` before this one stand for `count` copies of themselves, `stride` apart.
    Repeat { terms: usize, count: i64, stride: i64 },
}

impl Term {
    /// The number of terms in the group that ends with this one.
    pub fn group_len(self) -> usize {
        if let Self::Repeat { terms, .. } = self { terms + 1 } else { 1 }
    }

    /// Whether the two differ at most in where their runs start.
    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Runs { count, len, .. }, Self::Runs { count: c, len: l, .. }) => {
                (count, len) == (c, l)
            }
            (
                Self::Repeat { terms, count, stride },
                Self::Repeat { terms: t, count: c, stride: s },
            ) => (terms, count, stride) == (t, c, s),
            _ => false,
        }
    }
}

#[derive(Default)]
pub(super) struct Terms {
    pub list: Vec<Term>,
    /// The starts of the runs of all terms, in order.
    pub starts: Vec<i64>,
    /// The terms before this place are not folded with the later ones.
    pub floor: usize,
}

impl Terms {
    /// Adds runs of `len` elements, if there are any.
    pub fn push_runs(&mut self, starts: &[i64], len: i64) {
        if !starts.is_empty() {
            self.list.push(Term::Runs { at: self.starts.len(), count: starts.len(), len });
            self.starts.extend_from_slice(starts);
        }
    }

    /// Like [`push_runs`](Self::push_runs). It empties the vector, and spares the first a copy.
    pub fn take_runs(&mut self, starts: &mut Vec<i64>, len: i64) {
        if self.starts.is_empty() && !starts.is_empty() {
            self.list.push(Term::Runs { at: 0, count: starts.len(), len });
            core::mem::swap(&mut self.starts, starts);
        } else {
            self.push_runs(starts, len);
            starts.clear();
        }
    }

    /// Repeats the groups from the place `start` on.
    pub fn repeat(&mut self, start: usize, count: i64, stride: i64) {
        // Runs that abut are one run, which can then be folded with other runs of its length.
        if let [Term::Runs { count: 1, len, .. }] = &mut self.list[start..]
            && *len == stride
            && let Some(whole) = count.checked_mul(stride)
        {
            *len = whole;
        } else {
            self.list.push(Term::Repeat { terms: self.list.len() - start, count, stride });
        }
    }

    /// Drops the groups from the place `start` on.
    pub fn truncate(&mut self, start: usize) {
        self.starts.truncate(self.first_start(start));
        self.list.truncate(start);
    }

    /// Folds the last groups into the terms before them, for as long as they repeat those.
    pub fn fold(&mut self) {
        while self.fold_once().is_some() {}
    }

    fn fold_once(&mut self) -> Option<()> {
        let mut start = self.list.len();
        for _ in 0..MAX_GROUPS {
            start -= self.list[self.floor..start].last()?.group_len();
            let len = self.list.len() - start;
            let before = start.checked_sub(len).filter(|&before| before >= self.floor)?;
            if let Term::Repeat { terms, count, stride } = self.list[start - 1]
                && terms == len
                && self.distance(before - 1, start) == Some(stride.wrapping_mul(count))
            {
                self.list[start - 1] = Term::Repeat { terms, count: count.checked_add(1)?, stride };
                self.truncate(start);
                return Some(());
            }
            if let Some(stride) = self.distance(before, start) {
                self.truncate(start);
                self.list.push(Term::Repeat { terms: len, count: 2, stride });
                return Some(());
            }
        }
        None
    }

    /// How far the groups from the place `copy` to the end lie from the terms at `original`, if they
    /// are a copy of those.
    fn distance(&self, original: usize, copy: usize) -> Option<i64> {
        let mut terms = self.list[copy..].iter().zip(&self.list[original..]);
        terms.all(|(term, other)| term.is_like(*other)).then_some(())?;
        let [original, copy] = [original, copy].map(|at| &self.starts[self.first_start(at)..]);
        let distance = copy[0].wrapping_sub(original[0]);
        let mut starts = copy.iter().zip(original);
        starts.all(|(start, other)| start.wrapping_sub(*other) == distance).then_some(distance)
    }

    /// Where the starts of a group begin. Its first term is always a `Runs`.
    fn first_start(&self, group: usize) -> usize {
        if let Some(&Term::Runs { at, .. }) = self.list.get(group) { at } else { self.starts.len() }
    }
}
