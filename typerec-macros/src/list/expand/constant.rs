//! Expanding a list with constants.
//!
//! The macro emits the list's program, and beside it an expression for each
//! constant. The `typerec` crate runs the program in const evaluation, and makes the copy plan and
//! the tree.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Result;

use super::route::{QualifiedPath, Route, Router};
use super::rust::adapted;
use super::translate::hygienic;
use super::words::static_words;
use super::{program, recording};
use crate::list::parse::{ConstantTable, Declaration, Site};
use crate::list::validate::{Compiled, Table};
use crate::options::SharedOptions;
use crate::tokens::located_at;

/// The impls that make the struct of an item form this list.
pub fn impls(
    declaration: &Declaration,
    program: &Compiled,
    options: &SharedOptions,
) -> Result<TokenStream> {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let inputs = Inputs::new(program, options, &mut Parameters::default(), |_, _| Route::Direct)?;
    let (items, members) = (items(program, options), inputs.members(&private));
    let [list_inputs, generated_list] = [quote!(ListInputs), quote!(GeneratedList)]
        .map(|name| declaration.implement(&quote!(#private::#name)));
    let (name, span) = (&declaration.name, declaration.name.span().resolved_at(Span::call_site()));
    let checked = located_at(&quote!(#private::Checked), span);
    // `Checked::new` reports the errors of the list. Without parameters it can be called at once,
    // and with them it is called for each instance that is used.
    let (inner_check, outer_check) = if declaration.generics.params.is_empty() {
        (None, Some(quote_spanned!(span=> let _ = #checked::<#name>::new();)))
    } else {
        (Some(quote_spanned!(span=> const CHECK: () = { let _ = #checked::<Self>::new(); };)), None)
    };
    // The `unsafe impl` is sound because the plan and the tree come from the same source tree.
    Ok(quote! {
        #items
        #list_inputs { #members #inner_check }
        unsafe #generated_list {
            type Plan = #private::Lowered<#private::Checked<Self>>;
            type Solution = #private::Checked<Self>;
        }
        #outer_check
    })
}

pub fn docs() -> Vec<String> {
    let line = " Its tree is solved in const evaluation, when `TREE` or `tree()` is used.";
    vec![String::new(), line.to_owned()]
}

/// The statements and the value of an expression form.
pub fn expression(program: &Compiled, options: &SharedOptions) -> Result<TokenStream> {
    let (mut parameters, router) = (Parameters::default(), Router::default());
    let inputs = Inputs::new(program, options, &mut parameters, |site, is_table| {
        router.route(site, is_table)
    })?;
    let items = items(program, options);
    if parameters.is_deferred || program.recordings.iter().any(|code| router.defers(code)) {
        let value = deferred(program, options)?;
        return Ok(quote!(#items #value));
    }
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let (members, Parameters { names, bounds, arguments, .. }) =
        (inputs.members(&private), parameters);
    // `cargo check` evaluates constant items but not inline constants, so an item reports errors
    // sooner. An item can't name the type arguments, though, which may be generic.
    let (item, check) = if names.is_empty() {
        let item = quote!(const __CHECKED: #private::Checked<__Layout> = #private::Checked::new(););
        (Some(item), quote!(__CHECKED))
    } else {
        (None, quote!(const { #private::Checked::new() }))
    };
    Ok(quote! {
        #items #item
        struct __Layout<#(#names: ?::core::marker::Sized),*>(#(::core::marker::PhantomData<#names>),*);
        impl<#(#names: #bounds + ?::core::marker::Sized),*> #private::ListInputs
        for __Layout<#(#names),*> {
            #members
        }
        #private::Anonymous::new(&__Layout(#(#arguments),*), #check)
    })
}

/// The value of a list that takes [`Route::Deferred`]: closures that return its plan and its tree.
///
/// Each step is an inline constant, nested in that of the next step. An inline constant has no name
/// by which the closures could share it, so each of them evaluates the list again.
fn deferred(program: &Compiled, options: &SharedOptions) -> Result<TokenStream> {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let Inputs { constants, tables } =
        Inputs::new(program, options, &mut Parameters::default(), |_, _| Route::Direct)?;
    let mut inputs = quote!(#private::Stage::inputs(&[#(#constants),*], &[#(#tables),*]));
    if !tables.is_empty() {
        inputs = quote!(const { &#inputs });
    }
    let source_tree = quote!(const { &#inputs.source_tree(__PROGRAM) });
    let (plan, solution) = (
        quote!(const { &#source_tree.plan() }),
        quote!(const { &#source_tree.solution(__PROGRAM) }),
    );
    let [plan, solution] = [plan, solution].map(|stage| {
        [quote!(trimmed_to_large), quote!(trimmed_to_medium), quote!(trimmed_to_small)]
            .iter()
            .fold(stage, |stage, trim| quote!(const { &#stage.#trim() }))
    });
    let proof = options.require_optimal.map(|_| quote!(let _ = __solution();));
    // The call is sound because all closures return constants that come from the same program. The
    // user's expressions stay outside the `unsafe` block, so that they can't use it.
    Ok(quote! {
        let (__plan, __solution) = (
            #[inline(always)] || const { &#plan.lowered() },
            || const { &#solution.solved() },
        );
        #proof
        unsafe { #private::Deferred::new(__plan, __solution) }
    })
}

/// The type parameters of the struct behind an expression form.
#[derive(Default)]
struct Parameters {
    names: Vec<Ident>,
    bounds: Vec<TokenStream>,
    /// A `PhantomData` of each argument.
    arguments: Vec<TokenStream>,
    /// Some constant takes [`Route::Deferred`], so the struct is of no use.
    is_deferred: bool,
}

impl Parameters {
    fn add(&mut self, bound: TokenStream, argument: TokenStream) -> Ident {
        let name = format_ident!("__Parameter{}", self.names.len());
        self.names.push(name.clone());
        self.bounds.push(bound);
        self.arguments.push(argument);
        name
    }

    /// The expression by which the impl names a constant, for any route but [`Route::Lifted`].
    fn spell(&mut self, site: &Site, route: Route) -> TokenStream {
        self.is_deferred |= matches!(route, Route::Deferred);
        let Route::Qualified(QualifiedPath { ty, bound, rest }) = route else {
            return site.to_rust();
        };
        let name = self.add(bound.clone(), quote!(::core::marker::PhantomData::<#ty>));
        quote!(<#name as #bound #rest)
    }

    /// An expression of the type `i128`. It is located at the constant, so that rustc reports a
    /// wrong type there, and only once.
    fn scalar(&mut self, site: &Site, route: Route, private: &TokenStream) -> TokenStream {
        let span = site.span().resolved_at(Span::call_site());
        let private = located_at(private, span);
        if let Route::Lifted = route {
            let value = site.to_rust();
            let argument =
                quote_spanned!(span=> #private::probe(const { #value }).lift::<{ #value }>());
            let name = self.add(quote!(#private::Lifted), argument);
            return quote!(<#name as #private::Lifted>::VALUE);
        }
        let value = self.spell(site, route);
        quote_spanned!(span=> #private::integer(#value))
    }

    /// An expression of the type `Table`.
    fn table(&mut self, table: &ConstantTable, route: Route, private: &TokenStream) -> TokenStream {
        let site = &table.site;
        let (value, _) = adapted(self.spell(site, route), site, &table.adapters, private);
        let private = located_at(private, site.span());
        // `split_at(0).1` is the whole table. As a method call, it also dereferences any references
        // and turns an array into a slice.
        quote_spanned!(site.span().resolved_at(Span::call_site())=>
            #private::Table::new(#private::entries(const { &(#value) }).split_at(0).1)
        )
    }
}

/// The constant items that hold the program of a list, its options and its known tables.
fn items(program: &Compiled, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let tables = program.tables.iter().enumerate().filter_map(|(number, table)| {
        let Table::Known(entries) = table else { return None };
        let (name, entries) = (known_table(number), static_words(entries, &krate));
        let table = quote!(#private::Table::new::<::core::primitive::i64>(#entries));
        Some(quote!(const #name: #private::Table = #table;))
    });
    let program = program::expression(program, options);
    quote! {
        const __PROGRAM: &#private::Program<'static> = &#program;
        #(#tables)*
    }
}

fn known_table(number: usize) -> Ident {
    format_ident!("__TABLE_{number}")
}

/// Expressions of the types `i128` and `Table`.
struct Inputs {
    constants: Vec<TokenStream>,
    tables: Vec<TokenStream>,
}

impl Inputs {
    /// `route` chooses the route of each constant. Its second argument is whether that is a table.
    fn new(
        program: &Compiled,
        options: &SharedOptions,
        parameters: &mut Parameters,
        route: impl Fn(&Site, bool) -> Route,
    ) -> Result<Self> {
        let krate = options.krate();
        let private = quote!(#krate::__private);
        let constants = program
            .constants
            .iter()
            .map(|site| parameters.scalar(site, route(site, false), &private));
        let constants = constants.collect();
        let tables = program.tables.iter().enumerate().map(|(number, table)| match table {
            Table::Known(_) => known_table(number).into_token_stream(),
            Table::Constant(table) => parameters.table(table, route(&table.site, true), &private),
        });
        let mut tables = Vec::from_iter(tables);
        if !program.recordings.is_empty() {
            let roots = program.recordings.len();
            let recordings = recording::block(&program.recordings, &krate)?;
            tables.push(hygienic! {
                const {
                    &{
                        let mut __recorder = #private::recording::Recorder::new(#roots);
                        __recorder.outcome = #recordings;
                        __recorder
                    }
                }
                .table()
            });
        }
        Ok(Self { constants, tables })
    }

    /// The members of an impl of `ListInputs`.
    fn members(&self, private: &TokenStream) -> TokenStream {
        let Self { constants, tables } = self;
        quote! {
            const PROGRAM: &'static #private::Program<'static> = __PROGRAM;
            const CONSTANTS: &'static [::core::primitive::i128] = &[#(#constants),*];
            const TABLES: &'static [#private::Table] = &[#(#tables),*];
        }
    }
}
