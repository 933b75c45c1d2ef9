//! Byte shuffles, for short runs that lie close together.
//!
//! A few repetitions of a loop's body make a *period*, whose runs are dealt, in packed order, into
//! *windows*. A window spans at most one vector on each side, and takes one load, one permutation
//! and one store. Windows run in packed order, so the last of repeated displacements still wins.

use typerec_core::plan::Step;

use super::choice::{Element, moves};
use super::{Cursor, InstructionSet, if_x86};

/// The most windows in a period.
const MAX_WINDOWS: usize = 8;
/// The most runs in a body.
const MAX_RUNS: usize = 96;
/// The bytes of the widest vector.
const MAX_WIDTH: usize = 64;
/// In a control, a byte of the target that is not selected.
const UNSELECTED: u8 = 0xff;
/// What calling a kernel costs, in plain moves.
const CALL_COST: usize = 20;

/// What a shuffle is asked to copy: repetitions of `body`, `stride` bytes apart.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub body: Step<'a>,
    pub stride: isize,
    /// The number of repetitions; `usize::MAX` if it is known only at run time.
    pub count: usize,
    pub element: Element,
}

/// One load, permutation and store.
#[derive(Clone, Copy)]
#[repr(C, align(32))]
pub(super) struct Window {
    /// For each byte of the target, its place in the source.
    pub control: [u8; MAX_WIDTH],
    /// Where the vectors start, from the start of the period.
    pub source: isize,
    pub target: isize,
    /// A bit for each selected byte.
    pub loaded: u64,
    pub stored: u64,
}

/// The windows of one period, for one instruction set and one direction.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "other targets have no kernel that reads this")]
pub(super) struct Shuffle {
    windows: [Window; MAX_WINDOWS],
    window_count: usize,
    /// The repetitions in a period.
    pub period: usize,
    /// The bytes from one repetition to the next.
    pub source_stride: isize,
    pub target_stride: isize,
    /// The bytes from one period to the next.
    pub source_step: isize,
    pub target_step: isize,
    /// The repetitions that must follow a period, for its unmasked vectors to stay inside the loop.
    margin: usize,
    /// The fewest repetitions for which this is possible, and faster than plain moves.
    pub least_count: usize,
    pub set: InstructionSet,
}

/// A shuffle that is kept for later calls.
#[cfg(feature = "alloc")]
pub(super) type Kept = alloc::boxed::Box<Shuffle>;
#[cfg(not(feature = "alloc"))]
pub(super) type Kept = &'static Shuffle;

/// The runs of a body, as offsets and lengths in bytes.
#[derive(Clone, Copy)]
pub(super) struct Runs {
    runs: [(isize, isize); MAX_RUNS],
    count: usize,
    moves: usize,
}

impl Runs {
    /// The runs of the body of a pattern, unless it is clear that no shuffle suits it.
    pub const fn of(pattern: Pattern<'_>) -> Option<Self> {
        let mut runs = Self { runs: [(0, 0); MAX_RUNS], count: 0, moves: 0 };
        let suits = pattern.may_suit()
            && runs.add(pattern.body, 0, pattern.element.size as isize)
            && runs.moves.saturating_mul(pattern.count) > CALL_COST;
        if suits { Some(runs) } else { None }
    }

    /// Adds the runs of a step, unless they are too many.
    const fn add(&mut self, step: Step<'_>, offset: isize, size: isize) -> bool {
        if step.is_run() {
            return self.add_run(offset, step.len() as isize * size);
        }
        let mut i = 0;
        while i < step.count() {
            let (part, mut copy) = (step.part(i), 0);
            while copy < part.copies {
                let within = part.offset + copy as i64 * step.stride();
                if !self.add(part.step, offset + within as isize * size, size) {
                    return false;
                }
                copy += 1;
            }
            i += 1;
        }
        true
    }

    const fn add_run(&mut self, offset: isize, bytes: isize) -> bool {
        if self.count > 0 {
            let last = &mut self.runs[self.count - 1];
            if last.0 + last.1 == offset {
                self.moves = self.moves - moves(last.1 as usize) + moves((last.1 + bytes) as usize);
                last.1 += bytes;
                return true;
            }
        }
        if self.count == MAX_RUNS {
            return false;
        }
        self.runs[self.count] = (offset, bytes);
        self.count += 1;
        self.moves += moves(bytes as usize);
        true
    }
}

/// The bytes of one window: `low..high` holds them in the data, and they are `start..end` packed.
#[derive(Clone, Copy)]
struct Span {
    low: isize,
    high: isize,
    start: isize,
    end: isize,
}

