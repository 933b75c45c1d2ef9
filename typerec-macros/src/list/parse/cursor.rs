//! A cursor over the tokens of one group.
//!
//! Lists do not use syn's cursor, for two reasons. It looks through the invisible groups around
//! `macro_rules!` fragments, which carry precedence. It is also slow on long lists in an
//! unoptimized build, which is how Cargo builds macros.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use syn::{Error, Result};

use super::site::Site;
use crate::fragments;
use crate::tokens::{angle_step, is_punct, is_word};

/// The most levels of brackets in one call of the macro: 128 within the list, and two to spare for
/// the brackets around it.
const MAX_NESTING: usize = 130;

/// The operators of several characters. Each stands before its prefixes, so the first match is the
/// longest.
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

/// A position in the tokens of one group. The `eat` methods advance it if they match.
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
        Site::new(&self.tokens, start..self.at)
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

    /// Whether the next character is `symbol`, even as the start of a longer operator.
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

    /// The identifier that comes next, either bare or as a fragment such as `$name:pat`.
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

    /// Takes the braces that come next, either bare or as a `$body:block`.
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

    /// Takes `&mut`, if that comes next.
    pub fn eat_mutable_borrow(&mut self) -> bool {
        let is_there = self.is_at_mutable_borrow();
        self.at += 2 * usize::from(is_there);
        is_there
    }

    pub fn is_at_mutable_borrow(&self) -> bool {
        self.is_at('&') && self.peek(1).is_some_and(|token| is_word(token, "mut"))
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

    /// Passes over what follows a `.`: a field, or a method with its arguments.
    pub fn skip_member(&mut self) -> Result<()> {
        self.at += 1;
        if self.eat("::") {
            self.skip_angles()?;
        }
        self.eat_group(Delimiter::Parenthesis);
        Ok(())
    }

    /// Passes over the tokens before the first of the punctuation `characters`, and gives them.
    pub fn skip_until(&mut self, characters: &str) -> Site {
        let start = self.at;
        while !self.is_empty() && !is_punct(self.peek(0), characters) {
            self.at += 1;
        }
        self.since(start)
    }

    /// Whether the next token is followed by `::`, or is a `$name:path` that is called.
    pub fn is_at_path(&self) -> bool {
        let is_fragment = self.group(0, Delimiter::None).is_some();
        (is_fragment || matches!(self.peek(0), Some(TokenTree::Ident(_))))
            && is_punct(self.peek(1), ":")
            && !matches!(self.word().as_deref(), Some("const" | "if" | "match"))
            || is_fragment && self.group(1, Delimiter::Parenthesis).is_some()
    }

    /// Fails with `message` unless the tokens have run out.
    pub fn finish(&self, message: &str) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.error(message)) }
    }
}
