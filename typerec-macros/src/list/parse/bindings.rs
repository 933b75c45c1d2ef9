//! Parsing `for` and `let`, with their patterns.

use std::rc::Rc;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::Result;

use super::cursor::Cursor;
use super::items::Parser;
use super::site::Site;
use super::syntax::{Binding, Form, Kind, Rust, Syntax};
use crate::fragments;
use crate::tokens::{is_punct, is_word};

impl Parser {
    pub(super) fn for_loop(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        cursor.advance(1);
        let pattern = pattern(cursor, "expected the name of a loop variable")?;
        if !cursor.eat_word("in") {
            return Err(cursor.error("expected `in`"));
        }
        let source = self.loop_source(cursor, is_one_name(&pattern))?;
        let kind = match source.form {
            _ if !is_one_name(&pattern) => Kind::Pattern,
            Form::Table(_) => Kind::Value,
            _ => Kind::Number,
        };
        if kind == Kind::Pattern && !matches!(source.form, Form::Table(_)) {
            let message = "this loop is over numbers, so it takes one name, as in `for i in 0..4`";
            return Err(pattern.error(message));
        }
        let (site, binding) = (cursor.since(start), self.declare(pattern, None, kind));
        let body = Box::new(self.block(cursor)?);
        self.variables.leave(&binding);
        Ok(Form::For { binding, source: Box::new(source), body }.at(&site))
    }

    /// What follows `in`. There, a Rust expression is a table unless it is in parentheses.
    fn loop_source(&mut self, cursor: &mut Cursor, takes_numbers: bool) -> Result<Syntax> {
        if let Some(mut fragment) = cursor.fragment().filter(|fragment| fragment.is_at('&')) {
            cursor.advance(1);
            let source = self.loop_source(&mut fragment, takes_numbers)?;
            return fragment.finish("expected an operator").map(|()| source);
        }
        let (outer, is_borrowed) =
            (cursor.position(), !cursor.is_at_mutable_borrow() && cursor.eat("&"));
        let start = cursor.position();
        let is_group = cursor.group(1, Delimiter::Brace).is_some();
        let is_parenthesized = cursor.group(0, Delimiter::Parenthesis).is_some();
        // With a pattern, brackets are a Rust array, as in `for (dx, dy) in [(0, 1), (1, 0)]`.
        let source = if is_group && !takes_numbers && cursor.eat_group(Delimiter::Bracket).is_some()
        {
            self.tokens(&cursor.since(start))
        } else {
            self.expression(cursor, 0)?
        };
        let may_be_number = takes_numbers && !is_borrowed;
        let is_table = match &source.form {
            Form::Rust(_) | Form::Variable(_) if may_be_number && is_parenthesized => {
                !is_group && (self.is_run_time || !source.without_adapters().1.is_empty())
            }
            // `layout!` can't tell a row from a number, and takes these for a number.
            Form::Rust(Rust::Entry { index, .. }) if may_be_number && !self.is_run_time => {
                matches!(index.form, Form::Literal(_))
            }
            Form::Variable(variable) => {
                self.variables.kind(*variable) == Kind::Value
                    && (self.is_run_time || !may_be_number)
            }
            form => matches!(form, Form::Rust(_)),
        };
        if !is_table {
            return Ok(source);
        }
        let (mut table, site) = (self.as_rust(source, &cursor.since(start)), cursor.since(outer));
        if is_borrowed {
            table = Box::new(Form::Rust(Rust::Borrow(table)).at(&site));
        }
        Ok(Form::Table(table).at(&site))
    }