/// The windows of the repetitions so far.
#[derive(Clone, Copy)]
struct Spans {
    spans: [Span; MAX_WINDOWS],
    count: usize,
    repetitions: usize,
}

impl Spans {
    const NONE: Self = Self {
        spans: [Span { low: 0, high: 0, start: 0, end: 0 }; MAX_WINDOWS],
        count: 0,
        repetitions: 0,
    };

    /// Deals out one more repetition, unless that takes more than `most` windows.
    const fn extend(&mut self, runs: &Runs, stride: isize, width: isize, most: usize) -> bool {
        let (base, mut i) = (self.repetitions as isize * stride, 0);
        while i < runs.count {
            let (mut at, end) = (base + runs.runs[i].0, base + runs.runs[i].0 + runs.runs[i].1);
            while at < end {
                let mut packed = 0;
                if self.count > 0 {
                    let span = &mut self.spans[self.count - 1];
                    let low = if at < span.low { at } else { span.low };
                    let (in_data, in_buffer) = (low + width - at, span.start + width - span.end);
                    let room = if in_data < in_buffer { in_data } else { in_buffer };
                    if room > 0 && span.high - low <= width {
                        let taken = if end - at < room { end - at } else { room };
                        (span.low, span.end, at) = (low, span.end + taken, at + taken);
                        if at > span.high {
                            span.high = at;
                        }
                        continue;
                    }
                    packed = span.end;
                }
                if self.count == most {
                    return false;
                }
                self.spans[self.count] = Span { low: at, high: at, start: packed, end: packed };
                self.count += 1;
            }
            i += 1;
        }
        self.repetitions += 1;
        true
    }

    /// Whether the vectors lie apart in the data. A blend that loads what the one before it has just
    /// stored in part would wait for that store.
    const fn are_apart(&self, stride: isize, width: isize) -> bool {
        let mut i = 1;
        while i < self.count && self.spans[i - 1].low + width <= self.spans[i].low {
            i += 1;
        }
        let next = self.spans[0].low + self.repetitions as isize * stride;
        i == self.count && self.spans[i - 1].low + width <= next
    }
}

impl Pattern<'_> {
    /// A quick test, which most patterns that no shuffle suits fail.
    #[inline]
    pub const fn may_suit(&self) -> bool {
        let (body, size) = (self.body, self.element.size as u128);
        let bytes = body.len() as u128 * size;
        let span = (body.highest() - body.lowest()) as u128 * size;
        let is_small = bytes > 0 && bytes <= (MAX_WINDOWS * MAX_WIDTH) as u128;
        let is_near = span < 1 << 20 && self.stride.unsigned_abs() < 1 << 20;
        // A window must stand for several moves, so runs are short and share a vector.
        let is_close = self.stride.unsigned_abs() < MAX_WIDTH / 2 || !body.is_run();
        let has_work = bytes * self.count as u128 > CALL_COST as u128;
        if_x86!({ is_small && is_near && is_close && has_work } else {
            let _ = (is_small, is_near, is_close, has_work);
            false
        })
    }
}

impl Shuffle {
    /// The shuffle for a pattern, if there is one that beats plain moves.
    pub const fn new(
        pattern: Pattern<'_>,
        runs: Option<&Runs>,
        set: InstructionSet,
        pack: bool,
    ) -> Option<Self> {
        let Some(runs) = runs else { return None };
        // The cost of a window is in quarters of a plain move.
        let (width, cost) = match (set, pack) {
            (InstructionSet::Portable, _) => return None,
            (InstructionSet::Ssse3, true) => (16, 8),
            (InstructionSet::Ssse3, false) => (16, 11),
            (InstructionSet::Avx2, true) => (32, 15),
            (InstructionSet::Avx2, false) => (32, 17),
            (InstructionSet::Avx512, _) => (64, 24),
        };
        let is_masked = matches!(set, InstructionSet::Avx512);
        let may_overreach = pattern.element.gaps_are_inert && pattern.stride > 0;
        let bytes = pattern.body.len() as isize * pattern.element.size as isize;
        let full_windows_win = 4 * runs.moves * width as usize > cost * bytes as usize;
        if !(is_masked || may_overreach) || !full_windows_win {
            return None;
        }
        let spans = best_period(runs, &pattern, width, !is_masked && !pack);
        let (period, plain) = (spans.repetitions, 4 * runs.moves * spans.repetitions);
        if plain <= cost * spans.count {
            return None;
        }
        let margin = if is_masked { 0 } else { margin(&spans, &pattern, width) };
        let periods = (4 * CALL_COST).div_ceil(plain - cost * spans.count);
        let least_count = periods * period + margin;
        if least_count > pattern.count {
            return None;
        }
        let (source_stride, target_stride) =
            if pack { (pattern.stride, bytes) } else { (bytes, pattern.stride) };
        Some(Self {
            windows: windows(&spans, runs, pattern.stride, pack),
            window_count: spans.count,
            period,
            source_stride,
            target_stride,
            source_step: source_stride * period as isize,
            target_step: target_stride * period as isize,
            margin,
            least_count,
            set,
        })
    }

