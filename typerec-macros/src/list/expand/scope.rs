//! Which names around an expression form are generic.
//!
//! Stable Rust has no spelling of `Self::N` or `rows(N)` that gives a `StaticList` where the name
//! is concrete and still compiles where it is generic, and a macro's tokens don't say which it is.
//! So the headers of the enclosing items are looked up in the source file. The answer only chooses
//! between two expansions of the same list: a wrong one loses that trait or gives an error from
//! rustc, and never changes a displacement.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;

use super::source::{self, CALL_MARKER};
use crate::tokens::{FreeName, angle_step, is_group, is_punct, is_word};

/// The generic parameters that are in scope at the call of the macro.
#[derive(Default)]
pub struct Scope {
    /// The parameters of the enclosing items, and `Self` if it depends on any. In a `macro_rules!`,
    /// some may be spelled `$name`.
    parameters: Vec<String>,
    /// There may be more parameters, as the call is in a `macro_rules!` or its file can't be read.
    is_partial: bool,
}

impl Scope {
    pub fn at_call_site() -> Self {
        Self::at_marker(source::file_with_marked_call().unwrap_or_default())
    }

    fn at_marker(file: TokenStream) -> Self {
        let mut scope = Self::default();
        if !scope.add_items_around_marker(file) {
            scope.is_partial = true;
        }
        scope
    }

    /// Adds the parameters of the items in `tokens` that enclose the marker. Gives whether it is
    /// there.
    fn add_items_around_marker(&mut self, tokens: TokenStream) -> bool {
        let tokens = Vec::from_iter(tokens);
        let Some(marker) = tokens.iter().position(|token| match token {
            TokenTree::Group(group) => self.add_items_around_marker(group.stream()),
            _ => is_word(token, CALL_MARKER),
        }) else {
            return false;
        };
        let mut at = 0;
        while at < marker {
            let item = GenericItem::starting(&tokens[at..]);
            at += item.as_ref().map_or(1, |item| item.len);
            self.parameters
                .extend(item.filter(|_| at > marker).into_iter().flat_map(|item| item.parameters));
        }
        let before = tokens[..marker].iter().rev();
        let mut header = before.take_while(|token| !matches!(token, TokenTree::Group(_)));
        self.is_partial |= header.any(|token| is_word(token, "macro_rules"));
        true
    }

    /// Whether a name is generic.
    ///
    /// In a partial scope this is a guess, and a wrong guess loses `StaticList`. It is not made for
    /// the end of a range or the value of a field, which are nearly always ordinary constants.
    pub fn is_generic(&self, free: &FreeName) -> bool {
        self.parameters.contains(&free.name.unraw().to_string())
            || self.is_partial && !free.follows_dots_or_colon && self.looks_generic(&free.name)
    }

    fn looks_generic(&self, name: &Ident) -> bool {
        let text = name.unraw().to_string();
        text == "Self"
            || matches!(text.trim_end_matches(char::is_numeric).as_bytes(), [b'A'..=b'Z'])
            || self.may_be_passed_as_parameter(&text)
            || Declarations::of(&text, source::files_of(name.span())).is_only_parameter()
    }

    /// Whether `name` came in through a fragment, and the call uses a `$name` that is a parameter.
    fn may_be_passed_as_parameter(&self, name: &str) -> bool {
        let written = all_names(&Vec::from_iter(source::call_as_written()));
        !written.iter().any(|word| word == name)
            && self.parameters.iter().any(|known| known.starts_with('$') && written.contains(known))
    }
}

/// A function, an impl or a trait.
struct GenericItem {
    /// Its type and const parameters, and `Self` if that is generic in it.
    parameters: Vec<String>,
    /// Its number of tokens from the keyword on, of which the body is one.
    len: usize,
}

impl GenericItem {
    /// The item whose keyword is the first of `tokens`, if there is one.
    fn starting(tokens: &[TokenTree]) -> Option<Self> {
        let keyword = name_at(tokens, 0)?;
        let generics = match keyword.as_str() {
            "impl" => 1,
            // Without a name, `fn` begins a pointer type.
            "fn" | "trait" => 2 + usize::from(name_at(tokens, 1)?.starts_with('$')),
            _ => return None,
        };
        // Braces within angle brackets are a const argument, and not the body.
        let mut depth = 0;
        let end = (0..tokens.len()).find(|&at| {
            depth += angle_step(tokens, at);
            is_punct(tokens.get(at), ";") || depth <= 0 && is_group(&tokens[at], Delimiter::Brace)
        });
        let header = &tokens[..end.unwrap_or(tokens.len())];
        let mut parameters = parameter_names(header.get(generics..).unwrap_or_default());
        // In an impl, `Self` is also generic over an elided lifetime.
        let has_lifetime = header.iter().any(|token| is_punct(Some(token), "'&"));
        if keyword == "trait" || keyword == "impl" && (is_punct(header.get(1), "<") || has_lifetime)
        {
            parameters.push("Self".to_owned());
        }
        Some(Self { parameters, len: header.len() + 1 })
    }
}

/// The type and const parameters in the `<...>` that `tokens` begin with.
fn parameter_names(tokens: &[TokenTree]) -> Vec<String> {
    let (mut names, mut depth) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        depth += angle_step(tokens, at);
        if depth <= 0 {
            break;
        }
        if depth == 1 && is_punct(Some(token), "<,") {
            let is_prefix = |token: &&TokenTree| {
                is_punct(Some(token), "#")
                    || is_group(token, Delimiter::Bracket)
                    || is_word(token, "const")
            };
            // Attributes and `const` stand before the name.
            names.extend(name_at(
                tokens,
                at + 1 + tokens[at + 1..].iter().take_while(is_prefix).count(),
            ));
        }
    }
    names
}

