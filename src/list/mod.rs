//! Packing by a list of displacements.

pub(crate) mod bounds;
#[cfg(feature = "alloc")]
mod compiled;
mod fixed;
mod methods;

#[cfg(feature = "alloc")]
pub use compiled::CompiledList;
pub use fixed::StaticList;
pub use methods::List;
pub(crate) use methods::Source;

pub(crate) mod private {
    pub use typerec_core::plan::Plan;

    pub use super::fixed::{Listed, Treed};
    pub use crate::exec::HasPlan;
    pub use crate::kernel::InstructionSet;
    pub use crate::solved::Lowered;
}
