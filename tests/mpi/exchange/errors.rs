//! Mistakes, which must give an error, write nothing, and leave no rank waiting.

use std::sync::atomic::Ordering;

use mpi::ffi;
use mpi::raw::FromRaw;
use mpi::topology::{Color, InterCommunicator};
use mpi::traits::*;
use typerec::mpi::{Element, Error, Exchange, ExchangeBuilder};
use typerec::prelude::*;

use super::{Shift, run};
use crate::memory::LARGEST_ALLOCATION;
use crate::ring::Ring;

/// The error of building a ring of links, to which the last rank adds a mistake.
fn build_error<T: Element>(ring: &Ring, mistake: impl FnOnce(&mut ExchangeBuilder<T>)) -> Error {
    let mut links = Exchange::builder();
    links.send((ring.rank + 1) % ring.size, &layout![0, 1]);
    links.receive(ring.previous, &layout![2, 3]);
    if ring.rank == ring.size - 1 {
        mistake(&mut links);
    }
    links.build(&ring.world).unwrap_err()
}

pub fn all_ranks_learn_of_a_bad_link(ring: &Ring) {
    let last = ring.size - 1;
    for neighbour in [-1, ring.size] {
        let expected = Error::InvalidRank { rank: last, neighbour };
        assert_eq!(build_error::<u8>(ring, |links| links.send(neighbour, &layout![0])), expected);
        assert_eq!(
            build_error::<u8>(ring, |links| links.receive(neighbour, &layout![0])),
            expected
        );
    }
    let mismatch = |sender, receiver, link, sent, received| Error::LinkMismatch {
        sender,
        receiver,
        link,
        sent,
        received,
    };
    let error = build_error::<u8>(ring, |links| links.send(0, &layout![0..3]));
    assert_eq!(error, mismatch(last, 0, 1, 3, 0));
    let error = build_error::<u8>(ring, |links| links.receive(0, &layout![0..3]));
    assert_eq!(error, mismatch(0, last, usize::from(ring.size < 3), 0, 3));
    // The two messages have the same length, but their links do not.
    let error = build_error::<u8>(ring, |links| {
        [run(0..1), run(0..2)].iter().for_each(|list| links.send(last, list));
        [run(0..2), run(0..1)].iter().for_each(|list| links.receive(last, list));
    });
    assert_eq!(error, mismatch(last, last, usize::from(ring.size == 1), 1, 2));
    let error = build_error::<u64>(ring, |links| {
        links.send(last, &run(0..usize::MAX / 16));
        links.receive(last, &run(0..usize::MAX / 16));
    });
    assert_eq!(error, Error::TooLarge);
    if ring.size > 1 {
        let error = if ring.rank == 0 {
            build_error::<u8>(ring, |_| ())
        } else {
            build_error::<u16>(ring, |_| ())
        };
        assert_eq!(error, Error::ElementMismatch { sender: last, receiver: 0 });
    }
}

fn out_of_range(index: usize, len: usize) -> Result<(), Error> {
    Err(typerec::Error::OutOfRange { index: index as i128, len }.into())
}

pub fn a_short_slice_leaves_nobody_waiting(ring: &Ring) {
    let shift = Shift::new(ring);
    let mut halo = shift.build();
    type Call = fn(&mut Exchange<i32>, &mut [i32]) -> Result<(), Error>;
    let calls: [Call; 3] = [
        |halo, data| halo.update(data),
        |halo, data| halo.start(data)?.finish(data),
        |halo, data| {
            let mut other = vec![0; 2 * Shift::HALF];
            let result = halo.start_all(&[&other, data])?.finish_all(&mut [&mut other, data]);
            assert!(other.iter().all(|&value| value == 0));
            result
        },
    ];
    // The first length is too short to send from, and the second only to receive into.
    for (len, index) in [(10, Shift::HALF - 1), (2 * Shift::HALF - 1, 2 * Shift::HALF - 1)] {
        for call in calls {
            let mut data = shift.before(0);
            let expected = match ring.rank {
                0 => out_of_range(index, len),
                1 if len == 10 => Err(Error::NeighbourFailed { rank: 0 }),
                _ => Ok(()),
            };
            let slice = if ring.rank == 0 { &mut data[..len] } else { &mut data[..] };
            assert_eq!(call(&mut halo, slice), expected);
            assert!(data == if expected.is_ok() { shift.after(0) } else { shift.before(0) });
            // Rank 0 makes no further call of the exchange until the others have returned.
            ring.world.barrier();
        }
    }
    let mut data = shift.before(0);
    let result = halo.start_all(&[&data, &data]).unwrap().finish(&mut data);
    assert_eq!(result, Err(Error::ArrayCount { started: 2, finished: 1 }));
    assert!(data == shift.before(0));
    shift.assert_works(&mut halo);

    let mut links = Exchange::builder();
    links.send(ring.rank, &layout![0, 1]);
    links.receive(ring.rank, &layout![2, -1]);
    let result = links.build(&ring.world).unwrap().update(&mut [0; 3]);
    assert_eq!(result, Err(typerec::Error::OutOfRange { index: -1, len: 3 }.into()));
}

