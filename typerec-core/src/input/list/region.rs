//! The iterations that one pass over a loop body stands for.
//!
//! Each open loop is an *axis*, and the region is a box with one side for each. In `for i in 0..100
//! { if 2 * i < 50 { i } }`, the pass for `i = 0` starts with 99 steps ahead. The difference `2 * i
//! - 50` is -50 with slope 2, and must stay negative, which leaves 24 steps.

use crate::integers::gcd_wide;

/// A region of fewer iterations than this saves no work, so its pass counts as irregular.
pub const MIN_USEFUL_REGION: i128 = 4;
/// The most axes. Loops inside that many are run an iteration at a time.
const MAX_AXES: usize = 63;

/// The values that a register may take.
#[derive(Clone, Copy)]
pub struct Interval(pub i128, pub i128);

impl Interval {
    pub const I64: Self = Self(i64::MIN as i128, i64::MAX as i128);
    /// Stands for infinity: it is greater than any difference of two `i64` values.
    pub const FAR: i128 = 1 << 70;
}

/// A value in the current iteration, and how it changes in the others of the region.
#[derive(Clone, Copy)]
pub struct Register {
    pub value: i64,
    /// A bit for each axis along which the value changes. Only the slopes of those axes are valid.
    pub moves: u64,
    /// The change for each step along an axis.
    pub slopes: [i64; MAX_AXES],
}

impl Register {
    pub const ZERO: Self = Self { value: 0, moves: 0, slopes: [0; MAX_AXES] };
}

/// One open loop.
#[derive(Clone, Copy)]
pub struct Axis {
    /// How many steps back the region reaches. Only a loop over a table has any.
    pub behind: i128,
    /// How many steps ahead the region reaches.
    pub ahead: i128,
    /// The slope of the displacements emitted so far. They must all have the same one.
    pub stride: Option<i64>,
    /// A number of steps after which every remainder met so far repeats.
    pub period: i128,
}

impl Axis {
    /// The distance by which the body's displacements move in one step. It is 0 for a body that
    /// emitted none.
    pub const fn stride_or_zero(&self) -> i64 {
        if let Some(stride) = self.stride { stride } else { 0 }
    }
}

/// A box of iterations of the open loops, around the current iteration. It only shrinks during a
/// pass, so whatever was shown for all of it remains true.
pub struct Region {
    pub axes: [Axis; MAX_AXES],
    /// The number of open loops.
    pub open: usize,
    /// A bit for each *live* axis: one along which the region extends beyond the current iteration.
    pub live: u64,
    /// Whether a value that changes along a loop has been multiplied by another, or raised to a
    /// power.
    pub is_nonlinear: bool,
    /// The steps that following the slopes has taken.
    pub steps: u64,
}

/// `left * factors.0 + right * factors.1`, over the slopes of two registers.
#[derive(Clone, Copy)]
pub struct LinearCombination {
    pub left: usize,
    pub right: usize,
    pub factors: (i128, i128),
}

impl Region {
    pub const POINT: Self = Self {
        axes: [Axis { behind: 0, ahead: 0, stride: None, period: 1 }; MAX_AXES],
        open: 0,
        live: 0,
        is_nonlinear: false,
        steps: 0,
    };

    pub const fn is_full(&self) -> bool {
        self.open == MAX_AXES
    }

    /// Opens an axis along which `variable` has `slope`.
    pub const fn push(&mut self, variable: &mut Register, slope: i64, behind: i128, ahead: i128) {
        self.axes[self.open] = Axis { behind, ahead, stride: None, period: 1 };
        variable.slopes[self.open] = slope;
        variable.moves |= 1 << self.open;
        self.live |= 1 << self.open;
        self.open += 1;
    }

    /// Closes the innermost axis, and gives what is left of it.
    pub const fn pop(&mut self, variable: &mut Register) -> Axis {
        self.open -= 1;
        let (bit, mut axis) = (1 << self.open, self.axes[self.open]);
        if self.live & bit == 0 {
            (axis.behind, axis.ahead) = (0, 0);
        }
        variable.moves &= !bit;
        self.live &= !bit;
        axis
    }

