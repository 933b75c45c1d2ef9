//! MPI datatypes: a subarray for each box and an indexed type for scattered nodes, with one
//! non-blocking message for each link and array. A sum is received into a buffer and added by hand.

use std::ptr;

use mpi::ffi::{self, MPI_Datatype, MPI_Request};
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;

use crate::halo::{Halo, Selection};
use crate::{Method, by_hand, neighbour};

fn datatype(selection: &Selection) -> MPI_Datatype {
    // SAFETY: each constructor gets arrays of the length that it is told.
    unsafe {
        let (mut new, double) = (ffi::RSMPI_DATATYPE_NULL, ffi::RSMPI_DOUBLE);
        let ints = |values: [usize; 3]| values.map(|value| value as i32);
        match *selection {
            Selection::Box { side, corner, size } => {
                let [all, size, corner] = [[side; 3], size, corner].map(ints);
                let (all, size, corner) = (all.as_ptr(), size.as_ptr(), corner.as_ptr());
                let order = ffi::MPI_ORDER_FORTRAN as i32;
                ffi::MPI_Type_create_subarray(3, all, size, corner, order, double, &raw mut new)
            }
            Selection::Run { start, len } => ffi::MPI_Type_create_indexed_block(
                1,
                len as i32,
                &(start as i32),
                double,
                &raw mut new,
            ),
            Selection::Scattered(ref indices) => {
                let (count, indices) = (indices.len() as i32, indices.as_ptr().cast());
                ffi::MPI_Type_create_indexed_block(count, 1, indices, double, &raw mut new)
            }
        };
        ffi::MPI_Type_commit(&raw mut new);
        new
    }
}

struct LinkTypes {
    rank: i32,
    owned: MPI_Datatype,
    ghosts: MPI_Datatype,
    /// Receives the terms of a sum.
    terms: Vec<f64>,
}

pub struct Datatypes<'a> {
    world: &'a SimpleCommunicator,
    halo: &'a Halo,
    links: Vec<LinkTypes>,
    requests: Vec<MPI_Request>,
}

impl<'a> Datatypes<'a> {
    pub fn new(world: &'a SimpleCommunicator, halo: &'a Halo) -> Self {
        let links = halo.links.iter().map(|link| LinkTypes {
            rank: neighbour(world, link),
            owned: datatype(&link.owned),
            ghosts: datatype(&link.ghosts),
            terms: vec![0.0; link.owned.len()],
        });
        Self { world, halo, links: links.collect(), requests: Vec::new() }
    }

    fn wait(&mut self) {
        let (count, requests) = (self.requests.len() as i32, self.requests.as_mut_ptr());
        // SAFETY: all requests are active.
        unsafe { ffi::MPI_Waitall(count, requests, ffi::RSMPI_STATUSES_IGNORE) };
        self.requests.clear();
    }
}

/// A place for one more request.
fn next(requests: &mut Vec<MPI_Request>) -> *mut MPI_Request {
    // SAFETY: the constant is never written.
    ptr::from_mut(requests.push_mut(unsafe { ffi::RSMPI_REQUEST_NULL }))
}

impl Method for Datatypes<'_> {
    fn fill(&mut self, arrays: &mut [&mut [f64]]) {
        let (world, requests) = (self.world.as_raw(), &mut self.requests);
        // SAFETY: the datatypes lie within the arrays, no ghost is sent or is received twice, and
        // the wait comes before the borrow ends.
        unsafe {
            for array in arrays.iter_mut().map(|array| array.as_mut_ptr().cast()) {
                for link in &self.links {
                    ffi::MPI_Irecv(array, 1, link.ghosts, link.rank, 0, world, next(requests));
                }
            }
            for array in arrays.iter().map(|array| array.as_ptr().cast()) {
                for link in &self.links {
                    ffi::MPI_Isend(array, 1, link.owned, link.rank, 0, world, next(requests));
                }
            }
        }
        self.wait();
    }

    fn sum(&mut self, array: &mut [f64]) {
        let (world, requests) = (self.world.as_raw(), &mut self.requests);
        // SAFETY: as in `fill`.
        unsafe {
            for LinkTypes { rank, terms, .. } in &mut self.links {
                let (count, terms) = (terms.len() as i32, terms.as_mut_ptr().cast());
                ffi::MPI_Irecv(terms, count, ffi::RSMPI_DOUBLE, *rank, 0, world, next(requests));
            }
            for link in &self.links {
                ffi::MPI_Isend(
                    array.as_ptr().cast(),
                    1,
                    link.ghosts,
                    link.rank,
                    0,
                    world,
                    next(requests),
                );
            }
        }
        self.wait();
        for (link, types) in self.halo.links.iter().zip(&self.links) {
            by_hand::add(&link.owned, &types.terms, array);
        }
    }
}

impl Drop for Datatypes<'_> {
    fn drop(&mut self) {
        for datatype in self.links.iter_mut().flat_map(|link| [&mut link.owned, &mut link.ghosts]) {
            // SAFETY: the datatype is live.
            unsafe { ffi::MPI_Type_free(datatype) };
        }
    }
}
