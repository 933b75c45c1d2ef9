//! The list from `from_indices`, against that of the least-cost tree.

use std::hint::black_box;

use fastrand::Rng;
use harness::{Ratios, race};
use typerec::prelude::*;
use typerec::{CompiledList, Options, reconstruct};

use crate::EFFORT;

/// A kind of list. It gives about the asked number of indices.
pub struct Family {
    pub name: &'static str,
    pub make: fn(u32, &mut Rng) -> Vec<u32>,
}

pub const FAMILIES: [Family; 10] = [
    Family { name: "Random", make: |n, random| (0..n).map(|_| random.u32(..2 * n)).collect() },
    Family { name: "Mask of 10%", make: |n, random| mask(n, 10, random) },
    Family { name: "Mask of 50%", make: |n, random| mask(n, 50, random) },
    Family { name: "Mask of 80%", make: |n, random| mask(n, 80, random) },
    Family { name: "Mask of 97%", make: |n, random| mask(n, 97, random) },
    Family {
        name: "Random nodes, 3 of 4 values",
        make: |n, random| {
            let nodes = (0..n / 3).map(|_| 4 * random.u32(..n / 2));
            nodes.flat_map(|node| [node, node + 1, node + 3]).collect()
        },
    },
    Family {
        name: "Face, 5 of 19 values",
        make: |n, _| {
            let side = (n / 5).isqrt();
            let cells = (0..side).flat_map(|y| (0..side).map(move |x| 19 * (x + (side + 2) * y)));
            cells.flat_map(|cell| [1, 7, 9, 11, 13].map(|value| cell + value)).collect()
        },
    },
    Family {
        name: "Transpose",
        make: |n, _| {
            let side = n.isqrt();
            (0..side).flat_map(|x| (0..side).map(move |y| x + side * y)).collect()
        },
    },
    Family {
        name: "Even cells of a cube",
        make: |n, _| cube(2 * n, |x, y, z| (x + y + z) % 2 == 0),
    },
    Family {
        name: "Ball",
        make: |n, _| {
            let radius = f64::from(2 * n).cbrt() as i64 / 2;
            cube(2 * n, |x, y, z| {
                [x, y, z].iter().map(|at| (at - radius).pow(2)).sum::<i64>() < radius.pow(2)
            })
        },
    },
];

fn mask(count: u32, percent: u32, random: &mut Rng) -> Vec<u32> {
    (0..).filter(|_| random.u32(..100) < percent).take(count as usize).collect()
}

/// The selected cells of a cube of about `cells` cells.
fn cube(cells: u32, selects: impl Fn(i64, i64, i64) -> bool) -> Vec<u32> {
    let side = f64::from(cells).cbrt() as i64;
    let all = (0..side.pow(3)).filter(|i| selects(i % side, i / side % side, i / side / side));
    all.map(|index| index as u32).collect()
}

/// The length of the lists that are also solved.
const SOLVED_LEN: u32 = 10_000;

pub fn run() {
    println!(
        "The speed of the list from `from_indices`, as a multiple of that of the list from \
         `reconstruct`, at {SOLVED_LEN} indices.\n"
    );
    println!("| List | Pack | Unpack |\n|---|--:|--:|");
    let mut ratios = Vec::new();
    for Family { name, make } in FAMILIES {
        print!("| {name} |");
        let indices = make(SOLVED_LEN, &mut Rng::with_seed(1));
        let wide: Vec<_> = indices.iter().map(|&index| i64::from(index)).collect();
        let solution = reconstruct(&wide, &Options::new().budget(50_000_000)).unwrap();
        let [pack, unpack] = against(&indices, CompiledList::new(solution.tree()).unwrap());
        println!(
            " {pack:.2} | {unpack:.2}{} |",
            if solution.is_optimal() { "" } else { " (not proved)" }
        );
        ratios.extend([(format!("{name}, pack"), pack), (format!("{name}, unpack"), unpack)]);
    }
    println!();
    Ratios::new(ratios).unwrap().print("Against the list from `reconstruct`", 0.9);
}

/// Data in which each element is its own index.
fn data_for(indices: &[u32]) -> Vec<f64> {
    (0..=*indices.iter().max().unwrap()).map(f64::from).collect()
}

/// The ratios for packing and for unpacking.
fn against(indices: &[u32], solved: CompiledList) -> [f64; 2] {
    let (lists, mut data) =
        ([CompiledList::from_indices(indices).unwrap(), solved], data_for(indices));
    let mut packed = lists[0].pack_to_vec(&data).unwrap();
    assert!(lists[1].pack_to_vec(&data).unwrap() == packed);
    [true, false].map(|packs| {
        let times = race(2, EFFORT, |contender, calls| {
            for _ in 0..calls {
                match packs {
                    true => lists[contender].pack(&data, black_box(&mut packed)).unwrap(),
                    false => lists[contender].unpack(&packed, black_box(&mut data)).unwrap(),
                };
            }
        });
        times[1] / times[0]
    })
}
