//! Ranges of the packed stream, runs, and direct copies.
//!
//! All of them read the copy plan and not the tree, so none causes a solve in const evaluation.

mod blocks;
mod common_loops;
mod direct;
#[cfg(feature = "std")]
mod io;
mod list;
mod overlap;
mod ranges;
mod record;
mod runs;

#[cfg(feature = "mpi")]
pub(crate) use direct::copies_without_dry_run;
#[cfg(feature = "std")]
pub use io::Plain;
pub use list::ListStream;
pub use record::LayoutStream;
pub use runs::Run;
