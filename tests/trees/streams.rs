//! Pieces, runs and direct copies of lists, against the naive gather and scatter.

use std::io::{Read, Write};

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{CompiledList, Error, Run, Tree};

use crate::oracle::random_tree;

fn compile(text: &str) -> CompiledList {
    CompiledList::new(&text.parse().unwrap()).unwrap()
}

/// A list whose displacements are indices.
struct Case {
    list: CompiledList,
    indices: Vec<usize>,
}

impl Case {
    /// A tree, shifted so that its lowest displacement is `lowest`.
    fn new(text: &str, lowest: i64) -> Self {
        let shift = lowest - text.parse::<Tree>().unwrap().lowest().unwrap_or(0);
        let list = compile(&format!("idx(1,<{shift}>,{text})"));
        Self { indices: list.tree().flatten().map(|index| index as usize).collect(), list }
    }

    fn random(random: &mut Rng) -> Self {
        Self::new(&random_tree(random, 4).text, random.i64(0..3))
    }

    /// A list of the given length: loops, tables and buckets around a run, or two such lists.
    fn with_len(random: &mut Rng, len: usize, reach: i64) -> Self {
        Self::new(&tree_with_len(random, len, reach), random.i64(0..reach))
    }

    fn end(&self) -> usize {
        self.indices.iter().max().map_or(0, |highest| highest + 1)
    }
}

fn tree_with_len(random: &mut Rng, len: usize, reach: i64) -> String {
    let Some(count) =
        random.choice((2..=len).filter(|&n| len.is_multiple_of(n)).collect::<Vec<_>>())
    else {
        return format!("con({len})");
    };
    let (child, stride) = (tree_with_len(random, len / count, reach), random.i64(-reach..reach));
    let indices: Vec<String> = (0..count).map(|_| random.i64(0..reach).to_string()).collect();
    let cut = random.usize(1..count);
    match random.u8(..10) {
        0 | 1 => format!("con({len})"),
        2 => format!("idx({count},<{}>,{child})", indices.join(",")),
        3 => format!("idxbuc(2,{stride},<0,{}>,<{cut},{}>,{child})", indices[0], count - cut),
        _ => format!("vec({count},{stride},{child})"),
    }
}

fn numbered<const N: usize>(len: usize, from: usize) -> Vec<[u8; N]> {
    (from..from + len).map(|i| std::array::from_fn(|k| ((i >> (8 * (k % 3))) + k) as u8)).collect()
}

fn check_piece<const N: usize>(case: &Case, random: &mut Rng) {
    let start = random.usize(..=case.indices.len());
    let range = start..random.usize(start..=case.indices.len());
    let (indices, len) = (&case.indices[range.clone()], range.len());
    let (mut data, mut buffer) = (numbered::<N>(case.end(), 0), numbered(len + 1, 77));
    let expected: Vec<_> = indices.iter().map(|&i| data[i]).chain([buffer[len]]).collect();
    assert_eq!(case.list.pack_range(&data, range.clone(), &mut buffer), Ok(len));
    assert_eq!(buffer, expected, "{range:?} of {:?}", case.list);

    let (buffer, mut expected) = (numbered(len, 1001), data.clone());
    indices.iter().zip(&buffer).for_each(|(&i, &value)| expected[i] = value);
    assert_eq!(case.list.unpack_range(&buffer, &mut data, range.clone()), Ok(len));
    assert_eq!(data, expected, "{range:?} of {:?}", case.list);
}

