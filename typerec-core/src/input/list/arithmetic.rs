//! Computes the value of each operation, and its slopes across the region.

use super::evaluator::{Evaluator, SCRATCH};
use super::operators::compute;
use super::region::{Interval, LinearCombination};
use super::{Cause, LITERAL, Operation, Operator};

const FAR: i128 = Interval::FAR;

impl<const AXES: usize> Evaluator<'_, '_, AXES> {
    /// Runs the operations at `from..to`, and says whether all succeeded.
    pub const fn execute(&mut self, mut from: usize, to: usize) -> bool {
        self.steps += (to - from) as u64;
        while from < to {
            let operation = &self.description.operations[from];
            from += 1;
            self.registers[LITERAL].value = operation.literal;
            let (left, right) = (&self.registers[operation.left], &self.registers[operation.right]);
            let (a, b) = (left.value as i128, right.value as i128);
            let moves = (left.moves | right.moves) & self.region.live != 0;
            // The commonest operators are computed here, since calls are slow in const evaluation.
            let result = match operation.operator {
                Operator::Add => Ok(a + b),
                Operator::Sub => Ok(a - b),
                Operator::Mul => Ok(a * b),
                Operator::Less => Ok((a < b) as i128),
                Operator::LessOrEqual => Ok((a <= b) as i128),
                Operator::Equal => Ok((a == b) as i128),
                Operator::Until | Operator::Through | Operator::StepBy | Operator::Reverse => {
                    if self.apply_to_range(operation, a, b, moves) {
                        continue;
                    }
                    Err(Cause::BadStep)
                }
                operator @ (Operator::Constant | Operator::Entry | Operator::Recorded) => {
                    self.read(operator, a, b)
                }
                Operator::Pow if b >= 0 => {
                    self.steps += 17 + if b > 64 { 64 + b % 2 } else { b } as u64;
                    compute(Operator::Pow, a, b)
                }
                operator => {
                    self.steps += 1;
                    compute(operator, a, b)
                }
            };
            let value = match result {
                Ok(value) if value as i64 as i128 == value => value,
                Ok(_) => return self.fail(Cause::Overflow, operation.site),
                Err(cause) => return self.fail(cause, operation.site),
            };
            if moves {
                self.track(operation, a, b, value);
            } else {
                self.registers[operation.target].moves = 0;
            }
            self.registers[operation.target].value = value as i64;
        }
        true
    }

    /// The value of an operator that reads the inputs.
    #[inline]
    const fn read(&mut self, operator: Operator, a: i128, b: i128) -> Result<i128, Cause> {
        self.steps += 1;
        let (entries, start, end) = match operator {
            Operator::Constant => return Ok(self.inputs.constants[b as usize] as i128),
            Operator::Recorded => {
                self.pending.has_recorded = true;
                (self.inputs.recorded, 0, self.inputs.recorded.len() as i128)
            }
            _ => {
                let start = if b == 0 { 0 } else { self.inputs.ends[b as usize - 1] as i128 };
                (self.inputs.entries, start, self.inputs.ends[b as usize] as i128)
            }
        };
        if a < 0 || start + a >= end {
            return Err(Cause::OutOfBounds);
        }
        Ok(entries[(start + a) as usize] as i128)
    }

    /// Applies an operator on the item's range, and says whether it is valid.
    const fn apply_to_range(
        &mut self,
        operation: &Operation,
        a: i128,
        b: i128,
        moves: bool,
    ) -> bool {
        self.steps += 1;
        let range = &mut self.range;
        match operation.operator {
            Operator::StepBy if a <= 0 => return false,
            Operator::StepBy => {
                self.region.live &= !self.registers[operation.left].moves;
                range.count = (range.count + a - 1) / a;
                range.step = if range.count > 1 { range.step * a } else { 1 };
            }
            Operator::Reverse => {
                range.first += (range.count - 1) * range.step;
                range.step = -range.step;
            }
            operator => {
                let count = b - a + matches!(operator, Operator::Through) as i128;
                (range.first, range.step, range.count) = (a, 1, if count > 0 { count } else { 0 });
                if moves {
                    let bounds = if count > 0 { Interval(count, count) } else { Interval(-FAR, 0) };
                    self.confine(SCRATCH, operation, (-1, 1), count, bounds);
                }
            }
        }
        true
    }

