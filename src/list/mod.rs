//! Packing by a list of displacements.

pub(crate) mod bounds;
#[cfg(feature = "alloc")]
mod compiled;
mod deferred;
mod fixed;
mod methods;

#[cfg(feature = "alloc")]
pub use compiled::CompiledList;
pub use fixed::StaticList;
pub use methods::List;

pub(crate) mod private {
    pub use typerec_core::plan::Plan;

    pub use crate::exec::HasPlan;
    pub use crate::kernel::InstructionSet;
}
