//! The third stage: from a validated list to Rust code.

mod arguments;
mod bindings;
mod constant;
mod declaration;
mod items;
mod literal;
mod locals;
mod program;
mod recording;
mod route;
mod run_time;
mod rust;
mod scope;
mod source;
mod translate;
mod words;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Result;

use super::parse::{Declaration, List};
use super::validate::{Contents, Validated};

/// The expression form: a block whose value is the list.
pub fn expression(list: &List, validated: Result<Validated>) -> TokenStream {
    let block = validated.and_then(|validated| {
        let helpers = helper_items(&validated);
        let value = match validated.contents {
            Contents::Constant(program) => {
                locals::refuse(&program)?;
                constant::expression(&program, &list.options)?
            }
            Contents::RunTime(syntax) => run_time::expression(&syntax, &list.options)?,
            Contents::Literal(solved) => {
                let declaration = Declaration::anonymous();
                let impls = literal::impls(&declaration, &solved, list);
                let (definition, name) = (declaration.define(&[]), &declaration.name);
                quote!(#definition #impls #name)
            }
        };
        Ok(quote!(#helpers #value))
    });
    let block = block.unwrap_or_else(syn::Error::into_compile_error);
    quote!({ #block })
}

/// The item form: a struct and its impls.
pub fn item(declaration: &Declaration, list: &List, validated: Result<Validated>) -> TokenStream {
    let helpers = validated.as_ref().ok().map(helper_items);
    let parts = validated.and_then(|validated| match validated.contents {
        Contents::RunTime(_) => unreachable!("`dyn_layout!` has no item form"),
        Contents::Constant(program) => {
            locals::refuse(&program)?;
            Ok((constant::docs(), constant::impls(declaration, &program, &list.options)?))
        }
        Contents::Literal(solved) => {
            Ok((literal::docs(&solved.solution), literal::impls(declaration, &solved, list)))
        }
    });
    let (docs, impls) = parts.unwrap_or_else(|error| {
        let (error, stub) = (error.into_compile_error(), literal::stub(declaration, list));
        (Vec::new(), quote!(#error #stub))
    });
    let (definition, conditions) = (declaration.define(&docs), declaration.conditions());
    quote!(#definition #conditions const _: () = { #helpers #impls };)
}

/// Items that make Cargo rebuild when a file of the list changes, and that check its unhygienic
/// names.
fn helper_items(Validated { files, unhygienic_names, .. }: &Validated) -> TokenStream {
    let checks = unhygienic_names.iter().map(refuse_local_variable);
    quote! {
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)*
        #(#checks)*
    }
}

/// An item that fails the build if `name` is a local variable of the code around the list. Plain
/// Rust would mean that variable, where the list took the name for a loop variable.
///
/// rustc refuses `use i` exactly where `i` is a local variable. Elsewhere it imports the module.
fn refuse_local_variable(name: &Ident) -> TokenStream {
    let mut module = name.clone();
    module.set_span(Span::call_site());
    quote! {
        const _: () = {
            mod #module { pub(super) const USED: () = (); }
            use #name as __variable;
            __variable::USED
        };
    }
}
