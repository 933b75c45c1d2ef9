//! The text notation of trees.

#[cfg(feature = "alloc")]
mod error;
#[cfg(feature = "alloc")]
mod read;
mod write;

#[cfg(feature = "alloc")]
pub use error::ParseTreeError;
