//! Checking the arguments of the calls in a `dyn_layout!`.
//!
//! In `self.at(self.nx - 2, rows[k])` the arguments keep their Rust types, but an overflow or an
//! index out of range becomes an error instead of a panic. `layout!` needs none of this, since a
//! panic there is a compile error.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Result;
use typerec_core::input::list::Operator;

use super::program;
use super::translate::{Translator, hygienic};
use crate::list::parse::{self, Form, Rust, Site, Syntax};
use crate::tokens::is_punct;

impl Translator {
    /// The tokens of `site`. If they end in a call, its arguments are checked.
    pub fn checked_call(&mut self, site: &Site) -> Result<TokenStream> {
        let mut tokens = Vec::from_iter(site.to_rust());
        if let [.., callee, TokenTree::Group(group)] = &mut tokens[..]
            && self.run_time.is_some()
            && group.delimiter() == Delimiter::Parenthesis
            && (matches!(callee, TokenTree::Ident(_)) || is_punct(Some(callee), ">"))
            && let Some(arguments) = parse::arguments(group)
        {
            let mut codes = Vec::new();
            for (argument, site) in &arguments {
                codes.push(self.checked(argument)?.unwrap_or_else(|| site.to_rust()));
            }
            // After a `>`, this may be an operand, which one more comma would make a tuple.
            let comma = group.stream().into_iter().last().filter(|last| is_punct(Some(last), ","));
            let inside = hygienic!(#(#codes),* #comma);
            let span = group.span();
            *group = Group::new(Delimiter::Parenthesis, inside);
            group.set_span(span);
        }
        Ok(tokens.into_iter().collect())
    }

    /// The checked code of an argument or an operand, unless it is left to rustc as it is.
    fn checked(&mut self, syntax: &Syntax) -> Result<Option<TokenStream>> {
        let (operator, left, right) = match &syntax.form {
            Form::Rust(Rust::Inversion { .. }) => return Ok(Some(syntax.site.to_rust())),
            Form::Rust(_) => return self.rust(syntax, None).map(Some),
            Form::Literal(_) | Form::Cast(..) => return Ok(Some(syntax.site.to_rust())),
            // `-x` is parsed as `0 - x`, whose zero has the site of the whole.
            Form::Binary(_, left, _) if left.site.is_same(&syntax.site) => {
                return Ok(Some(syntax.site.to_rust()));
            }
            Form::Binary(operator, left, right) => (*operator, left, right),
            _ => return Ok(None),
        };
        let symbol = match operator {
            Operator::Add => hygienic!(+),
            Operator::Sub => hygienic!(-),
            Operator::Mul => hygienic!(*),
            Operator::Div => hygienic!(/),
            Operator::Rem => hygienic!(%),
            _ => return Ok(Some(syntax.site.to_rust())),
        };
        let (Some(left), Some(right)) = (self.checked(left)?, self.checked(right)?) else {
            return Ok(None);
        };
        let (support, operator) = (&self.support, program::operator(operator));
        let check = hygienic!((&#support::Operands(&__left, &__right)).check(#support::Operator::#operator));
        let check = self.unwrap(&check, &syntax.site);
        Ok(Some(hygienic! {
            match (#left, #right) {
                (__left, __right) => {
                    use #support::{CheckIntegers as _, CheckNothing as _};
                    #check;
                    __left #symbol __right
                }
            }
        }))
    }
}
