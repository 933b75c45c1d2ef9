//! The constant expressions that build shapes. In them, `Self` is the type that derives.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Type};

use super::advice::{ShapeSource, shape_source};
use super::generics::{depends_on, is_generic};
use super::{byte_order, confirm, generated_at};
use crate::derive::parse::{Body, Elements, End, Field, Model, Selector, Step, View, name_of};

/// The shape of the struct or the enum itself.
pub fn of_record(model: &Model<'_>) -> TokenStream {
    let (private, in_order) = (model.private(), byte_order::in_order(model, Span::call_site()));
    match &model.body {
        Body::Struct(fields) => {
            let confirmation = confirm::fields(model);
            let selected = fields.iter().filter(|field| !field.is_skipped);
            let members = selected.map(|field| member(model, field, &name_of(&field.member)));
            let skipped = fields.iter().filter(|field| field.is_skipped);
            let beside = beside(model, skipped.map(|field| field.ty.to_token_stream()).collect());
            quote!(&#private::Shape::fields(const { #confirmation &[#(#members),*] }) #beside #in_order)
        }
        Body::Enum(variants) => of_enum(model, variants),
    }
}

fn of_enum(model: &Model<'_>, variants: &[&Ident]) -> TokenStream {
    let (private, name) = (model.private(), model.input.ident.to_string());
    // With braces, the path can't mean an associated constant.
    let variants = Vec::from_iter(variants.iter().map(|&variant| {
        let variant = confirm::without_lints(&variant.clone().into());
        quote!(Self::#variant {})
    }));
    let confirmation = confirm::variants(model, &variants);
    let in_order = byte_order::in_order(model, Span::call_site());
    // The call is sound because it stands in a constant, where reading a byte of padding fails the
    // build. The user's tokens stay outside the `unsafe` block.
    quote!(&{
        let typerec_variants: &[Self] = const { #confirmation &[#(#variants),*] };
        unsafe { #private::enumeration(#name, typerec_variants) }
    } #in_order)
}

/// The shape of a view.
pub fn of_view(model: &Model<'_>, view: &View) -> TokenStream {
    let span = generated_at(view.name.span());
    let (private, confirmation) = (model.private_at(span), confirm::places(model, &view.selectors));
    let members = view.selectors.iter().filter_map(|selector| {
        model.field(&selector.root).map(|root| selection(model, root, selector))
    });
    let is_generic = is_generic(&model.input.generics);
    let is_named = |field: &&Field<'_>| {
        is_generic || view.selectors.iter().any(|selector| selector.root == field.member)
    };
    let types = confirm::types(model, model.fields().iter().filter(is_named));
    // A generic view bounds only the fields that it selects, which may not be enough to know
    // anything of the struct as a whole. So the question about cells is put to each field's type.
    let others = if is_generic {
        model.fields().iter().map(|field| field.ty.to_token_stream()).collect()
    } else {
        vec![quote!(Self)]
    };
    let (beside, in_order) = (beside(model, others), byte_order::in_order(model, span));
    quote_spanned! {span=>
        &#private::Shape::view(const { #confirmation #types &[#(#members),*] }) #beside #in_order
    }
}

/// A call that tells a shape whether `types`, which hold its unselected bytes, are known to have no
/// `UnsafeCell`. Only then may a vector kernel load the bytes between the selected fields.
fn beside(model: &Model<'_>, types: Vec<TokenStream>) -> Option<TokenStream> {
    let private = model.private();
    (!types.is_empty()).then(|| {
        quote!(.beside({
            use #private::Unknown as _;
            #((#private::Probe::<#types>::IS_COPY | #private::Probe::<#types>::IS_INERT))&*
        }))
    })
}

/// The type whose `Field` impl describes a field.
pub fn packed_type(model: &Model<'_>, field: &Field<'_>) -> TokenStream {
    if field.is_pod { as_pod(model, field.ty) } else { field.ty.to_token_stream() }
}

/// Wraps a type in `AsPod`. For an array it wraps the element, so that views can still index the
/// array.
fn as_pod(model: &Model<'_>, ty: &Type) -> TokenStream {
    let span = generated_at(ty.span());
    match ty {
        Type::Group(group) => as_pod(model, &group.elem),
        Type::Paren(parenthesized) => as_pod(model, &parenthesized.elem),
        Type::Array(array) => {
            let (element, len) = (as_pod(model, &array.elem), &array.len);
            quote_spanned!(span=> [#element; #len])
        }
        _ => {
            let private = model.private_at(span);
            quote_spanned!(span=> #private::AsPod<#ty>)
        }
    }
}

fn member(model: &Model<'_>, field: &Field<'_>, name: &str) -> TokenStream {
    let (private, ty) = (model.private(), packed_type(model, field));
    let member = confirm::without_lints(&field.member);
    let ShapeSource { trait_name, constant } = shape_source(field);
    let shape = quote!(<#ty as #private::#trait_name>::#constant);
    quote!(#private::Member::new(#name, #private::offset_of!(Self, #member), #shape))
}

/// The member that a selector picks.
///
/// The leading field names, as in `body.position`, go to `offset_of!`, so they can pass through
/// structs that do not derive `Layout`. From the first index on, const evaluation looks the steps
/// up in the shape of the type that was reached. It does so for all steps below a generic field,
/// because the impl could not name the inner type in a bound.
fn selection(model: &Model<'_>, root: &Field<'_>, selector: &Selector) -> TokenStream {
    let span = generated_at(selector.root.span());
    let (private, name) = (model.private_at(span), selector.to_string());
    let (mut path, mut steps) =
        (vec![confirm::without_lints(&selector.root)], selector.steps.as_slice());
    if !depends_on(root.ty, &model.input.generics) {
        while let [Step::Field(member), rest @ ..] = steps {
            path.push(confirm::without_lints(member));
            steps = rest;
        }
    }
    let mut picked = if path.len() == 1 {
        member(model, root, &name)
    } else {
        let pointer = confirm::pointer_to(model, &path, span);
        quote_spanned! {span=>
            #private::nested_member(#name, #private::offset_of!(Self, #(#path).*), #pointer)
        }
    };
    if !steps.is_empty() {
        let steps = steps.iter().map(|each| step(&private, each));
        picked = quote_spanned!(span=> #private::Member::narrow(#picked, const { &[#(#steps),*] }));
    }
    picked.extend(byte_order::along_path(model, &path, span));
    picked
}

fn step(private: &TokenStream, step: &Step) -> TokenStream {
    let Elements { start, end, .. } = match step {
        Step::Elements(elements) => elements,
        Step::Field(member) => {
            let name = name_of(member);
            return quote!(#private::Step::Field(#name));
        }
    };
    let start = if start.is_empty() { quote!(0) } else { start.clone() };
    match end {
        End::Single => quote!(#private::Step::index(#start)),
        End::Open => quote!(#private::Step::Range(#start, #private::None)),
        End::Before(end) => quote!(#private::Step::Range(#start, #private::Some(#end))),
        End::Through(last) => quote!(#private::Step::through(#start, #last)),
    }
}
