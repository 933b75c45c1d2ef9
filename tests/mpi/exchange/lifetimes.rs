//! Steps and exchanges that end early, late or never.

use std::{mem, panic};

use mpi::environment::Universe;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::{Error, Exchange};

use super::Shift;
use crate::ring::Ring;

#[expect(clippy::forget_non_drop, reason = "forgetting must stay safe if a destructor is added")]
pub fn steps_can_be_dropped_and_forgotten(ring: &Ring) {
    let shift = Shift::new(ring);
    for arrays in [1, 2] {
        for forgets in [false, true] {
            let (mut halo, mut data) = (shift.build(), vec![shift.before(0); arrays]);
            let pending = halo.start_all(&data.iter().map(|x| &x[..]).collect::<Vec<_>>()).unwrap();
            if ring.rank > 0 {
                let mut slices: Vec<_> = data.iter_mut().map(|x| &mut x[..]).collect();
                pending.finish_all(&mut slices).unwrap();
                assert!(data == vec![shift.after(0); arrays]);
            } else if forgets {
                mem::forget(pending);
            }
            drop(data);
            ring.world.barrier();
            shift.assert_works(&mut halo);
            mem::forget(halo.start(&shift.before(1)).unwrap());
        }
    }
}

/// Two exchanges drop their first step with several arrays, whose messages are announced. Odd ranks
/// then start the next steps in the other order, so no start may wait for a neighbour to receive.
pub fn a_start_does_not_wait_for_an_announced_send(ring: &Ring) {
    let shift = Shift::new(ring);
    let (mut both, stale) = ([1, 2].map(|seed| (shift.build(), seed)), shift.before(0));
    if ring.rank % 2 == 1 {
        both.reverse();
    }
    for (halo, _) in &mut both {
        let _ = halo.start_all(&[&stale, &stale]).unwrap();
    }
    let steps =
        both.each_mut().map(|(halo, seed)| (halo.start(&shift.before(*seed)).unwrap(), *seed));
    for (pending, seed) in steps {
        let mut data = shift.before(seed);
        pending.finish(&mut data).unwrap();
        assert!(data == shift.after(seed));
    }
}

pub fn a_closure_may_panic(ring: &Ring) {
    let shift = Shift::new(ring);
    let (mut halo, mut data) = (shift.build(), shift.before(0));
    // Unlike `panic!`, this does not call the hook, which would end the process.
    let fail = |_: &mut i32, _| panic::resume_unwind(Box::new(()));
    let step = || halo.start(&data).unwrap().finish_with(&mut data, fail);
    assert!(panic::catch_unwind(panic::AssertUnwindSafe(step)).is_err());
    shift.assert_works(&mut halo);
}

/// Two exchanges and a wildcard receive are in flight at once. Odd ranks start, finish and drop the
/// exchanges in the other order.
pub fn traffic_is_kept_apart(ring: &Ring) {
    let shift = Shift::new(ring);
    let mut both = [1, 2].map(|seed| (shift.build(), seed));
    if ring.rank % 2 == 1 {
        both.reverse();
    }
    let mut own_message = 0;
    mpi::request::scope(|scope| {
        let request = ring.world.any_process().immediate_receive_into(scope, &mut own_message);
        let steps = both.each_mut().map(|(halo, seed)| {
            (halo.start_all(&[&shift.before(*seed), &shift.before(0)]).unwrap(), *seed)
        });
        for (pending, seed) in steps {
            let mut data = shift.before(seed);
            pending.finish_all(&mut [&mut data, &mut shift.before(0)]).unwrap();
            assert!(data == shift.after(seed));
        }
        ring.to().send(&7);
        request.wait();
    });
    assert_eq!(own_message, 7);
}

/// MPICH has about 2,000 communicators to give.
pub fn communicators_are_freed(ring: &Ring) {
    for _ in 0..if ring.size == 1 { 2100 } else { 0 } {
        assert!(Exchange::<u8>::builder().build(&SimpleCommunicator::self_comm()).is_ok());
    }
}

/// Rank 0 finalizes with two steps in flight, whose data the others still get.
pub fn finalizing_ends_all_steps(ring: &Ring, universe: Universe) {
    let shift = Shift::new(ring);
    let (mut forgotten, mut halo, mut data) = (shift.build(), shift.build(), shift.before(0));
    drop(forgotten.start_all(&[&data, &data]).unwrap());
    mem::forget(forgotten);
    let pending = halo.start(&data).unwrap();
    if ring.rank == 0 {
        drop(universe);
        assert_eq!(pending.finish(&mut data), Err(Error::Finalized));
    } else {
        pending.finish(&mut data).unwrap();
        assert!(data == shift.after(0));
        drop(universe);
    }
    assert_eq!(halo.update(&mut data), Err(Error::Finalized));
}
