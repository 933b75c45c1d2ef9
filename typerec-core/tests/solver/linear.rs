//! The linear pass, by itself and as what is left past the budget.

use fastrand::Rng;
use typerec_core::options::Options;
use typerec_core::solve::dispatch::source_tree::{self, CONST_STEPS};
use typerec_core::solve::{linear, reconstruct};
use typerec_core::tree::Builder;

use crate::generate::{self, Rules};
use crate::source_tree::{least_cost, plain, solve};
use crate::{assert_describes, cases};

fn cost(list: &[i64], rules: Rules) -> u64 {
    assert_describes(&linear::tree_of(list, &rules.options()).unwrap(), list, rules)
}

fn random(rng: &mut Rng, len: usize) -> Vec<i64> {
    (0..len).map(|_| rng.i64(0..1 << 30)).collect()
}

fn copies(block: &[i64], starts: impl IntoIterator<Item = i64>) -> Vec<i64> {
    starts.into_iter().flat_map(|start| block.iter().map(move |at| start + at)).collect()
}

#[test]
fn trees_are_correct_and_no_dearer_than_the_plain_list() {
    let mut rng = Rng::with_seed(23);
    assert_eq!(cost(&[], Rules::DEFAULT), 6);
    for case in 0..cases(3000) {
        let (list, rules) = (generate::list(&mut rng, 10 << (case % 7)), Rules::random(&mut rng));
        assert!(cost(&list, rules) <= plain(&list).cost(&rules.costs), "{rules:?} {list:?}");
    }
    for ends in [[i64::MIN, -1], [i64::MAX, 0]] {
        let list = Vec::from_iter((0..300).map(|i| ends[i % 3 % 2]));
        assert!(cost(&list, Rules::DEFAULT) <= 21);
    }
}

#[test]
fn trees_are_near_the_least_cost() {
    let (mut rng, mut total, mut total_least) = (Rng::with_seed(24), 0, 0);
    for _ in 0..cases(60) {
        let list = generate::list(&mut rng, 400);
        total += cost(&list, Rules::DEFAULT);
        total_least += least_cost(&list, Rules::DEFAULT);
    }
    assert!(total * 100 <= total_least * 130, "{total} against {total_least}");
}

#[test]
fn a_stray_element_before_a_loop_costs_the_same_at_any_budget() {
    let cells = copies(&[0, 3, 4, 9, 20], (0..2000).map(|cell| 1000 + 32 * cell));
    let list = [&[0], &cells[..]].concat();
    for budget in [0, 64 * 10_000, 64 * 10_001, Options::DEFAULT_BUDGET] {
        let solution = reconstruct(&list, &Options::new().budget(budget)).unwrap();
        assert_eq!(assert_describes(solution.tree(), &list, Rules::DEFAULT), 39, "{budget}");
    }
}

#[test]
fn blocks_of_any_length_are_found_among_strays() {
    let mut rng = Rng::with_seed(25);
    for (len, count) in [(2, 500), (3, 40), (31, 13), (700, 2), (40_000, 3)] {
        let (block, strays) = (random(&mut rng, len), random(&mut rng, 5));
        let among_strays = |list: Vec<i64>| [&strays[..], &list, &strays[..]].concat();
        // The `strc`, two `idx` nodes for the strays, and one for the block.
        let rest = (12 + 2 * 17 + 12 + len) as u64;
        let even = among_strays(copies(&block, (0..count).map(|i| 77 * i)));
        assert!(cost(&even, Rules::DEFAULT) <= rest + 6, "{count} of {len}");
        let uneven = among_strays(copies(&block, random(&mut rng, count as usize)));
        assert!(cost(&uneven, Rules::DEFAULT) <= rest + 6 + count as u64, "{count} of {len}");
    }
}

