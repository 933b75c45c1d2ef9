//! Checks, times and reports the rows of the packer benchmark.
//!
//! Nothing here depends on typerec, so none of it is rebuilt while a kernel is tuned. The
//! other benchmarks of speed share [`race`] and [`Ratios`].

mod buffers;
mod chart;
mod datatype;
mod mpi;
mod ratios;
mod report;
mod row;
mod suite;
mod summary;
mod timing;

pub use datatype::{Datatype, Element, Field};
pub use ratios::Ratios;
pub use row::{Contender, ElementSizes, Group, Role, Row, Run, RunTimeList};
pub use suite::Suite;
pub use timing::{Effort, race};
