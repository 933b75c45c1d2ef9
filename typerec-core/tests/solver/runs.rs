//! The exact search over a few runs.

use fastrand::Rng;
use typerec_core::cost::CostModel;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::tree::{self, Builder, Kind, Node};

use crate::cases;
use crate::generate::{self, Rules, of_runs};
use crate::patterns::{FAMILIES, Shape, placed};
use crate::source_tree::{check, plain, solve};

const EXTENDED: Rules = Rules { extended: true, ..Rules::DEFAULT };

fn shapes(rng: &mut Rng, case: usize, scale: i64) -> Vec<Shape> {
    FAMILIES[case % FAMILIES.len()].1(rng, scale, 32)
}

#[test]
fn up_to_32_runs_are_proved() {
    let mut rng = Rng::with_seed(12);
    for case in 0..cases(200) {
        let scale = [2, 4, 6, 12][rng.usize(0..4)];
        let source = of_runs(&placed(&shapes(&mut rng, case, scale), rng.i64(0..2) * 8));
        for rules in [Rules::DEFAULT, EXTENDED] {
            assert!(check(&source, rules).2, "{rules:?} {source}");
        }
    }
}

/// Appends the maximal runs of a node at `base`, without visiting each displacement.
fn collect_runs(node: Node, base: i64, runs: &mut Vec<(i64, i64)>) {
    let mut add = |first, len| match runs.last_mut() {
        Some(last) if last.0 + last.1 == first => last.1 += len,
        _ => runs.push((first, len)),
    };
    if node.kind() == Kind::Con {
        return add(base, node.len() as i64);
    }
    for part in (0..node.count()).map(|i| node.part(i)) {
        let (at, len) = (base + part.index, part.child.len() as i64);
        if part.child.kind() == Kind::Con && node.substride() == len {
            let bucket = tree::build(0, |out| out.con(len as u64 * part.copies)).unwrap();
            collect_runs(tree::root(&bucket), at, runs);
            continue;
        }
        for copy in 0..part.copies as i64 {
            collect_runs(part.child, at + copy * node.substride(), runs);
        }
    }
}

/// Solves runs that are too long to flatten, and gives the cost if it is proved.
fn proved_cost(runs: &[(i64, i64)], rules: Rules) -> Option<u64> {
    let ((tree, lower), mut found) = (solve(&of_runs(runs), rules), Vec::new());
    collect_runs(tree::root(&tree), 0, &mut found);
    assert_eq!(found, runs, "{rules:?} {tree}");
    (tree.cost(&rules.costs) == lower).then_some(lower)
}

#[test]
fn runs_of_any_length_are_proved() {
    let mut rng = Rng::with_seed(18);
    for case in 0..cases(200) {
        let scale = [200, 840, 1 << 20, 720_720_000, 1 << 52][rng.usize(0..5)];
        let runs = placed(&shapes(&mut rng, case, scale), 0);
        for rules in [Rules::DEFAULT, EXTENDED] {
            assert!(proved_cost(&runs, rules).is_some(), "{rules:?} {runs:?}");
        }
        proved_cost(&runs, Rules { strc: true, ..Rules::random(&mut rng) });
    }
}

#[test]
fn longer_runs_cost_no_more_than_those_they_are_multiples_of() {
    let mut rng = Rng::with_seed(19);
    for case in 0..cases(60) {
        let runs = placed(&shapes(&mut rng, case, 6), 0);
        let factor = [1_000_003, 5040][case % 2];
        let longer: Vec<_> =
            runs.iter().map(|(first, len)| (first * factor, len * factor)).collect();
        let least = check(&of_runs(&runs), Rules::DEFAULT).1;
        assert!(proved_cost(&longer, Rules::DEFAULT).unwrap() <= least, "{runs:?}");
    }
}

/// Found by a hill climb on the steps: a few lengths with many divisors, in a pattern without a period.
#[test]
fn the_hardest_known_lists_are_proved() {
    for (word, lens) in [
        ("acaabaaabaaabaabaaabaaabaabaaadc", [486_000, 540_918_000, 1 << 30, 575_667_000]),
        ("bacbaabaababaababaabaababaababab", [47_250_000, 979_241_824, 1 << 30, 0]),
        ("baabaababaababaabaababaababaabaa", [1008, 2668, 0, 0]),
        ("abbbbbbbbbbbbbbcbbbbbbbbbbbbbbda", [1 << 30, 5_103_000, 498_636_000, 734_832_000]),
    ] {
        let shapes: Vec<Shape> =
            word.bytes().map(|letter| (lens[(letter - b'a') as usize], 3)).collect();
        for rules in [Rules::DEFAULT, EXTENDED] {
            assert!(proved_cost(&placed(&shapes, 0), rules).is_some(), "{word} {rules:?}");
        }
    }
}

