//! `byte_order`, against `to_be_bytes` and `to_le_bytes`.

use std::fmt::Debug;
use std::io::Read;
use std::num::{NonZero, Wrapping};

use typerec::__private::InstructionSet;
use typerec::prelude::*;
use typerec::{Error, FromPacked};

use crate::oracle::{Random, gather};

/// The bytes of some numbers, each in the order that stands before it.
macro_rules! bytes {
    ($($to_bytes:ident $number:expr),* $(,)?) => {
        [$(&$number.$to_bytes()[..]),*].concat()
    };
}

/// Checks every method that a view has too. `expected` gives the packed bytes of one struct.
#[track_caller]
fn check<L: Layout<R>, R: Random>(expected: impl Fn(&R) -> Vec<u8>) {
    let packed = |records: &[R]| Vec::from_iter(records.iter().flat_map(&expected));
    for set in InstructionSet::ALL {
        set.limit();
        for count in [1, 3, 70] {
            let (records, mut blanks) = (R::sample(count, 1), R::sample(count, 2));
            let bytes = packed(&records);
            assert_eq!(L::pack_slice_to_vec(&records).unwrap(), bytes, "{set:?}");
            assert_eq!(L::unpack_slice(&bytes, &mut blanks), Ok(bytes.len()));
            assert_eq!(packed(&blanks), bytes, "{set:?}");
        }
    }

    let (records, size) = (R::sample(3, 3), L::PACKED_SIZE);
    let bytes = packed(&records);
    assert_eq!(gather(&records, &Vec::from_iter(L::TREE.flatten())), bytes);
    assert_eq!(Vec::from_iter(L::byte_slices(&records)).concat(), bytes);

    let (mut picked, mut blanks) = (Vec::new(), R::sample(3, 4));
    L::pack_indexed_append(&records, &[2, 0, 1], &mut picked).unwrap();
    assert_eq!(picked, [&bytes[2 * size..], &bytes[..2 * size]].concat());
    L::unpack_indexed(&picked, &mut blanks, &[2, 0, 1]).unwrap();
    assert_eq!(packed(&blanks), bytes);

    for cut in (0..bytes.len()).step_by(1 + size / 50) {
        let (mut pieces, mut blanks) = (vec![0; bytes.len()], R::sample(3, 5));
        let is_whole = [0..cut, cut..bytes.len()].map(|range| {
            L::pack_slice_range(&records, range.clone(), &mut pieces[range.clone()]).unwrap();
            match L::unpack_slice_range(&bytes[range.clone()], &mut blanks, range) {
                Err(Error::SplitValue { .. }) => false,
                result => result.map(|_| true).unwrap(),
            }
        });
        assert_eq!(pieces, bytes);
        assert!(is_whole != [true; 2] || packed(&blanks) == bytes, "cut at {cut}");
    }
}

/// Like [`check`], with the methods of a whole struct.
#[track_caller]
fn check_struct<R: Layout + FromPacked + Random + PartialEq + Debug>(
    expected: impl Fn(&R) -> Vec<u8>,
) {
    check::<R, R>(&expected);
    let (records, mut other) = (R::sample(40, 6), R::sample(1, 7).remove(0));
    let (bytes, mut one) = (R::pack_slice_to_vec(&records).unwrap(), vec![0; R::PACKED_SIZE]);
    records[0].pack(&mut one).unwrap();
    assert_eq!(one, expected(&records[0]));
    other.unpack(&one).unwrap();
    assert_eq!([&other, &R::from_packed(&one).unwrap()], [&records[0]; 2]);
    assert_eq!(R::unpack_to_vec(&bytes).unwrap(), records);
}

#[derive(Layout, Clone, Copy, Debug, PartialEq)]
#[repr(u16)]
enum Kind {
    Data = 1,
    Reply = 0x0200,
}

impl Random for Kind {
    fn random(rng: &mut fastrand::Rng) -> Self {
        if rng.bool() { Self::Data } else { Self::Reply }
    }
}

#[derive(Layout, Debug, PartialEq)]
struct Inheriting(u16, u8);
random!(Inheriting: 0 1);

#[derive(Layout, Debug, PartialEq)]
#[layout(byte_order = "little")]
struct Little<T>(u32, T);
random!(Little<Inheriting>: 0 1);

/// It does not derive, so only a view can reach into it.
struct Foreign(u16, Little<Inheriting>);
random!(Foreign: 0 1);

#[test]
fn every_kind_of_field() {
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "big")]
    struct Big {
        flag: bool,
        wide: i128,
        kind: Kind,
        position: [f64; 2],
        letter: char,
        pair: (f32, u8),
        nested: [Inheriting; 2],
        little: Little<Inheriting>,
    }
    random!(Big: flag wide kind position letter pair nested little);
    check_struct(|big: &Big| {
        bytes![
            to_be_bytes u8::from(big.flag), to_be_bytes big.wide, to_be_bytes big.kind as u16,
            to_be_bytes big.position[0], to_be_bytes big.position[1],
            to_be_bytes u32::from(big.letter), to_be_bytes big.pair.0, to_be_bytes big.pair.1,
            to_be_bytes big.nested[0].0, to_be_bytes big.nested[0].1,
            to_be_bytes big.nested[1].0, to_be_bytes big.nested[1].1,
            to_le_bytes big.little.0, to_le_bytes big.little.1.0, to_le_bytes big.little.1.1,
        ]
    });
}

