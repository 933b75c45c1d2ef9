//! Parsing arithmetic, conditions and ranges.

use proc_macro2::{Delimiter, Group, Literal, TokenTree};
use syn::{Error, Lit, Result};
use typerec_core::input::list::Operator;

use super::cursor::Cursor;
use super::items::Parser;
use super::site::Site;
use super::syntax::{Form, Kind, Rust, Syntax};
use crate::fragments;
use crate::tokens::{is_group, is_punct};

// Levels of precedence. A higher one binds more tightly.
pub const RANGE: u8 = 1;
const COMPARISON: u8 = 4;
/// Binds tighter than `>` and `>>`, so an expression of this level can stand in `<...>`.
pub const SUM: u8 = 9;
const CAST: u8 = 11;
const UNARY: u8 = 12;

/// Rust's precedence of an infix operator.
fn precedence(operator: &str) -> Option<u8> {
    Some(match operator {
        ".." | "..=" => RANGE,
        "||" => 2,
        "&&" => 3,
        "==" | "!=" | "<" | "<=" | ">" | ">=" => COMPARISON,
        "|" => 5,
        "^" => 6,
        "&" => 7,
        "<<" | ">>" => 8,
        "+" | "-" => SUM,
        "*" | "/" | "%" => 10,
        _ => return None,
    })
}

fn infix(symbol: &str, left: Syntax, right: Syntax, site: &Site) -> Form {
    let operator = match symbol {
        ".." => return Form::Range(Operator::Until, Box::new(left), Box::new(right)),
        "..=" => return Form::Range(Operator::Through, Box::new(left), Box::new(right)),
        "||" => return Form::Or(left.into_condition(), right.into_condition()),
        "&&" => return Form::And(left.into_condition(), right.into_condition()),
        "!=" => return Form::Not(Box::new(infix("==", left, right, site).at(site))),
        ">" => return Form::Not(Box::new(infix("<=", left, right, site).at(site))),
        ">=" => return Form::Not(Box::new(infix("<", left, right, site).at(site))),
        "==" => Operator::Equal,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        "|" => Operator::BitOr,
        "^" => Operator::BitXor,
        "&" => return Form::binary(Operator::BitAnd, as_mask(left), as_mask(right)),
        "<<" => Operator::Shl,
        ">>" => Operator::Shr,
        "+" => Operator::Add,
        "-" => Operator::Sub,
        "*" => Operator::Mul,
        "/" => Operator::Div,
        _ => Operator::Rem,
    };
    Form::binary(operator, left, right)
}

/// An operand of `&`. If it is `!x` for a number of the list, the bits above its type don't matter,
/// so the list can compute it as `x ^ -1`.
fn as_mask(syntax: Syntax) -> Syntax {
    match syntax.form {
        Form::Rust(Rust::Inversion { operand, .. }) if !matches!(operand.form, Form::Rust(_)) => {
            let ones = Form::Literal(-1).at(&syntax.site);
            Form::binary(Operator::BitXor, *operand, ones).at(&syntax.site)
        }
        _ => syntax,
    }
}

/// The operator of an integer method with one argument.
fn method_operator(name: &str) -> Option<Operator> {
    Some(match name {
        "min" => Operator::Min,
        "max" => Operator::Max,
        "pow" => Operator::Pow,
        "abs_diff" => Operator::AbsDiff,
        "div_euclid" => Operator::DivEuclid,
        "rem_euclid" => Operator::RemEuclid,
        "div_ceil" => Operator::DivCeil,
        _ => return None,
    })
}

impl Parser {
    /// An expression whose operators have at least the precedence `least`.
    pub(super) fn expression(&mut self, cursor: &mut Cursor, least: u8) -> Result<Syntax> {
        let (start, depth) = (cursor.position(), self.depth);
        self.descend(cursor)?;
        let mut left = self.operand(cursor)?;
        while !cursor.is_at(',') && !ends_item(&left) {
            if least <= CAST && cursor.eat_word("as") {
                self.descend(cursor)?;
                left = self.cast(cursor, left)?.at(&cursor.since(start));
                continue;
            }
            let Some(symbol) = cursor.operator() else { break };
            let Some(level) = precedence(&symbol).filter(|&level| level >= least) else { break };
            self.descend(cursor)?;
            cursor.advance(symbol.len());
            let is_open = cursor.is_empty() || cursor.is_at(',');
            if level == RANGE && (is_open || cursor.group(0, Delimiter::Brace).is_some()) {
                return Err(cursor.since(start).error("a range needs an end"));
            }
            let right = self.expression(cursor, level + 1)?;
            let site = cursor.since(start);
            // In `x ^ !1`, only rustc knows how many bits `!1` has.
            let is_inverted =
                |side: &Syntax| matches!(side.form, Form::Rust(Rust::Inversion { .. }));
            left = if level >= COMPARISON
                && symbol != "&"
                && [&left, &right].into_iter().any(is_inverted)
            {
                self.tokens(&site)
            } else {
                infix(&symbol, left, right, &site).at(&site)
            };
        }
        self.depth = depth;
        Ok(left)
    }

