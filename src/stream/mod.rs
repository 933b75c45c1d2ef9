//! Pieces of the packed stream, runs, and direct copies.
//!
//! All of them read the copy plan and not the tree, so none causes a solve in const evaluation.

mod direct;
#[cfg(feature = "std")]
mod io;
mod list;
mod moves;
mod nest;
mod overlap;
mod pieces;
mod record;
mod runs;

pub(crate) mod public {
    #[cfg(feature = "std")]
    pub use super::io::Plain;
    pub use super::prelude::*;
    pub use super::runs::Run;
}

pub(crate) mod prelude {
    pub use super::list::ListStream;
    pub use super::record::LayoutStream;
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/streams.md")]
struct Manual;
