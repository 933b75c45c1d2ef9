//! The part of the grid that one rank owns.

use std::ops::Range;
use std::{array, mem};

use mpi::Rank;
use mpi::request::{WaitGuard, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::CompiledList;
use typerec::mpi::{Error, Exchange, PackBuffer};
use typerec::prelude::*;

use crate::physics::{Grid, Particle, cells_of, diffuse};

/// Where a rank's cells lie in the grid.
#[derive(Clone, Copy)]
struct Place {
    grid_size: [usize; 3],
    /// The ranks along each axis, and the position of this one among them.
    parts: [usize; 3],
    position: [usize; 3],
    /// The first cell, and the number of cells along each axis.
    corner: [usize; 3],
    size: [usize; 3],
}

impl Place {
    fn new(grid_size: [usize; 3], parts: [usize; 3], rank: Rank) -> Self {
        let position = cells_of(parts).nth(rank as usize).expect("there is a part for each rank");
        let cut = |axis: usize, part: usize| grid_size[axis] * part / parts[axis];
        let corner: [_; 3] = array::from_fn(|axis| cut(axis, position[axis]));
        let size = array::from_fn(|axis| cut(axis, position[axis] + 1) - corner[axis]);
        Self { grid_size, parts, position, corner, size }
    }

    /// The next rank along an axis, upwards (1) or downwards (-1).
    fn neighbour(&self, axis: usize, direction: isize) -> Rank {
        let (mut position, parts) = (self.position, self.parts);
        position[axis] =
            (position[axis] + parts[axis]).wrapping_add_signed(direction) % parts[axis];
        (position[0] + parts[0] * (position[1] + parts[1] * position[2])) as Rank
    }

    /// The rank's cells, in the coordinates of the grid.
    fn cells(self) -> impl Iterator<Item = [usize; 3]> {
        cells_of(self.size).map(move |cell| array::from_fn(|axis| self.corner[axis] + cell[axis]))
    }

    fn contains(&self, cell: [usize; 3]) -> bool {
        (0..3).all(|axis| cell[axis].wrapping_sub(self.corner[axis]) < self.size[axis])
    }

    /// The distances in memory to the next row and the next layer, with ghost cells on all sides.
    fn strides(&self) -> [usize; 2] {
        [self.size[0] + 2, (self.size[0] + 2) * (self.size[1] + 2)]
    }

    /// The index in memory of one of the rank's cells.
    fn index(&self, cell: [usize; 3]) -> usize {
        let ([x, y, z], [row, layer]) =
            (array::from_fn(|i| cell[i] - self.corner[i] + 1), self.strides());
        x + row * y + layer * z
    }

    /// A box in memory, in which the rank's own cells have the coordinates `1..=size`.
    fn list(&self, [xs, ys, zs]: [Range<usize>; 3]) -> Result<CompiledList, typerec::Error> {
        let [row, layer] = self.strides();
        dyn_layout![for z in zs.start..zs.end {
            for y in ys.start..ys.end {
                for x in xs.start..xs.end {
                    x + row * y + layer * z
                }
            }
        }]
    }

    fn own(&self) -> [Range<usize>; 3] {
        self.size.map(|side| 1..side + 1)
    }

    /// The plane that has the coordinate `at` on an axis.
    fn plane(&self, axis: usize, at: usize) -> Result<CompiledList, typerec::Error> {
        let mut ranges = self.own();
        ranges[axis] = at..at + 1;
        self.list(ranges)
    }
}

/// A rank's cells inside one layer of ghost cells, and the particles in them.
pub struct Block<'a> {
    world: &'a SimpleCommunicator,
    place: Place,
    cells: Vec<f64>,
    next_cells: Vec<f64>,
    halo: Exchange<f64>,
    particles: Vec<Particle>,
    buffer: PackBuffer,
    /// How many particles this rank has sent away.
    pub migrated: usize,
}

