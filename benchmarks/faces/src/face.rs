//! A face of a cubic grid, and the ways to list and to copy it.

use std::hint::black_box;
use std::ops::Range;

use typerec::CompiledList;

pub const AXES: [&str; 3] = ["x", "y", "z"];

/// A box of cells in a grid of `side`³ cells, each of `values` numbers. x runs fastest.
pub struct Face {
    side: usize,
    values: usize,
    ranges: [Range<usize>; 3],
}

impl Face {
    /// The last `layers` inner layers along an axis. The grid has as many layers of ghosts.
    pub fn new(side: usize, values: usize, layers: usize, axis: usize) -> Self {
        let mut ranges = [(); 3].map(|()| layers..side - layers);
        ranges[axis].start = side - 2 * layers;
        Self { side, values, ranges }
    }

    pub fn grid_len(&self) -> usize {
        self.side.pow(3) * self.values
    }

    fn index(&self, x: usize, y: usize, z: usize) -> usize {
        self.values * (x + self.side * (y + self.side * z))
    }

    pub fn strided(&self) -> CompiledList {
        let [x, y, z] = &self.ranges;
        let (row, plane) = (self.index(0, 1, 0) as i64, self.index(0, 0, 1) as i64);
        let loops = [(z.len(), plane), (y.len(), row), (self.values * x.len(), 1)];
        CompiledList::strided(self.index(x.start, y.start, z.start) as i64, &loops).unwrap()
    }

    /// The hand loop: calls `copy` with each row's start in the grid, its start in the packed buffer,
    /// and its length.
    #[inline(always)]
    fn for_each_row(&self, mut copy: impl FnMut(usize, usize, usize)) {
        let [xs, ys, zs] = self.ranges.clone();
        let (len, mut next) = (self.values * xs.len(), 0);
        for z in zs {
            for y in ys.clone() {
                copy(self.index(xs.start, y, z), next, len);
                next += len;
            }
        }
    }

    /// Packs or unpacks by hand, with a call of memcpy for each row or else element by element.
    ///
    /// The compiler is not told that the slices lie apart, or it would turn the second loop into the
    /// first.
    #[inline(never)]
    pub fn copy_by_hand<const PACK: bool, const MEMCPY: bool>(
        &self,
        grid: &mut [f64],
        packed: &mut [f64],
    ) {
        let len = self.values * self.ranges.iter().map(Range::len).product::<usize>();
        assert!(grid.len() >= self.grid_len() && packed.len() >= len);
        let (grid, packed) = black_box((grid.as_mut_ptr(), packed.as_mut_ptr()));
        // SAFETY: the face lies within the grid, and the buffer holds it.
        self.for_each_row(|start, next, len| unsafe {
            let (row, buffer) = (grid.add(start), packed.add(next));
            let (from, to) = if PACK { (row, buffer) } else { (buffer, row) };
            if MEMCPY {
                to.copy_from_nonoverlapping(from, len);
            } else {
                (0..len).for_each(|i| *to.add(i) = *from.add(i));
            }
        });
    }
}
