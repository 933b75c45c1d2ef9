//! Passing the expressions in a derived type through syn without parsing them.
//!
//! An array length or a const argument may be any expression, but syn parses all expressions only
//! with its `full` feature, which adds a tenth to a user's first build. The derive only copies
//! these expressions. So each is wrapped in a macro call, whose arguments syn does not read, and is
//! unwrapped in the output: `[u8; if A { 1 } else { 2 }]` becomes
//! `[u8; __typerec_verbatim!(if A { 1 } else { 2 })]` in between.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::quote;

use crate::fragments;
use crate::tokens::{VERBATIM_WRAPPER, is_punct, is_word};

/// Runs `expand` on an item whose expressions are wrapped, and unwraps them in its output.
pub fn around(item: TokenStream, expand: fn(TokenStream) -> TokenStream) -> TokenStream {
    let mut has_wrapped = false;
    let wrapped = wrap_all(item.clone(), &mut has_wrapped);
    if has_wrapped { unwrap_all(expand(wrapped)) } else { expand(item) }
}

fn wrap_all(tokens: TokenStream, has_wrapped: &mut bool) -> TokenStream {
    let mut tokens = Vec::from_iter(tokens);
    for at in 0..tokens.len() {
        let TokenTree::Group(group) = &tokens[at] else { continue };
        let (previous, next) = (tokens[..at].last(), tokens.get(at + 1));
        let group = if is_punct(previous, "#") {
            continue;
        } else if is_punct(previous, "<,=")
            && is_punct(next, ">,")
            && let Some(block) = as_block(&tokens[at])
        {
            with_stream(&block, wrap(block.stream(), has_wrapped))
        } else if group.delimiter() == Delimiter::Bracket {
            let mut inside = group.stream().into_iter();
            let element = inside.by_ref().take_while(|token| !is_punct(Some(token), ";")).collect();
            let element = wrap_all(element, has_wrapped);
            let length = wrap(inside.collect(), has_wrapped);
            with_stream(group, if length.is_empty() { element } else { quote!(#element; #length) })
        } else {
            with_stream(group, wrap_all(group.stream(), has_wrapped))
        };
        tokens[at] = group.into();
    }
    tokens.into_iter().collect()
}

/// The braces of a block, which may be inside a `macro_rules!` fragment.
fn as_block(token: &TokenTree) -> Option<Group> {
    match Vec::from_iter(fragments::contents(token.clone().into())).as_slice() {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Brace => Some(group.clone()),
        _ => None,
    }
}

/// Wraps an expression, unless it is a single name or literal, as most are.
fn wrap(expression: TokenStream, has_wrapped: &mut bool) -> TokenStream {
    if let [] | [TokenTree::Ident(_) | TokenTree::Literal(_)] =
        Vec::from_iter(expression.clone()).as_slice()
    {
        return expression;
    }
    *has_wrapped = true;
    let wrapper = Ident::new(VERBATIM_WRAPPER, Span::call_site());
    quote!(#wrapper!(#expression))
}

fn unwrap_all(tokens: TokenStream) -> TokenStream {
    let (mut tokens, mut output) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        if let TokenTree::Group(group) = &token {
            output.push(with_stream(group, unwrap_all(group.stream())).into());
        } else if !is_word(&token, VERBATIM_WRAPPER) {
            output.push(token);
        } else if let Some(TokenTree::Group(arguments)) = tokens.nth(1) {
            output.extend(arguments.stream());
        }
    }
    output.into_iter().collect()
}

fn with_stream(group: &Group, stream: TokenStream) -> Group {
    let mut changed = Group::new(group.delimiter(), stream);
    changed.set_span(group.span());
    changed
}
