//! Emitting the `i64` words of a tree, a plan or a table as static data.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Above this many words, one byte string is quicker to compile than an array.
const MAX_ARRAY: usize = 64;

/// An expression of the type `&'static [i64]`.
pub fn static_words(words: &[i64], krate: &TokenStream) -> TokenStream {
    let len = words.len();
    if len <= MAX_ARRAY {
        return quote!(&[#(#words),*]);
    }
    let mut bytes = Vec::with_capacity(8 * len);
    words.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
    let (size, bytes) = (bytes.len(), Literal::byte_string(&bytes));
    quote!(const { &#krate::__private::from_little_endian::<#size, #len>(#bytes) })
}
