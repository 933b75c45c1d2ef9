//! Packers for plans that are known at compile time.
//!
//! Each step of a plan has its own instance of a kernel, in which all bounds are constants. A step
//! names its kernel and its children by function pointers that are constants too. rustc
//! instantiates only the function that such a constant evaluates to, and calls it directly. So the
//! code follows the plan's size, a shared step has one function, and nothing is walked at run time.

use core::marker::PhantomData;

use typerec_core::plan::{Kind, Plan, Step};

use super::choice::{self, Element, Kernel, Listed, Strided};
use super::cursor::{Constant, MAX_FIXED, keep_order};
use super::mask::Mask;
use super::patterned::{Patterned, Shuffles};
use super::runs::{copy_one, copy_ragged};
use super::shuffle::Pattern;
use super::tables::{copy_listed_runs, for_each_bucket, for_each_listed};
use super::tiles::Tiles;
use super::words::Words;
use super::{Cursor, Planned, Repeats, Walker};

/// A plan, and the elements that it is run on.
pub(crate) trait Job {
    const PLAN: Plan<'static>;
    const ELEMENT: Element;
    /// Whether so much is copied in a row that the order of stores matters.
    const IS_STREAMED: bool = choice::is_streamed(Self::PLAN.len(), Self::ELEMENT);
}

/// The plan of `P` on a slice of `T`.
pub(crate) struct OnSlice<P, T>(PhantomData<(P, T)>);

impl<P: Planned, T: Copy> Job for OnSlice<P, T> {
    const PLAN: Plan<'static> = P::PLAN;
    const ELEMENT: Element = Element::of::<T>().under(P::PLAN.root());
}

/// Copies a step. The cursor must be valid for it.
type Copier<const PACK: bool> = unsafe fn(Cursor<PACK>);

/// The most steps that get code of their own. Later ones are walked.
pub(super) const MAX_STEPS: usize = 32;

