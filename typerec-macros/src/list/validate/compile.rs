//! Checking a syntax tree, and compiling it to a program for the evaluator in
//! `typerec_core::input::list`.
//!
//! The program is for a small register machine. Each of its items runs some
//! arithmetic operations, sends numbers to a sink, and names the item that runs next. A sink either
//! emits a number as a displacement, or binds it to a loop variable and runs the loop's body.
//!
//! For example, `for i in 0..4 { 2 * i }` has two items. One is the range `0..4`, whose sink binds
//! `i` and runs the other. That one multiplies `i` by 2 and emits the product.

use std::collections::HashMap;

use syn::Result;
use typerec_core::input::list::{
    Action, CONSTANTS, END, Item, LITERAL, Operation, Operator, Program, Sink, TEMPORARIES,
    VARIABLES,
};
use typerec_core::options::Options;

use super::record::Recording;
use crate::list::parse::{Adapter, ConstantTable, Form, Read, Site, SiteKey, Syntax, Variable};

const TOO_MANY_VARIABLES: &str = "more variables are in scope than the limit of 128";

/// A [`Program`] that owns its parts, with the constants, tables and sites that it refers to by
/// number.
#[derive(Default)]
pub struct Compiled {
    pub items: Vec<Item>,
    pub operations: Vec<Operation>,
    pub start: usize,
    pub constants: Vec<Site>,
    pub tables: Vec<Table>,
    pub sites: Vec<Site>,
    /// The Rust expressions that are evaluated, by generated code, before the program runs.
    pub recordings: Vec<Recording>,
}

pub enum Table {
    /// Literals or the contents of a file, which the macro knows.
    Known(Vec<i64>),
    /// A constant array or slice, which only rustc can evaluate.
    Constant(ConstantTable),
}

impl Compiled {
    pub fn new(list: Syntax, recordings: Vec<Recording>) -> Result<Self> {
        let mut compiler = Compiler::default();
        compiler.program.recordings = recordings;
        let context = Context { sink: Sink::Emit, next: END, free: VARIABLES.start };
        compiler.program.start = compiler.item(list, context)?;
        Ok(compiler.program)
    }

    /// The program, for the macro's own evaluation.
    pub fn program(&self) -> Program<'_> {
        let (items, operations, options) = (&self.items, &self.operations, Options::new());
        Program { items, operations, start: self.start, sites: "", options, require_optimal: false }
    }

    /// Removes the tables. Returns the entries of the known ones, concatenated, and the end of each
    /// table.
    pub fn take_known_tables(&mut self) -> (Vec<i64>, Vec<i64>) {
        let (mut entries, mut ends) = (Vec::new(), Vec::new());
        for table in std::mem::take(&mut self.tables) {
            match table {
                Table::Known(table) if entries.is_empty() => entries = table,
                Table::Known(table) => entries.extend(table),
                Table::Constant(_) => {}
            }
            ends.push(entries.len() as i64);
        }
        (entries, ends)
    }

    /// Whether the macro knows every number.
    pub fn is_literal(&self) -> bool {
        self.constants.is_empty()
            && self.recordings.is_empty()
            && self.tables.iter().all(|table| matches!(table, Table::Known(_)))
    }
}

/// The context in which an item is compiled.
#[derive(Clone, Copy)]
struct Context {
    /// Where its numbers go.
    sink: Sink,
    /// The item that runs after it, or [`END`].
    next: usize,
    /// The first register that its loop variables may take.
    free: usize,
}

#[derive(Clone, Copy)]
enum Operand {
    Literal(i64),
    Register(usize),
}

#[derive(Default)]
struct Compiler {
    program: Compiled,
    registers: HashMap<Variable, usize>,
    /// The numbers of the constants and of the constant tables.
    constants: HashMap<SiteKey, usize>,
    tables: HashMap<(SiteKey, Vec<Adapter>), usize>,
    /// The `if` values in the operations of the item that is being compiled. Each is computed
    /// before that item, into a register from `free` on.
    choices: Vec<Syntax>,
    free: usize,
}

