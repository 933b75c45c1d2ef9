//! The solver of const evaluation, and `normalize`, against the solvers of flat lists.

use fastrand::Rng;
use typerec_core::solve::normalize;
use typerec_core::solve::search::{self, Work};
use typerec_core::solve::symbolic::{self, CONST_STEPS};
use typerec_core::tree::{self, Tree};

use crate::generate::{self, Rules, joined, of_runs, random_runs};
use crate::layouts::{self, Layout};
use crate::{assert_describes, cases};

fn plain(list: &[i64]) -> Tree {
    format!("idx({},<{}>,con(1))", list.len(), joined(list)).parse().unwrap()
}

/// The tree and the lower bound of the symbolic solver.
fn solve(sketch: &Tree, rules: Rules) -> (Tree, u64) {
    let (root, options, mut found) = (tree::root(sketch), rules.options(), None);
    let mut scratch = vec![0; symbolic::scratch_words(root, &options, CONST_STEPS)];
    let tree = tree::build(1 << 16, |out| {
        found.insert(symbolic::solve(root, &options, CONST_STEPS, &mut scratch, out)).root
    });
    let (tree, found) =
        (tree.unwrap_or_else(|e| panic!("{e}: {rules:?} {sketch}")), found.unwrap());
    assert_eq!(tree.cost(&rules.costs), found.cost as u64, "{rules:?} {sketch} {tree}");
    (tree, found.lower_bound as u64)
}

fn least_cost(list: &[i64], rules: Rules) -> u64 {
    let (tree, lower) =
        search::solve(list, &rules.options(), &mut Work::new(u64::MAX, &mut |_| {})).unwrap();
    assert_eq!(tree.cost(&rules.costs), lower as u64);
    lower as u64
}

/// Checks the tree and its bound, and gives its cost, the least cost, and whether it is proved.
fn check(sketch: &Tree, rules: Rules) -> (u64, u64, bool) {
    let list: Vec<i64> = sketch.flatten().collect();
    let ((tree, lower), least) = (solve(sketch, rules), least_cost(&list, rules));
    let cost = assert_describes(&tree, &list, rules);
    assert!(lower <= least, "{lower} is above {least}: {rules:?} {sketch}");
    (cost, least, lower == cost)
}

#[test]
fn every_list_of_up_to_64_is_proved() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..cases(400) {
        let (list, rules) = (generate::list(&mut rng, 64), Rules::random(&mut rng));
        assert!(check(&plain(&list), rules).2, "{rules:?} {list:?}");
    }
}

#[test]
fn up_to_32_runs_are_proved() {
    let (mut rng, mut proved_extended) = (Rng::with_seed(12), 0);
    for case in 0..cases(100) {
        let sketch = of_runs(&random_runs(&mut rng, [8, 12, 16][case % 3]));
        assert!(check(&sketch, Rules::DEFAULT).2, "{sketch}");
        let extended = Rules { extended: true, ..Rules::DEFAULT };
        proved_extended += usize::from(check(&sketch, extended).2);
    }
    assert!(proved_extended * 100 >= cases(100) * 97, "only {proved_extended} with `extended`");
}

#[test]
fn long_runs_in_a_pattern_get_the_least_cost_even_where_the_steps_run_out() {
    let mut rng = Rng::with_seed(18);
    for _ in 0..cases(12) {
        let sketch = of_runs(&random_runs(&mut rng, 200));
        let (cost, least, _) = check(&sketch, Rules::DEFAULT);
        assert_eq!(cost, least, "{sketch}");
    }
}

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
fn bounds_on_runs_hold_under_any_costs() {
    let (mut rng, mut proved) = (Rng::with_seed(13), 0);
    for case in 0..cases(300) {
        let rules = Rules { extended: case % 4 < 2, ..Rules::random(&mut rng) };
        let list = generate::list(&mut rng, 150);
        let sketch = if case % 2 == 0 { of_runs(&random_runs(&mut rng, 8)) } else { plain(&list) };
        proved += usize::from(check(&sketch, rules).2);
    }
    assert!(proved * 10 > cases(300) * 9, "only {proved} were proved");
}

fn random_nest(rng: &mut Rng, depth: usize, counts: &[i64], has_ties: bool) -> Tree {
    let (mut text, mut reach) = ("con(1)".to_string(), 0);
    for level in 0..depth {
        let joint = if has_ties { rng.i64(-2..4) } else { level as i64 * 5 + rng.i64(1..3) };
        let count = counts[rng.usize(0..counts.len())];
        text = format!("vec({count},{},{text})", reach + joint);
        reach += (count - 1) * (reach + joint);
    }
    format!("idx(1,<{}>,{text})", rng.i64(0..2) * 77).parse().unwrap()
}

