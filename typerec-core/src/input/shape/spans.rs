//! The selected bytes of a small shape as a flat list of numbers and runs.
//!
//! A copy plan knows only bytes. That suits the shuffle kernel, but other kernels would move a
//! swapped number one byte at a time. This list keeps the numbers whole, so that each can be
//! swapped by one instruction. For a big-endian `#[repr(C)] struct S { a: u8, b: u32, c: f32 }` on
//! a little-endian target, it has one byte at offset 0, and two numbers of four bytes at offset 4.

use super::{Level, Selection};

/// The most spans in a list.
pub const MAX_SPANS: usize = 64;

/// `count` numbers that are adjacent both in the struct and in the packed bytes.
#[derive(Clone, Copy)]
pub struct Span {
    /// The offset of the first in the struct.
    pub offset: usize,
    /// The offset of the first in the packed bytes.
    pub packed_offset: usize,
    /// The bytes of one number, which are packed in reverse. Bytes that keep their order count as
    /// numbers of width 1.
    pub width: usize,
    /// The number of numbers.
    pub count: usize,
}

/// The spans of a selection, in packed order.
pub struct Spans {
    /// The first `len` are in use, and the others are empty.
    pub list: [Span; MAX_SPANS],
    /// The number of spans.
    pub len: usize,
    /// The packed bytes of all of them.
    size: usize,
}

impl Spans {
    /// The spans of a selection, unless they are too many.
    pub const fn of(selection: Selection) -> Option<Self> {
        let empty = Span { offset: 0, packed_offset: 0, width: 1, count: 0 };
        let mut spans = Self { list: [empty; MAX_SPANS], len: 0, size: 0 };
        if spans.add(selection, 0) { Some(spans) } else { None }
    }

    /// Adds a selection that starts at `offset`, and tells whether it fits in the list.
    const fn add(&mut self, selection: Selection, offset: usize) -> bool {
        let summary = selection.summary();
        if summary.size == 0 {
            return true;
        }
        if summary.is_run && !summary.swaps.any {
            return self.push(offset, 1, summary.size);
        }
        match selection.level() {
            Level::Value(_) => self.push(offset, summary.size, 1),
            Level::Repeat(repeat) => {
                let (offset, mut i) = (offset + repeat.offset, 0);
                while i < repeat.count {
                    if !self.add(repeat.element, offset + i * repeat.stride) {
                        return false;
                    }
                    i += 1;
                    // If this element is one span without a gap, all later ones continue it.
                    let (size, last) = (summary.size / repeat.count, &mut self.list[self.len - 1]);
                    if size == repeat.stride && last.count * last.width >= size {
                        last.count += (repeat.count - i) * size / last.width;
                        self.size += (repeat.count - i) * size;
                        break;
                    }
                }
                true
            }
            Level::Fields(mut members) => {
                while let [member, later @ ..] = members {
                    if !self.add(selection.member(member), offset + member.offset) {
                        return false;
                    }
                    members = later;
                }
                true
            }
        }
    }

    /// Adds numbers, which extend the last span if they continue it.
    const fn push(&mut self, offset: usize, width: usize, count: usize) -> bool {
        let packed_offset = self.size;
        self.size += width * count;
        if let [.., last] = self.list.split_at_mut(self.len).0
            && last.width == width
            && last.offset + last.count * width == offset
        {
            last.count += count;
        } else if self.len < MAX_SPANS {
            self.list[self.len] = Span { offset, packed_offset, width, count };
            self.len += 1;
        } else {
            return false;
        }
        true
    }
}
