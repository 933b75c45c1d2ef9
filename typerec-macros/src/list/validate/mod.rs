//! The second stage: from a syntax tree to a list that has no error that the macro could find.

mod compile;
mod solve;

use proc_macro2::Ident;
use syn::Result;

pub use compile::{Program, Table};
pub use solve::Solved;
#[cfg(test)]
pub use solve::source_tree;

use super::parse::{List, Parsed};

/// A list that is ready to expand.
pub struct Validated {
    pub contents: Contents,
    /// The full paths of the files that were read.
    pub files: Vec<String>,
    /// See [`Parsed::unhygienic_names`].
    pub unhygienic_names: Vec<Ident>,
}

pub enum Contents {
    /// The macro knows every number, and has solved the list.
    Literal(Solved),
    /// The list names constants, so const evaluation has to run its program and solve it.
    Constant(Program),
}

pub fn list(Parsed { syntax, unhygienic_names }: Parsed, list: &List) -> Result<Validated> {
    let mut program = Program::new(syntax)?;
    let files = std::mem::take(&mut program.files);
    let contents = if program.is_literal() {
        Contents::Literal(solve::solve(program, list)?)
    } else {
        Contents::Constant(program)
    };
    Ok(Validated { contents, files, unhygienic_names })
}
