//! Packers for plans that are read at run time.

use core::ops::Range;

use typerec_core::plan::Step;

use super::choice::{self, Element, Kernel, Listed, Strided};
use super::loops::{by_width, for_each_bucket, for_each_listed, for_each_listed_run};
use super::runs::{copy_any, copy_ragged};
use super::shuffle::{Pattern, Shuffle};
use super::tiles::Tiles;
use super::{Cursor, InstructionSet, Repeats};

/// The fewest repetitions that are worth making a shuffle for, to use it once.
const MIN_IMPROVISED: usize = 1024;

/// Copies the elements of `step`, of `size` bytes each, and touches no others: to `packed` if
/// `PACK`, else from it.
///
/// # Safety
///
/// The pointers make a valid [`Cursor`] for the step.
#[allow(dead_code)]
pub(crate) unsafe fn walk<const PACK: bool>(
    step: Step<'_>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size != 0 {
        let walker = Walker::new(Element { size, gaps_are_inert: false });
        // SAFETY: the caller vouches for the cursor.
        unsafe { walker.copy(step, Cursor::<PACK>::new(data, packed)) }
    }
}

/// Like [`walk`], for some parts of any step but a run. `data` points to the first element of the
/// whole step, and `packed` to the place of the first of these parts.
///
/// # Safety
///
/// The step has the parts, and the pointers are valid for them.
#[allow(dead_code)]
pub(crate) unsafe fn walk_parts<const PACK: bool>(
    step: Step<'_>,
    parts: Range<u64>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size != 0 && !parts.is_empty() {
        let walker = Walker::new(Element { size, gaps_are_inert: false });
        let parts = parts.start as usize..parts.end as usize;
        // SAFETY: the caller vouches for the cursor.
        unsafe { walker.copy_parts(step, parts, Cursor::<PACK>::new(data, packed)) }
    }
}

/// Runs the steps of one plan in one direction.
#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub(super) element: Element,
    /// The shuffles that were made ahead, by the number of their step.
    pub(super) shuffles: &'a [Option<super::shuffle::Kept>],
}

/// Calls `$kernel::<N, PACK>` with the `N` that [`copy_run`] needs for runs of `$bytes`.
macro_rules! by_length {
    ($bytes:expr, $kernel:ident($($argument:expr),*)) => {
        match $bytes {
            1 => $kernel::<1, PACK>($($argument),*),
            2 => $kernel::<2, PACK>($($argument),*),
            3 => $kernel::<3, PACK>($($argument),*),
            4 => $kernel::<4, PACK>($($argument),*),
            5..8 => $kernel::<7, PACK>($($argument),*),
            8 => $kernel::<8, PACK>($($argument),*),
            9..16 => $kernel::<15, PACK>($($argument),*),
            16 => $kernel::<16, PACK>($($argument),*),
            17..=32 => $kernel::<31, PACK>($($argument),*),
            _ => $kernel::<0, PACK>($($argument),*),
        }
    };
}

/// Copies a run by the moves for its class of lengths.
///
/// # Safety
///
/// The cursor is valid for the run, and [`by_length`] gives `N` for `bytes`.
#[inline(always)]
unsafe fn copy_run<const N: usize, const PACK: bool>(cursor: Cursor<PACK>, bytes: usize) {
    // SAFETY: the class has the lengths that its moves cover.
    unsafe {
        match N {
            0 => copy_any::<16, PACK>(cursor, bytes),
            7 => cursor.copy_ends::<4>(bytes),
            15 => cursor.copy_ends::<8>(bytes),
            31 => cursor.copy_ends::<16>(bytes),
            _ => cursor.copy(N),
        }
    }
}

/// The length of the runs of a class, as a constant where it has only one.
#[inline(always)]
const fn length<const N: usize>(bytes: usize) -> usize {
    if N.is_power_of_two() || N == 3 { N } else { bytes }
}

// Each function below needs a cursor that is valid for what it copies, and the `N` of its runs.

unsafe fn strided_runs<const N: usize, const PACK: bool>(
    strided: Strided,
    element: Element,
    cursor: Cursor<PACK>,
) {
    let bytes = length::<N>(strided.bytes);
    // SAFETY: a widened run of the class has `N + 1` bytes, for which the loop vouches.
    unsafe {
        let (exact, wide) =
            (|at| copy_run::<N, PACK>(at, bytes), |at: Cursor<PACK>, _| at.copy(N + 1));
        Strided { bytes, ..strided }.for_each_run(element, cursor, exact, wide);
    }
}

