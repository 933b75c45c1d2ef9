//! Layouts of real applications, everyday shapes, and lists that are hard to prove.
//!
//! The applications' parameters are those of DDTBench and of the Open MPI, MPICH and MPI-Datatybe
//! test suites.

use fastrand::Rng;

use crate::generate::{from_differences, nested};

pub struct Layout {
    pub name: &'static str,
    pub list: Vec<i64>,
    /// The least known cost of a basic tree under the default model, where there is one.
    pub known_cost: Option<u64>,
}

/// A loop nest, given as counts and strides from the outermost loop in.
pub fn nest(loops: &[(i64, i64)]) -> Vec<i64> {
    loops.iter().fold(vec![0], |starts, &(count, stride)| {
        starts.iter().flat_map(|start| (0..count).map(move |i| start + i * stride)).collect()
    })
}

fn distinct(rng: &mut Rng, count: usize, below: i64) -> Vec<i64> {
    let mut all: Vec<i64> = (0..below).collect();
    rng.shuffle(&mut all);
    all[..count].to_vec()
}

fn triples(picks: &[i64], base: i64) -> impl Iterator<Item = i64> {
    picks.iter().flat_map(move |pick| base + 3 * pick..base + 3 * pick + 3)
}

fn wrf(columns: i64, rows: i64) -> Vec<i64> {
    let (x, plane) = (19, 19 * 24);
    let flat = nest(&[(4, plane), (rows, x), (columns, 1)]);
    let deep = nest(&[(rows * 65, x), (columns, 1)]);
    // The deep arrays skip 65 rows for each one that the flat arrays skip.
    let starts = [0, 1, 2, 4, 6].map(|array| 4 * plane + array * 65 * plane + 64 * 4 * x);
    flat.into_iter()
        .chain(starts.iter().flat_map(|start| deep.iter().map(move |d| start + d)))
        .collect()
}

fn specfem(rng: &mut Rng) -> Vec<i64> {
    let (first, second) = (distinct(rng, 11_797, 834_917), distinct(rng, 3_009, 51_153));
    triples(&first, 0).chain(triples(&second, 3 * 834_917)).collect()
}

fn lammps(rng: &mut Rng) -> Vec<i64> {
    let picks = distinct(rng, 3_062, 3_534);
    let scalars = (3..8).flat_map(|array| picks.iter().map(move |pick| array * 6_596 + pick));
    triples(&picks, 0).chain(scalars).collect()
}

pub fn triangle(rows: i64) -> Vec<i64> {
    (0..rows).flat_map(|i| (rows + 1) * i..rows * (i + 1)).collect()
}

/// Each at its largest size, shifted to start at 0.
pub fn applications() -> Vec<Layout> {
    let rng = &mut Rng::with_seed(7);
    let two_runs = |count, stride, first_end, second| -> Vec<i64> {
        let row = move |at| (at..at + first_end).chain(at + second..at + stride);
        (0..count).flat_map(|r| row(r * stride)).collect()
    };
    let all = [
        ("NAS MG x", nest(&[(256, 514 * 258), (256, 514)]), 18),
        ("NAS MG y", nest(&[(256, 514 * 258), (512, 1)]), 12),
        ("NAS LU y", nest(&[(1020, 5 * 1022), (5, 1)]), 12),
        ("MILC", nest(&[(2, 3 * 65_536), (16, 3 * 4096), (128, 6), (6, 1)]), 12),
        ("FFT transpose", nest(&[(768, 2), (768, 3072), (2, 1)]), 18),
        ("WRF x", wrf(3, 16), 51),
        ("WRF y", wrf(11, 3), 51),
        ("SPECFEM3D mt", nest(&[(7600, 6), (3, 1)]), 12),
        ("SPECFEM3D cm", specfem(rng), 14_818),
        ("LAMMPS", lammps(rng), 6_164),
        ("Upper triangle", triangle(500), 3_992),
        ("Indexed gap", two_runs(10, 11, 1, 2), 28),
        ("Index period 3", (0..2014).map(|i| 3 * i + i % 3).collect(), 34),
        ("Row and column", (0..2000).chain((1..2000).map(|k| 2000 * k)).collect(), 28),
        ("Alternating", two_runs(40, 203, 100, 102), 28),
        ("Transpose", nest(&[(100, 1), (100, 100)]), 18),
    ];
    all.map(|(name, list, cost)| Layout {
        name,
        list: list.iter().map(|d| d - list[0]).collect(),
        known_cost: Some(cost),
    })
    .into()
}

