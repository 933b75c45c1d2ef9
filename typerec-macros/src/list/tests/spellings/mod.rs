//! The solver of const evaluation against the exact search, on the sourcees of real lists.

mod corpus;
mod pins;
mod shapes;

use fastrand::Rng;
use shapes::{FAMILIAR, Shape, UNSEEN};
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::solve::{MACRO_BUDGET, normalize, reconstruct};
use typerec_core::tree;

/// What the two spellings of one list cost.
struct Costs {
    constant: u64,
    literal: u64,
    is_proved: bool,
}

/// A list of more displacements is compared to what the macro gives, as the exact search takes long.
const LONGEST_SEARCHED: u64 = 100_000;

/// The costs of a list, whose tree and bound from const evaluation are checked.
fn costs(text: &str, extended: bool) -> Costs {
    let source = super::source_tree(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let (root, options, mut lower_bound) =
        (tree::root(&source), Options::new().extended(extended), 0);
    let mut scratch = vec![0; source_tree::scratch_words(root, &options, CONST_STEPS)];
    let tree = tree::build(1 << 16, |out| {
        let found = source_tree::solve(root, &options, CONST_STEPS, &mut scratch, out);
        lower_bound = found.lower_bound as u64;
        found.root
    });
    let literal = if source.len() <= LONGEST_SEARCHED {
        reconstruct(&Vec::from_iter(source.flatten()), &options)
    } else {
        normalize(&source, &options.budget(MACRO_BUDGET))
    };
    let (tree, literal) = (tree.unwrap(), literal.unwrap().cost());
    assert!(tree.flatten().eq(source.flatten()), "{text}: {tree}");
    assert!(lower_bound <= literal, "{text}: {lower_bound} is above {literal}");
    let constant = tree.cost(&CostModel::DEFAULT);
    Costs { constant, literal, is_proved: lower_bound == constant }
}

/// Named lists: each shape and a number of random programs, at each length. Each comes twice, to be
/// solved as a basic and as an extended tree.
fn corpus(
    shapes: &[Shape],
    programs: usize,
    lens: &[u32],
    seed: u64,
) -> Vec<(&'static str, String, bool)> {
    let (mut rng, mut lists) = (Rng::with_seed(seed), Vec::new());
    for &len in lens {
        lists.extend(shapes.iter().map(|shape| (shape.0, corpus::instance(shape, len, &mut rng))));
        lists.extend((0..programs).map(|_| ("Random", corpus::program(len, &mut rng))));
    }
    let both = |(name, text): (_, String)| [(name, text.clone(), false), (name, text, true)];
    lists.into_iter().flat_map(both).collect()
}

#[test]
fn constants_cost_what_literals_do() {
    for (name, text, extended) in corpus(FAMILIAR, 20, &[300], 1) {
        let Costs { constant, literal, .. } = costs(&text, extended);
        assert_eq!(constant, literal, "{name}, extended = {extended}: {text}");
    }
}

/// The figures of docs/composition.md.
mod agreement {
    use super::{Costs, FAMILIAR, Shape, UNSEEN, corpus, costs};

    const LENS: [u32; 6] = [30, 100, 400, 2000, 10_000, 40_000];

    fn report(shapes: &[Shape], programs: usize, lens: &[u32], seed: u64) {
        let (lists, mut equal, mut proved, mut worst) =
            (corpus(shapes, programs, lens, seed), 0, 0, 1.0_f64);
        for (name, text, extended) in &lists {
            let Costs { constant, literal, is_proved } = costs(text, *extended);
            if constant > literal {
                println!("{name}, extended = {extended}: {constant} for {literal}");
            }
            equal += usize::from(constant <= literal);
            proved += usize::from(is_proved);
            worst = worst.max(constant as f64 / literal as f64);
        }
        println!("{} solves, {equal} equal, {proved} proved, worst ratio {worst:.2}", lists.len());
    }

    #[test]
    #[ignore = "a measurement"]
    fn familiar_shapes() {
        report(FAMILIAR, 0, &LENS, 2);
    }

    #[test]
    #[ignore = "a measurement"]
    fn unseen_shapes() {
        report(&[UNSEEN; 3].concat(), 0, &LENS, 3);
    }

    #[test]
    #[ignore = "a measurement"]
    fn random_programs() {
        report(&[], 100, &LENS, 4);
    }

    #[test]
    #[ignore = "a measurement"]
    fn unseen_random_programs() {
        report(&[], 100, &LENS, 14);
    }

    #[test]
    #[ignore = "a measurement"]
    fn many_rows() {
        let has_rows = |shape: &&Shape| {
            ["triangle", "band", "disc", "ring"]
                .iter()
                .any(|word| shape.0.to_lowercase().contains(word))
        };
        report(&Vec::from_iter(FAMILIAR.iter().filter(has_rows).copied()), 0, &[1_000_000], 5);
    }
}
