//! Packs non-contiguous data with code generated at compile time.
//!
//! ```
//! use typerec::prelude::*;
//!
//! let column = layout![0, 4, 8, 12];
//! let matrix: Vec<u32> = (0..16).collect();
//! assert_eq!(column.pack_to_vec(&matrix)?, [0, 4, 8, 12]);
//! assert_eq!(column.tree().to_string(), "vec(4,4,con(1))");
//! # Ok::<(), typerec::Error>(())
//! ```
//!
//! | To pack | Write | Methods |
//! |---|---|---|
//! | Elements of a slice | [`layout!`] | [`List`], [`StaticList`], [`ListStream`] |
//! | Fields of structs | [`#[derive(Layout)]`](macro@Layout) | [`Layout`](trait@Layout), [`LayoutStream`] |
//! | A list known only at run time | [`reconstruct`], then [`CompiledList`] | [`List`], [`ListStream`] |
//! | An existing MPI datatype | [`Datatype`], then [`normalize`] and [`CompiledList`] | The same |
//!
//! The features are `std` (the default), `alloc`, `bytemuck` and `mpi`. Both macros work with none.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod described;
mod engine;
mod error;
mod list;
#[cfg(feature = "mpi")]
pub mod mpi;
mod record;
mod solved;
mod staged;
mod stream;
mod text;

pub use error::Error;
pub use typerec_core::cost::CostModel;
pub use typerec_core::error::TreeError;
pub use typerec_core::options::Options;
#[cfg(feature = "alloc")]
pub use typerec_core::solve::{Solution, normalize, reconstruct};
#[cfg(feature = "alloc")]
pub use typerec_core::tree::fold::Dag;
pub use typerec_core::tree::{Flatten, Tree};
#[allow(unused_imports)]
pub use {
    described::public::*, list::public::*, record::public::*, stream::public::*, text::public::*,
};

/// Both macros, and the traits behind the methods of what they make.
#[allow(unused_imports)]
pub mod prelude {
    #[cfg(feature = "mpi")]
    pub use crate::mpi::prelude::*;
    pub use crate::{
        described::prelude::*, list::prelude::*, record::prelude::*, stream::prelude::*,
    };
}

/// What generated code calls. None of it is supported for other use.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod __private {
    pub use typerec_core::tree::from_words as tree_from_words;

    pub use crate::solved::{Sketched, Solved};
    pub use crate::{described::private::*, list::private::*, record::private::*};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
