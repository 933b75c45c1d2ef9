//! Conditions that are not affine, such as the test for a disc.
//!
//! A product of two changing values shrinks the region to one iteration. But a branch depends only
//! on the outcome of its comparison, and interval arithmetic can show that this stays the same. In
//! `x * x < 100`, the product lies in `0..=81` for all `x` in `0..=9`, so one pass covers those ten
//! iterations.

use super::evaluator::Evaluator;
use super::{Item, LITERAL, Operator, TEMPORARIES};

const FIRST_TEMPORARY: usize = TEMPORARIES.start;
const LAST_TEMPORARY: usize = TEMPORARIES.end - 1;

/// The least and the greatest value of a register across some iterations.
type Bounds = (i128, i128);

/// What interval arithmetic says about a comparison.
enum Comparison {
    /// The outcome is the same in all those iterations, provided that the axes with these bits,
    /// other than the innermost, are held fixed.
    Constant(u64),
    /// The bounds are too wide to tell.
    Unknown,
    /// The condition has an operator for which no bounds are computed.
    Unsupported,
}

impl<const AXES: usize> Evaluator<'_, '_, AXES> {
    /// Runs the operations of a branch while the innermost axis is live. If a product made the
    /// region collapse, this extends it again as far as the outcome provably stays the same.
    pub(super) const fn execute_condition(&mut self, item: &Item) -> bool {
        let axis = self.region.open - 1;
        let (bit, before) = (1 << axis, self.region.axes[axis]);
        self.is_nonlinear = false;
        if !self.execute(item.from, item.to) {
            return false;
        }
        if !self.is_nonlinear || self.region.live & bit != 0 || before.behind != 0 {
            return true;
        }
        // Fewer iterations give narrower bounds, so a binary search finds the most that have one
        // outcome.
        let (mut good, mut bad, mut others) = (0, before.ahead + 1, 0);
        while good + 1 < bad {
            let ahead = if bad > before.ahead { before.ahead } else { (good + bad) / 2 };
            match self.compare_across(item, axis, ahead) {
                Comparison::Constant(axes) => (good, others) = (ahead, axes),
                Comparison::Unknown => bad = ahead,
                Comparison::Unsupported => break,
            }
        }
        if good > 0 {
            self.region.axes[axis].ahead = good;
            self.region.live = self.region.live & !others | bit;
        }
        true
    }

    /// Evaluates the comparison of a branch for the next `ahead` steps along `axis`, all at once.
    const fn compare_across(&mut self, item: &Item, axis: usize, ahead: i128) -> Comparison {
        let mut register_bounds: [Bounds; TEMPORARIES.end] = [(0, 0); TEMPORARIES.end];
        let (mut at, mut axes) = (item.from, 0);
        self.steps += 2 + 2 * (item.to - item.from) as u64;
        while at < item.to {
            let operation = &self.description.operations[at];
            at += 1;
            register_bounds[LITERAL] = (operation.literal as i128, operation.literal as i128);
            let (left, right) = (operation.left, operation.right);
            let a = match left {
                LITERAL | FIRST_TEMPORARY..=LAST_TEMPORARY => register_bounds[left],
                _ => self.bounds(left, axis, ahead, &mut axes),
            };
            let b = match right {
                LITERAL | FIRST_TEMPORARY..=LAST_TEMPORARY => register_bounds[right],
                _ => self.bounds(right, axis, ahead, &mut axes),
            };
            let (is_always, is_never) = match operation.operator {
                Operator::Less => (a.1 < b.0, a.0 >= b.1),
                Operator::LessOrEqual => (a.1 <= b.0, a.0 > b.1),
                Operator::Equal => (a.0 == b.1 && a.1 == b.0, a.1 < b.0 || a.0 > b.1),
                operator => {
                    let Some(bounds) = apply(operator, a, b) else {
                        return Comparison::Unsupported;
                    };
                    if bounds.0 < i64::MIN as i128 || bounds.1 > i64::MAX as i128 {
                        return Comparison::Unknown;
                    }
                    register_bounds[operation.target] = bounds;
                    continue;
                }
            };
            return if is_always || is_never {
                Comparison::Constant(axes)
            } else {
                Comparison::Unknown
            };
        }
        Comparison::Unsupported
    }

    /// The bounds of a constant or a variable. Adds the axes along which it changes to `axes`.
    const fn bounds(
        &mut self,
        register: usize,
        axis: usize,
        ahead: i128,
        axes: &mut u64,
    ) -> Bounds {
        self.steps += 1;
        let register = &self.registers[register];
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
