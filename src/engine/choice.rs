//! Choosing the kernel for a step.
//!
//! Sizes wrap here. One that does belongs to a plan that no slice can hold, which fails its bounds
//! check and never runs, and must not fail the build.

use typerec_core::plan::{Column, Kind, Part, Step};

use super::shuffle::Pattern;
use super::tiles::Tiles;

/// The bytes of a cache line.
pub(super) const LINE: usize = 64;
/// The bytes of a large first-level cache.
const FIRST_CACHE: usize = 48 << 10;
/// The bytes of a page, and the pages that a TLB holds.
pub(super) const PAGE: usize = 4096;
const TLB_PAGES: usize = 2048;
/// The widest span in which prefetching pays. Past it, that only takes page walks from the copies.
const MAX_PREFETCHED_SPAN: usize = 2 * TLB_PAGES * PAGE;

/// What the kernels must know of the elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Element {
    /// The size in bytes, which is not 0.
    pub size: usize,
    /// Whether a kernel may load the bytes between selected elements and drop them, or store them
    /// back unchanged. That holds in a slice of `T: Copy`, which has no `UnsafeCell`.
    pub gaps_are_inert: bool,
    /// Whether the plan may touch more pages than a TLB holds.
    pub outgrows_tlb: bool,
}

impl Element {
    /// An element of a slice of `T`.
    pub const fn of<T: Copy>() -> Self {
        Self::new(size_of::<T>(), true)
    }

    #[inline(always)]
    pub const fn new(size: usize, gaps_are_inert: bool) -> Self {
        Self { size, gaps_are_inert, outgrows_tlb: false }
    }

    /// The same, as an element of the plan with this root.
    #[inline(always)]
    pub const fn under(self, root: Step<'_>) -> Self {
        let span = self.bytes((root.highest() - root.lowest()) as u64);
        let touched = root.runs().saturating_add((self.bytes(root.len()) / PAGE) as u64);
        let outgrows_tlb = touched >= TLB_PAGES as u64 && span / PAGE >= TLB_PAGES;
        Self { outgrows_tlb, ..self }
    }

    /// The size of `count` elements.
    #[inline(always)]
    pub const fn bytes(self, count: u64) -> usize {
        (count as usize).wrapping_mul(self.size)
    }

    /// An offset in bytes.
    #[inline(always)]
    pub const fn offset(self, offset: i64) -> isize {
        (offset as isize).wrapping_mul(self.size as isize)
    }

    /// The one move that packs a run which would take two, if the bytes after it may be read.
    #[inline(always)]
    pub(super) const fn widened(self, bytes: usize) -> Option<usize> {
        match bytes {
            _ if !self.gaps_are_inert => None,
            3 => Some(4),
            5..=7 => Some(8),
            9..=15 => Some(16),
            _ => None,
        }
    }
}

/// The plain moves, of at most 16 bytes, that a run takes.
#[inline(always)]
pub(super) const fn moves(bytes: usize) -> usize {
    if bytes < 16 && !bytes.is_power_of_two() { 2 } else { bytes.div_ceil(16) }
}

/// `count` copies of something that packs to `bytes`, `stride` bytes apart.
#[derive(Clone, Copy)]
pub(super) struct Strided {
    pub count: usize,
    pub stride: isize,
    pub bytes: usize,
}

impl Strided {
    #[inline(always)]
    pub const fn of(step: Step<'_>, element: Element) -> Self {
        Self {
            count: step.count() as usize,
            stride: element.offset(step.stride()),
            bytes: element.bytes(step.child().len()),
        }
    }
}

/// The entries `start..end` of a table or of buckets, whose child packs to `bytes`.
#[derive(Clone, Copy)]
pub(super) struct Listed<'a> {
    pub start: usize,
    pub end: usize,
    pub offsets: Column<'a>,
    /// Only buckets have these.
    pub ends: Column<'a>,
    /// The bytes that an offset counts, and those that are added to it.
    pub size: usize,
    pub bias: isize,
    pub bytes: usize,
    /// The offset of the byte after the highest element.
    pub reach: isize,
    /// Whether the entries miss the first cache, in an order that the processor can't foresee.
    pub is_scattered: bool,
}