    /// A `let`, and the rest of the items in `cursor`.
    pub(super) fn let_statement(&mut self, mut cursor: Cursor) -> Result<Syntax> {
        let (start, depth) = (cursor.position(), self.depth);
        self.descend(&cursor)?;
        cursor.advance(1);
        let pattern = pattern(&mut cursor, "expected the name of a variable")?;
        let ty = cursor.eat_char(':').then(|| cursor.skip_until("=;"));
        if !cursor.eat_char('=') {
            return Err(cursor.error("expected `=`, as in `let row = y * N;`"));
        }
        let tokens = cursor.skip_until(";");
        if tokens.tokens().is_empty() || !cursor.eat_char(';') {
            return Err(cursor.error("expected a value and `;`, as in `let row = y * N;`"));
        }
        let inside = Cursor::new(tokens.tokens().iter().cloned().collect(), tokens.span());
        let parsed = self.attempt(|parser| parser.all_of(inside));
        let is_number = |value: &Syntax| match value.form {
            Form::Variable(variable) => self.variables.kind(variable) == Kind::Number,
            Form::Rust(_) | Form::List(_) => false,
            _ => value.is_one_number(),
        };
        let (kind, value) = match parsed {
            Some(value) if is_one_name(&pattern) && is_number(&value) => (Kind::Number, value),
            Some(value) if matches!(value.form, Form::Rust(_)) || value.is_condition() => {
                (Kind::Value, value)
            }
            _ => (Kind::Value, self.tokens(&tokens)),
        };
        let kind = if is_one_name(&pattern) { kind } else { Kind::Pattern };
        let (site, binding) = (cursor.since(start), self.declare(pattern, ty, kind));
        let body = Box::new(self.list(cursor)?);
        self.variables.leave(&binding);
        self.depth = depth;
        Ok(Form::Let { binding, value: Box::new(value), body }.at(&site))
    }

    fn declare(&mut self, pattern: Site, ty: Option<Site>, kind: Kind) -> Rc<Binding> {
        let names = match kind {
            Kind::Pattern => names_in(pattern.to_rust()),
            _ => Vec::from_iter(only_name(&pattern).filter(|name| name != "_")),
        };
        let variable = self.variables.enter(&names, kind);
        Rc::new(Binding { variable, kind, pattern: Some(pattern), ty, names })
    }
}

/// The tokens of a pattern. It ends before `in`, `=`, a single `:`, or a token that it can't have.
fn pattern(cursor: &mut Cursor, expected: &str) -> Result<Site> {
    let start = cursor.position();
    if cursor.word().as_deref() == Some("mut") {
        return Err(
            cursor.error("the variables of a list can't change; declare another with `let`")
        );
    }
    while let Some(token) = cursor.peek(0).cloned() {
        match token {
            TokenTree::Ident(_) if is_word(&token, "in") => break,
            TokenTree::Ident(_) | TokenTree::Group(_) => cursor.advance(1),
            _ if cursor.eat("::") || cursor.eat_char('&') || cursor.eat_char('@') => {}
            _ => break,
        }
    }
    if cursor.position() == start { Err(cursor.error(expected)) } else { Ok(cursor.since(start)) }
}

/// The name in a pattern such as `i`, `&i` or `_`.
fn only_name(pattern: &Site) -> Option<Ident> {
    let tokens = pattern.to_rust().into_iter().skip_while(|token| is_punct(Some(token), "&"));
    match &Vec::from_iter(fragments::contents(tokens.collect()))[..] {
        [TokenTree::Ident(name)] => Some(name.clone()),
        _ => None,
    }
}

fn is_one_name(pattern: &Site) -> bool {
    only_name(pattern).is_some()
}

/// The names that a pattern binds. The others are keywords, fields, or parts of a path.
fn names_in(pattern: TokenStream) -> Vec<Ident> {
    let (tokens, mut names) = (Vec::from_iter(pattern), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        match token {
            TokenTree::Group(group) => names.extend(names_in(group.stream())),
            TokenTree::Ident(name) if name == "_" || name == "ref" || name == "mut" => {}
            _ if is_punct(next, ":") || matches!(next, Some(TokenTree::Group(_))) => {}
            TokenTree::Ident(name) => names.push(name.clone()),
            _ => {}
        }
    }
    names
}
