//! Draws the random index lists from fixed seeds, and writes out the first random nests and trees.
//!
//! `layout!` must see a list as literals, so each becomes a macro that passes them on.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use fastrand::Rng;

#[allow(dead_code, reason = "the names and the run-time notation are for the benchmark alone")]
#[path = "src/random/draw.rs"]
mod draw;

/// How many of the random nests and trees get a `layout!` column.
const STATIC_NESTS: usize = 12;
const STATIC_TREES: usize = 6;

/// `count` distinct numbers below `limit`, in random order.
fn distinct(count: usize, limit: u32) -> Vec<u32> {
    let mut all: Vec<_> = (0..limit).collect();
    Rng::with_seed(limit.into()).shuffle(&mut all);
    all.truncate(count);
    all
}

/// Each number below `limit` with a chance of one half, in order.
fn mask(limit: u32) -> Vec<u32> {
    let mut random = Rng::with_seed(limit.into());
    (0..limit).filter(|_| random.bool()).collect()
}

/// The wet cells of an ocean grid: stretches of sea of 2 to 19 cells between stretches of land.
fn ocean(limit: u32) -> Vec<u32> {
    let mut random = Rng::with_seed(limit.into());
    let (mut cells, mut start) = (Vec::new(), 0);
    while start < limit {
        let end = limit.min(start + random.u32(2..=19));
        cells.extend(start..end);
        start = end + random.u32(1..=12);
    }
    cells
}

/// The cells of a square of side `2^order`, along Hilbert's curve.
fn hilbert(order: u32) -> Vec<u32> {
    let mut curve = vec![(0, 0)];
    for side in (0..order).map(|level| 1 << level) {
        let half = curve;
        curve = half.iter().map(|&(x, y)| (y, x)).collect();
        curve.extend(half.iter().map(|&(x, y)| (x, y + side)));
        curve.extend(half.iter().map(|&(x, y)| (x + side, y + side)));
        curve.extend(half.iter().map(|&(x, y)| (2 * side - 1 - y, side - 1 - x)));
    }
    curve.into_iter().map(|(x, y)| x + (y << order)).collect()
}

/// `body` inside one `for` for each of `loops`, whose variables are `i0`, `i1` and so on.
fn inside_loops(loops: &[draw::Loop], body: &str) -> String {
    let wrap =
        |body, (k, of): (_, &draw::Loop)| format!("for i{k} in 0..{} {{ {body} }}", of.count);
    loops.iter().enumerate().rfold(body.into(), wrap)
}

/// The index that the variables of `loops` select.
fn index(start: i64, loops: &[draw::Loop]) -> String {
    loops.iter().enumerate().fold(start.to_string(), |sum, (k, of)| {
        format!("{sum} {} {} * i{k}", if of.stride < 0 { '-' } else { '+' }, of.stride.abs())
    })
}

/// The body of a function that adds `layout!`, and for a nest the hand loop, to `row`.
fn static_contenders(case: &draw::Case) -> String {
    let (element, len) = (format!("u{}", 8 * case.element_size), case.data_len);
    let add = |list| format!("add_static::<{element}>(row, typerec::layout![{list}]);");
    let Some((innermost, outer)) = case.loops.split_last() else {
        return add(&case.notation);
    };
    let (loops, run) =
        if innermost.stride == 1 { (outer, innermost.count) } else { (&case.loops[..], 1) };
    let hand = inside_loops(loops, &format!("copy({}, {run});", index(case.start, loops)));
    let list = inside_loops(&case.loops, &index(case.start, &case.loops));
    let hand = format!("hand_loop!([{element}; {len}], |copy| {{ {hand} }})");
    format!("{} row.contenders.extend({hand}.contenders);", add(&list))
}

/// An array with a function for each of `cases`, which completes that case's row.
fn static_cases(cases: impl Iterator<Item = draw::Case>) -> String {
    let functions = cases.map(|case| format!("|row| {{ {} }},\n", static_contenders(&case)));
    format!("&[{}]", functions.collect::<String>())
}

fn main() {
    let lists = [
        ("crust_small", distinct(394, 38_585)),
        ("core_small", distinct(100, 1_225)),
        ("crust_large", distinct(11_797, 834_917)),
        ("core_large", distinct(3_009, 51_153)),
        ("atoms_small", distinct(108, 243)),
        ("atoms_large", distinct(3_062, 3_534)),
        ("mask_small", mask(1_000)),
        ("mask_large", mask(40_000)),
        ("scattered", distinct(24, 200)),
        ("picks", distinct(1_000, 8_192)),
        ("ocean", ocean(96 * 64)),
        ("hilbert", hilbert(6)),
    ];
    let mut code = String::new();
    for (name, list) in lists {
        let _ = writeln!(
            code,
            "#[allow(unused_macros)] macro_rules! {name} {{ \
             ($next:ident!($($rest:tt)*)) => {{ $next!($($rest)*, {list:?}) }} }}"
        );
    }
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    let seed: u64 =
        env::var("PACKERS_SEED").map_or(1, |seed| seed.parse().expect("PACKERS_SEED is a number"));
    for (file, text) in [
        ("lists.rs", code),
        ("seed.rs", seed.to_string()),
        ("nests.rs", static_cases(draw::nests(seed).take(STATIC_NESTS))),
        ("trees.rs", static_cases(draw::trees(seed).take(STATIC_TREES))),
    ] {
        fs::write(Path::new(&folder).join(file), text).expect("OUT_DIR is writable");
    }
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=PACKERS_SEED");
}
