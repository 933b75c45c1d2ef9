//! The model: heat spreads through a periodic grid, and tracer particles drift faster where it is
//! hot.

use std::array;

use typerec::prelude::*;

/// A tracer. Its position counts cells of the whole grid.
#[derive(Clone, Copy, Debug, Layout)]
pub struct Particle {
    pub id: u32,
    pub position: [f64; 3],
    pub species: u8,
    pub velocity: [f32; 3],
    pub absorbed: f64,
}

impl Particle {
    pub fn cell(&self) -> [usize; 3] {
        self.position.map(|coordinate| coordinate as usize)
    }

    /// Moves by less than one cell.
    pub fn drift(&mut self, temperature: f64, size: [usize; 3]) {
        self.absorbed += temperature * f64::from(self.species);
        for (axis, side) in size.map(|side| side as f64).into_iter().enumerate() {
            let step = f64::from(self.velocity[axis]) * temperature;
            self.position[axis] = (self.position[axis] + side + step) % side;
        }
    }

    fn bits(&self) -> impl Eq {
        let Self { id, position, species, velocity, absorbed } = *self;
        (id, position.map(f64::to_bits), species, velocity.map(f32::to_bits), absorbed.to_bits())
    }
}

/// The next temperature of a cell, from its own and those of its six neighbours.
pub fn diffuse(own: f64, neighbours: [f64; 6]) -> f64 {
    0.25 * own + 0.125 * neighbours.iter().sum::<f64>()
}

/// The cells of a box, with x running fastest.
pub fn cells_of([x, y, z]: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..x * y * z).map(move |i| [i % x, i / x % y, i / x / y])
}

/// The whole grid, with no ghost cells.
pub struct Grid {
    pub size: [usize; 3],
    pub cells: Vec<f64>,
    /// The particles, sorted by id.
    pub particles: Vec<Particle>,
}

impl Grid {
    pub fn initial(size: [usize; 3]) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let cells: Vec<_> = cells_of(size).map(|_| random.f64()).collect();
        let particle = |id| Particle {
            id,
            position: size.map(|side| random.f64() * side as f64),
            species: random.u8(1..5),
            velocity: [(); 3].map(|()| 2.0 * random.f32() - 1.0),
            absorbed: 0.0,
        };
        Self { size, particles: (0..(cells.len() / 8) as u32).map(particle).collect(), cells }
    }

    pub fn index(&self, cell: [usize; 3]) -> usize {
        let [x, y, z] = array::from_fn(|axis| cell[axis] % self.size[axis]);
        x + self.size[0] * (y + self.size[1] * z)
    }

    /// One step in a single process, with no MPI and no packing.
    pub fn step(&mut self) {
        let [back_x, back_y, back_z] = self.size.map(|side| side - 1);
        let next = |[x, y, z]: [usize; 3]| {
            let around = [
                [x + back_x, y, z],
                [x + 1, y, z],
                [x, y + back_y, z],
                [x, y + 1, z],
                [x, y, z + back_z],
                [x, y, z + 1],
            ];
            let at = |cell| self.cells[self.index(cell)];
            diffuse(at([x, y, z]), around.map(at))
        };
        self.cells = cells_of(self.size).map(next).collect();
        for i in 0..self.particles.len() {
            let temperature = self.cells[self.index(self.particles[i].cell())];
            self.particles[i].drift(temperature, self.size);
        }
    }

    pub fn has_the_bits_of(&self, other: &Self) -> bool {
        let bits = |cell: &f64| cell.to_bits();
        self.cells.iter().map(bits).eq(other.cells.iter().map(bits))
            && self
                .particles
                .iter()
                .map(Particle::bits)
                .eq(other.particles.iter().map(Particle::bits))
    }
}
