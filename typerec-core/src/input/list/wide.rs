//! Inputs that do not fit in an `i64`, such as `usize::MAX` for "no neighbour", or the bits of a hash.
//!
//! Such a *wide* value is stored in [`Inputs::wide`](super::Inputs::wide), and a *stand-in* takes its
//! place: `i64::MIN + k` for the `k`-th. It may be compared, masked, shifted or divided. It is an
//! error only if it, or a result that is wide too, is used in any other way. A list that has no wide
//! value never comes here.

use super::evaluator::Evaluator;
use super::operators::apply;
use super::{Cause, LITERAL, Operation, Operator};

/// The words of a wide value: its high half, its low half, and the site of its constant or table.
/// That site is negative for a recorded value, which is reported where it is used.
pub const WIDE_WORDS: usize = 3;

impl Evaluator<'_, '_> {
    /// The words of the wide value that a number stands in for, if it does.
    const fn wide_words(&self, number: i64) -> Option<&[i64]> {
        if number >= i64::MIN + self.inputs.wide_count {
            return None;
        }
        Some(self.inputs.wide.split_at(WIDE_WORDS * (number - i64::MIN) as usize).1)
    }

    /// Fails if a number is a stand-in, and otherwise returns `true`.
    pub const fn require_narrow(&mut self, number: i64, site: usize) -> bool {
        match self.wide_words(number) {
            Some(&[_, _, input, ..]) if input >= 0 => {
                self.fail(Cause::ConstantPastI64, input as usize)
            }
            Some(_) => self.fail(Cause::PastI64, site),
            None => true,
        }
    }

    /// Whether an operation is left to [`execute_wide`](Self::execute_wide). All arithmetic is, so
    /// that no result can pass for a stand-in.
    pub const fn is_wide(&self, operation: &Operation) -> bool {
        let least = i64::MIN + self.inputs.wide_count;
        operation.operator.is_arithmetic()
            || self.registers[operation.left].value < least
            || self.registers[operation.right].value < least
    }

    /// Runs an operation in a list that has wide values, and says whether it succeeded.
    pub const fn execute_wide(&mut self, operation: &Operation) -> bool {
        let (left, right) = (&self.registers[operation.left], &self.registers[operation.right]);
        let (left, right, moves) = (left.value, right.value, left.moves | right.moves);
        let (a, b) = (self.widened(operation.left), self.widened(operation.right));
        let is_wide = a != left as i128 || b != right as i128;
        self.steps += 9;
        let cause = match apply(operation.operator, a, b) {
            _ if !operation.operator.is_arithmetic() => Cause::PastI64,
            Ok(value)
                if value as i64 as i128 == value && self.wide_words(value as i64).is_none() =>
            {
                self.region.live &= if is_wide { !moves } else { u64::MAX };
                if moves & self.region.live != 0 {
                    self.region.track(&mut self.registers, operation, a, b, value);
                } else {
                    self.registers[operation.target].moves = 0;
                }
                self.registers[operation.target].value = value as i64;
                return true;
            }
            Ok(_) => Cause::Overflow,
            Err(cause) => cause,
        };
        let blames_value = is_wide && matches!(cause, Cause::PastI64 | Cause::Overflow);
        (!blames_value
            || self.require_narrow(left, operation.site)
                && self.require_narrow(right, operation.site))
            && self.fail(cause, operation.site)
    }

    /// The value that a register stands for.
    const fn widened(&self, register: usize) -> i128 {
        let number = self.registers[register].value;
        match self.wide_words(number) {
            Some(&[high, low, ..]) if register != LITERAL => {
                (high as i128) << 64 | low as u64 as i128
            }
            _ => number as i128,
        }
    }
}

impl Operator {
    /// Whether it computes a number from the values of its operands alone.
    const fn is_arithmetic(self) -> bool {
        (self as u8) < Self::Constant as u8
    }
}
