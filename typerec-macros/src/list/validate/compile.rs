//! Checking a syntax tree, and compiling it to a program for the evaluator in
//! `typerec_core::input::list`.
//!
//! The program, a `Description`, is for a small register machine. Each of its items runs some
//! arithmetic operations, sends numbers to a sink, and names the item that runs next. A sink either
//! emits a number as a displacement, or binds it to a loop variable and runs the loop's body.
//!
//! For example, `for i in 0..4 { 2 * i }` has two items. One is the range `0..4`, whose sink binds
//! `i` and runs the other. That one multiplies `i` by 2 and emits the product.

use std::collections::HashMap;
use std::path::PathBuf;

use syn::Result;
use typerec_core::input::index_file::read_indices;
use typerec_core::input::list::{
    Action, CONSTANTS, Description, END, Item, LITERAL, Operation, Operator, Sink, TEMPORARIES,
    VARIABLES,
};

use crate::list::parse::{Form, Site, SiteKey, Syntax, Variable};

const EXPECTED_RANGE: &str = "expected a range in parentheses, as in `(0..8).rev()`";

/// A [`Description`] that owns its parts, with the constants, tables and sites that it refers to by
/// number.
#[derive(Default)]
pub struct Program {
    pub items: Vec<Item>,
    pub operations: Vec<Operation>,
    pub start: usize,
    pub constants: Vec<Site>,
    pub tables: Vec<Table>,
    pub sites: Vec<Site>,
    /// The full paths of the files that were read.
    pub files: Vec<String>,
}

pub enum Table {
    /// Literals or the contents of a file, which the macro knows.
    Known(Vec<i64>),
    /// A constant array or slice, which only rustc can evaluate.
    Constant(Site),
}

impl Program {
    pub fn new(list: Syntax) -> Result<Self> {
        let mut compiler = Compiler::default();
        let context = Context { sink: Sink::Emit, next: END, free: VARIABLES.start };
        compiler.program.start = compiler.item(list, context)?;
        Ok(compiler.program)
    }

    pub fn description(&self) -> Description<'_> {
        Description { items: &self.items, operations: &self.operations, start: self.start }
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
    program: Program,
    registers: HashMap<Variable, usize>,
    /// The numbers of the constants and of the constant tables.
    constants: HashMap<SiteKey, usize>,
    tables: HashMap<SiteKey, usize>,
}

impl Compiler {
    /// Compiles an item, and returns the number of the first program item that it runs.
    ///
    /// Each item names its successor, so a list is compiled from its last item to its first.
    fn item(&mut self, syntax: Syntax, context: Context) -> Result<usize> {
        let (from, site) = (self.program.operations.len(), syntax.site.clone());
        let action = match syntax.form {
            Form::List(items) => {
                let mut items = items.into_iter().rev();
                return items.try_fold(context.next, |next, item| {
                    self.item(item, Context { next, ..context })
                });
            }
            Form::For { variable, source, body } => {
                if context.free == VARIABLES.end {
                    return Err(site.error("loops are nested deeper than the limit of 128"));
                }
                // The source may itself be a loop, whose variables are still alive while the body
                // runs. So the body's registers come after the source's.
                let free = (context.free + 1 + source.live_variables()).min(VARIABLES.end);
                self.registers.insert(variable, context.free);
                let body = self.item(*body, Context { next: END, free, ..context })?;
                let sink = Sink::Bind(context.free, body);
                return self.item(*source, Context { sink, free: context.free + 1, ..context });
            }
            Form::If { condition, then, otherwise } => {
                let (then, otherwise) =
                    (self.item(*then, context)?, self.item(*otherwise, context)?);
                return self.branch(*condition, then, otherwise);
            }
            Form::Literals(values) => {
                Action::Table(self.add_table(Table::Known(values)), context.sink)
            }
            Form::Table(table) => Action::Table(self.constant_table(&table), context.sink),
            Form::File(path) => Action::Table(self.file(&path, &site)?, context.sink),
            Form::Range(..) | Form::StepBy(..) | Form::Reverse(_) => {
                Action::Range(self.range(syntax)?, context.sink)
            }
            _ => Action::Single(self.register(syntax, TEMPORARIES.start)?, context.sink),
        };
        Ok(self.add_item(from, action, context.next, &site))
    }

