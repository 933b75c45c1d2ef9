//! Packers for plans that are read at run time.

use core::ops::Range;

use typerec_core::plan::{Kind, Step};

use super::choice::{self, Element, Kernel, Listed, Strided};
use super::mask::Mask;
use super::runs::{copy_one, copy_ragged};
use super::shuffle::{Pattern, Shuffle};
use super::tables::{by_width, for_each_bucket, for_each_listed};
use super::tiles::Tiles;
use super::{Cursor, InstructionSet, Repeats, lengths};

/// The fewest repetitions that are worth making a shuffle for, to use it once.
const MIN_IMPROVISED: usize = 1024;
/// The repetitions of a short sequence whose runs are copied together, one run after the other.
const BATCH: usize = 32;
/// The most bytes in such a sequence. A batch stays in the first cache.
const MAX_BATCHED: usize = 256;
/// A loop of one copy.
const ONCE: Strided = Strided { count: 1, stride: 0, bytes: 0 };

/// Copies the elements of `step`, of `size` bytes each, and touches no others: to `packed` if
/// `PACK`, else from it.
///
/// # Safety
///
/// The pointers make a valid [`Cursor`] for the step.
pub(crate) unsafe fn walk<const PACK: bool>(
    step: Step<'_>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size != 0 {
        let walker = Walker::new(Element::new(size, false).under(step));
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
pub(crate) unsafe fn walk_parts<const PACK: bool>(
    step: Step<'_>,
    parts: Range<u64>,
    size: usize,
    data: *mut u8,
    packed: *mut u8,
) {
    if size != 0 && !parts.is_empty() {
        let walker = Walker::new(Element::new(size, false).under(step));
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
                copy_one(cursor, self.element.bytes(step.len()));
            }
        }
    }

    /// Copies repeats of a step.
    ///
    /// # Safety
    ///
    /// As for [`copy`](Self::copy), for the whole loop.
    #[cfg(feature = "alloc")]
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

    #[inline(always)]
    fn shuffle(&self, step: Step<'_>) -> Option<&Shuffle> {
        self.shuffles.get(step.number()).and_then(Option::as_deref)
    }

    /// Copies some parts of a step, of which `cursor.packed` is the place of the first.
    #[inline]
    unsafe fn copy_parts<const PACK: bool>(
        &self,
        step: Step<'_>,
        parts: Range<usize>,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: the parts of a loop are a shorter loop, and any other shuffle is the whole step.
        unsafe {
            match (step.kind(), self.shuffle(step)) {
                (Kind::Loop, _) => {
                    let strided = Strided { count: parts.len(), ..Strided::of(step, self.element) };
                    let offset = (parts.start as isize).wrapping_mul(strided.stride);
                    self.copy_loop(step, strided, cursor.at(offset, 0));
                }
                (_, Some(shuffle)) if parts.len() as u64 == step.count() => {
                    _ = shuffle.copy(1, cursor)
                }
                (Kind::Sequence, _) => self.sequence(step, parts, cursor),
                _ => self.listed(step, parts, cursor),
            }
        }
    }

    /// Copies some adjacent copies of a loop.
    unsafe fn copy_loop<const PACK: bool>(
        &self,
        step: Step<'_>,
        strided: Strided,
        cursor: Cursor<PACK>,
    ) {
        let (body, Strided { count, stride, .. }) = (step.child(), strided);
        // SAFETY: the shuffle, the pattern and the tiles are those of the loop.
        unsafe {
            let done = match self.shuffle(step) {
                Some(shuffle) => shuffle.copy(count, cursor),
                None if !self.shuffles.is_empty() => 0,
                None => improvise(Pattern { body, stride, count, element: self.element }, cursor),
            };
            let (rest, cursor) = strided.skip(done, cursor);
            if !body.is_run()
                && done == 0
                && let Some(tiles) = Tiles::of(step, self.element, PACK)
            {
                lengths::tiles(Tiles { columns: rest, ..tiles }, cursor);
            } else {
                self.strided(body, rest, cursor);
            }
        }
    }

    /// Copies a loop of `body`.
    #[inline]
    unsafe fn strided<const PACK: bool>(
        &self,
        body: Step<'_>,
        strided: Strided,
        cursor: Cursor<PACK>,
    ) {
        let element = self.element;
        // SAFETY: the cursor is valid for the loop, and so for each copy.
        unsafe {
            match body.kind() {
                _ if strided.count == 0 => {}
                Kind::Run => lengths::nest(ONCE, strided, element, cursor),
                Kind::Loop if self.is_plain_loop(body) => {
                    lengths::nest(strided, Strided::of(body, element), element, cursor);
                }
                Kind::Sequence if self.suits_batches::<PACK>(body, strided) => {
                    self.batches(body, strided, cursor)
                }
                _ => strided.for_each(cursor, |cursor| self.copy(body, cursor)),
            }
        }
    }

    /// Whether a step is a loop of runs that no shuffle suits.
    #[inline]
    fn is_plain_loop(&self, step: Step<'_>) -> bool {
        step.kind() == Kind::Loop
            && step.child().is_run()
            && self.shuffle(step).is_none()
            && !(self.shuffles.is_empty()
                && is_worth_improvising(&choice::pattern(step, self.element)))
    }

    /// Whether a loop of a sequence is short runs that may be copied out of order.
    fn suits_batches<const PACK: bool>(&self, body: Step<'_>, strided: Strided) -> bool {
        let span = self.element.bytes((body.highest() - body.lowest()) as u64);
        (PACK || span < strided.stride.unsigned_abs())
            && strided.count >= 4
            && strided.bytes <= MAX_BATCHED
            && self.shuffle(body).is_none()
            && (0..body.count()).all(|i| body.part(i).step.is_run())
    }

    /// Copies a loop that [`suits_batches`](Self::suits_batches).
    unsafe fn batches<const PACK: bool>(
        &self,
        body: Step<'_>,
        mut rest: Strided,
        mut cursor: Cursor<PACK>,
    ) {
        let element = self.element;
        while rest.count > 0 {
            let batch = Strided { count: rest.count.min(BATCH), ..rest };
            for part in (0..body.count()).map(|i| body.part(i)) {
                let cursor = cursor.at(element.offset(part.offset), element.bytes(part.before));
                // SAFETY: each copy in the batch has this run.
                unsafe { lengths::column(batch, element.bytes(part.step.len()), cursor) };
            }
            (rest, cursor) = rest.skip(batch.count, cursor);
        }
    }

    /// Copies some entries of a table, or some buckets.
    unsafe fn listed<const PACK: bool>(
        &self,
        step: Step<'_>,
        parts: Range<usize>,
        cursor: Cursor<PACK>,
    ) {
        let (element, child) = (self.element, step.child());
        if parts.len() as u64 == step.count()
            && let Some(mask) = Mask::of(step, element)
            // SAFETY: the mask is the whole step.
            && unsafe { mask.copy(cursor) }
        {
            return;
        }
        let listed = Listed { start: parts.start, end: parts.end, ..Listed::of(step, element) };
        // SAFETY: each kernel gets the step that it was chosen for, and the width of its columns.
        unsafe {
            match Kernel::of(step, element, PACK) {
                Kernel::ListedRuns if listed.offsets.bits < 64 => {
                    lengths::table(&listed, element, cursor)
                }
                Kernel::ListedSteps if self.is_plain_loop(child) => {
                    let inner = Strided::of(child, element);
                    let body = |at| lengths::nest(ONCE, inner, element, at);
                    by_width!(listed, for_each_listed(listed, cursor, body));
                }
                Kernel::RaggedRuns => copy_ragged(&listed, cursor),
                Kernel::RaggedSteps => {
                    let bucket = Strided::of(step, element);
                    let body = |at, count| self.strided(child, Strided { count, ..bucket }, at);
                    by_width!(listed, for_each_bucket(listed, cursor, body));
                }
                _ => by_width!(listed, for_each_listed(listed, cursor, |at| self.copy(child, at))),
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

#[inline(always)]
fn is_worth_improvising(pattern: &Pattern<'_>) -> bool {
    pattern.count >= MIN_IMPROVISED && pattern.may_suit()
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
    if is_worth_improvising(&pattern) { unsafe { shuffled(pattern, cursor) } } else { 0 }
}
