//! The solvers against oracles that share nothing with them, and against the full table.

mod builder;
mod exhaustive;
mod extremes;
mod fallback;
mod flat;
mod generate;
mod heuristic;
mod layouts;
mod linear;
mod nests;
mod paper;
mod patterns;
mod runs;
mod sharing;
mod source_tree;

use generate::Rules;
use typerec_core::solve::table;
use typerec_core::tree::{self, Tree};

/// The cases of a property test. `TYPEREC_TEST_SCALE=100` runs a hundred times as many.
fn cases(usual: usize) -> usize {
    usual * std::env::var("TYPEREC_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Checks that a tree is one that the rules allow for the list, and gives its cost.
fn assert_describes(tree: &Tree, list: &[i64], rules: Rules) -> u64 {
    let text = tree.to_string();
    assert!(tree.flatten().eq(list.iter().copied()), "{text} is not {list:?}");
    assert!(rules.extended || !text.contains("buc"), "{text}");
    assert!(rules.strc || !text.contains("strc"), "{text}");
    tree.cost(&rules.costs)
}

/// The least cost by the full table, whose tree is checked.
fn table_cost(list: &[i64], rules: Rules) -> u64 {
    let (mut scratch, mut cost) = (vec![-7; table::scratch_words(list.len())], 0);
    let tree = tree::build(0, |out| {
        let found =
            table::solve(list, &rules.options(), &mut (1 << 40), &mut scratch, out).unwrap();
        cost = found.cost as u64;
        found.root
    });
    assert_eq!(assert_describes(&tree.unwrap(), list, rules), cost, "{rules:?} {list:?}");
    cost
}
