//! Replacing the Rust expressions of a `layout!` with values that the evaluator can read.
//!
//! The evaluator can't call `cell(x, y)`: const evaluation has no function pointers. So generated
//! code evaluates each such expression beforehand, and writes its values into one array of words.
//! That code, a [`Recording`], has only the loops that the expression depends on, and the conditions
//! that decide whether plain Rust would reach it. For example, in
//!
//! ```text
//! for y in 0..64 { for q in 0..19 { if C[q][0] == 1 { 19 * y + q } } }
//! ```
//!
//! `C[q][0]` is recorded once for each `q`, and the loop over `y` stays affine.
//!
//! Word `k` is the *root* of recording `k`. It holds the value if that depends on no loop.
//! Otherwise it holds the position of a block with a word for each iteration of the outermost loop,
//! and each of those words is a value or a position in turn. A block's length stands before it.

use std::collections::BTreeSet;
use std::rc::Rc;

use typerec_core::input::list::Operator;

use crate::list::parse::{
    Adapter, Binding, ConstantTable, Form, Kind, Read, Rust, Site, Syntax, Variable, Variables,
};

/// The code that records the values of one expression.
pub struct Recording {
    /// What it runs on the way to the expression, outermost first.
    pub steps: Vec<Step>,
    pub value: Syntax,
}

pub struct Step {
    pub scope: Rc<Scope>,
    pub role: Role,
}

/// Something that stands around an expression.
pub enum Scope {
    For {
        binding: Rc<Binding>,
        source: Syntax,
    },
    Let {
        binding: Rc<Binding>,
        value: Syntax,
    },
    /// The expression is reached only if the condition has this outcome.
    If {
        condition: Syntax,
        outcome: bool,
    },
}

/// How a recording runs a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Each iteration has a word of its own.
    Indexed,
    /// Only a condition depends on the loop, so it runs until the expression is first reached.
    Searched,
    /// Nothing depends on the loop, so it only must not be empty.
    Entered,
}

/// Gives the list without its Rust expressions, and the recordings that it reads instead.
pub fn replace_rust(mut list: Syntax, variables: Variables) -> (Syntax, Vec<Recording>) {
    let mut replacer = Replacer { variables, open: Vec::new(), recordings: Vec::new() };
    replacer.replace(&mut list);
    (list, replacer.recordings)
}

struct Replacer {
    variables: Variables,
    /// The scopes around the current expression, outermost first.
    open: Vec<OpenScope>,
    recordings: Vec<Recording>,
}

struct OpenScope {
    scope: Rc<Scope>,
    /// The variable that numbers the iterations of a loop, once a recording is indexed by it.
    counter: Option<Variable>,
    /// Whether the evaluator needs the value of the scope's variable.
    is_read: bool,
}

impl Recording {
    /// Calls `visit` for all the syntax that this recording evaluates.
    pub fn walk(&self, visit: &mut impl FnMut(&Syntax)) {
        self.steps.iter().for_each(|step| step.scope.syntax().walk(visit));
        self.value.walk(visit);
    }
}

impl Scope {
    /// The loop's source, the `let`'s value, or the condition.
    pub fn syntax(&self) -> &Syntax {
        match self {
            Self::For { source: syntax, .. }
            | Self::Let { value: syntax, .. }
            | Self::If { condition: syntax, .. } => syntax,
        }
    }

    fn variable(&self) -> Option<Variable> {
        match self {
            Self::For { binding, .. } | Self::Let { binding, .. } => Some(binding.variable),
            Self::If { .. } => None,
        }
    }

    /// Whether this is a loop over `a..b` or `a..=b`, whose variable can serve as its counter.
    pub fn is_plain_range(&self) -> bool {
        matches!(self, Self::For { source: Syntax { form: Form::Range(..), .. }, .. })
    }
}

