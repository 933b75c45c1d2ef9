//! The kernel that transposes a small matrix in registers.
//!
//! A *row* of the matrix is adjacent in the source, and a *column* is adjacent in the target. Tables
//! say where each row and each column starts, so neither has to come from a single loop.
//!
//! A block of `n` rows of 16 bytes is transposed by interleaving row `i` with row `i + n/2`, then
//! with row `i + n/4`, and so on:
//!
//! ```text
//! a0 a1 a2 a3      a0 c0 a1 c1      a0 b0 c0 d0
//! b0 b1 b2 b3  ->  b0 d0 b1 d1  ->  a1 b1 c1 d1
//! c0 c1 c2 c3      a2 c2 a3 c3      a2 b2 c2 d2
//! d0 d1 d2 d3      b2 d2 b3 d3      a3 b3 c3 d3
//! ```
//!
//! A wider register does that for one block in each of its lanes of 16 bytes.

#![allow(dead_code, reason = "a target without vector kernels uses only the types")]

use super::cursor::Cursor;

/// The bytes in one lane of a register.
const LANE: usize = 16;
/// The most rows in a block.
const MAX_BLOCK_ROWS: usize = 16;

/// Where the rows and the columns of a matrix start, in bytes from the cursor.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a> {
    /// The offset of each row in the source.
    pub rows: &'a [isize],
    /// The offset of each column in the target.
    pub columns: &'a [isize],
}

/// A transposing kernel for one size of an entry, with what the planner must know of it.
#[derive(Clone, Copy)]
pub(crate) struct TransposeKernel {
    pub entry_bytes: usize,
    /// The rows and the columns of one block. A matrix needs at least as many.
    pub rows: usize,
    pub columns: usize,
    /// The cycles that one block takes.
    pub cycles: f32,
    /// An instance of [`transpose`]. The processor must have its instruction set.
    pub copy: unsafe fn(&Matrix<'_>, Cursor),
}

impl TransposeKernel {
    /// Describes `copy`, which is [`transpose`] for `V` and for blocks of `columns`.
    pub(super) const fn new<V: TransposeVector>(
        columns: usize,
        copy: unsafe fn(&Matrix<'_>, Cursor),
    ) -> Self {
        let (rows, interleavings) = (V::LANES * columns, columns * columns.ilog2() as usize);
        let cycles = 0.5 * (rows + columns) as f32 + 0.25 * interleavings as f32;
        Self { entry_bytes: LANE / columns, rows, columns, cycles, copy }
    }
}

/// A register of one or more lanes. Its methods need the processor to have its instruction set, and
/// treat the bytes as an untyped copy does.
pub(super) trait TransposeVector: Copy {
    const LANES: usize;

    /// Loads each lane from `source`, at the offset that `offset` gives for the lane's number.
    unsafe fn load(source: *const u8, offset: impl Fn(usize) -> isize) -> Self;

    /// Stores all lanes, one after another.
    unsafe fn store(self, target: *mut u8);

    /// Within each lane, alternates the entries of two registers. The first result has their low
    /// halves, and the second their high halves.
    unsafe fn interleave(self, other: Self, entry_bytes: usize) -> (Self, Self);
}

/// Copies a matrix whose entries have `16 / N` bytes, block by block. The last block in each
/// direction may overlap the one before it.
///
/// # Safety
///
/// The processor has the instruction set of `V`, and the cursor is valid for the entries.
#[inline(always)]
pub(super) unsafe fn transpose<V: TransposeVector, const N: usize>(
    matrix: &Matrix<'_>,
    cursor: Cursor,
) {
    let (Matrix { rows, columns }, entry_bytes, height) = (*matrix, LANE / N, V::LANES * N);
    assert!(rows.len() >= height && columns.len() >= N);
    let mut next_row = 0;
    while next_row < rows.len() {
        let (row, mut next_column) = (next_row.min(rows.len() - height), 0);
        // A copy of the offsets can stay in registers, since no store may change it.
        let mut strip = [0; MAX_BLOCK_ROWS];
        strip[..height].copy_from_slice(&rows[row..][..height]);
        while next_column < columns.len() {
            let column = next_column.min(columns.len() - N);
            let corner = Cursor {
                source: cursor.source.wrapping_add(column * entry_bytes),
                target: cursor.target.wrapping_add(row * entry_bytes),
            };
            // SAFETY: the block lies within the matrix.
            unsafe { block::<V, N>(&strip, &columns[column..][..N], corner) };
            next_column += N;
        }
        next_row += height;
    }
}

/// Copies one block of `N` columns.
///
/// # Safety
///
/// As for [`transpose`].
#[inline(always)]
unsafe fn block<V: TransposeVector, const N: usize>(
    rows: &[isize],
    columns: &[isize],
    corner: Cursor,
) {
    // SAFETY: each load is a part of one row, and each store is a part of one column.
    unsafe {
        let mut vectors = [V::load(corner.source, |lane| rows[lane * N]); N];
        for i in 1..N {
            vectors[i] = V::load(corner.source, |lane| rows[lane * N + i]);
        }
        // The rounds are written out, since the compiler would keep a loop and spill the registers.
        interleave_rows(&mut vectors, 8);
        interleave_rows(&mut vectors, 4);
        interleave_rows(&mut vectors, 2);
        interleave_rows(&mut vectors, 1);
        for i in 0..N {
            vectors[i].store(corner.target.wrapping_offset(columns[i]));
        }
    }
}

/// Interleaves the vectors in pairs that lie `distance` apart, if there are that many.
///
/// # Safety
///
/// The processor has the instruction set of `V`.
#[inline(always)]
unsafe fn interleave_rows<V: TransposeVector, const N: usize>(
    vectors: &mut [V; N],
    distance: usize,
) {
    if distance < N {
        for pair in 0..N / 2 {
            let i = pair / distance * 2 * distance + pair % distance;
            // SAFETY: the caller vouches for the instruction set.
            (vectors[i], vectors[i + distance]) =
                unsafe { vectors[i].interleave(vectors[i + distance], LANE / N) };
        }
    }
}
