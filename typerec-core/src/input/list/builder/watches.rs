//! Deciding whether a loop with a call in it may skip iterations.
//!
//! `for i in 0..n { stride() * i }` should cost as little as its formula does, while
//! `for _ in 0..n { next_id() }` must call `next_id` each time. Nothing in the types tells the two
//! apart. So each Rust expression in such a loop is *watched*: the loop runs every iteration until all
//! that it reads has been the same for many in a row. A difference doubles that number.

use core::ops::Range;

use super::loops::PASS_WORK;
use super::{ListBuilder, Loop};

/// The work of the iterations in which an expression must give the same. None of them counts for more
/// than a pass, so they are at least 64.
const TRUST: u64 = 64 * PASS_WORK;
/// A condition has only two values, and a mask may start with a long stretch of one. So it counts as
/// if it had differed this often already, which makes for about a million iterations.
const CONDITION_DIFFERENCES: u32 = 9;

/// What one expression has given in one loop.
#[derive(Clone, Copy, Default)]
pub(super) struct Watch {
    /// A hash of its values in this iteration, and the last of them.
    current: Option<(u64, i128)>,
    /// The hash of the last iteration that reached it.
    previous: Option<u64>,
    /// The work of the iterations since the last difference, and the number of differences.
    credit: u64,
    differences: u32,
}

impl ListBuilder {
    /// Notes a value of a watched expression. The same value again is not noted,
    /// since an inner loop reads it as often as it has passes.
    #[inline(always)]
    pub fn watch(&mut self, watch: usize, value: i128) {
        let current = &mut self.watches[watch].current;
        let hash = match *current {
            Some((_, last)) if last == value => return,
            Some((hash, _)) => hash.rotate_left(29).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ 1,
            None => 0,
        };
        *current = Some((hash.wrapping_add(value as u64), value));
    }

    /// Notes that a watched expression is a condition with a call.
    #[inline(always)]
    pub fn distrust(&mut self, watch: usize) {
        let differences = &mut self.watches[watch].differences;
        *differences = CONDITION_DIFFERENCES.max(*differences);
    }

    /// Starts the watches of a loop anew, since its outer variables may have changed.
    #[inline]
    pub fn forget(&mut self, watches: Range<usize>) {
        self.watches[watches].iter_mut().for_each(|watch| watch.previous = None);
    }

    /// Ends an iteration. Unless all that it read is trusted, it stands for no other.
    pub fn end_iteration(&mut self, each: &mut Loop<'_>, watches: Range<usize>) {
        let work = (self.work - core::mem::replace(&mut each.work, self.work)).clamp(1, PASS_WORK);
        for watch in &mut self.watches[watches] {
            let Some((hash, _)) = watch.current.take() else { continue };
            let needed = TRUST << watch.differences.min(40);
            if watch.credit >= needed {
                continue;
            }
            match watch.previous.replace(hash) {
                Some(previous) if previous == hash => watch.credit += work,
                Some(_) => {
                    (watch.credit, watch.differences) = (0, watch.differences.saturating_add(1));
                }
                None => {}
            }
            each.doubts += 1;
            self.region.live &= (1 << each.outer_axes) - 1;
        }
    }
}
