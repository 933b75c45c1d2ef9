//! The text notation of trees, which is the paper's: `vec(3,10,idx(2,<0,4>,con(1)))` stands for `0
//! 4 10 14 20 24`. `Display` writes it, and `FromStr` reads it.

#[cfg(feature = "alloc")]
mod error;
#[cfg(feature = "alloc")]
mod read;
mod write;

#[cfg(feature = "alloc")]
pub use error::ParseTreeError;
