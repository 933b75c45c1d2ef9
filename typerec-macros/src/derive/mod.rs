//! `#[derive(Layout)]`, in three stages.
//!
//! 1. [`parse`] reads the item and its attributes into a model.
//! 2. [`validate`] finds the errors that need no types to see.
//! 3. [`mod@expand`] emits the impls.
//!
//! A macro sees no type, size or offset. So the impls hold constant expressions, with `offset_of!`
//! for each field, from which const evaluation builds a `Shape`: a description of where the fields
//! lie.

mod expand;
mod parse;
mod validate;

use proc_macro2::TokenStream;
use syn::DeriveInput;

use crate::fragments;
use parse::Model;

pub fn expand(input: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(fragments::parenthesize(input)) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Vec::new();
    let mut model = Model::read(&input, &mut errors);
    validate::model(&mut model, &mut errors);
    if errors.is_empty() {
        return expand::layouts(&model);
    }
    let mut output = expand::stubs(&model);
    output.extend(errors.into_iter().map(syn::Error::into_compile_error));
    output
}
