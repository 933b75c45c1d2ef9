//! Lists with constants: emitted as descriptions, for const evaluation to finish.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use typerec_core::describe::END;

use super::compile::{Program, Table};
use super::header::Declaration;
use super::route::{Route, Router};
use super::tokens::Site;
use super::words::static_words;
use crate::options::SharedOptions;

/// The rooms in which each phase of a deferred list is tried.
const ROOMS: [usize; 3] = [512, 8192, 131_072];

/// The impls that make the struct of an item form this list.
pub fn impls(declaration: &Declaration, program: &Program, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let listing = listing(program, options, &mut Parameters::default(), |_, _| Route::Direct);
    let [described, listed] = [quote!(Described), quote!(Listed)]
        .map(|name| declaration.implement(&quote!(#private::#name)));
    let name = &declaration.name;
    let check = declaration.generics.params.is_empty().then(|| {
        quote_spanned!(name.span().resolved_at(Span::call_site())=> let _ = #private::Checked::<#name>::PASSED;)
    });
    // Both associated types come from one sketch.
    quote! {
        #described { const LISTING: #private::Listing = #listing; }
        unsafe #listed {
            type Plan = #private::Lowered<#private::Checked<Self>>;
            type Solution = #private::Checked<Self>;
        }
        #check
    }
}

pub fn docs() -> Vec<String> {
    let line = " Its tree is solved in const evaluation, when `TREE` or `tree()` is used.";
    vec![String::new(), line.to_owned()]
}

/// The statements and the value of an expression form.
pub fn expression(program: &Program, options: &SharedOptions) -> TokenStream {
    let mut parameters = Parameters::default();
    let router = Router::default();
    let listing =
        listing(program, options, &mut parameters, |site, is_table| router.route(site, is_table));
    if parameters.is_deferred {
        return deferred(program, options);
    }
    let krate = options.krate();
    let Parameters { names, bounds, arguments, .. } = parameters;
    // `cargo check` evaluates only items, and no item can name the arguments.
    let check = names.is_empty().then(|| {
        quote!(const _: #krate::__private::Checked<__Layout> = #krate::__private::Checked::PASSED;)
    });
    quote! {
        #check
        struct __Layout<#(#names: ?::core::marker::Sized),*>(#(::core::marker::PhantomData<#names>),*);
        impl<#(#names: #bounds + ?::core::marker::Sized),*> #krate::__private::Described for __Layout<#(#names),*> {
            const LISTING: #krate::__private::Listing = #listing;
        }
        #krate::__private::Anonymous::new(&__Layout(#(#arguments),*), #krate::__private::Checked::PASSED)
    }
}

fn deferred(program: &Program, options: &SharedOptions) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let listing = listing(program, options, &mut Parameters::default(), |_, _| Route::Direct);
    let [plan, solution] = [quote!(Plan), quote!(Solve)].map(|last| {
        let mut stage = quote!(const { &#private::Stage::start(const { #listing }) });
        for phase in [quote!(Tables), quote!(Sketch), last] {
            for room in ROOMS {
                stage = quote!(const { &#private::Stage::then::<#room>(#stage, #private::Phase::#phase) });
            }
        }
        stage
    });
    let proof = options.require_optimal.map(|_| quote!(let _ = __solution();));
    // Both closures give constants, which come from the same listing.
    quote! {
        let __plan = || const { #private::Stage::plan(#plan) };
        let __solution = || const { &#private::Stage::solution(#solution) };
        #proof
        unsafe { #private::Deferred::new(__plan, __solution) }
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
        let Route::Qualified(this, bound, rest) = route else { return site.stream() };
        let name = self.add(bound.clone(), quote!(::core::marker::PhantomData::<#this>));
        quote!(<#name as #bound #rest)
    }
}

/// An expression of the type `Listing`. `route` is told whether a constant is a table.
fn listing(
    program: &Program,
    options: &SharedOptions,
    parameters: &mut Parameters,
    route: impl Fn(&Site, bool) -> Route,
) -> TokenStream {
    let krate = options.krate();
    let private = quote!(#krate::__private);
    let mut constants = Vec::new();
    for site in &program.constants {
        let (text, span) = (site.text(), site.span().resolved_at(Span::call_site()));
        let private = located_at(&private, span);
        constants.push(match route(site, false) {
            Route::Lifted => {
                let value = site.stream();
                let argument =
                    quote_spanned!(span=> #private::probe(const { #value }).lift::<{ #value }>());
                let name = parameters.add(quote!(#private::Lifted), argument);
                quote!(#private::lifted::<#name>(#text))
            }
            route => {
                let value = parameters.spell(site, route);
                quote_spanned!(span=> #private::integer(#value, #text))
            }
        });
    }
    let tables = program.tables.iter().map(|table| match table {
        Table::Known(entries) => {
            let entries = static_words(entries, &krate);
            quote!(#private::Table::new::<::core::primitive::i64>(#entries, ""))
        }
        // A method call looks through references, and takes an array as a slice.
        Table::Constant(site) => {
            let (text, value) = (site.text(), parameters.spell(site, route(site, true)));
            let private = located_at(&private, site.span());
            quote_spanned!(site.span().resolved_at(Span::call_site())=>
                #private::Table::new(#private::entries(const { &#value }).split_at(0).1, #text)
            )
        }
    });
    let description = description(program);
    let sites: String = program.sites.iter().map(|site| site.text() + "\n").collect();
    let (require_optimal, options) = (options.require_optimal.is_some(), options.to_expression());
    quote!(#private::Listing {
        description: { use #private::vocabulary::*; #description },
        constants: &[#(#constants),*],
        tables: &[#(#tables),*],
        sites: #sites,
        options: #options,
        require_optimal: #require_optimal,
    })
}

/// A path that errors show at `span`, so that rustc sees those about one constant as one.
fn located_at(path: &TokenStream, span: Span) -> TokenStream {
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    path.clone().into_iter().map(relocate).collect()
}

/// A description in the names of `vocabulary`, which is how `Debug` spells it.
fn description(program: &Program) -> TokenStream {
    let Program { items, operations, start, .. } = program;
    let items = format!("items: &{items:?}, start: {start}").replace(&END.to_string(), "END");
    let text = format!("Description {{ {items}, operations: &{operations:?} }}");
    text.parse().expect("derived `Debug` writes Rust")
}
