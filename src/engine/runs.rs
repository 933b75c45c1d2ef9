//! Runs that are longer than a few moves, or of varying length. Copying them in line spares a call
//! of `memcpy` for each.

use super::choice::{Listed, Strided};
use super::cursor::MAX_FIXED;
use super::tables::{by_width, for_each_bucket};
use super::{Cursor, InstructionSet, if_x86};

/// The longest run that is copied in line by moves of `width`. `memcpy` has better means for longer ones.
const fn max_inline(width: usize) -> usize {
    32 * width
}

/// Copies a run of any length but 0, by moves of at most `WIDTH` bytes.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline(always)]
pub(super) unsafe fn copy_any<const WIDTH: usize, const PACK: bool>(
    cursor: Cursor<PACK>,
    bytes: usize,
) {
    // SAFETY: each arm has the length that its moves need.
    unsafe {
        if bytes > 2 * WIDTH {
            copy_long_or_call::<WIDTH, PACK>(cursor, bytes);
        } else if WIDTH >= 32 && bytes >= 32 {
            cursor.copy_ends::<WIDTH>(bytes);
        } else if bytes >= 16 {
            cursor.copy_ends::<16>(bytes);
        } else if bytes >= 8 {
            cursor.copy_ends::<8>(bytes);
        } else if bytes >= 4 {
            cursor.copy_ends::<4>(bytes);
        } else {
            cursor.copy_piece(bytes / 2, 1);
            cursor.copy_ends::<1>(bytes);
        }
    }
}

/// Copies a run of at least `WIDTH` bytes. All stores but the first and last are aligned.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline(always)]
pub(super) unsafe fn copy_long<const WIDTH: usize, const PACK: bool>(
    cursor: Cursor<PACK>,
    bytes: usize,
) {
    // SAFETY: every move ends at `bytes` or before.
    unsafe {
        cursor.copy_piece(0, WIDTH);
        let (mut at, last) = (WIDTH - cursor.target().addr() % WIDTH, bytes - WIDTH);
        while at + WIDTH < last {
            cursor.copy_piece(at, WIDTH);
            cursor.copy_piece(at + WIDTH, WIDTH);
            at += 2 * WIDTH;
        }
        if at < last {
            cursor.copy_piece(at, WIDTH);
        }
        cursor.copy_piece(last, WIDTH);
    }
}

/// Like [`copy_long`], but leaves the longest runs to `memcpy`.
///
/// # Safety
///
/// The cursor is valid for the run.
#[inline(always)]
pub(super) unsafe fn copy_long_or_call<const WIDTH: usize, const PACK: bool>(
    cursor: Cursor<PACK>,
    bytes: usize,
) {
    // SAFETY: both ways copy just the run.
    unsafe {
        if bytes > max_inline(WIDTH) {
            cursor.copy(bytes)
        } else {
            copy_long::<WIDTH, PACK>(cursor, bytes)
        }
    }
}

/// Copies a run of any length but 0.
///
/// # Safety
///
/// The cursor is valid for the run.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn copy_one<const PACK: bool>(cursor: Cursor<PACK>, bytes: usize) {
    let once = Strided { count: 1, stride: 0, bytes };
    // SAFETY: each way copies just the run, and has the length that it needs.
    unsafe {
        if bytes <= 64 {
            copy_any::<16, PACK>(cursor, bytes);
        } else if once.has_wide_moves() {
            once.copy_wide(cursor);
        } else {
            cursor.copy(bytes);
        }
    }
}

impl Strided {
    /// Whether the runs of this loop are worth a call of [`copy_wide`](Self::copy_wide).
    #[inline(always)]
    pub fn has_wide_moves(self) -> bool {
        let is_long = self.bytes > MAX_FIXED || self.count.saturating_mul(self.bytes) >= 512;
        let least = if self.bytes <= max_inline(32) {
            InstructionSet::Avx2
        } else {
            InstructionSet::Avx512
        };
        is_long && self.bytes <= max_inline(64) && InstructionSet::current() >= least
    }

    /// Copies runs by moves of 32 or 64 bytes.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the loop, whose runs have more than 64 bytes, and
    /// [`has_wide_moves`](Self::has_wide_moves) held.
    #[inline(always)]
    pub unsafe fn copy_wide<const PACK: bool>(self, cursor: Cursor<PACK>) {
        if_x86!({
            use super::x86::runs::{strided_avx2, strided_avx512};
            let Self { count, stride, bytes } = self;
            // SAFETY: the processor has the set.
            unsafe {
                if bytes > 128 && InstructionSet::current() == InstructionSet::Avx512 {
                    strided_avx512::<PACK>(count, stride, bytes, cursor.data, cursor.packed);
                } else {
                    strided_avx2::<PACK>(count, stride, bytes, cursor.data, cursor.packed);
                }
            }
        } else {
            // SAFETY: each copy is a run.
            self.for_each(cursor, |cursor| unsafe { cursor.copy(self.bytes) });
        });
    }
}

/// Copies runs of varying length.
///
/// # Safety
///
/// The cursor is valid for the buckets of `listed`, whose columns have `BITS`.
#[inline]
unsafe fn ragged<const BITS: usize, const PACK: bool>(listed: &Listed<'_>, cursor: Cursor<PACK>) {
    // SAFETY: the processor has the set, and each bucket is a run.
    unsafe {
        match InstructionSet::current() {
            InstructionSet::Avx512 => {
                if_x86!({ super::x86::runs::ragged_avx512::<BITS, PACK>(listed, cursor) } else {})
            }
            InstructionSet::Avx2 => {
                if_x86!({ super::x86::runs::ragged_avx2::<BITS, PACK>(listed, cursor) } else {})
            }
            _ => for_each_bucket::<BITS, PACK>(*listed, cursor, |cursor, copies| {
                copy_any::<16, PACK>(cursor, copies * listed.bytes);
            }),
        }
    }
}

/// Copies runs of varying length.
///
/// # Safety
///
/// The cursor is valid for the buckets of `listed`.
#[inline(always)]
pub(super) unsafe fn copy_ragged<const PACK: bool>(listed: &Listed<'_>, cursor: Cursor<PACK>) {
    // SAFETY: the width is that of the columns.
    unsafe { by_width!(listed, ragged(listed, cursor)) }
}