impl Compiler {
    /// Compiles an item, and returns the number of the first program item that it runs.
    ///
    /// Each item names its successor, so a list is compiled from its last item to its first.
    fn item(&mut self, syntax: Syntax, context: Context) -> Result<usize> {
        let (from, site) = (self.program.operations.len(), syntax.site.clone());
        self.free = context.free;
        let action = match syntax.form {
            Form::List(items) => {
                let mut items = items.into_iter().rev();
                return items.try_fold(context.next, |next, item| {
                    self.item(item, Context { next, ..context })
                });
            }
            Form::For { binding, source, body } => {
                if context.free == VARIABLES.end {
                    return Err(site.error("loops are nested deeper than the limit of 128"));
                }
                // The source may itself be a loop, whose variables are still alive while the body
                // runs. So the body's registers come after the source's.
                let free = (context.free + 1 + source.live_variables()).min(VARIABLES.end);
                self.registers.insert(binding.variable, context.free);
                let body = self.item(*body, Context { next: END, free, ..context })?;
                let sink = Sink::Bind(context.free, body);
                return self.item(*source, Context { sink, free: context.free + 1, ..context });
            }
            Form::Let { binding, value, body } => {
                if context.free == VARIABLES.end {
                    return Err(site.error(TOO_MANY_VARIABLES));
                }
                self.registers.insert(binding.variable, context.free);
                let free = context.free + 1;
                let next = self.item(*body, Context { free, ..context })?;
                return self.item(*value, Context { sink: Sink::Set(context.free), next, free });
            }
            Form::If { condition, then, otherwise } => {
                let (then, otherwise) =
                    (self.item(*then, context)?, self.item(*otherwise, context)?);
                return self.branch(*condition, then, otherwise, context.free);
            }
            Form::Literals(values) => {
                Action::Table(self.add_table(Table::Known(values)), context.sink)
            }
            Form::Read(Read::Table(table)) => {
                Action::Table(self.constant_table(table), context.sink)
            }
            Form::Range(..) | Form::StepBy(..) | Form::Reverse(_) => {
                Action::Range(self.range(syntax)?, context.sink)
            }
            _ => Action::Single(self.register(syntax, TEMPORARIES.start)?, context.sink),
        };
        self.add_item(from, action, context.next, &site)
    }

    /// Compiles a condition to jumps, so that `&&` and `||` short-circuit as in Rust.
    fn branch(
        &mut self,
        condition: Syntax,
        then: usize,
        otherwise: usize,
        free: usize,
    ) -> Result<usize> {
        let (from, site) = (self.program.operations.len(), condition.site.clone());
        let is_comparison = condition.is_condition();
        self.free = free;
        let flag = match condition.form {
            Form::Not(inner) => return self.branch(*inner, otherwise, then, free),
            Form::And(left, right) => {
                let right = self.branch(*right, then, otherwise, free)?;
                return self.branch(*left, right, otherwise, free);
            }
            Form::Or(left, right) => {
                let right = self.branch(*right, then, otherwise, free)?;
                return self.branch(*left, then, right, free);
            }
            Form::Binary(operator, left, right) if is_comparison => {
                self.binary(operator, *left, *right, TEMPORARIES.start, &site)?
            }
            Form::Read(Read::Constant | Read::Entry(..)) => {
                self.register(condition, TEMPORARIES.start)?
            }
            _ => return Err(condition.not_a_condition()),
        };
        self.add_item(from, Action::Branch(flag, then), otherwise, &site)
    }

    /// Compiles a range, and returns the register of its start.
    fn range(&mut self, range: Syntax) -> Result<usize> {
        let (first, second) = (TEMPORARIES.start, TEMPORARIES.start + 1);
        let (start, operator, operands) = match range.form {
            Form::Range(operator, start, end) => {
                let operands = [self.number(*start, first)?, self.number(*end, second)?];
                let start = match operands[0] {
                    Operand::Register(register) => register,
                    Operand::Literal(_) => LITERAL,
                };
                (start, operator, operands)
            }
            Form::StepBy(range, step) => {
                let start = self.range(*range)?;
                (start, Operator::StepBy, [self.number(*step, second)?; 2])
            }
            Form::Reverse(range) => {
                (self.range(*range)?, Operator::Reverse, [Operand::Register(LITERAL); 2])
            }
            _ => return Err(range.not_a_range()),
        };
        self.operation(operator, second, operands, &range.site);
        Ok(start)
    }

    /// Compiles a number into a register that is not [`LITERAL`].
    fn register(&mut self, number: Syntax, free: usize) -> Result<usize> {
        let site = number.site.clone();
        Ok(match self.number(number, free)? {
            Operand::Register(register) => register,
            literal => self.operation(Operator::Add, free, [literal, Operand::Literal(0)], &site),
        })
    }

