//! Slices that are too short, and sizes that overflow.

use std::mem::MaybeUninit;

use typerec::prelude::*;
use typerec::{CompiledList, Error};

fn compiled(notation: &str) -> CompiledList {
    CompiledList::new(&notation.parse().unwrap()).unwrap()
}

fn refuses_short_slices(list: &impl List) {
    let (mut data, mut buffer, mut vector) = ([1; 9], [2; 3], vec![3]);
    let short_buffer = Err(Error::BufferTooShort { needed: 3, given: 2 });
    assert_eq!(list.pack(&data, &mut buffer[..2]), short_buffer);
    assert_eq!(list.unpack(&buffer[..2], &mut data), short_buffer);
    let mut spare = [MaybeUninit::uninit(); 2];
    assert_eq!(list.pack_uninit(&data, &mut spare).map(|packed| packed.len()), short_buffer);

    let short_data = Err(Error::OutOfRange { index: 8, len: 8 });
    assert_eq!(list.pack(&data[..8], &mut buffer), short_data);
    assert_eq!(list.unpack(&buffer, &mut data[..8]), short_data);
    assert_eq!(list.pack_append(&data[..8], &mut vector), short_data);
    assert_eq!(list.pack_at(&data, 1, &mut buffer), Err(Error::OutOfRange { index: 9, len: 9 }));
    let far = Error::OutOfRange { index: usize::MAX as i128 + 8, len: 9 };
    assert_eq!(list.unpack_at(&buffer, &mut data, usize::MAX), Err(far));

    let second = Error::OutOfRange { index: 13, len: 9 };
    assert_eq!(list.unpack_repeated(&[2; 6], &mut data, 2, 5), Err(second));
    let two_buffers = Error::BufferTooShort { needed: 6, given: 3 };
    assert_eq!(list.pack_repeated(&data, 2, 0, &mut buffer), Err(two_buffers));
    assert_eq!((data, buffer, vector), ([1; 9], [2; 3], vec![3]));
}

#[test]
fn short_slices_are_errors_and_nothing_is_written() {
    refuses_short_slices(&layout![0, 8, 4]);
    refuses_short_slices(&compiled("idx(3,<0,8,4>,con(1))"));
}

#[test]
fn a_negative_displacement_needs_an_origin() {
    let error = layout![-2, 1].pack_at(&[0; 9], 1, &mut [0; 2]);
    assert_eq!(error, Err(Error::OutOfRange { index: -1, len: 9 }));
}

#[test]
fn a_longer_buffer_keeps_its_rest() {
    let (data, mut buffer): (Vec<u8>, _) = ((0..=255).collect(), [7; 300]);
    assert_eq!(layout![(0..256).step_by(2)].pack(&data, &mut buffer), Ok(128));
    assert_eq!(buffer[128..], [7; 172]);
}

#[test]
#[cfg(target_pointer_width = "64")]
fn sizes_do_not_wrap() {
    let (data, mut buffer) = ([0_u64; 4], [0; 4]);
    let far = layout![0, 0x2000_0000_0000_0000];
    assert_eq!(far.pack(&data, &mut buffer), Err(Error::OutOfRange { index: 1 << 61, len: 4 }));
    let many = layout![vec(0x2000_0000_0000_0001, 0, con(1))];
    assert_eq!(
        many.pack(&data, &mut buffer),
        Err(Error::BufferTooShort { needed: (1 << 61) + 1, given: 4 })
    );
    assert_eq!(many.pack_to_vec(&data), Err(Error::Overflow));
    assert_eq!(compiled("vec(192,40000000,con(20000000))").len(), 3_840_000_000);

    let pair = layout![0, 1];
    assert_eq!(pair.pack_repeated(&data, 3, 1 << 63, &mut buffer), Err(Error::Overflow));
    assert_eq!(pair.pack_repeated(&data, 1 << 63, 0, &mut buffer), Err(Error::Overflow));
    assert_eq!(pair.pack_repeated(&data, 1, usize::MAX, &mut buffer), Ok(2));
    assert_eq!(layout![].pack_repeated(&data, usize::MAX, usize::MAX, &mut buffer), Ok(0));
}

#[test]
fn displacements_at_the_ends_of_i64_compile() {
    for (notation, index) in [
        ("idx(2,<9223372036854775804,9223372036854775806>,con(2))", i64::MAX),
        ("idx(3,<0,9223372036854775807,5>,con(1))", i64::MAX),
        ("vec(2,-9223372036854775807,con(1))", -i64::MAX),
        ("idx(2,<-9223372036854775808,-1>,con(1))", i64::MIN),
        ("vec(2,4611686018427387904,idx(2,<0,4611686018427387903>,con(1)))", i64::MAX),
    ] {
        let error = Error::OutOfRange { index: index.into(), len: 1 };
        assert_eq!(compiled(notation).pack(&[0_u64], &mut [0; 8]), Err(error));
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn zero_sized_elements_take_no_time() {
    let (data, mut buffer) = ([(); usize::MAX], [(); usize::MAX]);
    let list = layout![vec(1_000_000_000_000, 3, con(2))];
    assert_eq!(list.pack(&data, &mut buffer), Ok(2_000_000_000_000));
    assert_eq!(list.pack_repeated(&data, 1000, 5, &mut buffer), Ok(2_000_000_000_000_000));
    let list = compiled("vec(1000000000000,3,con(2))");
    assert_eq!(list.unpack(&data, &mut buffer), Ok(2_000_000_000_000));
    assert_eq!(list.unpack_repeated(&data, &mut buffer, 1000, 5), Ok(2_000_000_000_000_000));
    assert_eq!(
        list.pack(&data[..5], &mut buffer),
        Err(Error::OutOfRange { index: 2_999_999_999_998, len: 5 })
    );
}
