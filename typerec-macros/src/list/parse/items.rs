//! Parsing comma-separated items, and those that begin with a keyword such as `for` or `if`.

use std::path::PathBuf;

use proc_macro2::{Delimiter, Group, TokenTree};
use syn::{Error, LitStr, Result};
use typerec_core::input::index_file::read_indices;

use super::cursor::Cursor;
use super::notation::has_list_argument;
use super::syntax::{Form, Syntax};
use super::variables::Variables;
use crate::tokens::is_word;

/// How deep the syntax may be, counting operators as well as brackets. It bounds all recursion.
const MAX_DEPTH: usize = 500;

/// The state of parsing one list. The other files of this folder hold the rest of its methods.
#[derive(Default)]
pub struct Parser {
    pub variables: Variables,
    /// Whether the list is a `dyn_layout!`.
    pub is_run_time: bool,
    /// The full paths of the files that were read.
    pub files: Vec<String>,
    pub(super) depth: usize,
}

impl Parser {
    /// Comma-separated items, up to the end of the tokens.
    pub fn list(&mut self, mut cursor: Cursor) -> Result<Syntax> {
        let mut items: Vec<Syntax> = Vec::new();
        let start = cursor.position();
        while let Some(first) = cursor.peek(0) {
            if is_word(first, "let") {
                let site = cursor.since(start);
                items.push(self.let_statement(cursor)?);
                return Ok(Form::List(items).at(&site));
            }
            // As in a Rust statement, an `if` that begins an item also ends it.
            let item = if is_word(first, "if") {
                self.descend(&cursor)?;
                self.conditional(&mut cursor).inspect(|_| self.depth -= 1)?
            } else {
                self.expression(&mut cursor, 0)?
            };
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
        Ok(Form::List(items).at(&cursor.since(start)))
    }

    /// What `parse` gives, or `None` with the state of the parser restored.
    pub(super) fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Option<T> {
        let (depth, names) = (self.depth, self.variables.names_in_scope());
        let parsed = parse(self).ok();
        self.depth = depth;
        self.variables.keep_names(names);
        parsed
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
                Form::Table(Box::new(self.table(cursor)?)).at(&cursor.since(start))
            }
            ("file", Some(arguments)) => {
                cursor.advance(2);
                self.file(&arguments)?
            }
            ("match", _) => self.match_expression(cursor)?,
            ("idx", Some(arguments)) if !has_list_argument(&arguments) => return Ok(None),
            ("con" | "vec" | "idx" | "strc" | "vecbuc" | "idxbuc", Some(_)) => self.tree(cursor)?,
            ("let", _) => {
                return Err(cursor.error(
                    "`let` begins an item, as in `let row = y * N; row, row + 1`; for `if let`, \
                     write `if matches!(value, pattern)`",
                ));
            }
            ("while" | "loop" | "break" | "continue", _) => {
                return Err(cursor.error(format!(
                    "a list has no `{word}`; select with `if`, as in `for i in 0..N {{ if i != 2 {{ i }} }}`"
                )));
            }
            ("else" | "in" | "as" | "struct" | "_", _) => {
                return Err(cursor.error(format!("expected a number or an item, found `{word}`")));
            }
            _ => return Ok(None),
        };
        Ok(Some(item))
    }

    /// The integers in the file that `arguments` name.
    fn file(&mut self, arguments: &Group) -> Result<Syntax> {
        let path: LitStr = syn::parse2(arguments.stream()).map_err(|_| {
            Error::new(arguments.span(), "`file` takes one string literal, the file's path")
        })?;
        let (path, site) = (path.value(), Cursor::inside(arguments).skip_until(""));
        let folder =
            std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(PathBuf::new, PathBuf::from);
        let full = std::path::absolute(folder.join(&path)).map_err(|error| site.error(error))?;
        let text = full.to_str().ok_or_else(|| site.error("the file's full path is not UTF-8"))?;
        let entries = read_indices(&full)
            .map_err(|error| site.error(error.to_string().replacen(text, &path, 1)))?;
        self.files.push(text.to_owned());
        // In a list of their own, the entries are not merged with the literals after them.
        Ok(Form::List(vec![Form::Literals(entries).at(&site)]).at(&site))
    }

    fn conditional(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        cursor.advance(1);
        let condition = self.expression(cursor, 0)?.into_condition();
        let site = cursor.since(start);
        let then = Box::new(self.block(cursor)?);
        let otherwise = Box::new(if !cursor.eat_word("else") {
            Form::List(Vec::new()).at(&site)
        } else if matches!(cursor.peek(0), Some(TokenTree::Ident(word)) if word == "if") {
            self.descend(cursor)?;
            self.conditional(cursor).inspect(|_| self.depth -= 1)?
        } else {
            self.block(cursor)?
        });
        Ok(Form::If { condition, then, otherwise }.at(&site))
    }

    pub(super) fn block(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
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
