//! Seeded long lists, through each way to make a list at run time, against plain loops.
//!
//! `TYPEREC_SEED` picks another batch.

use fastrand::Rng;
use typerec::prelude::*;
use typerec::{CompiledList, Error};

/// Makes about so many displacements.
type Shape = fn(&mut Rng, usize) -> Vec<i64>;

const SHAPES: [Shape; 7] = [mask, scattered, equal_blocks, varying_blocks, nest, periods, flawed];

fn random() -> Rng {
    Rng::with_seed(std::env::var("TYPEREC_SEED").map_or(1, |seed| seed.parse().unwrap()))
}

fn mask_of_density(rng: &mut Rng, len: usize, per_thousand: u32) -> Vec<i64> {
    (0..).filter(|_| rng.u32(..1000) < per_thousand).take(len).collect()
}

fn mask(rng: &mut Rng, len: usize) -> Vec<i64> {
    let per_thousand = rng.u32(100..1000);
    mask_of_density(rng, len, per_thousand)
}

/// A narrow span gives many duplicates.
fn scattered(rng: &mut Rng, len: usize) -> Vec<i64> {
    let span = rng.choice([2, 5, 300, 70_000]).unwrap();
    let mut list = Vec::from_iter((0..len).map(|_| rng.i64(-span..span)));
    if rng.bool() {
        list.sort();
    }
    list
}

fn equal_blocks(rng: &mut Rng, len: usize) -> Vec<i64> {
    let (width, step) = (rng.choice([2, 3, 4, 9, 70]).unwrap(), rng.choice([1, 1, 3, -1]).unwrap());
    let (pitch, count) = (width + rng.i64(0..2), len / width as usize + 1);
    let nodes = if rng.bool() { mask(rng, count) } else { scattered(rng, count) };
    nodes
        .iter()
        .flat_map(|node| (0..width).map(move |k| pitch * (node % 9000) + step * k))
        .collect()
}

fn varying_blocks(rng: &mut Rng, len: usize) -> Vec<i64> {
    let (longest, step) = (rng.choice([3, 12, 200]).unwrap(), rng.choice([1, 1, 2, -1]).unwrap());
    let (is_evenly_spaced, mut list, mut start) = (rng.bool(), Vec::new(), 0);
    while list.len() < len {
        list.extend((0..rng.i64(1..=longest)).map(|k| start + step * k));
        start += if is_evenly_spaced { longest } else { rng.i64(-longest..3 * longest) };
    }
    list
}

fn repeated(body: &[i64], count: usize, stride: i64) -> Vec<i64> {
    (0..count as i64).flat_map(|copy| body.iter().map(move |at| at + copy * stride)).collect()
}

fn nest(rng: &mut Rng, len: usize) -> Vec<i64> {
    let mut list = vec![0];
    while 2 * list.len() <= len {
        let most = rng.choice([2, 3, 8, 100]).unwrap().min(len / list.len());
        let strides = [0, 1, -1, list.len() as i64, rng.i64(-20..20), rng.i64(-900..900)];
        list = repeated(&list, rng.usize(2..=most), rng.choice(strides).unwrap());
    }
    list
}

/// The last period may be cut short.
fn periods(rng: &mut Rng, len: usize) -> Vec<i64> {
    let period = rng.choice([3, 17, 63, 64, 65, 256, 1000, len / 2 + 1]).unwrap();
    let shape = rng.choice(&SHAPES[..5]).unwrap();
    let body = shape(rng, period);
    let mut list = repeated(&body, len / body.len() + 1, rng.i64(-50..50));
    if rng.bool() {
        list.truncate(len);
    }
    list
}

/// A regular list with a few displacements changed, removed or doubled.
fn flawed(rng: &mut Rng, len: usize) -> Vec<i64> {
    let mut list = if rng.bool() { nest(rng, len + 16) } else { periods(rng, len + 16) };
    for _ in 0..rng.u8(1..4) {
        let at = rng.choice([0, list.len() - 1, rng.clone().usize(..list.len())]).unwrap();
        match rng.u8(..3) {
            0 => list[at] += 1,
            1 => _ = list.remove(at),
            _ => list.insert(at, list[at]),
        }
    }
    list
}

