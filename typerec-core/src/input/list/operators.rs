//! The values of the operators. The evaluator shares them with the code that the macros generate.

use super::{Cause, Operator};

/// `left operator right`, for an arithmetic operator.
#[inline(always)]
pub const fn apply(operator: Operator, left: i64, right: i64) -> Result<i64, Cause> {
    let (a, b) = (left as i128, right as i128);
    let result = match operator {
        Operator::Add => Ok(a + b),
        Operator::Sub => Ok(a - b),
        Operator::Mul => Ok(a * b),
        _ => compute(operator, a, b),
    };
    match result {
        Ok(value) if value as i64 as i128 == value => Ok(value as i64),
        Ok(_) => Err(Cause::Overflow),
        Err(cause) => Err(cause),
    }
}

/// The result of one of the rarer operators. It is exact if it fits `i64`, and outside `i64` if
/// not.
pub(super) const fn compute(operator: Operator, a: i128, b: i128) -> Result<i128, Cause> {
    use Operator::{Div, DivCeil, DivEuclid, Rem, RemEuclid, Shl, Shr};
    Ok(match operator {
        Div | Rem | DivEuclid | RemEuclid | DivCeil if b == 0 => {
            return Err(Cause::DivisionByZero);
        }
        Div => a / b,
        Rem => a % b,
        DivEuclid if a % b < 0 => a / b + if b < 0 { 1 } else { -1 },
        DivEuclid => a / b,
        RemEuclid if a % b < 0 => a % b + if b < 0 { -b } else { b },
        RemEuclid => a % b,
        DivCeil => a / b + (a % b != 0 && (a < 0) == (b < 0)) as i128,
        Shl | Shr if b < 0 || b > 63 => return Err(Cause::BadShift),
        Shl => a << b,
        Shr => a >> b,
        Operator::BitAnd => a & b,
        Operator::BitOr => a | b,
        Operator::BitXor => a ^ b,
        Operator::Pow if b < 0 => return Err(Cause::NegativeExponent),
        Operator::Pow => {
            // Past 64, only the parity of the exponent matters: any base but -1, 0, 1 overflows.
            let exponent = if b > 64 { 64 + b % 2 } else { b };
            a.saturating_pow(exponent as u32)
        }
        Operator::Min if b < a => b,
        Operator::Max if b > a => b,
        Operator::AbsDiff if a < b => b - a,
        Operator::AbsDiff => a - b,
        Operator::Unsigned if a < 0 => return Err(Cause::Negative),
        Operator::Narrow if a > b || a < -b - 1 => return Err(Cause::DoesNotFit),
        _ => a,
    })
}

/// `count` values, `step` apart.
#[derive(Clone, Copy)]
#[allow(missing_docs, reason = "the fields are named above")]
pub struct Progression {
    pub first: i128,
    pub step: i128,
    pub count: i128,
}

impl Progression {
    /// `start..end`, or `start..=end`.
    #[inline]
    pub const fn range(start: i64, end: i64, is_inclusive: bool) -> Self {
        let count = end as i128 - start as i128 + is_inclusive as i128;
        Self { first: start as i128, step: 1, count: if count > 0 { count } else { 0 } }
    }

    /// Every `step`-th value.
    #[inline]
    pub const fn step_by(self, step: i64) -> Result<Self, Cause> {
        if step <= 0 {
            return Err(Cause::BadStep);
        }
        let count = (self.count + step as i128 - 1) / step as i128;
        Ok(Self { count, step: if count > 1 { self.step * step as i128 } else { 1 }, ..self })
    }

    /// The values from last to first.
    #[inline]
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self { first: self.first + (self.count - 1) * self.step, step: -self.step, ..self }
    }
}
