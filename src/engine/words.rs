//! Loops of single words that SSE2, which every x86-64 has, copies by fewer stores.
//!
//! A compiler vectorizes some of these by itself, but not once it has unrolled a short one.

use typerec_core::plan::{Kind, Step};

use super::choice::{Element, Strided};
use super::{Cursor, if_x86};

/// Below this count, plain moves at any stride are as fast.
const FEWEST_GATHERED: usize = 16;

/// The loops whose stride is part of their kernel.
#[derive(Clone, Copy)]
pub(super) enum Words {
    /// Packing every other word of 4 bytes.
    Alternate,
    /// Adjacent words of 8 bytes, in falling order.
    Reversed,
}

impl Words {
    #[inline(always)]
    const fn of(stride: isize, bytes: usize, element: Element, pack: bool) -> Option<Self> {
        match (stride, bytes) {
            (8, 4) if pack && element.gaps_are_inert => Some(Self::Alternate),
            (-8, 8) => Some(Self::Reversed),
            _ => None,
        }
    }

    /// Whether these kernels, inlined, copy a step faster than a shuffle does.
    pub const fn beat_shuffles(step: Step<'_>, element: Element, pack: bool) -> bool {
        if !matches!(step.kind(), Kind::Loop) {
            return false;
        }
        let is_nest = matches!(step.child().kind(), Kind::Loop);
        let inner = if is_nest { step.child() } else { step };
        let Strided { count, stride, bytes } = Strided::of(inner, element);
        match Self::of(stride, bytes, element, pack) {
            Some(Self::Alternate) => inner.child().is_run() && !is_nest,
            Some(Self::Reversed) => inner.child().is_run() && count >= 4,
            None => false,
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
        let words = Words::of(self.stride, self.bytes, element, PACK);
        let is_gathered = PACK && self.bytes == 8 && self.count >= FEWEST_GATHERED;
        if_x86!({
            use super::x86::runs::{pack_eight_alternate, pack_four_words, reverse_four_words};
            // SAFETY: each group lies in the loop, and `Words::of` saw that its gaps may be read.
            unsafe {
                match words {
                    Some(Words::Alternate) => self.in_groups(8, cursor, |at| pack_eight_alternate(at)),
                    Some(Words::Reversed) => self.in_groups(4, cursor, |at| reverse_four_words(at)),
                    None if is_gathered => self.in_groups(4, cursor, |at| pack_four_words(at, self.stride)),
                    None => 0,
                }
            }
        } else {
            let _ = (words, is_gathered, cursor);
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
