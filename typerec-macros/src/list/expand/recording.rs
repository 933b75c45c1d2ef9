//! Emitting the loops of a [`Recording`].
//!
//! The code writes into `__recorder`. For `for y in 1..N { cell(0, y) }` it is roughly:
//!
//! ```text
//! let block = recorder.reserve(N - 1)?;
//! recorder.words[root] = block - 1;        // so that adding `y` gives the position of its word
//! for y in 1..N { recorder.words[block + y - 1] = cell(0, y); }
//! ```

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::Result;

use super::rust::adapted;
use super::translate::{Translator, hygienic};
use super::words::static_words;
use crate::list::parse::{Adapter, Binding, Form, Syntax};
use crate::list::validate::{Recording, Role, Scope, Step};
use crate::tokens::located_at;

/// An expression that makes all the recordings of a list, and gives a `Result<(), ListError>`.
pub fn block(recordings: &[Recording], krate: &TokenStream) -> Result<TokenStream> {
    let (support, mut code) = (hygienic!(#krate::__private::recording), TokenStream::new());
    for (root, recording) in recordings.iter().enumerate() {
        let (krate, support) = (krate.clone(), support.clone());
        let mut translator = Translator { krate, support, ..Translator::default() };
        let steps = translator.word(&recording.steps, &recording.value)?;
        code.extend(hygienic!({ let (__at, __total) = (#root, 1); #steps }));
    }
    Ok(hygienic!('__list: { #code #support::Ok(()) }))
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
        let outer = if source.has_variable() { hygienic!(1) } else { hygienic!(__total) };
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
        binding: &Rc<Binding>,
        source: &Syntax,
        role: Role,
        before: TokenStream,
        body: impl FnOnce(&mut Self) -> Result<TokenStream>,
    ) -> Result<TokenStream> {
        let (declaration, support) = (self.declare_type(binding, source)?, self.support.clone());
        let (names, table, Iteration { setup, value }) = match &source.form {
            Form::Table(table) => self.constant_table(table)?,
            Form::Literals(values) => {
                let setup = hygienic!(let __count = __table.len() as #support::i128;);
                let value = hygienic!(__table[__k as #support::usize] as #support::i128);
                (TokenStream::new(), static_words(values, &self.krate), Iteration { setup, value })
            }
            _ if source.is_range() => {
                let setup = hygienic!(let __range = __table; let __count = __range.count;);
                let value = hygienic!(__range.first + __k * __range.step);
                (TokenStream::new(), self.range(source, false)?, Iteration { setup, value })
            }
            _ => (TokenStream::new(), hygienic!(()), self.listed(source)?),
        };
        let (bind, body) = (self.bind(binding, &value), body(self)?);
        let once = (role == Role::Entered).then(|| hygienic!(&&__next == 0));
        // An indexed loop has paid for its iterations with its block.
        let spend = (role != Role::Indexed)
            .then(|| self.unwrap(&hygienic!(__recorder.spend()), &source.site));
        Ok(hygienic!({
            #declaration
            #names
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
        }))
    }

    /// An array or a slice, with the adapters of its iterator. Before the iteration, it gives the
    /// statements that the table needs, and the value of `__table`.
    fn constant_table(&mut self, table: &Syntax) -> Result<(TokenStream, TokenStream, Iteration)> {
        let span = table.site.span().resolved_at(Span::mixed_site());
        let (support, (table, adapters)) =
            (located_at(&self.support, span), table.without_adapters());
        let mut setup = quote_spanned! {span=>
            let __access = #support::access(__table);
            let __entries = __table.split_at(0).1;
            let __count = __entries.len() as #support::i128;
        };
        // Only a constant can have methods of its own.
        let ((names, code), choices) = if table.is_constant() && !adapters.is_empty() {
            let (krate, tokens) = (&self.krate, table.site.to_rust());
            let (code, choices) =
                adapted(tokens, &table.site, &adapters, &hygienic!(#krate::__private));
            ((TokenStream::new(), code), choices)
        } else {
            (self.prepared(table)?, Vec::new())
        };
        let (entry, position) =
            (hygienic!(&__entries[__k as #support::usize]), hygienic!(__k as #support::usize));
        let mut value = quote_spanned!(span=> __access.item(#entry));
        for (at, adapter) in adapters.iter().enumerate() {
            let name = quote::format_ident!("__choice{at}", span = Span::mixed_site());
            let choice = choices.get(at).filter(|_| *adapter != Adapter::Rev);
            setup.extend(choice.map(|choice| hygienic!(let #name = #choice;)));
            value = match (adapter, choice) {
                (Adapter::Rev, _) => hygienic!(({ let __k = __count - 1 - __k; #value })),
                (Adapter::Iter, Some(_)) => value,
                (Adapter::Iter, None) => entry.clone(),
                (Adapter::Enumerate, Some(_)) => hygienic!(#name.enumerated(#position, #value)),
                (Adapter::Enumerate, None) => hygienic!((#position, #value)),
                (_, Some(_)) => hygienic!(#name.copied(#value)),
                (_, None) => hygienic!(*#value),
            };
        }
        Ok((names, hygienic!(&(#code)), Iteration { setup, value }))
    }

    /// Any other items. They are run twice: to count their numbers, and to store them in a block.
    fn listed(&mut self, items: &Syntax) -> Result<Iteration> {
        let (store, support) = (self.items(items)?, self.support.clone());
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

    /// A loop among such items.
    pub fn stored_loop(
        &mut self,
        binding: &Rc<Binding>,
        source: &Syntax,
        body: &Syntax,
    ) -> Result<TokenStream> {
        self.repeat(binding, source, Role::Searched, TokenStream::new(), |this| this.items(body))
    }

    /// Statements that count a number of such items in `__stored`, and write it to the block
    /// `__target` if it is among the first `__capacity`.
    pub fn store(&mut self, number: &Syntax) -> Result<TokenStream> {
        let (value, support) = (self.number(number)?, &self.support);
        Ok(hygienic! {
            let __value = #value;
            if __stored < __capacity {
                __recorder.words[__target + __stored as #support::usize] = __value;
            }
            __stored += 1;
        })
    }
}
