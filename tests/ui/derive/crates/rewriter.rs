//! An attribute macro that changes an item after the derive above it has seen it.

use proc_macro::TokenStream;

/// Replaces the item with the one in the attribute.
#[proc_macro_attribute]
pub fn into(replacement: TokenStream, _item: TokenStream) -> TokenStream {
    replacement
}
