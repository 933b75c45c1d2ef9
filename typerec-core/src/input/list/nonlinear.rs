//! Conditions that are not affine, such as the test for a disc.
//!
//! A product of two changing values shrinks the region to one iteration. But a branch depends only
//! on the outcome of its comparison, and interval arithmetic can show that this stays the same. In
//! `x * x < 100`, the product lies in `0..=81` for all `x` in `0..=9`, so one pass covers those ten
//! iterations.

use core::ops::Range;

use super::region::{Axis, Region, Register};
use super::{LITERAL, Operation, Operator};

/// The most registers for the values within a comparison.
pub(super) const MAX_TEMPORARIES: usize = 96;

/// The operations of a comparison, which are those at `from..to`. They write only the `temporaries`.
pub(super) struct Comparison<'a> {
    pub operations: &'a [Operation],
    pub from: usize,
    pub to: usize,
    pub temporaries: Range<usize>,
}

/// The least and the greatest value of a register across some iterations.
type Bounds = (i128, i128);

/// What interval arithmetic says about a comparison.
enum Outcome {
    /// The outcome is the same in all those iterations, provided that the axes with these bits,
    /// other than the innermost, are held fixed.
    Constant(u64),
    /// The bounds are too wide to tell.
    Unknown,
    /// The condition has an operator for which no bounds are computed.
    Unsupported,
}

impl Region {
    /// If a product in a comparison made the innermost axis collapse, this extends it again as far
    /// as the outcome provably stays the same. `before` is that axis as it was, when it was live.
    pub(super) const fn extend_across(
        &mut self,
        registers: &[Register],
        comparison: &Comparison<'_>,
        before: &Axis,
    ) {
        let (axis, bit) = (self.open - 1, 1 << (self.open - 1));
        if self.live & bit != 0 || before.behind != 0 {
            return;
        }
        // Fewer iterations give narrower bounds, so a binary search finds the most that have one
        // outcome.
        let (mut good, mut bad, mut others) = (0, before.ahead + 1, 0);
        while good + 1 < bad {
            let ahead = if bad > before.ahead { before.ahead } else { (good + bad) / 2 };
            match self.compare_across(registers, comparison, ahead) {
                Outcome::Constant(axes) => (good, others) = (ahead, axes),
                Outcome::Unknown => bad = ahead,
                Outcome::Unsupported => break,
            }
        }
        if good > 0 {
            self.axes[axis].ahead = good;
            self.live = self.live & !others | bit;
        }
    }

    /// Evaluates a comparison for the next `ahead` steps along the innermost axis, all at once.
    const fn compare_across(
        &mut self,
        registers: &[Register],
        &Comparison { operations, from, to, temporaries: Range { start, end } }: &Comparison<'_>,
        ahead: i128,
    ) -> Outcome {
        let mut temporaries: [Bounds; MAX_TEMPORARIES] = [(0, 0); MAX_TEMPORARIES];
        let (mut at, mut axes) = (from, 0);
        self.steps += 2 + 2 * (to - from) as u64;
        while at < to {
            let operation = &operations[at];
            at += 1;
            // This is a macro, since each call is a step in const evaluation.
            macro_rules! bounds_of {
                ($register:expr) => {
                    match $register {
                        LITERAL => (operation.literal as i128, operation.literal as i128),
                        own if start <= own && own < end => temporaries[own - start],
                        other => self.bounds(&registers[other], ahead, &mut axes),
                    }
                };
            }
            let (a, b) = (bounds_of!(operation.left), bounds_of!(operation.right));
            let (is_always, is_never) = match operation.operator {
                Operator::Less => (a.1 < b.0, a.0 >= b.1),
                Operator::LessOrEqual => (a.1 <= b.0, a.0 > b.1),
                Operator::Equal => (a.0 == b.1 && a.1 == b.0, a.1 < b.0 || a.0 > b.1),
                operator => {
                    let Some(bounds) = apply(operator, a, b) else {
                        return Outcome::Unsupported;
                    };
                    if bounds.0 < i64::MIN as i128 || bounds.1 > i64::MAX as i128 {
                        return Outcome::Unknown;
                    }
                    temporaries[operation.target - start] = bounds;
                    continue;
                }
            };
            return if is_always || is_never { Outcome::Constant(axes) } else { Outcome::Unknown };
        }
        Outcome::Unsupported
    }

    /// The bounds of a constant or a variable. Adds the axes along which it changes to `axes`.
    const fn bounds(&mut self, register: &Register, ahead: i128, axes: &mut u64) -> Bounds {
        self.steps += 1;
        let axis = self.open - 1;
        let first = register.value as i128;
        let slope = if register.moves >> axis & 1 == 0 { 0 } else { register.slopes[axis] };
        let last = first + slope as i128 * ahead;
        *axes |= register.moves;
        if first < last { (first, last) } else { (last, first) }
    }
}

/// Bounds for every result of an operator, or `None` if it is not supported.
const fn apply(operator: Operator, a: Bounds, b: Bounds) -> Option<Bounds> {
    Some(match operator {
        Operator::Add => (a.0 + b.0, a.1 + b.1),
        Operator::Sub => (a.0 - b.1, a.1 - b.0),
        Operator::Pow if b.0 != 2 || b.1 != 2 => return None,
        Operator::Mul | Operator::Pow => {
            let b = if let Operator::Pow = operator { a } else { b };
            let (p, q, r, s) = (a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1);
            let (p, q) = if p < q { (p, q) } else { (q, p) };
            let (r, s) = if r < s { (r, s) } else { (s, r) };
            (if p < r { p } else { r }, if q > s { q } else { s })
        }
        Operator::Div if b.0 == b.1 && b.0 > 0 => (a.0 / b.0, a.1 / b.0),
        Operator::Max if a.0 >= b.1 => a,
        _ => return None,
    })
}
