//! `#[derive(Layout)]`, as its users see it.

#[macro_use]
mod oracle;

mod buffers;
mod builds;
mod enums;
mod format;
mod generics;
mod hygiene;
#[cfg(feature = "bytemuck")]
mod pod;
mod structs;
mod trees;
mod validation;
mod views;
