//! The ranks as a ring, and data that tells which rank it came from.

use mpi::point_to_point::{Status, send_receive_into};
use mpi::topology::{Process, SimpleCommunicator};
use mpi::traits::*;
use typerec::prelude::*;

pub struct Ring {
    pub world: SimpleCommunicator,
    pub rank: i32,
    pub size: i32,
    /// The rank that this one receives from.
    pub previous: i32,
}

impl Ring {
    pub fn new(world: SimpleCommunicator) -> Self {
        let (rank, size) = (world.rank(), world.size());
        Self { world, rank, size, previous: (rank + size - 1) % size }
    }

    pub fn to(&self) -> Process<'_> {
        self.world.process_at_rank((self.rank + 1) % self.size)
    }

    pub fn from(&self) -> Process<'_> {
        self.world.process_at_rank(self.previous)
    }

    /// Sends to the next rank, and receives from the previous one.
    pub fn pass(
        &self,
        sent: &(impl Buffer + ?Sized),
        into: &mut (impl BufferMut + ?Sized),
    ) -> Status {
        send_receive_into(sent, &self.to(), into, &self.from())
    }

    /// Runs `receive` while `sent` is on its way to the next rank, with tag 0.
    pub fn while_sending<R>(
        &self,
        sent: &(impl Buffer + ?Sized),
        receive: impl FnOnce() -> R,
    ) -> R {
        mpi::request::scope(|scope| {
            let request = self.to().immediate_send(scope, sent);
            let result = receive();
            request.wait();
            result
        })
    }

    /// Runs `send` while a receive from the previous rank is pending.
    pub fn while_receiving(&self, into: &mut (impl BufferMut + ?Sized), send: impl FnOnce()) {
        mpi::request::scope(|scope| {
            let request = self.from().immediate_receive_into(scope, into);
            send();
            request.wait();
        });
    }
}

pub const SIDE: usize = 6;

layout! {
    pub struct EastFace = [for y in 0..SIDE { SIDE * y + SIDE - 2 }];
    pub struct WestGhosts = [for y in 0..6 { 6 * y }];
}

pub fn grid(rank: i32) -> Vec<f64> {
    (0..(SIDE * SIDE) as i32).map(|i| f64::from(100 * rank + i)).collect()
}

/// The grid of this rank, after the east face of the previous one has become its west ghosts.
pub fn exchanged_grid(ring: &Ring) -> Vec<f64> {
    let (mut ours, theirs) = (grid(ring.rank), grid(ring.previous));
    for y in 0..SIDE {
        ours[SIDE * y] = theirs[SIDE * y + SIDE - 2];
    }
    ours
}

#[derive(Clone, Debug, Default, PartialEq, Layout)]
#[layout(view(Motion: velocity, position))]
pub struct Particle {
    pub position: [f64; 3],
    pub species: u8,
    #[layout(skip)]
    pub neighbours: Vec<u32>,
    pub velocity: [f32; 3],
}

/// Particles without neighbours.
pub fn particles(rank: i32, count: i32) -> Vec<Particle> {
    let particle = |i: i32| Particle {
        position: [f64::from(rank), f64::from(i), 0.5],
        species: (rank + i) as u8,
        neighbours: Vec::new(),
        velocity: [i as f32, -1.0, rank as f32],
    };
    (0..count).map(particle).collect()
}
