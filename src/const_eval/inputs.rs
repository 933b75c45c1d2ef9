//! Writing the numbers that a program reads as words.

use typerec_core::input::list::{Cause, WIDE_WORDS};

use super::error::ListError;

/// Writes numbers one after another. One that does not fit in an `i64` goes to the end instead, and
/// leaves a stand-in, as the evaluator expects.
pub(super) struct InputWriter<'a> {
    pub buffer: &'a mut [i64],
    /// The place of the next number, and the least number so far.
    pub at: usize,
    pub least: i64,
    /// The place of the first wide number, and their count.
    pub wide: usize,
    pub wide_count: usize,
}

/// Writes an `i128`. It is a macro, since each call is a step of const evaluation.
macro_rules! write_input {
    ($out:expr, $value:expr, $site:expr) => {{
        let value: i128 = $value;
        if value as i64 as i128 != value {
            $out.write_wide(value, $site);
        } else {
            $out.least = if (value as i64) < $out.least { value as i64 } else { $out.least };
            $out.buffer[$out.at] = value as i64;
        }
        $out.at += 1;
    }};
}
pub(super) use write_input;

impl InputWriter<'_> {
    pub const fn write_wide(&mut self, value: i128, site: i64) {
        let at = self.wide + WIDE_WORDS * self.wide_count;
        if at + WIDE_WORDS <= self.buffer.len() {
            self.buffer[at] = (value >> 64) as i64;
            (self.buffer[at + 1], self.buffer[at + 2]) = (value as i64, site);
        }
        self.buffer[self.at] = i64::MIN + self.wide_count as i64;
        self.wide_count += 1;
    }

    /// The number of words used.
    pub const fn finish(self) -> Result<usize, ListError> {
        let used = self.wide + WIDE_WORDS * self.wide_count;
        if used > self.buffer.len() {
            Err(ListError::TOO_LARGE)
        } else if self.least < i64::MIN + self.wide_count as i64 {
            // This number would pass for a stand-in.
            Err(ListError::new(Cause::ConstantPastI64.message(), ""))
        } else {
            Ok(used)
        }
    }
}
