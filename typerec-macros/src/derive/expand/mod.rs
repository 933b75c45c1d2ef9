//! The third stage: the impls of the type, and a struct with an impl for each view.

mod advice;
mod byte_order;
mod confirm;
mod from_packed;
mod generics;
mod shape;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Visibility;

use super::parse::{Field, Model, View};
use crate::options::SharedOptions;
use crate::tokens::located_at;
use generics::{depends_on, is_generic, replace_self};

/// The impls of the type, and its views.
pub fn layouts(model: &Model<'_>) -> TokenStream {
    let selected = model.fields().iter().filter(|field| !field.is_skipped);
    let mut output = record_items(model, &bounds(model, selected), &shape::of_record(model));
    output.extend(from_packed::implementation(model, &bounds(model, [].iter())));
    output.extend(byte_order::implementation(model));
    let name = &model.input.ident;
    // A byte order may reach a `pod` field in a nested struct, which only const evaluation sees.
    let may_fail_at = model.options.require_optimal.or(model.byte_order.map(|_| name.span()));
    if let Some(span) = may_fail_at {
        output.extend(evaluation(model, &quote!(#name), span));
    }
    for view in &model.views {
        let roots = view.selectors.iter().filter_map(|selector| model.field(&selector.root));
        output.extend(view_items(model, view, &bounds(model, roots), &shape::of_view(model, view)));
        let has_steps = view.selectors.iter().any(|selector| !selector.steps.is_empty());
        if has_steps || may_fail_at.is_some() {
            output.extend(evaluation(model, &view.name.to_token_stream(), view.name.span()));
        }
    }
    output
}

/// Impls and views that pack nothing. Emitted beside an error, they keep the uses of the type from
/// causing further errors.
pub fn stubs(model: &Model<'_>) -> TokenStream {
    let (private, bounds) = (model.private(), bounds(model, [].iter()));
    let shape = quote!(&#private::Shape::bytes(0));
    let mut output = record_items(model, &bounds, &shape);
    output.extend(from_packed::with_body(model, &bounds, &TokenStream::new()));
    output.extend(model.views.iter().map(|view| view_items(model, view, &bounds, &shape)));
    output
}

fn record_items(model: &Model<'_>, bounds: &TokenStream, shape: &TokenStream) -> TokenStream {
    let (private, record, options) = (model.private(), model.record(), options(model));
    let parameters = model.input.generics.split_for_impl().0;
    quote! {
        #[automatically_derived]
        unsafe impl #parameters #private::Field for #record #bounds {
            const TYPEREC_SHAPE: &'static #private::Shape = #shape;
        }
        #[automatically_derived]
        unsafe impl #parameters #private::Layout<Self> for #record #bounds {
            const TYPEREC_SELECTION: &'static #private::Shape = <Self as #private::Field>::TYPEREC_SHAPE;
            #options
        }
    }
}

fn view_items(
    model: &Model<'_>,
    view: &View,
    bounds: &TokenStream,
    shape: &TokenStream,
) -> TokenStream {
    let (private, record, options) = (model.private(), model.record(), options(model));
    let (declaration, name) = (declaration(model, view), &view.name);
    let parameters = model.input.generics.split_for_impl().0;
    let implementation = quote! {
        #[automatically_derived]
        unsafe impl #parameters #private::Layout<Self> for #name #bounds {
            const TYPEREC_SELECTION: &'static #private::Shape = #shape;
            #options
        }
    };
    let implementation = replace_self(implementation, &record);
    quote!(#declaration #implementation)
}

/// The unit struct of a view.
fn declaration(model: &Model<'_>, view: &View) -> TokenStream {
    let View { attributes, name, .. } = view;
    let visibility = match &view.visibility {
        Visibility::Inherited => &model.input.vis,
        given => given,
    };
    let selectors = Vec::from_iter(view.selectors.iter().map(|selector| format!("`{selector}`")));
    let summary = format!("A view of `{}` that packs {}.", model.input.ident, selectors.join(", "));
    quote! {
        #(#attributes)*
        #[doc = ""]
        #[doc = #summary]
        #[derive(Clone, Copy, Debug)]
        #visibility struct #name;
    }
}

/// The struct's own `where` clause, and a bound for each of `fields` that depends on a parameter.
fn bounds<'a>(model: &Model<'_>, fields: impl Iterator<Item = &'a Field<'a>>) -> TokenStream {
    let (private, generics) = (model.private(), &model.input.generics);
    let own = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let sized = generics.type_params().next().map(|_| quote!(Self: #private::Sized,));
    let types = fields
        .filter(|field| depends_on(field.ty, generics))
        .map(|field| shape::packed_type(model, field));
    quote!(where #(#own,)* #sized #(#types: #private::Field,)*)
}

/// The associated constants for those options that differ from their defaults.
fn options(model: &Model<'_>) -> TokenStream {
    let (krate, options) = (model.options.krate(), model.options.to_expression());
    let mut constants = TokenStream::new();
    if model.options.to_core() != SharedOptions::default().to_core() {
        constants.extend(quote!(const TYPEREC_OPTIONS: #krate::Options = #options;));
    }
    if model.options.require_optimal.is_some() {
        let private = model.private();
        constants.extend(quote!(const TYPEREC_REQUIRES_OPTIMAL: #private::bool = true;));
    }
    constants
}

/// Makes rustc evaluate a layout even if nothing uses it, so that its errors show at once. A
/// generic layout can only be evaluated where it is used with arguments.
fn evaluation(model: &Model<'_>, layout: &TokenStream, span: Span) -> Option<TokenStream> {
    let (private, record) = (model.private_at(span), &model.input.ident);
    (!is_generic(&model.input.generics)).then(|| {
        quote_spanned!(generated_at(span)=> const _: () = #private::evaluate::<#layout, #record>();)
    })
}

impl Model<'_> {
    /// The path of the module that generated code calls into.
    fn private(&self) -> TokenStream {
        let krate = self.options.krate();
        quote!(#krate::__private)
    }

    /// The same path, for a call whose errors should point at `span`.
    fn private_at(&self, span: Span) -> TokenStream {
        located_at(&self.private(), span)
    }

    /// The type that derives, with its parameters.
    fn record(&self) -> TokenStream {
        let (name, (_, parameters, _)) = (&self.input.ident, self.input.generics.split_for_impl());
        quote!(#name #parameters)
    }
}

/// A span that makes errors point at the user's token, while lints still see generated code.
fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}
