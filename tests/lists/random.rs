//! Seeded random programs, compiled in both spellings and compared with a naive gather.
//!
//! `TYPEREC_SEED` picks another batch.

#[path = "../../typerec-macros/src/list/tests/programs.rs"]
mod programs;

use std::fmt::Write;
use std::fs;

use programs::{Generator, Item, Speller, displacements, with_literals};

use crate::builds::dependency;
use crate::support::{package, succeed};

const PROGRAMS: usize = 30;
const SIGNED: [&str; 4] = ["i8", "i32", "i128", "isize"];
const UNSIGNED: [&str; 5] = ["u8", "u16", "u64", "usize", "i64"];

/// The generated crate's own checks. It packs a slice whose elements are their own displacements.
const CHECKS: &str = r#"
use typerec::prelude::*;

fn cost(list: impl StaticList, expected: &[i64], text: &str) -> Option<u64> {
    let origin = -expected.iter().min().unwrap().min(&0);
    let data: Vec<i64> = (-origin..=*expected.iter().max().unwrap()).collect();
    let mut packed = vec![0; expected.len()];
    assert_eq!(list.pack_at(&data, origin as usize, &mut packed), Ok(expected.len()), "{text}");
    assert_eq!(packed, expected, "{text}");
    assert_eq!(Vec::from_iter(list.tree().flatten()), expected, "{text}");
    list.is_optimal().then(|| list.tree().cost(&Default::default()))
}

fn check(literal: impl StaticList, constant: impl StaticList, expected: &[i64], text: &str) {
    assert_eq!(literal.typerec_plan().to_string(), constant.typerec_plan().to_string(), "{text}");
    let least = typerec::reconstruct(expected, &typerec::Options::new()).unwrap().cost();
    assert_eq!(cost(literal, expected, text), Some(least), "{text}");
    match cost(constant, expected, text) {
        Some(cost) => assert_eq!(cost, least, "{text}"),
        None => assert!(expected.len() > 64, "not proved: {text}"),
    }
    println!("checked");
}
"#;

#[test]
fn both_spellings_agree_with_a_naive_gather_and_with_reconstruct() {
    let seed = std::env::var("TYPEREC_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut generator =
        Generator { rng: fastrand::Rng::with_seed(seed), size: 12, extremes: false };
    let is_fit =
        |list: &Vec<i64>| (4..=150).contains(&list.len()) && list.iter().all(|d| d.abs() < 100_000);
    let cases = std::iter::repeat_with(|| generator.program())
        .filter_map(|program| Some((displacements(&program).ok().filter(is_fit)?, program)));

    let mut source = format!("{CHECKS}\nfn main() {{\n");
    for (expected, program) in cases.take(PROGRAMS) {
        let (literal, (constants, constant)) = (with_literals(&program), with_constants(&program));
        let check =
            format!("check(layout![{literal}], layout![{constant}], &{expected:?}, {literal:?})");
        writeln!(source, "{{\n{constants}{check};\n}}").unwrap();
    }
    let folder =
        package("random", 2024, &(dependency() + "[[bin]]\nname = 'random'\npath = 'main.rs'"));
    fs::write(folder.join("main.rs"), source + "}\n").unwrap();
    assert_eq!(succeed(&folder, &["run"]).lines().count(), PROGRAMS);
}

/// The declarations of constants of many types, and the program in terms of them.
fn with_constants(program: &Item) -> (String, String) {
    let (mut values, mut tables) = (Vec::new(), Vec::new());
    let value = &mut |value: i64| {
        let (types, at) = (if value < 0 { &SIGNED[..] } else { &UNSIGNED[..] }, values.len());
        values.push(format!("const VALUE_{at}: {} = {value};\n", types[at % types.len()]));
        format!("VALUE_{at}")
    };
    let table = &mut |entries: &[i64]| {
        let at = tables.len();
        tables
            .push(format!("const TABLE_{at}: &[{}] = &{entries:?};\n", SIGNED[at % SIGNED.len()]));
        format!("const TABLE_{at}")
    };
    let text = Speller { value, table }.item(program, 0);
    (values.concat() + &tables.concat(), text)
}
