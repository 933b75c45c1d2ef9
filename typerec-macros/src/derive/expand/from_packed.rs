//! The impl of `FromPacked`, which gives the skipped fields of a new value their defaults.
//!
//! `src/record/from_packed.rs` in the crate `typerec` shows an example, and explains its bound.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::confirm::without_lints;
use crate::derive::parse::{Body, Field, Model};

/// The impl for the type that derives. An enum without variants has no values, and gets none.
pub fn implementation(model: &Model<'_>, bounds: &TokenStream) -> Option<TokenStream> {
    if matches!(&model.body, Body::Enum(variants) if variants.is_empty()) {
        return None;
    }
    // A `pod` field is all bytes, so unpacking completes it.
    let fields = Vec::from_iter(model.fields().iter().filter(|f| f.is_skipped || !f.is_pod));
    if fields.is_empty() {
        return Some(with_body(model, bounds, &TokenStream::new()));
    }
    let (private, record) = (model.private(), Ident::new("typerec_record", Span::mixed_site()));
    let types = pairs(&fields, &|field| {
        let ty = field.ty;
        if field.is_skipped { quote!(#private::Skipped<#ty>) } else { quote!(*mut #ty) }
    });
    let pointers = pairs(&fields, &|field| {
        let member = without_lints(&field.member);
        let pointer = quote!(&raw mut (*#record).#member);
        if field.is_skipped { quote!(#private::Skipped(#pointer)) } else { pointer }
    });
    let bounds = quote!(#bounds for<'typerec> #types: #private::Fields);
    // The block is sound because the caller vouches for the struct, and so for each field.
    let body = quote! {
        #[inline]
        unsafe fn typerec_complete(#record: *mut Self) {
            unsafe { #private::Fields::complete(&#pointers) }
        }
    };
    Some(with_body(model, &bounds, &body))
}

/// The impl with this `where` clause and these items.
pub fn with_body(model: &Model<'_>, bounds: &TokenStream, body: &TokenStream) -> TokenStream {
    let (private, record) = (model.private(), model.record());
    let parameters = model.input.generics.split_for_impl().0;
    quote! {
        #[automatically_derived]
        #[doc(hidden)]
        unsafe impl #parameters #private::FromPacked for #record #bounds { #body }
    }
}

/// Joins one or more fields into nested pairs. The tree is balanced, so that a struct of many
/// fields stays within rustc's recursion limit.
fn pairs(fields: &[&Field<'_>], leaf: &dyn Fn(&Field<'_>) -> TokenStream) -> TokenStream {
    if let [field] = fields {
        return leaf(field);
    }
    let (first, second) = fields.split_at(fields.len() / 2);
    let (first, second) = (pairs(first, leaf), pairs(second, leaf));
    quote!((#first, #second))
}
