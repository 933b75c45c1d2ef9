//! The first stage: from the item and its `#[layout(...)]` attributes to a [`Model`].

mod byte_order;
mod selector;
mod view;

use quote::ToTokens;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Error, Ident, Member, Result, Token, Type};

use crate::options::{self, SharedOptions};
pub use byte_order::ByteOrder;
pub use selector::{Elements, End, Selector, Step};
pub use view::View;

/// The type that derives `Layout`, with its options and its views.
pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub options: SharedOptions,
    pub byte_order: Option<ByteOrder>,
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
    /// Reads as much as it can, and adds every syntax error to `errors`.
    pub fn read(input: &'a DeriveInput, errors: &mut Vec<Error>) -> Self {
        let (mut options, mut views) = (SharedOptions::default(), Vec::new());
        let mut byte_order = None;
        read_options(&input.attrs, errors, |meta| {
            if meta.path.is_ident("view") {
                View::read(&meta, &mut views)
            } else if meta.path.is_ident("byte_order") {
                ByteOrder::read(&meta, &mut byte_order)
            } else if options.parse(&meta)? {
                Ok(())
            } else if meta.path.is_ident("skip") || meta.path.is_ident("pod") {
                Err(meta.error("this option goes on a field"))
            } else {
                Err(options::unknown(&meta, "`view(...)`, `byte_order = \"...\"`, "))
            }
        });
        let body = read_body(input, errors);
        Self { input, options, byte_order, body, views }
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
}

/// A field's name without any `r#`.
pub fn name_of(member: &Member) -> String {
    match member {
        Member::Named(name) => syn::ext::IdentExt::unraw(name).to_string(),
        Member::Unnamed(index) => index.index.to_string(),
    }
}

/// Calls `read` for each option in the `#[layout(...)]` among `attributes`.
pub fn read_options(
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
            Body::Enum(data.variants.iter().map(|variant| &variant.ident).collect())
        }
        // Validation refuses a union.
        Data::Union(_) => Body::Struct(Vec::new()),
    }
}

fn read_field<'a>(field: &'a syn::Field, member: Member, errors: &mut Vec<Error>) -> Field<'a> {
    let (mut is_skipped, mut is_pod) = (false, false);
    read_options(&field.attrs, errors, |meta| {
        let name = meta.path.to_token_stream().to_string();
        let flag = match name.as_str() {
            "skip" => &mut is_skipped,
            "pod" => &mut is_pod,
            "byte_order" => {
                let message = "this option goes on the struct; to give one field another order, \
                               put it in a nested struct that names that order";
                return Err(meta.error(message));
            }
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
