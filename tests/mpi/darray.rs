//! `Datatype::darray`, against `MPI_Type_create_darray`.

use std::ffi::c_int;

use fastrand::Rng;
use mpi::datatype::{UncommittedUserDatatype, UserDatatype, View};
use mpi::ffi;
use mpi::point_to_point::send_receive_into;
use mpi::raw::FromRaw;
use mpi::traits::*;
use typerec::{Datatype, Distribution, Order};

use crate::ring::Ring;

/// MPI's two arguments for a dimension. `Cyclic` takes each of the spellings that mean it.
fn arguments(of: Distribution, size: usize, processes: usize, random: &mut Rng) -> [c_int; 2] {
    let default = ffi::MPI_DISTRIBUTE_DFLT_DARG as c_int;
    match of {
        Distribution::None => [ffi::MPI_DISTRIBUTE_NONE as c_int, default],
        Distribution::Block => [ffi::MPI_DISTRIBUTE_BLOCK as c_int, default],
        Distribution::Cyclic(1) if random.bool() => [ffi::MPI_DISTRIBUTE_CYCLIC as c_int, default],
        Distribution::Cyclic(len) if len * processes >= size && random.bool() => {
            [ffi::MPI_DISTRIBUTE_BLOCK as c_int, len as c_int]
        }
        Distribution::Cyclic(len) => [ffi::MPI_DISTRIBUTE_CYCLIC as c_int, len as c_int],
    }
}

pub fn shares_are_those_of_mpi(ring: &Ring) {
    let random = &mut Rng::with_seed(1);
    let ints = |numbers: &[usize]| numbers.iter().map(|&n| n as c_int).collect::<Vec<_>>();
    for _ in 0..1000 {
        let dimensions = random.usize(1..=3);
        let sizes: Vec<_> = (0..dimensions).map(|_| random.usize(1..14)).collect();
        let processes: Vec<_> = (0..dimensions).map(|_| random.usize(1..4)).collect();
        let distribution = |&processes: &usize| match random.u8(..3) {
            0 if processes == 1 => Distribution::None,
            1 => Distribution::Block,
            _ => Distribution::Cyclic(random.usize(1..6)),
        };
        let distributions: Vec<_> = processes.iter().map(distribution).collect();
        let (kinds, lens): (Vec<_>, Vec<_>) = (0..dimensions)
            .map(|i| arguments(distributions[i], sizes[i], processes[i], random).into())
            .unzip();
        let orders = [(Order::C, ffi::MPI_ORDER_C), (Order::Fortran, ffi::MPI_ORDER_FORTRAN)];
        let (order, mpi_order) = random.choice(orders).unwrap();
        let ranks: usize = processes.iter().product();
        let rank = random.usize(..ranks);
        let context = format!("{rank} of {processes:?}: {sizes:?} {distributions:?} {order:?}");

        // Each entry of the array is two numbers with a gap between them.
        let entry = Datatype::element().vector(2, 1, 2).unwrap();
        let ours = entry.darray(rank, &sizes, &distributions, &processes, order).unwrap();
        let entry = UserDatatype::vector(2, 1, 2, &i64::equivalent_datatype());
        let (mut raw, mut lower_bound, mut extent) = (entry.as_raw(), 0, 0);
        // SAFETY: each array has an entry for each dimension, and the new datatype has one owner.
        let theirs = unsafe {
            ffi::MPI_Type_create_darray(
                ranks as c_int,
                rank as c_int,
                dimensions as c_int,
                ints(&sizes).as_ptr(),
                kinds.as_ptr(),
                lens.as_ptr(),
                ints(&processes).as_ptr(),
                mpi_order as c_int,
                entry.as_raw(),
                &mut raw,
            );
            ffi::MPI_Type_get_extent(raw, &mut lower_bound, &mut extent);
            UncommittedUserDatatype::from_raw(raw).commit()
        };
        let bounds = (8 * ours.lower_bound(), 8 * ours.extent());
        assert_eq!(bounds, (lower_bound as _, extent as _), "{context}");

        let data: Vec<i64> = (0..ours.extent()).collect();
        // SAFETY: the datatype selects numbers within its extent, which is that of the data.
        let view = unsafe { View::with_count_and_datatype(&data[..], 1, &theirs) };
        let (me, mut selected) = (ring.world.this_process(), vec![0_i64; data.len()]);
        let status = send_receive_into(&view, &me, &mut selected, &me);
        selected.truncate(status.count(i64::equivalent_datatype()) as usize);
        assert_eq!(Vec::from_iter(ours.tree().flatten()), selected, "{context}");
    }
}
