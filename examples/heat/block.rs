//! The part of the cube that one rank owns.

use std::{array, mem};

use mpi::point_to_point::send_receive_into;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::{Error, PackBuffer};
use typerec::prelude::*;

use crate::physics::{Cube, Particle, diffuse};
use crate::rivals::{Hop, Plane, Rivals};

/// A way to move halos and particles between ranks.
#[derive(Clone, Copy)]
pub enum Route {
    View,
    Packed,
    HandPacked,
    PlainDatatype,
}

/// `X` by `Y` by `Z` cells inside one layer of ghost cells, and the particles in them.
pub struct Block<'a, const X: usize, const Y: usize, const Z: usize> {
    world: &'a SimpleCommunicator,
    side: usize,
    cells: Vec<f64>,
    scratch: Vec<f64>,
    pub particles: Vec<Particle>,
    /// How many particles this rank has sent away.
    pub migrated: usize,
    buffer: PackBuffer,
    rivals: Rivals<X, Y, Z>,
}

/// Sends the plane `$from` of an axis in one direction, and receives the plane `$to`.
macro_rules! shift {
    ($block:ident, $route:ident, $axis:tt, $hop:expr, [$($from:tt)*] to [$($to:tt)*]) => {{
        let (face, ghosts) = (plane!($axis, $($from)*), plane!($axis, $($to)*));
        let planes = [Plane::<$axis>($($from)*), Plane($($to)*)];
        $block.shift($route, $hop, face, ghosts, planes)
    }};
}

/// The inner cells of the plane at which one coordinate is `$at`.
macro_rules! plane {
    (0, $($at:tt)*) => {
        layout![for z in 1..=Z { for y in 1..=Y { ($($at)*) + (X + 2) * (y + (Y + 2) * z) } }]
    };
    (1, $($at:tt)*) => {
        layout![for z in 1..=Z { for x in 1..=X { x + (X + 2) * (($($at)*) + (Y + 2) * z) } }]
    };
    (2, $($at:tt)*) => {
        layout![for y in 1..=Y { for x in 1..=X { x + (X + 2) * (y + (Y + 2) * ($($at)*)) } }]
    };
}

impl<'a, const X: usize, const Y: usize, const Z: usize> Block<'a, X, Y, Z> {
    const SIZE: [usize; 3] = [X, Y, Z];

    /// This rank's part of `cube`.
    pub fn new(world: &'a SimpleCommunicator, cube: &Cube) -> Self {
        let cells = vec![f64::NAN; (X + 2) * (Y + 2) * (Z + 2)];
        let mut block = Self {
            world,
            side: cube.side,
            scratch: cells.clone(),
            cells,
            particles: Vec::new(),
            migrated: 0,
            // Every rank uses typerec, so particles can travel as bytes, which MPICH sends faster.
            buffer: PackBuffer::untyped(),
            rivals: Rivals::new(),
        };
        let corner = block.corner(world.rank());
        for cell in Self::inner_cells() {
            block.cells[Self::index(cell)] =
                cube.cells[cube.index(array::from_fn(|i| corner[i] + cell[i]))];
        }
        let is_ours = |particle: &&Particle| block.owner(particle.cell()) == world.rank();
        block.particles = cube.particles.iter().filter(is_ours).copied().collect();
        block
    }

    fn inner_cells() -> impl Iterator<Item = [usize; 3]> {
        (0..X * Y * Z).map(|i| [i % X, i / X % Y, i / X / Y])
    }

    fn index([x, y, z]: [usize; 3]) -> usize {
        x + 1 + (X + 2) * (y + 1 + (Y + 2) * (z + 1))
    }

    /// The first cell of a rank, in the cube.
    fn corner(&self, rank: i32) -> [usize; 3] {
        let (rank, across, down) = (rank as usize, self.side / X, self.side / Y);
        [rank % across * X, rank / across % down * Y, rank / across / down * Z]
    }

    fn owner(&self, cell: [usize; 3]) -> i32 {
        let [x, y, z] = array::from_fn(|i| cell[i] % self.side / Self::SIZE[i]);
        (x + self.side / X * (y + self.side / Y * z)) as i32
    }

