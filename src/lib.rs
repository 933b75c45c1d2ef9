//! Packs non-contiguous data with code generated at compile time.
//!
//! [`layout!`] selects elements of a slice:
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
//! [`#[derive(Layout)]`](macro@Layout) selects fields of a struct, and leaves out its padding:
//!
//! ```
//! use typerec::prelude::*;
//!
//! #[derive(Layout, Default)]
//! struct Particle {
//!     position: [f64; 3],
//!     species: u8,
//!     #[layout(skip)]
//!     neighbours: Vec<u32>,
//! }
//!
//! let mut bytes = [0; Particle::PACKED_SIZE];
//! Particle { species: 7, ..Particle::default() }.pack(&mut bytes)?;
//!
//! let mut copy = Particle::default();
//! copy.unpack(&bytes)?;
//! assert_eq!((bytes.len(), copy.species), (25, 7));
//! # Ok::<(), typerec::Error>(())
//! ```
//!
//! | To pack | Write | Methods |
//! |---|---|---|
//! | Elements of a slice | [`layout!`] | [`List`], [`StaticList`], [`ListStream`] |
//! | Fields of structs | [`#[derive(Layout)]`](macro@Layout) | [`Layout`](trait@Layout), [`LayoutStream`] |
//! | A list known only at run time | [`dyn_layout!`], [`CompiledList::from_indices`] | [`List`], [`ListStream`] |
//! | An existing MPI datatype | [`Datatype`], then [`normalize`] and [`CompiledList`] | The same |
//!
//! The features are `std` (the default), `alloc`, `bytemuck`, `ndarray` and `mpi`. `layout!` and
//! the derive work with none.
//!
//! # The manual
//!
//! The pages of the two macros are their reference, and [`limits`] says what is proved, refused and
//! stable. The guide, the measurements and the proofs are in the `docs` folder of the source.

#![no_std]
// The docs also link to items that need an allocator or `std`.
#![cfg_attr(not(feature = "std"), allow(rustdoc::broken_intra_doc_links))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Each folder imports only from those before it in this order: `error`, `kernel`, `exec`,
// `const_eval`, `list`, `record`, `stream`, `mpi`.
mod const_eval;
mod error;
mod exec;
mod kernel;
mod list;
#[cfg(feature = "mpi")]
pub mod mpi;
mod record;
mod stream;

pub use error::Error;
pub use list::{List, StaticList};
pub use record::{FromPacked, Layout};
pub use stream::{LayoutStream, ListStream, Run};
pub use typerec_core::cost::CostModel;
pub use typerec_core::error::TreeError;
pub use typerec_core::options::Options;
pub use typerec_core::tree::view::{Entries, Node, Subtree};
pub use typerec_core::tree::{Flatten, Tree};
// The included pages link to other files by reference. Markdown uses the first definition of a
// reference, so those that stand before a page redirect its links to rustdoc's own pages.
/// [formats]: limits#formats
/// [limits]: limits#structs
/// [proved]: limits#what-is-proved-optimal
/// [options]: layout!#options
///
#[doc = include_str!("../docs/derive.md")]
pub use typerec_macros::Layout;
/// Turns a list of displacements into a layout with a static tree and generated packers.
///
/// [limits]: limits#lists-in-macros
/// [proved]: limits#what-is-proved-optimal
/// [index file]: read_indices
/// [notation]: Tree
///
#[doc = include_str!("../docs/lists.md")]
pub use typerec_macros::layout;
#[cfg(feature = "alloc")]
pub use {
    error::Message,
    list::{CompiledList, Integer},
    typerec_core::input::datatype::{Datatype, DatatypeError, Distribution, Order},
    typerec_core::notation::ParseTreeError,
    typerec_core::solve::{Solution, normalize, reconstruct},
    typerec_core::tree::fold::Dag,
};
#[cfg(feature = "std")]
pub use {
    stream::Plain,
    typerec_core::input::index_file::{IndexFileError, read_indices, read_indices_from},
};

/// The macros, and the traits behind the methods of what they make.
pub mod prelude {
    #[cfg(feature = "alloc")]
    #[doc(no_inline)]
    pub use crate::dyn_layout;
    #[cfg(feature = "mpi")]
    #[doc(no_inline)]
    pub use crate::mpi::{MpiLayout, MpiList};
    #[doc(no_inline)]
    pub use crate::{Layout, LayoutStream, List, ListStream, StaticList, layout};
}

/// What is proved, what is refused, and what stays stable. This module holds only documentation.
///
/// [measured]: crate#the-manual
/// [nests]: crate#the-manual
/// [runs]: crate#the-manual
/// [triangles]: crate#the-manual
/// [agreement]: crate#the-manual
/// [notation]: Tree
///
#[doc = include_str!("../docs/limits.md")]
#[cfg(doc)]
pub mod limits {}

/// What generated code calls. None of it is supported for other use.
#[doc(hidden)]
pub mod __private {
    pub use typerec_core::tree::from_words as tree_from_words;

    pub use crate::{const_eval::private::*, list::private::*, record::private::*};
}

/// The pages whose examples run as tests, besides the two that document the macros.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/guide.md")]
    struct Guide;
    #[doc = include_str!("../docs/streams.md")]
    struct Streams;
    #[doc = include_str!("../docs/trees.md")]
    struct Trees;
}
