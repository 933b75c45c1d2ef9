//! Lists with constants: emitted as descriptions, for const evaluation to finish.

use std::ops::Range;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::compile::{Program, Table};
use super::description;
use super::header::Declaration;
use super::route::{Route, Router};
use super::tokens::Site;
use super::words::static_words;
use crate::options::SharedOptions;

/// The sizes of an element that can have byte shuffles: runs of 16 bytes are as fast by plain moves.
const SHUFFLED_SIZES: Range<usize> = 1..16;
/// The rooms to which the plan and the tree of a deferred list are trimmed.
const ROOMS: [usize; 3] = [32_768, 4096, 256];

/// The impls that make the struct of an item form this list.
pub fn impls(declaration: &Declaration, program: &Program, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let inputs = Inputs::new(program, options, &mut Parameters::default(), |_, _| Route::Direct);
    let (items, members) = (items(program, options), inputs.members(&private));
    let [described, listed] = [quote!(Described), quote!(Listed)]
        .map(|name| declaration.implement(&quote!(#private::#name)));
    let (name, span) = (&declaration.name, declaration.name.span().resolved_at(Span::call_site()));
    let checked = located_at(&quote!(#private::Checked), span);
    let (inner_check, outer_check) = if declaration.generics.params.is_empty() {
        (None, Some(quote_spanned!(span=> let _ = #checked::<#name>::new();)))
    } else {
        (Some(quote_spanned!(span=> const CHECK: () = { let _ = #checked::<Self>::new(); };)), None)
    };
    // Both associated types come from one sketch.
    quote! {
        #items
        #described { #members #inner_check }
        unsafe #listed {
            type Plan = #private::Lowered<#private::Checked<Self>>;
            type Solution = #private::Checked<Self>;
        }
        #outer_check
    }
}

pub fn docs() -> Vec<String> {
    let line = " Its tree is solved in const evaluation, when `TREE` or `tree()` is used.";
    vec![String::new(), line.to_owned()]
}

/// The statements and the value of an expression form.
pub fn expression(program: &Program, options: &SharedOptions) -> TokenStream {
    let (mut parameters, router) = (Parameters::default(), Router::default());
    let inputs = Inputs::new(program, options, &mut parameters, |site, is_table| {
        router.route(site, is_table)
    });
    let items = items(program, options);
    if parameters.is_deferred {
        let value = deferred(program, options);
        return quote!(#items #value);
    }
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let (members, Parameters { names, bounds, arguments, .. }) =
        (inputs.members(&private), parameters);
    // `cargo check` evaluates only items, and no item can name the arguments.
    let (item, check) = if names.is_empty() {
        let item = quote!(const __CHECKED: #private::Checked<__Layout> = #private::Checked::new(););
        (Some(item), quote!(__CHECKED))
    } else {
        (None, quote!(const { #private::Checked::new() }))
    };
    quote! {
        #items #item
        struct __Layout<#(#names: ?::core::marker::Sized),*>(#(::core::marker::PhantomData<#names>),*);
        impl<#(#names: #bounds + ?::core::marker::Sized),*> #private::Described
        for __Layout<#(#names),*> {
            #members
        }
        #private::Anonymous::new(&__Layout(#(#arguments),*), #check)
    }
}

/// Closures that can't share a constant, so each evaluates the list anew.
fn deferred(program: &Program, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let Inputs { constants, tables } =
        Inputs::new(program, options, &mut Parameters::default(), |_, _| Route::Direct);
    let mut inputs = quote!(#private::Stage::inputs(&[#(#constants),*], &[#(#tables),*]));
    if !tables.is_empty() {
        inputs = quote!(const { &#inputs });
    }
    let sketch = quote!(const { &#inputs.sketch(__LISTING) });
    let (plan, solution) =
        (quote!(const { &#sketch.plan() }), quote!(const { &#sketch.solution(__LISTING) }));
    let shuffles = SHUFFLED_SIZES.rev().fold(quote!(()), |others, size| {
        let prepared = quote!(const { &const { &#plan.shuffles(#size) }.prepared() });
        quote!(#private::ForSize::<#size, _, _>(#[inline(always)] || #prepared, #others))
    });
    let [plan, solution] = [plan, solution].map(|stage| {
        ROOMS.iter().fold(stage, |stage, room| quote!(const { &#stage.trimmed::<#room>() }))
    });
    let proof = options.require_optimal.map(|_| quote!(let _ = __solution();));
    // All closures give constants, which come from the same listing. The user's tokens stay outside
    // the unsafe block.
    quote! {
        let (__linked, __solution, __shuffles) = (
            #[inline(always)] || const { &#plan.linked() },
            || const { &#solution.solved() },
            #shuffles,
        );
        #proof
        unsafe { #private::Deferred::new(__linked, __solution, __shuffles) }
    }
}

/// The type parameters of the struct behind an expression form.
#[derive(Default)]
struct Parameters {
    names: Vec<Ident>,
    bounds: Vec<TokenStream>,
    /// A `PhantomData` of each argument.
    arguments: Vec<TokenStream>,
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

    /// How the impl spells a constant that is not lifted.
    fn spell(&mut self, site: &Site, route: Route) -> TokenStream {
        self.is_deferred |= matches!(route, Route::Deferred);
        let Route::Qualified(this, bound, rest) = route else { return site.to_rust() };
        let name = self.add(bound.clone(), quote!(::core::marker::PhantomData::<#this>));
        quote!(<#name as #bound #rest)
    }

    fn scalar(&mut self, site: &Site, route: Route, private: &TokenStream) -> TokenStream {
        let (text, span) = (site.text(), site.span().resolved_at(Span::call_site()));
        let private = located_at(private, span);
        if let Route::Lifted = route {
            let value = site.to_rust();
            let argument =
                quote_spanned!(span=> #private::probe(const { #value }).lift::<{ #value }>());
            let name = self.add(quote!(#private::Lifted), argument);
            return quote!(#private::lifted::<#name>(#text));
        }
        let value = self.spell(site, route);
        quote_spanned!(span=> #private::integer(#value, #text))
    }

    fn table(&mut self, site: &Site, route: Route, private: &TokenStream) -> TokenStream {
        let (text, value) = (site.text(), self.spell(site, route));
        let private = located_at(private, site.span());
        // A method call looks through references, and takes an array as a slice.
        quote_spanned!(site.span().resolved_at(Span::call_site())=>
            #private::Table::new(#private::entries(const { &(#value) }).split_at(0).1, #text)
        )
    }
}

/// The items that hold all of a list but its constants.
fn items(program: &Program, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let tables = program.tables.iter().enumerate().filter_map(|(number, table)| {
        let Table::Known(entries) = table else { return None };
        let (name, entries) = (known_table(number), static_words(entries, &krate));
        let table = quote!(#private::Table::new::<::core::primitive::i64>(#entries, ""));
        Some(quote!(const #name: #private::Table = #table;))
    });
    let description = description::expression(program.description());
    let sites: String = program.sites.iter().map(|site| site.text() + "\n").collect();
    let (require_optimal, options) = (options.require_optimal.is_some(), options.to_expression());
    quote! {
        const __LISTING: &#private::Listing = &#private::Listing {
            description: { use #private::vocabulary::*; #description },
            sites: #sites,
            options: #options,
            require_optimal: #require_optimal,
        };
        #(#tables)*
    }
}

fn known_table(number: usize) -> Ident {
    format_ident!("__TABLE_{number}")
}

/// Expressions of the types `Scalar` and `Table`.
struct Inputs {
    constants: Vec<TokenStream>,
    tables: Vec<TokenStream>,
}

impl Inputs {
    /// `route` is told whether a constant is a table.
    fn new(
        program: &Program,
        options: &SharedOptions,
        parameters: &mut Parameters,
        route: impl Fn(&Site, bool) -> Route,
    ) -> Self {
        let krate = options.krate();
        let private = quote!(#krate::__private);
        let constants = program
            .constants
            .iter()
            .map(|site| parameters.scalar(site, route(site, false), &private));
        let constants = constants.collect();
        let tables = program.tables.iter().enumerate().map(|(number, table)| match table {
            Table::Known(_) => known_table(number).into_token_stream(),
            Table::Constant(site) => parameters.table(site, route(site, true), &private),
        });
        Self { constants, tables: tables.collect() }
    }

    /// The members of an impl of `Described`.
    fn members(&self, private: &TokenStream) -> TokenStream {
        let Self { constants, tables } = self;
        quote! {
            const LISTING: &'static #private::Listing = __LISTING;
            const CONSTANTS: &'static [#private::Scalar] = &[#(#constants),*];
            const TABLES: &'static [#private::Table] = &[#(#tables),*];
        }
    }
}

/// A path that errors show at `span`, so that rustc sees those about one constant as one.
fn located_at(path: &TokenStream, span: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    path.clone().into_iter().map(relocate).collect()
}
