//! The kernels for runs whose length is known only at run time.
//!
//! Lengths fall into a few classes, each of which takes the same moves. A kernel is instantiated
//! for each class, named by a constant `N`, so its loop has no branch on the length. Every function
//! here needs a cursor that is valid for what it copies.

use super::Cursor;
use super::choice::{Element, Listed, Strided};
use super::cursor::Mover;
use super::runs::copy_any;
use super::tables::copy_listed_runs;
use super::tiles::Tiles;

/// Calls `$kernel` with the class of `$bytes`.
macro_rules! by_length {
    ($bytes:expr, $kernel:ident($($argument:expr),*)) => {
        match $bytes {
            1 => $kernel::<1, PACK>($($argument),*),
            2 => $kernel::<2, PACK>($($argument),*),
            3 => $kernel::<3, PACK>($($argument),*),
            4 => $kernel::<4, PACK>($($argument),*),
            5..8 => $kernel::<7, PACK>($($argument),*),
            8 => $kernel::<8, PACK>($($argument),*),
            9..16 => $kernel::<15, PACK>($($argument),*),
            16 => $kernel::<16, PACK>($($argument),*),
            17..=32 => $kernel::<31, PACK>($($argument),*),
            33..=64 => $kernel::<63, PACK>($($argument),*),
            _ => $kernel::<0, PACK>($($argument),*),
        }
    };
}

/// Copies runs of a length for which [`by_length`] gives `N`.
#[derive(Clone, Copy)]
struct Class<const N: usize>(usize);

impl<const N: usize> Mover for Class<N> {
    const IS_CONSTANT: bool = N.is_power_of_two() || N == 3;

    /// The form tells the compiler the range of the length.
    #[inline(always)]
    fn bytes(self) -> usize {
        match N {
            0 => self.0.max(65),
            63 => self.0.clamp(33, 64),
            7 | 15 => self.0.clamp(N / 2 + 2, N),
            31 => self.0.clamp(17, 32),
            _ => N,
        }
    }

    #[inline(always)]
    unsafe fn copy<const PACK: bool>(self, cursor: Cursor<PACK>) {
        // SAFETY: the class has the lengths that its moves cover.
        unsafe {
            match N {
                0 => copy_any::<16, PACK>(cursor, self.0),
                7 => cursor.copy_ends::<4>(self.0),
                15 => cursor.copy_ends::<8>(self.0),
                31 => cursor.copy_ends::<16>(self.0),
                63 => {
                    cursor.copy_fixed(32);
                    if self.0 > 48 {
                        cursor.copy_piece(32, 16);
                    }
                    cursor.copy_piece(self.0 - 16, 16);
                }
                _ => cursor.copy_fixed(N),
            }
        }
    }
}

/// Copies an `outer` loop of an `inner` loop of runs.
#[inline]
pub(super) unsafe fn nest<const PACK: bool>(
    outer: Strided,
    inner: Strided,
    element: Element,
    cursor: Cursor<PACK>,
) {
    unsafe fn kernel<const N: usize, const PACK: bool>(
        outer: Strided,
        inner: Strided,
        element: Element,
        cursor: Cursor<PACK>,
    ) {
        let mover = Class::<N>(inner.bytes);
        // SAFETY: each copy of the outer loop is the inner one.
        outer.for_each(
            cursor,
            #[inline(always)]
            |at| unsafe { inner.copy_runs(mover, element, at) },
        );
    }
    // SAFETY: wide moves need more than 64 bytes, and the kernel gets the class of the runs.
    unsafe {
        if inner.bytes > 64 && inner.has_wide_moves() {
            outer.for_each(cursor, |cursor| inner.copy_wide(cursor));
        } else {
            by_length!(inner.bytes, kernel(outer, inner, element, cursor));
        }
    }
}

/// Copies one run of `bytes` from each copy of a loop.
#[inline]
pub(super) unsafe fn column<const PACK: bool>(
    strided: Strided,
    bytes: usize,
    cursor: Cursor<PACK>,
) {
    unsafe fn kernel<const N: usize, const PACK: bool>(
        strided: Strided,
        bytes: usize,
        cursor: Cursor<PACK>,
    ) {
        // SAFETY: each copy has the run.
        strided.for_each(cursor, |cursor| unsafe { Class::<N>(bytes).copy(cursor) });
    }
    // SAFETY: the kernel gets the class of the runs.
    unsafe { by_length!(bytes, kernel(strided, bytes, cursor)) }
}

/// Copies a table of runs, whose offsets have 16 or 32 bits.
#[inline]
pub(super) unsafe fn table<const PACK: bool>(
    listed: &Listed<'_>,
    element: Element,
    cursor: Cursor<PACK>,
) {
    #[inline(always)]
    unsafe fn narrow<const N: usize, const PACK: bool>(
        listed: Listed<'_>,
        element: Element,
        cursor: Cursor<PACK>,
    ) {
        let mover = Class::<N>(listed.bytes);
        // SAFETY: the width is that of the table.
        unsafe {
            if listed.offsets.bits == 16 {
                copy_listed_runs::<16, PACK>(listed, mover, element, cursor);
            } else {
                copy_listed_runs::<32, PACK>(listed, mover, element, cursor);
            }
        }
    }
    unsafe fn kernel<const N: usize, const PACK: bool>(
        listed: &Listed<'_>,
        element: Element,
        cursor: Cursor<PACK>,
    ) {
        let listed = *listed;
        // SAFETY: the table is the same. A constant size spares a multiplication for each entry.
        unsafe {
            if N.is_power_of_two() && listed.size == N {
                narrow::<N, PACK>(Listed { size: N, ..listed }, element, cursor);
            } else {
                narrow::<N, PACK>(listed, element, cursor);
            }
        }
    }
    // SAFETY: the kernel gets the class of the runs.
    unsafe { by_length!(listed.bytes, kernel(listed, element, cursor)) }
}

/// Copies a nest that transposes.
#[inline]
pub(super) unsafe fn tiles<const PACK: bool>(tiles: Tiles, cursor: Cursor<PACK>) {
    unsafe fn kernel<const N: usize, const PACK: bool>(tiles: Tiles, cursor: Cursor<PACK>) {
        // SAFETY: the tiles visit only their runs.
        unsafe { tiles.copy(Class::<N>(tiles.rows.bytes), cursor) }
    }
    // SAFETY: the kernel gets the class of the runs.
    unsafe { by_length!(tiles.rows.bytes, kernel(tiles, cursor)) }
}
