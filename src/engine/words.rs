//! Loops of words that SSE2, which every x86-64 has, copies by fewer stores.
//!
//! A compiler vectorizes some of these by itself, but not once it has unrolled a short one.

use typerec_core::plan::{Kind, Step};

use super::choice::{Element, Strided};
use super::cursor::MAX_FIXED;
use super::{Cursor, if_x86};

/// Below this many runs, or this many bytes, plain moves at any stride are as fast.
const FEWEST_GATHERED: usize = 16;
const FEWEST_GATHERED_BYTES: usize = 128;

/// The loops that have a kernel.
#[derive(Clone, Copy)]
pub(super) enum Words {
    /// Packing every other word of 4 bytes.
    Alternate,
    /// Adjacent words of 4 or 8 bytes, in falling order.
    Reversed,
    /// Packing words of 2, 4 or 8 bytes.
    Gathered,
    /// Packing runs of an odd number of words of 8 bytes, so that two runs fill whole vectors.
    Paired,
}

impl Words {
    #[inline(always)]
    const fn of(strided: Strided, element: Element, pack: bool) -> Option<Self> {
        let is_long = strided.count >= FEWEST_GATHERED
            && strided.count.saturating_mul(strided.bytes) >= FEWEST_GATHERED_BYTES;
        match Self::by_stride(strided, element, pack) {
            Some(Self::Gathered | Self::Paired) if !is_long => None,
            words => words,
        }
    }

    /// The kernel for a loop of any count.
    #[inline(always)]
    const fn by_stride(strided: Strided, element: Element, pack: bool) -> Option<Self> {
        match (strided.stride, strided.bytes) {
            (8, 4) if pack && element.gaps_are_inert => Some(Self::Alternate),
            (-4, 4) | (-8, 8) => Some(Self::Reversed),
            // The compiler vectorizes these well.
            (0, _) | (-4..=4, 2) => None,
            (_, 2 | 4 | 8) if pack => Some(Self::Gathered),
            (_, bytes @ ..MAX_FIXED) if pack && bytes % 16 == 8 => Some(Self::Paired),
            _ => None,
        }
    }

    /// Whether these kernels or plain moves, inlined, copy a step faster than a shuffle does.
    pub const fn beat_shuffles(step: Step<'_>, element: Element, pack: bool) -> bool {
        if !matches!(step.kind(), Kind::Loop) {
            return false;
        }
        let is_nest = matches!(step.child().kind(), Kind::Loop);
        let inner = if is_nest { step.child() } else { step };
        let strided = Strided::of(inner, element);
        inner.child().is_run()
            && match Self::of(strided, element, pack) {
                Some(Self::Alternate) => !is_nest,
                Some(Self::Reversed) => strided.count >= 4,
                // The compiler loads a repeated word once, and unpacks only its last copy.
                _ => strided.stride == 0 && matches!(strided.bytes, 4 | 8),
            }
    }
}

impl Strided {
    /// Copies the first runs of a loop if they are words with a kernel, and gives their number.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the loop.
    #[inline(always)]
    pub unsafe fn copy_words<const PACK: bool>(
        self,
        element: Element,
        cursor: Cursor<PACK>,
    ) -> usize {
        // SAFETY: the caller vouches for the loop, and the kernel is its own.
        unsafe { self.copy_by(Words::of(self, element, PACK), cursor) }
    }

    /// Copies a loop of runs whose count is known only at run time, unless they have no kernel.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the loop.
    #[inline(always)]
    pub unsafe fn copy_bucket<const PACK: bool>(
        self,
        element: Element,
        cursor: Cursor<PACK>,
    ) -> bool {
        let words = Words::by_stride(self, element, PACK);
        if words.is_some() {
            // SAFETY: as in `copy_words`, and each of the rest is a run.
            unsafe {
                let (rest, cursor) = self.skip(self.copy_by(words, cursor), cursor);
                rest.for_each(
                    cursor,
                    #[inline(always)]
                    |at| at.copy_fixed(self.bytes),
                );
            }
        }
        words.is_some()
    }

    /// Like [`copy_words`](Self::copy_words), by a kernel that [`Words::by_stride`] gave.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn copy_by<const PACK: bool>(self, words: Option<Words>, cursor: Cursor<PACK>) -> usize {
        if_x86!({
            use super::x86::words as kernels;
            let Self { stride, bytes, .. } = self;
            macro_rules! groups {
                ($runs:expr, $size:expr, $kernel:ident($($argument:expr),*)) => {{
                    let (runs, cursor) = $runs;
                    runs.in_groups($size, cursor, #[inline(always)] |at| {
                        // SAFETY: the group lies in the loop. `Words::by_stride` saw to the direction,
                        // the stride and the length that the kernel needs, and to the gaps it reads.
                        unsafe { kernels::$kernel(at, $($argument),*) }
                    })
                }};
            }
            match words {
                Some(Words::Alternate) => groups!((self, cursor), 8, pack_eight_alternate()),
                Some(Words::Gathered) => groups!((self, cursor), 4, pack_four(stride, bytes)),
                Some(Words::Paired) => groups!((self, cursor), 2, pack_pair(stride, bytes)),
                Some(Words::Reversed) => {
                    let done = groups!((self, cursor), 64 / bytes, reverse_four(bytes));
                    done + groups!(self.skip(done, cursor), 16 / bytes, reverse_one(bytes))
                }
                None => 0,
            }
        } else {
            let _ = (words, cursor);
            0
        })
    }

    /// Calls `body` at each whole group of `size` copies, and gives the copies in them.
    #[allow(dead_code, reason = "other targets have no kernel for groups")]
    #[inline(always)]
    fn in_groups<const PACK: bool>(
        self,
        size: usize,
        cursor: Cursor<PACK>,
        body: impl Fn(Cursor<PACK>),
    ) -> usize {
        let stride = self.stride.wrapping_mul(size as isize);
        let groups = Self { count: self.count / size, stride, bytes: self.bytes * size };
        groups.for_each(cursor, body);
        groups.count * size
    }
}
