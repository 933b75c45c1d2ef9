//! Trees and lists from outside the macros: text, index files and MPI's constructors.

pub(crate) mod public {
    #[cfg(feature = "alloc")]
    pub use typerec_core::datatype::{Datatype, DatatypeError, Order};
    #[cfg(feature = "std")]
    pub use typerec_core::index_file::{IndexFileError, read_indices, read_indices_from};
    #[cfg(feature = "alloc")]
    pub use typerec_core::notation::ParseTreeError;
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/trees.md")]
struct Manual;