    /// An expression without infix operators: a primary one with its prefixes, methods and indices.
    fn operand(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        let form = if cursor.eat_char('-') {
            self.negation(cursor, start)?
        } else if cursor.eat_char('!') {
            let operand = Box::new(self.expression(cursor, UNARY)?);
            if operand.is_condition() {
                Form::Not(operand)
            } else {
                let names = self.variables.named_in(&cursor.since(start));
                Form::Rust(Rust::Inversion { operand, names })
            }
        } else if cursor.eat_mutable_borrow() {
            self.expression(cursor, UNARY)?;
            return Ok(self.tokens(&cursor.since(start)));
        } else if cursor.eat_char('&') {
            let value = self.expression(cursor, UNARY)?;
            Form::Rust(Rust::Borrow(self.as_rust(value, &cursor.since(start + 1))))
        } else if cursor.eat_char('*') {
            // A number is read through any references, so a variable needs no `*`.
            match self.expression(cursor, UNARY)? {
                Syntax { form: variable @ Form::Variable(_), .. } => variable,
                value => {
                    Form::Rust(Rust::Dereference(self.as_rust(value, &cursor.since(start + 1))))
                }
            }
        } else {
            return self.postfix(cursor);
        };
        Ok(form.at(&cursor.since(start)))
    }

    /// A primary expression with its methods, fields, calls and indices.
    fn postfix(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        let mut operand = self.primary(cursor)?;
        while !ends_item(&operand) {
            let (suffix, receiver) = (cursor.position(), cursor.since(start));
            let is_rust = matches!(operand.form, Form::Rust(_) | Form::Variable(_));
            let form = if cursor.eat(".") {
                self.member(cursor, operand, &receiver)?
            } else if !is_rust {
                break;
            } else if let Some(index) = cursor.eat_group(Delimiter::Bracket) {
                self.indexed(self.as_rust(operand, &receiver), &index, cursor.since(suffix))
            } else if cursor.eat_char('?') || cursor.eat_group(Delimiter::Parenthesis).is_some() {
                self.suffixed(self.as_rust(operand, &receiver), cursor.since(suffix))
            } else {
                break;
            };
            self.descend(cursor)?;
            operand = form.at(&cursor.since(start));
        }
        Ok(operand)
    }

    fn negation(&mut self, cursor: &mut Cursor, start: usize) -> Result<Form> {
        // A literal is read together with its sign, because the magnitude of `i64::MIN` overflows.
        let has_method = is_punct(cursor.peek(1), ".") && !is_punct(cursor.peek(2), ".");
        match cursor.single_token() {
            Some(TokenTree::Literal(literal)) if !has_method => {
                cursor.advance(1);
                return Ok(Form::Literal(integer(&literal, -1)?));
            }
            Some(TokenTree::Literal(_)) if cursor.fragment().is_none() => {
                cursor.advance(1);
                return Err(cursor.error("put the number in parentheses, with or without its sign"));
            }
            _ => {}
        }
        let value = self.expression(cursor, UNARY)?;
        Ok(Form::binary(Operator::Sub, Form::Literal(0).at(&cursor.since(start)), value))
    }

