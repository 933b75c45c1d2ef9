//! The time to make the list of a 64 x 64 face, against the time to pack it once.

use std::hint::black_box;

use harness::race;
use typerec::prelude::*;

use crate::EFFORT;
use crate::face::{AXES, Face};

pub fn run() {
    println!("Making and dropping the list of a 64 x 64 face of f64, in nanoseconds.\n");
    println!(
        "| Face | `strided` | `dyn_layout!` | `strided` and a pack | A later pack |\n|---|--:|--:|--:|--:|"
    );
    for (axis, name) in AXES.iter().enumerate() {
        let face = Face::new(66, 1, 1, axis);
        let (list, grid) = (face.strided(), vec![1.0; face.grid_len()]);
        let mut packed = vec![0.0; list.len()];
        assert!(face.by_macro().tree().flatten().eq(list.tree().flatten()));
        let times = race(4, EFFORT, |contender, calls| {
            for _ in 0..calls {
                let face = black_box(&face);
                match contender {
                    0 => drop(black_box(face.strided())),
                    1 => drop(black_box(face.by_macro())),
                    2 => _ = face.strided().pack(&grid, black_box(&mut packed)).unwrap(),
                    _ => _ = list.pack(&grid, black_box(&mut packed)).unwrap(),
                }
            }
        });
        let cells: String = times.iter().map(|time| format!(" {time:.0} |")).collect();
        println!("| {name} |{cells}");
    }
    println!();
}
