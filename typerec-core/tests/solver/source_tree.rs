//! The solver of const evaluation, and `normalize`, against the solvers of flat lists.

use fastrand::Rng;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::solve::normalize;
use typerec_core::solve::search::{self, Work};
use typerec_core::tree::{self, Tree};

use crate::generate::{self, Rules, joined};
use crate::{assert_describes, cases};

pub fn plain(list: &[i64]) -> Tree {
    format!("idx({},<{}>,con(1))", list.len(), joined(list)).parse().unwrap()
}

/// The tree and the lower bound that const evaluation finds.
pub fn solve(source: &Tree, rules: Rules) -> (Tree, u64) {
    let (root, options, mut found) = (tree::root(source), rules.options(), None);
    let mut scratch = vec![0; source_tree::scratch_words(root, &options, CONST_STEPS)];
    let tree = tree::build(1 << 16, |out| {
        found.insert(source_tree::solve(root, &options, CONST_STEPS, &mut scratch, out)).root
    });
    let (tree, found) =
        (tree.unwrap_or_else(|e| panic!("{e}: {rules:?} {source}")), found.unwrap());
    assert_eq!(tree.cost(&rules.costs), found.cost as u64, "{rules:?} {source} {tree}");
    (tree, found.lower_bound as u64)
}

pub fn least_cost(list: &[i64], rules: Rules) -> u64 {
    let (tree, lower) = search::solve(list, &rules.options(), &mut Work::new(u64::MAX)).unwrap();
    assert_eq!(tree.cost(&rules.costs), lower as u64);
    lower as u64
}

/// Checks the tree and its bound, and gives its cost, the least cost, and whether it is proved.
pub fn check(source: &Tree, rules: Rules) -> (u64, u64, bool) {
    let list: Vec<i64> = source.flatten().collect();
    let ((tree, lower), least) = (solve(source, rules), least_cost(&list, rules));
    let cost = assert_describes(&tree, &list, rules);
    assert!(lower <= least, "{lower} is above {least}: {rules:?} {source}");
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

/// A tree with every constructor, whose counts may be zero.
pub fn random_tree(rng: &mut Rng, depth: usize) -> String {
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
