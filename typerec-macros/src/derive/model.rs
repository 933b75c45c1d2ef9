//! What the derive was given, with its attributes read and checked.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{
    Attribute, Data, DataEnum, DeriveInput, Error, Ident, Member, Meta, Result, Token, Type,
};

use super::view::View;
use crate::options::{self, SharedOptions};

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub options: SharedOptions,
    pub body: Body<'a>,
    pub views: Vec<View>,
}

pub enum Body<'a> {
    Struct(Vec<Field<'a>>),
    Enum(Vec<&'a Ident>),
}

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    /// Left out of the struct's own layout. A view may still name it.
    pub is_skipped: bool,
    /// Packed as the bytes of a `bytemuck::Pod`.
    pub is_pod: bool,
}

impl<'a> Model<'a> {
    /// Reads as much as it can, and adds every mistake to `errors`.
    pub fn read(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Self {
        let (mut options, mut views) = (SharedOptions::default(), Vec::new());
        read_options(&input.attrs, errors, |meta| {
            if meta.path.is_ident("view") {
                View::read(&meta, &mut views)
            } else if options.parse(&meta)? {
                Ok(())
            } else if meta.path.is_ident("skip") || meta.path.is_ident("pod") {
                Err(meta.error("this option goes on a field"))
            } else {
                Err(options::unknown(&meta, "`view(...)`, "))
            }
        });
        let body = read_body(input, errors);
        let mut model = Self { input, options, body, views };
        model.check_views(errors);
        model
    }

    /// The path of what generated code calls.
    pub fn private(&self) -> TokenStream {
        let krate = self.options.krate();
        quote!(#krate::__private)
    }

    /// The same path, for a call whose errors should point at `span`.
    pub fn private_at(&self, span: Span) -> TokenStream {
        let relocate = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.private().into_iter().map(relocate).collect()
    }

    /// The type that derives, with its parameters.
    pub fn record(&self) -> TokenStream {
        let (name, (_, parameters, _)) = (&self.input.ident, self.input.generics.split_for_impl());
        quote!(#name #parameters)
    }

    pub fn fields(&self) -> &[Field<'a>] {
        match &self.body {
            Body::Struct(fields) => fields,
            Body::Enum(_) => &[],
        }
    }

    pub fn field(&self, member: &Member) -> Option<&Field<'a>> {
        self.fields().iter().find(|field| name_of(&field.member) == name_of(member))
    }

    /// Also drops the views whose name is taken, so that the stubs do not clash.
    fn check_views(&mut self, errors: &mut Vec<Error>) {
        for view in std::mem::take(&mut self.views) {
            let name = &view.name;
            if *name == self.input.ident || self.views.iter().any(|other| other.name == *name) {
                let message = format!("`{name}` is taken; each view needs a name of its own");
                errors.push(Error::new(name.span(), message));
                continue;
            }
            match self.input.data {
                Data::Struct(_) => view.check(self, errors),
                _ => errors.push(Error::new(name.span(), "only a struct can have views")),
            }
            self.views.push(view);
        }
    }
}

/// A field's name without any `r#`.
pub fn name_of(member: &Member) -> String {
    match member {
        Member::Named(name) => syn::ext::IdentExt::unraw(name).to_string(),
        Member::Unnamed(index) => index.index.to_string(),
    }
}

fn read_options(
    attributes: &[Attribute],
    errors: &mut Vec<Error>,
    mut read: impl FnMut(ParseNestedMeta<'_>) -> Result<()>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("layout")) {
        errors.extend(attribute.parse_nested_meta(&mut read).err());
    }
}

fn read_body<'a>(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Body<'a> {
    match &input.data {
        Data::Struct(data) => {
            let fields = data.fields.iter().zip(data.fields.members());
            Body::Struct(fields.map(|(field, member)| read_field(field, member, errors)).collect())
        }
        Data::Enum(data) => {
            check_enum(input, data, errors);
            Body::Enum(data.variants.iter().map(|variant| &variant.ident).collect())
        }
        Data::Union(data) => {
            let message =
                "a union can't derive `Layout`: nothing says which of its bytes are in use";
            errors.push(Error::new(data.union_token.span, message));
            Body::Struct(Vec::new())
        }
    }
}

fn read_field<'a>(field: &'a syn::Field, member: Member, errors: &mut Vec<Error>) -> Field<'a> {
    let (mut is_skipped, mut is_pod) = (false, false);
    read_options(&field.attrs, errors, |meta| {
        let name = meta.path.to_token_stream().to_string();
        let flag = match name.as_str() {
            "skip" => &mut is_skipped,
            "pod" => &mut is_pod,
            _ => {
                let message = format!("unknown field option `{name}`; expected `skip` or `pod`");
                return Err(meta.error(message));
            }
        };
        if std::mem::replace(flag, true) {
            Err(meta.error(format!("`{name}` is given twice")))
        } else if meta.input.is_empty() || meta.input.peek(Token![,]) {
            Ok(())
        } else {
            Err(meta.error(format!("`{name}` takes no value")))
        }
    });
    Field { member, ty: &field.ty, is_skipped, is_pod }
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
