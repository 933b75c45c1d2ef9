//! Views in the calls of the `mpi` crate.

use std::fmt::Debug;

use mpi::datatype::PartitionMut;
use mpi::request::StaticScope;
use mpi::traits::*;
use typerec::mpi::Error;
use typerec::prelude::*;

use crate::compile;
use crate::ring::{EastFace, Motion, Particle, Ring, WestGhosts, exchanged_grid, grid, particles};

pub fn faces_arrive_in_blocking_calls(ring: &Ring) {
    let mut ours = grid(ring.rank);
    let (face, mut ghosts) = EastFace.mpi_views(&WestGhosts, &mut ours).unwrap();
    ring.pass(&face, &mut ghosts);
    assert_eq!(ours, exchanged_grid(ring));

    let mut line = [0; 5];
    let (sent, around) = ([ring.rank, 1, 2], layout![1, -2]);
    let mut into = around.mpi_view_mut_at(&mut line, 3).unwrap();
    ring.pass(&layout![-3, -1].mpi_view_at(&sent, 3).unwrap(), &mut into);
    assert_eq!(line, [0, 2, 0, 0, ring.previous]);

    if ring.rank == 0 && ring.size > 1 {
        ring.to().send(&EastFace.mpi_view(&grid(0)).unwrap());
    } else if ring.rank == 1 {
        let mut ours = grid(1);
        ring.from().receive_into(&mut WestGhosts.mpi_view_mut(&mut ours).unwrap());
        assert_eq!(ours, exchanged_grid(ring));
    }
}

pub fn faces_arrive_in_non_blocking_calls(ring: &Ring) {
    let mut ours = grid(ring.rank);
    let (face, mut ghosts) = EastFace.mpi_views(&WestGhosts, &mut ours).unwrap();
    mpi::request::scope(|scope| {
        let receive = ring.from().immediate_receive_into(scope, &mut ghosts);
        ring.to().immediate_send(scope, &face).wait();
        receive.wait();
    });
    assert_eq!(ours, exchanged_grid(ring));
}

pub fn lists_work_in_collectives(ring: &Ring) {
    let mut row = [ring.rank; 4];
    ring.world
        .process_at_rank(0)
        .broadcast_into(&mut layout![3, 1].mpi_view_mut(&mut row).unwrap());
    assert_eq!(row, [ring.rank, 0, ring.rank, 0]);

    // Column r of a matrix of two rows belongs to rank r.
    let (ranks, column) = (ring.size as usize, compile(&format!("vec(2,{},con(1))", ring.size)));
    let mut matrix = vec![-1; 2 * ranks];
    let mut columns = column.mpi_view_mut_repeated(&mut matrix, ranks, 1).unwrap();
    ring.world.all_gather_into(&[ring.rank, ring.size + ring.rank], &mut columns);
    assert_eq!(matrix, (0..2 * ring.size).collect::<Vec<_>>());

    let mut dealt = vec![-1; 2 * ranks];
    let columns = column.mpi_view_repeated(&matrix, ranks, 1).unwrap();
    mpi::request::scope(|scope| {
        ring.world.immediate_all_to_all_into(scope, &columns, &mut dealt).wait();
    });
    assert_eq!(dealt, [ring.rank, ring.size + ring.rank].repeat(ranks));
}

pub fn structs_work_in_collectives(ring: &Ring) {
    let mut all = vec![Particle::default(); 2 * ring.size as usize];
    let ours = particles(ring.rank, 2);
    let mut into = Particle::mpi_view_mut(&mut all).unwrap();
    ring.world.all_gather_into(&Particle::mpi_view(&ours).unwrap(), &mut into);
    assert_eq!(all, (0..ring.size).flat_map(|rank| particles(rank, 2)).collect::<Vec<_>>());

    let counts: Vec<_> = (0..ring.size).collect();
    let starts: Vec<_> = counts.iter().map(|rank| rank * (rank - 1) / 2).collect();
    let expected: Vec<_> = counts.iter().flat_map(|&rank| particles(rank, rank)).collect();
    let mut all = vec![Particle::default(); expected.len()];
    let mut into = Particle::mpi_view_mut(&mut all).unwrap();
    ring.world.all_gather_varcount_into(
        &Particle::mpi_view(&particles(ring.rank, ring.rank)).unwrap(),
        &mut PartitionMut::new(&mut into, counts, starts),
    );
    assert_eq!(all, expected);
}

fn arrives_whole<R: Layout + PartialEq + Debug>(ring: &Ring, make: impl Fn(i32) -> R) {
    for count in [0, 1, 3, 3000] {
        let slice = |rank: i32| (0..count).map(|i| make(7 * rank + i + 1)).collect::<Vec<_>>();
        let mut received: Vec<_> = (0..count).map(|_| make(0)).collect();
        let mut into = R::mpi_view_mut(&mut received).unwrap();
        let status = ring.pass(&R::mpi_view(&slice(ring.rank)).unwrap(), &mut into);
        assert_eq!(into.received(&status), Ok(count as usize));
        assert_eq!(received, slice(ring.previous));
    }
}

