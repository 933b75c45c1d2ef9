//! Rectangular loop nests, solved from their description.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::tree::{self, Builder, Kind, Node, Tree};

use crate::generate::Rules;
use crate::source_tree::least_cost;
use crate::{assert_describes, cases, exhaustive, table_cost};

const USUAL: CostModel = CostModel::DEFAULT;

/// A count, and the difference between the end of an iteration and the start of the next.
type Loop = (i64, i64);

/// A nest of loops, which are given from the innermost on.
fn nest(loops: &[Loop], shift: i64) -> Tree {
    let (mut text, mut reach) = ("con(1)".to_string(), 0);
    for &(count, joint) in loops {
        text = format!("vec({count},{},{text})", reach + joint);
        reach += (count - 1) * (reach + joint);
    }
    format!("idx(1,<{shift}>,{text})").parse().unwrap()
}

fn random_count(rng: &mut Rng, family: u8) -> i64 {
    match family {
        0 => 2,
        1 => rng.i64(2..4),
        2 => rng.i64(2..8),
        3 => rng.i64(2..40),
        4 => [2, 2, 3, 5, 8, 64, 500][rng.usize(0..7)],
        5 => [2, 2, 4, 6, 12, 720, 1021, 1022, 1024][rng.usize(0..9)],
        _ => 2 + (rng.i64(0..1 << 13) >> rng.u32(0..13)),
    }
}

/// Most families make loops tie, abut or overlap. `reach` is from the first displacement to the last.
fn random_joint(rng: &mut Rng, family: u8, inner: &[Loop], reach: i64) -> i64 {
    let (count, step) = inner.first().copied().unwrap_or((2, 1));
    match family {
        0 => 5 * inner.len() as i64 + rng.i64(1..3),
        1 => rng.i64(-2..4),
        2 => rng.i64(0..3),
        3 if inner.len() >= 2 => inner[inner.len() - 2].1,
        4 if !inner.is_empty() => step * rng.i64(-count.min(9)..3),
        // A stride near 0.
        5 if rng.bool() => rng.i64(-3..4) - reach,
        _ => rng.i64(-1..3),
    }
}

/// A nest of `depth` loops of which no two merge, or fewer if it would be longer than `longest`.
fn random_nest(rng: &mut Rng, depth: usize, longest: i64) -> Tree {
    let (counts, joints) = (rng.u8(0..7), rng.u8(0..6));
    let (mut loops, mut len, mut reach, mut span) = (Vec::<Loop>::new(), 1, 0, 0);
    while loops.len() < depth {
        let room = (longest / len) >> (depth - loops.len() - 1);
        let count = random_count(rng, counts).min(room.max(2));
        let mut joint = random_joint(rng, joints, &loops, reach);
        joint += i64::from(loops.last().is_some_and(|inner| inner.1 == joint));
        span += i128::from(count - 1) * i128::from(reach + joint).abs();
        if count > longest / len || span >= 1 << 62 {
            break;
        }
        (len, reach) = (len * count, reach + (count - 1) * (reach + joint));
        loops.push((count, joint));
    }
    nest(&loops, rng.i64(0..2) * 77)
}

/// The tree and the lower bound for a nest, with no steps for the other solvers.
fn solve(source: &Tree, rules: Rules) -> (Tree, u64) {
    let (root, options, mut bounds) = (tree::root(source), rules.options(), (0, 0));
    let mut scratch = vec![0; source_tree::scratch_words(root, &options, 0)];
    let solved = tree::build(1 << 12, |out| {
        let found = source_tree::solve(root, &options, 0, &mut scratch, out);
        bounds = (found.lower_bound as u64, found.cost as u64);
        found.root
    });
    let solved = solved.unwrap_or_else(|error| panic!("{error}: {rules:?} {source}"));
    assert_eq!(solved.cost(&rules.costs), bounds.1, "{rules:?} {source} {solved}");
    (solved, bounds.0)
}

/// The displacement at a position of a tree.
fn displacement(node: Node<'_>, mut at: u64) -> i64 {
    let mut part = match node.kind() {
        Kind::Con => return at as i64,
        Kind::Vec => at / node.child().len(),
        _ => 0,
    };
    at -= part * node.part(0).child.len();
    loop {
        let entry = node.part(part);
        let (copy, within) = (at / entry.child.len(), at % entry.child.len());
        if copy < entry.copies {
            return entry.index
                + copy as i64 * node.substride()
                + displacement(entry.child, within);
        }
        (at, part) = (at - entry.copies * entry.child.len(), part + 1);
    }
}

/// Solves a nest that may be too long to flatten, samples the tree, and tells whether it is proved.
fn is_proved(source: &Tree, rules: Rules, rng: &mut Rng) -> bool {
    let (solved, lower) = solve(source, rules);
    let summary = |tree: &Tree| (tree.len(), tree.lowest(), tree.highest());
    assert_eq!(summary(&solved), summary(source), "{rules:?} {source}");
    for _ in 0..8 {
        let at = rng.u64(0..source.len());
        let [found, given] = [&solved, source].map(|tree| displacement(tree::root(tree), at));
        assert_eq!(found, given, "at {at}: {rules:?} {source}");
    }
    solved.cost(&rules.costs) == lower
}