impl Replacer {
    fn replace(&mut self, syntax: &mut Syntax) {
        let site = syntax.site.clone();
        match &mut syntax.form {
            Form::Literal(_) | Form::Literals(_) | Form::Read(_) => {}
            Form::Variable(variable) => {
                let declares = |open: &&mut OpenScope| open.scope.variable() == Some(*variable);
                self.open.iter_mut().filter(declares).for_each(|open| open.is_read = true);
            }
            Form::Rust(_) => *syntax = self.number(take(syntax)),
            Form::Table(table) => match self.constant_table(table) {
                Some(table) => syntax.form = Form::Read(Read::Table(table)),
                None => {
                    let variable = self.variables.enter(&[], Kind::Value);
                    let (source, body) = (take(syntax), Form::Variable(variable).at(&site));
                    syntax.form = self.for_loop(Binding::over(variable, &source), source, body);
                }
            },
            Form::Cast(only, _) | Form::Reverse(only) => self.replace(only),
            Form::Binary(_, first, second)
            | Form::Range(_, first, second)
            | Form::StepBy(first, second) => {
                self.replace(first);
                self.replace(second);
            }
            Form::Not(_) | Form::And(..) | Form::Or(..) => self.condition(syntax),
            Form::List(items) => items.iter_mut().for_each(|item| self.replace(item)),
            Form::For { binding, source, body } => {
                syntax.form = self.for_loop(Rc::clone(binding), take(source), take(body));
            }
            Form::Let { binding, value, body } => {
                let scope = Scope::Let { binding: Rc::clone(binding), value: (**value).clone() };
                let is_read = self.within(scope, |this| this.replace(body)).is_read;
                if is_read || binding.kind == Kind::Number {
                    if value.is_condition() {
                        **value = take(value).into_flag();
                    }
                    self.replace(value);
                } else {
                    *syntax = take(body);
                }
            }
            Form::If { condition, then, otherwise } => {
                let original = (**condition).clone();
                self.condition(condition);
                for (branch, outcome) in [(then, true), (otherwise, false)] {
                    let scope = Scope::If { condition: original.clone(), outcome };
                    self.within(scope, |this| this.replace(branch));
                }
            }
        }
    }

    fn condition(&mut self, condition: &mut Syntax) {
        let outcome = matches!(condition.form, Form::And(..));
        match &mut condition.form {
            Form::Not(inner) => return self.condition(inner),
            Form::And(left, right) | Form::Or(left, right) => {
                let scope = Scope::If { condition: (**left).clone(), outcome };
                self.condition(left);
                self.within(scope, |this| this.condition(right));
                return;
            }
            _ => self.replace(condition),
        }
        let is_flag = match condition.form {
            Form::Variable(variable) => self.variables.kind(variable) == Kind::Value,
            _ => matches!(condition.form, Form::Read(Read::Recorded(_))),
        };
        // The evaluator follows a comparison across iterations, and a bare flag only if it is fixed.
        if is_flag {
            let zero = Form::Literal(0).at(&condition.site);
            let is_zero = Form::binary(Operator::Equal, take(condition), zero).at(&condition.site);
            condition.form = Form::Not(Box::new(is_zero));
        }
    }

    fn within(&mut self, scope: Scope, inside: impl FnOnce(&mut Self)) -> OpenScope {
        self.open.push(OpenScope { scope: Rc::new(scope), counter: None, is_read: false });
        inside(self);
        self.open.pop().expect("the scope that was just pushed")
    }

    /// A loop. If the evaluator can't run its source, or must number its iterations, it becomes
    /// `for counter in 0..length { let variable = block[counter]; body }` over a recorded block.
    fn for_loop(&mut self, binding: Rc<Binding>, mut source: Syntax, mut body: Syntax) -> Form {
        let scope = Scope::For { binding: Rc::clone(&binding), source: source.clone() };
        let open = self.within(scope, |this| this.replace(&mut body));
        let is_visible = match &source.form {
            Form::Table(table) => {
                binding.kind == Kind::Value && self.constant_table(table).is_some()
            }
            _ => true,
        };
        if open.scope.is_plain_range() || is_visible && open.counter.is_none() {
            self.replace(&mut source);
            return Form::For { binding, source: Box::new(source), body: Box::new(body) };
        }
        let (site, is_read) = (source.site, open.is_read);
        let literal = |value| Form::Literal(value).at(&site);
        let value = if is_read { Form::Variable(binding.variable).at(&site) } else { literal(0) };
        self.open.push(open);
        let (root, counters) = self.record(value, Some(binding.variable));
        self.open.pop();
        let (&counter, outer) = counters.split_last().expect("the loop is indexed");
        let block = self.read(root, outer, &site);
        let word = |offset| recorded(Form::binary(Operator::Add, block.clone(), offset).at(&site));
        if is_read {
            let value = Box::new(word(Form::Variable(counter).at(&site)));
            body = Form::Let { binding, value, body: Box::new(body) }.at(&site);
        }
        let range = Form::Range(Operator::Until, Box::new(literal(0)), Box::new(word(literal(-1))));
        Form::for_each(counter, range.at(&site), body)
    }

