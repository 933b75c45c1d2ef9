//! The packers of struct slices, at every count around a period.

use std::cell::Cell;
use std::mem::offset_of;

use typerec::prelude::*;

use crate::check::on_each_set;

#[derive(Layout)]
#[layout(view(Reversed: flags, sensor), view(Value: value))]
#[repr(C)]
struct Reading {
    sensor: u8,
    value: [u8; 3],
    time: u64,
    flags: u16,
}

/// Its gaps may not be touched, so only masked vectors may be used.
#[derive(Layout)]
#[repr(C)]
struct Shared {
    a: u8,
    #[layout(skip)]
    _count: Cell<u8>,
    b: [u8; 3],
    #[layout(skip)]
    _flag: Cell<u8>,
    c: u16,
}

macro_rules! check {
    ($layout:ty, $record:ty, $($field:ident: $size:literal),*) => {
        on_each_set(|bench| {
            for count in (0..=40).chain([200, 201]) {
                let fields = [$((offset_of!($record, $field), $size)),*];
                let mut offsets = Vec::new();
                for start in (0..count).map(|i| i * size_of::<$record>()) {
                    for (at, size) in fields {
                        offsets.extend(start + at..start + at + size);
                    }
                }
                bench.check_bytes(
                    (&offsets, 1),
                    (count * size_of::<$record>(), align_of::<$record>()),
                    |data, buffer| {
                        // SAFETY: any bytes are a value of the struct, and nothing writes to it.
                        let records = unsafe { data.align_to::<$record>().1 };
                        assert_eq!(<$layout>::pack_slice(records, buffer), Ok(offsets.len()));
                    },
                    |buffer, data| {
                        // SAFETY: as above; unpacking leaves the padding as it is.
                        let records = unsafe { data.align_to_mut::<$record>().1 };
                        assert_eq!(<$layout>::unpack_slice(buffer, records), Ok(offsets.len()));
                    },
                );
            }
        })
    };
}

#[test]
fn slices_of_structs_and_views() {
    check!(Reading, Reading, sensor: 1, value: 3, time: 8, flags: 2);
    check!(Reversed, Reading, flags: 2, sensor: 1);
    check!(Value, Reading, value: 3);
    check!(Shared, Shared, a: 1, b: 3, c: 2);
}
