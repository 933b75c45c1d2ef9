//! Seeded random programs with calls, `let`, tables, guards and every operator. Each is compiled by
//! `layout!`, by `dyn_layout!`, and as plain Rust, which is the oracle. Those that consume a source or
//! have side effects leave out `layout!`, and must leave the state that plain Rust leaves.
//!
//! `TYPEREC_SEED` picks another batch.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::builds::dependency;
use crate::support::{package, succeed};

const PROGRAMS: usize = 40;
const PROGRAMS_WITH_EFFECTS: usize = 20;

const PRELUDE: &str = r#"
#![allow(unused)]
use std::{cell::RefCell, collections::BTreeMap};
use typerec::prelude::*;

const WIDTH: i64 = 7;
const PAIRS: [(i64, i64); 3] = [(2, -1), (0, 4), (5, 5)];
const MATRIX: [[i64; 2]; 4] = [[1, 0], [-1, 3], [0, 2], [1, 1]];
const ROWS: [&[i64]; 3] = [&[4, 2], &[], &[1, 3, 5, 7, 8]];
const LINKS: [u64; 4] = [2, u64::MAX, 0, 5];
const SLOTS: [(bool, u64); 3] = [(true, 4), (false, u64::MAX), (true, 1)];

const fn cell(x: i64, y: i64) -> i64 { x + WIDTH * y }
const fn wrapped(x: i64, y: i64) -> i64 { cell(x.rem_euclid(6), y.rem_euclid(5)) }
const fn bent(x: i64, y: i64) -> i64 { cell(x, y) + (x == 4 && y == 3) as i64 }
const fn positive(x: i64) -> i64 { assert!(x > 0); 2 * x }
const fn behind(x: &i64) -> i64 { *x + 1 }
const fn halved(x: u64) -> i64 { (x / 2) as i64 }

/// Each level of a nest has sources of its own, since it borrows them.
macro_rules! state {
    ($log:ident, $($queue:ident $rest:ident $rows:ident),*) => {
        let $log = RefCell::new(Vec::<i64>::new());
        $(let (mut $queue, mut $rest, mut $rows) =
            (vec![3_i64, 1, 4, 1], (0..11_i64).map(|x| x * x % 7), ROWS.map(<[i64]>::to_vec));)*
    };
}

fn note(log: &RefCell<Vec<i64>>, tag: i64, x: i64) -> i64 {
    log.borrow_mut().extend([tag, x]);
    x + log.borrow().len() as i64 / 2 % 3
}

fn map() -> BTreeMap<i64, i64> { BTreeMap::from([(0, 5), (1, -2), (2, 2)]) }

fn check_effects(ours: (Vec<i64>, String), plain: (Vec<i64>, String), text: &str) {
    assert_eq!(ours, plain, "{text}");
    println!("{}", plain.0.len());
}

fn check(fixed: impl StaticList, run_time: typerec::CompiledList, expected: Vec<i64>, text: &str) {
    let origin = -expected.iter().min().unwrap_or(&0).min(&0);
    let data: Vec<i64> = (-origin..=*expected.iter().max().unwrap_or(&0)).collect();
    let mut packed = vec![0; expected.len()];
    assert_eq!(fixed.pack_at(&data, origin as usize, &mut packed), Ok(expected.len()), "{text}");
    assert_eq!(packed, expected, "{text}");
    assert_eq!(Vec::from_iter(run_time.tree().flatten()), expected, "{text}");
    println!("{}", expected.len());
}
"#;

