//! The values of the operators. The evaluator shares them with the code that the macros generate.

use super::{Cause, Operator};

/// `a operator b`, for an arithmetic operator or a comparison.
///
/// Arithmetic is in `i64`. But an operand may be *wide*, which is outside that type. A comparison
/// takes any such number, and the operators that lead back into `i64` take those of a `u64`.
#[inline(always)]
pub const fn apply(operator: Operator, a: i128, b: i128) -> Result<i128, Cause> {
    let (left, right) = (a as i64, b as i64);
    let result = match operator {
        _ if a == UNKNOWN && b == UNKNOWN => Err(Cause::PastI64),
        Operator::Less => Ok((a < b) as i128),
        Operator::LessOrEqual => Ok((a <= b) as i128),
        Operator::Equal => Ok((a == b) as i128),
        _ if left as i128 != a || right as i128 != b => return apply_to_wide(operator, a, b),
        Operator::Add => Ok(left as i128 + right as i128),
        Operator::Sub => Ok(left as i128 - right as i128),
        Operator::Mul => Ok(left as i128 * right as i128),
        // Dividing in `i128` takes many times as long.
        Operator::Div if right > 0 => Ok((left / right) as i128),
        Operator::Rem if right > 0 => Ok((left % right) as i128),
        _ => compute(operator, left as i128, right as i128),
    };
    match result {
        Ok(value) if value as i64 as i128 == value => Ok(value as i64 as i128),
        Ok(_) => Err(Cause::Overflow),
        Err(cause) => Err(cause),
    }
}

/// Stands for any `u128` that is this large or larger. It can only be compared with a lesser number.
pub const UNKNOWN: i128 = i128::MAX;

#[cold]
const fn apply_to_wide(operator: Operator, a: i128, b: i128) -> Result<i128, Cause> {
    const LEAST: i128 = i64::MIN as i128;
    const MOST: i128 = u64::MAX as i128;
    match (operator, a, b) {
        (Operator::Add | Operator::Mul | Operator::Shl | Operator::Pow, ..) => Err(Cause::PastI64),
        (Operator::Sub, LEAST..=MOST, LEAST..=MOST) => Ok(a - b),
        (_, LEAST..=MOST, LEAST..=MOST) => compute(operator, a, b),
        _ => Err(Cause::PastI64),
    }
}

/// The result of one of the rarer operators. It is exact if it fits `i64`, and outside `i64` if
/// not.
#[inline]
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
    pub const fn range(start: i128, end: i128, is_inclusive: bool) -> Result<Self, Cause> {
        if start as i64 as i128 != start || end as i64 as i128 != end {
            return Err(Cause::PastI64);
        }
        let count = end - start + is_inclusive as i128;
        Ok(Self { first: start, step: 1, count: if count > 0 { count } else { 0 } })
    }

    /// Every `step`-th value.
    #[inline]
    pub const fn step_by(self, step: i128) -> Result<Self, Cause> {
        if step <= 0 {
            return Err(Cause::BadStep);
        }
        let count = if self.count > 0 { (self.count - 1) / step + 1 } else { 0 };
        Ok(Self { count, step: if count > 1 { self.step * step } else { 1 }, ..self })
    }

    /// The values from last to first.
    #[inline]
    #[must_use]
    pub const fn reversed(self) -> Self {
        Self { first: self.first + (self.count - 1) * self.step, step: -self.step, ..self }
    }
}