    /// A literal, a variable, a path, a group in brackets, or an item that begins with a keyword.
    fn primary(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        let start = cursor.position();
        let form = match cursor.peek(0).cloned() {
            Some(TokenTree::Literal(literal)) => {
                cursor.advance(1);
                Form::Literal(integer(&literal, 1)?)
            }
            Some(TokenTree::Group(group)) if !cursor.is_at_path() => {
                cursor.advance(1);
                return self.bracketed(&group, cursor);
            }
            Some(TokenTree::Ident(word)) if !cursor.is_at_path() => {
                if let Some(item) = self.keyword_item(cursor, &word.to_string())? {
                    return Ok(item);
                }
                let is_called = cursor.group(1, Delimiter::Parenthesis).is_some()
                    || is_punct(cursor.peek(1), "!") && !is_punct(cursor.peek(2), "=");
                match self.variables.resolve(&word, self.is_run_time)? {
                    Some(variable)
                        if self.variables.kind(variable) != Kind::Pattern && !is_called =>
                    {
                        cursor.advance(1);
                        Form::Variable(variable)
                    }
                    _ => return self.path(cursor),
                }
            }
            _ if cursor.is_at_path() || cursor.is_at('<') || cursor.is_at(':') => {
                return self.path(cursor);
            }
            _ if cursor.eat("..") || cursor.eat("..=") => {
                return Err(cursor.since(start).error("a range needs a start"));
            }
            _ if cursor.is_at('#') => {
                return Err(cursor.error("options go before the first item"));
            }
            _ => return Err(cursor.error("expected a number or an item")),
        };
        Ok(form.at(&cursor.since(start)))
    }

    /// A group, which `cursor` has just passed.
    fn bracketed(&mut self, group: &Group, cursor: &Cursor) -> Result<Syntax> {
        let site = cursor.since(cursor.position() - 1);
        let has_member = cursor.operator().as_deref() == Some(".");
        let has_suffix = has_member || cursor.group(0, Delimiter::Bracket).is_some();
        let parse = |parser: &mut Self| match group.delimiter() {
            Delimiter::Bracket => parser.list(Cursor::inside(group)),
            Delimiter::Brace => Err(Error::new(group.span(), "a nested list goes in `[...]`")),
            Delimiter::Parenthesis => parser.only(group),
            Delimiter::None => {
                let tokens = fragments::with_turbofish(group.stream());
                parser.all_of(Cursor::new(tokens, group.span_close()))
            }
        };
        Ok(match group.delimiter() {
            Delimiter::Bracket if has_suffix => self.tokens(&site),
            Delimiter::Brace if is_block(group) => self.tokens(&site),
            // The receiver of a method may be any Rust, as in `(x as f64).sqrt()`.
            _ if has_member => self.attempt(parse).unwrap_or_else(|| self.tokens(&site)),
            _ => parse(self)?,
        })
    }

    /// The one expression in a group.
    pub(super) fn only(&mut self, group: &Group) -> Result<Syntax> {
        self.all_of(Cursor::inside(group))
    }

    /// An expression that takes up all of `inside`.
    pub(super) fn all_of(&mut self, mut inside: Cursor) -> Result<Syntax> {
        let expression = self.expression(&mut inside, 0)?;
        inside
            .finish("expected an operator or the closing bracket; a nested list goes in `[...]`")?;
        Ok(expression)
    }

    /// What follows a `.`: a method of numbers or ranges, or any field or method of a Rust value.
    fn member(&mut self, cursor: &mut Cursor, receiver: Syntax, site: &Site) -> Result<Form> {
        let (dot, name) = (cursor.position() - 1, cursor.word().unwrap_or_default());
        let unknown = cursor.error(
            "in `layout!`, a range has only the methods `step_by` and `rev`; for the others, write \
             a loop, as in `for i in 0..4 { if i != 2 { double(i) } }`",
        );
        if cursor.is_empty() {
            return Err(cursor.error("expected a field or a method"));
        }
        let arguments = cursor.group(1, Delimiter::Parenthesis);
        let is_bare = arguments.as_ref().is_some_and(|group| group.stream().is_empty());
        let is_range = receiver.is_range();
        let is_iterator = matches!(receiver.form, Form::Rust(_) | Form::Variable(_))
            && (self.is_run_time || !receiver.without_adapters().1.is_empty());
        cursor.skip_member()?;
        Ok(match (name.as_str(), method_operator(&name), arguments) {
            ("rev", _, Some(_)) if is_bare && !is_iterator => Form::Reverse(Box::new(receiver)),
            ("abs", _, Some(_)) if is_bare => {
                let whole = cursor.since(dot - site.tokens().len());
                Form::binary(Operator::AbsDiff, receiver, Form::Literal(0).at(&whole))
            }
            ("step_by", _, Some(step)) if !is_iterator => {
                Form::StepBy(Box::new(receiver), Box::new(self.only(&step)?))
            }
            (_, Some(operator), Some(right)) if !is_bare => {
                Form::binary(operator, receiver, self.only(&right)?)
            }
            _ if is_range && !self.is_run_time => return Err(unknown),
            // The `iter` of a constant may be the user's own, whose result has any methods.
            _ if is_iterator
                && !self.is_run_time
                && !receiver.is_constant()
                && !["copied", "cloned", "enumerate", "rev"].contains(&&*name) =>
            {
                return Err(cursor.since(dot).error(
                    "in `layout!`, `.iter()` has only the methods `copied`, `cloned`, `enumerate` \
                     and `rev`; for the others, write a loop, as in \
                     `for k in 1..TABLE.len() { if TABLE[k] > 0 { TABLE[k] } }`",
                ));
            }
            _ => self.suffixed(self.as_rust(receiver, site), cursor.since(dot)),
        })
    }

