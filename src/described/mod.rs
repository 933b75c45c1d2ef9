//! Lists that are evaluated from constants, and what else the code from `layout!` calls.

mod deferred;
mod integer;
mod listing;
mod mistake;
mod stage;
mod typed;
mod words;

pub(crate) mod private {
    pub use super::deferred::Deferred;
    pub use super::integer::{Lifted, Scalar, Table, entries, integer, lifted, probe};
    pub use super::listing::{Listing, vocabulary};
    pub use super::stage::Stage;
    pub use super::typed::{Anonymous, Checked, Described};
    pub use super::words::from_little_endian;
}
