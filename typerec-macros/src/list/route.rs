//! Choosing how an expression form reaches each of its constants.

use std::cell::OnceCell;

use proc_macro2::{TokenStream, TokenTree};

use super::scope::Scope;
use super::tokens::{FreeName, Site, angle_step, free_names};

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
        let tokens = Vec::from_iter(site.to_rust());
        if let [TokenTree::Ident(_)] = tokens[..] {
            return if is_table { Route::Direct } else { Route::Lifted };
        }
        let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect();
        let names_any = |tokens: &[TokenTree], is_wanted: &dyn Fn(&FreeName) -> bool| {
            free_names(stream(tokens)).iter().any(is_wanted)
        };
        let is_generic =
            |free: &FreeName| self.scope.get_or_init(Scope::at_call_site).is_generic(free);
        let is_outer = |free: &FreeName| free.name == "Self" || is_generic(free);
        match qualified(&tokens) {
            Some((this, bound, rest)) if !names_any(&tokens[this.len() + 1..], &is_outer) => {
                Route::Qualified(stream(this), stream(bound), stream(rest))
            }
            _ if !names_any(&tokens, &is_outer) => Route::Direct,
            _ if is_table || names_any(&tokens, &is_generic) => Route::Deferred,
            _ => Route::Lifted,
        }
    }
}

/// Splits `<T as Trait>::N` into `T`, `Trait` and `>::N`.
fn qualified(tokens: &[TokenTree]) -> Option<(&[TokenTree], &[TokenTree], &[TokenTree])> {
    let (mut depth, mut keyword) = (0, None);
    for (at, token) in tokens.iter().enumerate() {
        depth += angle_step(tokens, at);
        if depth == 1 && matches!(token, TokenTree::Ident(word) if word == "as") {
            keyword = Some(at);
        }
        if depth == 0 {
            return keyword
                .map(|keyword| (&tokens[1..keyword], &tokens[keyword + 1..at], &tokens[at..]));
        }
    }
    None
}
