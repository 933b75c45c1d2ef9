//! Three access patterns, with elements of each size.

use harness::{Element, Suite};

macro_rules! patterns {
    ($suite:ident, $($bytes:tt: $element:ty),*) => {
        $(strided!(
            $suite, concat!("Every third, ", $bytes, " B"), $element, 4000, block 1, stride 3
        );)*
        $(transpose!($suite, concat!("Transpose of 200, ", $bytes, " B"), $element, 200);)*
        $(picks!(picked!($suite, concat!("Random picks, ", $bytes, " B"), $element, 8_192));)*
    };
}

pub fn run(suite: &mut Suite) {
    patterns!(suite, 1: u8, 2: u16, 4: f32, 8: f64, 12: [f32; 3], 16: [f64; 2]);
}