    /// The neighbours along an axis, for messages that go up (1) or down (-1).
    pub fn hop(&self, axis: usize, direction: isize) -> Hop<'a> {
        let neighbour = |direction: isize| {
            let mut cell = self.corner(self.world.rank());
            cell[axis] += self.side.wrapping_add_signed(direction * Self::SIZE[axis] as isize);
            self.world.process_at_rank(self.owner(cell))
        };
        Hop { to: neighbour(direction), from: neighbour(-direction) }
    }

    pub fn step(&mut self, route: Route) -> Result<(), Error> {
        (0..3).try_for_each(|axis| self.exchange_halos(route, axis, axis))?;
        let (row, layer) = (X + 2, (X + 2) * (Y + 2));
        for i in Self::inner_cells().map(Self::index) {
            let around = [i - 1, i + 1, i - row, i + row, i - layer, i + layer];
            self.scratch[i] = diffuse(self.cells[i], around.map(|j| self.cells[j]));
        }
        mem::swap(&mut self.cells, &mut self.scratch);
        for particle in &mut self.particles {
            let cell = array::from_fn(|i| particle.cell()[i] % Self::SIZE[i]);
            particle.drift(self.cells[Self::index(cell)], self.side);
        }
        (0..3).try_for_each(|axis| self.migrate(route, axis))
    }

    /// Fills the ghost cells on both sides of `axis`, from the neighbours along `toward`.
    pub fn exchange_halos(
        &mut self,
        route: Route,
        axis: usize,
        toward: usize,
    ) -> Result<(), Error> {
        let (up, down) = (self.hop(toward, 1), self.hop(toward, -1));
        match axis {
            0 => {
                shift!(self, route, 0, up, [X] to [0])?;
                shift!(self, route, 0, down, [1] to [X + 1])
            }
            1 => {
                shift!(self, route, 1, up, [Y] to [0])?;
                shift!(self, route, 1, down, [1] to [Y + 1])
            }
            _ => {
                shift!(self, route, 2, up, [Z] to [0])?;
                shift!(self, route, 2, down, [1] to [Z + 1])
            }
        }
    }

    fn shift<const AXIS: usize>(
        &mut self,
        route: Route,
        hop: Hop<'_>,
        face: impl List,
        ghosts: impl List,
        planes: [Plane<AXIS>; 2],
    ) -> Result<(), Error> {
        let cells = &mut self.cells;
        match route {
            Route::View => {
                let (face, mut ghosts) = face.mpi_views(&ghosts, cells)?;
                send_receive_into(&face, &hop.to, &mut ghosts, &hop.from);
            }
            Route::Packed => {
                face.mpi_exchange(&ghosts, cells, &hop.to, &hop.from, 0, &mut self.buffer)?;
            }
            Route::HandPacked => self.rivals.shift_by_hand(cells, planes, &hop),
            Route::PlainDatatype => self.rivals.shift_by_datatype(cells, planes, &hop),
        }
        Ok(())
    }

    /// Sends the last layer, with its rim of ghost cells, into the first. That is one contiguous
    /// run, which needs neither a datatype nor packing without typerec.
    pub fn pass_layer(&mut self, route: Route, hop: &Hop<'_>) -> Result<(), Error> {
        let last = layout![(X + 2) * (Y + 2) * Z..(X + 2) * (Y + 2) * (Z + 1)];
        let (first, cells) = (layout![0..(X + 2) * (Y + 2)], &mut self.cells);
        match route {
            Route::View => {
                let (last, mut first) = last.mpi_views(&first, cells)?;
                send_receive_into(&last, &hop.to, &mut first, &hop.from);
            }
            Route::Packed => {
                last.mpi_exchange(&first, cells, &hop.to, &hop.from, 0, &mut self.buffer)?;
            }
            Route::HandPacked | Route::PlainDatatype => {
                let (first, rest) = cells.split_at_mut(first.len());
                let last = &rest[first.len() * (Z - 1)..][..first.len()];
                send_receive_into(last, &hop.to, first, &hop.from);
            }
        }
        Ok(())
    }

    /// Hands on the particles that have left the block along an axis.
    fn migrate(&mut self, route: Route, axis: usize) -> Result<(), Error> {
        let (start, size) = (self.corner(self.world.rank())[axis], Self::SIZE[axis]);
        if size == self.side {
            return Ok(());
        }
        for (direction, outside) in [(1, start + size), (-1, start + self.side - 1)] {
            let has_left = |particle: &mut Particle| particle.cell()[axis] == outside % self.side;
            let leaving: Vec<_> = self.particles.extract_if(.., has_left).collect();
            let (hop, mut count) = (self.hop(axis, direction), 0);
            send_receive_into(&leaving.len(), &hop.to, &mut count, &hop.from);
            let mut arriving = vec![Particle::default(); count];
            self.pass_particles(route, &leaving, &mut arriving, &hop)?;
            self.particles.append(&mut arriving);
            self.migrated += leaving.len();
        }
        Ok(())
    }

    pub fn pass_particles(
        &mut self,
        route: Route,
        leaving: &[Particle],
        arriving: &mut [Particle],
        hop: &Hop<'_>,
    ) -> Result<(), Error> {
        match route {
            Route::View => {
                let mut arriving = Particle::mpi_view_mut(arriving)?;
                send_receive_into(&Particle::mpi_view(leaving)?, &hop.to, &mut arriving, &hop.from);
            }
            Route::Packed => {
                Particle::mpi_exchange(leaving, arriving, &hop.to, &hop.from, 0, &mut self.buffer)?;
            }
            Route::HandPacked => self.rivals.pass_by_hand(leaving, arriving, hop),
            Route::PlainDatatype => self.rivals.pass_by_datatype(leaving, arriving, hop),
        }
        Ok(())
    }

    /// The whole cube, put together from all ranks.
    pub fn gather(&self) -> Result<Cube, Error> {
        let (side, ranks) = (self.side, self.world.size());
        let mut cube = Cube { side, cells: vec![f64::NAN; side.pow(3)], particles: Vec::new() };
        let inner = layout![for z in 1..=Z {
            for y in 1..=Y {
                for x in 1..=X {
                    x + (X + 2) * (y + (Y + 2) * z)
                }
            }
        }];
        let mut blocks = vec![0.0; side.pow(3)];
        self.world.all_gather_into(&inner.mpi_view(&self.cells)?, &mut blocks);
        for (rank, block) in (0..ranks).zip(blocks.chunks(X * Y * Z)) {
            let corner = self.corner(rank);
            for (cell, &temperature) in Self::inner_cells().zip(block) {
                let index = cube.index(array::from_fn(|i| corner[i] + cell[i]));
                cube.cells[index] = temperature;
            }
            let (root, mut particles) = (self.world.process_at_rank(rank), self.particles.clone());
            let mut count = particles.len();
            root.broadcast_into(&mut count);
            particles.resize(count, Particle::default());
            root.broadcast_into(&mut Particle::mpi_view_mut(&mut particles)?);
            cube.particles.append(&mut particles);
        }
        cube.particles.sort_by_key(|particle| particle.id);
        Ok(cube)
    }
}
