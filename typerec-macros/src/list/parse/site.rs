//! The stretch of the input that a piece of syntax came from.

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Spacing, Span, TokenStream, TokenTree};
use syn::Error;

use crate::fragments;

/// Some consecutive tokens of the input, to report an error at or to emit as Rust.
#[derive(Clone)]
pub struct Site {
    tokens: Rc<[TokenTree]>,
    range: Range<usize>,
}

/// Identifies a constant, so that one which is named several times is evaluated once.
#[derive(PartialEq, Eq, Hash)]
pub enum SiteKey {
    Text(String),
    /// The addresses of the site's tokens, which are unique while the site is kept.
    Position(Range<*const TokenTree>),
}

impl Site {
    /// The tokens of one group that lie in `range`.
    pub(super) fn new(tokens: &Rc<[TokenTree]>, range: Range<usize>) -> Self {
        Self { tokens: Rc::clone(tokens), range }
    }

    pub fn tokens(&self) -> &[TokenTree] {
        &self.tokens[self.range.clone()]
    }

    /// The tokens as Rust that can be emitted.
    pub fn to_rust(&self) -> TokenStream {
        fragments::contents(fragments::parenthesize(self.tokens().iter().cloned().collect()))
    }

    /// A key that two sites share only if they are sure to have the same value.
    pub fn key(&self) -> SiteKey {
        let text = self.to_rust().to_string();
        // The text does not show which crate `$crate` names, which of a block's local variables a
        // name means, or what a macro such as `line!()` gives.
        if text.contains(['$', '{', '!']) {
            SiteKey::Position(self.tokens().as_ptr_range())
        } else {
            SiteKey::Text(text)
        }
    }

    /// Whether both are the same stretch of the input.
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self.tokens(), other.tokens())
    }

    pub fn span(&self) -> Span {
        self.tokens().first().map_or_else(Span::call_site, TokenTree::span)
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new_spanned(TokenStream::from_iter(self.tokens().iter().cloned()), message)
    }

    /// The tokens as text, spaced as they were written and shortened for a message.
    pub fn text(&self) -> String {
        let first = self.tokens().iter().take(60).cloned().collect();
        let (tokens, mut text) = (Vec::from_iter(fragments::parenthesize(first)), String::new());
        for (at, token) in tokens.iter().enumerate() {
            if at > 0 && !are_adjacent(&tokens[at - 1], token) {
                text.push(' ');
            }
            text += &token.to_string().replace('\n', " ");
        }
        match text.char_indices().nth(60) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }
}

fn are_adjacent(first: &TokenTree, second: &TokenTree) -> bool {
    let place = |span: proc_macro::Span| (span.line(), span.column());
    matches!(first, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint)
        || proc_macro::is_available()
            && place(first.span().unwrap().end()) == place(second.span().unwrap())
}
