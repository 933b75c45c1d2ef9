//! The syntax tree of a list.

use std::collections::BTreeSet;
use std::rc::Rc;

use proc_macro2::Ident;
use syn::Error;
use typerec_core::input::list::Operator;

use super::rust::Adapter;
use super::site::Site;

/// An item, a number or a condition. The parser accepts each of them anywhere, and validation
/// checks which is allowed where.
#[derive(Clone)]
pub struct Syntax {
    pub form: Form,
    pub site: Site,
}

/// The number of a variable, unique in its list.
pub type Variable = usize;

#[derive(Clone)]
pub enum Form {
    Literal(i64),
    Variable(Variable),
    /// An expression that rustc evaluates. Validation replaces it with a [`Read`].
    Rust(Rust),
    Read(Read),
    /// Arithmetic, or a comparison.
    Binary(Operator, Box<Syntax>, Box<Syntax>),
    /// A number that was cast to this type, and is checked to fit it.
    Cast(Box<Syntax>, Ident),
    Not(Box<Syntax>),
    And(Box<Syntax>, Box<Syntax>),
    Or(Box<Syntax>, Box<Syntax>),
    /// A range, by [`Operator::Until`] or [`Operator::Through`].
    Range(Operator, Box<Syntax>, Box<Syntax>),
    StepBy(Box<Syntax>, Box<Syntax>),
    Reverse(Box<Syntax>),
    List(Vec<Syntax>),
    /// Several consecutive literal items, or the contents of a file.
    Literals(Vec<i64>),
    /// The entries of a [`Form::Rust`] that is an array, a slice or an iterator.
    Table(Box<Syntax>),
    For {
        binding: Rc<Binding>,
        source: Box<Syntax>,
        body: Box<Syntax>,
    },
    /// A `let`, whose body is the rest of the list that it stands in.
    Let {
        binding: Rc<Binding>,
        value: Box<Syntax>,
        body: Box<Syntax>,
    },
    If {
        condition: Box<Syntax>,
        then: Box<Syntax>,
        otherwise: Box<Syntax>,
    },
}

/// A Rust expression. It is parsed only far enough to find its indices, which are checked, and the
/// variables of the list that it may name.
#[derive(Clone)]
pub enum Rust {
    /// The tokens of the site, such as a path, a call or a block.
    Tokens { names: Vec<Variable> },
    /// `receiver` and then `suffix`, which is a field, a method call or a cast.
    Member { receiver: Box<Syntax>, suffix: Site, names: Vec<Variable> },
    /// `table[index]`.
    Entry { table: Box<Syntax>, index: Box<Syntax> },
    /// `table[start..end]`.
    Slice { table: Box<Syntax>, start: Box<Syntax>, end: Option<Box<Syntax>> },
    /// `&value`.
    Borrow(Box<Syntax>),
    /// `*value`.
    Dereference(Box<Syntax>),
    /// `!operand`, where the operand may be an integer. The result then depends on its type.
    Inversion { operand: Box<Syntax>, names: Vec<Variable> },
}

/// What the evaluator reads in the place of a Rust expression.
#[derive(Clone)]
pub enum Read {
    /// A constant. Its tokens are those of the site.
    Constant,
    /// The entries of a constant array or slice.
    Table(ConstantTable),
    /// The entry of a constant array at an index.
    Entry(Site, Box<Syntax>),
    /// The recorded word at a position.
    Recorded(Box<Syntax>),
}

/// A table that rustc evaluates on its own.
#[derive(Clone)]
pub struct ConstantTable {
    pub site: Site,
    /// The methods that are called on the value of the site to give the table.
    pub adapters: Vec<Adapter>,
}

/// What a `for` or a `let` declares.
pub struct Binding {
    pub variable: Variable,
    pub kind: Kind,
    /// The pattern, and the type after it. The variables that the macro adds have neither.
    pub pattern: Option<Site>,
    pub ty: Option<Site>,
    /// The names in the pattern.
    pub names: Vec<Ident>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// One name, for a number that the list computes.
    Number,
    /// One name, for a Rust value of any type.
    Value,
    /// Any other pattern. Only rustc knows what its names stand for.
    Pattern,
}

impl Binding {
    /// A variable that has no name, for a loop over `source`.
    pub fn over(variable: Variable, source: &Syntax) -> Rc<Self> {
        let kind = if matches!(source.form, Form::Table(_)) { Kind::Value } else { Kind::Number };
        Rc::new(Self { variable, kind, pattern: None, ty: None, names: Vec::new() })
    }
}

impl Form {
    pub fn at(self, site: &Site) -> Syntax {
        Syntax { form: self, site: site.clone() }
    }

    pub fn binary(operator: Operator, left: Syntax, right: Syntax) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    /// `for variable in source { body }`.
    pub fn for_each(variable: Variable, source: Syntax, body: Syntax) -> Self {
        let binding = Binding::over(variable, &source);
        Self::For { binding, source: Box::new(source), body: Box::new(body) }
    }

    /// `value`, checked not to be negative.
    pub fn unsigned(value: Syntax) -> Self {
        let unused = Self::Literal(0).at(&value.site);
        Self::binary(Operator::Unsigned, value, unused)
    }
}

