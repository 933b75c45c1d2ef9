//! Moves particles between two domains with `#[derive(Layout)]`.
//!
//! Each domain owns half of a periodic line. After every step, the particles that have crossed are
//! packed by index, sent as bytes, and made anew on the other side. The result is checked against
//! the same steps without any exchange.

use typerec::prelude::*;
use typerec::{CostModel, Error};

const PARTICLES: u32 = 100_000;
const STEPS: usize = 50;
const LENGTH: f64 = 2.0;

#[derive(Layout, Clone, Copy, Debug, PartialEq)]
enum Species {
    Electron,
    Ion,
}

#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Plot: position[0..2], id))]
struct Particle {
    position: [f64; 3],
    species: Species,
    /// Means nothing in another domain, so it stays behind, and starts empty there.
    #[layout(skip)]
    neighbours: Vec<u32>,
    velocity: [f64; 3],
    id: u32,
}

impl Particle {
    fn random(id: u32, rng: &mut fastrand::Rng) -> Self {
        Self {
            position: [(); 3].map(|()| rng.f64() * LENGTH),
            species: if rng.bool() { Species::Ion } else { Species::Electron },
            neighbours: Vec::new(),
            velocity: [(); 3].map(|()| (rng.f64() - 0.5) / 10.0),
            id,
        }
    }

    fn advance(&mut self) {
        for (position, velocity) in self.position.iter_mut().zip(self.velocity) {
            *position = (*position + velocity).rem_euclid(LENGTH);
        }
    }

    fn domain(&self) -> usize {
        usize::from(self.position[0] >= LENGTH / 2.0)
    }
}

/// Removes the particles that no longer belong to `domain`, and gives them as a message.
fn emigrate(particles: &mut Vec<Particle>, domain: usize) -> Result<Vec<u8>, Error> {
    let leaving = Vec::from_iter((0..particles.len()).filter(|&i| particles[i].domain() != domain));
    let mut message = Vec::new();
    Particle::pack_indexed_append(particles, &leaving, &mut message)?;
    particles.retain(|particle| particle.domain() == domain);
    Ok(message)
}

fn describe<L: Layout<Particle>>(name: &str) {
    let proof = if L::IS_OPTIMAL { "proved optimal" } else { "not proved optimal" };
    let cost = L::TREE.cost(&CostModel::default());
    println!("{name} packs {} of {} bytes", L::PACKED_SIZE, size_of::<Particle>());
    println!("  {} (cost {cost}, {proof})", L::TREE);
}

fn main() -> Result<(), Error> {
    describe::<Particle>("Particle");
    describe::<Plot>("Plot");

    let mut rng = fastrand::Rng::with_seed(1);
    let mut undivided = Vec::from_iter((0..PARTICLES).map(|id| Particle::random(id, &mut rng)));
    let (mut left, mut right): (Vec<_>, Vec<_>) =
        undivided.iter().cloned().partition(|particle| particle.domain() == 0);

    let mut bytes = 0;
    for _ in 0..STEPS {
        undivided.iter_mut().chain(&mut left).chain(&mut right).for_each(Particle::advance);
        let (rightward, leftward) = (emigrate(&mut left, 0)?, emigrate(&mut right, 1)?);
        bytes += Particle::unpack_append(&rightward, &mut right)?;
        bytes += Particle::unpack_append(&leftward, &mut left)?;
    }

    let mut gathered = [left, right].concat();
    gathered.sort_by_key(|particle| particle.id);
    assert!(gathered == undivided, "a particle changed on its way");
    let crossings = bytes / Particle::PACKED_SIZE;
    println!("{crossings} crossings in {STEPS} steps, {bytes} bytes; all particles arrived intact");

    let frame = Plot::pack_slice_to_vec(&gathered)?;
    println!("a frame to plot takes {} bytes", frame.len());
    Ok(())
}