#[test]
fn bounds_on_nests_hold_under_any_costs() {
    let mut rng = Rng::with_seed(14);
    for case in 0..cases(300) {
        let depth = rng.usize(1..5);
        let sketch = random_nest(&mut rng, depth, &[2, 2, 3, 4, 5, 6, 9], case % 3 != 0);
        check(&sketch, Rules::random(&mut rng));
    }
}

#[test]
fn large_nests_are_proved_from_their_description() {
    let mut rng = Rng::with_seed(15);
    for case in 0..cases(300) {
        let depth = rng.usize(1..if case % 3 == 0 { 6 } else { 7 });
        let sketch = random_nest(&mut rng, depth, &[2, 3, 5, 8, 64, 500], case % 3 == 0);
        let (tree, lower) = solve(&sketch, Rules { extended: case % 3 == 1, ..Rules::DEFAULT });
        assert_eq!(tree.cost(&Rules::DEFAULT.costs), lower, "{sketch}");
        assert!(tree.flatten().take(3000).eq(sketch.flatten().take(3000)), "{sketch}");
        assert_eq!((tree.len(), tree.highest()), (sketch.len(), sketch.highest()), "{sketch}");
    }
}

/// A tree with every constructor, whose counts may be zero.
fn random_tree(rng: &mut Rng, depth: usize) -> String {
    if depth == 0 {
        return format!("con({})", rng.usize(0..12));
    }
    let (count, child) = (rng.usize(0..5) + rng.usize(0..2), random_tree(rng, depth - 1));
    let extent = child.parse::<Tree>().unwrap().highest().map_or(1, |highest| highest + 1);
    let stride = extent + [0, 0, 1, 5, -3][rng.usize(0..5)];
    let indices = joined((0..count as i64).map(|i| i * 3 * stride + rng.i64(0..2)));
    let buckets = joined((0..count).map(|_| rng.usize(0..4)));
    match rng.u8(0..8) {
        0..3 => format!("vec({},{stride},{child})", count * rng.usize(1..8)),
        3 => format!("idx({count},<{indices}>,{child})"),
        4 => format!("vecbuc({count},{},{stride},<{buckets}>,{child})", 3 * stride),
        5 => format!("idxbuc({count},{stride},<{indices}>,<{buckets}>,{child})"),
        _ => {
            let children = (0..count)
                .map(|_| if rng.bool() { child.clone() } else { random_tree(rng, depth - 1) });
            format!("strc({count},<{indices}>,<{}>)", joined(children))
        }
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

#[test]
fn normalizing_finds_the_least_cost_and_never_more_than_the_input() {
    let mut rng = Rng::with_seed(17);
    for case in 0..cases(300) {
        let mut text = random_tree(&mut rng, case % 3);
        if case % 2 == 0 {
            text = format!("vec({},{},{text})", rng.usize(26..60), rng.i64(0..90));
        }
        let (tree, rules) = (text.parse::<Tree>().unwrap(), Rules::random(&mut rng));
        let list: Vec<i64> = tree.flatten().collect();
        if (1..1500).contains(&list.len()) {
            let solution = normalize(&tree, &rules.options().budget(1 << 40)).unwrap();
            let mut least = least_cost(&list, rules);
            if (rules.extended || !text.contains("buc")) && (rules.strc || !text.contains("strc")) {
                // Empty buckets can make a tree cheaper than any that the solver may give.
                least = least.min(tree.cost(&rules.costs));
            }
            assert_eq!(assert_describes(solution.tree(), &list, rules), least, "{rules:?} {text}");
            assert!(solution.is_optimal(), "{rules:?} {text}");
        }
    }
}

#[test]
fn huge_regular_trees_are_proved_without_flattening() {
    for (given, least) in [
        ("vec(10000,1000000000,vec(10000,50000,vec(10000,1,con(1))))", 18),
        ("vec(1000000000000,16,strc(3,<0,5,9>,<con(3),con(2),con(1)>))", 24),
        ("vec(1000000000000,400,strc(3,<8,105,309>,<con(30),con(20),con(70)>))", 30),
        ("strc(2,<0,2000000000000>,<vec(1000000000000,2,con(1)),vec(5,2,con(1))>)", 12),
    ] {
        let tree: Tree = given.parse().unwrap();
        let solution = normalize(&tree, &Rules::DEFAULT.options()).unwrap();
        assert_eq!((solution.cost(), solution.lower_bound()), (least, least), "{given}");
        assert!(solution.tree().flatten().take(999).eq(tree.flatten().take(999)), "{given}");
        assert_eq!(solution.tree().len(), tree.len());
    }
}
