//! The specializer, which turns a plan that is known at compile time into code.
//!
//! Each step of the plan gets its own instance of a kernel, in which all bounds are constants. A step
//! names its kernel and its children by function pointers that are constants too. rustc instantiates
//! only the function that such a constant evaluates to, and calls it directly. The plan
//! `loop 4 times, stride 10: copy 3` thus compiles to what one would write by hand:
//!
//! ```text
//! for i in 0..4 { buffer[3 * i..][..3].copy_from_slice(&data[10 * i..][..3]) }
//! ```
//!
//! The code follows the size of the plan, and a step that is used twice has one function. Steps past
//! the bounds of [`typerec_core::plan::limits`] go to the interpreter.

use core::marker::PhantomData;
use core::ops::Range;

use typerec_core::plan::limits::{MAX_SPECIALIZED_STEPS, is_unrolled};
use typerec_core::plan::{Kind, Plan, Step};

use super::constant::{ConstantTilings, HasNest};
use super::executor::Executor;
use super::interpret::{Interpreter, MIN_IMPROVISED_RANGE_RUNS, copy_repeats_at_once, improvise};
use super::nest::Nest;
use super::select::{PlainKernel, is_too_short_to_tile};
use super::transfer::{Repeats, Transfer};
use crate::kernel::portable::{copy_constant_runs, copy_ragged, copy_run, copy_run_table};
use crate::kernel::{ConstantLength, Cursor, Loop, MAX_UNROLLED, Table, keep_order, widened};

/// A type that stands for a static plan.
///
/// # Safety
///
/// The plan is that of the layout which names this type. Packers of structs trust it to select
/// only fields.
pub unsafe trait HasPlan {
    /// The plan.
    const PLAN: Plan<'static>;
}

/// A static plan, and the elements that it is run on.
pub(crate) trait Job {
    const PLAN: Plan<'static>;
    const SIZE: usize;
    const GAPS_ARE_INERT: bool;
    /// Whether so much is copied in a row that the order of stores matters.
    const IS_STREAMED: bool;
}

/// The plan of `P` on a slice of `T`.
pub(crate) struct OnSlice<P, T>(PhantomData<(P, T)>);

impl<P: HasPlan, T: Copy> Job for OnSlice<P, T> {
    const PLAN: Plan<'static> = P::PLAN;
    const SIZE: usize = size_of::<T>();
    const GAPS_ARE_INERT: bool = true;
    const IS_STREAMED: bool = Transfer::of::<T>(true).is_streamed(P::PLAN.len());
}

/// Copies a step. The cursor must be valid for it.
type Copier = unsafe fn(Cursor);
/// Copies some parts of a step, as [`Executor::copy_parts`] does.
type PartsCopier = unsafe fn(Range<usize>, Cursor);

