//! Checking packed bytes before they become values.

use super::column::Column;
use super::{Level, Selection, Shape, Summary};

/// The bytes that are checked together, few enough to stay in the first cache level.
const BATCH_BYTES: usize = 16 << 10;

/// The first packed value that is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidValue {
    /// The position of its record.
    pub element: usize,
    /// Its line among those that [`write_names`](super::write_names) gives.
    pub line: usize,
    /// The name of its type.
    pub type_name: &'static str,
}

/// Finds the first invalid value in `packed`, which holds whole records of a validated shape.
pub fn first_invalid(shape: &'static Shape, packed: &[u8]) -> Option<InvalidValue> {
    let size = shape.packed_size();
    let batch = BATCH_BYTES.div_ceil(size);
    for (i, bytes) in packed.chunks(batch * size).enumerate() {
        let column = Column { bytes, count: bytes.len() / size, stride: size };
        if !column.is_valid(shape.whole()) {
            return first_in_batch(shape, bytes, i * batch);
        }
    }
    None
}

#[cold]
fn first_in_batch(
    shape: &'static Shape,
    bytes: &[u8],
    first_element: usize,
) -> Option<InvalidValue> {
    let mut records = bytes.chunks(shape.packed_size()).zip(first_element..);
    records.find_map(|(record, element)| first_invalid_in_part(shape, record, element, 0))
}

/// Finds the first invalid value in `bytes`, which are those from `start` on of the packed record
/// `element`. A validated value that one of their ends splits counts as invalid.
pub fn first_invalid_in_part(
    shape: &'static Shape,
    bytes: &[u8],
    element: usize,
    start: usize,
) -> Option<InvalidValue> {
    Part { bytes, start }.locate(shape.whole(), element, 0)
}

/// Whether `position` in a packed record lies between two bytes of one validated value.
pub fn splits_value(shape: &'static Shape, mut position: usize) -> bool {
    let mut selection = shape.whole();
    loop {
        let summary = selection.summary();
        if summary.validated == 0 || position == 0 || position >= summary.size {
            return false;
        }
        match selection.level() {
            Level::Value(_) => return true,
            Level::Repeat(repeat) => {
                (selection, position) = (repeat.element, position % (summary.size / repeat.count));
            }
            Level::Fields(members) => {
                for member in members {
                    selection = member.selection;
                    let Some(later) = position.checked_sub(member.summary.size) else { break };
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
    /// Finds the first invalid value in a selection. `line` is the position of the selection's
    /// first validated value in the list of field names.
    fn locate(self, selection: Selection, element: usize, mut line: usize) -> Option<InvalidValue> {
        let Summary { size, validated, .. } = selection.summary();
        let whole = Column { bytes: self.bytes, count: 1, stride: size };
        if validated == 0
            || self.bytes.is_empty()
            || (self.bytes.len() == size && whole.is_valid(selection))
        {
            return None;
        }
        match selection.level() {
            Level::Value(value) => Some(InvalidValue { element, line, type_name: value.type_name }),
            Level::Repeat(repeat) => {
                let stride = size / repeat.count;
                self.elements_to_search(repeat.element, stride).find_map(|i| {
                    self.within(i * stride, stride).locate(repeat.element, element, line)
                })
            }
            Level::Fields(members) => {
                let mut at = 0;
                members.iter().find_map(|member| {
                    let part = self.within(at, member.summary.size);
                    let invalid = part.locate(selection.member(member), element, line);
                    (at, line) = (at + member.summary.size, line + member.summary.validated);
                    invalid
                })
            }
        }
    }

    /// The indices of the array elements in which to look for an invalid value: all that this part
    /// touches, but without the whole elements if one quick check finds them all valid.
    fn elements_to_search(self, element: Selection, stride: usize) -> impl Iterator<Item = usize> {
        let end = self.start + self.bytes.len();
        let (first, first_whole) = (self.start / stride, self.start.div_ceil(stride));
        let count = (end / stride).saturating_sub(first_whole);
        let bytes = self.within(first_whole * stride, count * stride).bytes;
        let valid = if count > 0 && (Column { bytes, count, stride }).is_valid(element) {
            count
        } else {
            0
        };
        (first..first_whole).chain(first_whole + valid..end.div_ceil(stride))
    }

    /// The intersection of this part with the `size` bytes from `at` on, as a part of those bytes.
    fn within(self, at: usize, size: usize) -> Self {
        let index = |position: usize| position.saturating_sub(self.start).min(self.bytes.len());
        Self {
            bytes: &self.bytes[index(at)..index(at + size)],
            start: self.start.saturating_sub(at),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::shape::{Member, Rule};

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
                    let invalid = InvalidValue { element: 7, line, type_name: "id" };
                    let found = first_invalid_in_part(&RECORD, &bytes[start..end], 7, start);
                    assert_eq!(found, (start..end).contains(&at).then_some(invalid));
                }
            }
        }
    }
}
