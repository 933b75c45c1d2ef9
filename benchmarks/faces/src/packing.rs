//! Faces from `strided`, against the faster of two unchecked hand loops over the same variables.

use std::hint::black_box;

use harness::{Ratios, race};
use typerec::CompiledList;
use typerec::prelude::*;

use crate::EFFORT;
use crate::face::{AXES, Face};

/// The most numbers in a grid, which take 400 MB. Larger grids are left out.
const MAX_GRID_LEN: usize = 3 << 24;

pub fn run() {
    println!("Packing and unpacking faces of f64, as a multiple of the hand loop's speed.\n");
    println!("| Grid | Values | Layers | x | y | z |\n|---|--:|--:|--:|--:|--:|");
    let mut grid: Vec<f64> = (0..MAX_GRID_LEN).map(|i| i as f64).collect();
    let mut ratios = Vec::new();
    for side in [16_usize, 32, 64, 128, 256] {
        for values in [1, 3, 5, 19].into_iter().filter(|n| n * side.pow(3) <= MAX_GRID_LEN) {
            for layers in 1..=3 {
                print!("| {side}³ | {values} | {layers} |");
                for (axis, axis_name) in AXES.iter().enumerate() {
                    let face = black_box(Face::new(side, values, layers, axis));
                    let [pack, unpack] = measure(&face, &mut grid[..face.grid_len()]);
                    print!(" {pack:.2}, {unpack:.2} |");
                    let name = format!("{side}³, {values} values, {layers} layers, {axis_name}");
                    ratios.push((format!("{name}, pack"), pack));
                    ratios.push((format!("{name}, unpack"), unpack));
                }
                println!();
            }
        }
    }
    println!();
    Ratios::new(ratios).unwrap().print("Faces against the hand loop", 0.85);
    println!();
}

/// The ratios for packing and for unpacking. The grid holds its own indices, before and after.
fn measure(face: &Face, grid: &mut [f64]) -> [f64; 2] {
    let list = face.strided();
    let indices: Vec<_> = list.tree().flatten().map(|index| index as f64).collect();
    let mut packed = vec![0.0; list.len()];
    for contender in 0..3 {
        packed.fill(-1.0);
        copy::<true>(contender, face, &list, grid, &mut packed);
        assert!(packed == indices, "contender {contender} packs the wrong values");
        indices.iter().for_each(|&index| grid[index as usize] = -1.0);
        copy::<false>(contender, face, &list, grid, &mut packed);
        let is_restored = indices.iter().all(|&index| grid[index as usize] == index);
        assert!(is_restored, "contender {contender} unpacks the wrong values");
    }
    [copy::<true>, copy::<false>].map(|copy| {
        let times = race(3, EFFORT, |contender, calls| {
            (0..calls).for_each(|_| copy(contender, black_box(face), &list, grid, &mut packed));
        });
        times[1].min(times[2]) / times[0]
    })
}

fn copy<const PACK: bool>(
    contender: usize,
    face: &Face,
    list: &CompiledList,
    grid: &mut [f64],
    packed: &mut [f64],
) {
    match contender {
        0 if PACK => _ = list.pack(grid, packed).unwrap(),
        0 => _ = list.unpack(packed, grid).unwrap(),
        1 => face.copy_by_hand::<PACK, true>(grid, packed),
        _ => face.copy_by_hand::<PACK, false>(grid, packed),
    }
}
