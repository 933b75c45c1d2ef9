//! Checks, times and reports the rows of the packer benchmark.
//!
//! Nothing here depends on typerec, so none of it is rebuilt while a kernel is tuned.

mod buffers;
mod chart;
mod datatype;
mod mpi;
mod report;
mod row;
mod suite;
mod timing;

pub use datatype::{Datatype, Element, Field};
pub use row::{Contender, Role, Row, Run};
pub use suite::Suite;