    /// What follows `as`. A cast of a number that the list computes must keep its value.
    fn cast(&self, cursor: &mut Cursor, value: Syntax) -> Result<Form> {
        // A Rust expression may be a variant of an enum or a float, which only rustc can convert.
        let is_left_to_rustc = match &value.form {
            Form::Rust(Rust::Tokens { names }) if value.site.tokens().len() == 1 => {
                self.is_run_time && names.is_empty()
                    || is_group(&value.site.tokens()[0], Delimiter::Brace)
            }
            Form::Rust(Rust::Entry { index, .. }) if !self.is_run_time => {
                matches!(index.form, Form::Literal(_))
            }
            form => matches!(form, Form::Rust(_)),
        };
        let (ty, unknown) = (
            cursor.ident(),
            cursor.error(
                "the arithmetic of a list is on integers; put other Rust in braces, as in \
                 `{ (0.5 * i as f64) as i64 }`",
            ),
        );
        let Some(ty) = ty else { return Err(unknown) };
        cursor.advance(1);
        if is_left_to_rustc {
            return Ok(self.suffixed(Box::new(value), cursor.since(cursor.position() - 2)));
        }
        let (name, site) = (ty.to_string(), value.site.clone());
        if !is_integer_suffix(&name) {
            return Err(unknown);
        }
        let (is_signed, literal) = (name.starts_with('i'), |value| Form::Literal(value).at(&site));
        let mut value = if value.is_condition() { value.into_flag() } else { value };
        if !is_signed {
            value = Form::unsigned(value).at(&site);
        }
        let checked = match name[1..].parse::<u32>() {
            Ok(bits @ ..64) => {
                let most = (1 << (bits - u32::from(is_signed))) - 1;
                Form::binary(Operator::Narrow, value, literal(most)).at(&site)
            }
            _ if is_signed => Form::binary(Operator::Add, literal(0), value).at(&site),
            _ => value,
        };
        Ok(Form::Cast(Box::new(checked), ty))
    }
}

/// Whether braces hold Rust statements, rather than items. Rust has a comma there only among generic
/// arguments or the parameters of a closure.
fn is_block(braces: &Group) -> bool {
    let has = |symbols| braces.stream().into_iter().any(|token| is_punct(Some(&token), symbols));
    !braces.stream().is_empty() && (!has(",") || has("<|"))
}

/// Whether no operator can follow, because this is a loop or an `if` that gives items.
fn ends_item(syntax: &Syntax) -> bool {
    matches!(syntax.form, Form::For { .. } | Form::If { .. }) && !syntax.is_one_number()
}

/// The value of an integer literal, times `sign`.
fn integer(literal: &Literal, sign: i128) -> Result<i64> {
    let value = match literal.to_string().parse::<i128>() {
        Ok(value) => Some(value),
        Err(_) => match Lit::new(literal.clone()) {
            Lit::Int(integer) if is_integer_suffix(integer.suffix()) => integer.base10_parse().ok(),
            _ => return Err(Error::new(literal.span(), "expected an integer")),
        },
    };
    let value = value.and_then(|value: i128| i64::try_from(value.checked_mul(sign)?).ok());
    value.ok_or_else(|| Error::new(literal.span(), "this number does not fit in `i64`"))
}

fn is_integer_suffix(suffix: &str) -> bool {
    let width = suffix.strip_prefix(['i', 'u']);
    suffix.is_empty() || matches!(width, Some("8" | "16" | "32" | "64" | "128" | "size"))
}
