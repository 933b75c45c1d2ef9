//! The shuffles of a linked plan, for one size of an element.
//!
//! They are the only part of a packer that the optimizer can't work out from the plan and the size.

use typerec_core::plan::{Kind, Plan, Step};

use super::InstructionSet;
use super::choice::{self, Element};
use super::fixed::MAX_STEPS;
use super::patterned::BySet;
use super::shuffle::{Pattern, Runs, Shuffle};
use super::words::Words;

/// The most steps of one plan that get shuffles. Each takes 5 KB.
const MAX_SHUFFLED: usize = 12;

/// The shuffles of one step: for unpacking and for packing, each in the order of [`BySet`].
type Shuffles = [[Option<Shuffle>; 3]; 2];

const NONE: Shuffles = [[None; 3]; 2];

/// All that decides which bytes the shuffles of a step may touch, on both sides.
///
/// The shuffles and the linked plan come from different copies of the user's constants. With equal
/// outlines, the shuffles of any other step still move whole elements within this one.
#[derive(Clone, Copy)]
struct Outline {
    /// The repetitions of a loop, or 1.
    count: u64,
    stride: i64,
    len: u64,
    lowest: i64,
    highest: i64,
}

impl Outline {
    const BLANK: Self = Self { count: 0, stride: 0, len: 0, lowest: 0, highest: 0 };

    #[inline(always)]
    const fn of(step: Step<'_>) -> Self {
        let count = if matches!(step.kind(), Kind::Loop) { step.count() } else { 1 };
        let (lowest, highest) = (step.lowest(), step.highest());
        Self { count, stride: step.stride(), len: step.len(), lowest, highest }
    }

    /// Unlike a derived comparison, this is sure to be inlined and folded.
    #[inline(always)]
    fn fits(&self, step: Step<'_>) -> bool {
        let Self { count, stride, len, lowest, highest } = Self::of(step);
        self.count == count
            && self.stride == stride
            && self.len == len
            && self.lowest == lowest
            && self.highest == highest
    }
}

/// Room for the shuffles of any plan.
pub struct Pool {
    shuffles: [Shuffles; MAX_SHUFFLED],
    outlines: [Outline; MAX_SHUFFLED],
    /// The place of each step's shuffles, by its number.
    places: [Option<u8>; MAX_STEPS],
    used: usize,
}

impl Pool {
    pub(crate) const EMPTY: Self =
        Self { shuffles: [NONE; _], outlines: [Outline::BLANK; _], places: [None; _], used: 0 };

    /// Makes the shuffles of a plan for elements of `size` bytes.
    pub(crate) const fn new(plan: Plan<'_>, size: usize) -> Self {
        let (mut pool, element, mut number) = (Self::EMPTY, Element::new(size, true), 0);
        while number < MAX_STEPS
            && pool.used < MAX_SHUFFLED
            && let Some(step) = plan.step(number)
        {
            let pattern = choice::pattern(step, element);
            if let Some(runs) = &Runs::of(pattern) {
                let both = [by_set(step, pattern, runs, false), by_set(step, pattern, runs, true)];
                if !matches!(both, [[None, None, None], [None, None, None]]) {
                    (pool.shuffles[pool.used], pool.places[number]) = (both, Some(pool.used as u8));
                    pool.outlines[pool.used] = Outline::of(step);
                    pool.used += 1;
                }
            }
            number += 1;
        }
        pool
    }
}

const fn by_set(
    step: Step<'_>,
    pattern: Pattern<'_>,
    runs: &Runs,
    pack: bool,
) -> [Option<Shuffle>; 3] {
    let runs = if Words::beat_shuffles(step, pattern.element, pack) { None } else { Some(runs) };
    [
        Shuffle::new(pattern, runs, InstructionSet::Avx512, pack),
        Shuffle::new(pattern, runs, InstructionSet::Avx2, pack),
        Shuffle::new(pattern, runs, InstructionSet::Ssse3, pack),
    ]
}

/// What the binary keeps of a pool. Few plans need more than its first place.
pub struct Prepared {
    first: Shuffles,
    outlines: [Outline; MAX_SHUFFLED],
    places: [Option<u8>; MAX_STEPS],
    all: &'static [Shuffles],
}

impl Prepared {
    /// The shuffles in a pool.
    pub(crate) const fn new(pool: &'static Pool) -> Self {
        let all: &[Shuffles] = if pool.used > 1 { &pool.shuffles } else { &[] };
        Self { first: pool.shuffles[0], outlines: pool.outlines, places: pool.places, all }
    }

    /// The shuffles of a step for one direction, if it has any.
    #[inline(always)]
    pub(super) fn shuffles(
        this: Option<&'static Self>,
        step: Step<'_>,
        pack: bool,
    ) -> Option<BySet> {
        let this = this?;
        let place = usize::from(this.places[step.number()]?);
        if !this.outlines[place].fits(step) {
            return None;
        }
        let both = if place == 0 { &this.first } else { &this.all[place] };
        match &both[usize::from(pack)] {
            [None, None, None] => None,
            [avx512, avx2, ssse3] => Some(BySet([avx512.as_ref(), avx2.as_ref(), ssse3.as_ref()])),
        }
    }
}