fn mixture(rng: &mut Rng, len: usize) -> Vec<i64> {
    let mut list = Vec::new();
    while list.len() < len {
        let (shape, len) =
            (rng.choice(SHAPES).unwrap(), rng.choice([5, 40, 300, len / 4]).unwrap());
        let (part, shift) = (shape(rng, len), rng.i64(-5000..5000));
        list.extend(part.iter().map(|at| at + shift));
    }
    list
}

/// Names the first difference, since the lists are too long to print.
#[track_caller]
fn same<T: PartialEq + std::fmt::Debug>(ours: &[T], plain: &[T], what: &str, case: &str) {
    if ours != plain {
        let at = ours.iter().zip(plain).take_while(|(a, b)| a == b).count();
        panic!("{case}: {what} has {:?} at {at}, not {:?}", ours.get(at), plain.get(at));
    }
}

#[track_caller]
fn check_displacements(list: &CompiledList, expected: &[i64], case: &str) {
    assert_eq!(list.len(), expected.len(), "{case}");
    let mut runs = Vec::<(i128, i128)>::new();
    for &at in expected {
        match runs.last_mut() {
            Some((start, len)) if *start + *len == at.into() => *len += 1,
            _ => runs.push((at.into(), 1)),
        }
    }
    let ours = Vec::from_iter(list.runs().map(|run| (run.start.into(), run.len.into())));
    same(&ours, &runs, "runs()", case);
    same(&Vec::from_iter(list.tree().flatten()), expected, "the tree", case);
}

/// Copies come first, so that they work on a list whose tree has not been asked for.
#[track_caller]
fn check(list: Result<CompiledList, Error>, expected: &[i64], case: &str) {
    let list = list.unwrap_or_else(|error| panic!("{case}: {error}"));
    let origin = -expected.iter().fold(0, |lowest, &at| at.min(lowest));
    let size = origin + expected.iter().fold(0, |highest, &at| at.max(highest)) + 1;
    let (mut ours, mut plain) = (vec![0_u32; size as usize], vec![0; size as usize]);
    let numbers = Vec::from_iter(1..=expected.len() as u32);
    for (at, &number) in expected.iter().zip(&numbers) {
        plain[(origin + at) as usize] = number;
    }
    assert_eq!(list.unpack_at(&numbers, &mut ours, origin as usize), Ok(numbers.len()), "{case}");
    same(&ours, &plain, "the unpacked data", case);

    let mut packed = vec![0; expected.len()];
    assert_eq!(list.pack_at(&plain, origin as usize, &mut packed), Ok(numbers.len()), "{case}");
    let gathered = Vec::from_iter(expected.iter().map(|at| plain[(origin + at) as usize]));
    same(&packed, &gathered, "the packed data", case);
    check_displacements(&list, expected, case);
}

#[track_caller]
fn check_each_route(indices: &[i64], case: &str) {
    let entry = |k: usize| indices[k];
    let unsized_indices = indices.iter().filter(|_| true);
    check(CompiledList::from_indices(indices), indices, &format!("{case}, from a slice"));
    check(CompiledList::from_indices(unsized_indices), indices, &format!("{case}, from a filter"));
    check(dyn_layout![const indices], indices, &format!("{case}, from a table"));
    check(
        dyn_layout![for k in 0..indices.len() {
            entry(k)
        }],
        indices,
        &format!("{case}, by calls"),
    );
}

#[test]
fn masks_of_every_density() {
    let rng = &mut random();
    for per_thousand in [10, 100, 300, 500, 700, 900, 970, 990, 999, 1000] {
        let indices = mask_of_density(rng, 3000, per_thousand);
        check_each_route(&indices, &format!("{per_thousand} in 1000"));
    }
}

#[test]
fn each_shape_forwards_and_backwards() {
    let rng = &mut random();
    for (number, shape) in SHAPES.into_iter().chain([mixture as Shape]).enumerate() {
        for round in 0..8 {
            let len = rng.usize(2000..6000);
            let mut indices = shape(rng, len);
            if round % 4 == 3 {
                indices.reverse();
            }
            check_each_route(&indices, &format!("shape {number}, round {round}"));
        }
    }
}

