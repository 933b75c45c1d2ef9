//! The list macro: tokens to syntax, syntax to a description, and that to code.

mod compile;
mod constant;
mod description;
mod expression;
mod header;
mod literal;
mod notation;
mod parse;
mod route;
mod scope;
mod source;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod variables;
mod words;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Result;

use compile::Program;
use header::{Declaration, Input, List};
use parse::Parser;
use tokens::Cursor;

pub fn expand(input: TokenStream) -> TokenStream {
    match tokens::check_nesting(input.clone()).and_then(|()| syn::parse2(input)) {
        Ok(Input::Expression(list)) => expression(&list).unwrap_or_else(|error| {
            let error = error.to_compile_error();
            quote!({ #error })
        }),
        Ok(Input::Items(items)) => {
            items.iter().map(|(declaration, list)| item(declaration, list)).collect()
        }
        Err(error) => error.to_compile_error(),
    }
}

fn expression(list: &List) -> Result<TokenStream> {
    let (program, files) = compile(list)?;
    if !program.is_literal() {
        let value = constant::expression(&program, &list.options);
        return Ok(quote!({ #files #value }));
    }
    let declaration = Declaration::anonymous();
    let (solution, plan) = literal::solve(program, list)?;
    let impls = literal::impls(&declaration, (solution.tree(), solution.is_optimal()), &plan, list);
    let (definition, name) = (declaration.define(&[]), &declaration.name);
    Ok(quote!({ #files #definition #impls #name }))
}

fn item(declaration: &Declaration, list: &List) -> TokenStream {
    let (docs, impls) = item_impls(declaration, list).unwrap_or_else(|error| {
        // An empty list stands in, so that the uses of the type raise no errors of their own.
        let (error, stand_in) = (error.to_compile_error(), literal::stand_in(declaration, list));
        (Vec::new(), quote!(#error #stand_in))
    });
    let (definition, conditions) = (declaration.define(&docs), declaration.conditions());
    quote!(#definition #conditions const _: () = { #impls };)
}

/// The lines to add to the docs of an item, and its impls.
fn item_impls(declaration: &Declaration, list: &List) -> Result<(Vec<String>, TokenStream)> {
    let (program, files) = compile(list)?;
    if !program.is_literal() {
        let impls = constant::impls(declaration, &program, &list.options);
        return Ok((constant::docs(), quote!(#files #impls)));
    }
    let (solution, plan) = literal::solve(program, list)?;
    let impls = literal::impls(declaration, (solution.tree(), solution.is_optimal()), &plan, list);
    Ok((literal::docs(&solution), quote!(#files #impls)))
}

/// The program of a list, and items that make Cargo rebuild when one of its files changes.
fn compile(list: &List) -> Result<(Program, TokenStream)> {
    if let Some(error) = &list.mistake {
        return Err(error.clone());
    }
    let mut parser = Parser::default();
    let program = Program::new(parser.list(Cursor::new(list.tokens.clone(), list.end))?)?;
    let (files, checks) = (&program.files, parser.variables.checks());
    let files = quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #checks
    };
    Ok((program, files))
}