#[test]
fn a_view_follows_the_innermost_order_on_its_path() {
    #[derive(Layout)]
    #[layout(byte_order = "big")]
    #[layout(view(Paths: foreign.0, foreign.1.0, foreign.1.1.0, array[1..].1.0, numbers[1..3]))]
    struct Outer {
        #[layout(skip)]
        foreign: Foreign,
        array: [Little<Inheriting>; 2],
        numbers: [u32; 4],
    }
    random!(Outer: foreign array numbers);
    check::<Paths, _>(|Outer { foreign, array, numbers }: &Outer| {
        bytes![
            to_be_bytes foreign.0, to_le_bytes foreign.1.0, to_le_bytes foreign.1.1.0,
            to_le_bytes array[1].1.0, to_be_bytes numbers[1], to_be_bytes numbers[2],
        ]
    });
}

#[test]
fn a_nested_order_holds_in_a_struct_that_names_none() {
    #[derive(Layout)]
    #[layout(byte_order = "native")]
    struct Native(u16);
    #[derive(Layout)]
    #[layout(byte_order = "big")]
    struct Big(Wrapping<u32>, Native);
    #[derive(Layout)]
    #[layout(byte_order = "big")]
    #[repr(u16)]
    enum Code {
        Only = 0x0102,
    }
    #[derive(Layout)]
    #[layout(view(Inner: 1.0))]
    struct Plain(u16, Big, Code);
    let plain = [Plain(1, Big(Wrapping(2), Native(3)), Code::Only)];
    let expected =
        bytes![to_ne_bytes 1u16, to_be_bytes 2u32, to_ne_bytes 3u16, to_be_bytes 0x0102u16];
    assert_eq!(Plain::pack_slice_to_vec(&plain).unwrap(), expected);
    assert_eq!(Inner::pack_slice_to_vec(&plain).unwrap(), [0, 0, 0, 2]);
    assert!(Plain::from_packed(&expected).is_ok());
}

#[test]
fn long_arrays() {
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "big")]
    struct Trace<T, const N: usize>(u8, [T; N]);
    random!(Trace<u32, 100>: 0 1);
    random!(Trace<Inheriting, 40>: 0 1);
    check_struct(|Trace(tag, samples): &Trace<u32, 100>| {
        [*tag].into_iter().chain(samples.iter().flat_map(|sample| sample.to_be_bytes())).collect()
    });
    // This has too many spans for straight-line code.
    check_struct(|Trace(tag, samples): &Trace<Inheriting, 40>| {
        let each = |sample: &Inheriting| bytes![to_be_bytes sample.0, to_be_bytes sample.1];
        [*tag].into_iter().chain(samples.iter().flat_map(each)).collect()
    });
    // These would not build if const evaluation visited each element.
    assert_eq!(Trace::<f64, 10_000_000>::TREE.len(), 80_000_001);
    assert_eq!(Trace::<f64, 10_000_000>::pack_slice(&[], &mut []), Ok(0));
    assert_eq!(Trace::<Inheriting, 10_000_000>::pack_slice(&[], &mut []), Ok(0));
}

#[test]
fn reading_straight_into_the_structs() {
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "big")]
    struct Pair(u16, u32);
    let mut pairs = [Pair(0, 0)];
    let mut slices = Vec::from_iter(Pair::io_slices_mut(&mut pairs));
    assert_eq!((&[1, 2, 3, 4, 5, 6][..]).read_vectored(&mut slices).unwrap(), 6);
    assert_eq!(pairs, [Pair(0x0102, 0x0304_0506)]);
}

#[test]
fn validation_sees_the_real_value() {
    #[derive(Layout, Clone, Copy, Debug, PartialEq)]
    #[repr(u16)]
    enum Step {
        First = 1,
        Second,
    }
    /// With 20 elements it has too many checks for a flat list.
    #[derive(Layout, Debug, PartialEq)]
    #[layout(byte_order = "big")]
    struct Checked<const N: usize>([(char, Kind, Step, NonZero<u16>); N]);

    fn check<const N: usize>() {
        let good = [0, 0, 0, b'A', 2, 0, 0, 2, 0, 1].repeat(N);
        let value = ('A', Kind::Reply, Step::Second, NonZero::<u16>::MIN);
        let mut records = Checked::<N>::unpack_to_vec(&good).unwrap();
        assert_eq!(records, [Checked([value; N])]);
        // Each value would be valid in the other order.
        for (place, expected) in [(0..4, "char"), (4..6, "Kind"), (6..8, "Step")] {
            let mut bad = good.clone();
            bad[place].reverse();
            let whole = Checked::unpack_slice(&bad, &mut records);
            assert_eq!(whole, Checked::unpack_slice_range(&bad, &mut records, 0..8));
            assert!(matches!(whole, Err(Error::InvalidValue { expected: e, .. }) if e == expected));
        }
        assert_eq!(Checked::unpack_slice_range(&good, &mut records, 0..8), Ok(8));
    }
    check::<1>();
    check::<20>();
}
