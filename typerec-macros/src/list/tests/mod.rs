//! The parser and the evaluator together, on more programs than rustc could compile in a test.

mod programs;
mod spellings;

use programs::{Generator, Refusal, displacements, with_literals};
use typerec_core::error::TreeError;
use typerec_core::input::list::{Cause, Inputs, Limits, PendingCopies, evaluate};
use typerec_core::tree::{self, Builder, Tree};

use super::parse::{self, Input, List};
use super::validate::{self, Compiled};

/// The source tree of an expression form that has only literals, or the message of its error.
fn source_tree(text: &str) -> Result<Tree, String> {
    let outcome = compile(text).and_then(|(program, list)| validate::source_tree(program, &list));
    outcome.map_err(|error| error.to_string())
}

fn compile(text: &str) -> syn::Result<(Compiled, Box<List>)> {
    let Input::Expression(list) = parse::input(text.parse().unwrap())? else {
        panic!("expected an expression")
    };
    Ok((validate::compile(parse::items(&list)?)?, list))
}

#[test]
fn random_programs_agree_with_a_naive_walk() {
    let (mut lists, mut errors) = (0, 0);
    let seeds = std::env::var("TYPEREC_SEEDS").map_or(4000, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let (size, extremes) = ([6, 25, 90][seed as usize % 3], seed % 4 == 0);
        let program = Generator { rng: fastrand::Rng::with_seed(seed), size, extremes }.program();
        let text = with_literals(&program);
        match displacements(&program) {
            Ok(expected) => {
                let tree = source_tree(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
                assert!(tree.flatten().eq(expected), "{text}\n{tree}");
                lists += 1;
            }
            Err(Refusal::Error) => {
                assert!(source_tree(&text).is_err(), "{text}");
                errors += 1;
            }
            Err(Refusal::TooMuchWork) => {}
        }
    }
    assert!(lists > seeds / 2 && errors > seeds / 20, "{lists} lists, {errors} errors");
}

/// Const evaluation starts with small buffers, and relies on being told when they are too small.
#[test]
fn a_full_buffer_is_reported_wherever_it_fills() {
    let (mut fits, mut overflows) = (0, 0);
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut pieces, mut words) =
            (vec![PendingCopies::UNUSED; rng.usize(1..6)], vec![0; rng.usize(8..200)]);
        let program = Generator { rng, size: 12, extremes: false }.program();
        let Ok(expected) = displacements(&program) else { continue };
        let (mut program, _) = compile(&with_literals(&program)).unwrap();
        let (entries, ends) = program.take_known_tables();
        let inputs = Inputs { entries: &entries, ends: &ends, ..Inputs::default() };
        let mut builder = Builder::new(&mut words);
        match evaluate(program.program(), inputs, Limits::CONST, &mut pieces, &mut builder) {
            Ok(root) => {
                let tree = tree::build(0, |copy| copy.copy(builder.node(root))).unwrap();
                assert!(tree.flatten().eq(expected), "seed {seed}");
                fits += 1;
            }
            Err(error) => {
                assert_eq!(error.cause, Cause::Tree(TreeError::TooLarge), "seed {seed}");
                overflows += 1;
            }
        }
    }
    assert!(fits > 500 && overflows > 100, "{fits} fit, {overflows} did not");
}

#[test]
fn a_source_tree_grows_with_the_description() {
    for text in [
        "for z in 1..1023 { for y in 1..1023 { 1022 + 1024 * (y + 1024 * z) } }",
        "for i in 0..1000000000000 { 3 * i + i % 3 }",
        "for i in 0..1000000000000 { (i + 1) % 1000000000000 }",
        "for i in 0..1000000000000 { i / 1000 * 4096 + i % 1000, }",
        "for i in 0..1000000000000 { if i >= 5 && i != 77 { 2 * i } }",
        "for i in 0..1000000000 { for j in (i - 2).max(0)..(i + 3).min(1000000000) { 8 * i + j } }",
        "for i in 0..100000000 { for j in 0..100000000 { if (i + j) & 1 == 0 { 100000000 * i + j } } }",
    ] {
        let words = tree::words(&source_tree(text).unwrap()).len();
        assert!(words < 150, "{text} takes {words} words");
    }
}

#[test]
fn a_disc_costs_by_its_rows() {
    let text = "for y in -5000..5000 { for x in -5000..5000 {
        if x * x + y.pow(2) < 5000 * 5000 { x + 10000 * y }
    } }";
    let row = |y: i64| (5000 * 5000 - y * y - 1).checked_isqrt().map_or(0, |half| 2 * half + 1);
    assert_eq!(source_tree(text).unwrap().len() as i64, (-5000..5000).map(row).sum());
}

#[test]
fn short_irregular_runs_take_about_a_word_for_each_displacement() {
    let tree = source_tree("for i in 0..200000 { if i * i % 1009 < 500 { i } }").unwrap();
    assert!((tree::words(&tree).len() as u64) < 2 * tree.len());
}

#[test]
fn an_error_far_into_a_regular_loop_is_found() {
    for (text, cause) in [
        ("for i in 0..1000000000000 { i * 10000000 - i * 10000000 }", "overflows"),
        ("for i in 0..1000000000000 { if i > 999999999990 { 1 / (i - 999999999995) } }", "by zero"),
        ("for i in 0..4000000000 { for j in 0..4000000000 { 0 } }", "number of displacements"),
        ("-9223372036854775808..=9223372036854775807", "number of displacements"),
        ("-9223372036854775808, 0..0, 9223372036854775807", "distance"),
    ] {
        assert!(source_tree(text).unwrap_err().contains(cause), "{text}");
    }
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let loops = "for i in 0..2 { ".repeat(129) + "0" + &"}".repeat(129);
    for (text, cause) in [
        ("for i in 0..1_000_000_000_000 { i * i }".to_owned(), "limit on loop work"),
        ("for i in 0..1000000 { for j in 0..1000000 { j * j * i } }".to_owned(), "loop work"),
        ("[".repeat(100_000) + &"]".repeat(100_000), "limit of 128"),
        ("-".repeat(100_000) + "1", "limit of 500"),
        ("1 + ".repeat(100_000) + "1", "limit of 500"),
        ("for i in ".repeat(100_000), "limit of 500"),
        ("(0..9)".to_owned() + &".rev()".repeat(100_000), "limit of 500"),
        (loops, "limit of 128"),
    ] {
        // The stack that rustc gives a macro.
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        let error = thread.spawn(move || source_tree(&text).unwrap_err()).unwrap().join().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}

/// Outside of rustc, spans have no hygiene to read.
#[test]
fn without_hygiene_a_shared_name_is_an_error() {
    let error = source_tree("for i in 0..2 { for i in 0..3 { i } }").unwrap_err();
    assert!(error.contains("several loop variables are named `i`"), "{error}");
    assert!(
        source_tree("for i in 0..2 { i }, for i in 5..7 { i }").unwrap().flatten().eq([0, 1, 5, 6])
    );
}

#[test]
fn the_docs_of_an_item_show_its_tree() {
    let expand =
        |list: &str| super::expand(format!("struct A = [{list}];").parse().unwrap()).to_string();
    let code = expand("for i in 0..8 { 5 * i..5 * i + 2 }");
    for line in ["Displacements: 16. The tree costs 12 (proved optimal):", "vec(8,5,", "  con(2))"]
    {
        assert!(code.contains(&format!("# [doc = \" {line}\"]")), "{code}");
    }
    let code = expand("for i in 0..300 { 1000 * i..1000 * i + i }");
    assert!(code.matches("# [doc").count() < 50 && code.contains("...\"]"));
}
