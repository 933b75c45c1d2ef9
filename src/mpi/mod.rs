//! The bridge to the `mpi` crate.

pub(crate) mod prelude {}
