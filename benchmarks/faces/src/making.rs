//! The time to make a list, pack it once and drop it, in plain gathers of the same elements.

use std::hint::black_box;
use std::time::Duration;

use fastrand::Rng;
use harness::{Effort, race};
use typerec::prelude::*;
use typerec::{CompiledList, Error};

use crate::indices::FAMILIES;

const EFFORT: Effort = Effort { time: Duration::from_millis(60), least_rounds: 5 };

pub fn run() {
    println!("Making a list, packing it once and dropping it, in plain gathers of f64.\n");
    println!("| `from_indices` | 10³ | 10⁴ | 10⁵ | 10⁶ | 10⁷ |\n|---|{}", "--:|".repeat(5));
    for family in FAMILIES {
        let cells = (3..=7).map(|exponent| {
            let indices = (family.make)(10_u32.pow(exponent), &mut Rng::with_seed(1));
            format!(" {:.1} |", gathers(|| CompiledList::from_indices(black_box(&indices))))
        });
        println!("| {} |{}", family.name, String::from_iter(cells));
    }

    println!("\n| List | Gathers |\n|---|--:|");
    let row = |name: &str, gathers: f64| println!("| {name} | {gathers:.1} |");
    for count in [1000, 100_000] {
        let mut random = Rng::with_seed(1);
        let mut nodes = Vec::from_iter((0..count).map(|_| random.usize(..2 * count)));
        let blocks = |nodes: &[usize]| {
            gathers(|| {
                dyn_layout![for i in nodes {
                    5 * i..5 * i + 4
                }]
            })
        };
        row(&format!("Blocks of 4 at {count} random nodes"), blocks(&nodes));
        nodes.sort_unstable();
        nodes.dedup();
        row("The same, sorted", blocks(&nodes));
    }
    let (side, width, first) = black_box((300, 512, 1030));
    let at = |x: usize, y: usize| x + side * y;
    row(
        "A 300 x 300 transpose through an index helper",
        gathers(|| {
            dyn_layout![for x in 0..side {
                for y in 0..side {
                    at(x, y)
                }
            }]
        }),
    );
    let (rows, columns) = black_box((40, 50));
    row(
        "A 40 x 50 patch by `dyn_layout!`",
        gathers(|| {
            dyn_layout![for y in 0..rows {
                for x in 0..columns {
                    first + x + width * y
                }
            }]
        }),
    );
    row(
        "A 40 x 50 patch by `strided`",
        gathers(|| CompiledList::strided(first, black_box(&[(rows, width), (columns, 1)]))),
    );
    println!();
}

/// The time for a list that `make` gives, over that of a safe loop over its indices.
fn gathers(make: impl Fn() -> Result<CompiledList, Error>) -> f64 {
    let list = make().unwrap();
    let indices = Vec::from_iter(list.runs().flat_map(|run| {
        (run.start..run.start + run.len as i64).map(|index| u32::try_from(index).unwrap())
    }));
    let data = Vec::from_iter((0..=*indices.iter().max().unwrap()).map(f64::from));
    let mut packed = list.pack_to_vec(&data).unwrap();
    assert!(packed.iter().zip(&indices).all(|(&value, &index)| value == f64::from(index)));
    let times = race(2, EFFORT, |contender, calls| {
        for _ in 0..calls {
            let (data, packed) = (black_box(&data[..]), black_box(&mut packed[..]));
            if contender == 0 {
                black_box(&make)().unwrap().pack(data, packed).unwrap();
            } else {
                packed.iter_mut().zip(&indices).for_each(|(to, &index)| *to = data[index as usize]);
            }
        }
    });
    times[0] / times[1]
}
