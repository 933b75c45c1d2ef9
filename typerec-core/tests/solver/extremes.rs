//! Inputs at the edges of what the solvers take. Those about work end at once, or not for hours.

use typerec_core::cost::CostModel;
use typerec_core::error::TreeError;
use typerec_core::options::Options;
use typerec_core::solve::{Solution, normalize, reconstruct};
use typerec_core::tree::{MAX_LIST_LEN, Tree};

use crate::generate::joined;

const COSTS: CostModel = CostModel::DEFAULT;

#[track_caller]
fn normalized(text: &str, options: Options) -> Solution {
    let tree: Tree = text.parse().unwrap();
    let solution = normalize(&tree, &options).unwrap();
    let found = solution.tree();
    assert_eq!((found.len(), found.highest()), (tree.len(), tree.highest()));
    assert!(found.flatten().take(50).eq(tree.flatten().take(50)));
    assert!(solution.cost() <= tree.cost(&COSTS) || options != Options::new());
    solution
}

#[test]
fn lists_past_a_limit_are_refused() {
    let options = Options::new();
    assert_eq!(reconstruct(&[i64::MIN, i64::MAX], &options), Err(TreeError::Overflow));
    assert_eq!(reconstruct(&vec![0; MAX_LIST_LEN + 1], &options), Err(TreeError::ListTooLong));
}

#[test]
fn displacements_at_the_ends_of_i64_are_solved() {
    for list in [[i64::MIN, -1, i64::MIN + 1, -2], [i64::MAX, 0, i64::MAX - 1, 1]] {
        for extended in [false, true] {
            let solution = reconstruct(&list, &Options::new().extended(extended)).unwrap();
            assert!(solution.tree().flatten().eq(list) && solution.is_optimal());
        }
    }
}

#[test]
fn a_contiguous_loop_that_is_too_long_for_the_heuristic_is_one_con() {
    let children = joined((0..6000).map(|_| "con(0)"));
    let indices = joined((0..6001).map(|_| 0));
    let text = format!("vec(100000,1,strc(6001,<{indices}>,<{children},con(1)>))");
    let solution = normalized(&text, Options::new().budget(100_000));
    assert_eq!(solution.tree().to_string(), "con(100000)");
}

#[test]
fn nested_loops_that_abut_take_time_by_their_depth() {
    let nested = (0..55).fold("con(1)".to_string(), |inner, _| {
        format!("vec(2,3,strc(3,<0,-9,1>,<con(1),{inner},con(2)>))")
    });
    normalized(&format!("idx(3,<0,100,300>,{nested})"), Options::new());
}

#[test]
fn empty_buckets_are_not_passed_at_every_copy() {
    let sizes = joined((0..20_000).map(|i| i32::from(i < 3) * (i + 1)));
    let indices = joined((0..20_000).map(|i| i * i % 11));
    let text = format!("vec(20,100000,vec(30,17,idxbuc(20000,1,<{indices}>,<{sizes}>,con(1))))");
    assert!(normalized(&text, Options::new()).is_optimal());
}

#[test]
fn dear_nodes_do_not_escape_the_budget() {
    let costs = CostModel { con: u32::MAX, idx: u32::MAX, ..COSTS };
    normalized("strc(2,<0,2>,<con(1),con(10000000000)>)", Options::new().costs(costs).budget(1000));

    let costs = CostModel { lookup: u32::MAX, ..COSTS };
    assert!(
        normalized("vec(2000000000000000000,2,con(1))", Options::new().costs(costs)).is_optimal()
    );

    let list: Vec<i64> = (0..100_000).map(|i| i * i).collect();
    let options = Options::new().costs(CostModel { idx: u32::MAX, ..COSTS }).extended(true);
    assert!(reconstruct(&list, &options.budget(0)).unwrap().tree().flatten().eq(list));
}

#[test]
fn free_lookups_do_not_cut_a_long_run_into_buckets() {
    let options = Options::new().costs(CostModel { lookup: 0, idxbuc: 99, ..COSTS }).extended(true);
    normalized("strc(3,<0,2,4000000000002>,<con(1),con(3999999999999),con(1)>)", options);
}

#[test]
fn a_tree_that_is_too_large_without_strc_is_refused() {
    let text = "idx(1,<-9223372036854775808>,idx(2,<0,-5>,strc(2,<5,9>,<con(1),\
                vec(2,5,strc(2,<0,3>,<con(1),con(70000000)>))>)))";
    let refused = normalize(&text.parse().unwrap(), &Options::new().strc(false));
    assert_eq!(refused, Err(TreeError::TooLarge));
}
