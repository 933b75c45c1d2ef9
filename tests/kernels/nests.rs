//! Seeded nests of many short loops, which reach every kind of tile in every order of loops.

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{CompiledList, Tree};

use crate::check::{Bench, for_sizes, on_each_set, table};
use crate::random::cases;

/// Counts and strides, the outermost first. The strides are those of a dense or padded array whose
/// axes are permuted, and a few are then reversed or made to overlap.
fn random_loops(random: &mut Rng, most_elements: i64) -> Vec<(i64, i64)> {
    let (mut loops, mut stride, mut len) = (Vec::new(), random.choice([1, 1, 1, 2, 3]).unwrap(), 1);
    for _ in 0..random.usize(1..=11) {
        let count = match random.u8(..8) {
            0..4 => random.i64(2..4),
            4..7 => random.i64(2..20),
            _ => random.i64(20..150),
        };
        if len * count <= most_elements {
            loops.push((count, if random.u8(..6) == 0 { -stride } else { stride }));
            stride = match random.u8(..12) {
                0 => stride * count + random.i64(1..9),
                1 => stride * random.i64(0..count),
                _ => stride * count,
            };
            len *= count;
        }
    }
    if random.u8(..4) > 0 {
        random.shuffle(&mut loops);
    } else {
        loops.reverse();
    }
    loops
}

fn notation(loops: &[(i64, i64)], body: &str) -> String {
    loops.iter().rfold(body.into(), |body, (count, stride)| format!("vec({count},{stride},{body})"))
}

/// A nest around one element, or around a few that lie close together or far apart.
fn random_nest(random: &mut Rng, most_elements: i64) -> String {
    if random.bool() {
        return notation(&random_loops(random, most_elements), "con(1)");
    }
    let (width, is_planar) = (random.i64(2..20), random.u8(..4) == 0);
    let mut body = Vec::from_iter((0..width).filter(|&i| i == 0 || random.bool()));
    if random.bool() {
        random.shuffle(&mut body);
    }
    let mut loops = random_loops(random, most_elements / body.len() as i64);
    if is_planar {
        body.iter_mut().for_each(|index| *index *= 3001);
    } else {
        loops.iter_mut().for_each(|(_, stride)| *stride *= width);
    }
    notation(&loops, &table(&body, "con(1)"))
}

#[test]
fn whole_nests() {
    let mut random = Rng::with_seed(11);
    on_each_set(|bench| {
        for _ in 0..cases() / 4 {
            let nest = random_nest(&mut random, 1500);
            for_sizes!([1, 2, 4, 8, 12], bench.check_tree(&nest));
        }
    });
}

/// Checks a list that is copied piece by piece, in packed order.
fn check_pieces<const N: usize>(
    bench: &mut Bench,
    list: &impl List,
    expected: &[i64],
    piece: usize,
) {
    let origin = -expected.iter().copied().min().unwrap().min(0);
    let offsets = Vec::from_iter(expected.iter().map(|at| (origin + at) as usize * N));
    let ranges =
        || (0..list.len()).step_by(piece).map(|start| start..list.len().min(start + piece));
    bench.check_bytes(
        (&offsets, N),
        (offsets.iter().max().unwrap() + N, 1),
        |data, buffer| {
            // Going backwards shows a piece that writes past its end.
            for range in ranges().rev() {
                let buffer = &mut buffer.as_chunks_mut::<N>().0[range.clone()];
                list.pack_range_at(data.as_chunks().0, origin as usize, range, buffer).unwrap();
            }
        },
        |buffer, data| {
            for range in ranges() {
                let buffer = &buffer.as_chunks::<N>().0[range.clone()];
                list.unpack_range_at(buffer, data.as_chunks_mut().0, origin as usize, range)
                    .unwrap();
            }
        },
    );
}

#[test]
fn nests_in_pieces() {
    let mut random = Rng::with_seed(12);
    on_each_set(|bench| {
        for _ in 0..cases() / 8 {
            let tree: Tree = random_nest(&mut random, 1500).parse().unwrap();
            let (list, expected) =
                (CompiledList::new(&tree).unwrap(), Vec::from_iter(tree.flatten()));
            let piece = random.usize(1..=expected.len()).max(7);
            check_pieces::<1>(bench, &list, &expected, piece);
            check_pieces::<4>(bench, &list, &expected, piece);
        }
    });
}

#[test]
fn static_lists_in_pieces() {
    macro_rules! check {
        ($($item:tt)*) => {{
            let list = layout![$($item)*];
            let expected = Vec::from_iter(list.tree().flatten());
            on_each_set(|bench| {
                for piece in [5, 301] {
                    check_pieces::<2>(bench, &list, &expected, piece);
                }
            });
        }};
    }
    check!(for y in 0..9 {
        for x in 0..100 {
            330 * y + 3 * x
        }
    });
    check!(for j in 0..30 {
        for i in 0..40 {
            30 * i + j
        }
    });
    check!(7, for j in 0..40 { for i in j..40 { 40 * i + j } }, for i in 0..400 { i * i % 997, 3 }, 0..50);
}

#[test]
fn direct_copies_between_nests() {
    let mut random = Rng::with_seed(13);
    on_each_set(|_| {
        for _ in 0..cases() / 16 {
            let mut counts = Vec::new();
            while counts.iter().product::<i64>() < 2500 {
                counts.push(random.i64(2..12));
            }
            let mut side = || {
                let mut order = Vec::from_iter(0..counts.len());
                random.shuffle(&mut order);
                let (mut loops, mut stride) = (vec![(0, 0); counts.len()], 1);
                for axis in order {
                    loops[axis] = (counts[axis], stride);
                    stride = stride * counts[axis] + random.choice([0, 0, 0, 1, -1]).unwrap();
                }
                notation(&loops, "con(1)").parse::<Tree>().unwrap()
            };
            let (from, to) = (side(), side());
            let source = Vec::from_iter(1..=from.highest().unwrap() as u32 + 1);
            let mut target = vec![0; to.highest().unwrap() as usize + 1];
            let mut expected = target.clone();
            for (i, j) in from.flatten().zip(to.flatten()) {
                expected[j as usize] = source[i as usize];
            }
            let lists = [&from, &to].map(|tree| CompiledList::new(tree).unwrap());
            lists[0].copy_to(&source, &lists[1], &mut target).unwrap();
            assert!(target == expected, "{from} to {to}");
        }
    });
}
