//! The portable kernels for loops. They are inlined, so that static bounds become constants.

use super::choice::{Element, PAGE, Strided, moves};
use super::cursor::{MAX_FIXED, Mover};
use super::{Cursor, if_x86};

/// Asks for the cache line at any address.
#[inline(always)]
pub(crate) fn prefetch(address: *const u8) {
    if_x86!({
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch accesses nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    } else {
        let _ = address;
    });
}

/// Takes about two cycles. When each copy of a loop misses the TLB, the page walks finish sooner if
/// fewer copies queue up for them.
#[inline(always)]
pub(crate) fn pace() {
    if_x86!({
        // SAFETY: these instructions do nothing.
        unsafe { core::arch::asm!(".rept 12", "nop", ".endr", options(nomem, nostack, preserves_flags)) }
    } else {});
}

impl Strided {
    /// The copies from the `done`-th on, and their cursor.
    #[cfg_attr(debug_assertions, inline)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip<const PACK: bool>(self, done: usize, cursor: Cursor<PACK>) -> (Self, Cursor<PACK>) {
        let cursor = cursor.at((done as isize).wrapping_mul(self.stride), done * self.bytes);
        (Self { count: self.count - done, ..self }, cursor)
    }

    #[inline(always)]
    pub fn for_each<const PACK: bool>(self, mut cursor: Cursor<PACK>, body: impl Fn(Cursor<PACK>)) {
        let mut left = self.count;
        while left != 0 {
            body(cursor);
            cursor = cursor.at(self.stride, self.bytes);
            left -= 1;
        }
    }

    /// Like [`for_each`](Self::for_each). The compiler does not unroll a body that keeps its order.
    #[inline(always)]
    pub fn for_each_unrolled<const PACK: bool>(
        self,
        cursor: Cursor<PACK>,
        body: impl Fn(Cursor<PACK>),
    ) {
        let (mut cursor, mut left) = (cursor, self.count / 2);
        while left != 0 {
            body(cursor);
            cursor = cursor.at(self.stride, self.bytes);
            body(cursor);
            cursor = cursor.at(self.stride, self.bytes);
            left -= 1;
        }
        if self.count % 2 == 1 {
            body(cursor);
        }
    }

    /// Copies a loop of the runs of `mover`.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the loop.
    #[inline(always)]
    pub unsafe fn copy_runs<M: Mover, const PACK: bool>(
        self,
        mover: M,
        element: Element,
        cursor: Cursor<PACK>,
    ) {
        let bytes = mover.bytes();
        let all = Self { bytes, ..self };
        // SAFETY: each copy is a run. A wide move ends within the next run, on both sides.
        unsafe {
            let is_paced =
                element.outgrows_tlb && bytes <= 16 && all.stride.unsigned_abs() >= PAGE / 2;
            let done = match element.widened(bytes) {
                _ if is_paced => {
                    return all.for_each(
                        cursor,
                        #[inline(always)]
                        |at| {
                            mover.copy(at);
                            pace();
                        },
                    );
                }
                Some(width) if PACK && all.count > 0 && all.stride >= bytes as isize => {
                    Self { count: all.count - 1, ..all }.for_each(
                        cursor,
                        #[inline(always)]
                        |at| at.copy(width),
                    );
                    return mover.copy(all.skip(all.count - 1, cursor).1);
                }
                _ if M::IS_CONSTANT => all.copy_words(element, cursor),
                _ => 0,
            };
            let (rest, cursor) = all.skip(done, cursor);
            if moves(bytes) > 1 && bytes <= if M::IS_CONSTANT { MAX_FIXED } else { 64 } {
                rest.for_each_unrolled(
                    cursor,
                    #[inline(always)]
                    |at| mover.copy(at),
                );
            } else {
                rest.for_each(
                    cursor,
                    #[inline(always)]
                    |at| mover.copy(at),
                );
            }
        }
    }
}
