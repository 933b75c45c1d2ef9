//! Code that never runs, but compiles only if the item is what the macro saw.
//!
//! An attribute macro below the derive can rewrite the item after the derive has seen it. The
//! unsafe packers rely on the shape being right, so each function here emits code that makes rustc
//! check one fact. That code stands inside a constant, where rustc also refuses an overloaded
//! `Deref` or `Index`.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Member;
use syn::spanned::Spanned;

use super::generated_at;
use super::generics::depends_on;
use crate::derive::parse::{Field, Model, Selector, Step};

/// The variable that stands for a value of the type. Its name is unusual because hygiene does not
/// hide constants: a user's constant of the same name would turn the binding into a comparison.
fn record_variable() -> Ident {
    Ident::new("typerec_record", Span::mixed_site())
}

fn index_variable() -> Ident {
    Ident::new("typerec_index", Span::mixed_site())
}

/// A field's name, with a span that keeps the user's lints off its uses.
pub fn without_lints(member: &Member) -> Member {
    let mut member = member.clone();
    match &mut member {
        Member::Named(name) => name.set_span(generated_at(name.span())),
        Member::Unnamed(index) => index.span = generated_at(index.span),
    }
    member
}

/// Checks that the item is a struct with exactly these fields, of the types that are written.
pub fn fields(model: &Model<'_>) -> TokenStream {
    let (private, record) = (model.private(), record_variable());
    let members = model.fields().iter().map(|field| without_lints(&field.member));
    // A pattern with exactly one field also matches a union, but a pattern with `..` does not.
    let no_union = (model.fields().len() == 1).then(|| quote!(let Self { .. } = *#record;));
    let types = model.fields().iter().map(|field| {
        let (has_type, refuse_unpackable) = (has_type(field), refuse_unpackable(model, field));
        quote!(#has_type #refuse_unpackable)
    });
    quote! {
        if let #private::Some(#record) = #private::None::<&Self> {
            let Self { #(#members: _),* } = *#record;
            #no_union
            #(#types)*
        }
    }
}

/// Checks that the types of these fields mean the same in the impl of a view as in the struct.
///
/// In that impl `Self` is the view. Each visible `Self` is replaced, but a macro call in a type can
/// expand to another.
pub fn types<'a>(model: &Model<'_>, fields: impl Iterator<Item = &'a Field<'a>>) -> TokenStream {
    let (private, record, types) = (model.private(), record_variable(), fields.map(has_type));
    quote!(if let #private::Some(#record) = #private::None::<&Self> { #(#types)* })
}

fn has_type(Field { member, ty, .. }: &Field<'_>) -> TokenStream {
    let (record, member) = (record_variable(), without_lints(member));
    quote_spanned!(generated_at(ty.span())=> let _: *const #ty = &raw const #record.#member;)
}

/// Reports a generic field that can never be packed, such as a `Vec<T>`, at that field. Otherwise
/// its bound `Vec<T>: Field` would compile, and silently make the impl unusable.
fn refuse_unpackable(model: &Model<'_>, field: &Field<'_>) -> Option<TokenStream> {
    if field.is_skipped || !depends_on(field.ty, &model.input.generics) {
        return None;
    }
    let (private, ty) = (model.private_at(field.ty.span()), field.ty);
    Some(quote_spanned! {generated_at(ty.span())=> {
        use #private::Unknown as _;
        #private::screen(#private::Probe::<#ty>::SUSPECT);
    }})
}

/// Checks that the enum has exactly these variants, and none has fields.
pub fn variants(model: &Model<'_>, variants: &[TokenStream]) -> TokenStream {
    let (private, record) = (model.private(), record_variable());
    quote! {
        if let #private::Some(#record) = #private::None::<&Self> {
            match *#record { #(#variants => {})* }
        }
    }
}

/// Checks that safe code beside the struct could name what each selector picks: every field on the
/// way is visible, and none belongs to a union.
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
    let (mut record, root, index) =
        (record_variable(), without_lints(&selector.root), index_variable());
    let span = root.span();
    record.set_span(record.span().located_at(span));
    let steps = selector.steps.iter().map(|step| match step {
        Step::Field(member) => {
            let member = without_lints(member);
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
