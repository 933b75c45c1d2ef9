//! Constant tables, at the lengths where one solver hands over to the next.

#[macro_use]
mod case;

use case::Release::{Proved, Unproved};
use case::check;

/// Ascending cells, with seeded steps of 1 to `widest` between them.
const fn cells<const LEN: usize>(widest: u64) -> [u32; LEN] {
    let (mut table, mut state, mut i) = ([0; LEN], 1_u64, 1);
    while i < LEN {
        state = state * 48_271 % 2_147_483_647;
        table[i] = table[i - 1] + 1 + (state % widest) as u32;
        i += 1;
    }
    table
}

#[rustfmt::skip]
fn main() {
    const SHORT: [u32; 64] = cells(2);
    const MEDIUM: [u32; 384] = cells(2);
    const DENSE: &[u32] = &cells::<5000>(2);
    const LONGEST: &[u32] = &cells::<60_000>(1000);
    check(&[
        case!("64 entries, the most that are always proved", Proved(56), extended; const SHORT),
        case!("384 entries, the most that are solved exactly", Proved(396); const MEDIUM),
        case!("a dense mask", Unproved(4945), extended; const DENSE),
        case!("60,000 entries, the most that a table may have", Unproved(60012); const LONGEST),
    ]);
}
