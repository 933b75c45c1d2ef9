//! The loops that two rectangular nests, such as two faces of a grid, have in common.
//!
//! To copy 6 runs of 2 elements to 3 runs of 4, both sides are cut into blocks of 2. The second side is
//! then 3 rows of 2 blocks, so the first is counted as 3 times 2 as well. Each of these two loops has
//! one count, and a stride for each side.
//!
//! Every loop in this file has a fixed bound and is inlined, so that it all folds away for static lists.

use typerec_core::plan::{Kind, Step};

/// The most loops around the runs.
pub(super) const LOOPS: usize = 3;

/// One loop, with its stride on each side.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub count: u64,
    pub from: i64,
    pub to: i64,
}

/// A direct copy as runs of `block` elements within loops, of which the innermost comes first.
#[derive(Clone, Copy)]
pub(super) struct CommonLoops {
    pub block: u64,
    pub axes: [Axis; LOOPS],
}

#[derive(Clone, Copy)]
struct Loop {
    count: u64,
    stride: i64,
}

/// What is left of one side: loops from the innermost out, and then loops of one turn.
struct Side([Loop; LOOPS + 1]);

const ONCE: Loop = Loop { count: 1, stride: 0 };

impl Side {
    #[inline(always)]
    fn of(mut step: Step<'_>) -> Option<Self> {
        let mut loops = [ONCE; LOOPS];
        for _ in 0..LOOPS {
            if step.kind() == Kind::Loop {
                loops = [Loop { count: step.count(), stride: step.stride() }, loops[0], loops[1]];
                step = step.child();
            }
        }
        let run = Loop { count: step.len(), stride: 1 };
        step.is_run().then_some(Self([run, loops[0], loops[1], loops[2]]))
    }

    /// Takes `count` turns off the innermost loop, if they divide it, and gives their stride.
    #[inline(always)]
    fn take(&mut self, count: u64) -> Option<i64> {
        let [inner, a, b, c] = self.0;
        if inner.count == count {
            self.0 = [a, b, c, ONCE];
        } else if inner.count.is_multiple_of(count) {
            self.0[0] = Loop { count: inner.count / count, stride: inner.stride * count as i64 };
        } else {
            return None;
        }
        Some(inner.stride)
    }

    /// Takes as many turns off both sides as their innermost loops have in common.
    #[inline(always)]
    fn take_common(&mut self, other: &mut Self) -> Option<Axis> {
        let count = self.0[0].count.min(other.0[0].count);
        Some(Axis { count, from: self.take(count)?, to: other.take(count)? })
    }
}

impl CommonLoops {
    /// The common nest of two steps that have the same length and are not empty, if there is one.
    #[inline(always)]
    pub fn of(from: Step<'_>, to: Step<'_>) -> Option<Self> {
        let (mut from, mut to) = (Side::of(from)?, Side::of(to)?);
        let block = from.take_common(&mut to)?.count;
        let axes =
            [from.take_common(&mut to)?, from.take_common(&mut to)?, from.take_common(&mut to)?];
        let is_done = from.0.iter().all(|left| left.count == 1);
        is_done.then_some(Self { block, axes })
    }
}
