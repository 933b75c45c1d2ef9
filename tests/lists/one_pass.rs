//! `dyn_layout!` runs the user's Rust once, in plain Rust's order.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::run_time::check;
use typerec::prelude::*;

fn cell(x: u32) -> u32 {
    10 * x
}

#[test]
fn a_drained_vector_gives_each_entry_once() {
    let mut nodes = vec![3_u32, 1, 2];
    check(dyn_layout![for x in nodes.drain(..) { cell(x), x }], [30, 3, 10, 1, 20, 2]);
    assert!(nodes.is_empty());

    let mut pairs = vec![(3_u32, 5_u32), (1, 6), (9, 9)];
    check(dyn_layout![for (a, b) in pairs.drain(..2) { a, b }], [3, 5, 1, 6]);
    assert_eq!(pairs, [(9, 9)]);
}

#[test]
fn a_row_is_drained_each_time_that_its_loop_begins() {
    let mut rows = [vec![4_u32, 2], vec![], vec![7]];
    let list = dyn_layout![for _ in 0..2 {
        for i in 0..3 {
            for x in rows[i].drain(..) {
                cell(x) + i
            }
        }
    }];
    check(list, [40, 20, 72]);
    assert!(rows.iter().all(Vec::is_empty));
}

#[test]
fn a_source_may_be_moved() {
    struct Node(u32);
    let (first, second) = (vec![Node(3), Node(1)], vec![Node(2), Node(5)]);
    check(dyn_layout![for node in first.into_iter() { cell(node.0), node.0 }], [30, 3, 10, 1]);
    check(dyn_layout![for node in { second } { cell(node.0), node.0 }], [20, 2, 50, 5]);
}

#[test]
fn a_borrowed_iterator_is_advanced() {
    let mut rest = [3_u32, 1, 4, 1, 5, 9, 2].into_iter();
    check(
        dyn_layout![for i in 0..2 {
            for x in rest.by_ref().take(2) {
                cell(x) + i
            }
        }],
        [30, 10, 41, 11],
    );
    check(
        dyn_layout![for x in &mut rest {
            x
        }],
        [5, 9, 2],
    );
    assert_eq!(rest.next(), None);

    let mut range = 2..5_u32;
    check(
        dyn_layout![for _ in 0..3 {
            for x in &mut range {
                x
            }
        }],
        [2, 3, 4],
    );
    assert!(range.is_empty());
}

#[test]
fn the_pairs_of_a_hash_map_stay_together() {
    let map = || HashMap::<u32, u32>::from_iter((0..50).map(|key| (key, key + 100)));
    let list = dyn_layout![for (key, value) in map() { key, value }].unwrap();
    let numbers = Vec::from_iter(list.tree().flatten());
    let mut pairs = Vec::from_iter(numbers.chunks(2).map(|pair| (pair[0], pair[1])));
    pairs.sort();
    assert_eq!(pairs, Vec::from_iter((0..50).map(|key| (key, key + 100))));
}

#[test]
fn side_effects_happen_in_order() {
    let log = RefCell::new(Vec::new());
    let note = |place: &'static str, value: i64| {
        log.borrow_mut().push((place, value));
        value
    };
    let list = dyn_layout![
        note("first", 7),
        for y in note("from", 0)..note("to", 3) {
            let row = note("row", 10 * y);
            for x in 0..note("width", y) {
                if note("left", x) == 0 || note("right", y) > 5 {
                    row + note("then", x)
                } else {
                    note("else", row) - note("minus", x)
                }
            }
        },
        note("last", 8)
    ];
    let ours = log.take();

    let mut expected = vec![note("first", 7)];
    for y in note("from", 0)..note("to", 3) {
        let row = note("row", 10 * y);
        for x in 0..note("width", y) {
            expected.push(if note("left", x) == 0 || note("right", y) > 5 {
                row + note("then", x)
            } else {
                note("else", row) - note("minus", x)
            });
        }
    }
    expected.push(note("last", 8));
    assert_eq!(ours, log.take());
    check(list, expected);
}

#[test]
fn a_call_with_a_loop_variable_is_made_in_each_iteration_of_a_regular_list() {
    let mut calls = Vec::new();
    let mut at = |x: i64, y: i64| {
        calls.push(x + 1000 * y);
        x + 1000 * y
    };
    let list = dyn_layout![for y in 0..100 {
        for x in 0..300 {
            at(x, y)
        }
    }];
    let expected = Vec::from_iter((0..100).flat_map(|y| (0..300).map(move |x| x + 1000 * y)));
    assert!(calls == expected);
    check(list, expected);
}

#[test]
fn a_call_without_a_loop_variable_is_repeated_while_its_value_changes() {
    for period in [1, 2, 63] {
        let mut calls = 0;
        let mut next = || {
            calls += 1;
            (calls - 1) / period
        };
        let list = dyn_layout![for i in 0..500 {
            1000 * i + next()
        }];
        check(list, (0..500).map(|i| 1000 * i + i / period));
    }
}

#[test]
fn a_format_string_captures_the_loop_variable() {
    let nodes = HashMap::<String, u32>::from_iter((0..9).map(|k| (format!("n{k}"), k)));
    let (i, width) = (7, 7);
    check(
        dyn_layout![
            for i in 0..3 {
                nodes[&format!("n{i}")]
            },
            nodes[&format!("n{i}")]
        ],
        [0, 1, 2, 7],
    );
    check(
        dyn_layout![for i in 8..11 {
            format!("{i:?}").len()
        }],
        [1, 1, 2],
    );
    check(
        dyn_layout![
            for width in 2..5 {
                format!("{:width$}", 0).len()
            },
            width
        ],
        [2, 3, 4, 7],
    );
    check(
        dyn_layout![for k in 0..3 {
            let i = 2 * k;
            nodes[&format!("n{i}")]
        }],
        [0, 2, 4],
    );
}

#[test]
fn a_map_takes_a_reference_as_its_key() {
    let (map, keys) = (HashMap::from([(1_usize, 4_u32), (70, 2)]), [70_usize, 1]);
    check(
        dyn_layout![for k in &keys {
            map[k]
        }],
        [2, 4],
    );
    check(
        dyn_layout![for k in keys {
            map[&k] + k
        }],
        [72, 5],
    );
}

#[test]
fn a_variable_that_holds_a_range_costs_by_its_description() {
    let n = 1_000_000_u64;
    let (planes, rows, backwards) = (0..n, 1..=n, (0..2 * n - 1).rev().step_by(2));
    let list = dyn_layout![for z in planes {
        for y in rows {
            4 * (y - 1 + 2 * n * z)
        }
    }]
    .unwrap();
    assert_eq!(list.tree().to_string(), "vec(1000000,8000000,vec(1000000,4,con(1)))");
    let list = dyn_layout![for z in backwards {
        for y in planes {
            2 * n * z + y
        }
    }]
    .unwrap();
    assert_eq!(list.tree().len(), n * n);
    let first = 2 * n as i64 * (2 * n as i64 - 2);
    assert!(list.tree().flatten().take(3).eq(first..first + 3));
}

#[test]
fn a_condition_that_is_false_for_a_long_time_is_still_evaluated() {
    let mut mask = (0..100_000).map(|i| i > 90_000 && i % 4000 == 0);
    let list = dyn_layout![for i in 0..100_000 {
        if mask.next().unwrap() {
            i
        }
    }];
    assert!(list.unwrap().tree().flatten().eq([92_000, 96_000]));
}
