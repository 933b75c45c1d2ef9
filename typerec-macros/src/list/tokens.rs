//! A cursor over the tokens of one group.
//!
//! syn's is not used for lists: it looks through the invisible groups of `macro_rules!`, which carry
//! precedence, and it is slow on long lists in an unoptimized build.

use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};
use syn::{Error, Result};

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

impl Site {
    pub fn tokens(&self) -> &[TokenTree] {
        &self.tokens[self.range.clone()]
    }

    pub fn stream(&self) -> TokenStream {
        self.tokens().iter().cloned().collect()
    }

    pub fn span(&self) -> Span {
        self.tokens().first().map_or_else(Span::call_site, TokenTree::span)
    }

    pub fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new_spanned(self.stream(), message)
    }

    /// The tokens as text, spaced as they were written and shortened for a message.
    pub fn text(&self) -> String {
        let (tokens, mut text) = (self.tokens(), String::new());
        for (at, token) in tokens.iter().enumerate().take(60) {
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

    pub fn word(&self, ahead: usize) -> Option<String> {
        match self.peek(ahead)? {
            TokenTree::Ident(word) => Some(word.to_string()),
            // A lone `$name:expr` or `$name:pat` of `macro_rules!`.
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                let inner = Self::inside(group);
                inner.word(0).filter(|_| inner.peek(1).is_none())
            }
            _ => None,
        }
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
        let mut depth = usize::from(self.eat_char('<'));
        while depth > 0 {
            if self.is_empty() {
                return Err(self.error("expected `>`"));
            }
            depth = depth + usize::from(self.is_at('<')) - usize::from(self.is_at('>'));
            self.at += 1;
        }
        Ok(())
    }

    /// Fails with `message` unless the tokens have run out.
    pub fn finish(&self, message: &str) -> Result<()> {
        if self.is_empty() { Ok(()) } else { Err(self.error(message)) }
    }
}
