//! Validating many packed records at once.
//!
//! Think of the records as the rows of a table. Checking one field in all rows before the next
//! field walks the shape only once, and gives an inner loop that has no branch.

use super::rule::read;
use super::{Level, Repeat, Rule, Selection};

/// `count` packed copies of one selection, `stride` apart, from the start of `bytes`.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub bytes: &'a [u8],
    pub count: usize,
    pub stride: usize,
}

impl Column<'_> {
    /// Whether every copy holds only valid values.
    pub fn is_valid(self, selection: Selection) -> bool {
        let summary = selection.summary();
        if summary.validated == 0 {
            return true;
        }
        match selection.level() {
            Level::Value(value) => self.satisfies(&value.rule, summary.size, summary.swaps.any),
            Level::Repeat(repeat) => self.repeat_is_valid(&repeat, summary.size),
            Level::Fields(members) => {
                let (mut is_valid, mut at) = (true, 0);
                for member in members {
                    if member.summary.validated > 0 {
                        is_valid &= self.from(at).is_valid(selection.member(member));
                    }
                    at += member.summary.size;
                }
                is_valid
            }
        }
    }

    /// Runs the inner loop along the array or along the column, whichever is longer.
    fn repeat_is_valid(self, repeat: &Repeat, size: usize) -> bool {
        let &Repeat { count, element, .. } = repeat;
        let stride = size / count;
        if size == self.stride {
            Self { count: count * self.count, stride, ..self }.is_valid(element)
        } else if count >= self.count {
            (0..self.count)
                .all(|i| Self { count, stride, ..self.from(i * self.stride) }.is_valid(element))
        } else {
            (0..count).all(|i| self.from(i * stride).is_valid(element))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(self, at: usize) -> Self {
        Self { bytes: &self.bytes[at..], ..self }
    }

    /// Whether every copy, which is one value of `size` bytes, satisfies `rule` once its bytes are
    /// in native order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn satisfies(self, rule: &Rule, size: usize, is_swapped: bool) -> bool {
        match size {
            1 => self.values_satisfy::<1>(rule, is_swapped),
            2 => self.values_satisfy::<2>(rule, is_swapped),
            4 => self.values_satisfy::<4>(rule, is_swapped),
            8 => self.values_satisfy::<8>(rule, is_swapped),
            16 => self.values_satisfy::<16>(rule, is_swapped),
            _ => unreachable!("a validated value has the size of an integer"),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn values_satisfy<const SIZE: usize>(self, rule: &Rule, is_swapped: bool) -> bool {
        let native = |mut value: [u8; SIZE]| {
            if is_swapped {
                value.reverse();
            }
            value
        };
        match *rule {
            Rule::Any => true,
            Rule::NonZero => self.all(|value| value != [0; SIZE]),
            Rule::Char => {
                self.all::<SIZE>(|value| char::from_u32(read(&native(value)) as u32).is_some())
            }
            Rule::OneOf(values) => {
                self.all::<SIZE>(|value| values.as_chunks().0.contains(&native(value)))
            }
            // Narrow arithmetic lets the compiler check many values at once.
            Rule::Between(least, most) if SIZE == 1 => {
                self.all::<SIZE>(|value| value[0].wrapping_sub(least as u8) <= (most - least) as u8)
            }
            Rule::Between(least, most) => {
                self.all::<SIZE>(|value| (least..=most).contains(&read(&native(value))))
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn all<const SIZE: usize>(self, is_valid: impl Fn([u8; SIZE]) -> bool) -> bool {
        if self.stride == SIZE {
            let values = &self.bytes.as_chunks().0[..self.count];
            return values.iter().fold(true, |all, &value| all & is_valid(value));
        }
        // The bytes may end with the last value, so that one has no whole stride.
        let (strides, last) = self.bytes.split_at((self.count - 1) * self.stride);
        let starts_valid = |bytes: &[u8]| bytes.first_chunk().is_some_and(|&value| is_valid(value));
        strides
            .chunks_exact(self.stride)
            .fold(starts_valid(last), |all, bytes| all & starts_valid(bytes))
    }
}
