//! Translating the numbers and conditions of a list to Rust, for a recording.
//!
//! The arithmetic stays that of the evaluator: checked, and in `i64`. An error leaves the block that
//! [`Translator::fail`] names. All of the code is valid in const evaluation, except for the loops
//! over iterators in a `dyn_layout!`.

use std::collections::HashSet;

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote_spanned};
use syn::Result;

use super::description;
use crate::list::parse::{Binding, Form, Kind, Rust, Site, Syntax, Variable};
use crate::tokens::located_at;
use typerec_core::input::list::Operator;

/// `quote!` with the macro's own hygiene, so that its variables and labels never meet the user's.
macro_rules! hygienic {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}
pub(super) use hygienic;

/// The state of translating one recording. `recording.rs` holds the methods for loops.
pub struct Translator {
    pub krate: TokenStream,
    /// The path of the module that generated code calls.
    pub support: TokenStream,
    pub is_run_time: bool,
    /// The variables that Rust expressions may name.
    pub named: HashSet<Variable>,
    /// The variables that hold Rust values, rather than an `i64`.
    pub values: HashSet<Variable>,
    /// The numbers whose Rust type follows from their definition.
    pub typed: HashSet<Variable>,
}

impl Translator {
    /// An expression that ends the recording with an error at `site`.
    pub fn fail(&self, cause: &TokenStream, site: &Site) -> TokenStream {
        let (support, text) = (&self.support, site.text());
        hygienic!(break '__recording #support::invalid(#cause, #text))
    }

    /// The value of an expression of the type `Result<_, Cause>`.
    pub fn unwrap(&self, outcome: &TokenStream, site: &Site) -> TokenStream {
        let (support, fail) = (&self.support, self.fail(&hygienic!(__cause), site));
        hygienic!((match #outcome {
            #support::Ok(__value) => __value,
            #support::Err(__cause) => #fail,
        }))
    }

