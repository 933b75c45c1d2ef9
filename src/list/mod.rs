//! Packing by a list of displacements.

pub(crate) mod bounds;
#[cfg(feature = "alloc")]
mod compiled;
mod fixed;
mod methods;

pub(crate) use methods::Source;

pub(crate) mod public {
    #[cfg(feature = "alloc")]
    pub use super::compiled::CompiledList;
    pub use super::fixed::StaticList;
    pub use super::methods::List;
}

pub(crate) mod prelude {
    pub use super::fixed::StaticList;
    pub use super::methods::List;
}

pub(crate) mod private {
    pub use typerec_core::plan::Plan;

    pub use super::fixed::{Listed, Treed};
    pub use crate::engine::{InstructionSet, Lowered, Planned};
}
