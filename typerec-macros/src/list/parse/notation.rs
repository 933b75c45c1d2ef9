//! Parsing tree notation into loops, so that its numbers may be any expressions.
//!
//! For example, `vec(3, N, con(2))` becomes the equivalent of
//! `for k in 0..3 { for j in 0..2 { k * N + j } }`.

use proc_macro2::{Delimiter, Group};
use syn::Result;
use typerec_core::input::list::Operator;

use super::cursor::Cursor;
use super::expression::SUM;
use super::items::{Parser, append};
use super::site::Site;
use super::syntax::{Form, Syntax};

const EXPECTED: &str =
    "expected a tree: `con`, `vec`, `idx`, `strc`, `vecbuc` or `idxbuc`, with its arguments";

/// The arguments of one node, after its count.
struct Arguments {
    cursor: Cursor,
    count: Syntax,
    /// How the node is written, for messages.
    usage: &'static str,
    site: Site,
}

impl Arguments {
    fn expect(&mut self, symbol: char) -> Result<()> {
        if self.cursor.eat_char(symbol) {
            return Ok(());
        }
        Err(self.cursor.error(format!("expected `{symbol}`, as in `{}`", self.usage)))
    }
}

impl Parser {
    /// Parses one node into an item with the same displacements.
    pub(super) fn tree(&mut self, cursor: &mut Cursor) -> Result<Syntax> {
        if let Some(mut fragment) = cursor.fragment().filter(|_| cursor.word().is_none()) {
            cursor.advance(1);
            let tree = self.tree(&mut fragment)?;
            return fragment.finish(EXPECTED).map(|()| tree);
        }
        let name = cursor.word().unwrap_or_default();
        let (Some(usage), Some(group)) = (usage(&name), cursor.group(1, Delimiter::Parenthesis))
        else {
            return Err(cursor.error(EXPECTED));
        };
        cursor.advance(2);
        let site = cursor.since(cursor.position() - 2);
        let mut inside = Cursor::inside(&group);
        let count = self.expression(&mut inside, 0)?;
        let mut node = Arguments { cursor: inside, count, usage, site: site.clone() };
        let item = match name.as_str() {
            "con" => up_to(node.count.clone()),
            "strc" => self.strc(&mut node)?,
            _ => {
                let places = self.places(&name, &mut node)?;
                node.expect(',')?;
                let child = self.tree(&mut node.cursor)?;
                self.copies(places, child, &site)
            }
        };
        node.cursor.eat_char(',');
        node.cursor.finish(&format!("expected `)`, as in `{usage}`"))?;
        Ok(item)
    }

    /// The displacements at which a node places the copies of its only child.
    fn places(&mut self, name: &str, node: &mut Arguments) -> Result<Syntax> {
        let site = node.site.clone();
        let literal = |value: usize| Form::Literal(value as i64).at(&site);
        let mut places = Vec::new();
        match name {
            "vec" => {
                let stride = self.number(node)?;
                places.push(self.bucket(literal(0), node.count.clone(), stride, &site));
            }
            "idx" => self.numbers(node)?.into_iter().for_each(|index| append(&mut places, index)),
            "vecbuc" => {
                let (stride, substride) = (self.number(node)?, self.number(node)?);
                for (i, size) in self.numbers(node)?.into_iter().enumerate() {
                    let first = Form::binary(Operator::Mul, literal(i), stride.clone()).at(&site);
                    places.push(self.bucket(first, size, substride.clone(), &site));
                }
            }
            _ => {
                let substride = self.number(node)?;
                for (first, size) in self.numbers(node)?.into_iter().zip(self.numbers(node)?) {
                    places.push(self.bucket(first, size, substride.clone(), &site));
                }
            }
        }
        Ok(Form::List(places).at(&site))
    }

