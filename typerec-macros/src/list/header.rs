//! What surrounds a list: its options, and the struct of the item form.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Generics, Ident, Result, Token, Visibility, parse_quote};

use super::tokens::Cursor;
use crate::fragments;
use crate::options::{self, SharedOptions};

pub enum Input {
    Expression(Box<List>),
    Items(Vec<(Declaration, List)>),
}

/// A list that is not parsed yet.
pub struct List {
    pub options: SharedOptions,
    pub tokens: TokenStream,
    /// What to point at for the list as a whole.
    pub span: Span,
    pub end: Span,
    /// An error in what surrounds the list, which still leaves the struct known.
    pub mistake: Option<Error>,
}

/// A struct without its body.
pub struct Declaration {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let ahead = input.fork();
        ahead.call(Attribute::parse_outer)?;
        if ahead.peek(Token![pub]) || ahead.peek(Token![struct]) {
            let items = std::iter::from_fn(|| (!input.is_empty()).then(|| item(input)));
            return items.collect::<Result<_>>().map(Self::Items);
        }
        let mut attributes = input.call(Attribute::parse_outer)?;
        let mut list = List::new(&mut attributes);
        if let Some(other) = attributes.first() {
            let message = "only `#[layout(...)]` can stand before a list; \
                           for other attributes, write `struct Name = [...];`";
            list.mistake.get_or_insert(Error::new_spanned(other, message));
        }
        list.tokens = input.parse()?;
        list.end = list.tokens.clone().into_iter().last().map_or(list.end, |last| last.span());
        Ok(Self::Expression(Box::new(list)))
    }
}

fn item(input: ParseStream<'_>) -> Result<(Declaration, List)> {
    let mut attributes = input.call(Attribute::parse_outer)?;
    let mut list = List::new(&mut attributes);
    let (visibility, _, name) = (input.parse()?, input.parse::<Token![struct]>()?, input.parse()?);
    let mut generics: Generics = input.parse()?;
    generics.where_clause = input.parse()?;
    if let Some(lifetime) = generics.lifetimes().next() {
        return Err(Error::new_spanned(lifetime, "a layout can't have a lifetime parameter"));
    }
    let declaration = Declaration { attributes, visibility, name, generics };

    let mut rest = TokenStream::new();
    while !input.is_empty() && input.parse::<Option<Token![;]>>()?.is_none() {
        rest.extend([input.parse::<TokenTree>()?]);
    }
    list.span = declaration.name.span();
    if let Err(error) = list.take_body(Cursor::new(rest, list.span)) {
        list.mistake.get_or_insert(error);
    }
    Ok((declaration, list))
}

impl List {
    /// An empty list, with the options that it takes out of `attributes`.
    fn new(attributes: &mut Vec<Attribute>) -> Self {
        let (mut options, mut mistake) = (SharedOptions::default(), None);
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("layout"))
        {
            let outcome = attribute.parse_nested_meta(|meta| {
                if options.parse(&meta)? { Ok(()) } else { Err(options::unknown(&meta, "")) }
            });
            mistake = mistake.or(outcome.err());
        }
        let span = Span::call_site();
        Self { options, tokens: TokenStream::new(), span, end: span, mistake }
    }

    /// Takes the items out of `= [items]`.
    fn take_body(&mut self, mut cursor: Cursor) -> Result<()> {
        const EXPECTED: &str = "expected a list in brackets, as in `struct Name = [0, 4, 8];`";
        if !cursor.eat_char('=') {
            return Err(cursor.error(EXPECTED));
        }
        let group =
            cursor.eat_group(Delimiter::Bracket).or_else(|| cursor.eat_group(Delimiter::None));
        let group = group.ok_or_else(|| cursor.error(EXPECTED))?;
        (self.tokens, self.end) = (group.stream(), group.span_close());
        cursor.finish("expected `;`")
    }
}

impl Declaration {
    /// The struct behind an expression form.
    pub fn anonymous() -> Self {
        let (name, generics) = (parse_quote!(AnonymousLayout), Generics::default());
        Self { attributes: Vec::new(), visibility: Visibility::Inherited, name, generics }
    }

    /// `impl<...> #name for Struct<...> where ...`
    pub fn implement(&self, name: &TokenStream) -> TokenStream {
        let (parameters, arguments, bounds) = self.generics.split_for_impl();
        let this = &self.name;
        fragments::parenthesize(quote!(impl #parameters #name for #this #arguments #bounds))
    }

    /// The `cfg` attributes, which all that is generated for the struct must carry too.
    pub fn conditions(&self) -> TokenStream {
        let conditions =
            self.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
        quote!(#(#conditions)*)
    }

    /// The struct, with `docs` after its own, and its standard traits.
    pub fn define(&self, docs: &[String]) -> TokenStream {
        let Self { attributes, visibility, name, generics } = self;
        let types: Vec<_> = generics.type_params().map(|parameter| &parameter.ident).collect();
        let (field, value) = if types.is_empty() {
            (None, quote!(Self))
        } else {
            let marker = quote!(::core::marker::PhantomData);
            (Some(quote!((#marker<fn() -> (#(#marker<#types>,)*)>))), quote!(Self(#marker)))
        };
        let text = name.to_string();
        let traits = [
            ("Copy", quote!(::core::marker::Copy), quote!()),
            (
                "Clone",
                quote!(::core::clone::Clone),
                quote!(
                    #[inline]
                    fn clone(&self) -> Self {
                        *self
                    }
                ),
            ),
            (
                "Default",
                quote!(::core::default::Default),
                quote!(#[inline] fn default() -> Self { #value }),
            ),
            (
                "Debug",
                quote!(::core::fmt::Debug),
                quote! {
                    fn fmt(&self, __formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                        __formatter.write_str(#text)
                    }
                },
            ),
        ];
        let (conditions, bounds) = (self.conditions(), &generics.where_clause);
        let impls =
            traits.iter().filter(|(name, ..)| !self.derives(name)).map(|(_, path, body)| {
                let header = self.implement(path);
                quote!(#conditions #[automatically_derived] #header { #body })
            });
        let definition = fragments::parenthesize(quote! {
            #(#attributes)* #(#[doc = #docs])*
            #visibility struct #name #generics #field #bounds;
        });
        quote!(#definition #(#impls)*)
    }

    fn derives(&self, name: &str) -> bool {
        let derives =
            self.attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
        derives.map(|attribute| attribute.meta.to_token_stream().to_string()).any(|text| {
            text.split(|character: char| !character.is_alphanumeric()).any(|word| word == name)
        })
    }
}
