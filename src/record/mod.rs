//! Packing the fields of structs.
//!
//! The derive implements [`Layout`] with the shape of the selected fields, which it builds from
//! their `Field` impls. `Selected` turns that shape into a tree, a copy plan and validation, which
//! the methods of [`Layout`] run.
//!
//! | Files | Job |
//! |---|---|
//! | `layout`, `selected`, `picks` | The public methods, and the checked copies behind them |
//! | `field`, `pod`, `probe`, `advice` | Which types can be fields, and the errors for the others |
//! | `from_packed`, `new_values` | Making new structs, with defaults in their skipped fields |
//! | `byte_order`, `native` | The orders on the path of a view, and MPI's native order |
//! | `straight_line` | Copying one struct number by number |

mod advice;
mod byte_order;
mod field;
mod from_packed;
mod layout;
#[cfg(feature = "mpi")]
pub(crate) mod native;
mod new_values;
mod picks;
mod pod;
mod probe;
mod selected;
mod straight_line;

#[cfg(feature = "mpi")]
pub(crate) use field::Field;
pub use from_packed::FromPacked;
pub use layout::Layout;
pub(crate) use selected::Selected;

pub(crate) mod private {
    pub use core::marker::Sized;
    pub use core::mem::offset_of;
    pub use core::option::Option::{None, Some};
    pub use core::primitive::{bool, usize};
    pub use core::ptr::null;

    pub use typerec_core::input::shape::{ByteOrder, Member, Shape, Step};

    pub use super::advice::{Packable, PlainData};
    pub use super::byte_order::{NamesNoOrder, NamesOrder, Passed, order_of};
    pub use super::field::{Field, enumeration, nested_member};
    pub use super::from_packed::{Fields, FromPacked, Skipped};
    pub use super::layout::Layout;
    pub use super::pod::AsPod;
    pub use super::probe::{Probe, Unknown, screen};
    pub use super::selected::evaluate;
}