    /// An expression of the type `i64`.
    pub fn number(&mut self, number: &Syntax) -> Result<TokenStream> {
        let (support, site) = (self.support.clone(), &number.site);
        let span = site.span().resolved_at(Span::mixed_site());
        let read = |value: TokenStream| {
            let support = located_at(&support, span);
            quote_spanned!(span=> #support::number(#value))
        };
        let outcome = match &number.form {
            Form::Literal(value) => return Ok(hygienic!((#value))),
            Form::Variable(variable) if self.values.contains(variable) => {
                read(located_at(&local(*variable).into_token_stream(), span))
            }
            Form::Variable(variable) => return Ok(local(*variable).into_token_stream()),
            Form::Rust(_) => read(self.rust(number)?),
            Form::Cast(value, _) => return self.number(value),
            Form::Binary(operator, left, right) if !number.is_condition() => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                let operator = description::operator(*operator);
                hygienic!(#support::apply(#support::Operator::#operator, #left, #right))
            }
            Form::If { .. } if number.is_one_number() => return self.branch_value(number),
            _ => return Err(number.not_a_number()),
        };
        Ok(self.unwrap(&outcome, site))
    }

    /// The one number that an `if`, or a branch of one, gives.
    fn branch_value(&mut self, branch: &Syntax) -> Result<TokenStream> {
        Ok(match &branch.form {
            Form::List(items) => self.branch_value(&items[0])?,
            Form::Let { binding, value, body } => {
                let (statement, body) = (self.bind_let(binding, value)?, self.branch_value(body)?);
                hygienic!({ #statement #body })
            }
            Form::If { condition, then, otherwise } => {
                let condition = self.condition(condition)?;
                let (then, otherwise) = (self.branch_value(then)?, self.branch_value(otherwise)?);
                hygienic!((if #condition { #then } else { #otherwise }))
            }
            _ => self.number(branch)?,
        })
    }

    /// An expression of the type `bool`.
    pub fn condition(&mut self, condition: &Syntax) -> Result<TokenStream> {
        let (left, symbol, right) = match &condition.form {
            Form::Not(inner) => (TokenStream::new(), hygienic!(!), self.condition(inner)?),
            Form::And(a, b) => (self.condition(a)?, hygienic!(&&), self.condition(b)?),
            Form::Or(a, b) => (self.condition(a)?, hygienic!(||), self.condition(b)?),
            Form::Binary(operator, a, b) if condition.is_condition() => {
                let symbol = match operator {
                    Operator::Less => hygienic!(<),
                    Operator::LessOrEqual => hygienic!(<=),
                    _ => hygienic!(==),
                };
                (self.number(a)?, symbol, self.number(b)?)
            }
            _ => (self.number(condition)?, hygienic!(!=), hygienic!(0)),
        };
        Ok(hygienic!((#left #symbol #right)))
    }

    /// A Rust expression with its own type, whose indices are checked.
    pub fn rust(&mut self, syntax: &Syntax) -> Result<TokenStream> {
        let (mut has_index, support) = (false, self.support.clone());
        syntax.walk(&mut |part| {
            has_index |= matches!(part.form, Form::Rust(Rust::Entry { .. } | Rust::Slice { .. }));
        });
        let (Form::Rust(rust), true) = (&syntax.form, has_index || self.is_run_time) else {
            return Ok(syntax.site.to_rust());
        };
        let outside = self.fail(&hygienic!(#support::Cause::OutOfBounds), &syntax.site);
        let (table, part) = match rust {
            Rust::Tokens { .. } => return self.checked_call(&syntax.site),
            Rust::Member { receiver, suffix, .. } => {
                let (receiver, suffix) = (self.rust(receiver)?, self.checked_call(suffix)?);
                return Ok(hygienic!((#receiver) #suffix));
            }
            Rust::Borrow(value) => return self.rust(value).map(|value| hygienic!(&(#value))),
            Rust::Dereference(value) => return self.rust(value).map(|value| hygienic!(*(#value))),
            Rust::Entry { table, index } => {
                let index = self.number(index)?;
                let entry = hygienic! {
                    let __index = #index;
                    if __index < 0 || __index as #support::i128 >= __len as #support::i128 { #outside }
                    &__table[__index as #support::usize]
                };
                (table, entry)
            }
            Rust::Slice { table, start, end } => {
                let start = self.number(start)?;
                let end = end.as_ref().map_or(Ok(hygienic!(__len)), |end| self.number(end))?;
                let slice = hygienic! {
                    let (__start, __end) = (#start as #support::i128, #end as #support::i128);
                    if __start < 0 || __start > __end || __end > __len as #support::i128 { #outside }
                    __table.split_at(__end as #support::usize).0.split_at(__start as #support::usize).1
                };
                (table, slice)
            }
        };
        // A `match` keeps the temporaries of the table alive, and `*` makes the result a place.
        let table = self.rust(table)?;
        Ok(hygienic!((*match &(#table) { __table => { let __len = __table.len(); #part } })))
    }

    /// The statements of a `let`.
    pub fn bind_let(&mut self, binding: &Binding, value: &Syntax) -> Result<TokenStream> {
        let code = match binding.kind {
            Kind::Number => self.number(value)?,
            _ if value.is_condition() => self.condition(value)?,
            Kind::Value => self.owned(value)?,
            Kind::Pattern => self.rust(value)?,
        };
        self.bind(binding, &code, value)
    }

    /// The value of a Rust expression. At run time, a place is cloned so that nothing is moved.
    pub fn owned(&mut self, value: &Syntax) -> Result<TokenStream> {
        let is_place = match &value.form {
            Form::Rust(Rust::Borrow(_)) => false,
            Form::Rust(Rust::Entry { .. } | Rust::Dereference(_)) => true,
            Form::Rust(Rust::Member { suffix, .. }) => {
                matches!(suffix.tokens(), [TokenTree::Punct(_), _])
            }
            _ => value.is_place(),
        };
        let (code, span) = (self.rust(value)?, value.site.span().resolved_at(Span::mixed_site()));
        Ok(match is_place && self.is_run_time {
            true => quote_spanned!(span=> ::core::clone::Clone::clone(&(#code))),
            false => code,
        })
    }

    /// Statements that bind a variable to `value`, which comes from `definition`.
    ///
    /// The list's own arithmetic reads a local of the macro. Rust expressions see the user's names,
    /// with the types that plain Rust would give them.
    pub fn bind(
        &mut self,
        binding: &Binding,
        value: &TokenStream,
        definition: &Syntax,
    ) -> Result<TokenStream> {
        let (variable, names, support) = (binding.variable, &binding.names, self.support.clone());
        let (own, ty) = (local(variable), binding.ty.as_ref().map(Site::to_rust));
        let ty = ty.map(|ty| hygienic!(: #ty));
        if binding.kind != Kind::Number {
            self.values.insert(variable);
            let Some(pattern) = binding.pattern.as_ref().map(Site::to_rust) else {
                return Ok(hygienic!(let #own = &#value;));
            };
            return Ok(hygienic!(let #pattern #ty = #value; #(let #own = &#names;)*));
        }
        let mut statements = hygienic!(let #own = #value;);
        if self.named.is_empty() {
            return Ok(statements);
        }
        let (sample, zero) = (zero(variable), self.typed_zero(definition)?);
        if zero.is_typed || ty.is_some() {
            self.typed.insert(variable);
        }
        let zero = if ty.is_some() { hygienic!(0) } else { zero.code };
        statements.extend(hygienic!(let #sample #ty = #zero;));
        if let (Some(pattern), [name]) = (&binding.pattern, &names[..])
            && self.named.contains(&variable)
        {
            let cut = self.fail(&hygienic!(#support::Cause::DoesNotFit), pattern);
            statements.extend(hygienic! {
                let #name = if false { #sample } else { #own as _ };
                if #name as #support::i128 != #own as #support::i128 { #cut }
            });
        }
        Ok(statements)
    }

    /// Finds the type that plain Rust would give a number, or the items of a loop's source: that of
    /// the first operand that has one.
    fn typed_zero(&mut self, syntax: &Syntax) -> Result<Zero> {
        let support = self.support.clone();
        let typed = |code| Ok(Zero { code, is_typed: true });
        let like = |value| typed(hygienic!(if false { #support::type_of(#value) } else { 0 }));
        let operands = match &syntax.form {
            Form::Rust(_) => return like(self.rust(syntax)?),
            Form::Variable(variable) if self.values.contains(variable) => {
                return like(local(*variable).into_token_stream());
            }
            Form::Variable(variable) => {
                let code = zero(*variable).into_token_stream();
                return Ok(Zero { code, is_typed: self.typed.contains(variable) });
            }
            Form::Cast(_, ty) => return typed(hygienic!(0 as #ty)),
            Form::Literal(_) if has_suffix(&syntax.site) => {
                return like(syntax.site.to_rust());
            }
            Form::Binary(Operator::Shl | Operator::Shr | Operator::Pow, first, _)
            | Form::StepBy(first, _) => vec![first.as_ref()],
            Form::If { then, otherwise, .. } => vec![then.as_ref(), otherwise],
            Form::For { .. } | Form::Let { .. } | Form::Table(_) => Vec::new(),
            _ => syntax.children(),
        };
        let mut found = Zero { code: hygienic!(0), is_typed: false };
        for operand in operands {
            found = Some(self.typed_zero(operand)?).filter(|zero| zero.is_typed).unwrap_or(found);
            if found.is_typed {
                break;
            }
        }
        Ok(found)
    }
}

/// `constant.iter()` as a constant table, whether that is the method of a slice or the user's own.
pub fn iter_call(constant: &TokenStream, site: &Site, private: &TokenStream) -> TokenStream {
    let span = site.span().resolved_at(Span::mixed_site());
    let support = located_at(&hygienic!(#private::iter_call), span);
    quote_spanned! {span=> {
        let __value = const { &(#constant) };
        #support::choose(|| #support::probe(__value).choice()).receiver(__value).iter()
    }}
}

/// Whether `site` is a literal with a type, such as `4_usize`.
fn has_suffix(site: &Site) -> bool {
    syn::parse2::<syn::LitInt>(site.to_rust()).is_ok_and(|literal| !literal.suffix().is_empty())
}

/// An expression for 0, of the Rust type of some number.
struct Zero {
    code: TokenStream,
    /// If not, rustc infers the type from the uses of the number.
    is_typed: bool,
}

/// The local that holds a variable as an `i64`, or a reference to its Rust value.
fn local(variable: Variable) -> Ident {
    format_ident!("__variable{variable}", span = Span::mixed_site())
}

/// The local that holds the [`Zero`] of a variable.
fn zero(variable: Variable) -> Ident {
    format_ident!("__zero{variable}", span = Span::mixed_site())
}
