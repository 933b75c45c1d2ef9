//! The solver of const evaluation against the exact search, on the sketches of real lists.

mod corpus;
mod shapes;

use fastrand::Rng;
use shapes::{FAMILIAR, Shape, UNSEEN};
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::reconstruct;
use typerec_core::solve::symbolic::{self, CONST_STEPS};
use typerec_core::tree;

use super::sketch;

/// What the two spellings of one list cost.
struct Costs {
    constant: u64,
    literal: u64,
    is_proved: bool,
}

/// The costs of a list, basic and extended, unless it is empty. The constant's tree is checked.
fn costs(text: &str) -> Vec<Costs> {
    let sketch = sketch(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let (root, list) = (tree::root(&sketch), Vec::from_iter(sketch.flatten()));
    let solve = |extended| {
        let (options, mut lower_bound) = (Options::new().extended(extended), 0);
        let mut scratch = vec![0; symbolic::scratch_words(root, &options, CONST_STEPS)];
        let tree = tree::build(1 << 16, |out| {
            let found = symbolic::solve(root, &options, CONST_STEPS, &mut scratch, out);
            lower_bound = found.lower_bound as u64;
            found.root
        });
        let tree = tree.unwrap();
        let (constant, literal) =
            (tree.cost(&CostModel::DEFAULT), reconstruct(&list, &options).unwrap().cost());
        assert!(tree.flatten().eq(list.iter().copied()), "{text}: {tree}");
        assert!(lower_bound <= literal, "{text}: {lower_bound} is above {literal}");
        Costs { constant, literal, is_proved: lower_bound == constant }
    };
    if list.is_empty() { Vec::new() } else { vec![solve(false), solve(true)] }
}

/// Lists with their names: each shape at each length, and as many random programs for each length.
fn corpus(
    shapes: &[Shape],
    programs: usize,
    lens: &[u32],
    seed: u64,
) -> Vec<(&'static str, String)> {
    let (mut rng, mut lists) = (Rng::with_seed(seed), Vec::new());
    for &len in lens {
        lists.extend(shapes.iter().map(|shape| (shape.0, corpus::instance(shape, len, &mut rng))));
        lists.extend((0..programs).map(|_| ("Random", corpus::program(len, &mut rng))));
    }
    lists
}

#[test]
fn constants_cost_what_literals_do() {
    for (name, text) in corpus(FAMILIAR, 20, &[100, 400], 1) {
        for Costs { constant, literal, .. } in costs(&text) {
            assert_eq!(constant, literal, "{name}: {text}");
        }
    }
}

/// Prints the figures of docs/composition.md.
#[test]
#[ignore = "a measurement, which takes minutes"]
fn agreement() {
    let lens = [30, 100, 400, 2000, 10_000, 40_000];
    for (title, shapes, programs, seed) in [
        ("Familiar shapes", FAMILIAR, 0, 2),
        ("Unseen shapes", &[UNSEEN; 3].concat()[..], 0, 3),
        ("Random programs", &[], 100, 4),
    ] {
        let (mut solves, mut equal, mut proved, mut worst) = (0, 0, 0, 1.0_f64);
        for (name, text) in corpus(shapes, programs, &lens, seed) {
            for (extended, Costs { constant, literal, is_proved }) in
                costs(&text).into_iter().enumerate()
            {
                if constant > literal {
                    println!("  {name}, extended = {extended}: {constant} for {literal}");
                }
                (solves, equal) = (solves + 1, equal + u32::from(constant <= literal));
                (proved, worst) =
                    (proved + u32::from(is_proved), worst.max(constant as f64 / literal as f64));
            }
        }
        println!(
            "{title}: {solves} solves, {equal} equal, {proved} proved, worst ratio {worst:.3}"
        );
        assert!(equal * 100 >= solves * 95);
    }
}
