//! A plan on the heap, with the tilings that it has needed so far.
//!
//! A tiling depends on the size of an element and on the direction, which a list learns only when it
//! is used. So each is made on first use, and kept. That needs `std`; without it, the interpreter
//! makes tilings as it goes.

use typerec_core::plan::{Plan, PlanBuf};

use super::executor::Executor;
use super::interpret::Interpreter;
#[cfg(feature = "std")]
use super::kept::Tilings;
use super::transfer::Transfer;
use crate::kernel::Cursor;

pub(crate) struct CompiledPlan {
    /// For unpacking, and for packing. They borrow from the plan, so they are dropped first.
    #[cfg(feature = "std")]
    tilings: [std::sync::OnceLock<Tilings>; 2],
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
    #[inline(always)]
    pub fn interpreter(&self, transfer: Transfer) -> Interpreter<'_> {
        core::cfg_select! {
            feature = "std" => { Interpreter::with_tilings(self.tilings(transfer)) }
            _ => { Interpreter::new(transfer) }
        }
    }

    /// Copies the whole plan.
    ///
    /// # Safety
    ///
    /// The cursor is valid for the root step, with inert gaps, and elements are not empty.
    #[inline(always)]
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
    #[inline(always)]
    fn tilings(&self, Transfer { size, packs, .. }: Transfer) -> &Tilings {
        match self.tilings[usize::from(packs)].get() {
            Some(tilings) if tilings.transfer.size == size => tilings,
            _ => self.find_or_make_tilings(size, packs),
        }
    }

    #[cfg(feature = "std")]
    fn find_or_make_tilings(&self, size: usize, packs: bool) -> &Tilings {
        let make = || Tilings::new(self.plan(), Transfer { size, gaps_are_inert: true, packs });
        let mut tilings = self.tilings[usize::from(packs)].get_or_init(make);
        while tilings.transfer.size != size {
            tilings = tilings.next.get_or_init(|| make().into());
        }
        tilings
    }
}
