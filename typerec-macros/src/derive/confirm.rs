//! Code that never runs, but compiles only if the item is what the macro saw.
//!
//! An attribute macro below the derive can rewrite the item, and the packers trust its shape. The
//! code stands inside a constant, where rustc also refuses an overloaded `Deref` or `Index`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Member;
use syn::spanned::Spanned;

use super::generated_at;
use super::generics::depends_on;
use super::model::{Field, Model};
use super::selector::{Selector, Step};

/// The variable that stands for a record. A constant of this name would take its place in a pattern.
fn record_variable() -> Ident {
    Ident::new("typerec_record", Span::mixed_site())
}

fn index_variable() -> Ident {
    Ident::new("typerec_index", Span::mixed_site())
}

/// A field's name, with a span that keeps the user's lints off its uses.
pub fn quiet(member: &Member) -> Member {
    let mut member = member.clone();
    match &mut member {
        Member::Named(name) => name.set_span(generated_at(name.span())),
        Member::Unnamed(index) => index.span = generated_at(index.span),
    }
    member
}

/// The item is a struct with exactly these fields, of the types that are written.
pub fn fields(model: &Model<'_>) -> TokenStream {
    let (private, record) = (model.private(), record_variable());
    let members = model.fields().iter().map(|field| quiet(&field.member));
    // Only with one field could the pattern also match a union.
    let no_union = (model.fields().len() == 1).then(|| quote!(let Self { .. } = *#record;));
    let types = model.fields().iter().map(|field| {
        let (has_type, screening) = (has_type(field), screening(model, field));
        quote!(#has_type #screening)
    });
    quote! {
        if let #private::Some(#record) = #private::None::<&Self> {
            let Self { #(#members: _),* } = *#record;
            #no_union
            #(#types)*
        }
    }
}

/// These fields have the types that are written, as those read in a view's impl. There `Self` is the
/// view, and a macro call in a type can hide a `Self`.
pub fn types<'a>(model: &Model<'_>, fields: impl Iterator<Item = &'a Field<'a>>) -> TokenStream {
    let (private, record, types) = (model.private(), record_variable(), fields.map(has_type));
    quote!(if let #private::Some(#record) = #private::None::<&Self> { #(#types)* })
}

fn has_type(Field { member, ty, .. }: &Field<'_>) -> TokenStream {
    let (record, member) = (record_variable(), quiet(member));
    quote_spanned!(generated_at(ty.span())=> let _: *const #ty = &raw const #record.#member;)
}

/// A bound such as `Vec<T>: Field` only makes the impl unusable, so this refuses it at the field.
fn screening(model: &Model<'_>, field: &Field<'_>) -> Option<TokenStream> {
    if field.is_skipped || !depends_on(field.ty, &model.input.generics) {
        return None;
    }
    let (private, ty) = (model.private_at(field.ty.span()), field.ty);
    Some(quote_spanned! {generated_at(ty.span())=> {
        use #private::Unknown as _;
        #private::screen(#private::Probe::<#ty>::SUSPECT);
    }})
}

/// The enum has exactly these variants, and none has fields.
pub fn variants(model: &Model<'_>, variants: &[TokenStream]) -> TokenStream {
    let (private, record) = (model.private(), record_variable());
    quote! {
        if let #private::Some(#record) = #private::None::<&Self> {
            match *#record { #(#variants => {})* }
        }
    }
}

/// Safe code here could name each of these places: every field is visible, and none is a union's.
pub fn places(model: &Model<'_>, selectors: &[Selector]) -> Option<TokenStream> {
    let (private, record, index) = (model.private(), record_variable(), index_variable());
    let names_a_field =
        |selector: &&Selector| selector.steps.iter().any(|step| matches!(step, Step::Field(_)));
    let places = Vec::from_iter(selectors.iter().filter(names_a_field).map(place));
    (!places.is_empty()).then(|| {
        quote! {
            if let #private::Some((#record, #index)) = #private::None::<(&Self, #private::usize)> {
                #(let _ = #places;)*
            }
        }
    })
}

/// The place of one of the elements that a selector picks.
fn place(selector: &Selector) -> TokenStream {
    let (mut record, root, index) = (record_variable(), quiet(&selector.root), index_variable());
    let span = root.span();
    record.set_span(record.span().located_at(span));
    let steps = selector.steps.iter().map(|step| match step {
        Step::Field(member) => {
            let member = quiet(member);
            quote_spanned!(span=> .#member)
        }
        Step::Elements(elements) => quote_spanned!(generated_at(elements.span)=> [#index]),
    });
    quote_spanned!(span=> #record.#root #(#steps)*)
}

/// A null pointer of the type of the place that `path` leads to.
pub fn pointer_to(model: &Model<'_>, path: &[Member], span: Span) -> TokenStream {
    let (private, record) = (model.private(), record_variable());
    quote_spanned! {span=>
        match #private::None::<&Self> {
            #private::Some(#record) => &raw const #record.#(#path).*,
            #private::None => #private::null(),
        }
    }
}