fn unknown(all: Vec<(&'static str, Vec<i64>)>) -> Vec<Layout> {
    all.into_iter().map(|(name, list)| Layout { name, list, known_cost: None }).collect()
}

/// Shapes of about `len` displacements.
pub fn everyday(len: i64) -> Vec<Layout> {
    let (rng, side, edge) = (&mut Rng::with_seed(8), len.isqrt(), (len as f64).cbrt() as i64);
    let with_stray = |mut list: Vec<i64>| {
        list.insert(list.len() * 3 / 7, -5);
        list
    };
    let fields = |r: i64| [0, 1, 2, 5, 6, 9].map(|field| 16 * r + field);
    let radius = (len * 100 / 314).isqrt();
    let cells = |side: i64| (-side..=side).flat_map(move |y| (-side..=side).map(move |x| (x, y)));
    let in_disc = |&(x, y): &(i64, i64)| x * x + y * y <= radius * radius;
    let mut mask = |len: i64, percent| -> Vec<i64> {
        (0..).filter(|_| rng.u8(0..100) < percent).take(len as usize).collect()
    };
    let (half, dense, level) = (mask(len, 50), mask(len, 90), mask(len / 40, 70));
    let broken = (0..side).flat_map(|row| (0..side).map(move |x| row * (side + 2) + x));
    unknown(vec![
        ("RGB of RGBA", nest(&[(len / 3, 4), (3, 1)])),
        ("One channel", nest(&[(len, 6)]).iter().map(|d| d + 2).collect()),
        ("Fields of structs", (0..len / 6).flat_map(fields).collect()),
        ("Grid with a stray", with_stray(nest(&[(side, side + 2), (side, 1)]))),
        ("Face with a stray", with_stray(nest(&[(side, 70 * side), (side, 66)]))),
        ("Cube with a stray", with_stray(nest(&[(edge, 99 * 199), (edge, 199), (edge, 1)]))),
        ("Pixels with a stray", with_stray(nest(&[(side, 5 * side), (side / 3, 4), (3, 1)]))),
        ("Grid in two halves", broken.map(|d| d + 9 * (d * 2 / side / (side + 2))).collect()),
        ("Random mask, 50%", half),
        ("Random mask, 90%", dense),
        (
            "Mask on 40 levels",
            (0..40).flat_map(|z| level.iter().map(move |d| z * len + d)).collect(),
        ),
        (
            "Disc",
            cells(radius).filter(in_disc).map(|(x, y)| (y + radius) * 4 * radius + x).collect(),
        ),
        ("Triangle", triangle((2 * len).isqrt())),
        ("Scattered", (0..len).map(|_| rng.i64(0..100 * len)).collect()),
    ])
}

/// Lists of `len` displacements that are full of near-ties.
pub fn hard(len: usize, seed: u64) -> Vec<Layout> {
    let rng = &mut Rng::with_seed(seed);
    let (mut shorter, mut fibonacci) = (vec![1], vec![1, 2]);
    while fibonacci.len() < len {
        (shorter, fibonacci) = (fibonacci.clone(), [fibonacci, shorter].concat());
    }
    let thue_morse = (0..len - 1).map(|i| i64::from(i.count_ones() % 2) + 1);
    let mut tree = nested(rng, len);
    tree.truncate(len - 1);
    unknown(vec![
        ("Fibonacci", from_differences(fibonacci.into_iter().take(len - 1))),
        ("Thue-Morse", from_differences(thue_morse)),
        ("Two-letter walk", from_differences((1..len).map(|_| if rng.bool() { 1 } else { -1 }))),
        ("Deep random tree", from_differences(tree)),
    ])
}
