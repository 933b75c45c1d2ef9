//! Fixed examples of the packed format. A change here breaks the data that users have stored.

use std::num::NonZeroU16;

use typerec::prelude::*;

#[derive(Layout, Clone, Copy, Debug, PartialEq)]
#[repr(i16)]
enum Charge {
    Negative = -2,
    Positive = 3,
}

#[derive(Layout, Clone, Debug, PartialEq)]
#[layout(view(Brief: id, steps[1..], tag))]
struct Record {
    tag: u8,
    mass: f64,
    #[layout(skip)]
    cache: u32,
    steps: [u16; 3],
    pair: (bool, char),
    charge: Charge,
    id: NonZeroU16,
}

const RECORD: Record = Record {
    tag: 0xAB,
    mass: 1.5,
    cache: 0xFFFF_FFFF,
    steps: [0x0102, 0x0304, 0x0506],
    pair: (true, '€'),
    charge: Charge::Negative,
    id: NonZeroU16::new(0x0708).unwrap(),
};

/// The bytes of values that are written in little-endian hex, in this machine's order.
fn native(values: &str) -> Vec<u8> {
    let value = |hex: &str| {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let mut bytes = Vec::from_iter((0..hex.len()).step_by(2).map(byte));
        if cfg!(target_endian = "big") {
            bytes.reverse();
        }
        bytes
    };
    values.split(' ').flat_map(value).collect()
}

#[test]
fn a_struct() {
    let pinned = native("ab 000000000000f83f 0201 0403 0605 01 ac200000 feff 0807");
    let mut bytes = [0; Record::PACKED_SIZE];
    RECORD.pack(&mut bytes).unwrap();
    assert_eq!(bytes[..], pinned);

    let mut record =
        Record { tag: 0, mass: 0.0, steps: [0; 3], charge: Charge::Positive, ..RECORD };
    record.unpack(&pinned).unwrap();
    assert_eq!(record, RECORD);
}

#[test]
fn a_slice_of_a_view_has_no_header_or_separator() {
    let mut bytes = Vec::new();
    Brief::pack_slice_append(&[RECORD, Record { tag: 0xCD, ..RECORD }], &mut bytes).unwrap();
    assert_eq!(bytes, native("0807 0403 0605 ab 0807 0403 0605 cd"));
}

/// The release 17d3dc1 added `byte_order`. These bytes are the same on every machine.
#[test]
fn each_number_is_in_the_innermost_byte_order() {
    #[derive(Layout, Debug, Default, PartialEq)]
    struct Inheriting(u16);

    #[derive(Layout, Debug, Default, PartialEq)]
    #[layout(byte_order = "little")]
    struct Little(u32, Inheriting);

    #[derive(Layout, Debug, Default, PartialEq)]
    #[layout(byte_order = "big")]
    struct Big(f32, [i16; 2], char, Inheriting, Little);

    let big = Big(1.5, [-2, 3], '€', Inheriting(0x0102), Little(0x0304_0506, Inheriting(0x0708)));
    let pinned = b"\x3f\xc0\0\0\xff\xfe\0\x03\0\0\x20\xac\x01\x02\x06\x05\x04\x03\x08\x07";
    let mut bytes = [0; Big::PACKED_SIZE];
    big.pack(&mut bytes).unwrap();
    assert_eq!(&bytes, pinned);

    let mut read = Big::default();
    read.unpack(pinned).unwrap();
    assert_eq!(read, big);
}
