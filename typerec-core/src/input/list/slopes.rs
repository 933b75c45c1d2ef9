//! The slopes of each operation's result, and the region in which they hold.

use super::region::{Interval, LinearCombination, Region, Register};
use super::{LITERAL, Operation, Operator, SCRATCH};

const FAR: i128 = Interval::FAR;

impl Region {
    /// Computes the slopes of the result, and shrinks the region to where they hold.
    pub const fn track(
        &mut self,
        registers: &mut [Register],
        operation: &Operation,
        a: i128,
        b: i128,
        value: i128,
    ) {
        let left_moves = registers[operation.left].moves & self.live;
        let right_moves = registers[operation.right].moves & self.live;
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
                self.live &= !right_moves;
                factors = (b, 0);
            }
            Operator::Mul => {
                self.live &= !left_moves;
                factors = (0, a);
            }
            Operator::Shl => {
                self.live &= !right_moves;
                factors = (1 << b, 0);
            }
            Operator::Less | Operator::LessOrEqual | Operator::Equal => {
                self.keep_comparison(registers, operation, a - b);
                registers[operation.target].moves = 0;
                return;
            }
            Operator::Min | Operator::Max => {
                self.keep_comparison(registers, operation, a - b);
                let takes_left = (a <= b) == matches!(operation.operator, Operator::Min);
                factors = if takes_left { (1, 0) } else { (0, 1) };
            }
            Operator::AbsDiff => {
                self.keep_comparison(registers, operation, a - b);
                factors = if a <= b { (-1, 1) } else { (1, -1) };
            }
            Operator::Unsigned => (factors, bounds.0) = ((1, 0), 0),
            Operator::Narrow => (factors, bounds) = ((1, 0), Interval(-b - 1, b)),
            _ => {
                self.live &= !right_moves;
                if self.track_division(registers, operation, a, b, value) {
                    return;
                }
                self.live &= !left_moves;
            }
        }
        self.combine(registers, operation.target, operation, factors, value, bounds);
    }

    /// Shrinks the region to where the operands compare as they do now.
    const fn keep_comparison(
        &mut self,
        registers: &mut [Register],
        operation: &Operation,
        difference: i128,
    ) {
        let bounds = match operation.operator {
            Operator::Equal if difference == 0 => Interval(0, 0),
            Operator::Less | Operator::Equal if difference < 0 => Interval(-FAR, -1),
            Operator::Less => Interval(0, FAR),
            _ if difference <= 0 => Interval(-FAR, 0),
            _ => Interval(1, FAR),
        };
        self.combine(registers, SCRATCH, operation, (1, -1), difference, bounds);
    }

    /// Shrinks the region to where the range between the operands keeps its `count`, or stays empty.
    pub const fn keep_count(&mut self, registers: &mut [Register], range: &Operation, count: i128) {
        let bounds = if count > 0 { Interval(count, count) } else { Interval(-FAR, 0) };
        self.combine(registers, SCRATCH, range, (-1, 1), count, bounds);
    }

    /// Computes the slopes of a quotient or a remainder. Returns `false` for any other operator.
    ///
    /// Let `a = quotient * divisor + remainder`. A slope of `a` that is a multiple of the divisor
    /// changes only the quotient. Any other changes only the remainder, until the remainder wraps
    /// around, which is where the region ends.
    const fn track_division(
        &mut self,
        registers: &mut [Register],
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
        self.combine(registers, SCRATCH, operation, (1, 0), a, signs);
        let [_, dividend, quotient, ..] = registers else { unreachable!() };
        self.divide(dividend, quotient, divisor);
        self.steps += 8 + 24 * self.open as u64;

        let remainder = if is_quotient { a - value * divisor } else { value };
        let bounds = if is_negative { Interval(-most, 0) } else { Interval(0, most) };
        let only = LinearCombination { left: SCRATCH, right: LITERAL, factors: (1, 0) };
        self.confine(registers, operation.target, only, remainder, bounds);
        if is_quotient {
            let only = LinearCombination { left: SCRATCH + 1, ..only };
            self.confine(registers, operation.target, only, value, Interval::I64);
        }
        true
    }

    /// Like [`confine`](Self::confine), for a combination of the operands of an operation.
    const fn combine(
        &mut self,
        registers: &mut [Register],
        target: usize,
        operation: &Operation,
        factors: (i128, i128),
        value: i128,
        bounds: Interval,
    ) {
        self.steps += 5 + self.open as u64;
        let combination =
            LinearCombination { left: operation.left, right: operation.right, factors };
        self.confine(registers, target, combination, value, bounds);
    }
}
