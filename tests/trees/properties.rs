//! What a tree says about itself, against the definitions.

use fastrand::Rng;
use typerec::{CostModel, Options, Tree, normalize};

use crate::oracle::{Generator, random_tree};

fn assert_describes(tree: &Tree, list: &[i64]) {
    assert_eq!(tree.flatten().collect::<Vec<_>>(), list, "{tree}");
    assert_eq!(tree.flatten().size_hint(), (list.len(), Some(list.len())), "{tree}");
    assert_eq!((tree.len(), tree.is_empty()), (list.len() as u64, list.is_empty()), "{tree}");
    assert_eq!(tree.lowest(), list.iter().copied().min(), "{tree}");
    assert_eq!(tree.highest(), list.iter().copied().max(), "{tree}");
}

#[test]
fn random_trees_round_trip_and_match_the_definitions() {
    let mut random = Rng::with_seed(1);
    for _ in 0..2000 {
        let [con, vec, idx, strc, vecbuc, idxbuc, lookup] =
            [(); 7].map(|()| [0, 1, 6, 17, u32::MAX][random.usize(..5)]);
        let costs = CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup };
        let mut generator = Generator { random: &mut random, costs, distinct: Default::default() };
        let sample = generator.tree(4);

        let tree: Tree = sample.text.parse().unwrap();
        assert_eq!(tree.to_string(), sample.text);
        assert_eq!(format!("{tree:#}").parse().as_ref(), Ok(&tree));
        assert_describes(&tree, &sample.displacements);
        assert_eq!(tree.cost(&costs), sample.cost, "{tree}");

        let dag = tree.fold();
        assert_eq!(dag.tree().to_string(), sample.text);
        assert_describes(dag.tree(), &sample.displacements);
        assert_eq!(dag.node_count(), generator.distinct.len(), "{tree}");
        assert_eq!(dag.cost(&costs), generator.distinct.values().sum::<u64>(), "{tree}");
    }
}

#[test]
fn trees_are_equal_only_if_their_notation_is() {
    let mut random = Rng::with_seed(2);
    for _ in 0..2000 {
        let text = random_tree(&mut random, 3).text;
        let mut edited = text.clone().into_bytes();
        edited[random.usize(..text.len())] = random.choice(*b"0123-,<>()c").unwrap();
        if let Ok(other) = String::from_utf8(edited).unwrap().parse::<Tree>() {
            assert_eq!(other == text.parse().unwrap(), other.to_string() == text, "{text} {other}");
        }
    }
}

#[test]
fn the_kinds_that_libraries_have_got_wrong() {
    let overlapping = vec![1, 2, 2, 3, 3, 5, 6, 7, 9, 10, 11];
    let cases: [(&str, Vec<i64>); 6] = [
        ("strc(2,<0,3>,<vec(3,0,con(1)),con(1)>)", vec![0, 0, 0, 3]),
        ("idxbuc(5,1,<1,2,3,5,9>,<2,2,1,3,3>,con(1))", overlapping),
        ("vec(2,1,con(8))", (0..8).chain(1..9).collect()),
        ("vec(64,-1,con(1))", (-63..=0).rev().collect()),
        ("idxbuc(2,1,<0,15>,<0,10>,con(1))", (15..25).collect()),
        ("vec(2048,28,vec(3,8,con(8)))", (0..2048 * 28).filter(|byte| byte % 28 < 24).collect()),
    ];
    for (text, list) in cases {
        let tree = text.parse().unwrap();
        assert_describes(&tree, &list);
        assert_describes(normalize(&tree, &Options::new()).unwrap().tree(), &list);
    }
}

#[test]
fn sizes_past_32_bits_need_no_flattening() {
    let tree: Tree = "vec(192,40000000,con(20000000))".parse().unwrap();
    assert_eq!((tree.len(), tree.highest()), (3_840_000_000, Some(7_659_999_999)));
    assert!(tree.flatten().take(3).eq(0..3));

    let hollow = "strc(2,<0,5>,<vec(9223372036854775807,1,con(0)),con(1)>)";
    assert_describes(&hollow.parse().unwrap(), &[5]);
}

#[test]
fn a_tree_that_is_cheap_through_empty_parts_does_not_get_dearer() {
    let dear_leaves = CostModel { con: 50, ..CostModel::default() };
    let cases =
        [("strc(0,<>,<>)", dear_leaves), ("vecbuc(3,6,7,<0,4,19>,con(1))", CostModel::default())];
    for (text, costs) in cases {
        let tree: Tree = text.parse().unwrap();
        let solution = normalize(&tree, &Options::new().costs(costs).extended(true)).unwrap();
        assert_describes(solution.tree(), &tree.flatten().collect::<Vec<_>>());
        assert!(solution.lower_bound() <= solution.cost() && solution.cost() <= tree.cost(&costs));
    }
}
