//! What the option `byte_order` adds to the expansion.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Member;

use crate::derive::parse::{ByteOrder, Model};

/// The constant expression of the order that the type names, if any.
fn expression(model: &Model<'_>) -> Option<TokenStream> {
    let private = model.private();
    model.byte_order.map(|order| match order {
        ByteOrder::Big => quote!(#private::ByteOrder::Big),
        ByteOrder::Little => quote!(#private::ByteOrder::Little),
        ByteOrder::Native => quote!(#private::ByteOrder::Native),
    })
}

/// The call that gives a shape the type's order. Its errors point at `span`.
pub fn in_order(model: &Model<'_>, span: Span) -> Option<TokenStream> {
    expression(model).map(|order| quote_spanned!(span=> .in_order(#order)))
}

/// The impl from which the views of other structs learn the type's order.
pub fn implementation(model: &Model<'_>) -> Option<TokenStream> {
    let order = expression(model)?;
    let (private, record) = (model.private(), model.record());
    let (parameters, _, bounds) = model.input.generics.split_for_impl();
    Some(quote! {
        #[automatically_derived]
        impl #parameters #private::NamesOrder for #record #bounds {
            const TYPEREC_BYTE_ORDER: #private::ByteOrder = #order;
        }
    })
}

/// The calls that give a view's member the orders of the structs on its `path`, from the innermost
/// on. `src/record/byte_order.rs` in the crate `typerec` explains the closure.
pub fn along_path(model: &Model<'_>, path: &[Member], span: Span) -> TokenStream {
    let (private, record) =
        (model.private_at(span), Ident::new("typerec_record", Span::mixed_site()));
    let passed = (1..path.len()).rev().map(|len| &path[..len]);
    TokenStream::from_iter(passed.map(|passed| {
        quote_spanned! {span=>
            .within(#private::order_of(|#record: &Self| {
                use #private::NamesNoOrder as _;
                #private::Passed(&raw const #record.#(#passed).*).typerec_order()
            }))
        }
    }))
}