#[test]
fn a_hundred_thousand_displacements() {
    let rng = &mut random();
    for (number, shape) in SHAPES.into_iter().chain([mixture as Shape]).enumerate() {
        let indices = shape(rng, 100_000);
        let list = if rng.bool() {
            CompiledList::from_indices(&indices)
        } else {
            dyn_layout![const &indices]
        };
        check(list, &indices, &format!("shape {number}"));
    }
}

#[test]
fn loops_around_and_inside_a_table() {
    let rng = &mut random();
    for round in 0..24 {
        let (case, len) = (&format!("round {round}"), rng.usize(300..900));
        let nodes = SHAPES[round % SHAPES.len()](rng, len);
        let nodes = Vec::from_iter(nodes.iter().map(|node| node % 20_000));
        let (width, pitch, stride) = (rng.i64(1..7), rng.i64(-6..7), rng.i64(-3000..3000));

        let expected = Vec::from_iter(nodes.iter().flat_map(|i| pitch * i..pitch * i + width));
        check(
            dyn_layout![for i in &nodes {
                pitch * i..pitch * i + width
            }],
            &expected,
            case,
        );

        let expected = repeated(&nodes, width as usize, stride);
        check(
            dyn_layout![for k in 0..width {
                for i in &nodes {
                    i + stride * k
                }
            }],
            &expected,
            case,
        );

        let expected = Vec::from_iter(nodes.iter().flat_map(|&i| repeated(&[i, i + 2], 3, stride)));
        check(
            dyn_layout![for i in &nodes { for k in 0..3 { i + stride * k, i + 2 + stride * k } }],
            &expected,
            case,
        );

        let expected = Vec::from_iter(nodes.iter().flat_map(|&i| (i..i + (i & 7)).rev()));
        check(
            dyn_layout![for &i in &nodes {
                (i..i + (i & 7)).rev()
            }],
            &expected,
            case,
        );

        let kept = nodes.iter().copied().filter(|i| i % 3 != 0);
        let expected = Vec::from_iter((0..500).chain(kept).chain((0..900).step_by(3)));
        check(
            dyn_layout![
                0..500,
                for i in &nodes {
                    if i % 3 != 0 {
                        i
                    }
                },
                (0..900).step_by(3)
            ],
            &expected,
            case,
        );
    }
}

#[test]
fn displacements_near_the_ends_of_i64() {
    let rng = &mut random();
    for (number, shape) in SHAPES.into_iter().chain([mixture as Shape]).enumerate() {
        let small = shape(rng, 2000);
        let (lowest, highest) = (*small.iter().min().unwrap(), *small.iter().max().unwrap());
        let scale = i64::MAX / (highest - lowest).max(1);
        let places = [
            (i64::MIN, 1),
            (i64::MAX - (highest - lowest), 1),
            (i64::MIN, scale),
            (i64::MIN / 2, scale),
            (0, scale),
        ];
        for (start, scale) in places {
            let indices = Vec::from_iter(small.iter().map(|at| start + (at - lowest) * scale));
            let case = &format!("shape {number} from {start}, scaled by {scale}");
            for list in [CompiledList::from_indices(&indices), dyn_layout![const &indices]] {
                let list = list.unwrap_or_else(|error| panic!("{case}: {error}"));
                check_displacements(&list, &indices, case);
                assert!(list.pack_to_vec(&[0_u8; 64]).is_err(), "{case}");
            }
        }
    }
}

#[test]
fn a_distance_past_i64_is_an_error_wherever_it_is() {
    let rng = &mut random();
    for shape in SHAPES {
        let mut indices = shape(rng, 2000);
        for extreme in [i64::MIN + 5, i64::MAX - 5] {
            indices.insert(rng.usize(..=indices.len()), extreme);
        }
        let overflow = Some(Error::Tree(typerec::TreeError::Overflow));
        assert_eq!(CompiledList::from_indices(&indices).err(), overflow);
        assert!(dyn_layout![const &indices].is_err());
    }
}
