//! Random `layout!` programs, and what they mean by a naive walk that shares nothing with the
//! macro.

use fastrand::Rng;

/// The most iterations that the naive walk takes before it gives a program up.
const MAX_WORK: usize = 20_000;

pub enum Number {
    Value(i64),
    /// The variable of the loop at this level.
    Variable(usize),
    Infix(&'static str, Box<Number>, Box<Number>),
    Method(&'static str, Box<Number>, Box<Number>),
}

pub enum Condition {
    Compare(&'static str, Number, Number),
    Not(Box<Condition>),
    Both(Box<Condition>, Box<Condition>),
    Either(Box<Condition>, Box<Condition>),
}

pub enum Item {
    One(Number),
    /// Start, end, whether it is inclusive, and each `step_by` (or `rev`, if there is no step).
    Range(Number, Number, bool, Vec<Option<Number>>),
    Table(Vec<i64>),
    List(Vec<Item>),
    For(Box<Item>, Box<Item>),
    If(Condition, Box<Item>, Box<Item>),
    /// `vec(count, stride, con(run))`.
    Vector(Number, Number, Number),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    Error,
    TooMuchWork,
}

pub struct Generator {
    pub rng: Rng,
    /// The longest range with constant bounds.
    pub size: i64,
    /// Whether some numbers are near the ends of `i64`.
    pub extremes: bool,
}

impl Generator {
    pub fn program(&mut self) -> Item {
        let depth = self.rng.usize(1..5);
        self.item(0, depth)
    }

    fn item(&mut self, level: usize, depth: usize) -> Item {
        match if depth == 0 { self.rng.u8(0..8) } else { self.rng.u8(7..24) } {
            0..=4 => Item::One(self.number(level, 3)),
            5 | 6 => self.range(level),
            7 if self.rng.bool() => self.table(),
            7 => Item::Vector(self.small(0), self.number(level, 1), self.small(0)),
            8..=10 => {
                Item::List((0..self.rng.u8(0..4)).map(|_| self.item(level, depth - 1)).collect())
            }
            11..=14 if level > 0 => {
                let otherwise = if self.rng.bool() {
                    Item::List(Vec::new())
                } else {
                    self.item(level, depth - 1)
                };
                Item::If(
                    self.condition(level, 2),
                    Box::new(self.item(level, depth - 1)),
                    Box::new(otherwise),
                )
            }
            _ => {
                let source = match self.rng.u8(0..8) {
                    0 => self.table(),
                    1 => self.item(level, depth / 2),
                    _ => self.range(level),
                };
                Item::For(Box::new(source), Box::new(self.item(level + 1, depth - 1)))
            }
        }
    }

    fn table(&mut self) -> Item {
        Item::Table((0..self.rng.u8(0..7)).map(|_| self.rng.i64(-5..=self.size)).collect())
    }

    fn range(&mut self, level: usize) -> Item {
        let (length, start_depth) =
            (Number::Value(self.rng.i64(0..=self.size)), self.rng.usize(0..2));
        let (start, end) = match self.rng.u8(0..4) {
            0 => (self.number(level, start_depth), self.number(level, 1)),
            1 => {
                let mut twin = Self { rng: self.rng.clone(), ..*self };
                let end = Number::Infix("+", Box::new(twin.number(level, 2)), Box::new(length));
                (self.number(level, 2), end)
            }
            _ => (Number::Value(self.rng.i64(-3..3)), length),
        };
        let adaptors = (0..self.rng.i8(-3..3)).map(|_| self.rng.bool().then(|| self.small(1)));
        let adaptors = adaptors.collect();
        Item::Range(start, end, self.rng.bool(), adaptors)
    }

    fn condition(&mut self, level: usize, depth: usize) -> Condition {
        let choice = if depth == 0 { 9 } else { self.rng.u8(0..7) };
        let mut part = || Box::new(self.condition(level, depth - 1));
        match choice {
            0 => Condition::Not(part()),
            1 => Condition::Both(part(), part()),
            2 => Condition::Either(part(), part()),
            3 => {
                let product = Number::Infix(
                    "*",
                    Box::new(self.number(level, 1)),
                    Box::new(self.number(level, 1)),
                );
                Condition::Compare(
                    self.pick(&["<", ">=", "<=", "=="]),
                    product,
                    self.number(level, 2),
                )
            }
            _ => {
                let symbol = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
                Condition::Compare(symbol, self.number(level, 2), self.number(level, 1))
            }
        }
    }

    fn number(&mut self, level: usize, depth: usize) -> Number {
        let choice = if depth == 0 { 0 } else { self.rng.u8(0..20) };
        let (symbol, right) = match choice {
            0..=3 if level > 0 && self.rng.u8(0..4) > 0 => {
                return Number::Variable(self.rng.usize(..level));
            }
            0..=3 if self.extremes && self.rng.u8(0..4) == 0 => {
                let near = self.pick(&[i64::MAX, i64::MIN, i64::MAX / 7, 1 << 32]);
                return Number::Value(near.saturating_add(self.rng.i64(-20..20)));
            }
            0..=3 => return Number::Value(self.rng.i64(-4..=self.size)),
            4..=10 => (self.pick(&["+", "+", "-"]), self.number(level, depth - 1)),
            11..=13 => ("*", self.small(-3)),
            14 | 15 => (
                self.pick(&["/", "%", "%", "div_euclid", "rem_euclid", "div_ceil"]),
                self.small(-3),
            ),
            16 => (self.pick(&["<<", ">>", "&", "pow"]), self.small(0)),
            17 => (self.pick(&["min", "max", "abs_diff"]), self.number(level, depth - 1)),
            _ => (self.pick(&["*", "*", "/", "%", "|", "^", "&"]), self.number(level, 0)),
        };
        let (left, right) = (Box::new(self.number(level, depth - 1)), Box::new(right));
        let is_method = symbol.starts_with(char::is_alphabetic);
        if is_method {
            Number::Method(symbol, left, right)
        } else {
            Number::Infix(symbol, left, right)
        }
    }

    fn small(&mut self, least: i64) -> Number {
        Number::Value(self.rng.i64(least..8))
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

/// Writes a program as source text.
pub struct Speller<'a> {
    pub value: &'a mut dyn FnMut(i64) -> String,
    pub table: &'a mut dyn FnMut(&[i64]) -> String,
}

pub fn with_literals(program: &Item) -> String {
    let (value, table) =
        (&mut |value| format!("({value})"), &mut |table: &[i64]| format!("{table:?}"));
    Speller { value, table }.item(program, 0)
}

impl Speller<'_> {
    pub fn item(&mut self, item: &Item, level: usize) -> String {
        match item {
            Item::One(number) => format!("[{}]", self.number(number)),
            Item::Range(start, end, is_inclusive, adaptors) => {
                let dots = if *is_inclusive { "..=" } else { ".." };
                let range = format!("({}{dots}{})", self.number(start), self.number(end));
                adaptors.iter().fold(range, |range, step| match step {
                    Some(step) => format!("{range}.step_by({})", self.number(step)),
                    None => format!("{range}.rev()"),
                })
            }
            Item::Table(entries) => (self.table)(entries),
            Item::List(items) => {
                format!(
                    "[{}]",
                    Vec::from_iter(items.iter().map(|item| self.item(item, level))).join(", ")
                )
            }
            Item::For(source, body) => {
                format!(
                    "for x{level} in {} {{ {} }}",
                    self.item(source, level),
                    self.item(body, level + 1)
                )
            }
            Item::If(condition, then, otherwise) => {
                let (then, otherwise) = (self.item(then, level), self.item(otherwise, level));
                format!("if {} {{ {then} }} else {{ {otherwise} }}", self.condition(condition))
            }
            Item::Vector(count, stride, run) => {
                format!(
                    "vec({}, {}, con({}))",
                    self.number(count),
                    self.number(stride),
                    self.number(run)
                )
            }
        }
    }

    fn condition(&mut self, condition: &Condition) -> String {
        match condition {
            Condition::Compare(symbol, a, b) => {
                format!("{} {symbol} {}", self.number(a), self.number(b))
            }
            Condition::Not(a) => format!("!({})", self.condition(a)),
            Condition::Both(a, b) => format!("({} && {})", self.condition(a), self.condition(b)),
            Condition::Either(a, b) => format!("({} || {})", self.condition(a), self.condition(b)),
        }
    }

    fn number(&mut self, number: &Number) -> String {
        match number {
            Number::Value(value) => (self.value)(*value),
            Number::Variable(level) => format!("x{level}"),
            Number::Infix(symbol, a, b) => {
                format!("({} {symbol} {})", self.number(a), self.number(b))
            }
            Number::Method(name, a, b) => format!("{}.{name}({})", self.number(a), self.number(b)),
        }
    }
}

/// The displacements of a program, one iteration at a time.
pub fn displacements(program: &Item) -> Result<Vec<i64>, Refusal> {
    let list = Walk { variables: Vec::new(), work: 0 }.item(program)?;
    let (lowest, highest) = (list.iter().min().unwrap_or(&0), list.iter().max().unwrap_or(&0));
    highest.checked_sub(*lowest).ok_or(Refusal::Error)?;
    Ok(list)
}

struct Walk {
    variables: Vec<i64>,
    work: usize,
}

impl Walk {
    fn item(&mut self, item: &Item) -> Result<Vec<i64>, Refusal> {
        let mut list = Vec::new();
        match item {
            Item::One(number) => list.push(self.number(number)?),
            Item::Range(start, end, is_inclusive, adaptors) => {
                list.extend((self.number(start)?..=self.number(end)?).take(MAX_WORK + 2));
                self.spend(list.len())?;
                list.truncate(list.len().saturating_sub(usize::from(!is_inclusive)));
                for step in adaptors {
                    match step {
                        Some(step) => {
                            list = list.into_iter().step_by(self.number(step)? as usize).collect()
                        }
                        None => list.reverse(),
                    }
                }
            }
            Item::Table(entries) => list.extend(entries),
            Item::List(items) => {
                for item in items {
                    list.extend(self.item(item)?);
                }
            }
            Item::For(source, body) => {
                for value in self.item(source)? {
                    self.variables.push(value);
                    list.extend(self.item(body)?);
                    self.variables.pop();
                }
            }
            Item::If(condition, then, otherwise) => {
                list = self.item(if self.holds(condition)? { then } else { otherwise })?;
            }
            Item::Vector(count, stride, run) => {
                for i in 0..self.number(count)? {
                    let first = i.checked_mul(self.number(stride)?).ok_or(Refusal::Error)?;
                    for j in 0..self.number(run)? {
                        list.push(first.checked_add(j).ok_or(Refusal::Error)?);
                    }
                }
            }
        }
        self.spend(1).map(|()| list)
    }

    fn spend(&mut self, work: usize) -> Result<(), Refusal> {
        self.work += work;
        if self.work > MAX_WORK { Err(Refusal::TooMuchWork) } else { Ok(()) }
    }

    fn holds(&self, condition: &Condition) -> Result<bool, Refusal> {
        Ok(match condition {
            Condition::Compare(symbol, a, b) => match self.number(a)?.cmp(&self.number(b)?) {
                std::cmp::Ordering::Less => ["<", "<=", "!="].contains(symbol),
                std::cmp::Ordering::Equal => ["<=", ">=", "=="].contains(symbol),
                std::cmp::Ordering::Greater => [">", ">=", "!="].contains(symbol),
            },
            Condition::Not(a) => !self.holds(a)?,
            Condition::Both(a, b) => self.holds(a)? && self.holds(b)?,
            Condition::Either(a, b) => self.holds(a)? || self.holds(b)?,
        })
    }

    fn number(&self, number: &Number) -> Result<i64, Refusal> {
        match number {
            Number::Value(value) => Ok(*value),
            Number::Variable(level) => Ok(self.variables[*level]),
            Number::Infix(symbol, a, b) | Number::Method(symbol, a, b) => {
                apply(symbol, self.number(a)?, self.number(b)?).ok_or(Refusal::Error)
            }
        }
    }
}

fn apply(symbol: &str, a: i64, b: i64) -> Option<i64> {
    match symbol {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => a.checked_div(b),
        "%" => (b != 0).then(|| a.wrapping_rem(b)),
        "<<" => a.checked_mul(1 << b),
        ">>" => Some(a >> b),
        "&" => Some(a & b),
        "|" => Some(a | b),
        "^" => Some(a ^ b),
        "pow" => a.checked_pow(b as u32),
        "min" => Some(a.min(b)),
        "max" => Some(a.max(b)),
        "abs_diff" => a.abs_diff(b).try_into().ok(),
        "div_euclid" => a.checked_div_euclid(b),
        "rem_euclid" => (b != 0).then(|| a.wrapping_rem_euclid(b)),
        _ => (-(-i128::from(a) * i128::from(b.signum())).checked_div_euclid(b.abs().into())?)
            .try_into()
            .ok(),
    }
}
