//! Errors in generic code. Each is reported once.

use typerec::prelude::*;

trait Grid {
    const STEP: u8 = 0;
    const HUGE: u64 = u64::MAX;

    fn pack() {
        let _ = layout![(0..8).step_by(Self::STEP)].pack(&[0; 8], &mut [0; 8]); //~ is zero
        let _ = layout![Self::HUGE].pack(&[0; 8], &mut [0; 8]); //~ at `Self::HUGE`: a constant overflows
    }
}

impl Grid for () {}

layout! {
    struct Split<const N: usize> = [8 / N]; //~ at `8 / N`: division by zero
}

fn main() {
    <()>::pack();
    let _ = Split::<0>.pack(&[0; 8], &mut [0; 8]);
}
