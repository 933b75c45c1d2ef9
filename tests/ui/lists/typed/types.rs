//! Names that are not what the list needs. Each gives one error.

use typerec::layout;

const N: usize = 8;
const HALO: [u8; 2] = [0, 1];
const REALS: [f32; 2] = [0.0, 1.0];

fn main() {
    let late = std::env::args().count();
    let _ = layout![HALO]; //~ needs an integer here
    let _ = layout![f64::MAX]; //~ needs an integer here
    let _ = layout![const REALS]; //~ needs an integer here
    let _ = layout![for i in N { i }]; //~ needs an array or a slice here
    let _ = layout![for i in 0..4 { j }]; //~ E0425
    let _ = layout![0..late]; //~ `dyn_layout!` takes the same list
    let _ = typerec::dyn_layout![for i in 0..late { REALS[i] }]; //~ needs an integer here
    let _ = layout![file("absent.txt")]; //~ absent.txt
    let _ = layout![file("Cargo.toml")]; //~ Cargo.toml, line
}
