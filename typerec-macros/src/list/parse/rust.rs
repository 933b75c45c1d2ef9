//! Parsing the Rust expressions that rustc evaluates: paths, calls, fields, indices and blocks.

use proc_macro2::{Delimiter, Group, TokenTree};
use syn::Result;
use typerec_core::input::list::Operator;

use super::cursor::Cursor;
use super::expression::RANGE;
use super::items::Parser;
use super::site::Site;
use super::syntax::{Form, Rust, Syntax};
use crate::tokens::{is_punct, is_word};

impl Parser {
    /// The tokens of `site` as a Rust expression.
    pub(super) fn tokens(&self, site: &Site) -> Syntax {
        Form::Rust(Rust::Tokens { names: self.variables.named_in(site) }).at(site)
    }

    /// `syntax`, which was parsed from `site`, as a Rust expression.
    pub(super) fn as_rust(&self, syntax: Syntax, site: &Site) -> Box<Syntax> {
        Box::new(if matches!(syntax.form, Form::Rust(_)) { syntax } else { self.tokens(site) })
    }

    /// `receiver`, followed by the tokens of `suffix`.
    pub(super) fn suffixed(&self, receiver: Box<Syntax>, suffix: Site) -> Form {
        Form::Rust(Rust::Member { receiver, names: self.variables.named_in(&suffix), suffix })
    }

    /// A path, with the arguments of a call or of a macro if it has any.
    pub(super) fn path(&self, cursor: &mut Cursor) -> Result<Syntax> {
        let (start, is_qualified) = (cursor.position(), cursor.is_at('<'));
        cursor.skip_angles()?;
        if !cursor.eat("::") && is_qualified {
            return Err(cursor.error("expected `::`"));
        }
        loop {
            match cursor.peek(0) {
                Some(TokenTree::Ident(_)) => cursor.advance(1),
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    cursor.advance(1);
                }
                _ if cursor.is_at('<') => cursor.skip_angles()?,
                _ => return Err(cursor.error("expected a name")),
            }
            if !cursor.eat("::") {
                break;
            }
        }
        if cursor.is_at('!') && matches!(cursor.peek(1), Some(TokenTree::Group(_))) {
            cursor.advance(2);
        }
        cursor.eat_group(Delimiter::Parenthesis);
        Ok(self.tokens(&cursor.since(start)))
    }

    /// A `match`, which ends with its first braces.
    pub(super) fn match_expression(&self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        while cursor.eat_group(Delimiter::Brace).is_none() {
            if cursor.is_empty() {
                return Err(cursor.error("expected the arms of `match`"));
            }
            cursor.advance(1);
        }
        Ok(self.tokens(&cursor.since(start)))
    }

    /// The Rust expression after `const`.
    pub(super) fn table(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        while cursor.eat_mutable_borrow() || cursor.eat_char('&') || cursor.eat_char('*') {}
        let mut table = match cursor.peek(0) {
            Some(TokenTree::Group(_)) if !cursor.is_at_path() => {
                cursor.advance(1);
                self.tokens(&cursor.since(cursor.position() - 1))
            }
            Some(TokenTree::Literal(_)) | None => {
                return Err(
                    cursor.error("expected a constant array or slice, or a `const fn` call")
                );
            }
            _ => self.path(cursor)?,
        };
        let has_prefix = table.site.tokens().len() < cursor.position() - start;
        loop {
            let suffix = cursor.position();
            let form = if cursor.peek(1).is_some() && cursor.eat(".") {
                cursor.skip_member()?;
                self.suffixed(Box::new(table), cursor.since(suffix))
            } else if let Some(index) = cursor.eat_group(Delimiter::Bracket) {
                self.indexed(Box::new(table), &index, cursor.since(suffix))
            } else {
                break;
            };
            self.descend(cursor)?;
            table = form.at(&cursor.since(start));
        }
        let whole = self.tokens(&cursor.since(start));
        Ok(if has_prefix || !self.is_run_time && whole.is_constant() { whole } else { table })
    }

    /// `table[index]`. An index that is neither a number nor a range, as in `map[&key]`, is left to
    /// rustc.
    pub(super) fn indexed(&mut self, table: Box<Syntax>, index: &Group, suffix: Site) -> Form {
        let number = self.attempt(|parser| parser.only(index)).filter(|index| {
            let is_other = matches!(index.form, Form::List(_) | Form::Rust(Rust::Borrow(_)));
            index.is_one_number() && !is_other
        });
        if let Some(index) = number {
            return Form::Rust(Rust::Entry { table, index: Box::new(index) });
        }
        match self.attempt(|parser| parser.slice_bounds(Cursor::inside(index), &suffix)) {
            Some((start, end)) => {
                Form::Rust(Rust::Slice { table, start: Box::new(start), end: end.map(Box::new) })
            }
            None => self.suffixed(table, suffix),
        }
    }

    /// The start of a slice, and its exclusive end unless that is left open.
    fn slice_bounds(&mut self, mut range: Cursor, site: &Site) -> Result<(Syntax, Option<Syntax>)> {
        let start = match range.is_at('.') {
            true => Form::Literal(0).at(site),
            false => self.expression(&mut range, RANGE + 1)?,
        };
        let is_inclusive = range.eat("..=");
        if !is_inclusive && !range.eat("..") {
            return Err(range.error("expected a range"));
        }
        if range.is_empty() {
            return Ok((start, None));
        }
        let (end, extra) = (self.all_of(range)?, Form::Literal(is_inclusive.into()).at(site));
        Ok((start, Some(Form::binary(Operator::Add, end, extra).at(site))))
    }
}

