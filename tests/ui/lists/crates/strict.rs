//! Every form of the macro, with no `std`, no allocator, no prelude and strict lints.

#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code, missing_docs, missing_debug_implementations, missing_copy_implementations)]
#![forbid(unused, unused_qualifications, unreachable_pub, clippy::all, clippy::pedantic)]
#![deny(warnings, clippy::nursery, clippy::undocumented_unsafe_blocks)]

use ::packer::{List, layout};

/// A name that descriptions use too.
const END: usize = 8;
const TABLE: [u16; 2] = [3, 1];
const PAIRS: [(u8, usize); 2] = [(0, 1), (2, 3)];

const fn cell(x: usize, y: usize) -> usize {
    x + END * y
}

/// A grid.
pub trait Grid {
    /// Its width.
    const WIDTH: u32;
}

layout! {
    /// Literals.
    #[layout(crate = ::packer)]
    pub struct Literal = [for i in 0..100 { i * i }];

    /// Constants.
    #[layout(crate = ::packer, extended, costs(idx = 4))]
    pub struct Constant = [0..END, const TABLE, 9, 7];

    /// Rust expressions.
    #[layout(crate = ::packer)]
    pub struct Called = [for (i, j) in PAIRS { for y in [0, 2..4] { let up = y + 1; cell(j, up) + PAIRS[y % 2].0 } }];

    /// Parameters.
    #[layout(crate = ::packer)]
    pub struct Generic<G: Grid, const N: usize> = [N, G::WIDTH];
}

/// Counts the lists that fit `data`.
#[must_use]
pub fn count<G: Grid, const N: u8>(data: &[u8]) -> usize {
    let mut buffer = [0; 200];
    let outcomes = [
        Literal.pack(data, &mut buffer),
        Constant.pack(data, &mut buffer),
        Called.pack(data, &mut buffer),
        layout![#[layout(crate = ::packer)] 0, 2].pack(data, &mut buffer),
        layout![#[layout(crate = ::packer)] N..END, <G as Grid>::WIDTH, const TABLE].pack(data, &mut buffer),
        layout![#[layout(crate = ::packer)] 0..G::WIDTH, const TABLE].pack(data, &mut buffer),
    ];
    ::core::iter::Iterator::count(::core::iter::Iterator::flatten(outcomes.iter()))
}
