//! The model: heat spreads through a periodic cube, and tracer particles drift faster where it is
//! hot.

use typerec::prelude::*;

/// A tracer. Its position counts cells of the whole cube.
#[derive(Clone, Copy, Debug, Default, Layout)]
#[repr(C)]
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
    pub fn drift(&mut self, temperature: f64, side: usize) {
        self.absorbed += temperature * f64::from(self.species);
        for (coordinate, speed) in self.position.iter_mut().zip(self.velocity) {
            *coordinate =
                (*coordinate + side as f64 + f64::from(speed) * temperature) % side as f64;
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

/// The whole cube, with no ghost cells.
pub struct Cube {
    pub side: usize,
    pub cells: Vec<f64>,
    /// The particles, sorted by id.
    pub particles: Vec<Particle>,
}

impl Cube {
    pub fn initial(side: usize) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let cells = (0..side.pow(3)).map(|_| random.f64()).collect();
        let particle = |id| Particle {
            id,
            position: [(); 3].map(|()| random.f64() * side as f64),
            species: random.u8(1..5),
            velocity: [(); 3].map(|()| 2.0 * random.f32() - 1.0),
            absorbed: 0.0,
        };
        Self { side, cells, particles: (0..side.pow(3) as u32 / 8).map(particle).collect() }
    }

    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        x % self.side + self.side * (y % self.side + self.side * (z % self.side))
    }

    /// One step in a single process, with no MPI and no packing.
    pub fn step(&mut self) {
        let (side, back) = (self.side, self.side - 1);
        let next = |i: usize| {
            let [x, y, z] = [i % side, i / side % side, i / side / side];
            let around = [
                [x + back, y, z],
                [x + 1, y, z],
                [x, y + back, z],
                [x, y + 1, z],
                [x, y, z + back],
                [x, y, z + 1],
            ];
            diffuse(self.cells[i], around.map(|cell| self.cells[self.index(cell)]))
        };
        self.cells = (0..self.cells.len()).map(next).collect();
        for i in 0..self.particles.len() {
            let temperature = self.cells[self.index(self.particles[i].cell())];
            self.particles[i].drift(temperature, side);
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
