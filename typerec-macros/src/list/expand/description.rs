//! Emitting a [`Description`] as a constant expression.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use typerec_core::input::list::{Action, Description, END, Item, Operation, Operator, Sink};

/// An expression for `description`. It needs the names of `typerec::__private::vocabulary` in
/// scope.
pub fn expression(description: Description<'_>) -> TokenStream {
    let items = description.items.iter().map(item);
    let operations = description.operations.iter().map(operation);
    let start = index(description.start);
    quote!(Description { items: &[#(#items),*], operations: &[#(#operations),*], start: #start })
}

fn item(&Item { from, to, action, next, site }: &Item) -> TokenStream {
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
    macro_rules! name_of_operator {
        ($($name:ident)*) => { match operator { $(Operator::$name => quote!($name),)* } };
    }
    name_of_operator! {
        Add Sub Mul Div Rem DivEuclid RemEuclid DivCeil Shl Shr BitAnd BitOr BitXor Pow Min Max AbsDiff
        Less LessOrEqual Equal Unsigned Narrow Constant Entry Recorded Until Through StepBy Reverse
    }
}

fn operation(
    &Operation { operator, target, left, right, literal, site }: &Operation,
) -> TokenStream {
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
