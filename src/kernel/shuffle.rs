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
//! several target vectors, the loops run once for each. `exec::tile::shuffle` makes the windows.

#![allow(dead_code, reason = "a target without vector kernels uses only the types")]

use super::cursor::Cursor;
use super::loops::Loop;

/// The bytes in the widest vector of any instruction set.
pub(crate) const MAX_WIDTH: usize = 64;
/// The most windows that go into one target vector.
pub(crate) const MAX_SOURCES: usize = 8;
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
    /// An instance of [`shuffle`]. The processor must have its instruction set.
    pub copy: unsafe fn(&[Window], inner: &Loop, outer: &Loop, Cursor),
}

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
