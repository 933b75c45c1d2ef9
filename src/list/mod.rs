//! Packing by a list of displacements.

pub(crate) mod bounds;
#[cfg(feature = "alloc")]
mod compiled;
#[cfg(feature = "alloc")]
mod constructors;
mod deferred;
mod fixed;
#[cfg(feature = "std")]
mod lazy_tree;
mod methods;
#[cfg(feature = "ndarray")]
mod ndarray;
#[cfg(feature = "alloc")]
pub mod run_time;
mod source;
mod visitors;

pub use fixed::StaticList;
pub use methods::List;
#[cfg(feature = "mpi")]
pub(crate) use source::CacheSlot;
pub(crate) use source::Source;
#[cfg(feature = "alloc")]
pub use {compiled::CompiledList, constructors::Integer};

pub(crate) mod private {
    pub use typerec_core::plan::Plan;

    #[cfg(feature = "alloc")]
    pub use super::run_time;
    pub use crate::exec::HasPlan;
    pub use crate::kernel::InstructionSet;
}