    /// Compiles a number, using temporaries from `free` on.
    fn number(&mut self, number: Syntax, free: usize) -> Result<Operand> {
        let (site, is_condition) = (&number.site, number.is_condition());
        if free == TEMPORARIES.end {
            return Err(site.error("this expression is nested deeper than the limit of 64 levels"));
        }
        Ok(Operand::Register(match number.form {
            Form::Literal(value) => return Ok(Operand::Literal(value)),
            Form::Variable(variable) => self.registers[&variable],
            Form::Cast(value, _) => return self.number(*value, free),
            Form::Read(Read::Constant) => self.constant(site, free),
            Form::Read(Read::Recorded(position)) => {
                let position = self.number(*position, free)?;
                self.operation(Operator::Recorded, free, [position, Operand::Literal(0)], site)
            }
            Form::If { .. } if number.is_one_number() => {
                let register = self.free + self.choices.len();
                if register >= VARIABLES.end {
                    return Err(site.error(TOO_MANY_VARIABLES));
                }
                self.choices.push(number);
                register
            }
            Form::Binary(operator, left, right) if !is_condition => {
                self.binary(operator, *left, *right, free, site)?
            }
            Form::Read(Read::Entry(table, index)) => {
                let table = ConstantTable { site: table, adapters: Vec::new() };
                let table = Operand::Literal(self.constant_table(table) as i64);
                let index = self.number(*index, free)?;
                self.operation(Operator::Entry, free, [index, table], site)
            }
            _ => return Err(number.not_a_number()),
        }))
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: Syntax,
        right: Syntax,
        free: usize,
        site: &Site,
    ) -> Result<usize> {
        let operands = [self.number(left, free)?, self.number(right, free + 1)?];
        Ok(self.operation(operator, free, operands, site))
    }

    /// Adds an operation, and returns its target.
    fn operation(
        &mut self,
        operator: Operator,
        target: usize,
        operands: [Operand; 2],
        site: &Site,
    ) -> usize {
        let site = self.add_site(site);
        let (left, right, literal) = match operands {
            [Operand::Register(left), Operand::Register(right)] => (left, right, 0),
            [Operand::Register(left), Operand::Literal(right)] => (left, LITERAL, right),
            [Operand::Literal(left), Operand::Register(right)] => (LITERAL, right, left),
            [Operand::Literal(left), Operand::Literal(right)] if left == right => {
                (LITERAL, LITERAL, left)
            }
            // An operation can hold only one literal, so `max(left, left)` first loads the left one
            // into the target register.
            [Operand::Literal(literal), Operand::Literal(right)] => {
                let (operator, left) = (Operator::Max, LITERAL);
                self.program.operations.push(Operation {
                    operator,
                    target,
                    left,
                    right: left,
                    literal,
                    site,
                });
                (target, LITERAL, right)
            }
        };
        self.program.operations.push(Operation { operator, target, left, right, literal, site });
        target
    }

    /// The register of a constant. The first few constants have registers of their own, and a later
    /// one is loaded into the temporary `free`.
    fn constant(&mut self, site: &Site, free: usize) -> usize {
        let constants = &mut self.program.constants;
        let number = *self.constants.entry(site.key()).or_insert_with(|| {
            constants.push(site.clone());
            constants.len() - 1
        });
        if number < CONSTANTS.len() {
            return CONSTANTS.start + number;
        }
        self.operation(Operator::Constant, free, [Operand::Literal(number as i64); 2], site)
    }

    fn constant_table(&mut self, table: ConstantTable) -> usize {
        let tables = &mut self.program.tables;
        *self.tables.entry((table.site.key(), table.adapters.clone())).or_insert_with(|| {
            tables.push(Table::Constant(table));
            tables.len() - 1
        })
    }

    fn add_table(&mut self, table: Table) -> usize {
        self.program.tables.push(table);
        self.program.tables.len() - 1
    }

    /// Adds an item, and before it those that compute its `if` values. Returns the first to run.
    fn add_item(&mut self, from: usize, action: Action, next: usize, site: &Site) -> Result<usize> {
        let (to, site) = (self.program.operations.len(), self.add_site(site));
        self.program.items.push(Item { from, to, action, next, site });
        let (mut first, choices) =
            (self.program.items.len() - 1, std::mem::take(&mut self.choices));
        let registers = self.free..self.free + choices.len();
        for (choice, register) in choices.into_iter().zip(registers).rev() {
            let context = Context { sink: Sink::Set(register), next: first, free: register + 1 };
            first = self.item(choice, context)?;
        }
        Ok(first)
    }

    fn add_site(&mut self, site: &Site) -> usize {
        self.program.sites.push(site.clone());
        self.program.sites.len() - 1
    }
}
