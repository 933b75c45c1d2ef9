//! Communication from attribute callbacks, which run inside `MPI_Finalize`.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use mpi::attribute::CommAttribute;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::{PackBuffer, View};
use typerec::prelude::*;

use crate::ring::{Particle, particles};

layout! {
    struct Ends = [0, 2];
}

static DATA: [f64; 3] = [1.0, 2.0, 3.0];
static KEPT_VIEW: OnceLock<View<'static>> = OnceLock::new();
static FINISHED: AtomicUsize = AtomicUsize::new(0);

/// An attribute that communicates when it is deleted. `ID` tells several of them apart.
#[derive(Clone)]
struct Callback<const ID: usize>;

impl<const ID: usize> CommAttribute for Callback<ID> {}

impl<const ID: usize> Drop for Callback<ID> {
    fn drop(&mut self) {
        let alone = SimpleCommunicator::self_comm();
        let new_views = [Ends.mpi_view(&DATA).unwrap(), layout![0, 2].mpi_view(&DATA).unwrap()];
        for view in KEPT_VIEW.get().into_iter().chain(&new_views) {
            let mut received = [0.0; 2];
            alone.all_gather_into(view, &mut received);
            assert_eq!(received, [1.0, 3.0]);
        }
        let (me, sent, mut received) = (alone.this_process(), particles(1, 2), particles(0, 2));
        Particle::mpi_exchange(&sent, &mut received, &me, &me, 0, &mut PackBuffer::new()).unwrap();
        assert_eq!(received, sent);
        FINISHED.fetch_add(1, Ordering::Relaxed);
    }
}

/// Callbacks run in the opposite order to that in which they were set. So this one runs after the
/// callback in which typerec frees its datatypes, and the second one before it.
pub fn callbacks_can_use_old_and_new_views(universe: mpi::environment::Universe) {
    SimpleCommunicator::self_comm().set_attr(Callback::<0>);
    KEPT_VIEW.set(layout![0, 2].mpi_view(&DATA).unwrap()).unwrap();
    // This datatype is only in the cache when MPI is finalized.
    Ends.mpi_view(&DATA).unwrap();
    SimpleCommunicator::self_comm().set_attr(Callback::<1>);
    drop(universe);
    assert_eq!(FINISHED.load(Ordering::Relaxed), 2);
}

pub fn a_callback_can_build_the_first_datatype(universe: mpi::environment::Universe) {
    SimpleCommunicator::self_comm().set_attr(Callback::<0>);
    drop(universe);
    assert_eq!(FINISHED.load(Ordering::Relaxed), 1);
}
