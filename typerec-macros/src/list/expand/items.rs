//! Translating items to statements that run them once, in order.
//!
//! In a `dyn_layout!` these give their displacements to the builder. In a recording they store the
//! numbers that a loop goes through.

use proc_macro2::TokenStream;
use syn::Result;

use super::translate::{Translator, hygienic};
use crate::list::parse::{Binding, Form, Syntax, Variable};

/// The variable of a loop that only passes on its source. No two of those are in scope at once.
const PASSED_ON: Variable = Variable::MAX;

impl Translator {
    pub fn items(&mut self, items: &Syntax) -> Result<TokenStream> {
        let is_run_time = self.run_time.is_some();
        Ok(match &items.form {
            Form::List(items) => {
                items.iter().map(|item| self.items(item)).collect::<Result<_>>()?
            }
            Form::For { binding, source, body } if is_run_time => {
                self.for_loop(binding, source, body)?
            }
            Form::For { binding, source, body } => self.stored_loop(binding, source, body)?,
            Form::Let { binding, value, body } => {
                let (statement, body) = (self.bind_let(binding, value)?, self.items(body)?);
                hygienic!({ #statement #body })
            }
            Form::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let (then, otherwise) = (self.items(then)?, self.items(otherwise)?);
                hygienic!(if #condition { let __total = 1; #then } else { let __total = 1; #otherwise })
            }
            _ if is_run_time && items.is_range() => {
                let range = self.range(items, true)?;
                let push = self.unwrap(&hygienic!(__builder.push_range(__range)), &items.site);
                hygienic!(let __range = #range; #push;)
            }
            _ if !items.is_one_number() && !items.is_condition() => {
                self.tracked.remove(&PASSED_ON);
                let (binding, source) = (Binding::over(PASSED_ON, items), Box::new(items.clone()));
                let body = Box::new(Form::Variable(PASSED_ON).at(&items.site));
                self.items(&Form::For { binding, source, body }.at(&items.site))?
            }
            _ if is_run_time => {
                let number = self.tracked_number(items)?;
                let push = self.unwrap(&hygienic!(__builder.push(__number)), &items.site);
                hygienic!(let __number = #number; #push;)
            }
            _ => self.store(items)?,
        })
    }
}
