//! Finds the slopes of recorded values, such as those of a call `cell(x, y)`.
//!
//! Nothing is known about the expression that gave them, so nothing is assumed: the region keeps
//! only the iterations whose words have all been compared with the slopes. If the function is
//! affine, one pass covers the whole nest, and the source tree is that of its formula.

use super::Operation;
use super::evaluator::Evaluator;

/// The most axes along which one value is followed. Each takes a call frame.
const MAX_FOLLOWED: usize = 6;
/// Any two values lie on a line. An axis is kept only if it has this many steps, or all of its own.
const MIN_STEPS: i128 = 3;

/// One side of the box of words that is known to be affine.
#[derive(Clone, Copy)]
struct Side {
    /// The distance between the words of two iterations.
    stride: i128,
    /// The number of steps after the first iteration.
    ahead: i128,
}

impl Evaluator<'_, '_> {
    /// Gives the target of `operation` the slopes of the word at `position`, and shrinks the region
    /// to where they hold. Inner axes come first, so they keep the longest extent.
    #[inline]
    pub(super) const fn track_recorded(&mut self, operation: &Operation, position: i128) {
        let words = self.inputs.recorded;
        let (mut sides, mut followed) = ([Side { stride: 0, ahead: 0 }; MAX_FOLLOWED], 0);
        let (mut at, mut moves, mut volume) = (self.region.open, 0, 1);
        self.steps += 1 + at as u64;
        while at > 0 {
            at -= 1;
            let (bit, source) = (1 << at, &self.registers[operation.left]);
            if source.moves & self.region.live & bit == 0 {
                continue;
            }
            let (stride, axis) = (source.slopes[at] as i128, &mut self.region.axes[at]);
            let next = position + stride;
            let is_plain = axis.behind == 0 && self.inputs.wide_count == 0;
            if followed == MAX_FOLLOWED || !is_plain || next as u128 >= words.len() as u128 {
                self.region.live ^= bit;
                continue;
            }
            let slope = words[next as usize] as i128 - words[position as usize] as i128;
            sides[followed] = Side { stride, ahead: axis.ahead - 1 };
            let ahead = steps_with_slope(words, position, stride, slope, &sides, followed);
            let compared = (volume * (ahead + 1)) as u64;
            self.compared += compared;
            // Each row of the box also takes a call.
            self.steps += 3 + compared + 2 * compared / (sides[0].ahead as u64 + 1);
            if ahead < MIN_STEPS && ahead < axis.ahead || slope as i64 as i128 != slope {
                self.region.live ^= bit;
                continue;
            }
            (axis.ahead, sides[followed].ahead) = (ahead, ahead);
            (followed, volume) = (followed + 1, volume * (ahead + 1));
            self.registers[operation.target].slopes[at] = slope as i64;
            if slope != 0 {
                moves |= bit;
            }
        }
        self.registers[operation.target].moves = moves;
    }
}

/// Counts the leading iterations along `sides[outer]` in which every word of the inner sides is
/// `slope` less than the word that is `shift` after it. The first word is at `position`.
#[inline]
const fn steps_with_slope(
    words: &[i64],
    mut position: i128,
    shift: i128,
    slope: i128,
    sides: &[Side; MAX_FOLLOWED],
    outer: usize,
) -> i128 {
    let (side, len, mut steps) = (sides[outer], words.len() as u128, 0);
    while steps <= side.ahead {
        let is_affine = if outer > 0 {
            let inner = outer - 1;
            steps_with_slope(words, position, shift, slope, sides, inner) > sides[inner].ahead
        } else {
            let next = position + shift;
            (position as u128) < len
                && (next as u128) < len
                && words[next as usize] as i128 - words[position as usize] as i128 == slope
        };
        if !is_affine {
            break;
        }
        (position, steps) = (position + side.stride, steps + 1);
    }
    steps
}
