//! The macros `layout!` and `dyn_layout!`, in three stages.
//!
//! 1. [`parse`] turns the tokens into a syntax tree.
//! 2. [`validate`] checks that tree and compiles it to a small program. If the program has only
//!    literals, the stage also runs it and solves the list.
//! 3. [`mod@expand`] emits the solved tree as static data. A macro can't see the value of a
//!    constant, so for a list with constants it emits the program, which const evaluation then runs
//!    and solves. A `dyn_layout!` has no program, and becomes plain loops.

mod expand;
mod parse;
#[cfg(test)]
mod tests;
mod validate;

use proc_macro2::TokenStream;

use parse::{Input, List};

pub fn expand(input: TokenStream) -> TokenStream {
    let validated = |list: &List| validate::list(parse::items(list)?, list);
    match parse::input(input) {
        Ok(Input::Expression(list)) => expand::expression(&list, validated(&list)),
        Ok(Input::Items(items)) => items
            .iter()
            .map(|(declaration, list)| expand::item(declaration, list, validated(list)))
            .collect(),
        Err(error) => error.into_compile_error(),
    }
}
