//! Parsing what surrounds a list: its options, and the struct of the item form.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Generics, Ident, Result, Token, Visibility, parse_quote};

use super::cursor::Cursor;
use crate::options::{self, SharedOptions};

mod keyword {
    syn::custom_keyword!(run_time);
}

/// The input of one call of the macro.
pub enum Input {
    /// `layout![0, 4, 8]`.
    Expression(Box<List>),
    /// `layout! { struct Name = [0, 4, 8]; ... }`.
    Items(Vec<(Declaration, List)>),
}

/// The options of a list, and the tokens of its items.
pub struct List {
    pub options: SharedOptions,
    pub tokens: TokenStream,
    /// Whether it is a `dyn_layout!`.
    pub is_run_time: bool,
    /// What to point at for the list as a whole.
    pub span: Span,
    /// What to point at if the tokens end too early.
    pub end: Span,
    /// An error in the options or the brackets. It is kept for later so that the struct is still
    /// declared, and its uses cause no further errors.
    pub error: Option<Error>,
}

/// The part of an item form before its `=`.
pub struct Declaration {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        // `dyn_layout!` forwards its list to this macro, after `@run_time`.
        if input.parse::<Option<Token![@]>>()?.is_some() {
            input.parse::<keyword::run_time>()?;
            return input.parse::<Self>()?.into_run_time().map(Self::Expression);
        }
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
            list.error.get_or_insert(Error::new_spanned(other, message));
        }
        list.tokens = input.parse()?;
        list.end = list.tokens.clone().into_iter().last().map_or(list.end, |last| last.span());
        Ok(Self::Expression(Box::new(list)))
    }
}

impl Input {
    /// The list of a `dyn_layout!`.
    fn into_run_time(self) -> Result<Box<List>> {
        let Self::Expression(mut list) = self else {
            let message = "`dyn_layout!` is an expression; write `let face = dyn_layout![...]?;`";
            return Err(Error::new(Span::call_site(), message));
        };
        if let Some(span) = list.options.require_optimal {
            let message = "`dyn_layout!` proves nothing; give its `tree()` to `typerec::normalize`";
            list.error.get_or_insert(Error::new(span, message));
        }
        list.is_run_time = true;
        Ok(list)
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
        list.error.get_or_insert(error);
    }
    Ok((declaration, list))
}

impl List {
    /// An empty list, with the options that it takes out of `attributes`.
    fn new(attributes: &mut Vec<Attribute>) -> Self {
        let (mut options, mut error) = (SharedOptions::default(), None);
        for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("layout"))
        {
            let outcome = attribute.parse_nested_meta(|meta| {
                if options.parse(&meta)? { Ok(()) } else { Err(options::unknown(&meta, "")) }
            });
            error = error.or(outcome.err());
        }
        let span = Span::call_site();
        Self { options, tokens: TokenStream::new(), is_run_time: false, span, end: span, error }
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
}
