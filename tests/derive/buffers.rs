//! Short buffers, uninitialized ones, vectors, and index lists.

use std::mem::MaybeUninit;

use typerec::Error;
use typerec::prelude::*;

use crate::oracle::Random;
use crate::structs::Padded;

fn by_hand<'a>(records: impl IntoIterator<Item = &'a Padded>) -> Vec<u8> {
    let bytes = |record: &Padded| [record.tag].into_iter().chain(record.value.to_ne_bytes());
    records.into_iter().flat_map(bytes).collect()
}

#[test]
fn a_short_buffer_is_an_error_and_nothing_is_written() {
    let before = Padded::sample(3, 1);
    let (mut records, mut bytes) = (before.clone(), [7; 14]);
    let short = Error::BufferTooShort { needed: 15, given: 14 };
    assert_eq!(Padded::pack_slice(&records, &mut bytes), Err(short));
    assert_eq!(Padded::pack_indexed(&records, &[0, 0, 1], &mut bytes), Err(short));
    assert_eq!(Padded::pack_slice_uninit(&records, &mut [MaybeUninit::uninit(); 14]), Err(short));
    assert_eq!(Padded::unpack_slice(&bytes, &mut records), Err(short));
    assert_eq!(Padded::unpack_indexed(&bytes, &mut records, &[0, 0, 1]), Err(short));
    let short = Error::BufferTooShort { needed: 5, given: 4 };
    assert_eq!(records[0].pack(&mut bytes[..4]), Err(short));
    assert_eq!(records[0].unpack(&bytes[..4]), Err(short));
    assert_eq!((records, bytes), (before, [7; 14]));
}

#[test]
fn uninitialized_memory_and_vectors() {
    for count in 0..70 {
        let records = Padded::sample(count, 1);
        let mut room = Box::new_uninit_slice(5 * count + count % 2);
        assert_eq!(*Padded::pack_slice_uninit(&records, &mut room).unwrap(), by_hand(&records));
        let mut message = vec![1, 2, 3];
        assert_eq!(Padded::pack_slice_append(&records, &mut message), Ok(5 * count));
        assert_eq!(message, [vec![1, 2, 3], by_hand(&records)].concat());
    }
}

#[test]
fn index_lists_may_be_unordered_and_repeat() {
    let (records, mut rng) = (Padded::sample(20, 1), fastrand::Rng::with_seed(3));
    for count in 0..70 {
        let indices = Vec::from_iter((0..count).map(|_| rng.usize(..20)));
        let expected = by_hand(indices.iter().map(|&i| &records[i]));
        let (mut bytes, mut message) = (vec![0; 5 * count], vec![9]);
        assert_eq!(Padded::pack_indexed(&records, &indices, &mut bytes), Ok(5 * count));
        assert_eq!(Padded::pack_indexed_append(&records, &indices, &mut message), Ok(5 * count));
        assert_eq!((&bytes[..], &message[1..]), (&expected[..], &expected[..]));

        let arrivals = Padded::sample(count, 2);
        let (mut targets, mut expected) = (records.clone(), records.clone());
        indices.iter().zip(&arrivals).for_each(|(&i, &arrival)| expected[i] = arrival);
        assert_eq!(
            Padded::unpack_indexed(&by_hand(&arrivals), &mut targets, &indices),
            Ok(5 * count)
        );
        assert_eq!(targets, expected);
    }
}

#[test]
fn an_index_out_of_range_is_an_error_and_nothing_is_written() {
    let before = Padded::sample(3, 1);
    let (mut records, mut bytes) = (before.clone(), vec![7; 15]);
    for index in [3, 4, usize::MAX / 2 + 1, usize::MAX / 2 + 3, usize::MAX] {
        let (indices, error) =
            ([0, index, 2], Err(Error::OutOfRange { index: index as i128, len: 3 }));
        assert_eq!(Padded::pack_indexed(&records, &indices, &mut bytes), error);
        assert_eq!(Padded::pack_indexed_append(&records, &indices, &mut bytes), error);
        assert_eq!(Padded::unpack_indexed(&bytes, &mut records, &indices), error);
    }
    assert_eq!((records, bytes), (before, vec![7; 15]));
    assert_eq!(
        Padded::pack_indexed(&[], &[0], &mut [0; 5]),
        Err(Error::OutOfRange { index: 0, len: 0 })
    );
}

#[test]
fn the_longest_slice_of_empty_structs_takes_no_time() {
    #[derive(Layout, Clone, Copy)]
    struct Unit;
    let mut units = [Unit; usize::MAX];
    assert_eq!(Unit::pack_slice(&units, &mut []), Ok(0));
    assert_eq!(Unit::unpack_slice(&[], &mut units), Ok(0));
    assert_eq!(Unit::pack_indexed(&units, &[0, usize::MAX - 1], &mut []), Ok(0));
    assert!(Unit::pack_indexed(&units, &[usize::MAX], &mut []).is_err());
}
