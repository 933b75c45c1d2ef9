//! The items of a `layout!`, and their evaluation to a source tree.
//!
//! `layout!` compiles its tokens to a [`Program`] over registers. One evaluator runs it, in the macro
//! or in const evaluation. So a list gives the same source tree whether its numbers are literals or
//! constants. `dyn_layout!` has no program. It becomes plain loops, which drive a `ListBuilder`.
//!
//! Loops are not run one iteration at a time. Take `for i in 0..1000 { if i < 600 { 3 * i } else {
//! 5 * i } }`. The evaluator makes one *pass* over the body with `i = 0`, and computes each value
//! together with its *slope*, which is its change from one iteration to the next. It also keeps a
//! *region*: the iterations in which the same branches are taken, nothing overflows, and those
//! slopes hold.
//!
//! ```text
//! pass     region      emits           result
//! i = 0    0..600      0, slope 3      vec(600,3,con(1)) at 0
//! i = 600  600..1000   3000, slope 5   vec(400,5,con(1)) at 3000
//! ```
//!
//! So two passes stand for 1,000 iterations. A body that is not affine shrinks the region to one
//! iteration, and is simply interpreted.
//!
//! | Files | Job |
//! |---|---|
//! | This one | Defines the program |
//! | `operators` | The values of the operators |
//! | `slopes`, `region` | The slopes of those values, and the region in which they hold |
//! | `nonlinear` | Longer regions for conditions such as `x * x + y * y < 100` |
//! | `evaluator`, `arithmetic`, `loops`, `native` | Run the items, operations and loops of a program |
//! | `recorded`, `wide` | Read values that were recorded beforehand, and those past `i64` |
//! | `pending` | Merges what a program emits, and builds the nodes |
//! | `builder` | What `dyn_layout!` calls |

mod arithmetic;
#[cfg(feature = "alloc")]
pub mod builder;
mod error;
mod evaluator;
mod loops;
#[cfg(feature = "alloc")]
mod native;
mod nonlinear;
mod operators;
mod pending;
mod recorded;
mod region;
mod slopes;
mod wide;

pub use error::{Cause, EvalError};
pub use evaluator::{Limits, evaluate};
#[cfg(feature = "alloc")]
pub use native::source_tree;
pub use operators::{Progression, UNKNOWN, apply};
pub use pending::PendingCopies;
pub use wide::WIDE_WORDS;

use crate::options::Options;

/// The register that holds the literal of the current operation. It has no slopes.
pub const LITERAL: usize = 0;
/// The first of two registers for the slopes of intermediate values.
const SCRATCH: usize = 1;
/// The registers that the first constants are loaded into beforehand.
pub const CONSTANTS: core::ops::Range<usize> = 3..27;
/// The registers for values within one expression.
pub const TEMPORARIES: core::ops::Range<usize> = 27..98;
/// The registers for loop variables.
pub const VARIABLES: core::ops::Range<usize> = 98..226;

/// The position of no item, which ends a chain.
pub const END: usize = usize::MAX;

/// A program that emits a list of displacements. Each sequence of items, such as the body of a
/// loop, is a linked list, which is called a *chain*.
#[derive(Clone, Copy)]
pub struct Program<'a> {
    /// All items. Chains may share their tails.
    pub items: &'a [Item],
    /// The operations of all items.
    pub operations: &'a [Operation],
    /// The first item of the list, or [`END`].
    pub start: usize,
    /// The text of each site, a line for each. The first are those of the constants and the tables.
    pub sites: &'a str,
    /// The options of the solve.
    pub options: Options,
    /// Whether a tree that is not proved optimal is an error.
    pub require_optimal: bool,
}

/// The values that a program refers to.
#[derive(Clone, Copy, Default)]
pub struct Inputs<'a> {
    /// Scalar constants.
    pub constants: &'a [i64],
    /// The entries of all tables, one table after another. A table is a constant array, a file, or
    /// a sequence of literals.
    pub entries: &'a [i64],
    /// Where each table ends among the entries.
    pub ends: &'a [i64],
    /// The values of the Rust expressions that generated code has evaluated beforehand.
    pub recorded: &'a [i64],
    /// The values past `i64` that the numbers above stand in for, in [`WIDE_WORDS`] words each.
    pub wide: &'a [i64],
    /// Their number. Reading a field is no step of const evaluation, whereas a call of `len` is.
    pub wide_count: i64,
}

impl<'a> Inputs<'a> {
    const fn table(&self, number: usize) -> &'a [i64] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        self.entries.split_at(self.ends[number] as usize).0.split_at(start as usize).1
    }
}

/// One item of a chain: some operations, and then an action on their results.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// The position of its first operation in [`Program::operations`].
    pub from: usize,
    /// The position after its last operation.
    pub to: usize,
    /// What it does.
    pub action: Action,
    /// The item that follows, or [`END`].
    pub next: usize,
    /// The number of the place in the source code at which an error here is reported.
    pub site: usize,
}

/// What an item does.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    /// Sends the value of the register to the sink.
    Single(usize, Sink),
    /// Sends the range that the operations made to the sink. The register holds its first value.
    Range(usize, Sink),
    /// Sends the entries of the table with this number to the sink.
    Table(usize, Sink),
    /// `Branch(register, item)` jumps to the item if the register is not 0.
    Branch(usize, usize),
}

/// Where the values of an item go.
#[derive(Clone, Copy, Debug)]
pub enum Sink {
    /// They are displacements of the list.
    Emit,
    /// The value of an [`Action::Single`] is put in this register, and the chain goes on.
    Set(usize),
    /// `Bind(register, body)` puts each value in the register, and runs the chain that starts at
    /// the item `body`.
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
    /// The number of the place in the source code at which an error here is reported.
    pub site: usize,
}

/// The operators, with Rust's meanings. Comparisons give 0 or 1. All arithmetic ones come first.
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
    /// The left operand, which must be in `-right - 1..=right`. The right one is a literal.
    Narrow,
    /// The constant whose number is the right operand.
    Constant,
    /// The entry at the left operand, of the table whose number is the right operand.
    Entry,
    /// The word of [`Inputs::recorded`] at the left operand.
    Recorded,
    /// Sets the item's range to `left..right`. This and the operators below do not write the target
    /// register.
    Until,
    /// Sets the item's range to `left..=right`.
    Through,
    /// Applies `step_by(left)` to the item's range.
    StepBy,
    /// Applies `rev()` to the item's range.
    Reverse,
}