#[test]
fn both_macros_agree_with_plain_rust() {
    let seed = std::env::var("TYPEREC_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut generator =
        Generator { rng: Rng::with_seed(seed), variables: Vec::new(), has_effects: false };
    let mut source = format!("{PRELUDE}\nfn main() {{\n");
    for _ in 0..PROGRAMS {
        let Code { list, rust } = generator.for_loop(2);
        writeln!(
            source,
            "{{ layout! {{ struct Fixed = [{list}]; }}\n\
             let mut out = Vec::<i64>::new(); {rust}\n\
             check(Fixed, dyn_layout![{list}].unwrap(), out, {list:?}); }}"
        )
        .unwrap();
    }
    generator.has_effects = true;
    for _ in 0..PROGRAMS_WITH_EFFECTS {
        let Code { list, rust } = generator.for_loop(2);
        let before = "state!(log, queue0 rest0 rows0, queue1 rest1 rows1, queue2 rest2 rows2);";
        let after = "format!(\"{:?}\", (&log, [queue0, queue1, queue2], [rows0, rows1, rows2], \
                     [rest0.count(), rest1.count(), rest2.count()]))";
        writeln!(
            source,
            "check_effects({{ {before} let list = dyn_layout![{list}].expect({list:?});\n\
             (list.tree().flatten().collect(), {after}) }},\n\
             {{ {before} let mut out = Vec::<i64>::new(); {rust} (out, {after}) }}, {list:?});"
        )
        .unwrap();
    }
    let target = "[[bin]]\nname = 'random_rust'\npath = 'main.rs'";
    let folder = package("random_rust", 2024, &(dependency() + target));
    fs::write(folder.join("main.rs"), source + "}\n").unwrap();
    let lengths = succeed(&folder, &["run"]);
    assert_eq!(lengths.lines().count(), PROGRAMS + PROGRAMS_WITH_EFFECTS);
    assert!(lengths.lines().filter(|length| length.len() > 1).count() > PROGRAMS / 3, "{lengths}");
}

/// Some items as a list, and as statements that push their numbers to `out`.
struct Code {
    list: String,
    rust: String,
}

struct Generator {
    rng: Rng,
    /// The names in scope. There are few, so that some hide others.
    variables: Vec<&'static str>,
    /// Whether to write what only `dyn_layout!` takes.
    has_effects: bool,
}

impl Generator {
    fn name(&mut self) -> &'static str {
        self.rng.choice(["a", "b", "c", "d"]).unwrap()
    }

    /// `layout!` always evaluates a call without a variable, so a call that can panic gets one.
    fn variable(&mut self) -> &'static str {
        self.rng.choice(&self.variables).unwrap()
    }

    fn operand(&mut self) -> String {
        match self.rng.choice(&self.variables) {
            Some(name) if self.rng.u8(..5) > 0 => (*name).to_owned(),
            _ => format!("{}_i64", self.rng.u8(..6)),
        }
    }

    fn number(&mut self, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.operand() };
        let (a, b) = (self.number(depth), self.number(depth));
        match self.rng.u8(..if self.has_effects { 21 } else { 17 }) {
            0 => format!("({a} + WIDTH * {b})"),
            1 => format!("({a} - {b} / 2)"),
            2 | 3 => format!("cell({a}, {b})"),
            4 => format!("wrapped({a}, {b})"),
            5 => format!("bent({a}, {b})"),
            6 => format!("MATRIX[{a}.rem_euclid(4) as usize][{b}.rem_euclid(2) as usize]"),
            7 => format!("PAIRS[{a}.rem_euclid(3) as usize].1"),
            // With effects, `a` could have another value the second time.
            8 if self.has_effects => {
                format!("(if {0} > 0 {{ positive({0}) + {a} }} else {{ {b} }})", self.variable())
            }
            8 => {
                format!("(if {0} > {a} {{ positive({0} - {a}) }} else {{ {b} }})", self.variable())
            }
            9 => format!("behind(&{a})"),
            10 => {
                let at = format!("{}.rem_euclid(3) as usize", self.variable());
                format!("(if SLOTS[{at}].0 {{ SLOTS[{at}].1 as i64 }} else {{ {b} }})")
            }
            11..=15 => self.operation(&a, &b),
            17..=19 => self.noted(&a),
            20 => format!("map()[&{a}.rem_euclid(3)]"),
            _ => a,
        }
    }

    /// The operands are bounded so that nothing overflows or divides by zero.
    fn operation(&mut self, a: &str, b: &str) -> String {
        match self.rng.u8(..17) {
            0 => format!("({a} % 9 * ({b} % 5))"),
            1 => format!("({a} {} ({b} | 1))", self.rng.choice(["/", "%"]).unwrap()),
            2 | 3 => format!("({a} {} ({b} & 3))", self.rng.choice(["<<", ">>"]).unwrap()),
            4..=6 => format!("({a} {} {b})", self.rng.choice(["&", "|", "^"]).unwrap()),
            7 => format!("(-{a})"),
            8 => format!("(!{a})"),
            9 => format!("({a} & !{b})"),
            10 => format!("{a}.{}()", self.rng.choice(["abs", "signum"]).unwrap()),
            11 => format!("halved({a}.abs_diff({b}))"),
            12 => format!("({a} % 5).pow(({b} & 3) as u32)"),
            13 => {
                format!("{a}.{}({b} | 1)", self.rng.choice(["div_euclid", "rem_euclid"]).unwrap())
            }
            14 => format!("({a}.unsigned_abs().div_ceil(3) as i64)"),
            15 => format!("(({a}.unsigned_abs().reverse_bits() >> 61) as i64)"),
            // `Ord` is not `const`, so these can't be in the argument of a call in `layout!`.
            _ if self.has_effects => {
                format!("{a}.{}({b})", self.rng.choice(["min", "max"]).unwrap())
            }
            _ => format!("(({a} < {b}) as i64)"),
        }
    }

    /// A call with a side effect. It names a loop variable, or else it might be skipped.
    fn noted(&mut self, value: &str) -> String {
        let of_loops = Vec::from_iter(self.variables.iter().filter(|name| **name < "p"));
        match self.rng.choice(of_loops) {
            Some(name) => format!("note(&log, {name}, {value})"),
            None => format!("note(&log, 0, {value})"),
        }
    }

    fn condition(&mut self) -> String {
        let (a, b) = (self.number(1), self.variable());
        let comparison = self.rng.choice(["==", "!=", "<", "<=", ">", ">="]).unwrap();
        match self.rng.u8(..6) {
            0 => format!("{a} {comparison} {b}"),
            3 => format!("!({b} {comparison} {a})"),
            4 => format!("{b} {comparison} 2 {} {a} > 1", self.rng.choice(["&&", "||"]).unwrap()),
            1 => format!("({a} + {b}) % 3 < 2"),
            2 => format!("{b} <= 0 || positive({b}) < {a}"),
            _ => format!("{b} > 0 && positive({b}) != {a}"),
        }
    }

    fn items(&mut self, depth: u32) -> Code {
        let (mut list, mut rust, outer) = (String::new(), String::new(), self.variables.len());
        for _ in 0..self.rng.u8(1..3) {
            if self.rng.u8(..4) == 0 {
                // With effects, `noted` must be able to tell this name from that of a loop.
                let name = if self.has_effects {
                    self.rng.choice(["p", "q"]).unwrap()
                } else {
                    self.name()
                };
                let value = self.number(1);
                self.variables.push(name);
                let statement = format!("let {name} = {value}; ");
                list += &statement;
                rust += &statement;
            }
            let item = self.item(depth);
            list += &(item.list + ", ");
            rust += &item.rust;
        }
        self.variables.truncate(outer);
        Code { list, rust }
    }

    fn item(&mut self, depth: u32) -> Code {
        match self.rng.u8(..8) {
            0..=3 if depth > 0 => self.for_loop(depth - 1),
            4 if depth > 0 => {
                let (condition, then, other) =
                    (self.condition(), self.items(depth - 1), self.items(0));
                let spell = |then, other| format!("if {condition} {{ {then} }} else {{ {other} }}");
                Code { list: spell(then.list, other.list), rust: spell(then.rust, other.rust) }
            }
            5 => {
                let start = self.number(1);
                let list = format!("{start}..{start} + 3");
                Code { rust: format!("out.extend({list});"), list }
            }
            _ => {
                let list = self.number(2);
                Code { rust: format!("out.push({list});"), list }
            }
        }
    }

    fn for_loop(&mut self, depth: u32) -> Code {
        let (name, outer, bound) = (self.name(), self.variables.len(), self.operand());
        let mut guard = None;
        let header = match self.rng.u8(..if self.has_effects { 22 } else { 12 }) {
            0..=2 => format!("{name} in {}_i64..{}", self.rng.i8(-1..2), self.rng.u8(2..9)),
            3 => format!("{name} in 0..={bound}.min(4)"),
            4 => format!("{name} in (-1..wrapped({bound}, 0)).rev().step_by(2)"),
            5 => format!("{name} in [3, {bound}, cell(1, {bound})]"),
            6 => format!("&{name} in ROWS[{bound}.rem_euclid(3) as usize].iter()"),
            7 => format!("(_, &[{name}, _]) in MATRIX.iter().enumerate().rev()"),
            8 => {
                self.variables.push("e");
                format!("({name}, e) in PAIRS")
            }
            9 => {
                guard = Some(("{ link != u64::MAX }", "link as i64"));
                "link in LINKS".to_owned()
            }
            10 => {
                guard = Some(("slot.0", "slot.1 as i64"));
                "slot in &SLOTS".to_owned()
            }
            11 => {
                guard = Some(("*entry != 0", "behind(entry) + *entry"));
                format!("entry in MATRIX[{}].iter()", self.rng.u8(..4))
            }
            12 | 13 => format!("{name} in queue{depth}.drain(..)"),
            14 => format!("{name} in &mut rest{depth}"),
            15 | 16 => format!("{name} in rest{depth}.by_ref().take(3)"),
            17 => format!("{name} in rows{depth}[{bound}.rem_euclid(3) as usize].drain(..)"),
            18 => format!("{name} in 0..{}.rem_euclid(5)", self.noted(&bound)),
            19 => format!("{name} in (0..3).map(|x| note(&log, x, {bound}))"),
            20 => format!("{name} in std::iter::from_fn(|| queue{depth}.pop()).take(2)"),
            _ => {
                self.variables.push("e");
                format!("({name}, e) in map()")
            }
        };
        self.variables.push(name);
        let body = self.items(depth);
        self.variables.truncate(outer);
        let spell = |body| match guard {
            Some((test, value)) => {
                format!("for {header} {{ if {test} {{ let {name} = {value}; {body} }} }}")
            }
            None => format!("for {header} {{ {body} }}"),
        };
        Code { list: spell(body.list), rust: spell(body.rust) }
    }
}
