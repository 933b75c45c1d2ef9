//! Packing by a list of displacements.

pub(crate) mod public {}

pub(crate) mod prelude {}

pub(crate) mod private {}