impl Syntax {
    /// The items, numbers and conditions that stand directly in this one.
    pub fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Literal(_) | Form::Literals(_) | Form::Variable(_) => Vec::new(),
            Form::Rust(Rust::Tokens { .. } | Rust::Inversion { .. }) => Vec::new(),
            Form::Read(Read::Constant | Read::Table(_)) => Vec::new(),
            Form::Cast(only, _) | Form::Not(only) | Form::Reverse(only) | Form::Table(only) => {
                vec![only]
            }
            Form::Rust(Rust::Borrow(only) | Rust::Dereference(only))
            | Form::Rust(Rust::Member { receiver: only, .. })
            | Form::Read(Read::Entry(_, only) | Read::Recorded(only)) => vec![only],
            Form::Binary(_, first, second)
            | Form::Range(_, first, second)
            | Form::And(first, second)
            | Form::Or(first, second)
            | Form::StepBy(first, second)
            | Form::Rust(Rust::Entry { table: first, index: second })
            | Form::For { source: first, body: second, .. }
            | Form::Let { value: first, body: second, .. } => vec![first, second],
            Form::Rust(Rust::Slice { table, start, end }) => {
                [table, start].into_iter().chain(end).map(Box::as_ref).collect()
            }
            Form::If { condition, then, otherwise } => vec![condition, then, otherwise],
            Form::List(items) => items.iter().collect(),
        }
    }

    /// Calls `visit` for this piece of syntax and for everything in it.
    pub fn walk(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// Whether `is_wanted` holds for this piece of syntax or for anything in it.
    pub fn any(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.children().into_iter().any(|child| child.any(is_wanted))
    }

    /// Adds all variables that this piece of syntax reads or may name to a set.
    pub fn add_variables(&self, variables: &mut BTreeSet<Variable>) {
        self.walk(&mut |part| match part.form {
            Form::Variable(variable) => drop(variables.insert(variable)),
            _ => variables.extend(part.names()),
        });
    }

    /// Whether it reads or may name any variable.
    pub fn has_variable(&self) -> bool {
        self.any(&|part| matches!(part.form, Form::Variable(_)) || !part.names().is_empty())
    }

    /// The variables that the Rust tokens of this piece of syntax, without its children, may name.
    pub fn names(&self) -> &[Variable] {
        match &self.form {
            Form::Rust(
                Rust::Tokens { names } | Rust::Member { names, .. } | Rust::Inversion { names, .. },
            ) => names,
            _ => &[],
        }
    }

    /// Whether this is a Rust expression that rustc can evaluate on its own: it names no variable
    /// of the list, and its indices are literals.
    pub fn is_constant(&self) -> bool {
        let is_index = |child: &Self| matches!(child.form, Form::Literal(_));
        matches!(&self.form, Form::Rust(rust) if !matches!(rust, Rust::Slice { .. }))
            && self.names().is_empty()
            && self.children().into_iter().all(|child| is_index(child) || child.is_constant())
    }

    pub fn is_condition(&self) -> bool {
        match self.form {
            Form::Binary(operator, ..) => {
                matches!(operator, Operator::Less | Operator::LessOrEqual | Operator::Equal)
            }
            Form::Not(_) | Form::And(..) | Form::Or(..) => true,
            _ => false,
        }
    }

    /// Whether this gives exactly one number, whichever branches are taken.
    pub fn is_one_number(&self) -> bool {
        match &self.form {
            Form::List(items) => matches!(&items[..], [only] if only.is_one_number()),
            Form::Let { body, .. } => body.is_one_number(),
            Form::If { then, otherwise, .. } => then.is_one_number() && otherwise.is_one_number(),
            Form::Range(..) | Form::StepBy(..) | Form::Reverse(_) | Form::For { .. } => false,
            Form::Literals(_) | Form::Table(_) | Form::Read(Read::Table(_)) => false,
            _ => !self.is_condition(),
        }
    }

    /// The error for this syntax where one number is expected.
    pub fn not_a_number(&self) -> Error {
        match &self.form {
            _ if self.is_condition() => self.site.error("expected a number, found a condition"),
            Form::StepBy(range, _) | Form::Reverse(range) if range.is_one_number() => {
                self.not_a_range()
            }
            Form::If { .. } => self.site.error(
                "as a value, `if` needs one number in each branch, as in `if i < 2 { 0 } else { 1 }`",
            ),
            _ => self.site.error(
                "expected one number, found a list; to compute with each of its numbers, write \
                 `for x in LIST { ... }`",
            ),
        }
    }

    /// The error for this syntax where a condition is expected.
    pub fn not_a_condition(&self) -> Error {
        self.site.error("expected a comparison, as in `i != j`")
    }

    pub fn is_range(&self) -> bool {
        matches!(self.form, Form::Range(..) | Form::StepBy(..) | Form::Reverse(_))
    }

    /// The error for this syntax where a range is expected.
    pub fn not_a_range(&self) -> Error {
        self.site.error("expected a range in parentheses, as in `(0..8).rev()`")
    }

    /// This syntax where a condition is expected. There, `!` is always the logical one.
    pub fn into_condition(self) -> Box<Self> {
        Box::new(match self.form {
            Form::Rust(Rust::Inversion { operand, .. }) => {
                Form::Not(operand.into_condition()).at(&self.site)
            }
            _ => self,
        })
    }

    /// `if self { 1 } else { 0 }`.
    pub fn into_flag(self) -> Self {
        let site = self.site.clone();
        let [then, otherwise] = [1, 0].map(|value| Box::new(Form::Literal(value).at(&site)));
        Form::If { condition: Box::new(self), then, otherwise }.at(&site)
    }

    /// The most variables that this item keeps alive at once.
    pub fn live_variables(&self) -> usize {
        match &self.form {
            Form::List(items) => items.iter().map(Self::live_variables).max().unwrap_or(0),
            Form::For { source, body, .. } => 1 + source.live_variables() + body.live_variables(),
            Form::Let { body, .. } => 1 + body.live_variables(),
            Form::If { then, otherwise, .. } => {
                then.live_variables().max(otherwise.live_variables())
            }
            _ => 0,
        }
    }
}
