//! The two places that a copy moves between.

use core::mem::MaybeUninit;
use core::ptr;
use core::sync::atomic::{Ordering, compiler_fence};

/// The longest run that [`Cursor::copy_fixed`] spells out.
pub(super) const MAX_FIXED: usize = 128;

/// Keeps the compiler from reordering the moves before and after it; it is no instruction.
///
/// Left alone, compilers store the end of a run before its start. Stores then go back and forth
/// between two cache lines, and take up to twice as long once the target is past the first cache.
#[inline(always)]
pub(super) fn keep_order() {
    compiler_fence(Ordering::SeqCst);
}

/// The first element of a step in the data, and its place in the packed buffer. Bytes move to
/// `packed` if `PACK`, and else from it.
///
/// A cursor is *valid* for a step if
/// - the step's elements, and its length at `packed`, may be read on the side that bytes come from
///   and written on the other, and the two sides lie apart;
/// - where gaps are inert (see `Element`), the same holds for every byte between those elements,
///   and every byte from there up to `readable_end` may be read.
#[derive(Clone, Copy)]
pub struct Cursor<const PACK: bool> {
    pub(crate) data: *mut u8,
    pub(crate) packed: *mut u8,
    /// The address at which the lent data ends, or 0.
    pub(crate) readable_end: usize,
}

/// A way to copy runs of one length. Unlike a closure, it is sure to be inlined, without which the
/// length would not be a constant.
pub(super) trait Mover: Copy {
    /// Whether the compiler knows the length.
    const IS_CONSTANT: bool;

    /// The length of a run.
    fn bytes(self) -> usize;

    /// Copies one run.
    ///
    /// # Safety
    ///
    /// The cursor is valid for it.
    unsafe fn copy<const PACK: bool>(self, cursor: Cursor<PACK>);
}

/// Copies runs whose length is a constant.
#[derive(Clone, Copy)]
pub(super) struct Constant(pub usize);

impl Mover for Constant {
    const IS_CONSTANT: bool = true;

    #[inline(always)]
    fn bytes(self) -> usize {
        self.0
    }

    #[inline(always)]
    unsafe fn copy<const PACK: bool>(self, cursor: Cursor<PACK>) {
        // SAFETY: the caller vouches for the same.
        unsafe { cursor.copy_fixed(self.0) }
    }
}

/// `count` copies of a whole plan, `extent` elements apart.
#[derive(Clone, Copy)]
pub struct Repeats {
    pub(crate) count: usize,
    pub(crate) extent: usize,
}

impl<const PACK: bool> Cursor<PACK> {
    #[inline(always)]
    pub(crate) fn new(data: *mut u8, packed: *mut u8) -> Self {
        Self { data, packed, readable_end: 0 }
    }

    /// The cursor `offset` bytes on in the data, and `before` bytes on in the buffer.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(self, offset: isize, before: usize) -> Self {
        Self {
            data: self.data.wrapping_offset(offset),
            packed: self.packed.wrapping_add(before),
            readable_end: self.readable_end,
        }
    }

    #[inline(always)]
    pub(crate) fn source(self) -> *const u8 {
        if PACK { self.data } else { self.packed }
    }

    #[inline(always)]
    pub(crate) fn target(self) -> *mut u8 {
        if PACK { self.packed } else { self.data }
    }

    /// Copies one run.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`.
    #[inline(always)]
    pub(crate) unsafe fn copy(self, bytes: usize) {
        // SAFETY: the caller vouches for both sides.
        unsafe { ptr::copy_nonoverlapping(self.source(), self.target(), bytes) }
    }

    /// Copies `bytes` of a run from `at` on, after all moves before it.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run that holds them.
    #[inline(always)]
    pub(super) unsafe fn copy_piece(self, at: usize, bytes: usize) {
        // SAFETY: the piece lies within the run.
        unsafe { self.at(at as isize, at).copy(bytes) };
        keep_order();
    }

    /// Copies a run whose length is a constant, by the fewest plain moves, in rising order.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) unsafe fn copy_fixed(self, bytes: usize) {
        // SAFETY: all moves lie within the run, since the last is no wider than the first.
        unsafe {
            // The compiler merges the moves of floats into vectors more readily than those of integers.
            match bytes {
                4 if cfg!(target_arch = "x86_64") => return self.copy_as::<f32>(),
                8 if cfg!(target_arch = "x86_64") => return self.copy_as::<f64>(),
                _ => {}
            }
            if bytes == 0 || bytes > MAX_FIXED || bytes <= 16 && bytes.is_power_of_two() {
                return self.copy(bytes);
            }
            let (width, mut at) = (if bytes < 16 { 1 << bytes.ilog2() } else { 16 }, 0);
            while at + width < bytes {
                self.copy_piece(at, width);
                at += width;
            }
            let last = (bytes - at).next_power_of_two();
            self.copy_piece(bytes - last, last);
        }
    }

    /// Copies the bytes of a `W` as one. A `MaybeUninit` keeps whatever bytes it is given.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of that size.
    #[inline(always)]
    unsafe fn copy_as<W>(self) {
        let (from, to) =
            (self.source().cast::<MaybeUninit<W>>(), self.target().cast::<MaybeUninit<W>>());
        // SAFETY: the caller vouches for both sides.
        unsafe { to.write_unaligned(from.read_unaligned()) }
    }

    /// Copies a run of `N..=2 * N` bytes by two moves, which may overlap.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`, which is at least `N`.
    #[inline(always)]
    pub(crate) unsafe fn copy_ends<const N: usize>(self, bytes: usize) {
        // SAFETY: both moves lie within the run.
        unsafe {
            self.copy_piece(0, N);
            self.copy_piece(bytes - N, N);
        }
    }
}
