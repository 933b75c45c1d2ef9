//! Lists that are evaluated from constants.

pub(crate) mod public {}

pub(crate) mod prelude {}

pub(crate) mod private {}
