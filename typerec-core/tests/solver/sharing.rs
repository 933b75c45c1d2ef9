//! Trees that stand for far more than they store. These tests end at once, or not for years.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::input::datatype::Datatype;
use typerec_core::options::Options;
use typerec_core::solve::normalize;
use typerec_core::tree::{self, NodeId, Tree};

use crate::generate::joined;

const LEVELS: u32 = 40;

/// Levels of `width` nodes, each a `strc` of two random nodes of the level below. All nodes of a level
/// have the same notation, so the seed changes only how the tree is stored.
fn lattice(width: usize, seed: u64, leaf: u64) -> Tree {
    let tree = tree::build(0, |out| {
        let mut rng = Rng::with_seed(seed);
        let mut level: Vec<NodeId> = vec![out.con(leaf)];
        for height in 0..LEVELS {
            let above = (0..width).map(|_| {
                let mark = out.mark();
                out.push_child(0, level[rng.usize(0..level.len())]);
                out.push_child((5 << height) + 1, level[rng.usize(0..level.len())]);
                out.strc(mark)
            });
            level = above.collect();
        }
        level[0]
    });
    tree.unwrap()
}

#[test]
fn cost_equality_and_folding_follow_the_stored_nodes() {
    let (tree, costs) = (lattice(300, 1, 2), CostModel::DEFAULT);
    let cost = 6 * (1 << LEVELS) + 10 * ((1 << LEVELS) - 1);
    assert_eq!(tree.cost(&costs), cost);
    assert_eq!(tree.cost(&CostModel { con: u32::MAX, ..costs }), u64::MAX);
    // Not `assert_eq`, which would print the trees.
    assert!(tree == lattice(200, 2, 2) && tree != lattice(200, 2, 3));

    let dag = tree.fold();
    assert!(dag.tree() == &tree);
    assert_eq!(dag.node_count(), LEVELS as usize + 1);
    assert_eq!(tree::root(dag.tree()).cost(&costs), cost);
}

#[test]
fn shared_subtrees_are_solved_once() {
    let tree = lattice(300, 1, 2);
    for options in [Options::new(), Options::new().strc(false)] {
        let solution = normalize(&tree, &options.budget(100_000)).unwrap();
        assert!(solution.cost() <= 8 * u64::from(LEVELS) + 6, "{}", solution.cost());
        assert_eq!(
            (solution.tree().len(), solution.tree().highest()),
            (tree.len(), tree.highest())
        );
        assert!(solution.tree().flatten().take(999).eq(tree.flatten().take(999)));
    }
}

#[test]
fn nested_buckets_that_become_shared_children_are_solved_by_their_depth() {
    let mut datatype = Datatype::element().resized(0, 2).unwrap();
    for _ in 0..30 {
        let both = datatype.indexed(&[2, 1], &[0, 3]).unwrap();
        datatype = both.resized(0, both.extent() + 1).unwrap();
    }
    let free_strc = CostModel { con: 0, vec: 0, strc: 0, lookup: 0, ..CostModel::DEFAULT };
    for costs in [free_strc, CostModel { idx: u32::MAX, ..CostModel::DEFAULT }] {
        let (given, options) = (datatype.tree(), Options::new().costs(costs).budget(100_000));
        let once = normalize(given, &options).unwrap();
        let twice = normalize(once.tree(), &options).unwrap();
        assert!(twice.cost() <= once.cost() && (costs != free_strc || once.cost() == 0));
        for found in [once.tree(), twice.tree()] {
            assert_eq!((found.len(), found.highest()), (given.len(), given.highest()));
            assert!(found.flatten().take(999).eq(given.flatten().take(999)));
        }
    }
}

#[test]
fn flattening_does_not_pass_empty_parts_at_every_copy() {
    const PARTS: i64 = 50_000;
    let is_full = |i: i64| i == 7 || i == 30_000;
    let (indices, sizes) = (joined(0..PARTS), joined((0..PARTS).map(|i| i64::from(is_full(i)))));
    let children = joined((0..PARTS).map(|i| if is_full(i) { "con(1)" } else { "con(0)" }));
    for sparse in [
        format!("strc({PARTS},<{indices}>,<{children}>)"),
        format!("vecbuc({PARTS},1,1,<{sizes}>,con(1))"),
        format!("idxbuc({PARTS},1,<{indices}>,<{sizes}>,con(1))"),
    ] {
        let text = format!("vec(200000,3,{sparse})");
        let tree: Tree = text.parse().unwrap();
        assert!(tree.flatten().eq((0..200_000).flat_map(|copy| [3 * copy + 7, 3 * copy + 30_000])));
        assert!(tree.fold().tree().to_string() == text);
    }
}
