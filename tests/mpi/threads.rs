//! Thread levels.

use std::sync::Barrier;
use std::thread;

use mpi::traits::AsRaw;
use typerec::mpi::Error;
use typerec::prelude::*;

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