#[test]
fn a_block_of_only_two_differences_is_found() {
    let mut rng = Rng::with_seed(26);
    let block = generate::from_differences((0..3000).map(|_| rng.i64(1..3)));
    let list = [&[-50], &copies(&block, random(&mut rng, 9))[..]].concat();
    assert!(cost(&list, Rules::DEFAULT) <= 3001 + 50);
}

#[test]
fn loops_within_loops_are_found() {
    let row = [&[-9], &copies(&[0, 3, 4], (0..50).map(|i| 10 * i))[..], &Vec::from_iter(700..740)]
        .concat();
    let plane = copies(&row, (0..20).map(|i| 1000 * i));
    let list = [&[123_456], &copies(&plane, (0..7).map(|i| 50_000 * i))[..]].concat();
    // A `strc` with the stray, two loops, and a `strc` of the three parts of a row.
    assert_eq!(cost(&list, Rules::DEFAULT), 16 + 12 + (12 + 6 + 21 + 6));

    let reversed = Vec::from_iter((0..=255_u8).map(|i| i64::from(i.reverse_bits())));
    assert!(cost(&reversed, Rules::DEFAULT) <= 8 * 6 + 6);
}

#[test]
fn the_shell_of_a_cube_costs_little_at_any_side() {
    // Its pairs of neighbours go on through the runs of the faces, which are no better for it.
    for side in 30..38 {
        let is_outside = |i: &i64| {
            [i % side, i / side % side, i / side / side].iter().any(|x| x % (side - 1) == 0)
        };
        let cost =
            cost(&Vec::from_iter((0..side * side * side).filter(is_outside)), Rules::DEFAULT);
        assert!(cost <= 2 * 58, "{side}: {cost}");
    }
}

/// Entry `i` of a table of `strays` numbers, and then a block of `block` at irregular places.
const fn entry(i: usize, strays: usize, block: usize) -> i64 {
    const fn scattered(i: usize) -> i64 {
        (i as i64 * i as i64 * i as i64 + 7 * i as i64) % 10_007
    }
    if i < strays {
        return -scattered(i + 1);
    }
    scattered((i - strays) % block) + 3 * scattered(50 + (i - strays) / block)
}

#[test]
fn a_table_of_one_block_at_irregular_places_is_found_for_any_count() {
    for (block, count, strays) in (12..20).flat_map(|n| [(15, n, 0), (n, 35, 0), (31, n, 1)]) {
        let list = Vec::from_iter((0..strays + block * count).map(|i| entry(i, strays, block)));
        let cost = assert_describes(&solve(&plain(&list), Rules::DEFAULT).0, &list, Rules::DEFAULT);
        assert!(cost <= (18 + block + count + 16 * strays) as u64, "{count} of {block}: {cost}");
    }
}

/// Solves a table of `LEN` entries in const evaluation.
#[allow(clippy::large_stack_arrays, reason = "this is const evaluation")]
const fn const_cost<const LEN: usize>(strays: usize, block: usize) -> i64 {
    let (mut words, mut solved) = ([0; 1 << 15], [0; 1 << 16]);
    let mut source = Builder::new(&mut words);
    let (single, mark, mut i) = (source.con(1), source.mark(), 0);
    while i < LEN {
        source.push(entry(i, strays, block));
        i += 1;
    }
    let root = source.idx(mark, single);
    let Ok(used) = source.finish(root) else { panic!("the table fits") };
    let (source, mut out) =
        (typerec_core::tree::Node::root(words.split_at(used).0), Builder::new(&mut solved));
    source_tree::solve(source, &Options::new(), CONST_STEPS, &mut [0; 1 << 20], &mut out).cost
}

#[test]
fn the_longest_table_that_is_scanned_stays_within_const_evaluation() {
    const COST: i64 = const_cost::<8192>(2, 90);
    // A `strc` of a `vec` of the two strays, and of 91 copies of a block of 90.
    assert_eq!(COST, 10 + 12 + (6 + 91) + (12 + 90));
}
