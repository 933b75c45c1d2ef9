//! Reading one number exactly, without floating point.

use super::error::Cause;

/// From here on, an `f64` no longer holds every integer.
const FLOAT_LIMIT: u64 = 1 << 53;

/// From here on, C's `%g` and the printers like it drop digits.
const PRINT_LIMIT: u64 = 1_000_000;

/// An integer, and what its spelling says about its neighbours.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub value: i64,
    /// The digits before any point or exponent.
    pub digits: usize,
    /// The digits after the point.
    pub decimals: usize,
    pub is_signed: bool,
    /// Whether there is a zero that the value does not need, as in `007`.
    pub is_padded: bool,
    pub has_point: bool,
    pub has_exponent: bool,
}

/// Why a token is not an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    Word,
    Fraction,
    OutOfRange,
    Rounded,
}

impl Flaw {
    pub fn of(self, token: &str) -> Cause {
        match self {
            Self::Word if token.contains(char::is_control) => Cause::NotText,
            Self::Word if token.contains("...") || token.contains('…') => Cause::Ellipsis,
            Self::Word => Cause::Word(token.into()),
            Self::Fraction => Cause::Fraction(token.into()),
            Self::OutOfRange => Cause::OutOfRange(token.into()),
            Self::Rounded => Cause::Rounded(token.into()),
        }
    }
}

/// Whether a token is a number of any kind, whole or not.
pub(super) fn is_numeric(token: &str) -> bool {
    !matches!(parse(token.as_bytes()), Err(Flaw::Word))
}

pub(super) fn parse(token: &[u8]) -> Result<Number, Flaw> {
    let (is_negative, unsigned) = match token {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, token),
    };
    let mut mantissa = Mantissa { head: 0, zeros: 0, is_huge: false };
    let (digits, rest) = mantissa.take(unsigned);
    let (has_point, (decimals, rest)) = match rest {
        [b'.', rest @ ..] => (true, mantissa.take(rest)),
        _ => (false, (0, rest)),
    };
    let exponent = match rest {
        _ if digits + decimals == 0 => return Err(Flaw::Word),
        [] => 0,
        [b'e' | b'E' | b'D', exponent @ ..] => parse_exponent(exponent)?,
        _ => return Err(Flaw::Word),
    };
    let magnitude = mantissa.scaled(exponent - decimals as i64)?;
    let value = if is_negative { -(magnitude as i128) } else { magnitude as i128 };
    if value < i64::MIN as i128 || value > i64::MAX as i128 {
        return Err(Flaw::OutOfRange);
    }
    if let [letter, ..] = rest {
        // NumPy and R print short forms such as 2.5e+03 and 1e+06 only where they are exact. A
        // spreadsheet's 1.23E+03 and C's 1.23457e+06 stand for whatever rounds to them.
        let leaves_digits_out = exponent > decimals as i64 && decimals > 0;
        if magnitude >= FLOAT_LIMIT
            || leaves_digits_out && (magnitude >= PRINT_LIMIT || *letter != b'e')
        {
            return Err(Flaw::Rounded);
        }
    }
    Ok(Number {
        value: value as i64,
        digits,
        decimals,
        is_signed: unsigned.len() < token.len(),
        is_padded: digits > 1 && unsigned[0] == b'0',
        has_point,
        has_exponent: !rest.is_empty(),
    })
}

/// The digits so far: `head`, which ends in no zero, and then `zeros` zeros.
struct Mantissa {
    head: u64,
    zeros: i64,
    /// Whether `head` has overflowed.
    is_huge: bool,
}

impl Mantissa {
    /// Takes in the digits that `text` starts with, and gives their number and the rest.
    fn take<'a>(&mut self, mut text: &'a [u8]) -> (usize, &'a [u8]) {
        let mut count = 0;
        while let [digit @ b'0'..=b'9', rest @ ..] = text {
            self.zeros += 1;
            if *digit != b'0' {
                while self.zeros > 0 {
                    self.is_huge |= self.head > u64::MAX / 10 - 1;
                    self.head = if self.is_huge { 1 } else { self.head * 10 };
                    self.zeros -= 1;
                }
                self.head += (*digit - b'0') as u64;
            }
            count += 1;
            text = rest;
        }
        (count, text)
    }

    /// The value times ten to the `power`.
    fn scaled(&self, power: i64) -> Result<u64, Flaw> {
        let (mut value, mut zeros) = (self.head, self.zeros + power);
        if value == 0 {
            return Ok(0);
        }
        if zeros < 0 {
            return Err(Flaw::Fraction);
        }
        while zeros > 0 && value <= u64::MAX / 10 {
            (value, zeros) = (value * 10, zeros - 1);
        }
        if zeros > 0 || self.is_huge { Err(Flaw::OutOfRange) } else { Ok(value) }
    }
}

fn parse_exponent(text: &[u8]) -> Result<i64, Flaw> {
    let (sign, mut digits) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let mut exponent = None;
    while let [digit @ b'0'..=b'9', rest @ ..] = digits {
        // No token is long enough for its digits to make up for a larger exponent.
        exponent = Some((exponent.unwrap_or(0) * 10 + (*digit - b'0') as i64).min(1 << 32));
        digits = rest;
    }
    match (exponent, digits) {
        (Some(exponent), []) => Ok(sign * exponent),
        _ => Err(Flaw::Word),
    }
}
