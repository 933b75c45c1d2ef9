//! How much of a static plan becomes code. The rest is interpreted, so that code stays small.

use super::{Kind, Plan, Step};

/// The most steps that get code of their own.
pub const MAX_SPECIALIZED_STEPS: usize = 32;

/// The most parts that are unrolled in one step, if its mean part has at most `SHORT_PART`
/// elements. Longer parts get half as many.
pub const MAX_UNROLLED_PARTS: u64 = 64;
const SHORT_PART: u64 = 8;
/// The most parts that are unrolled in a whole plan. Each is one more level of instantiation, of
/// which rustc allows 128.
const MAX_UNROLLED_PARTS_IN_PLAN: u64 = 96;

/// Whether the step with this number is a sequence, or runs of varying length, whose parts get
/// straight-line code.
pub const fn is_unrolled(plan: Plan<'_>, number: usize) -> bool {
    let (mut step, mut parts) = (plan.root(), 0);
    loop {
        let is_short = step.len() / SHORT_PART <= step.count();
        let fits = (matches!(step.kind(), Kind::Sequence) || step.is_ragged())
            && step.count() <= if is_short { MAX_UNROLLED_PARTS } else { MAX_UNROLLED_PARTS / 2 }
            && parts + step.count() <= MAX_UNROLLED_PARTS_IN_PLAN;
        if step.number() == number {
            return fits;
        }
        parts += if fits { step.count() } else { 0 };
        step = Step { id: step.id + step.size() as i64, ..step };
    }
}

/// Whether every step of a plan becomes code.
pub(super) const fn is_all_specialized(plan: Plan<'_>) -> bool {
    let mut number = 0;
    while let Some(step) = plan.step(number) {
        let is_sequence = matches!(step.kind(), Kind::Sequence);
        if number == MAX_SPECIALIZED_STEPS || is_sequence && !is_unrolled(plan, number) {
            return false;
        }
        number += 1;
    }
    true
}
