//! Expanding a `dyn_layout!` to plain loops that drive a `ListBuilder`.
//!
//! A variable that a Rust expression names is *pinned*, and so are those that it is computed from. A
//! loop with a pinned variable runs every iteration. The builder runs any other loop over a range, and
//! may skip most of it.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::{Lifetime, Result};
use typerec_core::input::list::builder::FIRST_REGISTER;

use super::translate::{Translator, hygienic};
use super::words::static_words;
use crate::list::parse::{Binding, Form, Kind, Rust, Syntax, Variable};
use crate::options::SharedOptions;
use crate::tokens::located_at;

/// The most iterations for which a loop is quicker without a pass, by the number of loops that may
/// skip and are nested in it.
const SHORT_LOOPS: [u8; 3] = [16, 8, 4];
/// The most literals that join other numbers in an array.
const MAX_LISTED_LITERALS: usize = 64;

/// What the translation of a `dyn_layout!` keeps track of.
pub struct RunTime {
    pinned: BTreeSet<Variable>,
    /// The builder's registers and watches so far.
    registers: usize,
    watches: usize,
    /// The unused watches of each loop around the current expression that has a call.
    unused_watches: Vec<Range<usize>>,
}

/// The statements and the value of a `dyn_layout!`.
pub fn expression(list: &Syntax, options: &SharedOptions) -> Result<TokenStream> {
    let (krate, mut pinned) = (options.krate(), BTreeSet::new());
    let support = hygienic!(#krate::__private::run_time);
    pin(list, &mut pinned);
    let state =
        RunTime { pinned, registers: FIRST_REGISTER, watches: 0, unused_watches: Vec::new() };
    let mut translator = Translator {
        krate,
        support: support.clone(),
        run_time: Some(state),
        ..Translator::default()
    };
    let items = translator.items(list)?;
    let RunTime { registers, watches, .. } = translator.state();
    Ok(hygienic! {
        let mut __builder = #support::ListBuilder::new(#registers, #watches);
        let __total: #support::i128 = 1;
        let __outcome = '__list: { #items #support::Ok(()) };
        #support::finish(&mut __builder, __outcome)
    })
}

/// Adds the variables that are pinned within some syntax.
fn pin(syntax: &Syntax, pinned: &mut BTreeSet<Variable>) {
    match &syntax.form {
        Form::Rust(_) => syntax.add_variables(pinned),
        Form::For { binding, source: definition, body }
        | Form::Let { binding, value: definition, body } => {
            pin(body, pinned);
            if pinned.contains(&binding.variable) {
                definition.add_variables(pinned);
            }
            pin(definition, pinned);
        }
        _ => syntax.children().into_iter().for_each(|child| pin(child, pinned)),
    }
}

/// The numbers of a source that is a few numbers, as in `for x in [0, 1, n - 1]`.
fn few_numbers(source: &Syntax) -> Option<Vec<Syntax>> {
    match &source.form {
        _ if source.is_one_number() => Some(vec![source.clone()]),
        Form::Literals(values) if values.len() <= MAX_LISTED_LITERALS => {
            Some(values.iter().map(|&value| Form::Literal(value).at(&source.site)).collect())
        }
        Form::List(items) if !items.is_empty() => {
            items.iter().map(few_numbers).collect::<Option<Vec<_>>>().map(|parts| parts.concat())
        }
        _ => None,
    }
}

impl Translator {
    fn state(&mut self) -> &mut RunTime {
        self.run_time.as_mut().expect("only a `dyn_layout!` gets here")
    }

    /// Whether a Rust expression may name a variable, or one that is computed from it.
    pub fn may_be_named(&self, variable: Variable) -> bool {
        self.run_time.as_ref().is_none_or(|state| state.pinned.contains(&variable))
    }

    /// A new register of the builder.
    pub fn register(&mut self) -> usize {
        self.state().registers += 1;
        self.state().registers - 1
    }

    /// Statements that show `__value` to a new watch of each loop around it.
    pub fn watch(&mut self) -> TokenStream {
        let loops = self.run_time.iter_mut().flat_map(|state| &mut state.unused_watches);
        let watches = loops.map(|unused| unused.next().expect("each part of a body has a watch"));
        hygienic!(#(__builder.watch(#watches, __value);)*)
    }

    /// Statements which say that the value that was watched last is a condition.
    pub fn distrust_last_watch(&mut self) -> TokenStream {
        let loops = self.run_time.iter().flat_map(|state| &state.unused_watches);
        let watches = loops.map(|unused| unused.start - 1);
        hygienic!(#(__builder.distrust(#watches);)*)
    }

    /// Translates the inside of a Rust expression, whose result is watched as a whole.
    pub fn unwatched<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> T {
        let unused = self.run_time.as_mut().map(|state| std::mem::take(&mut state.unused_watches));
        let code = translate(self);
        if let Some(unused) = unused {
            self.state().unused_watches = unused;
        }
        code
    }

    pub fn for_loop(
        &mut self,
        binding: &Rc<Binding>,
        source: &Syntax,
        body: &Syntax,
    ) -> Result<TokenStream> {
        let (declaration, support) = (self.declare_type(binding, source)?, self.support.clone());
        let may_skip = self.may_skip(binding, source);
        let code = match (&source.form, few_numbers(source)) {
            (Form::Table(table), _) => self.over_iterator(binding, table, body, may_skip)?,
            (Form::Literals(values), None) => {
                let values = static_words(values, &self.krate);
                let values = hygienic!(#support::literals(#values));
                self.over_values(binding, source, &values, body)?
            }
            (_, Some(numbers)) => {
                let is_tracked = self.is_tracked(source);
                let number = if is_tracked { Self::tracked_number } else { Self::number };
                let numbers: Vec<_> =
                    numbers.iter().map(|it| number(self, it)).collect::<Result<_>>()?;
                self.tracked.extend(is_tracked.then_some(binding.variable));
                self.over_values(binding, source, &hygienic!([#(#numbers),*]), body)?
            }
            _ if source.is_range() && !may_skip => {
                let range = self.range(source, false)?;
                self.over_values(binding, source, &hygienic!(#support::values(#range)), body)?
            }
            _ if source.is_range() => {
                let (range, register) = (self.range(source, true)?, self.register());
                let short = self.short_loop(body);
                let start = hygienic!(__builder.over_range(#register, __range, #short));
                let iterations = self.by_builder(binding, source, body, &start, None)?;
                hygienic!(let __range = #range; #iterations)
            }
            _ => {
                let (items, register) = (self.items(source)?, self.register());
                let plan = self
                    .unwrap(&hygienic!(__builder.close_source(__source, #register)), &source.site);
                let start = hygienic!(__builder.over_plan(#register, &__plan, #may_skip));
                let iterations = self.by_builder(binding, source, body, &start, None)?;
                hygienic!(let __source = __builder.open_source(); { #items } let __plan = #plan; #iterations)
            }
        };
        Ok(hygienic!({ #declaration #code }))
    }

    /// Whether the builder may skip iterations of a loop. A table qualifies if it may be a `Range`.
    fn may_skip(&self, binding: &Binding, source: &Syntax) -> bool {
        let has_stride = match &source.form {
            Form::Table(table) => {
                let is_borrowed =
                    matches!(table.form, Form::Rust(Rust::Borrow(_) | Rust::Slice { .. }));
                binding.kind == Kind::Value && !is_borrowed && table.without_adapters().1.is_empty()
            }
            _ => few_numbers(source).is_none(),
        };
        has_stride && !self.may_be_named(binding.variable)
    }

    /// The most iterations that a loop with this body runs without trying a pass.
    fn short_loop(&self, body: &Syntax) -> u8 {
        SHORT_LOOPS.get(self.skipping_depth(body)).copied().unwrap_or(0)
    }

    fn skipping_depth(&self, syntax: &Syntax) -> usize {
        let skips = matches!(&syntax.form, Form::For { binding, source, .. } if self.may_skip(binding, source));
        let inside = syntax.children().into_iter().map(|child| self.skipping_depth(child));
        usize::from(skips) + inside.max().unwrap_or(0)
    }

    /// Statements that start a plain loop over the iterator `__items`. They define the `__work` of an
    /// item, and `__total`: how often the body will run in all, as far as that is certain.
    fn start_plain_loop(&mut self, source: &Syntax) -> TokenStream {
        let (support, is_ragged) =
            (self.support.clone(), source.has_variable() || source.has_call());
        let outer = if is_ragged { hygienic!(1) } else { hygienic!(__total) };
        let start =
            self.unwrap(&hygienic!(__builder.start_plain_loop(#outer, __size)), &source.site);
        hygienic!(let (__total, __work): (#support::i128, _) = #start;)
    }

    /// The body of a loop. In a labelled block, rustc refuses a `break` or a `continue` in the user's
    /// Rust, which would pass over the end of an iteration.
    fn body(&mut self, binding: &Binding, body: &Syntax) -> Result<TokenStream> {
        let label = Lifetime::new(&format!("'__body{}", binding.variable), Span::mixed_site());
        self.items(body).map(|body| hygienic!(#label: { #body }))
    }

    /// A plain loop over numbers.
    fn over_values(
        &mut self,
        binding: &Rc<Binding>,
        source: &Syntax,
        values: &TokenStream,
        body: &Syntax,
    ) -> Result<TokenStream> {
        let start = self.start_plain_loop(source);
        let spend = self.unwrap(&hygienic!(__builder.spend(__size.0 as _)), &source.site);
        let (bind, body) = (self.bind(binding, &hygienic!(__item)), self.body(binding, body)?);
        Ok(hygienic! {
            let __items = ::core::iter::IntoIterator::into_iter(#values);
            let __size = ::core::iter::Iterator::size_hint(&__items);
            #start #spend;
            for __item in __items { #bind #body }
        })
    }

    /// A loop over anything that Rust's `for` takes.
    fn over_iterator(
        &mut self,
        binding: &Rc<Binding>,
        table: &Syntax,
        body: &Syntax,
        may_skip: bool,
    ) -> Result<TokenStream> {
        let span = table.site.span().resolved_at(Span::mixed_site());
        let support = located_at(&self.support, span);
        let (before, value) = match table.form {
            Form::Rust(Rust::Slice { .. }) => {
                self.prepared(table).map(|(b, it)| (b, hygienic!(&#it)))?
            }
            _ => self.owned(table)?,
        };
        // As in `layout!`, an entry or a variable may also be a single number.
        let is_variable = table.is_place() && !table.names().is_empty();
        let items = if is_variable || matches!(table.form, Form::Rust(Rust::Entry { .. })) {
            quote_spanned!(span=> { use #support::into_iter::*; __table.into_iter() })
        } else {
            quote_spanned!(span=> ::core::iter::IntoIterator::into_iter(__table))
        };
        let (start, watch) = (self.start_plain_loop(table), self.watch());
        let spend = self.unwrap(&hygienic!(__builder.spend(__work)), &table.site);
        // Watching the position shows how many items there are.
        let count = (!watch.is_empty())
            .then(|| hygienic!(__position += 1; let __value = __position; #watch));
        let bind = self.bind(binding, &hygienic!(__item));
        let iterations = if may_skip {
            let variable = Form::Variable(binding.variable).at(&table.site);
            let is_read =
                body.any(&|part| matches!(part.form, Form::Variable(v) if v == binding.variable));
            // The item is shown to the watch of the whole source, as the first of a range is.
            let number = match is_read {
                true => self.unwatched(|this| this.number(&variable))?,
                false => hygienic!(0),
            };
            let item = hygienic! {
                let #support::Some(__item) = ::core::iter::Iterator::next(&mut __items) else { break };
                #spend; #count #bind
                let __value: #support::i128 = #number;
                #watch
                <#support::Number as ::core::convert::From<_>>::from(__value)
            };
            let (register, short) = (self.register(), self.short_loop(body));
            let first = hygienic!(__builder.over_range(#register, ::core::convert::From::from(__values), #short));
            let iterations = self.by_builder(binding, table, body, &first, Some(item))?;
            hygienic! {
                let __range = {
                    use #support::{OtherSource as _, RangeSource as _};
                    (&#support::Source(&__items)).progression()
                };
                let (__is_range, __values) = (__range.is_some(), __range.unwrap_or(#support::EMPTY));
                for __value in [__values.first, __values.step, __values.count] { #watch }
                let __size = if __is_range { (1, #support::None) } else { __size };
                #start #iterations
            }
        } else {
            let body = self.body(binding, body)?;
            hygienic!(#start for __item in __items { #spend; #count #bind #body })
        };
        Ok(hygienic! {
            #before
            match #value {
                __table => {
                    let (mut __items, mut __position, __value) = (#items, 0_i128, 0_i128);
                    let __size = ::core::iter::Iterator::size_hint(&__items);
                    #watch
                    #iterations
                }
            }
        })
    }

    /// A loop whose values the builder hands out, from the `Loop` that `start` gives. If it has an
    /// `item`, that is its next value instead unless `__is_range`.
    fn by_builder(
        &mut self,
        binding: &Rc<Binding>,
        source: &Syntax,
        body: &Syntax,
        start: &TokenStream,
        item: Option<TokenStream>,
    ) -> Result<TokenStream> {
        let (support, is_pinned) = (self.support.clone(), self.may_be_named(binding.variable));
        self.tracked.extend((!is_pinned).then_some(binding.variable));
        let bind = self.bind(
            binding,
            &if is_pinned { hygienic!(__number.value) } else { hygienic!(__number) },
        );

        let (is_watched, first) = (!is_pinned && body.has_call(), self.state().watches);
        if is_watched {
            body.walk(&mut |_| self.state().watches += 1);
            let watches = first..self.state().watches;
            self.state().unused_watches.push(watches);
        }
        let body = self.body(binding, body)?;
        let (forget, end) = if is_watched {
            let end = self.state().unused_watches.pop().map(|unused| unused.start);
            (
                hygienic!(__builder.forget(#first..#end);),
                hygienic!(__builder.end_iteration(&mut __loop, #first..#end);),
            )
        } else {
            Default::default()
        };

        let next = self.unwrap(&hygienic!(__builder.next(&mut __loop)), &source.site);
        let next = hygienic!(match #next { #support::Some(__number) => __number, #support::None => break });
        let (next, end) = match item {
            Some(item) => (
                hygienic!(if __is_range { #next } else { #item }),
                hygienic!(if __is_range { #end }),
            ),
            None => (next, end),
        };
        Ok(hygienic! {
            let (mut __loop, __total) = (#start, 1);
            #forget
            loop {
                let __number = #next;
                #bind
                #body
                #end
            }
        })
    }
}
