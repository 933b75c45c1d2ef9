//! Parsing arithmetic, conditions, ranges, and the Rust expressions that name constants.

use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use syn::{Error, Lit, Result};
use typerec_core::input::list::Operator;

use super::cursor::Cursor;
use super::items::Parser;
use super::site::Site;
use super::syntax::{Form, Syntax};
use crate::fragments;
use crate::tokens::{free_names, is_punct};

// Levels of precedence. A higher one binds more tightly.
const RANGE: u8 = 1;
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
        "||" => return Form::Or(Box::new(left), Box::new(right)),
        "&&" => return Form::And(Box::new(left), Box::new(right)),
        "!=" => return Form::Not(Box::new(infix("==", left, right, site).at(site))),
        ">" => return Form::binary(Operator::Less, right, left),
        ">=" => return Form::binary(Operator::LessOrEqual, right, left),
        "==" => Operator::Equal,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        "|" => Operator::BitOr,
        "^" => Operator::BitXor,
        "&" => Operator::BitAnd,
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
        while !cursor.is_at(',') && !matches!(left.form, Form::For { .. } | Form::If { .. }) {
            if least <= CAST && cursor.eat_word("as") {
                self.descend(cursor)?;
                left = cast(cursor, left)?.at(&cursor.since(start));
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
            left = infix(&symbol, left, right, &site).at(&site);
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
            Form::Not(Box::new(self.expression(cursor, UNARY)?))
        } else {
            let mut operand = self.primary(cursor)?;
            while !matches!(operand.form, Form::For { .. } | Form::If { .. }) {
                let form = if cursor.eat(".") {
                    self.member(cursor, start, operand)?
                } else if let (Form::Constant, Some(index)) =
                    (&operand.form, cursor.group(0, Delimiter::Bracket))
                {
                    cursor.advance(1);
                    self.entry(operand, &index)?
                } else {
                    break;
                };
                self.descend(cursor)?;
                operand = form.at(&cursor.since(start));
            }
            return Ok(operand);
        };
        Ok(form.at(&cursor.since(start)))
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
            Some(TokenTree::Group(group)) if !is_start_of_path(cursor) => {
                cursor.advance(1);
                return self.bracketed(&group);
            }
            Some(TokenTree::Ident(word)) if !is_start_of_path(cursor) => {
                if let Some(item) = self.keyword_item(cursor, &word.to_string())? {
                    return Ok(item);
                }
                match self.variables.resolve(&word)? {
                    Some(variable) => {
                        cursor.advance(1);
                        Form::Variable(variable)
                    }
                    None => self.path(cursor)?,
                }
            }
            _ if is_start_of_path(cursor) || cursor.is_at('<') || cursor.is_at(':') => {
                self.path(cursor)?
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

    fn bracketed(&mut self, group: &Group) -> Result<Syntax> {
        match group.delimiter() {
            Delimiter::Bracket => self.list(Cursor::inside(group)),
            Delimiter::Brace => Err(Error::new(group.span(), "a nested list goes in `[...]`")),
            Delimiter::Parenthesis => self.only(group),
            Delimiter::None => {
                let tokens = fragments::with_turbofish(group.stream());
                self.all_of(Cursor::new(tokens, group.span_close()))
            }
        }
    }

    /// The one expression in a group.
    fn only(&mut self, group: &Group) -> Result<Syntax> {
        self.all_of(Cursor::inside(group))
    }

    /// An expression that takes up all of `inside`.
    fn all_of(&mut self, mut inside: Cursor) -> Result<Syntax> {
        let expression = self.expression(&mut inside, 0)?;
        inside
            .finish("expected an operator or the closing bracket; a nested list goes in `[...]`")?;
        Ok(expression)
    }

    /// A path, with the arguments of a call or of a macro if it has any.
    fn path(&mut self, cursor: &mut Cursor) -> Result<Form> {
        let is_qualified = cursor.is_at('<');
        cursor.skip_angles()?;
        if !cursor.eat("::") && is_qualified {
            return Err(cursor.error("expected `::`"));
        }
        loop {
            match cursor.peek(0) {
                Some(TokenTree::Ident(_)) => cursor.advance(1),
                Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                    cursor.advance(1);
                }
                _ if cursor.is_at('<') => cursor.skip_angles()?,
                _ => return Err(cursor.error("expected a name")),
            }
            if !cursor.eat("::") {
                break;
            }
        }
        if cursor.is_at('!') && matches!(cursor.peek(1), Some(TokenTree::Group(_))) {
            cursor.advance(2);
        }
        self.arguments(cursor)?;
        Ok(Form::Constant)
    }

    /// Passes over the arguments of a `const fn`, if there are any.
    fn arguments(&self, cursor: &mut Cursor) -> Result<()> {
        let arguments = cursor.eat_group(Delimiter::Parenthesis);
        match arguments.and_then(|group| self.find_variable(group.stream())) {
            Some(variable) => Err(Error::new(
                variable.span(),
                "a loop variable can't be passed to a function; have a `const fn` give a whole \
                 table, and index that or loop over it",
            )),
            None => Ok(()),
        }
    }

    /// The first name in a Rust expression that is a loop variable, which rustc would not know.
    fn find_variable(&self, tokens: TokenStream) -> Option<Ident> {
        let mut names = free_names(tokens).into_iter().map(|free| free.name);
        names.find(|name| self.variables.has_name(name))
    }

    /// The Rust expression after `const`.
    pub(super) fn table(&mut self, cursor: &mut Cursor) -> Result<Site> {
        let start = cursor.position();
        while cursor.eat_char('&') || cursor.eat_char('*') {}
        match cursor.peek(0) {
            Some(TokenTree::Group(_)) if !is_start_of_path(cursor) => cursor.advance(1),
            Some(TokenTree::Literal(_)) | None => {
                return Err(
                    cursor.error("expected a constant array or slice, or a `const fn` call")
                );
            }
            _ => drop(self.path(cursor)?),
        }
        loop {
            if cursor.peek(1).is_some() && cursor.eat(".") {
                cursor.advance(1);
                self.arguments(cursor)?;
            } else if cursor.eat_group(Delimiter::Bracket).is_none() {
                break;
            }
        }
        let table = cursor.since(start);
        match self.find_variable(table.to_rust()) {
            Some(variable) => {
                Err(Error::new(variable.span(), "a table can't depend on a loop variable"))
            }
            None => Ok(table),
        }
    }

    /// `table[index]`. With a literal index, rustc evaluates all of it as a constant, so the entry
    /// may itself be an array, as in `PAIRS[1][i]`.
    fn entry(&mut self, table: Syntax, index: &Group) -> Result<Form> {
        let index = self.only(index)?;
        Ok(match index.form {
            Form::Literal(_) => Form::Constant,
            _ => Form::Entry(table.site, Box::new(index)),
        })
    }

    /// What follows a `.`: a method of numbers or ranges, or a field or method of a constant.
    fn member(&mut self, cursor: &mut Cursor, start: usize, receiver: Syntax) -> Result<Form> {
        let name = cursor.word().unwrap_or_default();
        let unknown = cursor.error(
            "unknown method; ranges have `step_by` and `rev`, and numbers have `min`, `max`, `abs`, \
             `abs_diff`, `pow`, `div_ceil`, `div_euclid` and `rem_euclid`",
        );
        if cursor.is_empty() {
            return Err(unknown);
        }
        cursor.advance(1);
        let arguments = cursor.group(0, Delimiter::Parenthesis);
        let is_bare = arguments.as_ref().is_some_and(|group| group.stream().is_empty());
        let form = match (name.as_str(), method_operator(&name), arguments) {
            ("rev", _, Some(_)) if is_bare => Form::Reverse(Box::new(receiver)),
            ("abs", _, Some(_)) if is_bare => {
                Form::binary(Operator::AbsDiff, receiver, Form::Literal(0).at(&cursor.since(start)))
            }
            ("step_by", _, Some(step)) => {
                Form::StepBy(Box::new(receiver), Box::new(self.only(&step)?))
            }
            (_, Some(operator), Some(right)) if !is_bare => {
                Form::binary(operator, receiver, self.only(&right)?)
            }
            _ if matches!(receiver.form, Form::Constant) => {
                self.arguments(cursor)?;
                return Ok(Form::Constant);
            }
            _ => return Err(unknown),
        };
        cursor.advance(1);
        Ok(form)
    }
}

