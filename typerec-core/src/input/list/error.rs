//! Why a program could not be evaluated.

use crate::error::{self, TreeError};

/// An error in a list, and where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EvalError {
    /// What went wrong.
    pub cause: Cause,
    /// The site of the item or operation, unless the whole list is to blame.
    pub site: Option<usize>,
}

/// What went wrong in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`message` says what each means")]
pub enum Cause {
    Overflow,
    DivisionByZero,
    BadShift,
    NegativeExponent,
    Negative,
    DoesNotFit,
    PastI64,
    ConstantPastI64,
    BadStep,
    OutOfBounds,
    TooMuchWork,
    TooManyIterations,
    TooMuchConstWork,
    TooDeep,
    Tree(TreeError),
}

impl From<TreeError> for Cause {
    fn from(error: TreeError) -> Self {
        Self::Tree(error)
    }
}

impl Cause {
    /// The cause in words.
    pub const fn message(self) -> &'static str {
        match self {
            Self::Overflow => "this arithmetic overflows i64",
            Self::DivisionByZero => "division by zero",
            Self::BadShift => "a shift must be by 0 to 63 bits",
            Self::NegativeExponent => "an exponent must not be negative",
            Self::Negative => "a count or an unsigned value must not be negative",
            Self::DoesNotFit => "the value overflows its integer type",
            Self::PastI64 => "the value overflows i64",
            Self::ConstantPastI64 => "a constant overflows i64",
            Self::BadStep => {
                "the step of `step_by` is zero or negative; to count down, use `.rev()`"
            }
            Self::OutOfBounds => "the index is outside the table",
            Self::TooMuchWork => {
                "this loop is past the limit on loop work, which is about 30 million irregular \
                 iterations; make its body affine in the loop variable, or split the layout"
            }
            Self::TooManyIterations => {
                "this loop is past the limit on iterations that are run one by one, which is 2³³, or \
                 2²⁷ for an iterator of unknown length; write its body as a formula, or split the \
                 layout"
            }
            Self::TooMuchConstWork => {
                "this list is past the limit on work in const evaluation; spell its numbers as \
                 literals, read it with `file(\"...\")`, or make it at run time with \
                 `dyn_layout!`"
            }
            Self::TooDeep => {
                "loops are nested deeper than the limit, which is 28 in a list with constants; \
                 spell its numbers as literals, or merge loops"
            }
            Self::Tree(error) => error::message(error),
        }
    }
}
