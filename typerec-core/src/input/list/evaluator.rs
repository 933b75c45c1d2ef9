//! The evaluator's state, and how it runs a chain of items.

use super::nonlinear::Comparison;
use super::pending::{PendingCopies, PendingStack};
use super::region::{Region, Register};
use super::{
    Action, CONSTANTS, Cause, END, EvalError, Inputs, Item, Program, Progression, Sink,
    TEMPORARIES, VARIABLES,
};
use crate::error::TreeError;
use crate::tree::{Builder, NodeId};

/// The limits of one evaluation. A step is a call or a loop iteration, as rustc counts them in
/// const evaluation.
#[derive(Clone, Copy)]
pub struct Limits {
    pub(super) steps: u64,
    /// Once a loop has taken this many steps, its total is extrapolated from its iterations so far.
    pub(super) forecast_after: u64,
    /// A loop whose extrapolated steps exceed this is refused at once.
    pub(super) max_forecast: u64,
    /// How deeply the evaluator may recurse, in call frames.
    pub(super) depth: usize,
    /// The error to report when the steps run out.
    pub(super) out_of_steps: Cause,
}

impl Limits {
    /// Within rustc's 2,000,000 steps and 128 frames for one constant.
    pub const CONST: Self = Self {
        steps: 1_800_000,
        forecast_after: 100_000,
        max_forecast: 3_600_000,
        depth: 83,
        out_of_steps: Cause::TooMuchConstWork,
    };
    /// For the macro.
    pub const NATIVE: Self = Self {
        steps: 1_000_000_000,
        forecast_after: 4_000_000,
        max_forecast: 1_000_000_000,
        depth: 512,
        out_of_steps: Cause::TooMuchWork,
    };
}

pub(super) struct Evaluator<'a, 'w> {
    pub program: Program<'a>,
    pub inputs: Inputs<'a>,
    pub limits: Limits,
    pub registers: [Register; VARIABLES.end],
    pub region: Region,
    /// The range of the current item.
    pub range: Progression,
    pub pending: PendingStack<'a, 'w>,
    pub steps: u64,
    /// How many recorded words have been compared with a slope.
    pub compared: u64,
    pub depth: usize,
    pub error: Option<EvalError>,
}

/// Builds the source tree of a program, and returns its root.
///
/// `slots` holds the copies that are not part of a node yet. If it or the builder is too small, the
/// error is [`TreeError::TooLarge`].
pub const fn evaluate(
    program: Program<'_>,
    inputs: Inputs<'_>,
    limits: Limits,
    slots: &mut [PendingCopies],
    builder: &mut Builder<'_>,
) -> Result<NodeId, EvalError> {
    let mut evaluator = Evaluator {
        program,
        inputs,
        limits,
        registers: [Register::ZERO; VARIABLES.end],
        region: Region::POINT,
        range: Progression { first: 0, step: 1, count: 0 },
        pending: PendingStack::new(slots, builder),
        steps: 0,
        compared: 0,
        depth: 0,
        error: None,
    };
    let (mut constants, mut register) = (inputs.constants, CONSTANTS.start);
    while let ([constant, rest @ ..], true) = (constants, register < CONSTANTS.end) {
        evaluator.registers[register].value = *constant;
        (constants, register) = (rest, register + 1);
    }
    evaluator.run(program.start);
    if let Some(error) = evaluator.error {
        return Err(error);
    }
    let root = evaluator.pending.finish();
    match builder.error() {
        Some(error) => Err(EvalError { cause: Cause::Tree(error), site: None }),
        None => Ok(root),
    }
}

impl Evaluator<'_, '_> {
    /// Records an error and returns `false`. Every method that can fail returns `false` when it
    /// does, since `?` is not available in a `const fn`.
    pub const fn fail(&mut self, cause: Cause, site: usize) -> bool {
        self.error = Some(EvalError { cause, site: Some(site) });
        false
    }

