//! Emitting the variables of a list.
//!
//! The list's own arithmetic reads a local of the macro. A Rust expression sees the user's name, with
//! the type that plain Rust would give it. For a number, that name is declared before each expression
//! that has it. So a variable that nothing gives a type may take another in each expression.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident};
use syn::Result;
use typerec_core::input::list::Operator;

use super::translate::{Translator, hygienic};
use crate::list::parse::{Binding, Form, Kind, Rust, Site, Syntax, Variable};

impl Translator {
    /// The statements of a `let`.
    pub fn bind_let(&mut self, binding: &Rc<Binding>, value: &Syntax) -> Result<TokenStream> {
        let (before, code) = match binding.kind {
            Kind::Number => (self.declare_type(binding, value)?, self.number(value)?),
            _ if value.is_condition() => (TokenStream::new(), self.condition(value)?),
            Kind::Value => self.owned(value)?,
            Kind::Pattern => self.prepared(value)?,
        };
        if binding.kind == Kind::Number && self.is_tracked(value) {
            self.tracked.insert(binding.variable);
        }
        let (statements, watch) = (self.bind(binding, &code), self.watch());
        // Even a call whose value is never read keeps its loop from skipping at once.
        let watch = (!watch.is_empty()).then(|| hygienic!(let __value = 0; #watch));
        Ok(hygienic!(#before #statements #watch))
    }

    /// Statements that bind a variable to `value`.
    pub fn bind(&mut self, binding: &Rc<Binding>, value: &TokenStream) -> TokenStream {
        self.bindings.insert(binding.variable, Rc::clone(binding));
        let (own, names) = (local(binding.variable), &binding.names);
        match binding.pattern.as_ref().map(Site::to_rust) {
            _ if !self.holds_rust(binding.variable) => hygienic!(let #own = #value;),
            None => hygienic!(let #own = &#value;),
            Some(pattern) => {
                let ty = binding.ty.as_ref().map(Site::to_rust).map(|ty| hygienic!(: #ty));
                hygienic!(let #pattern #ty = #value; #(let #own = &#names;)*)
            }
        }
    }

    /// Statements that declare the numbers which a Rust expression names. Those in its indices are
    /// left to them.
    pub fn declare_names(&self, mut syntax: &Syntax) -> TokenStream {
        let mut variables = BTreeSet::from_iter(syntax.names());
        while let (Form::Rust(_), [receiver, ..]) = (&syntax.form, &syntax.children()[..]) {
            syntax = receiver;
            variables.extend(syntax.names());
        }
        let declare = |variable: &Variable| {
            let Binding { kind: Kind::Number, pattern: Some(pattern), names, .. } =
                &**self.bindings.get(variable)?
            else {
                return None;
            };
            let (name, own, support) = (names.first()?, local(*variable), &self.support);
            let zero = self.zero_of(*variable).unwrap_or_else(|| hygienic!(0));
            let cut = self.fail(&hygienic!(#support::Cause::DoesNotFit), pattern);
            Some(hygienic! {
                let #name = if false { #zero } else { #own as _ };
                if #name as #support::i128 != #own { #cut }
            })
        };
        variables.into_iter().filter_map(declare).collect()
    }

    /// A statement that fixes the Rust type of a number, if its `definition` has one. It must come
    /// before that is evaluated, which may move a value that it names.
    pub fn declare_type(&mut self, binding: &Binding, definition: &Syntax) -> Result<TokenStream> {
        let is_needed = binding.kind == Kind::Number && self.may_be_named(binding.variable);
        let zero = match binding.ty.as_ref().map(Site::to_rust) {
            Some(ty) if is_needed => Some(hygienic!({ let __zero: #ty = 0; __zero })),
            None if is_needed => self.typed_zero(definition)?,
            _ => None,
        };
        self.typed.extend(zero.is_some().then_some(binding.variable));
        let name = self.zero_of(binding.variable);
        Ok(zero.map(|zero| hygienic!(let #name = #zero;)).unwrap_or_default())
    }

    /// The local that holds a 0 of the type of a number, if that has one.
    fn zero_of(&self, variable: Variable) -> Option<TokenStream> {
        let name = format_ident!("__zero{variable}", span = Span::mixed_site());
        self.typed.contains(&variable).then(|| name.into_token_stream())
    }

    /// A 0 of the type that plain Rust would give a number, or the items of a loop's source. That is
    /// the type of the first operand that has one.
    fn typed_zero(&mut self, syntax: &Syntax) -> Result<Option<TokenStream>> {
        let support = self.support.clone();
        let like = |before: TokenStream, function: TokenStream, value: TokenStream| {
            hygienic!({
                let mut __zero = 0;
                if false { #before __zero = #support::#function(#value); #support::never() }
                __zero
            })
        };
        let type_of = |(before, value)| Ok(Some(like(before, hygienic!(type_of), value)));
        let operands = match &syntax.form {
            Form::Rust(Rust::Inversion { operand, .. }) => vec![operand.as_ref()],
            Form::Rust(_) => return type_of(self.prepared(syntax)?),
            Form::Variable(variable) if self.holds_rust(*variable) => {
                return type_of((TokenStream::new(), local(*variable).into_token_stream()));
            }
            Form::Variable(variable) => return Ok(self.zero_of(*variable)),
            Form::Cast(_, ty) => return Ok(Some(hygienic!(0 as #ty))),
            Form::Literal(_) if has_suffix(&syntax.site) => {
                return type_of((TokenStream::new(), syntax.site.to_rust()));
            }
            Form::Binary(Operator::Shl | Operator::Shr | Operator::Pow, first, _)
            | Form::StepBy(first, _) => vec![first.as_ref()],
            Form::If { then, otherwise, .. } => vec![then.as_ref(), otherwise],
            Form::For { .. } | Form::Let { .. } | Form::Table(_) => Vec::new(),
            _ => syntax.children(),
        };
        // `x.abs()` is parsed as `x.abs_diff(0)`, whose zero has the site of the whole.
        let is_distance = matches!(&syntax.form, Form::Binary(Operator::AbsDiff, _, right)
            if !right.site.is_same(&syntax.site));
        for operand in operands {
            match self.typed_zero(operand)? {
                Some(zero) if is_distance => {
                    return Ok(Some(like(TokenStream::new(), hygienic!(distance_type_of), zero)));
                }
                Some(zero) => return Ok(Some(zero)),
                None => {}
            }
        }
        Ok(None)
    }
}

/// Whether `site` is a literal with a type, such as `4_usize`.
fn has_suffix(site: &Site) -> bool {
    syn::parse2::<syn::LitInt>(site.to_rust()).is_ok_and(|literal| !literal.suffix().is_empty())
}

/// The local that holds a variable as a number, or a reference to its Rust value.
pub fn local(variable: Variable) -> Ident {
    format_ident!("__variable{variable}", span = Span::mixed_site())
}