    /// The constant array that `layout!` can hand to the evaluator for `table`, if there is one.
    fn constant_table(&self, table: &Syntax) -> Option<ConstantTable> {
        let (mut table, adapters) = table.without_adapters();
        if let Form::Rust(Rust::Borrow(borrowed)) = &table.form {
            table = borrowed;
        }
        let is_in_order =
            !adapters.contains(&Adapter::Enumerate) && !adapters.contains(&Adapter::Rev);
        (is_in_order && table.is_constant())
            .then(|| ConstantTable { site: table.site.clone(), adapters })
    }

    /// What the evaluator reads for a Rust expression that is a number or a flag.
    fn number(&mut self, mut rust: Syntax) -> Syntax {
        let site = rust.site.clone();
        if rust.is_constant() {
            return Form::Read(Read::Constant).at(&site);
        }
        if let Form::Rust(Rust::Entry { table, index }) = &mut rust.form
            && table.is_constant()
        {
            self.replace(index);
            return Form::Read(Read::Entry(table.site.clone(), Box::new(take(index)))).at(&site);
        }
        let (root, counters) = self.record(rust, None);
        self.read(root, &counters, &site)
    }

    /// The word of a recording that belongs to the current iteration of the loops with these
    /// counters.
    fn read(&self, root: usize, counters: &[Variable], site: &Site) -> Syntax {
        let root = recorded(Form::Literal(root as i64).at(site));
        counters.iter().fold(root, |block, &counter| {
            recorded(Form::binary(Operator::Add, block, Form::Variable(counter).at(site)).at(site))
        })
    }

    /// Adds a recording of `value`, indexed at least by the loop of the variable `indexed`. Returns
    /// its number, and the counters of the loops that it is indexed by.
    fn record(&mut self, value: Syntax, indexed: Option<Variable>) -> (usize, Vec<Variable>) {
        // From the inside out: `decisive` has the variables that the value depends on, and `needed`
        // also those that decide whether it is reached.
        let mut decisive = BTreeSet::from_iter(indexed);
        value.add_variables(&mut decisive);
        let (mut needed, mut may_fail, mut is_inside_index) =
            (decisive.clone(), can_fail(&value), true);
        let (mut steps, mut counters) = (Vec::new(), Vec::new());
        for open in self.open.iter_mut().rev() {
            let (scope, syntax) = (&open.scope, open.scope.syntax());
            let is_in = |set: &BTreeSet<_>| scope.variable().is_some_and(|own| set.contains(&own));
            let (is_decisive, is_needed) = (is_in(&decisive), is_in(&needed));
            // What can't fail is evaluated even where plain Rust might not reach it, so that a
            // field such as `cell.at` never makes another loop run.
            let is_kept = match **scope {
                Scope::Let { .. } => is_needed,
                Scope::For { .. } => is_needed || may_fail,
                Scope::If { .. } => may_fail || is_fixed(syntax),
            };
            if !is_kept {
                continue;
            }
            may_fail |= can_fail(syntax);
            syntax.add_variables(&mut needed);
            if is_decisive {
                syntax.add_variables(&mut decisive);
            }
            let role = match **scope {
                Scope::For { .. } if is_decisive || is_needed && !is_inside_index => Role::Indexed,
                _ if is_needed => Role::Searched,
                _ => Role::Entered,
            };
            if role == Role::Indexed {
                is_inside_index = false;
                let own = scope.variable().filter(|_| scope.is_plain_range());
                let counter = own.or(open.counter).unwrap_or_else(|| self.variables.fresh());
                open.counter = Some(counter);
                counters.insert(0, counter);
            }
            steps.insert(0, Step { scope: Rc::clone(scope), role });
        }
        self.recordings.push(Recording { steps, value });
        (self.recordings.len() - 1, counters)
    }
}

/// Moves `syntax` out, and leaves an empty list at its site.
fn take(syntax: &mut Syntax) -> Syntax {
    std::mem::replace(&mut syntax.form, Form::List(Vec::new())).at(&syntax.site)
}

fn recorded(position: Syntax) -> Syntax {
    let site = position.site.clone();
    Form::Read(Read::Recorded(Box::new(position))).at(&site)
}

/// Whether evaluating `syntax` may panic or give an error.
fn can_fail(syntax: &Syntax) -> bool {
    match &syntax.form {
        Form::Literal(_) | Form::Variable(_) => false,
        Form::Rust(_) => !syntax.is_place(),
        Form::Table(table) => !table.without_adapters().0.is_place(),
        _ => !syntax.is_condition() || syntax.children().into_iter().any(can_fail),
    }
}

/// Whether a condition can't fail, and has the same outcome in every iteration.
fn is_fixed(condition: &Syntax) -> bool {
    !condition.has_variable() && !can_fail(condition)
}