/// `Some($value)` with `$constant` standing for `$number`, if that is below 32 or below 64.
macro_rules! with_constant {
    ($number:expr, below 32, $constant:ident => $value:expr) => {
        with_constant!($number, $constant => $value;
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($number:expr, below 64, $constant:ident => $value:expr) => {
        with_constant!($number, $constant => $value;
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33
            34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63)
    };
    ($number:expr, $constant:ident => $value:expr; $($literal:literal)*) => {
        match $number {
            $($literal => {
                const $constant: usize = $literal;
                Some($value)
            })*
            _ => None,
        }
    };
}

const _: () =
    assert!(MAX_SPECIALIZED_STEPS == 32 && typerec_core::plan::limits::MAX_UNROLLED_PARTS == 64);

/// The code for the plan of `J`, in one direction.
pub(crate) struct Specialized<J, const PACK: bool>(PhantomData<J>);

impl<J: Job, const PACK: bool> Specialized<J, PACK> {
    pub const NEW: Self = Self(PhantomData);
    pub(super) const TRANSFER: Transfer =
        Transfer { size: J::SIZE, gaps_are_inert: J::GAPS_ARE_INERT, packs: PACK };
    const BYTES: usize = Self::TRANSFER.bytes(J::PLAN.len());

    /// Copies the whole plan.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the root step.
    #[inline(always)]
    pub unsafe fn copy_plan(cursor: Cursor) {
        // SAFETY: the copier is that of the root.
        unsafe { (const { Self::root_copier() })(cursor) }
    }

    /// Copies repeats of the plan at an extent that is known only at run time.
    ///
    /// # Safety
    ///
    /// The cursor is valid for all repeats.
    #[inline]
    pub unsafe fn copy_repeats(repeats: Repeats, cursor: Cursor) {
        let root = const { J::PLAN.root() };
        let repeats = Self::TRANSFER.repeats(root, repeats);
        // SAFETY: each way copies the loop, and the first takes all that have no bytes.
        unsafe {
            if copy_repeats_at_once(root, repeats, Self::TRANSFER, cursor) {
            } else if const { J::PLAN.root().is_run() } {
                copy_constant_runs(Self::BYTES, repeats, J::GAPS_ARE_INERT, cursor);
            } else {
                repeats.for_each(cursor, |cursor| Self::copy_plan(cursor));
            }
        }
    }

    const fn root_copier() -> Copier {
        if J::SIZE == 0 {
            |_| {}
        } else if J::PLAN.root().is_run() {
            Self::whole_run
        } else {
            StepCode::<J, PACK, 0>::copier(true)
        }
    }

    #[inline(always)]
    unsafe fn whole_run(cursor: Cursor) {
        // SAFETY: the plan is one run.
        unsafe { copy_constant_run(Self::BYTES, J::IS_STREAMED, cursor) }
    }
}

impl<J: Job, const PACK: bool> Executor for Specialized<J, PACK> {
    #[inline(always)]
    fn transfer(&self) -> Transfer {
        Self::TRANSFER
    }

    #[inline]
    unsafe fn copy_parts(&self, step: Step<'_>, parts: Range<usize>, cursor: Cursor) {
        let copiers = const {
            let (mut copiers, mut number) = ([None::<PartsCopier>; MAX_SPECIALIZED_STEPS], 0);
            while number < copiers.len() && J::PLAN.step(number).is_some() {
                copiers[number] =
                    with_constant!(number, below 32, I => StepCode::<J, PACK, I>::parts_copier());
                number += 1;
            }
            copiers
        };
        // SAFETY: the copier is that of the step.
        unsafe {
            match copiers.get(step.number()) {
                Some(Some(copier)) => copier(parts, cursor),
                _ => Interpreter::new(Self::TRANSFER).copy_parts(step, parts, cursor),
            }
        }
    }
}

/// Copies a run whose length is a constant.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline(always)]
unsafe fn copy_constant_run(bytes: usize, is_streamed: bool, cursor: Cursor) {
    // SAFETY: both ways copy just the run.
    unsafe {
        if is_streamed && bytes > MAX_UNROLLED {
            copy_run(bytes, cursor)
        } else {
            cursor.copy_constant(bytes)
        }
    }
}

/// The code for the step with the number `I`. Its unsafe functions need what a [`Copier`] or a
/// [`PartsCopier`] needs.
struct StepCode<J, const PACK: bool, const I: usize>(PhantomData<J>);

impl<J: Job, const PACK: bool, const I: usize> HasNest for StepCode<J, PACK, I> {
    const NEST: Option<&'static Nest<'static>> =
        const { &Nest::new(Self::STEP, Loop::ONCE, Self::TRANSFER) }.as_ref();
}

impl<J: Job, const PACK: bool, const I: usize> StepCode<J, PACK, I> {
    const STEP: Step<'static> = J::PLAN.step(I).unwrap();
    const COUNT: usize = Self::STEP.count() as usize;
    const IS_UNROLLED: bool = is_unrolled(J::PLAN, I);
    const TRANSFER: Transfer = Specialized::<J, PACK>::TRANSFER;
    const LOOP: Loop = Self::TRANSFER.copies(Self::STEP, Self::COUNT);
    const TABLE: Table<'static> = Self::TRANSFER.table(Self::STEP, 0..Self::COUNT);
    const CHILD_BYTES: usize = Self::TRANSFER.bytes(Self::STEP.child().len());

    /// The copier of the whole step. It may use a tiling only if `may_tile`.
    const fn copier(may_tile: bool) -> Copier {
        if may_tile && !is_too_short_to_tile(Self::STEP, Self::TRANSFER) && Self::has_tiling() {
            Self::tiled
        } else {
            Self::plain_copier()
        }
    }

    /// rustc evaluates the tilings only if this function is called.
    const fn has_tiling() -> bool {
        ConstantTilings::<Self>::EXIST
    }

    /// rustc evaluates the nest only if this function is called.
    const fn is_nest() -> bool {
        Self::NEST.is_some()
    }

    const fn plain_copier() -> Copier {
        if Self::IS_UNROLLED { Self::unrolled } else { Self::plain }
    }

    const fn plain_parts_copier() -> PartsCopier {
        match PlainKernel::of(Self::STEP) {
            PlainKernel::StridedRuns | PlainKernel::Loop => Self::strided,
            PlainKernel::RunTable
                if Self::TRANSFER.bytes(Self::STEP.child().len()) <= MAX_UNROLLED =>
            {
                Self::run_table
            }
            PlainKernel::RunTable | PlainKernel::Table => Self::table,
            PlainKernel::RaggedRuns => Self::ragged_runs,
            PlainKernel::Buckets => Self::buckets,
            PlainKernel::Parts | PlainKernel::Run => Self::interpreted,
        }
    }

    const fn parts_copier() -> PartsCopier {
        match PlainKernel::of(Self::STEP) {
            PlainKernel::StridedRuns | PlainKernel::Loop if Self::has_tiling() => Self::some_tiled,
            PlainKernel::Parts => Self::some_of_sequence,
            _ => Self::some_plain,
        }
    }

    /// The copier of the part `K`, from a cursor at that part. The steps inside a nest were already
    /// considered for a tiling with it.
    const fn child_copier<const K: usize>() -> Copier {
        let child = Self::STEP.part(K as u64).step;
        if child.is_run() {
            return Self::child_run::<K>;
        }
        let may_tile = !matches!(Self::STEP.kind(), Kind::Loop) || !Self::is_nest();
        match with_constant!(child.number(), below 32, N => StepCode::<J, PACK, N>::copier(may_tile))
        {
            Some(copier) => copier,
            None => Self::child_interpreted::<K>,
        }
    }

    /// The copier of all parts from the part `k` on.
    const fn rest_copier(k: usize) -> Copier {
        match with_constant!(k, below 64, K => Self::unrolled_from::<K> as Copier) {
            Some(copier) if k < Self::COUNT => copier,
            _ => |_| {},
        }
    }

    #[inline]
    unsafe fn tiled(cursor: Cursor) {
        // SAFETY: both ways copy the step, and the tiling is that for this processor.
        unsafe {
            match ConstantTilings::<Self>::current() {
                Some(tiled) => tiled.copy(cursor),
                None => (const { Self::plain_copier() })(cursor),
            }
        }
    }

    #[inline]
    unsafe fn plain(cursor: Cursor) {
        // SAFETY: these are all parts.
        unsafe { (const { Self::plain_parts_copier() })(0..Self::COUNT, cursor) }
    }

    unsafe fn some_tiled(parts: Range<usize>, cursor: Cursor) {
        let first = cursor.at(Self::TRANSFER.offset(parts.start as i64 * Self::STEP.stride(), 0));
        let outer = Loop { count: parts.len(), ..Self::LOOP };
        let runs = outer.count as u64 * const { Self::STEP.child().runs() };
        // SAFETY: the parts of a loop are a shorter loop, and the tiling is that for this processor.
        unsafe {
            match ConstantTilings::<Self>::current() {
                Some(tiled) if outer.count == Self::COUNT => tiled.copy(cursor),
                Some(tiled) if tiled.copy_some(outer.count, first) => {}
                Some(_)
                    if runs >= MIN_IMPROVISED_RANGE_RUNS
                        && improvise(Self::STEP.child(), outer, Self::TRANSFER, first) => {}
                Some(_) if const { !Self::STEP.child().is_run() } => {
                    Specialized::<J, PACK>::NEW.copy_each_part(Self::STEP, parts, cursor);
                }
                _ => Self::strided(parts, cursor),
            }
        }
    }

    unsafe fn some_plain(parts: Range<usize>, cursor: Cursor) {
        // SAFETY: both ways copy the parts.
        unsafe {
            if parts.len() == Self::COUNT {
                (const { Self::copier(true) })(cursor);
            } else {
                (const { Self::plain_parts_copier() })(parts, cursor);
            }
        }
    }

    unsafe fn some_of_sequence(parts: Range<usize>, cursor: Cursor) {
        // SAFETY: both ways copy the parts.
        unsafe {
            if parts.len() == Self::COUNT {
                (const { Self::copier(true) })(cursor);
            } else {
                Specialized::<J, PACK>::NEW.copy_each_part(Self::STEP, parts, cursor);
            }
        }
    }

    #[inline(always)]
    unsafe fn child(cursor: Cursor) {
        // SAFETY: the caller's cursor is at a copy of the child.
        unsafe { (const { Self::child_copier::<0>() })(cursor) }
    }

    #[inline(always)]
    unsafe fn child_run<const K: usize>(cursor: Cursor) {
        let bytes = const { bytes_to_move(Self::STEP, K, Self::IS_UNROLLED, Self::TRANSFER) };
        // SAFETY: the caller's cursor is at the run, and a widened move stays within this step.
        unsafe { copy_constant_run(bytes, J::IS_STREAMED, cursor) }
    }

    unsafe fn child_interpreted<const K: usize>(cursor: Cursor) {
        // SAFETY: the caller's cursor is at the part.
        unsafe {
            Interpreter::new(Self::TRANSFER).copy(const { Self::STEP.part(K as u64).step }, cursor)
        }
    }

    unsafe fn interpreted(parts: Range<usize>, cursor: Cursor) {
        // SAFETY: the caller vouches for the same.
        unsafe { Interpreter::new(Self::TRANSFER).copy_parts(Self::STEP, parts, cursor) }
    }

    #[inline(always)]
    unsafe fn strided(parts: Range<usize>, cursor: Cursor) {
        let start = (parts.start as i64).wrapping_mul(const { Self::STEP.stride() });
        // SAFETY: the parts of a loop are a shorter loop.
        unsafe { Self::copies(parts.end - parts.start, cursor.at(Self::TRANSFER.offset(start, 0))) }
    }

    /// Copies `count` copies of the child of a loop or of a bucket.
    #[inline(always)]
    unsafe fn copies(count: usize, cursor: Cursor) {
        let copies = Loop { count, ..Self::LOOP };
        // SAFETY: the caller's cursor is valid for the copies.
        unsafe {
            if const { Self::STEP.child().is_run() } {
                copy_constant_runs(Self::CHILD_BYTES, copies, J::GAPS_ARE_INERT, cursor);
            } else {
                copies.for_each(cursor, |cursor| Self::child(cursor));
            }
        }
    }

    /// Some entries of a table or of buckets, and their cursor.
    #[inline(always)]
    fn entries(Range { start, end }: Range<usize>, cursor: Cursor) -> (Table<'static>, Cursor) {
        (
            Table { start, end, ..Self::TABLE },
            cursor.at(const { Self::TRANSFER.table_origin(Self::STEP) }),
        )
    }

    #[inline(always)]
    unsafe fn run_table(parts: Range<usize>, cursor: Cursor) {
        let (table, cursor) = Self::entries(parts, cursor);
        // SAFETY: the runs are those of the table.
        unsafe { copy_run_table::<PACK>(ConstantLength(Self::CHILD_BYTES), table, cursor) }
    }

    #[inline(always)]
    unsafe fn table(parts: Range<usize>, cursor: Cursor) {
        let (table, cursor) = Self::entries(parts, cursor);
        // SAFETY: each entry is a copy of the child.
        unsafe { table.for_each::<PACK>(cursor, |cursor| Self::child(cursor)) }
    }

    #[inline(always)]
    unsafe fn ragged_runs(parts: Range<usize>, cursor: Cursor) {
        let (table, cursor) = Self::entries(parts, cursor);
        // SAFETY: each bucket is a run.
        unsafe { copy_ragged::<PACK>(&table, cursor) }
    }

    #[inline(always)]
    unsafe fn buckets(parts: Range<usize>, cursor: Cursor) {
        let (table, cursor) = Self::entries(parts, cursor);
        // SAFETY: each bucket is a loop of the child.
        unsafe {
            table.for_each_bucket::<PACK>(cursor, |cursor, count| Self::copies(count, cursor))
        }
    }

    /// Copies a sequence, or runs of varying length, by straight-line code.
    #[inline]
    unsafe fn unrolled(cursor: Cursor) {
        // SAFETY: these are all parts.
        unsafe { Self::unrolled_from::<0>(cursor) }
    }

    #[inline(always)]
    unsafe fn unrolled_from<const K: usize>(cursor: Cursor) {
        let offset = const {
            let part = Self::STEP.part(K as u64);
            Self::TRANSFER.offset(part.offset, part.before)
        };
        // SAFETY: the part lies there, and the later ones follow it.
        unsafe {
            (const { Self::child_copier::<K>() })(cursor.at(offset));
            if J::IS_STREAMED {
                keep_order();
            }
            (const { Self::rest_copier(K + 1) })(cursor);
        }
    }
}

/// The bytes to move for the run that is the part `k` of a step. In straight-line code a pack may use
/// a widened move, if that stays within the step on both sides, since later parts overwrite the excess.
const fn bytes_to_move(step: Step<'_>, k: usize, is_unrolled: bool, transfer: Transfer) -> usize {
    let part = step.part(k as u64);
    let bytes = transfer.bytes(if step.is_ragged() { part.copies } else { part.step.len() });
    let in_buffer = transfer.bytes(step.len() - part.before);
    let in_data = transfer.bytes((step.highest() - part.offset) as u64 + 1);
    let may_widen = is_unrolled && transfer.packs && transfer.gaps_are_inert;
    match widened(bytes) {
        Some(width) if may_widen && width <= in_buffer && width <= in_data => width,
        _ => bytes,
    }
}