impl<'a> Listed<'a> {
    #[inline(always)]
    pub const fn of(step: Step<'a>, element: Element) -> Self {
        let (offsets, strided) = (step.offsets(), Strided::of(step, element));
        Self {
            start: 0,
            end: strided.count,
            offsets,
            ends: if matches!(step.kind(), Kind::Buckets) { step.ends() } else { offsets },
            size: element.size,
            bias: element.offset(step.bias()),
            bytes: strided.bytes,
            reach: element.offset(step.highest().wrapping_add(1)),
            is_scattered: is_scattered(step, element),
        }
    }
}

/// Judges a table by its size, and by whether its first entries jump about.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
const fn is_scattered(step: Step<'_>, element: Element) -> bool {
    const SAMPLE: u64 = 8;
    let span = element.bytes((step.highest() - step.lowest()) as u64);
    if span <= FIRST_CACHE
        || span > MAX_PREFETCHED_SPAN
        || step.count() <= (FIRST_CACHE / LINE) as u64
    {
        return false;
    }
    let (offsets, mut jumps, mut i) = (step.offsets(), 0, 0);
    while i < SAMPLE {
        jumps += (element.bytes(offsets.get(i).abs_diff(offsets.get(i + 1))) > LINE) as u64;
        i += 1;
    }
    2 * jumps > SAMPLE
}

/// Whether the two sides of a plan outgrow the first cache. The order of stores then matters more
/// than merging them does.
#[inline(always)]
pub(super) const fn is_streamed(len: u64, element: Element) -> bool {
    element.bytes(len) >= FIRST_CACHE / 4
}

/// How a step is copied, where no shuffle does it.
#[derive(Clone, Copy)]
pub(super) enum Kernel {
    /// One run.
    Run,
    /// A loop of runs.
    StridedRuns,
    /// A loop of other steps.
    StridedSteps,
    /// Loops that transpose.
    Tiles,
    /// A table of runs.
    ListedRuns,
    /// A table of other steps.
    ListedSteps,
    /// Runs of varying length.
    RaggedRuns,
    /// Loops of varying length.
    RaggedSteps,
    /// Different steps.
    Sequence,
}

impl Kernel {
    #[inline(always)]
    pub const fn of(step: Step<'_>, element: Element, pack: bool) -> Self {
        match Self::by_shape(step) {
            Self::StridedSteps if Tiles::of(step, element, pack).is_some() => Self::Tiles,
            kernel => kernel,
        }
    }

    /// The kernel for elements of any size, which is never [`Tiles`](Self::Tiles).
    #[inline(always)]
    pub const fn by_shape(step: Step<'_>) -> Self {
        match step.kind() {
            Kind::Run => Self::Run,
            Kind::Loop if step.child().is_run() => Self::StridedRuns,
            Kind::Loop => Self::StridedSteps,
            Kind::Table if step.child().is_run() => Self::ListedRuns,
            Kind::Table => Self::ListedSteps,
            Kind::Buckets if step.stride() == 1 && step.child().len() == 1 => Self::RaggedRuns,
            Kind::Buckets => Self::RaggedSteps,
            Kind::Sequence => Self::Sequence,
        }
    }
}

/// What a shuffle would have to copy for a step.
#[inline(always)]
pub(super) const fn pattern(step: Step<'_>, element: Element) -> Pattern<'_> {
    if matches!(step.kind(), Kind::Loop) {
        let Strided { count, stride, .. } = Strided::of(step, element);
        Pattern { body: step.child(), stride, count, element }
    } else {
        Pattern { body: step, stride: 0, count: 1, element }
    }
}

/// The bytes to move for the run that is a part of a step. In a sequence, a wider move may
/// pack it, if that stays within the sequence on both sides: later parts overwrite the excess.
#[inline(always)]
pub(super) const fn move_of_part(
    step: Step<'_>,
    part: Part<'_>,
    element: Element,
    pack: bool,
) -> usize {
    let is_ragged =
        matches!(step.kind(), Kind::Buckets) && step.stride() == 1 && part.step.len() == 1;
    let bytes = element.bytes(if is_ragged { part.copies } else { part.step.len() });
    let Some(width) = element.widened(bytes) else { return bytes };
    let in_buffer = element.bytes(step.len() - part.before);
    let in_data = element.bytes((step.highest() - part.offset) as u64 + 1);
    let may_widen = pack && (is_ragged || matches!(step.kind(), Kind::Sequence));
    if may_widen && width <= in_buffer && width <= in_data { width } else { bytes }
}
