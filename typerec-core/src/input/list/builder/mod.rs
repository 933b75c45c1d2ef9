//! Making a list at run time, in one pass over the user's loops.
//!
//! `dyn_layout!` becomes plain Rust that gives each displacement to a [`ListBuilder`], which passes it
//! on to the loop finder. `for y in 0..h { for x in &columns { cell(x) + w * y } }` is roughly:
//!
//! ```text
//! let mut rows = builder.over_range(Y, builder.range(0, h)?)?;
//! while let Some(y) = builder.next(&mut rows)? {
//!     for x in &columns {
//!         builder.push(builder.apply(Add, cell(x), builder.apply(Mul, w, y)?)?)?;
//!     }
//! }
//! ```
//!
//! No Rust expression names `y`, so the builder sees all that is done with it. It follows the slopes
//! as the evaluator does, and `next` skips the iterations that a pass stands for.
//!
//! | File | Job |
//! |---|---|
//! | This one | Numbers, ranges and comparisons |
//! | `loops` | The loops whose iterations may be skipped |
//! | `watches` | Notices calls that give other values each time, so that their loops skip nothing |

mod loops;
mod watches;

use alloc::vec;
use alloc::vec::Vec;

pub use loops::{Loop, OpenSource};

use super::nonlinear::{Comparison, MAX_TEMPORARIES};
use super::region::{Axis, Region, Register};
use super::{Cause, LITERAL, Operation, Operator, Progression, SCRATCH, apply};
use crate::error::TreeError;
use crate::plan::{LoopFinder, PlanBuf};
use watches::Watch;

/// The first register that generated code may name.
pub const FIRST_REGISTER: usize = SCRATCH + 2;

/// The most work for one list. An iteration is one unit.
const MAX_WORK: u64 = 1 << 33;
/// The work of an item from an iterator that may never end.
const UNBOUNDED_ITEM_WORK: u64 = 64;

/// A value in the current iteration, and the register that has its slopes.
#[derive(Clone, Copy)]
pub struct Number {
    /// The value.
    pub value: i128,
    register: usize,
}

impl From<i128> for Number {
    #[inline(always)]
    fn from(value: i128) -> Self {
        Self { value, register: LITERAL }
    }
}

/// The values of a range, and the register that has the slopes of each.
#[derive(Clone, Copy)]
pub struct Range {
    values: Progression,
    register: usize,
}

impl From<Progression> for Range {
    #[inline(always)]
    fn from(values: Progression) -> Self {
        Self { values, register: LITERAL }
    }
}

impl Range {
    /// The values from last to first.
    #[inline]
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { values: self.values.reversed(), ..self }
    }
}

/// The state of one `dyn_layout!`.
pub struct ListBuilder {
    finder: LoopFinder,
    registers: Vec<Register>,
    region: Region,
    /// While a comparison is logged, the innermost axis as it was before.
    axis_before: Option<Axis>,
    log: Vec<Operation>,
    watches: Vec<Watch>,
    work: u64,
}

impl ListBuilder {
    /// A builder for code that names so many registers and watches.
    #[inline(always)]
    #[must_use]
    pub fn new(registers: usize, watches: usize) -> Self {
        Self {
            finder: LoopFinder::default(),
            registers: vec![Register::ZERO; if registers > FIRST_REGISTER { registers } else { 0 }],
            region: Region::POINT,
            axis_before: None,
            log: Vec::new(),
            watches: vec![Watch::default(); watches],
            work: 0,
        }
    }

    /// The plan of the list.
    pub fn finish(&mut self) -> Result<PlanBuf, TreeError> {
        self.finder.finish()
    }

    /// Adds a displacement.
    #[inline(always)]
    pub fn push(&mut self, number: Number) -> Result<(), Cause> {
        let value = i64::try_from(number.value).or(Err(Cause::PastI64))?;
        self.require_same_slopes(number.register);
        Ok(self.finder.push(value, 1, 1)?)
    }

