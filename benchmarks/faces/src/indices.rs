//! `from_indices`: its time against a plain gather, and its list against that of the least-cost tree.

use std::hint::black_box;
use std::time::Instant;

use fastrand::Rng;
use harness::{Ratios, race};
use typerec::prelude::*;
use typerec::{CompiledList, Options, reconstruct};

use crate::EFFORT;

/// A kind of list. It gives about the asked number of indices.
struct Family {
    name: &'static str,
    make: fn(u32, &mut Rng) -> Vec<u32>,
}

const FAMILIES: [Family; 7] = [
    Family { name: "Random", make: |n, random| (0..n).map(|_| random.u32(..2 * n)).collect() },
    Family {
        name: "Random mask",
        make: |n, random| (0..2 * n).filter(|_| random.bool()).collect(),
    },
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
        "`from_indices`, in nanoseconds for each index and in plain gathers of f64. The last columns \
         give the speed of its list as a multiple of that of the list from `reconstruct`, at \
         {SOLVED_LEN} indices.\n"
    );
    println!("| List | 10³ | 10⁴ | 10⁵ | 10⁶ | 10⁷ | Pack | Unpack |\n|---|{}", "--:|".repeat(7));
    let mut ratios = Vec::new();
    for Family { name, make } in FAMILIES {
        print!("| {name} |");
        for exponent in 3..=7 {
            print_making(&make(10_u32.pow(exponent), &mut Rng::with_seed(1)));
        }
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

fn print_making(indices: &[u32]) {
    let (data, mut gathered) = (data_for(indices), vec![1.0; indices.len()]);
    // One call at the greatest length takes too long for a race, so this takes the best of a few.
    let calls = (1_000_000 / indices.len()).clamp(2, 100);
    let best_time = |call: &mut dyn FnMut()| {
        let times = (0..calls).map(|_| {
            let start = Instant::now();
            call();
            start.elapsed()
        });
        times.min().unwrap().as_secs_f64() * 1e9
    };
    let gather = best_time(&mut || {
        for (value, &index) in black_box(&mut gathered).iter_mut().zip(indices) {
            *value = data[index as usize];
        }
    });
    let mut list = None;
    let making = best_time(&mut || list = Some(CompiledList::from_indices(indices).unwrap()));
    assert!(list.unwrap().pack_to_vec(&data).unwrap() == gathered);
    print!(" {:.1}, {:.0}x |", making / indices.len() as f64, making / gather);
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
