//! Pieces and runs of slices of structs.

use std::cell::Cell;
use std::io::Read;

use typerec::Error;
use typerec::prelude::*;

#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Tail: pairs, id))]
#[repr(C)]
struct Body {
    id: u8,
    mass: f64,
    #[layout(skip)]
    visits: Cell<u32>,
    pairs: [(u8, u16); 2],
}

fn bodies(count: u8, seed: u8) -> Vec<Body> {
    let body = |i: u8| Body {
        id: i,
        mass: f64::from(i) / 7.0,
        visits: Cell::new(9),
        pairs: [(i + 1, 0x0102 * u16::from(i)), (i + 2, 0x0304)],
    };
    (seed..seed + count).map(body).collect()
}

fn bytes(bodies: &[Body]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for body in bodies {
        bytes.push(body.id);
        bytes.extend(body.mass.to_ne_bytes());
        for (small, large) in body.pairs {
            bytes.push(small);
            bytes.extend(large.to_ne_bytes());
        }
    }
    bytes
}

#[test]
fn every_range_of_a_slice() {
    let (sent, old) = (bodies(4, 1), bodies(4, 50));
    let stream = bytes(&sent);
    for (start, end) in (0..=60).flat_map(|start| (start..=60).map(move |end| (start, end))) {
        let mut piece = vec![0; end - start];
        assert_eq!(Body::pack_slice_range(&sent, start..end, &mut piece), Ok(end - start));
        assert_eq!(piece, stream[start..end]);

        let (mut received, mut expected) = (old.clone(), bytes(&old));
        expected[start..end].copy_from_slice(&piece);
        assert_eq!(Body::unpack_slice_range(&piece, &mut received, start..end), Ok(end - start));
        assert_eq!(bytes(&received), expected);
        assert!(received.iter().all(|body| body.visits.get() == 9));
    }
    let refusal = Err(Error::InvalidRange { start: 0, end: 61, len: 60 });
    assert_eq!(Body::pack_slice_range(&sent, 0..61, &mut [0; 61]), refusal);
}

#[test]
fn runs_hold_the_packed_bytes_and_no_others() {
    let (sent, mut received) = (bodies(3, 1), bodies(3, 50));
    let stream = bytes(&sent);
    assert_eq!(Body::io_slices(&sent).flat_map(|slice| slice.to_vec()).collect::<Vec<_>>(), stream);
    let tails = stream.chunks(15).flat_map(|body| [&body[9..], &body[..1]].concat());
    assert!(Tail::byte_slices(&sent).flatten().copied().eq(tails));

    let mut slices: Vec<_> = Body::io_slices_mut(&mut received).collect();
    assert_eq!(stream.as_slice().read_vectored(&mut slices).unwrap(), stream.len());
    assert_eq!(received, sent);
}

#[test]
fn dense_and_empty_structs() {
    #[derive(Layout, Clone, Copy)]
    #[repr(C)]
    struct Dense(u16, u16);
    #[derive(Layout, Clone, Copy)]
    struct Nothing;

    assert!(Dense::byte_slices(&[Dense(0, 0); 5]).map(<[u8]>::len).eq([20]));
    assert_eq!(Dense::byte_slices(&[]).count(), 0);
    assert_eq!(Nothing::byte_slices(&[Nothing; usize::MAX]).count(), 0);
    assert_eq!(Nothing::unpack_slice_range(&[], &mut [Nothing; 3], 0..0), Ok(0));
}

#[test]
fn a_piece_never_makes_an_invalid_value() {
    #[derive(Layout, Clone, Copy, Debug, PartialEq)]
    struct Key {
        count: u16,
        letters: [char; 2],
        is_down: bool,
    }
    let old = [Key { count: 0, letters: ['\u{d000}'; 2], is_down: false }; 3];
    let (sent, mut stream) =
        ([Key { count: 0x0101, letters: ['\u{1d800}'; 2], is_down: true }; 3], [0; 33]);
    Key::pack_slice(&sent, &mut stream).unwrap();
    for cut in 0..=33 {
        let mut keys = old;
        let results = [cut..33, 0..cut]
            .map(|range| Key::unpack_slice_range(&stream[range.clone()], &mut keys, range));
        if [3, 4, 5, 7, 8, 9].contains(&(cut % 11)) {
            assert_eq!((results, keys), ([Err(Error::SplitValue { position: cut }); 2], old));
        } else {
            assert_eq!((results, keys), ([Ok(33 - cut), Ok(cut)], sent));
        }
    }
    stream[21] = 2;
    for range in [1..32, 12..22, 21..22, 21..33] {
        let mut keys = old;
        let result = Key::unpack_slice_range(&stream[range.clone()], &mut keys, range);
        let invalid = Error::InvalidValue { element: 1, field: "is_down", expected: "bool" };
        assert_eq!((result, keys), (Err(invalid), old));
    }
}
