//! Tests of `Exchange`.

pub mod costs;
pub mod errors;
pub mod grids;
pub mod lifetimes;
pub mod meshes;

use std::ops::Range;

use typerec::CompiledList;
use typerec::mpi::{Element, Exchange};

use crate::ring::Ring;

fn list(indices: impl IntoIterator<Item = usize>) -> CompiledList {
    CompiledList::from_indices(indices).unwrap()
}

fn run(indices: Range<usize>) -> CompiledList {
    CompiledList::strided(indices.start as i64, &[(indices.len(), 1)]).unwrap()
}

/// An exchange in which each rank's first half becomes the second half of the next rank.
pub struct Shift<'a>(&'a Ring);

impl<'a> Shift<'a> {
    /// The elements of a half. A message this long is sent only once its receive has been posted.
    const HALF: usize = 20_000;

    pub fn new(ring: &'a Ring) -> Self {
        Self(ring)
    }

    pub fn build(&self) -> Exchange<i32> {
        self.build_for()
    }

    fn build_for<T: Element>(&self) -> Exchange<T> {
        let mut links = Exchange::builder();
        links.send((self.0.rank + 1) % self.0.size, &run(0..Self::HALF));
        links.receive(self.0.previous, &run(Self::HALF..2 * Self::HALF));
        links.build(&self.0.world).unwrap()
    }

    fn half(rank: i32, seed: i32) -> impl Iterator<Item = i32> {
        (0..Self::HALF as i32).map(move |i| 1000 * i + 100 * rank + seed)
    }

    pub fn before(&self, seed: i32) -> Vec<i32> {
        Self::half(self.0.rank, seed).chain([-1; Self::HALF]).collect()
    }

    pub fn after(&self, seed: i32) -> Vec<i32> {
        Self::half(self.0.rank, seed).chain(Self::half(self.0.previous, seed)).collect()
    }

    /// Runs a step on three arrays and one on a single array, and checks both.
    fn assert_works(&self, halo: &mut Exchange<i32>) {
        let [mut u, mut v, mut w] = [71, 72, 73].map(|seed| self.before(seed));
        let pending = halo.start_all(&[&u, &v, &w]).unwrap();
        pending.finish_all(&mut [&mut u, &mut v, &mut w]).unwrap();
        assert!([u, v, w] == [71, 72, 73].map(|seed| self.after(seed)));
        let mut data = self.before(70);
        halo.update(&mut data).unwrap();
        assert!(data == self.after(70));
    }
}