#[test]
fn pieces_of_random_lists() {
    let mut random = Rng::with_seed(1);
    for _ in 0..700 {
        for case in [Case::random(&mut random), Case::with_len(&mut random, 120, 90)] {
            check_piece::<1>(&case, &mut random);
            check_piece::<8>(&case, &mut random);
        }
    }
    let long = ["vec(5000,4,con(3))", "vec(90,1,vec(70,90,con(1)))", "vec(30,300,con(200))"];
    for case in long.map(|text| Case::new(text, 0)) {
        (0..8).for_each(|_| check_piece::<4>(&case, &mut random));
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn seeking_does_not_walk() {
    let list = compile("vec(1000000,0,vec(1000000,0,vec(1000000,0,idx(3,<4,0,2>,con(1)))))");
    let (end, mut piece) = (list.len(), [0; 4]);
    assert_eq!(list.pack_range(&[10, 11, 12, 13, 14], end - 4..end, &mut piece), Ok(4));
    assert_eq!(piece, [12, 14, 10, 12]);
    assert_eq!(list.runs().nth(1), Some(Run { start: 0, len: 1 }));
    assert_eq!(list.io_slices_mut(&mut [0_u8; 5]).err(), Some(Error::Repeated { index: 0 }));
}

#[test]
fn a_refused_piece_writes_nothing() {
    let (list, mut data, mut buffer) = (layout![0, 2, 4], [1; 5], [2; 2]);
    for (start, end) in [(2, 4), (2, 1), (usize::MAX, usize::MAX)] {
        let refusal = Err(Error::InvalidRange { start, end, len: 3 });
        assert_eq!(list.pack_range(&data, start..end, &mut buffer), refusal);
        assert_eq!(list.unpack_range(&buffer, &mut data, start..end), refusal);
    }
    let short = Err(Error::BufferTooShort { needed: 3, given: 2 });
    assert_eq!(list.unpack_range(&buffer, &mut data, 0..3), short);
    let outside = Err(Error::OutOfRange { index: 5, len: 5 });
    assert_eq!(list.pack_range_at(&data, 1, 0..1, &mut buffer), outside);
    assert_eq!((data, buffer), ([1; 5], [2; 2]));
}

#[test]
fn runs_are_the_longest_and_lend_the_packed_bytes() {
    let mut random = Rng::with_seed(2);
    for _ in 0..1000 {
        let case = Case::random(&mut random);
        let (list, indices) = (&case.list, &case.indices);
        let runs = indices.chunk_by(|a, b| a + 1 == *b);
        let runs = runs.map(|run| Run { start: run[0] as i64, len: run.len() as u64 });
        assert!(list.runs().eq(runs), "{list:?}");

        let (data, mut wire) = (numbered::<2>(case.end(), 1), Vec::new());
        let slices: Vec<_> = list.io_slices(&data).unwrap().collect();
        assert_eq!(wire.write_vectored(&slices).unwrap(), 2 * indices.len());
        assert_eq!(wire, indices.iter().flat_map(|&i| data[i]).collect::<Vec<_>>());

        let mut received = vec![[0; 2]; data.len()];
        let uses = |index| indices.iter().filter(|&&i| i == index).count();
        match list.io_slices_mut::<[u8; 2]>(&mut received).map(Vec::from_iter) {
            Ok(mut slices) => {
                assert_eq!(wire.as_slice().read_vectored(&mut slices).unwrap(), wire.len());
                assert!(indices.iter().all(|&i| uses(i) == 1 && received[i] == data[i]));
            }
            Err(error) => assert!(matches!(error, Error::Repeated { index } if uses(index) > 1)),
        }
    }
    let last = [Run { start: i64::MAX - 1, len: 2 }, Run { start: 0, len: 1 }];
    assert!(compile("strc(2,<9223372036854775806,0>,<con(2),con(1)>)").runs().eq(last));
}

/// Checks both kinds of direct copy, and tells whether the one within a slice was allowed.
fn check_copies<const N: usize>(from: &Case, to: &Case) -> bool {
    let context = || format!("{:?} to {:?}", from.list, to.list);
    let pairs = || from.indices.iter().copied().zip(to.indices.iter().copied());
    let (len, source) = (from.indices.len(), numbered::<N>(from.end().max(to.end()), 0));
    let mut target = numbered(to.end(), 333);
    let mut expected = target.clone();
    pairs().for_each(|(i, j)| expected[j] = source[i]);
    assert_eq!(from.list.copy_to(&source, &to.list, &mut target), Ok(len));
    assert!(target == expected, "{}", context());

    let (mut data, mut expected) = (source.clone(), source.clone());
    let (mut is_changed, mut stale) = (vec![false; data.len()], Vec::new());
    for (i, j) in pairs() {
        stale.extend(is_changed[i].then_some(i));
        (expected[j], is_changed[j]) = (source[i], is_changed[j] || i != j);
    }
    match from.list.copy_within(&mut data, &to.list) {
        Ok(copied) => {
            assert!(copied == len && stale.is_empty() && data == expected, "{}", context())
        }
        Err(Error::Overlap { index }) => {
            assert!(stale.contains(&index) && data == source, "{}", context())
        }
        Err(error) => panic!("{error}: {}", context()),
    }
    stale.is_empty()
}

#[test]
fn direct_copies_between_random_lists() {
    let (mut random, mut allowed) = (Rng::with_seed(3), 0);
    let checks = [check_copies::<1>, check_copies::<2>, check_copies::<3>, check_copies::<8>];
    for round in 0..4000 {
        let (len, reach) = ([1, 4, 6, 12, 16, 36, 60][round % 7], [4, 30, 100][round % 3]);
        let from = Case::with_len(&mut random, len, reach);
        let to = match random.u8(..3) {
            0 => Case::new(&from.list.tree().to_string(), random.i64(0..reach)),
            _ => Case::with_len(&mut random, len, reach),
        };
        allowed += usize::from(checks[round % 4](&from, &to));
    }
    assert!((1000..3000).contains(&allowed), "{allowed} allowed: both outcomes must be common");
}

#[test]
fn direct_copies_of_every_block_length() {
    for block in (1..140).chain([255, 256, 257, 1024, 2049, 5000]) {
        let rows = |lowest| Case::new(&format!("vec(7,{},con({block}))", 2 * block + 3), lowest);
        for shift in [1, block / 2 + 1, block + 1] {
            assert!(check_copies::<1>(&rows(shift), &rows(0)));
            assert_eq!(check_copies::<1>(&rows(0), &rows(shift)), shift >= block);
        }
    }
}

#[test]
fn overlaps_far_apart_are_found() {
    let from = Case::new("idx(4,<0,70000,9,40000>,con(70))", 0);
    assert!(check_copies::<4>(&from, &Case::new("idx(4,<39930,200,69999,500>,con(70))", 200)));
    assert!(!check_copies::<4>(&from, &Case::new("idx(4,<39931,200,69999,500>,con(70))", 200)));
}

#[test]
fn periodic_boundaries_of_a_static_grid() {
    const N: usize = 6;
    let mut grid: Vec<usize> = (0..N * N * N).collect();
    let east = layout![for z in 1..N - 1 {
        for y in 1..N - 1 {
            N - 2 + N * (y + N * z)
        }
    }];
    let west_ghost = layout![for z in 1..5 {
        for y in 1..5 {
            6 * (y + 6 * z)
        }
    }];
    assert_eq!(east.copy_within(&mut grid, &west_ghost), Ok(16));
    let is_ghost =
        |i: usize| i.is_multiple_of(N) && [i / N % N, i / N / N].iter().all(|k| (1..5).contains(k));
    assert!((0..grid.len()).all(|i| grid[i] == if is_ghost(i) { i + 4 } else { i }));
}

#[test]
fn a_refused_copy_writes_nothing() {
    let (pair, mut data) = (layout![0, 2], [1, 2, 3]);
    let unequal = Err(Error::LengthMismatch { source: 2, destination: 1 });
    assert_eq!(pair.copy_to(&[7; 3], &layout![0], &mut data), unequal);
    assert_eq!(pair.copy_within(&mut data, &layout![0]), unequal);
    assert_eq!(
        pair.copy_to(&[7; 2], &pair, &mut data),
        Err(Error::OutOfRange { index: 2, len: 2 })
    );
    assert_eq!(
        pair.copy_within(&mut data, &layout![1, 3]),
        Err(Error::OutOfRange { index: 3, len: 3 })
    );
    assert_eq!(data, [1, 2, 3]);
}

#[test]
fn empty_lists_and_odd_elements() {
    assert_eq!(layout![].copy_within(&mut [0; 0], &layout![]), Ok(0));
    assert_eq!(layout![].pack_range(&[0; 0], 0..0, &mut []), Ok(0));
    assert_eq!(layout![].runs().count(), 0);
    assert_eq!(layout![0, 1].copy_within(&mut [(); 2], &layout![1, 0]), Ok(2));
    let mut padded = [(1_u8, "a"), (2, "b"), (3, "c"), (4, "d")];
    assert_eq!(layout![0, 2].copy_within(&mut padded, &layout![3, 1]), Ok(2));
    assert_eq!(padded, [(1, "a"), (3, "c"), (3, "c"), (1, "a")]);
}
