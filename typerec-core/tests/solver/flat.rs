//! The solvers of flat lists, against the oracles and against each other.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::solve::reconstruct;
use typerec_core::solve::search::{self, Work};

use crate::generate::{self, Rules, of_runs};
use crate::layouts::{self, Layout};
use crate::patterns::placed;
use crate::{assert_describes, cases, exhaustive, paper, table_cost};

/// The cost and the lower bound that the lazy search reaches on its own.
fn search_bounds(list: &[i64], rules: Rules, budget: u64) -> (u64, u64) {
    let (tree, lower) = search::solve(list, &rules.options(), &mut Work::new(budget)).unwrap();
    (assert_describes(&tree, list, rules), lower as u64)
}

fn assert_both_find(least: u64, list: &[i64], rules: Rules) {
    assert_eq!(table_cost(list, rules), least, "table: {rules:?} {list:?}");
    assert_eq!(search_bounds(list, rules, u64::MAX), (least, least), "search: {rules:?} {list:?}");
}

#[test]
fn the_recorded_least_costs_are_matched() {
    let rows: Vec<&str> = include_str!("optimal-costs.tsv").lines().skip(1).collect();
    assert_eq!(rows.len(), 406);
    for row in rows {
        let numbers: Vec<i64> = row.split_whitespace().map(|n| n.parse().unwrap()).collect();
        let [con, vec, idx, strc, vecbuc, idxbuc, lookup] =
            std::array::from_fn(|i| numbers[i] as u32);
        let costs = CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup };
        for (extended, least) in [(false, numbers[7] as u64), (true, numbers[8] as u64)] {
            let (rules, list) = (Rules { costs, extended, strc: true }, &numbers[9..]);
            let solution = reconstruct(list, &rules.options()).unwrap();
            assert_eq!(assert_describes(solution.tree(), list, rules), least, "{row}");
            assert_eq!((solution.cost(), solution.lower_bound()), (least, least), "{row}");
            if !list.is_empty() {
                assert_both_find(least, list, rules);
            }
        }
    }
}

#[test]
fn short_lists_cost_what_an_exhaustive_search_finds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..cases(400) {
        let (list, rules) = (generate::list(&mut rng, 10), Rules::random(&mut rng));
        assert_both_find(exhaustive::least_cost(&list, rules), &list, rules);
    }
}

#[test]
fn lists_in_normal_form_cost_what_the_papers_listing_finds() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..cases(150) {
        let list = generate::list(&mut rng, 48);
        let list: Vec<i64> = list.iter().map(|d| d - list[0]).collect();
        let rules = Rules { extended: false, strc: true, ..Rules::random(&mut rng) };
        assert_both_find(paper::least_cost(&list, &rules.costs), &list, rules);
    }
}

#[test]
fn pruning_loses_no_optimum_of_the_full_table() {
    let mut rng = Rng::with_seed(3);
    for case in 0..cases(600) {
        let list = generate::list(&mut rng, if case % 10 == 0 { 300 } else { 90 });
        let rules = Rules::random(&mut rng);
        assert_both_find(table_cost(&list, rules), &list, rules);
    }
}

#[test]
fn a_small_budget_gives_a_correct_tree_and_a_true_bound() {
    let (mut rng, mut unproved) = (Rng::with_seed(4), 0);
    for _ in 0..cases(300) {
        let (list, rules) = (generate::list(&mut rng, 120), Rules::random(&mut rng));
        let (least, budget) = (table_cost(&list, rules), rng.u64(0..20_000));
        let (cost, lower) = search_bounds(&list, rules, budget);
        assert!(lower <= least && least <= cost, "{lower} {least} {cost} {rules:?} {list:?}");
        assert!(rules.strc || lower == cost, "without strc no budget applies: {list:?}");
        unproved += usize::from(lower < cost);
    }
    assert!(unproved > 30, "only {unproved} solves ran out of budget");
}

#[test]
fn layouts_of_applications_are_proved_at_their_known_cost() {
    for Layout { name, list, known_cost } in layouts::applications() {
        // The benchmark checks the few long ones, which are slow in an unoptimized test.
        if list.len() < 50_000 {
            let solution = reconstruct(&list, &Rules::DEFAULT.options()).unwrap();
            assert!(solution.is_optimal(), "{name}");
            let cost = assert_describes(solution.tree(), &list, Rules::DEFAULT);
            assert!(Some(cost) <= known_cost, "{name} costs {cost}");
        }
    }
}

#[test]
fn everyday_and_hard_lists_cost_what_the_full_table_finds() {
    for extended in [false, true] {
        for Layout { list, .. } in layouts::everyday(240).into_iter().chain(layouts::hard(240, 5)) {
            let rules = Rules { extended, ..Rules::DEFAULT };
            assert_both_find(table_cost(&list, rules), &list, rules);
        }
    }
}

#[test]
fn long_runs_in_a_pattern_are_proved_where_the_search_alone_runs_out() {
    let period = [(3, 1), (600, 3), (600, 2), (800, 1), (600, 3), (800, 3)];
    let mut shapes = period.repeat(5);
    shapes[22].0 = 8;
    let list: Vec<i64> = of_runs(&placed(&shapes, 0)).flatten().collect();
    let (cost, lower) = search_bounds(&list, Rules::DEFAULT, 4_000_000);
    assert!(lower < cost);
    let solution = reconstruct(&list, &Rules::DEFAULT.options().budget(4_000_000)).unwrap();
    assert!(solution.is_optimal());
    assert!(assert_describes(solution.tree(), &list, Rules::DEFAULT) <= cost);
}
