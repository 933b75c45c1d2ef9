//! The interpreter, which runs a plan that is read at run time.
//!
//! It looks at each step that it visits, and calls the step's kernel. A `CompiledList` keeps the
//! tilings of its steps. Without those, the interpreter makes a tiling on the stack whenever a step
//! is long enough to repay that.

use core::ops::Range;

use typerec_core::plan::{Backend, Kind, MIN_TILED_BUCKET_RUNS, Step};

use super::executor::Executor;
#[cfg(feature = "std")]
use super::kept::Tilings;
use super::nest::Nest;
use super::select::{PlainKernel, select};
use super::tile::MAX_WORDS;
use super::tiled::Tiled;
use super::transfer::{Repeats, Transfer};
use crate::kernel::portable::{copy_ragged, run_table_kernel, strided_kernel};
use crate::kernel::{Cursor, InstructionSet, Loop, Table};

/// Making a tiling takes tens of KiB of stack, which a target without an operating system may lack.
const HAS_LARGE_STACK: bool = !cfg!(target_os = "none");

/// The fewest runs that repay a tiling which is used once: where the plain kernels have a long inner
/// loop, and where they would spend their time on dispatch.
const MIN_IMPROVISED_RUNS: u64 = 2048;
const MIN_IMPROVISED_DISPATCHED_RUNS: u64 = 192;
/// The same for a part of a loop whose repetitions have tilings of their own.
pub(super) const MIN_IMPROVISED_RANGE_RUNS: u64 = 32_768;

#[derive(Clone, Copy)]
pub(crate) struct Interpreter<'a> {
    transfer: Transfer,
    kept: Option<&'a Tilings>,
}

/// Without `std`, no tilings are kept.
#[cfg(not(feature = "std"))]
type Tilings = core::convert::Infallible;

impl<'a> Interpreter<'a> {
    /// An interpreter for any plan.
    #[inline(always)]
    pub fn new(transfer: Transfer) -> Self {
        Self { transfer, kept: None }
    }

    /// An interpreter for the plan that the tilings belong to.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub(super) fn with_tilings(kept: &'a Tilings) -> Self {
        Self { transfer: kept.transfer, kept: Some(kept) }
    }

    /// The kept tiling of a step that is not a run, if it has one.
    #[inline(always)]
    fn tiling(&self, _step: Step<'_>) -> Option<&'a Tiled<'a>> {
        core::cfg_select! {
            feature = "std" => { self.kept?.get(_step) }
            _ => { None }
        }
    }

    /// Copies repeats of a step.
    ///
    /// # Safety
    ///
    /// As for [`Executor::copy`], for all repeats.
    pub unsafe fn copy_repeats(&self, step: Step<'_>, repeats: Repeats, cursor: Cursor) {
        let repeats = self.transfer.repeats(step, repeats);
        // SAFETY: both ways copy the loop.
        unsafe {
            if !copy_repeats_at_once(step, repeats, self.transfer, cursor) {
                self.copy_plain_loop(step, repeats, cursor);
            }
        }
    }

    /// Copies a loop of a step with no tiling of the whole.
    ///
    /// # Safety
    ///
    /// As for [`Executor::copy`], for the whole loop. The step is not empty.
    #[inline(always)]
    unsafe fn copy_plain_loop(&self, step: Step<'_>, outer: Loop, cursor: Cursor) {
        let transfer = self.transfer;
        let copy_runs = |run: Step<'_>, inner: Loop, outer: Loop| {
            let bytes = transfer.bytes(run.len());
            // SAFETY: the two loops around the run make up the whole.
            unsafe { strided_kernel(bytes)(bytes, transfer.gaps_are_inert, &inner, &outer, cursor) }
        };
        match PlainKernel::of(step) {
            PlainKernel::Run => copy_runs(step, outer, Loop::ONCE),
            PlainKernel::StridedRuns if self.kept.is_none() || step.count() < 16 => {
                copy_runs(step.child(), transfer.copies(step, step.count() as usize), outer);
            }
            // SAFETY: each repetition is the step.
            _ => unsafe {
                match self.tiling(step) {
                    Some(tiled) => outer.for_each(cursor, |cursor| tiled.copy(cursor)),
                    None => outer.for_each(cursor, |cursor| self.copy(step, cursor)),
                }
            },
        }
    }

    /// Copies some entries of a table, or some buckets, whose cursor is at offset 0.
    ///
    /// # Safety
    ///
    /// As for [`Executor::copy_parts`]. `table` is made from the step, and `PACK` is the direction.
    unsafe fn copy_table<const PACK: bool>(
        &self,
        step: Step<'_>,
        table: &Table<'_>,
        cursor: Cursor,
    ) {
        let child = step.child();
        // SAFETY: each kernel gets the kind of step that it is for.
        unsafe {
            match PlainKernel::of(step) {
                PlainKernel::RunTable => run_table_kernel(table.bytes, PACK)(table, cursor),
                PlainKernel::RaggedRuns => copy_ragged::<PACK>(table, cursor),
                PlainKernel::Buckets => table.for_each_bucket::<PACK>(cursor, |cursor, count| {
                    let copies = self.transfer.copies(step, count);
                    let is_long =
                        !child.is_run() && child.runs() * count as u64 >= MIN_TILED_BUCKET_RUNS;
                    if !(is_long && improvise(child, copies, self.transfer, cursor)) {
                        self.copy_plain_loop(child, copies, cursor);
                    }
                }),
                _ => match self.tiling(child) {
                    Some(tiled) => table.for_each::<PACK>(cursor, |cursor| tiled.copy(cursor)),
                    None => table.for_each::<PACK>(cursor, |cursor| self.copy(child, cursor)),
                },
            }
        }
    }
}

