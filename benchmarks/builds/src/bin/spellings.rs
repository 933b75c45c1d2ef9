//! The speed of packers from lists over constants, against the same lists spelled with literals.
//!
//! Usage: `cargo run --release --bin spellings`.

use std::hint::black_box;
use std::time::Instant;

use typerec::prelude::*;

const ROUNDS: usize = 301;
/// About how many bytes one timing copies.
const WORK: usize = 1 << 19;

const ONE: usize = 1;

/// A loop of one iteration over a constant sends the same items through const evaluation. Naming
/// a generic `Self` sends them there by the route for generic code.
macro_rules! compare {
    ($name:literal, $element:ty, $($item:tt)*) => {
        row::<$element>(
            [$name, stringify!($element)],
            layout![$($item)*],
            layout![for _ in 0..ONE { $($item)* }],
            layout![for _ in 0..Self::ONE { $($item)* }],
        )
    };
}

struct Suite<const N: usize>;

impl<const N: usize> Suite<N> {
    const ONE: usize = N;
    const PICKS: [usize; 500] = {
        let (mut picks, mut i) = ([0; 500], 0);
        while i < picks.len() {
            picks[i] = N * i * i * i % 9973;
            i += 1;
        }
        picks
    };

    #[rustfmt::skip]
    fn run() {
        compare!("Column of 4", f64, 0, 4, 8, 12);
        compare!("Scatter of 9", f32, 7, 31, 2, 90, 55, 13, 64, 41, 28);
        compare!("Face of 34x18x18", f64, for z in 1..17 { for y in 1..17 { 32 + 34 * (y + 18 * z) } });
        compare!("Face of 130x66x66", f64, for z in 1..65 { for y in 1..65 { 128 + 130 * (y + 66 * z) } });
        compare!("Nest of 4 loops", f32, for a in 0..3 { for b in 0..4 { for c in 0..5 { for d in 0..6 {
            5000 * a + 900 * b + 130 * c + 20 * d } } } });
        compare!("Blocks of 5", f64, for k in 1..=100 { for l in 0..5 { l + 5 * (100 + 102 * k) } });
        compare!("Long rows", f32, for y in 0..20 { 130 * y..130 * y + 100 });
        compare!("Cells of 5 values", [f64; 5], for i in 0..24 { 26 * i });
        compare!("Transpose", f64, for j in 0..100 { for i in 0..100 { 100 * i + j } });
        compare!("Transpose", u16, for j in 0..64 { for i in 0..48 { 64 * i + j } });
        compare!("Triangle of 12", f64, for i in 0..12 { for j in i..12 { 12 * i + j } });
        compare!("Triangle of 200", f64, for i in 0..200 { for j in i..200 { 200 * i + j } });
        compare!("Band", f64, for i in 0..200 { for j in 0..200 { if j + 2 >= i && j <= i + 2 { 200 * i + j } } });
        compare!("Border of a grid", f32, 0..32, for y in 1..31 { 32 * y, 32 * y + 31 }, 992..1024);
        compare!("Indexed gap", f64, for r in 0..10 { 11 * r, 11 * r + 2..11 * r + 11 });
        compare!("Index period 3", f64, for i in 0..2014 { 3 * i + i % 3 });
        compare!("Red cells", f64, for y in 0..64 { for x in 0..64 { if (x + y) % 2 == 0 { x + 64 * y } } });
        compare!("Scattered blocks", f64, for i in 0..1000 { for e in 0..3 { 3 * (i * i * i % 9973) + e } });
        compare!("Dense mask", u8, for i in 0..1000 { if i * i * i % 101 < 50 { i } });
        compare!("RGB of RGBA", u8, for p in 0..256 { 4 * p..4 * p + 3 });
        compare!("One channel of a tile", u8, for y in 0..16 { for x in 0..64 { 1920 * y + 3 * x } });
        compare!("Every other pixel", [u8; 3], for i in 0..300 { 2 * i });
        compare!("Stereo channel", i16, for i in 0..512 { 2 * i });
        compare!("Reversed", f32, (0..500).rev());
        row::<[f32; 3]>(
            ["A table of 500", "[f32; 3]"],
            layout![for i in 0..500 { i * i * i % 9973 }],
            layout![const Suite::<1>::PICKS],
            layout![const Self::PICKS],
        );
    }
}

fn main() {
    println!("| List | Element | Constants: pack | unpack | Generic `Self`: pack | unpack |");
    println!("|---|---|--:|--:|--:|--:|");
    Suite::<1>::run();
}

/// Prints the speeds of two lists as multiples of that of `literal`.
fn row<T: Copy + Default>(
    [name, element]: [&str; 2],
    literal: impl StaticList,
    constant: impl List,
    generic: impl List,
) {
    let places = Vec::from_iter(0..=literal.tree().highest().unwrap());
    for picked in [constant.pack_to_vec(&places), generic.pack_to_vec(&places)] {
        assert!(literal.tree().flatten().eq(picked.unwrap()), "{name}");
    }
    let (data, packed) =
        (&mut vec![T::default(); places.len()], &mut vec![T::default(); literal.len()]);
    let rounds = [(); ROUNDS].map(|()| {
        [time(&literal, data, packed), time(&constant, data, packed), time(&generic, data, packed)]
    });
    print!("| {name} | `{element}` |");
    // The machine's speed drifts, so each time is compared with that of its own round.
    for (list, direction) in [(1, 0), (1, 1), (2, 0), (2, 1)] {
        let mut ratios = rounds.map(|round| round[0][direction] / round[list][direction]);
        ratios.sort_by(f64::total_cmp);
        print!(" {:.2} |", ratios[ROUNDS / 2]);
    }
    println!();
}

/// The seconds that a fixed number of packs take, and those of as many unpacks.
fn time<L: List, T: Copy>(list: &L, data: &mut [T], packed: &mut [T]) -> [f64; 2] {
    [pack::<L, T>, unpack::<L, T>].map(|copy| repeat(black_box(copy), list, data, packed))
}

#[inline(never)]
fn repeat<L, T>(
    copy: fn(&L, &mut [T], &mut [T]),
    list: &L,
    data: &mut [T],
    packed: &mut [T],
) -> f64 {
    copy(list, data, packed);
    let start = Instant::now();
    for _ in 0..WORK.div_ceil(size_of_val(packed)) {
        copy(list, data, packed);
    }
    start.elapsed().as_secs_f64()
}

fn pack<L: List, T: Copy>(list: &L, data: &mut [T], packed: &mut [T]) {
    list.pack(data, packed).unwrap();
}

fn unpack<L: List, T: Copy>(list: &L, data: &mut [T], packed: &mut [T]) {
    list.unpack(packed, data).unwrap();
}
