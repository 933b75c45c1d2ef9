//! The two places that a copy moves bytes between.

use core::ptr;
use core::sync::atomic::{Ordering, compiler_fence};

/// The bytes in a cache line.
pub(crate) const LINE: usize = 64;

/// Keeps the compiler from reordering the moves before and after it. It emits no instruction.
///
/// Left alone, compilers store the end of a run before its start. Stores then go back and forth
/// between two cache lines, and take up to twice as long once the target outgrows the L1 cache.
#[inline(always)]
pub(crate) fn keep_order() {
    compiler_fence(Ordering::SeqCst);
}

/// A distance in bytes on each side of a copy.
///
/// Its arithmetic wraps. An offset that overflows belongs to a list that no slice can hold, which
/// fails its bounds check and never runs, but must not fail the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub(crate) struct Offset {
    pub source: isize,
    pub target: isize,
}

impl Offset {
    pub const ZERO: Self = Self { source: 0, target: 0 };

    /// A distance in the data and one in the packed buffer, for a pack or for an unpack.
    #[inline(always)]
    pub const fn directed(data: isize, packed: isize, packs: bool) -> Self {
        if packs {
            Self { source: data, target: packed }
        } else {
            Self { source: packed, target: data }
        }
    }

    /// The same distance on both sides.
    #[inline(always)]
    pub const fn both(bytes: usize) -> Self {
        Self { source: bytes as isize, target: bytes as isize }
    }

    #[inline(always)]
    pub const fn plus(self, other: Self) -> Self {
        Self {
            source: self.source.wrapping_add(other.source),
            target: self.target.wrapping_add(other.target),
        }
    }

    #[inline(always)]
    pub const fn times(self, factor: usize) -> Self {
        Self {
            source: self.source.wrapping_mul(factor as isize),
            target: self.target.wrapping_mul(factor as isize),
        }
    }
}

/// Where the first element of a copy comes from, and where it goes.
///
/// A cursor is *valid* for a copy if both of these hold:
/// - The selected bytes may be read at the source and written at the target, and the two sets of
///   bytes do not overlap.
/// - If the copy is told that *gaps are inert*, the same is true of all bytes that lie between
///   selected ones, and those at the target may be read as well. A kernel may then load a gap and
///   drop it, or store it back unchanged. In the packed buffer, the bytes of other tiles count as gaps.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(crate) source: *const u8,
    pub(crate) target: *mut u8,
}

impl Cursor {
    /// The cursor from `data` to `packed` if `PACK`, and else the other way.
    #[inline(always)]
    pub(crate) fn new<const PACK: bool>(data: *mut u8, packed: *mut u8) -> Self {
        if PACK {
            Self { source: data, target: packed }
        } else {
            Self { source: packed, target: data }
        }
    }

    /// The cursor that lies `offset` further on.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(self, offset: Offset) -> Self {
        Self {
            source: self.source.wrapping_offset(offset.source),
            target: self.target.wrapping_offset(offset.target),
        }
    }

    /// Copies one run, as `memcpy` does.
    ///
    /// # Safety
    ///
    /// The cursor is valid for a run of `bytes`.
    #[inline(always)]
    pub(crate) unsafe fn copy(self, bytes: usize) {
        // SAFETY: the caller vouches for both sides.
        unsafe { ptr::copy_nonoverlapping(self.source, self.target, bytes) }
    }
}
