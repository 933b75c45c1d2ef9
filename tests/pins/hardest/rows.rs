//! Triangles, bands, discs and shells, which take steps for each row.

#[macro_use]
mod case;

use case::Release::{Proved, Unproved};
use case::check;

#[rustfmt::skip]
fn main() {
    const N: i64 = 1000;
    const SEARCHED: i64 = 255;
    const SIDE: i64 = 100;
    check(&[
        case!("a triangle of 5,000 rows", Proved(39992); for i in 0..5 * N { (5 * N + 1) * i..5 * N * (i + 1) }),
        case!("a triangle by columns", Unproved(11959); for j in 0..N { for i in j..N { N * i + j } }),
        case!("the largest searched triangle", Unproved(3017); for j in 0..SEARCHED { for i in j..255 { 255 * i + j } }),
        case!("a band", Unproved(68);
            for i in 0..N { for j in 0..N { if j + 3 >= i && j <= i + 3 { N * i + j } } }),
        case!("a disc", Unproved(414), extended;
            for y in -SIDE..=SIDE { for x in -SIDE..=SIDE { if x * x + y * y <= SIDE * SIDE { x + N * y } } }),
        case!("the inner shell of a grid in 4D", Unproved(138);
            for v in 1..=SIDE { for z in 1..=SIDE { for y in 1..=SIDE { for x in 1..=SIDE {
                if x == 1 || x == SIDE || y == 1 || y == SIDE || z == 1 || z == SIDE || v == 1 || v == SIDE {
                    x + 102 * (y + 102 * (z + 102 * v))
                }
            } } } }),
    ]);
}
