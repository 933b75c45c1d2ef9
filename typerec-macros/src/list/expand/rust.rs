//! Emitting the Rust expressions of a list, with their indices checked.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{format_ident, quote_spanned};
use syn::Result;

use super::bindings::local;
use super::translate::{Translator, hygienic};
use crate::list::parse::{Adapter, Form, Rust, Site, Syntax};
use crate::tokens::located_at;

impl Translator {
    /// A Rust expression with its own type, and before it the statements that it needs.
    pub fn prepared(&mut self, syntax: &Syntax) -> Result<(TokenStream, TokenStream)> {
        let mut before = Vec::new();
        let code = self.unwatched(|this| this.rust(syntax, Some(&mut before)))?;
        let names = self.declare_names(syntax);
        Ok((hygienic!(#names #(#before)*), code))
    }

    /// Like [`prepared`](Self::prepared). At run time, a place is cloned so that nothing is moved.
    pub fn owned(&mut self, value: &Syntax) -> Result<(TokenStream, TokenStream)> {
        let is_place = match &value.form {
            Form::Rust(Rust::Borrow(_)) => false,
            Form::Rust(Rust::Entry { .. } | Rust::Dereference(_)) => true,
            Form::Rust(Rust::Member { suffix, .. }) => is_field(suffix),
            _ => value.is_place(),
        };
        let (before, code) = self.prepared(value)?;
        let span = value.site.span().resolved_at(Span::mixed_site());
        let support = located_at(&self.support, span);
        Ok(match is_place && self.run_time.is_some() {
            true => (before, quote_spanned!(span=> #support::Place::cloned(&(#code)))),
            false => (before, code),
        })
    }

    /// A Rust expression. Where the indices of a variable can go to `before`, they are checked there,
    /// so that its entry stays a place that a method may change.
    pub fn rust(
        &mut self,
        syntax: &Syntax,
        mut before: Option<&mut Vec<TokenStream>>,
    ) -> Result<TokenStream> {
        let is_rewritten = |part: &Syntax| {
            use Rust::{Entry, Inversion, Slice};
            matches!(part.form, Form::Rust(Entry { .. } | Slice { .. } | Inversion { .. }))
        };
        let (Form::Rust(rust), true) =
            (&syntax.form, self.run_time.is_some() || syntax.any(&is_rewritten))
        else {
            return Ok(syntax.site.to_rust());
        };
        let support = self.support.clone();
        let outside = self.fail(&hygienic!(#support::Cause::OutOfBounds), &syntax.site);
        let (table, part) = match rust {
            Rust::Tokens { .. } => return self.checked_call(&syntax.site),
            Rust::Member { receiver, suffix, .. } => {
                let (receiver, suffix) = (self.rust(receiver, before)?, self.checked_call(suffix)?);
                return Ok(hygienic!((#receiver) #suffix));
            }
            Rust::Borrow(value) => return self.rust(value, before).map(|it| hygienic!(&(#it))),
            Rust::Dereference(value) => {
                return self.rust(value, before).map(|it| hygienic!(*(#it)));
            }
            Rust::Inversion { operand, .. } => {
                return Ok(match self.rust_value(operand)? {
                    Some(operand) => hygienic!(#support::not(#operand)),
                    None => syntax.site.to_rust(),
                });
            }
            Rust::Entry { table, index } => {
                let (code, key) =
                    (self.rust(table, before.as_deref_mut())?, self.key(index, &outside)?);
                if let Some(before) = before.filter(|_| self.run_time.is_some() && is_stored(table))
                {
                    let name = format_ident!("__key{}", before.len(), span = Span::mixed_site());
                    before.push(hygienic!(let #name = { let __table = &(#code); #key };));
                    return Ok(hygienic!((#code)[#name]));
                }
                (code, hygienic!(&__table[#key]))
            }
            Rust::Slice { table, start, end } => {
                let (table, start) = (self.rust(table, before)?, self.number(start)?);
                let end = end.as_ref().map_or(Ok(hygienic!(__len)), |end| self.number(end))?;
                let slice = hygienic! {
                    let __len = __table.len() as #support::i128;
                    let (__start, __end) = (#start, #end);
                    if __start < 0 || __start > __end || __end > __len { #outside }
                    __table.split_at(__end as #support::usize).0.split_at(__start as #support::usize).1
                };
                (table, slice)
            }
        };
        // A `match` keeps the temporaries of the table alive, and `*` makes the result a place.
        Ok(hygienic!((*match &(#table) { __table => { #part } })))
    }

    /// An operand with its own type, if it is a Rust value and no number of the list.
    fn rust_value(&mut self, operand: &Syntax) -> Result<Option<TokenStream>> {
        Ok(match operand.form {
            Form::Rust(_) => Some(self.rust(operand, None)?),
            Form::Variable(variable) if self.holds_rust(variable) => {
                let reference = local(variable);
                Some(hygienic!(*#reference))
            }
            _ => None,
        })
    }

    /// What `__table` is indexed with. A position that it lacks leads `outside`.
    fn key(&mut self, index: &Syntax, outside: &TokenStream) -> Result<TokenStream> {
        let support = self.support.clone();
        if self.run_time.is_some()
            && let Some(key) = self.rust_value(index)?
        {
            let names = self.declare_names(index);
            return Ok(hygienic!({
                use #support::{Keys as _, Positions as _};
                #names
                match __table.typerec_key(#key, __table.len()) {
                    #support::Some(__key) => __key,
                    #support::None => #outside,
                }
            }));
        }
        let index = self.number(index)?;
        Ok(hygienic!({
            let __index = #index;
            if __index < 0 || __index >= __table.len() as #support::i128 { #outside }
            __index as #support::usize
        }))
    }
}

fn is_field(suffix: &Site) -> bool {
    matches!(suffix.tokens(), [TokenTree::Punct(_), _])
}

/// Whether this is a variable, or a field or an entry of one, so that naming it has no effect.
fn is_stored(syntax: &Syntax) -> bool {
    match &syntax.form {
        Form::Rust(Rust::Entry { table, .. }) => is_stored(table),
        Form::Rust(Rust::Member { receiver, suffix, .. }) => {
            is_field(suffix) && is_stored(receiver)
        }
        _ => syntax.is_place(),
    }
}

/// The table that some adapters give for a constant, whether they are those of a slice or the user's
/// own methods. For each adapter it also gives an expression for that choice. See `iter_call.rs` in
/// `typerec`.
pub fn adapted(
    mut table: TokenStream,
    site: &Site,
    adapters: &[Adapter],
    private: &TokenStream,
) -> (TokenStream, Vec<TokenStream>) {
    let span = site.span().resolved_at(Span::mixed_site());
    let (support, mut choices) = (located_at(&hygienic!(#private::iter_call), span), Vec::new());
    for &adapter in adapters {
        let method = format_ident!("{}", adapter.name(), span = span);
        let choice = quote_spanned! {span=> {
            let __value = const { &(#table) };
            #support::choose(|| {
                use #support::NoMethods as _;
                #support::probe(__value, __value.#method()).choice()
            })
        }};
        // The loop applies `rev` in any case. The `unsafe` is sound since all this is a constant.
        if adapter != Adapter::Rev {
            table = quote_spanned! {span=> {
                let (__choice, __value) = (#choice, const { &(#table) });
                let __receiver = unsafe { __choice.receiver(__value) };
                __receiver.#method()
            }};
        }
        choices.push(choice);
    }
    (table, choices)
}
