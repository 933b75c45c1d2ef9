//! Translating the numbers and conditions of a list to Rust.
//!
//! That serves the recordings of a `layout!`, and all of a `dyn_layout!`. A number becomes an `i128`
//! whose arithmetic is the evaluator's. One that changes along a loop which may skip iterations is
//! *tracked* instead: it is a `Number`, and the builder computes it together with its slopes. An error
//! leaves the block that [`Translator::fail`] names.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::Result;
use typerec_core::input::list::Operator;

use super::bindings::local;
use super::program;
use super::run_time::RunTime;
use crate::list::parse::{Binding, Form, Kind, Site, Syntax, Variable};
use crate::tokens::located_at;

/// `quote!` with the macro's own hygiene, so that its variables and labels never meet the user's.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
pub(super) use hygienic;

/// The state of translating one recording, or one `dyn_layout!`. `rust.rs`, `bindings.rs`, `items.rs`,
/// `recording.rs` and `run_time.rs` hold the rest of its methods.
#[derive(Default)]
pub struct Translator {
    pub krate: TokenStream,
    /// The path of the module that generated code calls.
    pub support: TokenStream,
    /// What only a `dyn_layout!` has.
    pub run_time: Option<RunTime>,
    /// The variables so far.
    pub bindings: HashMap<Variable, Rc<Binding>>,
    /// Those that are tracked, and the numbers whose Rust type follows from their definition.
    pub tracked: HashSet<Variable>,
    pub typed: HashSet<Variable>,
}

impl Translator {
    /// An expression that ends the list with an error at `site`.
    pub fn fail(&self, cause: &TokenStream, site: &Site) -> TokenStream {
        let (support, text) = (&self.support, site.text());
        hygienic!(break '__list #support::invalid(#cause, #text))
    }

    /// The value of an expression of the type `Result<_, Cause>`.
    pub fn unwrap(&self, outcome: &TokenStream, site: &Site) -> TokenStream {
        let (support, fail) = (&self.support, self.fail(&hygienic!(__cause), site));
        hygienic!((match #outcome {
            #support::Ok(__value) => __value,
            #support::Err(__cause) => #fail,
        }))
    }

    pub fn is_tracked(&self, syntax: &Syntax) -> bool {
        let is_tracked =
            |part: &Syntax| matches!(part.form, Form::Variable(v) if self.tracked.contains(&v));
        !self.tracked.is_empty() && syntax.any(&is_tracked)
    }

    /// Whether a variable holds a Rust value, whose type only rustc knows.
    pub fn holds_rust(&self, variable: Variable) -> bool {
        self.bindings[&variable].kind != Kind::Number && !self.tracked.contains(&variable)
    }

