//! Descriptions of displacement lists, and their evaluation to sketches.
//!
//! `layout!` compiles its tokens to a [`Description`]: a small program over registers. One
//! evaluator runs it, natively in the macro or in const evaluation, so that a list gives the same
//! sketch whether its numbers are literals or constants.
//!
//! Loops are not run an iteration at a time. One pass over the body computes each value together
//! with its slope in every enclosing loop, and narrows a `Region` of iterations
//! in which all of that holds: no comparison flips, nothing overflows, and every value is affine.
//! What the pass emitted is then repeated across the region, and the loop goes on behind it.

mod arithmetic;
mod curves;
mod error;
mod loops;
mod machine;
#[cfg(feature = "alloc")]
mod native;
mod pending;
mod region;

pub use error::{Cause, EvalError};
pub use machine::{Limits, evaluate};
#[cfg(feature = "alloc")]
pub use native::source_tree;
pub use pending::PendingCopies;

/// The register that holds the literal of the current operation.
pub const LITERAL: usize = 0;
/// The registers that the first constants are loaded into beforehand.
pub const CONSTANTS: core::ops::Range<usize> = 1..25;
/// The registers for values within one expression.
pub const TEMPORARIES: core::ops::Range<usize> = 25..96;
/// The registers for loop variables.
pub const VARIABLES: core::ops::Range<usize> = 96..224;

/// The position of no item, which ends a chain.
pub const END: usize = usize::MAX;

/// A list of displacements, as chains of items.
#[derive(Clone, Copy)]
pub struct Description<'a> {
    /// All items. Chains may share their tails.
    pub items: &'a [Item],
    /// The operations of all items.
    pub operations: &'a [Operation],
    /// The first item of the list, or [`END`].
    pub start: usize,
}

/// The values that a description refers to.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    /// Scalar constants.
    pub constants: &'a [i64],
    /// The entries of all tables: constant arrays, files, and stretches of literals.
    pub entries: &'a [i64],
    /// Where each table ends among the entries.
    pub ends: &'a [i64],
}

impl<'a> Inputs<'a> {
    const fn table(&self, number: usize) -> &'a [i64] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        self.entries.split_at(self.ends[number] as usize).0.split_at(start as usize).1
    }
}

/// One link of a chain: some operations, and then an action on their results.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// The first of its operations.
    pub from: usize,
    /// The end of its operations.
    pub to: usize,
    /// What it does.
    pub action: Action,
    /// The item that follows, or [`END`].
    pub next: usize,
    /// What a fault here is blamed on.
    pub site: usize,
}

/// What an item does.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Gives the value of a register.
    Single(usize, Sink),
    /// Gives the range that the operations made, whose start is in the register.
    Range(usize, Sink),
    /// Gives the entries of a table.
    Table(usize, Sink),
    /// Goes on at the second item, in place of the next, if the register is not 0.
    Branch(usize, usize),
}

/// Where the values that an item gives go.
#[derive(Clone, Copy, Debug)]
pub enum Sink {
    /// They are displacements of the list.
    Emit,
    /// Each in turn is put in a register, for a run of the chain at an item.
    Bind(usize, usize),
}

/// `target = left operator right`, in checked `i64`.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    /// What is computed.
    pub operator: Operator,
    /// The register of the result.
    pub target: usize,
    /// The register of the first operand.
    pub left: usize,
    /// The register of the second operand.
    pub right: usize,
    /// The value of the register [`LITERAL`], which stays until the next operation.
    pub literal: i64,
    /// What a fault here is blamed on.
    pub site: usize,
}

/// The operators, with Rust's meanings. Comparisons give 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "most are named after Rust's")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    DivEuclid,
    RemEuclid,
    DivCeil,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Pow,
    Min,
    Max,
    AbsDiff,
    Less,
    LessOrEqual,
    Equal,
    /// The left operand, which must not be negative.
    Unsigned,
    /// The constant whose number is the right operand.
    Constant,
    /// The entry at the left operand, of the table whose number is the right operand.
    Entry,
    /// Starts the item's range as `left..right`. This and the rest leave the target alone.
    Until,
    /// Starts the item's range as `left..=right`.
    Through,
    /// Applies `step_by(left)` to the item's range.
    StepBy,
    /// Applies `rev()` to the item's range.
    Reverse,
}