impl<'a> Block<'a> {
    /// This rank's part of `grid`, which has `parts` ranks along each axis.
    pub fn new(
        world: &'a SimpleCommunicator,
        grid: &Grid,
        parts: [usize; 3],
    ) -> Result<Self, Error> {
        let place = Place::new(grid.size, parts, world.rank());
        let mut links = Exchange::builder();
        for (axis, last) in place.size.into_iter().enumerate() {
            for (direction, face, ghosts) in [(1, last, 0), (-1, 1, last + 1)] {
                links.send(place.neighbour(axis, direction), &place.plane(axis, face)?);
                links.receive(place.neighbour(axis, -direction), &place.plane(axis, ghosts)?);
            }
        }
        let mut cells = vec![f64::NAN; place.size.iter().map(|side| side + 2).product()];
        place.cells().for_each(|cell| cells[place.index(cell)] = grid.cells[grid.index(cell)]);
        let particles = grid.particles.iter().filter(|particle| place.contains(particle.cell()));
        Ok(Self {
            world,
            place,
            next_cells: cells.clone(),
            cells,
            halo: links.build(world)?,
            particles: particles.copied().collect(),
            buffer: PackBuffer::new(),
            migrated: 0,
        })
    }

    pub fn step(&mut self) -> Result<(), Error> {
        let (place, [row, layer]) = (self.place, self.place.strides());
        let is_interior = |cell: [usize; 3]| {
            (0..3)
                .all(|axis| (1..place.size[axis] - 1).contains(&(cell[axis] - place.corner[axis])))
        };
        let mut advance = |cells: &[f64], interior: bool| {
            for cell in place.cells().filter(|&cell| is_interior(cell) == interior) {
                let i = place.index(cell);
                let around = [i - 1, i + 1, i - row, i + row, i - layer, i + layer];
                self.next_cells[i] = diffuse(cells[i], around.map(|j| cells[j]));
            }
        };
        // The interior needs no ghost cells, so it advances while the messages travel.
        let pending = self.halo.start(&self.cells)?;
        advance(&self.cells, true);
        pending.finish(&mut self.cells)?;
        advance(&self.cells, false);
        mem::swap(&mut self.cells, &mut self.next_cells);

        for particle in &mut self.particles {
            particle.drift(self.cells[place.index(particle.cell())], place.grid_size);
        }
        (0..3).filter(|&axis| place.parts[axis] > 1).try_for_each(|axis| self.migrate(axis))
    }

    /// Hands on the particles that have left the block along an axis.
    fn migrate(&mut self, axis: usize) -> Result<(), Error> {
        let (start, side) = (self.place.corner[axis], self.place.grid_size[axis]);
        for (direction, outside) in [(1, start + self.place.size[axis]), (-1, start + side - 1)] {
            let has_left = |particle: &mut Particle| particle.cell()[axis] == outside % side;
            let leaving: Vec<_> = self.particles.extract_if(.., has_left).collect();
            self.migrated += leaving.len();
            let [to, from] = [direction, -direction]
                .map(|direction| self.world.process_at_rank(self.place.neighbour(axis, direction)));
            let leaving = Particle::mpi_view(&leaving)?;
            scope(|scope| {
                let _sent = WaitGuard::from(to.immediate_send(scope, &leaving));
                Particle::mpi_receive_append(&mut self.particles, &from, 0, &mut self.buffer)
            })?;
        }
        Ok(())
    }

    /// The whole grid, which rank 0 puts together.
    pub fn gather(&mut self) -> Result<Option<Grid>, Error> {
        let (Place { grid_size: size, parts, .. }, own) =
            (self.place, self.place.list(self.place.own())?);
        let (cells, particles) = (own.mpi_view(&self.cells)?, Particle::mpi_view(&self.particles)?);
        scope(|scope| {
            let root = self.world.process_at_rank(0);
            let _sent_cells = WaitGuard::from(root.immediate_send(scope, &cells));
            let _sent_particles = WaitGuard::from(root.immediate_send(scope, &particles));
            if self.world.rank() != 0 {
                return Ok(None);
            }
            let mut grid =
                Grid { size, cells: vec![f64::NAN; size.iter().product()], particles: Vec::new() };
            for from in (0..self.world.size()).map(|rank| self.world.process_at_rank(rank)) {
                let indices =
                    Place::new(size, parts, from.rank()).cells().map(|cell| grid.index(cell));
                CompiledList::from_indices(indices)?.mpi_receive(
                    &mut grid.cells,
                    &from,
                    0,
                    &mut self.buffer,
                )?;
                Particle::mpi_receive_append(&mut grid.particles, &from, 0, &mut self.buffer)?;
            }
            grid.particles.sort_by_key(|particle| particle.id);
            Ok(Some(grid))
        })
    }
}
