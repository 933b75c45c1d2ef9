//! Packing the fields of structs.

pub(crate) mod public {}

pub(crate) mod prelude {}

pub(crate) mod private {}
