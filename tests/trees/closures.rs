//! `pack_with` and `unpack_with`, against a loop over the flat displacements.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{CompiledList, Error};

use crate::oracle::random_tree;

/// Checks the order, the arguments and the effect of all calls, in both directions.
#[track_caller]
fn check(list: &impl List, displacements: impl IntoIterator<Item = i64>) {
    let indices: Vec<usize> = displacements.into_iter().map(|d| d.try_into().unwrap()).collect();
    let (len, data_len) = (indices.len(), indices.iter().max().map_or(0, |last| last + 1));
    let data: Vec<usize> = (0..data_len).collect();

    let (mut packed, mut calls) = (vec![(0, 0); len + 1], 0);
    let numbered = |&index: &usize| {
        calls += 1;
        (calls, index)
    };
    assert_eq!(list.pack_with(&data, &mut packed, numbered), Ok(len));
    assert_eq!(packed, Vec::from_iter((1..).zip(indices.iter().copied()).chain([(0, 0)])));

    let mut cells: Vec<_> = data.iter().map(|&index| (0, index)).collect();
    let (mut expected, mut calls) = (cells.clone(), 0);
    packed[..len].iter().for_each(|&(number, index)| expected[index].0 += number);
    let added = list.unpack_with(&packed, &mut cells, |cell, (number, index)| {
        calls += 1;
        assert_eq!((calls, cell.1), (number, index));
        cell.0 += number;
    });
    assert_eq!((added, cells), (Ok(len), expected));
}

fn check_at_zero(text: &str, displacements: &[i64]) {
    let shift = -displacements.iter().min().unwrap_or(&0);
    let list = CompiledList::new(&format!("idx(1,<{shift}>,{text})").parse().unwrap()).unwrap();
    check(&list, displacements.iter().map(|d| d + shift));
}

#[test]
fn random_trees_alone_and_in_loops() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..600 {
        let levels = random.u32(0..4);
        let sample = random_tree(random, levels);
        let (mut text, mut flat) = (sample.text, sample.displacements);
        check_at_zero(&text, &flat);
        while !flat.is_empty() && flat.len() < 400 {
            let most = if random.bool() { 4 } else { 3000 / flat.len() as i64 };
            let (count, stride) = (random.i64(2..=most), random.i64(-9..9));
            text = format!("vec({count},{stride},{text})");
            flat = (0..count).flat_map(|i| flat.iter().map(move |d| d + i * stride)).collect();
            check_at_zero(&text, &flat);
        }
    }
}

#[test]
fn tables_of_runs_of_each_length() {
    let random = &mut Rng::with_seed(2);
    for lens in [1..=1, 2..=2, 3..=3, 4..=4, 5..=5, 40..=40, 1..=60] {
        let mut run = |_| {
            let start = random.i64(0..5000);
            start..start + random.i64(lens.clone())
        };
        let flat: Vec<i64> = (0..101).flat_map(&mut run).collect();
        check(&CompiledList::from_indices(&flat).unwrap(), flat);
    }
}

#[test]
fn rows_of_bytes_of_each_length() {
    let data: Vec<u8> = (0..=255).collect();
    for len in 1..80 {
        let list = CompiledList::strided(3, &[(3, 80), (len, 1)]).unwrap();
        let (mut packed, mut sums) = (vec![0; list.len()], [0; 256]);
        list.pack_with(&data, &mut packed, |byte| *byte).unwrap();
        assert!(packed.iter().map(|&byte| i64::from(byte)).eq(list.tree().flatten()));
        list.unpack_with(&packed, &mut sums, |sum: &mut u8, new| *sum += new).unwrap();
        assert!(sums.into_iter().filter(|&sum| sum > 0).eq(packed));
    }
}

#[test]
fn static_lists_of_each_kind_of_step() {
    macro_rules! check_all {
        ($([$($list:tt)*])*) => {$({
            let list = layout![$($list)*];
            check(&list, list.tree().flatten());
            check(&CompiledList::from(&list), list.tree().flatten());
        })*};
    }
    const N: usize = 7;
    check_all! {
        []
        [3..9]
        [5, 5, 0, 5]
        [for y in (0..N).rev() { for x in 0..3 { 20 * y + 2 * x } }]
        [0..9, for y in 1..9 { 9 * y, 9 * y + 7..9 * y + 9 }, 4]
        [for i in 0..90 { i * i * i % 101 }]
        [for i in 0..40 { 41 * i..40 * i + 40 }]
        [for x in 0..20 { for y in x..20 { 50 * y + 2 * x..50 * y + 2 * x + 2 } }]
        [for i in 0..70 { for k in 0..2 + i % 3 { i * i + k * (2 + i % 11) } }]
    }
}

#[test]
fn a_list_over_a_generic_constant() {
    struct Grid<const N: usize>;
    impl<const N: usize> Grid<N> {
        const SIDE: usize = N + 2;
        fn column() -> impl List {
            layout![for y in 0..Self::SIDE {
                y * Self::SIDE
            }]
        }
    }
    check(&Grid::<2>::column(), [0, 4, 8, 12]);
    check(&CompiledList::from(&Grid::<1>::column()), [0, 3, 6]);
}

/// Empty elements take no memory, so a slice of them can hold offsets past 32 bits.
#[cfg(target_pointer_width = "64")]
#[test]
fn offsets_past_32_bits() {
    let data = &mut [(); 1 << 50];
    let far = CompiledList::from_indices((0..99_u64).map(|i| (i * i * i % 101) << 40)).unwrap();
    let nest = CompiledList::strided(0, &[(50, 1_i64 << 40), (2, 1 << 33)]).unwrap();
    for (list, len) in [(far, 99), (nest, 100)] {
        let mut seen = Vec::new();
        list.unpack_with(&Vec::from_iter(0..len), data, |(), new| seen.push(new)).unwrap();
        assert!(seen.into_iter().eq(0..len));
    }
}

#[test]
fn bounds_are_checked_before_the_first_call() {
    let list = layout![0, 4];
    let out_of_range = Err(Error::OutOfRange { index: 4, len: 4 });
    let too_short = Err(Error::BufferTooShort { needed: 2, given: 1 });
    assert_eq!(list.unpack_with(&[0; 2], &mut [0; 4], |_, _| panic!()), out_of_range);
    assert_eq!(list.unpack_with(&[0; 1], &mut [0; 5], |_, _| panic!()), too_short);
    assert_eq!(list.pack_with(&[0; 4], &mut [0; 2], |_| panic!()), out_of_range);
    assert_eq!(list.pack_with(&[0; 5], &mut [0; 1], |_| panic!()), too_short);
}

#[test]
fn a_panic_keeps_the_earlier_calls_and_the_other_elements() {
    let list = CompiledList::strided(0, &[(3, 2)]).unwrap();
    let mut words = ["a", "b", "c", "d", "e"].map(String::from);
    let append = |word: &mut String, new: Option<char>| word.push(new.unwrap());
    let unpack = || list.unpack_with(&[Some('x'), None, Some('z')], &mut words, append);
    assert!(catch_unwind(AssertUnwindSafe(unpack)).is_err());
    assert_eq!(words, ["ax", "b", "c", "d", "e"]);
}