    /// Gives `target` the slopes of `combination`, and shrinks the region until `value` stays
    /// within `bounds` at those slopes. The distance to the bounds is used up by the inner axes
    /// first, so they keep the longest extent.
    pub const fn confine(
        &mut self,
        registers: &mut [Register],
        target: usize,
        combination: LinearCombination,
        value: i128,
        bounds: Interval,
    ) {
        let (left, right) = (registers[combination.left].moves, registers[combination.right].moves);
        let (mut below, mut above) = (value - bounds.0, bounds.1 - value);
        let (mut rest, mut moves, mut at) = ((left | right) & self.live, 0, self.open);
        while rest != 0 {
            at -= 1;
            let bit = 1 << at;
            if rest & bit == 0 {
                continue;
            }
            rest ^= bit;
            let mut slope = 0;
            if left & bit != 0 {
                slope = registers[combination.left].slopes[at] as i128 * combination.factors.0;
            }
            if right & bit != 0 {
                slope += registers[combination.right].slopes[at] as i128 * combination.factors.1;
            }
            if slope == 0 {
                continue;
            }
            let axis = &mut self.axes[at];
            let (size, forward, backward) = if slope > 0 {
                (slope, &mut above, &mut below)
            } else {
                (-slope, &mut below, &mut above)
            };
            // A division of `i128`s is slow, and is seldom needed.
            let is_too_steep = size > i64::MAX as i128;
            if is_too_steep || size * axis.ahead > *forward {
                let reach = *forward / size;
                axis.ahead = if reach < axis.ahead { reach } else { axis.ahead };
            }
            if is_too_steep || axis.ahead + axis.behind == 0 || size * axis.behind > *backward {
                self.live ^= bit;
                continue;
            }
            *forward -= size * axis.ahead;
            *backward -= size * axis.behind;
            registers[target].slopes[at] = slope as i64;
            moves |= bit;
        }
        registers[target].moves = moves;
    }

    /// Shrinks the region to one iteration along each axis where the slope of `emitted` differs
    /// from that of the displacements emitted before it.
    pub const fn require_same_slopes(&mut self, emitted: &Register) {
        let (mut rest, mut at) = (self.live, self.open);
        while rest != 0 {
            at -= 1;
            let bit = 1 << at;
            if rest & bit != 0 {
                rest ^= bit;
                let slope = if emitted.moves & bit == 0 { 0 } else { emitted.slopes[at] };
                match self.axes[at].stride {
                    None => self.axes[at].stride = Some(slope),
                    Some(stride) if stride != slope => self.live ^= bit,
                    Some(_) => {}
                }
            }
        }
    }

    /// Splits the slopes of a dividend between its quotient and its remainder. A slope that is a
    /// multiple of `divisor` is divided and moved to `quotient`. Any other stays in `dividend`, as
    /// a slope of the remainder, and extends its axis's period.
    pub const fn divide(
        &mut self,
        dividend: &mut Register,
        quotient: &mut Register,
        divisor: i128,
    ) {
        let (mut rest, mut at) = (dividend.moves & self.live, self.open);
        quotient.moves = 0;
        while rest != 0 {
            at -= 1;
            let bit = 1 << at;
            if rest & bit == 0 {
                continue;
            }
            rest ^= bit;
            let slope = dividend.slopes[at] as i128;
            if slope % divisor == 0 {
                quotient.slopes[at] = (slope / divisor) as i64;
                quotient.moves |= bit;
                dividend.moves ^= bit;
            } else {
                let axis = &mut self.axes[at];
                let size = divisor.abs();
                let period = size / gcd_wide(if slope < 0 { -slope } else { slope }, size);
                if axis.period <= i64::MAX as i128 {
                    axis.period *= period / gcd_wide(period, axis.period);
                }
            }
        }
    }
}
