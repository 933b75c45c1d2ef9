//! The second stage: the errors that can be found without knowing any type.
//!
//! rustc finds the others, such as a field that can't be packed, when it compiles the expansion.

use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Error, Meta, Token};

use super::parse::{ByteOrder, Model, Selector, View, name_of, read_options};

/// Adds the errors of `model` to `errors`.
pub fn model(model: &mut Model<'_>, errors: &mut Vec<Error>) {
    match &model.input.data {
        Data::Struct(_) => {}
        Data::Enum(data) => check_enum(model.input, data, errors),
        Data::Union(data) => {
            let message =
                "a union can't derive `Layout`: nothing says which of its bytes are in use";
            errors.push(Error::new(data.union_token.span, message));
        }
    }
    check_pod_fields(model, errors);
    check_views(model, errors);
}

/// Refuses a `pod` field under a byte order. Const evaluation finds those in nested structs, and
/// those that only a view selects.
fn check_pod_fields(model: &Model<'_>, errors: &mut Vec<Error>) {
    if model.byte_order.is_none_or(|order| order == ByteOrder::Native) {
        return;
    }
    for field in model.fields().iter().filter(|field| field.is_pod && !field.is_skipped) {
        let message = "`byte_order` can't apply to a `pod` field, whose numbers have no known width; \
                       skip the field, or pack it in a nested struct with `byte_order = \"native\"`";
        errors.push(Error::new_spanned(field.ty, message));
    }
}

fn check_enum(input: &DeriveInput, data: &DataEnum, errors: &mut Vec<Error>) {
    if let Some(variant) = data.variants.iter().find(|variant| !variant.fields.is_empty()) {
        let message = format!(
            "only an enum without fields can derive `Layout`, and `{}` has some; \
             keep the data in a struct, beside a fieldless enum",
            variant.ident
        );
        errors.push(Error::new_spanned(&variant.fields, message));
    }
    for variant in &data.variants {
        read_options(&variant.attrs, errors, |meta| Err(meta.error("a variant takes no options")));
    }
    let reprs = input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let hints = reprs.filter_map(|repr| {
        repr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()
    });
    for align in hints.flatten().filter(|hint| hint.path().is_ident("align")) {
        let message = "an enum with `repr(align)` may hold padding, so it can't derive `Layout`; \
                       align a struct around it instead";
        errors.push(Error::new(align.path().span(), message));
    }
}

/// Also removes each view whose name is taken, so that its stub causes no second error.
fn check_views(model: &mut Model<'_>, errors: &mut Vec<Error>) {
    for view in std::mem::take(&mut model.views) {
        let name = &view.name;
        if *name == model.input.ident || model.views.iter().any(|other| other.name == *name) {
            let message = format!("`{name}` is taken; each view needs a name of its own");
            errors.push(Error::new(name.span(), message));
            continue;
        }
        match model.input.data {
            Data::Struct(_) => check_selectors(model, &view, errors),
            _ => errors.push(Error::new(name.span(), "only a struct can have views")),
        }
        model.views.push(view);
    }
}

fn check_selectors(model: &Model<'_>, view: &View, errors: &mut Vec<Error>) {
    for (i, selector) in view.selectors.iter().enumerate() {
        let earlier = view.selectors[..i].iter().find(|other| other.always_overlaps(selector));
        let message = if model.field(&selector.root).is_none() {
            unknown_field(model, selector)
        } else if let Some(earlier) = earlier {
            format!("`{selector}` overlaps `{earlier}`; a view selects each field at most once")
        } else {
            continue;
        };
        errors.push(Error::new(selector.root.span(), message));
    }
}

fn unknown_field(model: &Model<'_>, selector: &Selector) -> String {
    let missing = format!("`{}` has no field `{}`", model.input.ident, name_of(&selector.root));
    let names: Vec<_> =
        model.fields().iter().map(|field| format!("`{}`", name_of(&field.member))).collect();
    if names.is_empty() { missing } else { format!("{missing}; it has {}", names.join(", ")) }
}