unsafe fn listed_runs<const N: usize, const PACK: bool>(
    listed: Listed<'_>,
    element: Element,
    cursor: Cursor<PACK>,
) {
    #[inline(always)]
    unsafe fn narrow<const N: usize, const PACK: bool>(
        listed: Listed<'_>,
        element: Element,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: as in `strided_runs`; the width is that of the table.
        unsafe {
            let (exact, wide) =
                (|at| copy_run::<N, PACK>(at, listed.bytes), |at: Cursor<PACK>, _| at.copy(N + 1));
            if listed.offsets.bits == 16 {
                for_each_listed_run::<16, PACK>(listed, element, cursor, exact, wide);
            } else {
                for_each_listed_run::<32, PACK>(listed, element, cursor, exact, wide);
            }
        }
    }
    let listed = Listed { bytes: length::<N>(listed.bytes), ..listed };
    // SAFETY: the table is the same. A constant size spares a multiplication for each entry.
    unsafe {
        if N.is_power_of_two() && listed.size == N {
            narrow::<N, PACK>(Listed { size: N, ..listed }, element, cursor);
        } else {
            narrow::<N, PACK>(listed, element, cursor);
        }
    }
}

unsafe fn tiles<const N: usize, const PACK: bool>(mut tiles: Tiles, cursor: Cursor<PACK>) {
    tiles.rows.bytes = length::<N>(tiles.rows.bytes);
    // SAFETY: the tiles visit only their runs.
    unsafe { tiles.copy(cursor, |cursor| copy_run::<N, PACK>(cursor, tiles.rows.bytes)) }
}

