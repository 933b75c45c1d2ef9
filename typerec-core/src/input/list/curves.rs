//! Conditions that are not affine, such as that of a disc.
//!
//! A product of two moving values shrinks the region to one iteration. But in a comparison only the
//! outcome matters, and interval arithmetic can show that it stays the same for many iterations.

use super::machine::Machine;
use super::{Item, LITERAL, Operator, TEMPORARIES};

const FIRST_TEMPORARY: usize = TEMPORARIES.start;
const LAST_TEMPORARY: usize = TEMPORARIES.end - 1;

/// The least and the greatest value of a register across some iterations.
type Span = (i128, i128);

/// What interval arithmetic says about a comparison.
enum Outcome {
    /// It is the same throughout, as long as these axes stand still.
    Constant(u64),
    Unknown,
    /// It has an operator that is not followed.
    Opaque,
}

impl Machine<'_, '_> {
    /// Runs the operations of a branch, while the innermost axis is live.
    pub(super) const fn execute_condition(&mut self, item: &Item) -> bool {
        let axis = self.region.open - 1;
        let (bit, before) = (1 << axis, self.region.axes[axis]);
        self.is_curved = false;
        if !self.execute(item.from, item.to) {
            return false;
        }
        if !self.is_curved || self.region.live & bit != 0 || before.behind != 0 {
            return true;
        }
        // Fewer iterations have narrower spans, so the most that are constant can be searched for.
        let (mut good, mut bad, mut others) = (0, before.ahead + 1, 0);
        while good + 1 < bad {
            let ahead = if bad > before.ahead { before.ahead } else { (good + bad) / 2 };
            match self.compare_across(item, axis, ahead) {
                Outcome::Constant(axes) => (good, others) = (ahead, axes),
                Outcome::Unknown => bad = ahead,
                Outcome::Opaque => break,
            }
        }
        if good > 0 {
            self.region.axes[axis].ahead = good;
            self.region.live = self.region.live & !others | bit;
        }
        true
    }

    /// Evaluates the comparison of a branch for the next `ahead` steps along `axis`, all at once.
    const fn compare_across(&mut self, item: &Item, axis: usize, ahead: i128) -> Outcome {
        let mut spans: [Span; TEMPORARIES.end] = [(0, 0); TEMPORARIES.end];
        let (mut at, mut axes) = (item.from, 0);
        self.steps += 2 + 2 * (item.to - item.from) as u64;
        while at < item.to {
            let operation = &self.description.operations[at];
            at += 1;
            spans[LITERAL] = (operation.literal as i128, operation.literal as i128);
            let (left, right) = (operation.left, operation.right);
            let a = match left {
                LITERAL | FIRST_TEMPORARY..=LAST_TEMPORARY => spans[left],
                _ => self.span(left, axis, ahead, &mut axes),
            };
            let b = match right {
                LITERAL | FIRST_TEMPORARY..=LAST_TEMPORARY => spans[right],
                _ => self.span(right, axis, ahead, &mut axes),
            };
            let (is_always, is_never) = match operation.operator {
                Operator::Less => (a.1 < b.0, a.0 >= b.1),
                Operator::LessOrEqual => (a.1 <= b.0, a.0 > b.1),
                Operator::Equal => (a.0 == b.1 && a.1 == b.0, a.1 < b.0 || a.0 > b.1),
                operator => {
                    let Some(span) = apply(operator, a, b) else { return Outcome::Opaque };
                    if span.0 < i64::MIN as i128 || span.1 > i64::MAX as i128 {
                        return Outcome::Unknown;
                    }
                    spans[operation.target] = span;
                    continue;
                }
            };
            return if is_always || is_never { Outcome::Constant(axes) } else { Outcome::Unknown };
        }
        Outcome::Opaque
    }

    /// The span of a constant or a variable. Adds the axes that it moves along to `axes`.
    const fn span(&mut self, register: usize, axis: usize, ahead: i128, axes: &mut u64) -> Span {
        self.steps += 1;
        let register = &self.registers[register];
        let first = register.value as i128;
        let slope = if register.moves >> axis & 1 == 0 { 0 } else { register.slopes[axis] };
        let last = first + slope as i128 * ahead;
        *axes |= register.moves;
        if first < last { (first, last) } else { (last, first) }
    }
}

/// A span that holds every result of an operator.
const fn apply(operator: Operator, a: Span, b: Span) -> Option<Span> {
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