/// How some source files declare one name.
#[derive(Default)]
struct Declarations {
    as_parameter: bool,
    as_item_or_import: bool,
}

impl Declarations {
    fn of(name: &str, files: TokenStream) -> Self {
        const ITEMS: [&str; 8] =
            ["struct", "enum", "union", "type", "mod", "fn", "const", "static"];
        let (mut found, mut pending) = (Self::default(), vec![files]);
        let has_name = |names: Vec<String>| names.iter().any(|other| other == name);
        while let Some(tokens) = pending.pop().map(Vec::from_iter) {
            for (at, token) in tokens.iter().enumerate() {
                let rest = &tokens[at..];
                if let TokenTree::Group(group) = token {
                    pending.push(group.stream());
                } else if is_word(token, "use") && !is_punct(rest.get(1), "<") {
                    let import = rest.split(|token| is_punct(Some(token), ";")).next();
                    found.as_item_or_import |= has_name(all_names(import.unwrap_or_default()));
                } else if name_at(rest, 1).is_some_and(|next| next == name) {
                    // `<const N`, `*const T` and `'static T` declare no item.
                    found.as_item_or_import |= ITEMS.iter().any(|item| is_word(token, item))
                        && !is_punct(tokens[..at].last(), "<,*'");
                }
                found.as_parameter |=
                    GenericItem::starting(rest).is_some_and(|item| has_name(item.parameters));
            }
        }
        found
    }

    fn is_only_parameter(&self) -> bool {
        self.as_parameter && !self.as_item_or_import
    }
}

/// The `name` or the `$name` that starts at `at`.
fn name_at(tokens: &[TokenTree], at: usize) -> Option<String> {
    match tokens.get(at..)? {
        [TokenTree::Ident(name), ..] => Some(name.unraw().to_string()),
        [first, TokenTree::Ident(name), ..] if is_punct(Some(first), "$") => {
            Some(format!("${name}"))
        }
        _ => None,
    }
}

/// Each `name` and `$name` in `tokens`, at any depth.
fn all_names(tokens: &[TokenTree]) -> Vec<String> {
    let names = tokens.iter().enumerate().flat_map(|(at, token)| match token {
        TokenTree::Group(group) => all_names(&Vec::from_iter(group.stream())),
        _ if is_punct(tokens[..at].last(), "$") => Vec::new(),
        _ => Vec::from_iter(name_at(tokens, at)),
    });
    names.collect()
}

#[cfg(test)]
mod tests {
    use quote::format_ident;

    use super::{CALL_MARKER, Declarations, FreeName, Scope};

    /// Checks which of some names are generic at the `@` in `source`.
    #[track_caller]
    fn check(source: &str, expected: &[&str]) {
        let scope = Scope::at_marker(source.replace('@', CALL_MARKER).parse().unwrap());
        let generic = ["Self", "Shape", "N", "Grid"].into_iter().filter(|name| {
            scope.is_generic(&FreeName {
                name: format_ident!("{name}"),
                follows_dots_or_colon: false,
            })
        });
        assert_eq!(Vec::from_iter(generic), expected);
    }

    #[test]
    fn only_enclosing_items_count() {
        check("fn a<const N: usize>() {} impl Grid { fn b(x: Vec<N>) { let c = @; } }", &[]);
        check("fn a<Shape: Into<Grid>, const N: u8>(x: [u8; N]) -> u8 { b(@) }", &["Shape", "N"]);
        check(
            "impl<const N: u8> Grid for Row<N> { const A: u8 = 1; fn a() { @ } }",
            &["Self", "N"],
        );
        check("pub trait Grid { fn a<N>(); fn b() { @ } }", &["Self"]);
        check("impl Row<'_> { fn a() { @ } }", &["Self"]);
        check("fn a() { if b < c {} fn d<N>() {} fn e<Shape>() { @ } }", &["Shape"]);
        check("fn a() { let b: fn() = || { fn c<Shape>() { @ } }; }", &["Shape"]);
        check("macro_rules! a { () => { @ } }", &["Self", "N"]);
        check("macro_rules! a { () => {} } fn b() { @ }", &[]);
    }

    #[test]
    fn headers_may_hold_braces_arrows_and_attributes() {
        check(
            "fn a<F: Fn() -> u8, Shape>() -> Row<{ 1 }> where F: Grid { if b { @ } }",
            &["Shape"],
        );
        check(
            "impl<Shape: Row<{ 1 }>, N> Tile<{ 2 }> where N: Row<{ 3 }> { @ }",
            &["Self", "Shape", "N"],
        );
        check("trait A<const N: u8 = { 1 }>: Row<{ 2 }> { @ }", &["Self", "N"]);
        check("fn r#fn<'a, #[cfg(a)] r#Shape, #[cfg(b)] const N: u8>() { @ }", &["Shape", "N"]);
    }

    #[test]
    fn a_name_that_is_also_an_item_is_not_taken_for_a_parameter() {
        let is_only_parameter = |name: &str, source: &str| {
            Declarations::of(name, source.parse().unwrap()).is_only_parameter()
        };
        let generic = "struct Row<const ROWS: u8>;
            impl<Shape, const ROWS: u8> Row<ROWS> { fn a(b: *const Shape, c: &'static Shape) {} }";
        for name in ["Shape", "ROWS"] {
            assert!(is_only_parameter(name, generic));
            for item in
                ["struct #;", "const #: u8 = 1;", "use a::{b, #};", "fn b() { type # = u8; }"]
            {
                assert!(!is_only_parameter(name, &(item.replace('#', name) + generic)), "{item}");
            }
        }
        assert!(!is_only_parameter("Grid", generic));
    }
}
