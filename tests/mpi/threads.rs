//! Thread levels.

use std::sync::Barrier;
use std::thread;

use mpi::traits::AsRaw;
use typerec::mpi::Error;
use typerec::prelude::*;

use crate::exchange::Shift;
use crate::ring::Ring;
use crate::{all_calls_fail_with, compile};

pub fn other_threads_are_refused(_: &Ring) {
    let list = compile("con(4)");
    let view = list.mpi_view(&[0; 4]).unwrap();
    let other = thread::spawn(move || {
        all_calls_fail_with(Error::WrongThread, &list);
        drop((view, list));
    });
    other.join().unwrap();
}

pub fn racing_threads_share_one_datatype(_: &Ring) {
    let (list, start) = (compile("vec(3,5,con(2))"), Barrier::new(4));
    let race = || {
        start.wait();
        [list.mpi_datatype::<i16>().unwrap(), layout![9, 4, 0].mpi_datatype::<i16>().unwrap()]
    };
    let results = thread::scope(|scope| {
        [(); 4].map(|()| scope.spawn(race)).map(|thread| thread.join().unwrap())
    });
    let handles = results.each_ref().map(|pair| pair.each_ref().map(AsRaw::as_raw));
    assert_eq!(handles, [handles[0]; 4]);
    assert_ne!(handles[0][0], handles[0][1]);
}

pub fn an_exchange_can_be_dropped_on_a_refused_thread(ring: &Ring) {
    let shift = Shift::new(ring);
    let (mut halo, mut data) = (shift.build(), shift.before(0));
    drop(halo.start(&data).unwrap());
    let other = thread::spawn(move || {
        assert_eq!(halo.update(&mut data), Err(Error::WrongThread));
        drop(halo);
    });
    other.join().unwrap();
}

pub fn exchanges_run_on_several_threads(ring: &Ring) {
    let shift = Shift::new(ring);
    thread::scope(|scope| {
        for seed in 0..3 {
            let (mut halo, mut data, after) =
                (shift.build(), shift.before(seed), shift.after(seed));
            scope.spawn(move || {
                halo.update(&mut data).unwrap();
                assert!(data == after);
            });
        }
    });
}