pub fn slices_of_any_repr_arrive_whole(ring: &Ring) {
    #[derive(Clone, Copy, Debug, PartialEq, Layout)]
    #[repr(C, packed)]
    struct Packed(u8, f64, u16);

    #[derive(Debug, PartialEq, Layout)]
    #[repr(C, align(32))]
    struct Aligned(i32, u8);

    #[derive(Debug, PartialEq, Layout)]
    struct Nested<'a, T>(u8, [Aligned; 2], T, #[layout(skip)] &'a str);

    #[derive(Debug, PartialEq, Layout)]
    struct Nothing;

    let aligned = |i| Aligned(i, i as u8);
    arrives_whole(ring, |i| Packed(i as u8, f64::from(i), i as u16));
    arrives_whole(ring, aligned);
    let local = String::from("borrowed");
    arrives_whole(ring, |i| Nested(i as u8, [aligned(i), aligned(-i)], i as i16, &local));
    arrives_whole(ring, |i| Nested(i as u8, [aligned(i), aligned(-i)], f64::from(i), &local));
    arrives_whole(ring, |_| Nothing);
}

pub fn a_view_of_a_struct_leaves_other_fields(ring: &Ring) {
    let old = Particle { species: 99, neighbours: vec![1, 2], ..Particle::default() };
    let mut received = vec![old.clone(); 5];
    let sent = particles(ring.rank, 5);
    ring.pass(&Motion::mpi_view(&sent).unwrap(), &mut Motion::mpi_view_mut(&mut received).unwrap());
    for (ours, Particle { position, velocity, .. }) in
        received.iter().zip(particles(ring.previous, 5))
    {
        assert_eq!(*ours, Particle { position, velocity, ..old.clone() });
    }
}

pub fn lists_select_structs(ring: &Ring) {
    let mut ours = particles(ring.rank, 6);
    let (sent, mut into) = layout![4, 1].mpi_views(&layout![0, 5], &mut ours).unwrap();
    ring.pass(&sent, &mut into);
    let (mut expected, theirs) = (particles(ring.rank, 6), particles(ring.previous, 6));
    (expected[0], expected[5]) = (theirs[4].clone(), theirs[1].clone());
    assert_eq!(ours, expected);
}

pub fn short_messages_are_counted(ring: &Ring) {
    let mut received = vec![Particle::default(); 5];
    let mut into = Particle::mpi_view_mut(&mut received).unwrap();
    let status = ring.pass(&Particle::mpi_view(&particles(ring.rank, 2)).unwrap(), &mut into);
    assert_eq!(into.received(&status), Ok(2));
    assert_eq!(received[..2], particles(ring.previous, 2));
    assert_eq!(received[2..], vec![Particle::default(); 3]);

    let mut line = [0.0; 5];
    let mut into = layout![0, 2, 4].mpi_view_mut(&mut line).unwrap();
    let status = ring.pass(&[1.0, 2.0], &mut into);
    assert_eq!(into.received(&status), Err(Error::WrongLength { expected: 24, received: 16 }));
    assert_eq!(line, [1.0, 0.0, 2.0, 0.0, 0.0]);
}

pub fn data_that_is_too_short_is_refused(_: &Ring) {
    let outside = |index, len| Some(Error::Data(typerec::Error::OutOfRange { index, len }));
    let mut data = [0_u16; 34];
    assert_eq!(EastFace.mpi_view(&data).err(), outside(34, 34));
    assert_eq!(EastFace.mpi_view_mut(&mut data).err(), outside(34, 34));
    assert_eq!(WestGhosts.mpi_views(&EastFace, &mut data).err(), outside(34, 34));
    assert_eq!(layout![-2].mpi_view_at(&data, 1).err(), outside(-1, 34));
    assert_eq!(layout![-2].mpi_view_repeated(&data, 2, 5).err(), outside(-2, 34));
    assert_eq!(WestGhosts.mpi_view_mut_repeated(&mut data, 5, 1).err(), outside(34, 34));
    let overflow = Some(Error::Data(typerec::Error::Overflow));
    assert_eq!(WestGhosts.mpi_view_repeated(&data, 3, usize::MAX).err(), overflow);
}

pub fn a_request_outlives_its_list(ring: &Ring) {
    let data: &mut [i32] = Vec::leak(vec![0; 4]);
    let view = Box::leak(Box::new(compile("vec(2,3,con(1))").mpi_view_mut(data).unwrap()));
    let request = ring.from().immediate_receive_into(StaticScope, view);
    // These free unused datatypes, and would take over the handle if it were one of them.
    for count in 0..100 {
        compile(&format!("con({count})")).mpi_datatype::<u8>().unwrap();
    }
    ring.to().send(&[ring.rank, 9]);
    let view = request.wait_for_data();
    let mut echoed = [0; 2];
    let me = ring.world.this_process();
    mpi::point_to_point::send_receive_into(view, &me, &mut echoed, &me);
    assert_eq!(echoed, [ring.previous, 9]);
}
