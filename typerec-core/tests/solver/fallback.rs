//! Running out of steps or room gives a correct tree, for any costs and constructors.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::input::datatype::Datatype;
use typerec_core::options::Options;
use typerec_core::solve::{Solution, normalize};
use typerec_core::tree::Tree;

use crate::cases;
use crate::generate::{Rules, joined};
use crate::source_tree::random_tree;

/// Normalizes a tree that may be too long to flatten, and checks the result.
#[track_caller]
fn normalized(tree: &Tree, rules: Rules, budget: u64) -> Solution {
    let solution = normalize(tree, &rules.options().budget(budget))
        .unwrap_or_else(|error| panic!("{error}: {rules:?}"));
    let (found, text) = (solution.tree(), solution.tree().to_string());
    assert_eq!(
        (found.len(), found.lowest(), found.highest()),
        (tree.len(), tree.lowest(), tree.highest())
    );
    assert!(found.flatten().take(200_000).eq(tree.flatten().take(200_000)), "{rules:?}");
    assert!((rules.extended || !text.contains("buc")) && (rules.strc || !text.contains("strc")));
    solution
}

/// `MPI_Type_indexed` of blocks with random lengths and gaps.
fn indexed(old: &Datatype, blocks: usize, lens: std::ops::Range<usize>) -> Datatype {
    let (mut rng, mut end) = (Rng::with_seed(21), 0);
    let lens: Vec<usize> = (0..blocks).map(|_| rng.usize(lens.clone())).collect();
    let starts = lens.iter().map(|&len| {
        let start = end + rng.i64(1..10);
        end = start + len as i64;
        start
    });
    old.indexed(&lens, &Vec::from_iter(starts)).unwrap()
}

#[test]
fn more_blocks_than_the_budget_covers_cost_at_most_a_con_each() {
    for lens in [1..31, 500..900] {
        let datatype = indexed(&Datatype::element(), 11_000, lens);
        assert!(normalized(datatype.tree(), Rules::DEFAULT, 1_000_000).cost() <= 6 + 8 * 11_000);
    }
}

#[test]
fn buckets_that_outgrow_the_greedy_tree_are_listed() {
    let field = Datatype::element().resized(0, 2).unwrap();
    for (blocks, lens, costs, most) in [
        (110, 60..65, CostModel { lookup: 0, ..CostModel::DEFAULT }, 18),
        (1000, 11..20, CostModel { vec: 20, ..CostModel::DEFAULT }, 32 + 16 * 1000),
    ] {
        let all = indexed(&field, blocks, lens).contiguous(2000).unwrap();
        let cost = normalized(all.tree(), Rules { costs, ..Rules::DEFAULT }, 1_000_000).cost();
        assert!(cost <= most, "{cost}");
    }
}

#[test]
fn a_long_table_below_a_loop_is_still_searched_for_loops() {
    let cells = (0..6000).flat_map(|cell| [0, 3, 4, 9, 20].map(|field| 1000 + 32 * cell + field));
    let text = format!("vec(100000,7,idx(30001,<0,{}>,con(1)))", joined(cells));
    assert_eq!(normalized(&text.parse().unwrap(), Rules::DEFAULT, 0).cost(), 6 + 39);
}

#[test]
fn buckets_in_a_tree_of_the_greatest_depth_become_allowed_nodes() {
    let mut text = "con(1)".to_string();
    for level in 0..127 {
        text = match level % 4 {
            0 => format!("idxbuc(2,3,<1,-{level}>,<1,2>,{text})"),
            _ => format!("strc(2,<{level},-5>,<{text},con(2)>)"),
        };
    }
    let tree: Tree = text.parse().unwrap();
    let solution = normalize(&tree, &Options::new().budget(0)).unwrap();
    let found = solution.tree();
    assert_eq!(
        (found.len(), found.lowest(), found.highest()),
        (tree.len(), tree.lowest(), tree.highest())
    );
    assert!(found.flatten().take(9999).eq(tree.flatten().take(9999)));
}

#[test]
fn any_tree_that_is_too_large_for_the_steps_gets_a_correct_result() {
    // Empty children make the tree too large for the greedy pass, and the loop too long to flatten.
    let ballast = joined(vec!["con(0)"; 6000]);
    let ballast = format!("strc(6000,<{}>,<{ballast}>)", joined(vec![0; 6000]));
    let mut rng = Rng::with_seed(22);
    for case in 0..cases(100) {
        let (body, rules) = (random_tree(&mut rng, 1 + case % 4), Rules::random(&mut rng));
        let text = format!("vec(100000000,-3,strc(2,<4,0>,<{body},{ballast}>))");
        let tree: Tree = text.parse().unwrap();
        let solution = normalize(&tree, &rules.options().budget(0)).unwrap();
        let list = Vec::from_iter(tree.flatten().take(2 * (tree.len() / 100_000_000) as usize));
        let (found, text) = (solution.tree(), solution.tree().to_string());
        assert!(found.len() == tree.len() && found.flatten().take(list.len()).eq(list), "{body}");
        assert!(
            (rules.extended || !text.contains("buc")) && (rules.strc || !text.contains("strc"))
        );
    }
}
