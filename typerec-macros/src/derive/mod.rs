//! The derive macro: tokens to a model, and the model to shapes.
//!
//! The macro sees no type, size or offset. It only writes down which fields to ask rustc about.

mod confirm;
mod expand;
mod generics;
mod model;
mod selector;
mod shape;
mod view;

use proc_macro2::{Span, TokenStream};
use syn::DeriveInput;

use crate::fragments;
use model::Model;

pub fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(fragments::parenthesize(input)) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Vec::new();
    let model = Model::read(&input, &mut errors);
    if errors.is_empty() {
        return expand::layouts(&model);
    }
    let mut output = expand::stubs(&model);
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output
}

/// A span that makes errors point at the user's token, while lints still see generated code.
fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}