/// In each, the best chain starts after a `con` or a bucket, at a head that only one thing fixes.
/// A run is written as its length and the room after it.
#[test]
fn each_kind_of_anchor_is_found() {
    let cheap_lists = Rules { costs: CostModel { idx: 2, ..CostModel::DEFAULT }, ..Rules::DEFAULT };
    for (anchor, rules, text) in [
        (
            "the last child of the block",
            Rules::DEFAULT,
            "12+4 3+5 18+4 3+5 21+5 17+4 3+5 18+4 3+5 21+5 17+4 3+5 18+4 3+5 21+5 17+4 3+5 18+4 \
             3+5 21+5 17+4 3+5 18+4 3+5 21+5 9+1 28+2 38+2 38+2 38+2 34+1 16+0",
        ),
        (
            "its first child",
            Rules::DEFAULT,
            "7+4 17+4 3+4 3+4 3+4 44+4 3+4 3+4 3+4 46+1 6+2 6+7 12+7 24+3 33+4 3+4 3+4 3+4 44+4 \
             3+4 3+4 3+4 46+1 6+2 6+7 12+7 24+3 27+6 13+1 9+4 28+5 8+0",
        ),
        (
            "the run after a pair",
            Rules::DEFAULT,
            "17+1 19+5 20+5 10+3 10+5 20+5 10+3 10+5 20+5 33+1 19+5 20+5 10+3 10+5 20+5 10+3 10+5 \
             20+5 24+1 11+5 7+3 18+1 11+5 7+3 18+1 11+5 7+3 21+2 16+2 9+8 13+3 10+0",
        ),
        (
            "a run after a chain that slides",
            Rules::DEFAULT,
            "12+5 12+5 12+5 19+4 28+4 30+4 28+4 30+4 28+4 30+4 28+4 24+8 1+5 22+4 6+2 32+4 28+4 \
             30+4 28+4 30+4 28+4 30+4 28+4 24+8 1+5 22+4 6+2 32+4 28+4 30+4 28+4 30+4 28+4 30+4 \
             28+4 24+8 1+5 22+4 6+2 37+7 22+7 22+7 10+1 21+7 22+7 22+7 10+1 21+7 22+7 22+7 10+1 \
             21+7 22+7 22+7 10+1 21+7 22+7 22+7 10+1 21+7 22+7 22+7 10+1 45+0",
        ),
        (
            "the block of a chain in the block",
            Rules::DEFAULT,
            "9+8 2+8 6+3 30+8 2+8 6+3 30+8 2+8 6+3 36+8 23+8 2+8 6+3 30+8 2+8 6+3 30+8 2+8 6+3 \
             36+8 15+4 36+4 36+4 36+4 36+4 36+4 45+4 10+4 10+4 10+4 10+4 10+0",
        ),
        (
            "an `idx` around the only gap of that",
            cheap_lists,
            "6+2 20+2 9+2 9+2 9+2 12+2 20+2 9+2 9+2 9+2 12+2 20+2 9+2 9+2 9+2 12+2 20+2 9+2 9+2 \
             9+2 12+2 6+2 16+2 6+2 16+2 6+2 16+2 6+2 16+2 6+2 11+8 34+0",
        ),
        (
            "ends that are equal",
            Rules::DEFAULT,
            "7+6 8+6 8+6 8+6 11+6 8+6 8+6 8+6 11+6 8+6 8+6 8+6 11+6 8+6 8+6 8+6 11+6 8+6 8+6 8+6 \
             12+3 20+2 20+2 20+2 20+2 20+2 12+1 4+1 4+1 4+1 4+1 2+0",
        ),
        (
            "the end of the list",
            EXTENDED,
            "8+5 8+5 10+2 1+2 1+7 1+4 4+6 7+6 7+6 7+6 21+1 12+6 7+6 7+6 7+6 21+1 12+6 7+6 7+6 7+6 \
             21+1 12+6 7+6 7+6 7+6 21+1 12+6 7+6 7+6 7+6 21+1 10+0",
        ),
    ] {
        let shape = |run: &str| {
            run.split_once('+').map(|(len, room)| (len.parse().unwrap(), room.parse().unwrap()))
        };
        let shapes: Vec<Shape> = text.split(' ').map(|run| shape(run).unwrap()).collect();
        let (cost, least, is_proved) = check(&of_runs(&placed(&shapes, 0)), rules);
        assert!(cost == least && is_proved, "{anchor}");
    }
}

#[test]
fn bounds_on_runs_hold_under_any_costs() {
    let (mut rng, mut proved) = (Rng::with_seed(13), 0);
    for case in 0..cases(300) {
        let rules = Rules { extended: rng.bool(), ..Rules::random(&mut rng) };
        let source = match case % 3 {
            0 => plain(&generate::list(&mut rng, 150)),
            _ => of_runs(&placed(&shapes(&mut rng, case, 4), rng.i64(0..2) * 8)),
        };
        proved += usize::from(check(&source, rules).2);
    }
    assert!(proved * 100 > cases(300) * 95, "only {proved} were proved");
}

/// Runs that grow, with a chain in the first three and a pair around each later gap.
const fn growing_run(i: i64) -> Shape {
    (100 + 10 * i, if i == 0 { 1 } else { i })
}

#[allow(clippy::large_stack_arrays, reason = "only const evaluation calls this")]
const fn cost_of_growing_runs(count: i64, options: Options) -> u64 {
    let (mut words, mut solved) = ([0; 1024], [0; 4096]);
    let mut source = Builder::new(&mut words);
    let (mark, mut at, mut i) = (source.mark(), 0, 0);
    while i < count {
        let (len, room) = growing_run(i);
        let run = source.con(len as u64);
        source.push_child(at, run);
        (at, i) = (at + len + room, i + 1);
    }
    let (root, out) = (source.strc(mark), &mut Builder::new(&mut solved));
    source_tree::solve(source.node(root), &options, CONST_STEPS, &mut [0; 1 << 19], out).cost as u64
}

/// Where pairs are free, a walk could pass one for each gap.
#[test]
fn a_long_walk_fits_the_frames_of_const_evaluation() {
    const COSTS: CostModel =
        CostModel { con: 0, vec: 0, idx: 99, strc: 6, vecbuc: 99, idxbuc: 99, lookup: 6 };
    let cost = const { cost_of_growing_runs(46, Options::new().costs(COSTS).extended(true)) };
    let shapes: Vec<Shape> = (0..46).map(growing_run).collect();
    let (tree, _) = solve(&of_runs(&placed(&shapes, 0)), Rules { costs: COSTS, ..EXTENDED });
    assert_eq!(cost, tree.cost(&COSTS));
}
