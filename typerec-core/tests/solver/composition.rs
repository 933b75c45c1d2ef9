//! Large descriptions that no exact solver of const evaluation takes.

use fastrand::Rng;
use typerec_core::tree::Tree;

use crate::cases;
use crate::generate::{Rules, of_runs};
use crate::layouts::{self, Layout};
use crate::symbolic::{check, plain, random_tree, solve};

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
fn triangles_are_proved() {
    let upper = of_runs(&Vec::from_iter((0..1000).map(|i| (1001 * i, 1000 - i))));
    let lower = of_runs(&Vec::from_iter((0..1000).map(|i| (1000 * i, i + 1))));
    let shifted = of_runs(&Vec::from_iter((1..=1000).map(|i| (1003 * i, i))));
    for (sketch, costs) in [(upper, [7992, 1012]), (lower, [7992, 1012]), (shifted, [7992, 1019])] {
        for (extended, cost) in [false, true].into_iter().zip(costs) {
            let (tree, lower_bound) = solve(&sketch, Rules { extended, ..Rules::DEFAULT });
            assert_eq!([tree.cost(&Rules::DEFAULT.costs), lower_bound], [cost; 2]);
        }
    }
}

#[test]
fn the_bound_for_triangles_holds_under_any_costs() {
    let (mut rng, mut proved) = (Rng::with_seed(18), 0);
    for _ in 0..cases(40) {
        // More runs than the exact solvers take, of coprime lengths, with gaps that grow.
        let (longest, mut gap) = (rng.i64(2..20), rng.i64(-90..3));
        let (mut runs, mut first, mut len) = (Vec::new(), rng.i64(0..2), 1);
        while runs.len() < 66 || runs.iter().map(|run: &(i64, i64)| run.1).sum::<i64>() < 390 {
            let is_coprime = |next: &i64| (2..=len).all(|d| len % d != 0 || next % d != 0);
            len = std::iter::repeat_with(|| rng.i64(1..=longest)).find(is_coprime).unwrap();
            runs.push((first, len));
            gap += if gap == 0 { 2 } else { 1 };
            first += len - 1 + gap;
        }
        proved += usize::from(check(&of_runs(&runs), Rules::random(&mut rng)).2);
    }
    assert!(proved >= cases(40) / 8, "{proved}");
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
    assert!(total * 1000 <= total_least * 1005, "{total} against {total_least}");
}

#[test]
fn long_tables_get_the_least_cost() {
    for Layout { name, list, .. } in
        layouts::applications().into_iter().chain(layouts::everyday(5000))
    {
        for extended in [false, true].into_iter().filter(|_| list.len() <= 20_000) {
            let (cost, least, _) = check(&plain(&list), Rules { extended, ..Rules::DEFAULT });
            // The search gives up on so many short runs, and leaves the draft.
            let slack = if name == "Random mask, 90%" { least / 100 } else { 0 };
            assert!(cost <= least + slack, "{name}, extended = {extended}: {cost} for {least}");
        }
    }
}

/// The shell of a cube, as `layout!` sketches it.
fn shell(side: i64) -> Tree {
    let (inner, plane) = (side - 2, side * side);
    let pairs = format!("vec({inner},{side},idx(2,<0,{}>,con(1)))", side - 1);
    let ring = format!("strc(3,<0,{side},{}>,<con({side}),{pairs},con({side})>)", plane - side);
    let children = format!("con({plane}),vec({inner},{plane},{ring}),con({plane})");
    format!("strc(3,<0,{plane},{}>,<{children}>)", plane * (side - 1)).parse().unwrap()
}

#[test]
fn a_huge_shell_costs_what_a_small_one_does() {
    let (small, least, _) = check(&shell(30), Rules::DEFAULT);
    let (huge, _) = solve(&shell(2_000_000), Rules::DEFAULT);
    assert_eq!([small, huge.cost(&Rules::DEFAULT.costs)], [least; 2]);
    assert_eq!(
        (huge.len(), huge.highest()),
        (shell(2_000_000).len(), Some(8 * 10_i64.pow(18) - 1))
    );
}

#[test]
fn without_strc_a_block_or_buckets_are_found_across_loops() {
    let sketch = "strc(2,<0,9000>,<vec(300,10,con(6)),vec(200,7,con(4))>)".parse().unwrap();
    for extended in [false, true] {
        let (cost, least, _) = check(&sketch, Rules { extended, strc: false, ..Rules::DEFAULT });
        assert_eq!(cost, least, "extended = {extended}");
    }
}