/// A message that is longer than expected must not reach a posted receive, which the library would
/// answer by aborting.
pub fn different_steps_are_an_error(ring: &Ring) {
    let shift = Shift::new(ring);
    let mut halo = shift.build();
    for _ in 0..2 {
        let mut arrays = vec![shift.before(0); if ring.rank == 0 { 4 } else { 1 }];
        let pending = halo.start_all(&arrays.iter().map(|x| &x[..]).collect::<Vec<_>>()).unwrap();
        let result =
            pending.finish_all(&mut arrays.iter_mut().map(|x| &mut x[..]).collect::<Vec<_>>());
        let mismatch = Error::StepMismatch { rank: ring.previous };
        assert_eq!(result.err(), (ring.rank < 2).then_some(mismatch));
        assert!(arrays[0] == if ring.rank < 2 { shift.before(0) } else { shift.after(0) });
    }
    shift.assert_works(&mut halo);

    // Rank 0 has a long list to send and a short one to receive, and rank 1 goes in reverse.
    let (mut links, mut data) = (Exchange::builder(), shift.before(0));
    if ring.rank < 2 {
        let lists = [run(0..Shift::HALF), run(0..1)];
        links.send(1 - ring.rank, &lists[ring.rank as usize]);
        links.receive(1 - ring.rank, &lists[1 - ring.rank as usize]);
    }
    let mut halo = links.build(&ring.world).unwrap();
    let pending = if ring.rank == 1 { halo.start_reverse(&data) } else { halo.start(&data) };
    let expected = (ring.rank < 2).then_some(Error::StepMismatch { rank: 1 - ring.rank });
    assert_eq!(pending.unwrap().finish(&mut data).err(), expected);
    assert!(data == shift.before(0));
}

/// Rank 0 has bytes where the others have `bool`s, and only its last one is not 0 or 1.
pub fn invalid_values_change_nothing(ring: &Ring) {
    #[derive(Clone, PartialEq, Layout)]
    struct Flag(bool);

    fn check<T: Element + Clone + PartialEq>(ring: &Ring, unset: T) {
        let shift = Shift::new(ring);
        if ring.rank == 0 {
            let mut bytes = vec![1_u8; 2 * Shift::HALF];
            bytes[Shift::HALF - 1] = 2;
            return shift.build_for().update(&mut bytes).unwrap();
        }
        let mut flags = vec![unset.clone(); 2 * Shift::HALF];
        let element = match shift.build_for().update(&mut flags) {
            Err(Error::Data(typerec::Error::InvalidValue { element, .. })) => Some(element),
            other => other.map(|()| None).unwrap(),
        };
        assert_eq!(element, (ring.rank == 1).then_some(Shift::HALF - 1));
        assert!(flags.iter().all(|flag| *flag == unset));
    }
    check(ring, false);
    check(ring, Flag(false));
}

pub fn running_out_of_memory_is_an_error(ring: &Ring) {
    let shift = Shift::new(ring);
    let (mut halo, mut u, mut v) = (shift.build(), shift.before(0), shift.before(1));
    if ring.rank == 0 {
        LARGEST_ALLOCATION.store(Shift::HALF, Ordering::Relaxed);
    }
    let expected = [Error::TooLarge, Error::NeighbourFailed { rank: 0 }];
    for _ in 0..3 {
        let result =
            halo.start_all(&[&u, &v]).and_then(|step| step.finish_all(&mut [&mut u, &mut v]));
        assert_eq!(result.err().as_ref(), expected.get(ring.rank as usize));
    }
    LARGEST_ALLOCATION.store(usize::MAX, Ordering::Relaxed);
    shift.assert_works(&mut halo);
}

pub fn inter_communicators_are_refused(ring: &Ring) {
    let group = ring.rank.min(1);
    let local = ring.world.split_by_color(Color::with_value(group)).unwrap();
    // SAFETY: both communicators are live, and the call writes the handle of a new one.
    let both = unsafe {
        let (mut both, world) = (ffi::RSMPI_COMM_NULL, ring.world.as_raw());
        ffi::MPI_Intercomm_create(local.as_raw(), 0, world, 1 - group, 0, &raw mut both);
        InterCommunicator::from_raw(both)
    };
    assert_eq!(Exchange::<u8>::builder().build(&both).err(), Some(Error::InterCommunicator));
}
