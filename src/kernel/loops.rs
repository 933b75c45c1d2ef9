//! Counted loops with a stride on each side of a copy.

use super::cursor::{Cursor, Offset};

/// `count` repetitions of something, `stride` apart.
///
/// A kernel may copy several repetitions at once. Their number is the `period`, which is at most
/// `count`. If the period does not divide the count, the last turn is moved back so that it ends with
/// the last repetition. With a count of 10 and a period of 4, the turns start at 0, 4 and 6.
/// Repetitions 6 and 7 are then copied twice. That changes nothing, even where targets overlap,
/// because the repetitions that are copied again are the last ones, in their own order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Loop {
    pub count: usize,
    pub period: usize,
    pub stride: Offset,
}

impl Loop {
    pub const ONCE: Self = Self::new(1, Offset::ZERO);

    /// A loop that takes one repetition at a time.
    #[inline(always)]
    pub const fn new(count: usize, stride: Offset) -> Self {
        Self { count, period: 1, stride }
    }

    /// The distance from one turn to the next.
    #[inline(always)]
    pub const fn advance(self) -> Offset {
        self.stride.times(self.period)
    }

    /// The number of turns.
    #[inline]
    pub const fn turns(self) -> usize {
        self.count.div_ceil(self.period)
    }

    /// The repetitions after the first `done`, and their cursor.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(self, done: usize, cursor: Cursor) -> (Self, Cursor) {
        (Self { count: self.count - done, ..self }, cursor.at(self.stride.times(done)))
    }

    /// Calls `body` at each repetition, whatever the period.
    #[inline(always)]
    pub fn for_each(self, mut cursor: Cursor, body: impl Fn(Cursor)) {
        let mut left = self.count;
        while left != 0 {
            body(cursor);
            cursor = cursor.at(self.stride);
            left -= 1;
        }
    }

    /// Like [`for_each`](Self::for_each), unrolled once. The compiler does not unroll a body that
    /// calls `keep_order`.
    #[inline(always)]
    pub fn for_each_unrolled(self, mut cursor: Cursor, body: impl Fn(Cursor)) {
        let mut pairs = self.count / 2;
        while pairs != 0 {
            body(cursor);
            cursor = cursor.at(self.stride);
            body(cursor);
            cursor = cursor.at(self.stride);
            pairs -= 1;
        }
        if self.count % 2 == 1 {
            body(cursor);
        }
    }

    /// Calls `body` at the start of each turn. The body is inlined only once.
    #[inline(always)]
    pub fn for_each_turn(self, cursor: Cursor, body: impl Fn(Cursor)) {
        let (last, mut start) = (self.count - self.period, 0);
        loop {
            body(cursor.at(self.stride.times(start)));
            if start == last {
                return;
            }
            start = last.min(start + self.period);
        }
    }

    /// Like [`for_each_turn`](Self::for_each_turn), for an innermost loop. The last turn has its own
    /// copy of the body, so that the others only add to the cursor.
    #[inline(always)]
    pub fn for_each_inner_turn(self, cursor: Cursor, body: impl Fn(Cursor)) {
        let (last, advance) = (self.count - self.period, self.advance());
        let (mut at, mut start) = (cursor, 0);
        while start < last {
            body(at);
            (at, start) = (at.at(advance), start + self.period);
        }
        body(cursor.at(self.stride.times(last)));
    }

    /// Cuts the loop into shorter ones of `batch` repetitions, and calls `body` with each. The last
    /// is longer where it would otherwise leave less than a period.
    #[inline(always)]
    pub fn for_each_batch(self, batch: usize, mut cursor: Cursor, body: impl Fn(Self, Cursor)) {
        let mut left = self.count;
        while left != 0 {
            let count = if left - self.period < batch { left } else { batch };
            body(Self { count, ..self }, cursor);
            (cursor, left) = (cursor.at(self.stride.times(count)), left - count);
        }
    }
}
