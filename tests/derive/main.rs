//! `#[derive(Layout)]`, as its users see it.

#[macro_use]
mod oracle;

mod buffers;
#[cfg(not(emulated))]
mod builds;
mod byte_order;
mod enums;
mod format;
#[cfg(not(emulated))]
mod fragments;
mod generics;
mod hygiene;
mod new_values;
#[cfg(feature = "bytemuck")]
mod pod;
mod structs;
#[cfg(not(emulated))]
#[path = "../support/mod.rs"]
mod support;
#[cfg(not(emulated))]
mod trees;
mod validation;
mod views;
