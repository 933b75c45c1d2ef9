//! The first stage: from tokens to a syntax tree.
//!
//! [`input`] separates the lists from their options and declarations. [`items`] then parses one
//! list, by recursive descent, and resolves its variables. Rust expressions such as
//! `grid::WIDTH` or `rows(4)` are not parsed: the parser finds where they end, and leaves them for
//! rustc to evaluate.

mod bindings;
mod cursor;
mod expression;
mod input;
mod items;
mod notation;
mod rust;
mod site;
mod syntax;
mod variables;

use proc_macro2::{Group, TokenStream};
use syn::Result;

use cursor::Cursor;
pub use input::{Declaration, Input, List};
use items::Parser;
pub use rust::Adapter;
pub use site::{Site, SiteKey};
pub use syntax::{Binding, ConstantTable, Form, Kind, Read, Rust, Syntax, Variable};
pub use variables::Variables;

/// The items of one list.
pub struct Parsed {
    pub syntax: Syntax,
    pub variables: Variables,
    /// The full paths of the files that were read.
    pub files: Vec<String>,
}

/// Parses all of the macro's input but the items of its lists.
pub fn input(tokens: TokenStream) -> Result<Input> {
    cursor::check_nesting(tokens.clone())?;
    syn::parse2(tokens)
}

/// Parses the items of one list.
pub fn items(list: &List) -> Result<Parsed> {
    if let Some(error) = &list.error {
        return Err(error.clone());
    }
    let mut parser = Parser { is_run_time: list.is_run_time, ..Parser::default() };
    let syntax = parser.list(Cursor::new(list.tokens.clone(), list.end))?;
    Ok(Parsed { syntax, variables: parser.variables, files: parser.files })
}

/// The arguments of a call with their whole sites, if each has the syntax of a list's expression.
/// No name in them is resolved.
pub fn arguments(parentheses: &Group) -> Option<Vec<(Syntax, Site)>> {
    let mut parser = Parser { is_run_time: true, ..Parser::default() };
    let (mut cursor, mut arguments) = (Cursor::inside(parentheses), Vec::new());
    while !cursor.is_empty() {
        let start = cursor.position();
        arguments.push((parser.expression(&mut cursor, 0).ok()?, cursor.since(start)));
        if !cursor.eat_char(',') && !cursor.is_empty() {
            return None;
        }
    }
    Some(arguments)
}