impl Walker<'_> {
    /// A walker with no shuffles made ahead.
    #[inline(always)]
    pub fn new(element: Element) -> Self {
        Self { element, shuffles: &[] }
    }

    /// Copies a step.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the step. Shuffles that were made ahead are those of its plan, for
    /// this direction and for a set that the processor has.
    #[inline]
    pub unsafe fn copy<const PACK: bool>(&self, step: Step<'_>, cursor: Cursor<PACK>) {
        // SAFETY: a run that is not empty has bytes, since elements do.
        unsafe {
            if !step.is_run() {
                self.copy_parts(step, 0..step.count() as usize, cursor);
            } else if !step.is_empty() {
                copy_any::<16, PACK>(cursor, self.element.bytes(step.len()));
            }
        }
    }

    /// Copies repeats of a step.
    ///
    /// # Safety
    ///
    /// As for [`copy`](Self::copy), for the whole loop.
    pub unsafe fn copy_repeats<const PACK: bool>(
        &self,
        step: Step<'_>,
        repeats: Repeats,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: the rest of the loop lies within it.
        unsafe {
            let (rest, cursor) = self.start_repeats(step, repeats, cursor);
            self.strided(step, rest, cursor);
        }
    }

    /// Copies the first repeats of a step, if there is a faster way than one by one, and gives the
    /// rest, which must follow.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the whole loop.
    #[inline(always)]
    pub(super) unsafe fn start_repeats<const PACK: bool>(
        &self,
        body: Step<'_>,
        repeats: Repeats,
        cursor: Cursor<PACK>,
    ) -> (Strided, Cursor<PACK>) {
        let (element, count) = (self.element, repeats.count);
        let (stride, bytes) = (element.offset(repeats.extent as i64), element.bytes(body.len()));
        // SAFETY: adjacent runs are one run, and the pattern is the loop.
        let done = unsafe {
            if bytes == 0 || body.is_run() && stride == bytes as isize {
                cursor.copy(count * bytes);
                count
            } else {
                improvise(Pattern { body, stride, count, element }, cursor)
            }
        };
        Strided { count, stride, bytes }.skip(done, cursor)
    }

    /// Copies some parts of a step, of which `cursor.packed` is the place of the first.
    unsafe fn copy_parts<const PACK: bool>(
        &self,
        step: Step<'_>,
        parts: Range<usize>,
        cursor: Cursor<PACK>,
    ) {
        let (element, is_whole) = (self.element, parts.len() as u64 == step.count());
        let shuffle =
            self.shuffles.get(step.number()).and_then(Option::as_deref).filter(|_| is_whole);
        let listed = || Listed { start: parts.start, end: parts.end, ..Listed::of(step, element) };
        let strided = || Strided { count: parts.end, ..Strided::of(step, element) };
        let at_start = || cursor.at((parts.start as isize).wrapping_mul(strided().stride), 0);
        // SAFETY: each kernel gets the step that it was chosen for, and copies only these parts.
        unsafe {
            match (Kernel::of(step, element, PACK), shuffle) {
                (Kernel::StridedRuns | Kernel::StridedSteps, _) | (Kernel::Tiles, Some(_)) => {
                    let (count, cursor) = (parts.len(), at_start());
                    let done = match shuffle {
                        Some(shuffle) => shuffle.copy(count, cursor),
                        None if !self.shuffles.is_empty() => 0,
                        None => {
                            improvise(Pattern { count, ..choice::pattern(step, element) }, cursor)
                        }
                    };
                    let (rest, cursor) = Strided { count, ..strided() }.skip(done, cursor);
                    self.strided(step.child(), rest, cursor);
                }
                (_, Some(shuffle)) => _ = shuffle.copy(1, cursor),
                (Kernel::Tiles, _) => {
                    if let Some(mut nest) = Tiles::of(step, element, PACK) {
                        nest.columns.count = parts.len();
                        by_length!(nest.rows.bytes, tiles(nest, at_start()));
                    }
                }
                (Kernel::ListedRuns, _) if step.offsets().bits < 64 => {
                    let listed = listed();
                    by_length!(listed.bytes, listed_runs(listed, element, cursor));
                }
                (Kernel::ListedRuns | Kernel::ListedSteps, _) => {
                    let (listed, child) = (listed(), step.child());
                    by_width!(listed, for_each_listed(listed, cursor, |at| self.copy(child, at)));
                }
                (Kernel::RaggedRuns, _) => copy_ragged(&listed(), cursor),
                (Kernel::RaggedSteps, _) => {
                    let (listed, child, bucket) = (listed(), step.child(), strided());
                    let body = |at, count| self.strided(child, Strided { count, ..bucket }, at);
                    by_width!(listed, for_each_bucket(listed, cursor, body));
                }
                (Kernel::Sequence | Kernel::Run, _) => self.sequence(step, parts, cursor),
            }
        }
    }

    /// Copies a loop of `body`.
    unsafe fn strided<const PACK: bool>(
        &self,
        body: Step<'_>,
        strided: Strided,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: the cursor is valid for the loop, and so for each copy.
        unsafe {
            if !body.is_run() {
                strided.for_each(cursor, |cursor| self.copy(body, cursor));
            } else if strided.count > 0
                && !(strided.suits_wide_moves() && strided.copy_wide(cursor))
            {
                by_length!(strided.bytes, strided_runs(strided, self.element, cursor));
            }
        }
    }

    unsafe fn sequence<const PACK: bool>(
        &self,
        step: Step<'_>,
        parts: Range<usize>,
        mut cursor: Cursor<PACK>,
    ) {
        for i in parts {
            let part = step.part(i as u64);
            // SAFETY: the part lies there.
            unsafe { self.copy(part.step, cursor.at(self.element.offset(part.offset), 0)) };
            cursor = cursor.at(0, self.element.bytes(part.step.len()));
        }
    }
}

/// Copies the first repetitions of a long pattern by a shuffle that is made on the spot, and gives
/// their number.
///
/// # Safety
///
/// The cursor is valid for the pattern.
#[inline(always)]
unsafe fn improvise<const PACK: bool>(pattern: Pattern<'_>, cursor: Cursor<PACK>) -> usize {
    #[inline(never)]
    unsafe fn shuffled<const PACK: bool>(pattern: Pattern<'_>, cursor: Cursor<PACK>) -> usize {
        // SAFETY: the shuffle is made for this processor, direction and pattern.
        Shuffle::best(pattern, InstructionSet::current(), PACK)
            .map_or(0, |shuffle| unsafe { shuffle.copy(pattern.count, cursor) })
    }
    // SAFETY: the caller vouches for the same.
    if pattern.count >= MIN_IMPROVISED && pattern.may_suit() {
        unsafe { shuffled(pattern, cursor) }
    } else {
        0
    }
}
