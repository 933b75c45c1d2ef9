//! Keeping the meaning of `macro_rules!` fragments in the tokens that the macros emit.
//!
//! A fragment such as `$n:expr` reaches a procedural macro as a group with invisible delimiters.
//! rustc ignores those delimiters in the macro's output, so with `$n = G + 1` it would read
//! `$n * 2` as `G + 1 * 2`. All of the user's Rust therefore goes through [`parenthesize`], which
//! gives `(G + 1) * 2`.
//!
//! Not every fragment may stand in parentheses (a visibility, a path or a const argument may not),
//! and a group does not tell its kind. So each is judged by its contents and its neighbours.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{Expr, Pat, PathArguments, Stmt, Type, TypePath};

use crate::tokens::is_punct;

/// Rewrites `tokens` so that they mean the same when their invisible delimiters are ignored.
pub fn parenthesize(tokens: TokenStream) -> TokenStream {
    if has_fragment(tokens.clone()) { rewrite(tokens, false) } else { tokens }
}

/// What is inside `tokens` if they are one fragment, and otherwise `tokens` themselves.
pub fn contents(mut tokens: TokenStream) -> TokenStream {
    loop {
        let mut trees = tokens.clone().into_iter();
        match (trees.next(), trees.next()) {
            (Some(TokenTree::Group(group)), None) if group.delimiter() == Delimiter::None => {
                tokens = group.stream();
            }
            _ => return tokens,
        }
    }
}

/// Spells a path such as `Row<8>::LEN` as `Row::<8>::LEN`, and leaves any other tokens alone.
///
/// A `$p:path` is written as in a type, but may be used as an expression.
pub fn with_turbofish(tokens: TokenStream) -> TokenStream {
    if !tokens.clone().into_iter().any(|token| is_punct(Some(&token), "<")) {
        return tokens;
    }
    let Ok(mut path) = syn::parse2::<TypePath>(tokens.clone()) else { return tokens };
    for segment in &mut path.path.segments {
        if let PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
            arguments.colon2_token.get_or_insert_default();
        }
    }
    path.into_token_stream()
}

fn has_fragment(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| {
        matches!(token, TokenTree::Group(group)
            if group.delimiter() == Delimiter::None || has_fragment(group.stream()))
    })
}

fn rewrite(tokens: TokenStream, is_macro_input: bool) -> TokenStream {
    let tokens = Vec::from_iter(tokens);
    let rewritten = tokens.iter().enumerate().map(|(at, token)| {
        let TokenTree::Group(group) = token else { return token.to_token_stream() };
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        match (group.delimiter(), called_macro(before)) {
            (Delimiter::None, _) => Position { before, after, is_macro_input }.rewrite(group),
            (_, Some(name)) if name == "stringify" => token.to_token_stream(),
            (delimiter, name) => {
                let inside = rewrite(group.stream(), is_macro_input || name.is_some());
                new_group(delimiter, inside, group.span())
            }
        }
    });
    rewritten.collect()
}

/// The name of the macro, if `tokens` end in `name!`.
fn called_macro(tokens: &[TokenTree]) -> Option<String> {
    match tokens {
        [.., TokenTree::Ident(name), last] if is_punct(Some(last), "!") => Some(name.to_string()),
        _ => None,
    }
}

fn new_group(delimiter: Delimiter, tokens: TokenStream, span: Span) -> TokenStream {
    let mut group = Group::new(delimiter, tokens);
    group.set_span(span);
    group.into_token_stream()
}

/// The neighbours of a fragment within its brackets.
struct Position<'a> {
    before: &'a [TokenTree],
    after: &'a [TokenTree],
    /// Another macro receives the fragment, and may put it beside any operator.
    is_macro_input: bool,
}

impl Position<'_> {
    fn rewrite(&self, fragment: &Group) -> TokenStream {
        let inside = with_turbofish(rewrite(contents(fragment.stream()), false));
        if self.needs_parentheses(&inside) {
            // With the macro's own hygiene, they raise no `unused_parens` lint.
            let span = Span::call_site().located_at(fragment.span());
            new_group(Delimiter::Parenthesis, inside, span)
        } else if !self.is_macro_input
            && matches!(syn::parse2(quote!(#inside;)), Ok(Stmt::Local(_)))
        {
            // A `$s:stmt` that holds a `let` is a whole statement, although its tokens lack the
            // `;`.
            let semicolon = (!is_punct(self.after.first(), ";")).then(|| quote!(;));
            quote!(#inside #semicolon)
        } else {
            new_group(Delimiter::None, inside, fragment.span())
        }
    }

    fn needs_parentheses(&self, fragment: &TokenStream) -> bool {
        let (previous, next) = (self.before.last(), self.after.first());
        let separates = |token: Option<&TokenTree>| token.is_none() || is_punct(token, ",;");
        if separates(previous) && separates(next) && !self.is_macro_input {
            return false;
        }
        // In `N as $t << 1`, the `<` would open the generic arguments of the type.
        if matches!(previous, Some(TokenTree::Ident(word)) if word == "as") && is_punct(next, "<") {
            return true;
        }
        match syn::parse2(fragment.clone()) {
            Ok(Expr::Binary(_) | Expr::Cast(_) | Expr::Range(_)) => true,
            Ok(Expr::Closure(_) | Expr::Struct(_)) => true,
            // A negative literal must stay bare as a const argument or for another `$n:literal`.
            Ok(Expr::Unary(unary)) if matches!(*unary.expr, Expr::Lit(_)) => self.precedes_method(),
            Ok(Expr::Lit(_)) => self.precedes_method(),
            Ok(Expr::Unary(_) | Expr::Reference(_) | Expr::RawAddr(_)) => true,
            Ok(_) => false,
            Err(_) => {
                let ty = syn::parse2(fragment.clone());
                matches!(ty, Ok(Type::TraitObject(_) | Type::FnPtr(_)))
                    || matches!(Pat::parse_multi.parse2(fragment.clone()), Ok(Pat::Or(_)))
            }
        }
    }

    /// Whether a method call follows, which binds more tightly than the sign of a literal.
    fn precedes_method(&self) -> bool {
        is_punct(self.after.first(), ".") && !is_punct(self.after.get(1), ".")
    }
}
