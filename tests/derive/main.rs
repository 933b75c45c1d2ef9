//! `#[derive(Layout)]`, as its users see it.

#[macro_use]
mod oracle;

mod buffers;
mod builds;
mod enums;
mod format;
mod fragments;
mod generics;
mod hygiene;
#[cfg(feature = "bytemuck")]
mod pod;
mod structs;
#[path = "../support/mod.rs"]
mod support;
mod trees;
mod validation;
mod views;
