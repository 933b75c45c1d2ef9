//! A cursor over the tokens of one group.
//!
//! syn's is not used for lists: it looks through the invisible groups of `macro_rules!`, which carry
//! precedence, and it is slow on long lists in an unoptimized build.

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::{Error, Result};

use crate::fragments::{self, is_punct};

/// The most levels of brackets in one call of the macro.
const MAX_NESTING: usize = 130;

/// The operators of several characters, each before those that begin it.
const LONG_OPERATORS: [&str; 12] =
    ["..=", "...", "..", "::", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||"];

/// Refuses brackets so deep that a recursive parser might overflow the stack.
pub fn check_nesting(input: TokenStream) -> Result<()> {
    let mut open = vec![input.into_iter()];
    while let Some(tokens) = open.last_mut() {
        match tokens.next() {
            Some(TokenTree::Group(group)) if open.len() > MAX_NESTING => {
                let message = "brackets are nested deeper than the limit of 128 levels";
                return Err(Error::new(group.span_open(), message));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// Some consecutive tokens of the input, to point at or to quote.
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

pub struct Cursor {
    tokens: Rc<[TokenTree]>,
    at: usize,
    /// What to point at when the tokens have run out.
    end: Span,
}

impl Cursor {
    pub fn new(tokens: TokenStream, end: Span) -> Self {
        Self { tokens: tokens.into_iter().collect(), at: 0, end }
    }

    pub fn inside(group: &Group) -> Self {
        Self::new(group.stream(), group.span_close())
    }

    pub fn position(&self) -> usize {
        self.at
    }

    /// The tokens from `start` up to the cursor.
    pub fn since(&self, start: usize) -> Site {
        Site { tokens: Rc::clone(&self.tokens), range: start..self.at }
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.at + ahead)
    }

    pub fn advance(&mut self, tokens: usize) {
        self.at += tokens;
    }

    pub fn is_empty(&self) -> bool {
        self.at == self.tokens.len()
    }

    /// An error at the next token.
    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(self.peek(0).map_or(self.end, TokenTree::span), message)
    }

    /// Whether the next character is `symbol`, be it part of a longer operator or not.
    pub fn is_at(&self, symbol: char) -> bool {
        matches!(self.peek(0), Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
    }

    pub fn eat_char(&mut self, symbol: char) -> bool {
        let is_there = self.is_at(symbol);
        self.at += usize::from(is_there);
        is_there
    }

    /// The longest operator that comes next.
    pub fn operator(&self) -> Option<String> {
        let mut joined = String::new();
        while let Some(TokenTree::Punct(punct)) = self.peek(joined.len()) {
            joined.push(punct.as_char());
            if punct.spacing() == Spacing::Alone || joined.len() == 3 {
                break;
            }
        }
        if joined.len() > 1 {
            let long = LONG_OPERATORS.iter().find(|&operator| joined.starts_with(operator));
            joined.truncate(long.map_or(1, |operator| operator.len()));
        }
        (!joined.is_empty()).then_some(joined)
    }

    pub fn eat(&mut self, operator: &str) -> bool {
        let is_there = operator.starts_with(|first| self.is_at(first))
            && self.operator().as_deref() == Some(operator);
        self.at += if is_there { operator.len() } else { 0 };
        is_there
    }

    /// The next token, or what is inside it if it is a fragment of a single token.
    pub fn single_token(&self) -> Option<TokenTree> {
        let Some(fragment) = self.group(0, Delimiter::None) else { return self.peek(0).cloned() };
        let mut inside = fragments::contents(fragment.stream()).into_iter();
        inside.next().filter(|_| inside.next().is_none())
    }

    /// The identifier that comes next, be it bare or a fragment such as `$name:pat`.
    pub fn ident(&self) -> Option<Ident> {
        match self.single_token()? {
            TokenTree::Ident(name) => Some(name),
            _ => None,
        }
    }

    /// The text of [`Self::ident`].
    pub fn word(&self) -> Option<String> {
        self.ident().map(|name| name.to_string())
    }

    /// Takes the braces that come next, be they bare or a `$body:block`.
    pub fn eat_block(&mut self) -> Option<Group> {
        let TokenTree::Group(block) = self.single_token()? else { return None };
        (block.delimiter() == Delimiter::Brace).then_some(block).inspect(|_| self.at += 1)
    }

    /// A cursor over the contents of the fragment that comes next, if one does.
    pub fn fragment(&self) -> Option<Self> {
        let group = self.group(0, Delimiter::None)?;
        Some(Self::new(fragments::contents(group.stream()), group.span_close()))
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let is_there = matches!(self.peek(0), Some(TokenTree::Ident(found)) if found == word);
        self.at += usize::from(is_there);
        is_there
    }

    pub fn group(&self, ahead: usize, delimiter: Delimiter) -> Option<Group> {
        match self.peek(ahead) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group.clone()),
            _ => None,
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        self.group(0, delimiter).inspect(|_| self.at += 1)
    }

    /// Passes over `<...>`, if that comes next.
    pub fn skip_angles(&mut self) -> Result<()> {
        let mut depth = isize::from(self.eat_char('<'));
        while depth > 0 {
            if self.is_empty() {
                return Err(self.error("expected `>`"));
            }
            depth += angle_step(&self.tokens, self.at);
            self.at += 1;
        }
        Ok(())
    }

    /// Fails with `message` unless the tokens have run out.
    pub fn finish(&self, message: &str) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.error(message)) }
    }
}