    /// Compiles a condition to jumps, so that `&&` and `||` short-circuit as in Rust.
    fn branch(&mut self, condition: Syntax, then: usize, otherwise: usize) -> Result<usize> {
        let (from, site) = (self.program.operations.len(), condition.site.clone());
        let flag = match condition.form {
            Form::Not(inner) => return self.branch(*inner, otherwise, then),
            Form::And(left, right) => {
                let right = self.branch(*right, then, otherwise)?;
                return self.branch(*left, right, otherwise);
            }
            Form::Or(left, right) => {
                let right = self.branch(*right, then, otherwise)?;
                return self.branch(*left, then, right);
            }
            Form::Binary(operator, left, right) if is_comparison(operator) => {
                self.binary(operator, *left, *right, TEMPORARIES.start, &site)?
            }
            Form::Constant | Form::Entry(..) => self.register(condition, TEMPORARIES.start)?,
            _ => return Err(site.error("expected a comparison, as in `i != j`")),
        };
        Ok(self.add_item(from, Action::Branch(flag, then), otherwise, &site))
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
            _ => {
                return Err(range.site.error(EXPECTED_RANGE));
            }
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
        let site = &number.site;
        if free == TEMPORARIES.end {
            return Err(site.error("this expression is nested deeper than the limit of 64 levels"));
        }
        Ok(Operand::Register(match number.form {
            Form::Literal(value) => return Ok(Operand::Literal(value)),
            Form::Variable(variable) => self.registers[&variable],
            Form::Constant => self.constant(site, free),
            Form::Binary(operator, left, right) if !is_comparison(operator) => {
                self.binary(operator, *left, *right, free, site)?
            }
            Form::Entry(table, index) => {
                let table = Operand::Literal(self.constant_table(&table) as i64);
                let index = self.number(*index, free)?;
                self.operation(Operator::Entry, free, [index, table], site)
            }
            Form::Binary(..) | Form::Not(_) | Form::And(..) | Form::Or(..) => {
                return Err(site.error("expected a number, found a condition"));
            }
            Form::StepBy(range, _) | Form::Reverse(range)
                if matches!(range.form, Form::Literal(_) | Form::Variable(_) | Form::Constant) =>
            {
                return Err(site.error(EXPECTED_RANGE));
            }
            Form::If { .. } => {
                return Err(site.error(
                    "`if` gives items and not a number; move it outward, around the whole item",
                ));
            }
            _ => {
                return Err(site.error(
                    "expected one number, found a list; to compute with each of its numbers, write \
                     `for x in LIST { ... }`",
                ));
            }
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

    fn constant_table(&mut self, site: &Site) -> usize {
        let tables = &mut self.program.tables;
        *self.tables.entry(site.key()).or_insert_with(|| {
            tables.push(Table::Constant(site.clone()));
            tables.len() - 1
        })
    }

    fn file(&mut self, path: &str, site: &Site) -> Result<usize> {
        let folder =
            std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(PathBuf::new, PathBuf::from);
        let full = std::path::absolute(folder.join(path)).map_err(|error| site.error(error))?;
        let text = full.to_str().ok_or_else(|| site.error("the file's full path is not UTF-8"))?;
        let entries = read_indices(&full)
            .map_err(|error| site.error(error.to_string().replacen(text, path, 1)))?;
        self.program.files.push(text.to_owned());
        Ok(self.add_table(Table::Known(entries)))
    }

    fn add_table(&mut self, table: Table) -> usize {
        self.program.tables.push(table);
        self.program.tables.len() - 1
    }

    fn add_item(&mut self, from: usize, action: Action, next: usize, site: &Site) -> usize {
        let (to, site) = (self.program.operations.len(), self.add_site(site));
        self.program.items.push(Item { from, to, action, next, site });
        self.program.items.len() - 1
    }

    fn add_site(&mut self, site: &Site) -> usize {
        self.program.sites.push(site.clone());
        self.program.sites.len() - 1
    }
}

fn is_comparison(operator: Operator) -> bool {
    matches!(operator, Operator::Less | Operator::LessOrEqual | Operator::Equal)
}
