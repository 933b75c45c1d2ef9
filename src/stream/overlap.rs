//! Whether a copy within one slice would read an element that it has overwritten.
//!
//! Most copies have no element in common, and arithmetic on their strides proves that. In a grid with
//! rows of 10, for example, one list may read only column 8 and the other write only column 0, so
//! their indices differ modulo 10. Where no such proof is found, a dry run goes through the copy, and
//! marks each element that it would write.

use core::cmp::Reverse;
use core::ops::Range;

use typerec_core::plan::Step;

use super::common_loops::{Axis, CommonLoops, LOOPS};
use super::runs::{CommonRun, UnfusedRuns, common_runs};
use crate::error::Error;

/// The words of marks that the dry run keeps on the stack.
const STACK_WORDS: usize = 256;

/// A step that is not empty, within a slice of elements that have a size. So its indices fit in an
/// `i64`, and the sum of two in a `u64`.
#[derive(Clone, Copy)]
pub(super) struct PlacedStep<'a> {
    pub step: Step<'a>,
    /// The index of its first element.
    pub first: usize,
}

impl PlacedStep<'_> {
    #[inline(always)]
    fn indices(self) -> Range<i64> {
        self.first as i64 + self.step.lowest()..self.first as i64 + self.step.highest() + 1
    }
}

/// Whether the steps can be shown to share no element, without a look at each.
#[inline(always)]
pub(super) fn are_surely_apart(
    from: PlacedStep<'_>,
    to: PlacedStep<'_>,
    nest: Option<CommonLoops>,
) -> bool {
    let (read, written) = (from.indices(), to.indices());
    if read.end <= written.start || written.end <= read.start {
        return true;
    }
    let Some(nest) = nest else { return false };
    let shift = written.start - read.start;
    differ_in_residue(nest, 0, shift)
        || differ_in_residue(nest, 1, shift)
        || never_meet(nest, (written.end - 1 - read.start) as u64)
}

/// Whether the sides fill different parts of the stride of one axis, as opposite faces of a grid
/// fill different parts of a row or of a plane. `shift` leads from one lowest element to the other.
#[inline(always)]
fn differ_in_residue(nest: CommonLoops, level: usize, shift: i64) -> bool {
    let period = nest.axes[level].from.unsigned_abs();
    let (mut read, mut written) = (nest.block, nest.block);
    for (i, Axis { count, from, to }) in nest.axes.into_iter().enumerate() {
        let (from, to) = (from.unsigned_abs(), to.unsigned_abs());
        if i < level {
            (read, written) = (read + (count - 1) * from, written + (count - 1) * to);
        } else if !is_multiple(from, period) || to != from && !is_multiple(to, period) {
            return false;
        }
    }
    period > 0 && {
        let gap = shift.rem_euclid(period as i64) as u64;
        read <= gap && gap + written <= period
    }
}

/// Spares the division where it can.
#[inline(always)]
fn is_multiple(stride: u64, period: u64) -> bool {
    stride == 0 || stride == period || stride.is_multiple_of(period)
}

/// A stride, and how often it may be taken.
#[derive(Clone, Copy, Default)]
struct Term {
    stride: u64,
    most: u64,
}

/// Whether no element that is read is also written, for nests of any strides.
///
/// Every element that is read lies some strides above the lowest one read, and every element that is
/// written lies some strides below the highest one written. Those two are `distance` apart. So an
/// element is both read and written exactly if strides of the two sides add up to that distance.
fn never_meet(nest: CommonLoops, distance: u64) -> bool {
    let (mut terms, mut len) = ([Term::default(); 2 * LOOPS + 1], 1);
    terms[0] = Term { stride: 1, most: 2 * (nest.block - 1) };
    for Axis { count, from, to } in nest.axes {
        for stride in [from.unsigned_abs(), to.unsigned_abs()].into_iter().filter(|&s| s > 0) {
            let i = terms[..len].iter().position(|term| term.stride == stride).unwrap_or(len);
            terms[i] = Term { stride, most: terms[i].most + count - 1 };
            len = len.max(i + 1);
        }
    }
    terms[..len].sort_unstable_by_key(|term| Reverse(term.stride));
    // The search may take as many steps as the dry run would.
    let mut budget = nest.axes.iter().map(|axis| axis.count).product::<u64>().saturating_add(16);
    !may_add_up(&terms[..len], distance, &mut budget)
}

/// Whether terms, the longest stride first, can add up to `sum`. It also says so if its budget runs out.
fn may_add_up(terms: &[Term], sum: u64, budget: &mut u64) -> bool {
    let [Term { stride, most }, rest @ ..] = terms else { return sum == 0 };
    let reach: u64 = rest.iter().map(|term| term.stride * term.most).sum();
    let (least, most) = (sum.saturating_sub(reach).div_ceil(*stride), (sum / stride).min(*most));
    (least..=most).any(|times| {
        *budget = budget.saturating_sub(1);
        *budget == 0 || may_add_up(rest, sum - times * stride, budget)
    })
}

/// Checks that a copy in packed order reads no element that it has changed. Copying an element onto
/// itself changes nothing.
pub(super) fn check_order(from: PlacedStep<'_>, to: PlacedStep<'_>) -> Result<(), Error> {
    let (read, written) = (from.indices(), to.indices());
    let shared = read.start.max(written.start)..read.end.min(written.end);
    let leaves = [from, to].map(|side| UnfusedRuns::new(side.step, side.first as i64));
    let [from, to] = leaves;
    let (common_runs, needed) =
        (common_runs(from, to), (shared.end - shared.start) as usize / 64 + 1);
    #[cfg(feature = "alloc")]
    if needed > STACK_WORDS {
        return dry_run(common_runs, Marks { window: shared, words: &mut alloc::vec![0; needed] });
    }
    // Without an allocator, a wide range takes several dry runs.
    shared.clone().step_by(64 * STACK_WORDS).try_for_each(|start| {
        let window = start..shared.end.min(start.saturating_add(64 * STACK_WORDS as i64));
        let words = &mut [0; STACK_WORDS][..needed.min(STACK_WORDS)];
        dry_run(common_runs.clone(), Marks { window, words })
    })
}

fn dry_run(common_runs: impl Iterator<Item = CommonRun>, marks: Marks<'_>) -> Result<(), Error> {
    let Marks { window, words } = marks;
    for CommonRun { from, to, len } in common_runs {
        for (word, mask) in masks(&window, from, len) {
            if words[word] & mask != 0 {
                let bit = 64 * word + (words[word] & mask).trailing_zeros() as usize;
                return Err(Error::Overlap { index: window.start as usize + bit });
            }
        }
        if from < to && to < from + len as i64 {
            return Err(Error::Overlap { index: to as usize });
        }
        if from != to {
            masks(&window, to, len).for_each(|(word, mask)| words[word] |= mask);
        }
    }
    Ok(())
}

/// One bit for each index of a window, set once that element is overwritten.
struct Marks<'a> {
    window: Range<i64>,
    words: &'a mut [u64],
}

/// The words and bits of the indices that a run has within a window.
#[inline]
fn masks(window: &Range<i64>, start: i64, len: u64) -> impl Iterator<Item = (usize, u64)> {
    let bit = |index: i64| (index.clamp(window.start, window.end) - window.start) as usize;
    let (start, end) = (bit(start), bit(start + len as i64));
    let words = if start == end { 0..0 } else { start / 64..end.div_ceil(64) };
    words.map(move |word| {
        let (low, high) = (start.saturating_sub(64 * word), (end - 64 * word).min(64));
        (word, u64::MAX >> (64 - (high - low)) << low)
    })
}
