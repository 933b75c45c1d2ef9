//! What only `dyn_layout!` has: values in scope, and errors at run time.

use std::collections::{BTreeMap, BTreeSet};

use typerec::prelude::*;
use typerec::{CompiledList, Error, TreeError};

#[track_caller]
pub fn check(list: Result<CompiledList, Error>, expected: impl IntoIterator<Item = i64>) {
    let list = list.unwrap();
    crate::check_parts(&list, list.tree(), expected);
}

#[track_caller]
fn check_tree(list: Result<CompiledList, Error>, expected: &str) {
    assert_eq!(list.unwrap().tree().to_string(), expected);
}

#[track_caller]
fn check_error(list: Result<CompiledList, Error>, expected: &str) {
    let message = list.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

struct Lattice {
    nx: usize,
    ny: usize,
    moving_east: Vec<u8>,
}

impl Lattice {
    fn at(&self, x: usize, y: usize) -> usize {
        x + self.nx * y
    }

    #[allow(clippy::unnecessary_cast, reason = "users write it")]
    fn east(&self) -> Result<CompiledList, Error> {
        dyn_layout![for y in 1..self.ny - 1 {
            for q in &self.moving_east {
                9 * self.at(self.nx - 2, y as usize) + q
            }
        }]
    }
}

#[test]
fn fields_methods_and_vectors_are_in_scope() {
    let lattice = Lattice { nx: 5, ny: 40, moving_east: vec![1, 5, 8] };
    check(lattice.east(), (1..39).flat_map(|y| [1, 5, 8].map(|q| 9 * (3 + 5 * y) + q)));
    let moving_east = vec![1, 7, 9, 11, 13];
    check_tree(
        Lattice { moving_east, ..lattice }.east(),
        "vec(38,45,idx(5,<73,79,81,83,85>,con(1)))",
    );
    check(Lattice { nx: 0, ny: 2, moving_east: vec![1] }.east(), []);
    check(Lattice { nx: 0, ny: 9, moving_east: vec![] }.east(), []);
}

#[test]
fn any_integer_type_and_any_iterator_will_do() {
    let (small, signed, wide, untyped) = (3_u8, -2_i16, 4_u128, 2);
    let double = |i: usize| 2 * i;
    check(
        dyn_layout![
            signed..small,
            wide,
            for i in 0..untyped {
                double(i)
            }
        ],
        [-2, -1, 0, 1, 2, 4, 0, 2],
    );

    let (nodes, set, range) = (vec![7_u32, 2], BTreeSet::from([5_i8, 3]), 1..3);
    let slice = &nodes[..];
    check(
        dyn_layout![const nodes, for i in nodes { i }, for i in slice { 1 + i }],
        [7, 2, 7, 2, 8, 3],
    );
    check(dyn_layout![for _ in 0..2 { for i in range { i } }, const set], [1, 2, 1, 2, 3, 5]);
    check(
        dyn_layout![for i in (0..9).filter(|i| i % 4 == 0).skip(1) {
            i
        }],
        [4, 8],
    );
    check(
        dyn_layout![for i in nodes.iter().rev().step_by(2) {
            i
        }],
        [2],
    );
    assert_eq!((nodes.len(), set.len(), range.len()), (2, 2, 2));

    let (starts, columns) = ([0_usize, 2, 2, 3], vec![4_u64, 1, 3]);
    check(
        dyn_layout![for r in 0..3 {
            for c in &columns[starts[r]..starts[r + 1]] {
                10 * r + c
            }
        }],
        [4, 1, 23],
    );
    let (rows, owners) = (vec![vec![1, 2], vec![5]], BTreeMap::from([(1, 9_u8)]));
    check(
        dyn_layout![
            for row in &rows {
                for x in row {
                    x
                }
            },
            for x in rows[1] {
                x
            }
        ],
        [1, 2, 5, 5],
    );
    check(dyn_layout![for k in 1..2 { owners[&k], for x in starts[k] { x } }], [9, 2]);
}

#[test]
fn the_question_mark_leaves_the_function() {
    let first = |sizes: &[u8]| dyn_layout![0..sizes.first()?].ok();
    assert_eq!((first(&[3]).unwrap().len(), first(&[]).is_none()), (3, true));
}

#[test]
fn a_macro_keeps_its_variables_apart_from_its_callers() {
    macro_rules! shifted {
        ($by:expr) => {
            dyn_layout![for i in 0..2 { i + $by, usize::pow(i, 1) * usize::pow($by, 1) }]
        };
    }
    let i = 10;
    check(shifted!(i), [10, 0, 11, 10]);
}

#[test]
fn what_plain_rust_would_not_reach_is_not_evaluated() {
    let (empty, none, zero, unbounded) = (Vec::<u32>::new(), None::<u32>, 0, usize::MAX);
    let never = || -> usize { panic!("evaluated") };
    check(dyn_layout![if !empty.is_empty() { empty[0] } else { 7 }], [7]);
    check(
        dyn_layout![
            for i in 0..zero {
                never() + i
            },
            for _ in &empty {
                never()
            }
        ],
        [],
    );
    check(
        dyn_layout![
            for i in 0..9 {
                if i > 9 {
                    never()
                }
            },
            if zero > 0 {
                1 / zero
            }
        ],
        [],
    );
    check(
        dyn_layout![if none.is_some() && none.unwrap() > 0 {
            1
        }],
        [],
    );
    check(
        dyn_layout![for i in 0..2 {
            if zero > 0 { unbounded } else { i }
        }],
        [0, 1],
    );
    check(
        dyn_layout![if zero > 0 {
            for q in &empty[3..] {
                q
            }
        }],
        [],
    );
}

#[test]
fn an_affine_nest_costs_by_its_description() {
    let (n, sizes, offsets) = (1_000_000_u64, [3_u64], vec![0_u8, 2]);
    check_tree(
        dyn_layout![for z in 0..n {
            for y in 0..n {
                4 * (y + 2 * n * z)
            }
        }],
        "vec(1000000,8000000,vec(1000000,4,con(1)))",
    );
    check_tree(
        dyn_layout![let step = sizes[0]; for i in 0..n * n { step * i }],
        "vec(1000000000000,3,con(1))",
    );
    let list = dyn_layout![for i in 0..n * n {
        if i > 5 {
            for q in &offsets {
                sizes[0] * i + q
            }
        }
    }];
    assert_eq!(list.unwrap().tree().len(), 2 * (n * n - 6));
}

#[test]
fn a_call_gets_the_tree_of_its_formula_only_if_every_value_agrees() {
    let at = |x: usize, y: usize| 3 * x + 500 * y;
    check_tree(
        dyn_layout![for y in 0..40 {
            for x in 0..50 {
                at(x, y)
            }
        }],
        "vec(40,500,vec(50,3,con(1)))",
    );
    for odd in [(0, 0), (1, 0), (49, 0), (0, 1), (17, 23), (49, 39)] {
        let bent = |x: usize, y: usize| at(x, y) + usize::from((x, y) == odd);
        let expected = (0..40).flat_map(|y| (0..50).map(move |x| bent(x, y) as i64));
        check(
            dyn_layout![for y in 0..40 {
                for x in 0..50 {
                    bent(x, y)
                }
            }],
            expected,
        );
    }
}

#[test]
fn a_list_that_is_run_element_by_element_still_gets_its_repeats() {
    let at = |i: usize| 20 * (i / 3) + [0, 7, 9][i % 3];
    check_tree(
        dyn_layout![for i in 0..3000 {
            at(i)
        }],
        "vec(1000,20,idx(3,<0,7,9>,con(1)))",
    );
}

#[test]
fn bad_values_are_errors_with_their_cause() {
    let (zero, huge, trillion, table) = (0, u64::MAX, 1_000_000_000_000_i64, vec![[1_u8, 2]]);
    let same = |i: i64| i;
    check_error(dyn_layout![(0..4).step_by(zero)], "at `(0..4).step_by(zero)`: the step");
    check_error(
        dyn_layout![for i in (0..4).step_by(zero) {
            same(i)
        }],
        "the step",
    );
    check_error(dyn_layout![4 / zero], "at `4 / zero`: division by zero");
    check_error(dyn_layout![trillion * trillion], "overflows i64");
    check_error(dyn_layout![huge], "at `huge`: the value overflows i64");
    check_error(
        dyn_layout![for i in [huge].iter() {
            i
        }],
        "overflows i64",
    );
    check_error(dyn_layout![table[1][0]], "at `table[1]`: the index is outside");
    check_error(
        dyn_layout![for i in 0..3 {
            table[0][i]
        }],
        "the index is outside",
    );
    check_error(dyn_layout![table[zero - 1][0]], "the index is outside");
    check_error(
        dyn_layout![for row in &table[..2] {
            row[0]
        }],
        "the index is outside",
    );
    check_error(
        dyn_layout![for i in 0..300 {
            i as u8
        }],
        "overflows its integer type",
    );
    check_error(
        dyn_layout![for i in -1..1 {
            i as usize
        }],
        "must not be negative",
    );
    check_error(
        dyn_layout![for i in 0..trillion {
            same(i)
        }],
        "past the limit",
    );
    check_error(
        dyn_layout![for i in 0..1 << 20 {
            for j in 0..1 << 20 {
                same(i + j)
            }
        }],
        "past the limit",
    );
    check_error(
        dyn_layout![for i in std::iter::repeat(1) {
            i
        }],
        "past the limit",
    );
    let long = dyn_layout![for _ in 0..trillion {
        for _ in 0..trillion {
            zero
        }
    }];
    assert_eq!(long.unwrap_err(), Error::Tree(TreeError::TooLong));
}

#[test]
fn the_arguments_of_a_call_are_checked_in_their_own_types() {
    let narrow = Lattice { nx: 1, ny: 4, moving_east: vec![1] };
    check_error(narrow.east(), "at `self.nx - 2`: the value overflows its integer type");
    let (rows, zero) = (vec![3_usize, 0], 0);
    check_error(
        dyn_layout![for k in 0..3 {
            narrow.at(0, rows[k])
        }],
        "at `rows[k]`: the index",
    );
    check_error(
        dyn_layout![for y in &rows {
            narrow.at(0, 2 * (y - 1))
        }],
        "at `y - 1`",
    );
    check_error(dyn_layout![narrow.at(0, narrow.at(1 / zero, 0))], "division by zero");

    let (half, second) = (0.5, std::time::Duration::from_secs(1));
    let (round, seconds) = (|x: f64| x as i64, |time: std::time::Duration| time.as_secs());
    check(
        dyn_layout![for k in 1..3 { round(-half * half + half / half), seconds(second * k) }],
        [0, 1, 0, 2],
    );
    check(
        dyn_layout![for k in 0..2 { i64::from(k * 2 + -k), usize::min(7 % 4, rows[k as usize]) }],
        [0, 3, 1, 0],
    );
}
