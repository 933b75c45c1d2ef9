//! Draws the random index lists from fixed seeds.
//!
//! `layout!` must see a list as literals, so each becomes a macro that passes them on.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use fastrand::Rng;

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
    fs::write(Path::new(&folder).join("lists.rs"), code).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}
