//! The speed of packers from lists over constants, against the same lists spelled with literals.
//!
//! Usage: `cargo run --release --bin spellings`.

use std::hint::black_box;
use std::time::Instant;

use typerec::prelude::*;

const ROUNDS: usize = 101;
/// About how many elements one timing copies.
const WORK: usize = 1 << 19;

const ONE: usize = 1;

/// A loop of one iteration over a constant sends the same items through const evaluation. Naming
/// a generic `Self` sends them there by the route for generic code, whose packers are not specialized.
macro_rules! compare {
    ($name:literal, $($item:tt)*) => {
        row(
            $name,
            layout![$($item)*],
            layout![for _ in 0..ONE { $($item)* }],
            layout![for _ in 0..Self::ONE { $($item)* }],
        )
    };
}

struct Suite<const N: usize>;

impl<const N: usize> Suite<N> {
    const ONE: usize = N;

    #[rustfmt::skip]
    fn run() {
        compare!("Column of 4", 0, 4, 8, 12);
        compare!("Face of 34x18x18", for z in 1..17 { for y in 1..17 { 32 + 34 * (y + 18 * z) } });
        compare!("Face of 130x66x66", for z in 1..65 { for y in 1..65 { 128 + 130 * (y + 66 * z) } });
        compare!("Blocks of 5", for k in 1..=100 { for l in 0..5 { l + 5 * (100 + 102 * k) } });
        compare!("Transpose", for j in 0..100 { for i in 0..100 { 100 * i + j } });
        compare!("Triangle", for i in 0..200 { for j in i..200 { 200 * i + j } });
        compare!("Band", for i in 0..200 { for j in 0..200 { if j + 2 >= i && j <= i + 2 { 200 * i + j } } });
        compare!("Indexed gap", for r in 0..10 { 11 * r, 11 * r + 2..11 * r + 11 });
        compare!("Index period 3", for i in 0..2014 { 3 * i + i % 3 });
        compare!("Red cells", for y in 0..64 { for x in 0..64 { if (x + y) % 2 == 0 { x + 64 * y } } });
        compare!("Scattered blocks", for i in 0..1000 { for e in 0..3 { 3 * (i * i * i % 9973) + e } });
    }
}

fn main() {
    println!("| List of `f64` | Over constants | Over a generic `Self::N` |\n|---|---|---|");
    Suite::<1>::run();
}

/// Prints the speeds of two lists as multiples of that of `literal`.
fn row(name: &str, literal: impl StaticList, constant: impl List, deferred: impl List) {
    let mut data = Vec::from_iter((0..=literal.tree().highest().unwrap()).map(|at| at as f64));
    let mut packed = Vec::from_iter(literal.tree().flatten().map(|at| at as f64));
    for result in
        [literal.pack_to_vec(&data), constant.pack_to_vec(&data), deferred.pack_to_vec(&data)]
    {
        assert_eq!(result.unwrap(), packed, "{name}");
    }
    let mut best = [f64::INFINITY; 3];
    for _ in 0..ROUNDS {
        best[0] = best[0].min(time(&literal, &mut data, &mut packed));
        best[1] = best[1].min(time(&constant, &mut data, &mut packed));
        best[2] = best[2].min(time(&deferred, &mut data, &mut packed));
    }
    println!("| {name} | {:.2} | {:.2} |", best[0] / best[1], best[0] / best[2]);
}

/// The seconds that a fixed number of packs and unpacks take.
#[inline(never)]
fn time(list: &impl List, data: &mut [f64], packed: &mut [f64]) -> f64 {
    let start = Instant::now();
    for _ in 0..WORK / list.len() {
        list.pack(black_box(data), black_box(packed)).unwrap();
        list.unpack(black_box(packed), black_box(data)).unwrap();
    }
    start.elapsed().as_secs_f64()
}
