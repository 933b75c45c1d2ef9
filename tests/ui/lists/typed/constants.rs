//! Errors that only const evaluation sees. Each is reported once.

use typerec::layout;

const N: usize = 8;
const ZERO: u8 = 0;
const HUGE: u64 = u64::MAX;
const HALO: [u8; 2] = [0, 1];
const TRILLION: i64 = 1_000_000_000_000;

fn main() {
    let _ = layout![(0..N).step_by(ZERO)]; //~ the step of `step_by` is zero
    let _ = layout![TRILLION * TRILLION]; //~ at `TRILLION * TRILLION`: this arithmetic overflows
    let _ = layout![HUGE - 1]; //~ at `HUGE`: a constant overflows i64
    let _ = layout![for i in 0..N { HALO[i] }]; //~ at `HALO[i]`: the index is outside the table
    let _ = layout![for i in 0..N { [HALO][i][0] }]; //~ the index is outside the table
    let _ = layout![for i in 0..TRILLION { i.count_ones() }]; //~ past the limit on work
    let _ = layout![for i in 0..TRILLION { i * i }]; //~ spell its numbers as literals
    let _ = layout![#[layout(require_optimal)] for i in 0..60 * N { i * i % 7 + 3 * i }]; //~ not proved optimal
}
