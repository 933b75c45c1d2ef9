//! The evaluator's state, and its walk along a chain of items.

use super::pending::{PendingCopies, Pieces};
use super::region::{Region, Register};
use super::{Action, CONSTANTS, Cause, Description, END, EvalError, Inputs, Sink, VARIABLES};
use crate::error::TreeError;
use crate::tree::{Builder, NodeId};

/// The first of the evaluator's own two registers, which are the last.
pub(super) const SCRATCH: usize = VARIABLES.end;

/// What an evaluation may spend. A step is a call or a turn of a loop, as rustc counts them.
#[derive(Clone, Copy)]
pub struct Limits {
    pub(super) steps: u64,
    /// After this many steps, a loop that is on course for `hopeless` steps is refused.
    pub(super) patience: u64,
    pub(super) hopeless: u64,
    /// How many calls deep the walk may go.
    pub(super) depth: usize,
    pub(super) too_much: Cause,
}

impl Limits {
    /// Within rustc's 2,000,000 steps and 128 frames for one constant.
    pub const CONST: Self = Self {
        steps: 1_800_000,
        patience: 100_000,
        hopeless: 3_600_000,
        depth: 83,
        too_much: Cause::TooMuchConstWork,
    };
    /// For the macro.
    pub const NATIVE: Self = Self {
        steps: 1_000_000_000,
        patience: 4_000_000,
        hopeless: 1_000_000_000,
        depth: 512,
        too_much: Cause::TooMuchWork,
    };
}

/// `count` values, `step` apart.
#[derive(Clone, Copy)]
pub(super) struct Progression {
    pub first: i128,
    pub step: i128,
    pub count: i128,
}

pub(super) struct Machine<'a, 'w> {
    pub description: Description<'a>,
    pub inputs: Inputs<'a>,
    pub limits: Limits,
    pub registers: [Register; SCRATCH + 2],
    pub region: Region,
    /// The range of the current item.
    pub range: Progression,
    pub pieces: Pieces<'a, 'w>,
    /// Whether a moving value has been multiplied by another.
    pub is_curved: bool,
    pub steps: u64,
    pub depth: usize,
    pub fault: Option<EvalError>,
}

/// Builds the sketch of a description, and gives its root.
///
/// `room` holds the parts of sequences that are not nodes yet. If it or the builder is too small,
/// the fault is [`TreeError::TooLarge`].
pub const fn evaluate(
    description: Description<'_>,
    inputs: Inputs<'_>,
    limits: Limits,
    room: &mut [PendingCopies],
    builder: &mut Builder<'_>,
) -> Result<NodeId, EvalError> {
    let mut machine = Machine {
        description,
        inputs,
        limits,
        registers: [Register::ZERO; SCRATCH + 2],
        region: Region::POINT,
        range: Progression { first: 0, step: 1, count: 0 },
        pieces: Pieces::new(room, builder),
        is_curved: false,
        steps: 0,
        depth: 0,
        fault: None,
    };
    let (mut constants, mut register) = (inputs.constants, CONSTANTS.start);
    while let ([constant, rest @ ..], true) = (constants, register < CONSTANTS.end) {
        machine.registers[register].value = *constant;
        (constants, register) = (rest, register + 1);
    }
    machine.run(description.start);
    if let Some(fault) = machine.fault {
        return Err(fault);
    }
    let root = machine.pieces.finish();
    match builder.error() {
        Some(error) => Err(EvalError { cause: Cause::Tree(error), site: None }),
        None => Ok(root),
    }
}

impl Machine<'_, '_> {
    /// Records a fault, and gives `false`, as every method does that fails.
    pub const fn fail(&mut self, cause: Cause, site: usize) -> bool {
        self.fault = Some(EvalError { cause, site: Some(site) });
        false
    }

    /// Spends `steps`, and says whether the limit allows them.
    pub const fn spend(&mut self, steps: u64, site: usize) -> bool {
        self.steps += steps;
        self.steps + self.pieces.steps <= self.limits.steps || self.fail(self.limits.too_much, site)
    }

    /// Runs the chain of items from `at`.
    pub const fn run(&mut self, mut at: usize) -> bool {
        while at != END {
            let item = &self.description.items[at];
            at = item.next;
            let is_sweeping = self.region.live << 1 >> self.region.open != 0;
            let is_fine = match item.action {
                _ if !self.spend(5, item.site) => false,
                Action::Branch(..) if is_sweeping => self.execute_condition(item),
                _ => self.execute(item.from, item.to),
            };
            if !is_fine {
                return false;
            }
            let is_fine = match item.action {
                Action::Branch(condition, then) => {
                    if self.registers[condition].value != 0 {
                        at = then;
                    }
                    true
                }
                Action::Single(register, Sink::Emit) => {
                    self.agree(register);
                    self.pieces.push(self.registers[register].value, 1, 0);
                    true
                }
                Action::Range(register, Sink::Emit) => self.emit_range(register, item.site),
                Action::Table(table, Sink::Emit) => self.emit_table(table, item.site),
                Action::Single(_, Sink::Bind(variable, body))
                | Action::Range(_, Sink::Bind(variable, body))
                | Action::Table(_, Sink::Bind(variable, body)) => self.bind(item, variable, body),
            };
            if !is_fine {
                return false;
            }
        }
        true
    }

    const fn agree(&mut self, register: usize) {
        if self.region.live != 0 {
            self.steps += 1 + self.region.open as u64;
            self.region.agree(&self.registers[register]);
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
            self.agree(register);
            self.pieces.push(first as i64, count as i64, if count > 1 { step as i64 } else { 0 });
        }
        true
    }

    const fn emit_table(&mut self, table: usize, site: usize) -> bool {
        let table = self.inputs.table(table);
        if table.is_empty() {
            return true;
        }
        if !self.spend(32 + Pieces::ENTRY_STEPS * table.len() as u64, site) {
            return false;
        }
        self.agree(super::LITERAL);
        self.pieces.push_table(table);
        true
    }
}