    /// An expression of the type `Number` if the number is tracked, and otherwise of the type `i128`.
    pub fn number(&mut self, number: &Syntax) -> Result<TokenStream> {
        let span = number.site.span().resolved_at(Span::mixed_site());
        let (before, value) = match &number.form {
            Form::Literal(value) => return Ok(i128::from(*value).into_token_stream()),
            Form::Variable(variable) if self.holds_rust(*variable) => {
                (TokenStream::new(), located_at(&local(*variable).into_token_stream(), span))
            }
            Form::Variable(variable) => return Ok(local(*variable).into_token_stream()),
            Form::Rust(_) => self.prepared(number)?,
            Form::Cast(value, _) => return self.number(value),
            Form::Binary(operator, left, right) if !number.is_condition() => {
                return self.operation(*operator, left, right, &number.site);
            }
            Form::If { .. } if number.is_one_number() => {
                return self.branch_value(number, self.is_tracked(number));
            }
            _ => return Err(number.not_a_number()),
        };
        let support = located_at(&self.support, span);
        let (read, watch) = (quote_spanned!(span=> #support::number(#value)), self.watch());
        Ok(hygienic!(({ #before let __value = #read; #watch __value })))
    }

    /// An expression of the type `Number`.
    pub fn tracked_number(&mut self, number: &Syntax) -> Result<TokenStream> {
        let (number, support) = (self.number(number)?, &self.support);
        Ok(hygienic!(<#support::Number as ::core::convert::From<_>>::from(#number)))
    }

    /// An arithmetic operation or a comparison, with the type that [`number`](Self::number) gives.
    fn operation(
        &mut self,
        operator: Operator,
        left: &Syntax,
        right: &Syntax,
        site: &Site,
    ) -> Result<TokenStream> {
        let (support, operator) = (self.support.clone(), program::operator(operator));
        let outcome = if self.is_tracked(left) || self.is_tracked(right) {
            let (left, right) = (self.tracked_number(left)?, self.tracked_number(right)?);
            let (target, operator) = (self.register(), hygienic!(#support::Operator::#operator));
            hygienic!(match (#left, #right) {
                (__left, __right) => __builder.apply(#target, #operator, __left, __right),
            })
        } else {
            let (left, right) = (self.number(left)?, self.number(right)?);
            hygienic!(#support::apply(#support::Operator::#operator, #left, #right))
        };
        Ok(self.unwrap(&outcome, site))
    }

    /// The one number that an `if`, or a branch of one, gives.
    fn branch_value(&mut self, branch: &Syntax, is_tracked: bool) -> Result<TokenStream> {
        Ok(match &branch.form {
            Form::List(items) => self.branch_value(&items[0], is_tracked)?,
            Form::Let { binding, value, body } => {
                let statement = self.bind_let(binding, value)?;
                let body = self.branch_value(body, is_tracked)?;
                hygienic!({ #statement #body })
            }
            Form::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let then = self.branch_value(then, is_tracked)?;
                let otherwise = self.branch_value(otherwise, is_tracked)?;
                hygienic!((if #condition { #then } else { #otherwise }))
            }
            _ if is_tracked => self.tracked_number(branch)?,
            _ => self.number(branch)?,
        })
    }

    /// An expression of the type `bool`.
    pub fn condition(&mut self, condition: &Syntax) -> Result<TokenStream> {
        let (zero, site) = (Form::Literal(0).at(&condition.site), &condition.site);
        let (left, symbol, right) = match &condition.form {
            Form::Not(inner) => (TokenStream::new(), hygienic!(!), self.condition(inner)?),
            Form::And(a, b) => (self.condition(a)?, hygienic!(&&), self.condition(b)?),
            Form::Or(a, b) => (self.condition(a)?, hygienic!(||), self.condition(b)?),
            Form::Binary(operator, a, b) if condition.is_condition() => {
                return self.comparison(*operator, a, b, site);
            }
            Form::Variable(variable) if self.bindings[variable].kind == Kind::Number => {
                return Err(condition.not_a_condition());
            }
            Form::Variable(_) | Form::Rust(_) => {
                let is_zero = self.comparison(Operator::Equal, condition, &zero, site)?;
                let distrust = condition.has_call().then(|| self.distrust_last_watch());
                return Ok(hygienic!(({ #distrust !#is_zero })));
            }
            _ => return Err(condition.not_a_condition()),
        };
        Ok(hygienic!((#left #symbol #right)))
    }

    fn comparison(
        &mut self,
        operator: Operator,
        left: &Syntax,
        right: &Syntax,
        site: &Site,
    ) -> Result<TokenStream> {
        if self.run_time.is_none() {
            // A call would be a step of const evaluation.
            let (left, right) = (self.number(left)?, self.number(right)?);
            return Ok(match operator {
                Operator::Less => hygienic!((#left < #right)),
                Operator::LessOrEqual => hygienic!((#left <= #right)),
                _ => hygienic!((#left == #right)),
            });
        }
        let outcome = self.operation(operator, left, right, site)?;
        let has = |is_wanted: &dyn Fn(&Form) -> bool| {
            [left, right].iter().any(|side| side.any(&|part| is_wanted(&part.form)))
        };
        let has_product = has(&|form| match form {
            Form::Binary(Operator::Mul, a, b) => self.is_tracked(a) && self.is_tracked(b),
            Form::Binary(Operator::Pow, base, _) => self.is_tracked(base),
            _ => false,
        });
        Ok(if has_product && !has(&|form| matches!(form, Form::If { .. })) {
            hygienic!(({
                __builder.begin_comparison();
                let __outcome = #outcome;
                __builder.end_comparison();
                __outcome.value != 0
            }))
        } else if self.is_tracked(left) || self.is_tracked(right) {
            hygienic!((#outcome.value != 0))
        } else {
            hygienic!((#outcome != 0))
        })
    }

    /// An expression of the type `Range` if `is_tracked`, and otherwise of the type `Progression`.
    pub fn range(&mut self, range: &Syntax, is_tracked: bool) -> Result<TokenStream> {
        let support = self.support.clone();
        let number = if is_tracked { Self::tracked_number } else { Self::number };
        let (first, second, call) = match &range.form {
            Form::Range(operator, start, end) => {
                let is_inclusive = *operator == Operator::Through;
                let function = match is_tracked {
                    true => hygienic!(__builder.range),
                    false => hygienic!(#support::Progression::range),
                };
                let call = hygienic!(#function(__first, __second, #is_inclusive));
                (number(self, start)?, number(self, end)?, call)
            }
            Form::StepBy(inner, step) => {
                let call = match is_tracked {
                    true => hygienic!(__builder.step_by(__first, __second)),
                    false => hygienic!(__first.step_by(__second)),
                };
                (self.range(inner, is_tracked)?, number(self, step)?, call)
            }
            Form::Reverse(inner) => {
                return self.range(inner, is_tracked).map(|inner| hygienic!(#inner.reversed()));
            }
            _ => return Err(range.not_a_range()),
        };
        let outcome = hygienic!(match (#first, #second) { (__first, __second) => #call });
        Ok(self.unwrap(&outcome, &range.site))
    }
}
