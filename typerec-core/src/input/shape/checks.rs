//! The validation of a small shape as a flat list, which the compiler turns into straight code.

use super::column::Column;
use super::{Level, Rule, Selection, Shape};

const MAX_CHECKS: usize = 16;

/// The checks that one packed record must pass to be valid.
#[derive(Clone, Copy)]
pub struct Checks([Option<Check>; MAX_CHECKS]);

/// `count` adjacent values of `size` bytes, from `start` on in the packed record.
#[derive(Clone, Copy)]
struct Check {
    start: usize,
    size: usize,
    count: usize,
    rule: Rule,
    is_swapped: bool,
}

impl Checks {
    /// The checks of a shape, unless they are too many.
    pub const fn of(shape: &'static Shape) -> Option<Self> {
        let (mut checks, mut used) = (Self([None; MAX_CHECKS]), 0);
        if checks.add(shape.whole(), 0, 1, &mut used) { Some(checks) } else { None }
    }

    /// Adds `count` adjacent copies of a selection, and tells whether they fit in the list.
    const fn add(
        &mut self,
        selection: Selection,
        start: usize,
        count: usize,
        used: &mut usize,
    ) -> bool {
        let summary = selection.summary();
        if summary.validated == 0 {
            return true;
        }
        match selection.level() {
            Level::Value(_) if *used == MAX_CHECKS => false,
            Level::Value(value) => {
                let (size, rule, is_swapped) = (summary.size, value.rule, summary.swaps.any);
                self.0[*used] = Some(Check { start, size, count, rule, is_swapped });
                *used += 1;
                true
            }
            Level::Repeat(repeat) => self.add(repeat.element, start, count * repeat.count, used),
            Level::Fields(members) => {
                let (mut at, mut i) = (start, 0);
                while i < count * members.len() {
                    let member = &members[i % members.len()];
                    if !self.add(selection.member(member), at, 1, used) {
                        return false;
                    }
                    at += member.summary.size;
                    i += 1;
                }
                true
            }
        }
    }

    /// Whether one packed record is valid.
    ///
    /// The loop over the checks is unrolled by a macro. When `self` is a constant, the compiler
    /// then drops the unused entries and keeps only the comparisons.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn hold(&self, record: &[u8]) -> bool {
        macro_rules! each {
            ($($check:ident)*) => {{
                let [$($check),*] = &self.0;
                $(passes($check, record))&*
            }};
        }
        each!(a b c d e f g h i j k l m n o p)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn passes(check: &Option<Check>, record: &[u8]) -> bool {
    let Some(Check { start, size, count, rule, is_swapped }) = check else { return true };
    let column = Column { bytes: &record[*start..], count: *count, stride: *size };
    column.satisfies(rule, *size, *is_swapped)
}
