//! The shuffle kernel, which copies many short runs by a few vector instructions.
//!
//! It builds each vector of the target from up to eight *windows* of the source. For each window it
//! loads one vector, and a permutation sends the wanted bytes to their places. With vectors of four
//! bytes, taking every second byte of `aAbBcCdD` needs two windows:
//!
//! | Window | Loads | Control | The vector so far |
//! |---|---|---|---|
//! | 0 | `aAbB` | `0 2 - -` | `ab--` |
//! | 1 | `cCdD` | `- - 0 2` | `abcd` |
//!
//! The controls of one target vector stay in registers while two loops repeat it. If a tile has
//! several target vectors, the loops run once for each. In the *square* form, a tile is instead a
//! permutation of a few whole vectors, which are all loaded before any is stored. `exec::tile` makes
//! the windows.

#![allow(dead_code, reason = "a target without vector kernels uses only the types")]

use super::cursor::Cursor;
use super::loops::Loop;

/// The bytes in the widest vector of any instruction set.
pub(crate) const MAX_WIDTH: usize = 64;
/// The most windows that go into one target vector.
pub(crate) const MAX_SOURCES: usize = 8;
/// The most vectors on each side of the square form.
pub(crate) const MAX_SQUARE: usize = 6;
/// In a control, marks a byte that does not come from this window.
pub(crate) const UNSELECTED: u8 = 0xff;

/// One vector of the source, and where its bytes go in one vector of the target.
#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Window {
    /// For each byte of the target vector, its place in the source vector, or [`UNSELECTED`].
    pub control: [u8; MAX_WIDTH],
    /// A bit for each byte of the source vector that is used.
    pub loaded: u64,
    /// A bit for each byte of the target vector that comes from this window.
    pub placed: u64,
    /// Where the two vectors start, counted from the cursor.
    pub source: isize,
    pub target: isize,
    /// The first window of a target vector has the number of its windows, which are adjacent.
    pub group: u64,
}

/// The shuffle kernel of one instruction set, with what the planner must know of it.
#[derive(Clone, Copy)]
pub(crate) struct ShuffleKernel {
    /// The bytes in a source vector, and in a target vector.
    pub source_width: usize,
    pub target_width: usize,
    /// Whether loads and stores touch only the selected bytes. If not, they touch whole vectors.
    pub is_masked: bool,
    /// The cycles for one window, for storing a full vector, and for storing part of one.
    pub window_cycles: f32,
    pub store_cycles: f32,
    pub partial_store_cycles: f32,
    /// An instance of [`shuffle`], and perhaps one of [`square`], if both widths are the same.
    pub copy: ShuffleFunction,
    pub square: Option<ShuffleFunction>,
}

/// Runs windows at each turn of two loops. It needs what [`shuffle`] needs.
pub(crate) type ShuffleFunction = unsafe fn(&[Window], inner: &Loop, outer: &Loop, Cursor);

/// The register in which a target vector is built. Its methods need the processor to have its
/// instruction set, and treat the bytes as an untyped copy does.
pub(super) trait ShuffleVector: Copy {
    const WIDTH: usize;
    /// A window's control and masks, in registers.
    type Control: Copy;
    /// Which bytes of a vector are stored, in a register.
    type Mask: Copy;

    unsafe fn control(window: &Window) -> Self::Control;

    /// The bytes that any of the windows place, which `placed` has as bits.
    unsafe fn mask(controls: &[Self::Control], placed: u64) -> Self::Mask;

    /// The vector with the bytes of one window, which may be read at `source`.
    unsafe fn first(source: *const u8, control: Self::Control) -> Self;

    /// Adds the bytes of another window, which may be read at `source`.
    unsafe fn merge(self, source: *const u8, control: Self::Control) -> Self;

    /// Stores all bytes.
    unsafe fn store(self, target: *mut u8);

    /// Changes only the bytes in the mask. Unless the kernel is masked, it loads the others and
    /// stores them back.
    unsafe fn store_part(self, target: *mut u8, mask: Self::Mask);
}

/// Runs the windows at each turn of two nested loops.
///
/// # Safety
///
/// The processor has the instruction set of `V`, and the cursor is valid for the selected bytes of
/// every turn. Unless the kernel is masked, it is valid for the whole vectors, and gaps are inert.
#[inline(always)]
pub(super) unsafe fn shuffle<V: ShuffleVector>(
    mut windows: &[Window],
    inner: &Loop,
    outer: &Loop,
    cursor: Cursor,
) {
    while let [first, ..] = windows {
        let (group, rest) = windows.split_at(first.group as usize);
        macro_rules! by_sources {
            ($($sources:literal)*) => {
                match group.len() {
                    // SAFETY: the caller vouches for the same.
                    $($sources => unsafe { target_vector::<V, $sources>(group, inner, outer, cursor) },)*
                    _ => unreachable!("a target vector has at most {MAX_SOURCES} windows"),
                }
            };
        }
        by_sources!(1 2 3 4 5 6 7 8);
        windows = rest;
    }
}

