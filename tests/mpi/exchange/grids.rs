//! A 3-D grid with faces, edges and corners, checked against the coordinates of each cell.

use std::array;

use mpi::traits::*;
use typerec::CompiledList;
use typerec::mpi::Exchange;

use super::list;
use crate::ring::Ring;

/// The inner cells of one rank along each axis.
const SIZE: [i32; 3] = [5, 4, 3];

/// One rank's block, with one layer of ghost cells.
pub struct Block {
    /// The ranks along each axis.
    ranks: [i32; 3],
    is_periodic: [bool; 3],
    position: [i32; 3],
}

/// All cells of a block, in memory order. The inner ones have coordinates from 0.
fn cells() -> impl Iterator<Item = [i32; 3]> {
    let [x, y, z] = SIZE.map(|size| size + 2);
    (0..x * y * z).map(move |i| [i % x - 1, i / x % y - 1, i / x / y - 1])
}

fn is_inner(cell: [i32; 3]) -> bool {
    (0..3).all(|axis| (0..SIZE[axis]).contains(&cell[axis]))
}

/// The ghost cells in a direction (at depth 0), or the inner cells next to them (at depth 1).
fn layer(direction: [i32; 3], depth: i32) -> CompiledList {
    let is_selected = |cell: &[i32; 3]| {
        (0..3).all(|axis| match direction[axis] {
            -1 => cell[axis] == depth - 1,
            0 => (0..SIZE[axis]).contains(&cell[axis]),
            _ => cell[axis] == SIZE[axis] - depth,
        })
    };
    list(cells().enumerate().filter(|(_, cell)| is_selected(cell)).map(|(index, _)| index))
}

impl Block {
    pub fn new(ring: &Ring, is_periodic: [bool; 3]) -> Self {
        let ranks = if ring.size == 27 { [3; 3] } else { [ring.size, 1, 1] };
        let position = [1, ranks[0], ranks[0] * ranks[1]];
        Self {
            ranks,
            is_periodic,
            position: array::from_fn(|i| ring.rank / position[i] % ranks[i]),
        }
    }

    /// Numbers the points of a box, or gives `None` past an open edge.
    fn number(&self, point: [i32; 3], size: [i32; 3]) -> Option<i32> {
        (0..3).rev().try_fold(0, |number, axis| {
            let exists = self.is_periodic[axis] || (0..size[axis]).contains(&point[axis]);
            exists.then(|| number * size[axis] + point[axis].rem_euclid(size[axis]))
        })
    }

    /// The number of a cell in the whole grid.
    fn global(&self, cell: [i32; 3]) -> Option<i32> {
        let point = array::from_fn(|i| self.position[i] * SIZE[i] + cell[i]);
        self.number(point, array::from_fn(|i| self.ranks[i] * SIZE[i]))
    }

    pub fn build(&self, world: &impl Communicator) -> Exchange<f64> {
        let neighbour = |direction: [i32; 3]| {
            self.number(array::from_fn(|i| self.position[i] + direction[i]), self.ranks)
        };
        let mut links = Exchange::builder();
        for direction in (0..27).filter(|&i| i != 13).map(|i| [i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1])
        {
            let opposite = direction.map(|step| -step);
            links.send(neighbour(direction), &layer(direction, 1));
            links.receive(neighbour(opposite), &layer(opposite, 0));
        }
        links.build(world).unwrap()
    }

    /// Each cell holds its number plus `offset`. Ghost cells hold -1, unless they exist in the whole
    /// grid and `has_ghosts`.
    pub fn values(&self, offset: f64, has_ghosts: bool) -> Vec<f64> {
        let number = |cell| self.global(cell).filter(|_| has_ghosts || is_inner(cell));
        cells().map(|cell| number(cell).map_or(-1.0, |number| f64::from(number) + offset)).collect()
    }

    /// In how many blocks an inner cell occurs, as a ghost or as itself.
    fn copies(&self, cell: [i32; 3]) -> usize {
        let along = |axis: usize| {
            let has_lower = self.is_periodic[axis] || self.position[axis] > 0;
            let has_upper = self.is_periodic[axis] || self.position[axis] < self.ranks[axis] - 1;
            1 + usize::from(cell[axis] == 0 && has_lower)
                + usize::from(cell[axis] == SIZE[axis] - 1 && has_upper)
        };
        (0..3).map(along).product()
    }
}

pub fn ghosts_of_26_neighbours_are_filled(ring: &Ring) {
    for is_periodic in [[true; 3], [false, true, false]] {
        let block = Block::new(ring, is_periodic);
        let mut halo = block.build(&ring.world);

        let mut grid = block.values(0.0, false);
        halo.update(&mut grid).unwrap();
        assert_eq!(grid, block.values(0.0, true));

        let [mut u, mut v] = [0.25, 0.5].map(|offset| block.values(offset, false));
        halo.start_all(&[&u, &v]).unwrap().finish_all(&mut [&mut u, &mut v]).unwrap();
        assert_eq!([u, v], [0.25, 0.5].map(|offset| block.values(offset, true)));

        let sum = |(cell, &value): ([i32; 3], &f64)| {
            if is_inner(cell) { value * block.copies(cell) as f64 } else { value }
        };
        let expected: Vec<_> = cells().zip(&grid).map(sum).collect();
        halo.start_reverse(&grid).unwrap().finish_with(&mut grid, |old, new| *old += new).unwrap();
        assert_eq!(grid, expected);
    }
}
