//! Trees and lists in text.

pub(crate) mod public {
    #[cfg(feature = "alloc")]
    pub use typerec_core::notation::ParseTreeError;
}