    /// The shuffle of the best set up to `most` that has one.
    #[inline]
    pub fn best(pattern: Pattern<'_>, most: InstructionSet, pack: bool) -> Option<Self> {
        let runs = Runs::of(pattern)?;
        let sets = InstructionSet::ALL.into_iter().rev();
        sets.filter(|&set| set <= most).find_map(|set| Self::new(pattern, Some(&runs), set, pack))
    }

    #[inline(always)]
    #[allow(dead_code, reason = "other targets have no kernel that reads this")]
    pub fn windows(&self) -> &[Window] {
        &self.windows[..self.window_count.min(MAX_WINDOWS)]
    }

    /// Copies the first of `count` repetitions, and gives their number. The rest must follow.
    ///
    /// # Safety
    ///
    /// The processor has the set, and `PACK` is the direction, that this was made for. The cursor
    /// is valid for `count` repetitions of the pattern.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn copy<const PACK: bool>(&self, count: usize, cursor: Cursor<PACK>) -> usize {
        if count < self.least_count {
            return 0;
        }
        if_x86!({
            use super::x86::shuffle::{avx2, avx512, ssse3};
            let (source, target) = (cursor.source(), cursor.target());
            if self.set == InstructionSet::Avx512 {
                // SAFETY: `least_count` is at least a period.
                unsafe { avx512(self, count, source, target) };
                return count;
            }
            let end = count - self.margin - self.period + 1;
            let kernel = if self.set == InstructionSet::Avx2 { avx2::<PACK> } else { ssse3::<PACK> };
            // SAFETY: gaps are inert, and by the margin every vector lies within the loop. What a
            // store leaves after its bytes in the buffer is overwritten by later ones.
            unsafe { kernel(self, end, source, target) }
        } else {
            let _ = cursor;
            0
        })
    }
}

/// The period with the most repetitions for each window. More windows must gain an eighth.
const fn best_period(runs: &Runs, pattern: &Pattern<'_>, width: isize, blends: bool) -> Spans {
    let (mut spans, mut best, mut most) = (Spans::NONE, Spans::NONE, MAX_WINDOWS);
    while spans.repetitions < pattern.count && spans.extend(runs, pattern.stride, width, most) {
        let (ours, theirs) = (spans.repetitions * best.count, best.repetitions * spans.count);
        let is_better = best.count == 0 || best.count == spans.count || 8 * ours > 9 * theirs;
        if is_better && (!blends || spans.are_apart(pattern.stride, width)) {
            best = spans;
            if best.repetitions >= 8 * best.count {
                most = best.count;
            }
        }
    }
    best
}

/// The repetitions that cover what the vectors of a period reach past it, on both sides.
const fn margin(spans: &Spans, pattern: &Pattern<'_>, width: isize) -> usize {
    let bytes = pattern.body.len() as usize * pattern.element.size;
    let in_data = (width as usize - 1).div_ceil(pattern.stride as usize);
    let last = spans.spans[spans.count - 1];
    let in_buffer = ((last.start + width - last.end) as usize).div_ceil(bytes);
    if in_data > in_buffer { in_data } else { in_buffer }
}

const fn windows(spans: &Spans, runs: &Runs, stride: isize, pack: bool) -> [Window; MAX_WINDOWS] {
    let blank =
        Window { control: [UNSELECTED; MAX_WIDTH], source: 0, target: 0, loaded: 0, stored: 0 };
    let mut windows = [blank; MAX_WINDOWS];
    let (mut base, mut run, mut within, mut i) = (0, 0, 0, 0);
    while i < spans.count {
        let (span, window) = (spans.spans[i], &mut windows[i]);
        (window.source, window.target) =
            if pack { (span.low, span.start) } else { (span.start, span.low) };
        let (mut packed, bytes) = (0, span.end - span.start);
        while packed < bytes {
            let data = base + runs.runs[run].0 + within - span.low;
            let (from, to) = if pack { (data, packed) } else { (packed, data) };
            window.control[to as usize] = from as u8;
            window.loaded |= 1 << from;
            window.stored |= 1 << to;
            (packed, within) = (packed + 1, within + 1);
            if within == runs.runs[run].1 {
                (run, within) = (run + 1, 0);
                if run == runs.count {
                    (run, base) = (0, base + stride);
                }
            }
        }
        i += 1;
    }
    windows
}
