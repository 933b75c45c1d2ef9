//! Seeded random programs with calls, `let`, tables and `if` values. Each is compiled three times:
//! by `layout!`, by `dyn_layout!`, and as plain Rust, which is the oracle.
//!
//! `TYPEREC_SEED` picks another batch.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::builds::dependency;
use crate::support::{package, succeed};

const PROGRAMS: usize = 40;

const PRELUDE: &str = r#"
#![allow(unused)]
use typerec::prelude::*;

const WIDTH: i64 = 7;
const PAIRS: [(i64, i64); 3] = [(2, -1), (0, 4), (5, 5)];
const MATRIX: [[i64; 2]; 4] = [[1, 0], [-1, 3], [0, 2], [1, 1]];
const ROWS: [&[i64]; 3] = [&[4, 2], &[], &[1, 3, 5, 7, 8]];

const fn cell(x: i64, y: i64) -> i64 { x + WIDTH * y }
const fn wrapped(x: i64, y: i64) -> i64 { cell(x.rem_euclid(6), y.rem_euclid(5)) }
const fn bent(x: i64, y: i64) -> i64 { cell(x, y) + (x == 4 && y == 3) as i64 }
const fn positive(x: i64) -> i64 { assert!(x > 0); 2 * x }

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
    let mut generator = Generator { rng: Rng::with_seed(seed), variables: Vec::new() };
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
    let target = "[[bin]]\nname = 'random_rust'\npath = 'main.rs'";
    let folder = package("random_rust", 2024, &(dependency() + target));
    fs::write(folder.join("main.rs"), source + "}\n").unwrap();
    let lengths = succeed(&folder, &["run"]);
    assert_eq!(lengths.lines().count(), PROGRAMS);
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
        match self.rng.u8(..11) {
            0 => format!("({a} + WIDTH * {b})"),
            1 => format!("({a} - {b} / 2)"),
            2 | 3 => format!("cell({a}, {b})"),
            4 => format!("wrapped({a}, {b})"),
            5 => format!("bent({a}, {b})"),
            6 => format!("MATRIX[{a}.rem_euclid(4) as usize][{b}.rem_euclid(2) as usize]"),
            7 => format!("PAIRS[{a}.rem_euclid(3) as usize].1"),
            8 => {
                format!("(if {0} > {a} {{ positive({0} - {a}) }} else {{ {b} }})", self.variable())
            }
            _ => a,
        }
    }

    fn condition(&mut self) -> String {
        let (a, b) = (self.number(1), self.variable());
        match self.rng.u8(..4) {
            0 => format!("{a} != {b}"),
            1 => format!("({a} + {b}) % 3 < 2"),
            2 => format!("{b} <= 0 || positive({b}) < {a}"),
            _ => format!("{b} > 0 && positive({b}) != {a}"),
        }
    }

    fn items(&mut self, depth: u32) -> Code {
        let (mut list, mut rust, outer) = (String::new(), String::new(), self.variables.len());
        for _ in 0..self.rng.u8(1..3) {
            if self.rng.u8(..4) == 0 {
                let (name, value) = (self.name(), self.number(1));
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
        let header = match self.rng.u8(..9) {
            0..=2 => format!("{name} in {}_i64..{}", self.rng.i8(-1..2), self.rng.u8(2..9)),
            3 => format!("{name} in 0..={bound}.min(4)"),
            4 => format!("{name} in (-1..wrapped({bound}, 0)).rev().step_by(2)"),
            5 => format!("{name} in [3, {bound}, cell(1, {bound})]"),
            6 => format!("&{name} in ROWS[{bound}.rem_euclid(3) as usize].iter()"),
            7 => format!("(_, &[{name}, _]) in MATRIX.iter().enumerate().rev()"),
            _ => {
                self.variables.push("e");
                format!("({name}, e) in PAIRS")
            }
        };
        self.variables.push(name);
        let body = self.items(depth);
        self.variables.truncate(outer);
        let spell = |body| format!("for {header} {{ {body} }}");
        Code { list: spell(body.list), rust: spell(body.rust) }
    }
}
