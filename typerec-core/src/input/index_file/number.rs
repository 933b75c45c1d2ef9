//! Parses one number exactly, without floating point.
//!
//! For example, `1.200e+03` has the digits 1200, three of them decimals, and the exponent 3. Its
//! value is 1200 times ten to the power of 3 - 3.

use super::error::Cause;

/// From these magnitudes on, an `f32` and an `f64` can't tell neighbouring integers apart.
pub(super) const F32_EXACT_LIMIT: u64 = 1 << 24;
pub(super) const F64_EXACT_LIMIT: u64 = 1 << 53;

/// From this magnitude on, C's `%g` and similar formats round an integer to six digits.
const PRINT_LIMIT: u64 = 1_000_000;

/// What programs write in place of a number, in lower case.
const PLACEHOLDERS: &str = "nan nanq nans qnan snan ind nat inf infinity ∞ na n/a n.a. <na> \
    na_integer_ na_real_ np.nan pd.na null \\n none nil nothing missing undef undefined \
    true false";

/// An integer and how it was spelled. The spelling helps to tell `1,000` from two entries.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub value: i64,
    /// The digits before any point or exponent.
    pub digits: usize,
    /// The digits after the point.
    pub decimals: usize,
    pub is_signed: bool,
    /// Whether there is a leading zero, as in `007`.
    pub is_padded: bool,
    pub has_point: bool,
    pub has_exponent: bool,
}

/// Why a token is not an integer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberError {
    Word,
    Fraction,
    OutOfRange,
    Rounded,
}

impl NumberError {
    #[inline]
    pub fn cause(self, token: &str) -> Cause {
        let is_stars = token.contains("**") && !token.contains(char::is_alphabetic);
        match self {
            Self::Word if token.contains(char::is_control) => Cause::NotText,
            Self::Word if token.contains("...") || token.contains(['…', '⋮']) => {
                Cause::Ellipsis
            }
            Self::Word if is_stars => Cause::OverflowedField(token.into()),
            Self::Word => Cause::Word(token.into()),
            Self::Fraction => Cause::Fraction(token.into()),
            Self::OutOfRange => Cause::OutOfRange(token.into()),
            Self::Rounded => Cause::Rounded(token.into()),
        }
    }
}

/// Whether a token is a number of any kind, whole or not.
#[inline]
pub(super) fn is_numeric(token: &str) -> bool {
    !matches!(parse(token.as_bytes()), Err(NumberError::Word))
}

/// Whether a token is a word such as `NaN`, which stands where a number should be.
#[inline]
pub(super) fn is_placeholder(token: &str) -> bool {
    let unsigned = token.trim_start_matches(['-', '+']);
    PLACEHOLDERS.split(' ').any(|word| word.eq_ignore_ascii_case(unsigned))
}

#[inline]
pub(super) fn parse(token: &[u8]) -> Result<Number, NumberError> {
    let (is_negative, unsigned) = match token {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, token),
    };
    let mut mantissa = Mantissa { significant: 0, zeros: 0, has_overflowed: false };
    let (digits, rest) = mantissa.push_digits(unsigned);
    let (has_point, (decimals, rest)) = match rest {
        [b'.', rest @ ..] => (true, mantissa.push_digits(rest)),
        _ => (false, (0, rest)),
    };
    let exponent = match rest {
        _ if digits + decimals == 0 => return Err(NumberError::Word),
        [] => 0,
        [b'e' | b'E' | b'D', exponent @ ..] => parse_exponent(exponent)?,
        _ => return Err(NumberError::Word),
    };
    let magnitude = mantissa.scaled(exponent - decimals as i64)?;
    let value = if is_negative { -(magnitude as i128) } else { magnitude as i128 };
    if value < i64::MIN as i128 || value > i64::MAX as i128 {
        return Err(NumberError::OutOfRange);
    }
    if !rest.is_empty() {
        // If the exponent reaches past the printed digits, the printer may have rounded. Whether it
        // did depends on the program, which shows in how the exponent is spelled.
        let omits_digits = exponent > decimals as i64 && decimals > 0;
        let exact_below = match rest {
            _ if !omits_digits => F64_EXACT_LIMIT,
            // Julia's `1.5e6` has every digit that is needed to restore the float.
            [b'e', b'0'..=b'9', ..] => F32_EXACT_LIMIT,
            // NumPy's `2.5e+03` is exact, but C's `1.23457e+06` is not.
            [b'e', ..] => PRINT_LIMIT,
            // A spreadsheet's `1.23E+03` is rounded at any size.
            _ => 0,
        };
        if magnitude >= exact_below {
            return Err(NumberError::Rounded);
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

/// The digits read so far, as `significant` followed by `zeros` zeros. Counting the trailing zeros
/// apart keeps `3.000000000000000000000` from overflowing.
struct Mantissa {
    significant: u64,
    zeros: i64,
    /// Whether `significant` has overflowed.
    has_overflowed: bool,
}

impl Mantissa {
    /// Appends the digits that `text` starts with, and returns their count and the rest of `text`.
    #[inline]
    fn push_digits<'a>(&mut self, mut text: &'a [u8]) -> (usize, &'a [u8]) {
        let mut count = 0;
        while let [digit @ b'0'..=b'9', rest @ ..] = text {
            self.zeros += 1;
            if *digit != b'0' {
                while self.zeros > 0 {
                    self.has_overflowed |= self.significant > u64::MAX / 10 - 1;
                    self.significant = if self.has_overflowed { 1 } else { self.significant * 10 };
                    self.zeros -= 1;
                }
                self.significant += (*digit - b'0') as u64;
            }
            count += 1;
            text = rest;
        }
        (count, text)
    }

    /// The value times ten to the `power`.
    #[inline]
    fn scaled(&self, power: i64) -> Result<u64, NumberError> {
        let (mut value, mut zeros) = (self.significant, self.zeros + power);
        if value == 0 {
            return Ok(0);
        }
        if zeros < 0 {
            return Err(NumberError::Fraction);
        }
        while zeros > 0 && value <= u64::MAX / 10 {
            (value, zeros) = (value * 10, zeros - 1);
        }
        if zeros > 0 || self.has_overflowed { Err(NumberError::OutOfRange) } else { Ok(value) }
    }
}

#[inline]
fn parse_exponent(text: &[u8]) -> Result<i64, NumberError> {
    let (sign, mut digits) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let mut exponent = None;
    while let [digit @ b'0'..=b'9', rest @ ..] = digits {
        // Capping the exponent changes no result, since a token has far fewer digits than this.
        exponent = Some((exponent.unwrap_or(0) * 10 + (*digit - b'0') as i64).min(1 << 32));
        digits = rest;
    }
    match (exponent, digits) {
        (Some(exponent), []) => Ok(sign * exponent),
        _ => Err(NumberError::Word),
    }
}
