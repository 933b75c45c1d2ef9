//! Lists with constants: emitted as descriptions, for const evaluation to finish.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use typerec_core::describe::END;

use super::compile::{Program, Table};
use super::header::Declaration;
use super::tokens::Site;
use super::words::static_words;
use crate::options::SharedOptions;

/// The rooms in which each phase of a deferred list is tried.
const ROOMS: [usize; 3] = [512, 8192, 131_072];

/// How an expression form gets at a constant, given that its impl can't name outer generics.
enum Route {
    /// The impl names it.
    Direct,
    /// A lone name may be a const parameter, so its value is made a type, and that a parameter.
    Lifted,
    /// In `<T as Trait>::N`, the type is made a parameter. These are `T`, `Trait` and `>::N`.
    Qualified(TokenStream, TokenStream, TokenStream),
    /// It seems to depend on generics in a way that only an inline constant can name.
    Deferred,
}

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
    let listing = listing(program, options, &mut parameters, route);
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
    route: fn(&Site, bool) -> Route,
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
                let argument = quote_spanned!(span=> #private::probe(#value).lift::<{ #value }>());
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

fn route(site: &Site, is_table: bool) -> Route {
    let tokens = site.tokens();
    if let [TokenTree::Ident(_)] = tokens {
        return if is_table { Route::Direct } else { Route::Lifted };
    }
    match qualified(tokens) {
        Some((this, bound, rest)) if !seems_generic(&tokens[this.len() + 1..], true) => {
            let stream = |tokens: &[TokenTree]| tokens.iter().cloned().collect();
            Route::Qualified(stream(this), stream(bound), stream(rest))
        }
        _ if seems_generic(tokens, false) => Route::Deferred,
        _ => Route::Direct,
    }
}

/// Splits `<T as Trait>::N` into `T`, `Trait` and `>::N`.
fn qualified(tokens: &[TokenTree]) -> Option<(&[TokenTree], &[TokenTree], &[TokenTree])> {
    let (mut depth, mut keyword) = (0, None);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == '<' => depth += 1,
            TokenTree::Punct(punct) if punct.as_char() == '>' => depth -= 1,
            TokenTree::Ident(word) if depth == 1 && word == "as" => keyword = Some(at),
            _ => {}
        }
        if depth == 0 {
            return keyword
                .map(|keyword| (&tokens[1..keyword], &tokens[keyword + 1..at], &tokens[at..]));
        }
    }
    None
}

/// Whether tokens name `Self` or what is spelled like a generic parameter: a capital, and digits.
///
/// A macro can't tell. A wrong yes costs some speed, and a wrong no is an error from rustc.
fn seems_generic(tokens: &[TokenTree], is_inside: bool) -> bool {
    let is_punct = |at: usize, symbols: &str| matches!(tokens.get(at), Some(TokenTree::Punct(punct)) if symbols.contains(punct.as_char()));
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => seems_generic(&Vec::from_iter(group.stream()), true),
        // A member can't be a parameter, and neither can an array or a struct at the head.
        TokenTree::Ident(_) if at > 0 && is_punct(at - 1, ":.") => false,
        TokenTree::Ident(_) if at == 0 && !is_inside && !is_punct(1, ":") => false,
        TokenTree::Ident(word) => {
            let word = word.to_string();
            word == "Self"
                || matches!(word.trim_end_matches(char::is_numeric).as_bytes(), [b'A'..=b'Z'])
        }
        _ => false,
    })
}
