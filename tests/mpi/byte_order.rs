//! Structs that name a byte order: their packed bytes, and their messages, which stay native.

use mpi::environment::library_version;
use mpi::ffi;
use mpi::traits::*;
use typerec::mpi::{Exchange, PackBuffer};
use typerec::prelude::*;

use crate::ring::Ring;

#[derive(Clone, Copy, Debug, Default, PartialEq, Layout)]
struct Bond(f32, i8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Layout)]
#[layout(byte_order = "big", view(Part: bonds[1].0, id))]
struct Atom {
    id: u16,
    position: [f64; 2],
    symbol: char,
    bonds: [Bond; 2],
}

fn atoms(rank: i32) -> [Atom; 4] {
    [1, 2, 3, 4].map(|i| Atom {
        id: 0x0100 + i,
        position: [f64::from(rank) + 0.1, f64::from(i) / 7.0],
        symbol: 'H',
        bonds: [Bond(0.3, -1), Bond(f32::from(i) / 3.0, 2)],
    })
}

/// MPI's portable format, `external32`, is big-endian and has no padding.
fn external32(view: &impl Buffer) -> Vec<u8> {
    let (mut bytes, mut len) = (vec![0_u8; 1000], 0);
    // SAFETY: the view describes its own data, and the size is that of `bytes`.
    unsafe {
        ffi::MPI_Pack_external(
            c"external32".as_ptr(),
            view.pointer(),
            view.count(),
            view.as_datatype().as_raw(),
            bytes.as_mut_ptr().cast(),
            bytes.len() as _,
            &mut len,
        );
    }
    bytes.truncate(len as usize);
    bytes
}

pub fn big_endian_is_external32(ring: &Ring) {
    let atoms = atoms(ring.rank);
    let mut by_field = Vec::new();
    for Atom { id, position, symbol, bonds } in atoms {
        by_field.extend([external32(&id), external32(&position), external32(&u32::from(symbol))]);
        by_field.extend(bonds.iter().flat_map(|bond| [external32(&bond.0), external32(&bond.1)]));
    }
    let packed = Atom::pack_slice_to_vec(&atoms).unwrap();
    assert_eq!(packed, by_field.concat());
    assert_eq!(Atom::unpack_to_vec(&packed).unwrap(), atoms);
    // MPICH 4.0 crashes in `MPI_Pack_external` on these struct datatypes.
    if !library_version().unwrap().starts_with("MPICH Version:\t4.0") {
        assert_eq!(packed, external32(&Atom::mpi_view(&atoms).unwrap()));
        let parts = Part::pack_slice_to_vec(&atoms).unwrap();
        assert_eq!(parts, external32(&Part::mpi_view(&atoms).unwrap()));
    }
}

/// MPI reads and writes a view in memory, so each packed call is checked against one.
pub fn messages_stay_native(ring: &Ring) {
    let (buffer, sent, theirs) = (&mut PackBuffer::new(), atoms(ring.rank), atoms(ring.previous));
    let (view, list) = (Atom::mpi_view(&sent).unwrap(), layout![2..4, 0..2]);
    let rotated = [2, 3, 0, 1].map(|i| theirs[i]);

    let mut ours = [Atom::default(); 4];
    ring.while_sending(&view, || Atom::mpi_receive(&mut ours, &ring.from(), 0, buffer)).unwrap();
    assert_eq!(ours, theirs);
    ring.while_sending(&view, || list.mpi_receive(&mut ours, &ring.from(), 0, buffer)).unwrap();
    assert_eq!(ours, rotated);
    let mut all = Vec::new();
    ring.while_sending(&view, || Atom::mpi_receive_append(&mut all, &ring.from(), 0, buffer))
        .unwrap();
    assert_eq!(all, theirs);

    let mut ours = [Atom::default(); 4];
    ring.while_receiving(&mut Part::mpi_view_mut(&mut ours).unwrap(), || {
        Part::mpi_send(&sent, &ring.to(), 0, buffer).unwrap();
    });
    assert_eq!((ours[3].id, ours[3].bonds[1].0), (theirs[3].id, theirs[3].bonds[1].0));

    // Receiving by the packed route is native, as shown above, so sending must be too.
    let (to, from, mut ours) = (ring.to(), ring.from(), sent);
    list.mpi_exchange(&layout![0..4], &mut ours, &to, &from, 0, buffer).unwrap();
    assert_eq!(ours, rotated);
    Atom::mpi_exchange(&sent, &mut ours, &to, &from, 0, buffer).unwrap();
    assert_eq!(ours, theirs);

    let mut links = Exchange::builder();
    links.send(to.rank(), &list);
    links.receive(ring.previous, &layout![0..4]);
    let mut halo: Exchange<Atom> = links.build(&ring.world).unwrap();
    halo.start(&sent).unwrap().finish_with(&mut ours, |old, new| *old = new).unwrap();
    assert_eq!(ours, rotated);
}
