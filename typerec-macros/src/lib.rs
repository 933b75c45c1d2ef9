//! The macros of `typerec`. Use them through that crate, which documents them.

mod derive;
mod list;
mod options;

use proc_macro::TokenStream;

/// Turns a list of displacements into a layout with a static tree and generated packers.
#[proc_macro]
pub fn layout(input: TokenStream) -> TokenStream {
    list::expand(input.into()).into()
}

/// Packs the fields of a struct without padding.
#[proc_macro_derive(Layout, attributes(layout))]
pub fn derive_layout(input: TokenStream) -> TokenStream {
    derive::expand(input.into()).into()
}
