//! Finding the run-time variables that a `layout!` names, so that its error can lead to
//! `dyn_layout!`.
//!
//! rustc's own error for one suggests a `const`, and a macro can't add to it. So the variable's
//! declaration is looked up in the source file. If none is found, rustc's error remains.

use std::cell::LazyCell;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::{Error, Result};

use super::source::{self, CALL_MARKER};
use crate::list::parse::{Form, Rust, Site};
use crate::list::validate::{Compiled, Table};
use crate::tokens::{is_group, is_punct, is_word};

/// Fails at the first name in the program that is certainly a run-time variable.
pub fn refuse(program: &Compiled) -> Result<()> {
    let mut sites: Vec<Site> = program.constants.clone();
    sites.extend(program.tables.iter().filter_map(|table| match table {
        Table::Constant(table) => Some(table.site.clone()),
        Table::Known(_) => None,
    }));
    for recording in &program.recordings {
        recording.walk(&mut |part| {
            if matches!(&part.form, Form::Rust(Rust::Tokens { names }) if names.is_empty()) {
                sites.push(part.site.clone());
            }
        });
    }
    let file = LazyCell::new(|| source::file_with_marked_call().unwrap_or_default());
    let mut names = sites.iter().filter_map(leading_variable);
    let is_local = |name: &Ident| {
        name == "self" || declaration(file.clone(), &name.to_string()) == Some(Found::Variable)
    };
    names.find(is_local).map_or(Ok(()), |name| {
        let message = format!(
            "`{name}` is a run-time value, and `layout!` takes only constants; `dyn_layout!` takes \
             the same list over any values, as in `dyn_layout![...]?`"
        );
        Err(Error::new(name.span(), message))
    })
}

/// The name that an expression begins with, if it is spelled and used like a variable.
fn leading_variable(site: &Site) -> Option<Ident> {
    let tokens = Vec::from_iter(site.to_rust());
    let [TokenTree::Ident(name), rest @ ..] = &tokens[..] else { return None };
    let is_path = is_punct(rest.first(), ":!");
    (name.to_string().starts_with(char::is_lowercase) && !is_path).then(|| name.clone())
}

/// The innermost declaration of a name around the call.
#[derive(PartialEq)]
enum Found {
    Variable,
    /// An item or an import, or anything at all if the call is in a `macro_rules!`.
    Other,
    Nothing,
}

/// What declares `name` at the marker, or `None` if the marker is not in `tokens`.
fn declaration(tokens: TokenStream, name: &str) -> Option<Found> {
    let tokens = Vec::from_iter(tokens);
    let (marker, inner) = tokens.iter().enumerate().find_map(|(at, token)| match token {
        TokenTree::Group(group) => Some((at, declaration(group.stream(), name)?)),
        _ => is_word(token, CALL_MARKER).then_some((at, Found::Nothing)),
    })?;
    let ends_statement =
        |token: &TokenTree| is_punct(Some(token), ";") || is_group(token, Delimiter::Brace);
    let header = tokens[..marker].rsplit(ends_statement).next().unwrap_or_default();
    let has = |tokens: &[TokenTree], word| tokens.iter().any(|token| is_word(token, word));
    if has(header, "macro_rules") {
        return Some(Found::Other);
    }
    if inner != Found::Nothing {
        return Some(inner);
    }
    let is_item = tokens.windows(2).any(|pair| {
        ["const", "static", "fn"].iter().any(|word| is_word(&pair[0], word))
            && is_word(&pair[1], name)
    });
    let is_imported = tokens.split(|token| is_punct(Some(token), ";")).any(|statement| {
        statement.first().is_some_and(|first| is_word(first, "use")) && contains(statement, name)
    });
    let is_let = tokens[..marker - header.len()].split(ends_statement).any(|statement| {
        statement.first().is_some_and(|first| is_word(first, "let")) && binds(statement, name)
    });
    let is_in_body = is_group(&tokens[marker], Delimiter::Brace);
    let is_counter =
        header.first().is_some_and(|first| is_word(first, "for")) && binds(header, name);
    let is_parameter = has(header, "fn")
        && header.iter().any(|token| match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
                let parameters = Vec::from_iter(group.stream());
                parameters.windows(3).any(|parameter| {
                    is_word(&parameter[0], name)
                        && is_punct(parameter.get(1), ":")
                        && !is_punct(parameter.get(2), ":")
                })
            }
            _ => false,
        });
    Some(if is_item || is_imported {
        Found::Other
    } else if is_let || is_in_body && (is_counter || is_parameter) {
        Found::Variable
    } else {
        Found::Nothing
    })
}

/// Whether the pattern of a `let` or a `for` has `name`.
fn binds(statement: &[TokenTree], name: &str) -> bool {
    let mut parts = statement.split(|token| is_punct(Some(token), "=:") || is_word(token, "in"));
    parts.next().is_some_and(|pattern| contains(pattern, name))
}

fn contains(tokens: &[TokenTree], name: &str) -> bool {
    tokens.iter().any(|token| match token {
        TokenTree::Group(group) => contains(&Vec::from_iter(group.stream()), name),
        _ => is_word(token, name),
    })
}

#[cfg(test)]
mod tests {
    use super::{CALL_MARKER, Found, declaration};

    fn is_variable(source: &str) -> bool {
        declaration(source.replace('@', CALL_MARKER).parse().unwrap(), "n") == Some(Found::Variable)
    }

    #[test]
    fn only_a_variable_in_scope_is_found() {
        for source in [
            "fn a() { let n = 4; let face = b(@); }",
            "fn a() { let (m, mut n): Size = size(); if c { @ } }",
            "fn a(m: u8, n: u8) -> u8 { @ }",
            "fn a() { for n in 0..4 { @ } }",
        ] {
            assert!(is_variable(source), "{source}");
        }
        for source in [
            "fn a(n: u8) { let n = 4; } fn b() { @ }",
            "fn a() { let m = n; let n = @; }",
            "fn a() { if let Some(n) = b {} for n in 0..4 {} @ }",
            "fn a(n: u8) { { const n: u8 = 1; @ } }",
            "fn a(n: u8) { { use b::n; @ } }",
            "macro_rules! a { ($m:expr) => { let n = 1; @ } }",
        ] {
            assert!(!is_variable(source), "{source}");
        }
    }
}