    /// Adds the displacements of a range.
    #[inline(always)]
    pub fn push_range(&mut self, Range { values, register }: Range) -> Result<(), Cause> {
        let count = i64::try_from(values.count).or(Err(TreeError::TooLong))?;
        let step = i64::try_from(values.step).or(Err(TreeError::Overflow))?;
        if count > 0 {
            self.require_same_slopes(register);
            self.finder.push(values.first as i64, count, step)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn require_same_slopes(&mut self, register: usize) {
        if self.region.live != 0 {
            self.region.require_same_slopes(&self.registers[register]);
        }
    }

    /// `left operator right`. Its slopes go to the register `target`.
    #[inline(always)]
    pub fn apply(
        &mut self,
        target: usize,
        operator: Operator,
        left: Number,
        right: Number,
    ) -> Result<Number, Cause> {
        let value = apply(operator, left.value, right.value)?;
        if left.register == LITERAL && right.register == LITERAL {
            return Ok(value.into());
        }
        self.track(operation(operator, target, left, right), left.value, right.value, value);
        Ok(Number { value, register: target })
    }

    fn track(&mut self, operation: Operation, a: i128, b: i128, value: i128) {
        let registers = &mut self.registers[..];
        let moves = registers[operation.left].moves | registers[operation.right].moves;
        if i64::try_from(a).is_err() || i64::try_from(b).is_err() {
            (self.region.live, self.axis_before) = (self.region.live & !moves, None);
        }
        if self.axis_before.is_some() {
            registers[operation.left].value = a as i64;
            registers[operation.right].value = b as i64;
            self.log.push(operation);
        }
        if moves & self.region.live != 0 {
            self.region.track(registers, &operation, a, b, value);
        } else {
            registers[operation.target].moves = 0;
        }
    }

    /// Starts a comparison that has a product. Its operations must have adjacent registers.
    pub fn begin_comparison(&mut self) {
        let innermost = self.region.open.checked_sub(1);
        let live = innermost.filter(|axis| self.region.live >> axis != 0);
        (self.axis_before, self.region.is_nonlinear) = (live.map(|at| self.region.axes[at]), false);
        self.log.clear();
    }

    /// Ends that comparison, and extends the region as far as its outcome holds.
    pub fn end_comparison(&mut self) {
        if let (Some(before), [first, .., last]) = (self.axis_before.take(), &self.log[..])
            && self.region.is_nonlinear
            && last.target - first.target < MAX_TEMPORARIES
        {
            let (operations, temporaries) = (&self.log[..], first.target..last.target + 1);
            let comparison = Comparison { operations, from: 0, to: operations.len(), temporaries };
            self.region.extend_across(&self.registers, &comparison, &before);
        }
    }

    /// `start..end`, or `start..=end`.
    #[inline(always)]
    pub fn range(
        &mut self,
        start: Number,
        end: Number,
        is_inclusive: bool,
    ) -> Result<Range, Cause> {
        let values = Progression::range(start.value, end.value, is_inclusive)?;
        if start.register != LITERAL || end.register != LITERAL {
            let count = end.value - start.value + i128::from(is_inclusive);
            let range = operation(Operator::Until, SCRATCH, start, end);
            self.region.keep_count(&mut self.registers, &range, count);
        }
        Ok(Range { values, register: start.register })
    }

    /// Every `step`-th value of a range.
    #[inline]
    pub fn step_by(&mut self, range: Range, step: Number) -> Result<Range, Cause> {
        if step.register != LITERAL {
            self.region.live &= !self.registers[step.register].moves;
        }
        Ok(Range { values: range.values.step_by(step.value)?, ..range })
    }

    /// Starts a loop that runs every item of an iterator with this `size_hint`, and is itself certain
    /// to run `outer` times. It gives how often the body is certain to run, and the work of an item.
    #[inline(always)]
    pub fn start_plain_loop(
        &self,
        outer: i128,
        (least, most): (usize, Option<usize>),
    ) -> Result<(i128, u64), Cause> {
        let total = outer * least as i128;
        // A hint stops at `usize::MAX`, which on a 32-bit target is within the limit.
        if total > MAX_WORK.into() || least == usize::MAX {
            return Err(Cause::TooManyIterations);
        }
        Ok((total, if most.is_some() { 1 } else { UNBOUNDED_ITEM_WORK }))
    }

    /// Counts some work, and fails once all of it is past the limit.
    #[inline(always)]
    pub fn spend(&mut self, work: u64) -> Result<(), Cause> {
        self.work = self.work.saturating_add(work);
        if self.work > MAX_WORK { Err(Cause::TooManyIterations) } else { Ok(()) }
    }
}

#[inline(always)]
fn operation(operator: Operator, target: usize, left: Number, right: Number) -> Operation {
    let literal = if left.register == LITERAL { left.value } else { right.value } as i64;
    Operation { operator, target, left: left.register, right: right.register, literal, site: 0 }
}
