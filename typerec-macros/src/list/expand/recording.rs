//! Emitting the loops of a [`Recording`].
//!
//! The code writes into `__recorder`. For `for y in 1..N { cell(0, y) }` it is roughly:
//!
//! ```text
//! let block = recorder.reserve(N - 1)?;
//! recorder.words[root] = block - 1;        // so that adding `y` gives the position of its word
//! for y in 1..N { recorder.words[block + y - 1] = cell(0, y); }
//! ```

use std::collections::HashSet;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Result;
use typerec_core::input::list::Operator;

use super::translate::{Translator, hygienic, iter_call};
use super::words::static_words;
use crate::list::parse::{Adapter, Binding, Form, Rust, Syntax};
use crate::list::validate::{Recording, Role, Scope, Step};
use crate::tokens::located_at;

/// An expression that makes all the recordings of a list, and gives a `Result<(), Error>`.
pub fn block(
    recordings: &[Recording],
    krate: &TokenStream,
    is_run_time: bool,
) -> Result<TokenStream> {
    let (support, mut code) = (hygienic!(#krate::__private::recording), TokenStream::new());
    for (root, recording) in recordings.iter().enumerate() {
        let mut named = HashSet::new();
        recording.walk(&mut |part| named.extend(part.names()));
        let (krate, support) = (krate.clone(), support.clone());
        let (values, typed) = (HashSet::new(), HashSet::new());
        let mut translator = Translator { krate, support, is_run_time, named, values, typed };
        let steps = translator.word(&recording.steps, &recording.value)?;
        code.extend(hygienic!({ let (__at, __total) = (#root, 1); #steps }));
    }
    Ok(hygienic!('__recording: { #code #support::Ok(()) }))
}

/// How to go through the values of a loop's source.
struct Iteration {
    /// Statements that run before the loop, and define its length `__count` as an `i128`.
    setup: TokenStream,
    /// The value of iteration `__k`.
    value: TokenStream,
}

impl Translator {
    /// Statements that fill in the word at `__at`.
    fn word(&mut self, steps: &[Step], value: &Syntax) -> Result<TokenStream> {
        let code = self.steps(steps, value)?;
        let is_value = steps.iter().all(|step| step.role != Role::Indexed);
        Ok(if is_value { hygienic!('__word: { #code }) } else { code })
    }

    /// `__total` is the number of times that this code will run, as far as that is certain. It lets
    /// a nest that is too large fail at its first block.
    fn steps(&mut self, steps: &[Step], value: &Syntax) -> Result<TokenStream> {
        let Some((Step { scope, role }, rest)) = steps.split_first() else {
            let value = self.number(value)?;
            return Ok(
                hygienic!(let __value = #value; __recorder.words[__at] = __value; break '__word;),
            );
        };
        let (binding, source) = match &**scope {
            Scope::For { binding, source } => (binding, source),
            Scope::Let { binding, value: bound } => {
                let (statement, rest) = (self.bind_let(binding, bound)?, self.steps(rest, value)?);
                return Ok(hygienic!(#statement #rest));
            }
            Scope::If { condition, outcome } => {
                let (condition, rest) = (self.condition(condition)?, self.steps(rest, value)?);
                return Ok(hygienic!(if #condition == #outcome { let __total = 1; #rest }));
            }
        };
        if *role != Role::Indexed {
            let body = |this: &mut Self| this.steps(rest, value);
            return self.repeat(binding, source, *role, TokenStream::new(), body);
        }
        let support = self.support.clone();
        let mut is_ragged = false;
        source.walk(&mut |part| {
            is_ragged |= matches!(part.form, Form::Variable(_)) || !part.names().is_empty();
        });
        let outer = if is_ragged { hygienic!(1) } else { hygienic!(__total) };
        let first = if scope.is_plain_range() { hygienic!(__range.first) } else { hygienic!(0) };
        let block = hygienic!(__recorder.link_block(__at, #first, __count, __total));
        let block = self.unwrap(&block, &source.site);
        let reserve = hygienic! {
            let __total = #support::i128::saturating_mul(#outer, __count);
            let __block = #block;
        };
        self.repeat(binding, source, *role, reserve, |this| {
            let word = this.word(rest, value)?;
            Ok(hygienic!(let __at = __block + __k as #support::usize; #word))
        })
    }

    /// A loop, with the statements `before` between its setup and its first iteration.
    fn repeat(
        &mut self,
        binding: &Binding,
        source: &Syntax,
        role: Role,
        before: TokenStream,
        body: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let (table, Iteration { setup, value }) = match &source.form {
            Form::Table(table) if self.is_run_time => self.iterator(table, role)?,
            Form::Table(table) => self.constant_table(table)?,
            Form::Range(..) | Form::StepBy(..) | Form::Reverse(_) => {
                let (range, support) = (self.range(source)?, &self.support);
                let setup = hygienic!(let __range = #range; let __count = __range.count;);
                let value = hygienic!((__range.first + __k * __range.step) as #support::i64);
                (hygienic!(()), Iteration { setup, value })
            }
            _ => (hygienic!(()), self.listed(source)?),
        };
        let (bind, body) = (self.bind(binding, &value, source)?, body(self)?);
        let once = (role == Role::Entered).then(|| hygienic!(&&__next == 0));
        // An indexed loop has paid for its iterations with its block.
        let spend = (role != Role::Indexed)
            .then(|| self.unwrap(&hygienic!(__recorder.spend()), &source.site));
        Ok(hygienic! {
            match #table {
                __table => {
                    #setup
                    #before
                    let mut __next = 0;
                    while __next < __count #once {
                        let __k = __next;
                        __next += 1;
                        #spend;
                        #bind
                        #body
                    }
                }
            }
        })
    }

    /// An expression of the type `Progression`.
    fn range(&mut self, range: &Syntax) -> Result<TokenStream> {
        let support = self.support.clone();
        Ok(match &range.form {
            Form::Range(operator, start, end) => {
                let (start, end) = (self.number(start)?, self.number(end)?);
                let is_inclusive = *operator == Operator::Through;
                hygienic!(#support::Progression::range(#start, #end, #is_inclusive))
            }
            Form::StepBy(inner, step) => {
                let (inner, step) = (self.range(inner)?, self.number(step)?);
                self.unwrap(&hygienic!(#inner.step_by(#step)), &range.site)
            }
            Form::Reverse(inner) => self.range(inner).map(|inner| hygienic!(#inner.reversed()))?,
            _ => return Err(range.not_a_range()),
        })
    }

    /// Anything that a `for` loop of plain Rust takes. Gives the value of `__table` too.
    fn iterator(&mut self, table: &Syntax, role: Role) -> Result<(TokenStream, Iteration)> {
        let span = table.site.span().resolved_at(Span::mixed_site());
        let support = located_at(&self.support, span);
        let value = match table.form {
            Form::Rust(Rust::Slice { .. }) => self.rust(table).map(|slice| hygienic!(&#slice))?,
            _ => self.owned(table)?,
        };
        // As in `layout!`, an entry or a variable may also be a single number.
        let is_variable = table.is_place() && !table.names().is_empty();
        let items = if is_variable || matches!(table.form, Form::Rust(Rust::Entry { .. })) {
            quote_spanned!(span=> { use #support::into_iter::*; __table.into_iter() })
        } else {
            quote_spanned!(span=> ::core::iter::IntoIterator::into_iter(__table))
        };
        let setup = if role == Role::Indexed {
            let items = self.unwrap(&hygienic!(#support::collect(#items)), &table.site);
            hygienic!(let mut __items = #items; let __count = __items.as_slice().len() as #support::i128;)
        } else {
            hygienic!(let mut __items = #items; let __count = #support::i128::MAX;)
        };
        let next = hygienic! {
            match ::core::iter::Iterator::next(&mut __items) {
                ::core::option::Option::Some(__item) => __item,
                ::core::option::Option::None => break,
            }
        };
        Ok((value, Iteration { setup, value: next }))
    }

    /// An array or a slice, with the adapters of its iterator. Gives the value of `__table` too.
    fn constant_table(&mut self, table: &Syntax) -> Result<(TokenStream, Iteration)> {
        let span = table.site.span().resolved_at(Span::mixed_site());
        let (support, (table, adapters)) =
            (located_at(&self.support, span), table.without_adapters());
        let setup = quote_spanned! {span=>
            let __access = #support::access(__table);
            let __entries = __table.split_at(0).1;
            let __count = __entries.len() as #support::i128;
        };
        let calls_iter = !adapters.is_empty() && table.is_constant();
        let entry = hygienic!(&__entries[__k as #support::usize]);
        let owned = quote_spanned!(span=> __access.item(#entry));
        let value = adapters.iter().fold(owned, |item, adapter| match adapter {
            Adapter::Iter if calls_iter => item,
            Adapter::Iter => entry.clone(),
            Adapter::Copied => hygienic!(*#item),
            Adapter::Enumerate => hygienic!((__k as #support::usize, #item)),
            Adapter::Rev => hygienic!(({ let __k = __count - 1 - __k; #item })),
        });
        let (mut code, krate) = (self.rust(table)?, &self.krate);
        if calls_iter {
            code = iter_call(&code, &table.site, &hygienic!(#krate::__private));
        }
        Ok((hygienic!(&(#code)), Iteration { setup, value }))
    }

    /// Any other items. They are run twice: to count their numbers, and to store them in a block.
    fn listed(&mut self, items: &Syntax) -> Result<Iteration> {
        let (store, support) = (self.store(items)?, self.support.clone());
        let block = self.unwrap(&hygienic!(__recorder.reserve(__stored)), &items.site);
        let setup = hygienic! {
            let (mut __values, mut __count) = (0, 0);
            loop {
                let (__target, __capacity): (#support::usize, #support::i128) = (__values, __count);
                let mut __stored: #support::i128 = 0;
                #store
                if __stored == 0 || __count != 0 {
                    break;
                }
                (__values, __count) = (#block, __stored);
            }
        };
        Ok(Iteration {
            setup,
            value: hygienic!(__recorder.words[__values + __k as #support::usize]),
        })
    }

    /// Statements that count the numbers of `items` in `__stored`, and write the first `__capacity`
    /// of them to the block `__target`.
    fn store(&mut self, items: &Syntax) -> Result<TokenStream> {
        let support = self.support.clone();
        let store = |value: TokenStream| {
            hygienic! {
                let __value = #value;
                if __stored < __capacity {
                    __recorder.words[__target + __stored as #support::usize] = __value;
                }
                __stored += 1;
            }
        };
        Ok(match &items.form {
            Form::List(items) => {
                items.iter().map(|item| self.store(item)).collect::<Result<_>>()?
            }
            Form::Literals(values) => {
                let (values, store) =
                    (static_words(values, &self.krate), store(hygienic!(*__first)));
                hygienic! {
                    let mut __rest: &[#support::i64] = #values;
                    while let [__first, __others @ ..] = __rest { #store __rest = __others; }
                }
            }
            Form::For { binding, source, body } => {
                self.repeat(binding, source, Role::Searched, TokenStream::new(), |this| {
                    this.store(body)
                })?
            }
            Form::Let { binding, value, body } => {
                let (statement, body) = (self.bind_let(binding, value)?, self.store(body)?);
                hygienic!({ #statement #body })
            }
            Form::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let (then, otherwise) = (self.store(then)?, self.store(otherwise)?);
                hygienic!(if #condition { #then } else { #otherwise })
            }
            _ if items.is_one_number() || items.is_condition() => store(self.number(items)?),
            // A range or a table is a loop whose body is its variable. That is never in scope at
            // the same time as another of these, so all can share one number.
            _ => {
                let binding = Binding::over(usize::MAX, items);
                let value = Form::Variable(binding.variable).at(&items.site);
                self.values.remove(&binding.variable);
                self.repeat(&binding, items, Role::Searched, TokenStream::new(), |this| {
                    this.store(&value)
                })?
            }
        })
    }
}
