//! Choosing how an expression form reaches each of its constants.

use std::cell::OnceCell;

use proc_macro2::{Ident, TokenStream, TokenTree};

use super::scope::Scope;
use super::tokens::Site;

/// How an expression form gets at a constant, given that its impl can't name outer generics.
pub enum Route {
    /// The impl names it.
    Direct,
    /// It may be a const parameter, or names a concrete `Self`: its value is made a type parameter.
    Lifted,
    /// In `<T as Trait>::N`, the type is made a parameter. These are `T`, `Trait` and `>::N`.
    Qualified(TokenStream, TokenStream, TokenStream),
    /// It depends on `Self` or on generics in a way that only an inline constant can name.
    Deferred,
}

#[derive(Default)]
pub struct Router {
    scope: OnceCell<Scope>,
}

impl Router {
    pub fn route(&self, site: &Site, is_table: bool) -> Route {
        let tokens = site.tokens();
        if let [TokenTree::Ident(_)] = tokens {
            return if is_table { Route::Direct } else { Route::Lifted };
        }
        let is_generic =
            |name: &Ident| self.scope.get_or_init(Scope::at_call_site).is_generic(name);
        let is_outer = |name: &Ident| name == "Self" || is_generic(name);
        match qualified(tokens) {
            Some((this, bound, rest)) if !names_any(&tokens[this.len() + 1..], &is_outer) => {
                let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect();
                Route::Qualified(stream(this), stream(bound), stream(rest))
            }
            _ if !names_any(tokens, &is_outer) => Route::Direct,
            _ if is_table || names_any(tokens, &is_generic) => Route::Deferred,
            _ => Route::Lifted,
        }
    }
}

/// Splits `<T as Trait>::N` into `T`, `Trait` and `>::N`.
fn qualified(tokens: &[TokenTree]) -> Option<(&[TokenTree], &[TokenTree], &[TokenTree])> {
    let (mut depth, mut keyword) = (0, None);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == '<' => depth += 1,
            TokenTree::Punct(punct) if punct.as_char() == '>' => depth -= 1,
            TokenTree::Ident(word) if depth == 1 && word == "as" => keyword = Some(at),
            _ => {}
        }
        if depth == 0 {
            return keyword
                .map(|keyword| (&tokens[1..keyword], &tokens[keyword + 1..at], &tokens[at..]));
        }
    }
    None
}

/// Whether `is_wanted` holds for any name that starts a path.
fn names_any(tokens: &[TokenTree], is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    let follows_separator = |at: usize| matches!(tokens[..at].last(), Some(TokenTree::Punct(punct)) if ":.".contains(punct.as_char()));
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => names_any(&Vec::from_iter(group.stream()), is_wanted),
        TokenTree::Ident(name) => !follows_separator(at) && is_wanted(name),
        _ => false,
    })
}
