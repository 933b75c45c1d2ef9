//! Walking the contiguous runs of a plan.

use core::iter;

use typerec_core::plan::{Kind, Step};

/// Adjacent displacements: `start`, `start + 1`, and so on.
///
/// ```
/// use typerec::{Run, prelude::*};
///
/// assert!(layout![4..7].runs().eq([Run { start: 4, len: 3 }]));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Run {
    /// The first displacement.
    pub start: i64,
    /// The number of displacements, which is at least 1.
    pub len: u64,
}

/// The runs of a step in packed order, of which some may abut.
///
/// It keeps no stack: it goes along the parts of one innermost step, and seeks from the root again
/// when it meets the end or a part that is not a run.
#[derive(Clone)]
pub(super) struct UnfusedRuns<'a> {
    root: Step<'a>,
    origin: i64,
    /// The packed position of the next run.
    position: u64,
    /// The innermost step, its first element, and what comes next in it.
    step: Step<'a>,
    base: i64,
    part: u64,
    copy: u64,
}

impl<'a> UnfusedRuns<'a> {
    /// The runs of a step whose first element is at `origin`.
    pub fn new(root: Step<'a>, origin: i64) -> Self {
        Self { root, origin, position: 0, step: root, base: origin, part: 0, copy: 0 }
    }

    /// Goes down to the step that has the next run as a part.
    fn seek(&mut self) {
        let (mut step, mut base, mut position) = (self.root, self.origin, self.position);
        loop {
            let i = step.locate(position);
            let part = step.part(i);
            let copy = (position - part.before) / part.step.len();
            if part.step.is_run() {
                return (self.step, self.base, self.part, self.copy) = (step, base, i, copy);
            }
            base += part.offset + if copy == 0 { 0 } else { copy as i64 * step.stride() };
            (step, position) = (part.step, (position - part.before) % part.step.len());
        }
    }

    #[inline]
    fn next_in_step(&mut self) -> Option<Run> {
        let step = self.step;
        let part = (self.part < step.count()).then(|| step.part(self.part))?;
        if !part.step.is_run() {
            return None;
        }
        let mut run = Run { start: self.base + part.offset, len: part.step.len() };
        if step.kind() == Kind::Buckets {
            run.start += self.copy as i64 * step.stride();
            let copies = if step.stride() == run.len as i64 { part.copies - self.copy } else { 1 };
            (run.len, self.copy) = (run.len * copies, self.copy + copies);
            if self.copy < part.copies {
                return Some(run);
            }
        }
        (self.part, self.copy) = (self.part + 1, 0);
        Some(run)
    }
}

impl Iterator for UnfusedRuns<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        if self.position == self.root.len() {
            return None;
        }
        let run = if self.root.is_run() {
            Run { start: self.origin, len: self.root.len() }
        } else if let Some(run) = self.next_in_step() {
            run
        } else {
            self.seek();
            self.next_in_step()?
        };
        self.position += run.len;
        Some(run)
    }
}

/// Joins each run to those that continue it.
pub(super) fn fused(runs: impl Iterator<Item = Run> + Clone) -> impl Iterator<Item = Run> + Clone {
    let mut runs = runs.peekable();
    iter::from_fn(move || {
        let mut run = runs.next()?;
        while let Some(next) =
            runs.next_if(|next| run.start.checked_add_unsigned(run.len) == Some(next.start))
        {
            run.len += next.len;
        }
        Some(run)
    })
}

/// Elements that are adjacent on both sides of a direct copy.
#[derive(Clone, Copy)]
pub(super) struct CommonRun {
    pub from: i64,
    pub to: i64,
    pub len: u64,
}

/// Cuts the runs of two steps of equal length into the runs that both have.
pub(super) fn common_runs<'a>(
    mut from: UnfusedRuns<'a>,
    mut to: UnfusedRuns<'a>,
) -> impl Iterator<Item = CommonRun> + Clone {
    let (mut source, mut target) = (Run { start: 0, len: 0 }, Run { start: 0, len: 0 });
    iter::from_fn(move || {
        if source.len == 0 {
            source = from.next()?;
        }
        if target.len == 0 {
            target = to.next()?;
        }
        let len = source.len.min(target.len);
        let common = CommonRun { from: source.start, to: target.start, len };
        for run in [&mut source, &mut target] {
            *run = Run { start: run.start.wrapping_add_unsigned(len), len: run.len - len };
        }
        Some(common)
    })
}
