//! Validating many packed records at once.
//!
//! A column takes one value of the shape through all the records, so that the walk of the shape is
//! paid once for all of them, and the inner loop has no branch.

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
    pub fn holds(self, selection: Selection) -> bool {
        let facts = selection.facts();
        if facts.validated == 0 {
            return true;
        }
        match selection.level() {
            Level::Value(value) => self.keeps_to(&value.rule, facts.size),
            Level::Repeat(repeat) => self.repeat_holds(&repeat, facts.size),
            Level::Fields(members) => {
                let (mut holds, mut at) = (true, 0);
                for member in members {
                    if member.facts.validated > 0 {
                        holds &= self.from(at).holds(member.selection);
                    }
                    at += member.facts.size;
                }
                holds
            }
        }
    }

    /// Runs the inner loop along the array or along the column, whichever is longer.
    fn repeat_holds(self, repeat: &Repeat, size: usize) -> bool {
        let &Repeat { count, element, .. } = repeat;
        let stride = size / count;
        if size == self.stride {
            Self { count: count * self.count, stride, ..self }.holds(element)
        } else if count >= self.count {
            (0..self.count)
                .all(|i| Self { count, stride, ..self.from(i * self.stride) }.holds(element))
        } else {
            (0..count).all(|i| self.from(i * stride).holds(element))
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn from(self, at: usize) -> Self {
        Self { bytes: &self.bytes[at..], ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keeps_to(self, rule: &Rule, size: usize) -> bool {
        match size {
            1 => self.values_keep_to::<1>(rule),
            2 => self.values_keep_to::<2>(rule),
            4 => self.values_keep_to::<4>(rule),
            8 => self.values_keep_to::<8>(rule),
            16 => self.values_keep_to::<16>(rule),
            _ => unreachable!("a validated value has the size of an integer"),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn values_keep_to<const SIZE: usize>(self, rule: &Rule) -> bool {
        match *rule {
            Rule::Any => true,
            Rule::NonZero => self.all(|value| value != [0; SIZE]),
            Rule::Char => self.all::<SIZE>(|value| char::from_u32(read(&value) as u32).is_some()),
            Rule::OneOf(values) => self.all::<SIZE>(|value| values.as_chunks().0.contains(&value)),
            // Narrow arithmetic lets the compiler check many values at once.
            Rule::Between(least, most) if SIZE == 1 => {
                self.all::<SIZE>(|value| value[0].wrapping_sub(least as u8) <= (most - least) as u8)
            }
            Rule::Between(least, most) => {
                self.all::<SIZE>(|value| (least..=most).contains(&read(&value)))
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