    /// Spends `steps`, and says whether the limit allows them.
    pub const fn spend(&mut self, steps: u64, site: usize) -> bool {
        self.steps += steps;
        self.steps + self.region.steps + self.pending.steps <= self.limits.steps
            || self.fail(self.limits.out_of_steps, site)
    }

    /// Runs the chain of items from `at`.
    pub const fn run(&mut self, mut at: usize) -> bool {
        while at != END {
            let item = &self.program.items[at];
            at = item.next;
            let is_innermost_live = self.region.live << 1 >> self.region.open != 0;
            let is_ok = match item.action {
                _ if !self.spend(5, item.site) => false,
                Action::Branch(..) if is_innermost_live => self.execute_condition(item),
                _ => self.execute(item.from, item.to),
            };
            if !is_ok {
                return false;
            }
            let is_ok = match item.action {
                Action::Branch(condition, then) => {
                    if self.registers[condition].value != 0 {
                        at = then;
                    }
                    true
                }
                Action::Single(register, Sink::Emit) => {
                    self.require_same_slopes(register);
                    let value = self.registers[register].value;
                    self.pending.push(value, 1, 0);
                    self.inputs.wide_count == 0 || self.require_narrow(value, item.site)
                }
                Action::Single(register, Sink::Set(variable))
                | Action::Range(register, Sink::Set(variable))
                | Action::Table(register, Sink::Set(variable)) => {
                    self.registers[variable] = self.registers[register];
                    true
                }
                Action::Range(register, Sink::Emit) => self.emit_range(register, item.site),
                Action::Table(table, Sink::Emit) => self.emit_table(table, item.site),
                Action::Single(_, Sink::Bind(variable, body))
                | Action::Range(_, Sink::Bind(variable, body))
                | Action::Table(_, Sink::Bind(variable, body)) => self.bind(item, variable, body),
            };
            if !is_ok {
                return false;
            }
        }
        true
    }

    /// Runs the operations of a branch while the innermost axis is live.
    const fn execute_condition(&mut self, item: &Item) -> bool {
        let before = self.region.axes[self.region.open - 1];
        self.region.is_nonlinear = false;
        let is_ok = self.execute(item.from, item.to);
        if is_ok && self.region.is_nonlinear && self.inputs.wide_count == 0 {
            let (operations, from, to) = (self.program.operations, item.from, item.to);
            let comparison = Comparison { operations, from, to, temporaries: TEMPORARIES };
            self.region.extend_across(&self.registers, &comparison, &before);
        }
        is_ok
    }

    /// Shrinks the region so that the value about to be emitted moves like those emitted before it.
    const fn require_same_slopes(&mut self, register: usize) {
        if self.region.live != 0 {
            self.steps += 1 + self.region.open as u64;
            self.region.require_same_slopes(&self.registers[register]);
        }
    }

    const fn emit_range(&mut self, register: usize, site: usize) -> bool {
        let Progression { first, step, count } = self.range;
        if count > i64::MAX as i128 {
            return self.fail(Cause::Tree(TreeError::TooLong), site);
        }
        if step as i64 as i128 != step {
            return self.fail(Cause::Tree(TreeError::Overflow), site);
        }
        if count > 0 {
            self.require_same_slopes(register);
            self.pending.push(first as i64, count as i64, if count > 1 { step as i64 } else { 0 });
        }
        true
    }

    const fn emit_table(&mut self, table: usize, site: usize) -> bool {
        let table = self.inputs.table(table);
        if table.is_empty() {
            return true;
        }
        if !self.spend(32 + PendingStack::ENTRY_STEPS * table.len() as u64, site) {
            return false;
        }
        let mut unchecked = if self.inputs.wide_count == 0 { &[] } else { table };
        while let [entry, rest @ ..] = unchecked {
            if !self.spend(3, site) || !self.require_narrow(*entry, site) {
                return false;
            }
            unchecked = rest;
        }
        self.require_same_slopes(super::LITERAL);
        self.pending.push_table(table);
        true
    }
}