    /// Computes the slopes of the result, and shrinks the region to where they hold.
    const fn track(&mut self, operation: &Operation, a: i128, b: i128, value: i128) {
        let left_moves = self.registers[operation.left].moves & self.region.live;
        let right_moves = self.registers[operation.right].moves & self.region.live;
        let (mut factors, mut bounds) = ((0, 0), Interval::I64);
        self.is_nonlinear |= match operation.operator {
            Operator::Mul => left_moves & right_moves != 0,
            operator => matches!(operator, Operator::Pow),
        };
        match operation.operator {
            Operator::Add => factors = (1, 1),
            Operator::Sub => factors = (1, -1),
            // A product is affine only if one factor is constant. The factor that changes with the
            // innermost loop keeps its slopes, and the axes of the other leave the region.
            Operator::Mul if left_moves >= right_moves => {
                self.region.live &= !right_moves;
                factors = (b, 0);
            }
            Operator::Mul => {
                self.region.live &= !left_moves;
                factors = (0, a);
            }
            Operator::Shl => {
                self.region.live &= !right_moves;
                factors = (1 << b, 0);
            }
            Operator::Less | Operator::LessOrEqual | Operator::Equal => {
                self.keep_comparison(operation, a - b);
                self.registers[operation.target].moves = 0;
                return;
            }
            Operator::Min | Operator::Max => {
                self.keep_comparison(operation, a - b);
                let takes_left = (a <= b) == matches!(operation.operator, Operator::Min);
                factors = if takes_left { (1, 0) } else { (0, 1) };
            }
            Operator::AbsDiff => {
                self.keep_comparison(operation, a - b);
                factors = if a <= b { (-1, 1) } else { (1, -1) };
            }
            Operator::Unsigned => (factors, bounds.0) = ((1, 0), 0),
            Operator::Narrow => (factors, bounds) = ((1, 0), Interval(-b - 1, b)),
            Operator::Recorded => return self.track_recorded(operation, a),
            _ => {
                self.region.live &= !right_moves;
                if self.track_division(operation, a, b, value) {
                    return;
                }
                self.region.live &= !left_moves;
            }
        }
        self.confine(operation.target, operation, factors, value, bounds);
    }

    /// Shrinks the region to where the operands compare as they do now.
    const fn keep_comparison(&mut self, operation: &Operation, difference: i128) {
        let bounds = match operation.operator {
            Operator::Equal if difference == 0 => Interval(0, 0),
            Operator::Less | Operator::Equal if difference < 0 => Interval(-FAR, -1),
            Operator::Less => Interval(0, FAR),
            _ if difference <= 0 => Interval(-FAR, 0),
            _ => Interval(1, FAR),
        };
        self.confine(SCRATCH, operation, (1, -1), difference, bounds);
    }

    /// Computes the slopes of a quotient or a remainder. Returns `false` for any other operator.
    ///
    /// Let `a = quotient * divisor + remainder`. A slope of `a` that is a multiple of the divisor
    /// changes only the quotient. Any other changes only the remainder, until the remainder wraps
    /// around, which is where the region ends.
    const fn track_division(
        &mut self,
        operation: &Operation,
        a: i128,
        b: i128,
        value: i128,
    ) -> bool {
        let (divisor, is_quotient) = match operation.operator {
            Operator::Div | Operator::DivEuclid | Operator::DivCeil => (b, true),
            Operator::Rem | Operator::RemEuclid => (b, false),
            Operator::Shr => (1 << b, true),
            Operator::BitAnd if b >= 0 && b & (b + 1) == 0 => (b + 1, false),
            _ => return false,
        };
        let most = if divisor < 0 { -divisor - 1 } else { divisor - 1 };
        let truncates = matches!(operation.operator, Operator::Div | Operator::Rem);
        let (signs, is_negative) = match operation.operator {
            _ if truncates && a < 0 => (Interval(-FAR, 0), true),
            _ if truncates => (Interval(0, FAR), false),
            Operator::DivCeil => (Interval(-FAR, FAR), divisor > 0),
            _ => (Interval(-FAR, FAR), false),
        };
        self.confine(SCRATCH, operation, (1, 0), a, signs);
        let [.., dividend, quotient] = &mut self.registers;
        self.region.divide(dividend, quotient, divisor);
        self.steps += 8 + 24 * self.region.open as u64;

        let remainder = if is_quotient { a - value * divisor } else { value };
        let bounds = if is_negative { Interval(-most, 0) } else { Interval(0, most) };
        let only = LinearCombination { left: SCRATCH, right: LITERAL, factors: (1, 0) };
        self.region.confine(&mut self.registers, operation.target, only, remainder, bounds);
        if is_quotient {
            let only = LinearCombination { left: SCRATCH + 1, ..only };
            self.region.confine(&mut self.registers, operation.target, only, value, Interval::I64);
        }
        true
    }

    const fn confine(
        &mut self,
        target: usize,
        operation: &Operation,
        factors: (i128, i128),
        value: i128,
        bounds: Interval,
    ) {
        self.steps += 5 + self.region.open as u64;
        let combination =
            LinearCombination { left: operation.left, right: operation.right, factors };
        self.region.confine(&mut self.registers, target, combination, value, bounds);
    }
}