impl Executor for Interpreter<'_> {
    #[inline(always)]
    fn transfer(&self) -> Transfer {
        self.transfer
    }

    #[inline(always)]
    unsafe fn copy_parts(&self, step: Step<'_>, parts: Range<usize>, cursor: Cursor) {
        // SAFETY: a kept tiling is that of the step, for this transfer and for this processor. The
        // parts of a loop are a shorter loop.
        unsafe {
            if let Some(tiled) = self.tiling(step) {
                if parts.len() as u64 == step.count() {
                    return tiled.copy(cursor);
                }
                let first = self.transfer.offset(parts.start as i64 * step.stride(), 0);
                if step.kind() == Kind::Loop && tiled.copy_some(parts.len(), cursor.at(first)) {
                    return;
                }
            }
            self.copy_parts_untiled(&step, parts, cursor);
        }
    }
}

impl Interpreter<'_> {
    /// Like [`Executor::copy_parts`], where no kept tiling serves.
    unsafe fn copy_parts_untiled(&self, step: &Step<'_>, parts: Range<usize>, cursor: Cursor) {
        let (step, transfer, is_whole) = (*step, self.transfer, parts.len() as u64 == step.count());
        // SAFETY: the parts of a loop are a shorter loop, and a table gets the cursor of its offset 0.
        unsafe {
            if step.kind() == Kind::Loop {
                let (child, outer) = (step.child(), transfer.copies(step, parts.len()));
                let cursor = cursor.at(transfer.offset(parts.start as i64 * step.stride(), 0));
                let may_improvise = self.kept.is_none()
                    || !is_whole && child.runs() * outer.count as u64 >= MIN_IMPROVISED_RANGE_RUNS;
                if !(may_improvise && improvise(child, outer, transfer, cursor)) {
                    self.copy_plain_loop(child, outer, cursor);
                }
            } else if matches!(PlainKernel::of(step), PlainKernel::Parts) {
                self.copy_each_part(step, parts, cursor);
            } else if !(is_whole
                && self.kept.is_none()
                && improvise(step, Loop::ONCE, transfer, cursor))
            {
                let (table, cursor) =
                    (transfer.table(step, parts), cursor.at(transfer.table_origin(step)));
                if transfer.packs {
                    self.copy_table::<true>(step, &table, cursor);
                } else {
                    self.copy_table::<false>(step, &table, cursor);
                }
            }
        }
    }
}

/// Copies repeats of a step if there is a faster way than one by one, and says whether it did.
///
/// # Safety
///
/// The cursor is valid for the loop, and elements are not empty.
#[inline(always)]
pub(super) unsafe fn copy_repeats_at_once(
    step: Step<'_>,
    repeats: Loop,
    transfer: Transfer,
    cursor: Cursor,
) -> bool {
    let bytes = transfer.bytes(step.len());
    // SAFETY: runs that are adjacent on both sides are one run.
    unsafe {
        if bytes == 0 || repeats.count == 0 {
            true
        } else if step.is_run() && repeats.stride.source == repeats.stride.target {
            cursor.copy(repeats.count * bytes);
            true
        } else {
            improvise(step, repeats, transfer, cursor)
        }
    }
}

/// Copies a loop of a step by a tiling that is made on the spot, if the loop is long enough to repay
/// that, and says whether it did.
///
/// # Safety
///
/// The cursor is valid for the loop, and neither the loop, the step nor an element is empty.
#[inline(always)]
pub(super) unsafe fn improvise(
    step: Step<'_>,
    outer: Loop,
    transfer: Transfer,
    cursor: Cursor,
) -> bool {
    #[inline(never)]
    unsafe fn copy(step: Step<'_>, outer: Loop, transfer: Transfer, cursor: Cursor) -> bool {
        // SAFETY: the caller vouches for the nest.
        Nest::new(step, outer, transfer).is_some_and(|nest| unsafe { copy_nest(&nest, cursor) })
    }
    let has_long_inner_loop = step.is_run()
        || step.count() >= 16
            && !matches!(PlainKernel::of(step), PlainKernel::Loop | PlainKernel::Parts);
    let least =
        if has_long_inner_loop { MIN_IMPROVISED_RUNS } else { MIN_IMPROVISED_DISPATCHED_RUNS };
    // SAFETY: the caller vouches for the same.
    HAS_LARGE_STACK
        && step.runs().saturating_mul(outer.count as u64) >= least
        && unsafe { copy(step, outer, transfer, cursor) }
}

/// Copies the elements of one step to those of another by a tiling, if both are nests of runs that
/// fit each other, and says whether it did.
///
/// # Safety
///
/// Both steps have the same length, and neither they nor their elements of `size` bytes are empty.
/// The cursor is valid for them, with inert gaps.
pub(crate) unsafe fn copy_between(
    source: Step<'_>,
    target: Step<'_>,
    size: usize,
    cursor: Cursor,
) -> bool {
    // SAFETY: the caller vouches for the nest.
    HAS_LARGE_STACK
        && Nest::between(source, target, size)
            .is_some_and(|nest| unsafe { copy_nest(&nest, cursor) })
}

/// Copies a nest by its best tiling, if it has one, and says whether it did.
///
/// # Safety
///
/// The cursor is valid for the nest.
unsafe fn copy_nest(nest: &Nest<'_>, cursor: Cursor) -> bool {
    let Some(tiling) = &select(nest, InstructionSet::current(), Backend::Interpreter) else {
        return false;
    };
    let words = &mut [0; MAX_WORDS];
    tiling.write(words);
    // SAFETY: the tiling is that of the nest, for this processor, and it wrote the words.
    unsafe { tiling.with_words(words).copy(cursor) };
    true
}
