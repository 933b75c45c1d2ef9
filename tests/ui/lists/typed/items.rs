//! Errors in constants that `cargo check` sees too.

use typerec::layout;

const ZERO: u8 = 0;
const WIDE: [i128; 2] = [0, 1 << 64];
const LONG: [u8; 1_000_000] = [0; 1_000_000];

layout! {
    pub struct Unused = [8 % ZERO]; //~ at `8 % ZERO`: division by zero
}

fn main() {
    let _ = layout![const WIDE]; //~ at `WIDE`: a constant overflows i64
    let _ = layout![const LONG]; //~ make it at run time with `dyn_layout!`
}