/// Costs under which a `strc` often wins, so that its bound and its search decide.
fn rules_for_strc(rng: &mut Rng) -> Rules {
    let [vec, idx, vecbuc, idxbuc] = [(); 4].map(|()| rng.u32(3..40));
    let (con, strc, lookup) = (rng.u32(0..4), rng.u32(0..4), rng.u32(1..3));
    let costs = CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup };
    Rules { costs, extended: rng.bool(), strc: true }
}

#[test]
fn bounds_on_nests_hold_under_any_costs() {
    let (mut rng, mut proved) = (Rng::with_seed(14), 0);
    for case in 0..cases(600) {
        let rules = if case % 2 == 0 { Rules::random(&mut rng) } else { rules_for_strc(&mut rng) };
        let depth = rng.usize(1..8);
        let source = random_nest(&mut rng, depth, [8, 40, 130][case % 3]);
        let list: Vec<i64> = source.flatten().collect();
        let least = match list.len() {
            0..=8 => exhaustive::least_cost(&list, rules),
            9..=40 => table_cost(&list, rules),
            _ => least_cost(&list, rules),
        };
        let (solved, lower) = solve(&source, rules);
        let cost = assert_describes(&solved, &list, rules);
        assert!(
            (lower..=cost).contains(&least),
            "{least} for {lower}..={cost}: {rules:?} {source}"
        );
        proved += usize::from(cost == lower);
    }
    assert!(proved * 100 >= cases(600) * 99, "only {proved} were proved");
}

