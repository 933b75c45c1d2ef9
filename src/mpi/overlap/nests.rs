//! Finds overlaps between rectangular loop nests by arithmetic, without flattening them.
//!
//! A regular tree splits into a few loop nests. Two nests share a displacement if a linear equation
//! has a solution in bounded integers. For example, `10 * i` for `i` in `0..=3` meets `4 + 3 * j`
//! for `j` in `0..=2` if `10 * i - 3 * j = 4`, which holds for `i = 1` and `j = 2`.
//!
//! The search fixes one variable at a time, from the largest stride down. It tries only the values
//! that leave a remainder within reach of the smaller strides, so a grid takes a few steps for each
//! dimension. After a fixed amount of work it gives up, and answers `None`.

use alloc::vec::Vec;
use core::cmp::Reverse;

use typerec_core::tree::Kind;

use super::Copies;

const MAX_NESTS: usize = 256;
const MAX_STEPS: u32 = 1 << 18;

/// `stride * x`, for any `x` in `least..=most`.
#[derive(Clone, Copy)]
struct Term {
    stride: i128,
    least: i128,
    most: i128,
}

impl Term {
    /// The term of a loop. A negative stride becomes a positive one over negated values of `x`.
    fn of_loop(count: u64, stride: i64) -> Self {
        let term = Self { stride: i128::from(stride).abs(), least: 0, most: i128::from(count) - 1 };
        if stride < 0 { term.negated() } else { term }
    }

    fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least, ..self }
    }
}

/// The displacements that are `first` plus one value of each loop's term.
struct LoopNest {
    first: i64,
    loops: Vec<Term>,
}

/// Whether any displacement occurs twice.
pub(super) fn has_repeats(copies: Copies<'_>) -> Option<bool> {
    let (nests, mut search) = (split(copies)?, Search { steps: 0 });
    for (i, nest) in nests.iter().enumerate() {
        if search.has_repeats(nest)? || search.intersects_any(nest, &nests[..i])? {
            return Some(true);
        }
    }
    Some(false)
}

/// Whether any displacement occurs in both.
pub(super) fn intersects(ours: Copies<'_>, theirs: Copies<'_>) -> Option<bool> {
    let (theirs, mut search) = (split(theirs)?, Search { steps: 0 });
    for nest in split(ours)? {
        if search.intersects_any(&nest, &theirs)? {
            return Some(true);
        }
    }
    Some(false)
}

/// The loop nests that `copies` consists of, unless they are more than `MAX_NESTS`.
fn split(copies: Copies<'_>) -> Option<Vec<LoopNest>> {
    let mut nests = Vec::new();
    collect(copies, LoopNest { first: 0, loops: Vec::new() }, &mut nests)?;
    Some(nests)
}

fn collect(copies: Copies<'_>, mut nest: LoopNest, nests: &mut Vec<LoopNest>) -> Option<()> {
    nest.first = nest.first.wrapping_add(copies.shift);
    if copies.count > 1 {
        nest.loops.push(Term::of_loop(copies.count, copies.stride));
    }
    if copies.node.kind() != Kind::Con {
        return Copies::within(copies.node).try_for_each(|part| {
            collect(part, LoopNest { first: nest.first, loops: nest.loops.clone() }, nests)
        });
    }
    if copies.node.count() > 1 {
        nest.loops.push(Term::of_loop(copies.node.count(), 1));
    }
    (nests.len() < MAX_NESTS).then(|| nests.push(nest))
}

struct Search {
    steps: u32,
}

impl Search {
    /// Whether two different iterations of a nest give one displacement.
    ///
    /// The unknowns are the differences of their loop variables, and the terms must sum to 0. To
    /// rule out equal iterations, each loop is tried as the first that differs. By symmetry, its
    /// difference can be taken as positive.
    fn has_repeats(&mut self, nest: &LoopNest) -> Option<bool> {
        let difference = |term: &Term| {
            let most = term.most - term.least;
            Term { least: -most, most, ..*term }
        };
        for first in 0..nest.loops.len() {
            let mut terms: Vec<_> = nest.loops[first..].iter().map(difference).collect();
            terms[0].least = 1;
            if self.can_sum_to(0, terms)? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn intersects_any(&mut self, nest: &LoopNest, others: &[LoopNest]) -> Option<bool> {
        for other in others {
            let theirs = other.loops.iter().map(|term| term.negated());
            let terms = nest.loops.iter().copied().chain(theirs).collect();
            if self.can_sum_to(i128::from(other.first) - i128::from(nest.first), terms)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Whether some value of each term makes their sum `target`.
    fn can_sum_to(&mut self, target: i128, mut terms: Vec<Term>) -> Option<bool> {
        terms.retain(|term| term.stride != 0);
        terms.sort_unstable_by_key(|term| Reverse(term.stride));
        terms.dedup_by(|next, term| {
            let is_same = next.stride == term.stride;
            if is_same {
                (term.least, term.most) = (term.least + next.least, term.most + next.most);
            }
            is_same
        });
        self.descend(target, &terms)
    }

    /// Like `can_sum_to`, for terms with distinct strides in falling order.
    fn descend(&mut self, target: i128, terms: &[Term]) -> Option<bool> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        let Some((term, rest)) = terms.split_first() else { return Some(target == 0) };
        if target % terms.iter().map(|term| term.stride).fold(0, greatest_common_divisor) != 0 {
            return Some(false);
        }
        let least: i128 = rest.iter().map(|term| term.stride * term.least).sum();
        let most: i128 = rest.iter().map(|term| term.stride * term.most).sum();
        let first = term.least.max(-(most - target).div_euclid(term.stride));
        let last = term.most.min((target - least).div_euclid(term.stride));
        for x in first..=last {
            if self.descend(target - term.stride * x, rest)? {
                return Some(true);
            }
        }
        Some(false)
    }
}

fn greatest_common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
