//! Structs, exchanged with peers that do not use typerec: one that has plain bytes, and the C
//! program `peer.c`, which has struct datatypes of its own.

use mpi::traits::*;
use typerec::mpi::PackBuffer;
use typerec::prelude::*;

use crate::compile;
use crate::ring::Ring;

/// MPICH cuts all but the first two of these messages into fragments.
const COUNTS: [usize; 4] = [0, 3, 1400, 30_000];

/// A struct that `peer.c` has too.
trait Shared: Layout + Clone + PartialEq {
    /// Its number in `peer.c`.
    const ID: i32;

    /// A value in which each field is one more than in that for `i - 1`.
    fn new(i: i32) -> Self;

    /// The packed format, written out field by field.
    fn bytes(&self) -> Vec<u8>;
}

#[derive(Clone, PartialEq, Layout)]
struct Sample {
    weight: f64,
    id: i32,
}

impl Shared for Sample {
    const ID: i32 = 0;

    fn new(i: i32) -> Self {
        Self { weight: f64::from(i) + 0.25, id: i - 7 }
    }

    fn bytes(&self) -> Vec<u8> {
        [&self.weight.to_ne_bytes()[..], &self.id.to_ne_bytes()].concat()
    }
}

/// No field is aligned in the packed format, and one is of a foreign type.
#[derive(Clone, PartialEq, Layout)]
struct Atom {
    kind: u8,
    position: [f64; 3],
    charge: i16,
    #[cfg_attr(feature = "bytemuck", layout(pod))]
    phase: [f64; 2],
}

impl Shared for Atom {
    const ID: i32 = 1;

    fn new(i: i32) -> Self {
        let x = f64::from(i);
        let (position, phase) = ([x, x + 0.25, x - 0.5], [x + 9.0, x - 9.0]);
        Self { kind: i as u8, position, charge: (i - 300) as i16, phase }
    }

    fn bytes(&self) -> Vec<u8> {
        let (position, phase) =
            (bytemuck::bytes_of(&self.position), bytemuck::bytes_of(&self.phase));
        [&[self.kind], position, &self.charge.to_ne_bytes(), phase].concat()
    }
}

/// It is contiguous here, and has a gap in C.
#[derive(Clone, PartialEq, Layout)]
struct Segment(f64, f64);

impl Shared for Segment {
    const ID: i32 = 2;

    fn new(i: i32) -> Self {
        Self(f64::from(i), f64::from(i) + 0.5)
    }

    fn bytes(&self) -> Vec<u8> {
        [self.0.to_ne_bytes(), self.1.to_ne_bytes()].concat()
    }
}

fn values<S: Shared>(first: i32, count: usize) -> Vec<S> {
    (first..).take(count).map(S::new).collect()
}

#[derive(Clone, Copy, Debug)]
enum Route {
    View,
    /// A mutable view, also to send.
    ViewMut,
    Packed,
    ListView,
    ListPacked,
}

impl Route {
    const ALL: [Self; 5] =
        [Self::View, Self::ViewMut, Self::Packed, Self::ListView, Self::ListPacked];

    fn send<S: Shared>(self, ring: &Ring, mut data: Vec<S>) {
        let (to, buffer) = (ring.to(), &mut PackBuffer::new());
        let list = compile(&format!("con({})", data.len()));
        match self {
            Self::View => to.send(&S::mpi_view(&data).unwrap()),
            Self::ViewMut => {
                // The view has been used to receive before it is sent.
                let mut view = S::mpi_view_mut(&mut data).unwrap();
                let me = ring.world.this_process();
                mpi::point_to_point::send_receive_into(&[0_u8; 0], &me, &mut view, &me);
                to.send(&view);
            }
            Self::Packed => S::mpi_send(&data, &to, 0, buffer).unwrap(),
            Self::ListView => to.send(&list.mpi_view(&data).unwrap()),
            Self::ListPacked => list.mpi_send(&data, &to, 0, buffer).unwrap(),
        }
    }

    fn receive<S: Shared>(self, ring: &Ring, count: usize) -> Vec<S> {
        let (from, buffer) = (ring.from(), &mut PackBuffer::new());
        let (list, mut data) = (compile(&format!("con({count})")), vec![S::new(-1); count]);
        match self {
            Self::View | Self::ViewMut => {
                from.receive_into(&mut S::mpi_view_mut(&mut data).unwrap())
            }
            Self::Packed => S::mpi_receive(&mut data, &from, 0, buffer).unwrap(),
            Self::ListView => from.receive_into(&mut list.mpi_view_mut(&mut data).unwrap()),
            Self::ListPacked => list.mpi_receive(&mut data, &from, 0, buffer).unwrap(),
        };
        data
    }
}

pub fn structs_pass_to_and_from_plain_bytes(ring: &Ring) {
    fn check<S: Shared>(ring: &Ring) {
        for count in COUNTS {
            let structs = values::<S>(0, count);
            let bytes: Vec<u8> = structs.iter().flat_map(S::bytes).collect();
            let mut received = vec![0_u8; bytes.len()];
            ring.while_receiving(&mut received, || {
                S::mpi_send(&structs, &ring.to(), 0, &mut PackBuffer::untyped()).unwrap();
            });
            assert!(received == bytes, "{count} untyped structs");
            for route in Route::ALL {
                let mut received = vec![0_u8; bytes.len()];
                ring.while_receiving(&mut received, || route.send(ring, structs.clone()));
                assert!(received == bytes, "{count} structs sent by {route:?}");
                let received = ring.while_sending(&bytes, || route.receive::<S>(ring, count));
                assert!(received == structs, "{count} structs received by {route:?}");
            }
        }
    }
    check::<Sample>(ring);
    check::<Atom>(ring);
}

/// What `peer.c` is asked to do.
#[derive(Clone, Copy)]
enum Action {
    Stop,
    Reply,
    Broadcast,
    AllGather,
}

/// Runs as rank 0, with `peer.c` as rank 1.
pub fn structs_pass_to_and_from_c(ring: &Ring) {
    fn check<S: Shared>(ring: &Ring) {
        for count in COUNTS {
            let request = |action: Action| ring.to().send(&[action as i32, S::ID, count as i32]);
            let (sent, advanced) = (values::<S>(0, count), values::<S>(1, count));
            for route in Route::ALL {
                request(Action::Reply);
                route.send(ring, sent.clone());
                assert!(route.receive::<S>(ring, count) == advanced, "{count} by {route:?}");
            }

            request(Action::Broadcast);
            let mut data = sent.clone();
            for root in [0, 1] {
                let root = ring.world.process_at_rank(root);
                root.broadcast_into(&mut S::mpi_view_mut(&mut data).unwrap());
            }
            assert!(data == advanced, "{count} by broadcast");

            request(Action::AllGather);
            let mut all = vec![S::new(-1); 2 * count];
            let mut into = S::mpi_view_mut(&mut all).unwrap().typed();
            ring.world.all_gather_into(&S::mpi_view(&sent).unwrap(), &mut into);
            assert!(all[..count] == sent);
            assert!(all[count..].iter().flat_map(S::bytes).all(|byte| byte == 0));
            assert!(Route::View.receive::<S>(ring, count) == advanced, "{count} by all-gather");
        }
    }
    check::<Sample>(ring);
    check::<Atom>(ring);
    check::<Segment>(ring);
    ring.to().send(&[Action::Stop as i32, 0, 0]);
}
