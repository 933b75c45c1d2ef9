//! The first stage: from tokens to a syntax tree.
//!
//! [`input`] separates the lists from their options and declarations. [`items`] then parses one
//! list, by recursive descent, and resolves its loop variables. Rust expressions such as
//! `grid::WIDTH` or `rows(4)` are not parsed: the parser finds where they end, and leaves them for
//! rustc to evaluate.

mod cursor;
mod expression;
mod input;
mod items;
mod notation;
mod site;
mod syntax;
mod variables;

use proc_macro2::{Ident, TokenStream};
use syn::Result;

use cursor::Cursor;
pub use input::{Declaration, Input, List};
use items::Parser;
pub use site::{Site, SiteKey};
pub use syntax::{Form, Syntax, Variable};

/// The items of one list.
pub struct Parsed {
    pub syntax: Syntax,
    /// The uses of loop variables that were resolved by their spelling, against their hygiene.
    pub unhygienic_names: Vec<Ident>,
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
    let mut parser = Parser::default();
    let syntax = parser.list(Cursor::new(list.tokens.clone(), list.end))?;
    Ok(Parsed { syntax, unhygienic_names: parser.variables.unhygienic_names })
}
