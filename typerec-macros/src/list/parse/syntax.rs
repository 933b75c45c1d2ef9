//! The syntax tree of a list.

use typerec_core::input::list::Operator;

use super::site::Site;

/// An item, a number or a condition. The parser accepts each of them anywhere, and validation
/// checks which is allowed where.
#[derive(Clone)]
pub struct Syntax {
    pub form: Form,
    pub site: Site,
}

/// The number of a loop variable, unique in its list.
pub type Variable = usize;

#[derive(Clone)]
pub enum Form {
    Literal(i64),
    Variable(Variable),
    /// A Rust expression that rustc evaluates. Its tokens are those of the site.
    Constant,
    /// Arithmetic, or a comparison.
    Binary(Operator, Box<Syntax>, Box<Syntax>),
    /// The entry of a constant array at an index.
    Entry(Site, Box<Syntax>),
    Not(Box<Syntax>),
    And(Box<Syntax>, Box<Syntax>),
    Or(Box<Syntax>, Box<Syntax>),
    /// A range, by [`Operator::Until`] or [`Operator::Through`].
    Range(Operator, Box<Syntax>, Box<Syntax>),
    StepBy(Box<Syntax>, Box<Syntax>),
    Reverse(Box<Syntax>),
    List(Vec<Syntax>),
    /// Several consecutive literal items.
    Literals(Vec<i64>),
    /// A constant array or slice.
    Table(Site),
    /// A file, by its path as written.
    File(String),
    For {
        variable: Variable,
        source: Box<Syntax>,
        body: Box<Syntax>,
    },
    If {
        condition: Box<Syntax>,
        then: Box<Syntax>,
        otherwise: Box<Syntax>,
    },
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
        Self::For { variable, source: Box::new(source), body: Box::new(body) }
    }

    /// `value`, checked not to be negative.
    pub fn unsigned(value: Syntax) -> Self {
        let unused = Self::Literal(0).at(&value.site);
        Self::binary(Operator::Unsigned, value, unused)
    }
}

impl Syntax {
    /// The most loop variables that this item keeps alive at once.
    pub fn live_variables(&self) -> usize {
        match &self.form {
            Form::List(items) => items.iter().map(Self::live_variables).max().unwrap_or(0),
            Form::For { source, body, .. } => 1 + source.live_variables() + body.live_variables(),
            Form::If { then, otherwise, .. } => {
                then.live_variables().max(otherwise.live_variables())
            }
            _ => 0,
        }
    }
}
