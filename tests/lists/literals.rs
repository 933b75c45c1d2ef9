//! The grammar, with every number a literal.

use typerec::prelude::*;

use crate::check;

#[test]
fn single_displacements() {
    check(layout![], []);
    check(layout![7], [7]);
    check(layout![0, 4, 8, 12,], [0, 4, 8, 12]);
    check(layout![3, -2, 3, 0x10, 1_0, 5usize, 0b11], [3, -2, 3, 16, 10, 5, 3]);
    check(
        layout![1 + 2 * 3, (1 + 2) * 3, 7 - 2 - 1, -7 / 2, -7 % 2, 1 << 2 + 1, -9 >> 1],
        [7, 9, 4, -3, -1, 8, -5],
    );
    check(
        layout![6 & 3, 6 | 3, 6 ^ 3, --4, -(2 + 1), 2.pow(5), (-3).abs(), 3.abs_diff(8)],
        [2, 7, 5, 4, -3, 32, 3, 5],
    );
    check(
        layout![(-7).div_euclid(2), (-7).rem_euclid(2), 7.div_ceil(2), 1.min(2), 1.max(2)],
        [-4, 1, 4, 1, 2],
    );
    assert_eq!(layout![].tree().to_string(), "con(0)");
}

#[test]
fn the_ends_of_i64() {
    let lowest = layout![-9223372036854775808, -9223372036854775807];
    assert!(lowest.tree().flatten().eq([i64::MIN, i64::MIN + 1]));
    let highest = layout![(9223372036854775805..=9223372036854775807).rev()];
    assert!(highest.tree().flatten().eq((i64::MAX - 2..=i64::MAX).rev()));
}

#[test]
fn ranges() {
    check(layout![2..5, 9..=10, 4..4, 5..1, -2..-1], [2, 3, 4, 9, 10, -2]);
    check(layout![(0..10).step_by(4), (0..3).rev()], [0, 4, 8, 2, 1, 0]);
    check(layout![(0..10).step_by(4).rev(), (0..10).rev().step_by(4)], [8, 4, 0, 9, 5, 1]);
    check(layout![(0..=24).step_by(2).step_by(3), (3..3).rev()], [0, 6, 12, 18, 24]);
}

#[test]
fn loops_over_every_kind_of_item() {
    check(
        layout![for i in 0..3 {
            for j in i..3 {
                3 * i + j
            }
        }],
        [0, 1, 2, 4, 5, 8],
    );
    check(layout![for i in [5, 1, [2..4]] { 10 * i, i }], [50, 5, 10, 1, 20, 2, 30, 3]);
    check(layout![for i in for j in 1..3 { j, 5 * j } { i * i }], [1, 25, 4, 100]);
    check(
        layout![for i in vec(2, 10, con(2)) {
            -i
        }],
        [0, -1, -10, -11],
    );
    check(
        layout![for i in 0..2 { for i in i + 5 { i }, i }, for _ in 0..2 { 9 }],
        [5, 0, 6, 1, 9, 9],
    );
    check(layout![for i in 0..0 { 1 / 0, i }], []);
}

#[test]
fn conditions() {
    check(
        layout![for i in 0..3 {
            for j in 0..3 {
                if i != j {
                    3 * i + j
                }
            }
        }],
        [1, 2, 3, 5, 6, 7],
    );
    check(
        layout![for i in 0..9 {
            if i < 2 || i >= 7 && !(i == 8) {
                i
            }
        }],
        [0, 1, 7],
    );
    check(
        layout![for i in -3..7 {
            if i != 0 && 6 % i == 0 {
                i
            }
        }],
        [-3, -2, -1, 1, 2, 3, 6],
    );
    check(
        layout![for i in 0..4 {
            if i <= 0 {
                9
            } else if i > 2 {
                8
            } else {
                i
            }
        }],
        [9, 1, 2, 8],
    );
}

#[test]
fn tree_notation() {
    check(layout![vec(3, -2, con(1))], [0, -2, -4]);
    check(layout![strc(2, <0, 3>, <vec(3, 0, con(1)), con(1)>)], [0, 0, 0, 3]);
    check(layout![9, idx(2,<-1,4>,con(2)), con(0), idx(0,<>,con(1))], [9, -1, 0, 4, 5]);
    check(layout![1, vecbuc(3, 10, 2, <2, 0, 1>, con(1))], [1, 0, 2, 20]);
    check(layout![1, idxbuc(2, 1, <0, 15>, <0, 3>, con(1))], [1, 15, 16, 17]);
    check(
        layout![for i in 1..3 { strc(2, <i, 10 * i>, <con(i), vec(2, i, con(1))>) }],
        [1, 10, 11, 2, 3, 20, 22],
    );
}

#[test]
fn regular_nests_are_not_iterated() {
    let cube = layout![for z in 0..1_000_000 {
        for y in 0..1_000_000 {
            3 * y + 4_000_000 * z
        }
    }];
    assert_eq!(cube.tree().len(), 1_000_000_000_000);
    let red = layout![for y in 0..1_000_000 {
        for x in 0..1_000_000 {
            if (x + y) % 2 == 0 && x > 9 {
                x + 1_000_000 * y
            }
        }
    }];
    assert_eq!(red.tree().len(), 499_995_000_000);
    assert_eq!(
        layout![0, vec(1000000, 7, vec(1000000, 2, con(1)))].tree().len(),
        1_000_000_000_001
    );
}

layout! {
    /// Docs and derives carry over.
    #[derive(Clone, PartialEq)]
    pub(crate) struct Column = [(0..16).step_by(4)];

    #[cfg(any())]
    struct Absent = [0];
}

#[test]
fn the_item_form_is_a_type_and_a_value() {
    static TREE: &typerec::Tree = Column::TREE;
    check(Column, [0, 4, 8, 12]);
    assert_eq!(TREE, Column.tree());
    assert_eq!(format!("{Column:?}"), "Column");
}

#[test]
fn files() {
    check(layout![file("tests/lists/halo.txt")], [3, 1, 12, 7]);
    check(
        layout![
            20,
            for i in file("tests/lists/halo.txt") {
                i - 1
            }
        ],
        [20, 2, 0, 11, 6],
    );
}

#[test]
fn fragments_of_macro_rules_keep_their_precedence() {
    macro_rules! scaled {
        ($visibility:vis $name:ident, $variable:ident, $range:expr, $factor:expr, $first:literal, $path:literal) => {
            layout! {
                $visibility struct $name = [$first, for $variable in $range { $variable * $factor }, $range.rev(), file($path)];
            }
        };
    }
    scaled!(Scaled, i, 1..3, 1 + 2, -4, "tests/lists/halo.txt");
    check(Scaled, [-4, 3, 6, 2, 1, 3, 1, 12, 7]);
}

#[test]
fn a_variable_from_the_caller_of_a_macro_does_not_shadow_its_own() {
    macro_rules! rows {
        ($column:ident => $offset:expr) => {
            layout![for y in 0..2 {
                for $column in 0..3 {
                    10 * y + $offset
                }
            }]
        };
    }
    assert!(rows!(y => y).tree().flatten().eq([0, 1, 2, 10, 11, 12]));
    assert!(
        layout![for y in 0..2 {
            for y in 5..7 {
                y
            }
        }]
        .tree()
        .flatten()
        .eq([5, 6, 5, 6])
    );
}
