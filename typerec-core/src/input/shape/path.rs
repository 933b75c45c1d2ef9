//! The steps by which a view reaches into a field.

use super::{Kind, Member, Repeat, Selection, Shape};

/// One step of a path such as `bodies[0..2].position`.
#[derive(Clone, Copy)]
pub enum Step {
    /// A field of a struct or a tuple.
    Field(&'static str),
    /// The elements of an array from the first index up to the second, or else to its end.
    Range(usize, Option<usize>),
}

impl Step {
    /// One element of an array.
    pub const fn index(index: usize) -> Self {
        Self::through(index, index)
    }

    /// The elements `first..=last`.
    pub const fn through(first: usize, last: usize) -> Self {
        Self::Range(first, Some(last.saturating_add(1)))
    }

    /// What this step picks from the shape of `rest`, whose steps are those that follow. A step that
    /// leads nowhere fails the build.
    #[track_caller]
    pub(super) const fn take(self, rest: Selection) -> Repeat {
        let (shape, steps, order) = (rest.shape, rest.steps, rest.inner_order());
        match (self, &shape.kind) {
            (Self::Range(start, end), &Kind::Array { count, stride, element }) => {
                let end = if let Some(end) = end { end } else { count };
                assert!(
                    start <= count && end <= count,
                    "an index of this view is past the end of its array"
                );
                assert!(start <= end, "an index range of this view ends before it starts");
                let element = Selection { shape: element, steps, order };
                Repeat { offset: start * stride, count: end - start, stride, element }
            }
            (Self::Range(..), _) => panic!("this view indexes a field that is not an array"),
            (Self::Field(name), _) => {
                let Some(member) = find(shape, name) else {
                    panic!(
                        "this view names a nested field that its own struct skips, or a part of a `pod` value"
                    );
                };
                let element = Selection { shape: member.selection.shape, steps, order };
                Repeat { offset: member.offset, count: 1, stride: 0, element }
            }
        }
    }

    /// Whether two steps from the same shape select a common part.
    const fn overlaps(self, other: Self) -> bool {
        match (self, other) {
            (Self::Field(ours), Self::Field(theirs)) => same_name(ours, theirs),
            (Self::Range(start, end), Self::Range(other_start, other_end)) => {
                is_below(start, other_end) && is_below(other_start, end)
            }
            _ => false,
        }
    }
}

const fn is_below(index: usize, end: Option<usize>) -> bool {
    if let Some(end) = end { index < end } else { true }
}

const fn find(shape: &'static Shape, name: &str) -> Option<&'static Member> {
    let Kind::Fields(mut members) = shape.kind else { return None };
    while let [member, later @ ..] = members {
        if same_name(member.name, name) {
            return Some(member);
        }
        members = later;
    }
    None
}

const fn same_name(ours: &str, theirs: &str) -> bool {
    let (mut ours, mut theirs) = (ours.as_bytes(), theirs.as_bytes());
    loop {
        match (ours, theirs) {
            ([a, our_rest @ ..], [b, their_rest @ ..]) if *a == *b => {
                (ours, theirs) = (our_rest, their_rest);
            }
            ([], []) => return true,
            _ => return false,
        }
    }
}

/// Whether two members that narrow the same field pick some of the same bytes.
///
/// The derive has already refused overlaps that show in the field names alone, so only index ranges
/// remain to compare. Two members that are not empty narrow the same field exactly if they have the
/// same offset.
pub(super) const fn overlap(mut members: &[Member]) -> bool {
    while let [member, later @ ..] = members {
        let mut others = if member.selection.steps.is_empty() { &[] } else { later };
        while let [other, rest @ ..] = others {
            if member.offset == other.offset
                && member.summary.size > 0
                && other.summary.size > 0
                && paths_overlap(member.selection.steps, other.selection.steps)
            {
                return true;
            }
            others = rest;
        }
        members = later;
    }
    false
}

const fn paths_overlap(ours: &[Step], theirs: &[Step]) -> bool {
    match (ours, theirs) {
        ([a, ours @ ..], [b, theirs @ ..]) => a.overlaps(*b) && paths_overlap(ours, theirs),
        _ => true,
    }
}