/// Whether the next token is followed by `::`, or is a `$name:path` that is called.
fn is_start_of_path(cursor: &Cursor) -> bool {
    let is_fragment = cursor.group(0, Delimiter::None).is_some();
    (is_fragment || matches!(cursor.peek(0), Some(TokenTree::Ident(_))))
        && matches!(cursor.peek(1), Some(TokenTree::Punct(punct)) if punct.as_char() == ':')
        && !matches!(cursor.word().as_deref(), Some("const" | "if"))
        || is_fragment && cursor.group(1, Delimiter::Parenthesis).is_some()
}

/// What follows `as`. All arithmetic is in `i64`, so only casts that keep the value are taken.
fn cast(cursor: &mut Cursor, value: Syntax) -> Result<Form> {
    // A longer path may be a variant of an enum, which only rustc can convert.
    let is_left_to_rustc = matches!(value.form, Form::Constant) && value.site.tokens().len() > 1;
    let form = match cursor.word().as_deref() {
        Some(_) if is_left_to_rustc => Form::Constant,
        Some("i64" | "isize" | "i128") => {
            Form::binary(Operator::Add, Form::Literal(0).at(&value.site), value)
        }
        Some("u64" | "usize" | "u128") => Form::unsigned(value),
        _ => return Err(cursor.error("all arithmetic in a list is in `i64`; remove this cast")),
    };
    cursor.advance(1);
    Ok(form)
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
