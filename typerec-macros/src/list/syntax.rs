//! A list as it was written.

use typerec_core::describe::Operator;

use super::tokens::Site;

/// An item, a number or a condition. Which of them is allowed where is checked on compiling.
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
    /// A Rust expression, which is the site.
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
    /// A stretch of literals.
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

    pub fn each(variable: Variable, source: Syntax, body: Syntax) -> Self {
        Self::For { variable, source: Box::new(source), body: Box::new(body) }
    }

    /// `value`, checked not to be negative.
    pub fn unsigned(value: Syntax) -> Self {
        let unused = Self::Literal(0).at(&value.site);
        Self::binary(Operator::Unsigned, value, unused)
    }
}

impl Syntax {
    /// How many loop variables are alive at once, at most.
    pub fn height(&self) -> usize {
        match &self.form {
            Form::List(items) => items.iter().map(Self::height).max().unwrap_or(0),
            Form::For { source, body, .. } => 1 + source.height() + body.height(),
            Form::If { then, otherwise, .. } => then.height().max(otherwise.height()),
            _ => 0,
        }
    }
}
