//! The kinds of input, each of which becomes a tree or a flat list.
//!
//! Nothing here looks for a cheap tree, so nothing here imports [`solve`](crate::solve).
//!
//! | Module | Input | Result |
//! |---|---|---|
//! | [`list`] | The items of a `layout!` | A source tree |
//! | [`shape`] | The fields of a struct | A source tree of byte offsets |
//! | `datatype` | MPI's type constructors | A source tree with an extent |
//! | `index_file` | A text or NumPy file | A flat list |

#[cfg(feature = "alloc")]
pub mod datatype;
#[cfg(feature = "std")]
pub mod index_file;
pub mod list;
pub mod shape;
