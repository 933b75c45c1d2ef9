//! A plan on the heap, with the tilings that it has needed so far.
//!
//! A tiling depends on the size of an element and on the direction, which a list learns only when it
//! is used. So each is made on first use, and kept. That needs `std`; without it, the interpreter
//! makes tilings as it goes.

use typerec_core::plan::{Plan, PlanBuf};

use super::executor::Executor;
use super::interpret::Interpreter;
use super::transfer::Transfer;
use crate::kernel::Cursor;

pub(crate) struct CompiledPlan {
    /// For unpacking, and for packing. They borrow from the plan, so they are dropped first.
    #[cfg(feature = "std")]
    tilings: [std::sync::OnceLock<kept::Tilings>; 2],
    plan: PlanBuf,
}

impl Clone for CompiledPlan {
    fn clone(&self) -> Self {
        Self::new(self.plan.clone())
    }
}

impl CompiledPlan {
    pub fn new(plan: PlanBuf) -> Self {
        Self {
            #[cfg(feature = "std")]
            tilings: Default::default(),
            plan,
        }
    }

    #[inline]
    pub fn plan(&self) -> Plan<'_> {
        self.plan.plan()
    }

    /// The interpreter for the steps of this plan, on a slice whose gaps are inert.
    #[inline]
    pub fn interpreter(&self, transfer: Transfer) -> Interpreter<'_> {
        core::cfg_select! {
            feature = "std" => { Interpreter::with_tilings(transfer, self.tilings(transfer)) }
            _ => { Interpreter::new(transfer) }
        }
    }

    /// Copies the whole plan.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the root step, with inert gaps, and elements are not empty.
    #[inline]
    pub unsafe fn copy(&self, transfer: Transfer, cursor: Cursor) {
        #[cfg(feature = "std")]
        if let Some(root) = &self.tilings(transfer).root {
            // SAFETY: the tiling is that of the root, for this transfer and for this processor.
            return unsafe { root.tiled().copy(cursor) };
        }
        // SAFETY: the caller vouches for the same.
        unsafe { self.interpreter(transfer).copy(self.plan().root(), cursor) }
    }

    #[cfg(feature = "std")]
    #[inline]
    fn tilings(&self, transfer: Transfer) -> &kept::Tilings {
        let mut link = &self.tilings[usize::from(transfer.packs)];
        loop {
            let tilings = link.get_or_init(|| kept::Tilings::new(self.plan(), transfer));
            if tilings.size == transfer.size {
                return tilings;
            }
            link = &tilings.next;
        }
    }
}

#[cfg(feature = "std")]
mod kept {
    use core::sync::atomic::{AtomicUsize, Ordering};
    use std::boxed::Box;
    use std::sync::OnceLock;
    use std::vec::Vec;

    use typerec_core::plan::{Backend, Plan, Step};

    use crate::exec::interpret::KeptTilings;
    use crate::exec::nest::Nest;
    use crate::exec::select::select;
    use crate::exec::tiled::Tiled;
    use crate::exec::transfer::Transfer;
    use crate::kernel::{InstructionSet, Loop};

    /// The tilings of the steps below the root may take this many bytes, and one more for each
    /// displacement. Steps that come later keep their plain kernels.
    const BASE_BUDGET: usize = 8 << 10;

    /// The tilings for one size of an element and one direction.
    pub(super) struct Tilings {
        pub size: usize,
        pub root: Option<OwnedTiling>,
        /// Those of the other steps, by their number less one.
        steps: Box<[OnceLock<Option<Box<OwnedTiling>>>]>,
        /// The bytes that those may still take.
        budget: AtomicUsize,
        /// The tilings for the next size that was used.
        pub next: Box<OnceLock<Tilings>>,
    }

    impl Tilings {
        /// The caller must drop these before the plan.
        pub fn new(plan: Plan<'_>, transfer: Transfer) -> Self {
            let root = plan.root();
            let len = usize::try_from(plan.len()).unwrap_or(usize::MAX);
            Self {
                size: transfer.size,
                root: if root.is_run() { None } else { OwnedTiling::new(root, transfer) },
                steps: plan.steps().skip(1).map(|_| OnceLock::new()).collect(),
                budget: AtomicUsize::new(BASE_BUDGET.saturating_add(len)),
                next: Box::default(),
            }
        }

        fn make(&self, step: Step<'_>, transfer: Transfer) -> Option<Box<OwnedTiling>> {
            let tiling = OwnedTiling::new(step, transfer)?;
            let bytes = size_of::<OwnedTiling>() + size_of_val(&tiling.words[..]);
            let spend = |budget: usize| budget.checked_sub(bytes);
            self.budget.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).ok()?;
            Some(Box::new(tiling))
        }
    }

    impl KeptTilings for Tilings {
        fn get(&self, step: Step<'_>, transfer: Transfer) -> Option<&Tiled<'_>> {
            let Some(place) = step.number().checked_sub(1) else {
                return self.root.as_ref().map(OwnedTiling::tiled);
            };
            self.steps[place]
                .get_or_init(|| self.make(step, transfer))
                .as_deref()
                .map(OwnedTiling::tiled)
        }
    }

    /// A tiling with the words that it points into. It may also point into the plan of its step.
    pub(super) struct OwnedTiling {
        tiled: Tiled<'static>,
        words: Vec<i64>,
    }

    impl OwnedTiling {
        fn new(step: Step<'_>, transfer: Transfer) -> Option<Self> {
            let nest = Nest::new(step, Loop::ONCE, transfer)?;
            let tiling = select(&nest, InstructionSet::current(), Backend::Interpreter)?;
            let mut words = std::vec![0; tiling.words()];
            tiling.write(&mut words);
            // SAFETY: the words and the plan are on the heap, never change, and outlive every use of
            // the tiling, which `tiled` lends only for as long as `self` is borrowed.
            let tiled = unsafe {
                core::mem::transmute::<Tiled<'_>, Tiled<'static>>(tiling.with_words(&words))
            };
            Some(Self { tiled, words })
        }

        #[inline(always)]
        pub fn tiled(&self) -> &Tiled<'_> {
            &self.tiled
        }
    }
}
