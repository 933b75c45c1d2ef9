//! Loops that transpose.
//!
//! Where the outermost loop has the short stride, running the nest in order uses a few bytes of each
//! cache line, and comes back for the next few much later. Tiles use whole lines on both sides.

use typerec_core::plan::{Kind, Step};

use super::choice::{Element, LINE, PAGE, Strided};
use super::cursor::Mover;
use super::{Cursor, if_x86};

/// The longest run that gains from tiles.
const MAX_RUN: usize = 32;
/// The rows of the source that are read side by side: for runs of up to 8 bytes, and for longer ones.
const STRIP_OF_WORDS: usize = 64;
const STRIP: usize = 16;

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

    /// The source and the target, some runs further along this axis.
    #[inline(always)]
    fn advance(self, runs: usize, (source, target): (*const u8, *mut u8)) -> (*const u8, *mut u8) {
        let runs = runs as isize;
        (source.wrapping_offset(runs * self.source), target.wrapping_offset(runs * self.target))
    }
}

impl Tiles {
    /// Whether a loop may have tiles for some size of an element.
    pub const fn may_suit(step: Step<'_>) -> bool {
        step.stride().unsigned_abs() <= MAX_RUN as u64 && matches!(step.child().kind(), Kind::Loop)
    }

    /// The tiles for a loop, if they are faster and give the same result.
    #[inline(always)]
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
        let (near, far) = (columns.stride.unsigned_abs(), rows.stride.unsigned_abs());
        let transposes = inner.child().is_run() && rows.bytes <= near && near < far;
        // A few interleaved channels share their cache lines anyway, and shuffles suit them better.
        let wastes_lines =
            far / 4 >= rows.bytes && (far >= LINE || far >= 16 && columns.count >= 4);
        // The compiler does well by itself on a few rows, or a small matrix, of words.
        let is_vectorized = rows.bytes == 4 || rows.bytes == 8 && pack;
        let (least_rows, least_runs) = if is_vectorized { (12, 384) } else { (8, 64) };
        let is_large =
            rows.count >= least_rows && columns.count.saturating_mul(rows.count) >= least_runs;
        // Packing words of 8 bytes in order is quicker than tiles whose stores straddle lines, unless
        // a column falls into a few sets of the cache, or takes a page for each row.
        let is_crowded = far % 256 == 0 && rows.count > (32 << 10) >> (far | PAGE).trailing_zeros();
        let stays_cached =
            pack && rows.bytes == 8 && planes.count == 1 && far < PAGE && !is_crowded;
        let suits = transposes && wastes_lines && is_large && !stays_cached;
        if suits && (pack || tiles.are_apart()) { Some(tiles) } else { None }
    }

    /// Whether no byte is selected twice, so that the order of the copies does not matter: each
    /// stride clears all that the shorter ones span.
    #[inline(always)]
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

    /// Copies the nest, whose runs are those of `mover`.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the nest.
    #[inline(always)]
    pub unsafe fn copy<const PACK: bool>(self, mover: impl Mover, cursor: Cursor<PACK>) {
        let (columns, rows) = (
            Axis::of::<PACK>(self.columns),
            Axis::of::<PACK>(Strided { bytes: mover.bytes(), ..self.rows }),
        );
        let (read, written) = if PACK { (columns, rows) } else { (rows, columns) };
        let bytes = mover.bytes();
        let is_dense = self.columns.stride == bytes as isize;
        self.planes.for_each(cursor, #[inline(always)]
|cursor| {
            let matrix = Matrix { read, written, source: cursor.source(), target: cursor.target() };
            // SAFETY: the caller vouches for each plane.
            if is_dense && if_x86!({ unsafe { super::x86::transpose::transpose(&matrix, bytes) } } else { false }) {
                return;
            }
            matrix.for_each_piece(bytes, (1, 1), #[inline(always)]
|source, target| {
                let source = source.cast_mut();
                let (data, packed) = if PACK { (source, target) } else { (target, source) };
// SAFETY: a piece is one run of the nest.
unsafe { mover.copy(Cursor::<PACK>::new(data, packed)) };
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
        let strip = if bytes <= 8 { STRIP_OF_WORDS } else { STRIP };
        let (strip, mut first) = (strip.next_multiple_of(along), 0);
        while first < written.count {
            let pieces =
                (written.count - first).min(strip).div_ceil(along).min(written.count / along);
            let start = first.min(written.count - pieces * along);
            first += pieces * along;
            let mut next = 0;
            while next < read.count {
                let corner =
                    read.advance(next.min(read.count - across), (self.source, self.target));
                let (mut at, mut left) = (written.advance(start, corner), pieces);
                while left != 0 {
                    piece(at.0, at.1);
                    (at, left) = (written.advance(along, at), left - 1);
                }
                next += across;
            }
        }
        true
    }
}
