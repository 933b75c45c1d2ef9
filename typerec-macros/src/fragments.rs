//! Keeping the meaning of `macro_rules!` fragments in the tokens that the macros emit.
//!
//! A fragment such as `$n:expr` reaches a procedural macro as a group with invisible delimiters.
//! rustc ignores those delimiters in the macro's output, so with `$n = G + 1` it would read
//! `$n * 2` as `G + 1 * 2`. All of the user's Rust therefore goes through [`parenthesize`], which
//! gives `(G + 1) * 2`.
//!
//! Not every fragment may stand in parentheses (a visibility, a path or a const argument may not),
//! and a group does not tell its kind. So each is judged by its contents and its neighbours.

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{PathArguments, Type, TypePath};

use crate::tokens::{VERBATIM_WRAPPER, is_group, is_punct, is_word};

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
                let inside = rewrite(
                    group.stream(),
                    is_macro_input || name.is_some_and(|name| name != VERBATIM_WRAPPER),
                );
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
            && starts_with(without_attributes(&Vec::from_iter(inside.clone())), "let")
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
        match Vec::from_iter(fragment.clone()).as_slice() {
            // A negative literal must stay bare as a const argument or for another `$n:literal`.
            [TokenTree::Literal(_)] => self.precedes_method(),
            [sign, TokenTree::Literal(_)] if is_punct(Some(sign), "-") => self.precedes_method(),
            tokens => match syn::parse2(fragment.clone()) {
                // These also match the expressions `A + B` and `&A`.
                Ok(Type::TraitObject(_) | Type::FnPtr(_) | Type::Reference(_)) => true,
                Ok(_) => false,
                Err(_) => is_compound(without_attributes(tokens)),
            },
        }
    }

    /// Whether a method call follows, which binds more tightly than the sign of a literal.
    fn precedes_method(&self) -> bool {
        is_punct(self.after.first(), ".") && !is_punct(self.after.get(1), ".")
    }
}

/// Whether a fragment that is not a type is an expression or a pattern that its neighbours could
/// split: one with an operator, or a struct literal.
///
/// Needless parentheses do no harm to an expression or a pattern, so every `<` counts as an operator.
/// But items, `let` statements and the contents of attributes must not get any.
fn is_compound(tokens: &[TokenTree]) -> bool {
    let is_operator = |at: usize| {
        is_punct(tokens.get(at), "+-*/%^&|<>=")
            || is_punct(tokens.get(at), ".") && is_punct(tokens.get(at + 1), ".")
            || tokens.get(at).is_some_and(|token| is_word(token, "as"))
    };
    let is_block =
        |at: usize| tokens.get(at).is_some_and(|token| is_group(token, Delimiter::Brace));
    let is_joint = |at: usize| matches!(&tokens[at], TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
    let mut positions = 0..tokens.len();
    if is_block(0)
        || starts_with(tokens, "if match loop while for")
        || starts_with(tokens, "const unsafe") && is_block(1)
    {
        return positions.any(|at| is_block(at) && is_operator(at + 1));
    }
    const DECLARATIONS: &str =
        "let pub fn struct enum impl trait type use mod static const extern unsafe async";
    let is_union = starts_with(tokens, "union") && matches!(tokens, [_, TokenTree::Ident(_), ..]);
    let is_assignment = (1..tokens.len()).any(|at| {
        is_punct(tokens.get(at), "=") && !is_joint(at - 1) && !is_punct(tokens.get(at + 1), "=")
    });
    if starts_with(tokens, DECLARATIONS) || is_union || is_assignment {
        return false;
    }
    let is_macro = positions.clone().any(|at| is_punct(tokens.get(at), "!"));
    is_punct(tokens.first(), "!")
        || positions.any(|at| is_operator(at) || is_block(at) && !is_macro)
}

/// Whether the first token is one of `words`, which are separated by spaces.
fn starts_with(tokens: &[TokenTree], words: &str) -> bool {
    tokens.first().is_some_and(|first| words.split(' ').any(|word| is_word(first, word)))
}

fn without_attributes(mut tokens: &[TokenTree]) -> &[TokenTree] {
    while let [pound, _, rest @ ..] = tokens
        && is_punct(Some(pound), "#")
    {
        tokens = rest;
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gets_parentheses(fragment: &str) -> bool {
        let position = Position { before: &[], after: &[], is_macro_input: true };
        position.needs_parentheses(&fragment.parse().unwrap())
    }

    #[test]
    fn only_fragments_that_could_be_split_get_parentheses() {
        let compound = "a + 1; A + B; a == b; a <= b; a != b; -a; !a; &a; *a; a as u8; ..2; 1..=3; 1 | 2; \
            |x| x; [1, 2].len() * 2; 1 + if a { 1 } else { 2 }; match a { _ => 1 } - 1; \
            P { x: 1 }; dyn A + B; fn() -> u8";
        for fragment in compound.split(';') {
            assert!(gets_parentheses(fragment), "{fragment}");
        }
        let whole = "a; -3; a.b(1 + 2); a::B<u8>; m! { 1 }; { 1 + 2 }; if a < b { 1 } else { 2 }; 'a; \
            pub(crate); doc = \"a\"; view(A: b); let x = 1 + 2; #[inline] fn f() -> u8 { 1 }; \
            union U { a: u8 }; ";
        for fragment in whole.split(';') {
            assert!(!gets_parentheses(fragment), "{fragment}");
        }
    }
}
