//! Small questions about tokens, for the places where the macros do not parse Rust in full.

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

/// The name of the macro that `verbatim` wraps expressions in. It is never defined.
pub const VERBATIM_WRAPPER: &str = "__typerec_verbatim";

/// Whether `token` is one of the punctuation `characters`.
pub fn is_punct(token: Option<&TokenTree>, characters: &str) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if characters.contains(punct.as_char()))
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}

pub fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}

/// 1 if the token at `at` opens angle brackets, -1 if it closes them, and 0 otherwise.
pub fn angle_step(tokens: &[TokenTree], at: usize) -> isize {
    let ends_arrow = is_punct(tokens[..at].last(), "-");
    isize::from(is_punct(tokens.get(at), "<"))
        - isize::from(is_punct(tokens.get(at), ">") && !ends_arrow)
}

/// A name in a Rust expression that may be a variable or a generic parameter.
pub struct FreeName {
    pub name: Ident,
    /// It stands after the `..` of a range or the `:` of a field.
    pub follows_dots_or_colon: bool,
}

/// The names in `tokens`, except fields, methods and the later segments of paths.
pub fn free_names(tokens: TokenStream) -> Vec<FreeName> {
    let (tokens, mut names) = (Vec::from_iter(tokens), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let is_before = |distance: usize, characters: &str| {
            at >= distance && is_punct(tokens.get(at - distance), characters)
        };
        match token {
            TokenTree::Group(group) => names.extend(free_names(group.stream())),
            TokenTree::Ident(name) => {
                let is_member = is_before(1, ".") && !is_before(2, ".")
                    || is_before(1, ":") && is_before(2, ":")
                    || is_punct(tokens.get(at + 1), ":") && !is_punct(tokens.get(at + 2), ":");
                if !is_member {
                    let follows_dots_or_colon = is_before(1, ".:");
                    names.push(FreeName { name: name.clone(), follows_dots_or_colon });
                }
            }
            _ => {}
        }
    }
    names
}

/// Moves `tokens` to the location of `span` and keeps their hygiene, so that rustc reports an error
/// in them at the user's code.
pub fn located_at(tokens: &TokenStream, span: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(relocate).collect()
}
