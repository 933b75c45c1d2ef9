//! A run-time plan, with the shuffles that it has needed so far.

#[cfg(feature = "std")]
use std::{boxed::Box, sync::OnceLock, vec::Vec};

use typerec_core::plan::{Plan, PlanBuf};

use super::Walker;
use super::choice::Element;
#[cfg(feature = "std")]
use super::{InstructionSet, choice, shuffle::Kept, shuffle::Shuffle};

/// The most steps of one plan that get a shuffle. Each takes about a kilobyte.
#[cfg(feature = "std")]
const MAX_SHUFFLES: usize = 1024;

/// A plan on the heap. A shuffle depends on the size of an element, so it is made on first use.
#[derive(Clone)]
pub(crate) struct TunedPlan {
    plan: PlanBuf,
    /// For unpacking, and for packing.
    #[cfg(feature = "std")]
    tunings: [OnceLock<Tuning>; 2],
}

/// The shuffles for one kind of element, and a link to those for the next.
#[cfg(feature = "std")]
#[derive(Clone)]
struct Tuning {
    element: Element,
    shuffles: Vec<Option<Kept>>,
    next: Box<OnceLock<Tuning>>,
}

impl TunedPlan {
    pub fn new(plan: PlanBuf) -> Self {
        Self {
            plan,
            #[cfg(feature = "std")]
            tunings: Default::default(),
        }
    }

    #[inline]
    pub fn plan(&self) -> Plan<'_> {
        self.plan.plan()
    }

    /// The walker for the steps of this plan, on a slice of `T`, in one direction.
    #[cfg(feature = "std")]
    #[inline]
    pub fn walker<T: Copy>(&self, pack: bool) -> Walker<'_> {
        let element = Element::of::<T>();
        let mut link = &self.tunings[usize::from(pack)];
        loop {
            let tuning = link.get_or_init(|| Tuning::new(self.plan(), element, pack));
            if tuning.element.size == element.size {
                return Walker { element: tuning.element, shuffles: &tuning.shuffles };
            }
            link = &tuning.next;
        }
    }

    /// The walker for the steps of this plan, which makes its shuffles as it goes.
    #[cfg(not(feature = "std"))]
    pub fn walker<T: Copy>(&self, _pack: bool) -> Walker<'_> {
        let element = Element::of::<T>();
        Walker::new(element.under(self.plan().root()))
    }
}

#[cfg(feature = "std")]
impl Tuning {
    fn new(plan: Plan<'_>, element: Element, pack: bool) -> Self {
        let (set, mut made) = (InstructionSet::current(), 0);
        let shuffles = plan.steps().map_while(|step| {
            let shuffle = Shuffle::best(choice::pattern(step, element), set, pack).map(Box::new);
            made += usize::from(shuffle.is_some());
            (made <= MAX_SHUFFLES).then_some(shuffle)
        });
        Self {
            element: element.under(plan.root()),
            shuffles: shuffles.collect(),
            next: Box::default(),
        }
    }
}
