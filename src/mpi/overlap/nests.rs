//! Overlaps between rectangular loop nests, by arithmetic.
//!
//! A regular tree is a few nests. Two points of nests coincide where a sum of strides times bounded
//! integers has a given value. Searching from the largest stride down, the smaller ones can make up
//! for only a few choices, so grids take a few steps for each dimension. Past a fixed amount of
//! work the answer is `None`.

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
    /// A loop. One that runs backwards is turned around, so that no stride is negative.
    fn of_loop(count: u64, stride: i64) -> Self {
        let term = Self { stride: i128::from(stride).abs(), least: 0, most: i128::from(count) - 1 };
        if stride < 0 { term.negated() } else { term }
    }

    fn negated(self) -> Self {
        Self { least: -self.most, most: -self.least, ..self }
    }
}

/// The points `first` plus one value of each loop.
struct Nest {
    first: i64,
    loops: Vec<Term>,
}

/// Whether any displacement occurs twice.
pub(super) fn repeat(copies: Copies<'_>) -> Option<bool> {
    let (nests, mut search) = (split(copies)?, Search { steps: 0 });
    for (i, nest) in nests.iter().enumerate() {
        if search.repeats(nest)? || search.meets_any(nest, &nests[..i])? {
            return Some(true);
        }
    }
    Some(false)
}

/// Whether any displacement occurs in both.
pub(super) fn meet(ours: Copies<'_>, theirs: Copies<'_>) -> Option<bool> {
    let (theirs, mut search) = (split(theirs)?, Search { steps: 0 });
    for nest in split(ours)? {
        if search.meets_any(&nest, &theirs)? {
            return Some(true);
        }
    }
    Some(false)
}

fn split(copies: Copies<'_>) -> Option<Vec<Nest>> {
    let mut nests = Vec::new();
    collect(copies, Nest { first: 0, loops: Vec::new() }, &mut nests)?;
    Some(nests)
}

fn collect(copies: Copies<'_>, mut nest: Nest, nests: &mut Vec<Nest>) -> Option<()> {
    nest.first = nest.first.wrapping_add(copies.shift);
    if copies.count > 1 {
        nest.loops.push(Term::of_loop(copies.count, copies.stride));
    }
    if copies.node.kind() != Kind::Con {
        return Copies::within(copies.node).try_for_each(|part| {
            collect(part, Nest { first: nest.first, loops: nest.loops.clone() }, nests)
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
    /// Two different points coincide if their difference is 0. Take the first loop in which they
    /// differ, and order them so that they differ upwards there.
    fn repeats(&mut self, nest: &Nest) -> Option<bool> {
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

    fn meets_any(&mut self, nest: &Nest, others: &[Nest]) -> Option<bool> {
        for other in others {
            let theirs = other.loops.iter().map(|term| term.negated());
            let terms = nest.loops.iter().copied().chain(theirs).collect();
            if self.can_sum_to(i128::from(other.first) - i128::from(nest.first), terms)? {
                return Some(true);
            }
        }
        Some(false)
    }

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