impl Syntax {
    /// The receiver and the name of a method that is called without arguments, as in `CELLS.iter()`.
    pub fn as_bare_call(&self) -> Option<(&Self, String)> {
        let Form::Rust(Rust::Member { receiver, suffix, .. }) = &self.form else { return None };
        match suffix.tokens() {
            [_, TokenTree::Ident(name), TokenTree::Group(arguments)]
                if arguments.stream().is_empty() =>
            {
                Some((receiver, name.to_string()))
            }
            _ => None,
        }
    }

    /// Splits off the iterator methods that const evaluation can't call, and that the macro
    /// therefore applies itself. Gives the table, and the methods in the order of their calls.
    pub fn without_adapters(&self) -> (&Self, Vec<Adapter>) {
        let adapted = self.as_bare_call().and_then(|(receiver, name)| {
            let adapter = Adapter::named(&name)?;
            let (table, mut adapters) = receiver.without_adapters();
            let is_first = adapter == Adapter::Iter;
            (is_first == adapters.is_empty()).then(|| {
                adapters.push(adapter);
                (table, adapters)
            })
        });
        adapted.unwrap_or((self, Vec::new()))
    }

    /// Whether a Rust expression in this piece of syntax may give another value each time.
    pub fn has_call(&self) -> bool {
        self.any(&|part| matches!(part.form, Form::Rust(_)) && has_call(part.site.tokens()))
    }

    /// Whether this is a name or a field of one, such as `self.grid.nx`.
    pub fn is_place(&self) -> bool {
        let is_plain = |site: &Site| {
            site.to_rust().into_iter().all(|token| match token {
                TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':'),
                TokenTree::Group(_) => false,
                TokenTree::Ident(_) | TokenTree::Literal(_) => true,
            })
        };
        match &self.form {
            Form::Rust(Rust::Tokens { .. }) => is_plain(&self.site),
            Form::Rust(Rust::Member { receiver, suffix, .. }) => {
                is_plain(suffix) && receiver.is_place()
            }
            Form::Rust(Rust::Borrow(place) | Rust::Dereference(place)) => place.is_place(),
            _ => false,
        }
    }
}

/// A method of iterators that `layout!` applies to a table.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Adapter {
    Iter,
    Copied,
    Cloned,
    Enumerate,
    Rev,
}

impl Adapter {
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Iter, Self::Copied, Self::Cloned, Self::Enumerate, Self::Rev];
        all.into_iter().find(|adapter| adapter.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["iter", "copied", "cloned", "enumerate", "rev"][self as usize]
    }
}

/// Whether some Rust may have an effect, or give another value each time. That is assumed of blocks,
/// of macros, and of all calls but a few that every collection has.
fn has_call(tokens: &[TokenTree]) -> bool {
    tokens.iter().enumerate().any(|(at, token)| {
        let TokenTree::Group(group) = token else { return is_word(token, "mut") };
        let is_called = match &tokens[..at] {
            [.., dot, TokenTree::Ident(name)] if is_punct(Some(dot), ".") => {
                name != "len" && name != "clone" && Adapter::named(&name.to_string()).is_none()
            }
            [.., last @ TokenTree::Punct(_)] => is_punct(Some(last), ">?"),
            before => !before.is_empty(),
        };
        is_called && group.delimiter() == Delimiter::Parenthesis
            || group.delimiter() == Delimiter::Brace
            || is_punct(tokens[..at].last(), "!")
            || has_call(&Vec::from_iter(group.stream()))
    })
}
