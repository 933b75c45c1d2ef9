//! Invalid values on unpack.

use std::num::{NonZero, NonZeroI128, NonZeroU8, NonZeroU32};

use typerec::Error;
use typerec::prelude::*;

use crate::oracle::Random;

#[derive(Layout, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Solid = 1,
    Gas = 4,
}

#[derive(Layout, Clone, Debug, PartialEq)]
struct Site {
    weight: u16,
    open: [bool; 3],
}

#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Part: sites[1].open[1..], id), view(Weights: sites[..].weight))]
struct Sample {
    id: NonZeroU32,
    alive: bool,
    sites: [Site; 2],
    letter: char,
    pair: (u8, Phase),
}

impl Random for Phase {
    fn random(rng: &mut fastrand::Rng) -> Self {
        if rng.bool() { Self::Solid } else { Self::Gas }
    }
}

impl Random for NonZeroU32 {
    fn random(rng: &mut fastrand::Rng) -> Self {
        Self::new(rng.u32(1..)).unwrap()
    }
}

random!(Site: weight open);
random!(Sample: id alive sites letter pair);

/// Where a bad value goes in a packed `Sample`, its bytes, and what the error should name.
const FAULTS: [(usize, &[u8], &str, &str); 7] = [
    (0, &[0; 4], "id", "NonZeroU32"),
    (4, &[2], "alive", "bool"),
    (7, &[255], "sites.open", "bool"),
    (14, &[128], "sites.open", "bool"),
    (15, &0xD800u32.to_ne_bytes(), "letter", "char"),
    (15, &0x11_0000u32.to_ne_bytes(), "letter", "char"),
    (20, &[2], "pair.1", "Phase"),
];

fn packed<L: Layout<R>, R>(records: &[R]) -> Vec<u8> {
    let mut bytes = Vec::new();
    L::pack_slice_append(records, &mut bytes).unwrap();
    bytes
}

#[test]
fn one_bad_value_is_named_and_changes_nothing() {
    for count in [1, 2, 5, 2000] {
        let (sources, before) = (Sample::sample(count, 1), Sample::sample(count, 2));
        let (good, mut targets) = (packed::<Sample, _>(&sources), before.clone());
        for element in [0, count / 2, count - 1] {
            for (offset, bad, field, expected) in FAULTS {
                let mut bytes = good.clone();
                bytes[element * Sample::PACKED_SIZE + offset..][..bad.len()].copy_from_slice(bad);
                let result = Sample::unpack_slice(&bytes, &mut targets);
                assert_eq!(result, Err(Error::InvalidValue { element, field, expected }));
                assert!(targets == before);
            }
        }
        assert_eq!(Sample::unpack_slice(&good, &mut targets), Ok(good.len()));
        assert!(targets == sources);
    }
}

#[test]
fn the_first_of_several_faults_is_reported() {
    let mut records = Sample::sample(4, 1);
    let mut bytes = packed::<Sample, _>(&records);
    for at in [2 * 21 + 4, 21 + 20, 21 + 8] {
        bytes[at] = 9;
    }
    let error = Sample::unpack_slice(&bytes, &mut records).unwrap_err();
    assert_eq!(error.to_string(), "element 1, field `sites.open`: not a valid `bool`");
}

#[test]
fn a_view_validates_what_it_selects_and_no_more() {
    let mut records = Sample::sample(1, 1);
    let result = Part::unpack_slice(&[1, 3, 1, 1, 1, 1], &mut records);
    let field = "sites[1].open[1..]";
    assert_eq!(result, Err(Error::InvalidValue { element: 0, field, expected: "bool" }));
    assert_eq!(Weights::unpack_slice(&[255; 4], &mut records), Ok(4));
}

#[test]
fn bytes_past_the_last_record_are_not_looked_at() {
    let mut records = Sample::sample(1, 1);
    let bytes = [packed::<Sample, _>(&records), vec![0; 21]].concat();
    assert_eq!(Sample::unpack_slice(&bytes, &mut records), Ok(21));
}

#[test]
fn an_indexed_unpack_names_the_element_of_the_slice() {
    let before = Sample::sample(9, 1);
    let (mut records, mut bytes) = (before.clone(), packed::<Sample, _>(&before[..2]));
    bytes[21 + 4] = 2;
    let result = Sample::unpack_indexed(&bytes, &mut records, &[3, 8]);
    assert_eq!(result, Err(Error::InvalidValue { element: 8, field: "alive", expected: "bool" }));
    assert_eq!(records, before);
}

#[test]
fn every_byte_of_nested_arrays_is_checked() {
    #[derive(Layout, Clone, Copy)]
    struct Mask<const N: usize>([[bool; N]; 2], u8);
    fn check<const N: usize>(count: usize) {
        let (mut masks, size) = (vec![Mask([[false; N]; 2], 0); count], 2 * N + 1);
        for at in 0..count * size {
            let mut bytes = vec![1; count * size];
            bytes[at] = 2;
            let fault = Error::InvalidValue { element: at / size, field: "0", expected: "bool" };
            let expected = if at % size == 2 * N { Ok(bytes.len()) } else { Err(fault) };
            assert_eq!(Mask::unpack_slice(&bytes, &mut masks), expected);
        }
    }
    for count in [1, 2, 3, 9] {
        check::<1>(count);
        check::<5>(count);
    }
}

#[test]
fn every_value_of_a_struct_with_many_is_checked() {
    #[derive(Layout, Clone, Copy)]
    struct Many<const N: usize>(u8, [(char, [bool; 2]); N]);
    fn check<const N: usize>(count: usize) {
        let (mut records, size) = (vec![Many(0, [('a', [true; 2]); N]); count], 1 + 6 * N);
        let good = packed::<Many<N>, _>(&records);
        for (element, i) in (0..count).flat_map(|element| (0..N).map(move |i| (element, i))) {
            for (bad, field, expected) in [(0..4, "1.0", "char"), (5..6, "1.1", "bool")] {
                let mut bytes = good.clone();
                bytes[element * size + 1 + 6 * i..][bad].fill(255);
                let result = Many::unpack_slice(&bytes, &mut records);
                assert_eq!(result, Err(Error::InvalidValue { element, field, expected }));
            }
        }
        assert_eq!(Many::unpack_slice(&good, &mut records), Ok(count * size));
    }
    for count in [1, 3, 12] {
        check::<8>(count);
        check::<9>(count);
    }
}

#[test]
fn nonzero_needs_one_bit_and_its_option_none() {
    #[derive(Layout, Debug, PartialEq)]
    struct Ids(NonZeroI128, Option<NonZeroU8>);
    let mut ids = Ids(NonZero::new(-1).unwrap(), NonZero::new(1));
    assert!(ids.unpack(&[0; 17]).is_err());
    for bit in 0..128 {
        assert_eq!(ids.unpack(&[&(1i128 << bit).to_ne_bytes()[..], &[0]].concat()), Ok(17));
        assert_eq!(ids, Ids(NonZero::new(1 << bit).unwrap(), None));
    }
}
