//! Large descriptions that no exact solver of const evaluation takes.

use fastrand::Rng;
use typerec_core::tree::Tree;

use crate::cases;
use crate::generate::{Rules, of_runs};
use crate::layouts::{self, Layout};
use crate::symbolic::{check, plain, random_tree};

#[test]
fn rows_of_varying_length_get_the_least_cost() {
    let rows = 90;
    let upper = |i| ((rows + 1) * i, rows - i);
    let lower = |i| (rows * i, i + 1);
    let band = |i: i64| (rows * i + (i - 11).max(0), (i + 12).min(rows) - (i - 11).max(0));
    let disc = |i: i64| {
        let half = (46 * 46 - (i - 45) * (i - 45)).isqrt();
        (100 * i + 50 - half, 2 * half + 1)
    };
    let shapes: [&dyn Fn(i64) -> (i64, i64); 4] = [&upper, &lower, &band, &disc];
    for (shape, extended) in shapes.into_iter().flat_map(|shape| [(shape, false), (shape, true)]) {
        let runs: Vec<(i64, i64)> = (0..rows).map(shape).collect();
        let (cost, least, _) = check(&of_runs(&runs), Rules { extended, ..Rules::DEFAULT });
        assert_eq!(cost, least, "{extended} {runs:?}");
    }
}

#[test]
fn composed_trees_are_correct_and_good() {
    let (mut rng, mut total, mut total_least) = (Rng::with_seed(16), 0, 0);
    for case in 0..cases(300) {
        let sketch: Tree = random_tree(&mut rng, 1 + case % 3).parse().unwrap();
        if !sketch.is_empty() && sketch.len() < 3000 {
            check(&sketch, Rules::random(&mut rng));
            let (cost, least, _) = check(&sketch, Rules::DEFAULT);
            (total, total_least) = (total + cost, total_least + least);
        }
    }
    assert!(total * 100 <= total_least * 105, "{total} against {total_least}");
}

#[test]
fn long_tables_come_close_to_the_least_cost() {
    for Layout { name, list, .. } in
        layouts::applications().into_iter().chain(layouts::everyday(5000))
    {
        if list.len() <= 20_000 {
            let (cost, least, _) = check(&plain(&list), Rules::DEFAULT);
            assert!(cost * 100 <= least * 104 || cost <= least + 28, "{name}: {cost} for {least}");
        }
    }
}
