//! Copying one run of adjacent bytes without a call of `memcpy`.
//!
//! A *plain move* is one load and one store of 1, 2, 4, 8 or 16 bytes. A run of another length takes
//! moves that overlap: 13 bytes are copied as bytes `0..8` and `5..13`.

use core::mem::MaybeUninit;

use super::cursor::{Cursor, Offset, keep_order};

/// The longest run of constant length that is copied by plain moves with no loop.
pub(crate) const MAX_UNROLLED: usize = 128;

/// The number of plain moves that a run takes.
#[inline(always)]
pub(crate) const fn plain_moves(bytes: usize) -> usize {
    if bytes < 16 && !bytes.is_power_of_two() { 2 } else { bytes.div_ceil(16) }
}

/// The width of one move that covers a run which would otherwise take two.
///
/// A pack may use it if the bytes after the run may be read, and if the next run overwrites the
/// excess in the packed buffer.
#[inline(always)]
pub(crate) const fn widened(bytes: usize) -> Option<usize> {
    match bytes {
        3 => Some(4),
        5..=7 => Some(8),
        9..=15 => Some(16),
        _ => None,
    }
}

/// The longest run that is copied in line by moves of `width`. `memcpy` is faster for longer ones.
pub(super) const fn max_inline(width: usize) -> usize {
    32 * width
}

/// The length of the runs that a kernel copies. Its type tells the compiler which moves they take.
pub(crate) trait RunLength: Copy {
    /// Whether the compiler knows the exact length.
    const IS_CONSTANT: bool;

    /// The length in bytes, which is not 0.
    fn bytes(self) -> usize;

    /// Copies one run.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the run.
    unsafe fn copy(self, cursor: Cursor);
}

/// A length that is a constant once the kernel is inlined.
#[derive(Clone, Copy)]
pub(crate) struct ConstantLength(pub usize);

impl RunLength for ConstantLength {
    const IS_CONSTANT: bool = true;

    #[inline(always)]
    fn bytes(self) -> usize {
        self.0
    }

    #[inline(always)]
    unsafe fn copy(self, cursor: Cursor) {
        // SAFETY: the caller vouches for the run.
        unsafe { cursor.copy_constant(self.0) }
    }
}

impl Cursor {
    /// Copies `bytes` of a run from `start` on, after all moves that came before.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run that holds those bytes.
    #[inline(always)]
    pub(super) unsafe fn copy_part(self, start: usize, bytes: usize) {
        // SAFETY: the bytes lie within the run.
        unsafe { self.at(Offset::both(start)).copy(bytes) };
        keep_order();
    }

    /// Copies a run whose length is a constant by the fewest plain moves, in rising order.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) unsafe fn copy_constant(self, bytes: usize) {
        // SAFETY: all moves lie within the run, since the last is no wider than the first.
        unsafe {
            // The compiler merges moves of floats into vectors more readily than moves of integers.
            match bytes {
                4 if cfg!(target_arch = "x86_64") => return self.copy_as::<f32>(),
                8 if cfg!(target_arch = "x86_64") => return self.copy_as::<f64>(),
                _ => {}
            }
            if bytes == 0 || bytes > MAX_UNROLLED || bytes <= 16 && bytes.is_power_of_two() {
                return self.copy(bytes);
            }
            let (width, mut start) = (if bytes < 16 { 1 << bytes.ilog2() } else { 16 }, 0);
            while start + width < bytes {
                self.copy_part(start, width);
                start += width;
            }
            let last = (bytes - start).next_power_of_two();
            self.copy_part(bytes - last, last);
        }
    }

    /// Copies the bytes of a `W` in one move. A `MaybeUninit` keeps whatever bytes it is given.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of that size.
    #[inline(always)]
    unsafe fn copy_as<W>(self) {
        let source = self.source.cast::<MaybeUninit<W>>();
        // SAFETY: the caller vouches for both sides.
        unsafe { self.target.cast::<MaybeUninit<W>>().write_unaligned(source.read_unaligned()) }
    }

    /// Copies a run of `N..=2 * N` bytes by two moves, which may overlap.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`, which is at least `N`.
    #[inline(always)]
    pub(super) unsafe fn copy_ends<const N: usize>(self, bytes: usize) {
        // SAFETY: both moves lie within the run.
        unsafe {
            self.copy_part(0, N);
            self.copy_part(bytes - N, N);
        }
    }

    /// Copies a run whose length is known only at run time, by moves of at most `WIDTH` bytes.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`, which is not 0. `WIDTH` is 16 or 32.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn copy_any<const WIDTH: usize>(self, bytes: usize) {
        // SAFETY: each arm has the length that its moves need.
        unsafe {
            if bytes > 2 * WIDTH {
                self.copy_long_or_call::<WIDTH>(bytes);
            } else if WIDTH >= 32 && bytes >= 32 {
                self.copy_ends::<WIDTH>(bytes);
            } else if bytes >= 16 {
                self.copy_ends::<16>(bytes);
            } else if bytes >= 8 {
                self.copy_ends::<8>(bytes);
            } else if bytes >= 4 {
                self.copy_ends::<4>(bytes);
            } else {
                self.copy_part(bytes / 2, 1);
                self.copy_ends::<1>(bytes);
            }
        }
    }

    /// Copies a run by a loop of moves of `WIDTH` bytes. All stores but the first and the last are
    /// aligned.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`, which is at least `WIDTH`.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn copy_long<const WIDTH: usize>(self, bytes: usize) {
        // SAFETY: every move ends at `bytes` or before.
        unsafe {
            self.copy_part(0, WIDTH);
            let (mut start, last) = (WIDTH - self.target.addr() % WIDTH, bytes - WIDTH);
            while start + WIDTH < last {
                self.copy_part(start, WIDTH);
                self.copy_part(start + WIDTH, WIDTH);
                start += 2 * WIDTH;
            }
            if start < last {
                self.copy_part(start, WIDTH);
            }
            self.copy_part(last, WIDTH);
        }
    }

    /// Like [`copy_long`](Self::copy_long), but leaves the longest runs to `memcpy`.
    ///
    /// # Safety
    ///
    /// As for `copy_long`.
    #[inline(always)]
    pub(super) unsafe fn copy_long_or_call<const WIDTH: usize>(self, bytes: usize) {
        // SAFETY: both ways copy just the run.
        unsafe {
            if bytes > max_inline(WIDTH) {
                self.copy(bytes)
            } else {
                self.copy_long::<WIDTH>(bytes)
            }
        }
    }
}
