//! The tilings that a list at run time keeps for its steps. Each is made when it is first needed.

use core::sync::atomic::{AtomicUsize, Ordering};
use std::boxed::Box;
use std::sync::OnceLock;
use std::vec::Vec;

use typerec_core::plan::{Backend, Plan, Step};

use super::nest::Nest;
use super::select::select;
use super::tiled::Tiled;
use super::transfer::Transfer;
use crate::kernel::{InstructionSet, Loop};

/// The tilings of the steps below the root may take this many bytes, and one more for each
/// displacement. Steps that come later keep their plain kernels.
const BASE_BUDGET: usize = 8 << 10;

/// The tilings for one size of an element and one direction.
pub(super) struct Tilings {
    pub transfer: Transfer,
    pub root: Option<OwnedTiling>,
    /// Those of the other steps, by their number less one.
    steps: Box<[OnceLock<Option<Box<OwnedTiling>>>]>,
    /// The bytes that those may still take.
    budget: AtomicUsize,
    /// The tilings for the next size that was used.
    pub next: OnceLock<Box<Tilings>>,
}

impl Tilings {
    /// The caller must drop these before the plan.
    pub fn new(plan: Plan<'_>, transfer: Transfer) -> Self {
        let root = plan.root();
        let len = usize::try_from(plan.len()).unwrap_or(usize::MAX);
        Self {
            transfer,
            root: if root.is_empty() { None } else { OwnedTiling::new(root, transfer) },
            steps: plan.steps().skip(1).map(|_| OnceLock::new()).collect(),
            budget: AtomicUsize::new(BASE_BUDGET.saturating_add(len)),
            next: OnceLock::new(),
        }
    }

    fn make(&self, step: Step<'_>) -> Option<Box<OwnedTiling>> {
        let tiling = OwnedTiling::new(step, self.transfer)?;
        let bytes = size_of::<OwnedTiling>() + size_of_val(&tiling.words[..]);
        let spend = |budget: usize| budget.checked_sub(bytes);
        self.budget.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).ok()?;
        Some(Box::new(tiling))
    }

    /// The tiling of a step of the plan that is not a run, unless its plain kernel serves.
    #[inline(always)]
    pub fn get(&self, step: Step<'_>) -> Option<&Tiled<'_>> {
        let Some(place) = step.number().checked_sub(1) else {
            return self.root.as_ref().map(OwnedTiling::tiled);
        };
        let tiling = match self.steps[place].get() {
            Some(tiling) => tiling,
            None => self.make_first(place, &step),
        };
        tiling.as_deref().map(OwnedTiling::tiled)
    }

    #[cold]
    fn make_first(&self, place: usize, step: &Step<'_>) -> &Option<Box<OwnedTiling>> {
        self.steps[place].get_or_init(|| self.make(*step))
    }
}

/// A tiling with the words that it points into. It may also point into the plan of its step.
pub(super) struct OwnedTiling {
    tiled: Tiled<'static>,
    words: Vec<i64>,
}

impl OwnedTiling {
    fn new(step: Step<'_>, transfer: Transfer) -> Option<Self> {
        // Both are large, and a debug build would copy them on the stack for each `?`.
        let nest = Nest::new(step, Loop::ONCE, transfer);
        let tiling = select(nest.as_ref()?, InstructionSet::current(), Backend::Interpreter);
        let tiling = tiling.as_ref()?;
        let mut words = std::vec![0; tiling.words()];
        tiling.write(&mut words);
        // SAFETY: the words and the plan are on the heap, never change, and outlive every use of
        // the tiling, which `tiled` lends only for as long as `self` is borrowed.
        let tiled =
            unsafe { core::mem::transmute::<Tiled<'_>, Tiled<'static>>(tiling.with_words(&words)) };
        Some(Self { tiled, words })
    }

    #[inline(always)]
    pub fn tiled(&self) -> &Tiled<'_> {
        &self.tiled
    }
}
