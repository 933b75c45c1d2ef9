//! Times single messages between two ranks: by a view, by the packed route, packed by hand, and with
//! a plain datatype. `docs/mpi-performance.md` has the commands and the figures.

mod rivals;

use exchange::{cells, race, say};
use mpi::point_to_point::send_receive_into;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use typerec::mpi::PackBuffer;
use typerec::prelude::*;

use rivals::{Hop, Plane, Rivals};

#[derive(Clone, Copy, Default, PartialEq, Layout)]
#[repr(C)]
struct Particle {
    id: u32,
    position: [f64; 3],
    species: u8,
    velocity: [f32; 3],
    absorbed: f64,
}

#[derive(Clone, Copy)]
enum Route {
    View,
    Packed,
    ByHand,
    PlainDatatype,
}

const ROUTES: [Route; 4] = [Route::View, Route::Packed, Route::ByHand, Route::PlainDatatype];

/// Checks that each route turns `initial` into `expected`, and prints a row of their times.
fn row<T: Clone + PartialEq>(
    world: &SimpleCommunicator,
    name: &str,
    bytes: usize,
    [initial, expected]: [Vec<T>; 2],
    mut swap: impl FnMut(Route, &mut [T]),
) {
    let mut data = initial.clone();
    for route in ROUTES {
        data.clone_from(&initial);
        swap(route, &mut data);
        assert!(data == expected, "{name}: route {} gave a wrong result", route as usize);
    }
    let times = race(world, ROUTES.len(), bytes, |route| swap(ROUTES[route], &mut data));
    say!(world, "| {name} | {bytes} |{}", cells(times, 1));
}

/// The row in which `face` of a grid of `len` cells becomes `ghosts` on the other rank.
fn grid_row(
    world: &SimpleCommunicator,
    name: &str,
    len: usize,
    (face, ghosts): (impl List, impl List),
    mut rival: impl FnMut(Route, &mut [f64]),
) {
    let (peer, mut buffer) = (world.process_at_rank(1 - world.rank()), PackBuffer::new());
    let grid = |rank| (0..len as i32).map(|i| f64::from(2 * i + rank)).collect::<Vec<_>>();
    let mut expected = grid(world.rank());
    face.copy_to(&grid(peer.rank()), &ghosts, &mut expected).unwrap();
    row(world, name, 8 * face.len(), [grid(world.rank()), expected], |route, cells| match route {
        Route::View => {
            let (face, mut ghosts) = face.mpi_views(&ghosts, cells).unwrap();
            send_receive_into(&face, &peer, &mut ghosts, &peer);
        }
        Route::Packed => {
            face.mpi_exchange(&ghosts, cells, &peer, &peer, 0, &mut buffer).unwrap();
        }
        _ => rival(route, cells),
    });
}

/// All rows for a block of `X` by `Y` by `Z` cells inside one layer of ghost cells.
fn rows<const X: usize, const Y: usize, const Z: usize>(world: &SimpleCommunicator) {
    let peer = world.process_at_rank(1 - world.rank());
    let (hop, mut rivals) = (Hop { to: peer, from: peer }, Rivals::<X, Y, Z>::new());
    let (layer, len) = ((X + 2) * (Y + 2), (X + 2) * (Y + 2) * (Z + 2));
    macro_rules! face_row {
        ($name:literal, $axis:literal, $last:ident, $lists:expr) => {
            let planes = [Plane::<$axis>($last), Plane(0)];
            grid_row(world, $name, len, $lists, |route, cells| match route {
                Route::ByHand => rivals.shift_by_hand(cells, planes, &hop),
                _ => rivals.shift_by_datatype(cells, planes, &hop),
            });
        };
    }
    let face = layout![for z in 1..=Z {
        for y in 1..=Y {
            X + (X + 2) * (y + (Y + 2) * z)
        }
    }];
    let ghosts = layout![for z in 1..=Z {
        for y in 1..=Y {
            (X + 2) * (y + (Y + 2) * z)
        }
    }];
    face_row!("x face (single `f64`s)", 0, X, (face, ghosts));
    let face = layout![for z in 1..=Z {
        for x in 1..=X {
            x + (X + 2) * (Y + (Y + 2) * z)
        }
    }];
    let ghosts = layout![for z in 1..=Z {
        for x in 1..=X {
            x + (X + 2) * (Y + 2) * z
        }
    }];
    face_row!("y face (rows)", 1, Y, (face, ghosts));
    let face = layout![for y in 1..=Y {
        for x in 1..=X {
            x + (X + 2) * (y + (Y + 2) * Z)
        }
    }];
    let ghosts = layout![for y in 1..=Y {
        for x in 1..=X {
            x + (X + 2) * y
        }
    }];
    face_row!("z face (rows)", 2, Z, (face, ghosts));

    // Without typerec, one run needs neither packing nor a datatype.
    let last = layout![(X + 2) * (Y + 2) * Z..(X + 2) * (Y + 2) * (Z + 1)];
    grid_row(world, "One run", len, (last, layout![0..(X + 2) * (Y + 2)]), |_, cells| {
        let [first, last] = cells.get_disjoint_mut([0..layer, layer * Z..layer * (Z + 1)]).unwrap();
        send_receive_into(last, &peer, first, &peer);
    });

    let count = Y * Z / 8;
    let particles = |rank: i32| -> Vec<_> {
        let particle = |id: u32| {
            let (position, velocity) = ([f64::from(id), 1.0, 2.0], [3.0, 4.0, id as f32]);
            Particle { id, position, species: rank as u8 + 1, velocity, absorbed: 0.5 }
        };
        (0..count as u32).map(particle).collect()
    };
    let (leaving, mut buffer) = (particles(world.rank()), PackBuffer::untyped());
    let data = [vec![Particle::default(); count], particles(peer.rank())];
    let bytes = count * Particle::PACKED_SIZE;
    row(world, "Particles (49 of 56 bytes)", bytes, data, |route, arriving| match route {
        Route::View => {
            let mut arriving = Particle::mpi_view_mut(arriving).unwrap();
            send_receive_into(&Particle::mpi_view(&leaving).unwrap(), &peer, &mut arriving, &peer);
        }
        Route::Packed => {
            Particle::mpi_exchange(&leaving, arriving, &peer, &peer, 0, &mut buffer).unwrap();
        }
        Route::ByHand => rivals.pass_by_hand(&leaving, arriving, &hop),
        Route::PlainDatatype => rivals.pass_by_datatype(&leaving, arriving, &hop),
    });
}

fn main() {
    let universe = mpi::initialize().unwrap();
    let world = &universe.world();
    assert_eq!(world.size(), 2, "run this on two ranks");
    say!(world, "Microseconds for the two ranks to swap one message.\n");
    say!(world, "| Message | Bytes | View | Packed | By hand | Plain datatype |");
    say!(world, "|---|--:|--:|--:|--:|--:|");
    rows::<8, 16, 16>(world);
    rows::<64, 128, 128>(world);
}
