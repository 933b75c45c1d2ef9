//! What an exchange takes in memory and in messages.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering};

use mpi::ffi::{self, MPI_Comm, MPI_Datatype, MPI_Request};
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::*;
use typerec::mpi::Exchange;

use super::grids::Block;
use super::run;
use crate::memory::bytes_allocated_by;
use crate::ring::Ring;

/// The sends and receives that were started. MPI's profiling interface lets a program define an MPI
/// function itself, and reach the library's under the prefix `PMPI`.
static STARTED: AtomicUsize = AtomicUsize::new(0);

#[unsafe(no_mangle)]
unsafe extern "C" fn MPI_Start(request: *mut MPI_Request) -> c_int {
    STARTED.fetch_add(1, Ordering::Relaxed);
    // SAFETY: the caller keeps the same contract.
    unsafe { ffi::PMPI_Start(request) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn MPI_Isend(
    buffer: *const c_void,
    count: c_int,
    datatype: MPI_Datatype,
    rank: c_int,
    tag: c_int,
    communicator: MPI_Comm,
    request: *mut MPI_Request,
) -> c_int {
    STARTED.fetch_add(1, Ordering::Relaxed);
    // SAFETY: the caller keeps the same contract.
    unsafe { ffi::PMPI_Isend(buffer, count, datatype, rank, tag, communicator, request) }
}

pub fn a_step_allocates_nothing_and_sends_one_message_to_each_neighbour(ring: &Ring) {
    let block = Block::new(ring, [true; 3]);
    let mut halo = block.build(&ring.world);
    let (mut u, mut v) = (block.values(0.0, false), block.values(0.5, false));
    let mut three_steps = || {
        halo.update(&mut u).unwrap();
        halo.start_all(&[&u, &v]).unwrap().finish_all(&mut [&mut u, &mut v]).unwrap();
        halo.start_reverse(&u).unwrap().finish_with(&mut u, |old, new| *old += new).unwrap();
    };
    three_steps();
    STARTED.store(0, Ordering::Relaxed);
    assert_eq!(bytes_allocated_by(three_steps), 0);
    let neighbours = (ring.size as usize - 1).min(2);
    assert_eq!(STARTED.load(Ordering::Relaxed), 3 * 2 * neighbours);
}

/// All that is allocated to build and run an exchange with the next `reach` ranks.
fn bytes_for(communicator: &SimpleCommunicator, reach: i32) -> usize {
    let (rank, size, mut data) = (communicator.rank(), communicator.size(), [0.0; 200]);
    let (face, ghosts) = (run(0..100), run(100..200));
    bytes_allocated_by(|| {
        let mut links = Exchange::builder();
        for distance in 1..=reach {
            links.send((rank + distance) % size, &face);
            links.receive((rank + size - distance) % size, &ghosts);
        }
        links.build(communicator).unwrap().update(&mut data).unwrap();
    })
}

pub fn memory_does_not_grow_with_the_job(ring: &Ring) {
    let three = ring.world.split_by_color(Color::with_value(ring.rank / 3)).unwrap();
    let (in_three, in_all) = (bytes_for(&three, 1), bytes_for(&ring.world, 1));
    let with_more_neighbours = bytes_for(&ring.world, 4);
    assert_eq!(in_all, in_three);
    assert!((in_all + 1..5 * in_all).contains(&with_more_neighbours));
    if ring.rank == 0 {
        println!("{in_all} bytes for 2 neighbours, {with_more_neighbours} for 8");
    }
}