/// `Some($copier)` with `$constant` as the value of `$number`, if that is below [`MAX_STEPS`].
macro_rules! with_constant {
    ($number:expr, $constant:ident => $copier:expr) => {
        with_constant!($number, $constant => $copier;
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($number:expr, $constant:ident => $copier:expr; $($value:literal)*) => {
        match $number {
            $($value => {
                const $constant: usize = $value;
                Some($copier)
            })*
            _ => None,
        }
    };
}
pub(super) use with_constant;

/// The most parts that are spelled out in one step, in one whose mean part has at most `SHORT`
/// elements, and in a whole plan. Each part is one more level of instantiation, of which rustc
/// allows 128.
const MAX_PARTS: u64 = 32;
const MAX_SHORT_PARTS: u64 = 64;
const SHORT: u64 = 8;
const MAX_PARTS_IN_PLAN: u64 = 96;

/// Calls a macro, with the numbers below [`MAX_SHORT_PARTS`] after its arguments.
macro_rules! for_each_part {
    ($name:ident!($($argument:tt)*)) => {
        $name! { $($argument)*
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33
            34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63
        }
    };
}
pub(super) use for_each_part;

/// Whether the parts of a sequence, or runs of varying length, get straight-line code.
pub(super) const fn is_spelled_out(plan: Plan<'_>, number: usize) -> bool {
    let (mut parts, mut i, mut fits) = (0, 0, false);
    while i <= number {
        let step = plan.step(i).unwrap();
        let is_short = step.len() / SHORT <= step.count();
        fits = matches!(step.kind(), Kind::Sequence | Kind::Buckets)
            && step.count() <= if is_short { MAX_SHORT_PARTS } else { MAX_PARTS }
            && parts + step.count() <= MAX_PARTS_IN_PLAN;
        if fits {
            parts += step.count();
        }
        i += 1;
    }
    fits
}

/// Copies the elements of a plan.
///
/// # Safety
///
/// The cursor is valid for the root step.
#[inline(always)]
pub(crate) unsafe fn copy<J: Job, const PACK: bool>(cursor: Cursor<PACK>) {
    // SAFETY: the copier is that of the root.
    unsafe { (const { root_copier::<J, PACK>() })(cursor) }
}

/// Copies repeats of a plan at an extent that is known only at run time.
///
/// # Safety
///
/// The cursor is valid for a loop of the root step.
#[inline]
pub(crate) unsafe fn copy_repeats<J: Job, const PACK: bool>(
    repeats: Repeats,
    cursor: Cursor<PACK>,
) {
    let (root, element) = (const { J::PLAN.root() }, J::ELEMENT);
    // SAFETY: the caller vouches for the loop, and the walker for what it leaves of it.
    unsafe {
        let (rest, cursor) = Walker::new(element).start_repeats(root, repeats, cursor);
        let rest = Strided { bytes: const { J::ELEMENT.bytes(J::PLAN.len()) }, ..rest };
        if const { J::PLAN.root().is_run() } {
            strided_runs(rest, element, cursor);
        } else {
            rest.for_each(cursor, |cursor| copy::<J, PACK>(cursor));
        }
    }
}

const fn root_copier<J: Job, const PACK: bool>() -> Copier<PACK> {
    if J::ELEMENT.size == 0 {
        |_| {}
    } else if J::PLAN.root().is_run() {
        whole_run::<J, PACK>
    } else {
        Fixed::<J, PACK, 0>::copier()
    }
}

#[inline(always)]
unsafe fn whole_run<J: Job, const PACK: bool>(cursor: Cursor<PACK>) {
    // SAFETY: the plan is one run.
    unsafe { copy_run(cursor, const { J::ELEMENT.bytes(J::PLAN.len()) }, J::IS_STREAMED) }
}

/// Copies a run whose length is a constant.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline(always)]
pub(super) unsafe fn copy_run<const PACK: bool>(
    cursor: Cursor<PACK>,
    bytes: usize,
    is_streamed: bool,
) {
    // SAFETY: both ways copy just the run.
    unsafe {
        if is_streamed && bytes > MAX_FIXED {
            copy_one(cursor, bytes)
        } else {
            cursor.copy_fixed(bytes)
        }
    }
}

/// The copier of a step other than a run, unless it is past the bound on code.
const fn copier_of<J: Job, const PACK: bool>(step: Step<'_>) -> Option<Copier<PACK>> {
    with_constant!(step.number(), I => Fixed::<J, PACK, I>::copier())
}

/// Copies a loop of runs whose length is a constant.
///
/// # Safety
///
/// The cursor is valid for the loop.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn strided_runs<const PACK: bool>(
    strided: Strided,
    element: Element,
    cursor: Cursor<PACK>,
) {
    // SAFETY: the loop vouches for the width of each move.
    unsafe {
        if strided.bytes > MAX_FIXED && strided.has_wide_moves() {
            strided.copy_wide(cursor);
        } else {
            strided.copy_runs(Constant(strided.bytes), element, cursor);
        }
    }
}

/// The step with the number `I`.
struct Numbered<J, const I: usize>(PhantomData<J>);

impl<J: Job, const I: usize> Patterned for Numbered<J, I> {
    const PATTERN: Pattern<'static> = choice::pattern(J::PLAN.step(I).unwrap(), J::ELEMENT);
}

/// The code of the step with the number `I`. Its unsafe functions need a cursor that is valid for it.
struct Fixed<J, const PACK: bool, const I: usize>(PhantomData<J>);

impl<J: Job, const PACK: bool, const I: usize> Fixed<J, PACK, I> {
    const STEP: Step<'static> = J::PLAN.step(I).unwrap();
    const STRIDED: Strided = Strided::of(Self::STEP, J::ELEMENT);
    const LISTED: Listed<'static> = Listed::of(Self::STEP, J::ELEMENT);

    const fn copier() -> Copier<PACK> {
        if !Words::beat_shuffles(Self::STEP, J::ELEMENT, PACK)
            && Numbered::<J, I>::RUNS.is_some()
            && Shuffles::<Numbered<J, I>, PACK>::exist()
        {
            Self::shuffled
        } else if Mask::of(Self::STEP, J::ELEMENT).is_some() {
            Self::masked
        } else {
            Self::plain_copier()
        }
    }

    const fn plain_copier() -> Copier<PACK> {
        macro_rules! by_width {
            ($kernel:ident) => {
                match Self::STEP.offsets().bits {
                    16 => Self::$kernel::<16>,
                    32 => Self::$kernel::<32>,
                    _ => Self::$kernel::<64>,
                }
            };
        }
        match Kernel::of(Self::STEP, J::ELEMENT, PACK) {
            Kernel::StridedRuns | Kernel::StridedSteps => Self::strided,
            Kernel::Tiles => Self::tiles,
            Kernel::ListedRuns if Strided::of(Self::STEP, J::ELEMENT).bytes <= MAX_FIXED => {
                by_width!(listed_runs)
            }
            Kernel::ListedRuns | Kernel::ListedSteps => by_width!(listed_steps),
            Kernel::RaggedRuns if is_spelled_out(J::PLAN, I) => Self::sequence,
            Kernel::RaggedRuns => Self::ragged_runs,
            Kernel::RaggedSteps => by_width!(ragged_steps),
            Kernel::Sequence if is_spelled_out(J::PLAN, I) => Self::sequence,
            Kernel::Sequence | Kernel::Run => Self::walked,
        }
    }

    /// The copier of the `K`-th part, from a cursor at that part.
    const fn child_copier<const K: usize>() -> Copier<PACK> {
        let child = Self::STEP.part(K as u64).step;
        if child.is_run() {
            return Self::child_run::<K>;
        }
        match copier_of::<J, PACK>(child) {
            Some(copier) => copier,
            None => Self::child_walked::<K>,
        }
    }

    /// The copier of the parts of a sequence from the `k`-th on.
    const fn parts_copier(k: usize) -> Option<Copier<PACK>> {
        if k as u64 == Self::STEP.count() {
            return None;
        }
        for_each_part!(with_constant!(k, K => Self::parts::<K> as Copier<PACK>;))
    }

    #[inline(always)]
    unsafe fn child(cursor: Cursor<PACK>) {
        // SAFETY: the caller's cursor is at a copy of the child.
        unsafe { (const { Self::child_copier::<0>() })(cursor) }
    }

    #[inline(always)]
    unsafe fn child_run<const K: usize>(cursor: Cursor<PACK>) {
        let bytes =
            const { choice::move_of_part(Self::STEP, Self::STEP.part(K as u64), J::ELEMENT, PACK) };
        // SAFETY: the caller's cursor is at the run, and a wider move stays within this step.
        unsafe { copy_run(cursor, bytes, J::IS_STREAMED) }
    }

    unsafe fn child_walked<const K: usize>(cursor: Cursor<PACK>) {
        // SAFETY: the caller's cursor is at the part.
        unsafe { Walker::new(J::ELEMENT).copy(const { Self::STEP.part(K as u64).step }, cursor) }
    }

    unsafe fn walked(cursor: Cursor<PACK>) {
        // SAFETY: the cursor is valid for the step.
        unsafe { Walker::new(J::ELEMENT).copy(Self::STEP, cursor) }
    }

    #[inline]
    unsafe fn shuffled(cursor: Cursor<PACK>) {
        let count = const { Numbered::<J, I>::PATTERN.count };
        // SAFETY: the pattern is the step. Only a loop, whose count is not 1, is left half done.
        unsafe {
            match Shuffles::<Numbered<J, I>, PACK>::copy(count, cursor) {
                0 => (const { Self::plain_copier() })(cursor),
                done if done == count => {}
                done => {
                    let (rest, cursor) = Self::STRIDED.skip(done, cursor);
                    rest.for_each(cursor, |cursor| Self::child(cursor));
                }
            }
        }
    }

    #[inline]
    unsafe fn masked(cursor: Cursor<PACK>) {
        // SAFETY: both ways copy the step.
        unsafe {
            if !const { Mask::of(Self::STEP, J::ELEMENT).unwrap() }.copy(cursor) {
                (const { Self::plain_copier() })(cursor);
            }
        }
    }

    #[inline]
    unsafe fn strided(cursor: Cursor<PACK>) {
        // SAFETY: the cursor is valid for the loop, and so for each copy.
        unsafe {
            if const { Self::STEP.child().is_run() } {
                strided_runs(Self::STRIDED, J::ELEMENT, cursor);
            } else {
                Self::STRIDED.for_each(cursor, |cursor| Self::child(cursor));
            }
        }
    }

    #[inline]
    unsafe fn tiles(cursor: Cursor<PACK>) {
        let tiles = const { Tiles::of(Self::STEP, J::ELEMENT, PACK).unwrap() };
        // SAFETY: the tiles are the step, and they visit only its runs.
        unsafe { tiles.copy(Constant(tiles.rows.bytes), cursor) }
    }

    #[inline]
    unsafe fn listed_runs<const BITS: usize>(cursor: Cursor<PACK>) {
        let mover = const { Constant(Self::LISTED.bytes) };
        // SAFETY: the width and the runs are those of the table.
        unsafe { copy_listed_runs::<BITS, PACK>(Self::LISTED, mover, J::ELEMENT, cursor) }
    }

    #[inline]
    unsafe fn listed_steps<const BITS: usize>(cursor: Cursor<PACK>) {
        // SAFETY: the width is that of the table, each of whose entries is a copy of the child.
        unsafe { for_each_listed::<BITS, PACK>(Self::LISTED, cursor, |cursor| Self::child(cursor)) }
    }

    #[inline]
    unsafe fn ragged_runs(cursor: Cursor<PACK>) {
        // SAFETY: the buckets are the step.
        unsafe { copy_ragged(const { &Self::LISTED }, cursor) }
    }

    #[inline]
    unsafe fn ragged_steps<const BITS: usize>(cursor: Cursor<PACK>) {
        // SAFETY: the width is that of the buckets, each of which is a loop of the child.
        unsafe {
            for_each_bucket::<BITS, PACK>(Self::LISTED, cursor, |cursor, count| {
                let bucket = Strided { count, ..Self::STRIDED };
                if !(const { Self::STEP.child().is_run() }
                    && bucket.copy_bucket(J::ELEMENT, cursor))
                {
                    bucket.for_each(cursor, |cursor| Self::child(cursor));
                }
            });
        }
    }

    #[inline]
    unsafe fn sequence(cursor: Cursor<PACK>) {
        // SAFETY: these are all parts.
        unsafe { Self::parts::<0>(cursor) }
    }

    #[inline(always)]
    unsafe fn parts<const K: usize>(cursor: Cursor<PACK>) {
        let (offset, before) = const {
            let part = Self::STEP.part(K as u64);
            (J::ELEMENT.offset(part.offset), J::ELEMENT.bytes(part.before))
        };
        // SAFETY: the part lies there, and the later ones follow it.
        unsafe {
            (const { Self::child_copier::<K>() })(cursor.at(offset, before));
            if J::IS_STREAMED {
                keep_order();
            }
            (const { or_nothing(Self::parts_copier(K + 1)) })(cursor);
        }
    }
}

const fn or_nothing<const PACK: bool>(copier: Option<Copier<PACK>>) -> Copier<PACK> {
    match copier {
        Some(copier) => copier,
        None => |_| {},
    }
}
