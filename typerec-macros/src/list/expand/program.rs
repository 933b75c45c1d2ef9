//! Emitting the program of a list as a constant expression.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use typerec_core::input::list::{Action, END, Item, Operation, Operator, Sink};

use crate::list::validate::{Compiled, Table};
use crate::options::SharedOptions;

/// An expression of the type `Program`.
pub fn expression(compiled: &Compiled, options: &SharedOptions) -> TokenStream {
    let tables = compiled.tables.iter().map(|table| match table {
        Table::Constant(table) => Some(&table.site),
        Table::Known(_) => None,
    });
    let inputs = Vec::from_iter(compiled.constants.iter().map(Some).chain(tables));
    let sites = inputs.iter().copied().chain(compiled.sites.iter().map(Some));
    let sites: String =
        sites.map(|site| site.map_or(String::new(), |site| site.text()) + "\n").collect();

    let items = compiled.items.iter().map(|it| item(Item { site: inputs.len() + it.site, ..*it }));
    let operations = compiled.operations.iter();
    let operations =
        operations.map(|it| operation(Operation { site: inputs.len() + it.site, ..*it }));
    let (krate, start) = (options.krate(), index(compiled.start));
    let (require_optimal, options) = (options.require_optimal.is_some(), options.to_expression());
    quote! {
        #krate::__private::Program {
            options: #options,
            require_optimal: #require_optimal,
            sites: #sites,
            items: { use #krate::__private::vocabulary::*; &[#(#items),*] },
            operations: { use #krate::__private::vocabulary::*; &[#(#operations),*] },
            start: { use #krate::__private::vocabulary::*; #start },
        }
    }
}

fn item(Item { from, to, action, next, site }: Item) -> TokenStream {
    let (name, first, second) = match action {
        Action::Single(register, to) => (quote!(Single), register, sink(to)),
        Action::Range(register, to) => (quote!(Range), register, sink(to)),
        Action::Table(table, to) => (quote!(Table), table, sink(to)),
        Action::Branch(register, then) => (quote!(Branch), register, index(then)),
    };
    let [from, to, first, next, site] = [from, to, first, next, site].map(index);
    quote!(Item { from: #from, to: #to, action: #name(#first, #second), next: #next, site: #site })
}

fn sink(sink: Sink) -> TokenStream {
    match sink {
        Sink::Emit => quote!(Emit),
        Sink::Set(register) => {
            let register = index(register);
            quote!(Set(#register))
        }
        Sink::Bind(register, body) => {
            let [register, body] = [register, body].map(index);
            quote!(Bind(#register, #body))
        }
    }
}

/// The name of an operator.
pub fn operator(operator: Operator) -> TokenStream {
    format_ident!("{}", format!("{operator:?}")).into_token_stream()
}

fn operation(Operation { operator, target, left, right, literal, site }: Operation) -> TokenStream {
    let operator = self::operator(operator);
    let [target, left, right, site] = [target, left, right, site].map(index);
    quote! {
        Operation {
            operator: #operator, target: #target, left: #left, right: #right,
            literal: #literal, site: #site
        }
    }
}

/// [`END`] goes by its name, because its value depends on the target's pointer width.
fn index(index: usize) -> TokenStream {
    if index == END { quote!(END) } else { Literal::usize_unsuffixed(index).into_token_stream() }
}
