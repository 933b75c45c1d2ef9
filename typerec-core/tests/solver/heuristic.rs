//! Large descriptions that no exact solver of const evaluation takes.

use fastrand::Rng;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::tree::{Builder, Node, Tree};

use crate::cases;
use crate::generate::{Rules, joined, of_runs};
use crate::layouts::{self, Layout};
use crate::source_tree::{check, plain, random_tree, solve};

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

/// Rows that start `pitch` apart, each of which is a loop over `unit`.
fn rows_of(unit: &str, counts: &[i64], pitch: i64) -> Tree {
    let indices = joined((0..counts.len() as i64).map(|row| row * pitch));
    let rows = joined(counts.iter().map(|count| format!("vec({count},4,{unit})")));
    format!("strc({},<{indices}>,<{rows}>)", counts.len()).parse().unwrap()
}

#[test]
fn a_triangle_of_loops_pays_the_same_for_every_two_rows() {
    let units = ["con(1)", "con(3)", "vec(2,9000,con(1))"];
    for (unit, rows) in units.into_iter().flat_map(|unit| [(unit, 24), (unit, 25)]) {
        for (grows, extended) in [(false, false), (false, true), (true, false), (true, true)] {
            let triangle = |rows: i64| {
                let count = |row| if grows { row + 1 } else { rows - row };
                rows_of(unit, &Vec::from_iter((0..rows).map(count)), 2001)
            };
            let rules = Rules { extended, ..Rules::DEFAULT };
            let [least, next] = [rows, rows + 2].map(|rows| check(&triangle(rows), rules).1);
            let source = triangle(rows + 240);
            let (tree, _) = solve(&source, rules);
            assert!(tree.flatten().eq(source.flatten()));
            let case = format!("{unit}, {rows} rows, grows = {grows}, extended = {extended}");
            assert_eq!(tree.cost(&rules.costs), least + 120 * (next - least), "{case}");
        }
    }
}

#[test]
fn stairs_are_correct_under_any_costs() {
    let mut rng = Rng::with_seed(19);
    for _ in 0..cases(40) {
        let mut counts = vec![rng.i64(1..40)];
        while counts.len() < 60 {
            let growth = rng.i64(-3..=3);
            for _ in 0..rng.usize(1..25) {
                counts.push((counts[counts.len() - 1] + growth).max(1));
            }
        }
        let unit = ["con(1)", "con(3)", "idx(2,<7,0>,con(1))"][rng.usize(0..3)];
        let (source, rules) = (rows_of(unit, &counts, rng.i64(-300..300)), Rules::random(&mut rng));
        assert!(solve(&source, rules).0.flatten().eq(source.flatten()), "{rules:?} {source}");
    }
}

const ENTRIES: usize = 20_000;

/// A table over a loop, in which all entries but every 200th continue the one before.
static TABLE: ([i64; 2 * ENTRIES + 64], usize) = {
    let mut words = [0; 2 * ENTRIES + 64];
    let mut out = Builder::new(&mut words);
    let single = out.con(1);
    let (body, mark, mut entry) = (out.vec(3, 2, single), out.mark(), 0);
    while entry < ENTRIES as i64 {
        out.push(6 * entry + (entry / 200) * (entry / 200));
        entry += 1;
    }
    let root = out.idx(mark, body);
    let Ok(used) = out.finish(root) else { panic!("the table fits") };
    (words, used)
};

#[test]
fn a_long_table_over_a_loop_stays_within_const_evaluation() {
    #[allow(clippy::large_stack_arrays, reason = "this is const evaluation")]
    const COST: i64 = {
        let (source, mut words) = (Node::root(TABLE.0.split_at(TABLE.1).0), [0; 4 * ENTRIES]);
        let mut out = Builder::new(&mut words);
        source_tree::solve(source, &Options::new(), CONST_STEPS, &mut [0; 1 << 20], &mut out).cost
    };
    // It is `idx(100,<...>,vec(600,2,con(1)))`.
    assert_eq!(COST, 118);
}

#[test]
fn a_deep_source_tree_stays_within_the_frames_of_const_evaluation() {
    #[allow(clippy::large_stack_arrays, reason = "this is const evaluation")]
    const COST: i64 = {
        let (mut words, mut solved) = ([0; 1024], [0; 4096]);
        let mut out = Builder::new(&mut words);
        let (run, mut level) = (out.con(3), 0);
        let mut nest = out.con(1);
        while level < 61 {
            (nest, level) = (out.vec(2, 1000 + level, nest), level + 1);
        }
        let mark = out.mark();
        out.push_child(0, nest);
        out.push_child(-9, run);
        let root = out.strc(mark);
        let Ok(used) = out.finish(root) else { panic!("the source fits") };
        let (source, mut out) = (Node::root(words.split_at(used).0), Builder::new(&mut solved));
        source_tree::solve(source, &Options::new(), CONST_STEPS, &mut [0; 1 << 20], &mut out).cost
    };
    assert_eq!(COST, 6 * 61 + 22);
}

#[test]
fn triangles_are_proved() {
    let upper = of_runs(&Vec::from_iter((0..1000).map(|i| (1001 * i, 1000 - i))));
    let lower = of_runs(&Vec::from_iter((0..1000).map(|i| (1000 * i, i + 1))));
    let shifted = of_runs(&Vec::from_iter((1..=1000).map(|i| (1003 * i, i))));
    for (source, costs) in [(upper, [7992, 1012]), (lower, [7992, 1012]), (shifted, [7992, 1019])] {
        for (extended, cost) in [false, true].into_iter().zip(costs) {
            let (tree, lower_bound) = solve(&source, Rules { extended, ..Rules::DEFAULT });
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
fn heuristic_trees_are_correct_and_good() {
    let (mut rng, mut total, mut total_least) = (Rng::with_seed(16), 0, 0);
    for case in 0..cases(300) {
        let source: Tree = random_tree(&mut rng, 1 + case % 3).parse().unwrap();
        if !source.is_empty() && source.len() < 3000 {
            check(&source, Rules::random(&mut rng));
            let (cost, least, _) = check(&source, Rules::DEFAULT);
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
            // The search gives up on so many short runs, and leaves the greedy tree.
            let slack = if name == "Random mask, 90%" { least / 100 } else { 0 };
            assert!(cost <= least + slack, "{name}, extended = {extended}: {cost} for {least}");
        }
    }
}

/// The shell of a cube, as `layout!` writes it.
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
    let source = "strc(2,<0,9000>,<vec(300,10,con(6)),vec(200,7,con(4))>)".parse().unwrap();
    for extended in [false, true] {
        let (cost, least, _) = check(&source, Rules { extended, strc: false, ..Rules::DEFAULT });
        assert_eq!(cost, least, "extended = {extended}");
    }
}