    fn strc(&mut self, node: &mut Arguments) -> Result<Syntax> {
        let (indices, children) = (self.numbers(node)?, self.entries(node, Self::tree)?);
        let parts = indices.into_iter().zip(children).map(|(index, child)| {
            let inner = self.variables.fresh();
            let sum = Form::binary(Operator::Add, index, Form::Variable(inner).at(&node.site));
            Form::for_each(inner, child, sum.at(&node.site)).at(&node.site)
        });
        Ok(Form::List(parts.collect()).at(&node.site))
    }

    /// `for k in 0..size { first + k * stride }`.
    fn bucket(&mut self, first: Syntax, size: Syntax, stride: Syntax, site: &Site) -> Syntax {
        let k = self.variables.fresh();
        let offset = Form::binary(Operator::Mul, Form::Variable(k).at(site), stride).at(site);
        Form::for_each(k, up_to(size), Form::binary(Operator::Add, first, offset).at(site)).at(site)
    }

    /// `for outer in places { for inner in child { outer + inner } }`.
    fn copies(&mut self, places: Syntax, child: Syntax, site: &Site) -> Syntax {
        let (outer, inner) = (self.variables.fresh(), self.variables.fresh());
        let [left, right] = [outer, inner].map(|variable| Form::Variable(variable).at(site));
        let body = Form::for_each(inner, child, Form::binary(Operator::Add, left, right).at(site));
        Form::for_each(outer, places, body.at(site)).at(site)
    }

    fn number(&mut self, node: &mut Arguments) -> Result<Syntax> {
        node.expect(',')?;
        self.expression(&mut node.cursor, 0)
    }

    fn numbers(&mut self, node: &mut Arguments) -> Result<Vec<Syntax>> {
        self.entries(node, |parser, cursor| parser.expression(cursor, SUM))
    }

    /// A comma, and then a list in `<...>` of as many entries as the node's count.
    fn entries(
        &mut self,
        node: &mut Arguments,
        entry: fn(&mut Self, &mut Cursor) -> Result<Syntax>,
    ) -> Result<Vec<Syntax>> {
        let Form::Literal(count) = node.count.form else {
            return Err(node.count.site.error("the count of a node with a list must be a literal"));
        };
        node.expect(',')?;
        let (start, mut entries) = (node.cursor.position(), Vec::new());
        node.expect('<')?;
        while !node.cursor.is_at('>') {
            entries.push(entry(self, &mut node.cursor)?);
            if !node.cursor.eat_char(',') {
                break;
            }
        }
        node.expect('>')?;
        if entries.len() as i64 != count {
            let message = format!("the count is {count}, but this list has {}", entries.len());
            return Err(node.cursor.since(start).error(message));
        }
        Ok(entries)
    }
}

/// Whether one of the arguments is a `<list>`, which tells the node `idx` from a function of that
/// name. An argument such as `<G as Grid>::WIDTH` is a path.
pub(super) fn has_list_argument(arguments: &Group) -> bool {
    let mut cursor = Cursor::inside(arguments);
    loop {
        cursor.skip_until(",");
        if !cursor.eat_char(',') {
            return false;
        }
        if cursor.is_at('<') && (cursor.skip_angles().is_err() || !cursor.is_at(':')) {
            return true;
        }
    }
}

fn usage(name: &str) -> Option<&'static str> {
    Some(match name {
        "con" => "con(c)",
        "vec" => "vec(c, d, C)",
        "idx" => "idx(c, <i0, i1>, C)",
        "strc" => "strc(c, <i0, i1>, <C0, C1>)",
        "vecbuc" => "vecbuc(c, d, e, <b0, b1>, C)",
        "idxbuc" => "idxbuc(c, e, <i0, i1>, <b0, b1>, C)",
        _ => return None,
    })
}

/// `0..count`, where the count must not be negative.
fn up_to(count: Syntax) -> Syntax {
    let site = count.site.clone();
    let (start, end) = (Form::Literal(0).at(&site), Form::unsigned(count).at(&site));
    Form::Range(Operator::Until, Box::new(start), Box::new(end)).at(&site)
}
