//! Pieces of the packed stream, runs, and direct copies.

pub(crate) mod public {}

pub(crate) mod prelude {}
