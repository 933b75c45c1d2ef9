//! Checking packed bytes before they become values.
//!
//! The check takes one value of the shape at a time through many records, so that the walk of the
//! shape is paid once for all of them, and the inner loop has no branch.

use super::rule::read;
use super::{Facts, Level, Repeat, Rule, Selection, Shape};

/// The bytes that are checked together, few enough to stay in the first cache level.
const BATCH_BYTES: usize = 16 << 10;

/// The first packed value that is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The position of its record.
    pub element: usize,
    /// Its line among those that [`write_names`](super::write_names) gives.
    pub line: usize,
    /// The name of its type.
    pub type_name: &'static str,
}

/// Finds the first invalid value in `packed`, which holds whole records of a validated shape.
#[inline(always)]
pub fn first_fault(shape: &'static Shape, packed: &[u8]) -> Option<Fault> {
    let size = shape.packed_size();
    let batch = BATCH_BYTES.div_ceil(size);
    for (i, bytes) in packed.chunks(batch * size).enumerate() {
        let column = Column { bytes, count: bytes.len() / size, stride: size };
        if !column.holds_inline(shape) {
            return first_in_batch(shape, bytes, i * batch);
        }
    }
    None
}

#[cold]
fn first_in_batch(shape: &'static Shape, bytes: &[u8], first_element: usize) -> Option<Fault> {
    let mut records = bytes.chunks(shape.packed_size()).zip(first_element..);
    records.find_map(|(record, element)| first_fault_in_part(shape, record, element, 0))
}

/// Finds the first invalid value in `bytes`, which are those from `start` on of the packed record
/// `element`. A validated value that one of their ends splits counts as invalid.
pub fn first_fault_in_part(
    shape: &'static Shape,
    bytes: &[u8],
    element: usize,
    start: usize,
) -> Option<Fault> {
    Part { bytes, start }.locate(shape.whole(), element, 0)
}

/// Whether `position` in a packed record lies between two bytes of one validated value.
pub fn splits_value(shape: &'static Shape, mut position: usize) -> bool {
    let mut selection = shape.whole();
    loop {
        let facts = selection.facts();
        if facts.validated == 0 || position == 0 || position >= facts.size {
            return false;
        }
        match selection.level() {
            Level::Value(_) => return true,
            Level::Repeat(repeat) => {
                (selection, position) = (repeat.element, position % (facts.size / repeat.count));
            }
            Level::Fields(members) => {
                for member in members {
                    selection = member.selection;
                    let Some(later) = position.checked_sub(member.facts.size) else { break };
                    position = later;
                }
            }
        }
    }
}

/// The packed bytes of one selection from `start` on, perhaps not up to its end.
#[derive(Clone, Copy)]
struct Part<'a> {
    bytes: &'a [u8],
    start: usize,
}

impl Part<'_> {
    /// The first fault in a selection whose first validated value has `line`.
    fn locate(self, selection: Selection, element: usize, mut line: usize) -> Option<Fault> {
        let Facts { size, validated, .. } = selection.facts();
        let whole = Column { bytes: self.bytes, count: 1, stride: size };
        if validated == 0
            || self.bytes.is_empty()
            || (self.bytes.len() == size && whole.holds(selection))
        {
            return None;
        }
        match selection.level() {
            Level::Value(value) => Some(Fault { element, line, type_name: value.type_name }),
            Level::Repeat(repeat) => {
                let stride = size / repeat.count;
                self.suspects(repeat.element, stride).find_map(|i| {
                    self.within(i * stride, stride).locate(repeat.element, element, line)
                })
            }
            Level::Fields(members) => {
                let mut at = 0;
                members.iter().find_map(|member| {
                    let fault =
                        self.within(at, member.facts.size).locate(member.selection, element, line);
                    (at, line) = (at + member.facts.size, line + member.facts.validated);
                    fault
                })
            }
        }
    }

    /// The elements of an array that this part touches, less the whole ones if all those are valid.
    fn suspects(self, element: Selection, stride: usize) -> impl Iterator<Item = usize> {
        let end = self.start + self.bytes.len();
        let (first, first_whole) = (self.start / stride, self.start.div_ceil(stride));
        let count = (end / stride).saturating_sub(first_whole);
        let bytes = self.within(first_whole * stride, count * stride).bytes;
        let cleared =
            if count > 0 && (Column { bytes, count, stride }).holds(element) { count } else { 0 };
        (first..first_whole).chain(first_whole + cleared..end.div_ceil(stride))
    }

    /// What it has of the `size` bytes from `at` on.
    fn within(self, at: usize, size: usize) -> Self {
        let index = |position: usize| position.saturating_sub(self.start).min(self.bytes.len());
        Self {
            bytes: &self.bytes[index(at)..index(at + size)],
            start: self.start.saturating_sub(at),
        }
    }
}

