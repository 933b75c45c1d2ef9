//! The second stage: from a syntax tree to a list that has no error that the macro could find.

mod compile;
mod record;
mod solve;

use proc_macro2::Ident;
use syn::Result;

pub use compile::{Compiled, Table};
pub use record::{Recording, Role, Scope, Step};
pub use solve::Solved;
#[cfg(test)]
pub use solve::source_tree;

use super::parse::{List, Parsed, Syntax};

/// A list that is ready to expand.
pub struct Validated {
    pub contents: Contents,
    /// The full paths of the files that were read.
    pub files: Vec<String>,
    /// The uses of variables that were resolved by their spelling, against their hygiene.
    pub unhygienic_names: Vec<Ident>,
}

pub enum Contents {
    /// The macro knows every number, and has solved the list.
    Literal(Solved),
    /// The list names constants, so const evaluation has to run its program and solve it.
    Constant(Compiled),
    /// The list is a `dyn_layout!`, which is translated to Rust as it is.
    RunTime(Syntax),
}

pub fn list(mut parsed: Parsed, list: &List) -> Result<Validated> {
    let files = std::mem::take(&mut parsed.files);
    let unhygienic_names = std::mem::take(&mut parsed.variables.unhygienic_names);
    let contents = if list.is_run_time {
        Contents::RunTime(parsed.syntax)
    } else {
        match compile(parsed)? {
            compiled if compiled.is_literal() => Contents::Literal(solve::solve(compiled, list)?),
            compiled => Contents::Constant(compiled),
        }
    };
    Ok(Validated { contents, files, unhygienic_names })
}

/// Compiles a list for the evaluator.
pub fn compile(Parsed { syntax, variables, .. }: Parsed) -> Result<Compiled> {
    let (syntax, recordings) = record::replace_rust(syntax, variables);
    Compiled::new(syntax, recordings)
}
