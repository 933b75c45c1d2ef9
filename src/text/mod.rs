//! Trees and lists in text.

pub(crate) mod public {}