/// Builds and stores one target vector of `SOURCES` windows, at each turn of the loops.
///
/// # Safety
///
/// As for [`shuffle`].
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn target_vector<V: ShuffleVector, const SOURCES: usize>(
    windows: &[Window],
    inner: &Loop,
    outer: &Loop,
    cursor: Cursor,
) {
    let (inner, first) = (*inner, &windows[0]);
    // SAFETY: the caller vouches for the instruction set, and for the windows at each turn.
    unsafe {
        let (mut controls, mut offsets) = ([V::control(first); SOURCES], [0; SOURCES]);
        let mut placed = first.placed;
        for i in 1..SOURCES {
            (controls[i], offsets[i]) = (V::control(&windows[i]), windows[i].source - first.source);
            placed |= windows[i].placed;
        }
        let (mask, is_full) = (V::mask(&controls, placed), placed == u64::MAX >> (64 - V::WIDTH));
        let cursor = cursor.at(super::Offset { source: first.source, target: first.target });
        outer.for_each_turn(
            cursor,
            #[inline(always)]
            |cursor| {
                inner.for_each_inner_turn(
                    cursor,
                    #[inline(always)]
                    |Cursor { source, target }| {
                        let mut vector = V::first(source, controls[0]);
                        for i in 1..SOURCES {
                            vector = vector.merge(source.wrapping_offset(offsets[i]), controls[i]);
                        }
                        if is_full { vector.store(target) } else { vector.store_part(target, mask) }
                    },
                );
            },
        );
    }
}

/// A register that can also permute whole vectors, for the square form.
pub(super) trait SquareVector: ShuffleVector {
    /// A control that needs no masks beside it.
    type Indices: Copy;

    /// The indices with which [`add`](Self::add) joins the first two windows of a target vector.
    unsafe fn pair_indices(first: &Window, second: &Window) -> Self::Indices;

    /// The indices with which it adds any later window.
    unsafe fn add_indices(window: &Window) -> Self::Indices;

    /// Loads all bytes.
    unsafe fn load(source: *const u8) -> Self;

    /// Takes each byte from this vector or from the window, as the indices say.
    unsafe fn add(self, window: Self, indices: Self::Indices) -> Self;
}

/// Runs `n * n` windows at each turn of two nested loops. They are those of the `n` source vectors, in
/// the same order, for each of the `n` target vectors.
///
/// # Safety
///
/// The processor has the instruction set of `V`, and the cursor is valid for the whole vectors of
/// every turn.
#[inline(always)]
pub(super) unsafe fn square<V: SquareVector>(
    windows: &[Window],
    inner: &Loop,
    outer: &Loop,
    cursor: Cursor,
) {
    // SAFETY: the caller vouches for the same.
    unsafe {
        match windows.len() {
            4 => square_of::<V, 2>(windows, inner, outer, cursor),
            9 => square_of::<V, 3>(windows, inner, outer, cursor),
            16 => square_of::<V, 4>(windows, inner, outer, cursor),
            25 => square_of::<V, 5>(windows, inner, outer, cursor),
            36 => square_of::<V, 6>(windows, inner, outer, cursor),
            _ => unreachable!("a square has at most {MAX_SQUARE} vectors on each side"),
        }
    }
}

/// # Safety
///
/// As for [`square`].
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
unsafe fn square_of<V: SquareVector, const N: usize>(
    windows: &[Window],
    inner: &Loop,
    outer: &Loop,
    cursor: Cursor,
) {
    let (inner, windows) = (*inner, &windows.as_chunks::<N>().0[..N]);
    // SAFETY: the caller vouches for the instruction set, and for the vectors at each turn.
    unsafe {
        let mut indices = [[V::add_indices(&windows[0][0]); N]; N];
        let (mut sources, mut targets) = ([0; N], [0; N]);
        for (i, row) in windows.iter().enumerate() {
            (sources[i], targets[i]) = (windows[0][i].source, row[0].target);
            indices[i][1] = V::pair_indices(&row[0], &row[1]);
            for j in 2..N {
                indices[i][j] = V::add_indices(&row[j]);
            }
        }
        outer.for_each_turn(
            cursor,
            #[inline(always)]
            |cursor| {
                inner.for_each_turn(
                    cursor,
                    #[inline(always)]
                    |Cursor { source, target }| {
                        let mut loaded = [V::load(source.wrapping_offset(sources[0])); N];
                        for j in 1..N {
                            loaded[j] = V::load(source.wrapping_offset(sources[j]));
                        }
                        for i in 0..N {
                            let mut vector = loaded[0];
                            for j in 1..N {
                                vector = vector.add(loaded[j], indices[i][j]);
                            }
                            vector.store(target.wrapping_offset(targets[i]));
                        }
                    },
                );
            },
        );
    }
}