/// A family of costs, and the least percentage of nests that is proved under it.
type Family = (&'static str, fn(&mut Rng) -> CostModel, usize);

fn each_cost(mut cost: impl FnMut(u32) -> u32) -> CostModel {
    let [con, vec, idx, strc, vecbuc, idxbuc, lookup] = [6, 6, 6, 6, 6, 6, 1].map(&mut cost);
    CostModel { con, vec, idx, strc, vecbuc, idxbuc, lookup }
}

const FAMILIES: [Family; 12] = [
    ("the default", |_| USUAL, 100),
    ("all 1", |_| each_cost(|_| 1), 100),
    ("strc 0 to 5", |rng| CostModel { strc: rng.u32(0..=5), ..USUAL }, 100),
    ("con 0 to 5", |rng| CostModel { con: rng.u32(0..=5), ..USUAL }, 100),
    ("idx 0 to 40", |rng| CostModel { idx: rng.u32(0..=40), ..USUAL }, 100),
    ("lookup 2 to 10", |rng| CostModel { lookup: rng.u32(2..=10), ..USUAL }, 100),
    ("vec 0 to 40", |rng| CostModel { vec: rng.u32(0..=40), ..USUAL }, 100),
    ("each 1 to 13, lookup 1 to 3", |rng| each_cost(|usual| rng.u32(1..=2 * usual + 1)), 98),
    ("strc, con 0 or 1", |rng| CostModel { strc: rng.u32(0..2), con: rng.u32(0..2), ..USUAL }, 97),
    ("vec 100", |_| CostModel { vec: 100, ..USUAL }, 85),
    ("vec 1000", |_| CostModel { vec: 1000, ..USUAL }, 70),
    ("lookup 0", |_| CostModel { lookup: 0, ..USUAL }, 0),
];

/// With `--nocapture`, this prints the table of docs/nests.md.
#[test]
fn large_nests_are_proved_from_their_description() {
    let mut rng = Rng::with_seed(15);
    for (name, costs, percent) in FAMILIES {
        print!("| {name} |");
        for (extended, strc) in [(false, true), (true, true), (false, false), (true, false)] {
            let mut unproved = 0;
            for case in 0..cases(100) {
                let depth = if case % 5 == 0 { rng.usize(13..=60) } else { rng.usize(1..=12) };
                let source = random_nest(&mut rng, depth, 1 << 62);
                let rules = Rules { costs: costs(&mut rng), extended, strc };
                if !is_proved(&source, rules, &mut rng) {
                    // Where lookups are free, one long `idx` is least.
                    let is_listed = rules.costs.lookup == 0 && source.len() <= 2048;
                    assert!(percent < 100 && !is_listed, "{rules:?} {source}");
                    unproved += 1;
                }
            }
            print!(" {unproved} |");
            assert!(unproved * 100 <= cases(100) * (100 - percent), "{name}: {unproved} unproved");
        }
        println!();
    }
}

fn assert_least(source: &Tree, rules: Rules, cost: u64, part: &str) {
    let (solved, lower) = solve(source, rules);
    assert_eq!((solved.cost(&rules.costs), lower), (cost, cost), "{solved}");
    assert!(solved.to_string().contains(part), "{solved}");
    assert!(is_proved(source, rules, &mut Rng::with_seed(0)));
    if source.len() < 256 {
        assert_eq!(least_cost(&source.flatten().collect::<Vec<_>>(), rules), cost);
    }
}

#[test]
fn a_tie_between_distant_loops_does_not_weaken_the_bound() {
    let tied = nest(&[(2, 2), (64, -1), (2, 0), (8, 1), (500, -2), (2, -1)], 0);
    assert_least(&tied, Rules::DEFAULT, 42, "vec(2,522501,vec(500,1045,");
}

#[test]
fn one_vecbuc_takes_three_loops_whose_rows_abut() {
    let rules = Rules { extended: true, costs: CostModel { idxbuc: 9, ..USUAL }, ..Rules::DEFAULT };
    assert_least(&nest(&[(4, 2), (2, -2), (2, 2)], 0), rules, 17, "vecbuc(5,4,2,<4,2,2,4,4>");
    let long = nest(&[(4000, 2), (2, -3998), (2, 2)], 0);
    assert_least(&long, rules, 17, "vecbuc(5,4000,2,<4000,2000,2000,4000,4000>");
}

#[test]
fn rows_that_overlap_or_part_get_the_fewest_buckets() {
    let costs = CostModel { vec: 40, idx: 40, idxbuc: 40, vecbuc: 20, ..USUAL };
    let rules = Rules { costs, extended: true, strc: false };
    for (row, step) in [(2, 1), (3, -2), (4, 1), (3, 0)] {
        for (middle, outer) in (-4..4).flat_map(|middle| (-4..4).map(move |outer| (middle, outer)))
        {
            let source = nest(&[(row, step), (2, middle), (2, outer)], 0);
            let list: Vec<i64> = source.flatten().collect();
            let ((solved, lower), least) = (solve(&source, rules), table_cost(&list, rules));
            assert_eq!(
                (assert_describes(&solved, &list, rules), lower),
                (least, least),
                "{source}"
            );
        }
    }
}

#[test]
fn a_strc_is_built_where_it_wins() {
    let dear_vec = Rules { costs: CostModel { vec: 100, ..USUAL }, ..Rules::DEFAULT };
    assert_least(&nest(&[(103, 2), (2, 0)], 77), dear_vec, 65, "strc(2,<0,");
    let cheap_runs = Rules { costs: CostModel { strc: 0, con: 0, ..USUAL }, ..Rules::DEFAULT };
    let rows = nest(&[(1 << 30, 1), (2, 9), (1 << 20, 5)], 0);
    assert_least(&rows, cheap_runs, 10, "<con(1073741824),con(1073741824)>");
}

/// The cuts of the long loop take all their steps, and only a later loop needs the search for a `strc`.
#[test]
fn a_late_search_keeps_the_cuts_of_inner_loops() {
    let costs = CostModel { con: 3, vec: 500, idx: 1, lookup: 2, ..USUAL };
    let source: Tree = "vec(1048576,179441982691,vec(2,89720991345,vec(2,44860495675,\
        vec(2,22430247835,vec(720720,31122,vec(40,778,vec(2,388,vec(3,130,vec(2,64,vec(3,21,\
        vec(7,3,vec(2,3,vec(2,1,con(2))))))))))))))"
        .parse()
        .unwrap();
    let (solved, _) = solve(&source, Rules { costs, ..Rules::DEFAULT });
    assert!(solved.cost(&costs) <= 742, "{solved}");
}

#[test]
fn nests_that_fill_an_i64_do_not_overflow() {
    let mut rng = Rng::with_seed(19);
    let [most, third] = [i64::MAX, i64::MAX / 3];
    let sources = [
        nest(&[(most, 0)], most),
        nest(&[(most, 1)], 0),
        nest(&[(2, -most)], most),
        nest(&[(third, 1), (3, 0)], -most),
        nest(&[(2, most), (2, -most), (2, -most)], 0),
        nest(&[(2, 0), (2, third), (2, 0), (2, -2 * third)], 0),
        nest(&[(2, 1), (2, 0)].repeat(31), 1),
    ];
    for source in &sources {
        assert!(is_proved(source, Rules::DEFAULT, &mut rng), "{source}");
        for _ in 0..cases(12) {
            is_proved(source, Rules::random(&mut rng), &mut rng);
        }
    }
}

/// The cost and the lower bound for loops of three iterations whose joints are 1 and 0 in turn.
const fn solve_in_const(depth: usize, options: Options) -> (i64, i64) {
    let (mut words, mut solved) = ([0; 1024], [0; 1024]);
    let mut source = Builder::new(&mut words);
    let (mut root, mut reach, mut level) = (source.con(3), 2, 1);
    while level < depth {
        let stride = reach + (level % 2 == 0) as i64;
        (root, reach, level) = (source.vec(3, stride, root), reach + 2 * stride, level + 1);
    }
    let (source, out) = (source.node(root), &mut Builder::new(&mut solved));
    let found = source_tree::solve(source, &options, CONST_STEPS, &mut [], out);
    (found.cost, found.lower_bound)
}

#[test]
fn the_deepest_nest_is_proved_in_const_evaluation() {
    assert_eq!(const { solve_in_const(28, Options::new()) }, (168, 168));
    let (cost, lower) = const { solve_in_const(28, Options::new().extended(true)) };
    assert!(cost == lower && cost < 168, "{cost} against {lower}");
}
