//! Parsing comma-separated items, and those that begin with a keyword such as `for` or `if`.

use proc_macro2::{Delimiter, TokenTree};
use syn::{Error, LitStr, Result};

use super::cursor::Cursor;
use super::syntax::{Form, Syntax};
use super::variables::Variables;

/// How deep the syntax may be, counting operators as well as brackets. It bounds all recursion.
const MAX_DEPTH: usize = 500;

/// The state of parsing one list. `expression.rs` and `notation.rs` hold the rest of its methods.
#[derive(Default)]
pub struct Parser {
    pub variables: Variables,
    pub(super) depth: usize,
}

impl Parser {
    /// Comma-separated items, up to the end of the tokens.
    pub fn list(&mut self, mut cursor: Cursor) -> Result<Syntax> {
        let mut items: Vec<Syntax> = Vec::new();
        while !cursor.is_empty() {
            let item = self.expression(&mut cursor, 0)?;
            let ends_in_braces = matches!(item.form, Form::For { .. } | Form::If { .. });
            append(&mut items, item);
            if !cursor.eat_char(',') && !ends_in_braces {
                let is_statement =
                    matches!(cursor.peek(0), Some(TokenTree::Punct(p)) if p.as_char() == ';');
                cursor.finish(if is_statement {
                    "items are separated by `,`, and end in no `;`"
                } else {
                    "expected `,` or an operator"
                })?;
            }
        }
        Ok(Form::List(items).at(&cursor.since(0)))
    }

    /// Counts one more level of nesting, and fails past the limit. [`Self::expression`] restores
    /// the count when it returns.
    pub(super) fn descend(&mut self, cursor: &Cursor) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            let message =
                format!("operators and items are nested deeper than the limit of {MAX_DEPTH}");
            return Err(cursor.error(message));
        }
        Ok(())
    }

    /// The item that begins with `word`, if that is a keyword here.
    pub(super) fn keyword_item(
        &mut self,
        cursor: &mut Cursor,
        word: &str,
    ) -> Result<Option<Syntax>> {
        let start = cursor.position();
        let item = match (word, cursor.group(1, Delimiter::Parenthesis)) {
            ("for", _) => self.for_loop(cursor)?,
            ("if", _) => self.conditional(cursor)?,
            ("const", _) => {
                cursor.advance(1);
                Form::Table(self.table(cursor)?).at(&cursor.since(start))
            }
            ("file", Some(arguments)) => {
                cursor.advance(2);
                let path: LitStr = syn::parse2(arguments.stream()).map_err(|_| {
                    Error::new(arguments.span(), "`file` takes one string literal, the file's path")
                })?;
                let mut inside = Cursor::inside(&arguments);
                inside.advance(1);
                Form::File(path.value()).at(&inside.since(0))
            }
            ("con" | "vec" | "idx" | "strc" | "vecbuc" | "idxbuc", Some(_)) => self.tree(cursor)?,
            ("let" | "while" | "loop" | "match" | "else" | "in" | "as" | "struct" | "_", _) => {
                return Err(cursor.error(format!("expected a number or an item, found `{word}`")));
            }
            _ => return Ok(None),
        };
        Ok(Some(item))
    }

    fn for_loop(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        cursor.advance(1);
        let name = cursor.ident().filter(|name| name != "in");
        let name = name.ok_or_else(|| cursor.error("expected the name of a loop variable"))?;
        cursor.advance(1);
        if !cursor.eat_word("in") {
            return Err(cursor.error("expected `in`"));
        }
        let source = self.loop_source(cursor)?;
        let (site, variable) = (cursor.since(start), self.variables.enter(&name));
        let body = self.block(cursor)?;
        self.variables.leave();
        Ok(Form::for_each(variable, source, body).at(&site))
    }

    /// What follows `in`. There, a path or a call is a constant array unless it is in parentheses.
    fn loop_source(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        if let Some(mut fragment) = cursor.fragment().filter(|fragment| fragment.is_at('&')) {
            cursor.advance(1);
            let source = self.loop_source(&mut fragment)?;
            return fragment.finish("expected an operator").map(|()| source);
        }
        let is_borrowed = cursor.eat("&");
        let is_parenthesized = cursor.group(0, Delimiter::Parenthesis).is_some();
        let mut source = self.expression(cursor, 0)?;
        if matches!(source.form, Form::Constant) && (is_borrowed || !is_parenthesized) {
            source.form = Form::Table(source.site.clone());
        }
        Ok(source)
    }

    fn conditional(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        cursor.advance(1);
        let condition = Box::new(self.expression(cursor, 0)?);
        let site = cursor.since(start);
        let then = Box::new(self.block(cursor)?);
        let otherwise = Box::new(if !cursor.eat_word("else") {
            Form::List(Vec::new()).at(&site)
        } else if matches!(cursor.peek(0), Some(TokenTree::Ident(word)) if word == "if") {
            self.descend(cursor)?;
            self.conditional(cursor)?
        } else {
            self.block(cursor)?
        });
        Ok(Form::If { condition, then, otherwise }.at(&site))
    }

    fn block(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let block = cursor.eat_block();
        let block = block.ok_or_else(|| cursor.error("expected items in braces: `{ ... }`"))?;
        self.list(Cursor::inside(&block))
    }
}

/// Adds an item to a list. Consecutive literals are merged into one item, which keeps long lists
/// cheap.
pub(super) fn append(items: &mut Vec<Syntax>, item: Syntax) {
    match (items.last_mut().map(|last| &mut last.form), &item.form) {
        (Some(Form::Literals(values)), Form::Literal(value)) => values.push(*value),
        (Some(last @ &mut Form::Literal(first)), Form::Literal(value)) => {
            *last = Form::Literals(vec![first, *value]);
        }
        _ => items.push(item),
    }
}
