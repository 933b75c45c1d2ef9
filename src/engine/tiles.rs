//! Loops that transpose.
//!
//! Where the outermost loop has the short stride, running the nest in order uses a few bytes of each
//! cache line, and comes back for the next few much later. Tiles use whole lines on both sides.

use typerec_core::plan::{Kind, Step};

use super::choice::{Element, LINE, Strided};
use super::{Cursor, if_x86};

/// The longest run that gains from tiles.
const MAX_RUN: usize = 32;
/// The fewest rows of the source that are read side by side.
const STRIP: usize = 16;
/// The fewest runs that gain from tiles.
const MIN_RUNS: usize = 64;

/// A nest of `columns`, `planes` and `rows`, from the outside in, over runs of `rows.bytes`.
#[derive(Clone, Copy)]
pub(super) struct Tiles {
    pub columns: Strided,
    pub planes: Strided,
    pub rows: Strided,
}

/// One direction in a matrix of runs: how many there are, and their distances on both sides.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub count: usize,
    pub source: isize,
    pub target: isize,
}

impl Axis {
    #[inline(always)]
    fn of<const PACK: bool>(strided: Strided) -> Self {
        let (data, packed) = (strided.stride, strided.bytes as isize);
        let (source, target) = if PACK { (data, packed) } else { (packed, data) };
        Self { count: strided.count, source, target }
    }
}

impl Tiles {
    /// The tiles for a loop, if they are faster and give the same result.
    #[inline]
    pub const fn of(step: Step<'_>, element: Element, pack: bool) -> Option<Self> {
        let (columns, mut inner) = (Strided::of(step, element), step.child());
        if columns.stride.unsigned_abs() > MAX_RUN || !matches!(inner.kind(), Kind::Loop) {
            return None;
        }
        let mut planes = Strided { count: 1, stride: 0, bytes: columns.bytes };
        if matches!(inner.child().kind(), Kind::Loop) {
            (planes, inner) = (Strided::of(inner, element), inner.child());
        }
        let rows = Strided::of(inner, element);
        let tiles = Self { columns, planes, rows };
        let suits = inner.child().is_run()
            && rows.bytes <= columns.stride.unsigned_abs()
            && rows.stride.unsigned_abs() >= 4 * rows.bytes
            && rows.stride.unsigned_abs() > columns.stride.unsigned_abs()
            && (rows.stride.unsigned_abs() >= 16 && columns.count >= 4
                || rows.stride.unsigned_abs() >= LINE)
            && rows.count >= 4
            && columns.count.saturating_mul(rows.count) >= MIN_RUNS;
        if suits && (pack || tiles.are_apart()) { Some(tiles) } else { None }
    }

    /// Whether no byte is selected twice, so that the order of the copies does not matter: each
    /// stride clears all that the shorter ones span.
    const fn are_apart(&self) -> bool {
        let is_inside = self.planes.stride.unsigned_abs() < self.rows.stride.unsigned_abs();
        let (middle, outer) =
            if is_inside { (self.planes, self.rows) } else { (self.rows, self.planes) };
        let (loops, mut span, mut i) = ([self.columns, middle, outer], self.rows.bytes, 0);
        while i < loops.len() {
            let (stride, steps) =
                (loops[i].stride.unsigned_abs(), loops[i].count.saturating_sub(1));
            if steps > 0 && stride < span {
                return false;
            }
            span = span.saturating_add(stride.saturating_mul(steps));
            i += 1;
        }
        true
    }

    /// Copies the nest. `run` copies one run.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the nest.
    #[inline(always)]
    pub unsafe fn copy<const PACK: bool>(self, cursor: Cursor<PACK>, run: impl Fn(Cursor<PACK>)) {
        let (columns, rows) = (Axis::of::<PACK>(self.columns), Axis::of::<PACK>(self.rows));
        let (read, written) = if PACK { (columns, rows) } else { (rows, columns) };
        let bytes = self.rows.bytes;
        let is_dense = self.columns.stride == bytes as isize;
        self.planes.for_each(cursor, |cursor| {
            let matrix = Matrix { read, written, source: cursor.source(), target: cursor.target() };
            // SAFETY: the caller vouches for each plane.
            if is_dense && if_x86!({ unsafe { super::x86::transpose::transpose(&matrix, bytes) } } else { false }) {
                return;
            }
            matrix.for_each_piece(bytes, (1, 1), |source, target| {
                let source = source.cast_mut();
                run(if PACK { Cursor::new(source, target) } else { Cursor::new(target, source) });
            });
        });
    }
}

/// A matrix of runs. Neighbours are close in the source along `read`, and in the target along
/// `written`.
pub(super) struct Matrix {
    pub read: Axis,
    pub written: Axis,
    source: *const u8,
    target: *mut u8,
}

impl Matrix {
    /// Covers the matrix with pieces of `(read, written)` runs, unless it is smaller than one. It
    /// goes strip by strip, where a strip is a few rows of the source, and so a few cache lines of
    /// each row of the target. The last piece in each direction may overlap the one before.
    #[inline(always)]
    pub fn for_each_piece(
        &self,
        bytes: usize,
        (across, along): (usize, usize),
        piece: impl Fn(*const u8, *mut u8),
    ) -> bool {
        let (read, written) = (self.read, self.written);
        if read.count < across || written.count < along {
            return false;
        }
        let sweep = |first: usize, height: usize| {
            let source = self.source.wrapping_offset(first as isize * written.source);
            let target = self.target.wrapping_offset(first as isize * written.target);
            let mut next = 0;
            while next < read.count {
                let i = next.min(read.count - across) as isize;
                let mut source = source.wrapping_offset(i * read.source);
                let mut target = target.wrapping_offset(i * read.target);
                let mut left = height / along;
                while left != 0 {
                    piece(source, target);
                    source = source.wrapping_offset(along as isize * written.source);
                    target = target.wrapping_offset(along as isize * written.target);
                    left -= 1;
                }
                next += across;
            }
        };
        let (strip, mut first) = ((LINE / bytes).max(STRIP).next_multiple_of(along), 0);
        while first < written.count {
            let height = strip.min((written.count - first).next_multiple_of(along));
            let height = height.min(written.count / along * along);
            sweep(first.min(written.count - height), height);
            first += height;
        }
        true
    }
}
