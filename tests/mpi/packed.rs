//! The packed route.

use std::num::NonZeroU8;

use typerec::mpi::{Error, PackBuffer};
use typerec::prelude::*;

use crate::compile;
use crate::ring::{EastFace, Particle, Ring, WestGhosts, exchanged_grid, grid, particles};

pub fn routes_can_be_mixed(ring: &Ring) {
    let (buffer, sent) = (&mut PackBuffer::new(), grid(ring.rank));
    let mut ours = grid(ring.rank);
    ring.while_sending(&EastFace.mpi_view(&sent).unwrap(), || {
        let status = WestGhosts.mpi_receive(&mut ours, &ring.from(), 0, buffer).unwrap();
        assert_eq!(status.source_rank(), ring.previous);
    });
    assert_eq!(ours, exchanged_grid(ring));

    let mut ours = grid(ring.rank);
    ring.while_receiving(&mut WestGhosts.mpi_view_mut(&mut ours).unwrap(), || {
        EastFace.mpi_send(&sent, &ring.to(), 0, buffer).unwrap();
    });
    assert_eq!(ours, exchanged_grid(ring));

    let (sent, mut ours) = (particles(ring.rank, 9), vec![Particle::default(); 9]);
    ring.while_receiving(&mut Particle::mpi_view_mut(&mut ours).unwrap(), || {
        Particle::mpi_send(&sent, &ring.to(), 0, buffer).unwrap();
    });
    assert_eq!(ours, particles(ring.previous, 9));

    let mut ours = vec![Particle::default(); 3];
    ring.while_sending(&layout![7, 2..4].mpi_view(&sent).unwrap(), || {
        Particle::mpi_receive(&mut ours, &ring.from(), 0, buffer).unwrap();
    });
    let theirs = particles(ring.previous, 9);
    assert_eq!(ours, [7, 2, 3].map(|i| theirs[i].clone()));

    let mut ours = sent;
    ours[0].neighbours = vec![5];
    layout![7, 2..4]
        .mpi_exchange(&layout![0..2, 8], &mut ours, &ring.to(), &ring.from(), 0, buffer)
        .unwrap();
    assert_eq!(ours[0], Particle { neighbours: vec![5], ..theirs[7].clone() });
    assert_eq!((&ours[1], &ours[8]), (&theirs[2], &theirs[3]));
}

pub fn the_last_repeat_wins(ring: &Ring) {
    let (list, mut data) = (layout![-1, 1, -1], [0; 3]);
    assert_eq!(list.mpi_view_mut_at(&mut data, 1).err(), Some(Error::RepeatedDisplacement));
    ring.while_sending(&[1, 2, 3], || {
        list.mpi_receive_at(&mut data, 1, &ring.from(), 0, &mut PackBuffer::new()).unwrap();
    });
    assert_eq!(data, [3, 0, 2]);
}

pub fn a_wrong_length_is_an_error(ring: &Ring) {
    let (buffer, mut ours) = (&mut PackBuffer::new(), grid(ring.rank));
    for received in [0, 47, 49, 56, 1 << 20] {
        // A message that was left in the queue would meet the next receive, with its own length.
        let result = ring.while_sending(&vec![1_u8; received], || {
            WestGhosts.mpi_receive(&mut ours, &ring.from(), 0, buffer)
        });
        assert_eq!(result.err(), Some(Error::WrongLength { expected: 48, received }));
    }
    assert_eq!(ours, grid(ring.rank));

    let mut ours = vec![Particle::default(); 3];
    let result = ring.while_sending(&Particle::mpi_view(&particles(1, 2)).unwrap(), || {
        Particle::mpi_receive(&mut ours, &ring.from(), 0, buffer)
    });
    assert_eq!(result.err(), Some(Error::WrongLength { expected: 111, received: 74 }));
    assert_eq!(ours, vec![Particle::default(); 3]);
}

pub fn invalid_values_change_nothing(ring: &Ring) {
    #[derive(Clone, Copy, Debug, PartialEq, Layout)]
    struct Cell {
        is_wall: bool,
        level: NonZeroU8,
    }
    let invalid = |element, field, expected| {
        Some(Error::Data(typerec::Error::InvalidValue { element, field, expected }))
    };
    let (buffer, from) = (&mut PackBuffer::new(), &ring.from());

    let old = [Cell { is_wall: false, level: NonZeroU8::MAX }; 3];
    let mut cells = old;
    let result = ring
        .while_sending(&[1_u8, 1, 1, 1, 2, 1], || Cell::mpi_receive(&mut cells, from, 0, buffer));
    assert_eq!((result.err(), cells), (invalid(2, "is_wall", "bool"), old));
    let result = ring
        .while_sending(&[1_u8, 1, 2, 1], || layout![2, 0].mpi_receive(&mut cells, from, 0, buffer));
    assert_eq!((result.err(), cells), (invalid(1, "is_wall", "bool"), old));

    let mut flags = [false; 3];
    let result =
        ring.while_sending(&[1_u8, 2], || layout![0, 2].mpi_receive(&mut flags, from, 0, buffer));
    assert_eq!((result.err(), flags), (invalid(1, "self", "bool"), [false; 3]));

    let mut text = ['a'; 2];
    for (code, error, expected) in [(0xd800, invalid(1, "self", "char"), 'a'), (0x62, None, 'b')] {
        let result = ring.while_sending(&[0x62_u32, code], || {
            layout![0, 1].mpi_receive(&mut text, from, 0, buffer)
        });
        assert_eq!((result.err(), text), (error, [expected; 2]));
    }
}

pub fn large_exchanges_do_not_deadlock(ring: &Ring) {
    let all = compile("vec(100000,2,con(1))");
    let mut data = vec![[ring.rank; 3]; 200_000];
    all.mpi_exchange(&all, &mut data, &ring.to(), &ring.from(), 7, &mut PackBuffer::new()).unwrap();
    assert_eq!(data, [[ring.previous; 3], [ring.rank; 3]].repeat(100_000));
}

pub fn any_number_of_structs_is_appended(ring: &Ring) {
    let (mut all, mut buffer) = (particles(-1, 2), PackBuffer::new());
    let mut expected = all.clone();
    for count in [3, 0, 5000] {
        let sent = particles(ring.rank, count * (ring.rank + 1));
        let status = ring.while_sending(&Particle::mpi_view(&sent).unwrap(), || {
            Particle::mpi_receive_append(&mut all, &ring.from(), 0, &mut buffer).unwrap()
        });
        expected.extend(particles(ring.previous, count * (ring.previous + 1)));
        assert!(all == expected && status.source_rank() == ring.previous);
    }
    let (packed_size, len) = (Particle::PACKED_SIZE, 1000 * Particle::PACKED_SIZE + 1);
    let partial = ring.while_sending(&vec![0_u8; len], || {
        Particle::mpi_receive_append(&mut all, &ring.from(), 0, &mut buffer)
    });
    assert_eq!(partial.err(), Some(typerec::Error::PartialStruct { len, packed_size }.into()));
    assert!(all == expected);
}
