//! The macros of `typerec`. Use them through that crate, which documents them.
//!
//! `list` is `layout!`, and `derive` is `#[derive(Layout)]`. Each has three stages, `parse`,
//! `validate` and `expand`. The other modules serve both macros.

mod derive;
mod fragments;
mod list;
mod options;
mod tokens;
mod verbatim;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "rustdoc would append them to those in `typerec`")]
#[proc_macro]
pub fn layout(input: TokenStream) -> TokenStream {
    list::expand(input.into()).into()
}

/// Packs the fields of a struct without padding.
#[proc_macro_derive(Layout, attributes(layout))]
pub fn derive_layout(input: TokenStream) -> TokenStream {
    verbatim::around(input.into(), derive::expand).into()
}
