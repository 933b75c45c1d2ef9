//! The bridge to the [`mpi`] crate, behind the feature `mpi`.
//!
//! An [`Exchange`] fills the ghost cells of a grid or a mesh from all neighbours at once.
//!
//! For single messages, [`MpiList`] and [`MpiLayout`], both in the prelude, give lists and structs
//! two routes. A [`View`] or a [`ViewMut`] hands MPI a datatype that is built from the tree, and
//! fits any call of the `mpi` crate but reductions and scans. The packed route packs into a
//! [`PackBuffer`] with our kernels, and validates what it receives.
//!
//! ```
//! use mpi::point_to_point::send_receive_into;
//! use mpi::traits::*;
//! use typerec::prelude::*;
//!
//! layout! {
//!     struct EastFace = [for y in 0..4 { 4 * y + 2 }];
//!     struct WestGhosts = [for y in 0..4 { 4 * y }];
//! }
//!
//! let universe = mpi::initialize().unwrap();
//! let world = universe.world();
//! let east = world.process_at_rank((world.rank() + 1) % world.size());
//! let west = world.process_at_rank((world.rank() + world.size() - 1) % world.size());
//!
//! let mut grid: Vec<f64> = (0..16).map(f64::from).collect();
//! let (face, mut ghosts) = EastFace.mpi_views(&WestGhosts, &mut grid)?;
//! send_receive_into(&face, &east, &mut ghosts, &west);
//! assert_eq!(grid[4], 6.0);
//! # Ok::<(), typerec::mpi::Error>(())
//! ```

// The files, from the public methods down to the calls of MPI. Imports run down this list.
//
// - `exchange`: a whole halo exchange, with all neighbours at once.
// - `list`, `record`: the public methods of lists and of structs.
// - `checked_list`: a list that fits its data, from which views and packed messages are made.
// - `view`, `message`: the two routes.
// - `export`, `overlap`: the datatype of a tree, and whether a tree repeats a displacement.
// - `element`, `element_type`, `cache`, `fields`: element types, and the datatypes of structs.
// - `construct`, `library`, `error`: safe wrappers of MPI's constructors, and datatype lifetimes.

/// A doc example in which MPI is running, `world` is its communicator and `me` is this rank.
macro_rules! example {
    ($($line:literal,)*) => {
        concat!(
            "```\n",
            "# use mpi::{point_to_point::send_receive_into, traits::*};\n",
            "# use typerec::{mpi::PackBuffer, prelude::*};\n",
            "# let universe = mpi::initialize().unwrap();\n",
            "# let world = universe.world();\n",
            "# let me = world.this_process();\n",
            $($line, "\n",)*
            "# Ok::<(), typerec::mpi::Error>(())\n",
            "```",
        )
    };
}

mod cache;
mod checked_list;
mod construct;
mod element;
mod element_type;
mod error;
mod exchange;
mod export;
mod fields;
mod library;
mod list;
mod message;
mod overlap;
mod record;
mod view;

pub use element::Element;
pub use error::Error;
pub use exchange::{Exchange, ExchangeBuilder, PendingExchange};
pub use library::Datatype;
pub use list::MpiList;
pub use message::PackBuffer;
pub use record::MpiLayout;
pub use view::{View, ViewMut};

#[cfg(doctest)]
#[doc = include_str!("../../docs/mpi.md")]
struct Manual;