/// `count` packed copies of one selection, `stride` apart, from the start of `bytes`.
#[derive(Clone, Copy)]
struct Column<'a> {
    bytes: &'a [u8],
    count: usize,
    stride: usize,
}

impl Column<'_> {
    /// Like `holds`, with the outermost level inlined, where a constant shape folds into the code.
    #[inline(always)]
    fn holds_inline(self, shape: &'static Shape) -> bool {
        self.level_holds(shape.whole(), shape.facts.size)
    }

    fn holds(self, selection: Selection) -> bool {
        let facts = selection.facts();
        facts.validated == 0 || self.level_holds(selection, facts.size)
    }

    #[inline(always)]
    fn level_holds(self, selection: Selection, size: usize) -> bool {
        match selection.level() {
            Level::Value(value) => self.keeps_to(&value.rule, size),
            Level::Repeat(repeat) => self.repeat_holds(&repeat, size),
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

    #[inline(always)]
    fn from(self, at: usize) -> Self {
        Self { bytes: &self.bytes[at..], ..self }
    }

    #[inline(always)]
    fn keeps_to(self, rule: &Rule, size: usize) -> bool {
        match size {
            1 => self.values_keep_to::<1>(rule),
            2 => self.values_keep_to::<2>(rule),
            4 => self.values_keep_to::<4>(rule),
            8 => self.values_keep_to::<8>(rule),
            16 => self.values_keep_to::<16>(rule),
            _ => unreachable!("a validated value has the size of an integer"),
        }
    }

    #[inline(always)]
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

    #[inline(always)]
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::Member;

    const NUMBER: Shape = Shape::bytes(2);
    const ID: Shape = Shape::value(2, Rule::NonZero, "id");
    const PAIR: Shape = Shape::fields(&[Member::new("id", 0, &ID), Member::new("n", 2, &NUMBER)]);
    const PAIRS: Shape = Shape::array(4, 4, &PAIR);
    const RECORD: Shape = Shape::fields(&[
        Member::new("n", 0, &NUMBER),
        Member::new("pairs", 2, &PAIRS),
        Member::new("id", 18, &ID),
    ]);
    /// Where each `ID` starts in a packed `RECORD`, and its line.
    const IDS: [(usize, usize); 5] = [(2, 0), (6, 0), (10, 0), (14, 0), (18, 1)];

    #[test]
    fn every_part_finds_just_the_faults_within_it() {
        let (splits, cuts): (alloc::vec::Vec<_>, _) =
            (0..=20).partition(|&at| splits_value(&RECORD, at));
        assert_eq!(splits, IDS.map(|(at, _)| at + 1));
        for (at, line) in IDS {
            let mut bytes = [1; 20];
            bytes[at..at + 2].fill(0);
            for (i, &start) in cuts.iter().enumerate() {
                for &end in &cuts[i..] {
                    let fault = Fault { element: 7, line, type_name: "id" };
                    let found = first_fault_in_part(&RECORD, &bytes[start..end], 7, start);
                    assert_eq!(found, (start..end).contains(&at).then_some(fault));
                }
            }
        }
    }
}
