//! The loops of the portable kernels.
//!
//! They are inlined, so that the bounds of a static plan become constants. They only move cursors,
//! and leave the copying to their `body`.

use typerec_core::plan::Column;

use super::choice::{Element, Listed, Strided, moves};
use super::{Cursor, if_x86};

/// How many entries ahead a table is prefetched.
const AHEAD: usize = 8;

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

/// The `i`-th entry of a column of `BITS`.
///
/// # Safety
///
/// The column has that entry, and that width.
#[inline(always)]
pub(super) unsafe fn entry<const BITS: usize>(column: Column<'_>, i: usize) -> usize {
    let i = if cfg!(target_endian = "big") { i ^ (64 / BITS - 1) } else { i };
    let words = column.words.as_ptr();
    // SAFETY: the entry lies within the words.
    unsafe {
        match BITS {
            16 => usize::from(words.cast::<u16>().add(i).read()),
            32 => words.cast::<u32>().add(i).read() as usize,
            _ => words.add(i).read() as usize,
        }
    }
}

/// Calls `$kernel::<BITS, PACK>` with the width of the columns of `$listed`.
macro_rules! by_width {
    ($listed:expr, $kernel:ident($($argument:expr),*)) => {
        match $listed.offsets.bits {
            16 => $kernel::<16, PACK>($($argument),*),
            32 => $kernel::<32, PACK>($($argument),*),
            _ => $kernel::<64, PACK>($($argument),*),
        }
    };
}
pub(super) use by_width;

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
        let pairs = Self {
            count: self.count / 2,
            stride: self.stride.wrapping_mul(2),
            bytes: 2 * self.bytes,
        };
        pairs.for_each(cursor, |cursor| {
            body(cursor);
            body(cursor.at(self.stride, self.bytes));
        });
        if self.count % 2 == 1 {
            body(self.skip(self.count - 1, cursor).1);
        }
    }

    /// Copies runs. `exact` copies one, and `wide` the number of bytes that it is given.
    #[inline(always)]
    pub fn for_each_run<const PACK: bool>(
        self,
        element: Element,
        cursor: Cursor<PACK>,
        exact: impl Fn(Cursor<PACK>),
        wide: impl Fn(Cursor<PACK>, usize),
    ) {
        match element.widened(self.bytes) {
            // A wide move ends within the next run on both sides.
            Some(width) if PACK && self.count > 0 && self.stride >= self.bytes as isize => {
                let most = Self { count: self.count - 1, ..self };
                most.for_each(cursor, |cursor| wide(cursor, width));
                exact(self.skip(most.count, cursor).1);
            }
            _ if moves(self.bytes) == 2 => self.for_each_unrolled(cursor, exact),
            _ => self.for_each(cursor, exact),
        }
    }
}

/// Visits the entries of a table. `cursor.packed` is the place of the first of them.
///
/// # Safety
///
/// The columns have `BITS`, and the entries of `listed`.
#[inline(always)]
pub(super) unsafe fn for_each_listed<const BITS: usize, const PACK: bool>(
    mut listed: Listed<'_>,
    mut cursor: Cursor<PACK>,
    body: impl Fn(Cursor<PACK>),
) {
    // SAFETY: the caller vouches for the same.
    unsafe { visit_first::<BITS, PACK>(&mut listed, 0, &mut cursor, |at, _| body(at)) }
}

/// Visits all entries of a table but the last `spared`, each with its index, and leaves `listed` and
/// the cursor at those.
///
/// # Safety
///
/// As for [`for_each_listed`], and there are that many entries.
#[inline(always)]
unsafe fn visit_first<const BITS: usize, const PACK: bool>(
    listed: &mut Listed<'_>,
    spared: usize,
    cursor: &mut Cursor<PACK>,
    body: impl Fn(Cursor<PACK>, usize),
) {
    while listed.start < listed.end - spared {
        // SAFETY: `start` is an entry.
        let offset = unsafe { entry::<BITS>(listed.offsets, listed.start) } * listed.size;
        body(cursor.at(listed.bias, 0).at(offset as isize, 0), listed.start);
        *cursor = cursor.at(0, listed.bytes);
        listed.start += 1;
    }
}

/// Visits the runs of a table, with `exact` and `wide` as in [`Strided::for_each_run`].
///
/// # Safety
///
/// As for [`for_each_listed`].
#[inline(always)]
pub(super) unsafe fn for_each_listed_run<const BITS: usize, const PACK: bool>(
    mut listed: Listed<'_>,
    element: Element,
    mut cursor: Cursor<PACK>,
    exact: impl Fn(Cursor<PACK>),
    wide: impl Fn(Cursor<PACK>, usize),
) {
    let end = cursor.data.addr().wrapping_add_signed(listed.reach);
    if let Some(width) = element.widened(listed.bytes)
        && PACK
        && listed.start < listed.end
        && cursor.readable_end.saturating_sub(end) >= width - listed.bytes
    {
        // SAFETY: these are fewer entries.
        unsafe { visit_first::<BITS, PACK>(&mut listed, 1, &mut cursor, |at, _| wide(at, width)) };
    } else if !PACK && listed.is_scattered && listed.end - listed.start > AHEAD {
        let (base, offsets, size) =
            (cursor.data.wrapping_offset(listed.bias), listed.offsets, listed.size);
        let last = listed.bytes - 1;
        // SAFETY: these are fewer entries, and `AHEAD` more follow each.
        unsafe {
            visit_first::<BITS, PACK>(&mut listed, AHEAD, &mut cursor, |at, i| {
                let ahead = base.wrapping_add(entry::<BITS>(offsets, i + AHEAD) * size);
                prefetch(ahead);
                if last >= 16 {
                    prefetch(ahead.wrapping_add(last));
                }
                exact(at);
            });
        }
    }
    // SAFETY: the caller vouches for the entries.
    unsafe { for_each_listed::<BITS, PACK>(listed, cursor, exact) }
}

/// Visits buckets, each with its number of copies. `cursor.packed` is the place of the first.
///
/// # Safety
///
/// As for [`for_each_listed`].
#[inline(always)]
pub(super) unsafe fn for_each_bucket<const BITS: usize, const PACK: bool>(
    listed: Listed<'_>,
    cursor: Cursor<PACK>,
    body: impl Fn(Cursor<PACK>, usize),
) {
    let (mut cursor, mut i) = (cursor.at(listed.bias, 0), listed.start);
    // SAFETY: only entries before `listed.end` are read.
    unsafe {
        let mut before = if i == 0 { 0 } else { entry::<BITS>(listed.ends, i - 1) };
        while i < listed.end {
            let (offset, end) = (entry::<BITS>(listed.offsets, i), entry::<BITS>(listed.ends, i));
            body(cursor.at((offset * listed.size) as isize, 0), end - before);
            cursor = cursor.at(0, (end - before) * listed.bytes);
            (before, i) = (end, i + 1);
        }
    }
}
