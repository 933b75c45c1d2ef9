//! Choosing how an expression form reaches each of its constants.
//!
//! An expression form declares a struct, and lists its constants in an impl for it. But an impl
//! inside a function can't name the generic parameters of that function, or its `Self`. A constant
//! that may depend on those needs another way in.

use std::cell::OnceCell;

use proc_macro2::{TokenStream, TokenTree};

use super::scope::Scope;
use crate::list::parse::{Form, Site};
use crate::list::validate::Recording;
use crate::tokens::{FreeName, angle_step, free_names};

/// How one constant reaches the list.
pub enum Route {
    /// It depends on nothing generic, so the impl names it.
    Direct,
    /// It is a bare name, which may be a const parameter, or it names a `Self` that is not generic.
    /// Its value is wrapped in a type such as `Usize<{ N }>`, which becomes a type argument of the
    /// struct.
    Lifted,
    /// It is spelled `<T as Trait>::N`, and `T` becomes a type argument of the struct.
    Qualified(QualifiedPath),
    /// It is generic in another way, as `T::N` is. Only an inline `const { ... }` can name it, so
    /// the whole list is built from those, and is not a `StaticList`.
    Deferred,
}

/// The parts of `<T as Trait>::N`.
pub struct QualifiedPath {
    /// `T`.
    pub ty: TokenStream,
    /// `Trait`.
    pub bound: TokenStream,
    /// `>::N`.
    pub rest: TokenStream,
}

/// Chooses the routes of one list. It reads the source file only if a route depends on it.
#[derive(Default)]
pub struct Router {
    scope: OnceCell<Scope>,
}

impl Router {
    /// Whether a recording names anything that an impl can't, and so takes [`Route::Deferred`].
    pub fn defers(&self, recording: &Recording) -> bool {
        let mut names = Vec::new();
        recording.walk(&mut |part| {
            if let Form::Rust(_) = part.form {
                names.extend(free_names(part.site.to_rust()));
            }
        });
        let scope = self.scope.get_or_init(Scope::at_call_site);
        names.iter().any(|free| free.name == "Self" || scope.is_generic(free))
    }

    pub fn route(&self, site: &Site, is_table: bool) -> Route {
        let tokens = Vec::from_iter(site.to_rust());
        if let [TokenTree::Ident(_)] = tokens[..] {
            return if is_table { Route::Direct } else { Route::Lifted };
        }
        let names_any = |tokens: TokenStream, is_wanted: &dyn Fn(&FreeName) -> bool| {
            free_names(tokens).iter().any(is_wanted)
        };
        let is_generic =
            |free: &FreeName| self.scope.get_or_init(Scope::at_call_site).is_generic(free);
        let is_outer = |free: &FreeName| free.name == "Self" || is_generic(free);
        match qualified(&tokens) {
            Some(path)
                if !names_any(path.bound.clone(), &is_outer)
                    && !names_any(path.rest.clone(), &is_outer) =>
            {
                Route::Qualified(path)
            }
            _ if !names_any(site.to_rust(), &is_outer) => Route::Direct,
            _ if is_table || names_any(site.to_rust(), &is_generic) => Route::Deferred,
            _ => Route::Lifted,
        }
    }
}

/// The parts of `tokens`, if they begin with `<T as Trait>`.
fn qualified(tokens: &[TokenTree]) -> Option<QualifiedPath> {
    let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect();
    let (mut depth, mut keyword) = (0, None);
    for (at, token) in tokens.iter().enumerate() {
        depth += angle_step(tokens, at);
        if depth == 1 && matches!(token, TokenTree::Ident(word) if word == "as") {
            keyword = Some(at);
        }
        if depth == 0 {
            return keyword.map(|keyword| QualifiedPath {
                ty: stream(&tokens[1..keyword]),
                bound: stream(&tokens[keyword + 1..at]),
                rest: stream(&tokens[at..]),
            });
        }
    }
    None
}
